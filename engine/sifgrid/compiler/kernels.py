"""The two shapes of compiled kernel: a SIMD loop over contiguous arrays, and a function of scalars."""

import functools
from collections.abc import Sequence
from typing import Any

import numba
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from ..maths.expr import Expr
from .cache import cached, processor
from .emit import INT64, Emitter, fingerprint
from .lowering import lowered

Uniform = tuple[int, ...]  # the operands that have one value a row
MAX_LANES = 16
_LOOP_SIGNATURE = types.void(types.int64, types.int64, types.CPointer(types.int64))
body: Any = None  # each kernel is a copy of a template below, with its own `body`


def _lanes() -> int:
    """A few registers' worth: a formula is a long chain of dependent steps, and several chains fill the pipeline."""
    return MAX_LANES if "+avx512f" in processor()[1] else 8


def _loop(count: int, rows: int, table: Any) -> None:
    body(count, rows, table)


_loops: dict[tuple[str, Uniform], Any] = {}


def _loop_body(outputs: Sequence[Expr], operands: Sequence[Expr], uniform: Uniform) -> Any:
    lanes, slots = _lanes(), len(operands) + len(outputs)

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        count, rows, table = args
        emitter, last = Emitter(builder, lanes), builder.sub(count, INT64(lanes))
        entries = [builder.load(builder.gep(table, [INT64(i)])) for i in range(2 * slots)]
        with cgutils.for_range(builder, rows) as row:
            starts = [builder.add(entries[i], builder.mul(row.index, entries[slots + i])) for i in range(slots)]
            given = {operands[i]: emitter.load(operands[i].kind, starts[i], repeated=True) for i in uniform}
            with cgutils.for_range_slice(builder, INT64(0), count, INT64(lanes)) as (index, _):
                # The final vector steps back over points already done, which spares a scalar remainder loop.
                offset = builder.mul(builder.select(builder.icmp_signed("<", index, last), index, last), INT64(8))
                for operand, start in zip(operands, starts, strict=False):
                    if operand not in given:
                        given[operand] = emitter.load(operand.kind, builder.add(start, offset))
                for expr, value, start in zip(
                    outputs, emitter.emit(outputs, given), starts[len(operands) :], strict=True
                ):
                    emitter.store(expr.kind, value, builder.add(start, offset))
        return context.get_dummy_value()

    return intrinsic(lambda context, count, rows, table: (_LOOP_SIGNATURE, generate))


def loop_kernel(outputs: Sequence[Expr], operands: Sequence[Expr], uniform: Uniform) -> Any:
    """A C function of (count, rows, table) that computes `rows` rows of count ≥ MAX_LANES points.

    The table holds the addresses of the operands and the outputs, and then how far apart each one's rows are.
    """
    key = fingerprint(outputs, operands), uniform
    if key not in _loops:
        inline = _loop_body(outputs, operands, uniform)
        kernel = cached(functools.partial(numba.cfunc, _LOOP_SIGNATURE), _loop, key, body=inline)
        _loops.setdefault(key, kernel)  # one that another thread is already running must stay alive
    return _loops[key]


def assembly(outputs: Sequence[Expr], operands: Sequence[Expr]) -> str:
    """The machine code of that kernel, compiled afresh, since the disk cache does not keep its text."""
    inline = _loop_body(lowered(outputs), operands, ())
    kernel: Any = numba.cfunc(_LOOP_SIGNATURE)(lambda count, rows, table: inline(count, rows, table))
    return str(kernel._library.get_asm_str())


def scalar_kernel(output: Expr, operands: Sequence[Expr], *, for_c: bool = False) -> Any:
    """A numba function of one float an operand; with `for_c`, a `cfunc`."""
    (output,) = lowered([output])

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        given = dict(zip(operands, cgutils.unpack_tuple(builder, args[0]), strict=True))
        return Emitter(builder, lanes=1).emit([output], given)[0]

    floats = types.UniTuple(types.float64, len(operands))
    inline = intrinsic(lambda context, values: (types.float64(floats), generate))
    # numba needs named arguments, so the template is written out.
    names = ", ".join(operand.value for operand in operands)
    scope: dict[str, Any] = {"__name__": __name__}
    exec(compile(f"def kernel({names}): return body(({names},))", __file__, "exec"), scope)
    signature = types.float64(*floats)
    decorator = functools.partial(numba.cfunc if for_c else functools.partial(numba.njit, nogil=True), signature)
    return cached(decorator, scope["kernel"], (fingerprint([output], operands), names, for_c), body=inline)
