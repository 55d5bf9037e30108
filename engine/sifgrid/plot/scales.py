"""What the values of a plot are measured against: the scale of a β, and the load of a strength."""

import numpy as np
import xarray as xr

from .. import questions
from ..evaluation.outputs import RATIO
from ..solutions.entry import Solution
from ..sweeps.provenance import Used, used_by
from . import style


def _scale(solution: Solution, load: str) -> str:
    load = load if load in solution.load_names else solution.load_names[0]  # another case's, which has no value here
    root, scale = f"√(π{solution.grows[0]})", solution.scale(load)
    return f"on {root}" if scale.endswith(f"·β·{root}") else f"in {scale}"


def _remark(result: xr.Dataset, variable: str, cases: list[Used], load: str | None) -> str:
    if variable == "beta":
        scales = (
            _scale(used.solution, str(x)) for used in cases for x in ([load] if load else used.choices["loading"])
        )
        return ", " + " or ".join(dict.fromkeys(scales))
    output = questions.quantities([variable]).get(variable, RATIO)
    if output.is_crack_size:
        return " " + " or ".join(dict.fromkeys(used.size or used.solution.grows[0] for used in cases))
    if output.dimension == "load":
        # Loads that are given grow together, and the answer is the value of the first.
        chosen = "loading" in result.coords or f"loading_of_{variable}" in result
        loads = (x for used in cases for x in ([load] if load else used.choices["loading"][: None if chosen else 1]))
        return " in " + " or ".join(dict.fromkeys(map(str, loads)))
    return ""


def labels(result: xr.Dataset, values: xr.DataArray) -> xr.DataArray:
    """The axis label of each case and load in `values`, a slice of `result`. Unlike ones must not share an axis."""
    variable, every = str(values.name), used_by(result)
    dims = [dim for dim in values.dims if dim == "case" or (dim == "loading" and variable == "beta")]
    found = xr.DataArray(np.empty([values.sizes[dim] for dim in dims], object), dims=dims)
    # A β names its scale only where the result has several.
    named = bool(every) and (variable != "beta" or " or " in _remark(result, variable, every, None))
    for index in np.ndindex(found.shape):
        coords = values.isel(dict(zip(dims, index, strict=True))).coords
        case, load = (
            coords[name].item() if name in coords and not coords[name].ndim else None for name in ("case", "loading")
        )
        cases = [used for used in every if case in (None, used.case)]
        found[index] = style.label(variable, values.attrs, _remark(result, variable, cases, load) if named else "")
    return found


def label(result: xr.Dataset, values: xr.DataArray) -> str:
    """That of a slice with one case and one load."""
    return str(labels(result, values).item())
