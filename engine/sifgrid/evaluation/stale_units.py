"""Finds out whether a `units` attribute still describes its array's numbers.

xarray and pandas keep attributes through arithmetic, so `result.a / 1000` still says "mm". Three things reveal that:

- An axis keeps its original numbers beside it, as its coordinate.
- The unit of a result in memory is a `ResultUnit`, which remembers the numbers.
- xarray drops an array's `encoding` in arithmetic, and keeps it in a selection. This serves for results that are
  stored, lazy or large.
"""

from typing import Any, Self

import numpy as np

from ..compiler.stages import Array
from .containers import floats, is_a, is_lazy

_MOST_REMEMBERED, _SPOT_CHECKS = 2**14, 64
# Only these names tell a variable of a stored sweep from a user's own array. Every sweep has one of the coordinates.
_STORED_VARIABLES = {"beta", "K", "critical_size", "residual_strength", "cycles"}
_STORED_COORDINATES = {"loading", "fit", "case", "toughness", "law"}


class ResultUnit(str):
    """The text of a result's unit. It remembers the result's numbers, or some of them if there are many."""

    size: int
    numbers: Array | None  # None for a lazy result

    def __deepcopy__(self, memo: Any) -> Self:
        return self

    def __copy__(self) -> Self:
        return self

    def __reduce__(self) -> tuple[Any, ...]:
        return str, (str(self),)  # so that a pickled result opens without sifgrid


def set_unit(result: Any, unit: str) -> None:
    """Gives a new xarray or pandas result its `units` attribute."""
    text = ResultUnit(unit)
    text.size, text.numbers = result.size, _remembered(result)
    result.attrs["units"] = text
    if hasattr(type(result), "encoding"):
        result.encoding["dtype"] = result.dtype


def _is_in_memory(array: Any) -> bool:
    return getattr(type(array), "chunks", None) is None or array.chunks is None


def _remembered(array: Any) -> Array | None:
    if not _is_in_memory(array):
        return None
    step = 1 if array.size <= _MOST_REMEMBERED else array.size // _SPOT_CHECKS
    return np.asarray(np.asarray(array).flat[::step])


def was_computed(array: Any) -> bool | None:
    """Whether the numbers of a DataArray or a Series have changed since it got its unit. None if nothing tells."""
    unit, axis = array.attrs["units"], _own_axis(array)
    if axis is not None and not is_lazy(array):
        numbers = floats(str(array.name), array.values)
        if ((numbers != axis.set_dims(array.sizes).values) & ~np.isnan(numbers)).any():
            return True
    if isinstance(unit, ResultUnit):
        return _differs_from_remembered(array, unit)
    if not is_a(array, "xarray", "DataArray"):
        return None
    if _is_from_stored_result(array):
        return not array.encoding and not (axis is not None and axis.encoding and not is_lazy(array))
    return None if axis is None else False


def _own_axis(array: Any) -> Any:
    """The coordinate that the array was taken from. A unit that the user has stated afresh is another object."""
    axis = array.coords.variables.get(array.name) if is_a(array, "xarray", "DataArray") else None
    return axis if axis is not None and axis.attrs.get("units") is array.attrs["units"] else None


def _differs_from_remembered(array: Any, unit: ResultUnit) -> bool:
    if unit.numbers is not None and _is_in_memory(array):
        if array.size == unit.size and np.array_equal(_remembered(array), unit.numbers, equal_nan=True):  # type: ignore[arg-type]
            return False
        numbers = np.asarray(array)
        if unit.size <= _MOST_REMEMBERED:  # a selection, or an extreme, has only numbers that the result had
            return not np.isin(numbers[~np.isnan(numbers)], unit.numbers).all()
        if array.size == unit.size and not np.isin(unit.numbers[~np.isnan(unit.numbers)], numbers).all():
            return True
    return not (is_a(array, "xarray", "DataArray") and array.encoding)


def _is_from_stored_result(array: Any) -> bool:
    """Whether it has the coordinates of a stored or pickled sweep, and may be one of its variables or axes."""
    stored = {name: coord for name, coord in array.coords.items() if type(coord.attrs.get("units")) is str}
    if not any(coord.encoding for coord in stored.values()) or _STORED_COORDINATES.isdisjoint(array.coords):
        return False
    name = str(array.name).rpartition("_of_")[2]
    is_variable = name in _STORED_VARIABLES or name.startswith("final_")
    return array.name is None or is_variable or _own_axis(array) is not None  # arithmetic on two drops the name


def scale_since(array: Any) -> float | None:
    """The one factor by which all its numbers have been multiplied since it got its unit, if that can be seen."""
    unit, axis = array.attrs["units"], _own_axis(array)
    if is_lazy(array):
        return None
    if axis is not None and not array.variable.equals(axis):
        now, before = array.values, axis.set_dims(array.sizes).values
    elif isinstance(unit, ResultUnit) and unit.numbers is not None and array.size == unit.size:
        now, before = _remembered(array), unit.numbers
    else:
        return None
    telling = np.isfinite(before) & (before != 0)
    factors = now[telling] / before[telling]
    return float(factors[0]) if factors.size and np.allclose(factors, factors[0], rtol=1e-6, atol=0) else None
