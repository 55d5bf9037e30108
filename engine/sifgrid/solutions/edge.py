"""Through cracks that start at a plate's edge, or at a notch in it."""

import math

from ..maths.expr import Expr, where
from ..maths.functions import cospi, polynomial, sincpi, sqrt
from ..maths.solvers import tangent
from . import plane_fits, sections
from .concentration import NOTCH_TABLE, notch_kt
from .declaration import ELASTICITY, HANDBOOK, TENSION, Limit, Load, Shape
from .entry import Solution
from .plane_fits import hard, measured
from .sources import AND_FITTED, NOTES, PLANE_TABLES, TADA
from .weight_functions import face_stress


def free_end_terms(x: Expr) -> tuple[Expr, Expr]:
    """G = √(tan T/T)/cos T,  Y = 1 − sin T,  T = πx/2"""
    sinc = sincpi(x / 2)
    return sqrt(sinc / cospi(x / 2) ** 3), 1 - math.pi / 2 * x * sinc


def _edge_tension(x: Expr) -> Expr:
    """F(x) = G·(0.752 + 2.02x + 0.37Y³)"""
    G, Y = free_end_terms(x)
    return G * (0.752 + 2.02 * x + 0.37 * Y**3)


def _tension_tada(g: Shape) -> Expr:
    """β = F(x),  x = a/W"""
    return _edge_tension(g.a_over_W)


def _bending_tada(g: Shape) -> Expr:
    """β = G·(0.923 + 0.199Y⁴),  x = a/W"""
    G, Y = free_end_terms(g.a_over_W)
    return G * (0.923 + 0.199 * Y**4)


def _tension_polynomial(g: Shape) -> Expr:
    """β = 1.122 − 0.231x + 10.55x² − 21.71x³ + 30.382x⁴,  x = a/W"""
    return polynomial(g.a_over_W, 1.122, -0.231, 10.55, -21.71, 30.382)


def _bending_polynomial(g: Shape) -> Expr:
    """β = 1.122 − 1.40x + 7.33x² − 13.08x³ + 14.0x⁴,  x = a/W"""
    return polynomial(g.a_over_W, 1.122, -1.40, 7.33, -13.08, 14.0)


def _tension_fitted(g: Shape) -> Expr:
    """β = P(a/W)/(1 − a/W)^1.5, with P a polynomial fitted to plane finite elements"""
    return plane_fits.beta("edge_crack", "tension", g)


def _bending_fitted(g: Shape) -> Expr:
    """β = P(a/W)/(1 − a/W)^1.5, with P a polynomial fitted to plane finite elements"""
    return plane_fits.beta("edge_crack", "bending", g)


_POLYNOMIAL_RANGE, _FITTED_RANGE = (Limit("a/W", high=0.6),), hard(Limit("a/W", high=0.9))
_EDGE_FACES = face_stress(
    "edge_crack",
    "from the cracked edge",
    lambda g, options: ([g.a_over_W], [g.length("a")]),
    hard(Limit("a/W", high=0.99)),
)

EDGE_CRACK = Solution(
    name="edge_crack",
    title="Edge crack in a strip",
    lengths=("a", "W"),
    description="The crack is a deep in a strip W wide, whose ends are free to rotate.",
    loads=(TENSION, Load("bending", "outer-fibre stress in plane, 6M/(t·W²)", signed=True)),
    options={"fit": ("tada", "polynomial", ELASTICITY)},
    possible=(Limit("a/W", below=1),),
    formulas=(
        measured("edge_crack", "tension", _tension_tada, fit="tada"),
        measured("edge_crack", "tension", _tension_polynomial, _POLYNOMIAL_RANGE, fit="polynomial"),
        measured("edge_crack", "tension", _tension_fitted, _FITTED_RANGE, fit=ELASTICITY),
        measured("edge_crack", "bending", _bending_tada, remark="It is usually quoted as 0.5%", fit="tada"),
        measured("edge_crack", "bending", _bending_polynomial, _POLYNOMIAL_RANGE, fit="polynomial"),
        measured("edge_crack", "bending", _bending_fitted, _FITTED_RANGE, fit=ELASTICITY),
    ),
    source=TADA + AND_FITTED,
    typical={"a_over_W": (0.01, 0.6)},
    share_to_edge=Limit("a/W"),
    net_section=sections.EDGE,
    face_stresses=(_EDGE_FACES,),
)


