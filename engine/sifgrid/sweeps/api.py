"""`sweep`, and the same reductions for a result that already exists."""

from __future__ import annotations

import os
from collections.abc import Mapping
from typing import overload

import numpy as np
import numpy.typing as npt
import xarray as xr

from .. import questions
from ..errors import InputError
from ..evaluation.stale_units import set_unit, was_computed
from ..evaluation.warning import log_note
from ..files.paths import local_path
from ..solutions.entry import Solution
from . import datasets
from .arguments import Names, make_plan, reduction
from .pairing import Paired

Chunks = str | int | Mapping[str, int] | None


@overload
def sweep(
    solution: str | Solution | None = ..., *, find: str | None = ..., paired: Paired = ...,
    max_over: Names = ..., min_over: Names = ..., cases: Mapping[str, Mapping[str, object]] | None = ...,
    chunks: Chunks = ..., output: str | os.PathLike[str] | None = ..., overwrite: bool = ...,
    dtype: npt.DTypeLike = ..., unit: str | None = ..., **inputs: object,
) -> xr.Dataset: ...  # fmt: skip
@overload
def sweep(solution: str | Solution | None = ..., **inputs: object) -> xr.Dataset: ...
def sweep(  # type: ignore[misc]
    solution: str | Solution | None = None, *, find: str | None = None, paired: Paired = None,
    max_over: Names = None, min_over: Names = None, cases: Mapping[str, Mapping[str, object]] | None = None,
    chunks: Chunks = None, output: str | os.PathLike[str] | None = None,
    overwrite: bool = False, dtype: npt.DTypeLike = "float64", unit: str | None = None, **inputs: object,
) -> xr.Dataset:  # fmt: skip
    """β, and K if loads and a size are given, on the grid of every input that is a list.

    A sweep never warns of a range, so look at its ``status``.

    Parameters
    ----------
    solution : str or Solution, optional
        A name from `catalogue`, or the result of `define`. Leave it out only with `cases`.
    find : {"critical_size", "residual_strength", "life"}, optional
        A question to answer in place of β. `inputs` are then those of the function of that name.
    paired : list of str, optional
        Inputs whose values go together along one axis, which has the first one's name: ``["tension", "bearing"]``. A
        list of such lists makes several axes. A dict gives each a name of its own, and labels it 0, 1, 2 and so on:
        ``{"level": ["tension", "bearing"]}``.
    max_over, min_over : str or list of str, optional
        Axes to reduce to their extreme while the sweep runs, such as "phi_deg". The result says where each lies.
    cases : dict of dict, optional
        Solutions to compare along a ``case`` axis, as ``{"name": {"solution": ..., "a": ...}}``. Each has single values
        of its own, and takes those of `inputs` that apply to it.
    chunks : "auto", int or dict of int, optional
        Makes the result lazy, as dask arrays. A number is a chunk's length along every axis; a dict gives it by axis.
    output : str or path, optional
        A .zarr, .nc, .csv or .parquet file to write. A run that was interrupted resumes.
    overwrite : bool, default False
        Whether to replace an output that holds another study.
    dtype : {"float64", "float32"}, default "float64"
        The type of the stored values.
    unit : str, optional
        The unit of K, or of the answer to `find`, if the inputs state theirs.
    **inputs : float, str or 1-D array_like
        Each list or 1-D array becomes an axis, in the order given, and a single value is held fixed.
        ``print(sifgrid.solution(name))`` lists a solution's own inputs. Plain numbers are in any consistent units. Or
        else state a unit for every length and load, as in ``t="5 mm"`` or ``a=["1 mm", "2 mm"]``.

        - Lengths, such as ``a``, ``c``, ``t`` and ``W``, and ratios ``X_over_Y`` of any two. Together they must fix the
          shape, and nothing twice; K also needs a size. W, t and D are the full width, thickness and diameter. A wide
          plate has ``W=np.inf``.
        - The angle, if the solution has one, with its unit in its name: ``phi_deg`` or ``phi_rad`` along a crack's
          front, or ``angle_deg`` or ``angle_rad``.
        - For K, the value of each load, such as ``tension=100``. For β alone, the name of a load in ``loading``, which
          defaults to the solution's first.
        - Options. ``fit="elasticity"`` is the accurate fit, where there is one; the default is the first listed, which
          is usually the handbook's. Other options, such as ``cracks`` and ``tip``, have no default.
        - For a life, a list of load histories, or a mapping of their names, makes a ``sequence`` or a ``block`` axis. A
          list of ``one_repeat`` goes along it.
        - The result of `sample`, unpacked, which makes one ``sample`` axis.

    Returns
    -------
    xarray.Dataset
        ``beta``, ``status`` (the codes of `Status`) and, with loads, ``K`` in stress·√length. With several loads, K is
        their sum, and the other two gain a ``loading`` axis. With `find` it holds that question's answers, their
        ``outcome`` and ``status``. A variable's ``units`` attribute gives any stated unit.

    See Also
    --------
    plot.curves, plot.contour, plot.front : Pictures of the result.

    Examples
    --------
    >>> import numpy as np
    >>> import sifgrid as sg
    >>> plate = {"W": np.inf, "fit": "elasticity"}
    >>> result = sg.sweep("surface_crack", a_over_c=[0.2, 0.5, 1], a_over_t=[0.2, 0.5], phi_deg=[0, 90], **plate)
    >>> dict(result.sizes)
    {'a_over_c': 3, 'a_over_t': 2, 'phi_deg': 2}
    >>> result.beta.sel(a_over_c=0.5, phi_deg=90).values.round(1)
    array([0.9, 1. ])
    >>> bool((result.status == sg.Status.VALID).all())
    True
    """
    plan = make_plan(
        solution, inputs, cases=cases, find=find, paired=paired, max_over=max_over, min_over=min_over, dtype=dtype,
        unit=unit,
    )  # fmt: skip
    for note in plan.notes:
        log_note("sweep", note)
    if output is None:
        return datasets.eager(plan) if chunks is None else datasets.lazy(plan, chunks)
    if chunks not in (None, "auto"):
        raise InputError("sifgrid chooses the chunks of an output itself. Leave chunks out.")
    from .resuming import result_of, run

    run(plan, path := local_path(output), overwrite)
    return result_of(plan, path)


