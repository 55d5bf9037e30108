"""Compounding of boundary corrections."""

# mypy: disable-error-code="overload-overlap"
from __future__ import annotations

import functools
from collections.abc import Iterable
from typing import TYPE_CHECKING, Literal, overload

from ..errors import InputError, unknown
from ..evaluation.outputs import RATIO
from ..evaluation.question import Question, Request
from ..evaluation.status import Outside
from ..evaluation.traced import Traced
from ..maths.expr import Expr, equal
from ..solutions.checks import Check, Severity
from ..solutions.entry import without_geometry
from .results import answer_inheriting, statuses_of, variable_of

if TYPE_CHECKING:
    import pandas as pd
    import xarray as xr

    from ..evaluation.kinds import (
        Floats,
        Plain,
        Ratios,
        Scalar,
        WithPandas,
        WithXarray,
    )

Method = Literal["additive", "product", "gap"]
_COMPOUND = without_geometry("compound")


def _betas(request: Request) -> list[Expr]:
    return [value for name, value in request.values.items() if name.startswith("betas")]


def _checked(request: Request, value: Expr) -> Traced:
    betas = _betas(request)
    negative = functools.reduce(Expr.__or__, (beta < 0 for beta in betas))
    checks = {Check("a β that was given is below 0, where neither rule holds", Severity.EXTRAPOLATED): ~negative}
    return Traced((value,), checks, excused=functools.reduce(Expr.__or__, (~equal(beta, beta) for beta in betas)))


def _additive(request: Request) -> Traced:
    traced = _checked(request, functools.reduce(lambda total, beta: total + (beta - 1), _betas(request)))
    closed = Check('the corrections add up to a β below 0; use "product"', Severity.UNANSWERED)
    traced.require({closed: ~((traced.values[0] < 0) & traced.passes())})
    return traced


def _product(request: Request) -> Traced:
    return _checked(request, functools.reduce(Expr.__mul__, _betas(request)))


def _gap(request: Request) -> Traced:
    return _checked(request, _product(request).values[0] - _additive(request).values[0])


_METHODS = {"additive": _additive, "product": _product, "gap": _gap}


@overload
def compound(betas: Iterable[Scalar], method: Method = ..., *, outside: Outside = ...) -> float: ...
@overload
def compound(betas: Iterable[Plain], method: Method = ..., *, outside: Outside = ...) -> Floats: ...
@overload
def compound(betas: Iterable[WithXarray], method: Method = ..., *, outside: Outside = ...) -> xr.DataArray: ...
@overload
def compound(betas: Iterable[WithPandas], method: Method = ..., *, outside: Outside = ...) -> pd.Series: ...
@overload
def compound(betas: Iterable[object], method: Method = ..., *, outside: Outside = ...) -> Ratios: ...
def compound(betas: Iterable[object], method: Method = "additive", *, outside: Outside = "warn") -> Ratios:
    """β of a crack near several boundaries, from the β of each boundary alone.

    Parameters
    ----------
    betas : list of float, array_like or xarray.Dataset
        One β for each boundary, without unit. Arrays broadcast, and the result of a sweep brings its status.
    method : {"additive", "product", "gap"}, default "additive"
        1 + Σ(βi − 1), or Πβi. "gap" is the product less the sum: if it is large, the boundaries interact.
    outside : {"warn", "nan", "raise", "ignore"}, default "warn"
        What to do where a sweep is not valid, or a β is below 0.

    Returns
    -------
    float or array
        The compounded β, or the gap. A NaN stays NaN.

    Examples
    --------
    >>> import sifgrid as sg
    >>> round(sg.compound([1.10, 1.03, 1.02], method="product"), 5)
    1.15566
    """
    if method not in _METHODS:
        raise unknown("method", method, _METHODS)
    if not isinstance(betas, Iterable) or hasattr(betas, "dims") or hasattr(betas, "keys"):
        raise InputError("compound takes a list with one β for each boundary.")
    given = {f"betas[{i}]": beta for i, beta in enumerate(betas)}
    inputs = {name: variable_of(beta, "beta") for name, beta in given.items()}
    if not inputs:
        raise InputError("compound needs at least one β.")
    name = "gap" if method == "gap" else "beta"
    question = Question(_METHODS[method], {name: RATIO}, extras=dict.fromkeys(inputs, "ratio"))
    return answer_inheriting(question, _COMPOUND, inputs, statuses_of(given, "beta"), outside)[0]
