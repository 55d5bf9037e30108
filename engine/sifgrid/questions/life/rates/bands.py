"""A table over R as a kernel reads it: a band for each pair of neighbouring curves, and then the bands' rows.

Nothing is scanned, since under retardation or a residual stress each point has its own R, and so its own band.
"""

import itertools
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from ....compiler.stages import Array
from ....maths.control import iterate
from ....maths.expr import Expr, integer, node, where
from ....maths.functions import integer_product, integer_sum, maximum, minimum
from ....maths.memory import moved, read, whole
from ....maths.trees import blank
from .curves import Curve, shared_rates

_LARGEST_RISE = 64  # log₂; a step may look past the last row, whose line can be all but upright


class _Contour(NamedTuple):
    """log₂ Kmax across a band, as a straight line in the halvings of 1 − R."""

    at_zero: Any
    slope: Any

    def at(self, halvings: Expr) -> Expr:
        return self.at_zero + self.slope * halvings


class _Row(NamedTuple):
    contour: _Contour
    log_rate: Any


class _Band(NamedTuple):
    halvings: Any  # where it starts
    offset: Any  # of its rows from the first band
    lines: Any
    first: _Contour  # through the first row of each of its two curves
    last: _Contour


_BLANK_ROW, _ROW_SIZE = _Row(blank(_Contour), 0), 3
_BLANK_BAND, BAND_SIZE = _Band(0, 0, 0, blank(_Contour), blank(_Contour)), 7


def bands_array(curves: Sequence[Curve]) -> Array:
    bands, rows, offset = [], [], BAND_SIZE * (len(curves) - 1)
    for low, high in itertools.pairwise(curves):
        rates = shared_rates(low, high)
        ends = [np.concatenate([curve.log_K[[0, -1]], curve.log_K_at(rates)]) for curve in (low, high)]
        slopes = (ends[1] - ends[0]) / (high.halvings - low.halvings)
        first, last, *contours = np.column_stack(_Contour(ends[0] - slopes * low.halvings, slopes))
        bands.append([low.halvings, offset, len(rates) - 1, *first, *last])
        rows.append(np.column_stack([contours, rates]).ravel())
        offset += len(rows[-1])
    return np.concatenate([*bands, *rows])


class _Candidates(NamedTuple):
    first: Expr  # its address
    items: Expr


def by_halving(first: Expr, items: Expr, size: int, is_reached: Callable[[Expr], Expr]) -> Expr:
    """The address of the last item that `is_reached`, or else of the first. Each item is `size` floats."""

    def half_of(count: Expr) -> Expr:
        return node("shift_right", count, integer(1), kind="int")

    def halve(left: _Candidates) -> _Candidates:
        middle = moved(left.first, integer_product(half_of(left.items), integer(size)))
        larger_half = half_of(integer_sum(left.items, integer(1)))
        return _Candidates(where(is_reached(middle), middle, left.first), larger_half)

    return iterate(halve, _Candidates(first, whole(items)), lambda left: left.items <= integer(1), 64).first


class Bands:
    """Everything is in log₂, and K is Kmax."""

    def __init__(self, address: Expr, count: Expr) -> None:
        self._first, self._count = address, count

    def _band(self, halvings: Expr) -> _Band:
        address = by_halving(self._first, self._count, BAND_SIZE, lambda band: halvings >= read(band, halvings))
        return read(address, _BLANK_BAND)

    def ends(self, halvings: Expr) -> tuple[Expr, Expr]:
        """K at the first row and at the last."""
        band = self._band(halvings)
        return band.first.at(halvings), band.last.at(halvings)

    def log_rate(self, log_K: Expr, halvings: Expr) -> Expr:
        """The first and the last line go on beyond the rows."""
        band = self._band(halvings)
        rows = moved(self._first, whole(band.offset))
        address = by_halving(rows, band.lines, _ROW_SIZE, lambda row: log_K >= read(row, band.first).at(halvings))
        below, above = read(address, (_BLANK_ROW, _BLANK_ROW))
        start = below.contour.at(halvings)
        slope = (above.log_rate - below.log_rate) / maximum(above.contour.at(halvings) - start, 1e-12)
        return below.log_rate + minimum(slope * (log_K - start), _LARGEST_RISE)
