"""Tables that a call gives point by point, such as a block of cycles for each crack."""

import os
from collections.abc import Mapping
from typing import Any

import numpy as np

from ..errors import InputError
from .containers import apply, is_a, is_lazy


class Several(tuple[Any, ...]):
    """The distinct tables of one input. Each point has the number of its own."""


def _is_table(item: Any) -> bool:
    if isinstance(item, list | tuple):
        return bool(item) and np.ndim(item[0]) == 1
    return isinstance(item, str | os.PathLike) or getattr(item, "ndim", 0) == 2


def _as_array_of_tables(value: Any) -> Any:
    """None for what is a single table, or no table at all."""
    if isinstance(value, list | tuple) or (isinstance(value, np.ndarray) and value.dtype.kind in "fiu"):
        holds_tables = getattr(value, "ndim", 3) == 3 and len(value) and all(map(_is_table, value))
        return np.fromiter(value, object, len(value)) if holds_tables else None
    if isinstance(value, np.ndarray) or is_a(value, "pandas", "Series") or is_a(value, "xarray", "DataArray"):
        return value if value.size and all(map(_is_table, np.asarray(value).flat)) else None
    return None


def numbered(name: str, value: Any) -> tuple[Several, Any] | None:
    """If `value` is an array of tables or of their paths: the tables, and their numbers in the same container."""
    if is_lazy(value) and value.dtype.kind in "OUT":
        raise InputError(f"{name} cannot be a lazy array of tables. Compute it first.")
    if (tables := _as_array_of_tables(value)) is None:
        return None
    distinct: dict[Any, tuple[int, Any]] = {}

    def number(inputs: Mapping[str, Any]) -> tuple[Any]:
        items = np.asarray(inputs[name], object)
        keys = (os.fspath(item) if isinstance(item, str | os.PathLike) else id(item) for item in items.flat)
        found = [distinct.setdefault(key, (len(distinct), item))[0] for key, item in zip(keys, items.flat, strict=True)]
        return (np.array(found, float).reshape(items.shape),)

    (numbers,) = apply(number, {name: tables}, {name: np.float64})
    return Several(table for _, table in distinct.values()), numbers
