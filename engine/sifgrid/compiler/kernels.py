"""The two shapes of compiled kernel: a SIMD loop over contiguous arrays, and a function of scalars."""

import ctypes
import functools
from collections.abc import Sequence
from typing import Any

import numba
from numba import types
from numba.extending import intrinsic

from ..maths.control import Subroutine
from ..maths.expr import Expr
from . import control_flow
from .cache import cached, processor
from .code import Code, Word
from .emit import Emitter
from .fingerprints import fingerprint
from .internals import c_address, know_the_c_library
from .lowering import inner_parts, lowered
from .machine_code import Writer, assembly_of, linked
from .notice import compiling
from .on_demand import link_on_demand

Uniform = tuple[int, ...]  # the operands that have one value a row
MAX_LANES = 16


def _lanes() -> int:
    """A few registers' worth: a formula is a long chain of dependent steps, and several chains fill the pipeline."""
    return MAX_LANES if "+avx512f" in processor()[1] else 8


def link_callees(outputs: Sequence[Expr], operands: Sequence[Expr], lanes: int) -> None:
    """Each subroutine is compiled and kept on its own, so kernels that share one compile it once between them."""

    def write(subroutine: Subroutine, code: Code, frame: Word, stop: Word) -> None:
        code.align_stack()
        control_flow.body(Emitter(code.builder, lanes, stop), subroutine, frame)

    def link_rare(subroutine: Subroutine) -> int:
        with compiling():
            link_callees(subroutine.results, subroutine.operands, lanes)
            return linked(
                ("rare", control_flow.key_of(subroutine, lanes)), functools.partial(write, subroutine), words=2
            )

    know_the_c_library()
    for part in inner_parts(outputs, operands):
        if isinstance(part, Subroutine) and part.is_rare:
            results = range(lanes * len(part.operands), lanes * (len(part.operands) + len(part.results)))
            link_on_demand(control_flow.key_of(part, lanes), functools.partial(link_rare, part), results)
        elif isinstance(part, Subroutine):
            linked(control_flow.key_of(part, lanes), functools.partial(write, part), words=2)


def _loop_body(outputs: Sequence[Expr], operands: Sequence[Expr], uniform: Uniform) -> Writer:
    lanes, slots = _lanes(), len(operands) + len(outputs)

    def write(code: Code, count: Word, rows: Word, table: Word, stop: Word) -> None:
        code.align_stack()
        emitter = Emitter(code.builder, lanes, stop)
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

    return write


def loop_kernel(outputs: Sequence[Expr], operands: Sequence[Expr], uniform: Uniform) -> int:
    """The address of a C function of (count, rows, table, stop) that computes `rows` rows of count ≥ MAX_LANES points.

    The table holds the addresses of the operands and the outputs, and then how far apart each one's rows are.
    """
    with compiling():
        link_callees(outputs, operands, _lanes())
        return linked(
            ("loop", fingerprint(outputs, operands), uniform), _loop_body(outputs, operands, uniform), words=4
        )


def assembly(outputs: Sequence[Expr], operands: Sequence[Expr]) -> str:
    """The machine code of that kernel, compiled afresh, since the disk cache does not keep its text."""
    return assembly_of(_loop_body(lowered(outputs), operands, ()), words=4)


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
    with compiling():
        kernel = cached(decorator, scope["kernel"], (fingerprint([output], operands), names), body=own_body)
    kernel.c_address = c_address(kernel)
    kernel.ctypes = ctypes.CFUNCTYPE(*[ctypes.c_double] * (1 + len(operands)))(kernel.c_address)
    return kernel
