"""Writes the loops and the calls of a graph."""

import functools
from collections.abc import Mapping, Sequence
from typing import Any, Protocol

from llvmlite import ir

from ..maths.control import Subroutine
from ..maths.expr import FALSE, Expr
from . import fingerprints
from .code import CACHE_LINE, INT64, Code, Word, call_named, everywhere
from .machine_code import symbol

LONG_LOOP = 1000  # steps; a loop that may take more looks at every step whether it is to stop
# Where each subroutine finds its operands, and what those are. Calls in a row store only the ones that change.
Frames = dict[Subroutine, tuple[Word, list[Any]]]


class Emitter(Protocol):
    """What writes the operations within them."""

    builder: Any
    lanes: int
    stop: Word | None
    frames: Frames

    def emit(self, outputs: Sequence[Expr], given: Mapping[Expr, Any], in_loop: bool = True) -> list[Any]: ...

    def load(self, kind: str, address: Word) -> Any: ...

    def store(self, kind: str, value: Any, address: Word) -> None: ...


def loop(emitter: Emitter, expr: Expr, args: Sequence[Any]) -> list[Any]:
    """A finished lane keeps its state, so a point's result does not depend on its neighbours."""
    builder, (variables, following, finished, limit, _) = emitter.builder, expr.value
    size, before = len(variables), builder.block
    test, body, after = (builder.append_basic_block(name) for name in ("test", "step", "after"))
    builder.branch(test)

    builder.position_at_end(test)
    count, *state = phis = [builder.phi(value.type) for value in (INT64(0), *args[:size])]
    for phi, value in zip(phis, (INT64(0), *args[:size]), strict=True):
        phi.add_incoming(value, before)
    given = dict(zip((*variables, *expr.args[size:]), (*state, *args[size:]), strict=True))
    in_step = (finished.args[0] if finished.op == "not" else finished).op == "everywhere"  # no lane finishes alone
    (is_finished,) = emitter.emit([finished], given)
    goes_on = builder.and_(
        builder.not_(everywhere(builder, is_finished)), builder.icmp_signed("<", count, INT64(limit))
    )
    if limit > LONG_LOOP and emitter.stop is not None:
        goes_on = builder.and_(goes_on, builder.icmp_signed("==", emitter.stop.watched().value, INT64(0)))
    builder.cbranch(goes_on, body, after)

    builder.position_at_end(body)
    kept = emitter.emit(following, given)
    kept = kept if in_step else [builder.select(is_finished, *pair) for pair in zip(state, kept, strict=True)]
    for phi, value in zip(phis, (builder.add(count, INT64(1)), *kept), strict=True):
        phi.add_incoming(value, builder.block)
    builder.branch(test)

    builder.position_at_end(after)
    return state


def key_of(subroutine: Subroutine, lanes: int) -> object:
    return "subroutine", fingerprints.of_subroutine(subroutine), lanes


def _slots(subroutine: Subroutine, frame: Word, lanes: int) -> tuple[list[Word], list[Word]]:
    """Where a subroutine finds its operands, and where it leaves its results."""
    count = len(subroutine.operands)
    slots = [frame + 8 * lanes * i for i in range(count + len(subroutine.result_kinds))]
    return slots[:count], slots[count:]


def call(emitter: Emitter, expr: Expr, skip: Any, args: Sequence[Any]) -> list[Any]:
    builder, subroutine = emitter.builder, expr.value
    if expr.args[0] is FALSE:
        return _call(emitter, subroutine, args, emitter.frames)
    before = builder.block
    with builder.if_then(builder.not_(everywhere(builder, skip))):
        results, after = _call(emitter, subroutine, args, {}), builder.block
    merged = [builder.phi(result.type) for result in results]
    for phi, result in zip(merged, results, strict=True):
        phi.add_incoming(ir.Constant(result.type, None), before)
        phi.add_incoming(result, after)
    return merged


def _call(emitter: Emitter, subroutine: Subroutine, args: Sequence[Any], frames: Frames) -> list[Any]:
    builder, lanes = emitter.builder, emitter.lanes
    if subroutine not in frames:
        size = 8 * lanes * (len(args) + len(subroutine.result_kinds))
        frames[subroutine] = Code(builder).on_stack(size, CACHE_LINE), [None] * len(args)
    frame, held = frames[subroutine]
    operands, results = _slots(subroutine, frame, lanes)
    for i, (operand, value) in enumerate(zip(subroutine.operands, args, strict=True)):
        if value is not held[i]:
            emitter.store(operand.kind, value, operands[i])
            held[i] = value
    assert emitter.stop is not None
    call_named(builder, symbol(key_of(subroutine, lanes)), INT64, frame.value, emitter.stop.value)
    return [emitter.load(kind, slot) for kind, slot in zip(subroutine.result_kinds, results, strict=True)]


def body(emitter: Emitter, subroutine: Subroutine, frame: Word) -> None:
    """The function that `call` calls. Each operand is loaded where it is first used, which spares registers."""
    operands, results = _slots(subroutine, frame, emitter.lanes)
    given = {
        operand: functools.partial(emitter.load, operand.kind, slot)
        for operand, slot in zip(subroutine.operands, operands, strict=True)
    }
    values = emitter.emit(subroutine.results, given, in_loop=False)
    for result, value, slot in zip(subroutine.results, values, results, strict=True):
        emitter.store(result.kind, value, slot)
