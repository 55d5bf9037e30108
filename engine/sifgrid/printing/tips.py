"""A tip kernel as expressions in which its part is plain numbers, and every fit is written out."""

import copy
from collections.abc import Sequence

from ..evaluation.traced import Traced
from ..maths.expr import Expr, lift, node, walk
from ..maths.polynomials import folded, nested
from ..questions.tip_kernel import TipKernel
from .statements import evaluated


def traced_for_its_part(kernel: TipKernel) -> Traced:
    """The checks of the part alone are left out, since the kernel would not exist if one failed."""
    request = copy.copy(kernel.request)
    request.values = request.values | {name: lift(float(value)) for name, value in kernel.part.items()}
    traced = request.question.trace(request)
    checks = {check: holds for check, holds in traced.checks.items() if holds.variables}
    written = _written_out([*traced.values, *checks.values()])
    count = len(traced.values)
    return Traced(tuple(written[:count]), dict(zip(checks, written[count:], strict=True)))


def _written_out(outputs: Sequence[Expr]) -> Sequence[Expr]:
    order = walk(outputs)
    if not (fits := [expr for expr in order if expr.op == "polynomials"]):
        return outputs
    numbers, new = evaluated(x for fit in fits for x in fit.args if not x.variables), dict[Expr, Expr]()
    for expr in order:
        if expr.op == "result" and (fit := expr.args[0]) in fits:
            fixed = {i: float.fromhex(numbers[x].value) for i, x in enumerate(fit.args) if not x.variables}
            new[expr] = nested([new[x] for x in fit.args if x.variables], folded(fit.value.each[expr.value], fixed))
        else:
            new[expr] = node(expr.op, *(new[arg] for arg in expr.args), kind=expr.kind, value=expr.value)
    return [new[output] for output in outputs]
