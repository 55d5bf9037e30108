"""A life as a question: its inputs, what it refuses, and its outputs."""

import dataclasses
import math
from collections.abc import Iterable, Mapping, Sequence

from ... import angles
from ...errors import InputError
from ...evaluation.beta_and_k import over_options
from ...evaluation.geometry import spoken
from ...evaluation.outputs import Output
from ...evaluation.question import Cost, Question, Request
from ...evaluation.traced import Traced
from ...maths.expr import Expr, equal, lift, where
from ...maths.functions import is_finite
from ...solutions.checks import Check, Severity
from ...solutions.declaration import Choice
from ...solutions.entry import Solution
from ..largest import TOUGHNESS
from ..net_section import YIELD_STRENGTH, check_net_section
from .events import FinalSize
from .laws import CONSTANTS, LAWS
from .loading import Loading, ShiftedLoading
from .outcomes import OUTCOMES, Outcome
from .settings import Settings, settle
from .stage import Growth
from .stages import Recorder, Service, life_of

FINAL, FINAL_SIZE = "final_", "final_size_"  # before a length's name: its last value, and the one that ends the life
_STRENGTHS = {**TOUGHNESS, **YIELD_STRENGTH}
_SYMBOLS = {
    "stress_ratio": r"r|(r|load|stress)ratio",
    "toughness": r"k[i1]?c|kcrit(ical)?|kmat|fracturetoughness",
    "threshold": r"(d|δ|∆|delta)?kth(r|reshold)?",
    "yield_strength": r"yield(stress|strength)?|(s|σ|sigma)ys?|fty|ys",
    "final_size": r"[ac]f(inal)?|final(size|length|depth|[ac])",
}


def reported(solution: Solution) -> dict[str, str]:
    """Which growing length each final length of a result is. All go by their own names.

    A crack whose one or two lengths are not named a and c also reports them under those letters.
    """
    own = {name: name for name in solution.grows}
    if len(solution.grows) > 2 or solution.grows == ("c",) or any(point.tip is not None for point in solution.points):
        return own
    return dict(zip("ac", solution.grows, strict=False)) | own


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


def _faults_of_law(request: Request) -> Iterable[str]:
    given, laws = request.own_values, [str(law) for law in request.options["law"]]
    for name in laws:
        if missing := [need for need in LAWS[name].needs if need not in given]:
            yield f"law={name} needs {spoken(missing)}"
        if fault := LAWS[name].fault(given):
            yield f"law={name} {fault}"
    used = {item for name in laws for item in (*LAWS[name].needs, *LAWS[name].may_take)}
    idle = [name for name in given if name in (*CONSTANTS, "rate_table") and name not in used]
    if idle and not request.is_case:
        yield f"law={spoken(laws, 'or')} does not use {spoken(idle)}. Leave that out, or change the law"


def _faults(request: Request) -> Iterable[str]:
    solution, given = request.solution, request.own_values
    yield from _faults_of_law(request)
    if set(request.loads) <= set(solution.constant_names):
        what = "a residual stress" if set(request.loads) <= set(solution.residual_names) else request.loads[0]
        yield f"{what} does not cycle. Give a load that does, such as {(*solution.applied_names, 'tension')[0]}"
    if "block" in given and "stress_ratio" in given:
        yield "a block gives each cycle its own ratio. Leave stress_ratio out"
    if (angle := angles.given("phi", request.values)) and any(p.phi_deg is not None for p in solution.points):
        yield f"{spoken(solution.grows)} each grow by K at their own end. Leave {angle[0]} out"
    if "tip" in request.options and any(point.tip is not None for point in solution.points):
        yield "each tip grows by its own K. Leave tip out"
    for length in (name.removeprefix(FINAL_SIZE) for name in given if name.startswith(FINAL_SIZE)):
        if length not in solution.grows and not request.is_case:
            yield f"its crack has no length {length}. It grows in {spoken(solution.grows)}"


