"""A request, traced and ready to run: its values, and one flag for each limit that a point can break."""

import functools
import math
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from ..compiler import flags, stages
from ..compiler.stages import Array
from ..maths.expr import Expr, equal, integer, where
from ..maths.functions import is_finite
from ..solutions.checks import Severity
from ..solutions.declaration import Choice
from ..solutions.entry import Solution
from .names import choose
from .question import Options, Question, Request

_BITS = {
    Severity.IMPOSSIBLE: flags.IMPOSSIBLE_BITS,
    Severity.EXTRAPOLATED: flags.EXTRAPOLATED_BITS,
    Severity.UNANSWERED: flags.UNANSWERED_BITS,
    Severity.NO_VALUE: range(1),
}
ONE_CHOICE = frozenset({str, int})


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
    def __init__(self, request: Request) -> None:
        traced = request.question.trace(request)
        self.request, self.values = request, traced.values
        if traced.excused is not None:  # no flag will turn these infinities into NaN
            self.values = tuple(where(is_finite(value), value, math.nan) for value in self.values)
        self.texts = {0: "NaN: there is no finite value, or β is negative under a load that opens the crack"}
        terms, used = [], Counter[Severity]()
        for check, holds in traced.checks.items():
            bits = _BITS[check.severity]
            bit, shared = bits[min(used[check.severity], len(bits) - 1)], used[check.severity] >= len(bits)
            used[check.severity] += 1
            if bit:  # there may be more checks than bits, and then the last bit stands for all the rest
                status = "impossible" if check.severity is Severity.IMPOSSIBLE else "extrapolated"
                self.texts[bit] = f"{self.texts[bit]}, or {check.text}" if shared else f"{status}: {check.text}"
            terms.append((not bit, where(holds, integer(0), integer(1 << bit))))
        self.judged = request.question.judged
        for value, output in zip(self.values[: self.judged], request.question.outputs.values(), strict=False):
            answered = equal(value, value) if output.may_be_infinite else is_finite(value)
            answered = answered if traced.excused is None else answered | traced.excused
            terms.append((True, where(answered, integer(0), integer(flags.NO_VALUE))))

        # Checks of the geometry alone come first, so that a grid joins them before it meets the other axes.
        geometric = {*request.tree.names, *request.options}
        terms.sort(key=lambda term: (term[0], not term[1].variables <= geometric, len(term[1].variables)))
        self.flags = functools.reduce(Expr.__or__, (term for _, term in terms))
        self.outputs = (*self.values, self.flags)
        self._points: dict[bool, stages.Point] = {}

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

    def point(self, blank_extrapolated: bool) -> stages.Point:
        """Its caller sees to `check_infinite`."""
        if blank_extrapolated not in self._points:
            stage = stages.fused(self.outputs)
            self._points[blank_extrapolated] = stages.Point(stage, blanked(blank_extrapolated), self.judged)
        return self._points[blank_extrapolated]

    def explain(self, arrays: Mapping[str, Array], shape: tuple[int, ...]) -> tuple[list[Array], Array, Array]:
        """The values and the status of each point, and in words the limits that it breaks."""
        values, status, bits = [np.empty(shape) for _ in self.values], np.empty(shape, np.uint8), np.empty(shape)
        self.run(arrays, shape, values, status)
        stages.run(
            self.outputs, arrays, shape, [*[None] * len(values), bits], None, self.request.question.cost.one_kernel
        )
        distinct, places = np.unique(bits.view(np.int64), return_inverse=True)
        reasons = []
        for mask in distinct.tolist():
            mask = mask & flags.IMPOSSIBLE or (mask & ~flags.NO_VALUE if mask & flags.UNANSWERED else mask)
            reasons.append("; ".join(text for bit, text in sorted(self.texts.items()) if mask >> bit & 1))
        return values, status, np.array(reasons, object)[places.ravel()].reshape(shape)

    def _report(self, blank_extrapolated: bool, status: Array | None, counts: Array | None) -> stages.Report:
        return stages.Report(blanked(blank_extrapolated), self.judged, status, counts)

    def dimensions(self) -> dict[str, str]:
        """The dimension of each output; "load" stands for that of the first load."""
        request = self.request
        return {
            name: request.applied[0].dimension if output.dimension == "load" else output.dimension
            for name, output in request.question.outputs.items()
        }

    def tally(self, counts: Array, points: int) -> Tally:
        limits = {text: int(counts[bit]) for bit, text in self.texts.items() if counts[bit]}
        return Tally(points, int(counts[flags.TALLY_EXTRAPOLATED]), int(counts[flags.TALLY_IMPOSSIBLE]), limits)


def blanked(extrapolated_too: bool) -> int:
    return -1 if extrapolated_too else flags.IMPOSSIBLE | flags.UNANSWERED | flags.NO_VALUE


@functools.lru_cache(maxsize=1024)
def program(
    question: Question, solution: Solution, names: tuple[str, ...], options: Options, batch: bool, is_case: bool
) -> Program:
    return Program(Request(question, solution, names, options, batch, is_case))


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
    return program(question, solution, tuple(numbers), tuple(options), batch, is_case), numbers | codes
