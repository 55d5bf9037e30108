"""Integrates a `GrowthSystem`, each point with steps of its own, and finds where within a step the growth ends."""

import functools
import math
from typing import NamedTuple

from ....maths.control import iterate
from ....maths.expr import FALSE, Expr, equal, lift, where
from ....maths.functions import clip, is_finite, maximum, minimum, power
from ....maths.memory import write
from ....maths.solvers import boundary, rising_root
from ....maths.trees import either
from ..ending import LARGEST_PROGRESS, Doubts, Ending
from ..events import NEARLY_CRITICAL, largest_of
from . import runge_kutta
from .growth_system import GrowthSystem, Position, Slope
from .runge_kutta import Change

MOST_STEPS = 500_000
_FIRST_STEP, _SHORTEST_STEP = 0.6, 1e-10
_ALWAYS_ACCEPTED = 2e-4  # a tip that slides along a threshold or a jump in β would otherwise never get on
_STEP_NEAR_A_PEAK, _STEP_OVER_A_POLE = 0.02, 1e-5
_ROUGHNESS = 2e-4  # of K over the toughness, within one step
_HALVINGS = 23
_HAIR = 2.0**-_HALVINGS
_PAST_A_DEAD_END = 1e-7  # of progress: far enough to show which limit lies there


class Step(NamedTuple):
    start: Position
    cycles: Expr  # at the start
    length: Expr  # in progress
    doublings: tuple[Change, ...]
    further_cycles: Change

    @classmethod
    def none(cls, start: Position, cycles: Expr | float = 0) -> "Step":
        """One of no length."""
        no_change = Change(*[lift(0)] * len(Change._fields))
        return cls(start, lift(cycles), lift(0), (no_change,) * len(start.doublings), no_change)

    def position_at(self, fraction: Expr) -> Position:
        pairs = zip(self.start.doublings, self.doublings, strict=True)
        doublings = tuple(first + change.after(fraction) * self.length for first, change in pairs)
        return Position(self.start.progress + fraction * self.length, doublings)

    def cycles_at(self, fraction: Expr) -> Expr:
        return self.cycles + self.further_cycles.after(fraction) * self.length


class End(NamedTuple):
    position: Position
    ending: Ending
    is_paused: Expr  # it has run all the cycles that it was allowed, and nothing has ended it
    record: Expr | None  # the address after the last step that was recorded


class _Trial(NamedTuple):
    step: Step
    end: Position
    cycles: Expr  # at the end
    slope: Slope  # likewise
    error: Expr  # over the tolerance
    is_sound: Expr  # every stage had a finite slope
    stops_growing: Expr  # at one of the stages
    top_ratio: Expr | None  # the largest critical ratio of the growing points on the way


class _State(NamedTuple):
    """At the start of a step. Once it `has_ended`, `last_step` is the one within which growth ends."""

    has_ended: Expr
    is_stuck: Expr  # no step at all can be taken from here
    stops_growing: Expr
    was_rejected: Expr
    step_length: Expr
    position: Position
    cycles: Expr
    slope: Slope
    ratio: Expr  # the critical ratio
    doubts: Doubts
    last_step: Step
    record: Expr | None


def _try_step(system: GrowthSystem, state: _State) -> _Trial:
    here, h = state.position, state.step_length

    def position(fraction: float, means: list[Expr]) -> Position:
        doublings = tuple(first + mean * h for first, mean in zip(here.doublings, means, strict=False))
        return Position(here.progress + fraction * h, doublings)

    (*doublings, further), (*errors, cycles_error), stages = runge_kutta.step(
        lambda *stage: system.slope(position(*stage)), lambda slope: (*slope.shares, slope.cycles), state.slope
    )
    cycles = state.cycles + h * further.mean
    error = functools.reduce(maximum, map(abs, errors), abs(cycles_error / cycles)) * h * (1 / system.tolerance)
    if system.crack.solution.profile_names and system.events.toughness is not None:
        # A narrow band of stress may not change the rate at all. It leaves a long tail in K, which then shows here.
        ratios = [system.events.toughness_ratio_at_points(stage.K) for stage in (state.slope, *stages)]
        error = maximum(error, runge_kutta.roughness([x for x in ratios if x is not None]) * (1 / _ROUGHNESS))
    return _Trial(
        Step(here, state.cycles, h, tuple(doublings), further),
        position(1, [change.mean for change in doublings]),
        cycles,
        stages[-1],
        error,
        is_finite(sum(errors, cycles_error)),
        functools.reduce(Expr.__or__, (equal(stage.cycles, math.inf) for stage in stages)),
        largest_of([system.critical_ratio_at_points(stage) for stage in stages[:4]]),
    )


