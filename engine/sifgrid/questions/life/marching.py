"""Integrates a crack's growth, each point with steps of its own.

The variable is progress: the sum of the doublings of the crack's one or two lengths. Unlike the cycles or either
length, it always advances, and steps of about 1 follow a life closely.
"""

import functools
import math
from collections.abc import Sequence
from typing import NamedTuple, Protocol, TypeVar

from ...maths.expr import FALSE, Expr, Number, equal, iterate, lift, where
from ...maths.functions import clip, is_finite, maximum, minimum, polynomial, power
from ...maths.solvers import boundary, rising_root

_ALWAYS_ACCEPTED = 2e-4  # a tip that slides along a threshold or a jump in β would otherwise never get on
_STUCK = 1e-10
_MOST_STEPS = 500_000
_HALVINGS = 23
NEARLY_CRITICAL, _STEP_NEAR_A_PEAK, _STEP_OVER_A_POLE = 0.9, 0.02, 1e-5

# Dormand and Prince's pair and its quartic interpolant, with the coefficients of SciPy's RK45. Each row of `_STAGES`
# gives the next stage from those before it; the last is the step's end.
_NODES = (0, 1 / 5, 3 / 10, 4 / 5, 8 / 9, 1, 1)
_STAGES = (
    (1 / 5,),
    (3 / 40, 9 / 40),
    (44 / 45, -56 / 15, 32 / 9),
    (19372 / 6561, -25360 / 2187, 64448 / 6561, -212 / 729),
    (9017 / 3168, -355 / 33, 46732 / 5247, 49 / 176, -5103 / 18656),
    (35 / 384, 0, 500 / 1113, 125 / 192, -2187 / 6784, 11 / 84),
)
_RESULT = (*_STAGES[-1], 0)
_ERROR = (71 / 57600, 0, -71 / 16695, 71 / 1920, -17253 / 339200, 22 / 525, -1 / 40)
_BULGE = (
    -12715105075 / 11282082432, 0, 87487479700 / 32700410799, -10690763975 / 1880347072,
    701980252875 / 199316789632, -1453857185 / 822651844, 69997945 / 29380423,
)  # fmt: skip


class Place(NamedTuple):
    progress: Expr
    first: Expr  # how much of it is the first length's


class Slope(NamedTuple):
    share: Expr  # of the first length in the progress
    pace: Expr  # cycles a unit of progress: infinite where nothing grows, and NaN where K has no value
    K_first: Expr
    K_second: Expr
    residual_first: Expr
    residual_second: Expr

    @property
    def ends(self) -> tuple[tuple[Expr, Expr], tuple[Expr, Expr]]:
        """At each, K of the loads that cycle and of the residual stress."""
        return (self.K_first, self.residual_first), (self.K_second, self.residual_second)


class Course(Protocol):
    """What is to be integrated."""

    longest_step: float
    tolerance: float  # of one step: in doublings, and as a share of the cycles so far
    has_pole: bool  # the rate is infinite where the severity is 1, and means nothing beyond

    def slope(self, place: Place) -> Slope: ...

    def goes_on(self, place: Place) -> Expr:
        """Whether the geometry alone lets growth go on."""

    def to_landmark(self, place: Place, share: Expr) -> Expr:
        """About how much progress leads to the next place at which a step should end."""

    def tip_severity(self, slope: Slope) -> Expr:
        """The tips' K over the value at which growth ends."""

    def severity(self, place: Place) -> Expr | None:
        """The same for the whole front, or None if no K ends it."""

    def doubts(self, slope: Slope) -> Sequence[Expr]:
        """Conditions to be remembered if they ever hold."""


class End(NamedTuple):
    place: Place
    cycles: Expr
    beyond: Place  # a hair further on, where `goes_on` fails if that was the cause
    critical: Expr  # the severity reached 1
    stalled: Expr  # nothing grows any more
    doubts: tuple[Expr, ...]


class _Step(NamedTuple):
    """One step's change in `first` and in the cycles, each over the step's length."""

    first: Expr
    cycles: Expr
    first_bulge: Expr
    cycles_bulge: Expr


