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


def _slopes(widths: NDArray[np.float64], chords: NDArray[np.float64]) -> NDArray[np.float64]:
    """At each of four or more knots. The system is solved here, since LAPACK's last bit varies by processor."""
    before, after = widths[:-1], widths[1:]
    both = before + after

    def end(near: int, far: int) -> NDArray[np.float64]:
        span = both[near]
        return ((widths[near] + 2 * span) * widths[far] * chords[near] + widths[near] ** 2 * chords[far]) / span

    lower, upper = [*after, both[-1]], [both[0], *before]
    diagonal = [widths[1], *(2 * both), widths[-2]]
    right = [end(0, 1), *(3 * (after * chords[:-1] + before * chords[1:])), end(-1, -2)]
    for i in range(len(widths)):
        factor = lower[i] / diagonal[i]
        diagonal[i + 1], right[i + 1] = diagonal[i + 1] - factor * upper[i], right[i + 1] - factor * right[i]
    slopes = [right[-1] / diagonal[-1]]
    for i in reversed(range(len(widths))):
        slopes.append((right[i] - upper[i] * slopes[-1]) / diagonal[i])
    return np.array(slopes[::-1])


def _pieces(knots: NDArray[np.float64], values: NDArray[np.float64], axis: int) -> NDArray[np.float64]:
    """Not-a-knot cubics along `axis`, indexed by power, interval, then the other axes."""
    values = np.moveaxis(values, axis, 0)
    widths = np.diff(knots).reshape(-1, *[1] * (values.ndim - 1))
    chords = np.diff(values, axis=0) / widths
    slopes = _slopes(widths, chords)
    bend = (slopes[:-1] + slopes[1:] - 2 * chords) / widths
    return np.stack([values[:-1], slopes[:-1], (chords - slopes[:-1]) / widths - bend, bend / widths])


def bicubic(
    x_knots: NDArray[np.float64], y_knots: NDArray[np.float64], values: NDArray[np.float64], x: Expr, y: Expr
) -> Expr:
    """The tensor-product cubic spline through `values[i, j]` at `x_knots[i]`, `y_knots[j]`."""
    terms = _pieces(x_knots, _pieces(y_knots, values, 1), 2)  # x power, x interval, y power, y interval
    cell = integer_sum(integer_product(interval(x_knots, x), integer(len(y_knots) - 1)), interval(y_knots, y))
    dy = _offset(y_knots, y)
    rows = [polynomial(dy, *(lookup(terms[i, :, j, :], cell) for j in range(4))) for i in range(4)]
    return polynomial(_offset(x_knots, x), *rows)
