"""A rate table as a kernel reads it: a header and then rows, in one array.

It ends in a row of zeros, since a point whose table is shorter than its neighbours' reads one row too many.
"""

from typing import Any, NamedTuple

import numpy as np

from ....compiler.stages import Array
from ....maths.control import iterate
from ....maths.expr import Expr, equal, integer, node, where
from ....maths.functions import integer_product, integer_sum
from ....maths.memory import moved, read, whole
from ....maths.trees import blank, either
from ..reading import Rows

_MOST_LINES_SCANNED = 40  # in a scan all the points read the same line, which is far quicker than a line each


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
    return np.concatenate(
        [RateTableHeader(len(lines), ranges[0], ranges[-1]), lines.ravel(), np.zeros(len(Line._fields))]
    )


class _Candidates(NamedTuple):
    first: Expr  # its address
    lines: Expr


class _Scan(NamedTuple):
    address: Expr
    best: Line


class RateTable:
    def __init__(self, address: Expr) -> None:
        self.header: RateTableHeader = read(whole(address), blank(RateTableHeader))
        self._first = moved(whole(address), len(RateTableHeader._fields))

    def log_rate(self, log_range: Expr) -> Expr:
        """The first and the last line go on beyond the table."""
        is_long = self.header.lines > _MOST_LINES_SCANNED
        first = self._by_halving(log_range, where(is_long, self.header.lines, 1))
        line = self._by_scanning(log_range, first, where(is_long, 1, self.header.lines))
        return line.log_rate + line.slope * (log_range - line.log_range)

    def _by_halving(self, log_range: Expr, lines: Expr) -> Expr:
        """The address of the line that holds `log_range`, among the first `lines`."""

        def half_of(count: Expr) -> Expr:
            return node("shift_right", count, integer(1), kind="int")

        def halve(left: _Candidates) -> _Candidates:
            middle = moved(left.first, integer_product(half_of(left.lines), integer(len(Line._fields))))
            larger_half = half_of(integer_sum(left.lines, integer(1)))
            return _Candidates(where(log_range >= read(middle, log_range), middle, left.first), larger_half)

        return iterate(halve, _Candidates(self._first, whole(lines)), lambda left: left.lines <= integer(1), 64).first

    def _by_scanning(self, log_range: Expr, first: Expr, lines: Expr) -> Line:
        def look(scan: _Scan) -> _Scan:
            address = moved(scan.address, len(Line._fields))
            line = read(address, blank(Line))
            return _Scan(address, either(log_range >= line.log_range, line, scan.best))

        last = moved(first, whole((lines - 1) * len(Line._fields)))
        start = _Scan(first, read(first, blank(Line)))
        return iterate(look, start, lambda scan: equal(scan.address, last), _MOST_LINES_SCANNED).best
