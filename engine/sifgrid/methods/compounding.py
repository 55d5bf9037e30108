"""Compounding of boundary corrections."""

import functools
from collections.abc import Iterable
from typing import Any, Literal

from ..errors import InputError, unknown
from ..evaluation.ask import ask
from ..evaluation.program import Traced
from ..evaluation.request import Question, Request
from ..maths.expr import Expr
from ..solutions.declaration import without_geometry
from .results import variable_of

_COMPOUND = without_geometry("compound")


def _additive(request: Request) -> Traced:
    return Traced((functools.reduce(lambda total, beta: total + (beta - 1), request.values.values()),))


def _product(request: Request) -> Traced:
    return Traced((functools.reduce(Expr.__mul__, request.values.values()),))


def _gap(request: Request) -> Traced:
    return Traced((_product(request).values[0] - _additive(request).values[0],))


_METHODS = {"additive": _additive, "product": _product, "gap": _gap}


def compound(betas: Iterable[Any], method: Literal["additive", "product", "gap"] = "additive") -> Any:
    """Combine the β of single boundaries: 1 + Σ(βi − 1) if "additive", Πβi if "product".

    "gap" is the product less the sum, which indicates how much the boundaries interact. Each β is a number, an array
    or the result of a sweep. A NaN stays NaN.

    >>> round(compound([1.10, 1.03, 1.02], method="product"), 5)
    1.15566
    """
    if method not in _METHODS:
        raise unknown("method", method, _METHODS)
    if not isinstance(betas, Iterable) or hasattr(betas, "dims") or hasattr(betas, "keys"):
        raise InputError("compound takes a list with one β for each boundary.")
    inputs = {f"betas[{i}]": variable_of(beta, "beta") for i, beta in enumerate(betas)}
    if not inputs:
        raise InputError("compound needs at least one β.")
    name = "gap" if method == "gap" else "beta"
    question = Question(_METHODS[method], {name: "ratio"}, extras=dict.fromkeys(inputs, "ratio"))
    return ask(question, _COMPOUND, inputs, outside="ignore")[0]