def _by_error(system: GrowthSystem, state: _State, trial: _Trial) -> tuple[Expr, Expr]:
    """Whether the step is accepted, and the length of the next."""
    h, shortest = state.step_length, _ALWAYS_ACCEPTED * minimum(state.position.progress, 1) + _SHORTEST_STEP
    if system.has_pole:  # a tip whose growth lowers its own K slides along the pole, very close to it
        shortest = where(state.ratio > 0.999, minimum(shortest, _STEP_OVER_A_POLE), shortest)
    factor = clip(0.85 * power(trial.error, -0.2), 0.1, where(state.was_rejected, 1, 5))
    following = where(trial.is_sound, maximum(h * factor, minimum(shortest, 2 * h)), h / 3)
    return trial.is_sound & ((trial.error <= 1) | (h <= shortest)), following


def _near_fracture(
    system: GrowthSystem, state: _State, top: Expr, ratio: Expr, accepted: Expr, following: Expr
) -> tuple[Expr, Expr]:
    """The same two, where the critical ratio is `top` at most on the way and `ratio` at the step's end."""
    h = state.step_length
    # Where K falls from near its limit, a long step could hide a peak above it.
    hides_peak = (top > NEARLY_CRITICAL) & (ratio < top) & (ratio < 1) & (h > _STEP_NEAR_A_PEAK)
    accepted &= ~hides_peak
    following = where(hides_peak, minimum(following, maximum(h / 3, _STEP_NEAR_A_PEAK)), following)
    if system.has_pole:
        overshoots = (ratio >= 1) & (h > _STEP_OVER_A_POLE)
        short_of_it = clip(0.95 * (1 - state.ratio) / (ratio - state.ratio), 0.1, 0.9)
        accepted &= ~overshoots
        following = where(overshoots, minimum(following, maximum(h * short_of_it, _STEP_OVER_A_POLE)), following)
    return accepted, following


def _within_reach(system: GrowthSystem, position: Position, slope: Slope, h: Expr) -> Expr:
    return minimum(minimum(h, system.longest_step), system.to_breakpoint(position, slope) + _SHORTEST_STEP)


def _advance(system: GrowthSystem, most_cycles: Expr | None, state: _State) -> _State:
    trial = _try_step(system, state)
    accepted, following = _by_error(system, state, trial)
    ends, ratio = ~system.goes_on(trial.end), system.critical_ratio(trial.end, trial.slope)
    ends = ends if most_cycles is None else ends | (trial.cycles >= most_cycles)
    if ratio is None or trial.top_ratio is None:
        ratio = state.ratio
    else:
        top = maximum(trial.top_ratio, state.ratio)
        (accepted, following), ends = (
            _near_fracture(system, state, top, ratio, accepted, following),
            ends | (ratio >= 1),
        )

    is_stuck, moves = ~trial.is_sound & (state.step_length <= 2 * _SHORTEST_STEP), accepted & ~ends
    position, cycles, slope, ratio = either(
        moves, (trial.end, trial.cycles, trial.slope, ratio), (state.position, state.cycles, state.slope, state.ratio)
    )
    doubts = state.doubts.joined(system.doubts(slope.K))
    record = None if state.record is None else where(moves, write(state.record, trial.step), state.record)
    return _State(
        is_stuck | (accepted & ends), is_stuck, trial.stops_growing, ~accepted,
        _within_reach(system, position, slope, following), position, cycles, slope, ratio, doubts, trial.step, record,
    )  # fmt: skip


def _first_state(system: GrowthSystem, skip: Expr, record: Expr | None) -> _State:
    start, zero = system.start, lift(0)
    slope = system.slope(start)
    ratio = largest_of([system.critical_ratio(start, slope), zero])
    assert ratio is not None
    is_over = skip | ~system.goes_on(start) | (ratio >= 1) | ~is_finite(slope.cycles)
    h, no_step = _within_reach(system, start, slope, lift(_FIRST_STEP)), Step.none(start)
    stops_growing, doubts = equal(slope.cycles, math.inf), system.doubts(slope.K)
    return _State(is_over, is_over, stops_growing, FALSE, h, start, zero, slope, ratio, doubts, no_step, record)


