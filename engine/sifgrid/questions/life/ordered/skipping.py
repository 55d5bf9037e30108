"""Skips whole repeats once the growth in one of them changes smoothly from each to the next.

A repeat is measured from the history's largest peak, since that cycle wipes out the zones of those before it. A
parabola through the last three measurements predicts the growth of the repeats that are skipped, and the next
measurement corrects it, as in Adams's methods. If the correction is too large, the skip is undone.
"""

from collections.abc import Sequence
from typing import NamedTuple

from ....maths.control import iterate, unless
from ....maths.expr import FALSE, Expr, lift, where
from ....maths.functions import exp, floor, maximum, minimum
from ....maths.trees import either
from ..crack import Spans, total
from ..events import NEARLY_CRITICAL
from ..retardation import Retardation
from .patch import Patches, measures

Growth = tuple[Expr, ...]  # of the logarithm of each span
_TOLERANCE = 2e-4  # of a prediction, in repeats for each one skipped. The correction leaves about a tenth of it
# A fracture waits for a peak, so a slight error can move it by a whole repeat. In a long life that no longer matters.
_LONG_LIFE, _SHARE_OF_A_LONG_LIFE = 400, 3e-5
_UNDONE_ABOVE = 3  # times the tolerance
_MOST_BEND = 5e-4  # in K over the toughness, within one skip
_AT_REST = 1e-25  # growth in a repeat


class Position(NamedTuple):
    repeats: Expr
    spans: Spans
    zones: tuple[Expr, ...]


class _Parabola(NamedTuple):
    """Newton's form, in the repeats u after the last measured one. The others lie at −`near` and −`far`."""

    near: Expr
    far: Expr
    last: Growth
    slope: Growth
    bend: Growth

    def at(self, u: Expr) -> Growth:
        return tuple(f + u * (s + b * (u + self.near)) for f, s, b in zip(*self[2:], strict=True))

    def summed(self, count: Expr) -> Growth:
        """Over u from 1 to `count`."""
        first, second = _sums_of_powers(count)
        return tuple(
            f * count + s * first + b * (second + self.near * first) for f, s, b in zip(*self[2:], strict=True)
        )

    def summed_cubic(self, count: Expr) -> Expr:
        """Likewise, of the cubic that is 0 at the three measurements."""
        first, second = _sums_of_powers(count)
        return first * first + (self.near + self.far) * second + self.near * self.far * first

    def through(self, u: Expr, measured: Growth) -> "_Parabola":
        """With one more measurement, in place of the oldest."""
        slope = tuple((new - old) / u for new, old in zip(measured, self.last, strict=True))
        bend = tuple((new - old) / (u + self.near) for new, old in zip(slope, self.slope, strict=True))
        return _Parabola(u, u + self.near, measured, slope, bend)


def _sums_of_powers(count: Expr) -> tuple[Expr, Expr]:
    first = count * (count + 1) / 2
    return first, first * (2 * count + 1) / 3


class Trend(NamedTuple):
    measurements: Expr  # −1 until the first peak, where measuring starts
    parabola: _Parabola
    twist: Expr  # the size of the cubic's term in the last measurement
    skipped: Expr  # repeats, just before the one that is being measured
    before: Position  # that skip


class Skip(NamedTuple):
    trend: Trend
    position: Position
    is_at_rest: Expr