def _check_net_sections(solution: Solution, loads: Sequence[str]) -> None:
    check_net_section(solution, loads)
    for transition in solution.transitions:
        if transition.solution and (carried := [new for new, old in transition.loads.items() if old in loads]):
            _check_net_sections(transition.solution, carried)


def _conditions(request: Request, loading: Loading) -> dict[Check, Expr]:
    values, needs = request.own_values, loading.law.conditions(*loading.ratios)
    needs |= {f"{name} > 0": values[name] > 0 for name in values if name.startswith("final_size") or name in _STRENGTHS}
    if "stress_ratio" in values:
        needs["a finite stress_ratio ≤ 1"] = is_finite(values["stress_ratio"]) & (values["stress_ratio"] <= 1)
    checks = {Check(f"needs {text}", Severity.IMPOSSIBLE): holds for text, holds in needs.items()}
    for load in request.applied if loading.law.feels_compression else ():
        if load.pushed_by and load.cycles:
            text = f"the load reverses, but {load.pushed_by} cannot pull"
            checks[Check(text, Severity.EXTRAPOLATED)] = ~loading.reverses | equal(request.values[load.name], 0)
    return checks


def grown(request: Request, options: Mapping[str, Choice], recorder: Recorder | None = None) -> tuple[Growth, Traced]:
    """The life that a request asks for, and its checks."""
    crack, values, settings = request.crack(options), request.own_values, request.question.settled
    law = LAWS[str(options["law"])](values, settings.factors if isinstance(settings, Settings) else (1, 1))
    constant = [request.values[load] for load in crack.constant_loads]
    loading = ShiftedLoading(law, values, constant) if constant else Loading(law, values)
    strengths, grows = {name: values[name] for name in _STRENGTHS if name in values}, request.solution.grows
    sizes = [FinalSize(grows[0], values["final_size"], passes_on=True)] if "final_size" in values else []
    sizes += [FinalSize(name, values[FINAL_SIZE + name]) for name in grows if FINAL_SIZE + name in values]
    growth, checks = life_of(crack, Service(loading, strengths, options["breakthrough"] == "stop", recorder), sizes)
    checks.require(_conditions(request, loading))
    return growth, checks


def _life(request: Request) -> Traced:
    def trace(options: Mapping[str, Choice]) -> Traced:
        growth, found = grown(request, options)
        has_life, names = found.passes(Severity.IMPOSSIBLE, Severity.UNANSWERED, Severity.NO_VALUE), reported(solution)
        lengths = {FINAL + name: where(has_life, growth.lengths[own], math.nan) for name, own in names.items()}
        values = {"cycles": growth.cycles, **lengths, "outcome": where(has_life, growth.outcome, Outcome.NO_LIFE)}
        return Traced(tuple(values.get(name, lift(math.nan)) for name in request.question.outputs), found.checks)

    solution = request.solution
    for fault in _faults(request):
        raise InputError(f"{solution.name}: {fault}.")
    if "yield_strength" in request.own_values:
        _check_net_sections(solution, request.loads)
    return over_options(request, trace)


def _lacking(request: Request) -> list[str]:
    names = (name for name in request.question.outputs if name.startswith(FINAL))
    return [name for name in names if name.removeprefix(FINAL) not in reported(request.solution)]


_CYCLES = Output(
    "ratio", "cycles", "life in cycles", may_be_infinite=True, low_is_bad=True, spans_decades=True,
    unanswered="starts outside the valid range", extrapolated="lower bound or extrapolated",
)  # fmt: skip
LIFE = _with_lengths(
    Question(
        _life,
        {"cycles": _CYCLES, "outcome": Output("ratio", outcomes=OUTCOMES)},
        name="life",
        loads="summed",
        optional={"stress_ratio": "ratio", "final_size": "length", **_STRENGTHS, **CONSTANTS},
        options={"law": tuple(LAWS), "breakthrough": ("continue", "stop")},
        defaults={"breakthrough": "continue"},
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
