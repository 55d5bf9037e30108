"""Cracks at curved boundaries: a short-crack β, a long-crack β, and the tangent that joins them."""

# mypy: disable-error-code="overload-overlap"
from __future__ import annotations

import math
from collections.abc import Mapping
from typing import TYPE_CHECKING, Generic, NamedTuple, TypeVar, overload

from ..errors import InputError
from ..evaluation.beta_and_k import over_options
from ..evaluation.geometry import ends
from ..evaluation.loaded_crack import trace_beta
from ..evaluation.outputs import LENGTH, RATIO, Output
from ..evaluation.question import Question, Request
from ..evaluation.status import Outside
from ..evaluation.traced import Traced
from ..maths.expr import Expr, where
from ..maths.functions import is_finite, sqrt
from ..maths.solvers import tangent
from ..solutions import solution as look_up
from ..solutions.checks import Check, Severity
from ..solutions.declaration import TENSION, Choice
from ..solutions.entry import Solution, without_geometry
from .results import answer_inheriting, statuses_of, variable_of

if TYPE_CHECKING:
    import pandas as pd
    import xarray as xr

    from ..evaluation.kinds import (
        Amounts,
        Fit,
        Floats,
        Input,
        Number,
        Numbers,
        Plain,
        Ratios,
        Scalar,
        WithPandas,
        WithXarray,
    )

_RATE = "growth of "
Ratio = TypeVar("Ratio", covariant=True)
Length = TypeVar("Length", covariant=True)


class Blend(NamedTuple, Generic[Ratio, Length]):
    """What `curved_boundary` returns: β on √(πc), with the construction that gives it.

    Attributes
    ----------
    c : float or array_like
        The crack's length, as it was given.
    short_beta : float or array_like
        β at c = 0, as it was given.
    beta : float or array
        The result, which is on the tangent up to ``touch`` and on the long-crack curve after it.
    touch : float, array or pint.Quantity
        The crack length at which the tangent meets the long-crack curve, in the unit of the lengths.
    touch_beta : float or array
        β there.
    long_beta : float or array
        β at c, with the notch taken as part of the crack.

    Examples
    --------
    >>> import sifgrid as sg
    >>> blend = sg.curved_boundary("edge_crack", c=0.05, short_beta=3.96847, a=0.35, W=4, fit="polynomial")
    >>> blend.beta < blend.short_beta, blend.c < blend.touch
    (True, True)
    """

    c: Input
    short_beta: Input
    beta: Ratio
    touch: Length
    touch_beta: Ratio
    long_beta: Ratio


def _short(request: Request) -> Traced:
    beta, kt, similar_kt = (request.values[name] for name in ("similar_beta", "kt", "similar_kt"))
    positive = (beta > 0) & (kt > 0) & (similar_kt > 0)
    return Traced(
        (beta * kt / similar_kt,), {Check("needs β and both Kt to be positive", Severity.IMPOSSIBLE): positive}
    )


_SHORT = Question(_short, {"beta": RATIO}, extras=dict.fromkeys(["similar_beta", "kt", "similar_kt"], "ratio"))
_SHORT_CRACK = without_geometry("short_crack_beta")


@overload
def short_crack_beta(similar_beta: Scalar, *, kt: Scalar, similar_kt: Scalar, outside: Outside = ...) -> float: ...
@overload
def short_crack_beta(similar_beta: Plain, *, kt: Plain, similar_kt: Plain, outside: Outside = ...) -> Floats: ...
@overload
def short_crack_beta(
    similar_beta: WithXarray, *, kt: WithXarray, similar_kt: WithXarray, outside: Outside = ...
) -> xr.DataArray: ...
@overload
def short_crack_beta(
    similar_beta: WithPandas, *, kt: WithPandas, similar_kt: WithPandas, outside: Outside = ...
) -> pd.Series: ...
@overload
def short_crack_beta(similar_beta: object, *, kt: object, similar_kt: object, outside: Outside = ...) -> Ratios: ...
def short_crack_beta(similar_beta: object, *, kt: object, similar_kt: object, outside: Outside = "warn") -> Ratios:
    """β of a short crack, from that of a similar part and the ratio of their Kt.

    Parameters
    ----------
    similar_beta : float, array_like or xarray.Dataset
        β of the same crack in the similar part, or a sweep of it.
    kt, similar_kt : float or array_like
        Kt of this part and of the similar one, both on gross stress.
    outside : {"warn", "nan", "raise", "ignore"}, default "warn"
        What to do about points that are not valid, as in `k`.

    Returns
    -------
    float or array
        similar_beta·kt/similar_kt. Like the inputs, it has no unit.

    Examples
    --------
    >>> import sifgrid as sg
    >>> round(sg.short_crack_beta(3.3754, kt=4.148, similar_kt=3.1), 2)
    4.52
    """
    inputs = {"similar_beta": variable_of(similar_beta, "beta"), "kt": kt, "similar_kt": similar_kt}
    return answer_inheriting(
        _SHORT, _SHORT_CRACK, inputs, statuses_of({"similar_beta": similar_beta}, "beta"), outside
    )[0]


