"""The model of a growing crack: its lengths, its K and its limits, once its points have advanced.

A point's span starts as the length that the point grows, and gains all that the point advances.
"""

import functools
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace

from ...evaluation.loaded_crack import LoadedCrack
from ...evaluation.traced import Traced
from ...maths.expr import FALSE, TRUE, Expr, lift, where
from ...maths.functions import is_finite, maximum
from ...maths.trees import leaves
from ...solutions.checks import Check, Severity
from ...solutions.face_stress import TRUNCATED
from ...solutions.growth import GrowingPoint
from ..largest import K_at, largest, largest_K
from .conventions import Conventions
from .loading import Loading, PointK
from .spectra.table import Instants

Spans = tuple[Expr, ...]  # one for each growing point
_ENDLESS = 1e100


def all_of(conditions: Iterable[Expr]) -> Expr:
    return functools.reduce(Expr.__and__, conditions, TRUE)


def any_of(conditions: Iterable[Expr]) -> Expr:
    return functools.reduce(Expr.__or__, conditions, FALSE)


def total(terms: Iterable[Expr]) -> Expr:
    return functools.reduce(Expr.__add__, terms)


def checks_at_points(crack: LoadedCrack) -> dict[Check, Expr]:
    found = Traced(())
    for point in crack.solution.points:
        found.require(K_at(point, crack).checks)
    return found.checks


def limits_of(crack: LoadedCrack) -> dict[Check, Expr]:
    """The checks that end growth. They need no β, and a fit that is never valid still grows its crack."""
    return {
        check: holds
        for check, holds in checks_at_points(crack).items()
        if check.severity is not Severity.NO_VALUE and check != TRUNCATED and holds.variables
    }


class GrowingCrack:
    def __init__(self, start: LoadedCrack, loading: Loading, conventions: Conventions) -> None:
        self.start, self.loading = start.with_geometry(start.geometry.in_plain_lengths()).repeated(), loading
        self.solution, self.points, self._conventions = start.solution, conventions.points(start.solution), conventions
        self.grows, self.named_points = self.solution.grows, self.solution.points  # what a result reports
        self.loadings = [loading.with_law(conventions.law(loading.law, self.solution, one)) for one in self.points]
        self.values = self.start.geometry.values
        self.first_spans = tuple(self._first_span(point) for point in self.points)

    @property
    def breakpoints(self) -> list[tuple[str, ...]]:
        """The pairs of lengths at whose equality a formula that is in use has a corner or a jump."""
        options, loads = self.start.options, self.start.loads
        used = (
            f
            for f in self.solution.formulas
            if f.load in loads and all(options.get(x, y) == y for x, y in f.when.items())
        )
        return list(dict.fromkeys(formula.breakpoint for formula in used if formula.breakpoint))

    def _may_be_endless(self, point: GrowingPoint) -> bool:
        return point.phi_deg == 0 and self.solution.angle == "phi"

    def _first_span(self, point: GrowingPoint) -> Expr:
        """A long flaw's c may be inf, but the integrators take differences of spans."""
        length = self.values[point.length]
        return where(length > _ENDLESS, _ENDLESS, length) if self._may_be_endless(point) else length

    def lengths(self, spans: Spans) -> dict[str, Expr]:
        """The crack's own, and any other that changes."""
        return {name: self.values[name] for name in self.grows} | self._changed(spans)

    def _changed(self, spans: Spans) -> dict[str, Expr]:
        found: dict[str, Expr] = {}
        for point, span, first in zip(self.points, spans, self.first_spans, strict=True):
            if point.moves is None:
                given = self.values[point.length]
                found[point.length] = where(given > _ENDLESS, given, span) if self._may_be_endless(point) else span
            for name, share in (point.moves or {}).items():
                found[name] = found.get(name, self.values[name]) + share * (span - first)
            for name in point.scales:
                found[name] = self.values[name] * (span / first)
        return found

    def at(self, spans: Spans) -> LoadedCrack:
        lengths = self._changed(spans)
        return self.start.with_geometry(
            replace(self.start.geometry.with_values(**lengths), growing=(*lengths.values(),))
        )

    def limits(self, spans: Spans) -> dict[Check, Expr]:
        return limits_of(self.at(spans))

    def _K_at(self, point: GrowingPoint, crack: LoadedCrack, loads: Sequence[str]) -> Traced:
        if (phi_deg := self._conventions.phi_deg(self.solution, point)) is None:
            return K_at(point, crack, loads)
        return K_at(replace(point, phi_deg=None), crack.with_values(phi_deg=phi_deg), loads)

    def K_at_points(self, spans: Spans, points: Sequence[GrowingPoint] = ()) -> tuple[tuple[PointK, ...], Expr]:
        """K at each of the `points`, or else at those that grow; and whether all of them have a value."""
        crack, found, conditions = self.at(spans), [], []
        for point in points or self.points:
            cyclic = [self._K_at(point, crack, loads) for loads in self.loading.loads_by_group(crack)]
            constant = self._K_at(point, crack, crack.constant_loads).values[0] if crack.constant_loads else None
            found.append(PointK(tuple(K.values[0] for K in cyclic), constant))
            conditions += [K.passes(Severity.NO_VALUE) for K in cyclic]
        return tuple(found), all_of(conditions) & is_finite(total(leaves(tuple(found))))

    def sizes(self, spans: Spans) -> list[Expr]:
        """The crack's size in each point's law: a front's depth, or a tip's own length."""
        lengths = self.lengths(spans)
        return [lengths[self.solution.grows[0] if point.tip is None else point.length] for point in self.points]

    def rates(self, spans: Spans, K: Sequence[PointK]) -> list[Expr]:
        """Each point's mean advance in one cycle."""
        return [own.rate(one, size) for own, one, size in zip(self.loadings, K, self.sizes(spans), strict=True)]

    def largest_K(self, spans: Spans, floor: Expr | None = None, instants: Instants | None = None) -> Expr:
        """On the whole front, at these instants or else in any cycle. Below `floor` it is only roughly found."""
        crack, loading = self.at(spans), self.loading
        if loading.is_proportional:
            peak = loading.peak if instants is None else maximum(loading.most(lambda now: lift(now[0]), instants), 0)
            return peak * largest_K(crack, floor=None if floor is None else floor / peak).values[0]

        def at_maximum_load(point: LoadedCrack) -> Traced:
            return Traced((self.most_K(lambda loads: point.K(loads).values[0], instants),))

        return largest(at_maximum_load, crack, floor).values[0]

    def most_K(self, K_under: Callable[[Sequence[str]], Expr], instants: Instants | None) -> Expr:
        """At one place on the crack, at these instants or else in any cycle."""
        loading, constant = self.loading, self.start.constant_loads
        K = PointK(tuple(map(K_under, loading.loads_by_group(self.start))), K_under(constant) if constant else None)
        return loading.most(functools.partial(loading.K_at, K), instants)

    def section(self, spans: Spans) -> LoadedCrack:
        """The crack whose net section is that of the part."""
        return self.at(spans)
