"""Reads a table of da/dN, and a law's units."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from ....errors import InputError
from ....evaluation import units
from ....files.cells import PER_CYCLE
from ....files.columns import NamedColumns
from ..reading import Rows, as_rows, read_columns, warn_of_unused
from .table_checks import agrees_in_length, check_ratio_is_zero, units_in_captions

_RATES = {"delta_K": r"(delta|δ|∆|d)k|krange", "da/dN": r"d[ac]overdn|dadn|(growth)?rate"}
UNITS_EXAMPLE = 'law_units="m, MPa√m"'


def read_law_units(name: str, value: Any) -> tuple[str, ...]:
    parts = re.split(r"[,;]", value) if isinstance(value, str) else value
    if not isinstance(parts, list | tuple) or len(parts) != 2:
        raise InputError(f"{name} needs the unit of da/dN and then that of K, as in {UNITS_EXAMPLE}, not {value!r}.")
    length, intensity = PER_CYCLE.sub("", str(parts[0]).strip()), str(parts[1]).strip()
    units.factor(f"da/dN in {name}", length, "length")
    units.factor(f"K in {name}", intensity, "intensity")
    return units.label(length), units.label(intensity)


def read_rate_table(
    value: Any, law_units: Sequence[str] = (), has_units: bool = True, smoothing: str | None = None
) -> tuple[Rows, tuple[str, ...]]:
    """The rows, and the units of da/dN and of K that the table states, if any.

    `law_units` completes a title that states one of the two. `has_units` says whether the call's inputs state theirs.
    """
    found = read_columns("rate_table", value, _RATES)
    warn_of_unused(found.source, check_ratio_is_zero(found))
    ranges, rates = found.values
    found.require((ranges > 0) & (rates > 0), "ΔK and da/dN must be above 0, since the table is read in logarithms")
    if len(ranges) < 2:
        raise InputError(f"{found.source}: a table of da/dN needs at least two rows.")
    order, rises = np.argsort(ranges, kind="stable"), np.ones(len(ranges), bool)
    rises[order[1:]] = (np.diff(ranges[order]) > 0) & (np.diff(rates[order]) >= 0)
    found.require(rises, "ΔK repeats, or da/dN falls as ΔK rises. Give one smooth curve, for R = 0")
    if ranges.max() < rates.min():
        raise InputError(f"{found.source}: every da/dN is above every ΔK. The order is ΔK, da/dN.")
    return as_rows(ranges[order], rates[order]), _table_units(found, law_units, has_units)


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
