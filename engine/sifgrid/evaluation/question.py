"""A `Question` says what to compute. A `Request` is one put to a solution, with the names of a call's inputs."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Literal, NamedTuple

from .. import angles
from ..errors import InputError
from ..maths.expr import Expr, variable
from ..solutions.declaration import Choice
from ..solutions.entry import Solution
from . import units
from .geometry import UNIT, Geometry, Tree, geometric_names, spoken
from .names import check_names, input_names, meant_by
from .outputs import Output
from .traced import Traced

Options = tuple[tuple[str, tuple[Choice, ...]], ...]


class Cost(NamedTuple):
    """How many points a sweep takes at a time. The defaults suit β; a slower question takes fewer."""

    chunk: int = 2**22  # a stored chunk or a lazy block
    piece: int = 2**21  # what one thread reduces at once
    survey: int = 200_000  # what a dry run draws
    one_kernel: bool = False  # it is never cut into stages, each of which would have to compile


@dataclass(frozen=True)
class Question:
    """Something to compute for a solution: β, K, a critical size. `trace` writes it as expressions.

    `loads` says what load values it takes: "none"; "each", where `loading` picks among any that are given; "summed";
    or "summed or unit", where a unit value of `loading` stands in if none is given.
    """

    trace: Callable[[Request], Traced]
    outputs: Mapping[str, Output]
    loads: Literal["none", "each", "summed", "summed or unit"] = "none"
    extras: Mapping[str, str] = field(default_factory=dict)  # further inputs that it needs, and their dimensions
    optional: Mapping[str, str] = field(default_factory=dict)  # likewise, but they may be left out
    options: Mapping[str, tuple[Choice, ...]] = field(default_factory=dict)  # inputs that are words
    defaults: Mapping[str, Choice] = field(default_factory=dict)  # of those options that may be left out
    finds: tuple[Literal["size", "load", "phi", "tip"], ...] = ()  # inputs that it varies itself
    name: str = ""  # by which `find` asks for it
    cost: Cost = field(default_factory=Cost)
    omits: Callable[[Request], Collection[str]] | None = None  # outputs that say too little to be stored
    symbols: Mapping[str, str] = field(default_factory=dict)  # for its inputs, patterns of the names that people use
    settings: tuple[str, ...] = ()  # inputs that do not broadcast, such as a table
    files: tuple[str, ...] = ()  # those of them that may be a path
    settle: Callable[[Mapping[str, Any], bool], Any] | None = None  # from those, and whether units are stated
    settled: Any = None  # the named tuple that it gave

    def __post_init__(self) -> None:
        if any(output.is_judged for output in list(self.outputs.values())[self.judged :]):
            raise ValueError("outcomes, and outputs that are always answered, must come after the others")

    def __hash__(self) -> int:
        return hash(self.trace)

    @property
    def judged(self) -> int:
        """How many outputs, from the first, are NaN where a point has no answer."""
        return sum(output.is_judged for output in self.outputs.values())

    @property
    def quantities(self) -> list[str]:
        """The outputs that are numbers, and not outcomes."""
        return [name for name, output in self.outputs.items() if not output.outcomes]

    @property
    def own_inputs(self) -> list[str]:
        return [*self.extras, *self.optional, *self.options, *self.settings]

    def with_settings(self, inputs: Mapping[str, Any], has_units: bool) -> tuple[Question, dict[str, Any]]:
        """This question with the settings among `inputs` built in, and the other inputs."""
        rest = {name: value for name, value in inputs.items() if name not in self.settings}
        if self.settle is None:
            return self, rest
        return replace(
            self, settled=self.settle({name: inputs[name] for name in inputs.keys() - rest}, has_units)
        ), rest

    def input_names(self, solution: Solution) -> list[str]:
        return [*input_names(solution), *self.own_inputs]

    def check_names(self, solution: Solution, names: Collection[str]) -> None:
        for name in (name for name in names if self.symbols and name not in self.input_names(solution)):
            if meant := meant_by(name, self.symbols):
                raise InputError(f"{solution.name}: unknown input {name!r}. Did you mean {meant!r}?")
        check_names(solution, names, self.input_names(solution), needed=self.extras)

    def choices(self, solution: Solution) -> Mapping[str, tuple[Choice, ...]]:
        """Those of `loading`, and of the solution's options and its own."""
        return {**solution.choices, **self.options} if self.options else solution.choices

    def words(self, solution: Solution) -> list[str]:
        """The inputs that a cell or a command line gives as text."""
        return [*self.choices(solution), *self.settings]

    def dimension_of(self, solution: Solution, name: str) -> str | None:
        return self.extras.get(name) or self.optional.get(name) or units.dimension_of(solution, name)


