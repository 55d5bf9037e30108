"""Finds the row of a table that holds an x, in a time that hardly depends on the count of rows.

The leading bits of x pick a bucket, and bisection settles the few rows that begin within it.
"""

from typing import NamedTuple

import numpy as np

from ..compiler.stages import Array
from ..maths.control import iterate
from ..maths.expr import Expr, integer, node, where
from ..maths.functions import floor, integer_product, maximum, minimum
from ..maths.memory import moved, read, read_polynomials, whole
from ..solutions.limits import SLACK

_DOUBLINGS, _MOST_BUCKETS = 64, 2**15
LINE = 8  # floats in a cache line. Rows whose size is a multiple of this start on one


class _Header(NamedTuple):
    first: Expr  # the x at which the rows begin
    last: Expr
    least: Expr  # any smaller x is in the first bucket
    dropped: Expr  # the bits of x that do not pick its bucket
    buckets: Expr  # where that of x = 0 would lie, in floats from the table's address


def indexed(rows: Array, last: float, appended: Array | tuple[()] = ()) -> Array:
    """The table of `rows`, each of which begins with its least x. `appended` lies just after them."""
    starts = rows[:, 0]
    least = max(starts[1] / 2 if len(starts) > 1 else last, last * 2.0**-_DOUBLINGS)
    densest = np.unique(np.frexp(starts)[1], return_counts=True)[1].max()
    dropped = 52 - int(np.log2(min(max(16 * densest, 256), _MOST_BUCKETS / (1 + np.log2(last / least)))))
    low, high = np.array([least, last]).view(np.int64) >> dropped
    edges = (np.arange(low, high + 2) << dropped).view(np.float64)
    firsts = np.r_[0, np.searchsorted(starts, edges[1:-1], "right") - 1].clip(0)
    lasts = (np.searchsorted(starts, edges[1:]) - 1).clip(0)
    buckets = np.column_stack([firsts, np.r_[starts, np.inf][firsts + 1], lasts, lasts])
    body = np.r_[rows.ravel(), appended]
    header = [starts[0], last, least, dropped, LINE + body.size - buckets.shape[1] * low]
    room = np.empty(2 * LINE + body.size + buckets.size)
    table = room[-room.ctypes.data // 8 % LINE :][: room.size - LINE]
    table[:] = np.r_[np.resize(header, LINE), body, buckets.ravel()]
    return table


class Indexed:
    """Such a table, as a kernel reads it. Any x is safe, NaN included."""

    def __init__(self, address: Expr, row_size: int) -> None:
        self.address, self._row_size = whole(address), row_size
        self._header = read(self.address, _Header(*[address] * len(_Header._fields)))

    def covers(self, start: Expr, end: Expr) -> Expr:
        return (start >= self._header.first - SLACK * end) & (end <= self._header.last * (1 + SLACK))

    def nearest(self, x: Expr) -> Expr:
        """Within the table."""
        return where(x > self._header.first, minimum(x, self._header.last), self._header.first)

    def row(self, number: Expr) -> Expr:
        return moved(self.address, whole(number * self._row_size + LINE))

    def number(self, x: Expr) -> Expr:
        """Of the row that holds an x from `nearest`."""
        bits = node("bitcast", maximum(x, self._header.least), kind="int")
        bucket = node("shift_right", bits, whole(self._header.dropped), kind="int")
        place = moved(moved(self.address, whole(self._header.buckets)), integer_product(bucket, integer(4)))
        first, second_start, last, _ = read_polynomials(place, 4)
        is_later = x >= second_start

        def halved(ends: tuple[Expr, Expr]) -> tuple[Expr, Expr]:
            middle = floor((ends[0] + ends[1] + 1) / 2)
            is_reached = x >= read(self.row(middle), x)
            return where(is_reached, middle, ends[0]), where(is_reached, ends[1], middle - 1)

        ends = where(is_later, first + 1, first), where(is_later, last, first)
        return iterate(halved, ends, lambda ends: ends[0] >= ends[1], limit=64)[0]
