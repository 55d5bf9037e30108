"""Elliptical cracks in solids and plates, after Newman and Raju."""

from dataclasses import replace

from ..maths.expr import Expr, where
from ..maths.functions import cospi, polynomial, reduced, sqrt
from . import influence, sections
from .center import CENTER_CRACK
from .declaration import TENSION, Formula, Limit, Shape, angle_range
from .edge import EDGE_CRACK
from .elasticity import CORNER, EMBEDDED, FITS, SURFACE, handbook
from .ellipse import (
    ASPECTS,
    BENDING,
    DEPTHS,
    FRONT_MATTERS,
    HALF_DEPTHS,
    HALF_THICKNESS_SHARE,
    WITHIN_HALF_THICKNESS,
    WITHIN_THICKNESS,
    Front,
    bending_factor,
    buried_factors,
    ellipse_factor,
    front,
    mirrored,
    quarter,
    surface_factors,
)
from .entry import Solution
from .front_faces import face_stress
from .growth import NO_THROUGH_CRACK, SEMI_AXES, breakthrough_into
from .long_flaws import in_a_longer_part, with_straight_front
from .sources import NEWMAN_RAJU, SOLID_ELEMENTS


def _elliptical(g: Shape) -> Expr:
    """β = E low,  √r·E high"""
    f = front(g, abs(reduced(g.phi)))
    return where(f.low, 1, sqrt(f.r)) * ellipse_factor(f)


ELLIPTICAL_CRACK = Solution(
    name="elliptical_crack",
    title="Elliptical crack in an infinite solid",
    lengths=("a", "c"),
    grows=("a", "c"),
    growing_points=SEMI_AXES,
    angle="phi",
    description="The semi-axes are a and c. φ is the parametric angle: 0 at the end of c, 90° at the end of a.",
    loads=(TENSION,),
    possible=(angle_range("phi"),),
    formulas=(Formula("tension", _elliptical, "0.07% against Irwin's exact solution, at the minor axis"),),
    source=NEWMAN_RAJU,
    typical={"a_over_c": (0.2, 2), "phi_deg": (0, 180)},
    net_section=sections.UNBOUNDED,
)


def _width_factor(g: Shape, x: Expr) -> Expr:
    """fw = √sec((πc/W)·√x)"""
    return sqrt(1 / cospi(g.c_over_W * sqrt(x)))


def _embedded(g: Shape) -> Expr:
    """β = Mb·gb·E·fw,  x = 2a/t"""
    f, x = front(g, abs(reduced(g.phi))), 2 * g.a_over_t
    return buried_factors(f, x) * ellipse_factor(f) * _width_factor(g, x)


_WITHIN_WIDTH = Limit("c/W", below=0.5, note="2c/W < 1")
_PLATE_RANGE = (Limit("a/c", high=2), Limit("c/W", high=0.25, note="2c/W ≤ 0.5"))
_EMBEDDED_RANGE = (
    *_PLATE_RANGE,
    HALF_DEPTHS,
    Limit("2a/t − 1.25·a/c", high=0.75, of=lambda g: 2 * g.a_over_t - 1.25 * g.a_over_c),
)

EMBEDDED_CRACK = Solution(
    name="embedded_crack",
    title="Embedded crack in a plate",
    lengths=("a", "c", "t", "W"),
    grows=("a", "c"),
    growing_points=SEMI_AXES,
    angle="phi",
    description="A central ellipse, 2a along the full thickness t and 2c along the full width W, so a/t is half of "
    "Newman and Raju's. φ is 0 at the end of c and 90° at the end of a.",
    loads=(TENSION,),
    possible=(WITHIN_HALF_THICKNESS, _WITHIN_WIDTH, angle_range("phi")),
    options={"fit": FITS},
    formulas=(handbook("embedded_crack", "tension", _embedded, _EMBEDDED_RANGE), EMBEDDED.formula("tension")),
    assumes=EMBEDDED.assumptions(bends=False),
    fitted_deg=EMBEDDED.angles_deg,
    source=f"{NEWMAN_RAJU}; {SOLID_ELEMENTS}",
    typical={"a_over_c": (0.2, 2), "a_over_t": (0.01, 0.4), "c_over_W": (0.01, 0.25), "phi_deg": (0, 180)},
    share_to_edge=HALF_THICKNESS_SHARE,
    transitions=NO_THROUGH_CRACK,
    net_section=sections.EMBEDDED,
    face_stresses=(face_stress(EMBEDDED),),
)


