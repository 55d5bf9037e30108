"""Residual stress that varies through the thickness, as five loads whose β are the influence coefficients.

A solution that lists `RESIDUAL` among its loads, with a formula for each, has them in every call and question.
"""

import functools
import math
from collections.abc import Callable, Iterator, Mapping

from ..maths.expr import Expr
from ..maths.functions import sqrt
from . import fitted
from .declaration import ELASTICITY, Choice, Formula, Load, Shape
from .elasticity import Crack

_SUPERSCRIPTS = ("", "", "²", "³", "⁴")


def _scale(power: int, g: Shape, a: Expr) -> Expr:
    return sqrt(math.pi * a) * g.a_over_t**power if power else sqrt(math.pi * a)


def _load(power: int) -> Load:
    term, share = (f"({x}/t){_SUPERSCRIPTS[power]}" for x in "xa")
    meaning = f"the factor of {term} in a residual stress" if power else "the constant in a residual stress"
    scale = "{load}·" + f"{share}·" * bool(power) + "β·√(πa)"
    where = ", with x from the cracked face" * (power == 1)
    factor = functools.partial(_scale, power)
    return Load(f"residual_{power}", meaning + where, scale, factor, signed=True, cycles=False, power=power)


RESIDUAL = tuple(map(_load, range(len(_SUPERSCRIPTS))))


def shares_name(crack: Crack) -> str:
    """That of the data for its powers from 1 up."""
    return f"{crack.name}_profile"


def formulas(crack: Crack, when: Mapping[str, Choice], uniform_load: str = "tension") -> Iterator[Formula]:
    """One for each of `RESIDUAL`. The crack's fit under `uniform_load` is that of a uniform stress on its faces."""

    def uniform(g: Shape) -> Expr:
        """β = β0, the elasticity fit under a uniform stress"""
        return crack.beta(g, uniform_load)

    def share(load: str) -> Callable[[Shape], Expr]:
        def beta(g: Shape) -> Expr:
            """β = β0·P, with P a polynomial fitted to 3-D finite elements"""
            form = crack.form(g, uniform_load, fitted.read(name)["constants"])
            return uniform(g) * crack.along_front(g, fitted.front(name, load), form)

        return beta

    name, (first, *rest) = shares_name(crack), (load.name for load in RESIDUAL)
    yield Formula(first, uniform, fitted.stated_error(crack.name, uniform_load, ELASTICITY), when, crack.limits)
    for load in rest:
        yield Formula(load, share(load), fitted.stated_error(name, load, ELASTICITY), when, crack.limits)