class Request:
    """Checks the names before any number is looked at. An option with several choices becomes an input of codes.

    In a `batch`, a combination with no formula is impossible and not an error. `is_case` says that the inputs are
    shared with other solutions.
    """

    def __init__(
        self, question: Question, solution: Solution, names: tuple[str, ...], options: Options, batch: bool,
        is_case: bool = False,
    ) -> None:  # fmt: skip
        self.is_case = is_case
        self.question, self.solution, self.options = question, solution, dict(options)
        self.loads = tuple(name for name in solution.load_names if name in names)
        self.values = {name: variable(name) for name in names}
        self.sought_size = solution.grows[0] if solution.grows else ""
        # Where `loading` names a load that has no value, that one is sought and those given are held.
        picked, self.held = self.options.get("loading"), tuple[str, ...]()
        self.residual = tuple(name for name in self.loads if name in solution.residual_names)
        if "load" in question.finds:  # a residual stress is held in any case
            self.held = self.loads if picked and set(picked).isdisjoint(self.loads) else self.residual
        self.raised = tuple(name for name in self.loads if name not in self.held)
        question.check_names(solution, names)
        self._check_loads()
        self._check_angle(names)
        self._fill_options()
        if not batch:
            self._check_formulas()

        geometric = [name for name in names if name in geometric_names(solution)]
        self.tree = Tree(solution, self._with_sought_size(geometric))
        unit_loads = self.options.get("loading", ()) if question.loads == "summed or unit" else ()
        self.varied = [load for load in solution.loads if load.name in (unit_loads or self.raised)]
        self.applied = [*self.varied, *map(solution.load, self.held)]
        forced = any(load.dimension == "force" for load in self.applied)
        needed = [*solution.lengths, *(["t"] if forced else [])]
        needed += [name for name, _, against, _ in solution.optional if against in needed and self.tree.mentions(name)]
        self.must_be_infinite = self.tree.loose(needed)
        if not self.tree.stand_alone(self.must_be_infinite) or (self.applied and self.tree.loose([UNIT])):
            raise self.tree.gap(self.must_be_infinite)

    @property
    def omitted(self) -> set[str]:
        """The outputs that a sweep or a batch leaves out."""
        return set(self.question.omits(self) if self.question.omits else ())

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
            names = self.solution.applied_names or self.solution.load_names
            raise self._fail(f"K needs a load. Give {spoken(names, 'or')}, as in {names[0]}=10.")
        picked, loads = set(self.options.get("loading", self.raised)), set(self.loads)
        if (picked & set(self.held) or (self.raised and picked != set(self.raised))) and self.question.loads != "each":
            if "load" in self.question.finds:
                raise self._fail(
                    f"loading names the load that is sought, so {spoken(sorted(map(str, picked & loads)))} takes no "
                    "value. Leave its value out to hold the other loads, or leave loading out to raise them together."
                )
            raise self._fail(f"loading is for β alone; here the loads are {spoken(self.loads)}. Leave loading out.")

    def _check_angle(self, names: tuple[str, ...]) -> None:
        angle = self.solution.angle
        given = angles.given(angle, names)
        if angle and len(given) == 2:
            raise self._fail(f"give {angles.either(angle)}, not both.")
        if angle and not given and angle not in self.question.finds:
            raise self._fail(f"{angles.either(angle)} must be given.")

    def _fill_options(self) -> None:
        solution = self.solution
        if self.raised and self.question.loads != "each":
            self.options.pop("loading", None)
        elif solution.loads:
            self.options.setdefault("loading", self.raised or solution.load_names[:1])
        for name, choices in {**solution.options, **self.question.options}.items():
            if name == "fit" or name in self.question.defaults:
                self.options.setdefault(name, (self.question.defaults.get(name, choices[0]),))
            elif name not in self.options and name not in self.question.finds:
                raise self._fail(f"{name} must be given: {spoken(map(repr, choices), 'or')}.")

    def _check_formulas(self) -> None:
        solution = self.solution
        options = {name: choices[0] for name, choices in solution.choices.items()} | next(self.combinations())
        for load in (*self.loads, *self.options.get("loading", ())):
            if solution.formulas and solution.formula(str(load), options) is None:
                raise self._fail(no_formula(solution, str(load), options) + ".")

    def _with_sought_size(self, geometric: list[str]) -> list[str]:
        if "size" not in self.question.finds:
            return geometric
        grows = self.solution.grows
        if sought := open_length(self.solution, geometric):
            self.sought_size = sought
            return [sought, *geometric]
        for name in geometric:
            if sum(end in grows for end in name.split("_over_")) == 1:
                instead = f" Give one of {', '.join(grows)} and {'_over_'.join(grows)}." if len(grows) > 1 else ""
                raise self._fail(f"{name} sets the crack's size, which is what is sought. Leave it out.{instead}")
        return [grows[0], *geometric]


def open_length(solution: Solution, names: Collection[str]) -> str | None:
    """The one of a crack's two lengths that no input mentions, if some input fixes the other."""
    left = [length for length in solution.grows if all(length not in name.split("_over_") for name in names)]
    return left[0] if len(left) == 1 < len(solution.grows) else None


def no_formula(solution: Solution, load: str, options: Mapping[str, Choice]) -> str:
    deciding = {name for formula in solution.formulas if formula.load == load for name in formula.when}
    given = ", ".join(f"{name}={options[name]}" for name in sorted(deciding))
    others = [fit for fit in solution.options.get("fit", ()) if solution.formula(load, {**options, "fit": fit})]
    instead = f", but fit={others[0]} has one" if others else ""
    return f"there is no {load} formula for {given or solution.name}{instead}"