def _plate_bending(f: Front, x: Expr, h: float) -> Expr:
    """p = 0.2 + r + 0.6x
    low: H1 = 1 − 0.34x − 0.11r·x,  H2 = 1 − (1.22 + 0.12r)x + (h − 1.05r^0.75 + 0.47r^1.5)x²
    high: H1 = 1 − (0.04 + 0.41r)x + (0.55 − 1.93r^0.75 + 1.38r^1.5)x²
    high: H2 = 1 − (2.11 − 0.77r)x + (h − 0.72r^0.75 + 0.14r^1.5)x²
    """
    r = f.r
    q = sqrt(r * sqrt(r))
    H1 = where(
        f.low,
        polynomial(x, 1, -0.34 - 0.11 * r),
        polynomial(x, 1, -0.04 - 0.41 * r, polynomial(q, 0.55, -1.93, 1.38)),
    )
    H2 = where(
        f.low,
        polynomial(x, 1, -1.22 - 0.12 * r, polynomial(q, h, -1.05, 0.47)),
        polynomial(x, 1, -2.11 + 0.77 * r, polynomial(q, h, -0.72, 0.14)),
    )
    return bending_factor(f, H1, H2, p=0.2 + r + 0.6 * x)


def _surface_tension(g: Shape) -> Expr:
    """β = Ms·gs·E·fw,  x = a/t"""
    f, x = front(g, mirrored(g.phi)), g.a_over_t
    return surface_factors(f, x) * ellipse_factor(f) * _width_factor(g, x)


def _surface_bending(g: Shape) -> Expr:
    """β = H·Ms·gs·E·fw,  x = a/t,  h = 0.55"""
    f, x = front(g, mirrored(g.phi)), g.a_over_t
    return surface_factors(f, x) * ellipse_factor(f) * _plate_bending(f, x, h=0.55) * _width_factor(g, x)


_ALONG_A_SURFACE = angle_range("phi", 0, 180)
# The elasticity fit also answers for an endless flaw in an endless plate.
_POSSIBLE_IF_LONG = (
    WITHIN_THICKNESS,
    replace(_WITHIN_WIDTH, of=lambda g: in_a_longer_part(g).c_over_W),
    _ALONG_A_SURFACE,
)
_SURFACE_RANGE = (
    *_PLATE_RANGE,
    DEPTHS,
    Limit("a/t − 1.25·a/c", high=0.75, of=lambda g: g.a_over_t - 1.25 * g.a_over_c),
)

SURFACE_CRACK = Solution(
    name="surface_crack",
    title="Surface crack in a plate",
    lengths=("a", "c", "t", "W"),
    grows=("a", "c"),
    growing_points=SEMI_AXES,
    angle="phi",
    description="A half ellipse, a deep and 2c long, in a plate of thickness t and full width W. φ is 0 at the surface "
    f"and 90° at the deepest point. For a/c ≤ 0.125 the handbook fit runs high near φ = 0. {FRONT_MATTERS}",
    loads=(TENSION, BENDING, *influence.RESIDUAL),
    possible=(WITHIN_THICKNESS, _WITHIN_WIDTH, _ALONG_A_SURFACE),
    options={"fit": FITS},
    formulas=(
        handbook("surface_crack", "tension", _surface_tension, _SURFACE_RANGE),
        handbook("surface_crack", "bending", _surface_bending, _SURFACE_RANGE),
        *(
            replace(formula, possible=_POSSIBLE_IF_LONG)
            for formula in (*map(SURFACE.formula, ("tension", "bending")), *influence.formulas(SURFACE, {}))
        ),
    ),
    assumes=SURFACE.assumptions(bends=True),
    fitted_deg=SURFACE.angles_deg,
    source=f"Newman and Raju, Eng. Fract. Mech. 15 (1981) 185–192; {NEWMAN_RAJU}; {SOLID_ELEMENTS}",
    typical={"a_over_c": (0.2, 2), "a_over_t": (0.01, 0.8), "c_over_W": (0.01, 0.25), "phi_deg": (0, 180)},
    share_to_edge=DEPTHS,
    transitions=breakthrough_into(CENTER_CRACK, "tension"),
    net_section=with_straight_front(
        sections.SURFACE, "At a/c = 0 it is tension·t/(t − a)", lambda g, load, options: 1 / (1 - g.a_over_t)
    ),
    face_stresses=(replace(face_stress(SURFACE), possible=_POSSIBLE_IF_LONG),),
)


