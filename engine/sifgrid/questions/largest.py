"""The largest K on a crack's front and tips, which the design questions compare with the toughness."""

import functools
import math
from collections.abc import Callable, Sequence

from .. import angles
from ..evaluation.beta_and_k import BETA, K, over_options
from ..evaluation.loaded_crack import LoadedCrack
from ..evaluation.outputs import Output
from ..evaluation.question import Question, Request
from ..evaluation.traced import Traced
from ..maths.expr import Expr, lift, where
from ..maths.functions import is_finite, maximum
from ..maths.solvers import greatest
from ..solutions.checks import Check, Severity
from ..solutions.declaration import ELASTICITY
from ..solutions.face_stress import TRUNCATED
from ..solutions.growth import GrowingPoint

TOUGHNESS = {"toughness": "intensity"}
Measure = Callable[[LoadedCrack], Traced]  # of one point of the crack


def largest_K(crack: LoadedCrack, loads: Sequence[str] = (), floor: Expr | None = None) -> Traced:
    """The largest K on the front and the tips that the crack leaves open, and its φ. In mode II it is the largest |K|.

    Below `floor` it is found only to within a few per cent, which is quicker. `loads` picks among the crack's.
    """
    return largest(lambda point: point.K(loads), crack, floor, either_sign=crack.options.get("mode") == "II")


def K_at(point: GrowingPoint, crack: LoadedCrack, loads: Sequence[str] = ()) -> Traced:
    """The K by which a growing point advances."""
    if point.tip is not None:
        crack = crack.with_options(tip=point.tip)
    if point.phi_deg is not None:
        crack = crack.with_geometry(crack.geometry.at_fixed_angle(point.phi_deg))
    found = largest_K(crack, loads)
    if point.phi_deg and crack.is_lopsided(loads):  # the crack stays central, so its faster end sets its growth
        other = largest_K(crack.with_geometry(crack.geometry.at_fixed_angle(-point.phi_deg)), loads)
        found.require(other.checks)
        return Traced((maximum(found.values[0], other.values[0]),), found.checks)
    return Traced(found.values[:1], found.checks)


def largest(measure: Measure, crack: LoadedCrack, floor: Expr | None = None, either_sign: bool = False) -> Traced:
    """As `largest_K`, for any `measure`."""
    solution = crack.solution
    tips = [{"tip": tip} for tip in solution.options.get("tip", ()) if "tip" not in crack.options] or [{}]

    def over_tips(crack: LoadedCrack) -> Traced:
        each = [measure(crack.with_options(**tip)) for tip in tips]
        top = functools.reduce(maximum, (traced.values[0] for traced in each))
        found = Traced((abs(top) if either_sign else top,))
        for traced in each:
            found.require(traced.checks)
        return found

    if solution.angle != "phi" or angles.given("phi", crack.geometry.values):
        found = over_tips(crack)
        return Traced((found.values[0], lift(math.nan)), found.checks)
    return _over_the_front(lambda phi_deg: over_tips(crack.repeated().with_values(phi_deg=phi_deg)), crack, floor)


def _over_the_front(at: Callable[[Expr], Traced], crack: LoadedCrack, floor: Expr | None) -> Traced:
    solution = crack.solution
    if front := solution.front or ((-90, 90) if crack.is_lopsided() else None):
        first, last = front
        past, top = greatest(lambda past: at(first + past).values[0], last - first, intervals=90, floor=floor)
        whole = Traced((top, first + past))
        for phi in (lift(first), first + past, lift(last)):
            whole.require(at(phi).checks)
        return whole
    # The catalogue's fronts are symmetric, so one quadrant covers them.
    is_fitted = crack.options.get("fit") == ELASTICITY
    has_residual = not {*crack.loads, crack.options.get("loading")}.isdisjoint(solution.residual_names)
    has_profile = not {*crack.loads}.isdisjoint(solution.profile_names)
    if (is_fitted or has_residual or has_profile) and solution.fitted_deg:
        # The fit is flat at a free surface, which would hide a peak beside it from the scan.
        low, high = solution.fitted_deg
        intervals = 30 if has_profile else 12  # a polynomial of degree 8 gives the front several peaks
        past, top = greatest(lambda past: at(low + past).values[0], high - low, intervals=intervals, floor=floor)
        phi = where(past < 1e-9, 0, where(past > high - low - 1e-9, 90, low + past))
        if not is_fitted:  # the handbook's loads go on changing up to the surface
            at_surface = at(lift(0)).values[0]
            phi, top = where(at_surface >= top, 0, where(past < 1e-9, low, phi)), maximum(at_surface, top)
    else:
        phi, top = greatest(lambda phi: at(phi).values[0], high=90, intervals=12, floor=floor)
    checks = at(lift(0)).checks
    return Traced((top, phi), checks | ({TRUNCATED: at(phi).checks[TRUNCATED]} if TRUNCATED in checks else {}))


def _largest_beta(request: Request) -> Traced:
    return over_options(request, lambda options: largest(LoadedCrack.beta, request.crack(options)))


def _largest_K(request: Request) -> Traced:
    return over_options(request, lambda options: largest_K(request.crack(options)))


def tough(toughness: Expr) -> dict[Check, Expr]:
    return {Check("needs a finite toughness > 0", Severity.IMPOSSIBLE): (toughness > 0) & is_finite(toughness)}


_PLACE = {"phi_deg": Output("deg")}
LARGEST_BETA = Question(_largest_beta, {**BETA.outputs, **_PLACE}, finds=("phi",))
LARGEST_K = Question(_largest_K, {**K.outputs, **_PLACE}, "summed", finds=("phi",))
