"""Roots and maxima of expressions. Every point of a batch has its own bracket, and stops on its own."""

import math
from collections.abc import Callable

from .expr import FALSE, Expr, Number, equal, iterate, where
from .functions import clip, cospi, is_finite, maximum, minimum, sqrt

Function = Callable[[Expr], Expr]


def rising_root(
    f: Function, low: Expr, f_low: Expr, high: Expr, f_high: Expr, rtol: float = 0, atol: float = 0
) -> Expr:
    """The root between `low` and `high`, by the Illinois method; NaN unless f_low < 0 ≤ f_high."""
    bracketed = (f_low < 0) & (f_high >= 0)

    def step(old: Expr, f_old: Expr, new: Expr, f_new: Expr) -> tuple[Expr, ...]:
        secant = new - (new - old) * (f_new / (f_new - f_old))
        x = where(is_finite(f_new - f_old), secant, (old + new) / 2)
        f_x = f(x)
        crossed = (f_x < 0) ^ (f_new < 0)
        return where(crossed, new, old), where(crossed, f_new, f_old / 2), x, f_x

    def until(old: Expr, _: Expr, new: Expr, f_new: Expr) -> Expr:
        return ~bracketed | equal(f_new, 0) | (abs(new - old) <= rtol * abs(new) + atol)

    final = iterate(step, (low, f_low, high, f_high), until, limit=200)
    return where(bracketed & until(*final), final[2], math.nan)


def peak(f: Function, low: Number, high: Number, steps: int, skip: Expr = FALSE) -> tuple[Expr, Expr]:
    """Where f is greatest between `low` and `high`, and its value there, by golden sections.

    Each step shrinks the bracket by 0.618. The value converges twice as fast as the place.
    """
    golden = (3 - math.sqrt(5)) / 2

    def step(left: Expr, right: Expr, best: Expr, f_best: Expr) -> tuple[Expr, ...]:
        rightwards = right - best > best - left
        x = best + golden * (where(rightwards, right, left) - best)
        f_x = f(x)
        better = f_x > f_best
        loser = where(better, best, x)
        moves_left_end = ~(better ^ rightwards)
        return (
            where(moves_left_end, loser, left), where(moves_left_end, right, loser),
            where(better, x, best), where(better, f_x, f_best),
        )  # fmt: skip

    *_, best, f_best = iterate(step, (low, high, low, -math.inf), lambda *_: skip, limit=steps)
    return best, f_best


def greatest(f: Function, high: float, intervals: int, floor: Expr | None = None) -> tuple[Expr, Expr]:
    """Where f is greatest between 0 and `high`, and its value. Every maximum of a scan above `floor` is refined."""

    def place(i: Expr) -> Expr:
        return high * (1 - cospi(clip(i / intervals, 0, 1))) / 2  # closer together at the ends

    def step(i: Expr, f_behind: Expr, f_here: Expr, best: Expr, f_best: Expr) -> tuple[Expr, ...]:
        f_ahead = where(i < intervals, f(place(i + 1)), -math.inf)
        is_peak = (f_here > f_behind) & (f_here >= f_ahead)
        is_peak = is_peak if floor is None else is_peak & (f_here > floor)
        for x, f_x in ((place(i), f_here), peak(f, place(i - 1), place(i + 1), steps=28, skip=~is_peak)):
            # Rounding alone must not move the answer off an end.
            better = f_x - 1e-14 * abs(f_x) > f_best
            best, f_best = where(better, x, best), where(better, f_x, f_best)
        return i + 1, f_here, f_ahead, best, f_best

    *_, best, f_best = iterate(step, (-1, -math.inf, -math.inf, 0, -math.inf), lambda *_: FALSE, limit=intervals + 2)
    return best, f_best


def boundary(holds: Function, inside: Number, outside: Number, halvings: int = 54) -> Expr:
    """The last x on the way from `inside` to `outside` at which the condition `holds`."""

    def halve(good: Expr, bad: Expr) -> tuple[Expr, Expr]:
        middle = (good + bad) / 2
        return where(holds(middle), middle, good), where(holds(middle), bad, middle)

    return iterate(halve, (inside, outside), lambda *_: FALSE, limit=halvings)[0]


