"""Elliptical cracks at a central hole, after Newman and Raju."""

import dataclasses
import math

from ..maths.expr import ONE, Expr, Number, where
from ..maths.functions import cospi, polynomial, sqrt
from . import sections
from .declaration import BEARING, BYPASS, Limit, Shape, angle_range
from .elasticity import FITS, HOLE_CORNER, HOLE_SURFACE, handbook
from .ellipse import (
    ASPECTS,
    BENDING,
    DEPTHS,
    HALF_DEPTHS,
    HALF_THICKNESS_SHARE,
    WITHIN_HALF_THICKNESS,
    WITHIN_THICKNESS,
    Front,
    bending_factor,
    buried_factors,
    ellipse_factor,
    front,
    quarter,
    surface_factors,
)
from .entry import Solution
from .front_faces import face_stress
from .growth import SEMI_AXES, breakthrough_into
from .holes import HOLE_THROUGH_CRACK, INSIDE_LIGAMENT, f0, f1, hole_width_factor
from .sources import NEWMAN_RAJU, SOLID_ELEMENTS


def _distance(g: Shape, f: Front, mu: Number) -> Expr:
    """z = 1/(1 + (2c/D)·cos μφ)"""
    return 1 / (1 + 2 * g.c_over_D * cospi(mu * f.phi))


def _hole_field(z: Expr) -> Expr:
    """N(z) = 1 + 0.358z + 1.425z² − 1.578z³ + 2.156z⁴"""
    return polynomial(z, 1, 0.358, 1.425, -1.578, 2.156)


def _shah(g: Shape, x: Expr, cracks: int) -> Expr:
    """Shah = √[(4/π + u)/(4/π + 2u)] for one crack and 1 for two,  u = x·c/D"""
    u = x * g.c_over_D
    return sqrt((4 / math.pi + u) / (4 / math.pi + 2 * u)) if cracks == 1 else ONE


def _corner_front(f: Front, x: Expr, z: Expr) -> Expr:
    """G = Ms·gs·g3·g4·E/(1 + 0.13z²),  x = a/t
    g3 = A·[1 + 0.1(1 − C)²]·(0.85 + 0.15x^¼),  A = 1 + 0.04r low, 1.13 − 0.09r high
    g4 = 1 − 0.7(1 − x)(r − 0.2)(1 − r) low, 1 high
    """
    r = f.r
    g3 = where(f.low, 1 + 0.04 * r, 1.13 - 0.09 * r) * (0.85 + 0.15 * sqrt(sqrt(x))) * (1 + 0.1 * (1 - f.C) ** 2)
    g4 = where(f.low, 1 - 0.7 * (1 - x) * (r - 0.2) * (1 - r), 1)
    return surface_factors(f, x) * g3 * g4 * ellipse_factor(f) / (1 + 0.13 * z**2)


def _hole_bending(f: Front, x: Expr) -> Expr:
    """Hi = 1 + Gi1·x + Gi2·x² + Gi3·x³,  p = 0.1 + 1.3x + 1.1r − 0.7r·x low, 0.2 + r + 0.6x high
    low: G11 = −0.43 − 0.74r − 0.84r²,  G12 = 1.25 − 1.19r + 4.39r²,  G13 = −1.94 + 4.22r − 5.51r²
    low: G21 = −1.5 − 0.04r − 1.73r²,  G22 = 1.71 − 3.17r + 6.84r²,  G23 = −1.28 + 2.71r − 5.22r²
    high: G11 = −2.07 + 0.06r,  G12 = 4.35 + 0.16r,  G13 = −2.93 − 0.3r
    high: G21 = −3.64 + 0.37r,  G22 = 5.87 − 0.49r,  G23 = −4.32 + 0.53r
    """
    r = f.r
    G11 = where(f.low, polynomial(r, -0.43, -0.74, -0.84), -2.07 + 0.06 * r)
    G12 = where(f.low, polynomial(r, 1.25, -1.19, 4.39), 4.35 + 0.16 * r)
    G13 = where(f.low, polynomial(r, -1.94, 4.22, -5.51), -2.93 - 0.3 * r)
    G21 = where(f.low, polynomial(r, -1.5, -0.04, -1.73), -3.64 + 0.37 * r)
    G22 = where(f.low, polynomial(r, 1.71, -3.17, 6.84), 5.87 - 0.49 * r)
    G23 = where(f.low, polynomial(r, -1.28, 2.71, -5.22), -4.32 + 0.53 * r)
    p = where(f.low, 0.1 + 1.3 * x + 1.1 * r - 0.7 * r * x, 0.2 + r + 0.6 * x)
    return bending_factor(f, polynomial(x, 1, G11, G12, G13), polynomial(x, 1, G21, G22, G23), p)


# Each formula ends in (what varies along the front) × (what does not), so a grid pays for one product a point.


def _corner_tension(g: Shape, cracks: int) -> Expr:
    """β = G·N(z)·Shah·Fw,  μ = 0.85"""
    f, x = front(g, quarter(g.phi)), g.a_over_t
    z = _distance(g, f, 0.85)
    return _corner_front(f, x, z) * _hole_field(z) * (_shah(g, x, cracks) * hole_width_factor(g, cracks, sqrt(x)))


