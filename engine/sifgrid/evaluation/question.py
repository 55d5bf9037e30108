"""A `Question` says what to compute. A `Request` is one put to a solution, with the names of a call's inputs."""

from __future__ import annotations

import functools
import itertools
import operator
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal, NamedTuple, Protocol

from .. import angles
from ..compiler.stages import Array
from ..errors import InputError
from ..maths.expr import Expr, variable
from ..solutions.declaration import Choice, Load
from ..solutions.entry import Solution
from . import units
from .geometry import UNIT, Geometry, Tree, geometric_names, spoken
from .loaded_crack import LoadedCrack
from .loads import Takes, load_roles
from .names import check_names, input_names, meant_by, own_names
from .options import Choices, check_formulas, first_choices, tell_of_default_fit
from .outputs import Output
from .several import numbered
from .traced import Traced

Options = tuple[tuple[str, tuple[Choice, ...]], ...]
Inputs = Mapping[str, Any]
Reader = Callable[..., Any]  # calls a function that reads a table, or remembers what that gave


class Cost(NamedTuple):
    """How many points a sweep takes at a time. The defaults suit β; a slower question takes fewer."""

    chunk: int = 2**22  # a stored chunk or a lazy block
    piece: int = 2**21  # what one thread reduces at once
    survey: int = 200_000  # what a dry run draws
    one_kernel: bool = False  # it is never cut into stages, each of which would have to compile


class Settled(Protocol):
    """A question's settings as it has read them. Each that may be `Several` is an attribute of its name."""

    def record(self) -> dict[str, Any]:
        """Plain data for a result to keep, which differs wherever the settings would give other numbers."""

    def counted_in(self) -> dict[str, str]:
        """For each output that is counted in a word of the user's, that word. Without one it is omitted."""

    def without_tables(self) -> Settled:
        """All of it that may shape the code."""

    def arrays(self) -> Mapping[str, Sequence[Array]]:
        """For each input that is a table or `Several`, the arrays. The trace gets their address under that name."""


class Profiles(Protocol):
    """The stress profiles among a question's settings, as it has read them. Each is an attribute of its name."""

    @property
    def names(self) -> tuple[str, ...]: ...

    @property
    def given(self) -> Mapping[str, Any]: ...

    def read(self, inputs: Inputs, has_units: bool, read: Reader) -> Profiles: ...

    def cycling(self, inputs: Inputs) -> dict[str, Any]:
        """The scale of the profile that cycles, by the name of its load."""

    def record(self) -> dict[str, Any]: ...

    def as_loads(self, solution: Solution, inputs: Inputs) -> tuple[Solution, dict[str, Any]]:
        """The solution with a load for each profile, and the inputs with each scale as that load's value."""

    def addresses(self, inputs: Inputs, wanted: Collection[str], may_want_more: bool) -> dict[str, Any]:
        """Of the tables that a kernel reads, by the names of its variables."""


