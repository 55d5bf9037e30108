"""`source`: the function of `kernel` or `tip_kernel`, as text for another compiler."""

from __future__ import annotations

import functools
import math
from typing import Literal

from ..errors import InputError, unknown
from ..evaluation.kernel import prepare_kernel
from ..evaluation.traced import Traced
from ..maths.expr import Expr, walk
from ..maths.functions import is_finite
from ..questions.tip_kernel import TipKernel, binding
from ..solutions import solution as look_up
from ..solutions.checks import Check, Severity
from ..solutions.entry import Solution
from .c import C
from .comments import header, header_of_tips
from .fortran import Fortran
from .hints import Hints, traced_with_hints
from .language import Language
from .names import Names
from .statements import Body
from .tips import traced_for_its_part

LANGUAGES = {"c": C, "fortran": Fortran}


def source(
    solution: str | Solution | TipKernel, language: Literal["c", "fortran"] = "c", *, name: str = "beta",
    outside: Literal["nan", "ignore"] = "nan", **options: str | int,
) -> str:  # fmt: skip
    """β of one load, or a tip kernel, as a file of C99 or Fortran 2008 that needs only the language's library.

    Parameters
    ----------
    solution : str, Solution or TipKernel
        A name in the catalogue, a solution of your own, or the result of `tip_kernel`, which needs no options here.
    language : {"c", "fortran"}, default "c"
        The language to write.
    name : str, default "beta"
        The function's name; a tip kernel's default is "tip_k". In Fortran it is in the module ``<name>_module``.
    outside : {"nan", "ignore"}, default "nan"
        What the function does beyond the valid range: return NaN, or extrapolate. The impossible is always NaN.
    **options : str or int
        One choice of ``loading``, ``fit`` and each other option.

    Returns
    -------
    str
        ASCII text. Like `kernel`, the function takes the solution's lengths, in the catalogue's order and any one
        unit, then its angle in radians. A comment states the scale, the range, the error and the source. A tip
        kernel takes its own arguments, and then an array that it fills with K at each growing point.

    Examples
    --------
    >>> import sifgrid as sg
    >>> "double beta(double a, double W)" in sg.source("edge_crack", "c", loading="bending")
    True
    """
    if str(language).lower() not in LANGUAGES:
        raise unknown("language", language, LANGUAGES)
    if isinstance(solution, TipKernel):
        if options or outside != "nan":
            raise InputError("a tip kernel has its own options and its own outside. Give those to sifgrid.tip_kernel.")
        if solution.request.solution.profile_names:
            raise InputError("a kernel under a stress profile reads tables, and has no source. Call its c_address.")
        return _of_tips(
            solution, LANGUAGES[language.lower()](len(solution.results)), "tip_k" if name == "beta" else name
        )
    writer = LANGUAGES[language.lower()]()
    program, arguments = prepare_kernel(look_up(solution), outside, options)
    names = Names(writer, name, arguments)
    traced, hints = traced_with_hints(program.request)
    body = Body(writer, names, hints)
    body.write(_in_reading_order(traced, "β", outside), traced.values)
    comment = header(program.request, names.arguments, outside)
    return writer.file(comment, name, list(names.arguments.values()), body.lines, body.arrays)


def _of_tips(kernel: TipKernel, writer: Language, name: str) -> str:
    names, traced = Names(writer, name, kernel.arguments), traced_for_its_part(kernel)
    body = Body(writer, names, Hints(dict(zip(traced.values, kernel.results, strict=True))))
    body.write(_in_reading_order(traced, "K", kernel.outside), traced.values)
    comment = header_of_tips(kernel, names.arguments)
    return writer.file(comment, name, list(names.arguments.values()), body.lines, body.arrays)


def _in_reading_order(traced: Traced, quantity: str, outside: str) -> list[tuple[Check, Expr]]:
    """The inputs' own checks, then the limits, then the checks of the results."""

    def rank(pair: tuple[Check, Expr]) -> tuple[bool, bool, bool]:
        check, holds = pair
        computes = any(expr.op in ("div", "mul") for expr in walk([holds]))
        return check.severity is Severity.NO_VALUE, check.severity is not Severity.IMPOSSIBLE, computes

    always = traced.values[0] >= -math.inf  # what a signed load has in place of β ≥ 0
    kept = [(check, holds) for check, holds in binding(traced.checks, outside).items() if holds is not always]
    are_finite = functools.reduce(Expr.__and__, map(is_finite, traced.values))
    return [*sorted(kept, key=rank), (Check(f"{quantity} is finite", Severity.NO_VALUE), are_finite)]