def _double_tada(g: Shape) -> Expr:
    """β = (1 + 0.122·cos⁴(πx))·√(tan(πx)/(πx)),  x = a/W"""
    cos = cospi(g.a_over_W)
    return (1 + 0.122 * cos**4) * sqrt(sincpi(g.a_over_W) / cos)


def _double_polynomial(g: Shape) -> Expr:
    """β = 1.12 + (0.76x − 8.48x² + 27.36x³)/√π,  x = a/W"""
    return 1.12 + polynomial(g.a_over_W, 0, 0.76, -8.48, 27.36) / math.sqrt(math.pi)


def _double_fitted(g: Shape) -> Expr:
    """β = P(a/W)/√(1 − 2a/W), with P a polynomial fitted to plane finite elements"""
    return plane_fits.beta("double_edge_crack", "tension", g)


_DOUBLE_POLYNOMIAL_RANGE = (Limit("a/W", high=0.35, note="2a/W ≤ 0.7"),)
_DOUBLE_FITTED_RANGE = hard(Limit("a/W", high=0.45, note="2a/W ≤ 0.9"))

DOUBLE_EDGE_CRACK = Solution(
    name="double_edge_crack",
    title="Two edge cracks in a strip",
    lengths=("a", "W"),
    description="Each crack is a deep, and W is the full width, so a/W is half the handbooks' 2a/W.",
    loads=(TENSION,),
    options={"fit": ("tada", "polynomial", ELASTICITY)},
    possible=(Limit("a/W", below=0.5, note="2a/W < 1"),),
    formulas=(
        measured("double_edge_crack", "tension", _double_tada, fit="tada"),
        measured("double_edge_crack", "tension", _double_polynomial, _DOUBLE_POLYNOMIAL_RANGE, fit="polynomial"),
        measured("double_edge_crack", "tension", _double_fitted, _DOUBLE_FITTED_RANGE, fit=ELASTICITY),
    ),
    source=TADA + AND_FITTED,
    typical={"a_over_W": (0.01, 0.35)},
    net_section=sections.TWO_TIPS,
)


def _notch(g: Shape) -> Expr:
    """β follows the straight line from (0, β_S) that is tangent to β_L(c), and β_L past the touching point
    β_S = 1.122·Kt, with Kt on gross stress;  β_L(c) = √((c + e)/c)·F((c + e)/W)
    """

    def long_crack(c_over_e: Expr) -> Expr:
        x = (c_over_e + 1) * g.e_over_W
        return where(x < 1, sqrt((c_over_e + 1) / c_over_e) * _edge_tension(x), math.nan)

    short = 1.122 * notch_kt(g, "gross_tension")
    # β_L exceeds √(e/c), so the tangent touches beyond c = e/β_S².
    touch, slope = tangent(long_crack, short, first=1 / short**2, growth=2.0)
    return where(g.c_over_e >= touch, long_crack(g.c_over_e), short + slope * g.c_over_e)


def _notch_fitted(g: Shape) -> Expr:
    """β = P·√((c + e)/(c + 0.2r))/(1 − (c + e)/W)^1.5, with P a polynomial fitted to plane finite elements"""
    return plane_fits.beta("notch_crack", "tension", g)


_NOTCH_RANGE = (*NOTCH_TABLE, Limit("r/e", high=1))

NOTCH_CRACK = Solution(
    name="notch_crack",
    title="Crack at the root of an edge notch",
    lengths=("c", "e", "r", "W"),
    grows=("c",),
    description="The crack is c long, from the root of a U-notch of depth e and root radius r.",
    loads=(TENSION,),
    options={"fit": (HANDBOOK, ELASTICITY)},
    possible=(Limit("(e + c)/W", below=1, of=lambda g: g.e_over_W + g.c_over_W),),
    valid=_NOTCH_RANGE,
    formulas=(
        measured("notch_crack", "tension", _notch, fit=HANDBOOK),
        measured("notch_crack", "tension", _notch_fitted, hard(*_NOTCH_RANGE), fit=ELASTICITY),
    ),
    source=f"The curved-boundary method of the {NOTES}, with Kt from {PLANE_TABLES}{AND_FITTED}",
    typical={"c_over_e": (0.001, 1), "r_over_e": (0.25, 1), "e_over_W": (0.05, 0.3)},
    share_to_edge=Limit("c/(W − e)", of=lambda g: g.c_over_W / (1 - g.e_over_W)),
    net_section=sections.NOTCH,
)