def first_rise(
    f: Function, low: Expr, high: Expr, span: float, step: float, bend: float = 8
) -> tuple[Expr, Expr, Expr]:
    """The least x between `low` and `high` at which f rises through 0, or NaN; then the first and the last f seen.

    The last `span` of the range is scanned, in steps of at most `step`. If f″ ≥ −`bend`, a peak that reaches 0 is at
    least √(2|f|/bend) away, so no step is longer than that. The bound also holds for the greatest of several such
    functions, whose samples need not show its peaks. A peak or a dip that the samples do show is refined as well.
    """
    shortest = step / 500

    def advance(x0: Expr, f0: Expr, x1: Expr, f1: Expr, _: Expr, f_low: Expr) -> tuple[Expr, ...]:
        safe = sqrt(abs(f1) * (2 / bend))
        stride = where(safe < step, maximum(safe, shortest), step)
        # The point just short of the end shows whether f is falling there.
        x2 = where(x1 < high - 1e-6, minimum(maximum(x1 + stride, high - span), high - 1e-6), high)
        starting = equal(x1, -math.inf)
        x2 = where(starting, low, x2)
        f2 = f(x2)
        sign = where(f1 < 0, 1, -1)
        turns = (sign * f1 > sign * f0) & (sign * f1 >= sign * f2)
        x, extreme = peak(lambda x: sign * f(x), x0, x2, steps=56, skip=~turns)
        over, under = turns & (f1 < 0) & (extreme >= 0), turns & (f1 >= 0) & (extreme > 0)
        return (
            where(over, x0, where(under, x, x1)), where(over, f0, where(under, -extreme, f1)),
            where(over, x, x2), where(over, extreme, f2), x2, where(starting, f2, f_low),
        )  # fmt: skip

    def until(_: Expr, f0: Expr, x1: Expr, f1: Expr, reached: Expr, f_low: Expr) -> Expr:
        return ((f0 < 0) & (f1 >= 0)) | ~(reached < high)

    start = (math.nan, math.nan, -math.inf, math.nan, -math.inf, math.nan)
    x0, f0, x1, f1, _, f_low = iterate(advance, start, until, limit=math.ceil(span / shortest) + 5)
    return rising_root(f, x0, f0, x1, f1, atol=1e-12), f_low, f1


def tangent(long_crack: Function, short_beta: Expr, first: Expr, growth: float) -> tuple[Expr, Expr]:
    """The first line from (0, `short_beta`) that touches `long_crack`: the crack size there, and the line's slope.

    Both are NaN where there is none. The search starts at size `first` and multiplies it by `growth` at each step.
    """
    width = 1e-5  # balances the rounding and the truncation of the central difference

    def shortfall(c: Expr) -> Expr:
        """How far the tangent at c passes below the short-crack β."""
        ahead, behind = long_crack(c * (1 + width)), long_crack(c * (1 - width))
        return short_beta - ((ahead + behind) / 2 - (ahead - behind) / (2 * width))

    def march(low: Expr, f_low: Expr, high: Expr, f_high: Expr, growth: Expr) -> tuple[Expr, ...]:
        # A step that leaves the part gives NaN; it is taken again, shorter.
        overshot = ~is_finite(f_high)
        low, f_low = where(overshot, low, high), where(overshot, f_low, f_high)
        growth = where(overshot, sqrt(growth), growth)
        return low, f_low, low * growth, shortfall(low * growth), growth

    def until(low: Expr, _: Expr, high: Expr, f_high: Expr, growth: Expr) -> Expr:
        return (is_finite(f_high) & (f_high >= 0)) | ~(growth > 1 + 10 * width) | ~(high < 1e15 * first)

    low, f_low, high, f_high, _ = iterate(march, (first, math.nan, first, shortfall(first), growth), until, limit=400)
    touch = rising_root(shortfall, low, f_low, high, f_high, rtol=1e-8)
    return touch, (long_crack(touch) - short_beta) / touch
