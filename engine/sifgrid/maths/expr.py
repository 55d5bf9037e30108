"""Expressions: arithmetic that is recorded instead of run.

A formula is ordinary Python called once on `Expr` values. The graph that it leaves tells the compiler which
inputs every intermediate reads. Arithmetic is never rearranged, so every way of running a graph gives the same bits.
"""

from __future__ import annotations

import weakref
from collections.abc import Callable, Container, Iterable
from typing import Any, Literal, TypeAlias

Kind: TypeAlias = Literal["float", "int", "bool", "loop", "several"]  # a "result" picks from the last two
Number: TypeAlias = "Expr | float"


class Expr:
    """One of `OPERATIONS` and its arguments. Equal expressions are one object, so shared work is done once."""

    __slots__ = ("__weakref__", "args", "kind", "op", "value", "variables")
    __array_ufunc__ = None

    def __init__(self, op: str, args: tuple[Expr, ...], kind: Kind, value: Any) -> None:
        self.op, self.args, self.kind, self.value = op, args, kind, value
        self.variables: frozenset[str] = frozenset([value] if op == "variable" else ())
        for arg in args:
            if not arg.variables <= self.variables:
                self.variables = self.variables | arg.variables if self.variables else arg.variables

    def __add__(self, other: Number) -> Expr:
        other = lift(other)
        # Fusing here, and not in LLVM, keeps the rounding the same however the graph is later cut up.
        for product, term in ((self, other), (other, self)):
            if product.op == "mul":
                return node("fma", *product.args, term)
        return node("add", self, other)

    def __sub__(self, other: Number) -> Expr:
        other = lift(other)
        if other.op == "mul":
            return node("fma", -other.args[0], other.args[1], self)
        return self + -other if self.op == "mul" else node("sub", self, other)

    def __mul__(self, other: Number) -> Expr:
        other = lift(other)
        return other if self is ONE else self if other is ONE else node("mul", self, other)

    def __truediv__(self, other: Number) -> Expr:
        if not isinstance(other, Expr):
            return self * (1 / other)
        return self if other is ONE else node("div", self, other)

    def __radd__(self, other: float) -> Expr:
        return lift(other) + self

    def __rsub__(self, other: float) -> Expr:
        return lift(other) - self

    def __rmul__(self, other: float) -> Expr:
        return lift(other) * self

    def __rtruediv__(self, other: float) -> Expr:
        return lift(other) / self

    def __pow__(self, exponent: int) -> Expr:
        """A whole power, by squaring. Use `power` for any other."""
        if not isinstance(exponent, int) or exponent < 1:
            raise TypeError("** takes a positive whole exponent; use power() for others")
        if exponent == 1:
            return self
        half = self ** (exponent // 2)
        return half * half * self if exponent % 2 else half * half

    def __neg__(self) -> Expr:
        return node("neg", self)

    def __abs__(self) -> Expr:
        return node("abs", self)

    def __lt__(self, other: Number) -> Expr:
        return node("less", self, other, kind="bool")

    def __le__(self, other: Number) -> Expr:
        return node("at_most", self, other, kind="bool")

    def __gt__(self, other: Number) -> Expr:
        return lift(other) < self

    def __ge__(self, other: Number) -> Expr:
        return lift(other) <= self

    def __and__(self, other: Expr) -> Expr:
        return node("and", self, other, kind=self.kind)

    def __or__(self, other: Expr) -> Expr:
        return node("or", self, other, kind=self.kind)

    def __xor__(self, other: Expr) -> Expr:
        return node("xor", self, other, kind=self.kind)

    def __invert__(self) -> Expr:
        return node("not", self, kind=self.kind)

    def __bool__(self) -> bool:
        raise TypeError("an expression has no truth value; use where()")

    def __float__(self) -> float:
        raise TypeError("math and NumPy functions would stop the loop from vectorising; use sifgrid.maths.functions")


_nodes: weakref.WeakValueDictionary[tuple[Any, ...], Expr] = weakref.WeakValueDictionary()


def node(op: str, *args: Number, kind: Kind = "float", value: Any = None) -> Expr:
    lifted = tuple(map(lift, args))
    key = (op, kind, value, *map(id, lifted))
    known = _nodes.get(key)
    return _nodes.setdefault(key, Expr(op, lifted, kind, value)) if known is None else known


def lift(number: Number) -> Expr:
    # Hexadecimal text tells 0.0 from -0.0, and lets NaN equal itself.
    return number if isinstance(number, Expr) else node("constant", value=float(number).hex())


def integer(number: int) -> Expr:
    return node("constant", kind="int", value=number)


def variable(name: str, kind: Kind = "float") -> Expr:
    return node("variable", kind=kind, value=name)


def where(condition: Expr, yes: Number, no: Number) -> Expr:
    yes, no = lift(yes), lift(no)
    return yes if yes is no else node("select", condition, yes, no, kind=yes.kind)


def equal(left: Number, right: Number) -> Expr:
    return node("equal", left, right, kind="bool")


ONE = lift(1.0)
TRUE = node("constant", kind="bool", value=1)
FALSE = node("constant", kind="bool", value=0)


def walk(roots: Iterable[Expr], stop: Container[Expr] = ()) -> list[Expr]:
    """The nodes below `roots`, arguments first. Nodes in `stop` are left out, with all that lies below them."""
    order: dict[Expr, None] = {}
    stack = [(root, False) for root in reversed(list(roots))]
    while stack:
        current, expanded = stack.pop()
        if expanded:
            order[current] = None
        elif current not in order and current not in stop:
            stack.append((current, True))
            stack.extend((arg, False) for arg in reversed(current.args))
    return list(order)


def frontier(roots: Iterable[Expr], is_outside: Callable[[Expr], bool]) -> list[Expr]:
    """The topmost nodes that pass `is_outside`, constants aside: what the rest of the graph needs to be given."""
    found: dict[Expr, bool] = {}
    stack = list(roots)[::-1]
    while stack:
        current = stack.pop()
        if current.variables and current not in found:
            found[current] = is_outside(current)
            if not found[current]:
                stack.extend(reversed(current.args))
    return [expr for expr, outside in found.items() if outside]
