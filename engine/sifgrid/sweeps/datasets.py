"""A plan's result as an xarray dataset, computed now or on demand."""

import functools
import json
import operator
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd
import psutil
import xarray as xr

from .. import angles
from ..compiler.threads import serial
from ..errors import InputError, unknown
from ..evaluation.question import Request
from ..evaluation.stale_units import set_unit
from ..evaluation.status import Status
from ..evaluation.units import stored_unit
from ..solutions import is_own
from ..solutions.records import as_record
from ..version import __version__
from .blocks import task_shape
from .evaluate import prepare_case
from .plan import CASE, Plan
from .reducing import compute
from .versions import check_this_worker

FORMAT_VERSION = 3
_SETTINGS_OF_FORMAT_2 = ("block", "rate_table", "law_units", "paired")
_NO_NEED_TO_ASK = 2**27  # bytes


def in_words(size: float) -> str:
    for unit in ("bytes", "kB", "MB", "GB"):
        if size < 999.5:
            return f"{size:.3g} {unit}"
        size /= 1000
    return f"{size:,.1f} TB"


def flag_attrs(meanings: Iterable[str], dtype: Any = np.uint8) -> dict[str, Any]:
    words = ["_".join(str(meaning).split()) for meaning in meanings]
    return {"flag_values": np.arange(len(words), dtype=dtype), "flag_meanings": " ".join(words)}


def _per_case(plan: Plan, texts: Iterable[str]) -> str:
    pairs = list(zip(plan.cases, texts, strict=True))
    return pairs[0][1] if len({text for _, text in pairs}) == 1 else "; ".join(f"{c.name}: {text}" for c, text in pairs)


def _sought(request: Request) -> dict[str, Any]:
    """What a design question's answer is a value of, where the solution and `loading` do not say it all."""
    size = {} if request.sought_size in request.solution.grows[:1] else {"size": request.sought_size}
    return size | ({"held": request.held} if request.held else {})


def labelled(plan: Plan, arrays: Mapping[str, Any]) -> xr.Dataset:
    programs = [prepare_case(plan, case, plan.questions[0], plan.dims)[0] for case in plan.cases]
    loads = [[load.name for load in p.request.applied] or p.request.options["loading"] for p in programs]
    scales = [
        "; ".join(solution.scale(load) for load in solution.load_names if load in used)
        for solution, used in zip((program.request.solution for program in programs), loads, strict=True)
    ]
    cases = {
        case.name: {"solution": case.solution.name, "loading": program.request.loads, **program.request.options}
        | _sought(program.request)
        | ({"definition": as_record(case.solution)} if is_own(case.solution) else {})
        for case, program in zip(plan.cases, programs, strict=True)
    }
    settings = plan.settings
    attrs = {
        "solution": _per_case(plan, (case.solution.name for case in plan.cases)),
        "source": _per_case(plan, (case.solution.source for case in plan.cases)),
        "K_scale": _per_case(plan, scales),
        "cases": json.dumps(cases, ensure_ascii=False),
        "sifgrid_version": __version__,
        "sifgrid_format": _format_of(plan, settings),
        **({"reduction": f"{plan.reduction.kind} over {', '.join(plan.reduced)}"} if plan.reduction else {}),
        **({"settings": json.dumps(settings, ensure_ascii=False)} if settings else {}),
        **({"notes": "\n".join(plan.notes)} if plan.notes else {}),
        **plan.attrs,
    }
    dimensions = programs[0].dimensions() | {"K": "intensity"}
    variables = {
        name: (tuple(plan.dims_of(name)), arrays[name], _variable_attrs(plan, name, dimensions))
        for name in plan.variables()
    }
    coords = _coordinates(plan)
    if CASE not in plan.dims:  # record the defaults too
        defaults = {name: ways[0] for name, ways in programs[0].request.options.items() if name not in plan.inputs}
        coords |= {name: _scalar_word(choice) for name, choice in defaults.items()}
    words = {name: text for name, value in settings.items() if name not in plan.inputs and (text := _as_word(value))}
    coords |= {name: _scalar_word(text) for name, text in words.items()}  # so that every row of a CSV has it
    result = xr.Dataset(variables, coords, attrs)
    for variable in result.variables.values():
        if "units" in variable.attrs:
            set_unit(variable, variable.attrs["units"])
    return result


def _format_of(plan: Plan, settings: Mapping[str, Any]) -> int:
    """The oldest that can hold the result, so that an older sifgrid refuses only what it would misread."""
    is_old = all(name in _SETTINGS_OF_FORMAT_2 and type(value) is tuple for name, value in settings.items())
    return 2 if is_old and "repeats" not in plan.quantities else FORMAT_VERSION


