"""Cracks in round bars and thin cylinders."""

import math

from ..maths.expr import Expr
from ..maths.functions import polynomial, sincospi, sqrt
from . import sections
from .declaration import RADII, TENSION, UNCHECKED, Formula, Limit, Load, Shape, angle_range
from .edge import free_end_terms
from .entry import Solution
from .sources import NOTES


def _bar_tension(g: Shape) -> Expr:
    """β = 0.92(2/π)·G·(0.752 + 1.286T + 0.37Y³),  x = a/D"""
    G, Y = free_end_terms(g.a_over_D)
    return 0.92 * 2 / math.pi * G * (0.752 + 1.286 * math.pi / 2 * g.a_over_D + 0.37 * Y**3)


def _bar_bending(g: Shape) -> Expr:
    """β = 0.92(2/π)·G·(0.923 + 0.199Y⁴),  x = a/D"""
    G, Y = free_end_terms(g.a_over_D)
    return 0.92 * 2 / math.pi * G * (0.923 + 0.199 * Y**4)


_BAR_BENDING_ERROR = (
    "against Shin and Cai's (2004) values for elliptical fronts, from a/D = 0.067 to 0.467, it is 27 to 36% low "
    "(unconservative) for a straight front. Against the ellipse that has the arc's depth and ends, which is only a "
    "rough match, it is within 4% up to a/D = 0.333, 9% low at 0.4 and 21% low at 0.467"
)

ROUND_BAR_CRACK = Solution(
    name="round_bar_crack",
    title="Thumbnail crack in a round bar",
    lengths=("a", "D"),
    description="The deepest point of a crack a deep in a bar of diameter D. The front is a circular arc that meets "
    "the surface at right angles. A flatter front has a higher K, so do not use this solution for a straight front "
    "or a saw cut. The limit on a/D is sifgrid's own.",
    loads=(TENSION, Load("bending", "outer-fibre stress, 32M/(πD³)", signed=True)),
    possible=(Limit("a/D", below=1),),
    valid=(Limit("a/D", high=0.5),),
    formulas=(Formula("tension", _bar_tension, UNCHECKED), Formula("bending", _bar_bending, _BAR_BENDING_ERROR)),
    source=f"Forman and Shivakumar (1986), known through the {NOTES}",
    typical={"a_over_D": (0.01, 0.5)},
    share_to_edge=Limit("a/D"),
    net_section=sections.BAR,
)


def _curvature(g: Shape) -> Expr:
    """λ = a/√(R·t)"""
    return sqrt(g.a_over_R * g.a_over_t)


def _bulging(g: Shape) -> Expr:
    """β = √(1 + 0.52λ + 1.29λ² − 0.074λ³)"""
    return sqrt(polynomial(_curvature(g), 1, 0.52, 1.29, -0.074))


def pressure(signed: bool) -> Load:
    scale = "(pressure·R/t)·β·√(πa)"
    return Load("pressure", "internal pressure", scale, lambda g, a: g.R_over_t * sqrt(math.pi * a), signed=signed)


HOLLOW = Limit("t/R", below=2)
_THIN = Limit("t/R", high=0.1, note="R/t ≥ 10")

CYLINDER_AXIAL_CRACK = Solution(
    name="cylinder_axial_crack",
    title="Axial through crack in a pressurised cylinder",
    lengths=("a", "R", "t"),
    alternatives=RADII,
    description="The crack is 2a long, in a wall t thick at radius R. β accounts for bulging. "
    "The valid range is sifgrid's own.",
    loads=(pressure(signed=False),),
    possible=(HOLLOW,),
    valid=(_THIN, Limit("a/√(R·t)", high=5, of=_curvature)),
    formulas=(Formula("pressure", _bulging, UNCHECKED),),
    source=NOTES,
    typical={"a_over_t": (0.1, 15), "R_over_t": (10, 100)},
)


def _resolved_pressure(g: Shape, mode: str) -> Expr:
    """β = (1 + sin²α)/2 in mode I,  sin α·cos α/2 in mode II"""
    sin, cos = sincospi(g.angle)
    return (1 + sin**2) / 2 if mode == "I" else sin * cos / 2


VESSEL_INCLINED_CRACK = Solution(
    name="vessel_inclined_crack",
    title="Short inclined crack in a closed cylinder",
    lengths=("a", "R", "t"),
    alternatives=RADII,
    angle="angle",
    description="A through crack, 2a long, at α clockwise from the hoop direction, in a wall t thick at radius R. "
    "The angle of inclined_crack is 90° − α, with y as the hoop direction.",
    loads=(pressure(signed=True),),
    options={"mode": ("I", "II")},
    possible=(HOLLOW, angle_range("angle")),
    valid=(_THIN, Limit("a/√(R·t)", high=0.14, of=_curvature)),
    formulas=(Formula("pressure", _resolved_pressure, f"it ignores bulging, which stays under 5%; {UNCHECKED}"),),
    source="The membrane stresses, resolved onto the crack",
    typical={"a_over_t": (0.01, 0.44), "R_over_t": (10, 100), "angle_deg": (-90, 90)},
)
