"""β and K as expressions, with the checks that decide their status."""

import functools
import math
from collections.abc import Callable, Mapping, Sequence

from ..maths.expr import FALSE, ONE, TRUE, Expr, equal, lift, node, variable, where
from ..maths.functions import is_finite
from ..solutions.checks import Check, Severity
from ..solutions.declaration import Choice
from ..solutions.entry import Solution
from .geometry import Geometry
from .outputs import Output
from .question import Question, Request, no_formula
from .traced import Traced

_OPENS = Check("β ≥ 0", Severity.NO_VALUE)


def trace_beta(solution: Solution, load: str, options: Mapping[str, Choice], g: Geometry) -> Traced:
    formula = solution.formula(load, options)
    if formula is None:
        return Traced((lift(math.nan),), {Check(no_formula(solution, load, options), Severity.IMPOSSIBLE): FALSE})
    beta = formula.trace(g, options)
    given = (length.possible for length in solution.optional if g.is_given(length.name) and g.is_given(length.against))
    checks = {Check(f"needs {limit}", Severity.IMPOSSIBLE): limit.holds(g) for limit in (*solution.possible, *given)}
    # A formula may harden one of its solution's limits.
    for limit in {str(limit): limit for limit in (*solution.valid, *formula.valid)}.values():
        if limit.tabulated:
            is_fit = "fit" in formula.when or load in solution.residual_names
            owner = "fit" if is_fit and limit in formula.valid else "table"
            checks[Check(f"no value beyond the {owner}'s {limit}", Severity.UNANSWERED)] = limit.holds(g)
        else:
            checks[Check(f"beyond the limit {limit}", Severity.EXTRAPOLATED)] = limit.holds(g)
    checks |= formula.inherits(g)
    if formula.never_valid:
        checks[Check(formula.never_valid, Severity.EXTRAPOLATED)] = FALSE
    checks[_OPENS] = beta >= (-math.inf if solution.load(load).signed else 0)
    checks |= {Check(f"needs {text}", Severity.IMPOSSIBLE): holds for text, holds in g.conditions().items()}
    return Traced((beta,), checks)


def _trace_loaded(solution: Solution, load: str, options: Mapping[str, Choice], g: Geometry) -> Traced:
    """β, and this load's K."""
    traced = trace_beta(solution, load, options, g)
    if load not in solution.load_names:
        return Traced(traced.values * 2, traced.checks)
    scale = g.values.get(load, ONE) * solution.load(load).factor(g, g.length(solution.grows[0]))
    traced.require({Check(f"needs {load} and its K to be finite", Severity.IMPOSSIBLE): is_finite(scale)})
    if (pusher := solution.load(load).pushed_by) and load in g.values:
        pushes = Check(f"beyond the limit {load} ≥ 0 ({pusher} cannot pull)", Severity.EXTRAPOLATED)
        traced.require({pushes: ~(g.values[load] < 0)})
    return Traced((traced.values[0], scale * traced.values[0]), traced.checks)


def trace_unit_k(request: Request, options: Mapping[str, Choice], g: Geometry) -> Traced:
    """K under a unit value of `loading`, which is not among the loads given."""
    traced = _trace_loaded(request.solution, str(options["loading"]), options, g)
    return Traced(traced.values[1:], traced.checks)


def trace_k(request: Request, options: Mapping[str, Choice], g: Geometry, loads: Sequence[str] = ()) -> Traced:
    """The sum over `loads`, or else over all those given, or else K under a unit value of `loading`."""
    solution, parts = request.solution, []
    for load in loads or request.loads or [str(options["loading"])]:
        if request.is_case and len(request.loads) > 1 and solution.formula(load, options) is None:
            # A case goes without a shared load that is 0, whether or not it has a formula for it.
            absent, lacking = equal(g.values[load], 0), Check(no_formula(solution, load, options), Severity.IMPOSSIBLE)
            parts.append(Traced((lift(math.nan), where(absent, 0, math.nan)), {lacking: absent}))
        else:
            parts.append(_trace_loaded(solution, load, options, g))
    total = Traced((functools.reduce(Expr.__add__, (part.values[1] for part in parts)),))
    for part in parts:
        total.require(part.checks)
    return total


def over_options(request: Request, trace: Callable[[Mapping[str, Choice]], Traced]) -> Traced:
    """`trace` for each combination of the options, selected point by point."""
    combinations = list(request.combinations())
    merged = trace(combinations[0])
    for options in combinations[1:]:
        tests = [
            equal(variable(name), choices.index(options[name]))
            for name, choices in request.options.items()
            if len(choices) > 1
        ]
        chosen, other = functools.reduce(Expr.__and__, tests), trace(options)
        merged = Traced(
            tuple(_select(chosen, new, old) for new, old in zip(other.values, merged.values, strict=True)),
            {
                check: _select(chosen, other.checks.get(check, TRUE), merged.checks.get(check, TRUE))
                for check in merged.checks | other.checks
            },
        )
    return merged


def _select(condition: Expr, yes: Expr, no: Expr) -> Expr:
    """Select factor by factor where both are products, so that a grid still multiplies once a point."""
    if yes is not no and yes.op == no.op and yes.op in ("mul", "less", "at_most", "equal", "and"):
        factors = (_select(condition, *pair) for pair in zip(yes.args, no.args, strict=True))
        return node(yes.op, *factors, kind=yes.kind)
    return where(condition, yes, no)


def _beta(request: Request) -> Traced:
    def trace(options: Mapping[str, Choice]) -> Traced:
        load = str(options["loading"])
        if load not in request.loads:
            return trace_beta(request.solution, load, options, request.geometry())
        loaded = _trace_loaded(request.solution, load, options, request.geometry())
        return Traced(loaded.values[:1], loaded.checks)

    return over_options(request, trace)


def _k(request: Request) -> Traced:
    return over_options(request, lambda options: trace_k(request, options, request.geometry()))


_BETA = {"beta": Output("ratio", "β", "geometry factor")}
BETA = Question(_beta, _BETA)
LOADED_BETA = Question(_beta, _BETA, loads="each")
K = Question(_k, {"K": Output("intensity", long_name="stress intensity factor")}, loads="summed")