def _last_allowed_fraction(system: GrowthSystem, step: Step, skip: Expr) -> Expr:
    """Of a step, as far as the geometry lets the crack grow. A final size is much the quickest limit to search for."""

    def goes_on(x: Expr) -> Expr:
        return system.goes_on(step.position_at(x))

    found, is_found = lift(1), goes_on(lift(1))
    if system.events.final_sizes:
        guess = boundary(lambda x: system.is_short_of_final(step.position_at(x)), 0, 1, _HALVINGS, skip | is_found)
        found, is_found = where(is_found, 1, guess), is_found | (goes_on(guess) & ~goes_on(guess + _HAIR))
    return where(is_found, found, boundary(goes_on, 0, 1, _HALVINGS, skip | is_found))


def _end_within_step(system: GrowthSystem, state: _State, is_still: Expr) -> tuple[Expr, Expr, Expr]:
    """The fraction of the last step at which growth ends, one a hair beyond the geometry's, and whether K ended it."""
    step, inside = state.last_step, _last_allowed_fraction(system, state.last_step, is_still)
    if system.critical_ratio_at_points(state.slope) is None:
        return inside, inside + _HAIR, FALSE

    def excess(x: Expr) -> Expr:
        position = step.position_at(x)
        ratio = system.critical_ratio(position, system.slope(position))
        assert ratio is not None
        return ratio - 1

    root = rising_root(excess, lift(0), state.ratio - 1, inside, where(is_still, math.nan, excess(inside)), atol=1e-8)
    return where(is_finite(root), root, inside), inside + _HAIR, is_finite(root) | (state.ratio >= 1)


def _beyond_a_dead_end(state: _State) -> Position:
    here = state.position
    nudge = where(state.is_stuck & ~state.stops_growing & (here.progress > 0), _PAST_A_DEAD_END, 0)
    pairs = zip(here.doublings, state.slope.shares, strict=True)
    return Position(
        here.progress + nudge, tuple(where(nudge > 0, count + share * nudge, count) for count, share in pairs)
    )


def _ending(
    system: GrowthSystem, state: _State, position: Position, beyond: Position, cycles: Expr, is_critical: Expr
) -> Ending:
    events, spans, doubts, fractures = system.events, system.spans(position), state.doubts, is_critical
    if (of_table := (slope := system.slope(position)).table_ratio) is not None:
        of_toughness, doubts = events.toughness_ratio(spans), doubts.joined(system.doubts(slope.K))
        fractures &= FALSE if of_toughness is None else (of_toughness >= of_table) | (of_toughness >= 1)
    first_cycles = system.slope(system.start).cycles
    return Ending(
        cycles, spans, system.spans(beyond), spans, fractures, is_critical & ~fractures,
        events.yields(system.spans(beyond)), state.is_stuck & state.stops_growing, position.progress > 0,
        ~(beyond.progress < LARGEST_PROGRESS), ~state.has_ended, equal(first_cycles, first_cycles), doubts,
    )  # fmt: skip


def integrate(system: GrowthSystem, skip: Expr, most_cycles: Expr | None = None, record: Expr | None = None) -> End:
    """Grow from the start until something ends it, or pause after `most_cycles`. A point to `skip` stays where it is.

    With the address `record`, the steps are written there in turn. That is for a run of one point.
    """
    first = _first_state(system, skip, record)
    state = iterate(functools.partial(_advance, system, most_cycles), first, lambda state: state.has_ended, MOST_STEPS)
    here, step, is_still = state.position, state.last_step, state.is_stuck | ~state.has_ended
    fraction, beyond, is_critical = _end_within_step(system, state, is_still)
    is_paused = FALSE
    if most_cycles is not None:
        is_paused = ~is_still & (step.cycles_at(fraction) >= most_cycles)
        pause = fraction * boundary(lambda x: step.cycles_at(x * fraction) < most_cycles, 0, 1, 40, ~is_paused)
        fraction = where(is_paused, pause, fraction)
    if state.record is not None:  # the last step, or one of no length
        record = write(state.record, either(is_still, Step.none(here, state.cycles), step))
    position, further, cycles = either(
        is_still,
        (here, _beyond_a_dead_end(state), state.cycles),
        (step.position_at(fraction), step.position_at(beyond), step.cycles_at(fraction)),
    )
    return End(position, _ending(system, state, position, further, cycles, is_critical), is_paused, record)
