"""Reads a block of cycles, a table of da/dN and a law's units, from arrays, DataFrames or files."""

import os
import re
import warnings
from collections.abc import Mapping
from typing import Any

import numpy as np

from ...compiler.stages import Array
from ...errors import InputError
from ...evaluation import units
from ...evaluation.containers import floats, is_a
from ...files.columns import NamedColumns, named_columns

Rows = tuple[tuple[float, ...], ...]

_BLOCK = {
    "greatest": r"greatest|(s|σ|load|stress)?(max|maximum|peak)(load|stress)?",
    "least": r"least|(s|σ|load|stress)?(min|minimum|valley|trough)(load|stress)?",
    "cycles": r"(numberof|n)?cycles|counts?|n|occurrences",
}
_RATES = {"delta_K": r"(delta|δ|∆|d)k|krange", "da/dN": r"d[ac]overdn|dadn|(growth)?rate"}
_PER_CYCLE = re.compile(r"(?i)\s*(/|per\s)\s*(cycles?|cyc|c)\.?$")
_LIKE_A_STRESS = 10
UNITS_EXAMPLE = 'law_units="m, MPa√m"'


def read_law_units(name: str, value: Any) -> tuple[str, ...]:
    parts = re.split(r"[,;]", value) if isinstance(value, str) else value
    if not isinstance(parts, list | tuple) or len(parts) != 2:
        raise InputError(f"{name} needs the unit of da/dN and then that of K, as in {UNITS_EXAMPLE}, not {value!r}.")
    length, intensity = _PER_CYCLE.sub("", str(parts[0]).strip()), str(parts[1]).strip()
    units.factor(f"da/dN in {name}", length, "length")
    units.factor(f"K in {name}", intensity, "intensity")
    return units.label(length), units.label(intensity)


def _columns(name: str, value: Any, wanted: Mapping[str, str]) -> NamedColumns:
    if isinstance(value, str | os.PathLike) or is_a(value, "pandas", "DataFrame"):
        return named_columns(name, value, wanted)
    array = np.atleast_2d(floats(name, value))
    if array.ndim != 2 or array.shape[1] != len(wanted) or not array.size:
        raise InputError(f"{name} must be rows of ({', '.join(wanted)}) or a file's path, not of shape {array.shape}.")
    found = NamedColumns(name, list(array.T), [None] * len(wanted), range(1, len(array) + 1), {})
    found.require(np.isfinite(array).all(axis=1), "every value must be a finite number")
    return found


def _warn_of_unused(found: NamedColumns) -> None:
    for header in found.others:
        warnings.warn(f"{found.source}: the column {header!r} holds numbers, and is not used.", stacklevel=2)


def _rows(*columns: Array) -> Rows:
    return tuple(map(tuple, np.column_stack(columns).tolist()))


def read_block(value: Any) -> Rows:
    found = _columns("block", value, _BLOCK)
    _warn_of_unused(found)
    for unit in found.units[:2]:
        if unit not in (None, "%") or found.units[0] != found.units[1]:
            raise InputError(
                f"{found.source}: greatest and least are multiples of the loads given, so they cannot be in "
                f"{unit or found.units[1]}. Take the unit out; for stresses, then give a load of 1 in that unit."
            )
    if found.units[2] is not None and not re.fullmatch(r"(?i)cycles?|count|n|no\.?|#|per block", found.units[2]):
        raise InputError(f"{found.source}: cycles must be a plain count, not in {found.units[2]}.")
    (greatest, least), cycles = np.array(found.values[:2]) / (100 if found.units[0] else 1), found.values[2]
    found.require(least <= greatest, "the least load is above the greatest. The order is greatest, least, cycles")
    found.require(cycles >= 0, "the cycles cannot be negative")
    if not (greatest[cycles > 0] > 0).any():
        raise InputError(f"{found.source}: no cycle has a greatest load above 0.")
    if greatest.max() >= _LIKE_A_STRESS:
        text = (
            f"{found.source} reaches {greatest.max():g} times the loads given. If it holds stresses, give a load of 1."
        )
        warnings.warn(text, stacklevel=2)
    pairs, places = np.unique(np.column_stack([greatest, least])[cycles > 0], axis=0, return_inverse=True)
    return _rows(*pairs.T, np.bincount(places.ravel(), cycles[cycles > 0]))


def read_rate_table(value: Any) -> tuple[Rows, tuple[str, ...]]:
    found = _columns("rate_table", value, _RATES)
    for header in [header for header in found.others if re.fullmatch(r"(?i)r|(stress|load|r)[ _-]?ratio", header)]:
        if found.others.pop(header).any():
            raise InputError(f"{found.source}: the table must be for R = 0 alone, but its column {header!r} is not 0.")
    _warn_of_unused(found)
    (ranges, rates), (of_range, of_rate) = found.values, found.units
    found.require((ranges > 0) & (rates > 0), "ΔK and da/dN must be above 0, since the table is read in logarithms")
    if len(ranges) < 2:
        raise InputError(f"{found.source}: a table of da/dN needs at least two rows.")
    order, rises = np.argsort(ranges, kind="stable"), np.ones(len(ranges), bool)
    rises[order[1:]] = (np.diff(ranges[order]) > 0) & (np.diff(rates[order]) >= 0)
    found.require(rises, "ΔK repeats, or da/dN falls as ΔK rises. Give one smooth curve, for R = 0")
    if ranges.max() < rates.min():
        raise InputError(f"{found.source}: every da/dN is above every ΔK. The order is ΔK, da/dN.")
    if (of_range is None) != (of_rate is None):
        raise InputError(f"{found.source}: state the units of both ΔK and da/dN, or of neither.")
    return _rows(ranges[order], rates[order]), read_law_units(found.source, (of_rate, of_range)) if of_rate else ()
