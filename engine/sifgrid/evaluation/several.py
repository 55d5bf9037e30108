"""Tables that a call gives point by point, such as a block of cycles for each crack."""

import os
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from ..errors import InputError
from .containers import apply, is_a, is_lazy

_WIDEST_ROW = 3


class Several(tuple[Any, ...]):
    """The distinct tables of one input. Each point has the number of its own, or along an axis its label."""

    labels: tuple[str, ...]

    def __new__(cls, tables: Iterable[Any], labels: Iterable[str] = ()) -> "Several":
        several = super().__new__(cls, tables)
        several.labels = tuple(labels)
        return several


def each(tables: Any) -> list[Any]:
    """The tables of an input that has one or `Several`."""
    return list(tables) if isinstance(tables, Several) else [tables]


def is_table(item: Any, dimensions: int) -> bool:
    if isinstance(item, str | os.PathLike) or not dimensions:
        return isinstance(item, str | os.PathLike)
    if callable(item):
        return True
    if isinstance(item, list | tuple):
        return bool(item) and np.ndim(item[0]) == dimensions - 1
    return isinstance(item, Mapping) or is_a(item, "pandas", "DataFrame") or getattr(item, "ndim", 0) == dimensions


def _are_rows(value: Any) -> bool:
    """Short lists of one length are more likely the rows of one table than tables of one dimension each."""
    return all(isinstance(item, list | tuple) and len(item) == len(value[0]) <= _WIDEST_ROW for item in value)


def array_of_tables(value: Any, dimensions: int) -> Any:
    """None for what is a single table, or no table at all. `dimensions` are those of one table, and 0 for a text."""
    if isinstance(value, list | tuple) or (isinstance(value, np.ndarray) and value.dtype.kind in "fiu"):
        holds_tables = getattr(value, "ndim", 3) == 3 and len(value) and all(is_table(x, dimensions) for x in value)
        is_one = not holds_tables or (dimensions == 1 and _are_rows(value))
        return None if is_one else np.fromiter(value, object, len(value))
    if isinstance(value, np.ndarray) or is_a(value, "pandas", "Series") or is_a(value, "xarray", "DataArray"):
        may_hold = value.size and value.dtype.kind in "OUT"
        return value if may_hold and all(is_table(item, dimensions) for item in np.asarray(value).flat) else None
    return None


def numbered(name: str, value: Any, dimensions: int) -> tuple[Several, Any] | None:
    """If `value` is an array of tables or of their paths: the tables, and their numbers in the same container."""
    if is_lazy(value) and value.dtype.kind in "OUT":
        raise InputError(f"{name} cannot be a lazy array of tables. Compute it first.")
    if (tables := array_of_tables(value, dimensions)) is None:
        return None
    distinct: dict[Any, tuple[int, Any]] = {}

    def number(inputs: Mapping[str, Any]) -> tuple[Any]:
        items = np.asarray(inputs[name], object)
        keys = (os.fspath(item) if isinstance(item, str | os.PathLike) else id(item) for item in items.flat)
        found = [distinct.setdefault(key, (len(distinct), item))[0] for key, item in zip(keys, items.flat, strict=True)]
        return (np.array(found, float).reshape(items.shape),)

    (numbers,) = apply(number, {name: tables}, {name: np.float64})
    return Several(table for _, table in distinct.values()), numbers
