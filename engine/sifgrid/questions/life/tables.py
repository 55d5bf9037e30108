"""A block and a rate table as a kernel reads them: a header and then rows, in one array."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from ...compiler.stages import Array
from ...maths.control import UNLIMITED, iterate
from ...maths.expr import Expr, equal, integer, node, where
from ...maths.functions import integer_product, integer_sum
from ...maths.memory import moved, read, whole
from ...maths.trees import Tree
from .reading import Rows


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


def block_array(rows: Rows) -> Array:
    maximum, minimum, cycles = np.array(rows, float).T
    opens = maximum > 0
    ratios = np.divide(minimum, maximum, out=np.zeros(len(rows)), where=opens)
    growing = ratios[opens & (ratios < 1)] if (opens & (ratios < 1)).any() else np.zeros(1)
    header = BlockHeader(
        len(rows), opens.sum(), maximum.max(), minimum.min(), cycles.sum() * (len(rows) > 1), growing.min(),
        growing.max(),
    )  # fmt: skip
    table = np.column_stack(Cycle(maximum, minimum, ratios, cycles / cycles.sum()))[np.argsort(~opens, kind="stable")]
    # A point whose block is shorter than its neighbours' reads one row more, and discards it.
    return np.concatenate([header, table.ravel(), np.zeros(len(Cycle._fields))])


def _blank(fields: Any) -> Any:
    return fields._make([0] * len(fields._fields))


class Block:
    def __init__(self, address: Expr) -> None:
        self.header: BlockHeader = read(whole(address), _blank(BlockHeader))
        self._first = moved(whole(address), len(BlockHeader._fields))

    def fold(self, add: Callable[[Tree, Cycle], Tree], start: Tree, rows: Expr) -> Tree:
        """`add` each of the first `rows` in turn."""
        end = moved(self._first, whole(rows * len(Cycle._fields)))

        def step(state: tuple[Expr, Tree]) -> tuple[Expr, Tree]:
            row, total = state
            return moved(row, len(Cycle._fields)), add(total, read(row, _blank(Cycle)))

        return iterate(step, (self._first, start), lambda state: equal(state[0], end), UNLIMITED)[1]


class Line(NamedTuple):
    """A straight piece of a rate table, in log₂ of the working units."""

    log_range: Any  # where it starts
    log_rate: Any
    slope: Any


class RateTableHeader(NamedTuple):
    lines: Any
    first_range: Any
    last_range: Any


def rate_table_array(rows: Rows, length_unit: float, K_unit: float) -> Array:
    ranges, rates = (np.array(rows) * (K_unit, length_unit)).T
    x, y = np.log2(ranges), np.log2(rates)
    lines = np.column_stack(Line(x[:-1], y[:-1], np.diff(y) / np.diff(x)))
    return np.concatenate([RateTableHeader(len(lines), ranges[0], ranges[-1]), lines.ravel()])


class _Candidates(NamedTuple):
    first: Expr  # its address
    lines: Expr


class RateTable:
    def __init__(self, address: Expr) -> None:
        self.header: RateTableHeader = read(whole(address), _blank(RateTableHeader))
        self._first = moved(whole(address), len(RateTableHeader._fields))

    def log_rate(self, log_range: Expr) -> Expr:
        """The first and the last line go on beyond the table."""

        def half_of(count: Expr) -> Expr:
            return node("shift_right", count, integer(1), kind="int")

        def halve(left: _Candidates) -> _Candidates:
            middle = moved(left.first, integer_product(half_of(left.lines), integer(len(Line._fields))))
            (start,) = read(middle, (log_range,))
            larger_half = half_of(integer_sum(left.lines, integer(1)))
            return _Candidates(where(log_range >= start, middle, left.first), larger_half)

        every = _Candidates(self._first, whole(self.header.lines))
        line: Line = read(iterate(halve, every, lambda left: left.lines <= integer(1), limit=64).first, _blank(Line))
        return line.log_rate + line.slope * (log_range - line.log_range)