@dataclass(frozen=True)
class Question:
    """Something to compute for a solution: β, K, a critical size. `trace` writes it as expressions.

    `loads` says what load values it takes: "none"; "each", where `loading` picks among any that are given; "summed";
    or "summed or unit", where a unit value of `loading` stands in if none is given.
    """

    trace: Callable[[Request], Traced]
    outputs: Mapping[str, Output]
    loads: Takes = "none"
    extras: Mapping[str, str] = field(default_factory=dict)  # further inputs that it needs, and their dimensions
    optional: Mapping[str, str] = field(default_factory=dict)  # likewise, but they may be left out
    options: Mapping[str, tuple[Choice, ...]] = field(default_factory=dict)  # inputs that are words
    # Of those options that may be left out. With None, a request that leaves it out does not have it at all.
    defaults: Mapping[str, Choice | None] = field(default_factory=dict)
    finds: tuple[Literal["size", "load", "phi", "tip"], ...] = ()  # inputs that it varies itself
    name: str = ""  # by which `find` asks for it
    cost: Cost = field(default_factory=Cost)
    omits: Callable[[Request], Collection[str]] | None = None  # outputs that say too little to be stored
    symbols: Mapping[str, str] = field(default_factory=dict)  # for its inputs, patterns of the names that people use
    settings: tuple[str, ...] = ()  # inputs that are neither numbers nor choices
    # Those of them that may differ from point to point, with the dimensions of one: 2 for rows, and 0 for a text.
    several: Mapping[str, int] = field(default_factory=dict)
    follows: Mapping[str, tuple[str, ...]] = field(default_factory=dict)  # for such a text, the tables it speaks of
    # Whether a mapping, given for the named setting, is one table and no axis of them. It is told the names of loads.
    is_one_table: Callable[[str, Mapping[Any, Any], Collection[str]], bool] | None = None
    # Reads the settings. It is told whether units are stated, and the loads that cycle as the user gave them.
    settle: Callable[[Inputs, bool, Inputs, Reader], Settled] | None = None
    settled: Settled | None = None
    profiles: Profiles | None = None  # if it takes any
    adapt: Callable[[Question, Sequence[Solution]], Question] | None = None  # adds what is named for their lengths
    recognise: Callable[[str], Output | None] | None = None  # tells such an output by its name in a stored result
    # Traces the user's functions among some inputs. It puts them in `functions`, and their names in their place.
    extend: Callable[[Question, Sequence[Solution], Sequence[Inputs]], tuple[Question, Sequence[Inputs]]] | None = None
    functions: tuple[Any, ...] = ()  # each has a `name` and a `record()`
    cost_of: Callable[[Question, Mapping[str, Array]], Cost] | None = None  # where it depends on a sweep's inputs
    notes: Callable[[Question, Solution, Mapping[str, Any]], list[str]] | None = None  # to tell of, from the numbers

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

    @property
    def files(self) -> list[str]:
        """The settings that are tables, and so may be a path."""
        return [name for name, dimensions in self.several.items() if dimensions]

    @property
    def counted_in(self) -> dict[str, str]:
        return self.settled.counted_in() if self.settled else {}

    @property
    def has_profile(self) -> bool:
        return bool(self.profiles and self.profiles.given)

    def notes_on(self, solution: Solution, inputs: Inputs) -> list[str]:
        return self.notes(self, solution, inputs) if self.notes else []

    def tables(self, setting: str) -> Any:
        """One of the settings that may be `Several`, as it was read."""
        return getattr(self.profiles if self.profiles and setting in self.profiles.names else self.settled, setting)

    def omitted(self, request: Request) -> set[str]:
        """The outputs that a sweep or a batch leaves out. A solution's own name wins over one that came later."""
        uncounted = (name for name, word in self.counted_in.items() if not word)
        return {
            *(self.omits(request) if self.omits else ()),
            *uncounted,
            *self.outputs.keys() & own_names(request.solution),
        }

    def with_functions(self, solutions: Sequence[Solution], *inputs: Inputs) -> tuple[Question, Sequence[Inputs]]:
        """This question with the user's functions among `inputs`, and the inputs with their names in their place."""
        return self.extend(self, solutions, inputs) if self.extend else (self, inputs)

    def record(self) -> dict[str, Any]:
        """All that a result must keep of it, beyond its name."""
        functions = {function.name: function.record() for function in self.functions}
        read = (part.record() for part in (self.settled, self.profiles) if part)
        return functools.reduce(operator.or_, read, {}) | {"functions": functions}

    def with_settings(
        self, inputs: Mapping[str, Any], has_units: bool, loads: Inputs, read: Reader = operator.call
    ) -> tuple[Question, dict[str, Any]]:
        """This question with the settings among `inputs` built in, and the other inputs."""
        rest = {name: value for name, value in inputs.items() if name not in self.settings}
        question, settings = self, {name: inputs[name] for name in inputs.keys() - rest}
        if self.profiles:
            given = {name: settings.pop(name) for name in self.profiles.names if name in settings}
            profiles = self.profiles.read(given, has_units, read)
            question, loads = replace(question, profiles=profiles), {**loads, **profiles.cycling(inputs)}
        if self.settle:
            question = replace(question, settled=self.settle(settings, has_units, loads, read))
        return question, rest

    def numbering_tables(self, inputs: Mapping[str, Any]) -> tuple[dict[str, Any], dict[str, Any]]:
        """The inputs with `Several` in place of each array of tables, and the number of each point's table."""
        pairs = {name: numbered(name, inputs[name], size) for name, size in self.several.items() if name in inputs}
        found = {name: pair for name, pair in pairs.items() if pair}
        tables = {name: several for name, (several, _) in found.items()}
        return {**inputs, **tables}, {name: numbers for name, (_, numbers) in found.items()}

    def for_solutions(self, *solutions: Solution) -> Question:
        """This question as it is put to these solutions. Call it before the settings are read."""
        return _for_solutions(self, solutions)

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


@functools.lru_cache(maxsize=256)
def _for_solutions(question: Question, solutions: tuple[Solution, ...]) -> Question:
    """A solution keeps its own names, so a question goes without any optional input that is named like one of them."""
    dispensable = {name for name, default in question.defaults.items() if default is None}
    for solution in solutions:
        if clashing := own_names(solution) & {*question.extras, *question.options} - dispensable:
            raise InputError(
                f"{solution.name}: {min(clashing)!r} is also an input of {question.name}. To ask for that, define the "
                "solution with another name in its place."
            )
    question = question.adapt(question, solutions) if question.adapt else question
    taken = {name for solution in solutions for name in own_names(solution)}
    if taken.isdisjoint(question.own_inputs):
        return question
    return replace(
        question,
        optional={name: dimension for name, dimension in question.optional.items() if name not in taken},
        options={name: choices for name, choices in question.options.items() if name not in taken},
        defaults={name: default for name, default in question.defaults.items() if name not in taken},
        settings=tuple(name for name in question.settings if name not in taken),
        several={name: dimensions for name, dimensions in question.several.items() if name not in taken},
    )


