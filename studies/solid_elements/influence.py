"""Fits the plate's influence coefficients as shares of the uniform stress's β, and measures their errors.

A quartic's terms may be large and cancel, which would magnify errors that were independent. So all the powers share
their weights and their terms, and the fit under any quartic is the fit to that quartic's own solves.
"""

from typing import Any

import numpy as np
from numpy.polynomial import Legendre, Polynomial

from sifgrid.solutions import fitted
from sifgrid.solutions.declaration import ELASTICITY
from sifgrid.solutions.influence import RESIDUAL

from .errors import against, betas, summarised
from .families import FAMILIES, Fronts, Shape
from .fitting import INTERPOLATED_SHAPES, PRIOR, Problem, write
from .kriging import by_modes
from .profiles import PLATE_PROFILES, POWERS
from .regression import candidates, chosen_terms, solved
from .solves import CHECKING, FITTING

PLATE = FAMILIES["surface_crack"]
# [degree, power]: profiles that are orthogonal over the crack's depth, each reaching ±1
LEGENDRE = np.array(
    [np.pad(Legendre.basis(n, (0, 1)).convert(kind=Polynomial).coef, (0, POWERS[-1] - n)) for n in (0, *POWERS)]
)


def stacked(solves: dict[str, Fronts]) -> np.ndarray:
    """[shape, angle, power]"""
    return np.stack([solves[load].beta for load in ("tension", *(f"power {n}" for n in POWERS))], -1)


def _shares(solves: dict[str, Fronts], shapes: list[Shape]) -> np.ndarray:
    """[shape, angle, power] between the solves, by way of the orthogonal profiles."""
    known = stacked(solves)
    orthogonal = (known / known[..., :1]) @ LEGENDRE.T
    found = [by_modes(PLATE_PROFILES, solves["tension"].shapes, orthogonal[..., n], shapes, apart=3) for n in POWERS]
    return np.stack([np.ones_like(found[0]), *found], -1) @ np.linalg.inv(LEGENDRE).T


def fit(solves: dict[str, Fronts], count: int) -> dict[str, Any]:
    shapes, phi_deg = PLATE_PROFILES.spread_shapes(INTERPOLATED_SHAPES), solves["tension"].phi_deg
    uniform, shares = betas(PLATE, shapes, phi_deg, fit=ELASTICITY), _shares(solves, shapes)
    constants = fitted.read(PLATE.name)["tension"]["constants"]
    _, samples = Problem(PLATE, "tension", Fronts(shapes, phi_deg, uniform)).levelled(constants, None)
    scale = uniform / (uniform * shares[..., -1]).max(1, keepdims=True)
    each = {n: samples._replace(scale=scale, target=scale * shares[..., n]) for n in POWERS}
    pool = candidates((11, *[8] * len(samples.geometry)), PRIOR, 5 * count)
    terms = chosen_terms(each[POWERS[-1]], pool, PRIOR, count)
    return {"constants": constants} | {
        RESIDUAL[n].name: [
            [*powers, float(f"{value:.9g}")] for powers, value in solved(each[n], terms, PRIOR).monomials().items()
        ]
        for n in POWERS
    }


def refit() -> None:
    write(PLATE_PROFILES.name, fit(FITTING.read(PLATE_PROFILES), PLATE_PROFILES.terms))


def measure() -> dict[str, Any]:
    checks, found = CHECKING.read(PLATE_PROFILES), {}
    for n in POWERS:
        own = against(PLATE, checks[f"power {n}"], loading=RESIDUAL[n].name)
        rms = round(float(np.sqrt(np.mean(own.percent**2))), 2)
        found[RESIDUAL[n].name] = {"": summarised(PLATE, [own]) | {"rms": rms, "solves": len(own.shapes)}}
    return {ELASTICITY: found}
