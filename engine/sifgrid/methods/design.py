"""Design questions: the largest K on a crack, its critical size, and the residual strength."""

import functools
import math
from collections.abc import Mapping
from typing import Any

from ..evaluation.ask import ask
from ..evaluation.geometry import Geometry
from ..evaluation.program import Check, Severity, Traced
from ..evaluation.questions import over_options, trace_beta, trace_k
from ..evaluation.request import Question, Request
from ..evaluation.status import Outside
from ..maths.expr import ONE, Expr, lift, where
from ..maths.functions import exp2, is_finite, log2, maximum
from ..maths.solvers import boundary, first_rise, greatest
from ..solutions import solution as look_up
from ..solutions.declaration import Choice

OUTCOMES = ("no_valid_size", "found", "toughness_not_reached", "critical_at_every_size", "critical_only_at_small_sizes")
_SMALLEST, _LARGEST = -600.0, 200.0  # log₂ of the sizes searched: beyond any real crack, in any unit
_CRITICAL_WHEN_SMALL = Check("K is already above the toughness at smaller sizes", Severity.EXTRAPOLATED)


def _largest(request: Request, options: Mapping[str, Choice], g: Geometry) -> Traced:
    """The largest K (or β, if that is asked) on the front and the tips that the inputs leave open, and its φ."""
    solution = request.solution
    tips = [{"tip": tip} for tip in solution.options.get("tip", ()) if "tip" not in options] or [{}]

    def at(g: Geometry) -> Traced:
        if request.question.loads == "none":
            return trace_beta(solution, str(options["loading"]), options, g)
        each = [trace_k(request, {**options, **tip}, g) for tip in tips]
        top = functools.reduce(maximum, (traced.values[0] for traced in each))
        found = Traced((abs(top) if options.get("mode") == "II" else top,))
        for traced in each:
            found.require(traced.checks)
        return found

    def on_front(phi_deg: Expr) -> Traced:
        return at(Geometry(g.tree, {**g.values, "phi_deg": phi_deg}))

    if solution.angle != "phi" or "phi_deg" in g.values or "phi_rad" in g.values:
        found = at(g)
        return Traced((found.values[0], lift(math.nan)), found.checks)
    # Every front is symmetric, so one quadrant covers it.
    phi, top = greatest(lambda phi: on_front(phi).values[0], high=90, intervals=12)
    return Traced((top, phi), on_front(lift(0)).checks)


def _front_maximum(request: Request) -> Traced:
    return over_options(request, lambda options: _largest(request, options, request.geometry()))


def _tough(request: Request) -> dict[Check, Expr]:
    toughness = request.values["toughness"]
    return {Check("needs a finite toughness > 0", Severity.IMPOSSIBLE): (toughness > 0) & is_finite(toughness)}


def _critical(request: Request) -> Traced:
    def trace(options: Mapping[str, Choice]) -> Traced:
        def at(log_size: Expr) -> Traced:
            return _largest(request, options, request.geometry(**{request.solution.grows[0]: exp2(log_size)}))

        def limits(log_size: Expr) -> list[Expr]:
            return [holds for check, holds in at(log_size).checks.items() if check.severity is not Severity.NO_VALUE]

        def valid(log_size: Expr) -> Expr:
            return functools.reduce(Expr.__and__, limits(log_size))

        def not_too_large(log_size: Expr) -> Expr:
            pairs = zip(limits(log_size), limits(lift(_SMALLEST)), strict=True)
            return functools.reduce(Expr.__and__, (holds | ~holds_when_small for holds, holds_when_small in pairs))

        def excess(log_size: Expr) -> Expr:
            """In logarithms K is nearly straight, so the root is found in a few steps from any bracket."""
            share = at(log_size).values[0] / request.values["toughness"]
            return log2(maximum(share, 0)) - log2(1 + maximum(-share, 0))  # a negative K must show its peaks too

        high = boundary(not_too_large, _SMALLEST, _LARGEST)
        low = boundary(valid, high, _SMALLEST)
        searchable = valid(high) & functools.reduce(Expr.__and__, _tough(request).values())
        # Short of a peak, `excess` bends by under 5 unless the loads all but cancel, when the samples show it.
        root, first, last = first_rise(excess, low, where(searchable, high, math.nan), span=16, step=0.5, bend=8)
        found = is_finite(root)
        falls_through = searchable & (first >= 0) & (found | (last < 0))
        outcome = where(searchable, where(found, 1, where(falls_through, 4, where(last < 0, 2, 3))), 0)
        result = Traced((where(found, exp2(root), math.nan), outcome), at(where(found, root, high)).checks)
        unreached = Check("K does not rise through the toughness within the valid range", Severity.UNANSWERED)
        exceeded = Check("K exceeds the toughness at every valid size", Severity.UNANSWERED)
        answered = found | ~searchable
        result.require({Check("no crack size is within the valid range", Severity.UNANSWERED): searchable})
        result.require({**_tough(request), unreached: answered | (last >= 0), exceeded: answered | (last < 0)})
        result.require({_CRITICAL_WHEN_SMALL: ~falls_through})
        return result

    return over_options(request, trace)