class Request:
    """Checks the names before any number is looked at. An option with several choices becomes an input of codes.

    In a `batch`, a combination with no formula is impossible and not an error. `is_case` says that the inputs are
    shared with other solutions.
    """

    def __init__(
        self, question: Question, solution: Solution, names: tuple[str, ...], options: Options, batch: bool,
        is_case: bool = False,
    ) -> None:  # fmt: skip
        self.question, self.solution, self.is_case = question, solution, is_case
        self.values = {name: variable(name) for name in names}
        question.check_names(solution, names)
        loading = dict(options).get("loading", ())
        self.loads, self.held, self.raised = load_roles(
            question.loads, "load" in question.finds, solution, names, loading
        )
        self._check_angle(names)
        self.options = self._every_option(dict(options), batch)
        self.sought_size, self.tree = self._tree(names)
        self.must_be_infinite = self._loose_lengths()

    @property
    def varied(self) -> list[Load]:
        """The loads that are not held."""
        unit_loads = self.options.get("loading", ()) if self.question.loads == "summed or unit" else ()
        return [load for load in self.solution.loads if load.name in (unit_loads or self.raised)]

    @property
    def applied(self) -> list[Load]:
        return [*self.varied, *map(self.solution.load, self.held)]

    @property
    def own_values(self) -> dict[str, Expr]:
        """The inputs of the question itself, such as a toughness."""
        return {name: value for name, value in self.values.items() if name in self.question.own_inputs}

    def geometry(self, **replaced: Expr) -> Geometry:
        return Geometry(self.tree, {**self.values, **replaced})

    def crack(self, options: Mapping[str, Choice]) -> LoadedCrack:
        """For one of `combinations`."""
        return LoadedCrack(self.geometry(), options, self.loads, self.is_case)

    def combinations(self) -> Iterator[dict[str, Choice]]:
        for choices in itertools.product(*self.options.values()):
            yield dict(zip(self.options, choices, strict=True))

    def _fail(self, message: str) -> InputError:
        return InputError(f"{self.solution.name}: {message}")

    def _check_angle(self, names: tuple[str, ...]) -> None:
        angle = self.solution.angle
        given = angles.given(angle, names)
        if angle and len(given) == 2:
            raise self._fail(f"give {angles.either(angle)}, not both.")
        if angle and not given and angle not in self.question.finds:
            raise self._fail(f"{angles.either(angle)} must be given.")

    def _with_defaults(self, given: Choices) -> Choices:
        question, solution, options = self.question, self.solution, dict(given)
        if self.raised and question.loads != "each":  # the loads that have values say what `loading` would
            options.pop("loading", None)
        elif solution.loads:
            options.setdefault("loading", self.raised or solution.load_names[:1])
        for name, choices in {**solution.options, **question.options}.items():
            if name == "fit" or name in question.defaults:
                if (default := question.defaults.get(name, choices[0])) is not None:
                    options.setdefault(name, (default,))
            elif name not in options and name not in question.finds:
                raise self._fail(f"{name} must be given: {spoken(map(repr, choices), 'or')}.")
        return options

    def _every_option(self, given: Choices, batch: bool) -> Choices:
        options = self._with_defaults(given)
        loads, first = (*self.loads, *options.get("loading", ())), first_choices(self.solution, options)
        if not batch:
            check_formulas(self.solution, loads, first)
        if "fit" not in given:
            tell_of_default_fit(self.solution, loads, first)
        return options

    def _loose_lengths(self) -> list[str]:
        """Those that no input ties to the crack, which is acceptable only if they turn out to be infinite."""
        solution, tree = self.solution, self.tree
        needed = [*solution.lengths, *["t"] * any(load.dimension == "force" for load in self.applied)]
        needed += [name for name, _, against, _ in solution.optional if against in needed and tree.mentions(name)]
        loose = tree.loose(needed)
        if not tree.stand_alone(loose) or (self.applied and tree.loose([UNIT])):
            raise tree.gap(loose)
        return loose

    def _tree(self, names: tuple[str, ...]) -> tuple[str, Tree]:
        """The length that a question about the crack's size varies, and the tree of lengths, which includes it."""
        solution, grows = self.solution, self.solution.grows
        geometric, sought = [name for name in names if name in geometric_names(solution)], "".join(grows[:1])
        if "size" in self.question.finds:
            if left_open := open_length(solution, geometric):
                sought = left_open
            elif sizes := [name for name in geometric if sum(end in grows for end in name.split("_over_")) == 1]:
                instead = f" Give one of {', '.join(grows)} and {'_over_'.join(grows[:2])}." if len(grows) > 1 else ""
                raise self._fail(f"{sizes[0]} sets the crack's size, which is what is sought. Leave it out.{instead}")
            geometric.insert(0, sought)
        tree = Tree(solution, geometric)
        tree.check_alternatives()
        return sought, tree


def open_length(solution: Solution, names: Collection[str]) -> str | None:
    """The one of a crack's two lengths that no input mentions, if some input fixes the other."""
    left = [length for length in solution.grows if all(length not in name.split("_over_") for name in names)]
    return left[0] if len(left) == 1 < len(solution.grows) else None
