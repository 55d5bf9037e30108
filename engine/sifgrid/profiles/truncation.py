"""Estimates the error in K from keeping only `DEGREES` Legendre moments of a stress.

The model is a circular crack, whose weight function is exact. It has the singularity that any front has, at the x of
each point. Both the error and K are given as the uniform stress that would cause them.
"""

import functools

import numpy as np
from numpy.polynomial import legendre

from ..compiler.stages import Array
from ..maths.expr import Expr, where
from ..maths.functions import floor, minimum
from ..solutions.face_stress import DEGREES
from .samples import Samples, integral

_CELLS, _POINTS = 360, 88
ZONES = 18  # of the front: its two ends, and equal parts of s between them
_ENDS = 0.06, 0.998  # in s; a fit holds its value within 3° of a free surface
# Both are set by fresh 3-D solves under cold expansion, a peened layer, a cladding step and a weld toe.
_MARGIN, _ROUND = 1.2, 0.8


def in_beta(error: Expr, largest: Expr, uniform: Expr) -> tuple[Expr, Expr]:
    """From the model's stresses, and the point's β under a uniform one.

    Where that β is well above a round crack's, the rest of the front is not raised with it.
    """
    return _MARGIN * error * uniform, largest * minimum(uniform, _ROUND)


def zone(s: Expr) -> Expr:
    """Any s is safe, NaN included."""
    return where(s > _ENDS[0], where(s < _ENDS[1], 1 + floor(s * (ZONES - 2)), ZONES - 1), 0)


def circle_weights(edges: Array, points: Array) -> Array:
    """[point, cell]: K at the front's x = `points` from a unit stress between each two `edges`. The radius is 1.

    A line of unit loads at x gives Re√(1 − x² + (h + iy)²)/h − 1, where h = |x − x₀| and y² = 1 − x₀².
    """
    nodes, weights = legendre.leggauss(4)
    x0 = points[:, None, None]
    roots = np.sign(edges[:, None] - x0) * np.sqrt(np.abs(edges[:, None] - x0))  # in which the weight is smooth
    half = np.diff(roots, axis=1) / 2
    root = roots[:, :-1] + half * (1 + nodes)
    x, h = x0 + root * np.abs(root), root**2 + 1e-300
    line = np.sqrt(1 - x**2 + (h + 1j * np.sqrt(1 - x0**2)) ** 2).real / h - 1
    found = (line * 2 * np.abs(root) * half) @ weights
    return np.asarray(found / found.sum(1, keepdims=True))


@functools.cache
def _model() -> tuple[Array, Array, Array, Array]:
    """For a quarter circle: the cells' edges in s, each zone's first point, and K and its error by each cell."""
    edges = np.sin(np.linspace(0, np.pi / 2, _CELLS + 1)) ** 2
    points = edges[np.searchsorted(edges, np.sin(np.radians(np.linspace(3, 90, _POINTS))) - 1e-12)]
    both = circle_weights(np.r_[-edges[:0:-1], edges], points)
    weights = both[:, _CELLS:] + both[:, _CELLS - 1 :: -1]
    areas = np.diff(legendre.legval(2 * edges - 1, legendre.legint(np.eye(DEGREES)))) / 2  # [degree, cell]
    kept = (areas / np.diff(edges)).T @ (areas * (2 * np.arange(DEGREES) + 1)[:, None])
    starts = np.r_[0, _ENDS[0], np.arange(1, ZONES - 2) / (ZONES - 2), _ENDS[1]]
    return edges, np.asarray(np.searchsorted(points, starts)), weights.T, (weights - weights @ kept).T


def from_zero(samples: Samples, lengths: Array) -> tuple[Array, Array]:
    """The largest K on the front, and the largest error in each zone, for cracks from x = 0 to each of `lengths`."""
    edges, zones, to_K, to_error = _model()
    x = np.maximum(lengths[:, None], 1e-200) * edges
    means = np.diff(integral(samples, x)) / np.diff(x)
    return np.abs(means @ to_K).max(1), np.maximum.reduceat(np.abs(means @ to_error), zones, 1)