def _as_word(setting: Any) -> str:
    """A setting that is text, or the name of the file that it came from. Otherwise nothing."""
    if isinstance(setting, Mapping):
        return str(setting.get("source", ""))
    return setting if isinstance(setting, str) else ", ".join(setting) if isinstance(setting[0], str) else ""


def _scalar_word(word: object) -> xr.Variable:
    """An object, since fixed-width text has no stable form in Zarr format 3. `fastpath` keeps pandas out of it."""
    return xr.Variable((), np.array(word, object), fastpath=True)


def _unit_attrs(plan: Plan, key: str) -> dict[str, str]:
    unit = plan.units.stated.get(key) or angles.unit_in(key)
    return {"units": stored_unit(unit)} if unit else {}


def _variable_attrs(plan: Plan, name: str, dimensions: Mapping[str, str]) -> dict[str, Any]:
    if name == "status":
        return flag_attrs(status.name.lower() for status in Status)
    if output := plan.outputs.get(name):
        if output.outcomes:
            return flag_attrs(outcome.word for outcome in output.outcomes)
        if word := plan.questions[0].counted_in.get(name):  # not `units`, which other programs would try to read
            return {"long_name": f"{output.label} in {word}", "counted_in": word}
        unit = plan.units.results.get(dimensions[name])
        return {"long_name": output.long_name or output.label or name, **({"units": stored_unit(unit)} if unit else {})}
    dim = name.rpartition("_of_")[0]
    return flag_attrs(plan.labels(dim), np.int32) if plan.is_text(dim) else _unit_attrs(plan, dim)


def _coordinates(plan: Plan) -> dict[str, Any]:
    coords: dict[str, Any] = {}
    if CASE in plan.kept:
        coords[CASE] = (CASE, plan.labels(CASE))
        coords["solution"] = (CASE, np.array([case.solution.name for case in plan.cases], object))
    for key, values in plan.inputs.items():
        if ": " not in key and plan.dim_of.get(key) not in plan.reduced:
            # The plan has its own copy of an axis. A second, for the index, would cost as much as β along it.
            labels = pd.Index(values, copy=False) if plan.dim_of.get(key) == key and values.dtype == float else values
            coords[key] = ((plan.dim_of[key],) if values.ndim else (), labels, _unit_attrs(plan, key))
    return coords


def eager(plan: Plan) -> xr.Dataset:
    if plan.bytes > _NO_NEED_TO_ASK and plan.bytes > (free := psutil.virtual_memory().available):
        raise InputError(
            f"this sweep of {plan.points:,} points needs {in_words(plan.bytes)} of memory, and {in_words(free)} is "
            'free. Make it lazy with chunks="auto", write it to disk with output="name.zarr", or reduce it with '
            "max_over."
        )
    return labelled(plan, compute(plan).arrays)


def _lazy_block(version: str, plan: Plan, *indices: Any) -> dict[str, Any]:
    check_this_worker(version)
    region = {dim: slice(index[0], index[-1] + 1) for dim, index in zip(_cut_dims(plan), indices, strict=True)}
    with serial():
        return compute(plan.sliced(region)).arrays


def _cut_dims(plan: Plan) -> list[str]:
    return [dim for dim in plan.kept if not (plan.summed and dim == "loading")]


def lazy(plan: Plan, chunks: Any = "auto") -> xr.Dataset:
    """The graph holds the plan once, and each task makes its own block from slices of the axes."""
    import dask
    import dask.array as da

    sizes = task_shape(plan)
    if isinstance(chunks, Mapping):
        for dim in set(chunks) - set(plan.kept):
            raise unknown("axis in chunks", dim, plan.kept)
        sizes = {dim: chunks.get(dim, -1) for dim in plan.kept}
    elif isinstance(chunks, int):
        sizes = dict.fromkeys(plan.kept, chunks)
    elif chunks != "auto":
        raise InputError(f'chunks must be "auto", a size, or a size for each of some axes, not {chunks!r}.')
    dims = _cut_dims(plan)
    indices = [item for dim in dims for item in (da.arange(plan.dims[dim], chunks=sizes[dim]), (dim,))]
    nothing, shared = np.empty((0,) * len(dims), object), dask.delayed(plan, traverse=False)
    block = functools.partial(_lazy_block, __version__)
    blocks = da.blockwise(block, tuple(dims), shared, None, *indices, meta=nothing, align_arrays=False)
    arrays = {}
    for name, dtype in plan.variables().items():
        own = plan.dims_of(name)
        whole = {dim: length for dim, length in own.items() if dim not in dims}
        meta = np.empty((0,) * len(own), dtype)
        arrays[name] = da.blockwise(
            operator.itemgetter(name), tuple(own), blocks, tuple(dims), new_axes=whole, meta=meta
        )
    return labelled(plan, arrays)
