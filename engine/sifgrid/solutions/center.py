"""Through cracks with two tips, in plates."""

import math

from ..maths.expr import Expr, where
from ..maths.functions import clip, cospi, maximum, polynomial, power, sincospi, sincpi, sqrt
from ..maths.splines import bicubic
from . import plane_fits, sections
from .declaration import ELASTICITY, HANDBOOK, TENSION, Formula, Limit, Load, Shape, angle_range
from .entry import Solution
from .growth import near_and_far_tips
from .plane_fits import hard, measured
from .sources import AND_FITTED, NOTES, PLANE_TABLES, TADA
from .tabulated import read_grid, with_zero
from .weight_functions import face_stress


def _secant(g: Shape) -> Expr:
    """β = √sec(πx/2),  x = 2a/W"""
    return sqrt(1 / cospi(g.a_over_W))


def _tada_factor(x: Expr) -> Expr:
    """T(x) = 1 − 0.025x² + 0.06x⁴"""
    return polynomial(x**2, 1, -0.025, 0.06)


def _tada(g: Shape) -> Expr:
    """β = T(x)·√sec(πx/2),  x = 2a/W"""
    return _tada_factor(2 * g.a_over_W) * sqrt(1 / cospi(g.a_over_W))


def _splitting(g: Shape) -> Expr:
    """β = (1 − 0.5x + 0.957x² − 0.16x³)/√(1 − x),  x = 2a/W"""
    x = 2 * g.a_over_W
    return polynomial(x, 1, -0.5, 0.957, -0.16) / sqrt(1 - x)


def _rivet(g: Shape, fit: str) -> Expr:
    """β = ½·[β of splitting + π(a/W)·β of tension]"""
    return (_splitting(g) + math.pi * g.a_over_W * (_tada(g) if fit == "tada" else _secant(g))) / 2


def _point_force(name: str, meaning: str, pushed_by: str = "") -> Load:
    def factor(g: Shape, a: Expr) -> Expr:
        return 1 / (g.length("t") * sqrt(math.pi * a))

    return Load(name, meaning, "{load}·β/(t·√(πa))", factor, "force", pushed_by=pushed_by)


_INSIDE_PLATE = Limit("a/W", below=0.5, note="2a/W < 1")
_HALF_WIDTH_SHARE = Limit("2a/W", of=lambda g: 2 * g.a_over_W)
_SECANT_RANGE = (Limit("a/W", high=0.4, note="2a/W ≤ 0.8"),)
_CENTER_FACES = face_stress(
    "center_crack",
    "from the crack's centre, and the same on both sides",
    lambda g, options: ([2 * g.a_over_W], [g.length("a")]),
    (Limit("a/W", high=0.475, note="2a/W ≤ 0.95"), *hard(Limit("a/W", high=0.495, note="2a/W ≤ 0.99"))),
)

CENTER_CRACK = Solution(
    name="center_crack",
    title="Centre crack in a strip",
    lengths=("a", "W"),
    description="The crack is 2a long and the strip W wide, so a/W is half the handbooks' 2a/W. "
    "Pressure on the crack faces acts as tension.",
    loads=(
        TENSION,
        _point_force("splitting", "a pair of opposed forces P at the middle of the faces"),
        _point_force("rivet", "one such force, reacted by remote stress at one end", pushed_by="a rivet"),
    ),
    options={"fit": ("tada", "secant")},
    possible=(_INSIDE_PLATE,),
    formulas=(
        measured("center_crack", "tension", _tada, fit="tada"),
        measured("center_crack", "tension", _secant, _SECANT_RANGE, fit="secant"),
        measured("center_crack", "splitting", _splitting),
        measured("center_crack", "rivet", _rivet, fit="tada"),
        measured("center_crack", "rivet", _rivet, _SECANT_RANGE, fit="secant"),
    ),
    source=TADA,
    typical={"a_over_W": (0.01, 0.4)},
    share_to_edge=_HALF_WIDTH_SHARE,
    net_section=sections.CENTER,
    face_stresses=(_CENTER_FACES,),
)


def _finite_height(g: Shape) -> Expr:
    """β is a bicubic spline over W/H and a/W. It is 1 at a = 0, and H/W ≥ 3 is the long strip."""
    heights, sizes, beta = read_grid("center_crack_finite_height", "tension")
    sizes, beta = with_zero(sizes, beta, axis=1, limit=1.0)
    return bicubic(1 / heights[::-1], sizes, beta[::-1], g.W_over_H, g.a_over_W)


CENTER_CRACK_FINITE_HEIGHT = Solution(
    name="center_crack_finite_height",
    title="Centre crack in a plate of finite height",
    lengths=("a", "W", "H"),
    description="The crack is 2a long. W is the full width and H the full height. The ends carry uniform stress.",
    loads=(TENSION,),
    possible=(_INSIDE_PLATE,),
    valid=(Limit("H/W", low=0.4, tabulated=True), Limit("a/W", high=0.4, note="2a/W ≤ 0.8", tabulated=True)),
    formulas=(measured("center_crack_finite_height", "tension", _finite_height),),
    source=PLANE_TABLES,
    typical={"a_over_W": (0.01, 0.4), "H_over_W": (0.4, 3)},
    share_to_edge=_HALF_WIDTH_SHARE,
    net_section=sections.TWO_TIPS,
)


