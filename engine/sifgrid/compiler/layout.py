"""Cuts a broadcast shape into tiles, and tells the driver where each operand's part of a tile lies."""

import functools
import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .driver import CONTIGUOUS, PERIODIC, RUN, TILE
from .kernels import MAX_LANES, Uniform

Shape = tuple[int, ...]


class Layout(NamedTuple):
    """A tile is `span` steps along one axis of some `length`, times the `inner` points of all the axes after it.

    `outer` holds the lengths of the axes before it, then each operand's strides along them.
    `tiling` starts with (length, span, inner, points in a row, whether the kernel reads rows where they lie, and the
    stretch and advance of a periodic operand). Then, for each operand: its stride along the cut axis, its step within
    a row, and where each row of a tile starts. Strides are in bytes.
    """

    outer: NDArray[np.int64]
    tiling: NDArray[np.int64]
    tiles: int
    size: int
    uniform: Uniform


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

    tiling = np.zeros((len(operands) + 1, row_starts.shape[1] + 6), np.int64)
    tiling[0, :7] = lengths[cut], span, inner, row, by_rows, stretch, RUN - RUN % tile[-1]
    tiling[1:, :-4] = np.column_stack([strides[:, cut], steps, row_starts])
    outer = np.ascontiguousarray(np.vstack([np.array(lengths[:cut], np.int64), strides[:, :cut]]))
    uniform = tuple(np.flatnonzero(by_rows & (strides[:, -1] == 0)).tolist())
    return Layout(outer, tiling, math.prod(lengths[:cut]) * -(-lengths[cut] // span), math.prod(shape), uniform)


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
