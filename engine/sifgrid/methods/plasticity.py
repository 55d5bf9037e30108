"""Irwin's plastic zone, and the effective K that includes it."""

# mypy: disable-error-code="overload-overlap"
from __future__ import annotations

import math
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, NamedTuple, overload

from ..errors import InputError, unknown
from ..evaluation.beta_and_k import over_options
from ..evaluation.call import answer
from ..evaluation.outputs import LENGTH, Output
from ..evaluation.question import Question, Request
from ..evaluation.status import Outside
from ..evaluation.traced import Traced
from ..maths.control import iterate
from ..maths.expr import ONE, Expr, lift, where
from ..maths.functions import clip, is_finite, maximum, minimum, sqrt
from ..profiles.question import for_inputs
from ..solutions import solution as look_up
from ..solutions.checks import Check, Severity
from ..solutions.declaration import SLACK, Choice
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
        Quantity,
        WithPandas,
        WithUnits,
        WithXarray,
    )

_CONSTRAINTS = {"plane_stress": 2, "plane_strain": 6, "thickness": None}
_PLASTIC_ZONE = without_geometry("plastic_zone")
_TOLERANCE = 1e-11


def _material(yield_strength: Any, constraint: Any) -> tuple[dict[str, Any], dict[str, str]]:
    """The inputs, and their dimensions. There is no `constraint` among them where the thickness decides it."""
    if isinstance(constraint, str):
        if constraint not in _CONSTRAINTS:
            raise unknown("constraint", constraint, _CONSTRAINTS, f"Use {', '.join(_CONSTRAINTS)}, or the number I")
        constraint = _CONSTRAINTS[constraint]
    inputs, dimensions = {"yield_strength": yield_strength}, {"yield_strength": "stress"}
    if constraint is not None:
        inputs["constraint"], dimensions["constraint"] = constraint, "ratio"
    return inputs, dimensions


def _radius(request: Request, K: Expr) -> Traced:
    """r_p = (K/σys)²/(Iπ),  I = 6.7 − 1.5(K/σys)²/t held within [2, 6] where the thickness decides"""
    values = request.values
    size, given = K**2 * (1 / values["yield_strength"] ** 2), {"yield_strength": values["yield_strength"]}
    if "constraint" in values:
        given["constraint"] = values["constraint"]
        radius = size * (1 / (values["constraint"] * math.pi))
    else:
        given["t"] = values["t"] if "t" in values else request.geometry().length("t")
        radius = size / (clip(6.7 - size * (1.5 / given["t"]), 2, 6) * math.pi)
    return Traced(
        (radius,), {Check(f"needs {name} > 0", Severity.IMPOSSIBLE): value > 0 for name, value in given.items()}
    )


def _zone(request: Request) -> Traced:
    return _radius(request, request.values["K"])


