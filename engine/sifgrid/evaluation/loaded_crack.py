"""A crack in its part and under its loads, as expressions. Questions are functions of one of these."""

from __future__ import annotations

import functools
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from ..maths.expr import FALSE, ONE, Expr, equal, lift, where
from ..maths.functions import is_finite, maximum
from ..solutions.checks import Check, Severity
from ..solutions.declaration import Choice, Formula
from ..solutions.entry import Solution
from ..solutions.face_stress import TRUNCATED, TRUNCATION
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
    possible = *(formula.possible or solution.possible), *given
    checks = {Check(limit.stated, Severity.IMPOSSIBLE): limit.holds(g) for limit in possible}
    # A formula may harden one of its solution's limits.
    for limit in {str(limit): limit for limit in (*solution.valid, *formula.valid)}.values():
        if limit.tabulated:
            is_fit = "fit" in formula.when or load in (*solution.residual_names, *solution.profile_names)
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
        total.require(self._truncation(loads or self.loads, total.values[0]))
        return total

    def _profiles(self, loads: Sequence[str]) -> list[Formula]:
        found = (self.solution.formula(load, self.options) for load in loads if load in self.solution.profile_names)
        return [formula for formula in found if formula]

    def is_lopsided(self, loads: Sequence[str] = ()) -> bool:
        """Whether a profile makes K differ at φ and −φ."""
        if not (formulas := self._profiles(loads or self.loads)):
            return False
        g = self.repeated().with_values(phi_deg=lift(0)).geometry
        return any(formula.is_lopsided and formula.is_lopsided(g) for formula in formulas)

    def _truncation(self, loads: Sequence[str], K: Expr) -> dict[Check, Expr]:
        """The error is judged against the profile's own largest K, or against K here under all the loads."""
        g, error, largest = self.geometry, None, abs(K)
        for formula in self._profiles(loads):
            if formula.truncation and (betas := formula.truncation(g)):
                scale = abs(self._scale(formula.load))
                error = scale * betas[0] if error is None else error + scale * betas[0]
                largest = maximum(largest, scale * betas[1])
        return {} if error is None else {TRUNCATED: ~(error > TRUNCATION * largest)}

    def _scale(self, load: str) -> Expr:
        """K over β."""
        solution, g = self.solution, self.geometry
        return g.values.get(load, ONE) * solution.load(load).factor(g, g.length(solution.crack_length(self.options)))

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
        scale = self._scale(load)
        traced.require({Check(f"needs {load} and its K to be finite", Severity.IMPOSSIBLE): is_finite(scale)})
        if (pusher := solution.load(load).pushed_by) and load in g.values:
            pushes = Check(f"beyond the limit {load} ≥ 0 ({pusher} cannot pull)", Severity.EXTRAPOLATED)
            traced.require({pushes: ~(g.values[load] < 0)})
        return Traced((traced.values[0], scale * traced.values[0]), traced.checks)
