"""The elementary functions in SIMD instructions alone. One call into libm would make a whole loop scalar.

`functions` states the domains. The coefficients are Chebyshev fits.
"""

import math
from collections.abc import Callable

import numpy as np

from . import functions
from .expr import Expr, integer, lift, node, where
from .functions import clip, integer_sum, lookup, polynomial, reduced, rounded

_ROUNDER = 1.5 * 2.0**52  # adding this leaves the nearest integer in the low bits
_SINC = (
    1.0, -1.6449340668481678, 0.8117424252784269, -0.19075182396433998,
    0.026147845336487233, -0.002346059829910968, 0.00014832827396380304, -6.7270425170826265e-06,
)  # fmt: skip
_EXP2 = (
    1.0, 0.6931471805599462, 0.24022650695910075, 0.05550410866465167, 0.009618129107618665, 0.0013333558200794592,
    0.00015403530424776529, 1.5252672924850737e-05, 1.3215451633221434e-06, 1.0205905413765595e-07,
    7.070977866508138e-09,
)  # fmt: skip
_LOG2 = (
    2.885390081777927, 0.9617966939243345, 0.5770780172463286, 0.4121984020482752,
    0.32061638813224547, 0.2614442493522915, 0.2429160853987535,
)  # fmt: skip
_BITS_OF_ROOT_HALF = 0x3FE6A09E667F3BCD
_BITS_OF_ONE = 0x3FF0000000000000
_MOST_KNOTS_SCANNED = 64  # a comparison with a constant costs a tenth of a look-up


def long_polynomial(x: Expr, coefficients: tuple[float, ...]) -> Expr:
    """Even and odd terms apart, which halves the chain of dependent operations."""
    return polynomial(x * x, *coefficients[1::2]) * x + polynomial(x * x, *coefficients[0::2])


def sincpi(x: Expr) -> Expr:
    return long_polynomial(x * x, _SINC)


def sinpi(x: Expr) -> Expr:
    return rounded(x * long_polynomial(x * x, tuple(math.pi * c for c in _SINC)))


def cospi(x: Expr) -> Expr:
    return sinpi(0.5 - x)


def nearest(x: Expr) -> Expr:
    return node("add", x, _ROUNDER) - _ROUNDER


def _negated_if_odd(value: Expr, x: Expr) -> Expr:
    return from_bits(bits(value) ^ shift_left(bits(rounded(x) + _ROUNDER), 63))


def sinpi_anywhere(x: Expr) -> Expr:
    return _negated_if_odd(sinpi(reduced(x)), x)


def cospi_anywhere(x: Expr) -> Expr:
    return _negated_if_odd(cospi(abs(reduced(x))), x)


def exponent_and_mantissa(x: Expr) -> tuple[Expr, Expr]:
    """The mantissa lies between √½ and √2."""
    shifted = integer_sum(bits(x), integer(_BITS_OF_ONE - _BITS_OF_ROOT_HALF))
    biased = node("shift_right", shifted, integer(52), kind="int")
    exponent = from_bits(biased | bits(lift(2.0**52))) - (2.0**52 + 1023)
    return exponent, from_bits(integer_sum(shifted & integer(2**52 - 1), integer(_BITS_OF_ROOT_HALF)))


def log2(x: Expr) -> Expr:
    exponent, mantissa = exponent_and_mantissa(x)
    s = (mantissa - 1) / (mantissa + 1)
    return s * long_polynomial(s * s, _LOG2) + exponent


def power_of_two_and_rest(x: Expr) -> tuple[Expr, Expr]:
    """2 to the whole number that is nearest to x, and x less that number."""
    x = clip(x, -1023, 1024)
    shifted = x + (_ROUNDER + 1023)
    return from_bits(shift_left(bits(shifted), 52)), x - (shifted - (_ROUNDER + 1023))


def exp2(x: Expr) -> Expr:
    scale, rest = power_of_two_and_rest(x)
    return long_polynomial(rest, _EXP2) * scale


def exp(x: Expr) -> Expr:
    return functions.exp2(x * math.log2(math.e))


def power(x: Expr, exponent: Expr) -> Expr:
    return functions.exp2(exponent * functions.log2(x))


def interval(data: bytes, x: Expr) -> Expr:
    starts, index = np.frombuffer(data)[:-1], integer(0)
    if len(starts) <= _MOST_KNOTS_SCANNED:
        for number, knot in enumerate(starts[1:], start=1):
            index = where(x >= float(knot), integer(number), index)
        return index
    left = len(starts)
    while left > 1:
        middle = integer_sum(index, integer(left // 2))
        index, left = where(x >= lookup(np.frombuffer(data), middle), middle, index), left - left // 2
    return index


def fetch(data: bytes, index: Expr) -> Expr:
    return node("fetch", index, value=data)


def integer_product(left: Expr, right: Expr) -> Expr:
    """A choice among constants is multiplied beforehand: most processors have no vector instruction for this."""
    if left.op == right.op == "constant":
        return integer(left.value * right.value)
    if left.op == "select" and left.args[1].op == right.op == "constant":
        return where(left.args[0], *(integer_product(branch, right) for branch in left.args[1:]))
    return node("multiply", left, right, kind="int")


def comparison(sign: str) -> Callable[[Expr, Expr], Expr]:
    return lambda left, right: node("compare", left, right, kind="bool", value=sign)


def bits(x: Expr) -> Expr:
    return node("bitcast", x, kind="int")


def from_bits(pattern: Expr) -> Expr:
    return node("bitcast", pattern)


def shift_left(pattern: Expr, count: int) -> Expr:
    return node("shift_left", pattern, integer(count), kind="int")
