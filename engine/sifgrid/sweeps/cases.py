"""Deals a sweep's shared inputs out to its cases."""

from collections.abc import Collection, Mapping
from typing import Any

import numpy as np

from ..compiler.stages import Array
from ..errors import InputError, nearest
from ..evaluation import units
from ..evaluation.names import input_names
from ..evaluation.shared_fits import ignores_fit
from ..solutions import SOLUTIONS
from ..solutions import solution as look_up
from ..solutions.entry import Solution
from .plan import Case


def solutions_of(solution: str | Solution | None, cases: Mapping[str, Mapping[str, Any]] | None) -> list[Solution]:
    chosen = [own.get("solution", solution) for own in cases.values()] if cases else [solution]
    return [look_up(name) for name in chosen if name is not None]


def named_cases(
    solution: str | Solution | None, shared: Mapping[str, Any], cases: Mapping[str, Mapping[str, Any]] | None,
    extras: Collection[str],
) -> tuple[tuple[Case, ...], dict[str, Any]]:  # fmt: skip
    """The cases, and all the inputs by key."""
    if not cases:
        if solution is None:
            raise InputError("a solution must be named.")
        return (Case("", look_up(solution), {name: name for name in shared}),), dict(shared)
    named, given, known = [], dict(shared), set(extras)
    offered = (*SOLUTIONS.values(), solution, *(own.get("solution") for own in cases.values()))
    loads = {load for entry in offered if isinstance(entry, Solution) for load in entry.load_names}
    for name, own in cases.items():
        if (chosen := own.get("solution", solution)) is None:
            raise InputError(f"case {name!r} needs a solution.")
        entry = look_up(chosen)
        takes = {*input_names(entry), *extras}
        if "fit" in takes and "fit" in shared and _no_fit_is_for(entry, shared["fit"]):
            takes.remove("fit")
        keys = {
            key: f"{name}: {key}" for key in own if key != "solution" and not _waives(entry, own, key, shared, loads)
        }
        named.append(Case(str(name), entry, {key: key for key in shared if key in takes} | keys))
        given |= {key: own[input_name] for input_name, key in keys.items()}
        known |= takes
    for key in shared:
        if not any(key in case.sources.values() for case in named):
            hint = f" Did you mean {match!r}?" if key not in known and (match := nearest(key, known)) else ""
            raise InputError(f"no case uses the shared input {key!r}.{hint}")
    return tuple(named), given


def _no_fit_is_for(entry: Solution, fits: Any) -> bool:
    listed = np.array(fits, object).ravel().tolist()
    return bool(listed) and all(ignores_fit(entry, fit) for fit in listed)


def _waives(
    entry: Solution, own: Mapping[str, Any], key: str, shared: Mapping[str, Any], loads: Collection[str]
) -> bool:
    """A case may set to 0 a shared load that its solution lacks, to say that it goes without."""
    lacked = key in shared and key not in entry.load_names and key in loads
    return lacked and np.array_equal(units.split(own[key])[0], 0)


def check_no_load_is_dropped(
    named: tuple[Case, ...], cases: Mapping[str, Mapping[str, Any]], shared: Mapping[str, Array]
) -> None:
    """A design question has no `loading` axis on which the status could show that a case went without a load."""
    for case, own in zip(named, cases.values(), strict=True):
        loaded = "loading" in own or any(load in case.sources for load in case.solution.load_names)
        for load, values in shared.items():
            if load not in case.solution.load_names and not (loaded and (load in own or not values.any())):
                way_out = f"set {load} = 0 in that case to go without" if loaded else "give that case a load of its own"
                raise InputError(
                    f"case {case.name!r}: {case.solution.name} takes no {load}, so its answer would leave that load "
                    f"out. Remove the case, or {way_out}{'' if loaded else f' and {load} = 0'}."
                )
