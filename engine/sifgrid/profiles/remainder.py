"""What `DEGREES` Legendre moments leave of a stress, and what that adds to K at a point of a front.

The remainder has no mean over any wide stretch, so it acts only from near the point, where every front is the edge of
a half-plane. With h for the distance in x from the point, and θ for the angle of its normal to x, the weight is then
√(2/πh) times cos(θ/2) behind the point and sin(θ/2) ahead of it.
"""

import functools
import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.polynomial import legendre

from ..compiler.stages import Array
from ..maths.expr import Expr, where
from ..maths.functions import floor, minimum, sqrt
from ..solutions.face_stress import DEGREES, FrontPoint
from .samples import Samples, integral

POINTS, _CELLS = 72, 480  # along s
# The error that is left, as shares of the remainder's size and of its sharpness. Fresh 3-D solves set them.
BY_SIZE, _BY_SHARPNESS = 0.05, 0.4
_FITS_ERROR = 0.001  # in the β of each higher degree. It tells where large moments all but cancel
_ROUND = 0.8


class Remainder(NamedTuple):
    """At one point. All are stresses."""

    behind: Expr  # ∫remainder/√h·ds on each side
    ahead: Expr
    doubt: Expr  # the error that may be left in those
    largest: Expr  # the uniform stress that gives a round crack the profile's largest K

    def beta(self, point: FrontPoint) -> Expr:
        cosine, sine = (sqrt(abs(1 + sign * point.normal) * point.stretch) / math.pi for sign in (1, -1))
        return cosine * self.behind + sine * self.ahead

    def error_and_largest(self, point: FrontPoint, moments: Sequence[Expr], uniform: Expr) -> tuple[Expr, Expr]:
        """In β. Where the point's β under a `uniform` stress is high, the rest of the front is not raised with it."""
        of_fits = _FITS_ERROR * sqrt(functools.reduce(Expr.__add__, (moment * moment for moment in moments[2:])))
        return self.doubt * sqrt(point.stretch) / math.pi + of_fits, self.largest * minimum(abs(uniform), _ROUND)


def place_among_points(s: Expr) -> tuple[Expr, Expr]:
    """The point before s, and the share of the way to the next. Any s is safe, NaN included."""
    s = where(s > 0, minimum(s, 1), 0)
    place = (1 + sqrt(s) - sqrt(1 - s)) * ((POINTS - 1) / 2)
    before = minimum(floor(place), POINTS - 2)
    return before, place - before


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
def _weights() -> tuple[Array, Array, Array]:
    """The cells' edges in s; and what turns their mean stresses into a quarter circle's K, and into the integrals."""
    edges, u = np.sin(np.linspace(0, np.pi / 2, _CELLS + 1)) ** 2, np.linspace(-1, 1, POINTS)
    on_front = edges[np.searchsorted(edges, np.sin(np.radians(np.linspace(3, 90, 30))) - 1e-12)]
    both = circle_weights(np.r_[-edges[:0:-1], edges], on_front)
    areas = np.diff(legendre.legval(2 * edges - 1, legendre.legint(np.eye(DEGREES)))) / 2  # [degree, cell]
    means = areas / np.diff(edges)
    left_out = np.eye(_CELLS) - means.T @ np.linalg.solve(areas @ means.T, areas)
    h = edges - (1 + u * np.sqrt(2 - u * u))[:, None] / 2
    sides = np.stack([sign * np.diff(2 * np.sqrt(np.maximum(sign * h, 0))) for sign in (-1, 1)], 1)
    return edges, (both[:, _CELLS:] + both[:, _CELLS - 1 :: -1]).T, (sides.reshape(-1, _CELLS) @ left_out).T


def from_zero(samples: Samples, lengths: Array) -> Array:
    """[length, point, field of `Remainder`], for cracks that start at x = 0."""
    edges, to_K, to_sides = _weights()
    x = np.maximum(lengths[:, None], 1e-200) * edges
    means = np.diff(integral(samples, x)) / np.diff(x)
    sides = (means @ to_sides).reshape(len(lengths), POINTS, 2)
    sharpness = np.pad(np.abs(np.diff(sides, 2, axis=1)).sum(2), ((0, 0), (1, 1)))
    doubt = np.pad(BY_SIZE * np.abs(sides).sum(2) + _BY_SHARPNESS * sharpness, ((0, 0), (2, 2)))
    nearby = np.lib.stride_tricks.sliding_window_view(doubt, 5, axis=1).max(2)
    return np.dstack([sides, nearby, np.broadcast_to(np.abs(means @ to_K).max(1, keepdims=True), nearby.shape)])
