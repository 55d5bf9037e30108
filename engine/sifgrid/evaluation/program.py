"""A request, traced and ready to run: its values, and one flag for each limit that a point can break."""

import dataclasses
import functools
import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from ..compiler import flags, stages
from ..compiler.layout import Shape
from ..compiler.notice import without_garbage_collection
from ..compiler.stages import Array
from ..maths.expr import equal, where
from ..maths.functions import is_finite
from ..maths.memory import addresses, floats_at
from ..solutions.declaration import Choice
from ..solutions.entry import Solution
from .flag_words import FlagWords
from .names import choose
from .question import Options, Question, Request
from .slow_points import Points, in_pieces
from .traced import Traced

ONE_CHOICE = frozenset({str, int})
_LONG_TABLE = 20_000  # floats; under such a table even the first pass is slow
Results = Sequence[Array | None]


class Tally(NamedTuple):
    """How many points have each status, and how many break each limit."""

    points: int
    extrapolated: int
    impossible: int
    limits: dict[str, int]

    def __add__(self, other: Any) -> "Tally":
        limits = {text: self.limits.get(text, 0) + other.limits.get(text, 0) for text in self.limits | other.limits}
        return Tally(
            self.points + other.points,
            self.extrapolated + other.extrapolated,
            self.impossible + other.impossible,
            limits,
        )


def describe(subject: str, tally: Tally) -> str:
    points = f"{tally.extrapolated + tally.impossible:,} of {tally.points:,} points"
    reasons = "; ".join(f"{count:,} {text}" for text, count in tally.limits.items())
    return f"{subject}: {points} outside the valid range: {reasons}."


class Program:
    def __init__(self, request: Request, traced: Traced) -> None:
        question = request.question
        self.request, self.values, self.judged = request, traced.values, question.judged
        if traced.excused is not None:  # no flag will turn these infinities into NaN
            self.values = tuple(where(is_finite(value), value, math.nan) for value in self.values)
        answered = [
            equal(value, value) if output.may_be_infinite else is_finite(value)
            for value, output in zip(self.values[: self.judged], question.outputs.values(), strict=False)
        ]
        answered = answered if traced.excused is None else [holds | traced.excused for holds in answered]
        self._flag_words = FlagWords(traced.checks, answered, {*request.tree.names, *request.options})
        self.flags = self._flag_words.words[0]  # it alone decides the status
        self.outputs = (*self.values, *self._flag_words.words)
        self._points: dict[bool, stages.Point] = {}

    def new_counts(self) -> Array:
        """For `run` to add to, and `tally` to read."""
        return np.zeros(self._flag_words.tally_size, np.int64)

    def check_infinite(self, arrays: Mapping[str, Any]) -> None:
        """Lengths that nothing ties to the crack are acceptable only if they are infinite."""
        if not all(np.all(arrays[name] == math.inf) for name in self.request.must_be_infinite):
            request = self.request
            raise request.tree.gap([name for name in request.must_be_infinite if np.any(arrays[name] != math.inf)])

    def run(
        self, arrays: Mapping[str, Array], shape: tuple[int, ...], out: Sequence[Array | None],
        status: Array | None = None, counts: Array | None = None, blank_extrapolated: bool = False,
    ) -> None:  # fmt: skip
        """Fill `out` and `status`, which are C-contiguous, and add to `counts`."""
        if self.request.must_be_infinite:
            self.check_infinite(arrays)
        report = self._report(blank_extrapolated, status, counts)
        stages.run(self.outputs, arrays, shape, out, report, self.request.question.cost.one_kernel)

    def compiled(self) -> "Program":
        """Itself, once its one kernel exists, so that several threads do not all make that."""
        stages.fused(self.outputs).address()
        return self

    def point(self, blank_extrapolated: bool) -> stages.Point:
        """Its caller sees to `check_infinite`."""
        if blank_extrapolated not in self._points:
            report = self._report(blank_extrapolated, None, None)
            self._points[blank_extrapolated] = stages.Point(stages.fused(self.outputs), report)
        return self._points[blank_extrapolated]

    def explain(self, arrays: Mapping[str, Array], shape: tuple[int, ...]) -> tuple[list[Array], Array, Array]:
        """The values and the status of each point, and in words the limits that it breaks."""
        found, status = [np.empty(shape) for _ in self.outputs], np.empty(shape, np.uint8)
        self.run(arrays, shape, found, status)
        values, words = found[: len(self.values)], [word.view(np.int64).ravel() for word in found[len(self.values) :]]
        keys = np.rec.fromarrays(words) if len(words) > 1 else words[0]
        _, examples, places = np.unique(keys, return_index=True, return_inverse=True)
        reasons = ["; ".join(self._flag_words.reasons([int(word[i]) for word in words])) for i in examples]
        return values, status, np.array(reasons, object)[places].reshape(shape)

    def _report(self, blank_extrapolated: bool, status: Array | None, counts: Array | None) -> stages.Report:
        return stages.Report(len(self._flag_words.words), blanked(blank_extrapolated), self.judged, status, counts)

    def dimensions(self) -> dict[str, str]:
        """The dimension of each output; "load" stands for that of the first load."""
        request = self.request
        return {
            name: request.applied[0].dimension if output.dimension == "load" else output.dimension
            for name, output in request.question.outputs.items()
        }

    def tally(self, counts: Array, points: int) -> Tally:
        of_bits = counts[flags.TALLY_FIRST_BIT :]
        limits = {text: int(of_bits[bit]) for bit, text in self._flag_words.texts.items() if of_bits[bit]}
        return Tally(points, int(counts[flags.TALLY_EXTRAPOLATED]), int(counts[flags.TALLY_IMPOSSIBLE]), limits)


