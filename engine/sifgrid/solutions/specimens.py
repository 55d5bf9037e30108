"""Fracture toughness specimens."""

import dataclasses
import math

from ..maths.expr import Expr
from ..maths.functions import polynomial, sqrt
from . import sections
from .declaration import UNCHECKED, Formula, Limit, Load, Shape
from .entry import Solution
from .sources import NOTES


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


COMPACT_SPECIMEN = Solution(
    name="compact_specimen",
    title="Compact specimen",
    lengths=("a", "W"),
    crack_words={"depth": "a", "length": "a"},
    description="a and W are measured from the load line. K also needs the thickness t.",
    loads=(Load("force", "P", "force·β/(t·√W)", lambda g, a: 1 / (g.length("t") * sqrt(g.length("W"))), "force"),),
    possible=(Limit("a/W", below=1),),
    valid=(Limit("a/W", low=0.2),),
    formulas=(Formula("force", _compact, UNCHECKED),),
    source=f"ASTM E399, known through the {NOTES}",
    typical={"a_over_W": (0.25, 0.65)},
    net_section=sections.COMPACT,
)

DISK_COMPACT_SPECIMEN = dataclasses.replace(
    COMPACT_SPECIMEN,
    name="disk_compact_specimen",
    title="Disk-shaped compact specimen",
    formulas=(Formula("force", _disk, UNCHECKED),),
)

BEND_SPECIMEN = dataclasses.replace(
    COMPACT_SPECIMEN,
    name="bend_specimen",
    title="Three-point bend specimen",
    description="The beam is W deep over a span of 4W, with a crack a deep. K also needs the thickness t.",
    loads=(dataclasses.replace(COMPACT_SPECIMEN.loads[0], pushed_by="a roller"),),
    options={"fit": ("astm", "polynomial")},
    valid=(),
    formulas=(
        Formula("force", _bend_astm, UNCHECKED, {"fit": "astm"}),
        Formula(
            "force",
            _bend_polynomial,
            f"within 1.3% of 'astm'; {UNCHECKED}",
            {"fit": "polynomial"},
            (Limit("a/W", 0.25, 0.65),),
        ),
    ),
    net_section=sections.THREE_POINT,
)
