"""Writes a lowered graph as LLVM instructions inside a numba function."""

import hashlib
import struct
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import Any

from llvmlite import ir

from ..maths.expr import Expr, Loop, walk
from ..maths.operations import OPERATIONS
from .cache import digest
from .code import BIT, BYTE, DOUBLE, INT32, INT64, Word, call_named, spread
from .libm import call_unless
from .ordering import interleaved

_ELEMENTS = {"float": DOUBLE, "int": INT64, "bool": BIT}
_MOST_HOISTED = 150


@lru_cache(maxsize=64)  # a table of five axes is read at 32 corners
def _array_digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()[:24]


def fingerprint(outputs: Sequence[Expr], operands: Sequence[Expr]) -> str:
    """Equal for two graphs only if they compute the same thing from their operands.

    An unfinished store resumes only under the same fingerprint, so its recipe and the lowered operations' names stay.
    """
    numbers = {operand: i for i, operand in enumerate(operands)}
    lines: list[object] = [operand.kind for operand in operands]
    for expr in walk(outputs, stop=set(operands)):
        value = expr.value
        if isinstance(value, Loop):
            given = [*value.state, *expr.args[len(value.state) :]]
            value = fingerprint([*value.following, value.finished], given), value.limit
        elif isinstance(value, bytes) and len(value) > 2**16:
            value = _array_digest(value)
        numbers[expr] = len(lines)
        lines.append((expr.op, expr.kind, value, [numbers[arg] for arg in expr.args]))
    return digest(lines, [numbers[output] for output in outputs])


def _takes_coefficients(expr: Expr) -> bool:
    return expr.op == "fma" and bool(expr.variables)


def _coefficients(order: Iterable[Expr]) -> dict[Expr, int]:
    """The constants of a long polynomial, numbered as they are used; or none, if there are only a few."""
    found = dict.fromkeys(x for expr in order if _takes_coefficients(expr) for x in expr.args if x.op == "constant")
    return {constant: i for i, constant in enumerate(found)} if len(found) > _MOST_HOISTED else {}