class TwoPassProgram(Program):
    """Runs every point through a first pass, and those that ask for it through a second, whose results replace it."""

    _ROOM = 8 * flags.BITS_IN_A_WORD  # in a tally, for the flags of a second pass that is not traced yet

    def __init__(self, request: Request, traced: Traced) -> None:
        assert traced.second_pass is not None
        is_needed, work, self._inputs, self._trace = traced.second_pass
        values = [where(is_needed, 0, value) for value in traced.values]
        handed = where(is_needed, 1, 0), work, *self._inputs.values()
        checks = {check: holds | is_needed for check, holds in traced.checks.items()}
        super().__init__(request, first := Traced((*values, *handed), checks))
        self._first = Program(request, first)
        self.values = self.values[: len(values)]

    @functools.cached_property
    def second(self) -> Program:
        with without_garbage_collection():
            return Program(self.request, self._trace())

    def new_counts(self) -> Array:
        return np.zeros(self._flag_words.tally_size + self._ROOM, np.int64)

    def tally(self, counts: Array, points: int) -> Tally:
        first, later = super().tally(counts, points), counts[self._flag_words.tally_size :]
        return first + self.second.tally(np.r_[[0] * flags.TALLY_FIRST_BIT, later], 0) if later.any() else first

    def _in_turn(self, arrays: Mapping[str, Array], shape: Shape, places: Array, work: Array | float) -> Points:
        """Those with the same tables and options lie together, and of those the slowest come first."""
        found = {name: np.broadcast_to(array, shape).flat[places] for name, array in arrays.items()}
        kinds = [found[name] for name in (*self.request.question.files, *self.request.options) if name in found]
        order = np.lexsort([-np.broadcast_to(work, shape).flat[places], *kinds])
        return Points(places[order], {name: values[order] for name, values in found.items()})

    def _passes(
        self, arrays: Mapping[str, Array], shape: Shape, out: Results,
        fill: Callable[[Program, Mapping[str, Array], Shape, Results], None],
    ) -> None:  # fmt: skip
        """`fill` runs one pass into some of `out`: the values in float64, and then whatever else it gives."""
        count = len(self.values)
        handed = [np.empty(shape) for _ in range(2 + len(self._inputs))]
        first = [*out[:count], *handed, *out[count:]]
        tables = [arrays[name] for name in self.request.question.files if name in arrays]
        if max(map(floats_at, tables), default=0) < _LONG_TABLE:
            fill(self._first, arrays, shape, first)
        else:
            in_pieces(
                functools.partial(fill, self._first.compiled()),
                self._in_turn(arrays, shape, np.arange(math.prod(shape)), 0),
                first,
            )
        is_needed, work, *further = handed
        if (places := np.flatnonzero(is_needed)).size:
            points = self._in_turn({**arrays, **dict(zip(self._inputs, further, strict=True))}, shape, places, work)
            in_pieces(functools.partial(fill, self.second.compiled()), points, out)

    def run(
        self, arrays: Mapping[str, Array], shape: Shape, out: Results,
        status: Array | None = None, counts: Array | None = None, blank_extrapolated: bool = False,
    ) -> None:  # fmt: skip
        tallies: list[tuple[Program, Array]] = []

        def fill(program: Program, arrays: Mapping[str, Array], shape: Shape, out: Results) -> None:
            tallies.append((program, own := program.new_counts()))
            program.run(arrays, shape, out[:-1], out[-1], own, blank_extrapolated)

        # All the outputs of a kernel have one type, and what the first pass hands on needs every digit.
        values = [np.empty(shape) if x is None or x.dtype != np.float64 else x for x in out]
        self._passes(arrays, shape, [*values, status], fill)
        for wanted, found in zip(out, values, strict=True):
            if wanted is not None and wanted is not found:
                wanted[...] = found
        for program, own in tallies if counts is not None else ():
            assert counts is not None
            start = flags.TALLY_FIRST_BIT if program is self._first else self._flag_words.tally_size
            counts[: flags.TALLY_FIRST_BIT] += own[: flags.TALLY_FIRST_BIT]
            counts[start : start + own.size - flags.TALLY_FIRST_BIT] += own[flags.TALLY_FIRST_BIT :]

    def explain(self, arrays: Mapping[str, Array], shape: Shape) -> tuple[list[Array], Array, Array]:
        def fill(program: Program, arrays: Mapping[str, Array], shape: Shape, out: Results) -> None:
            values, *rest = program.explain(arrays, shape)
            for target, found in zip(out, (*values, *rest), strict=True):
                assert target is not None
                target[...] = found

        values, status, reasons = (
            [np.empty(shape) for _ in self.values],
            np.empty(shape, np.uint8),
            np.empty(shape, object),
        )
        self._passes(arrays, shape, [*values, status, reasons], fill)
        return values, status, reasons


