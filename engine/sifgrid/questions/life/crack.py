"""The model of a growing crack: its lengths, its K and its limits, once its points have advanced.

A point's span starts as the length that the point grows, and gains all that the point advances.
"""

import functools
from collections.abc import Iterable, Sequence
from dataclasses import replace

from ...evaluation.loaded_crack import LoadedCrack
from ...evaluation.traced import Traced
from ...maths.expr import TRUE, Expr
from ...maths.functions import is_finite
from ...solutions.checks import Check, Severity
from ..largest import K_at, largest, largest_K
from .loading import Loading, PointK

Spans = tuple[Expr, ...]  # one for each growing point


def all_of(conditions: Iterable[Expr]) -> Expr:
    return functools.reduce(Expr.__and__, conditions, TRUE)


def checks_at_points(crack: LoadedCrack) -> dict[Check, Expr]:
    total = Traced(())
    for point in crack.solution.points:
        total.require(K_at(point, crack).checks)
    return total.checks


class GrowingCrack:
    def __init__(self, start: LoadedCrack, loading: Loading) -> None:
        self.start, self.loading = start.with_geometry(start.geometry.in_plain_lengths()).repeated(), loading
        self.solution, self.points = start.solution, start.solution.points
        self.values = self.start.geometry.values
        self.first_spans = tuple(self.values[point.length] for point in self.points)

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

    def lengths(self, spans: Spans) -> dict[str, Expr]:
        """Those that change."""
        found: dict[str, Expr] = {}
        for point, span, first in zip(self.points, spans, self.first_spans, strict=True):
            if point.moves is None:
                found[point.length] = span
            for name, share in (point.moves or {}).items():
                found[name] = found.get(name, self.values[name]) + share * (span - first)
            for name in point.scales:
                found[name] = self.values[name] * (span / first)
        return found

    def at(self, spans: Spans) -> LoadedCrack:
        lengths = self.lengths(spans)
        return self.start.with_geometry(
            replace(self.start.geometry.with_values(**lengths), growing=(*lengths.values(),))
        )

    def limits(self, spans: Spans) -> dict[Check, Expr]:
        """The checks that end growth. They need no β, and a fit that is never valid still grows its crack."""
        return {
            check: holds
            for check, holds in checks_at_points(self.at(spans)).items()
            if check.severity is not Severity.NO_VALUE and holds.variables
        }

    def K_at_points(self, spans: Spans) -> tuple[tuple[PointK, ...], Expr]:
        """Each growing point's K, and whether all of them have a value."""
        crack, found, conditions = self.at(spans), [], []
        for point in self.points:
            cyclic = K_at(point, crack, crack.cyclic_loads)
            constant = K_at(point, crack, crack.constant_loads).values[0] if crack.constant_loads else None
            found.append(PointK(cyclic.values[0], constant))
            conditions += [holds for check, holds in cyclic.checks.items() if check.severity is Severity.NO_VALUE]
        total = functools.reduce(Expr.__add__, (part for K in found for part in K if part is not None))
        return tuple(found), all_of(conditions) & is_finite(total)

    def rates(self, spans: Spans, K: Sequence[PointK]) -> list[Expr]:
        """Each point's advance in one cycle. A threshold's crack size is a front's depth, or a tip's own length."""
        lengths = self.lengths(spans)
        sizes = (lengths[self.solution.grows[0] if point.tip is None else point.length] for point in self.points)
        return [self.loading.rate(*pair) for pair in zip(K, sizes, strict=True)]

    def largest_K(self, spans: Spans, floor: Expr | None = None) -> Expr:
        """On the whole front, in any cycle. Below `floor` it is only roughly found."""
        crack, peak = self.at(spans), self.loading.peak
        if not crack.constant_loads:
            return peak * largest_K(crack, floor=None if floor is None else floor / peak).values[0]

        def at_maximum_load(point: LoadedCrack) -> Traced:
            parts = (point.K(loads).values[0] for loads in (point.cyclic_loads, point.constant_loads))
            return Traced((self.loading.maximum_K(PointK(*parts)),))

        return largest(at_maximum_load, crack, floor).values[0]
