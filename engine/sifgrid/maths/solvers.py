"""Roots and maxima of expressions. Every point of a batch has its own bracket, and stops on its own."""

import math
from collections.abc import Callable
from typing import NamedTuple

from .control import iterate, never
from .expr import FALSE, Expr, Number, equal, lift, where
from .functions import clip, cospi, is_finite, maximum, minimum, sqrt
from .trees import either

Function = Callable[[Expr], Expr]


class Sample(NamedTuple):
    """A function's value at one place."""

    x: Expr
    f: Expr


def _sample(x: Number, f: Number) -> Sample:
    return Sample(lift(x), lift(f))


class _Bracket(NamedTuple):
    old: Sample
    new: Sample


def rising_root(
    f: Function, low: Expr, f_low: Expr, high: Expr, f_high: Expr, rtol: float = 0, atol: float = 0
) -> Expr:
    """The root between `low` and `high`, by the Illinois method; NaN unless f_low < 0 ≤ f_high."""
    bracketed = (f_low < 0) & (f_high >= 0)

    def step(bracket: _Bracket) -> _Bracket:
        old, new = bracket
        secant = new.x - (new.x - old.x) * (new.f / (new.f - old.f))
        x = where(is_finite(new.f - old.f), secant, (old.x + new.x) / 2)
        latest = Sample(x, f(x))
        crossed = (latest.f < 0) ^ (new.f < 0)
        return _Bracket(either(crossed, new, Sample(old.x, old.f / 2)), latest)

    def until(bracket: _Bracket) -> Expr:
        old, new = bracket
        return ~bracketed | equal(new.f, 0) | (abs(new.x - old.x) <= rtol * abs(new.x) + atol)

    final = iterate(step, _Bracket(Sample(low, f_low), Sample(high, f_high)), until, limit=200)
    return where(bracketed & until(final), final.new.x, math.nan)


class _Section(NamedTuple):
    left: Expr
    right: Expr
    best: Sample


def peak(f: Function, low: Number, high: Number, steps: int, skip: Expr = FALSE) -> Sample:
    """Where f is greatest between `low` and `high`, and its value there, by golden sections.

    Each step shrinks the bracket by 0.618. The value converges twice as fast as the place.
    """
    golden = (3 - math.sqrt(5)) / 2

    def step(section: _Section) -> _Section:
        left, right, best = section
        rightwards = right - best.x > best.x - left
        x = best.x + golden * (where(rightwards, right, left) - best.x)
        trial = Sample(x, f(x))
        better = trial.f > best.f
        loser = where(better, best.x, x)
        moves_left_end = ~(better ^ rightwards)
        return _Section(
            where(moves_left_end, loser, left), where(moves_left_end, right, loser), either(better, trial, best)
        )

    return iterate(step, _Section(lift(low), lift(high), _sample(low, -math.inf)), lambda _: skip, limit=steps).best


class _Scan(NamedTuple):
    number: Expr
    f_behind: Expr
    f_here: Expr
    best: Sample


def greatest(f: Function, high: float, intervals: int, floor: Expr | None = None) -> Sample:
    """Where f is greatest between 0 and `high`, and its value. Every maximum of a scan above `floor` is refined."""

    def place(i: Expr) -> Expr:
        return high * (1 - cospi(clip(i / intervals, 0, 1))) / 2  # closer together at the ends

    def step(scan: _Scan) -> _Scan:
        i, f_behind, f_here, best = scan
        f_ahead = where(i < intervals, f(place(i + 1)), -math.inf)
        is_peak = (f_here > f_behind) & (f_here >= f_ahead)
        is_peak = is_peak if floor is None else is_peak & (f_here > floor)
        for trial in (Sample(place(i), f_here), peak(f, place(i - 1), place(i + 1), steps=28, skip=~is_peak)):
            # Rounding alone must not move the answer off an end.
            best = either(trial.f - 1e-14 * abs(trial.f) > best.f, trial, best)
        return _Scan(i + 1, f_here, f_ahead, best)

    start = _Scan(lift(-1), lift(-math.inf), lift(-math.inf), _sample(0, -math.inf))
    return iterate(step, start, never, limit=intervals + 2).best


class _Sides(NamedTuple):
    inside: Expr
    outside: Expr


