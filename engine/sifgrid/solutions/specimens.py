"""Fracture toughness specimens."""

import dataclasses
import math

from ..maths.expr import Expr
from ..maths.functions import polynomial, sqrt
from . import plane_fits, sections
from .declaration import ELASTICITY, Limit, Load, OptionalLength, Shape
from .entry import Solution
from .plane_fits import hard, measured
from .sources import NOTES, PLANE_ELEMENTS


def _bend_astm(g: Shape) -> Expr:
    """β = 6√x·[1.99 − x(1 − x)(2.15 − 3.93x + 2.7x²)]/[(1 + 2x)(1 − x)^1.5],  x = a/W"""
    x = g.a_over_W
    return 6 * (1.99 - x * (1 - x) * polynomial(x, 2.15, -3.93, 2.7)) * sqrt(x / ((1 + 2 * x) ** 2 * (1 - x) ** 3))


def _bend_polynomial(g: Shape) -> Expr:
    """β = 4√(πx)·(1.63 − 2.6x + 12.3x² − 21.3x³ + 21.9x⁴),  x = a/W"""
    return 4 * sqrt(math.pi * g.a_over_W) * polynomial(g.a_over_W, 1.63, -2.6, 12.3, -21.3, 21.9)


def _compact(g: Shape) -> Expr:
    """β = (2 + x)(0.886 + 4.64x − 13.32x² + 14.72x³ − 5.6x⁴)/(1 − x)^1.5,  x = a/W"""
    x = g.a_over_W
    return (2 + x) * polynomial(x, 0.886, 4.64, -13.32, 14.72, -5.6) / sqrt((1 - x) ** 3)


def _disk(g: Shape) -> Expr:
    """β = (2 + x)(0.76 + 4.8x − 11.58x² + 11.43x³ − 4.08x⁴)/(1 − x)^1.5,  x = a/W"""
    x = g.a_over_W
    return (2 + x) * polynomial(x, 0.76, 4.8, -11.58, 11.43, -4.08) / sqrt((1 - x) ** 3)


def _any_span(g: Shape) -> Expr:
    """β = P·(S/W)·√x/(1 − x)^1.5,  x = a/W, with P a polynomial in x and W/S fitted to plane finite elements"""
    return plane_fits.beta("three_point_bend_specimen", "force", g)


def _per_force(g: Shape, a: Expr) -> Expr:
    t = g.length("t")
    return 1 / ((t * sqrt(g.t_net_over_t) if g.is_given("t_net") else t) * sqrt(g.length("W")))


_FORCE = Load("force", "P", "force·β/(t·√W)", _per_force, "force")
_GROOVES = OptionalLength(
    "t_net",
    "the thickness between side grooves, with which √(t·t_net) takes the place of t in K",
    "t",
    Limit("t_net/t", high=1),
)
# K is nearly in proportion to the span, so the margin is an error in K.
_SPAN = OptionalLength(
    "S",
    "the span, which is only checked",
    "W",
    Limit("S/W", 3.98, 4.02, note="a span of 4W; three_point_bend_specimen takes others"),
)

COMPACT_SPECIMEN = Solution(
    name="compact_specimen",
    title="Compact specimen",
    lengths=("a", "W"),
    optional=(_GROOVES,),
    description="a and W are measured from the load line. K also needs the thickness t.",
    loads=(_FORCE,),
    possible=(Limit("a/W", below=1),),
    valid=(Limit("a/W", low=0.2),),
    formulas=(measured("compact_specimen", "force", _compact),),
    assumes="The solves have the usual proportions, a sharp crack for the notch, and pins with clearance. "
    "A snug pin raises K by 4 to 5% at a/W = 0.2, and by under 0.5% from a/W = 0.4",
    source=f"ASTM E399, known through the {NOTES}",
    typical={"a_over_W": (0.25, 0.65)},
    net_section=sections.COMPACT,
)

DISK_COMPACT_SPECIMEN = dataclasses.replace(
    COMPACT_SPECIMEN,
    name="disk_compact_specimen",
    title="Disk-shaped compact specimen",
    formulas=(measured("disk_compact_specimen", "force", _disk),),
)

BEND_SPECIMEN = dataclasses.replace(
    COMPACT_SPECIMEN,
    name="bend_specimen",
    title="Three-point bend specimen",
    optional=(_GROOVES, _SPAN),
    description="The beam is W deep over a span of 4W, with a crack a deep. K also needs the thickness t.",
    loads=(dataclasses.replace(_FORCE, pushed_by="a roller"),),
    options={"fit": ("astm", "polynomial")},
    valid=(),
    formulas=(
        measured("bend_specimen", "force", _bend_astm, fit="astm"),
        measured("bend_specimen", "force", _bend_polynomial, (Limit("a/W", 0.25, 0.65),), fit="polynomial"),
    ),
    assumes="The solves have a sharp crack for the notch, point forces for the rollers, and W/4 of beam beyond each",
    net_section=sections.THREE_POINT,
)

_ANY_SPAN_RANGE = hard(Limit("a/W", high=0.95), Limit("S/W", 2, 10))

THREE_POINT_BEND_SPECIMEN = dataclasses.replace(
    BEND_SPECIMEN,
    name="three_point_bend_specimen",
    title="Three-point bend specimen with a span from 2W to 10W",
    lengths=("a", "W", "S"),
    optional=(_GROOVES,),
    description="The beam is W deep over the span S, with a crack a deep. K also needs the thickness t.",
    options={"fit": (ELASTICITY,)},
    formulas=(measured("three_point_bend_specimen", "force", _any_span, _ANY_SPAN_RANGE, fit=ELASTICITY),),
    source=PLANE_ELEMENTS,
    typical={"a_over_W": (0.1, 0.8), "S_over_W": (2, 10)},
    net_section=sections.ANY_SPAN,
)
