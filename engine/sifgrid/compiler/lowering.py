"""Rewrites a graph in the operations that are single SIMD instructions."""

import operator
import weakref
from collections.abc import Iterator, Sequence

from ..maths.control import Deferred, Loop, Subroutine, loop_node
from ..maths.expr import Expr, node, walk
from ..maths.operations import OPERATIONS

_FUSING = {"add": operator.add, "sub": operator.sub}  # a function may end in a product, which a sum then takes in
_subroutines: "weakref.WeakKeyDictionary[Subroutine, Subroutine | None]" = weakref.WeakKeyDictionary()


def _lowered_subroutine(subroutine: Subroutine) -> Subroutine:
    if isinstance(subroutine, Deferred):
        return subroutine
    if subroutine not in _subroutines:
        _subroutines[subroutine] = own = Subroutine(subroutine.parameters, lowered(subroutine.results))
        own.is_rare, _subroutines[own] = subroutine.is_rare, None  # it is lowered already
    return _subroutines[subroutine] or subroutine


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
        if isinstance(subroutine := expr.value, Subroutine):
            return _lowered_subroutine(subroutine).call(args[1 : 1 + len(subroutine.parameters)], skip=args[0])
        if callable(simd := OPERATIONS[expr.op].simd):
            return lower([simd(*args) if expr.value is None else simd(expr.value, *args)])[0]
        if all(map(operator.is_, args, expr.args)):
            return expr
        return _FUSING[expr.op](*args) if expr.op in _FUSING else node(expr.op, *args, kind=expr.kind, value=expr.value)

    return lower(outputs)


def inner_parts(outputs: Sequence[Expr], operands: Sequence[Expr]) -> Iterator[Loop | Subroutine]:
    """Every loop and subroutine that a graph runs, each after those that it runs itself, unless it is rare."""
    seen: set[Subroutine] = set()

    def below(outputs: Sequence[Expr], operands: Sequence[Expr]) -> Iterator[Loop | Subroutine]:
        for expr in walk(outputs, stop=set(operands)):
            if isinstance(part := expr.value, Loop):
                yield from below([*part.following, part.finished], expr.args[len(part.state) :])
                yield part
            elif isinstance(part, Subroutine) and part not in seen:
                seen.add(part)
                yield from () if isinstance(part, Deferred) or part.is_rare else below(part.results, part.operands)
                yield part

    return below(outputs, operands)
