"""Measures the errors that the catalogue states, in per cent of each front's largest value."""

import itertools
from typing import Any, NamedTuple

import numpy as np

import sifgrid as sg
from sifgrid.solutions.declaration import ELASTICITY, HANDBOOK
from sifgrid.solutions.elasticity import CRACKS

from .families import DEEPEST, WIDEST, Family, Fronts, Shape
from .solves import CHECKING, FITTING

# These take in the ends of every handbook range, and both sides of its jump at a/c = 1.
_ASPECTS = (0.05, 0.07, 0.1, 0.14, 0.2, 0.28, 0.4, 0.55, 0.75, 1, 1.001, 1.4, 2)
_HOLES = (0.5, 0.7, 1, 1.4, 2, 2.8, 4)


class Errors(NamedTuple):
    shapes: list[Shape]
    phi_deg: np.ndarray
    percent: np.ndarray  # [shape, angle]; NaN outside the fit's valid range


def betas(family: Family, shapes: list[Shape], phi_deg: np.ndarray, **options: Any) -> np.ndarray:
    given = {name: value for name, value in options.items() if value is not None}
    return sg.beta(family.name, **family.ratios(shapes), phi_deg=phi_deg, outside="nan", **given)


def against(family: Family, truth: Fronts, **options: Any) -> Errors:
    found = betas(family, truth.shapes, truth.phi_deg, **options)
    return Errors(truth.shapes, truth.phi_deg, 100 * (found - truth.beta) / np.abs(truth.beta).max(1, keepdims=True))


def _between_solves(family: Family, load: str, cracks: int | None) -> Fronts:
    """Few solves lie at the ends of a handbook's range, where it errs most. The elasticity fit fills them in."""
    axes = (
        [aspect for aspect in _ASPECTS if aspect >= family.slenderest],
        np.linspace(0, DEEPEST, 19).round(2).tolist(),
        np.linspace(0, WIDEST, 8).round(2).tolist(),
        _HOLES if family.hole else [0],
    )
    shapes, phi_deg = [Shape(*values) for values in itertools.product(*axes)], FITTING.angles(family)
    return Fronts(shapes, phi_deg, betas(family, shapes, phi_deg, loading=load, cracks=cracks, fit=ELASTICITY))


def summarised(family: Family, parts: list[Errors]) -> dict[str, Any]:
    parts = [part for part in parts if np.isfinite(part.percent).any()]
    worst = min(parts, key=lambda part: np.nanmin(part.percent))
    row, column = np.unravel_index(np.nanargmin(worst.percent), worst.percent.shape)
    crack, shape = CRACKS[family.name], worst.shapes[row]
    names = ("a/c", crack.depth.quantity, crack.width.quantity, "D/t")[: family.dimensions]
    return {
        "low": round(float(worst.percent[row, column]), 2),
        "high": round(float(max(np.nanmax(part.percent) for part in parts)), 2),
        "lowest at": dict(zip(names, shape, strict=False)) | {"φ": worst.phi_deg[column]},
    }


def measure(family: Family) -> dict[str, Any]:
    """By fit, load and number of cracks."""
    entry = sg.solution(family.name)
    found: dict[str, Any] = {HANDBOOK: {}, ELASTICITY: {}}
    for cracks, load in itertools.product(family.crack_counts, entry.applied_names):
        options, count = dict[str, Any](loading=load, cracks=cracks), str(cracks or "")
        checks = CHECKING.read(family, cracks)[load]
        own = against(family, checks, fit=ELASTICITY, **options)
        rms = round(float(np.sqrt(np.mean(own.percent**2))), 2)
        found[ELASTICITY].setdefault(load, {})[count] = summarised(family, [own]) | {
            "rms": rms,
            "solves": len(own.shapes),
        }

        if formula := entry.formula(load, {"cracks": cracks or 1, "fit": HANDBOOK}):
            truths = checks, FITTING.read(family, cracks)[load], _between_solves(family, load, cracks)
            summary = summarised(family, [against(family, truth, fit=HANDBOOK, **options) for truth in truths])
            if not any(limit.quantity == "a/c" and limit.low for limit in formula.valid):
                summary["slenderest"] = family.slenderest  # the handbook's range goes on where the solves stop
            found[HANDBOOK].setdefault(load, {})[count] = summary
    return found
