"""Influence coefficients as shares of the uniform stress's β, and the plate's shares between its solves."""

from collections.abc import Mapping

import numpy as np
from numpy.polynomial import Legendre, Polynomial

from .families import Fronts, Shape
from .kriging import by_modes
from .profiles import PLATE_PROFILES, POWERS
from .solves import FITTING

# [degree, power]: profiles that are orthogonal over the crack's depth, each reaching ±1
LEGENDRE = np.array(
    [np.pad(Legendre.basis(n, (0, 1)).convert(kind=Polynomial).coef, (0, POWERS[-1] - n)) for n in (0, *POWERS)]
)


def stacked(solves: Mapping[str, Fronts]) -> np.ndarray:
    """[shape, angle, power]"""
    uniform = "tension" if "tension" in solves else "power 0"
    return np.stack([solves[load].beta for load in (uniform, *(f"power {n}" for n in POWERS))], -1)


def plate_shares(shapes: list[Shape]) -> np.ndarray:
    """[shape, angle, power], by way of the orthogonal profiles."""
    solves = FITTING.read(PLATE_PROFILES)
    known = stacked(solves)
    orthogonal = (known / known[..., :1]) @ LEGENDRE.T
    found = [by_modes(PLATE_PROFILES, solves["tension"].shapes, orthogonal[..., n], shapes, apart=3) for n in POWERS]
    return np.stack([np.ones_like(found[0]), *found], -1) @ np.linalg.inv(LEGENDRE).T
