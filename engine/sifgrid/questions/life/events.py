"""What ends a crack's growth: a final size, a limit of its solution, yielding, fracture, or the end of a rate table."""

import functools
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from ...maths.control import subroutine
from ...maths.expr import FALSE, Expr, lift
from ...maths.functions import maximum
from ..net_section import net_section_stress
from .crack import GrowingCrack, Spans, all_of
from .loading import PointK
from .spectra.table import Instant, Instants

NEARLY_CRITICAL = 0.9  # of the toughness; below it, the largest K on a front need not be found closely


class FinalSize(NamedTuple):
    length: str
    value: Expr
    passes_on: bool = False  # whether a value that the length never reaches is one of the following crack's size


def largest_of(ratios: Sequence[Expr | None]) -> Expr | None:
    known = [ratio for ratio in ratios if ratio is not None]
    return functools.reduce(maximum, known) if known else None


class Events:
    """`values` may hold a toughness and a yield strength. A ratio ends growth when it reaches 1."""

    def __init__(self, crack: GrowingCrack, values: Mapping[str, Expr], final_sizes: Sequence[FinalSize]) -> None:
        self.crack, self.loading, self.final_sizes = crack, crack.loading, final_sizes
        self.toughness, self.yield_strength = values.get("toughness"), values.get("yield_strength")
        self._largest_K = subroutine(crack.largest_K)

    def is_final(self, spans: Spans) -> Expr:
        lengths = self.crack.lengths(spans)
        return functools.reduce(Expr.__or__, (lengths[size.length] >= size.value for size in self.final_sizes), FALSE)

    def yield_ratio(self, spans: Spans, instants: Instants | None = None) -> Expr:
        """At these instants, or else under the maximum load or the minimum, which may be the one that pulls."""
        assert self.yield_strength is not None
        crack = self.crack.section(spans)
        values, motions = crack.geometry.values, self.loading.motions

        def stress(now: Instant) -> Expr:
            loads = {load: values[load] * (motions[load].at(now) if load in motions else 1) for load in crack.loads}
            return net_section_stress(crack, loads)

        return self.loading.most(stress, instants) / self.yield_strength

    def yields(self, spans: Spans) -> Expr:
        return FALSE if self.yield_strength is None else self.yield_ratio(spans) >= 1

    def is_inside(self, spans: Spans) -> Expr:
        """Of the solution's limits, and short of the final sizes."""
        return all_of(self.crack.limits(spans).values()) & ~self.is_final(spans)

    def largest_K(self, spans: Spans) -> Expr:
        return self._largest_K(spans, lift(float("-inf")))

    def toughness_ratio(self, spans: Spans) -> Expr | None:
        """Of the whole front."""
        if self.toughness is None:
            return None
        return self._largest_K(spans, NEARLY_CRITICAL * self.toughness) / self.toughness

    def toughness_ratio_under(self, spans: Spans, instants: Instants) -> Expr:
        assert self.toughness is not None
        return self._largest_K(spans, NEARLY_CRITICAL * self.toughness, instants) / self.toughness

    def toughness_ratio_at_points(self, K: Sequence[PointK]) -> Expr | None:
        if self.toughness is None:
            return None
        return functools.reduce(maximum, map(self.loading.maximum_K, K)) * (1 / self.toughness)

    def table_ratio(self, K: Sequence[PointK]) -> Expr | None:
        return largest_of([loading.table_ratio(one) for loading, one in zip(self.crack.loadings, K, strict=True)])
