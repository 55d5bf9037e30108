"""The largest K on a crack's front and tips, which the design questions compare with the toughness."""

import functools
import math
from collections.abc import Callable, Mapping, Sequence

from .. import angles
from ..evaluation.beta_and_k import BETA, K, over_options, trace_beta, trace_k
from ..evaluation.geometry import Geometry
from ..evaluation.outputs import Output
from ..evaluation.question import Question, Request
from ..evaluation.traced import Traced
from ..maths.expr import Expr, lift, where
from ..maths.functions import is_finite, maximum
from ..maths.solvers import greatest
from ..solutions.checks import Check, Severity
from ..solutions.declaration import ELASTICITY, Choice

TOUGHNESS = {"toughness": "intensity"}


def largest(
    request: Request, options: Mapping[str, Choice], g: Geometry, floor: Expr | None = None, loads: Sequence[str] = ()
) -> Traced:
    """The largest K (or β, if that is asked) on the front and the tips that the inputs leave open, and its φ.

    Below `floor` it is found only to within a few per cent, which is quicker. `loads` picks among those given.
    """

    def at(options: Mapping[str, Choice], g: Geometry) -> Traced:
        if request.question.loads == "none":
            return trace_beta(request.solution, str(options["loading"]), options, g)
        return trace_k(request, options, g, loads)

    return largest_of(at, request, options, g, options.get("mode") == "II" and request.question.loads != "none", floor)


def largest_of(
    measure: Callable[[Mapping[str, Choice], Geometry], Traced], request: Request, options: Mapping[str, Choice],
    g: Geometry, either_sign: bool = False, floor: Expr | None = None,
) -> Traced:  # fmt: skip
    """Likewise for any `measure` of one point of the crack."""
    solution = request.solution
    tips = [{"tip": tip} for tip in solution.options.get("tip", ()) if "tip" not in options] or [{}]

    def at(g: Geometry) -> Traced:
        each = [measure({**options, **tip}, g) for tip in tips]
        top = functools.reduce(maximum, (traced.values[0] for traced in each))
        found = Traced((abs(top) if either_sign else top,))
        for traced in each:
            found.require(traced.checks)
        return found

    def on_front(phi_deg: Expr) -> Traced:
        return at(Geometry(g.tree, {**g.values, "phi_deg": phi_deg}))

    if solution.angle != "phi" or angles.given("phi", g.values):
        found = at(g)
        return Traced((found.values[0], lift(math.nan)), found.checks)
    if solution.front:
        first, last = solution.front
        past, top = greatest(lambda past: on_front(first + past).values[0], last - first, intervals=90, floor=floor)
        whole = Traced((top, first + past))
        for phi in (lift(first), first + past, lift(last)):
            whole.require(on_front(phi).checks)
        return whole
    # The catalogue's fronts are symmetric, so one quadrant covers them.
    is_fitted = options.get("fit") == ELASTICITY
    has_residual = request.residual or options.get("loading") in solution.residual_names
    if (is_fitted or has_residual) and solution.fitted_deg:
        # The fit is flat at a free surface, which would hide a peak beside it from the scan.
        low, high = solution.fitted_deg
        past, top = greatest(lambda past: on_front(low + past).values[0], high - low, intervals=12, floor=floor)
        phi = where(past < 1e-9, 0, where(past > high - low - 1e-9, 90, low + past))
        if not is_fitted:  # the handbook's loads go on changing up to the surface
            at_surface = on_front(lift(0)).values[0]
            phi, top = where(at_surface >= top, 0, where(past < 1e-9, low, phi)), maximum(at_surface, top)
    else:
        phi, top = greatest(lambda phi: on_front(phi).values[0], high=90, intervals=12, floor=floor)
    return Traced((top, phi), on_front(lift(0)).checks)


def _front_maximum(request: Request) -> Traced:
    return over_options(request, lambda options: largest(request, options, request.geometry()))


def tough(request: Request) -> dict[Check, Expr]:
    toughness = request.values["toughness"]
    return {Check("needs a finite toughness > 0", Severity.IMPOSSIBLE): (toughness > 0) & is_finite(toughness)}


_PLACE = {"phi_deg": Output("deg")}
LARGEST_BETA = Question(_front_maximum, {**BETA.outputs, **_PLACE}, finds=("phi",))
LARGEST_K = Question(_front_maximum, {**K.outputs, **_PLACE}, "summed", finds=("phi",))