@overload
def plastic_zone(
    K: Number, *, yield_strength: Number, constraint: Number, t: Number | None = ..., outside: Outside = ...
) -> float: ...
@overload
def plastic_zone(
    K: Numbers, *, yield_strength: Numbers, constraint: Numbers, t: Numbers | None = ..., outside: Outside = ...
) -> Floats: ...
@overload
def plastic_zone(
    K: WithUnits, *, yield_strength: WithUnits, constraint: WithUnits, t: WithUnits | None = ..., outside: Outside = ...
) -> Quantity: ...
@overload
def plastic_zone(
    K: WithXarray,
    *,
    yield_strength: WithXarray,
    constraint: WithXarray,
    t: WithXarray | None = ...,
    outside: Outside = ...,
) -> xr.DataArray: ...
@overload
def plastic_zone(
    K: WithPandas,
    *,
    yield_strength: WithPandas,
    constraint: WithPandas,
    t: WithPandas | None = ...,
    outside: Outside = ...,
) -> pd.Series: ...
@overload
def plastic_zone(
    K: object, *, yield_strength: object, constraint: object, t: object = ..., outside: object = ...
) -> Amounts: ...
def plastic_zone(  # type: ignore[misc]
    K: Input, *, yield_strength: Input, constraint: Input, t: Input | None = None, outside: Outside = "warn"
) -> Amounts:
    """Irwin's radius of the plastic zone, r_p = (K/σys)²/(Iπ). The zone is 2·r_p long.

    Parameters
    ----------
    K : float, array_like, str or xarray.Dataset
        The stress intensity factor, in stress·√length, or a sweep that has it.
    yield_strength : float, array_like or str
        σys, in K's unit of stress.
    constraint : {"plane_stress", "plane_strain", "thickness"} or float
        Irwin's I: 2, 6, between the two by the thickness ``t``, or the number itself. A constraint factor C is I = 2C².
    t : float, array_like or str, optional
        The thickness, in K's unit of length. Give it with "thickness", and only then.
    outside : {"warn", "nan", "raise", "ignore"}, default "warn"
        What to do about points that are not valid, as in `k`.

    Returns
    -------
    float, array or pint.Quantity
        r_p, in K's unit of length. It is a quantity if the inputs state units.

    Examples
    --------
    >>> import sifgrid as sg
    >>> round(sg.plastic_zone(30, yield_strength=60, constraint="plane_stress"), 5)
    0.03979
    """
    inputs, extras = _material(yield_strength, constraint)
    if ("constraint" in inputs) != (t is None):
        raise InputError('plastic_zone: give t with constraint="thickness", and only then.')
    if t is not None:
        inputs["t"], extras["t"] = t, "length"
    question = Question(_zone, {"plastic_zone": LENGTH}, extras={"K": "intensity", **extras})
    inputs = {"K": variable_of(K, "K"), **inputs}
    return answer_inheriting(question, _PLASTIC_ZONE, inputs, statuses_of({"K": K}, "K"), outside)[0]


def _nominal_stress(request: Request) -> Expr:
    """The von Mises stress that the loads cause with no crack, or the bearing stress if that is greater."""
    g, stress = request.geometry(), dict.fromkeys(["normal", "transverse", "shear", "bearing"], lift(0))
    bending = lift(0)
    for load in request.applied:
        if load.dimension == "stress":
            value = request.values[load.name] * load.factor(g, lift(1 / math.pi))  # its K where β·√(πa) is 1
            if load.name == "bending":
                bending = abs(value)
            else:
                stress[load.name if load.name in stress else "normal"] = value
    y, x = stress["normal"] + where(stress["normal"] < 0, -bending, bending), stress["transverse"]
    return maximum(sqrt(y**2 - x * y + x**2 + 3 * stress["shear"] ** 2), abs(stress["bearing"]))


class _Stretching(NamedTuple):
    stretch: Expr  # the effective crack's size over the real one's
    move: Expr
    lack: Expr


def _effective(request: Request) -> Traced:
    if "constraint" not in request.values and "t" not in request.values and request.tree.loose(["t"]):
        raise InputError(f'{request.solution.name}: constraint="thickness" needs t.')

    def trace(options: Mapping[str, Choice]) -> Traced:
        loaded = request.crack(options).repeated()
        crack = request.geometry().length(request.solution.crack_length(options))

        def at(stretch: Expr) -> Traced:
            return loaded.with_geometry(loaded.geometry.grown(stretch)).K()

        def lacking(stretch: Expr, K: Traced) -> Expr:
            """How much the stretch falls short of 1 + r_p/a."""
            relative = _radius(request, K.values[0]).values[0] * where(crack > 0, 1 / crack, 0)
            return where(K.passes(Severity.IMPOSSIBLE, Severity.UNANSWERED), 1 + relative - stretch, math.nan)

        def step(last: _Stretching) -> _Stretching:
            # Secant steps, kept short so that they climb to the first solution and never leap over it.
            stretch = last.stretch + last.move
            lack = lacking(stretch, at(stretch))
            secant = last.move / (last.lack - lack)
            return _Stretching(stretch, minimum(lack * where(secant > 0, secant, 1), stretch / 4), lack)

        def until(last: _Stretching) -> Expr:
            return ~(abs(last.move) > _TOLERANCE * last.stretch) | (last.stretch > 1e12)

        elastic = loaded.K()
        lack = lacking(ONE, elastic)
        stretch, move, _ = iterate(step, _Stretching(ONE, minimum(lack, 0.25), lack), until, limit=300)
        solved = is_finite(move) & (abs(move) <= _TOLERANCE * stretch)
        result = at(where(solved, stretch + move, 1))
        result.require(elastic.checks)
        result.require(_radius(request, elastic.values[0]).checks)
        outgrown = Check("there is no effective K: the plastic zone grows without limit", Severity.UNANSWERED)
        result.require({outgrown: solved | ~elastic.passes(Severity.UNANSWERED)})
        yields = Check("the stress applied exceeds the yield strength, so yielding is not local", Severity.EXTRAPOLATED)
        result.require({yields: ~(_nominal_stress(request) > request.values["yield_strength"] * (1 + SLACK))})
        return result

    return over_options(request, trace)


