"""The two shapes of compiled kernel: a SIMD loop over contiguous arrays, and a function of scalars."""

import ctypes
import functools
from collections.abc import Sequence
from typing import Any

import numba
from numba import types
from numba.extending import intrinsic

from ..maths.expr import Expr
from .cache import cached, processor
from .code import Code, Word, inline
from .emit import Emitter, fingerprint
from .internals import c_address, in_written_order
from .lowering import lowered

Uniform = tuple[int, ...]  # the operands that have one value a row
MAX_LANES = 16
_LOOP_SIGNATURE = types.void(types.int64, types.int64, types.int64)
body: Any = None  # each kernel is a copy of a template below, with its own `body`


def _lanes() -> int:
    """A few registers' worth: a formula is a long chain of dependent steps, and several chains fill the pipeline."""
    return MAX_LANES if "+avx512f" in processor()[1] else 8


def _loop(count: int, rows: int, table: int) -> None:
    body((count, rows, table))


_loops: dict[tuple[str, Uniform], Any] = {}


def _loop_body(outputs: Sequence[Expr], operands: Sequence[Expr], uniform: Uniform) -> Any:
    lanes, slots = _lanes(), len(operands) + len(outputs)

    def write(code: Code, count: Word, rows: Word, table: Word) -> None:
        code.align_stack()
        emitter = Emitter(code.builder, lanes)
        places, row_strides = [table[i] for i in range(slots)], [table[slots + i] for i in range(slots)]
        for row in code.range(0, rows):
            starts = [place + row * stride for place, stride in zip(places, row_strides, strict=True)]
            given = {operands[i]: emitter.load(operands[i].kind, starts[i], repeated=True) for i in uniform}
            for index in code.range(0, count, lanes, hot=True):
                # The final vector steps back over points already done, which spares a scalar remainder loop.
                offset = 8 * code.least(index, count - lanes)
                for operand, start in zip(operands, starts, strict=False):
                    if operand not in given:
                        given[operand] = emitter.load(operand.kind, start + offset)
                values = emitter.emit(outputs, given)
                for expr, value, start in zip(outputs, values, starts[len(operands) :], strict=True):
                    emitter.store(expr.kind, value, start + offset)

    return inline(write)


def loop_kernel(outputs: Sequence[Expr], operands: Sequence[Expr], uniform: Uniform) -> Any:
    """A C function of (count, rows, table) that computes `rows` rows of count ≥ MAX_LANES points.

    The table holds the addresses of the operands and the outputs, and then how far apart each one's rows are.
    """
    key = fingerprint(outputs, operands), uniform
    if key not in _loops:
        own_body = _loop_body(outputs, operands, uniform)
        with in_written_order():
            kernel = cached(functools.partial(numba.cfunc, _LOOP_SIGNATURE), _loop, key, body=own_body)
        _loops.setdefault(key, kernel)  # one that another thread is already running must stay alive
    return _loops[key]


def assembly(outputs: Sequence[Expr], operands: Sequence[Expr]) -> str:
    """The machine code of that kernel, compiled afresh, since the disk cache does not keep its text."""
    own_body = _loop_body(lowered(outputs), operands, ())
    with in_written_order():
        kernel = numba.njit(_LOOP_SIGNATURE.args)(lambda count, rows, table: own_body((count, rows, table)))
        return str(kernel.inspect_asm(_LOOP_SIGNATURE.args))


def scalar_kernel(output: Expr, operands: Sequence[Expr]) -> Any:
    """A numba function of one float an operand, with the `c_address` and the `ctypes` of the same machine code."""
    (output,) = lowered([output])

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        given = {operand: builder.extract_value(args[0], i) for i, operand in enumerate(operands)}
        return Emitter(builder, lanes=1).emit([output], given)[0]

    floats = types.UniTuple(types.float64, len(operands))
    own_body = intrinsic(lambda context, values: (types.float64(floats), generate))
    # numba needs named arguments, so the template is written out.
    names = ", ".join(operand.value for operand in operands)
    scope: dict[str, Any] = {"__name__": __name__}
    exec(compile(f"def kernel({names}): return body(({names},))", __file__, "exec"), scope)
    signature = types.float64(*floats)
    decorator = functools.partial(numba.njit, signature, nogil=True)
    kernel = cached(decorator, scope["kernel"], (fingerprint([output], operands), names), body=own_body)
    kernel.c_address = c_address(kernel)
    kernel.ctypes = ctypes.CFUNCTYPE(*[ctypes.c_double] * (1 + len(operands)))(kernel.c_address)
    return kernel
