"""The functions that formulas call. Each is one node of the graph, and `operations` says how it runs and prints.

Angles are in half turns (1 is 180°): reduction is then exact, and sin 180° is 0, which sin(φ)^p needs.
Each function is good to 1e-14 on its stated domain and meaningless outside it.
"""

import math

import numpy as np
from numpy.typing import ArrayLike

from .expr import Expr, Number, lift, node, where


def sqrt(x: Number) -> Expr:
    return node("sqrt", x)


def minimum(x: Number, bound: Number) -> Expr:
    """The lesser of the two; a NaN in `x` survives."""
    return where(lift(bound) < x, bound, x)


def maximum(x: Number, bound: Number) -> Expr:
    """The greater of the two; a NaN in `x` survives."""
    return where(lift(bound) > x, bound, x)


def clip(x: Number, low: Number, high: Number) -> Expr:
    return minimum(maximum(x, low), high)


def is_finite(x: Expr) -> Expr:
    return abs(x) < math.inf


def rounded(x: Expr) -> Expr:
    """`x` itself, but never fused into a later addition."""
    return node("identity", x)


def polynomial(x: Expr, *coefficients: Number) -> Expr:
    """c0 + c1·x + c2·x² + …"""
    total = lift(coefficients[-1])
    for coefficient in reversed(coefficients[:-1]):
        total = total * x + coefficient
    return total


def sincpi(x: Expr) -> Expr:
    """sin(πx)/(πx) for |x| ≤ ½."""
    return node("sincpi", x)


def sinpi(x: Expr) -> Expr:
    """sin(πx) for |x| ≤ ½."""
    return node("sinpi", x)


def cospi(x: Expr) -> Expr:
    """cos(πx) for 0 ≤ x ≤ 1. It keeps its relative accuracy near x = ½, where secants blow up."""
    return node("cospi", x)


def reduced(x: Expr) -> Expr:
    """x less the nearest whole number, for |x| < 2⁵¹."""
    return rounded(x) - node("nearest", rounded(x))


def floor(x: Expr) -> Expr:
    """The largest whole number that is not above x, for |x| < 2⁵¹."""
    nearest = node("nearest", rounded(x))
    return where(nearest > x, nearest - 1, nearest)


def sincospi(x: Expr) -> tuple[Expr, Expr]:
    """sin(πx) and cos(πx) for |x| < 2⁵¹."""
    return node("sinpi_anywhere", x), node("cospi_anywhere", x)


def log2(x: Expr) -> Expr:
    """log₂ x for normal x > 0. Zero gives -1023 and infinity 1024, which `exp2` turns back. −0 needs `abs` first."""
    return node("log2", x)


def exp2(x: Expr) -> Expr:
    """2ˣ for -1022 ≤ x ≤ 1023. It is 0 below -1022.5 and infinite above 1023.5."""
    return node("exp2", x)


def exp(x: Expr) -> Expr:
    """eˣ. Rounding x·log₂e costs about |x| units in the last place."""
    return node("exp", x)


def power(x: Expr, exponent: Number) -> Expr:
    """x to any power, for x ≥ 0. Zero acts as 2⁻¹⁰²³, so a positive power of it is merely tiny.

    −0 is outside the domain, and survives `maximum(x, 0)`. Take `abs` of what an input's sign can reach.
    """
    return node("power", x, exponent)


def lookup(values: ArrayLike, index: Expr) -> Expr:
    """An item of a constant array of any size, counted from 0 in C order. Nothing checks `index`."""
    return node("lookup", index, value=np.asarray(values, np.float64).tobytes())


def interval(knots: ArrayLike, x: Expr) -> Expr:
    """The index of the interval between rising `knots` that holds x. It is in bounds for any x, NaN included."""
    return node("interval", x, kind="int", value=np.asarray(knots, np.float64).tobytes())


def integer_sum(left: Expr, right: Expr) -> Expr:
    return node("integer_add", left, right, kind="int")


def integer_product(left: Expr, right: Expr) -> Expr:
    return node("integer_mul", left, right, kind="int")