def boundary(holds: Function, inside: Number, outside: Number, halvings: int = 54, skip: Expr = FALSE) -> Expr:
    """The last x on the way from `inside` to `outside` at which the condition `holds`."""

    def halve(sides: _Sides) -> _Sides:
        middle = (sides.inside + sides.outside) / 2
        is_inside = holds(middle)
        return _Sides(where(is_inside, middle, sides.inside), where(is_inside, sides.outside, middle))

    return iterate(halve, _Sides(lift(inside), lift(outside)), lambda _: skip, limit=halvings).inside


class _Approach(NamedTuple):
    earlier: Sample
    latest: Sample
    reached: Expr
    f_low: Expr


def first_rise(
    f: Function, low: Expr, high: Expr, span: float, step: float, bend: float = 8
) -> tuple[Expr, Expr, Expr]:
    """The least x between `low` and `high` at which f rises through 0, or NaN; then the first and the last f seen.

    The last `span` of the range is scanned, in steps of at most `step`. If f″ ≥ −`bend`, a peak that reaches 0 is at
    least √(2|f|/bend) away, so no step is longer than that. The bound also holds for the greatest of several such
    functions, whose samples need not show its peaks. A peak or a dip that the samples do show is refined as well.
    """
    shortest = step / 500

    def advance(approach: _Approach) -> _Approach:
        earlier, latest = approach.earlier, approach.latest
        safe = sqrt(abs(latest.f) * (2 / bend))
        stride = where(safe < step, maximum(safe, shortest), step)
        # The point just short of the end shows whether f is falling there.
        x = where(latest.x < high - 1e-6, minimum(maximum(latest.x + stride, high - span), high - 1e-6), high)
        starting = equal(latest.x, -math.inf)
        x = where(starting, low, x)
        new = Sample(x, f(x))
        sign = where(latest.f < 0, 1, -1)
        turns = (sign * latest.f > sign * earlier.f) & (sign * latest.f >= sign * new.f)
        extreme = peak(lambda x: sign * f(x), earlier.x, new.x, steps=56, skip=~turns)
        over, under = turns & (latest.f < 0) & (extreme.f >= 0), turns & (latest.f >= 0) & (extreme.f > 0)
        return _Approach(
            either(over, earlier, either(under, Sample(extreme.x, -extreme.f), latest)),
            either(over, extreme, new),
            new.x,
            where(starting, new.f, approach.f_low),
        )

    def until(approach: _Approach) -> Expr:
        return ((approach.earlier.f < 0) & (approach.latest.f >= 0)) | ~(approach.reached < high)

    start = _Approach(_sample(math.nan, math.nan), _sample(-math.inf, math.nan), lift(-math.inf), lift(math.nan))
    final = iterate(advance, start, until, limit=math.ceil(span / shortest) + 5)
    return rising_root(f, *final.earlier, *final.latest, atol=1e-12), final.f_low, final.latest.f


class _Search(NamedTuple):
    low: Sample
    high: Sample
    growth: Expr


def tangent(long_crack: Function, short_beta: Expr, first: Expr, growth: float) -> tuple[Expr, Expr]:
    """The first line from (0, `short_beta`) that touches `long_crack`: the crack size there, and the line's slope.

    Both are NaN where there is none. The search starts at size `first` and multiplies it by `growth` at each step.
    """
    width = 1e-5  # balances the rounding and the truncation of the central difference

    def shortfall(c: Expr) -> Expr:
        """How far the tangent at c passes below the short-crack β."""
        ahead, behind = long_crack(c * (1 + width)), long_crack(c * (1 - width))
        return short_beta - ((ahead + behind) / 2 - (ahead - behind) / (2 * width))

    def step(search: _Search) -> _Search:
        # A step that leaves the part gives NaN; it is taken again, shorter.
        overshot = ~is_finite(search.high.f)
        low, growth = either(overshot, search.low, search.high), where(overshot, sqrt(search.growth), search.growth)
        return _Search(low, Sample(low.x * growth, shortfall(low.x * growth)), growth)

    def until(search: _Search) -> Expr:
        _, high, growth = search
        return (is_finite(high.f) & (high.f >= 0)) | ~(growth > 1 + 10 * width) | ~(high.x < 1e15 * first)

    start = _Search(_sample(first, math.nan), Sample(first, shortfall(first)), lift(growth))
    final = iterate(step, start, until, limit=400)
    touch = rising_root(shortfall, *final.low, *final.high, rtol=1e-8)
    return touch, (long_crack(touch) - short_beta) / touch
