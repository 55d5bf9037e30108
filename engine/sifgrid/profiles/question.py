"""Lets any question that sums loads take profiles among its inputs."""

import dataclasses
import functools
from collections.abc import Callable, Collection, Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np

from ..errors import InputError
from ..evaluation.names import own_names
from ..evaluation.question import Inputs, Question, Reader
from ..evaluation.several import Several, each
from ..maths.memory import addresses
from ..solutions.entry import Solution
from .loads import SCALES, address_name, with_profiles
from .profile import INNER, TABLES, Profile
from .reading import names_its_columns, read_profile

NAMES = frozenset({*SCALES, *SCALES.values()})


class Profiles(NamedTuple):
    """Those that a call gives."""

    residual_stress: Profile | Several | None = None
    varying_stress: Profile | Several | None = None

    @property
    def names(self) -> tuple[str, ...]:
        return self._fields

    @property
    def given(self) -> dict[str, Any]:
        return {name: one for name, one in self._asdict().items() if one is not None}

    def read(self, inputs: Inputs, has_units: bool, read: Reader) -> "Profiles":
        def one(name: str, value: Any) -> Profile | Several:
            if isinstance(value, Several):
                return Several((one(name, item) for item in value), value.labels)
            return read(read_profile, value, name, has_units)

        return Profiles(**{name: one(name, value) for name, value in inputs.items() if value is not None})

    def cycling(self, inputs: Inputs) -> dict[str, Any]:
        return {"varying_stress": inputs.get("varying_scale", 1)} if self.varying_stress is not None else {}

    def record(self) -> dict[str, Any]:
        def recorded(given: Any) -> dict[str, Any]:
            if isinstance(given, Several):
                return {"axis": {label: one.record() for label, one in zip(given.labels, given, strict=True)}}
            return dict(given.record())

        return {name: recorded(given) for name, given in self.given.items()}

    def as_loads(self, solution: Solution, inputs: Inputs) -> tuple[Solution, dict[str, Any]]:
        for name, scale in SCALES.items():
            if scale in inputs and name not in self.given:
                raise InputError(f"{solution.name}: {scale} multiplies {name}, which is not given.")
        if not self.given:
            return solution, dict(inputs)
        if not solution.face_stresses:
            raise InputError(
                f"{solution.name} takes no {next(iter(self.given))}: it has no weight function, and another crack's "
                "would give a wrong K. "
                + (solution.no_profiles or "The manual's page on stress profiles lists the cracks that do.")
            )
        if isinstance(loading := inputs.get("loading"), str) and loading in SCALES:
            raise InputError(
                f"{solution.name}: loading cannot name a profile. Leave it out: varying_stress then rises together "
                "with any other loads that are given."
            )
        others = {name: value for name, value in inputs.items() if name not in NAMES}
        return with_profiles(solution), others | {name: inputs.get(SCALES[name], np.ones(())) for name in self.given}

    def addresses(self, inputs: Inputs, wanted: Collection[str], may_want_more: bool) -> dict[str, Any]:
        is_inner = any(address_name(name, INNER) in wanted for name in self.given)
        return {
            address: addresses([one.table(table) for one in each(given)], inputs.get(name, 0))
            for name, given in self.given.items()
            for table in TABLES
            if (address := address_name(name, table)) in wanted or (may_want_more and not is_inner and table != INNER)
        }


def _off_the_part(name: str, profiles: list[Profile], solution: Solution, inputs: Inputs) -> Iterator[str]:
    """Samples that lie off the part may be right, so this only tells of them."""
    if solution.face_stresses and any(one.samples.x[0] < 0 for one in profiles):
        yield f"{name} has samples at x < 0, which are not used: x runs {solution.face_stresses[0].x}."
    across = "t" if any("thickness" in one.x for one in solution.face_stresses) else "W"
    sizes = {name: np.asarray(inputs[name]) for name in solution.lengths if name in inputs}
    finite = {name: x.max(initial=0) for name, x in sizes.items() if x.dtype.kind in "fiu" and np.isfinite(x).all()}
    reach = max((one.samples.x[-1] for one in profiles if not one.is_endless), default=0)
    # Where the part has no such size, its largest length must do, with more room.
    length, room = (across, 5) if across in finite else (max(finite, key=finite.__getitem__, default=""), 500)
    if 0 < room * finite.get(length, 0) < reach:
        times = reach / finite[length]
        yield f"{name} runs to {times:.3g} times {length}. Check that its x is in the unit of the lengths."


# These two wrap a question's own hooks. Unlike closures they stay equal in a worker, which then traces only once.
@dataclasses.dataclass(frozen=True)
class _IsOneTable:
    plain: Callable[[str, Mapping[Any, Any], Collection[str]], bool] | None

    def __call__(self, name: str, mapping: Mapping[Any, Any], loads: Collection[str]) -> bool:
        return names_its_columns(mapping) if name in SCALES else bool(self.plain and self.plain(name, mapping, loads))


@dataclasses.dataclass(frozen=True)
class _Notes:
    plain: Callable[[Question, Solution, Inputs], list[str]] | None

    def __call__(self, question: Question, solution: Solution, inputs: Inputs) -> list[str]:
        given = question.profiles.given if question.profiles else {}
        own = (note for name in given for note in _off_the_part(name, each(given[name]), solution, inputs))
        return [*(self.plain(question, solution, inputs) if self.plain else ()), *own]


@functools.lru_cache(maxsize=256)
def _taking_profiles(question: Question) -> Question:
    return dataclasses.replace(
        question,
        notes=_Notes(question.notes),
        optional={**question.optional, **dict.fromkeys(SCALES.values(), "ratio")},
        settings=(*question.settings, *SCALES),
        several={**question.several, **dict.fromkeys(SCALES, 2)},
        is_one_table=_IsOneTable(question.is_one_table),
        profiles=Profiles(),
    )


def for_inputs(question: Question, names: Collection[str], *solutions: Solution) -> Question:
    """The question that takes profiles, if the `names` of a call's inputs speak of one. A solution's own name wins."""
    if NAMES.isdisjoint(names) or question.profiles or any(NAMES & own_names(solution) for solution in solutions):
        return question
    return _taking_profiles(question)


def with_profiles_of(source: Question, question: Question) -> Question:
    """`question`, with the profiles that `source` has read."""
    return dataclasses.replace(_taking_profiles(question), profiles=source.profiles) if source.profiles else question


def under(profile: Profile, question: Question) -> Question:
    """`question`, with one constant profile."""
    return dataclasses.replace(_taking_profiles(question), profiles=Profiles(profile))
