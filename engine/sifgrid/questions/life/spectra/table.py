"""A spectrum as a kernel reads it."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from ....compiler.stages import Array
from ....maths.control import UNLIMITED, iterate
from ....maths.expr import Expr, equal
from ....maths.memory import moved, read, whole
from ....maths.trees import Tree, blank
from .spectrum import Spectrum


class Cycle(NamedTuple):
    """One row of a block. Its loads are multiples of those given."""

    maximum: Any
    minimum: Any
    ratio: Any
    share: Any  # of all the block's cycles


class BlockHeader(NamedTuple):
    rows: Any
    opening_rows: Any  # those whose maximum is above 0, which come first
    peak: Any
    trough: Any
    cycles: Any  # in one block, or 0 if it has one row and so no order
    lowest_ratio: Any  # of the cycles that can grow a crack
    highest_ratio: Any
    all_cycles: Any


def spectrum_array(spectrum: Spectrum) -> Array:
    maximum, minimum, cycles = spectrum.peaks[:, 0], spectrum.valleys[:, 0], spectrum.counts
    rows = cycles
    opens = maximum > 0
    ratios = np.divide(minimum, maximum, out=np.zeros(len(rows)), where=opens)
    growing = ratios[opens & (ratios < 1)] if (opens & (ratios < 1)).any() else np.zeros(1)
    header = BlockHeader(
        len(rows), opens.sum(), maximum.max(), minimum.min(), cycles.sum() * (len(rows) > 1), growing.min(),
        growing.max(), cycles.sum(),
    )  # fmt: skip
    table = np.column_stack(Cycle(maximum, minimum, ratios, cycles / cycles.sum()))[np.argsort(~opens, kind="stable")]
    return np.concatenate([header, table.ravel(), np.zeros(len(Cycle._fields))])


class Block:
    def __init__(self, address: Expr) -> None:
        self.header: BlockHeader = read(whole(address), blank(BlockHeader))
        self._first = moved(whole(address), len(BlockHeader._fields))

    def fold(self, add: Callable[[Tree, Cycle], Tree], start: Tree, rows: Expr) -> Tree:
        """`add` each of the first `rows` in turn."""
        end = moved(self._first, whole(rows * len(Cycle._fields)))

        def step(state: tuple[Expr, Tree]) -> tuple[Expr, Tree]:
            row, total = state
            return moved(row, len(Cycle._fields)), add(total, read(row, blank(Cycle)))

        return iterate(step, (self._first, start), lambda state: equal(state[0], end), UNLIMITED)[1]
