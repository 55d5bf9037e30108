"""Elementary functions made of SIMD instructions alone. One call into libm would make a whole loop scalar.

Angles are in half turns (1 is 180°): reduction is then exact, and sin 180° is 0, which sin(φ)^p needs.
The coefficients are Chebyshev fits. Each function is good to 1e-14 on its stated domain and meaningless outside it.
"""

import math

from .expr import Expr, Number, integer, lift, node, where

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


def sqrt(x: Number) -> Expr:
    return node("sqrt", x)


def minimum(x: Number, bound: Number) -> Expr:
    """The lesser of the two; a NaN in `x` survives."""
    return where(lift(bound) < x, bound, x)


def maximum(x: Number, bound: Number) -> Expr:
    """The greater of the two; a NaN in `x` survives."""
    return where(lift(bound) > x, bound, x)


def clip(x: Number, low: Number, high: Number) -> Expr:
    return minimum(maximum(x, low), high)


def is_finite(x: Expr) -> Expr:
    return abs(x) < math.inf


def rounded(x: Expr) -> Expr:
    """`x` itself, but never fused into a later addition."""
    return node("identity", x)


def polynomial(x: Expr, *coefficients: Number) -> Expr:
    """c0 + c1·x + c2·x² + …"""
    total = lift(coefficients[-1])
    for coefficient in reversed(coefficients[:-1]):
        total = total * x + coefficient
    return total


def _long_polynomial(x: Expr, coefficients: tuple[float, ...]) -> Expr:
    """Even and odd terms apart, which halves the chain of dependent operations."""
    return polynomial(x * x, *coefficients[1::2]) * x + polynomial(x * x, *coefficients[0::2])


def sincpi(x: Expr) -> Expr:
    """sin(πx)/(πx) for |x| ≤ ½."""
    return _long_polynomial(x * x, _SINC)


def sinpi(x: Expr) -> Expr:
    """sin(πx) for |x| ≤ ½."""
    return rounded(x * _long_polynomial(x * x, tuple(math.pi * c for c in _SINC)))


def cospi(x: Expr) -> Expr:
    """cos(πx) for 0 ≤ x ≤ 1. It keeps its relative accuracy near x = ½, where secants blow up."""
    return sinpi(0.5 - x)


def reduced(x: Expr) -> Expr:
    """x less the nearest whole number, for |x| < 2⁵¹."""
    return rounded(x) - (rounded(x) + _ROUNDER - _ROUNDER)


def sincospi(x: Expr) -> tuple[Expr, Expr]:
    """sin(πx) and cos(πx) for |x| < 2⁵¹."""
    rest, sign = reduced(x), _shift_left(_bits(rounded(x) + _ROUNDER), 63)
    return _from_bits(_bits(sinpi(rest)) ^ sign), _from_bits(_bits(cospi(abs(rest))) ^ sign)


def log2(x: Expr) -> Expr:
    """log₂ x for normal x > 0. Zero gives -1023 and infinity 1024, which `exp2` turns back."""
    shifted = integer_sum(_bits(x), integer(_BITS_OF_ONE - _BITS_OF_ROOT_HALF))
    biased = node("shift_right", shifted, integer(52), kind="int")
    exponent = _from_bits(biased | _bits(lift(2.0**52))) - (2.0**52 + 1023)
    mantissa = _from_bits(integer_sum(shifted & integer(2**52 - 1), integer(_BITS_OF_ROOT_HALF)))
    s = (mantissa - 1) / (mantissa + 1)
    return s * _long_polynomial(s * s, _LOG2) + exponent


def exp2(x: Expr) -> Expr:
    """2ˣ for -1022 ≤ x ≤ 1023. It is 0 below -1022.5 and infinite above 1023.5."""
    x = clip(x, -1023, 1024)
    shifted = x + (_ROUNDER + 1023)
    rest = x - (shifted - (_ROUNDER + 1023))
    return _long_polynomial(rest, _EXP2) * _from_bits(_shift_left(_bits(shifted), 52))


def exp(x: Expr) -> Expr:
    """eˣ. Rounding x·log₂e costs about |x| units in the last place."""
    return exp2(x * math.log2(math.e))


def power(x: Expr, exponent: Number) -> Expr:
    """x to any power, for x ≥ 0. Zero acts as 2⁻¹⁰²³, so a positive power of it is merely tiny."""
    return exp2(exponent * log2(x))


def integer_sum(left: Expr, right: Expr) -> Expr:
    return node("integer_add", left, right, kind="int")


def _bits(x: Expr) -> Expr:
    return node("bitcast", x, kind="int")


def _from_bits(bits: Expr) -> Expr:
    return node("bitcast", bits)


def _shift_left(bits: Expr, count: int) -> Expr:
    return node("shift_left", bits, integer(count), kind="int")