def _edge_weight(g: Shape, at_tenth: float, at_quarter: float) -> Expr:
    """γ and ζ are linear in b/W through (0.1: 0.382, 0.114), (0.25: 0.136, 0.286), (0.4: 0, 0); constant outside"""
    steps = (clip(g.b_over_W, 0.1, 0.4) - 0.25) / 0.15
    return at_quarter + steps * where(steps < 0, at_quarter - at_tenth, -at_quarter)


def _offset_near(g: Shape) -> Expr:
    """β = (T(λ) − γλ¹¹)·√[sec(πλ/2)·sin(u)/u],  λ = a/b,  u = 2λ − 4a/W"""
    lam = g.a_over_b
    half_u = abs(lam - 2 * g.a_over_W) / math.pi
    sin_u_over_u = sincpi(half_u) * cospi(half_u)
    return (_tada_factor(lam) - _edge_weight(g, 0.382, 0.136) * lam**11) * sqrt(sin_u_over_u / cospi(lam / 2))


def _offset_far(g: Shape) -> Expr:
    """β = (T(δ) − ζλ³⁰)·[1 + (√sec((2πλ + 1.5πδ)/7) − 1)/(1 + 0.21·sin(8·atan(ρ^0.9)))]
    λ = a/b,  δ = a/(W − b),  ρ = 1 − 2b/W
    """
    lam, delta = g.a_over_b, g.a_over_W / (1 - g.b_over_W)
    q = power(maximum(1 - 2 * g.b_over_W, 0), 0.9)
    # sin(8·atan q), by doubling the angle three times
    scale = 1 / (1 + q**2)
    sin2, cos2 = 2 * q * scale, (1 - q**2) * scale
    sin8 = 4 * sin2 * cos2 * (cos2**2 - sin2**2)
    rise = (sqrt(1 / cospi((2 * lam + 1.5 * delta) / 7)) - 1) / (1 + 0.21 * sin8)
    return (_tada_factor(delta) - _edge_weight(g, 0.114, 0.286) * lam**30) * (1 + rise)


def _offset_fitted(g: Shape, tip: str) -> Expr:
    """β = P/√(1 − a/b) at the near tip and P/√(1 − a/(W − b)) at the far, with P fitted to plane finite elements"""
    return plane_fits.beta("offset_crack", tip, g)


_OFFSET_RANGE = Limit("a/b", high=0.9)

OFFSET_CRACK = Solution(
    name="offset_crack",
    title="Off-centre crack in a strip",
    lengths=("a", "b", "W"),
    description="The crack is 2a long. b runs from its centre to the nearer edge, which the near tip faces.",
    loads=(TENSION,),
    options={"tip": ("near", "far"), "fit": (HANDBOOK, ELASTICITY)},
    growing_points=near_and_far_tips(centre="b"),
    possible=(Limit("a/b", below=1), Limit("b/W", high=0.5)),
    valid=(_OFFSET_RANGE,),
    formulas=(
        measured("offset_crack", "tension", _offset_near, tip="near", fit=HANDBOOK),
        measured("offset_crack", "tension", _offset_far, tip="far", fit=HANDBOOK),
        measured("offset_crack", "tension", _offset_fitted, hard(_OFFSET_RANGE), fit=ELASTICITY),
    ),
    source=f"{NOTES}, with misprints corrected{AND_FITTED}",
    typical={"a_over_b": (0.01, 0.9), "b_over_W": (0.02, 0.5)},
    net_section=sections.OFFSET,
)


def _tension_y(g: Shape, mode: str) -> Expr:
    """β = cos²α in mode I,  sin α·cos α in mode II"""
    sin, cos = sincospi(g.angle)
    return cos**2 if mode == "I" else sin * cos


def _tension_x(g: Shape, mode: str) -> Expr:
    """β = sin²α in mode I,  −sin α·cos α in mode II"""
    sin, cos = sincospi(g.angle)
    return sin**2 if mode == "I" else -sin * cos


def _shear(g: Shape, mode: str) -> Expr:
    """β = −sin 2α in mode I,  cos 2α in mode II"""
    sin, cos = sincospi(2 * g.angle)
    return -sin if mode == "I" else cos


INCLINED_CRACK = Solution(
    name="inclined_crack",
    title="Inclined crack in a wide plate",
    lengths=("a",),
    angle="angle",
    description="The crack is 2a long and lies at the angle α, anticlockwise from the x axis.",
    loads=(
        Load("tension", "σy", signed=True),
        Load("transverse", "σx", signed=True),
        Load("shear", "τxy", signed=True),
    ),
    options={"mode": ("I", "II")},
    possible=(angle_range("angle"),),
    formulas=(
        Formula("tension", _tension_y, "exact"),
        Formula("transverse", _tension_x, "exact"),
        Formula("shear", _shear, "exact"),
    ),
    source="The remote stress, resolved onto the crack",
    typical={"angle_deg": (-90, 90)},
)
