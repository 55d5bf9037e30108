"""Checks the names of a call's inputs against a solution, before any number is looked at."""

from __future__ import annotations

import itertools
import numbers
from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal

from ..errors import InputError, unknown
from ..maths.expr import Expr, variable
from ..solutions.declaration import Choice, Solution
from .geometry import UNIT, Geometry, Tree, geometric_names, spoken

if TYPE_CHECKING:
    from .program import Traced

Options = tuple[tuple[str, tuple[Choice, ...]], ...]


@dataclass(frozen=True)
class Question:
    """Something to compute for a solution: β, K, a critical size. `trace` writes it as expressions.

    `loads` says what load values it takes: "none"; "each", where `loading` picks among any that are given; "summed";
    or "summed or unit", where a unit value of `loading` stands in if none is given.
    """

    trace: Callable[[Request], Traced]
    outputs: Mapping[str, str]  # the name and the dimension of each result
    loads: Literal["none", "each", "summed", "summed or unit"] = "none"
    extras: Mapping[str, str] = field(default_factory=dict)  # further inputs that it needs, and their dimensions
    finds: tuple[Literal["size", "phi", "tip"], ...] = ()  # inputs that it varies itself
    always_answered: int = 0  # this many of the last outputs keep their values where the others are NaN

    def __hash__(self) -> int:
        return hash(self.trace)


def input_names(solution: Solution) -> list[str]:
    """Every keyword that β or K of this solution takes."""
    angles = [f"{solution.angle}_deg", f"{solution.angle}_rad"] if solution.angle else []
    return [*geometric_names(solution), *angles, *solution.load_names, *solution.choices]


def canonical(key: str) -> str:
    """`a/c` is another spelling of `a_over_c`."""
    return "_over_".join(part.strip() for part in key.split("/"))


def choose(solution: Solution, option: str, value: Any) -> Choice:
    """The declared choice that `value` means."""
    choices = solution.choices[option]
    for choice in choices:
        if isinstance(value, str | numbers.Real) and value is not True and value in (choice, str(choice)):
            return choice
    error = unknown("load" if option == "loading" else option, value, choices)
    raise InputError(f"{solution.name}: {error}")


def _unknown_input(solution: Solution, name: str, known: list[str], choices: str) -> InputError:
    """The nearest name is not offered for 2c or a/D: it would be another length, and give a wrong K."""
    parts = name.split("_over_")
    for part in parts:
        if part[:1] == "2" and part[1:] in solution.all_lengths:
            return InputError(f"unknown input {name!r}. Use {part[1:]}, which is half of {part}. {choices}.")
        if len(parts) == 2 and len(part) == 1 and part.lower() not in map(str.lower, solution.all_lengths):
            return InputError(f"unknown input {name!r}: there is no length {part}. {choices}.")
    return unknown("input", name, known, choices)


def check_names(solution: Solution, names: Collection[str], extras: Collection[str]) -> None:
    known = [*input_names(solution), *extras]
    for name in names:
        if name == solution.angle:
            raise InputError(f"{solution.name}: {name} needs its unit: use {name}_deg or {name}_rad.")
        if name not in known:
            plain = [entry for entry in known if "_over_" not in entry]
            choices = f"It takes {', '.join(plain)}" + (", and ratios X_over_Y" if solution.lengths else "")
            raise InputError(f"{solution.name}: {_unknown_input(solution, name, known, choices)}")
    if missing := [name for name in extras if name not in names]:
        raise InputError(f"{solution.name}: {spoken(missing)} must be given.")


