"""β, K and status of any solution. Inputs broadcast as a ufunc's do."""

# mypy: disable-error-code="overload-overlap"
from __future__ import annotations

from typing import TYPE_CHECKING, overload

from ..evaluation.beta_and_k import BETA, K
from ..evaluation.call import answer
from ..evaluation.status import Outside, Status
from ..profiles.question import NAMES, for_inputs
from ..solutions import solution as look_up
from ..solutions.entry import Solution

if TYPE_CHECKING:
    import dask.array as da
    import pandas as pd
    import xarray as xr

    from ..evaluation.kinds import (
        Amounts,
        Codes,
        Fit,
        Floats,
        Number,
        Numbers,
        Plain,
        Quantity,
        Ratios,
        Scalar,
        WithPandas,
        WithUnits,
        WithXarray,
    )


@overload
def beta(solution: str | Solution, **inputs: Scalar) -> float: ...
@overload
def beta(solution: str | Solution, **inputs: Plain) -> Floats: ...
@overload
def beta(solution: str | Solution, **inputs: WithUnits) -> float | Floats: ...
@overload
def beta(solution: str | Solution, **inputs: WithXarray) -> xr.DataArray: ...
@overload
def beta(solution: str | Solution, **inputs: WithPandas) -> pd.Series: ...
@overload
def beta(solution: str | Solution, **inputs: object) -> Ratios: ...
def beta(  # type: ignore[misc]
    solution: str | Solution, *, outside: Outside = "warn", out: Floats | None = None, **inputs: object
) -> Ratios:
    """The geometry factor β of one load, as in K = σ·β·√(πa).

    Parameters
    ----------
    solution : str or Solution
        A name from `catalogue`, or the result of `define`.
    outside : {"warn", "nan", "raise", "ignore"}, default "warn"
        What to do about points that are not valid. "nan" blanks extrapolated points, and "warn" and "ignore" keep
        their values. Points that are impossible, or beyond a table or an elasticity fit, are always NaN.
    out : ndarray, optional
        A float64 array to receive the result.
    **inputs : float, array_like or str
        The crack and its part. ``print(sifgrid.solution(name))`` lists a solution's own. Arrays broadcast.

        - Lengths, such as ``a``, ``c``, ``t`` and ``W``, in any one unit, or each with its own, as in ``a="2 mm"``.
          W, t and D are the full width, thickness and diameter. A wide plate has ``W=np.inf``.
        - Ratios ``X_over_Y`` of any two lengths, such as ``a_over_t``. With any lengths given, they must fix the
          shape, and nothing twice.
        - The angle, if the solution has one, with its unit in its name: ``phi_deg`` or ``phi_rad`` along a crack's
          front, or ``angle_deg`` or ``angle_rad``.
        - ``loading``, the name of a load, such as "bending". The default is the solution's first.
        - Options. ``fit="elasticity"`` is the accurate fit, where there is one; the default is the first listed,
          which is usually the handbook's. Other options, such as ``cracks`` and ``tip``, have no default.

    Returns
    -------
    float or array
        β, which has no unit. A pandas, xarray, dask or masked input gives a result of its own kind.

    See Also
    --------
    k : K itself, under the values of the loads.
    sweep : β on the grid of every list of inputs.

    Examples
    --------
    >>> import sifgrid as sg
    >>> round(sg.beta("edge_crack", a_over_W=0.5, loading="bending"), 3)
    1.475
    >>> sg.beta("edge_crack", a_over_W=[0.1, 0.5], loading="bending").round(3)
    array([1.041, 1.475])
    """
    return answer(BETA, look_up(solution), inputs, outside, out)[0]


