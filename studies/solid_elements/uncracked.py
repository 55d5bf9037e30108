"""The plane stress across the path of a crack at a hole, for many shapes at once. The hole's radius is 1."""

import functools
from typing import Any

import numpy as np
from numpy.polynomial import legendre
from scipy.interpolate import RegularGridInterpolator

from sifgrid import plane

from .face_stresses import DEGREES
from .families import Family
from .pins import Lug, OffsetHole

_SHARES = 0.82 * np.linspace(0, 1, 41) ** 2  # of the ligament


def _kirsch(x: np.ndarray) -> np.ndarray:
    return 1 + 0.5 / (1 + x) ** 2 + 1.5 / (1 + x) ** 4


def _over_kirsch(is_lug: bool, R_over_b: float, b_over_W: float) -> np.ndarray:
    """Under bearing in a lug, and otherwise under tension."""
    if not R_over_b:
        return np.ones_like(_SHARES)
    b = 1 / R_over_b
    W = b / max(b_over_W, 0.005)
    if is_lug:
        x, stress = plane.Part(plane.lug(W, D=2)).stress_along((1, 0), (b, 0), bearing=1)
    else:
        part = plane.Part(plane.strip(W), holes=[plane.hole(b, 0, D=2)])
        x, stress = part.stress_along((b - 1, 0), (0, 0), tension=1)
    return np.asarray(np.interp(_SHARES * (b - 1), x, stress / _kirsch(x)))


@functools.cache
def _table(is_lug: bool, is_offset: bool) -> RegularGridInterpolator:
    holes = np.linspace(0.25, 0.5, 5) if is_lug else np.linspace(0, 0.5, 6) if is_offset else np.linspace(0, 0.7, 11)
    places = [0, 0.07, 0.2, 0.35, 0.5] if is_offset else [0.5]
    values = np.array([[_over_kirsch(is_lug, hole, place) for place in places] for hole in holes])
    axes = (holes, places, _SHARES) if is_offset else (holes, _SHARES)
    return RegularGridInterpolator(axes, values.squeeze(), method="cubic", bounds_error=False, fill_value=None)


def moments(family: Family, shapes: list[Any]) -> np.ndarray:
    """[degree, shape, 1]: Legendre's moments, over the crack's length, of the stress under the family's first load."""
    ratios, is_offset = family.ratios(shapes), isinstance(family, OffsetHole)
    points, weights = legendre.leggauss(48)
    x = ratios["a_over_t"] / ratios["a_over_c"] / ratios["D_over_t"] * (1 + points)
    hole = ratios["D_over_b"] / 2 if is_offset else ratios["D_over_W"]
    at = np.broadcast_arrays(hole, *([ratios["b_over_W"]] if is_offset else []), x * hole / (1 - hole))
    stress = _kirsch(x) * _table(isinstance(family, Lug), is_offset)(tuple(at))
    projection = legendre.legvander(points, DEGREES[-1]) * weights[:, None] * (np.array(DEGREES) + 0.5)
    return np.asarray((stress @ projection).T[..., None])
