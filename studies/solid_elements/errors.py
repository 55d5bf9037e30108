"""Measures the errors that the catalogue states, in per cent of each front's largest value."""

import itertools
from typing import Any, NamedTuple

import numpy as np

import sifgrid as sg
from sifgrid.solutions.declaration import ELASTICITY, HANDBOOK
from sifgrid.solutions.influence import shares_name

from .families import DEEPEST, WIDEST, Family, Fronts, Shape
from .forms import CRACKS, loads_of
from .pins import Lug
from .profiles import PLATE_PROFILES, POWERS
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
    return sg.beta(family.solution, **family.ratios(shapes), **family.options, phi_deg=phi_deg, outside="nan", **given)


def against(family: Family, truth: Fronts, **options: Any) -> Errors:
    found = betas(family, truth.shapes, truth.phi_deg, **options)
    return Errors(truth.shapes, truth.phi_deg, 100 * (found - truth.beta) / np.abs(truth.beta).max(1, keepdims=True))


def _between_solves(family: Family, load: str, cracks: int | None) -> Fronts:
    """Few solves lie at the ends of a handbook's range, where it errs most. The elasticity fit fills them in."""
    axes = (
        [aspect for aspect in _ASPECTS if aspect >= family.slenderest],
        np.linspace(0, DEEPEST, 19).round(2).tolist(),
        (np.linspace(0.25, 0.5, 6) if isinstance(family, Lug) else np.linspace(0, WIDEST, 8)).round(2).tolist(),
        _HOLES if family.hole else [0],
    )
    shapes, phi_deg = [Shape(*values) for values in itertools.product(*axes)], FITTING.angles(family)
    return Fronts(shapes, phi_deg, betas(family, shapes, phi_deg, loading=load, cracks=cracks, fit=ELASTICITY))


def summarised(family: Family, parts: list[Errors]) -> dict[str, Any]:
    parts = [part for part in parts if np.isfinite(part.percent).any()]
    worst = min(parts, key=lambda part: np.nanmin(part.percent))
    row, column = np.unravel_index(np.nanargmin(worst.percent), worst.percent.shape)
    return {
        "low": round(float(worst.percent[row, column]), 2),
        "high": round(float(max(np.nanmax(part.percent) for part in parts)), 2),
        "lowest at": dict(zip(family.quantities, worst.shapes[row], strict=False)) | {"φ": worst.phi_deg[column]},
    }


def _on_checks(family: Family, checks: Fronts, **options: Any) -> dict[str, Any]:
    own = against(family, checks, fit=ELASTICITY, **options)
    if np.isnan(own.percent).any():
        raise ValueError(f"{family.name} has no value at some of its checking solves")
    rms = round(float(np.sqrt(np.mean(own.percent**2))), 2)
    return summarised(family, [own]) | {"rms": rms, "solves": len(own.shapes)}


def measure(family: Family) -> dict[str, Any]:
    """By the name of the data, and then by fit, load and number of cracks."""
    entry, loads, shares = sg.solution(family.solution), loads_of(family), [f"power {n}" for n in POWERS]
    found: dict[str, Any] = {HANDBOOK: {}, ELASTICITY: {}}
    for cracks in family.crack_counts:
        for row, checks in CHECKING.read(family, cracks).items():
            if row in shares:
                continue
            load = loads.get(row, row)
            options, count = dict[str, Any](loading=load, cracks=cracks), str(cracks or "")
            found[ELASTICITY].setdefault(load, {})[count] = _on_checks(family, checks, **options)
            if formula := entry.formula(load, {"cracks": cracks or 1, "fit": HANDBOOK, **family.options}):
                truths = checks, FITTING.read(family, cracks)[load], _between_solves(family, load, cracks)
                summary = summarised(family, [against(family, truth, fit=HANDBOOK, **options) for truth in truths])
                if not any(limit.quantity == "a/c" and limit.low for limit in formula.valid):
                    summary["slenderest"] = family.slenderest  # the handbook's range goes on where the solves stop
                found[HANDBOOK].setdefault(load, {})[count] = summary
    if not entry.residual_names:
        return {family.name: found}
    solves = CHECKING.read(PLATE_PROFILES if family.name == "surface_crack" else family)
    of_shares = {loads[row]: {"": _on_checks(family, solves[row], loading=loads[row])} for row in shares}
    return {family.name: found, shares_name(CRACKS[family.name]): {ELASTICITY: of_shares}}
