"""A spectrum as a kernel reads it: a header and four lists, in one array.

The lists are the distinct cycles, the extreme instants, the miscounts, and the cycles in their order. A point whose
list is shorter than its neighbours' reads one item too many, so the array ends in a row of zeros.
"""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from ....compiler.stages import Array
from ....maths.control import UNLIMITED, iterate
from ....maths.expr import ONE, Expr, equal
from ....maths.memory import moved, read, whole
from ....maths.trees import Tree, blank, leaves
from .spectrum import Spectrum

Instant = tuple[Any, ...]  # the load of each column at one time, as a multiple of the load given
_LONGEST_UNROLLED, _MOST_UNROLLED = 64, 2**21  # a row of few cycles is quicker as so many rows of one
STEEPEST_LAW = 6  # the exponent up to which `unevenness` holds


class Header(NamedTuple):
    """A name that ends in `_at` counts the floats from the array's start."""

    cycles: Any
    peak: Any  # of the first column
    trough: Any
    lowest_ratio: Any  # of the cycles that can grow a crack, in the first column
    highest_ratio: Any
    least_count: Any
    unevenness: Any  # the most, in repeats, by which the damage so far leads or lags the cycles so far
    levels: Any
    opening_levels: Any  # those whose peak is above 0, which come first
    extremes: Any
    extremes_at: Any  # after an instant of no load
    miscounts: Any
    miscounts_at: Any
    rows: Any
    first_row_at: Any
    peak_row_at: Any
    last_row_at: Any


class Level(NamedTuple):
    """All the cycles between the same two loads. The last three fields are of the first column."""

    peak: Instant
    valley: Instant
    share: Any  # of all the cycles
    ratio: Any
    log_peak: Any
    log_range: Any  # without the compressive part


class Row(NamedTuple):
    """Equal cycles in a run."""

    peak: Instant
    valley: Instant
    severity: Any  # how far its loads go toward the extremes; infinite unless it is one cycle, and nothing special
    count: Any
    cycles_before: Any  # in the same repeat


class Miscount(NamedTuple):
    direction: Instant  # its product with K under each column is largest for the nearest mix
    loss: Any


class Instants(NamedTuple):
    address: Expr
    number: Expr


def _levels(spectrum: Spectrum) -> tuple[Array, Array]:
    """The rows of `Level`, and which of them open a crack."""
    loads, columns = np.column_stack([spectrum.peaks, spectrum.valleys]), spectrum.peaks.shape[1]
    # Equal cycles lie together in the order of any one mix of their loads, which sorts far quicker than rows do.
    order = np.argsort(sum(column * math.sqrt(math.pi + i) for i, column in enumerate(loads.T)))
    loads = loads.take(order, axis=0)
    starts = np.flatnonzero(np.r_[True, np.any([column[1:] != column[:-1] for column in loads.T], axis=0)])
    loads, counts = loads.take(starts, axis=0), np.add.reduceat(spectrum.counts[order], starts)
    peak, valley = loads[:, 0], loads[:, columns]
    opens, tiny = peak > 0, np.finfo(float).tiny
    ratio = np.divide(valley, peak, out=np.zeros(len(peak)), where=opens)
    logs = np.log2(np.maximum([peak, peak - np.maximum(valley, 0)], tiny))
    order = np.argsort(~opens, kind="stable")
    return np.column_stack([loads, counts / counts.sum(), ratio, *logs]).take(order, axis=0), opens[order]


def _extremes(spectrum: Spectrum) -> tuple[Array, Array]:
    """The instants at which a sum of the loads can be largest, and the severity of each row."""
    peaks, valleys = spectrum.peaks, spectrum.valleys
    if peaks.shape[1] == 1:
        peak, trough = peaks.max(), valleys.min()
        severity = np.maximum(peaks / peak if peak > 0 else 0, valleys / trough if trough < 0 else 0)
        return np.array([[peak], [trough]]), np.broadcast_to(severity, peaks.shape)[:, 0]
    from scipy.spatial import ConvexHull

    # A speck around no load gives the hull a volume, even where the columns are in proportion.
    instants, axes = np.concatenate([peaks, valleys]), np.eye(peaks.shape[1])
    scale = np.maximum(abs(instants).max(axis=0), np.finfo(float).tiny)
    hull = ConvexHull(np.concatenate([instants / scale, 1e-4 * axes, -1e-4 * axes]), qhull_options="QJ")
    reach = np.zeros(len(instants))
    for *normal, offset in hull.equations:
        np.maximum(reach, instants @ (normal / scale / -offset), out=reach)
    corners = hull.vertices[hull.vertices < len(instants)]
    return instants[corners], np.minimum(reach.reshape(2, -1).max(axis=0) * (1 + 1e-5), 1)