START = Place(lift(0), lift(0))
_Parts = TypeVar("_Parts", Place, Slope)


def _either(condition: Expr, yes: _Parts, no: _Parts) -> _Parts:
    return type(yes)(*(where(condition, *pair) for pair in zip(yes, no, strict=True)))


def _try_step(course: Course, here: Place, slope: Slope, h: Expr) -> tuple[_Step, Slope, Expr, Expr, Expr, Expr]:
    """The step, the slope at its end, its two errors, its greatest severity on the way, and whether a stage stalled.

    The stages are a loop, so that the formula is compiled once. Each adds its slope to the sums of the later ones.
    """

    def stage(number: Expr, *state: Expr) -> tuple[Number, ...]:
        def pick(values: Sequence[float]) -> Expr:
            return functools.reduce(
                lambda rest, i: where(equal(number, i), values[i], rest), range(5, 0, -1), lift(values[6])
            )

        (offset, *later), (cycles, *sums), (top, stalled) = state[:6], state[6:11], state[11:13]
        found = course.slope(Place(here.progress + pick(_NODES) * h, here.first + offset * h))
        weights = ([_STAGES[i + ahead][i] if i + ahead < 6 else 0 for i in range(7)] for ahead in range(5))
        later = [total + pick(weight) * found.share for total, weight in zip(later, weights, strict=True)]
        terms = (pick(weight) * rate for weight in (_ERROR, _BULGE) for rate in found[:2])
        return (
            number + 1, *later, 0, cycles + pick(_RESULT) * found.pace, *map(Expr.__add__, sums, terms),
            where(number < 5, maximum(course.tip_severity(found), top), top), stalled | equal(found.pace, math.inf),
            offset, *found,
        )  # fmt: skip

    sums = (weight[0] * rate for weight in (_ERROR, _BULGE) for rate in slope[:2])
    offsets, unset = (row[0] * slope.share for row in _STAGES), [0.0] * (1 + len(slope))
    start: tuple[Number, ...] = (1, *offsets, _RESULT[0] * slope.pace, *sums, 0, FALSE, *unset)
    end = iterate(stage, start, lambda *_: FALSE, limit=6)
    cycles, first_error, cycles_error, *bulges, top, stalled, first = end[7:15]
    return _Step(first, cycles, *bulges), Slope(*end[15:]), first_error, cycles_error, top, stalled


def _between(x: Expr, mean: Expr, start: Expr, end: Expr, bulge: Expr) -> Expr:
    """The change after the share x of a step, over the step's length."""
    square, cube = 3 * mean - 2 * start - end + bulge, start + end - 2 * (mean + bulge)
    return x * polynomial(x, start, square, cube, bulge)


class _State(NamedTuple):
    """At the start of a step. Once `ended`, the rest describes the step within which growth ends."""

    ended: Expr
    stuck: Expr  # no step at all can be taken from here
    stalled: Expr
    rejected: Expr
    h: Expr
    cycles: Expr
    severity: Expr


def _unpack(flat: Sequence[Expr]) -> tuple[_State, Place, Slope, _Step, Sequence[Expr], Sequence[Expr]]:
    return _State(*flat[:7]), Place(*flat[7:9]), Slope(*flat[9:15]), _Step(*flat[15:19]), flat[19:21], flat[21:]


def _within_reach(course: Course, place: Place, slope: Slope, h: Expr) -> Expr:
    return minimum(minimum(h, course.longest_step), course.to_landmark(place, slope.share) + _STUCK)