class Request:
    """A question with the names of its inputs. An option with several choices becomes an input that numbers them."""

    def __init__(
        self, question: Question, solution: Solution, names: tuple[str, ...], options: Options, batch: bool,
        is_case: bool = False,
    ) -> None:  # fmt: skip
        self.is_case = is_case
        self.question, self.solution, self.options = question, solution, dict(options)
        self.loads = tuple(name for name in solution.load_names if name in names)
        self.values = {name: variable(name) for name in names}
        check_names(solution, names, question.extras)
        self._check_loads()
        self._check_angle(names)
        self._fill_options()
        if not batch:
            self._check_formulas()

        geometric = [name for name in names if name in geometric_names(solution)]
        self.tree = Tree(solution, self._with_sought_size(geometric))
        unit_loads = self.options.get("loading", ()) if question.loads == "summed or unit" else ()
        self.applied = [load for load in solution.loads if load.name in (self.loads or unit_loads)]
        forced = any(load.dimension == "force" for load in self.applied)
        self.must_be_infinite = self.tree.loose([*solution.lengths, *(["t"] if forced else [])])
        if not self.tree.stand_alone(self.must_be_infinite) or (self.applied and self.tree.loose([UNIT])):
            raise self.tree.gap(self.must_be_infinite)

    def geometry(self, **replaced: Expr) -> Geometry:
        return Geometry(self.tree, {**self.values, **replaced})

    def combinations(self) -> Iterator[dict[str, Choice]]:
        for choices in itertools.product(*self.options.values()):
            yield dict(zip(self.options, choices, strict=True))

    def _fail(self, message: str) -> InputError:
        return InputError(f"{self.solution.name}: {message}")

    def _check_loads(self) -> None:
        if self.question.loads == "none" and self.loads:
            raise self._fail(
                f"β takes no load value. Use loading={self.loads[0]!r} in place of {self.loads[0]}=, or ask for K."
            )
        if self.question.loads == "summed" and not self.loads:
            names = self.solution.load_names
            raise self._fail(f"K needs a load. Give {spoken(names, 'or')}, as in {names[0]}=10.")
        picked, loads = set(self.options.get("loading", self.loads)), set(self.loads)
        if loads and picked != loads and self.question.loads != "each":
            raise self._fail(f"loading is for β alone; here the loads are {spoken(self.loads)}. Leave loading out.")

    def _check_angle(self, names: tuple[str, ...]) -> None:
        angle = self.solution.angle
        given = [name for name in (f"{angle}_deg", f"{angle}_rad") if name in names]
        if len(given) == 2:
            raise self._fail(f"give {angle}_deg or {angle}_rad, not both.")
        if angle and not given and angle not in self.question.finds:
            raise self._fail(f"{angle}_deg or {angle}_rad must be given.")

    def _fill_options(self) -> None:
        solution = self.solution
        if self.loads and self.question.loads != "each":
            self.options.pop("loading", None)
        elif solution.loads:
            self.options.setdefault("loading", self.loads or solution.load_names[:1])
        for name, choices in solution.options.items():
            if name == "fit":
                self.options.setdefault(name, choices[:1])
            elif name not in self.options and name not in self.question.finds:
                raise self._fail(f"{name} must be given: {spoken(map(repr, choices), 'or')}.")

    def _check_formulas(self) -> None:
        solution = self.solution
        options = {name: choices[0] for name, choices in solution.choices.items()} | next(self.combinations())
        for load in self.loads or self.options.get("loading", ()):
            if solution.formulas and solution.formula(str(load), options) is None:
                raise self._fail(no_formula(solution, str(load), options) + ".")

    def _with_sought_size(self, geometric: list[str]) -> list[str]:
        if "size" not in self.question.finds:
            return geometric
        grows = self.solution.grows
        for name in geometric:
            if sum(end in grows for end in name.split("_over_")) == 1:
                instead = f" Give {grows[0]}_over_{grows[1]} for its shape." if len(grows) > 1 else ""
                raise self._fail(f"{name} sets the crack's size, which is what is sought. Leave it out.{instead}")
        return [grows[0], *geometric]


def no_formula(solution: Solution, load: str, options: Mapping[str, Choice]) -> str:
    deciding = {name for formula in solution.formulas if formula.load == load for name in formula.when}
    given = ", ".join(f"{name}={options[name]}" for name in sorted(deciding))
    others = [fit for fit in solution.options.get("fit", ()) if solution.formula(load, {**options, "fit": fit})]
    instead = f", but fit={others[0]} has one" if others else ""
    return f"there is no {load} formula for {given or solution.name}{instead}"
