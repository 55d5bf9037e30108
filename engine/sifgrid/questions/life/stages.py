"""A whole life: the crack as given, and then whatever its solution's transitions make of it."""

import functools
import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

from ... import angles
from ...evaluation.geometry import Geometry, Tree
from ...evaluation.loaded_crack import LoadedCrack
from ...evaluation.traced import Traced
from ...maths.control import unless
from ...maths.expr import FALSE, TRUE, Expr, equal, lift, where
from ...maths.functions import floor, maximum
from ...maths.trees import either
from ...solutions.checks import Check, Severity
from ...solutions.declaration import LARGE_MODE_II
from ...solutions.entry import Solution
from ...solutions.growth import BREAKTHROUGH, Sum, Transition
from .crack import GrowingCrack, all_of, checks_at_points
from .events import FinalSize
from .loading import Loading
from .ordered.integrator import Memory, Place
from .outcomes import Outcome
from .stage import Growth, Past, Path, Service, Stage, lower_bound

STARTS_INSIDE = Check("no life, since the crack starts outside the valid range", Severity.UNANSWERED)


def no_past(crack: GrowingCrack, service: Service) -> Past:
    if (table := service.loading.table) is None or (service.retardation is None and service.handover is None):
        return Past(lift(0), None)
    repeats = lift(0) if service.handover is None else floor(service.handover / table.header.cycles + 0.5)
    zones = () if service.retardation is None else (lift(0),) * len(crack.points)
    return Past(lift(0), Memory(Place(repeats, table.first_row, table.row(table.first_row).count), zones))


def life_of(
    crack: LoadedCrack, service: Service, final_sizes: Sequence[FinalSize] = (), skip: Expr = FALSE
) -> tuple[Growth, Traced]:
    """The life, whose lengths are NaN and whose outcome is NO_LIFE where it has none; and all its checks."""
    start = GrowingCrack(crack, service.loading, service.conventions)
    growth, goes_on = _from_here(crack, service, final_sizes, no_past(start, service), skip=skip)
    # A crack that starts beyond a transition's limit is the following crack at once.
    limits = start.limits(start.first_spans)
    starts, checks = all_of(limits.values()) | goes_on, checks_at_points(crack.repeated())
    for check in checks:
        if check.severity is Severity.NO_VALUE:
            checks[check] = growth.has_K_at_start | goes_on  # the integrator knows, so K is not computed again
        elif check in limits and check.severity is not Severity.IMPOSSIBLE:
            checks[check] |= starts
    checks[STARTS_INSIDE] = starts
    return finished(growth._replace(checks=growth.checks | _mode_two(start.start, growth)), service, checks, starts)


def finished(growth: Growth, service: Service, of_start: dict[Check, Expr], starts: Expr) -> tuple[Growth, Traced]:
    """With an infinite life where growth stops, and the checks of the start joined to those of the growth."""
    doubts = growth.checks | _doubts(growth, service.loading)
    checks = of_start | {check: holds | ~starts for check, holds in doubts.items()}
    is_endless = equal(growth.outcome, Outcome.NO_GROWTH) | equal(growth.outcome, Outcome.ARRESTED)
    return growth._replace(cycles=where(is_endless, math.inf, growth.cycles)), Traced((), checks)


def _doubts(growth: Growth, loading: Loading) -> dict[Check, Expr]:
    def doubt(text: str) -> Check:
        return Check(text, Severity.EXTRAPOLATED)

    reversal = "K is negative at an end of the crack, and its opening under the reversed load is not counted"
    found = {doubt(reversal): ~growth.doubts.ignores_an_opening}
    if loading.law.last_range is not None:
        found[lower_bound("ΔK rose past the rate table")] = ~equal(growth.outcome, Outcome.LEFT_RATE_TABLE)
        below = "ΔK is below the rate table, whose first line is extended down to the threshold"
        found[doubt(below)] = ~growth.doubts.is_below_the_table
    return found


def _mode_two(crack: LoadedCrack, growth: Growth) -> dict[Check, Expr]:
    """Whether K_II is small at each tip that has one: at the crack's first size, its last, and half way between."""
    solution, values, is_small = crack.solution, crack.geometry.values, []
    halfway = {name: (values[name] + length) / 2 for name, length in growth.lengths.items()}
    for tip in [crack.options["tip"]] if "tip" in crack.options else solution.options.get("tip", [""]):
        options = {**crack.options, "tip": tip}
        formulas = [formula for load in crack.loads if (formula := solution.formula(load, options))]
        for lengths in ({}, halfway, growth.lengths) if any(formula.mode_II for formula in formulas) else ():
            g = crack.geometry.with_values(**lengths)
            opening = sum((values[one.load] * one.trace(g, options) for one in formulas), lift(0))
            sliding = sum((values[one.load] * one.mode_II(g, str(tip)) for one in formulas if one.mode_II), lift(0))
            is_small.append(~(abs(sliding) > LARGE_MODE_II * abs(opening)))
    text = f"K_II is over {LARGE_MODE_II:g} of K_I, and the crack grew along its drawn path by K_I alone"
    return {Check(text, Severity.EXTRAPOLATED): all_of(is_small)} if is_small else {}


def _from_here(
    crack: LoadedCrack, service: Service, final_sizes: Sequence[FinalSize], past: Past, path: Path = (),
    skip: Expr = FALSE,
) -> tuple[Growth, Expr]:  # fmt: skip
    """The growth in this stage and those after it, and for which cracks this stage ends in a transition."""
    stage = Stage(GrowingCrack(crack, service.loading, service.conventions), service, final_sizes, past, skip, path)
    kind = "through crack" if path[-1:] == (BREAKTHROUGH,) else "following crack"
    growth = stage.growth(f"the {kind}, {crack.solution.name}," if path else "the crack")
    is_waiting, goes_on = equal(stage.outcome, Outcome.BREAKTHROUGH), FALSE
    for transition in crack.solution.transitions:
        is_due = is_waiting & stage.reaches(transition.event)
        if transition.event == BREAKTHROUGH and service.stops_at_breakthrough:
            goes = is_due
        else:
            growth, goes = _after(transition, stage, growth, is_due, service, (*path, transition.event))
        is_waiting, goes_on = is_waiting & ~is_due, goes_on | goes
    return growth, goes_on


