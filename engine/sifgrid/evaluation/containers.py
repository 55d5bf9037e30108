"""Lets a function of NumPy arrays take and return pandas, xarray, dask and masked arrays."""

import functools
import sys
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from ..compiler.stages import Array
from ..compiler.threads import serial
from ..errors import InputError

Function = Callable[[Mapping[str, Any]], tuple[Any, ...]]
_FLOAT64 = np.dtype(np.float64)


def is_a(value: Any, module: str, *names: str) -> bool:
    """isinstance, without importing a library that the user has not."""
    library = sys.modules.get(module)
    return library is not None and isinstance(value, tuple(getattr(library, name, ()) for name in names))


def is_lazy(value: Any) -> bool:
    return is_a(value.data if is_a(value, "xarray", "DataArray") else value, "dask.array", "Array")


def floats(name: str, value: Any) -> Array:
    """`value` as a float64 array, without a copy where possible."""
    if type(value) is np.ndarray and value.dtype is _FLOAT64:
        return value
    if is_a(value, "pint", "Quantity"):  # NumPy would drop its unit
        raise InputError(f"{name} must be plain numbers here, not a quantity in {value.units}.")
    try:
        array = np.asarray(value)
        if array.dtype.kind == "O" and not any(item is None or isinstance(item, str | bytes) for item in array.flat):
            return array.astype(np.float64)
        if array.dtype.kind in "fiub":
            with np.errstate(over="ignore"):
                return array.astype(np.float64, copy=False)
    except (TypeError, ValueError, OverflowError):
        pass
    shown = repr(value)
    raise InputError(f"{name} must be a real number or an array of them, not {shown[:60]}{'…' * (len(shown) > 60)}.")


def common_shape(arrays: Mapping[str, Any]) -> tuple[int, ...]:
    shapes = {array.shape for array in arrays.values()} - {()}
    if len(shapes) < 2:
        return shapes.pop() if shapes else ()
    try:
        return np.broadcast_shapes(*shapes)
    except ValueError:
        listing = ", ".join(f"{name} {array.shape}" for name, array in arrays.items() if array.shape)
        raise InputError(f"these shapes do not broadcast together: {listing}. For a grid, use sweep.") from None


def apply(function: Function, inputs: Mapping[str, Any], results: Mapping[str, Any]) -> tuple[Any, ...]:
    """`function(inputs)`, with the inputs' kind of container on each result. `results` gives names and dtypes.

    `function` must be picklable, and must accept empty arrays, with which lazy inputs are checked at once.
    """
    for module, names, handler in _HANDLERS:
        if held := [name for name, value in inputs.items() if is_a(value, module, *names)]:
            return handler(function, inputs, results, held)
    return function(inputs)


def _labelled(function: Function, inputs: Mapping[str, Any], results: Mapping[str, Any], held: list[str]) -> Any:
    import xarray as xr

    if indexed := _in_pandas(inputs):
        axes, inputs = inputs[indexed[0]].axes, _without_index(inputs, indexed)
        places = _places(indexed[0], axes, [inputs[name] for name in held])
        inputs |= {name: xr.DataArray(inputs[name], dims=list(places)).isel(places) for name in indexed}
        held = [*held, *indexed]

    def on_data(*arrays: Any) -> Any:
        found = apply(function, {**inputs, **dict(zip(held, arrays, strict=True))}, results)
        shape = np.broadcast_shapes(*map(np.shape, arrays))
        if np.shape(found[0]) != shape:
            raise InputError(f"an array without labels has axes that {', '.join(held)} lack. Make it a DataArray.")
        return found if len(results) > 1 else found[0]

    try:
        aligned = xr.align(*(inputs[name] for name in held), join="exact", copy=False)
    except ValueError as error:
        raise InputError(f"the coordinates of {', '.join(held)} differ: {error}") from None
    found = xr.apply_ufunc(
        on_data, *aligned, dask="allowed", output_core_dims=[()] * len(results), keep_attrs="drop_conflicts"
    )
    found = found if len(results) > 1 else (found,)
    for array, name in zip(found, results, strict=True):
        array.name, array.attrs = name, {}
    return tuple(found)


def _on_block(function: Function, fixed: Mapping[str, Any], names: list[str], results: Any, *blocks: Any) -> Any:
    with serial():
        found = apply(function, {**fixed, **dict(zip(names, blocks, strict=True))}, results)
    found = tuple(np.asanyarray(part, dtype) for part, dtype in zip(found, results.values(), strict=True))
    return found if len(found) > 1 else found[0]


