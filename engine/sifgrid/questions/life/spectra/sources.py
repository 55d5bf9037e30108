"""Makes a table of a load history, whether it is given as a file, a DataFrame, a mapping or an array."""

import functools
import os
from collections.abc import Collection, Mapping
from typing import Any

import numpy as np

from ....errors import InputError
from ....evaluation import units
from ....evaluation.containers import floats, is_a
from ....files.bare import Bare
from ....files.cells import Sheet, kind_of_unit
from ....files.columns import Table, from_frame, read_table
from ....files.headers import bare_unit, read_header
from ....files.paths import local_path
from ....files.recordings import read_recording
from .columns import Role, header_score, role_of, roles_in
from .layouts import AFGROW, POINTS, name_columns

_WANTED = "its columns, such as max, min and cycles, or time and load"


def is_labelled(value: Any) -> bool:
    return isinstance(value, str | os.PathLike | Mapping) or is_a(value, "pandas", "DataFrame")


def table_of(name: str, value: Any, layout: tuple[str, ...], loads: Collection[str]) -> tuple[Table, list[Role]]:
    """The table, and what each of its columns holds."""
    found: Sheet | Bare
    if isinstance(value, str | os.PathLike):
        name, one_column = str(value), len(layout) == 1 and layout != AFGROW if layout else None
        found = read_recording(local_path(value), functools.partial(header_score, loads=loads), _WANTED, one_column)
    elif isinstance(value, Mapping):
        found = _from_mapping(name, value)
    elif is_a(value, "pandas", "DataFrame") and not all(isinstance(label, int) for label in value.columns):
        found = from_frame(value)
    else:
        found = _from_array(name, value, layout)
    if isinstance(found, Bare):
        found = name_columns(name, found, layout)
        layout = tuple(found.headers)
    elif layout == AFGROW or (layout == POINTS and len(found.headers) > 1):
        raise InputError(
            f"{name} has the columns {', '.join(map(repr, found.headers))}, so its layout is not {layout[0]!r}. "
            "Leave sequence_layout out, or name each column in it."
        )
    if not len(found.row_numbers):
        raise InputError(f"{name} is empty.")
    _number_times(found)
    _take_row_of_units(found)
    table = read_table(name, found, lambda header: role_of(header, loads).kind != "unknown")
    return table, roles_in(table, layout, loads)


def _number_times(sheet: Sheet) -> None:
    """Dates and durations become numbers under the header `time`, so that their order is checked like any other's."""
    for i, column in enumerate(sheet.columns):
        if hasattr(column, "dtype") and column.dtype.kind in "mM":
            sheet.headers[i], sheet.columns[i] = "time", (column - column.min()).dt.total_seconds()  # type: ignore


def _take_row_of_units(sheet: Sheet) -> None:
    """A lone unit, or a row with one that is no load's such as `s, ksi`, is read as a title by the general reader."""
    for caption in sheet.captions:
        cells = [bare_unit(cell.strip()) for cell in caption.text.split(",")]
        are_of_loads = [kind_of_unit(cell) in ("stress", "force", "percent") for cell in cells]
        if len(cells) == len(sheet.headers) and any(are_of_loads):
            for i in np.flatnonzero(are_of_loads):
                if read_header(sheet.headers[i]).unit is None:
                    sheet.headers[i] = f"{sheet.headers[i]} [{cells[i]}]"


def _samples(name: str, value: Any) -> tuple[Any, str | None]:
    """A Series of the numbers, and their unit if they are a quantity."""
    import pandas as pd

    unit = None
    if is_a(value, "pint", "Quantity"):
        value, unit = units.split(value)
    if isinstance(value, np.ma.MaskedArray):
        value = np.ma.filled(value.astype(float), np.nan)
    if is_a(value, "pandas", "Series") and value.dtype.kind in "fiu":
        value = value.to_numpy(np.float64, na_value=np.nan)
    is_time = getattr(getattr(value, "dtype", None), "kind", "f") in "mM"
    array = np.asarray(value) if is_time else floats(name, value)
    if array.ndim != 1:
        raise InputError(f"{name} must be a list of loads or a file's path, not of shape {array.shape}.")
    for i in np.flatnonzero(~np.isfinite(array))[:1]:
        raise InputError(f"{name}: every value must be a finite number, but the one at index {i} is {array[i]}.")
    return pd.Series(array, copy=False), unit


def _from_mapping(name: str, value: Mapping[Any, Any]) -> Sheet:
    columns = {str(key): _samples(f"{name}[{key!r}]", column) for key, column in value.items()}
    lengths = {key: len(column) for key, (column, _) in columns.items()}
    if len(set(lengths.values())) > 1:
        listing = ", ".join(f"{key} has {length}" for key, length in lengths.items())
        raise InputError(f"{name} must give every load at the same instants, but {listing}.")
    indexes = [column.index for column in value.values() if is_a(column, "pandas", "Series")]
    if not all(index.equals(indexes[0]) for index in indexes):
        raise InputError(f"the Series of {name} have different labels. Align them first.")
    headers = [f"{key} [{unit}]" if unit else key for key, (_, unit) in columns.items()]
    return Sheet(headers, [column for column, _ in columns.values()], range(max(lengths.values(), default=0)))


def _from_array(name: str, value: Any, layout: tuple[str, ...]) -> Sheet:
    has_rows = isinstance(value, list | tuple) and len(value) > 0 and np.ndim(value[0]) > 0
    if has_rows or getattr(value, "ndim", 1) == 2:
        rows = floats(name, value)
        names = layout if layout not in ((), POINTS) else ("load",)
        if rows.ndim != 2 or rows.shape[1] != len(names):
            raise InputError(
                f"{name} has the shape {rows.shape}. Give one list of loads, a mapping such as "
                "{'tension': …, 'bearing': …}, or a name for each column, as in sequence_layout='max,min,cycles'."
            )
        sheet = _from_mapping(name, dict(enumerate(np.ma.asarray(value, float).T)))
        sheet.headers = [*names]
        return sheet
    column, unit = _samples(name, value)
    return Sheet([f"load [{unit}]" if unit else "load"], [column], range(len(column)))
