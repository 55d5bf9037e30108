"""sin, exp, log and powers for any argument, as users' formulas need them.

Ordinary arguments take a polynomial. The rest (huge, tiny, negative, infinite, NaN) go to the C library, lane by lane.
"""

import functools
import math
import sys
from collections.abc import Callable

from . import functions
from .control import Loop, loop_node
from .expr import FALSE, Expr, node, variable
from .functions import clip, is_finite, rounded
from .simd import bits, from_bits, long_polynomial, shift_left

_ROUNDER = 1.5 * 2.0**52
# π in parts of 33 bits, so that their products with a count of half turns are exact (Cody and Waite).
_PI = (3.1415926534682512, 1.2154201012607932e-10, 4.044532497591901e-21)
_PI_LACKS = 1.2246467991473532e-16  # π less math.pi
_LARGEST_REDUCED = 1e5
# (sin x − x)/x³ in powers of x², for |x| ≤ π/2: Taylor's series, economised. The last term is raised so that the peak
# is two roundings over 1, which the clip then makes exactly 1.
_SINE = (
    -0.16666666666666666, 0.008333333333333316, -0.00019841269841254966, 2.7557319219160503e-06,
    -2.5052107616612728e-08, 1.60589772856654e-10, -7.643969388881463e-13, 2.7316e-15,
)  # fmt: skip


def _unless(is_ordinary: Expr, fast: Expr, name: str, *args: Expr) -> Expr:
    return node("libm_unless", is_ordinary, fast, *args, value=name)


def from_libm(name: str) -> Callable[..., Expr]:
    return functools.partial(_always, name)


def _always(name: str, *args: Expr) -> Expr:
    return node("libm", FALSE, args[0], *args, value=name)


def _near_zero(x: Expr) -> Expr:
    """sin x for |x| ≤ π/2. Every angle is measured from its nearest zero, which keeps the relative accuracy there."""
    return clip(x * (x * x) * long_polynomial(x * x, _SINE) + x, -1, 1)


def _reducing(x: Expr, phase: float, name: str) -> Expr:
    """sin(x + π·phase) for any x."""
    shifted, rest = x * (1 / math.pi) + phase + _ROUNDER, x
    for part in _PI:
        rest = (shifted - _ROUNDER - phase) * -part + rest
    wave = from_bits(bits(_near_zero(rest)) ^ shift_left(bits(shifted), 63))
    return _unless(abs(x) < _LARGEST_REDUCED, wave, name, x)


def _wave(x: Expr, within_half_turn: Expr, phase: float, name: str) -> Expr:
    """Angles in formulas are seldom over 180°. A loop of at most one step skips the reduction where none is."""
    angle, value = variable("wide angle"), variable("its sine")
    loop = Loop((angle, value), (angle, _reducing(angle, phase, name)), abs(angle) <= math.pi, 1, ("angle", "sine"))
    return node("result", loop_node(loop, (x, within_half_turn)), value=1)


def sin(x: Expr) -> Expr:
    x = rounded(x)
    return _wave(x, _near_zero(clip(x, -math.pi - x - _PI_LACKS, math.pi - x + _PI_LACKS)), 0, "sin")


def cos(x: Expr) -> Expr:
    return _wave(rounded(x), _near_zero(math.pi / 2 - abs(x) + _PI_LACKS / 2), 0.5, "cos")


def tan(x: Expr) -> Expr:
    return sin(x) / cos(x)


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
