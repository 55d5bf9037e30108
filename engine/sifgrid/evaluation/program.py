"""A traced question, ready to run: its values, and one flag for each limit that a point can break."""

import enum
import functools
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from ..compiler import flags, stages
from ..compiler.stages import Array
from ..maths.expr import TRUE, Expr, integer, where
from ..maths.functions import is_finite
from ..solutions.declaration import Solution
from .request import Options, Question, Request


class Severity(enum.Enum):
    IMPOSSIBLE = enum.auto()
    EXTRAPOLATED = enum.auto()
    UNANSWERED = enum.auto()  # extrapolated, and without a value
    NO_VALUE = enum.auto()  # without a value; impossible if no other limit explains it


_BITS = {
    Severity.IMPOSSIBLE: flags.IMPOSSIBLE_BITS,
    Severity.EXTRAPOLATED: flags.EXTRAPOLATED_BITS,
    Severity.UNANSWERED: flags.UNANSWERED_BITS,
}


class Check(NamedTuple):
    text: str
    severity: Severity


@dataclass
class Traced:
    """Results, and for each check the condition under which it passes."""

    values: tuple[Expr, ...]
    checks: dict[Check, Expr] = field(default_factory=dict)
    excused: Expr | None = None  # where a NaN merely hands on the caller's own, and is not worth a warning

    def require(self, checks: Mapping[Check, Expr]) -> None:
        for check, holds in checks.items():
            known = self.checks.get(check, holds)
            self.checks[check] = holds if known is holds else known & holds

    def passes(self, *severities: Severity) -> Expr:
        """Whether every check of these severities passes; of any severity, if none is named."""
        chosen = [holds for check, holds in self.checks.items() if check.severity in (severities or Severity)]
        return functools.reduce(Expr.__and__, chosen, TRUE)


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


class Program:
    def __init__(self, request: Request) -> None:
        traced = request.question.trace(request)
        self.request, self.values = request, traced.values
        if traced.excused is not None:  # no flag will turn these infinities into NaN
            self.values = tuple(where(is_finite(value), value, math.nan) for value in self.values)
        self.texts = {0: "NaN: there is no finite value, or β is negative under a load that opens the crack"}
        free = {severity: iter(bits) for severity, bits in _BITS.items()}
        terms = []
        for check, holds in traced.checks.items():
            bit = next(free[check.severity]) if check.severity in free else 0
            status = "impossible" if check.severity is Severity.IMPOSSIBLE else "extrapolated"
            self.texts.setdefault(bit, f"{status}: {check.text}")
            terms.append((not bit, where(holds, integer(0), integer(1 << bit))))
        self.judged = len(self.values) - request.question.always_answered
        for value in self.values[: self.judged]:
            answered = is_finite(value) if traced.excused is None else is_finite(value) | traced.excused
            terms.append((True, where(answered, integer(0), integer(flags.NO_VALUE))))

        # Checks of the geometry alone come first, so that a grid joins them before it meets the other axes.
        geometric = {*request.tree.names, *request.options}
        terms.sort(key=lambda term: (term[0], not term[1].variables <= geometric, len(term[1].variables)))
        self.flags = functools.reduce(Expr.__or__, (term for _, term in terms))
        self.outputs = (*self.values, self.flags)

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
        stages.run(self.outputs, arrays, shape, out, self._report(blank_extrapolated, status, counts))

    def run_point(self, numbers: Mapping[str, float], counts: Array | None, blank_extrapolated: bool) -> list[Any]:
        """The values and then the status of one point."""
        if self.request.must_be_infinite:
            self.check_infinite(numbers)
        return stages.fused(self.outputs).run_point(numbers, self._report(blank_extrapolated, None, counts))

    def explain(self, arrays: Mapping[str, Array], shape: tuple[int, ...]) -> tuple[list[Array], Array, Array]:
        """The values and the status of each point, and in words the limits that it breaks."""
        values, status, bits = [np.empty(shape) for _ in self.values], np.empty(shape, np.uint8), np.empty(shape)
        self.run(arrays, shape, values, status)
        stages.run(self.outputs, arrays, shape, [*[None] * len(values), bits])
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
            name: request.applied[0].dimension if dimension == "load" else dimension
            for name, dimension in request.question.outputs.items()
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
    """In a `batch`, where an option is an array, a combination with no formula is impossible and not an error."""
    return Program(Request(question, solution, names, options, batch, is_case))
