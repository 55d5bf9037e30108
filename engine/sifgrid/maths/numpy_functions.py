"""NumPy's functions as expressions, under NumPy's names. Each gives what NumPy gives, for any argument."""

import functools
import math
import operator
from collections.abc import Callable

from .expr import ONE, Expr, equal, lift, node, where
from .functions import is_finite, sqrt

_MOST_MULTIPLIED = 64


def as_number(x: Expr) -> Expr:
    return where(x, 1, 0) if x.kind == "bool" else x


def as_condition(x: Expr) -> Expr:
    return x if x.kind == "bool" else ~equal(x, 0)


def _constant(x: Expr) -> float:
    """NaN if x varies."""
    return float.fromhex(x.value) if x.op == "constant" else math.nan


def _is_nan(x: Expr) -> Expr:
    return ~equal(x, x)


def _divide(x: Expr, y: Expr) -> Expr:
    # Only a power of two has an exact reciprocal, and a comparison or a floor would show the difference.
    is_exact = abs(math.frexp(divisor := _constant(y))[0]) == 0.5 and abs(divisor) > 1e-300
    return x / divisor if is_exact else x / y


def _power(x: Expr, y: Expr) -> Expr:
    exponent = _constant(y)
    if exponent == 0.5:
        return sqrt(x)
    if exponent.is_integer() and abs(exponent) <= _MOST_MULTIPLIED:
        return (x if exponent > 0 else 1 / x) ** int(abs(exponent)) if exponent else ONE
    return node("pow", x, y)


def _floor(x: Expr) -> Expr:
    return where((whole := node("rint", x)) > x, whole - 1, whole)


def _wraps(rest: Expr, divisor: Expr) -> Expr:
    """Whether C's remainder and Python's differ."""
    return ~equal(rest, 0) & ((rest < 0) ^ (divisor < 0))


def _remainder(x: Expr, y: Expr) -> Expr:
    return where(_wraps(rest := node("fmod", x, y), y), rest + y, rest)


def _floor_divide(x: Expr, y: Expr) -> Expr:
    rest = node("fmod", x, y)
    quotient = node("sub", x, rest) / y - as_number(_wraps(rest, y))
    return where(equal(y, 0), x / y, node("rint", quotient))


def _sign(x: Expr) -> Expr:
    return where(x > 0, 1, where(x < 0, -1, x))


def _log1p(x: Expr) -> Expr:
    """Kahan's correction for the rounding of 1 + x."""
    total = node("add", x, 1)
    return where(equal(total, 1) | equal(x, math.inf), x, node("log", total) * (x / (total - 1)))


def _sinc(x: Expr) -> Expr:
    return where(equal(x, 0), 1, node("sin", math.pi * x) / (math.pi * x))


_ONE_NODE = {name: name for name in ("sqrt", "sin", "cos", "tan", "sinh", "cosh", "tanh", "log", "log10", "rint")}
_ONE_NODE |= {f"arc{name}": f"a{name}" for name in ("sin", "cos", "tan", "tan2", "sinh", "cosh", "tanh")}
_ONE_NODE |= {"exp": "exp_anywhere", "hypot": "hypot", "fmod": "fmod"}

OF_NUMBERS: dict[str, Callable[..., Expr]] = {
    **{name: functools.partial(node, op) for name, op in _ONE_NODE.items()},
    "add": operator.add,
    "subtract": operator.sub,
    "multiply": operator.mul,
    "divide": _divide,
    "floor_divide": _floor_divide,
    "remainder": _remainder,
    **dict.fromkeys(("power", "float_power"), _power),
    "negative": operator.neg,
    "positive": lambda x: x,
    **dict.fromkeys(("absolute", "fabs"), abs),
    "square": lambda x: x * x,
    "reciprocal": lambda x: 1 / x,
    "cbrt": lambda x: _sign(x) * node("pow", abs(x), 1 / 3),
    "exp2": lambda x: node("pow", 2, x),
    "expm1": lambda x: node("tanh", x / 2) * (node("exp_anywhere", x) + 1),
    "log2": lambda x: node("log", x) / lift(math.log(2)),
    "log1p": _log1p,
    "sinc": _sinc,
    **dict.fromkeys(("radians", "deg2rad"), lambda x: x * (math.pi / 180)),
    **dict.fromkeys(("degrees", "rad2deg"), lambda x: x * (180 / math.pi)),
    "floor": _floor,
    "ceil": lambda x: -_floor(-x),
    "trunc": lambda x: _sign(x) * _floor(abs(x)),
    "sign": _sign,
    "heaviside": lambda x, at_zero: where(equal(x, 0), at_zero, (_sign(x) + 1) / 2),
    "minimum": lambda x, y: where((x < y) | _is_nan(x), x, y),
    "maximum": lambda x, y: where((x > y) | _is_nan(x), x, y),
    "fmin": lambda x, y: where((x < y) | _is_nan(y), x, y),
    "fmax": lambda x, y: where((x > y) | _is_nan(y), x, y),
    "less": operator.lt,
    "less_equal": operator.le,
    "greater": operator.gt,
    "greater_equal": operator.ge,
    "equal": equal,
    "not_equal": lambda x, y: ~equal(x, y),
    "isnan": _is_nan,
    "isinf": lambda x: equal(abs(x), math.inf),
    "isfinite": is_finite,
}
OF_CONDITIONS: dict[str, Callable[..., Expr]] = {
    **dict.fromkeys(("logical_and", "bitwise_and"), operator.and_),
    **dict.fromkeys(("logical_or", "bitwise_or"), operator.or_),
    **dict.fromkeys(("logical_xor", "bitwise_xor"), operator.xor),
    **dict.fromkeys(("logical_not", "invert"), operator.invert),
}
