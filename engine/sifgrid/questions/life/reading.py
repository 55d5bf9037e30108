"""Reads the columns of a life's tables from arrays, DataFrames or files."""

import os
import warnings
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ...compiler.stages import Array
from ...errors import InputError
from ...evaluation.containers import floats, is_a
from ...files.columns import NamedColumns, OtherColumn, named_columns

Rows = tuple[tuple[float, ...], ...]


def read_columns(name: str, value: Any, wanted: Mapping[str, str], counts: str | None = None) -> NamedColumns:
    if isinstance(value, str | os.PathLike) or is_a(value, "pandas", "DataFrame"):
        return named_columns(name, value, wanted, counts)
    array = np.atleast_2d(floats(name, value))
    if array.ndim != 2 or array.shape[1] != len(wanted) or not array.size:
        several = " Only sg.life takes a list of several, one for each point." if array.ndim > 2 else ""
        raise InputError(
            f"{name} must be rows of ({', '.join(wanted)}) or a file's path, not of shape {array.shape}.{several}"
        )
    found = NamedColumns(name, list(array.T), [None] * len(wanted), range(1, len(array) + 1))
    found.require(np.isfinite(array).all(axis=1), "every value must be a finite number")
    return found


def warn_of_unused(source: str, others: Sequence[OtherColumn]) -> None:
    for column in others:
        if np.isfinite(column.numbers.values).any():
            warnings.warn(f"{source}: the column {column.header!r} holds numbers, and is not used.", stacklevel=2)


def as_rows(*columns: Array) -> Rows:
    return tuple(map(tuple, np.column_stack(columns).tolist()))
