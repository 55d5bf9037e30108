"""A life as a question: its inputs and its outputs."""

import dataclasses
from collections.abc import Iterable, Sequence

from ...evaluation.outputs import Output
from ...evaluation.question import Cost, Question, Request
from ...solutions.entry import Solution
from . import conventions, retardation
from .outcomes import OUTCOMES
from .rates.laws import CONSTANTS, LAWS
from .settings import Settings, settle
from .tracing import FINAL, FINAL_SIZE, STRENGTHS, reported, trace_life

_EXTRA_OPTIONS = retardation.OPTIONS | conventions.OPTIONS
_SYMBOLS = {
    "stress_ratio": r"r|(r|load|stress)ratio",
    "toughness": r"k[i1]?c|kcrit(ical)?|kmat|fracturetoughness",
    "threshold": r"(d|δ|∆|delta)?kth(r|reshold)?",
    "yield_strength": r"yield(stress|strength)?|(s|σ|sigma)ys?|fty|ys",
    "final_size": r"[ac]f(inal)?|final(size|length|depth|[ac])",
}


def _with_lengths(question: Question, names: Iterable[str]) -> Question:
    """With a final size among the inputs, and a final length among the outputs, for each of `names`."""
    *numbers, outcome = question.outputs.items()
    lengths = {FINAL + name: final_length(name) for name in names}
    ends = {FINAL_SIZE + name: "length" for name in names}
    if lengths.keys() <= question.outputs.keys():
        return question
    outputs = dict(numbers) | lengths | dict([outcome])
    return dataclasses.replace(question, outputs=outputs, optional={**question.optional, **ends})


def final_length(name: str) -> Output:
    return Output("length", f"final {name}", always_answered=True, accompanies=True)


def _recognise(name: str) -> Output | None:
    return final_length(name.removeprefix(FINAL)) if name.startswith(FINAL) and "_of_" not in name else None


def _adapt(question: Question, solutions: Sequence[Solution]) -> Question:
    return _with_lengths(question, [name for solution in solutions for name in solution.grows])


def _lacking(request: Request) -> list[str]:
    names = (name for name in request.question.outputs if name.startswith(FINAL))
    return [name for name in names if name.removeprefix(FINAL) not in reported(request.solution)]


_CYCLES = Output(
    "ratio", "cycles", "life in cycles", may_be_infinite=True, low_is_bad=True, spans_decades=True,
    unanswered="starts outside the valid range", extrapolated="lower bound or extrapolated",
)  # fmt: skip
LIFE = _with_lengths(
    Question(
        trace_life,
        {"cycles": _CYCLES, "outcome": Output("ratio", outcomes=OUTCOMES)},
        name="life",
        loads="summed",
        optional={
            "stress_ratio": "ratio",
            "final_size": "length",
            **STRENGTHS,
            **CONSTANTS,
            **retardation.INPUTS,
            **conventions.INPUTS,
        },
        options={"law": tuple(LAWS), "breakthrough": ("continue", "stop"), **_EXTRA_OPTIONS},
        defaults={"breakthrough": "continue", **dict.fromkeys(_EXTRA_OPTIONS)},
        settings=Settings._fields,
        files=("block", "rate_table"),
        settle=settle,
        adapt=_adapt,
        recognise=_recognise,
        finds=("phi", "tip"),
        cost=Cost(chunk=2**16, piece=2**13, survey=5_000, one_kernel=True),
        omits=_lacking,
        symbols=_SYMBOLS,
    ),
    ["a", "c"],
)