def _lazy(function: Function, inputs: Mapping[str, Any], results: Mapping[str, Any], held: list[str]) -> Any:
    import dask.array as da

    inputs = _without_index(inputs, _in_pandas(inputs))
    arrays = {name: da.asanyarray(value) for name, value in inputs.items() if name in held or np.ndim(value)}
    fixed = {name: None if name in arrays else value for name, value in inputs.items()}  # keeps the inputs' order
    common_shape(arrays)
    function({**fixed, **{name: np.empty(0, array.dtype) for name, array in arrays.items()}})
    signature = f"{','.join(['()'] * len(arrays))}->{','.join(['()'] * len(results))}"
    metas = tuple(np.empty(0, dtype) for dtype in results.values())
    task = functools.partial(_on_block, function, fixed, list(arrays), dict(results))
    found = da.apply_gufunc(
        task, signature, *arrays.values(), meta=metas if len(metas) > 1 else metas[0], allow_rechunk=True
    )
    return tuple(found) if len(metas) > 1 else (found,)


def _in_pandas(inputs: Mapping[str, Any]) -> list[str]:
    return [name for name, value in inputs.items() if is_a(value, "pandas", "Series", "DataFrame")]


def _without_index(inputs: Mapping[str, Any], held: list[str]) -> dict[str, Any]:
    """The inputs, with the pandas objects `held` as arrays in the order of the first one's labels."""
    plain = dict(inputs)
    for name in held:
        first, value, pd = inputs[held[0]], inputs[name], sys.modules["pandas"]
        if value.ndim != first.ndim or not all(map(pd.Index.equals, value.axes, first.axes)):
            if value.ndim != first.ndim or not all(map(_same_labels, value.axes, first.axes)):
                raise InputError(f"{held[0]} and {name} have different labels. Align them first.")
            value = value.reindex_like(first)
        numeric = all(map(pd.api.types.is_numeric_dtype, [value.dtype] if value.ndim == 1 else value.dtypes))
        plain[name] = value.to_numpy(np.float64, na_value=np.nan) if numeric else value.to_numpy()
    return plain


def _same_labels(index: Any, other: Any) -> bool:
    """Whether `index` can be put in the order of `other`."""
    return bool(index.equals(other) or (index.is_unique and index.symmetric_difference(other).empty))


def _places(name: str, axes: list[Any], arrays: list[Any]) -> dict[Any, Any]:
    """The dimension of the DataArrays that each axis of a pandas input lies along, and the order that matches it."""
    dims = list(dict.fromkeys(dim for array in arrays for dim in array.dims))
    labels = {dim: array.indexes[dim] for array in arrays for dim in array.dims if dim in array.indexes}
    places: dict[Any, Any] = {}
    for position, index in enumerate(axes):
        alike = [dim for dim in labels if _same_labels(index, labels[dim])]
        in_turn = [dims[position]] if len(dims) == len(axes) else []
        chosen = [index.name] if index.name in dims else alike if len(alike) == 1 else in_turn
        if not chosen or chosen[0] in places:
            raise InputError(
                f"the labels of {name} do not say which of the dimensions {dims} it lies along. Make it a DataArray."
            )
        (dim,) = chosen
        if dim in alike and not index.equals(labels[dim]):
            places[dim] = index.get_indexer(labels[dim])
        elif dim in alike or dim not in labels or (index.name is None and list(index) == list(range(len(index)))):
            places[dim] = slice(None)  # in order already, or else one side has only row numbers
        else:
            raise InputError(f"{name} and the coordinate {dim} have different labels. Align them first.")
    return places


def _indexed(function: Function, inputs: Mapping[str, Any], results: Mapping[str, Any], held: list[str]) -> Any:
    import pandas as pd

    first, found = inputs[held[0]], apply(function, _without_index(inputs, held), results)
    if found[0].shape != first.shape:
        raise InputError(f"the inputs broadcast to {found[0].shape}, which the index of {held[0]} cannot label.")
    if first.ndim == 2:
        return tuple(pd.DataFrame(part, first.index, first.columns, copy=False) for part in found)
    return tuple(pd.Series(part, first.index, name=name, copy=False) for part, name in zip(found, results, strict=True))


def _masked(function: Function, inputs: Mapping[str, Any], results: Mapping[str, Any], held: list[str]) -> Any:
    """Masked points are not evaluated, so they draw no warning."""
    arrays = {name: np.asarray(value) for name, value in inputs.items() if name in held or np.ndim(value)}
    mask = np.zeros(common_shape(arrays), bool)
    for name in held:
        mask |= np.ma.getmaskarray(inputs[name])
    found = function({**inputs, **{name: np.broadcast_to(array, mask.shape)[~mask] for name, array in arrays.items()}})
    filled = [np.full(mask.shape, np.nan if np.dtype(dtype).kind == "f" else 0, dtype) for dtype in results.values()]
    for whole, part in zip(filled, found, strict=True):
        whole[~mask] = part
    return tuple(np.ma.MaskedArray(whole, mask.copy()) for whole in filled)


_HANDLERS = (
    ("xarray", ("DataArray",), _labelled),
    ("dask.array", ("Array",), _lazy),
    ("pandas", ("Series", "DataFrame"), _indexed),
    ("numpy.ma", ("MaskedArray",), _masked),
)