def reduce(result: xr.Dataset, *, max_over: Names = None, min_over: Names = None) -> xr.Dataset:
    """The extremes of a sweep along some of its axes, as `sweep` gives them with `max_over` or `min_over`.

    Parameters
    ----------
    result : xarray.Dataset
        A sweep's result, in memory or on disk.
    max_over, min_over : str or list of str
        The axes to reduce. Give one of the two.

    Returns
    -------
    xarray.Dataset
        The extreme of each value, in its own unit, and where it lies, as in ``phi_deg_of_beta``. One NaN along the axes
        makes the extreme NaN. ``status`` is the worst along them, and 0 where a point is not computed yet.

    Examples
    --------
    >>> import sifgrid as sg
    >>> result = sg.sweep("edge_crack", a_over_W=[0.1, 0.3, 0.5], loading=["tension", "bending"])
    >>> sg.reduce(result, max_over="a_over_W").a_over_W_of_beta.values
    array([0.5, 0.5])
    """
    if "status" not in getattr(result, "data_vars", ()):
        raise InputError("reduce takes the dataset of a sweep.")
    sizes = {str(dim): length for dim, length in result["status"].sizes.items()}
    chosen = reduction(max_over, min_over, sizes, "K" in result and "loading" not in result["K"].dims)
    if chosen is None:
        raise InputError("give max_over or min_over.")
    dims, status = list(chosen.dims), result["status"]
    worst = (status.max(dims) * (status.min(dims) > 0)).astype(np.uint8).assign_attrs(status.attrs)
    found = {"status": worst}
    for name in (name for name, output in questions.quantities().items() if name in result and not output.accompanies):
        values = result[name].transpose(..., *dims)
        found[name] = getattr(values, chosen.kind)(dims, skipna=False, keep_attrs=True)
        _keep_unit(result[name], found[name])
        rows = values.data.reshape(*found[name].shape, -1)
        flat = found[name].copy(data=getattr(rows, f"arg{chosen.kind}")(axis=-1))
        for dim in reversed(dims):
            flat, place, labels = flat // sizes[dim], flat % sizes[dim], result[dim]
            if labels.dtype.kind in "OTU":
                place, attrs = place.astype(np.int32), datasets.flag_attrs(labels.values, np.int32)
            else:
                take, attrs = labels.values.astype(float).take, labels.attrs
                place = xr.apply_ufunc(take, place, dask="parallelized", output_dtypes=[float])
            found[f"{dim}_of_{name}"] = place.drop_attrs(deep=False).assign_attrs(attrs)
            _keep_unit(labels, found[f"{dim}_of_{name}"])
    attrs = {
        key: value
        for key, value in result.attrs.items()
        if key not in ("summary", "summary_of", "study_digest", "engine_digest")
    }
    return xr.Dataset(found, attrs=attrs | {"reduction": f"{chosen.kind} over {', '.join(dims)}"})


def _keep_unit(whole: xr.DataArray, chosen: xr.DataArray) -> None:
    """Numbers that are chosen from an array are in its unit, if that was still right."""
    if "units" in whole.attrs and not was_computed(whole):
        set_unit(chosen, whole.attrs["units"])
