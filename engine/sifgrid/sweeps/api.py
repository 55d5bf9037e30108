"""`sweep`, and the same reductions for a result that already exists."""

import os
from collections.abc import Mapping
from typing import Any

import numpy as np
import xarray as xr

from .. import questions
from ..errors import InputError
from ..files.paths import local_path
from ..solutions.entry import Solution
from . import datasets
from .arguments import Names, make_plan, reduction


def sweep(
    solution: str | Solution | None = None, *, find: str | None = None,
    max_over: Names = None, min_over: Names = None, cases: Mapping[str, Mapping[str, Any]] | None = None,
    chunks: Any = None, output: str | os.PathLike[str] | None = None, overwrite: bool = False,
    dtype: Any = "float64", unit: str | None = None, **inputs: Any,
) -> xr.Dataset:  # fmt: skip
    """β and `status` on the grid of every 1-D input, in the order given, and K if loads and a size are given.

    It never warns of a range: `status` tells. `find` answers a design question in place of β. `max_over` or `min_over`
    reduces axes as the sweep runs. `cases` compares named solutions, each with inputs of its own, on the shared ones.
    `chunks="auto"` makes the result lazy. `output` writes it to .zarr, .nc, .csv or .parquet, resuming if need be.

    >>> sweep("edge_crack", a_over_W=[0.1, 0.3, 0.5], loading=["tension", "bending"]).beta.shape
    (3, 2)
    """
    plan = make_plan(
        solution, inputs, cases=cases, find=find, max_over=max_over, min_over=min_over, dtype=dtype, unit=unit
    )
    if output is None:
        return datasets.eager(plan) if chunks is None else datasets.lazy(plan, chunks)
    if chunks not in (None, "auto"):
        raise InputError("sifgrid chooses the chunks of an output itself. Leave chunks out.")
    from .resuming import result_of, run

    run(plan, path := local_path(output), overwrite)
    return result_of(plan, path)


def reduce(result: xr.Dataset, *, max_over: Names = None, min_over: Names = None) -> xr.Dataset:
    """What `sweep` would give with `max_over` or `min_over`, from a result in memory or on disk.

    Points that are not computed yet make the reduced status 0, the worst of all.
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
    attrs = {
        key: value
        for key, value in result.attrs.items()
        if key not in ("summary", "summary_of", "study_digest", "engine_digest")
    }
    return xr.Dataset(found, attrs=attrs | {"reduction": f"{chosen.kind} over {', '.join(dims)}"})
