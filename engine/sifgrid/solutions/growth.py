"""How a solution's crack grows: the points that advance, and what the crack becomes at a limit."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Generic, Protocol, TypeVar

Choice = str | int  # of an option
BREAKTHROUGH = "breakthrough"
Sum = Mapping[str, float]  # of multiples of lengths, such as {"t": 0.5}


@dataclass(frozen=True)
class GrowingPoint:
    """A point of the crack that advances at the rate of its own K, which lengthens `length`.

    Its K is that at `phi_deg` and at `tip`. Where it leaves one of those open, it takes the largest.
    """

    length: str
    phi_deg: float | None = None
    tip: Choice | None = None
    moves: Sum | None = None  # what a unit advance adds to each length, unless it just adds itself to `length`
    scales: tuple[str, ...] = ()  # lengths that keep their ratio to `length`

    @property
    def name(self) -> str:
        """Its tip, if another point shares its length, and otherwise its length."""
        return self.length if self.moves is None else str(self.tip)


SEMI_AXES = (GrowingPoint("a", phi_deg=90), GrowingPoint("c", phi_deg=0))


def near_and_far_tips(centre: str) -> tuple[GrowingPoint, ...]:
    """Of a crack 2a long. `centre` runs from the crack's middle to what the near tip faces."""
    return (
        GrowingPoint("a", tip="near", moves={"a": 0.5, centre: -0.5}),
        GrowingPoint("a", tip="far", moves={"a": 0.5, centre: 0.5}),
    )


class _Declared(Protocol):
    """What a transition reads of the solution that follows it."""

    @property
    def grows(self) -> tuple[str, ...]: ...

    @property
    def options(self) -> Mapping[str, tuple[Choice, ...]]: ...


Following = TypeVar("Following", bound=_Declared, covariant=True)


@dataclass(frozen=True)
class Transition(Generic[Following]):
    """What the crack goes on as, once it breaks a limit that is marked with `event`.

    With no `solution`, or under a load that does not carry over, the life ends there as a lower bound.
    """

    event: str
    solution: Following | None = None
    lengths: Mapping[str, str | Sum] = field(default_factory=dict)  # its lengths from ours, unless the name is the same
    loads: Mapping[str, str] = field(default_factory=dict)  # its loads from ours
    final: Mapping[str, Sum] = field(default_factory=dict)  # the last value of each of our lengths that stops growing
    options: Mapping[str, Choice] = field(default_factory=dict)  # its choices that do not follow from ours

    def source(self, length: str) -> Sum:
        """One of the following solution's lengths, from ours."""
        given = self.lengths.get(length, length)
        return {given: 1} if isinstance(given, str) else given

    @property
    def continued(self) -> dict[str, str]:
        """For each of our lengths that goes on growing, its name in the following solution."""
        found = {}
        for theirs in self.solution.grows if self.solution else ():
            source = self.lengths.get(theirs, theirs)
            if isinstance(source, str):
                found[source] = theirs
            elif theirs in source and theirs not in self.final:  # it keeps its name, and jumps
                found[theirs] = theirs
        return found

    def options_after(self, ours: Mapping[str, Choice]) -> dict[str, Choice]:
        """The following solution keeps each of our choices. Where it lacks our fit, it takes its default."""
        offered, ours = self.solution.options if self.solution else {}, {**ours, **self.options}
        return {
            name: ours[name] if ours.get(name) in choices else choices[0]
            for name, choices in offered.items()
            if name != "tip"
        }


def breakthrough_into(through: _Declared, *loads: str, depth_over_t: float = 1) -> tuple[Transition[Any]]:
    """At the limit of its depth a, a part-through crack goes on as a through crack as long as c."""
    same_loads = {load: load for load in loads}
    return (Transition(BREAKTHROUGH, through, {through.grows[0]: "c"}, same_loads, {"a": {"t": depth_over_t}}),)


NO_THROUGH_CRACK: tuple[Transition[Any]] = (Transition(BREAKTHROUGH),)
