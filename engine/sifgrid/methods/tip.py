"""The stresses near a crack tip, and the opening of a centre crack."""

# mypy: disable-error-code="overload-overlap"
from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any, Literal, overload

import xarray as xr

from ..errors import InputError, unknown
from ..evaluation import units
from ..evaluation.call import answer
from ..evaluation.containers import floats
from ..evaluation.outputs import LENGTH, Output
from ..evaluation.question import Question, Request
from ..evaluation.status import Outside
from ..evaluation.traced import Traced
from ..maths.expr import TRUE, Expr, where
from ..maths.functions import maximum, sincospi, sqrt
from ..solutions.checks import Check, Severity
from ..solutions.declaration import SLACK
from ..solutions.entry import without_geometry
from .results import answer_inheriting, statuses_of, variable_of

if TYPE_CHECKING:
    import pandas as pd

    from ..evaluation.kinds import (
        Amounts,
        Floats,
        Input,
        Number,
        Numbers,
        Quantity,
        WithPandas,
        WithUnits,
        WithXarray,
    )

Plane = Literal["plane_stress", "plane_strain"]
_STRESSES = ("sigma_x", "sigma_y", "sigma_z", "tau_xy", "tau_xz", "tau_yz", "von_mises")
_TIP_FIELDS, _CRACK_OPENING = without_geometry("tip_fields"), without_geometry("crack_opening")


def _is_plane_strain(constraint: str) -> bool:
    if constraint not in ("plane_stress", "plane_strain"):
        raise unknown("constraint", constraint, ("plane_stress", "plane_strain"))
    return constraint == "plane_strain"


def _real_material(poisson: Expr) -> dict[Check, Expr]:
    return {Check("needs −1 < poisson ≤ 0.5", Severity.IMPOSSIBLE): (poisson > -1) & (poisson <= 0.5)}


def _half_angle(x: Expr, y: Expr) -> tuple[Expr, Expr, Expr]:
    """r, sin(θ/2) and cos(θ/2). The smaller of the two comes from the larger, which avoids cancellation."""
    r = sqrt(x**2 + y**2)
    larger = sqrt((r + abs(x)) / (2 * r))
    smaller = abs(y) / (2 * r * larger)
    return r, where(y < 0, -1, 1) * where(x < 0, larger, smaller), where(x < 0, smaller, larger)


def _fields(request: Request) -> Traced:
    v = request.values
    r, s, c = (v["r"], *sincospi(v["theta_deg"] / 360)) if "r" in v else _half_angle(v["x"], v["y"])
    s3, c3 = s * (3 - 4 * s**2), c * (4 * c**2 - 3)
    KI, KII, KIII = (v[name] * (1 / sqrt(2 * math.pi * r)) for name in ("KI", "KII", "KIII"))
    sx = KI * c * (1 - s * s3) - KII * s * (2 + c * c3)
    sy = KI * c * (1 + s * s3) + KII * s * c * c3
    sz = v["poisson"] * (sx + sy)
    txy, txz, tyz = KI * s * c * c3 + KII * c * (1 - s * s3), -KIII * s, KIII * c
    mises = sqrt(((sx - sy) ** 2 + (sy - sz) ** 2 + (sz - sx) ** 2) / 2 + 3 * (txy**2 + txz**2 + tyz**2))
    return Traced((sx, sy, sz, txy, txz, tyz, mises), excused=TRUE)  # the tip itself is NaN


def _as_axis(name: str, value: Any) -> Any:
    numbers, unit = units.split(value)
    if hasattr(numbers, "dims"):
        return value
    array, attrs = floats(name, numbers), {} if unit is None else {"units": unit}
    if array.ndim > 1:
        raise InputError(f"tip_fields: {name} must be a number, a 1-D axis or a DataArray. The grid is made for you.")
    if "units" in getattr(numbers, "attrs", ()):  # a Series, whose unit may need checking against its numbers
        attrs = {"units": numbers.attrs["units"]}
    return xr.DataArray(array, {name: ((name,) * array.ndim, array, attrs)}, (name,) * array.ndim, attrs=attrs)


