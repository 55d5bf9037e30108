"""A crack's growth as differential equations.

The variable is progress: the sum over the growing points of how often each one's span has doubled. Unlike the cycles
or any one length it always advances, and steps of about 1 follow a life closely.
"""

import functools
import math
from typing import NamedTuple

from ....maths.control import subroutine
from ....maths.expr import Expr, lift, where
from ....maths.functions import exp2, log2, minimum, rounded
from ..crack import Spans, all_of, any_of
from ..ending import LARGEST_PROGRESS, Doubts
from ..events import Events, largest_of
from ..loading import PointK

_AT_A_BREAKPOINT = 0.005  # log₂ of a ratio of lengths within which a step may cross it


class Position(NamedTuple):
    progress: Expr
    doublings: tuple[Expr, ...]  # of each span but the last, which has the rest of the progress


class Slope(NamedTuple):
    shares: tuple[Expr, ...]  # of each span but the last in the progress
    cycles: Expr  # for a unit of progress: infinite where nothing grows, and NaN where K has no value
    K: tuple[PointK, ...]
    table_ratio: Expr | None


def _with_the_rest(parts: tuple[Expr, ...], total: Expr) -> tuple[Expr, ...]:
    return *parts, functools.reduce(Expr.__sub__, parts, total)


class GrowthSystem:
    def __init__(self, events: Events) -> None:
        self.events, self.crack, self.loading = events, events.crack, events.loading
        crack = self.crack
        self.start = Position(lift(0), (lift(0),) * (len(crack.points) - 1))
        # A table or a residual stress may have a narrow peak, which a long step would miss.
        is_smooth = crack.solution.is_smooth and not crack.start.constant_loads
        self.longest_step = (0.7 if is_smooth else 0.05) * min(len(crack.points), 2)
        # A step's error can pass unseen across a threshold or a table's corner, so those get a wider margin.
        self.tolerance = 3e-5 if is_smooth and self.loading.law.degree is not None else 2e-7
        self.has_pole = self.loading.law.has_pole  # the rate is infinite at fracture, and means nothing beyond
        self.slope, self.goes_on = subroutine(self._slope), subroutine(self._goes_on)
        self.doubts = subroutine(self._doubts) if self.loading.law.last_range is not None else self._doubts

    def spans(self, position: Position) -> Spans:
        doublings = _with_the_rest(position.doublings, position.progress)
        return tuple(
            rounded(first * exp2(count)) for first, count in zip(self.crack.first_spans, doublings, strict=True)
        )

    def _slope(self, position: Position) -> Slope:
        spans = self.spans(position)
        K, has_K = self.crack.K_at_points(spans)
        relative = [
            where(rate <= 0, 0, rate * rounded(1 / span))
            for rate, span in zip(self.crack.rates(spans, K), spans, strict=True)
        ]
        inverse = 1 / functools.reduce(Expr.__add__, relative)
        cycles = where(has_K, math.log(2) * inverse, math.nan)
        return Slope(tuple(rate * inverse for rate in relative[:-1]), cycles, K, self.events.table_ratio(K))

    def _goes_on(self, position: Position) -> Expr:
        spans = self.spans(position)
        return self.events.is_inside(spans) & ~self.events.yields(spans) & (position.progress < LARGEST_PROGRESS)

    def _doubts(self, K: tuple[PointK, ...]) -> Doubts:
        is_below = (loading.is_below_the_table(own) for loading, own in zip(self.crack.loadings, K, strict=True))
        return Doubts(any_of(map(self.loading.ignores_an_opening, K)), any_of(is_below))

    def critical_ratio(self, position: Position, slope: Slope) -> Expr | None:
        """K on the whole front over the value at which growth ends, or None if no K ends it."""
        return largest_of([self.events.toughness_ratio(self.spans(position)), slope.table_ratio])

    def critical_ratio_at_points(self, slope: Slope) -> Expr | None:
        return largest_of([self.events.toughness_ratio_at_points(slope.K), slope.table_ratio])

    def to_breakpoint(self, position: Position, slope: Slope) -> Expr:
        """About how much progress leads to the next place at which a step should end."""
        found = lift(math.inf)
        for length, value, _ in self.events.final_sizes:
            # Just past it, so that it is found as closely in a short life as in a long one.
            found = minimum(
                found, 1.1 * (log2(value) - self._log_length(length, position)) / self._share(length, slope)
            )
        for first, second in self.crack.breakpoints:
            apart = self._log_length(second, position) - self._log_length(first, position)
            ahead = apart / (self._share(first, slope) - self._share(second, slope))
            found = where((abs(apart) > _AT_A_BREAKPOINT) & (ahead > 0), minimum(found, ahead), found)
        return found

    def is_short_of_final(self, position: Position) -> Expr:
        """In logarithms, which takes few operations, and may differ from `goes_on` by rounding."""
        return all_of(self._log_length(size.length, position) < log2(size.value) for size in self.events.final_sizes)

    def _point_of(self, length: str) -> int | None:
        points = enumerate(self.crack.points)
        return next((i for i, point in points if length in (point.length, *point.scales)), None)

    def _log_length(self, length: str, position: Position) -> Expr:
        """log₂ of one of the crack's lengths."""
        if (number := self._point_of(length)) is None or self.crack.points[number].moves is not None:
            return log2(self.crack.lengths(self.spans(position))[length])
        return log2(self.crack.values[length]) + _with_the_rest(position.doublings, position.progress)[number]

    def _share(self, length: str, slope: Slope) -> Expr:
        """About how fast that logarithm rises with the progress."""
        if (number := self._point_of(length)) is None:
            return lift(0)
        if self.crack.points[number].moves is not None:
            return lift(1 / len(self.crack.points))
        return _with_the_rest(slope.shares, lift(1))[number]
