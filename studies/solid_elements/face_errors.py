"""Measures the errors under stresses on the faces, in per cent of the largest |K| that the stress gives a front."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.polynomial import legendre

from sifgrid.compiler import stages
from sifgrid.evaluation.geometry import Geometry, Tree
from sifgrid.maths.expr import variable
from sifgrid.solutions import SOLUTIONS
from sifgrid.solutions.front_faces import legendre_betas

from .face_stresses import AT_A_BORE, DEGREES, THROUGH_A_WALL, Profile
from .families import Family, Fronts
from .forms import CRACKS
from .solves import PROFILE_CHECKING

LONGEST = {"cold_expansion": 4, "peened_layer": 0.5}  # c/R


def fitted_betas(family: Family, cracks: int | None, shapes: list[Any], phi_deg: np.ndarray) -> np.ndarray:
    """[degree, shape, angle]"""
    ratios = family.ratios(shapes)
    inputs = {**ratios, "phi_deg": phi_deg}
    g = Geometry(Tree(SOLUTIONS[family.solution], ratios), {name: variable(name) for name in inputs}, is_repeated=True)
    out = [np.empty((len(shapes), len(phi_deg))) for _ in DEGREES]
    stages.run(tuple(legendre_betas(CRACKS[family.name], g, cracks)), inputs, out[0].shape, out)
    return np.array(out)


def under(family: Family, solves: dict[str, Fronts], profile: Profile) -> Fronts:
    """The solves under a named profile. An embedded crack's go round both sides."""
    if (name := profile.__name__) in solves:
        return solves[name]
    (shapes, phi_deg, even), odd = solves[f"{name} even"], solves[f"{name} odd"].beta
    return Fronts(shapes, np.r_[-phi_deg, phi_deg], np.c_[even - odd, even + odd])


def _moments(family: Family, shapes: list[Any], profile: Profile) -> np.ndarray:
    """[degree, shape, 1]"""
    ratios, s = family.ratios(shapes), (np.arange(20_000) + 0.5) / 20_000
    x = ratios["a_over_t"] * s
    if family.hole:
        x = 2 * x / ratios["a_over_c"] / ratios["D_over_t"]
    elif family.kind == "embedded":
        x = 0.5 + 2 * x - ratios["a_over_t"]
    projection = legendre.legvander(2 * s - 1, DEGREES[-1]) * (2 * np.array(DEGREES) + 1) / len(s)
    return np.asarray((profile(x) @ projection).T[..., None])


def errors(
    family: Family, cracks: int | None, solves: dict[str, Fronts]
) -> Iterator[tuple[str, list[Any], np.ndarray, np.ndarray]]:
    """For each named profile: the shapes, the error [shape, angle], and the part due to stopping at degree 8."""
    exact = np.array([solves[f"degree {n}"].beta for n in DEGREES])
    if family.kind == "embedded":
        exact = np.concatenate([exact * (-1) ** np.array(DEGREES)[:, None, None], exact], -1)
    for profile in AT_A_BORE if family.hole else THROUGH_A_WALL:
        shapes, phi_deg, truth = under(family, solves, profile)
        moments, largest = _moments(family, shapes, profile), np.abs(truth).max(1, keepdims=True)
        whole, cut = (
            (moments * betas).sum(0) - truth for betas in (fitted_betas(family, cracks, shapes, phi_deg), exact)
        )
        yield profile.__name__, shapes, 100 * whole / largest, 100 * cut / largest


def is_resolved(family: Family, shapes: list[Any], profile: str) -> np.ndarray:
    """[shape]: whether the crack is short enough for nine polynomials to follow the profile at the bore."""
    if profile not in LONGEST:
        return np.ones(len(shapes), bool)
    ratios = family.ratios(shapes)
    return np.asarray(2 * ratios["a_over_t"] / ratios["a_over_c"] / ratios["D_over_t"] <= LONGEST[profile])[:, 0]


def measure(family: Family, solved: Family | None = None) -> dict[str, Any]:
    """By profile, for any number of cracks. "ends" is the worst where the crack grows, and "fit" the fit's own part.

    `solved` is the family whose solves it is measured on, if that is not its own.
    """
    found, solves = {}, {cracks: PROFILE_CHECKING.read(solved or family, cracks) for cracks in family.crack_counts}
    for each in zip(*(errors(family, cracks, one) for cracks, one in solves.items()), strict=True):
        (name, shapes, *_), (whole, cut) = each[0], np.stack([one[2:] for one in each], 1)
        inside = is_resolved(family, shapes, name)
        ends = [0, -1] if family.kind != "embedded" else [0, -1, whole.shape[-1] // 2 - 1]
        figures = {
            "low": whole[:, inside].min(),
            "high": whole[:, inside].max(),
            "ends": np.abs(whole[:, inside][..., ends]).max(),
            "fit": np.abs(whole - cut)[:, inside].max(),
        }
        if name in LONGEST:
            figures |= {"up to c/R": LONGEST[name], "beyond": np.abs(whole[:, ~inside]).max(initial=0)}
        found[name] = {key: round(float(value), 2) for key, value in figures.items()} | {"solves": int(inside.sum())}
    return found
