"""Finds the row of a table that holds an x, in a time that hardly depends on the count of rows.

The leading bits of x pick a bucket, and bisection settles the few rows that begin within it.
"""

from typing import NamedTuple

import numpy as np

from ..compiler.stages import Array
from ..maths.control import iterate
from ..maths.expr import Expr, integer, lift, node, where
from ..maths.functions import floor, integer_sum, maximum, minimum
from ..maths.memory import moved, read, whole
from ..solutions.limits import SLACK

_DROPPED_BITS = 44  # which leaves 256 buckets to each doubling of x
_DOUBLINGS = 64


class _Header(NamedTuple):
    first: Expr  # the x at which the rows begin
    last: Expr
    least: Expr  # any smaller x is in the first bucket
    buckets: Expr  # where that of x = 0 would lie, in floats from the table's address


_HEADER = len(_Header._fields)


def indexed(rows: Array, last: float) -> Array:
    """The table of `rows`, each of which begins with its least x. Whatever is appended lies at `len` of this."""
    starts = rows[:, 0]
    least = max(starts[1] / 2 if len(starts) > 1 else last, last * 2.0**-_DOUBLINGS)
    low, high = np.array([least, last]).view(np.int64) >> _DROPPED_BITS
    edges = (np.arange(low, high + 2) << _DROPPED_BITS).view(np.float64)
    firsts = np.r_[0, np.searchsorted(starts, edges[1:-1], "right") - 1].clip(0)
    lasts = (np.searchsorted(starts, edges[1:]) - 1).clip(0)
    header = [starts[0], last, least, _HEADER + rows.size - 2 * low]
    return np.r_[header, rows.ravel(), np.column_stack([firsts, lasts]).ravel()]


class Indexed:
    """Such a table, as a kernel reads it. Any x is safe, NaN included."""

    def __init__(self, address: Expr, row_size: int) -> None:
        self.address, self._row_size = whole(address), row_size
        self._header = read(self.address, _Header(*[address] * _HEADER))

    def covers(self, start: Expr, end: Expr) -> Expr:
        return (start >= self._header.first - SLACK * end) & (end <= self._header.last * (1 + SLACK))

    def nearest(self, x: Expr) -> Expr:
        """Within the table."""
        return where(x > self._header.first, minimum(x, self._header.last), self._header.first)

    def row(self, number: Expr) -> Expr:
        return moved(self.address, whole(number * self._row_size + _HEADER))

    def number(self, x: Expr) -> Expr:
        """Of the row that holds an x from `nearest`."""
        bits = node("bitcast", maximum(x, self._header.least), kind="int")
        bucket = node("shift_right", bits, integer(_DROPPED_BITS), kind="int")
        place = moved(moved(self.address, whole(self._header.buckets)), integer_sum(bucket, bucket))

        def halved(ends: tuple[Expr, Expr]) -> tuple[Expr, Expr]:
            middle = floor((ends[0] + ends[1] + 1) / 2)
            is_reached = x >= read(self.row(middle), x)
            return where(is_reached, middle, ends[0]), where(is_reached, ends[1], middle - 1)

        return iterate(halved, read(place, (x, lift(0))), lambda ends: ends[0] >= ends[1], limit=64)[0]
