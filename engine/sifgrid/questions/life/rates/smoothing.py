"""Fits a rising curve to measured points of da/dN."""

from typing import NamedTuple

import numpy as np

from ....compiler.stages import Array

SMOOTHINGS = ("monotone",)
_MOST_LINES = 30
_LEAST_SLOPE = 0.05  # in log–log. A curve must rise, so that each rate has one ΔK
_SHORTEST_LINE = 1e-3  # of the curve's span
_STIFFNESSES = np.geomspace(1e-7, 1e4, 45)
_CAUTION = 1.4  # a weight on the degrees of freedom, without which cross-validation often follows the noise


class Smoothed(NamedTuple):
    ranges: Array
    rates: Array
    residuals: Array  # the natural logarithm of each point's rate over the curve's


def smoothed(ranges: Array, rates: Array) -> Smoothed:
    """Joined lines in log–log by least squares, with a penalty on their bends that cross-validation chooses."""
    from scipy.optimize import lsq_linear

    x, y = np.log(ranges), np.log(rates)
    span = np.ptp(x)
    knots = _knots((x - x.min()) / span)
    widths = np.diff(knots)

    def design(places: Array) -> Array:
        """The unknowns are the first value, and then each line's slope."""
        return np.column_stack([np.ones(len(places)), (places[:, None] - knots[:-1]).clip(0, widths)])

    points = design((x - x.min()) / span)
    bends = np.diff(np.eye(len(knots))[1:], axis=0) / np.sqrt((widths[1:] + widths[:-1]) / 2)[:, None]
    system = np.vstack([points, np.sqrt(_stiffness(points, bends, y)) * bends])
    lowest = [-np.inf, *[_LEAST_SLOPE * span] * len(widths)]
    fit = lsq_linear(system, np.concatenate([y, np.zeros(len(bends))]), (lowest, np.inf), method="bvls").x
    at_knots = ranges.min() * np.exp(span * knots)
    at_knots[-1] = ranges.max()
    return Smoothed(at_knots, np.exp(design(knots) @ fit), y - points @ fit)


def _knots(places: Array) -> Array:
    """From 0 to 1, with about as many points on each line, so they are close where a threshold was measured."""
    distinct = np.unique(places)
    knots = [0.0]
    for knot in np.quantile(distinct, np.linspace(0, 1, min(len(distinct), _MOST_LINES + 1)))[1:-1]:
        if min(knot - knots[-1], 1 - knot) > _SHORTEST_LINE:
            knots.append(knot)
    return np.array([*knots, 1])


def _stiffness(points: Array, bends: Array, y: Array) -> float:
    """By generalised cross-validation. Where there are too few points to judge, it is the largest."""
    normal, penalty, sums = points.T @ points, bends.T @ bends, points.T @ y

    def score(stiffness: float) -> float:
        inverse = np.linalg.inv(normal + stiffness * penalty)
        freedom = len(y) - _CAUTION * np.trace(inverse @ normal)
        return float(np.sum((y - points @ (inverse @ sums)) ** 2) / freedom**2) if freedom > 0 else np.inf

    return float(min(_STIFFNESSES[::-1], key=score))