def _blend(request: Request) -> Traced:
    values = request.values
    c, short = values["c"], values["short_beta"]
    rates = {name.removeprefix(_RATE): rate for name, rate in values.items() if name.startswith(_RATE)}

    def trace(options: Mapping[str, Choice]) -> Traced:
        def long_crack(size: Expr) -> Traced:
            g = request.geometry(**{name: values[name] + rate * size for name, rate in rates.items()})
            found = trace_beta(request.solution, str(options["loading"]), options, g)
            exists = found.passes(Severity.IMPOSSIBLE, Severity.UNANSWERED, Severity.NO_VALUE)
            return Traced((where(exists, sqrt(g.length("a") / size) * found.values[0], math.nan),), found.checks)

        first = 1e-3 * values["a"] / short**2
        touch, slope = tangent(lambda size: long_crack(size).values[0], short, first, growth=1.2)
        long_beta = long_crack(c).values[0]
        beta = where(c >= touch, long_beta, short + slope * c)
        # The line rests on the long-crack β at the touching point, so that is where its range matters.
        result = Traced((beta, touch, short + slope * touch, long_beta), long_crack(where(touch > c, touch, c)).checks)
        result.require(
            {
                Check("needs c ≥ 0", Severity.IMPOSSIBLE): c >= 0,
                Check("needs a > 0 and short_beta > 0", Severity.IMPOSSIBLE): (short > 0) & (values["a"] > 0),
                Check("no line from short_beta is tangent to the long-crack β", Severity.UNANSWERED): is_finite(touch),
            }
        )
        return result

    return over_options(request, trace)


@overload
def curved_boundary(
    solution: str | Solution,
    *,
    c: Number,
    short_beta: Number,
    growth: Mapping[str, Number] | None = ...,
    fit: Fit = ...,
    **inputs: Number,
) -> Blend[float, float]: ...
@overload
def curved_boundary(
    solution: str | Solution,
    *,
    c: Numbers,
    short_beta: Numbers,
    growth: Mapping[str, Numbers] | None = ...,
    fit: Plain = ...,
    **inputs: Numbers,
) -> Blend[Floats, Floats]: ...
@overload
def curved_boundary(
    solution: str | Solution, *, c: object, short_beta: object, **inputs: object
) -> Blend[Ratios, Amounts]: ...
def curved_boundary(  # type: ignore[misc]
    solution: str | Solution, *, c: Input, short_beta: Input, growth: Mapping[str, Input] | None = None,
    outside: Outside = "warn", **inputs: object,
) -> Blend[Ratios, Amounts]:  # fmt: skip
    """β of a crack at a notch or a hole, with K = S·β·√(πc), by a tangent from the short crack to the long.

    Parameters
    ----------
    solution : str or Solution
        A through crack that stands for the notch or the hole, such as "edge_crack" or "center_crack".
    c : float, array_like or str
        The crack's length from the notch or the hole, in the unit of the other lengths.
    short_beta : float, array_like or xarray.Dataset
        β at c = 0, which is 1.122 times the gross Kt.
    growth : dict, optional
        How much each of the solution's lengths gains for each unit of c. The default, ``{"a": 1}``, suits an edge
        notch. One crack at a hole is ``{"a": 0.5}``, and ``{"a": 0.5, "b": 0.5}`` if it runs away from the nearer edge.
    outside : {"warn", "nan", "raise", "ignore"}, default "warn"
        What to do about points that are not valid, as in `k`.
    **inputs : float, array_like or str
        Those of `beta` for the notch or the hole alone, as if it were a crack. Give the lengths that grow as lengths,
        and in no ratio.

    Returns
    -------
    Blend
        A named tuple of ``c``, ``short_beta``, ``beta``, ``touch``, ``touch_beta`` and ``long_beta``. ``touch`` is the
        crack length at which the tangent meets the long-crack curve.

    Examples
    --------
    >>> import sifgrid as sg
    >>> blend = sg.curved_boundary("edge_crack", c=0.05, short_beta=3.96847, a=0.35, W=4, fit="polynomial")
    >>> round(blend.beta, 4), round(blend.touch, 5)
    (3.2182, 0.07426)
    """
    entry, growth = look_up(solution), growth or {"a": 1}
    load = (
        entry.load(loading)
        if isinstance(loading := inputs.get("loading"), str) and loading in entry.load_names
        else entry.loads[0]
    )
    if entry.grows != ("a",) or load.scale != TENSION.scale:
        raise InputError(f"{entry.name} cannot be the long crack: that must be a through crack with K = S·β·√(πa).")
    for name in {"a", *growth}:
        if name not in entry.lengths or name not in inputs or any(name in ends(key) for key in inputs if key != name):
            raise InputError(
                f"{entry.name}: {name} grows with c, so it must be given as a plain length, and in no ratio."
            )
    rates = {_RATE + name: rate for name, rate in growth.items()}
    question = Question(
        _blend,
        {"beta": RATIO, "touch": LENGTH, "touch_beta": RATIO, "long_beta": Output("ratio", always_answered=True)},
        extras={"c": "length", "short_beta": "ratio", **dict.fromkeys(rates, "ratio")},
    )
    statuses, short_beta = statuses_of({"short_beta": short_beta}, "beta"), variable_of(short_beta, "beta")
    inputs = {"c": c, "short_beta": short_beta, **inputs, **rates}
    return Blend(c, short_beta, *answer_inheriting(question, entry, inputs, statuses, outside))