class Skipping:
    def __init__(self, patches: Patches, retardation: Retardation | None) -> None:
        self.patches, self.crack, self.retardation = patches, patches.crack, retardation
        self._longest = (0.15 if self.crack.solution.is_smooth else 0.03) * min(len(self.crack.points), 2)

    def first_trend(self, position: Position) -> Trend:
        zeros = (lift(0),) * len(position.spans)
        return Trend(lift(-1), _Parabola(lift(1), lift(2), zeros, zeros, zeros), lift(0), lift(0), position)

    def at_peak(self, trend: Trend, now: Position, gains: Sequence[Expr], has_ended: Expr) -> Skip:
        """`gains` are the advances since the last peak. If growth `has_ended` since a skip, that skip is undone."""
        halves = (gain / (2 * span - gain) for gain, span in zip(gains, measures(now.spans), strict=True))
        measured = tuple(2 * x * (1 + x * x / 3) for x in halves)  # ln(new/old), without its rounding
        old, u = trend.parabola, trend.skipped + 1
        cubic = 1 / (u * (u + old.near) * (u + old.far))
        twists = [(new - expected) * cubic for new, expected in zip(measured, old.at(u), strict=True)]
        twist, weight = total(map(abs, twists)), old.summed_cubic(trend.skipped)
        allowed = _UNDONE_ABOVE * self._tolerance(trend.skipped, now.repeats) * total(old.last)
        is_undone = (trend.skipped > 0) & (has_ended | ~(twist * weight <= allowed))

        corrected = tuple(
            where(trend.skipped > 0, span * exp(own * weight), span)
            for span, own in zip(now.spans, twists, strict=True)
        )
        went_on = Trend(trend.measurements + 1, old.through(u, measured), twist, lift(0), now._replace(spans=corrected))
        most = where(is_undone, floor(trend.skipped / 4), where(went_on.measurements >= 4, 3 * u, 0))
        is_at_rest = ~is_undone & (went_on.measurements > 0) & (total(measured) < _AT_REST)
        trend = either(is_undone, trend._replace(skipped=lift(0)), went_on)
        stays = is_at_rest | ~(most >= 1)
        return Skip(*either(stays, (trend, trend.before), unless(stays, self._skip, trend, most, stays)), is_at_rest)

    def _tolerance(self, count: Expr, repeats: Expr) -> Expr:
        return _TOLERANCE * count + _SHARE_OF_A_LONG_LIFE * maximum(repeats - _LONG_LIFE, 0)

    def _spans_after(self, trend: Trend, count: Expr) -> Spans:
        growth = trend.parabola.summed(count)
        return tuple(span * exp(own) for span, own in zip(trend.before.spans, growth, strict=True))

    def _is_predictable(self, trend: Trend, count: Expr) -> Expr:
        parabola = trend.parabola
        tolerance = self._tolerance(count, trend.before.repeats) * total(parabola.last)
        is_accurate = trend.twist * parabola.summed_cubic(count) <= tolerance
        return is_accurate & (total(map(abs, parabola.summed(count))) <= self._longest)

    def _is_safe(self, trend: Trend, count: Expr) -> Expr:
        """Whether the crack surely lasts through these repeats, and through the one that checks them."""
        spans = self._spans_after(trend, count + 1.5)
        sample, ratio = self.patches.sample(spans), self.patches.worst_ratio(spans)
        # Where K is near its limit, a long skip could pass over a peak above it.
        is_short = total(map(abs, trend.parabola.summed(count))) <= self._longest / 5
        if self.crack.solution.profile_names:  # a narrow band of stress leaves a long tail in K, which bends this
            first, middle = (self.patches.worst_ratio(self._spans_after(trend, x)) for x in (lift(0), count / 2 + 0.75))
            ratio = where(abs(first + ratio - 2 * middle) <= _MOST_BEND, ratio, 1)
        return sample.has_K & sample.is_inside & (ratio < where(is_short, 0.999, NEARLY_CRITICAL))

    def _skip(self, trend: Trend, most: Expr, stays: Expr) -> tuple[Trend, Position]:
        count = where(stays, 0, most)
        count = iterate(lambda n: floor(0.8 * n), count, lambda n: (n < 1) | self._is_predictable(trend, n), 400)

        def shorten(state: tuple[Expr, Expr]) -> tuple[Expr, Expr]:
            is_safe = self._is_safe(trend, state[0])
            return where(is_safe, state[0], floor(0.6 * state[0])), is_safe

        count = iterate(shorten, (count, FALSE), lambda state: (state[0] < 1) | state[1], 400)[0]
        before, spans = trend.before, self._spans_after(trend, count)
        after = Position(before.repeats + count, spans, self._zones_after(before, spans))
        return trend._replace(skipped=count), either(count > 0, after, before)

    def _zones_after(self, before: Position, spans: Spans) -> tuple[Expr, ...]:
        """What each repeat renews keeps its share of the largest zone. What is left from earlier is used up."""
        if self.retardation is None:
            return ()
        old, new = (
            [maximum(self.crack.loading.maximum_K(K), 0) ** 2 for K in self.patches.sample(own).K]
            for own in (before.spans, spans)
        )
        return tuple(
            maximum(
                where(old[i] > 0, minimum(zone / old[i], 1) * new[i], 0),
                zone - (spans[i] - before.spans[i]) * self.retardation.zone_per_length,
            )
            for i, zone in enumerate(before.zones)
        )