def _advance(course: Course, *flat: Expr) -> tuple[Expr, ...]:
    state, here, slope, _, _, doubts = _unpack(flat)
    h = state.h
    step, last, first_error, cycles_error, top, stalled = _try_step(course, here, slope, h)
    there, cycles = Place(here.progress + h, here.first + h * step.first), state.cycles + h * step.cycles
    error = maximum(abs(cycles_error / cycles), abs(first_error)) * h * (1 / course.tolerance)
    sound, shortest = is_finite(cycles_error + first_error), _ALWAYS_ACCEPTED * minimum(here.progress, 1) + _STUCK
    if course.has_pole:  # a tip whose growth lowers its own K slides along the pole, very close to it
        shortest = where(state.severity > 0.999, minimum(shortest, _STEP_OVER_A_POLE), shortest)
    accepted = sound & ((error <= 1) | (h <= shortest))
    factor = clip(0.85 * power(error, -0.2), 0.1, where(state.rejected, 1, 5))
    following = where(sound, maximum(h * factor, minimum(shortest, 2 * h)), h / 3)

    ends, severity = ~course.goes_on(there), course.severity(there)
    if severity is None:
        severity = state.severity
    else:  # where K falls from near its limit, a long step could hide a peak above it
        top = maximum(top, state.severity)
        hides_peak = (top > NEARLY_CRITICAL) & (severity < top) & (severity < 1) & (h > _STEP_NEAR_A_PEAK)
        accepted, ends = accepted & ~hides_peak, ends | (severity >= 1)
        following = where(hides_peak, minimum(following, maximum(h / 3, _STEP_NEAR_A_PEAK)), following)
        if course.has_pole:
            overshoots = (severity >= 1) & (h > _STEP_OVER_A_POLE)
            short_of_it = clip(0.95 * (1 - state.severity) / (severity - state.severity), 0.1, 0.9)
            accepted = accepted & ~overshoots
            following = where(overshoots, minimum(following, maximum(h * short_of_it, _STEP_OVER_A_POLE)), following)

    stuck, moves = ~sound & (h <= 2 * _STUCK), accepted & ~ends
    ended = stuck | (accepted & ends)
    here, slope = _either(moves, there, here), _either(moves, last, slope)
    following = where(ended, h, _within_reach(course, here, slope, following))
    state = _State(
        ended, stuck, stalled, ~accepted, following, where(moves, cycles, state.cycles),
        where(moves, severity, state.severity),
    )  # fmt: skip
    return *state, *here, *slope, *step, *last[:2], *map(Expr.__or__, doubts, course.doubts(slope))


def march(course: Course, skip: Expr = FALSE) -> End:
    """Grow from the start until something ends it. A point to `skip` costs nothing, and ends where it starts."""
    slope, severity = course.slope(START), course.severity(START)
    first_severity = lift(0) if severity is None else severity
    over = skip | ~course.goes_on(START) | (first_severity >= 1) | ~is_finite(slope.pace)
    h = _within_reach(course, START, slope, lift(0.6))
    state = _State(over, over, equal(slope.pace, math.inf), FALSE, h, lift(0), first_severity)
    start: tuple[Number, ...] = (*state, *START, *slope, *[0] * 6, *course.doubts(slope))
    flat = iterate(functools.partial(_advance, course), start, lambda ended, *_: ended, limit=_MOST_STEPS)
    state, here, slope, step, (last_share, last_pace), doubts = _unpack(flat)
    still = state.stuck | ~state.ended

    def place(x: Expr) -> Place:
        gain = _between(x, step.first, slope.share, last_share, step.first_bulge)
        return Place(here.progress + x * state.h, here.first + gain * state.h)

    x = boundary(lambda x: course.goes_on(place(x)), 0, 1, halvings=_HALVINGS)
    x = where(x >= 1 - 2.0**-_HALVINGS, where(course.goes_on(place(lift(1))), 1, x), x)
    beyond = _either(still, here, place(x + 2.0**-_HALVINGS))
    critical = state.severity >= 1
    if severity is not None:

        def excess(x: Expr) -> Expr:
            found = course.severity(place(x))
            return lift(-1) if found is None else found - 1

        root = rising_root(excess, lift(0), state.severity - 1, x, where(still, math.nan, excess(x)), atol=1e-8)
        critical, x = critical | is_finite(root), where(is_finite(root), root, x)
    gain = _between(x, step.cycles, slope.pace, last_pace, step.cycles_bulge)
    cycles = where(still, state.cycles, state.cycles + gain * state.h)
    return End(_either(still, here, place(x)), cycles, beyond, critical, state.stuck & state.stalled, tuple(doubts))
