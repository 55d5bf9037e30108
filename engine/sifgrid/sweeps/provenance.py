"""Which solution, loads and options gave a result's numbers, read back from the result."""

import functools
import itertools
import json
import tomllib
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
import xarray as xr

from ..profiles.loads import SCALES, with_profiles
from ..solutions import SOLUTIONS
from ..solutions.declaration import Choice, Formula
from ..solutions.entry import Solution
from ..solutions.records import from_record
from .plan import CASE


class Used(NamedTuple):
    case: str
    solution: Solution
    choices: dict[str, list[Choice]]  # of `loading` and each option
    size: str = ""  # the length that a critical size is a value of, if not the one in √(πa)
    held: tuple[str, ...] = ()  # the loads that act beside `loading`

    def formulas(self) -> list[Formula]:
        combinations = (
            dict(zip(self.choices, ways, strict=True)) for ways in itertools.product(*self.choices.values())
        )
        found = [
            self.solution.formula(str(load), options)
            for options in combinations
            for load in (options["loading"], *self.held)
        ]
        return [formula for formula in self.solution.formulas if formula in found]


def used_by(result: xr.Dataset) -> list[Used]:
    """One for each case that `result` still holds, which may be a part of a sweep."""
    records = json.loads(result.attrs["cases"]) if "cases" in result.attrs else _format_1_cases(result)
    found = []
    for case, record in records.items():
        solution = (
            _own(json.dumps(record["definition"])) if "definition" in record else SOLUTIONS.get(record["solution"])
        )
        if solution is None or case not in (_held(result, CASE) or [case]):
            continue
        if SCALES.keys() & {*record.get("loading", ()), *record.get("held", ())}:
            solution = with_profiles(solution)
        choices = {}
        for name, offered in solution.choices.items():
            recorded = [choice for choice in record.get(name, ()) if choice in offered]
            # A K is the sum of its loads, whichever of them is selected for β.
            held = [] if name == "loading" and "K" in result else _held(result, name)
            if any(choice not in offered for choice in held):  # another solution's fit stands for the default
                held.append(offered[0])
            default = offered[:1] if name in ("loading", "fit") else offered  # a design question tries every tip
            choices[name] = [choice for choice in recorded if choice in held] or recorded or list(default)
        found.append(Used(case, solution, choices, record.get("size", ""), tuple(record.get("held", ()))))
    return found


@functools.lru_cache(maxsize=64)
def _own(definition: str) -> Solution:
    """One object for all the cases that share it."""
    return from_record(json.loads(definition))


def _held(result: xr.Dataset, name: str) -> list[Any]:
    return np.atleast_1d(result[name].values).tolist() if name in result.coords else []


def _format_1_cases(result: xr.Dataset) -> dict[str, dict[str, Any]]:
    """Format 1 has its choices in its coordinates and, for a case's own and for reduced axes, in its study."""
    shared, cases = _study_inputs(str(result.attrs.get("study", "")))
    if "solution" in result.coords:
        names = dict(zip(_held(result, CASE), _held(result, "solution"), strict=True))
    else:
        pairs = (text.rpartition(": ") for text in str(result.attrs.get("solution", "")).split("; "))
        names = {case: name for case, _, name in pairs}
        names = dict.fromkeys(cases, names[""]) if cases and "" in names else names
    records = {}
    for case, name in names.items():
        if name in SOLUTIONS:
            solution = SOLUTIONS[name]
            held = {
                key: _held(result, key) for key in (*solution.choices, *solution.load_names) if key in result.coords
            }
            given = {**shared, **held, **cases.get(case, {})}
            if loads := [load for load in solution.load_names if load in given]:
                given["loading"] = loads
            choices = {key: np.atleast_1d(given[key]).tolist() for key in solution.choices if key in given}
            records[case] = {"solution": name, **choices}
    return records


def _study_inputs(study: str) -> tuple[Mapping[str, Any], Mapping[str, Mapping[str, Any]]]:
    """The shared inputs and each case's own, from a study file or from the JSON that stands for one."""
    try:
        content = json.loads(study) if study.startswith("{") else tomllib.loads(study)
    except ValueError:
        return {}, {}
    cases = content.get("cases", {})
    for key, value in content.get("inputs", {}).items():
        if ": " in key:
            case, _, name = key.rpartition(": ")
            cases.setdefault(case, {})[name] = value
    named = content.get("solution")
    return content.get("inputs", {}), {case: {} for case in (named if isinstance(named, dict) else ())} | cases
