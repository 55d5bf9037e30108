"""Multilinear interpolation in compiled code, on arrays and for a user's `@njit` function."""

import functools
import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numba import njit, types

from ..compiler.cache import compile_loop
from ..compiler.internals import tuple_setitem
from ..compiler.stages import Array
from ..compiler.threads import share
from ..solutions.declaration import SLACK

_BUCKETS = 2048  # equal parts of an axis, each of which knows its first cell: one read replaces a search
_POINTS_IN_A_PIECE = 25_000


class Grid(NamedTuple):
    """A table as the compiled code reads it, with one row an axis."""

    ends: Array  # with slack: low, high; without: low, high; then buckets a unit
    nodes: Array
    buckets: Array
    strides: Array
    values: Array


def pack(axes: Sequence[Array], values: Array) -> Grid:
    nodes = np.full((len(axes), max(map(len, axes))), np.inf)
    ends, buckets = np.empty((len(axes), 5)), np.empty((len(axes), _BUCKETS + 1), np.int32)
    for row, axis in enumerate(axes):
        low, high = axis[0], axis[-1]
        nodes[row, : len(axis)] = axis
        ends[row] = low - SLACK * abs(low), high + SLACK * abs(high), low, high, _BUCKETS / (high - low)
        # The same arithmetic as in `_at`, so that rounding cannot put a point before its bucket's first cell.
        own = ((axis - low) * ends[row, 4]).astype(np.int64)
        buckets[row] = np.clip(np.searchsorted(own, np.arange(_BUCKETS + 1)) - 1, 0, len(axis) - 2)
    flat = np.array(values, np.float64, order="C")
    return Grid(ends, nodes, buckets, np.array(flat.strides, np.int64) // 8, flat.ravel())


@njit(inline="always", error_model="numpy")
def _at(ends: Any, nodes: Any, buckets: Any, strides: Any, values: Any, point: Any) -> float:
    """`point` is a tuple, so its length is known when this compiles and the loops unroll."""
    weights, start, inside = point, 0, True
    for axis in range(len(point)):
        within = ends[axis, 0] <= point[axis] <= ends[axis, 1]
        inside &= within
        x = min(max(point[axis], ends[axis, 2]), ends[axis, 3]) if within else ends[axis, 2]
        cell = np.uint64(buckets[axis, np.uint64((x - ends[axis, 2]) * ends[axis, 4])])
        while x > nodes[axis, cell + np.uint64(1)]:
            cell += np.uint64(1)
        left = nodes[axis, cell]
        weights = tuple_setitem(weights, axis, (x - left) / (nodes[axis, cell + np.uint64(1)] - left))
        start += np.int64(cell) * strides[axis]
    total = 0.0
    for corner in range(1 << len(point)):
        weight, place = 1.0, start
        for axis in range(len(point)):
            upper = corner >> axis & 1
            weight *= weights[axis] if upper else 1 - weights[axis]
            place += upper * strides[axis]
        total += weight * values[np.uint64(place)]
    return total if inside else math.nan


def _many(ends: Any, nodes: Any, buckets: Any, strides: Any, values: Any, points: Any, point: Any, out: Any) -> None:
    for i in range(out.size):
        for axis in range(len(point)):
            point = tuple_setitem(point, axis, points[axis][i])
        out[i] = _at(ends, nodes, buckets, strides, values, point)


@functools.cache
def _compiled(axes: int) -> Any:
    grid = (types.float64[:, ::1], types.float64[:, ::1], types.int32[:, ::1], types.int64[::1], types.float64[::1])
    points = types.UniTuple(types.Array(types.float64, 1, "A", readonly=True), axes)
    return compile_loop(_many, types.void(*grid, points, types.UniTuple(types.float64, axes), types.float64[::1]))


def interpolate(grid: Grid, points: Sequence[Array], shape: tuple[int, ...]) -> Array:
    """NaN outside the table."""
    out, loop = np.empty(math.prod(shape)), _compiled(len(points))
    flat = [np.broadcast_to(np.broadcast_to(array, shape).reshape(-1), out.shape) for array in points]  # read-only

    def work(first: int, last: int) -> None:
        loop(*grid, tuple(array[first:last] for array in flat), (0.0,) * len(flat), out[first:last])

    share(work, out.size, pieces=min(out.size // _POINTS_IN_A_PIECE, 32))
    return out.reshape(shape)


def scalar_function(grid: Grid, names: Sequence[str]) -> Any:
    """A numba function with one argument an axis. It is written out because numba needs named arguments."""
    scope = {"_at": _at, **{f"_{name}": array for name, array in grid._asdict().items()}}
    point = "".join(f"float({name}), " for name in names)
    exec(f"def table({', '.join(names)}): return _at(_ends, _nodes, _buckets, _strides, _values, ({point}))", scope)
    return njit(nogil=True, error_model="numpy")(scope["table"])
