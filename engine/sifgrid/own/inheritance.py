"""What an own solution takes from the solution that it scales: its growing points, net section and transitions."""

import dataclasses
import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, cast

from ..evaluation.beta_and_k import BETA
from ..evaluation.inheriting import answer_traced
from ..maths.expr import Expr, lift, variable
from ..maths.values import Value
from ..solutions.declaration import Choice, Limit, NetSection, NetStress, Shape
from ..solutions.entry import Solution
from ..solutions.growth import GrowingPoint, Transition
from .outline import Outline
from .scaling import Multiple, Scaled, Scaling
from .tracing import Ratios, Trace


def growing_points(scaling: Scaling) -> tuple[GrowingPoint, ...]:
    """The scaled solution's tips, if this one has the same choices of `tip` and every length that they move."""
    points, lengths = scaling.base.points, scaling.lengths
    tips = [(one.trace.when.get("tip"), one.call.crack.options.get("tip")) for one in scaling.formulas]
    if {own for own, _ in tips} != {point.tip for point in points} or any(
        own is None or own != its for own, its in tips
    ):
        return ()
    moved = [lengths[name] for point in points for name in point.moves or () if lengths[name].length]
    if any(not math.isclose(times, 1) for times, _ in moved):
        return ()

    def renamed(point: GrowingPoint) -> GrowingPoint:
        moves = point.moves and {lengths[x].length: share for x, share in point.moves.items() if lengths[x].length}
        scales = tuple(lengths[name].length for name in point.scales)
        return dataclasses.replace(point, length=lengths[point.length].length, moves=moves, scales=scales)

    return tuple(map(renamed, points))


@dataclasses.dataclass(frozen=True)
class _ScaledShape:
    """An own solution's shape, as the solution that it scales reads it."""

    g: Shape
    lengths: Mapping[str, Multiple]

    def __getattr__(self, name: str) -> Expr:
        top, bottom = (self.lengths[end] for end in name.split("_over_"))
        if math.inf in (top.times, bottom.times):
            return lift(top.times / bottom.times)
        ratio = lift(1) if top.length == bottom.length else getattr(self.g, f"{top.length}_over_{bottom.length}")
        return ratio * (top.times / bottom.times)

    def length(self, name: str) -> Expr:
        times, length = self.lengths.get(name, Multiple(1, name))  # a force's thickness is not among the ratios
        return self.g.length(length) * times if length else lift(math.inf)

    def is_given(self, name: str) -> bool:
        return name in self.lengths


@dataclasses.dataclass(frozen=True)
class _InheritedStress:
    base: Solution
    lengths: Mapping[str, Multiple]
    formulas: Sequence[tuple[str, Mapping[str, Choice], Mapping[str, Choice]]]  # the load, our options, and the call's

    def __call__(self, g: Shape, load: str, options: Mapping[str, Choice]) -> NetStress:
        assert self.base.net_section is not None
        theirs = next(
            called
            for own, when, called in self.formulas
            if own == load and all(options.get(name, choice) == choice for name, choice in when.items())
        )
        return self.base.net_section.stress(cast(Shape, _ScaledShape(g, self.lengths)), str(theirs["loading"]), theirs)


def net_section(scaling: Scaling) -> NetSection | None:
    """A factor on β leaves the section as it is."""
    if (section := scaling.base.net_section) is None:
        return None
    formulas = [(one.trace.load, one.trace.when, dict(one.call.crack.options)) for one in scaling.formulas]
    lacking = {load for load, _, called in formulas if called["loading"] not in section.loads}
    loads = tuple(dict.fromkeys(load for load, *_ in formulas if load not in lacking))
    stress = _InheritedStress(scaling.base, scaling.lengths, formulas)
    return NetSection(f"that of {scaling.base.name}: {section.meaning}", loads, stress) if loads else None


def transitions(
    scaling: Scaling, outline: Outline, make: Callable[[Outline, list[Trace]], Solution]
) -> Iterator[Transition[Solution]]:
    """The crack goes on as the same factor times the following solution's β. `make` defines that as a solution."""
    for transition in scaling.base.transitions:
        found = _following(scaling, transition, outline)
        if found is None:
            yield Transition(transition.event)
            continue
        following, traces = found
        final = {
            scaling.lengths[name].length: _in_own_lengths(parts, scaling) for name, parts in transition.final.items()
        }
        loads = {trace.load: trace.load for trace in traces}
        yield Transition(transition.event, make(following, traces), loads=loads, final=final)


def _in_own_lengths(parts: Mapping[str, float], scaling: Scaling) -> dict[str, float]:
    found: dict[str, float] = {}
    for name, share in parts.items():
        times, length = scaling.lengths[name]
        found[length] = found.get(length, 0) + share * times
    return found


def _following(
    scaling: Scaling, transition: Transition[Solution], outline: Outline
) -> tuple[Outline, list[Trace]] | None:
    """None where the factor depends on what the following crack lacks, such as a depth or a place on the front."""
    their, finals = transition.solution, [name for parts in transition.final.values() for name in parts]
    if their is None or their.angle or "tip" in their.options or not all(scaling.lengths[x].length for x in finals):
        return None
    sources = {name: transition.lengths.get(name, name) for name in their.lengths}
    lengths = {name: scaling.lengths[source] for name, source in sources.items() if isinstance(source, str)}
    if len(lengths) < len(sources):
        return None
    grows = tuple(lengths[name].length for name in their.grows)
    kept = tuple(name for name in outline.lengths if name in grows or name not in outline.grows)
    angle = None if outline.angle == "phi" else outline.angle
    readable = set(dir(Ratios(kept, angle)))

    def applies(limit: Limit) -> bool:
        return limit.value(cast(Shape, _Variables())).variables <= readable

    traces = [(one.trace.load, _scaling_again(one, transition, lengths, readable)) for one in scaling.formulas]
    lost = {load for load, trace in traces if trace is None}
    following = outline._replace(
        name=f"{outline.name}_as_{their.name}", title=f"{outline.title}, as {their.name}", lengths=kept, grows=grows,
        angle=angle, front=None, valid=tuple(filter(applies, outline.valid)),
        possible=tuple(filter(applies, outline.possible)),
    )  # fmt: skip
    carried = [trace for load, trace in traces if trace and load not in lost]
    return (following, carried) if carried else None


class _Variables:
    def __getattr__(self, name: str) -> Expr:
        return variable(name)


def _scaling_again(
    scaled: Scaled, transition: Transition[Solution], lengths: Mapping[str, Multiple], readable: set[str]
) -> Trace | None:
    their, (trace, call, factor) = cast(Solution, transition.solution), scaled
    loads = [theirs for theirs, ours in transition.loads.items() if ours == call.crack.options["loading"]]
    options = transition.options_after(call.crack.options)
    read = factor.expr.variables.union(*(holds.variables for _, holds in factor.needs))
    if not loads or not read <= readable or their.formula(loads[0], options) is None:
        return None
    g, crack = _ScaledShape(cast(Shape, _Variables()), lengths), their.grows[0]
    ratios = (f"{name}_over_{crack}" for name in their.lengths if name != crack)
    inputs: dict[str, Any] = {name: Value(getattr(g, name)) for name in ratios}
    (beta,) = answer_traced(BETA, their, {**inputs, **options, "loading": loads[0]}, call.outside)
    return trace._replace(value=factor * beta, equation=None)
