"""Measures every plane formula against the committed solves, and writes the errors that the catalogue states."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

import sifgrid as sg
from sifgrid.solutions import SOLUTIONS
from sifgrid.solutions.declaration import ELASTICITY, Formula
from sifgrid.solutions.plane_fits import key

from .families import FAMILIES
from .fitting import write_by_line
from .solves import CHECKING, FITTING, Solves
from .tables import REFERENCE, REPOSITORY, SHIPPED, TABLES

ERRORS = REPOSITORY / SHIPPED / "plane_errors.json"
INTERPOLATED = ("center_crack_finite_height", "crack_near_hole")
MEASURED = ("center_crack", *INTERPOLATED, *dict.fromkeys(family.solution for family in FAMILIES.values()))
# The much used part of a range, whose error is stated too.
_TESTED = ("0.45 ≤ a/W ≤ 0.7", "0.45 <= a_over_W <= 0.7")
_PARTS = {
    "offset_crack": ("a/b ≤ 0.5", "a_over_b <= 0.5"),
    "lug_through_crack": ("2c/(W − D) ≤ 0.6", "2 * c_over_D / (1 / D_over_W - 1) <= 0.600001"),
    **dict.fromkeys(("bend_specimen", "compact_specimen", "disk_compact_specimen"), _TESTED),
}


def _grid(solution: str) -> pd.DataFrame:
    """One of `TABLES`, with the keywords of `sifgrid.beta` as its inputs."""
    t = pd.read_csv(REPOSITORY / REFERENCE / ("between_nodes" * (solution in INTERPOLATED)) / f"{solution}.csv")
    if solution == "center_crack":
        t["rivet"] = (t.splitting + np.pi * t.a_over_W * t.tension) / 2
    if solution == "crack_near_hole":
        t["a_over_s"], t["D_over_s"] = t.pop("a_over_gap") * (1 - t.R_over_s), 2 * t.pop("R_over_s")
    if solution == "hole_through_crack":
        t["c_over_D"], t["D_over_W"] = t.pop("c_over_R") / 2, 1 / t.pop("W_over_D")
    if solution == "lug_through_crack":
        t["c_over_D"], t["D_over_W"] = t.pop("c_over_ligament") * (t.W_over_D - 1) / 2, 1 / t.pop("W_over_D")
    return t


def _tables(solution: str, *sets: Solves) -> Iterator[pd.DataFrame]:
    for family in (family for family in FAMILIES.values() if family.solution == solution):
        yield from (solves.read(family).assign(**family.options) for solves in sets if solves.path(family).exists())


def truths(solution: str, formula: Formula) -> pd.DataFrame:
    """Inputs, options and β. A fit or an interpolant meets only solves that it has not seen."""
    if formula.when.get("fit") == ELASTICITY:
        table = pd.concat(_tables(solution, CHECKING))
    else:
        table = pd.concat([*_tables(solution, FITTING, CHECKING), *([_grid(solution)] if solution in TABLES else [])])
    inputs = [name for name in table if "_over_" in name or name == "cracks"]
    if tips := SOLUTIONS[solution].options.get("tip"):
        return table.melt(inputs, [formula.when["tip"]] if "tip" in formula.when else list(tips), "tip", "beta")
    return table[inputs].assign(beta=table[formula.load]).reset_index(drop=True)


def percent_errors(solution: str, formula: Formula) -> pd.DataFrame:
    """The solves within the formula's range, with `error` in place of β."""
    table = truths(solution, formula)
    true, outside = table.pop("beta"), "ignore" if formula.never_valid else "nan"
    inputs: dict[str, Any] = {name: table[name].to_numpy() for name in table} | {**formula.when, "outside": outside}
    found = sg.beta(solution, loading=formula.load, **inputs)
    return table.assign(error=100 * (found / true - 1)).dropna()


def _span(table: pd.DataFrame) -> dict[str, float]:
    return {"low": round(table.error.min(), 3), "high": round(table.error.max(), 3)}


def measure(solution: str, formula: Formula) -> dict[str, Any]:
    table = percent_errors(solution, formula)
    lowest = table.drop(columns="error").loc[table.error.idxmin()]
    is_fitted = formula.when.get("fit") == ELASTICITY
    found: dict[str, Any] = {
        **_span(table),
        "solves": len(table.drop(columns=["error", "tip"], errors="ignore").drop_duplicates()),
        "fresh": is_fitted or solution in INTERPOLATED,
        "lowest at": {
            name.replace("_over_", "/"): value if name == "tip" else f"{float(f'{value:.2g}'):g}"
            for name, value in lowest.items()
            if name not in formula.when
        },
    }
    if not any(limit.high for limit in (*SOLUTIONS[solution].valid, *formula.valid)):
        found["within"] = f"a/W ≤ {table.a_over_W.max():g}"
    if solution in _PARTS and not is_fitted and not formula.valid:
        words, query = _PARTS[solution]
        found["part"] = {"within": words, **_span(table.query(query))}
    return found


def measure_all() -> None:
    errors = {
        name: {key(formula.load, formula.when): measure(name, formula) for formula in SOLUTIONS[name].formulas}
        for name in MEASURED
    }
    write_by_line(ERRORS, errors)
    for name, formulas in errors.items():
        for heading, found in formulas.items():
            print(f"{name}, {heading}: {found['low']:+.2f} to {found['high']:+.2f}% on {found['solves']} solves")
