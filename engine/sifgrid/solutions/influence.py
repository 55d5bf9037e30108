"""Residual stress that varies through the thickness, as five loads whose β are the influence coefficients.

A solution that lists `RESIDUAL` among its loads, with a formula for each, has them in every call and question.
"""

import functools
import math
from collections.abc import Mapping

from ..maths.expr import Expr
from ..maths.functions import polynomial, rounded, sqrt
from . import fitted
from .declaration import ELASTICITY, Formula, Load, Shape
from .elasticity import SURFACE

PLATE_DATA = "surface_crack_profile"
_SUPERSCRIPTS = ("", "", "²", "³", "⁴")


def _scale(power: int, g: Shape, a: Expr) -> Expr:
    return sqrt(math.pi * a) * g.a_over_t**power if power else sqrt(math.pi * a)


def _load(power: int) -> Load:
    term, share = (f"({x}/t){_SUPERSCRIPTS[power]}" for x in "xa")
    meaning = f"the factor of {term} in a residual stress" if power else "the constant in a residual stress"
    scale = "{load}·" + f"{share}·" * bool(power) + "β·√(πa)"
    where = ", with x from the cracked face" * (power == 1)
    return Load(f"residual_{power}", meaning + where, scale, functools.partial(_scale, power), signed=True, power=power)


RESIDUAL = tuple(map(_load, range(len(_SUPERSCRIPTS))))


def _angle_and_shape(g: Shape, constants: Mapping[str, float]) -> tuple[Expr, ...]:
    _, angle, geometry = SURFACE.form(g, "tension", constants)
    return angle, *geometry


@functools.lru_cache(maxsize=64)
def _along_front(load: str, geometry: tuple[Expr, ...]) -> list[Expr]:
    return [rounded(fitted.nested(geometry, terms)) for terms in fitted.by_power(fitted.read(PLATE_DATA)[load])]


def _in_plate(load: Load) -> Formula:
    def uniform(g: Shape) -> Expr:
        """β = β0, that of tension with fit = elasticity"""
        return SURFACE.beta(g, "tension", None)

    def beta(g: Shape) -> Expr:
        """β = β0·P, with P a polynomial fitted to 3-D finite elements"""
        angle, *geometry = _angle_and_shape(g, fitted.read(PLATE_DATA)["constants"])
        return uniform(g) * polynomial(angle, *_along_front(load.name, tuple(geometry)))

    measured = (PLATE_DATA, load.name) if load.power else (SURFACE.name, "tension")
    error = fitted.stated_error(*measured, ELASTICITY)
    return Formula(load.name, beta if load.power else uniform, error, valid=SURFACE.limits)


IN_PLATE = tuple(map(_in_plate, RESIDUAL))
