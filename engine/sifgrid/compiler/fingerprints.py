"""Names for graphs that are equal only if the graphs compute the same thing."""

import functools
import hashlib
import weakref
from collections.abc import Sequence

from ..maths.control import Deferred, Loop, Subroutine
from ..maths.expr import Expr, walk
from .cache import digest

_of_subroutines: "weakref.WeakKeyDictionary[Subroutine, str]" = weakref.WeakKeyDictionary()


@functools.lru_cache(maxsize=64)  # a table of five axes is read at 32 corners
def array_digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()[:24]


def of_subroutine(subroutine: Subroutine) -> str:
    if isinstance(subroutine, Deferred):
        return subroutine.key
    if subroutine not in _of_subroutines:
        _of_subroutines[subroutine] = fingerprint(subroutine.results, subroutine.operands)
    return _of_subroutines[subroutine]


def fingerprint(outputs: Sequence[Expr], operands: Sequence[Expr]) -> str:
    """Of lowered `outputs`, as a function of `operands`.

    An unfinished store resumes only under the same fingerprint, so its recipe and the lowered operations' names stay.
    """
    numbers = {operand: i for i, operand in enumerate(operands)}
    lines: list[object] = [operand.kind for operand in operands]
    for expr in walk(outputs, stop=set(operands)):
        value = expr.value
        if isinstance(value, Loop):
            given = [*value.state, *expr.args[len(value.state) :]]
            value = fingerprint([*value.following, value.finished], given), value.limit
        elif isinstance(value, Subroutine):
            value = of_subroutine(value)
        elif isinstance(value, bytes) and len(value) > 2**16:
            value = array_digest(value)
        numbers[expr] = len(lines)
        lines.append((expr.op, expr.kind, value, [numbers[arg] for arg in expr.args]))
    return digest(lines, [numbers[output] for output in outputs])
