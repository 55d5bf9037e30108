"""Any stress on a part-through crack's faces: β under Legendre's polynomials, fitted to 3-D finite elements."""

from collections.abc import Mapping

from ..maths.expr import Expr, where
from ..maths.functions import clip, cospi, exp2, sincospi, sinpi, sqrt
from ..maths.polynomials import nested
from . import fitted
from .declaration import UNCHECKED, Choice, Shape
from .elasticity import EMBEDDED, Crack
from .face_stress import DEGREES, FROM_THE_BORE, FROM_THE_CRACKED_FACE, Face, FaceStress, FrontPoint
from .long_flaws import is_straight

_FROM_A_FACE = "through the thickness, from the face that φ = −90° points to"
LONGEST_AT_A_BORE, BESIDE_A_STEP = 4, 0.04  # c/R and x/t, beyond and within which the error is stated apart
_PROFILES = {
    "cold_expansion": "cold expansion",
    "peened_layer": "a peened layer 0.12R deep",
    "cladding_step": "a step at 0.1t",
    "weld_toe": "a weld toe's stress",
}


def data_name(crack: Crack) -> str:
    return f"{crack.name}_faces"


def legendre_betas(crack: Crack, g: Shape, cracks: int | None = None) -> list[Expr]:
    """From degree 0, on the scale √(πa).

    Degrees 0 and 1 are alike in how they grow with the crack, so 1 is a share of 0. The higher ones act near the front.
    """
    name, key = data_name(crack), fitted.key("faces", cracks)
    fit = fitted.read(name)[key]
    form = crack.form(g, crack.uniform_load, fit["constants"])

    def polynomial(degree: int) -> Expr:
        found = crack.along_front(g, fitted.front(name, key, str(degree)), form)
        return found * sinpi(g.phi) if crack is EMBEDDED and degree % 2 else found

    if crack.holes:
        uniform = form.base * exp2(nested(form.geometry, fit["level"])) * polynomial(0)
    else:
        uniform = crack.beta(g, crack.uniform_load)
    return [uniform, uniform * polynomial(1), *(form.base * polynomial(n) for n in range(2, DEGREES))]


def _point(crack: Crack, g: Shape) -> FrontPoint:
    """Near a free surface it is held where the fits are."""
    low, high = crack.angles_deg
    phi = g.phi if crack is EMBEDDED else clip(crack.quadrant(g.phi), low / 180, high / 180)
    S, C = sincospi(phi) if crack is EMBEDDED else (sinpi(phi), cospi(phi))
    across = g.a_over_c * C
    size = sqrt(S * S + across * across)
    if crack.holes:
        return FrontPoint(C, across / size, 1 / g.a_over_c)
    if crack is EMBEDDED:
        return FrontPoint((1 + S) / 2, S / size, 2)
    return FrontPoint(where(is_straight(g), 1, S) if crack.long else S, S / size, 1)


def _error(crack: Crack) -> str:
    """Words for the figures that `python -m studies.solid_elements fit --face-stresses` measured."""
    if not (found := fitted.read("face_errors").get(crack.name)):
        return UNCHECKED  # a new solution must import before it can be measured

    spans = " and ".join(f"{fitted.span(one)} under {_PROFILES[profile]}" for profile, one in found.items())
    solves, hard = (max(one[figure] for one in found.values()) for figure in ("solves", "hard"))
    text = (
        f"{spans}, as a share of the front's largest K, against {solves} fresh 3-D solves that carry the stress itself"
    )
    if hard:
        place = f"c/R > {LONGEST_AT_A_BORE}" if crack.holes else f"points within {BESIDE_A_STEP}t of the step"
        text += f". That leaves out {place}, where it reaches {hard:.1f}%"
    if crack.holes:
        text += ". The plane stress of a load lacks the change of Kt through the thickness, which matters for D/t < 6"
    return text + fitted.for_long_flaws(data_name(crack), "weld_toe", " under the weld toe's")


def face_stress(crack: Crack, **when: Choice) -> FaceStress:
    """It is the elasticity fit's, whatever the option `fit` says."""

    def faces(g: Shape, options: Mapping[str, Choice]) -> tuple[Face]:
        betas = legendre_betas(crack, g, int(options.get("cracks", 0)))
        a, point = g.length("a"), _point(crack, g)
        if crack is EMBEDDED:
            return (Face("legendre", 2 * a, betas, g.length("t") / 2 - a, point),)
        return (Face("legendre", g.length("c") if crack.holes else a, betas, point=point),)

    x = FROM_THE_BORE if crack.holes else _FROM_A_FACE if crack is EMBEDDED else FROM_THE_CRACKED_FACE
    return FaceStress(x, faces, _error(crack), when, crack.limits)
