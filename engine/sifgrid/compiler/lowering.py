"""Rewrites a graph in the operations that are single SIMD instructions."""

import operator
from collections.abc import Sequence

from ..maths.expr import Expr, Loop, loop_node, node, walk
from ..maths.operations import OPERATIONS

_FUSING = {"add": operator.add, "sub": operator.sub}  # a function may end in a product, which a sum then takes in


def lowered(outputs: Sequence[Expr]) -> tuple[Expr, ...]:
    """It comes before a graph is cut into stages, so that xʸ on a grid takes each x's logarithm once."""
    done: dict[Expr, Expr] = {}

    def lower(roots: Sequence[Expr]) -> tuple[Expr, ...]:
        for expr in walk(roots, stop=done):
            done[expr] = rewritten(expr, tuple(done[arg] for arg in expr.args))
            done.setdefault(done[expr], done[expr])
        return tuple(done[root] for root in roots)

    def rewritten(expr: Expr, args: tuple[Expr, ...]) -> Expr:
        if isinstance(loop := expr.value, Loop):
            *following, finished = lower([*loop.following, loop.finished])
            return loop_node(loop._replace(following=tuple(following), finished=finished), args[: len(loop.state)])
        if callable(simd := OPERATIONS[expr.op].simd):
            return lower([simd(*args) if expr.value is None else simd(expr.value, *args)])[0]
        if all(map(operator.is_, args, expr.args)):
            return expr
        return _FUSING[expr.op](*args) if expr.op in _FUSING else node(expr.op, *args, kind=expr.kind, value=expr.value)

    return lower(outputs)
