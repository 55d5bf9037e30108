"""Writes a lowered graph as LLVM instructions."""

import functools
import struct
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from llvmlite import ir

from ..maths.expr import Expr, walk
from ..maths.operations import OPERATIONS
from . import addressing, control_flow
from .code import BIT, BYTE, DOUBLE, INT64, Word, call_named, everywhere, spread
from .fingerprints import array_digest
from .libm import call_unless
from .ordering import interleaved, is_mostly_polynomial, side_by_side

_ELEMENTS = {"float": DOUBLE, "int": INT64, "bool": BIT}
_MOST_HOISTED = 150


def _takes_coefficients(expr: Expr) -> bool:
    return expr.op == "fma" and bool(expr.variables)


def _coefficients(order: Iterable[Expr]) -> dict[Expr, int]:
    """The constants of a long polynomial, numbered as they are used; or none, if there are only a few."""
    found = dict.fromkeys(x for expr in order if _takes_coefficients(expr) for x in expr.args if x.op == "constant")
    return {constant: i for i, constant in enumerate(found)} if len(found) > _MOST_HOISTED else {}


@functools.cache
def _type_of(kind: str, lanes: int) -> Any:
    return _ELEMENTS[kind] if lanes == 1 else ir.VectorType(_ELEMENTS[kind], lanes)


class _Splat(ir.Constant):
    """One number in every lane. Written lane by lane, constants would be most of the text that LLVM has to parse."""

    def __init__(self, vector: Any, element: Any) -> None:
        self.type, self.constant = vector, element

    def get_reference(self) -> str:
        return f"splat ({self.constant})"


class Emitter:
    """Emits each operation on `lanes` points at once, so vectorising never depends on LLVM's judgement.

    `stop` is the address of a word that ends long loops early once it is not 0.
    """

    def __init__(self, builder: Any, lanes: int, stop: Word | None = None) -> None:
        self.builder, self.lanes, self.stop = builder, lanes, stop
        self.frames: control_flow.Frames = {}

    def type_of(self, kind: str) -> Any:
        return _type_of(kind, self.lanes)

    def constant(self, kind: str, number: float) -> Any:
        element = ir.Constant(_ELEMENTS[kind], number)
        return element if self.lanes == 1 else _Splat(self.type_of(kind), element)

    def emit(self, outputs: Sequence[Expr], given: Mapping[Expr, Any], in_loop: bool = True) -> list[Any]:
        """A value that is `given` as a function is made by calling that, where it is first used.

        Code that is not `in_loop` has nothing that LLVM could hoist its constants out of.
        """
        values, order = dict(given), walk(outputs, stop=given)
        places = _coefficients(order) if self.lanes > 1 else {}
        table = self._unhoistable(places) if places and in_loop else None
        if self.lanes > 1 and not places:  # all the chains of a long polynomial at once would run out of registers
            order = interleaved(order)
        if not in_loop and len(outputs) == 2 and is_mostly_polynomial(order):  # the registers have room for two
            order = side_by_side([walk([output], stop=given) for output in outputs])

        def value_of(expr: Expr) -> Any:
            if expr.op == "constant":
                return self.emit_constant(expr)
            if isinstance(values[expr], functools.partial):
                values[expr] = values[expr]()
            return values[expr]

        def argument(user: Expr, arg: Expr) -> Any:
            if table is None or arg not in places or not _takes_coefficients(user):
                return value_of(arg)
            coefficient = self.builder.gep(table, [INT64(places[arg])], source_etype=DOUBLE)
            return spread(self.builder, self.builder.load(coefficient, typ=DOUBLE), self.lanes)

        outer_frames, self.frames = self.frames, {}  # a loop's body may run any number of times, or never
        for expr in order:
            if expr.op != "constant":
                values[expr] = self._operation(expr, [argument(expr, arg) for arg in expr.args])
        self.frames = outer_frames
        return [value_of(output) for output in outputs]

    def _unhoistable(self, constants: Iterable[Expr]) -> Any:
        """Their array. Left to itself, LLVM spreads each over a vector before the loop, which overflows the cache."""
        data = b"".join(struct.pack("d", float.fromhex(constant.value)) for constant in constants)
        start = self._array(data).pointer()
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

    def emit_truncate(self, expr: Expr, value: Any) -> Any:
        return self.builder.fptosi(value, self.type_of("int"))

    def emit_identity(self, expr: Expr, value: Any) -> Any:
        return value

    def emit_result(self, expr: Expr, several: list[Any]) -> Any:
        return several[expr.value]

    def _array(self, doubles: bytes) -> Word:
        builder, name = self.builder, f"table_{array_digest(doubles)}"
        table = builder.module.globals.get(name)
        if table is None:
            data = ir.Constant(ir.ArrayType(BYTE, len(doubles)), bytearray(doubles))
            table = ir.GlobalVariable(builder.module, data.type, name)
            table.initializer, table.global_constant, table.linkage, table.align = data, True, "internal", 8
        return Word(builder, builder.ptrtoint(table, INT64))

    def emit_fetch(self, expr: Expr, index: Any) -> Any:
        return addressing.fetch(self.builder, self._array(expr.value), index)

    def emit_read(self, expr: Expr, addresses: Any) -> list[Any]:
        return addressing.read(self.builder, addresses, expr.value)

    def emit_polynomials(self, expr: Expr, addresses: Any, x: Any) -> list[Any]:
        return addressing.read_polynomials(self.builder, addresses, x, *expr.value)

    def emit_write(self, expr: Expr, addresses: Any, *values: Any) -> Any:
        addressing.write(self.builder, addresses, values)
        return self.builder.add(addresses, self.constant("int", 8 * len(values)))

    def emit_lanes_agree(self, expr: Expr, *values: Any) -> Any:
        return addressing.lanes_agree(self.builder, values)

    def emit_everywhere(self, expr: Expr, condition: Any) -> Any:
        return condition if self.lanes == 1 else spread(self.builder, everywhere(self.builder, condition), self.lanes)

    def emit_share(self, expr: Expr, *values: Any) -> Any:
        return addressing.share(self.builder, values)

    def emit_shared(self, expr: Expr, table: Any) -> Any:
        return addressing.shared(self.builder, table, expr.value)

    def emit_libm(self, expr: Expr, *args: Any) -> Any:
        return call_unless(self.builder, expr.value, *args)

    def emit_loop(self, expr: Expr, *args: Any) -> list[Any]:
        return control_flow.loop(self, expr, args)

    def emit_call(self, expr: Expr, skip: Any, *args: Any) -> list[Any]:
        return control_flow.call(self, expr, skip, args)