class Emitter:
    """Emits each operation on `lanes` points at once, so vectorising never depends on LLVM's judgement."""

    def __init__(self, builder: Any, lanes: int) -> None:
        self.builder, self.lanes = builder, lanes

    def type_of(self, kind: str) -> Any:
        return _ELEMENTS[kind] if self.lanes == 1 else ir.VectorType(_ELEMENTS[kind], self.lanes)

    def constant(self, kind: str, number: float) -> Any:
        element = ir.Constant(_ELEMENTS[kind], number)
        return element if self.lanes == 1 else ir.Constant(self.type_of(kind), [element] * self.lanes)

    def emit(self, outputs: Sequence[Expr], given: dict[Expr, Any]) -> list[Any]:
        values, order = dict(given), walk(outputs, stop=given)
        places = _coefficients(order) if self.lanes > 1 else {}
        table = self._unhoistable(places) if places else None
        if self.lanes > 1 and not places:  # all the chains of a long polynomial at once would run out of registers
            order = interleaved(order)

        def argument(user: Expr, arg: Expr) -> Any:
            if arg not in places or not _takes_coefficients(user):
                return values[arg]
            return spread(self.builder, self.builder.load(self.builder.gep(table, [INT64(places[arg])])), self.lanes)

        for expr in order:
            values[expr] = self._operation(expr, [argument(expr, arg) for arg in expr.args])
        return [values[output] for output in outputs]

    def _unhoistable(self, constants: Iterable[Expr]) -> Any:
        """Their array. Left to itself, LLVM spreads each over a vector before the loop, which overflows the cache."""
        start = self._array(b"".join(struct.pack("d", float.fromhex(constant.value)) for constant in constants))
        # An empty instruction hides that the address is the same in every pass.
        return self.builder.asm(ir.FunctionType(start.type, [start.type]), "", "=r,0", [start], side_effect=True)

    def load(self, kind: str, address: Word, repeated: bool = False) -> Any:
        """Every kind takes eight bytes in memory; true is all ones. `repeated` puts one value in every lane."""
        stored = self.type_of("int" if kind == "bool" else kind)
        value = spread(self.builder, address.load(stored.element), self.lanes) if repeated else address.load(stored)
        return self.builder.icmp_signed("<", value, self.constant("int", 0)) if kind == "bool" else value

    def store(self, kind: str, value: Any, address: Word) -> None:
        address.store(self.builder.sext(value, self.type_of("int")) if kind == "bool" else value)

    def _operation(self, expr: Expr, args: list[Any]) -> Any:
        how = OPERATIONS[expr.op].simd
        if not isinstance(how, str) or not how:
            raise NotImplementedError(f"no instruction for {expr.op} {expr.value}")
        if how.startswith("emit_"):
            return getattr(self, how)(expr, *args)
        if how.startswith("llvm."):
            name = f"{how}.{'' if self.lanes == 1 else f'v{self.lanes}'}f64"
            return call_named(self.builder, name, args[0].type, *args)
        return getattr(self.builder, how)(*args)

    def emit_constant(self, expr: Expr) -> Any:
        return self.constant(expr.kind, float.fromhex(expr.value) if expr.kind == "float" else expr.value)

    def emit_compare(self, expr: Expr, *args: Any) -> Any:
        compare = self.builder.icmp_signed if expr.args[0].kind == "int" else self.builder.fcmp_ordered
        return compare(expr.value, *args)

    def emit_not(self, expr: Expr, condition: Any) -> Any:
        return self.builder.xor(condition, self.constant("bool", 1))

    def emit_bitcast(self, expr: Expr, value: Any) -> Any:
        return self.builder.bitcast(value, self.type_of(expr.kind))

    def emit_identity(self, expr: Expr, value: Any) -> Any:
        return value

    def emit_result(self, expr: Expr, state: list[Any]) -> Any:
        return state[expr.value]

    def _array(self, doubles: bytes) -> Any:
        builder, name = self.builder, f"table_{_array_digest(doubles)}"
        table = builder.module.globals.get(name)
        if table is None:
            data = ir.Constant(ir.ArrayType(BYTE, len(doubles)), bytearray(doubles))
            table = ir.GlobalVariable(builder.module, data.type, name)
            table.initializer, table.global_constant, table.linkage, table.align = data, True, "internal", 8
        return builder.bitcast(table, DOUBLE.as_pointer())

    def emit_fetch(self, expr: Expr, index: Any) -> Any:
        builder, start = self.builder, self._array(expr.value)
        if self.lanes == 1:
            return builder.load(builder.gep(start, [index]))
        result = self.constant("float", 0.0)
        for lane in map(INT32, range(self.lanes)):
            entry = builder.load(builder.gep(start, [builder.extract_element(index, lane)]))
            result = builder.insert_element(result, entry, lane)
        return result

    def emit_libm(self, expr: Expr, *args: Any) -> Any:
        return call_unless(self.builder, expr.value, *args)

    def emit_loop(self, expr: Expr, *args: Any) -> list[Any]:
        """A finished lane keeps its state, so a point's result does not depend on its neighbours."""
        builder, loop = self.builder, expr.value
        size, before = len(loop.state), builder.block
        test, body, after = (builder.append_basic_block(name) for name in ("test", "step", "after"))
        builder.branch(test)

        builder.position_at_end(test)
        count, *state = phis = [builder.phi(value.type) for value in (INT64(0), *args[:size])]
        for phi, value in zip(phis, (INT64(0), *args[:size]), strict=True):
            phi.add_incoming(value, before)
        given = dict(zip((*loop.state, *expr.args[size:]), (*state, *args[size:]), strict=True))
        (finished,) = self.emit([loop.finished], given)
        mask = finished if self.lanes == 1 else builder.bitcast(finished, ir.IntType(self.lanes))
        unfinished = builder.icmp_unsigned("!=", mask, mask.type(2**self.lanes - 1))
        builder.cbranch(builder.and_(unfinished, builder.icmp_signed("<", count, INT64(loop.limit))), body, after)

        builder.position_at_end(body)
        following = self.emit(loop.following, given)
        kept = [builder.select(finished, old, new) for old, new in zip(state, following, strict=True)]
        for phi, value in zip(phis, (builder.add(count, INT64(1)), *kept), strict=True):
            phi.add_incoming(value, builder.block)
        builder.branch(test)

        builder.position_at_end(after)
        return state
