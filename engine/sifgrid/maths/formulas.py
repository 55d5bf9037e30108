"""A formula that is written as text. It is parsed as arithmetic and never run as Python, so a file may hold one."""

import ast
from collections.abc import Mapping
from typing import Any

import numpy as np

from ..errors import InputError, unknown
from .numpy_functions import OF_NUMBERS
from .values import Value, value_of

_OPERATORS: dict[type, Any] = {
    ast.Add: np.add, ast.Sub: np.subtract, ast.Mult: np.multiply, ast.Div: np.divide, ast.Pow: np.power,
    ast.USub: np.negative, ast.UAdd: np.positive, ast.BitAnd: np.bitwise_and, ast.BitOr: np.bitwise_or,
    ast.Invert: np.invert, ast.Lt: np.less, ast.LtE: np.less_equal, ast.Gt: np.greater, ast.GtE: np.greater_equal,
    ast.Eq: np.equal, ast.NotEq: np.not_equal,
}  # fmt: skip
# Each with the number of its arguments
_FUNCTIONS: dict[str, tuple[Any, int]] = {
    **{name: (getattr(np, name), getattr(np, name).nin) for name in OF_NUMBERS if name != "sinc"},
    "where": (np.where, 3),
    "clip": (np.clip, 3),
    "abs": (np.abs, 1),
    "min": (np.minimum, 2),
    "max": (np.maximum, 2),
}
_LONGEST = 2000


class Formula:
    """Numbers, names, `pi`, operators and NumPy's elementary functions, with or without `np.` before them."""

    def __init__(self, text: str) -> None:
        if len(text) > _LONGEST:
            raise InputError(f"a formula may have at most {_LONGEST:,} characters.")
        try:
            # As Python's ^, a power would bind less tightly than a product.
            self._tree = ast.parse(" ".join(text.replace("^", "**").split()), mode="eval").body
        except (SyntaxError, ValueError, RecursionError, MemoryError) as error:
            raise InputError(f"the formula cannot be read: {getattr(error, 'msg', 'it is too deep')}.") from None
        called = {part.func for part in ast.walk(self._tree) if isinstance(part, ast.Call)}
        names = (part for part in ast.walk(self._tree) if isinstance(part, ast.Name) and part not in called)
        self.names = sorted({name.id for name in names} - {"np", "pi"})

    def __call__(self, values: Mapping[str, Value]) -> Value:
        try:
            return _value(self._tree, values)
        except (RecursionError, OverflowError):
            raise InputError("the formula is nested too deeply, or a number in it is too large.") from None


def _bare(part: ast.expr) -> str:
    return ast.unparse(part).removeprefix("np.")


def _value(part: ast.expr, values: Mapping[str, Value]) -> Value:
    match part:
        case ast.Constant(value=int() | float() as number):
            return value_of(number)
        case ast.Name() | ast.Attribute() if _bare(part) == "pi":
            return value_of(np.pi)
        case ast.Name(id=name) if name in values:
            return values[name]
        case ast.BinOp(left, op, right) | ast.Compare(left, [op], [right]) if type(op) in _OPERATORS:
            function, arguments = _OPERATORS[type(op)], [left, right]
        case ast.UnaryOp(op, operand) if type(op) in _OPERATORS:
            function, arguments = _OPERATORS[type(op)], [operand]
        case ast.Call(called, arguments, []):
            if (name := _bare(called)) not in _FUNCTIONS:
                raise unknown("function in a formula", name, sorted(_FUNCTIONS))
            function, count = _FUNCTIONS[name]
            if len(arguments) != count:
                raise InputError(f"{name} takes {count} argument{'s' * (count > 1)}, not {len(arguments)}.")
        case _:
            raise InputError(
                f"a formula cannot hold {ast.unparse(part)[:60]!r}. Write it with numbers, names, + - * / **, "
                "functions such as sqrt, and where((x < y) & (y < z), this, that)."
            )
    return value_of(function(*(_value(argument, values) for argument in arguments)))
