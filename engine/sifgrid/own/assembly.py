"""Makes a `Solution` of an own solution's outline and its traced formulas."""

import dataclasses
from collections.abc import Sequence
from typing import Any

from ..maths.values import Value
from ..solutions.checks import Check
from ..solutions.declaration import Formula, Load, NetSection
from ..solutions.entry import Solution
from ..solutions.growth import GrowingPoint, Transition
from . import inheritance
from .growth import read_transitions, usual_growing_points
from .loads import load_for
from .outline import Outline
from .scaling import Scaling, scaling_of
from .tracing import Recorded, Trace


def assemble(
    outline: Outline, traces: Sequence[Trace], points: tuple[GrowingPoint, ...] = (),
    net_section: NetSection | None = None, transitions: Any = None,
) -> Solution:  # fmt: skip
    """What is not given comes from the solution that the formulas scale, if they scale one."""
    scaling, grows = scaling_of(traces, outline.grows, outline.angle), outline.grows
    loads = tuple(_load(name, traces, outline) for name in dict.fromkeys(trace.load for trace in traces))
    valid, following = outline.valid, tuple[Transition[Solution], ...]()
    if transitions is not None:
        events = [transition.event for transition in scaling.base.transitions] if scaling else []
        following, valid = read_transitions(transitions, valid, [load.name for load in loads], events)
    elif scaling:
        constant = tuple(load.name for load in loads if not load.cycles)
        following = tuple(inheritance.transitions(scaling, outline._replace(constant_loads=constant), assemble))
    if scaling:
        points, net_section = (
            points or inheritance.growing_points(scaling),
            net_section or inheritance.net_section(scaling),
        )
    shape = f" The semi-axes are {grows[0]} and {grows[1]}." if len(grows) == 2 and not points else ""
    return Solution(
        outline.name, outline.title, outline.lengths, f"Made with sifgrid.define.{shape}", loads,
        tuple(_formula(trace, outline.error, scaling) for trace in traces), outline.source, typical={},
        possible=outline.possible, valid=valid, options=outline.options, grows=grows, angle=outline.angle,
        growing_points=points or usual_growing_points(outline), transitions=following, net_section=net_section,
        front=outline.front, is_smooth=False, no_profiles=_no_profiles(scaling),
    )  # fmt: skip


def _no_profiles(scaling: Scaling | None) -> str:
    """A factor on β may stand for a change in the stress or in the body, and only the second acts on a profile."""
    advice = "Define a load whose β is that under the stress, or draw the part and use plane.fit."
    if not scaling or not scaling.base.face_stresses:
        return advice
    name = scaling.base.name
    return f"Your factor on {name} need not hold for a profile. {advice} Or give the profile to {name} itself."


def _load(name: str, traces: Sequence[Trace], outline: Outline) -> Load:
    calls = [call for trace in traces if trace.load == name for call in trace.value.calls]
    load = load_for(name, calls, outline.lengths, outline.grows[0])
    return (
        load if outline.constant_loads is None else dataclasses.replace(load, cycles=name not in outline.constant_loads)
    )


def _without_event(check: Any) -> Any:
    assert isinstance(check, Check)
    return check if isinstance(check.cause, str) else check._replace(cause=dataclasses.replace(check.cause, event=""))


def _formula(trace: Trace, error: str, scaling: Scaling | None) -> Formula:
    """A limit of any solution but the one that it scales is only a limit: it is another crack's, and begins nothing."""
    load, when, value, equation = trace
    own = {need for one in (scaling.formulas if scaling else ()) if one.trace is trace for need in one.call.beta.needs}
    needs = (need if need in own else (_without_event(need[0]), need[1]) for need in value.needs)
    recorded, calls = Recorded(Value(value.expr, needs), equation), dict.fromkeys(call.words for call in value.calls)
    return Formula(load, recorded, error, when, inherits=recorded.checks, calls=tuple(calls))
