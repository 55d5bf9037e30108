"""A life as a question, and the history of one."""

import dataclasses
import math
from collections.abc import Mapping

from ... import angles
from ...errors import InputError
from ...evaluation.beta_and_k import over_options
from ...evaluation.geometry import spoken
from ...evaluation.outputs import LENGTH, RATIO, Output
from ...evaluation.question import Cost, Question, Request
from ...evaluation.traced import Traced
from ...maths.expr import Expr, equal, lift, where
from ...maths.functions import is_finite
from ...solutions.checks import Check, Severity
from ...solutions.declaration import Choice
from ...solutions.entry import Solution
from ..largest import TOUGHNESS
from ..net_section import YIELD_STRENGTH
from .laws import CONSTANTS, LAWS
from .loading import Loading
from .outcomes import OUTCOMES, Outcome
from .residual import ShiftedLoading
from .settings import Settings, settle
from .stages import Grown, grow

_ENDS = {"final_size": "length", **TOUGHNESS, **YIELD_STRENGTH}
_SYMBOLS = {
    "stress_ratio": r"r|(r|load|stress)ratio",
    "toughness": r"k[i1]?c|kcrit(ical)?|kmat|fracturetoughness",
    "threshold": r"(d|δ|∆|delta)?kth(r|reshold)?",
    "yield_strength": r"yield(stress|strength)?|(s|σ|sigma)ys?|fty|ys",
    "final_size": r"[ac]f(inal)?|final(size|length|depth|[ac])",
}


def reported(solution: Solution) -> dict[str, str]:
    """The solution's length that is reported as a, and that as c."""
    return {"c": "c"} if solution.grows == ("c",) else dict(zip("ac", solution.grows, strict=False))


def _settings(request: Request) -> Settings:
    settled = request.question.settled
    return settled if isinstance(settled, Settings) else Settings()


def _check_inputs(request: Request) -> None:
    def fail(message: str) -> InputError:
        return InputError(f"{request.solution.name}: {message}.")

    solution, settings, laws = request.solution, _settings(request), request.options["law"]
    given = [*request.values, *["rate_table"] * bool(settings.rate_table)]
    for name in map(str, laws):
        if missing := [need for need in LAWS[name].needs if need not in given]:
            raise fail(f"law={name} needs {spoken(missing)}")
        if fault := LAWS[name].fault(given):
            raise fail(f"law={name} {fault}")
    used = {item for name in laws for item in (*LAWS[str(name)].needs, *LAWS[str(name)].may_take)}
    idle = [name for name in given if name in (*CONSTANTS, "rate_table") and name not in used]
    if idle and not request.is_case:
        raise fail(f"law={spoken(map(str, laws), 'or')} does not use {spoken(idle)}. Leave that out, or change the law")
    if request.residual == request.loads:
        raise fail("a residual stress does not cycle. Give a load that does, such as tension")
    if settings.block and "stress_ratio" in given:
        raise fail("a block gives each cycle its own ratio. Leave stress_ratio out")
    if solution.angle == "phi" and len(solution.grows) == 2 and (angle := angles.given("phi", given)):
        raise fail(f"{spoken(solution.grows)} each grow by K at their own end. Leave {angle[0]} out")
    if solution.centre and "tip" in request.options:
        raise fail("each tip grows by its own K. Leave tip out")


def _conditions(request: Request, loading: Loading) -> dict[Check, Expr]:
    values, needs = request.values, loading.law.conditions(*loading.ratios)
    needs |= {f"{name} > 0": values[name] > 0 for name in _ENDS if name in values}
    if "stress_ratio" in values:
        needs["a finite stress_ratio ≤ 1"] = is_finite(values["stress_ratio"]) & (values["stress_ratio"] <= 1)
    checks = {Check(f"needs {text}", Severity.IMPOSSIBLE): holds for text, holds in needs.items()}
    for load in request.applied if loading.law.feels_compression else ():
        if load.pushed_by:
            text = f"the load reverses, but {load.pushed_by} cannot pull"
            checks[Check(text, Severity.EXTRAPOLATED)] = ~loading.reverses | equal(values[load.name], 0)
    return checks


def _grown(request: Request, options: Mapping[str, Choice]) -> tuple[Grown, Traced, Expr]:
    """Its cycles and lengths, with their checks; and where it has a life."""
    settings = _settings(request)
    cycles = LAWS[str(options["law"])](request.values, settings), request.values, settings.block
    loading = ShiftedLoading(*cycles, request.residual) if request.residual else Loading(*cycles)
    grown = grow(request, options, loading, request.values.get("progress"))
    found = Traced((), grown.checks | _conditions(request, loading))
    answered, names = (
        found.passes(Severity.IMPOSSIBLE, Severity.UNANSWERED, Severity.NO_VALUE),
        reported(request.solution),
    )
    lengths = (where(answered, grown.lengths[names[x]], math.nan) if x in names else lift(math.nan) for x in "ac")
    found.values = (grown.cycles, *lengths)
    return grown, found, answered


def _life(request: Request) -> Traced:
    def trace(options: Mapping[str, Choice]) -> Traced:
        grown, found, answered = _grown(request, options)
        return Traced((*found.values, where(answered, grown.outcome, Outcome.NO_LIFE)), found.checks)

    _check_inputs(request)
    return over_options(request, trace)


def _history(request: Request) -> Traced:
    def trace(options: Mapping[str, Choice]) -> Traced:
        grown, found, _ = _grown(request, options)
        peak = max([row[0] for row in _settings(request).block] or [1])
        return Traced((*found.values, *(peak * K for K in grown.K), grown.progress), found.checks)

    return over_options(request, trace)


def _lacking(request: Request) -> list[str]:
    return [f"final_{name}" for name in "ac" if name not in reported(request.solution)]


_CYCLES = Output(
    "ratio", "cycles", "life in cycles", may_be_infinite=True, low_is_bad=True, spans_decades=True,
    unanswered="starts outside the valid range", extrapolated="lower bound or extrapolated",
)  # fmt: skip
_LENGTHS = {f"final_{name}": Output("length", f"final {name}", always_answered=True, accompanies=True) for name in "ac"}
LIFE = Question(
    _life,
    {"cycles": _CYCLES, **_LENGTHS, "outcome": Output("ratio", outcomes=OUTCOMES)},
    name="life",
    loads="summed",
    optional={"stress_ratio": "ratio", **_ENDS, **CONSTANTS},
    options={"law": tuple(LAWS), "breakthrough": ("continue", "stop")},
    defaults={"breakthrough": "continue"},
    settings=Settings._fields,
    files=("block", "rate_table"),
    settle=settle,
    finds=("phi", "tip"),
    cost=Cost(chunk=2**16, piece=2**13, survey=5_000, one_kernel=True),
    omits=_lacking,
    symbols=_SYMBOLS,
)

_ALONG = {"a": LENGTH, "c": LENGTH, **dict.fromkeys(("K", "K_first", "K_second"), Output("intensity")), "made": RATIO}
# The same life, paused at each of many values of `progress`.
HISTORY = dataclasses.replace(
    LIFE,
    trace=_history,
    outputs={"cycles": _CYCLES, **{name: kind._replace(always_answered=True) for name, kind in _ALONG.items()}},
    name="",
    optional={**LIFE.optional, "progress": "ratio"},
)
