"""Interpolation of tabulated values, as expressions."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from .expr import Expr, integer, node
from .functions import clip, integer_product, integer_sum, interval, lookup, polynomial


def _offset(knots: NDArray[np.float64], x: Expr) -> Expr:
    """How far x lies into its interval. Beyond the knots it is held at the end; callers' limits rule those out."""
    return clip(x, float(knots[0]), float(knots[-1])) - lookup(knots, interval(knots, x))


def multilinear(axes: Sequence[NDArray[np.float64]], values: NDArray[np.float64], point: Sequence[Expr]) -> Expr:
    """Linear along each of `axes`, through `values` on their grid."""
    data, first, steps = np.asarray(values, np.float64).tobytes(), integer(0), []  # one copy serves every corner
    for number, (knots, x) in enumerate(zip(axes, point, strict=True)):
        stride, cell = values[(0,) * (number + 1)].size, interval(knots, x)
        first = integer_sum(first, integer_product(cell, integer(stride))) if number or stride > 1 else cell
        steps.append((stride, _offset(knots, x) / lookup(np.diff(knots), cell)))

    def blend(number: int, offset: int) -> Expr:
        if number == len(steps):
            return node("lookup", integer_sum(first, integer(offset)) if offset else first, value=data)
        stride, share = steps[number]
        return (1 - share) * blend(number + 1, offset) + share * blend(number + 1, offset + stride)

    return blend(0, 0)


def _pieces(knots: NDArray[np.float64], values: NDArray[np.float64], axis: int) -> NDArray[np.float64]:
    """Not-a-knot cubics along `axis`, indexed by power, interval, then the other axes."""
    from scipy.interpolate import CubicSpline

    return np.asarray(CubicSpline(knots, values, axis=axis).c[::-1])


def bicubic(
    x_knots: NDArray[np.float64], y_knots: NDArray[np.float64], values: NDArray[np.float64], x: Expr, y: Expr
) -> Expr:
    """The tensor-product cubic spline through `values[i, j]` at `x_knots[i]`, `y_knots[j]`."""
    terms = _pieces(x_knots, _pieces(y_knots, values, 1), 2)  # x power, x interval, y power, y interval
    cell = integer_sum(integer_product(interval(x_knots, x), integer(len(y_knots) - 1)), interval(y_knots, y))
    dy = _offset(y_knots, y)
    rows = [polynomial(dy, *(lookup(terms[i, :, j, :], cell) for j in range(4))) for i in range(4)]
    return polynomial(_offset(x_knots, x), *rows)
