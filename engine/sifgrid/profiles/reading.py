"""Reads a profile in any of its forms: samples, a function, a file, a table, or one number."""

import contextlib
import os
import warnings
from collections.abc import Mapping
from typing import Any

import numpy as np

from ..errors import InputError
from ..evaluation import units
from ..evaluation.containers import floats, is_a
from ..evaluation.names import meant_by
from ..files.cells import is_unit
from ..files.columns import NamedColumns, named_columns
from ..files.headers import read_header
from . import functions
from .profile import Profile
from .samples import Samples, read_samples, sample_pair

_WHERE = r"((from|below|beneath|into)(the)?(hole|bore|edge|surface|face|toe|notch|holeedge|wall))?"
_COLUMNS = {
    "x": rf"x(coord(inate)?)?|(radial)?(depth|dist(ance)?|position){_WHERE}x?",
    "stress": r"(res(idual)?|varying|applied|hoop|normal|opening|axial)*(stress|sigma|σ|s)(res|yy?|zz?|θθ?|22|33)?|rs",
}


def names_its_columns(mapping: Mapping[Any, Any]) -> bool:
    """Whether it is one profile, and no mapping of labels to several."""
    return {meant_by(read_header(str(key)).name, _COLUMNS) for key in mapping} == set(_COLUMNS)


def read_profile(value: Any, name: str, has_units: bool) -> Profile:
    if callable(value) and not is_a(value, "pint", "Quantity"):
        return Profile(
            name, functions.sampled(name, functions.in_working_units(name, value, has_units)), is_endless=True
        )
    if (uniform := _uniform(name, value)) is not None:
        number, unit = uniform
        factor = _factors(name, [unit and "m", unit], has_units)[1]
        return Profile(name, Samples(np.array([0, functions.LONGEST]), np.full(2, number * factor)), is_endless=True)
    if is_a(value, "pandas", "Series") and isinstance(value.index.name, str) and value.index.name != "index":
        value = _as_two_columns(value)
    source = os.path.basename(value) if isinstance(value, str | os.PathLike) else ""
    if source or isinstance(value, str | Mapping) or is_a(value, "pandas", "DataFrame"):
        found = _columns(name, value)
        subject, columns, stated = found.source, found.values, found.units
    else:
        subject, (columns, stated) = name, zip(*map(_measured, ("x", "stress"), _pair(name, value)), strict=True)
    factors = _factors(subject, stated, has_units)
    try:
        x, stress = read_samples(*columns)
    except InputError as error:
        raise InputError(f"{subject}: {error}") from None
    return Profile(name, Samples(x * factors[0], stress * factors[1]), source)


def _as_two_columns(series: Any) -> Any:
    """So that the name of its index is read as a header is, and one such as x/R is not taken for x."""
    unit = units.split(series)[1] or read_header(str(series.name)).unit
    return series.rename(f"stress [{unit}]" if unit else "stress").reset_index()


def is_an_amount(text: str) -> bool:
    """Whether it is a number with its unit, and no file's name such as "4pct.csv"."""
    unit = units.split(text)[1]
    return unit is not None and is_unit(unit) and not os.path.splitext(text)[1][1:2].isalpha()


def _uniform(name: str, value: Any) -> tuple[float, str | None] | None:
    if isinstance(value, str):
        with contextlib.suppress(ValueError):
            value = float(value)
    if isinstance(value, list | tuple | Mapping | os.PathLike) or (isinstance(value, str) and not is_an_amount(value)):
        return None
    number, unit = units.split(value)
    if np.ndim(number):
        return None
    if not np.isfinite(stress := floats(name, number)):
        raise InputError(f"{name} must be finite.")
    return float(stress), unit


def _measured(name: str, column: Any) -> tuple[Any, str | None]:
    numbers, unit = units.split(column)
    return numbers, units.trusted_unit(name, numbers, unit, None)


def _pair(name: str, value: Any) -> tuple[Any, Any]:
    if isinstance(value, np.ndarray) and value.ndim == 2:
        value = np.ma.filled(value.astype(float), np.nan).tolist() if np.ma.isMaskedArray(value) else value.tolist()
    if (pair := sample_pair(value)) is not None:
        return pair
    if isinstance(value, list | tuple) and value and all(np.shape(row) == (2,) for row in value):
        return [row[0] for row in value], [row[1] for row in value]
    raise InputError(
        f"{name} must be samples (x, stress), a function of x, or a file's path. For several multiples of one profile, "
        f"give a list as {name.replace('stress', 'scale')}."
    )


def _columns(name: str, value: Any) -> NamedColumns:
    if isinstance(value, Mapping):
        import pandas as pd

        if not names_its_columns(value) or len({np.shape(column) for column in value.values()}) > 1:
            raise InputError(f"{name} needs the keys x and stress, with as many of each. Only a sweep takes labels.")
        stated = {key: units.split(column) for key, column in value.items()}
        value = pd.DataFrame(
            {f"{key} [{unit}]" if unit else key: np.atleast_1d(column) for key, (column, unit) in stated.items()}
        )
    found = named_columns(name, value, _COLUMNS)
    for column in found.others:
        if np.isfinite(column.numbers.values).any():
            warnings.warn(f"{found.source}: the column {column.header!r} holds numbers, and is not used.", stacklevel=2)
    steps = np.diff(x := found.values[0]) * (np.sign(x[-1] - x[0]) if len(x) else 1)
    found.require(np.r_[True, steps >= 0], "x turns back. The samples must be in order of x")
    return found


def _factors(subject: str, stated: Any, has_units: bool) -> list[float]:
    """What turns x and the stress into the working units."""
    if has_units and not all(stated):
        lacking = " and ".join(column for column, unit in zip(_COLUMNS, stated, strict=True) if not unit)
        raise InputError(
            f"the inputs state units, but {subject} states none for {lacking}. Give quantities, or headers such as "
            "'x [mm]' and 'stress [MPa]'."
        )
    if any(stated) and not has_units:
        raise InputError(
            f"{subject} is in {' and '.join(filter(None, stated))}, but the lengths and loads state no units. "
            "State them for all, or for none."
        )
    kinds = zip(_COLUMNS, stated, ("length", "stress"), strict=True)
    return [units.factor(f"{column} in {subject}", unit, kind) if unit else 1.0 for column, unit, kind in kinds]