@overload
def k(solution: str | Solution, *, fit: Fit = ..., **inputs: Number) -> float: ...
@overload
def k(solution: str | Solution, *, fit: Plain = ..., **inputs: Numbers) -> Floats: ...
@overload
def k(solution: str | Solution, **inputs: WithUnits) -> Quantity: ...
@overload
def k(solution: str | Solution, **inputs: WithXarray) -> xr.DataArray: ...
@overload
def k(solution: str | Solution, **inputs: WithPandas) -> pd.Series: ...
@overload
def k(solution: str | Solution, **inputs: object) -> Amounts: ...
def k(  # type: ignore[misc]
    solution: str | Solution,
    *,
    outside: Outside = "warn",
    out: Floats | None = None,
    unit: str | None = None,
    **inputs: object,
) -> Amounts:
    """The stress intensity factor K, summed over the loads given.

    Parameters
    ----------
    solution : str or Solution
        A name from `catalogue`, or the result of `define`.
    outside : {"warn", "nan", "raise", "ignore"}, default "warn"
        What to do about points that are not valid. "nan" blanks extrapolated points, and "warn" and "ignore" keep
        their values. Points that are impossible, or beyond a table or an elasticity fit, are always NaN.
    out : ndarray, optional
        A float64 array to receive the result.
    unit : str, optional
        The unit of K, such as "MPa√mm" or "ksi*sqrt(in)", if the inputs state theirs. The default is ksi√in where the
        first length and the first load are imperial, and otherwise MPa√m.
    **inputs : float, array_like, str or pint.Quantity
        The crack, its part and its loads. ``print(sifgrid.solution(name))`` lists a solution's own. Arrays broadcast.
        Plain numbers are in any consistent units. Or else state a unit for every length and load, as in
        ``a="2 mm"``; 0 and infinity need none.

        - Lengths, such as ``a``, ``c``, ``t`` and ``W``. W, t and D are the full width, thickness and diameter. A
          wide plate has ``W=np.inf``.
        - Ratios ``X_over_Y`` of any two lengths, such as ``a_over_c``. With the lengths, they must fix the shape and
          the size, and nothing twice.
        - The angle, if the solution has one, with its unit in its name: ``phi_deg`` or ``phi_rad`` along a crack's
          front, or ``angle_deg`` or ``angle_rad``.
        - The value of each load that acts: a stress, such as ``tension``, ``bending`` or ``bearing``, or a ``force``,
          which also needs ``t``.
        - ``residual_stress`` and ``varying_stress``: the stress along the crack's line in the uncracked part, as
          samples ``(x, stress)``, a function of x, or a file. The two differ only in a life or a strength.
          ``residual_scale`` and ``varying_scale`` multiply them, and broadcast. The solution says where x starts.
        - Options. ``fit="elasticity"`` is the accurate fit, where there is one; the default is the first listed,
          which is usually the handbook's. Other options, such as ``cracks`` and ``tip``, have no default.

    Returns
    -------
    float, array or pint.Quantity
        K, in stress·√length: plain metres and MPa give MPa√m, and millimetres give MPa√mm. Stated units give a pint
        quantity. A pandas, xarray, dask or masked input gives a result of its own kind; the first two hold any unit
        in ``attrs["units"]``.

    See Also
    --------
    sweep : K on the grid of every list of inputs.

    Examples
    --------
    >>> import sifgrid as sg
    >>> round(sg.k("surface_crack", a=0.4, c=0.6, t=1.2, W=6, phi_deg=90, tension=20), 3)
    19.155
    >>> K = sg.k("surface_crack", a="0.4 in", c="0.6 in", t="1.2 in", W="6 in", phi_deg=90, tension="20 ksi")
    >>> round(K.to("MPa * m**0.5").magnitude, 2)
    21.05
    """
    entry = look_up(solution)
    return answer(for_inputs(K, inputs, entry), entry, inputs, outside, out, unit)[0]


@overload
def status(solution: str | Solution, **inputs: Scalar) -> Status: ...
@overload
def status(solution: str | Solution, **inputs: Plain) -> Codes: ...
@overload
def status(solution: str | Solution, **inputs: WithUnits) -> Status | Codes: ...
@overload
def status(solution: str | Solution, **inputs: WithXarray) -> xr.DataArray: ...
@overload
def status(solution: str | Solution, **inputs: WithPandas) -> pd.Series: ...
@overload
def status(solution: str | Solution, **inputs: object) -> Status | Codes | xr.DataArray | pd.Series | da.Array: ...
def status(  # type: ignore[misc]
    solution: str | Solution, *, out: Codes | None = None, **inputs: object
) -> Status | Codes | xr.DataArray | pd.Series | da.Array:
    """Whether each point is valid, extrapolated or impossible. It never warns.

    Parameters
    ----------
    solution : str or Solution
        A name from `catalogue`, or the result of `define`.
    out : ndarray, optional
        A uint8 array to receive the result.
    **inputs : float, array_like, str or pint.Quantity
        The inputs of `beta`, or those of `k`, in the same units.

    Returns
    -------
    Status or array
        A `Status` for one point, and otherwise its codes as uint8, in the inputs' kind of array.

    Examples
    --------
    >>> import sifgrid as sg
    >>> sg.status("edge_crack", a_over_W=0.7, fit="polynomial").name
    'EXTRAPOLATED'
    >>> sg.status("edge_crack", a_over_W=[0.5, 0.7, 1.1], fit="polynomial") == sg.Status.VALID
    array([ True, False, False])
    """
    entry = look_up(solution)
    question = for_inputs(K, inputs, entry) if any(name in inputs for name in (*entry.load_names, *NAMES)) else BETA
    return answer(question, entry, inputs, "ignore", out, status_only=True)[0]
