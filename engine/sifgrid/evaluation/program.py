"""A request, traced and ready to run: its values, and one flag for each limit that a point can break."""

import math
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from ..compiler import flags, stages
from ..compiler.stages import Array
from ..maths.expr import equal, where
from ..maths.functions import is_finite
from .flag_words import FlagWords
from .question import Request
from .traced import Traced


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


def blanked(extrapolated_too: bool) -> int:
    return -1 if extrapolated_too else flags.IMPOSSIBLE | flags.UNANSWERED | flags.NO_VALUE
