"""What a user's formula computes with: an expression that behaves as a NumPy number, and remembers its limits."""

from __future__ import annotations

import functools
import numbers
from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import Any, NoReturn

import numpy as np
from numba import TypingError
from numpy.lib.mixins import NDArrayOperatorsMixin

from ..errors import InputError
from .expr import FALSE, TRUE, Expr, lift, where
from .functions import rounded
from .numpy_functions import OF_CONDITIONS, OF_NUMBERS, as_condition, as_number
from .splines import multilinear

Need = tuple[Hashable, Expr]  # what is checked, and a condition that must hold


class Value(NDArrayOperatorsMixin):
    """`needs` and `calls` come from the solutions and tables that went into it."""

    def __init__(self, expr: Expr, needs: Iterable[Need] = (), calls: Iterable[Any] = ()) -> None:
        self.expr, self.needs, self.calls = expr, dict.fromkeys(needs), dict.fromkeys(calls)

    def __array_ufunc__(self, ufunc: Any, method: str, *inputs: Any, **keywords: Any) -> Value:
        name = ufunc.__name__
        if method != "__call__" or getattr(np, name, None) is not ufunc or name not in OF_NUMBERS | OF_CONDITIONS:
            raise _unknown(name if method == "__call__" else f"{name}.{method}")
        # `x += y` comes with out=x. A new value serves, as it does for a float.
        if set(keywords) - {"out"} or any(out is not inputs[0] for out in keywords.get("out", ())):
            raise InputError(f"np.{name} cannot be traced with {', '.join(keywords)}=. Use its result, or np.where.")
        return _applied(name, *inputs)

    def __array_function__(self, function: Any, _: Any, args: Any, keywords: Any) -> Any:
        if function not in _FUNCTIONS:
            raise _unknown(function.__name__)
        return _FUNCTIONS[function](*args, **keywords)

    def __bool__(self) -> NoReturn:
        raise InputError(
            "a formula is traced once for all points, so it cannot decide with if, and, or, not, min, max or "
            "x < y < z. Write np.where(condition, this, that), (x < y) & (y < z), |, ~, np.minimum or np.maximum."
        )

    def __float__(self, *_: Any) -> NoReturn:
        raise InputError(
            "a traced value is no single number, so float, int, round, math.sin and the rest of math cannot take it. "
            "Write np.sin, np.sqrt, np.floor and so on, and ** for math.pow."
        )

    __index__ = __round__ = __trunc__ = __float__

    def __array__(self, *_: Any, **__: Any) -> NoReturn:
        raise InputError(
            "a traced value cannot go into an array, or to a function that makes one, as SciPy's do. Write it with "
            "operators, sum, np.polyval and NumPy's elementary functions, or tabulate it in an sg.Table and call that."
        )

    def __repr__(self) -> str:
        return f"<a traced value of {', '.join(sorted(self.expr.variables)) or 'no input'}>"


def _unknown(name: str) -> InputError:
    known = sorted({*OF_NUMBERS, *(function.__name__ for function in _FUNCTIONS)})
    return InputError(
        f"the function {name} cannot be traced. Tabulate it in an sg.Table and call that, or write it with these of "
        f"NumPy's: {', '.join(known)}."
    )


def value_of(item: Any, what: str = "a formula computes with") -> Value:
    if isinstance(item, Value):
        return item
    item = item.item() if isinstance(item, np.ndarray | np.generic) and not item.ndim else item
    if isinstance(item, bool):
        return Value(TRUE if item else FALSE)
    if not isinstance(item, numbers.Real):
        raise InputError(
            f"{what} traced values and plain single numbers, not {repr(item)[:60]}. "
            "Whatever varies must be a ratio of the solution's lengths."
        )
    return Value(lift(float(item)))


def returned_by(name: str, call: Callable[[], object]) -> Value:
    """The number that a user's function gives when `call` traces it."""
    try:
        result = call()
    except (TypeError, TypingError) as fault:
        raise InputError(
            f"{name} cannot be traced ({str(fault)[:200]}). Compiled functions cannot take a "
            "traced value: call sg.beta in place of a kernel, or the plain Python function, or an sg.Table."
        ) from fault
    value = value_of(result, f"{name} must return one value. It can return")
    if value.expr.kind != "float":
        raise InputError(f"{name} returns a condition. Turn it into numbers with np.where.")
    return value


