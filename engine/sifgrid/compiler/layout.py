"""Cuts a broadcast shape into tiles, and tells the driver where each operand's part of a tile lies."""

import functools
import math
from typing import Generic, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from .code import Word
from .kernels import MAX_LANES, Uniform

Shape = tuple[int, ...]
N = TypeVar("N", int, Word)

TILE = 512  # points; a tile of every operand stays in the first-level cache
RUN = 8  # points moved by one gathering instruction
CONTIGUOUS = -1 << 62  # in place of an operand's step: its tile needs no gathering
PERIODIC = CONTIGUOUS + 1  # likewise: its few values along a short last axis repeat along the axis before


class Tiling(NamedTuple, Generic[N]):
    """A tile is `span` steps along the cut axis, times the `inner` points of all the axes after it."""

    length: N  # of the cut axis
    span: N
    inner: N
    row: N  # points in a row of a tile
    by_rows: N  # whether the kernel reads rows where they lie
    stretch: N  # points over which a periodic operand repeats
    advance: N  # the most whole periods that fit in a run, in points
    outer_axes: N  # how many come before the cut axis
    operands: N
    rows: N  # in a whole tile


class Operand(NamedTuple):
    """Where an operand's part of a tile lies, in bytes."""

    stride: Word  # along the cut axis
    step: Word  # within a row
    outer_strides: Word  # one for each outer axis
    row_starts: Word  # one for each row


class Layout(NamedTuple):
    words: NDArray[np.int64]  # the `Tiling`, the outer axes' lengths, then each `Operand` with its lists written out
    tiles: int
    size: int
    uniform: Uniform


class Reader:
    """The driver's view of `Layout.words`."""

    def __init__(self, words: Word) -> None:
        self.tiling = Tiling[Word](*(words[i] for i in range(len(Tiling._fields))))
        self.outer_lengths = words + 8 * len(Tiling._fields)

    def operand(self, number: Word) -> Operand:
        outer_axes, rows = self.tiling.outer_axes, self.tiling.rows
        start = self.outer_lengths + 8 * (outer_axes + number * (2 + outer_axes + rows))
        return Operand(start[0], start[1], start + 8 * 2, start + 8 * (2 + outer_axes))


@functools.lru_cache(maxsize=256)
def layout(shape: Shape, operands: tuple[tuple[Shape, Shape], ...], idle_lanes: float | None = None) -> Layout:
    """`operands` holds the shape and the strides of each.

    Reading rows where they lie beats gathering them, but needs a kernel of its own, and leaves lanes idle at the end
    of each row. `idle_lanes` allows it, up to that share.
    """
    lengths, strides = _merge_axes(shape, operands)
    cut = len(lengths) - 1
    by_rows = idle_lanes is not None and -lengths[-1] % MAX_LANES <= idle_lanes * lengths[-1]
    by_rows &= lengths[-1] >= MAX_LANES and math.prod(lengths[-2:]) >= TILE // 4 and set(strides[:, -1]) <= {0, 8}
    while cut > (max(len(lengths) - 2, 0) if by_rows else 0) and math.prod(lengths[cut:]) <= TILE:
        cut -= 1
    inner = math.prod(lengths[cut + 1 :])
    span = min(lengths[cut], TILE // inner)
    tile = [span, *lengths[cut + 1 :]]
    row = tile[-1] if tile[-1] >= RUN else 1
    row_shape = tile if row == 1 else [*tile[:-1], 1]
    row_starts = strides[:, cut:] @ np.indices(row_shape).reshape(len(tile), -1)
    packed = [8 * math.prod(tile[axis + 1 :]) for axis in range(len(tile))]
    steps = np.where((strides[:, cut:] == packed).all(axis=1), CONTIGUOUS, strides[:, -1])
    stretch = math.prod(tile[-2:])
    if row == 1 and len(tile) > 2 and stretch >= 2 * RUN:
        steps[strides[:, -2] == 0] = PERIODIC

    advance, rows = RUN - RUN % tile[-1], row_starts.shape[1]
    tiling = Tiling(lengths[cut], span, inner, row, int(by_rows), stretch, advance, cut, len(operands), rows)
    each_operand = np.column_stack([strides[:, cut], steps, strides[:, :cut], row_starts])
    words = np.concatenate([[*tiling, *lengths[:cut]], each_operand.ravel()], dtype=np.int64)
    uniform = tuple(np.flatnonzero(by_rows & (strides[:, -1] == 0)).tolist())
    return Layout(words, math.prod(lengths[:cut]) * -(-lengths[cut] // span), math.prod(shape), uniform)


def _merge_axes(shape: Shape, operands: tuple[tuple[Shape, Shape], ...]) -> tuple[list[int], NDArray[np.int64]]:
    """Drop axes of length 1, and join neighbours that every operand steps through as one."""
    full = np.zeros((len(shape), len(operands)), np.int64)
    for i, (own_shape, own_strides) in enumerate(operands):
        full[len(shape) - len(own_shape) :, i] = [
            s if n > 1 else 0 for n, s in zip(own_shape, own_strides, strict=True)
        ]
    lengths: list[int] = []
    columns: list[NDArray[np.int64]] = []
    for length, column in zip(shape, full, strict=True):
        if length == 1:
            continue
        if columns and (columns[-1] == column * length).all():
            lengths[-1], columns[-1] = lengths[-1] * length, column
        else:
            lengths.append(length)
            columns.append(column)
    return lengths or [1], np.array(columns or [np.zeros(len(operands), np.int64)], np.int64).T
