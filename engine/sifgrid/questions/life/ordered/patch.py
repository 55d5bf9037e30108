"""K over a small stretch of growth, as a linear function of how far each point has advanced.

A patch is a simplex. Its corners are the spans at which it was made, and those spans with one point moved ahead. K
is computed only at the corners, and so are the limits, which therefore hold all over it.
"""

import functools
from collections.abc import Callable, Sequence
from typing import NamedTuple

from ....maths.control import subroutine, unless
from ....maths.expr import FALSE, Expr, lift, where
from ....maths.functions import clip, is_finite, log2, maximum, minimum
from ....maths.trees import either, leaves, with_leaves
from ..crack import Spans, all_of, total
from ..ending import LARGEST_PROGRESS
from ..events import Events
from ..loading import PointK
from ..spectra.table import Instants

NEVER = 1e300  # as a severity, it is above that of any single cycle
_NO_ROOM = 1e200  # as `per_advance`, it makes any growth leave the patch
_LEAST_REACH, _LEAST_FOR_ACCURACY = 1e-9, 0.05
Ratio = Callable[[Spans, Instants], Expr]  # of a stress or a K to the one at which the part fails


def measures(spans: Spans) -> Spans:
    """What each point's growth is measured against. A span may be 0, as that of a second crack which is not there."""
    return spans if len(spans) == 1 else tuple(where(span > 0, span, total(spans)) for span in spans)


class Patch(NamedTuple):
    origin: Spans
    K: tuple[PointK, ...]
    gradients: tuple[tuple[PointK, ...], ...]  # of that, along each point's advance
    per_advance: tuple[Expr, ...]  # the share of the patch that a unit advance of each point uses

    def spans(self, advances: Sequence[Expr]) -> Spans:
        return tuple(span + advance for span, advance in zip(self.origin, advances, strict=True))

    def used(self, advances: Sequence[Expr]) -> Expr:
        return total(advance * share for advance, share in zip(advances, self.per_advance, strict=True))

    def K_at(self, advances: Sequence[Expr]) -> tuple[PointK, ...]:
        found = leaves(self.K)
        for gradient, advance in zip(self.gradients, advances, strict=True):
            found = [slope * advance + K for slope, K in zip(leaves(gradient), found, strict=True)]
        return with_leaves(self.K, found)


class Outlook(NamedTuple):
    """What one patch tells of the next."""

    reach: Expr  # of the next one's corners, as a share of each span
    calm: Expr  # the share by which K may still rise before it need be compared with the toughness
    alarm: Expr  # a cycle of less severity cannot break the part within this patch


class Sample(NamedTuple):
    K: tuple[PointK, ...]
    has_K: Expr
    is_inside: Expr  # of the solution's limits, and short of the final sizes


class Renewal(NamedTuple):
    patch: Patch
    outlook: Outlook
    can_grow: Expr  # if not, the patch means nothing
    fractures: Expr  # under the cycle that comes next
    yields: Expr