@overload
def k_effective(
    solution: str | Solution, *, yield_strength: Number, constraint: Number, fit: Fit = ..., **inputs: Number
) -> float: ...
@overload
def k_effective(
    solution: str | Solution, *, yield_strength: Numbers, constraint: Numbers, fit: Plain = ..., **inputs: Numbers
) -> Floats: ...
@overload
def k_effective(
    solution: str | Solution, *, yield_strength: WithUnits, constraint: WithUnits, **inputs: WithUnits
) -> Quantity: ...
@overload
def k_effective(
    solution: str | Solution, *, yield_strength: WithXarray, constraint: WithXarray, **inputs: WithXarray
) -> xr.DataArray: ...
@overload
def k_effective(
    solution: str | Solution, *, yield_strength: WithPandas, constraint: WithPandas, **inputs: WithPandas
) -> pd.Series: ...
@overload
def k_effective(
    solution: str | Solution, *, yield_strength: object, constraint: object, **inputs: object
) -> Amounts: ...
def k_effective(  # type: ignore[misc]
    solution: str | Solution, *, yield_strength: Input, constraint: Input, outside: Outside = "warn",
    unit: str | None = None, **inputs: object,
) -> Amounts:  # fmt: skip
    """K with Irwin's plastic zone added to the crack: the solution of K = K(a + r_p(K)), to 1e-10.

    β and I are both updated. An elliptical crack keeps its aspect ratio.

    Parameters
    ----------
    solution : str or Solution
        A name from `catalogue`, or the result of `define`.
    yield_strength : float, array_like or str
        σys, in the unit of the stresses.
    constraint : {"plane_stress", "plane_strain", "thickness"} or float
        Irwin's I: 2, 6, between the two by the thickness ``t``, or the number itself. A constraint factor C is I = 2C².
    outside : {"warn", "nan", "raise", "ignore"}, default "warn"
        What to do about points that are not valid, as in `k`. A point is extrapolated where the stress applied exceeds
        the yield strength.
    unit : str, optional
        The unit of K, if the inputs state theirs.
    **inputs : float, array_like or str
        The lengths, ratios, angle, loads and options of `k`, in consistent or stated units.

    Returns
    -------
    float, array or pint.Quantity
        The effective K, in stress·√length. It is NaN where the plastic zone grows without limit.

    Examples
    --------
    >>> import sifgrid as sg
    >>> material = {"yield_strength": 60, "constraint": "plane_stress"}
    >>> round(sg.k_effective("center_crack", a=1, W=float("inf"), tension=30, **material), 3)
    56.845
    """
    entry = look_up(solution)
    material, extras = _material(yield_strength, constraint)
    if "constraint" not in material and "t" not in entry.all_lengths:
        extras["t"] = "length"
    question = Question(_effective, {"K": Output("intensity")}, loads="summed", extras=extras)
    return answer(for_inputs(question, inputs, entry), entry, inputs | material, outside, unit=unit)[0]
