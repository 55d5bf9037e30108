"""Reads a block of cycles, a table of da/dN and a law's units, from arrays, DataFrames or files."""

import os
import re
import warnings
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ...compiler.stages import Array
from ...errors import InputError
from ...evaluation import units
from ...evaluation.containers import floats, is_a
from ...files.cells import PER_CYCLE
from ...files.columns import NamedColumns, OtherColumn, named_columns
from .rate_table_checks import agrees_in_length, check_ratio_is_zero, units_in_captions

Rows = tuple[tuple[float, ...], ...]

_BLOCK = {
    "greatest": r"greatest|(s|σ|load|stress)?(max|maximum|peak)(load|stress)?",
    "least": r"least|(s|σ|load|stress)?(min|minimum|valley|trough)(load|stress)?",
    "cycles": r"(numberof|n)?cycles|counts?|n|occurrences",
}
_RATES = {"delta_K": r"(delta|δ|∆|d)k|krange", "da/dN": r"d[ac]overdn|dadn|(growth)?rate"}
_COUNT_UNIT = re.compile(r"(?i)cycles?|cyc\.?|count|n|no\.?|#|per block")
# A unit or a scale for the whole block, as in "loads in ksi". "Limit load 120 MPa" gives one value, and is neither.
_SCALE_IN_CAPTION = re.compile(
    r"(?i)(?:\bin |\bunits?\W+|[(\[])(?:[kmg]?pa|[kp]si|kn|kips?|lbf|n/mm|%|per ?cent)(?![a-z])"
    r"|\b(?:thousands|millions|kilocycles|kcycles)\b|(?<!\d )(?<![a-z\d])[x×] ?(?:1000|10\^?[3-6³⁶])"
)
_LIKE_A_STRESS = 10
UNITS_EXAMPLE = 'law_units="m, MPa√m"'


def read_law_units(name: str, value: Any) -> tuple[str, ...]:
    parts = re.split(r"[,;]", value) if isinstance(value, str) else value
    if not isinstance(parts, list | tuple) or len(parts) != 2:
        raise InputError(f"{name} needs the unit of da/dN and then that of K, as in {UNITS_EXAMPLE}, not {value!r}.")
    length, intensity = PER_CYCLE.sub("", str(parts[0]).strip()), str(parts[1]).strip()
    units.factor(f"da/dN in {name}", length, "length")
    units.factor(f"K in {name}", intensity, "intensity")
    return units.label(length), units.label(intensity)


def _columns(name: str, value: Any, wanted: Mapping[str, str], counts: str | None = None) -> NamedColumns:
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


def _warn_of_unused(source: str, others: Sequence[OtherColumn]) -> None:
    for column in others:
        if np.isfinite(column.numbers.values).any():
            warnings.warn(f"{source}: the column {column.header!r} holds numbers, and is not used.", stacklevel=2)


def _rows(*columns: Array) -> Rows:
    return tuple(map(tuple, np.column_stack(columns).tolist()))


def _load_scale(found: NamedColumns) -> float:
    """What the block's loads are divided by: 100 if they are percentages. A column of zeros needs no unit."""
    stated = {unit for unit, values in zip(found.units[:2], found.values, strict=False) if unit or values.any()}
    stated = {"%" if unit and re.fullmatch(r"(?i)[%％]|pct|per ?cent", unit) else unit for unit in stated}
    for unit in sorted(filter(None, stated - {"%"})):
        remedy = "Take the unit out of the headers, and give a load of 1 in that unit"
        if re.search(r"(?i)[%％]|pct|per ?cent", unit):
            remedy = "Write just % in the headers, and give the load that stands for 100%"
        raise InputError(
            f"{found.source}: greatest and least are multiples of the loads given, so they cannot be in {unit}. "
            f"{remedy}."
        )
    if len(stated) > 1:
        raise InputError(f"{found.source}: only one of greatest and least is in %. Give both in %, or neither.")
    return 100 if stated == {"%"} else 1


