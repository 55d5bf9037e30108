"""Every operation that a graph may hold: what it is, how it runs as SIMD, and how it prints in C and Fortran."""

from collections.abc import Callable
from typing import NamedTuple

from . import simd, whole_domain
from .expr import Expr
from .polynomials import Polynomials
from .whole_domain import from_libm


class Operation(NamedTuple):
    """`simd` names a method of llvmlite's builder, an intrinsic ("llvm.…") or a method of the emitter ("emit_…").

    Or it is a function that writes the operation in simpler ones, from the node's value, if any, and its arguments.

    In `c` and `fortran`, {0} is the first argument, and the printer adds what brackets it needs. They may use the
    standard library, `pi`, and the small functions of `printing/helpers`. Bit patterns have no printed form, so they
    belong only inside a `simd` function. Where `simd` is "emit_…" too, the printer has a rule of its own.
    """

    meaning: str
    simd: str | Callable[..., Expr]
    c: str = ""
    fortran: str = ""
    cost: int = 1  # of one instruction, in additions


# fmt: off
OPERATIONS = {
    "constant": Operation("a number", "emit_constant", cost=0),
    "variable": Operation("an input, or part of a loop's state", ""),
    "identity": Operation("x, never fused into a later addition", "emit_identity", "{0}", "{0}"),
    "loop": Operation("the last state of `iterate`", "emit_loop"),
    "call": Operation("the results of a `subroutine`", "emit_call", cost=20),
    "polynomials": Operation("the values of `Polynomials`", Polynomials.call),
    "result": Operation("one of several results", "emit_result"),

    "add": Operation("x + y", "fadd", "{0} + {1}", "{0} + {1}"),
    "sub": Operation("x − y", "fsub", "{0} - {1}", "{0} - {1}"),
    "mul": Operation("x·y", "fmul", "{0} * {1}", "{0} * {1}"),
    "div": Operation("x/y", "fdiv", "{0} / {1}", "{0} / {1}", cost=8),
    # fmuladd is one instruction where the processor has FMA and two elsewhere; fma proper would call libm there.
    "fma": Operation("x·y + z", "llvm.fmuladd", "{2} + {0} * {1}", "{2} + {0} * {1}"),
    "neg": Operation("−x", "fneg", "-{0}", "-{0}"),
    "abs": Operation("|x|", "llvm.fabs", "fabs({0})", "abs({0})"),
    "sqrt": Operation("√x", "llvm.sqrt", "sqrt({0})", "sqrt({0})", cost=16),

    "less": Operation("x < y", simd.comparison("<"), "{0} < {1}", "{0} < {1}"),
    "at_most": Operation("x ≤ y", simd.comparison("<="), "{0} <= {1}", "{0} <= {1}"),
    "equal": Operation("x = y", simd.comparison("=="), "{0} == {1}", "equal({0}, {1})"),  # gfortran warns of ==
    "and": Operation("both", "and_", "{0} && {1}", "{0} .and. {1}"),
    "or": Operation("either", "or_", "{0} || {1}", "{0} .or. {1}"),
    "xor": Operation("one of the two", "xor", "{0} != {1}", "{0} .neqv. {1}"),
    "not": Operation("the opposite", "emit_not", "!{0}", ".not. {0}"),
    "select": Operation("y if x, or else z", "select", "{0} ? {1} : {2}", "merge({1}, {2}, {0})"),

    "nearest": Operation("the nearest whole number, or the even one", simd.nearest, "rint({0})", "rint({0})"),
    "sinpi": Operation("sin πx, |x| ≤ ½", simd.sinpi, "sin(pi * {0})", "sin(pi * {0})"),
    "cospi": Operation("cos πx, 0 ≤ x ≤ 1", simd.cospi, "cos_pi({0})", "cos_pi({0})"),
    "sincpi": Operation("sin(πx)/(πx), |x| ≤ ½", simd.sincpi, "sinc_pi({0})", "sinc_pi({0})"),
    "sinpi_anywhere": Operation("sin πx", simd.sinpi_anywhere, "sin_pi({0})", "sin_pi({0})"),
    "cospi_anywhere": Operation("cos πx", simd.cospi_anywhere, "cos_pi({0})", "cos_pi({0})"),
    "log2": Operation("log₂ x", simd.log2, "log2({0})", "log2({0})"),
    "exp2": Operation("2ˣ", simd.exp2, "exp2({0})", "2.0_dp**{0}"),
    "exp": Operation("eˣ", simd.exp, "exp({0})", "exp({0})"),
    "power": Operation("xʸ, x ≥ 0", simd.power, "pow({0}, {1})", "{0}**{1}"),

    # Users' formulas call these, which hold for any argument. Angles are in radians.
    "sin": Operation("sin x", whole_domain.sin, "sin({0})", "sin({0})"),
    "cos": Operation("cos x", whole_domain.cos, "cos({0})", "cos({0})"),
    "tan": Operation("tan x", whole_domain.tan, "tan({0})", "tan({0})"),
    "exp_anywhere": Operation("eˣ", whole_domain.exp, "exp({0})", "exp({0})"),
    "log": Operation("ln x", whole_domain.log, "log({0})", "log({0})"),
    "pow": Operation("xʸ", whole_domain.power, "pow({0}, {1})", "{0}**{1}"),
    "rint": Operation("the nearest whole number, or the even one", "llvm.rint", "rint({0})", "rint({0})"),
    **{
        name: Operation(f"{name} x", from_libm(name), f"{name}({{0}})", f"{name}({{0}})")
        for name in ("asin", "acos", "atan", "sinh", "cosh", "tanh", "asinh", "acosh", "atanh", "log10")
    },
    "atan2": Operation("the angle of the point (y, x)", from_libm("atan2"), "atan2({0}, {1})", "atan2({0}, {1})"),
    "hypot": Operation("√(x² + y²)", from_libm("hypot"), "hypot({0}, {1})", "hypot({0}, {1})"),
    "fmod": Operation("the rest of x/y, with the sign of x", from_libm("fmod"), "fmod({0}, {1})", "mod({0}, {1})"),
    "libm_unless": Operation("y if x, or else the C library's function of the other arguments", "emit_libm", cost=2),
    "libm": Operation("the same, where x never holds", "emit_libm", cost=500),

    # {array} is the node's constant array, and {size} its length.
    "lookup": Operation("an item of an array", simd.fetch, "{array}[{0}]", "{array}({0})"),
    "interval": Operation(
        "the interval that holds x", simd.interval, "interval({array}, {size}, {0})", "interval({array}, {0})"
    ),
    "integer_add": Operation("i + j", "add", "{0} + {1}", "{0} + {1}"),
    "integer_mul": Operation("i·j", simd.integer_product, "{0} * {1}", "{0} * {1}"),

    "truncate": Operation("the whole part of x, as an integer", "emit_truncate"),
    "read": Operation("the floats at an address", "emit_read", cost=8),
    "read_polynomials": Operation("at y, the polynomials whose terms lie at an address", "emit_polynomials", cost=16),
    "write": Operation("the address after the floats that it stores", "emit_write"),
    "lanes_agree": Operation("whether each argument is the same in all the lanes of a vector", "emit_lanes_agree"),
    "everywhere": Operation("whether x holds in all the lanes of a vector", "emit_everywhere"),
    "share": Operation("the address of a table of the first lane's arguments", "emit_share"),
    "shared": Operation("an item of that table", "emit_shared"),

    # These arise only in lowering.
    "compare": Operation("x against y, by the node's sign", "emit_compare"),
    "fetch": Operation("one load a lane", "emit_fetch", cost=8),
    "multiply": Operation("i·j", "mul"),
    "bitcast": Operation("the same bits, as the other kind", "emit_bitcast"),
    "shift_left": Operation("i's bits, j places up", "shl"),
    "shift_right": Operation("i's bits, j places down", "lshr"),
}
# fmt: on
