"""A rate table as a kernel reads it: a header and then rows, in one array.

The lines of a single curve come first, and the `bands` of a table over R follow. Each kind has zeros in place of the
other, so one kernel reads both. A point whose curve is shorter than its neighbours' reads one line too many.
"""

from typing import Any, NamedTuple

import numpy as np

from ....compiler.stages import Array
from ....maths.control import iterate
from ....maths.expr import Expr, equal, where
from ....maths.memory import moved, read, whole
from ....maths.trees import blank, either
from ..reading import Rows
from .bands import BAND_SIZE, Bands, bands_array, by_halving
from .curves import completed, curves_of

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
    first_ratio: Any
    last_ratio: Any
    bands: Any = 0


def rate_table_array(table: Rows, length_unit: float, K_unit: float) -> Array:
    """From rows of (ΔK, da/dN) at R = 0, or of (R, ΔK, da/dN)."""
    *stated, ranges, rates = np.array(table).T
    ratios, ranges, rates = stated[0] if stated else np.zeros(1), ranges * K_unit, rates * length_unit
    first, last = ratios[0], ratios[-1]
    if first < last:
        curves = completed(curves_of(ratios, ranges, rates))
        header = RateTableHeader(1, 0, 1, first, last, len(curves) - 1)
        return np.concatenate([header, np.zeros(len(Line._fields)), bands_array(curves)])
    ranges = ranges / (1 - min(first, 0))
    x, y = np.log2(ranges), np.log2(rates)
    lines = np.column_stack(Line(x[:-1], y[:-1], np.diff(y) / np.diff(x)))
    header = RateTableHeader(len(lines), ranges[0], ranges[-1], max(first, 0), max(first, 0))
    return np.concatenate([header, lines.ravel(), np.zeros(BAND_SIZE)])


class _Scan(NamedTuple):
    address: Expr
    best: Line


class RateTable:
    def __init__(self, address: Expr) -> None:
        self.header: RateTableHeader = read(whole(address), blank(RateTableHeader))
        self.is_one_curve = equal(self.header.bands, 0)
        self._first = moved(whole(address), len(RateTableHeader._fields))
        self.bands = Bands(moved(self._first, whole(self.header.lines * len(Line._fields))), self.header.bands)

    def log_rate(self, log_range: Expr) -> Expr:
        """On a table of one curve. The first and the last line go on beyond the table."""
        is_long = self.header.lines > _MOST_LINES_SCANNED
        lines = where(is_long, self.header.lines, 1)
        first = by_halving(self._first, lines, len(Line._fields), lambda line: log_range >= read(line, log_range))
        line = self._by_scanning(log_range, first, where(is_long, 1, self.header.lines))
        return line.log_rate + line.slope * (log_range - line.log_range)

    def _by_scanning(self, log_range: Expr, first: Expr, lines: Expr) -> Line:
        def look(scan: _Scan) -> _Scan:
            address = moved(scan.address, len(Line._fields))
            line = read(address, blank(Line))
            return _Scan(address, either(log_range >= line.log_range, line, scan.best))

        last = moved(first, whole((lines - 1) * len(Line._fields)))
        start = _Scan(first, read(first, blank(Line)))
        return iterate(look, start, lambda scan: equal(scan.address, last), _MOST_LINES_SCANNED).best
