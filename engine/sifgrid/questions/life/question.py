"""A life as a question: its inputs and its outputs."""

import dataclasses
from collections.abc import Iterable, Mapping, Sequence

from ...compiler.stages import Array
from ...evaluation.outputs import Output
from ...evaluation.question import Cost, Question, Request
from ...solutions.entry import Solution
from . import conventions, retardation
from .continuing import CONTINUING_SIZE, STAGES, is_hole
from .far_crack import FAR
from .law_inputs import with_own_laws
from .notes import notes_on
from .outcomes import OUTCOMES
from .rates.laws import CONSTANTS, LAWS
from .settings import HISTORIES, NAMES, SHORT_BLOCK, Settings, is_one_table, settle
from .tracing import CYCLES_IN, FINAL, FINAL_SIZE, STRENGTHS, reported, trace_life

_EXTRA_OPTIONS = retardation.OPTIONS | conventions.OPTIONS
_OF_STAGES = {
    CYCLES_IN + stage: Output("ratio", f"cycles: {stage.replace('_', ' ')}", always_answered=True, accompanies=True)
    for stage in STAGES
}
_SYMBOLS = {
    "stress_ratio": r"r|(r|load|stress)ratio",
    "toughness": r"k[i1]?c|kcrit(ical)?|kmat|fracturetoughness",
    "threshold": r"(d|δ|∆|delta)?kth(r|reshold)?",
    "yield_strength": r"yield(stress|strength)?|(s|σ|sigma)ys?|fty|ys",
    "final_size": r"[ac]f(inal)?|final(size|length|depth|[ac])",
    "retardation": r"retardation(model)?",
    "sequence": r"(load)?(spectrum|history)(file)?",
}


def _with_lengths(question: Question, names: Iterable[str], others: Mapping[str, Output]) -> Question:
    """With a final size among the inputs, and a final length among the outputs, for each of `names`."""
    *numbers, outcome = question.outputs.items()
    lengths = {FINAL + name: final_length(name) for name in names}
    ends = {FINAL_SIZE + name: "length" for name in names}
    if lengths.keys() | others.keys() <= question.outputs.keys():
        return question
    outputs = dict(numbers) | lengths | dict(others) | dict([outcome])
    return dataclasses.replace(question, outputs=outputs, optional={**question.optional, **ends})


def final_length(name: str) -> Output:
    return Output("length", f"final {name}", always_answered=True, accompanies=True)


def _recognise(name: str) -> Output | None:
    is_length = name.startswith(FINAL) and "_of_" not in name
    return final_length(name.removeprefix(FINAL)) if is_length else _OF_STAGES.get(name)


def _adapt(question: Question, solutions: Sequence[Solution]) -> Question:
    lengths, has_a_hole = [name for solution in solutions for name in solution.grows], any(map(is_hole, solutions))
    return _with_lengths(question, lengths + [FAR.length] * has_a_hole, _OF_STAGES if has_a_hole else {})


def _lacking(request: Request) -> list[str]:
    names = (name for name in request.question.outputs if name.startswith(FINAL))
    lengths = [name for name in names if name.removeprefix(FINAL) not in reported(request)]
    stages = [name for name in _OF_STAGES if CONTINUING_SIZE not in request.own_values]
    return lengths + stages + ["repeats"] * request.own_values.keys().isdisjoint(HISTORIES)


def _cost_of(question: Question, inputs: Mapping[str, Array]) -> Cost:
    """A life that goes cycle by cycle, or over a long history, takes milliseconds at the least."""
    settings = question.settled if isinstance(question.settled, Settings) else Settings()
    is_retarded = "retardation" in inputs and (inputs["retardation"] != "none").any()
    if is_retarded or any(len(history.counts) > SHORT_BLOCK for history in settings.histories):
        return question.cost._replace(chunk=2**9, piece=2**6, survey=200)
    return question.cost._replace(chunk=2**13, piece=2**10, survey=1000) if settings.sequence else question.cost


_CYCLES = Output(
    "ratio", "cycles", "life in cycles", may_be_infinite=True, low_is_bad=True, spans_decades=True,
    unanswered="starts outside the valid range", extrapolated="lower bound or extrapolated",
)  # fmt: skip
_OUTPUTS = {
    "cycles": _CYCLES,
    "repeats": _CYCLES._replace(label="repeats", long_name="life in repeats of the history"),
    "service_life": _CYCLES._replace(label="service life", long_name=""),
    "outcome": Output("ratio", outcomes=OUTCOMES),
}
LIFE = _with_lengths(
    Question(
        trace_life,
        _OUTPUTS,
        name="life",
        loads="summed",
        optional={
            "stress_ratio": "ratio",
            "final_size": "length",
            CONTINUING_SIZE: "length",
            **STRENGTHS,
            **CONSTANTS,
            **retardation.INPUTS,
            **conventions.INPUTS,
        },
        options={"law": tuple(LAWS), "breakthrough": ("continue", "stop"), **_EXTRA_OPTIONS},
        defaults={"breakthrough": "continue", **dict.fromkeys(_EXTRA_OPTIONS)},
        settings=NAMES,
        several={"block": 2, "sequence": 1, "rate_table": 2, "one_repeat": 0},
        follows={"one_repeat": HISTORIES},
        is_one_table=is_one_table,
        settle=settle,
        adapt=_adapt,
        recognise=_recognise,
        finds=("phi", "tip"),
        cost=Cost(chunk=2**16, piece=2**13, survey=5_000, one_kernel=True),
        extend=with_own_laws,
        cost_of=_cost_of,
        notes=notes_on,
        omits=_lacking,
        symbols=_SYMBOLS,
    ),
    ["a", "c"],
    {},
)
