"""sin, exp, log and powers for any argument, as users' formulas need them.

Ordinary arguments take a polynomial. The rest (huge, tiny, negative, infinite, NaN) go to the C library, lane by lane.
"""

import functools
import math
import sys
from collections.abc import Callable

from . import functions
from .expr import FALSE, Expr, integer, node, where
from .functions import is_finite, rounded
from .simd import bits, from_bits, long_polynomial, shift_left

_ROUNDER = 1.5 * 2.0**52
# π/2 in parts of 33 bits, so that their products with a count of quadrants are exact (Cody and Waite).
_HALF_PI = (1.5707963267341256, 6.077100506303966e-11, 2.0222662487959506e-21)
_LARGEST_REDUCED = 1e5
_SIN = tuple((-1) ** n / math.factorial(2 * n + 1) for n in range(1, 8))
_COS = tuple((-1) ** n / math.factorial(2 * n) for n in range(1, 9))


def _unless(is_ordinary: Expr, fast: Expr, name: str, *args: Expr) -> Expr:
    return node("libm_unless", is_ordinary, fast, *args, value=name)


def from_libm(name: str) -> Callable[..., Expr]:
    return functools.partial(_always, name)


def _always(name: str, *args: Expr) -> Expr:
    return node("libm", FALSE, args[0], *args, value=name)


def _by_quadrant(x: Expr) -> tuple[Expr, Expr, Expr]:
    """The sine and the cosine of what is left of x after whole quadrants, and bits that end in their count."""
    shifted = x * (2 / math.pi) + _ROUNDER
    rest = rounded(x)
    for part in _HALF_PI:
        rest = (shifted - _ROUNDER) * -part + rest
    square = rest * rest
    sine, cosine = rest * square * long_polynomial(square, _SIN) + rest, square * long_polynomial(square, _COS) + 1
    return sine, cosine, bits(shifted)


def _is_odd(count: Expr) -> Expr:
    return shift_left(count, 63) < integer(0)


def _wave(x: Expr, name: str, quadrants_ahead: int) -> Expr:
    sine, cosine, count = _by_quadrant(x)
    count = functions.integer_sum(count, integer(quadrants_ahead))
    sign = shift_left(count & integer(2), 62)
    return _unless(abs(x) < _LARGEST_REDUCED, from_bits(bits(where(_is_odd(count), cosine, sine)) ^ sign), name, x)


def sin(x: Expr) -> Expr:
    return _wave(x, "sin", 0)


def cos(x: Expr) -> Expr:
    return _wave(x, "cos", 1)


def tan(x: Expr) -> Expr:
    sine, cosine, count = _by_quadrant(x)
    odd = _is_odd(count)
    return _unless(abs(x) < _LARGEST_REDUCED, where(odd, -cosine, sine) / where(odd, sine, cosine), "tan", x)


def exp(x: Expr) -> Expr:
    # A narrow bell curve is mostly far below the least number, and should not leave the fast path there.
    return _unless((abs(x) < 700) | (x < -746), functions.exp(x), "exp", x)


def _is_normal(x: Expr) -> Expr:
    return (x >= sys.float_info.min) & is_finite(x)


def log(x: Expr) -> Expr:
    return _unless(_is_normal(x), functions.log2(x) * math.log(2), "log", x)


def power(x: Expr, exponent: Expr) -> Expr:
    doublings = exponent * functions.log2(x)
    return _unless(_is_normal(x) & (abs(doublings) < 1000), functions.exp2(doublings), "pow", x, exponent)