def read_block(value: Any) -> Rows:
    found = _columns("block", value, _BLOCK, counts="cycles")
    _warn_of_unused(found.source, found.others)
    scale = _load_scale(found)
    if found.units[2] is not None and not _COUNT_UNIT.fullmatch(found.units[2]):
        raise InputError(f"{found.source}: cycles must be a plain count, not in {found.units[2]}.")
    (greatest, least), cycles = np.array(found.values[:2]) / scale, found.values[2]
    found.require(least <= greatest, "the least load is above the greatest. The order is greatest, least, cycles")
    found.require(cycles >= 0, "the cycles cannot be negative")
    if not (greatest[cycles > 0] > 0).any():
        raise InputError(f"{found.source}: no cycle has a greatest load above 0.")
    _warn_of_scales(found, greatest.max(), in_percent=scale == 100)
    pairs, places = np.unique(np.column_stack([greatest, least])[cycles > 0], axis=0, return_inverse=True)
    return _rows(*pairs.T, np.bincount(places.ravel(), cycles[cycles > 0]))


def _warn_of_scales(found: NamedColumns, peak: float, in_percent: bool) -> None:
    for place, text in found.captions:
        scales = [match[0] for match in _SCALE_IN_CAPTION.finditer(text)]
        if any(not (in_percent and re.search("(?i)%|cent", scale)) for scale in scales):
            warnings.warn(
                f"{found.source}: {place} says {text[:80]!r}, which is not applied. The block's loads are read as "
                "multiples of the loads given, and its cycles as plain counts.",
                stacklevel=2,
            )
    if peak >= _LIKE_A_STRESS:
        warnings.warn(
            f"{found.source} reaches {peak:g} times the loads given. If it holds stresses, give a load of 1. "
            "If it holds percentages, divide them by 100.",
            stacklevel=2,
        )


def read_rate_table(value: Any, law_units: Sequence[str] = (), has_units: bool = True) -> tuple[Rows, tuple[str, ...]]:
    """The rows, and the units of da/dN and of K that the table states, if any.

    `law_units` completes a title that states one of the two. `has_units` says whether the call's inputs state theirs.
    """
    found = _columns("rate_table", value, _RATES)
    _warn_of_unused(found.source, check_ratio_is_zero(found))
    ranges, rates = found.values
    found.require((ranges > 0) & (rates > 0), "ΔK and da/dN must be above 0, since the table is read in logarithms")
    if len(ranges) < 2:
        raise InputError(f"{found.source}: a table of da/dN needs at least two rows.")
    order, rises = np.argsort(ranges, kind="stable"), np.ones(len(ranges), bool)
    rises[order[1:]] = (np.diff(ranges[order]) > 0) & (np.diff(rates[order]) >= 0)
    found.require(rises, "ΔK repeats, or da/dN falls as ΔK rises. Give one smooth curve, for R = 0")
    if ranges.max() < rates.min():
        raise InputError(f"{found.source}: every da/dN is above every ΔK. The order is ΔK, da/dN.")
    return _rows(ranges[order], rates[order]), _table_units(found, law_units, has_units)


def _table_units(found: NamedColumns, law_units: Sequence[str], has_units: bool) -> tuple[str, ...]:
    in_headers = found.units[::-1]
    rate, intensity = units_in_captions(found, in_headers)
    if not (rate or intensity):
        return ()
    if not any(in_headers):
        # Inputs without units are in any consistent set, and so may be in the title's if that is one.
        if not has_units and not (rate and intensity and not agrees_in_length(rate, intensity)):
            return ()
        if law_units:
            rate, intensity = rate or law_units[0], intensity or law_units[1]
    if not (rate and intensity):
        raise InputError(
            f"{found.source} states the unit of only {'da/dN' if rate else 'ΔK'}, as {rate or intensity}. "
            "State the units of both ΔK and da/dN."
        )
    return read_law_units(found.source, (rate, intensity))
