"""A logarithm and a power of 2 that are good to 4e-7, for a loop in which each step must wait for the last.

They take about half the time of those in `functions`, from argument to result, and have the same domains.
"""

from collections.abc import Sequence

from .expr import Expr, Number, lift
from .simd import exponent_and_mantissa, power_of_two_and_rest

_LOG2 = (1.4426997263, -0.7213758717, 0.4804650309, -0.3589618415, 0.2972626181, -0.2726980151, 0.1706345034)
_EXP2 = (1.0, 0.6931469776, 0.2402224208, 0.0555073374, 0.0096715128, 0.0013264727)


def _estrin(x: Expr, coefficients: Sequence[Number]) -> Expr:
    """A polynomial whose terms are summed in pairs, so that few steps depend on one another."""
    terms = list(map(lift, coefficients))
    while len(terms) > 1:
        pairs = [odd * x + even for even, odd in zip(terms[::2], terms[1::2], strict=False)]
        terms, x = pairs + terms[2 * len(pairs) :], x * x
    return terms[0]


def log2(x: Expr) -> Expr:
    exponent, mantissa = exponent_and_mantissa(x)
    return _estrin(mantissa - 1, (exponent, *_LOG2))


def exp2(x: Expr) -> Expr:
    scale, rest = power_of_two_and_rest(x)
    return _estrin(rest, _EXP2) * scale
