"""Traces a life: what it refuses, and its outputs as expressions."""

import functools
import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace

from ... import angles
from ...errors import InputError
from ...evaluation.beta_and_k import is_chosen, over_options
from ...evaluation.geometry import spoken
from ...evaluation.question import Request
from ...evaluation.traced import SecondPass, Traced
from ...maths.expr import FALSE, Expr, lift, variable, where
from ...maths.functions import is_finite
from ...maths.memory import read, whole
from ...solutions.checks import Check, Severity
from ...solutions.declaration import Choice
from ...solutions.entry import Solution
from ..largest import TOUGHNESS
from ..net_section import YIELD_STRENGTH, check_net_section
from . import continuing, order, retardation
from .continuing import CONTINUING_SIZE
from .conventions import Conventions
from .crack import GrowingCrack
from .events import FinalSize
from .far_crack import FAR
from .law_inputs import faults_of_law, law_of
from .loading import LOWEST_RATIO, Loading, loading_of
from .outcomes import Outcome
from .settings import Settings
from .stage import Growth, Historian, Service
from .stages import life_of

_HANDOVER = "the handover"  # an input of the second pass; no user's name has a space
CYCLES_IN = "cycles_"  # before the name of a stage
FINAL, FINAL_SIZE = "final_", "final_size_"  # before a length's name: its last value, and the one that ends the life
STRENGTHS = {**TOUGHNESS, **YIELD_STRENGTH}


def growing_lengths(request: Request) -> tuple[str, ...]:
    return (*request.solution.grows, *[FAR.length] * (CONTINUING_SIZE in request.own_values))


def reported(request: Request) -> dict[str, str]:
    """Which growing length each final length of a result is. All go by their own names.

    A crack whose one or two lengths are not named a and c also reports them under those letters.
    """
    solution, own = request.solution, {name: name for name in growing_lengths(request)}
    if len(solution.grows) > 2 or solution.grows == ("c",) or any(point.tip is not None for point in solution.points):
        return own
    return dict(zip("ac", solution.grows, strict=False)) | own


def _columns(request: Request) -> tuple[str, ...]:
    settings = request.question.settled
    return settings.columns if isinstance(settings, Settings) else ()


def _own_options(request: Request, options: Mapping[str, Choice]) -> dict[str, Choice]:
    """A solution may have an option of the same name as one of a life's, and then keeps it."""
    return {name: choice for name, choice in options.items() if name in request.question.options}


def _faults_of_loads(request: Request) -> Iterable[str]:
    solution, columns = request.solution, _columns(request)
    if set(request.loads) <= set(solution.constant_names):
        what = "a residual stress" if set(request.loads) <= set(solution.residual_names) else request.loads[0]
        yield f"{what} does not cycle. Give a load that does, such as {(*solution.applied_names, 'tension')[0]}"
    kinds = [name for name in ("block", "sequence", "stress_ratio") if name in request.own_values]
    if kinds[:2] == ["block", "sequence"]:
        yield "give a block or a sequence, not both"
    if len(kinds) > 1:
        yield f"a {kinds[0]} gives each cycle its own ratio. Leave stress_ratio out"
    for column in columns:
        if column not in solution.applied_names:
            yield f"the {kinds[0]} has a column {column!r}, but the loads here are {spoken(solution.applied_names)}"
        if column not in request.loads:
            yield f"the {kinds[0]} has a column for {column}. Give what multiplies it, such as {column}=1"
    for load in request.loads if columns else ():
        if load not in (*columns, *solution.constant_names):
            yield f"the {kinds[0]} has columns for {spoken(columns)}, but none for {load}. Add one, or leave {load} out"


def _faults(request: Request) -> Iterable[str]:
    solution, given = request.solution, request.own_values
    yield from faults_of_law(request)
    yield from _faults_of_loads(request)
    models = request.options.get("retardation", ()) if "retardation" in request.question.options else ()
    yield from retardation.faults(models, given, request.is_case)
    for options in request.combinations():
        yield from Conventions.of(_own_options(request, options), given).faults(solution)
        if CONTINUING_SIZE in given:
            yield from continuing.faults(solution, request.loads, options)
    if (angle := angles.given("phi", request.values)) and any(p.phi_deg is not None for p in solution.points):
        yield f"{spoken(solution.grows)} each grow by K at their own end. Leave {angle[0]} out"
    if "tip" in request.options and any(point.tip is not None for point in solution.points):
        yield "each tip grows by its own K. Leave tip out"
    for length in (name.removeprefix(FINAL_SIZE) for name in given if name.startswith(FINAL_SIZE)):
        if length not in growing_lengths(request) and not request.is_case:
            yield f"its crack has no length {length}. It grows in {spoken(growing_lengths(request))}"


def _check_net_sections(solution: Solution, loads: Sequence[str]) -> None:
    check_net_section(solution, loads)
    for transition in solution.transitions:
        if transition.solution and (carried := [new for new, old in transition.loads.items() if old in loads]):
            _check_net_sections(transition.solution, carried)


def _strengths(request: Request, options: Mapping[str, Choice]) -> dict[str, Expr]:
    """Those that end the life."""
    found = {name: value for name, value in request.own_values.items() if name in STRENGTHS}
    if options.get("net_section") == "ignored":
        found.pop("yield_strength", None)
    if "yield_strength" in found:
        try:
            _check_net_sections(request.solution, request.loads)
        except InputError as error:
            if "retardation" not in options:
                raise
            remedy = 'Give net_section="ignored", so that it serves only for the plastic zone.'
            raise InputError(f"{str(error).partition('. Leave out')[0].rstrip('.')}. {remedy}") from None
    return found