def derived(expr: Expr, parents: Sequence[Value], needs: Iterable[Need] = (), calls: Iterable[Any] = ()) -> Value:
    """A value that inherits from `parents`. Each end of a limit is kept apart, as the search for a size reads them."""
    own = [(label, end) for label, holds in needs for end in _ends(holds) if end is not TRUE]
    return Value(expr, [*(need for parent in parents for need in parent.needs), *own], [*_calls(parents), *calls])


def _calls(parents: Sequence[Value]) -> list[Any]:
    return [call for parent in parents for call in parent.calls]


def _ends(holds: Expr) -> list[Expr]:
    return [end for part in holds.args for end in _ends(part)] if holds.op == "and" else [holds]


def _applied(name: str, *inputs: Any) -> Value:
    values = [value_of(item) for item in inputs]
    are_conditions = all(value.expr.kind == "bool" for value in values)
    if name in OF_CONDITIONS and not name.startswith("logical") and not are_conditions:
        raise InputError("&, |, ^ and ~ take conditions. Bracket each, as in (x > 0) & (x < 1). A power is **.")
    name = "logical_or" if name == "add" and are_conditions else name  # as in NumPy
    function, kind = (OF_CONDITIONS[name], as_condition) if name in OF_CONDITIONS else (OF_NUMBERS[name], as_number)
    return derived(function(*(kind(value.expr) for value in values)), values)


def _where(condition: Any, x: Any, y: Any) -> Value:
    """The limits of a branch hold only where it is taken."""
    test, yes, no = parents = [value_of(item) for item in (condition, x, y)]
    taken, needs = as_condition(test.expr), list(test.needs)
    for branch, other, excused in ((yes, no, ~taken), (no, yes, taken)):
        for label, holds in branch.needs:
            needs.append((label, holds if (label, holds) in other.needs else holds | excused))
    branches = (yes.expr, no.expr) if yes.expr.kind == no.expr.kind else (as_number(yes.expr), as_number(no.expr))
    return Value(where(taken, *branches), needs, _calls(parents))


def _select(condlist: Sequence[Any], choicelist: Sequence[Any], default: Any = 0) -> Any:
    for condition, choice in reversed(list(zip(condlist, choicelist, strict=True))):
        default = _where(condition, choice, default)
    return default


def _clip(a: Any, a_min: Any = None, a_max: Any = None, *, min: Any = None, max: Any = None) -> Any:
    for name, bound in (("maximum", a_min), ("maximum", min), ("minimum", a_max), ("minimum", max)):
        a = a if bound is None else _applied(name, a, bound)
    return a


def _interp(x: Any, xp: Any, fp: Any, left: Any = None, right: Any = None) -> Any:
    knots, values = np.asarray(xp, float), np.asarray(fp, float)
    if knots.ndim != 1 or knots.size < 2 or values.shape != knots.shape or not (np.diff(knots) > 0).all():
        raise InputError("np.interp needs at least two xp, which increase, and one fp for each.")
    if not np.isfinite([knots, values]).all():
        raise InputError("np.interp needs finite xp and fp.")
    found = derived(rounded(multilinear([knots], values, [as_number(x.expr)])), [x])
    for beyond, value in ((x < knots[0], left), (x > knots[-1], right)):
        found = found if value is None else _where(beyond, value, found)
    return found


def _isclose(a: Any, b: Any, rtol: float = 1e-5, atol: float = 1e-8) -> Any:
    a, b = value_of(a), value_of(b)
    return (abs(a - b) <= atol + rtol * abs(b)) & np.isfinite(b) | (a == b)


def _round(a: Any, decimals: int = 0) -> Any:
    scale = 10.0 ** abs(decimals)
    return np.rint(a * scale) / scale if decimals >= 0 else np.rint(a / scale) * scale


_FUNCTIONS: dict[Any, Callable[..., Any]] = {
    np.where: _where,
    np.select: _select,
    np.clip: _clip,
    np.interp: _interp,
    np.isclose: _isclose,
    np.round: _round,
    np.around: _round,
    np.sinc: functools.partial(_applied, "sinc"),
    np.polyval: lambda p, x: functools.reduce(lambda total, term: total * x + term, p, 0.0),
    np.ones_like: lambda a: 1.0,
    np.zeros_like: lambda a: 0.0,
    np.full_like: lambda a, fill_value: fill_value,
}