def _total(parts: Sum, lengths: Mapping[str, Expr]) -> Expr:
    return functools.reduce(Expr.__add__, (share * lengths[name] for name, share in parts.items()))


def _after(
    transition: Transition[Solution], stage: Stage, growth: Growth, is_due: Expr, service: Service, path: Path
) -> tuple[Growth, Expr]:
    """`growth` with what follows the transition added where it `is_due`, and for which cracks it does follow."""
    crack, values = stage.crack.start, {**stage.crack.values, **stage.lengths}
    follows = transition.solution is not None and not set(transition.loads.values()).isdisjoint(crack.cyclic_loads)
    goes, checks = _where_it_can_follow(transition, crack, is_due, follows)
    growth = growth._replace(
        outcome=where(is_due & ~goes, Outcome.LEFT_RANGE, growth.outcome), checks=growth.checks | checks
    )
    if not follows:
        return growth, goes

    final = {name: _total(parts, values) for name, parts in transition.final.items()}
    final_sizes, is_reached = final_sizes_after(transition, stage.events.final_sizes, final)
    grows = goes & ~is_reached

    def following(changed: dict[str, Expr], past: Past, skip: Expr) -> Growth:
        next_crack = following_crack(transition, crack, {**values, **changed})
        its_service = replace(service, loading=service.loading.renamed(transition.loads))
        return _from_here(next_crack, its_service, final_sizes, past, path, skip)[0]

    reached = stage.crack.lengths(stage.end.reached)
    later = unless(~grows, following, reached, _handed_on(transition, stage, service), ~grows)
    continued = {
        ours: where(grows, later.lengths[theirs], values[ours]) for ours, theirs in transition.continued.items()
    }
    lengths = {name: (final | continued).get(name, length) for name, length in growth.lengths.items()}
    whole = growth.followed_by(later, grows, either(goes, lengths, growth.lengths))
    return whole._replace(outcome=where(goes & is_reached, Outcome.FINAL_SIZE, whole.outcome)), goes


def _handed_on(transition: Transition[Solution], stage: Stage, service: Service) -> Past:
    """A point of the following crack keeps the plastic zone of the one that it goes on from."""
    if (memory := stage.past.memory) is None or not memory.zones:
        return stage.past
    assert transition.solution is not None
    zones = []
    for point in service.conventions.points(transition.solution):
        pairs = zip(stage.crack.points, memory.zones, strict=True)
        sources = [(old, zone) for old, zone in pairs if transition.continued.get(old.length) == point.length]
        same_tip = [(old, zone) for old, zone in sources if old.tip == point.tip]
        zones.append(functools.reduce(maximum, [zone for _, zone in same_tip or sources], lift(0)))
    return stage.past._replace(memory=memory._replace(zones=tuple(zones)))


def _where_it_can_follow(
    transition: Transition[Solution], crack: LoadedCrack, is_due: Expr, follows: bool
) -> tuple[Expr, dict[Check, Expr]]:
    """It cannot where a load that does not carry over is other than 0. The checks name that load."""
    solution, values = crack.solution, crack.geometry.values
    if transition.event == BREAKTHROUGH:
        cause = "the crack reached the limit of its depth, and has no through crack to go on as"
    else:
        cause = f"the crack reached the event {transition.event}, and has no crack to go on as"
    absent: dict[str, Expr] = {}
    for load in crack.loads if transition.solution else ():
        if load not in transition.loads.values():
            words = "a residual stress" if load in solution.residual_names else load
            absent[words] = absent.get(words, TRUE) & equal(values[load], 0)
    can_follow = all_of(absent.values())
    checks = {lower_bound(f"{cause} under {words}"): holds | ~is_due for words, holds in absent.items()}
    if follows:
        return is_due & can_follow, checks
    return FALSE, checks | {lower_bound(cause): ~(is_due & can_follow)}


def final_sizes_after(
    transition: Transition[Solution], sizes: Sequence[FinalSize], final: Mapping[str, Expr]
) -> tuple[list[FinalSize], Expr]:
    """The following crack's final sizes, and whether the transition itself takes a length past its own."""
    assert transition.solution is not None
    carried, is_reached = [], FALSE
    for size in sizes:
        if size.length in transition.continued:
            carried.append(size._replace(length=transition.continued[size.length]))
            continue
        if size.length in final:
            is_reached |= size.value <= final[size.length]
        if size.passes_on:
            carried.append(size._replace(length=transition.solution.grows[0]))
    return carried, is_reached


def following_crack(transition: Transition[Solution], crack: LoadedCrack, values: Mapping[str, Expr]) -> LoadedCrack:
    solution = transition.solution
    assert solution is not None
    sources = {name: transition.source(name) for name in solution.lengths_of_k}
    lengths = {name: _total(parts, values) for name, parts in sources.items() if parts.keys() <= values.keys()}
    loads = {theirs: values[ours] for theirs, ours in transition.loads.items() if ours in crack.loads}
    angle = {name: values[name] for name in angles.given("angle", values)}
    geometry = Geometry(Tree(solution, lengths), lengths | loads | angle)
    in_order = tuple(load for load in solution.load_names if load in loads)
    return LoadedCrack(geometry, transition.options_after(crack.options), in_order)