class Patches:
    """`reach` is the most that a corner lies ahead. The life's error is about 0.06 of its square."""

    def __init__(self, events: Events, reach: float) -> None:
        self.events, self.crack, self.reach = events, events.crack, reach
        assert events.loading.table is not None
        self._table = events.loading.table
        self.sample = subroutine(self._sample)
        self.toughness_ratio: Ratio | None = None if events.toughness is None else events.toughness_ratio_under
        self.yield_ratio: Ratio | None = None if events.yield_strength is None else subroutine(events.yield_ratio)
        self.first_outlook = Outlook(lift(reach), lift(0), lift(NEVER))

    def is_bounded(self, spans: Spans) -> Expr:
        return (
            total(log2(new / old) for new, old in zip(measures(spans), measures(self.crack.first_spans), strict=True))
            < LARGEST_PROGRESS
        )

    def _sample(self, spans: Spans) -> Sample:
        return Sample(*self.crack.K_at_points(spans), self.events.is_inside(spans) & self.is_bounded(spans))

    def worst_ratio(self, spans: Spans) -> Expr:
        """Of both kinds, in any cycle."""
        ratios = [ratio(spans, self._table.extremes) for ratio in (self.toughness_ratio, self.yield_ratio) if ratio]
        return functools.reduce(maximum, ratios, lift(0))

    def renewed(self, origin: Spans, outlook: Outlook, cycle: Instants) -> Renewal:
        """A patch from `origin`. If anything may end the growth within it, it has room for one cycle only."""
        steps = [span * outlook.reach for span in measures(origin)]
        ahead = [(*origin[:i], origin[i] + step, *origin[i + 1 :]) for i, step in enumerate(steps)]
        here, *others = (self.sample(corner) for corner in (origin, *ahead))
        rises = [[new - old for new, old in zip(leaves(other.K), leaves(here.K), strict=True)] for other in others]
        gradients = tuple(
            with_leaves(here.K, [where(other.has_K, rise * (1 / step), 0) for rise in own])
            for other, own, step in zip(others, rises, steps, strict=True)
        )
        change = functools.reduce(maximum, (total(map(abs, own)) for own in rises)) / total(map(abs, leaves(here.K)))
        change = where(is_finite(change), change, 0)

        calm = outlook.calm - maximum(3 * change, outlook.reach)
        can_grow = here.has_K & here.is_inside & (total(origin) > 0)
        tough = self._watch(self.toughness_ratio, (origin, *ahead), cycle, skip=(calm > 0) | ~can_grow)
        strong = self._watch(self.yield_ratio, (origin, *ahead), cycle, skip=~can_grow)
        most_calm = 0.3 if self.crack.solution.is_smooth else 0.03
        calm = where(calm > 0, calm, clip(0.95 / maximum(tough.worst, 0.1) - 1, 0, most_calm))

        is_clear = all_of(other.has_K & other.is_inside for other in others) & ~tough.may_fail & ~strong.may_fail
        if self.crack.solution.profile_names:  # a patch must not span a narrow band of stress
            is_clear &= (change <= self.reach) | (outlook.reach <= _LEAST_FOR_ACCURACY * self.reach)
        has_room = is_clear | (outlook.reach <= _LEAST_REACH)
        # K is to change by no more than it does where it goes as the root of the size.
        accurate = self.reach * clip(0.55 * outlook.reach / change, _LEAST_FOR_ACCURACY, 1)
        reach = where(is_clear, minimum(2 * outlook.reach, accurate), maximum(outlook.reach / 4, _LEAST_REACH))
        patch = Patch(origin, here.K, gradients, tuple(where(has_room, 1 / step, _NO_ROOM) for step in steps))
        outlook = Outlook(reach, calm, minimum(tough.alarm, strong.alarm))
        return Renewal(patch, outlook, can_grow, tough.fails, strong.fails)

    def _watch(self, ratio: Ratio | None, corners: Sequence[Spans], cycle: Instants, skip: Expr) -> "_Watch":
        safe = _Watch(lift(0), lift(NEVER), FALSE, FALSE)
        if ratio is None:
            return safe

        def at_corners(corners: Sequence[Spans], loads: Instants) -> list[Expr]:
            assert ratio is not None
            return [ratio(corner, loads) for corner in corners]

        def worst_of(corners: Sequence[Spans], loads: Instants) -> Expr:
            return functools.reduce(maximum, at_corners(corners, loads))

        def closely(corners: Sequence[Spans], cycle: Instants, worst: Expr) -> _Watch:
            # The ratio is convex in the loads, so it lies below the line from no load to the extremes.
            rest = worst_of(corners, self._table.no_load) if self.crack.start.constant_loads else lift(0)
            now, *later = at_corners(corners, cycle)
            alarm = where(rest < 0.999, (0.999 - rest) / (worst - rest), -1)
            return _Watch(worst, alarm, now >= 1, functools.reduce(maximum, later) >= 1)

        corners = tuple(corners)
        worst = where(skip, 0, unless(skip, lambda corners: worst_of(corners, self._table.extremes), corners))
        is_safe = ~(worst >= 0.999)
        return either(is_safe, safe._replace(worst=worst), unless(is_safe, closely, corners, cycle, worst))


class _Watch(NamedTuple):
    """Of one way to fail, over a patch."""

    worst: Expr  # the ratio in any cycle
    alarm: Expr
    fails: Expr  # under the next cycle, at the origin
    may_fail: Expr  # under the same cycle, further on