def corner_bending(g: Shape, cracks: int = 1) -> Expr:
    """β = H·G·N(z)·Shah·Fw,  μ = 0.85 − 0.25x^¼"""
    f, x = front(g, quarter(g.phi)), g.a_over_t
    z = _distance(g, f, 0.85 - 0.25 * sqrt(sqrt(x)))
    along_front = _corner_front(f, x, z) * _hole_field(z) * _hole_bending(f, x)
    return along_front * (_shah(g, x, cracks) * hole_width_factor(g, cracks, sqrt(x)))


def corner_bearing(g: Shape) -> Expr:
    """β = G·[f0(z)·D/(2W) + f1(z)·√((W + D)/(W − D))]·Fw,  μ = 0.85,  n = 1"""
    f, x, d = front(g, quarter(g.phi)), g.a_over_t, g.D_over_W
    z = _distance(g, f, 0.85)
    G, Fw = _corner_front(f, x, z), hole_width_factor(g, 1, sqrt(x))
    return (G * f0(z)) * (d / 2 * Fw) + (G * f1(z)) * (sqrt((1 + d) / (1 - d)) * Fw)


_HOLE_AND_CRACKS = dataclasses.replace(INSIDE_LIGAMENT, below=None, high=0.5)
CORNER_RANGE = (ASPECTS, DEPTHS, Limit("D/t", 1, 4))
_HOLE_RANGE = (*CORNER_RANGE, _HOLE_AND_CRACKS)

HOLE_CORNER_CRACK = Solution(
    name="hole_corner_crack",
    title="Corner cracks at a hole",
    lengths=("a", "c", "t", "D", "W"),
    grows=("a", "c"),
    growing_points=SEMI_AXES,
    angle="phi",
    description="One or two quarter ellipses, a along the bore and c along the face, at a central hole of diameter D. "
    "φ is 0 on the face and 90° in the bore. The handbook fit has bearing for one crack only, and its bending β "
    "jumps at a/c = 1, by up to 6.3% of the front's largest value.",
    loads=(BYPASS, BENDING, BEARING),
    options={"cracks": (1, 2), "fit": FITS},
    possible=(WITHIN_THICKNESS, INSIDE_LIGAMENT, angle_range("phi", 0, 90)),
    formulas=(
        handbook("hole_corner_crack", "tension", _corner_tension, _HOLE_RANGE),
        handbook("hole_corner_crack", "bending", corner_bending, _HOLE_RANGE),
        handbook("hole_corner_crack", "bearing", corner_bearing, _HOLE_RANGE, cracks=1),
        *map(HOLE_CORNER.formula, ("tension", "bending", "bearing")),
    ),
    assumes=HOLE_CORNER.assumptions(bends=True),
    fitted_deg=HOLE_CORNER.angles_deg,
    source=f"{NEWMAN_RAJU}; {SOLID_ELEMENTS}",
    share_to_edge=DEPTHS,
    transitions=breakthrough_into(HOLE_THROUGH_CRACK, "tension", "bearing"),
    typical={
        "a_over_c": (0.2, 2),
        "a_over_t": (0.01, 0.8),
        "D_over_t": (1, 4),
        "W_over_D": (18, 50),
        "phi_deg": (0, 90),
    },
    net_section=sections.HOLE_CORNER,
    face_stresses=(face_stress(HOLE_CORNER),),
)


def _in_bore(g: Shape, cracks: int) -> Expr:
    """β = Mb·gb·[N(z)/(1 + 0.08z²)]·[1 + 0.1(1 − C)²(1 − x)¹⁰]·E·Shah·Fw,  x = 2a/t,  μ = 0.9"""
    f, x = front(g, quarter(abs(g.phi))), 2 * g.a_over_t
    z = _distance(g, f, 0.9)
    ellipse = buried_factors(f, x) * (1 + 0.1 * (1 - f.C) ** 2 * (1 - x) ** 10) * ellipse_factor(f)
    return (
        ellipse * (_hole_field(z) / (1 + 0.08 * z**2)) * (_shah(g, x, cracks) * hole_width_factor(g, cracks, sqrt(x)))
    )


_BORE_RANGE = (ASPECTS, HALF_DEPTHS, Limit("D/t", 0.5, 2), _HOLE_AND_CRACKS)

HOLE_SURFACE_CRACK = dataclasses.replace(
    HOLE_CORNER_CRACK,
    name="hole_surface_crack",
    title="Surface cracks in the bore of a hole",
    description="One or two half ellipses centred in the bore, 2a along it and c deep. t is the full thickness, so a/t "
    "is half of Newman and Raju's. φ is 0 at the deepest point and ±90° at the bore. Only the elasticity fit has "
    "bearing.",
    loads=(BYPASS, BEARING),
    possible=(WITHIN_HALF_THICKNESS, INSIDE_LIGAMENT, angle_range("phi", -90, 90)),
    formulas=(
        handbook("hole_surface_crack", "tension", _in_bore, _BORE_RANGE),
        *map(HOLE_SURFACE.formula, ("tension", "bearing")),
    ),
    assumes=HOLE_SURFACE.assumptions(bends=False),
    fitted_deg=HOLE_SURFACE.angles_deg,
    share_to_edge=HALF_THICKNESS_SHARE,
    transitions=breakthrough_into(HOLE_THROUGH_CRACK, "tension", "bearing", depth_over_t=0.5),
    typical={
        "a_over_c": (0.2, 2),
        "a_over_t": (0.01, 0.4),
        "D_over_t": (0.5, 2),
        "W_over_D": (18, 50),
        "phi_deg": (-90, 90),
    },
    net_section=sections.HOLE_SURFACE,
    face_stresses=(face_stress(HOLE_SURFACE),),
)