def _corner_factors(f: Front, x: Expr) -> Expr:
    """Mc = (M1 + M2·x² + M3·x⁴)·[1 + (0.08 + 0.4v²)(1 − S)³]·[1 + (0.08 + 0.15v²)(1 − C)³],  v = min(a, c)/t
    low: M1 = 1.08 − 0.03r,  M2 = −0.44 + 1.06/(0.3 + r),  M3 = −0.5 + 0.25r + 14.8(1 − r)¹⁵
    high: M1 = √r·(1.08 − 0.03r),  M2 = 0.375r²,  M3 = −0.25r²
    """
    r = f.r
    M1 = where(f.low, 1, sqrt(r)) * (1.08 - 0.03 * r)
    M2 = where(f.low, -0.44 + 1.06 / (0.3 + r), 0.375 * r**2)
    M3 = where(f.low, -0.5 + 0.25 * r + 14.8 * (1 - r) ** 15, -0.25 * r**2)
    v = where(f.low, 1, r) * x
    g1, g2 = 1 + (0.08 + 0.4 * v**2) * (1 - f.S) ** 3, 1 + (0.08 + 0.15 * v**2) * (1 - f.C) ** 3
    return polynomial(x**2, M1, M2, M3) * g1 * g2


def _corner_width_factor(g: Shape) -> Expr:
    """fw = 1 − 0.2λ + 9.4λ² − 19.4λ³ + 27.1λ⁴,  λ = (c/W)·√x"""
    return polynomial(g.c_over_W * sqrt(g.a_over_t), 1, -0.2, 9.4, -19.4, 27.1)


def _corner_tension(g: Shape) -> Expr:
    """β = Mc·E·fw,  x = a/t"""
    f = front(g, quarter(g.phi))
    return _corner_factors(f, g.a_over_t) * ellipse_factor(f) * _corner_width_factor(g)


def _corner_bending(g: Shape) -> Expr:
    """β = H·Mc·E·fw,  x = a/t,  h = 0.64"""
    f, x = front(g, quarter(g.phi)), g.a_over_t
    return _corner_factors(f, x) * ellipse_factor(f) * _plate_bending(f, x, h=0.64) * _corner_width_factor(g)


_CORNER_RANGE = (ASPECTS, DEPTHS, Limit("c/W", high=0.5))

CORNER_CRACK = Solution(
    name="corner_crack",
    title="Corner crack in a plate",
    lengths=("a", "c", "t", "W"),
    grows=("a", "c"),
    growing_points=SEMI_AXES,
    angle="phi",
    description="A quarter ellipse, a along the thickness t and c along the width W. φ is 0 at the end of c and 90° at "
    "the end of a. For deep cracks the handbook fit runs well above the USAF handbook's table: at a/t = 0.8, by up to "
    "38% for c/W ≤ 0.2 and 99% at c/W = 0.5.",
    loads=(TENSION, BENDING),
    possible=(WITHIN_THICKNESS, Limit("c/W", below=1), angle_range("phi", 0, 90)),
    options={"fit": FITS},
    formulas=(
        handbook("corner_crack", "tension", _corner_tension, _CORNER_RANGE),
        handbook("corner_crack", "bending", _corner_bending, _CORNER_RANGE),
        *map(CORNER.formula, ("tension", "bending")),
    ),
    assumes=CORNER.assumptions(bends=True),
    fitted_deg=CORNER.angles_deg,
    source=f"{NEWMAN_RAJU}; {SOLID_ELEMENTS}",
    typical={"a_over_c": (0.2, 2), "a_over_t": (0.01, 0.8), "c_over_W": (0.01, 0.5), "phi_deg": (0, 90)},
    share_to_edge=DEPTHS,
    transitions=breakthrough_into(EDGE_CRACK, "tension"),
    net_section=sections.CORNER,
    face_stresses=(face_stress(CORNER),),
)
