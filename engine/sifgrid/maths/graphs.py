"""Expressions kept as plain data, which pickles, and can be written out again on other inputs."""

from collections.abc import Callable, Sequence
from typing import Any

from .expr import Expr, Kind, node, walk


class Graph:
    """It holds no loops and no subroutines."""

    def __init__(self, outputs: Sequence[Expr]) -> None:
        places = {expr: i for i, expr in enumerate(walk(outputs))}
        self._steps: list[tuple[str, Kind, Any, list[int]]] = [
            (expr.op, expr.kind, expr.value, [places[arg] for arg in expr.args]) for expr in places
        ]
        self._outputs = [places[output] for output in outputs]

    def on(self, read: Callable[[str], Expr]) -> list[Expr]:
        """The outputs, with `read(name)` in place of each variable."""
        made: list[Expr] = []
        for op, kind, value, args in self._steps:
            made.append(read(value) if op == "variable" else node(op, *(made[i] for i in args), kind=kind, value=value))
        return [made[i] for i in self._outputs]
