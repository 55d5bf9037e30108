"""Fits β under Legendre's polynomials, in the form that `sifgrid.solutions.front_faces` gives it."""

from typing import Any

import numpy as np
from scipy.interpolate import make_interp_spline

from sifgrid.solutions import fitted
from sifgrid.solutions.front_faces import data_name

from .face_relatives import interpolate
from .families import Family, Fronts
from .fitting import PRIOR, Problem, write
from .forms import CRACKS
from .regression import Samples, Series, candidates, chosen_terms, solved
from .solves import FITTING

# The waves of a polynomial stand at fixed angles, whatever a/c is, and no field of a hole shapes them.
_CONSTANTS = {"tilt_power": 0.0, "reach": 0.0, "far": 0.0, "middle": 0.0}
_STRETCHES = {  # by the kind of crack, and whether it is at a hole. These even out the waves
    ("surface", False): {"tilt": 0.5, "face": 0.05},
    ("corner", False): {"tilt": 1.3, "face": 0.1, "side": 1.0},
    ("embedded", False): {"tilt": 1.0},
    ("surface", True): {"tilt": 2.0, "side": 0.05},
    ("corner", True): {"tilt": 0.75, "face": 1.0, "side": 0.1},
}
_TERMS = (0.55, 0.26, 0.19, 0.15, 0.14, 0.14, 0.14, 0.14, 0.14)  # by degree, as shares of a load's
_SHAPES = 2000


def reweighted(samples: Samples, count: int, highest: int = 15) -> Series:
    """`highest` is the angle's degree."""
    prior = PRIOR._replace(angle_share=0.25)
    pool, weights = (
        candidates((highest, *[7] * len(samples.geometry)), prior, max(4 * count, 600)),
        np.ones_like(samples.scale),
    )
    for _ in range(3):  # as for a load, the points that err most gain weight
        weighted = samples._replace(scale=samples.scale * weights, target=samples.target * weights)
        found = solved(weighted, chosen_terms(weighted, pool, prior, count), prior)
        errors = found.errors(samples)
        weights = weights * (1 + (errors / errors.std() / 2.5) ** 2) ** 0.4
    return found


def as_terms(series: Series, first: int = 0) -> list[list[float]]:
    return [[*powers[first:], float(f"{value:.10g}")] for powers, value in series.monomials().items()]


def _fit(family: Family, cracks: int | None) -> dict[str, Any]:
    shapes, solved_deg, crack = family.spread_shapes(_SHAPES), FITTING.angles(family), CRACKS[family.name]
    phi_deg = np.union1d(
        solved_deg, (solved_deg[1:] + solved_deg[:-1]) / 2
    )  # or a high degree would swing between them
    beta = make_interp_spline(solved_deg, interpolate(family, cracks, shapes), k=5, axis=-1)(phi_deg)
    load = crack.uniform_load
    of_a_load = fitted.read(family.name)
    known = of_a_load.get(fitted.key(load, cracks), of_a_load.get("bearing"))["constants"]
    found: dict[str, Any] = {"constants": known | _CONSTANTS | _STRETCHES[family.kind, family.hole]}
    counts = [round(share * family.terms) for share in _TERMS]
    problem = Problem(family, load, Fronts(shapes, phi_deg, beta[0]))
    if family.hole:
        level, levelled = problem.levelled(found["constants"], None)
        found |= {"level": as_terms(level, 1), "0": as_terms(reweighted(levelled, counts[0]))}
    over_the_base = problem.samples(found["constants"])[1]
    for degree, count in enumerate(counts[1:], 1):
        scale = over_the_base.target if degree == 1 else over_the_base.scale
        if family.kind == "embedded" and degree % 2:
            scale = scale * np.sin(np.radians(phi_deg))
        samples = over_the_base._replace(scale=scale, target=beta[degree] / problem.largest)
        found[str(degree)] = as_terms(reweighted(samples, count))
    return found


def refit(family: Family) -> None:
    fits = {fitted.key("faces", cracks): _fit(family, cracks) for cracks in family.crack_counts}
    write(data_name(CRACKS[family.name]), fits)