def _unevenness(spectrum: Spectrum) -> float:
    """For any law of Paris or Walker. It is 1, the most that it can be, for several columns."""
    peak = np.maximum(spectrum.peaks[:, 0], 0)
    spread = np.maximum(peak - np.maximum(spectrum.valleys[:, 0], 0), 0)
    if spectrum.peaks.shape[1] > 1 or not spread.any():
        return 1
    elapsed, found = np.cumsum(spectrum.counts) / spectrum.cycles, 0.0
    for measure in (spread / spread.max(), np.where(spread > 0, peak / peak.max(), 0)):
        square = measure * measure
        for weight in (square, square * square * square):
            damage = np.cumsum(spectrum.counts * weight)
            found = max(found, abs(damage / damage[-1] - elapsed).max())
    return found


def _miscounts(spectrum: Spectrum) -> Array:
    if not spectrum.miscounts.size:
        return np.empty(0)
    ranges = np.ptp(np.concatenate([spectrum.peaks, spectrum.valleys]), axis=0)
    scaled = spectrum.miscounts[:, :-1] * ranges
    lengths = np.maximum(np.linalg.norm(scaled, axis=1, keepdims=True), np.finfo(float).tiny)
    return np.column_stack([scaled / lengths * ranges, spectrum.miscounts[:, -1]])


def _rows(spectrum: Spectrum, severity: Array) -> tuple[Array, int]:
    """The rows of `Row`, and the number of the one with the largest loads."""
    counts = spectrum.counts
    copies = np.where((counts <= _LONGEST_UNROLLED) & (counts % 1 == 0), counts, 1).astype(np.intp)
    rows = np.column_stack([spectrum.peaks, spectrum.valleys, severity, counts, counts])
    if len(rows) < copies.sum() <= _MOST_UNROLLED:
        rows[:, -2] /= copies
        rows = np.repeat(rows, copies, axis=0)
    rows[0, -1], rows[1:, -1] = 0, np.cumsum(rows[:-1, -2])
    peak_row = int(rows[:, : spectrum.peaks.shape[1]].sum(axis=1).argmax())
    rows[rows[:, -2] != 1, -3] = rows[[peak_row, -1], -3] = math.inf
    return rows, peak_row


def spectrum_array(spectrum: Spectrum) -> Array:
    (levels, opens), (extremes, severity) = _levels(spectrum), _extremes(spectrum)
    (rows, peak_row), miscounts = _rows(spectrum, severity), _miscounts(spectrum)
    ratios = levels[opens & (levels[:, -3] < 1), -3]
    ratios, width = ratios if ratios.size else np.zeros(1), rows.shape[1]
    lists = levels, np.zeros(extremes.shape[1]), extremes, miscounts, rows, np.zeros(2 * width)
    _, _, extremes_at, miscounts_at, rows_at, _ = np.cumsum([len(Header._fields), *(x.size for x in lists[:-1])])
    header = Header(
        spectrum.cycles, spectrum.peaks[:, 0].max(), spectrum.valleys[:, 0].min(), ratios.min(), ratios.max(),
        spectrum.counts.min(), _unevenness(spectrum), len(levels), opens.sum(), len(extremes), extremes_at,
        len(miscounts), miscounts_at, len(rows), rows_at, rows_at + width * peak_row,
        rows_at + width * (len(rows) - 1),
    )  # fmt: skip
    return np.concatenate([header, *(part.ravel() for part in lists)])


def fold(add: Callable[[Tree, Any], Tree], start: Tree, first: Expr, number: Expr, like: Any) -> Tree:
    """`add` each of the items that lie from the address `first`. An item is a tree of the form of `like`."""
    size = len(leaves(like))
    end = moved(first, whole(number * size))

    def step(state: tuple[Expr, Tree]) -> tuple[Expr, Tree]:
        address, total = state
        return moved(address, size), add(total, read(address, like))

    return iterate(step, (first, start), lambda state: equal(state[0], end), UNLIMITED)[1]


class SpectrumTable:
    def __init__(self, address: Expr, columns: int = 1) -> None:
        self._start = whole(address)
        self.header: Header = read(self._start, blank(Header))
        self.instant: Instant = (0,) * columns
        self._row = blank(Row)._replace(peak=self.instant, valley=self.instant)
        self.row_size = len(leaves(self._row))
        self.first_row, self.peak_row, self.last_row = map(self._at, self.header[-3:])
        self.extremes = Instants(self._at(self.header.extremes_at), self.header.extremes)
        self.no_load = Instants(moved(self.extremes.address, -columns), ONE)

    def _at(self, floats: Expr) -> Expr:
        return moved(self._start, whole(floats))

    def row(self, address: Expr) -> Row:
        return read(address, self._row)

    def over_levels(self, add: Callable[[Tree, Level], Tree], start: Tree, opening_only: bool) -> Tree:
        like = blank(Level)._replace(peak=self.instant, valley=self.instant)
        number = self.header.opening_levels if opening_only else self.header.levels
        return fold(add, start, moved(self._start, len(Header._fields)), number, like)

    def over_miscounts(self, add: Callable[[Tree, Miscount], Tree], start: Tree) -> Tree:
        return fold(add, start, self._at(self.header.miscounts_at), self.header.miscounts, Miscount(self.instant, 0))
