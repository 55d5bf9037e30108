"""`source`: the β of `kernel`, as text for another compiler."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Literal

from ..errors import unknown
from ..evaluation.kernel import prepare_kernel
from ..maths.expr import Expr, walk
from ..maths.functions import is_finite
from ..solutions import solution as look_up
from ..solutions.checks import Check, Severity
from ..solutions.entry import Solution
from .c import C
from .comments import header
from .fortran import Fortran
from .hints import traced_with_hints
from .names import Names
from .statements import Body

LANGUAGES = {"c": C, "fortran": Fortran}


def source(
    solution: str | Solution, language: Literal["c", "fortran"] = "c", *, name: str = "beta",
    outside: Literal["nan", "ignore"] = "nan", **options: str | int,
) -> str:  # fmt: skip
    """β of one load, as a file of C99 or Fortran 2008 that needs nothing but the language's own library.

    Parameters
    ----------
    solution : str or Solution
        A name in the catalogue, or a solution of your own.
    language : {"c", "fortran"}, default "c"
        The language to write.
    name : str, default "beta"
        The function's name. In Fortran it is elemental, in the module ``<name>_module``.
    outside : {"nan", "ignore"}, default "nan"
        What the function does beyond the valid range: return NaN, or extrapolate. The impossible is always NaN.
    **options : str or int
        One choice of ``loading``, ``fit`` and each other option.

    Returns
    -------
    str
        ASCII text. Like `kernel`, the function takes the solution's lengths, in the catalogue's order and any one
        unit, then its angle in radians. A comment states the scale, the range, the error and the source.

    Examples
    --------
    >>> import sifgrid as sg
    >>> "double beta(double a, double W)" in sg.source("edge_crack", "c", loading="bending")
    True
    """
    if str(language).lower() not in LANGUAGES:
        raise unknown("language", language, LANGUAGES)
    writer = LANGUAGES[language.lower()]()
    program, arguments = prepare_kernel(look_up(solution), outside, options)
    names = Names(writer, name, arguments)
    traced, hints = traced_with_hints(program.request)
    beta = traced.values[0]
    checks = _in_reading_order(traced.checks, beta, outside)
    body = Body(writer, names, hints)
    body.write(checks, beta)
    comment = header(program.request, names.arguments, outside)
    return writer.file(comment, name, list(names.arguments.values()), body.lines, body.arrays)


def _in_reading_order(checks: Mapping[Check, Expr], beta: Expr, outside: str) -> list[tuple[Check, Expr]]:
    """The inputs' own checks, then the limits, then the checks of β."""

    def rank(pair: tuple[Check, Expr]) -> tuple[bool, bool, bool]:
        check, holds = pair
        computes = any(expr.op in ("div", "mul") for expr in walk([holds]))
        return check.severity is Severity.NO_VALUE, check.severity is not Severity.IMPOSSIBLE, computes

    always = beta >= -math.inf  # what a signed load has in place of β ≥ 0
    kept = [
        (check, holds)
        for check, holds in checks.items()
        if holds is not always and (outside == "nan" or check.severity is not Severity.EXTRAPOLATED)
    ]
    return [*sorted(kept, key=rank), (Check("β is finite", Severity.NO_VALUE), is_finite(beta))]
