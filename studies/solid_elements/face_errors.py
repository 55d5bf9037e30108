"""Measures the errors under stresses on the faces, in per cent of the largest |K| that the stress gives a front."""

from typing import Any

import numpy as np

import sifgrid as sg
from sifgrid.compiler import stages
from sifgrid.evaluation.geometry import Geometry, Tree
from sifgrid.maths.expr import variable
from sifgrid.solutions import SOLUTIONS
from sifgrid.solutions.front_faces import BESIDE_A_STEP, LONGEST_AT_A_BORE, legendre_betas

from .face_stresses import DEGREES, Profile, cladding_step, profiles_of
from .families import Family, Fronts
from .forms import CRACKS
from .solves import PROFILE_CHECKING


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


def in_lengths(family: Family, shapes: list[Any]) -> dict[str, Any]:
    """As columns, with t = 1."""
    ratios = family.ratios(shapes)
    a = ratios["a_over_t"]
    with np.errstate(divide="ignore", invalid="ignore"):
        found: dict[str, Any] = {"a": a, "c": a / ratios["a_over_c"], "t": 1.0}
        if "t_over_R" in ratios:
            return found | {"R": 1 / ratios["t_over_R"]}
        if not family.hole:
            return found | {"W": found["c"] / ratios["c_over_W"]}
        D = found["D"] = ratios["D_over_t"]
        if "D_over_W" in ratios:
            return found | {"W": D / ratios["D_over_W"]}
        return found | {"b": D / ratios["D_over_b"], "W": D / ratios["D_over_b"] / ratios["b_over_W"]}


def k_under(
    profile: Any, family: Family, shapes: list[Any], phi_deg: np.ndarray, cracks: int | None = None
) -> np.ndarray:
    """[shape, angle], on the scale of β. `profile` is samples, or a function of x/R at a hole and otherwise of x/t."""
    options, rows = family.options | ({"cracks": cracks} if cracks else {}), []
    for shape in shapes:
        lengths, samples = in_lengths(family, [shape]), profile
        if callable(profile):
            x = np.linspace(0, 1, 4001) * (1.01 * lengths["c"].item() if family.hole else 1)
            x = np.union1d(x, [] if family.hole else [0.1 - 1e-9])  # where the cladding ends
            samples = x, profile(2 * x / lengths["D"].item() if family.hole else x)
        inputs: dict[str, Any] = {**lengths, **options, "phi_deg": phi_deg, "fit": "elasticity", "outside": "ignore"}
        rows.append(sg.k(family.solution, **inputs, residual_stress=samples)[0] / np.sqrt(np.pi * lengths["a"].item()))
    return np.array(rows)


def errors(family: Family, solved: Family, profile: Profile) -> tuple[np.ndarray, np.ndarray]:
    """The errors [number of cracks, shape, angle] of `sifgrid.k` on the solves of `solved`, and which of the points
    [shape, angle] are hard for polynomials: beside a step, or on a crack far longer than the profile is deep."""
    found = []
    for cracks in family.crack_counts:
        shapes, phi_deg, truth = under(family, PROFILE_CHECKING.read(solved, cracks), profile)
        beta = k_under(profile, family, shapes, phi_deg, cracks)
        found.append(100 * (beta - truth) / np.abs(truth).max(1, keepdims=True))
    lengths = in_lengths(family, shapes)
    if family.hole:
        is_hard = 2 * lengths["c"] / lengths["D"] > LONGEST_AT_A_BORE
    else:
        x = 0.5 * (family.kind == "embedded") + lengths["a"] * np.sin(np.radians(phi_deg))
        is_hard = (np.abs(x - 0.1) < BESIDE_A_STEP) & (profile is cladding_step)
    return np.array(found), np.broadcast_to(is_hard, truth.shape)


def measure(family: Family, solved: Family | None = None) -> dict[str, Any]:
    """By profile, on the family's own solves or on those of `solved`."""
    found = {}
    for profile in profiles_of(solved or family):
        percent, is_hard = errors(family, solved or family, profile)
        usual = percent[:, ~is_hard]
        figures = {"low": usual.min(), "high": usual.max(), "hard": np.abs(percent[:, is_hard]).max(initial=0)}
        found[profile.__name__] = {key: round(float(x), 2) for key, x in figures.items()} | {"solves": len(is_hard)}
    return found
