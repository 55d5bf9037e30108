"""Finds what a formula's author called its parts, so that the printed code has the published symbols."""

import sys
from types import FrameType
from typing import Any, NamedTuple

from .. import angles
from ..evaluation.question import Request
from ..evaluation.traced import Traced
from ..maths.expr import Expr

_PACKAGE = __name__.partition(".")[0]
_MACHINERY = (f"{_PACKAGE}.solutions.declaration", f"{_PACKAGE}.solutions.fitted")


class Hints(NamedTuple):
    """They shape only the text: no value depends on them."""

    values: dict[Expr, str]


def traced_with_hints(request: Request) -> tuple[Traced, Hints]:
    """Trace, and read the local variables of each function of the formula as it returns."""
    hints = Hints({})

    def watch(frame: FrameType, event: str, returned: Any) -> None:
        if event == "return":
            _note(hints, frame, returned)

    traced = request.question.trace(request)  # fills the formulas' caches, so that the names never depend on them
    if sys.getprofile() is None:  # a profiler's hook could not be put back
        sys.setprofile(watch)
        try:
            traced = request.question.trace(request)
        finally:
            sys.setprofile(None)

    g, solution = request.geometry(), request.solution
    ratios = [f"{top}_over_{bottom}" for top in solution.lengths for bottom in solution.lengths if top != bottom]
    hints.values[traced.values[0]] = "value"
    hints.values.update({getattr(g, name): name for name in ratios})
    if solution.angle:
        hints.values[getattr(g, solution.angle)] = f"{solution.angle}_over_pi"
        in_degrees = angles.named(solution.angle, "deg")
        hints.values[getattr(g, in_degrees)] = in_degrees
    return traced, hints


def _is_formula(module: str) -> bool:
    if module.startswith(f"{_PACKAGE}."):
        return module.startswith((f"{_PACKAGE}.solutions.", f"{_PACKAGE}.maths.solvers")) and module not in _MACHINERY
    return module.partition(".")[0] not in {"numpy", *sys.stdlib_module_names}


def _note(hints: Hints, frame: FrameType, returned: Any) -> None:
    code = frame.f_code
    if not _is_formula(str(frame.f_globals.get("__name__"))) or not code.co_name.isidentifier():
        return
    if isinstance(returned, Expr):
        hints.values.setdefault(returned, code.co_name)
    given = {*code.co_varnames[: code.co_argcount], *code.co_freevars}
    fields = zip(getattr(type(returned), "_fields", ()), returned, strict=False) if isinstance(returned, tuple) else ()
    for name, value in (*fields, *(pair for pair in frame.f_locals.items() if pair[0] not in given)):
        if isinstance(value, Expr) and name.strip("_"):
            hints.values[value] = name
