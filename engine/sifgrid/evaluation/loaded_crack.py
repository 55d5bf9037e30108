"""A crack in its part and under its loads, as expressions. Questions are functions of one of these."""

from __future__ import annotations

import functools
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from ..maths.expr import FALSE, ONE, Expr, equal, lift, where
from ..maths.functions import is_finite
from ..solutions.checks import Check, Severity
from ..solutions.declaration import Choice
from ..solutions.entry import Solution
from .geometry import Geometry
from .options import no_formula
from .traced import Traced

_OPENS = Check("β ≥ 0", Severity.NO_VALUE)


def trace_beta(solution: Solution, load: str, options: Mapping[str, Choice], g: Geometry) -> Traced:
    formula = solution.formula(load, options)
    if formula is None:
        return Traced((lift(math.nan),), {Check(no_formula(solution, load, options), Severity.IMPOSSIBLE): FALSE})
    beta = formula.trace(g, options)
    given = (length.possible for length in solution.optional if g.is_given(length.name) and g.is_given(length.against))
    checks = {Check(limit.stated, Severity.IMPOSSIBLE): limit.holds(g) for limit in (*solution.possible, *given)}
    # A formula may harden one of its solution's limits.
    for limit in {str(limit): limit for limit in (*solution.valid, *formula.valid)}.values():
        if limit.tabulated:
            is_fit = "fit" in formula.when or load in solution.residual_names
            ends = "fit" if is_fit and limit in formula.valid else "table"
            checks[Check(limit.stated, Severity.UNANSWERED, ends)] = limit.holds(g)
        else:
            checks[Check(limit.stated, Severity.EXTRAPOLATED)] = limit.holds(g)
    checks |= formula.inherits(g)
    if formula.never_valid:
        checks[Check(formula.never_valid, Severity.EXTRAPOLATED)] = FALSE
    checks[_OPENS] = beta >= (-math.inf if solution.load(load).signed else 0)
    checks |= {Check(f"needs {text}", Severity.IMPOSSIBLE): holds for text, holds in g.conditions().items()}
    return Traced((beta,), checks)


@dataclass(frozen=True)
class LoadedCrack:
    """Nothing here checks names: a `Request` does that, and any other question may make one of these itself."""

    geometry: Geometry  # its values hold the loads too
    options: Mapping[str, Choice]  # one choice of each
    loads: tuple[str, ...] = ()  # those that have a value
    is_case: bool = False  # whether its loads are shared with other solutions

    @property
    def solution(self) -> Solution:
        return self.geometry.tree.solution

    @property
    def cyclic_loads(self) -> tuple[str, ...]:
        return tuple(load for load in self.loads if self.solution.load(load).cycles)

    @property
    def constant_loads(self) -> tuple[str, ...]:
        return tuple(load for load in self.loads if not self.solution.load(load).cycles)

    def with_geometry(self, geometry: Geometry) -> LoadedCrack:
        return replace(self, geometry=geometry)

    def with_values(self, **values: Expr) -> LoadedCrack:
        return self.with_geometry(self.geometry.with_values(**values))

    def with_options(self, **options: Choice) -> LoadedCrack:
        return replace(self, options={**self.options, **options})

    def repeated(self) -> LoadedCrack:
        """The same crack, for a search or an integration that needs its K many times."""
        return self.with_geometry(replace(self.geometry, is_repeated=True))

    def beta(self) -> Traced:
        """Under `loading`. If that load has a value, the checks of the value come too."""
        load = str(self.options["loading"])
        if load not in self.loads:
            return trace_beta(self.solution, load, self.options, self.geometry)
        loaded = self._beta_and_K(load)
        return Traced(loaded.values[:1], loaded.checks)

    def unit_K(self) -> Traced:
        """K under a unit value of `loading`, which is not among the loads that have a value."""
        loaded = self._beta_and_K(str(self.options["loading"]))
        return Traced(loaded.values[1:], loaded.checks)

    def K(self, loads: Sequence[str] = ()) -> Traced:
        """The sum over `loads`, or else over all that have a value, or else `unit_K`."""
        parts = [self._shared_K(load) for load in loads or self.loads or [str(self.options["loading"])]]
        total = Traced((functools.reduce(Expr.__add__, (part.values[1] for part in parts)),))
        for part in parts:
            total.require(part.checks)
        return total

    def _shared_K(self, load: str) -> Traced:
        """A case goes without a shared load that is 0, whether or not it has a formula for it."""
        if not (self.is_case and len(self.loads) > 1 and self.solution.formula(load, self.options) is None):
            return self._beta_and_K(load)
        absent = equal(self.geometry.values[load], 0)
        lacking = Check(no_formula(self.solution, load, self.options), Severity.IMPOSSIBLE)
        return Traced((lift(math.nan), where(absent, 0, math.nan)), {lacking: absent})

    def _beta_and_K(self, load: str) -> Traced:
        solution, g = self.solution, self.geometry
        traced = trace_beta(solution, load, self.options, g)
        if load not in solution.load_names:
            return Traced(traced.values * 2, traced.checks)
        length = g.length(solution.crack_length(self.options))
        scale = g.values.get(load, ONE) * solution.load(load).factor(g, length)
        traced.require({Check(f"needs {load} and its K to be finite", Severity.IMPOSSIBLE): is_finite(scale)})
        if (pusher := solution.load(load).pushed_by) and load in g.values:
            pushes = Check(f"beyond the limit {load} ≥ 0 ({pusher} cannot pull)", Severity.EXTRAPOLATED)
            traced.require({pushes: ~(g.values[load] < 0)})
        return Traced((traced.values[0], scale * traced.values[0]), traced.checks)
