"""What each load of a call does: whether it is held at its value, or rises while a strength is sought."""

from collections.abc import Collection, Mapping
from typing import Any, Literal, NamedTuple

from ..errors import InputError
from ..solutions.declaration import Choice
from ..solutions.entry import Solution
from .geometry import spoken

Takes = Literal["none", "each", "summed", "summed or unit"]  # as `Question` explains


class LoadRoles(NamedTuple):
    given: tuple[str, ...]
    held: tuple[str, ...]
    raised: tuple[str, ...]


def cycling(inputs: Mapping[str, Any], *solutions: Solution) -> dict[str, Any]:
    """Those of the inputs that are loads which cycle."""
    loads = {load for solution in solutions for load in solution.applied_names}
    return {name: value for name, value in inputs.items() if name in loads}


def load_roles(
    takes: Takes, seeks_a_load: bool, solution: Solution, names: Collection[str], loading: Collection[Choice]
) -> LoadRoles:
    """Where a load is sought and `loading` names one that has no value, all those given are held.

    A constant load, such as a residual stress, is held whenever a load is sought.
    """
    given, held = tuple(name for name in solution.load_names if name in names), tuple[str, ...]()
    if seeks_a_load:
        holds_all = bool(loading) and set(loading).isdisjoint(given)
        held = tuple(name for name in given if holds_all or name in solution.constant_names)
    roles = LoadRoles(given, held, tuple(name for name in given if name not in held))
    if fault := _fault(takes, seeks_a_load, solution, roles, set(loading or roles.raised)):
        raise InputError(f"{solution.name}: {fault}")
    return roles


def _fault(takes: Takes, seeks_a_load: bool, solution: Solution, roles: LoadRoles, picked: set[Choice]) -> str:
    given, held, raised = roles
    if takes == "none" and given:
        return f"β takes no load value. Use loading={given[0]!r} in place of {given[0]}=, or ask for K."
    if takes == "summed" and not given:
        names = solution.applied_names or solution.load_names
        return f"K needs a load. Give {spoken(names, 'or')}, as in {names[0]}=10."
    if takes == "each" or not (picked & set(held) or (raised and picked != set(raised))):
        return ""
    if seeks_a_load:
        return (
            f"loading names the load that is sought, so {spoken(sorted(map(str, picked & set(given))))} takes no "
            "value. Leave its value out to hold the other loads, or leave loading out to raise them together."
        )
    return f"loading is for β alone; here the loads are {spoken(given)}. Leave loading out."