def _strength(request: Request) -> Traced:
    def trace(options: Mapping[str, Choice]) -> Traced:
        largest = _largest(request, options, request.geometry())
        K, first = largest.values[0], request.values[request.loads[0]] if request.loads else ONE
        closed = Check("K ≤ 0, so no multiple of the loads reaches the toughness", Severity.UNANSWERED)
        strength = first * request.values["toughness"] / K
        found = Traced((strength,), {**largest.checks, **_tough(request), closed: ~(K <= 0) | ~is_finite(K)})
        if len(request.loads) > 1:  # a strength of 0 would read as a broken part
            idle = f"the strength is a value of {request.loads[0]}, which is 0; leave that load out"
            found.require({Check(idle, Severity.UNANSWERED): abs(first) > 0})
        return found

    return over_options(request, trace)


_TOUGHNESS = {"toughness": "intensity"}
LARGEST_BETA = Question(_front_maximum, {"beta": "ratio", "phi_deg": "deg"}, finds=("phi",))
LARGEST_K = Question(_front_maximum, {"K": "intensity", "phi_deg": "deg"}, "summed", finds=("phi",))
CRITICAL_SIZE = Question(
    _critical, {"critical_size": "length", "outcome": "code"}, "summed", _TOUGHNESS, ("size", "phi", "tip"), 1
)
RESIDUAL_STRENGTH = Question(_strength, {"residual_strength": "load"}, "summed or unit", _TOUGHNESS, ("phi", "tip"))


def critical_size(solution: str, *, toughness: Any, outside: Outside = "warn", **inputs: Any) -> Any:
    """The first crack size (a, or c where there is no a) at which the largest K rises through `toughness`.

    Give the inputs of `k` without the size; an elliptical crack needs `a_over_c`. The largest K is taken over the
    front and the tips, unless φ or `tip` is given. Only the valid range is searched. Where it holds no answer the
    point is NaN, and the warning says whether K stays below the toughness or is above it throughout. It also warns
    where smaller cracks are already critical, as they are under a point force.

    >>> round(critical_size("center_crack", W=math.inf, tension=20, toughness=60), 4)
    2.8648
    """
    return ask(CRITICAL_SIZE, look_up(solution), {**inputs, "toughness": toughness}, outside)[0]


def residual_strength(solution: str, *, toughness: Any, outside: Outside = "warn", **inputs: Any) -> Any:
    """The value of the load `loading` at which the largest K on the crack reaches `toughness`.

    If load values are given, they grow in proportion, and the result is the value that the first of them (in the
    catalogue's order) reaches, so that one must not be 0. Yielding of the net section is not considered.

    >>> round(residual_strength("center_crack", a=1, W=math.inf, toughness=60), 3)
    33.851
    """
    return ask(RESIDUAL_STRENGTH, look_up(solution), {**inputs, "toughness": toughness}, outside)[0]
