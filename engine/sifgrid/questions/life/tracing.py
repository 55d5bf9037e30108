"""Traces a life: what it refuses, and its outputs as expressions."""

import math
from collections.abc import Iterable, Mapping, Sequence

from ... import angles
from ...errors import InputError
from ...evaluation.beta_and_k import over_options
from ...evaluation.geometry import spoken
from ...evaluation.question import Request
from ...evaluation.traced import Traced
from ...maths.expr import Expr, equal, lift, where
from ...maths.functions import is_finite
from ...solutions.checks import Check, Severity
from ...solutions.declaration import Choice
from ...solutions.entry import Solution
from ..largest import TOUGHNESS
from ..net_section import YIELD_STRENGTH, check_net_section
from .events import FinalSize
from .law_inputs import faults_of_law, law_of
from .loading import Loading, ShiftedLoading
from .outcomes import Outcome
from .spectra.table import Block
from .stage import Growth
from .stages import Recorder, Service, life_of

FINAL, FINAL_SIZE = "final_", "final_size_"  # before a length's name: its last value, and the one that ends the life
STRENGTHS = {**TOUGHNESS, **YIELD_STRENGTH}


def reported(solution: Solution) -> dict[str, str]:
    """Which growing length each final length of a result is. All go by their own names.

    A crack whose one or two lengths are not named a and c also reports them under those letters.
    """
    own = {name: name for name in solution.grows}
    if len(solution.grows) > 2 or solution.grows == ("c",) or any(point.tip is not None for point in solution.points):
        return own
    return dict(zip("ac", solution.grows, strict=False)) | own


def _faults(request: Request) -> Iterable[str]:
    solution, given = request.solution, request.own_values
    yield from faults_of_law(request)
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
    needs |= {f"{name} > 0": values[name] > 0 for name in values if name.startswith("final_size") or name in STRENGTHS}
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
    crack, values, law = request.crack(options), request.own_values, law_of(request, options)
    constant = [request.values[load] for load in crack.constant_loads]
    loading = ShiftedLoading(law, values, constant) if constant else Loading(law, values)
    strengths, grows = {name: values[name] for name in STRENGTHS if name in values}, request.solution.grows
    sizes = [FinalSize(grows[0], values["final_size"], passes_on=True)] if "final_size" in values else []
    sizes += [FinalSize(name, values[FINAL_SIZE + name]) for name in grows if FINAL_SIZE + name in values]
    growth, checks = life_of(crack, Service(loading, strengths, options["breakthrough"] == "stop", recorder), sizes)
    checks.require(_conditions(request, loading))
    return growth, checks


def trace_life(request: Request) -> Traced:
    def trace(options: Mapping[str, Choice]) -> Traced:
        growth, found = grown(request, options)
        has_life, names = found.passes(Severity.IMPOSSIBLE, Severity.UNANSWERED, Severity.NO_VALUE), reported(solution)
        lengths = {FINAL + name: where(has_life, growth.lengths[own], math.nan) for name, own in names.items()}
        values = {"cycles": growth.cycles, **lengths, "outcome": where(has_life, growth.outcome, Outcome.NO_LIFE)}
        if (address := request.values.get("block", request.values.get("sequence"))) is not None:
            values["repeats"] = growth.cycles / Block(address).header.all_cycles
        return Traced(tuple(values.get(name, lift(math.nan)) for name in request.question.outputs), found.checks)

    solution = request.solution
    for fault in _faults(request):
        raise InputError(f"{solution.name}: {fault}.")
    if "yield_strength" in request.own_values:
        _check_net_sections(solution, request.loads)
    return over_options(request, trace)