def tip_fields(
    KI: Input = 0, KII: Input = 0, KIII: Input = 0, *, constraint: Plane = "plane_stress", poisson: float | None = None,
    outside: Outside = "warn", **grid: Input,
) -> xr.Dataset:  # fmt: skip
    """The singular stresses around a crack's tip. The tip is at the origin, and the crack lies along negative x.

    Parameters
    ----------
    KI, KII, KIII : float, 1-D array_like, str or xarray.Dataset, default 0
        K of each mode, in stress·√length. A list becomes an axis, and a sweep gives its K.
    constraint : {"plane_stress", "plane_strain"}, default "plane_stress"
        What holds along z.
    poisson : float, optional
        Poisson's ratio, which plane strain needs.
    outside : {"warn", "nan", "raise", "ignore"}, default "warn"
        What to do where a K comes from a sweep that is not valid.
    **grid : float or 1-D array_like
        The axes ``x`` and ``y``, or ``r`` and ``theta_deg``. Lengths are in K's unit of length, and θ is in degrees.

    Returns
    -------
    xarray.Dataset
        ``sigma_x``, ``sigma_y``, ``sigma_z``, ``tau_xy``, ``tau_xz``, ``tau_yz`` and ``von_mises`` on the grid, in K's
        unit of stress. The tip itself is NaN.

    Examples
    --------
    >>> import sifgrid as sg
    >>> round(sg.tip_fields(KI=10, x=0.01, y=0).sigma_y.item(), 3)
    39.894
    """
    if set(grid) not in ({"x", "y"}, {"r", "theta_deg"}):
        raise InputError(f"tip_fields takes x and y, or r and theta_deg; it was given {', '.join(grid) or 'neither'}.")
    if _is_plane_strain(constraint) and (poisson is None or not -1 < poisson <= 0.5):
        raise InputError(f"tip_fields: plane strain needs −1 < poisson ≤ 0.5, not {poisson}.")
    given = {"KI": KI, "KII": KII, "KIII": KIII, **grid}
    inputs = {name: _as_axis(name, variable_of(value, "K")) for name, value in given.items()}
    inputs["poisson"] = poisson if constraint == "plane_strain" else 0
    extras = {name: "intensity" if name.startswith("K") else "length" for name in given} | {"poisson": "ratio"}
    extras |= {"theta_deg": "deg"} if "r" in grid else {}
    question = Question(_fields, dict.fromkeys(_STRESSES, Output("stress")), extras=extras)
    stresses = answer_inheriting(question, _TIP_FIELDS, inputs, statuses_of(given, "K"), outside)
    return xr.Dataset(dict(zip(_STRESSES, stresses, strict=True)), attrs={"constraint": constraint})


def _opening(request: Request) -> Traced:
    v = request.values
    # (κ + 1)/(2G) is 4/E in plane stress, and 4(1 − ν²)/E in plane strain.
    compliance = 4 * (1 - v["poisson"] ** 2) / v["modulus"]
    checks = {
        Check("needs |x| ≤ a", Severity.IMPOSSIBLE): abs(v["x"]) <= v["a"] * (1 + SLACK),
        Check("needs modulus > 0", Severity.IMPOSSIBLE): v["modulus"] > 0,
        **_real_material(v["poisson"]),
    }
    return Traced((compliance * v["tension"] * sqrt(maximum((v["a"] - v["x"]) * (v["a"] + v["x"]), 0)),), checks)


_OPENING = Question(
    _opening,
    {"opening": LENGTH},
    extras={"x": "length", "a": "length", "tension": "stress", "modulus": "stress", "poisson": "ratio"},
)


@overload
def crack_opening(
    x: Number,
    *,
    a: Number,
    tension: Number,
    modulus: Number,
    constraint: Plane = ...,
    poisson: Number | None = ...,
    outside: Outside = ...,
) -> float: ...
@overload
def crack_opening(
    x: Numbers,
    *,
    a: Numbers,
    tension: Numbers,
    modulus: Numbers,
    constraint: Plane = ...,
    poisson: Numbers | None = ...,
    outside: Outside = ...,
) -> Floats: ...
@overload
def crack_opening(
    x: WithUnits,
    *,
    a: WithUnits,
    tension: WithUnits,
    modulus: WithUnits,
    constraint: Plane = ...,
    poisson: WithUnits | None = ...,
    outside: Outside = ...,
) -> Quantity: ...
@overload
def crack_opening(
    x: WithXarray,
    *,
    a: WithXarray,
    tension: WithXarray,
    modulus: WithXarray,
    constraint: Plane = ...,
    poisson: WithXarray | None = ...,
    outside: Outside = ...,
) -> xr.DataArray: ...
@overload
def crack_opening(
    x: WithPandas,
    *,
    a: WithPandas,
    tension: WithPandas,
    modulus: WithPandas,
    constraint: Plane = ...,
    poisson: WithPandas | None = ...,
    outside: Outside = ...,
) -> pd.Series: ...
@overload
def crack_opening(
    x: object,
    *,
    a: object,
    tension: object,
    modulus: object,
    constraint: object = ...,
    poisson: object = ...,
    outside: object = ...,
) -> Amounts: ...
def crack_opening(  # type: ignore[misc]
    x: Input, *, a: Input, tension: Input, modulus: Input, constraint: Plane = "plane_stress",
    poisson: Input | None = None, outside: Outside = "warn",
) -> Amounts:  # fmt: skip
    """The distance between the faces of a centre crack in a wide plate.

    Parameters
    ----------
    x : float, array_like or str
        The distance from the crack's middle, in the unit of `a`.
    a : float, array_like or str
        Half the crack's length.
    tension : float, array_like or str
        The remote stress.
    modulus : float, array_like or str
        Young's modulus, in the unit of `tension`.
    constraint : {"plane_stress", "plane_strain"}, default "plane_stress"
        What holds through the thickness.
    poisson : float or array_like, optional
        Poisson's ratio, which plane strain needs.
    outside : {"warn", "nan", "raise", "ignore"}, default "warn"
        What to do about points that are not valid, as in `k`.

    Returns
    -------
    float, array or pint.Quantity
        The whole opening, in the unit of the lengths. It is NaN beyond the tips.

    Examples
    --------
    >>> import sifgrid as sg
    >>> round(sg.crack_opening(0, a=1, tension=20, modulus=10_000), 6)
    0.008
    """
    if _is_plane_strain(constraint) and poisson is None:
        raise InputError("crack_opening: plane strain needs poisson.")
    inputs = {"x": x, "a": a, "tension": tension, "modulus": modulus}
    inputs["poisson"] = poisson if constraint == "plane_strain" else 0
    return answer(_OPENING, _CRACK_OPENING, inputs, outside)[0]
