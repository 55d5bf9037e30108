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

MAX_LANES = 16
_LOOP_SIGNATURE = types.void(types.int64, types.CPointer(types.int64))
body: Any = None  # each kernel is a copy of a template below, with its own `body`


def _lanes() -> int:
    """A few registers' worth: a formula is a long chain of dependent steps, and several chains fill the pipeline."""
    return MAX_LANES if "+avx512f" in processor()[1] else 8


def _loop(count: int, addresses: Any) -> None:
    body(count, addresses)


_loops: dict[str, Any] = {}


def _loop_body(outputs: Sequence[Expr], operands: Sequence[Expr]) -> Any:
    lanes = _lanes()

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        count, table = args
        emitter = Emitter(builder, lanes)
        starts = [builder.load(builder.gep(table, [INT64(i)])) for i in range(len(operands) + len(outputs))]
        last = builder.sub(count, INT64(lanes))
        with cgutils.for_range_slice(builder, INT64(0), count, INT64(lanes)) as (index, _):
            # The final vector steps back over points already done, which spares a scalar remainder loop.
            offset = builder.mul(builder.select(builder.icmp_signed("<", index, last), index, last), INT64(8))
            places = [builder.add(start, offset) for start in starts]
            given = {expr: emitter.load(expr.kind, place) for expr, place in zip(operands, places, strict=False)}
            for expr, value, place in zip(outputs, emitter.emit(outputs, given), places[len(operands) :], strict=True):
                emitter.store(expr.kind, value, place)
        return context.get_dummy_value()

    return intrinsic(lambda context, count, addresses: (_LOOP_SIGNATURE, generate))


def loop_kernel(outputs: Sequence[Expr], operands: Sequence[Expr]) -> Any:
    """A C function of (count, addresses), for count ≥ MAX_LANES. The addresses are the operands', then the outputs'."""
    key = fingerprint(outputs, operands)
    if key not in _loops:
        kernel = cached(functools.partial(numba.cfunc, _LOOP_SIGNATURE), _loop, key, body=_loop_body(outputs, operands))
        _loops.setdefault(key, kernel)  # one that another thread is already running must stay alive
    return _loops[key]


def assembly(outputs: Sequence[Expr], operands: Sequence[Expr]) -> str:
    """The machine code of that kernel, compiled afresh, since the disk cache does not keep its text."""
    inline = _loop_body(outputs, operands)
    kernel = numba.cfunc(_LOOP_SIGNATURE)(lambda count, addresses: inline(count, addresses))
    return str(kernel._library.get_asm_str())


def scalar_kernel(output: Expr, operands: Sequence[Expr], *, for_c: bool = False) -> Any:
    """A numba function of one float an operand; with `for_c`, a `cfunc`."""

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