def blanked(extrapolated_too: bool) -> int:
    return -1 if extrapolated_too else flags.IMPOSSIBLE | flags.UNANSWERED | flags.NO_VALUE


@functools.lru_cache(maxsize=1024)
@without_garbage_collection()
def program(
    question: Question, solution: Solution, names: tuple[str, ...], options: Options, batch: bool, is_case: bool
) -> Program:
    traced = question.trace(request := Request(question, solution, names, options, batch, is_case))
    return Program(request, traced) if traced.second_pass is None else TwoPassProgram(request, traced)


def _number_choices(
    solution: Solution, option: str, value: Any, choices: tuple[Choice, ...], is_case: bool
) -> tuple[tuple[Choice, ...], Array]:
    """The choices that an array of an option holds, in declared order, and each item's place among them."""
    array = np.asarray(value, dtype=object if isinstance(value, list | tuple) else None)
    items = dict.fromkeys(array.ravel().tolist())
    meanings = {item: item if is_case and array.ndim else choose(solution, option, item, choices) for item in items}
    known = dict.fromkeys([*choices, *meanings.values()])
    used = tuple(choice for choice in known if choice in meanings.values() or not meanings)
    codes = np.zeros(array.shape)
    for item, choice in meanings.items():
        codes[array == item] = used.index(choice)
    return used, codes


@functools.lru_cache(maxsize=1024)
def _fixed(
    solution: Solution, option: str, value: Choice, choices: tuple[Choice, ...]
) -> tuple[str, tuple[Choice, ...]]:
    return option, (choose(solution, option, value, choices),)


def prepare(
    question: Question, solution: Solution, inputs: Mapping[str, Any], batch: bool = False, is_case: bool = False
) -> tuple[Program, dict[str, Any]]:
    """The program for these inputs, and its numeric arguments. A case's axes may hold other cases' choices."""
    if (profiles := question.profiles) is not None:
        loaded = profiles.as_loads(solution, inputs)
        found, numbers = prepare(dataclasses.replace(question, profiles=None), *loaded, batch, is_case)
        wanted = frozenset[str]().union(*(output.variables for output in found.outputs))
        return found, numbers | profiles.addresses(inputs, wanted, isinstance(found, TwoPassProgram))
    numbers, options, codes, choices = {}, [], {}, question.choices(solution)
    for name, value in inputs.items():
        if name not in choices:
            numbers[name] = value
        elif type(value) in ONE_CHOICE:
            options.append(_fixed(solution, name, value, choices[name]))
        elif value is not None:
            used, codes[name] = _number_choices(solution, name, value, choices[name], is_case)
            options.append((name, used))
    batch = batch or (bool(codes) and any(code.ndim for code in codes.values()))
    if (settled := question.settled) is not None and (arrays := settled.arrays()):
        numbers |= {name: addresses(tables, numbers.get(name, 0)) for name, tables in arrays.items()}
        question = dataclasses.replace(question, settled=settled.without_tables())
    return program(question, solution, tuple(numbers), tuple(options), batch, is_case), numbers | codes
