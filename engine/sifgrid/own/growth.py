"""Reads what `define` is told of a crack's growth: its growing points, its net section and its transitions."""

import dataclasses
import math
import numbers
from collections.abc import Mapping, Sequence
from typing import Any

from ..errors import InputError, unknown
from ..maths.values import value_of
from ..solutions import solution as look_up
from ..solutions.declaration import Choice, Limit, NetSection, NetStress, Shape
from ..solutions.entry import Solution
from ..solutions.growth import GrowingPoint, Sum, Transition
from .limits import quantity_of
from .outline import Outline
from .tracing import Ratios, Recorded

_NEAR_AN_END = 10  # degrees: finite elements give no K at a free surface, so a user's front may stop short


def _entries(argument: str, given: Any, keys: Sequence[str], example: str) -> Mapping[str, Mapping[str, Any]]:
    if not isinstance(given, Mapping) or not all(isinstance(entry, Mapping) for entry in given.values()):
        raise InputError(f"{argument} must be a dict of dicts, as in {example}.")
    for key in (key for entry in given.values() for key in entry if key not in keys):
        raise unknown(f"key in {argument}", key, keys)
    return given


def _is_number(value: Any) -> bool:
    return isinstance(value, numbers.Real) and not isinstance(value, bool) and math.isfinite(value)


def _sum(argument: str, given: Any) -> Sum:
    if isinstance(given, str):
        return {given: 1}
    if not isinstance(given, Mapping) or not given or not all(map(_is_number, given.values())):
        raise InputError(f'{argument} takes a length, or multiples of lengths such as {{"t": 0.5}}, not {given!r}.')
    return {name: float(share) for name, share in given.items()}


def read_growing_points(given: Any) -> tuple[GrowingPoint, ...]:
    example = '{"a": {"phi_deg": 90}, "c": {"phi_deg": 0}}'
    found = []
    for name, entry in _entries("growing_points", given, ("phi_deg", "tip", "length", "moves"), example).items():
        if "phi_deg" in entry and not _is_number(entry["phi_deg"]):
            raise InputError(f"the phi_deg of the growing point {name} must be a number, not {entry['phi_deg']!r}.")
        if ("moves" in entry) != ("length" in entry):
            raise InputError(f"the growing point {name} needs both length and moves, or neither.")
        moves = _sum("moves", entry["moves"]) if "moves" in entry else None
        tip = entry.get("tip", name if moves else None)
        found.append(GrowingPoint(entry.get("length", name), entry.get("phi_deg"), tip, moves))
    if not found:
        raise InputError(f"growing_points is empty. Give one for each of the crack's lengths, as in {example}.")
    return tuple(found)


def usual_growing_points(outline: Outline) -> tuple[GrowingPoint, ...]:
    """Two semi-axes grow by K at their own ends. Any other crack keeps its shape, and grows by its largest K."""
    if outline.front is None:
        return (GrowingPoint(outline.grows[0], scales=outline.grows[1:]),)
    low, high = outline.front
    nearest = ((end, min(max(end, low), high)) for end in (90, 0))
    angles = (phi if abs(phi - end) <= _NEAR_AN_END else end for end, phi in nearest)
    return tuple(GrowingPoint(length, phi) for length, phi in zip(outline.grows, angles, strict=True))


@dataclasses.dataclass(frozen=True)
class _OwnStress:
    by_load: Mapping[str, Recorded]

    def __call__(self, g: Shape, load: str, options: Mapping[str, Choice]) -> NetStress:
        return NetStress(self.by_load[load](g))


def read_net_section(given: Any, loads: Sequence[str], g: Ratios) -> NetSection:
    by_load, recorded = dict(given) if isinstance(given, Mapping) else {loads[0]: given}, {}
    for load, function in by_load.items():
        if load not in loads:
            raise unknown("load in net_section", load, loads)
        if not callable(function):
            raise InputError("net_section must be a function of g, as in lambda g: 1 / (1 - 2 * g.a_over_W).")
        value = value_of(function(g), "net_section must return one value. It can return")
        if value.expr.kind != "float" or value.needs or any("_over_" not in name for name in value.expr.variables):
            raise InputError("net_section must compute a number from the ratios of g, and call no β or table.")
        recorded[load] = Recorded(value)
    return NetSection("as given to sifgrid.define", tuple(recorded), _OwnStress(recorded))


def read_transitions(
    given: Any, valid: tuple[Limit, ...], loads: Sequence[str], inherited_events: Sequence[str]
) -> tuple[tuple[Transition[Solution], ...], tuple[Limit, ...]]:
    """The transitions, and `valid` with each one's limit marked."""
    example = '{"breakthrough": {"at": "a/t", "solution": "edge_crack", "lengths": {"a": "c"}, "final": {"a": "t"}}}'
    keys, found = ("at", "solution", "lengths", "loads", "options", "final"), []
    for event, entry in _entries("transitions", given, keys, example).items():
        if "at" in entry:
            valid = _marked(valid, str(entry["at"]), event)
        elif event not in inherited_events:
            raise InputError(f'the transition {event} needs "at": the key in valid of the limit at which it begins.')
        following = None if entry.get("solution") is None else look_up(entry["solution"])
        for key in (key for key in ("lengths", "options", "final") if not isinstance(entry.get(key, {}), Mapping)):
            raise InputError(f"the {key} of the transition {event} must be a dict, as in {example}.")
        carried = entry.get("loads", [load for load in loads if following and load in following.load_names])
        carried = [carried] if isinstance(carried, str) else carried
        lengths = {
            name: x if isinstance(x, str) else _sum("lengths", x) for name, x in entry.get("lengths", {}).items()
        }
        final = {name: _sum("final", value) for name, value in entry.get("final", {}).items()}
        by_name = dict(carried) if isinstance(carried, Mapping) else {load: load for load in carried}
        found.append(Transition(event, following, lengths, by_name, final, dict(entry.get("options", {}))))
    return tuple(found), valid


def _marked(valid: tuple[Limit, ...], key: str, event: str) -> tuple[Limit, ...]:
    chosen = [limit for limit in valid if limit.quantity in (key, quantity_of(key))]
    if not chosen:
        raise InputError(f"the transition {event} begins at {key}, which is not a key of valid.")
    if chosen[0].event or (len(chosen[0].ends) != 1 and chosen[0].low != 0):
        raise InputError(
            f"the transition {event} needs a limit of its own, with one end at which it begins, as in "
            f'"{key}": (None, 0.8).'
        )
    return tuple(dataclasses.replace(limit, event=event) if limit is chosen[0] else limit for limit in valid)