def _service(request: Request, options: Mapping[str, Choice]) -> Service:
    values, own = request.own_values, _own_options(request, options)
    loading = loading_of(request.crack(options), law_of(request, options), values, _columns(request))
    model = retardation.MODELS.get(own.get("retardation", ""))
    return Service(
        loading, _strengths(request, own), Conventions.of(own, values), options["breakthrough"] == "stop",
        model(values) if model else None,
    )  # fmt: skip


def _conditions(request: Request, service: Service) -> dict[Check, Expr]:
    values, loading, (lowest, highest) = request.own_values, service.loading, service.loading.ratios
    needs = service.conventions.conditions()
    if service.retardation is not None:
        needs |= service.retardation.conditions()
        if loading.table is not None:
            needs["at least half a cycle in each row, under retardation"] = loading.table.header.least_count >= 0.5
            lowest = lift(LOWEST_RATIO) if isinstance(service.retardation, retardation.Willenborg) else lowest
    needs |= loading.law.conditions(lowest, highest)
    needs |= {f"{name} > 0": values[name] > 0 for name in values if name.startswith("final_size") or name in STRENGTHS}
    if "stress_ratio" in values:
        needs["a finite stress_ratio ≤ 1"] = is_finite(values["stress_ratio"]) & (values["stress_ratio"] <= 1)
    return {Check(f"needs {text}", Severity.IMPOSSIBLE): holds for text, holds in needs.items()}


def _grown(request: Request, options: Mapping[str, Choice], service: Service, skip: Expr) -> tuple[Growth, Traced]:
    values, grows = request.own_values, growing_lengths(request)
    sizes = [FinalSize(grows[0], values["final_size"], passes_on=True)] if "final_size" in values else []
    sizes += [FinalSize(name, values[FINAL_SIZE + name]) for name in grows if FINAL_SIZE + name in values]
    if CONTINUING_SIZE in values:
        growth, checks = continuing.life_to_failure(
            request.crack(options), service, values[CONTINUING_SIZE], sizes, skip
        )
    else:
        growth, checks = life_of(request.crack(options), service, sizes, skip)
    checks.require(_conditions(request, service))
    return growth, checks


Outputs = Callable[[Growth, Traced, Loading], tuple[Expr, ...]]


def in_two_passes(request: Request, outputs: Outputs, historians: Sequence[Historian | None] = (None, None)) -> Traced:
    """The first pass grows each crack at the mean rate. The second goes cycle by cycle, for those that need it.

    So a long life under a spectrum costs no more than its mean, and does not wait for the second pass to compile.
    """

    def first(options: Mapping[str, Choice]) -> Traced:
        service = replace(_service(request, options), historian=historians[0])
        loading, at_mean_rate = service.loading, replace(service, retardation=None)
        if loading.table is None:
            growth, found = _grown(request, options, at_mean_rate, FALSE)
            return Traced(outputs(growth, found, loading), found.checks)
        start = GrowingCrack(request.crack(options), loading, service.conventions)
        if service.retardation is not None:
            found = Traced((), _conditions(request, service))
            nothing = (lift(Outcome.NO_LIFE if x.outcomes else math.nan) for x in request.question.outputs.values())
            return Traced((*nothing, found.passes(), lift(0), order.likely_work(start)), found.checks)
        skip = order.is_quicker_in_order(start)
        growth, found = _grown(request, options, at_mean_rate, skip)
        is_needed = has_life(found) & (skip | order.order_matters(growth, loading))
        handover = where(skip, 0, order.handover(growth, loading.table))
        work = growth.cycles - handover
        work = work if skip is FALSE else where(skip, order.likely_work(start), work)
        return Traced((*outputs(growth, found, loading), is_needed, handover, work), found.checks)

    def second(options: Mapping[str, Choice]) -> Traced:
        service = replace(_service(request, options), historian=historians[1])
        service = service if service.retardation else replace(service, handover=variable(_HANDOVER))
        growth, found = _grown(request, options, service, ~is_chosen(request, options))
        return Traced(outputs(growth, found, service.loading), found.checks)

    for fault in _faults(request):
        raise InputError(f"{request.solution.name}: {fault}.")
    traced = over_options(request, first)
    if request.own_values.keys().isdisjoint(("block", "sequence")):
        return traced
    *values, is_needed, handover, work = traced.values
    trace = functools.partial(over_options, request, second)
    return Traced(tuple(values), traced.checks, second_pass=SecondPass(is_needed, work, {_HANDOVER: handover}, trace))


def has_life(checks: Traced) -> Expr:
    return checks.passes(Severity.IMPOSSIBLE, Severity.UNANSWERED, Severity.NO_VALUE)


def trace_life(request: Request) -> Traced:
    def outputs(growth: Growth, checks: Traced, loading: Loading) -> tuple[Expr, ...]:
        exists, names = has_life(checks), reported(request)
        lengths = {FINAL + name: where(exists, growth.lengths[own], math.nan) for name, own in names.items()}
        values = {"cycles": growth.cycles, **lengths, "outcome": where(exists, growth.outcome, Outcome.NO_LIFE)}
        for name, cycles in zip(continuing.STAGES, growth.stages, strict=False):
            values[CYCLES_IN + name] = where(exists, cycles, math.nan)
        if loading.table is None:  # these are omitted then. A NaN would count as a point that has no answer
            values["repeats"] = values["service_life"] = growth.cycles
        else:
            values["repeats"], address = growth.cycles / loading.table.header.cycles, request.values["one_repeat"]
            values["service_life"] = values["repeats"] * read(whole(address), address)
        return tuple(values.get(name, lift(math.nan)) for name in request.question.outputs)

    return in_two_passes(request, outputs)
