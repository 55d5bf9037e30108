"""Reads a table of da/dN, and a law's units."""

import itertools
import logging
import re
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ....compiler.stages import Array
from ....errors import InputError
from ....evaluation import units
from ....files.cells import PER_CYCLE, same_unit
from ....files.columns import NamedColumns
from ..reading import Rows, as_rows, read_columns, warn_of_unused
from .ratio_checks import check_captions, check_ratios, ratios_of_rows, warn_of_odd_curves
from .smoothing import SMOOTHINGS, smoothed
from .table_layouts import COLUMNS, Measured, read_columns_for_ratios
from .unit_checks import agrees_in_length, units_in_captions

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

    The rows are (ΔK, da/dN) for one curve at R = 0, and otherwise (R, ΔK, da/dN) in that order.
    `law_units` completes a title that states one of the two. `has_units` says whether the call's inputs state theirs.
    """
    if smoothing is not None and (not isinstance(smoothing, str) or smoothing not in SMOOTHINGS):
        raise InputError(f'smoothing must be "monotone", not {smoothing!r}.')
    curves = sorted(_measured(value), key=lambda curve: curve.ratio)
    check_ratios(curves)
    rows = [_rising_rows(curve, smoothing, is_alone=len(curves) == 1) for curve in curves]
    stated = _shared_units([points for _, points in curves], law_units, has_units)
    if [curve.ratio for curve in curves] == [0]:
        return as_rows(*rows[0].T[1:]), stated
    table = np.concatenate(rows)
    warn_of_odd_curves(curves[0].points.source, table)
    return as_rows(*table.T), stated


def _measured(value: Any) -> list[Measured]:
    if isinstance(value, Mapping):
        if not value:
            raise InputError("rate_table is an empty mapping. It needs rows of (ΔK, da/dN) for each R.")
        return [_curve_of_mapping(key, rows) for key, rows in value.items()]
    if not (curves := read_columns_for_ratios(value)):
        return _by_ratio(read_columns("rate_table", value, COLUMNS), None)
    check_captions(curves[0].points, [curve.ratio for curve in curves])
    return curves


def _curve_of_mapping(key: Any, rows: Any) -> Measured:
    try:
        ratio = float(key)
    except (TypeError, ValueError):
        raise InputError(f"the keys of rate_table must be stress ratios, as in {{0.1: rows}}, not {key!r}.") from None
    found = read_columns(f"rate_table[{key!r}]", rows, COLUMNS)
    curves = _by_ratio(found, ratio)
    if any(curve.ratio != ratio for curve in curves):
        raise InputError(f"{found.source} is given for R = {ratio:g}, but its column of R says otherwise.")
    return curves[0]


def _by_ratio(found: NamedColumns, given: float | None) -> list[Measured]:
    """The rows of each R that a column states, or else all as one curve."""
    ratios, unrelated = ratios_of_rows(found, given)
    warn_of_unused(found.source, unrelated)

    def part(is_taken: Array) -> NamedColumns:
        rows = np.array(found.row_numbers)[is_taken].tolist()
        return found._replace(values=[column[is_taken] for column in found.values], row_numbers=rows)

    if not ratios.any():
        return [Measured(0, found)]
    return [Measured(float(ratio), part(ratios == ratio)) for ratio in np.unique(ratios)]


def _rising_rows(curve: Measured, smoothing: str | None, is_alone: bool) -> Array:
    """Of (R, ΔK, da/dN). Among several curves each rate must have one ΔK, so none may be level."""
    ratio, found = curve
    (ranges, rates), at = found.values, "" if is_alone else f" at R = {ratio:g}"
    found.require((ranges > 0) & (rates > 0), "ΔK and da/dN must be above 0, since the table is read in logarithms")
    if len(ranges) < 2 or (smoothing and np.ptp(ranges) == 0):
        raise InputError(f"{found.source}: a table of da/dN needs at least two rows{at}, at different ΔK.")
    if ranges.max() < rates.min():
        raise InputError(f"{found.source}: every da/dN is above every ΔK. The order is ΔK, da/dN.")
    if smoothing:
        ranges, rates = _smoothed(found.source + at, ranges, rates)
    order, rises = np.argsort(ranges, kind="stable"), np.ones(len(ranges), bool)
    rises[order[1:]] = (np.diff(ranges[order]) > 0) & (np.greater_equal if is_alone else np.greater)(
        np.diff(rates[order]), 0
    )
    found.require(
        rises,
        f"ΔK repeats, or da/dN {'falls' if is_alone else 'does not rise'} as ΔK rises{at}. If these are measured "
        'points, ask for a curve through them with smoothing="monotone"'
        + ". If they are for several R, give each row's in a column named R"
        * is_alone,
    )
    return np.column_stack([np.full(len(ranges), ratio + 0.0), ranges[order], rates[order]])


def _smoothed(source: str, ranges: Array, rates: Array) -> tuple[Array, Array]:
    if np.cov(np.log(ranges), np.log(rates))[0, 1] <= 0:
        raise InputError(f"{source}: on the whole da/dN does not rise with ΔK, so no rising curve fits the points.")
    curve = smoothed(ranges, rates)
    logging.getLogger("sifgrid").warning(
        "%s: a rising curve is fitted to %d points. Their da/dN lies a factor of %.2f from it (root mean square), and "
        "%.2f at most.",
        source, len(ranges), np.exp(np.sqrt(np.mean(curve.residuals**2))), np.exp(abs(curve.residuals).max()),
    )  # fmt: skip
    return curve.ranges, curve.rates


def _shared_units(curves: Sequence[NamedColumns], law_units: Sequence[str], has_units: bool) -> tuple[str, ...]:
    """In one sheet, a unit over one column of a quantity is that of its other columns too."""
    stated = []
    for source, group in itertools.groupby(curves, lambda curve: curve.source):
        first, *rest = group
        in_headers = [[one for one in both if one] for both in zip(*(c.units for c in (first, *rest)), strict=True)]
        for named in in_headers:
            for other in (one for one in named if not same_unit(one, named[0])):
                raise InputError(f"{source} has columns in {named[0]} and in {other}. Give every curve in one unit.")
        whole = first._replace(units=[named[0] if named else None for named in in_headers])
        stated.append(_table_units(whole, law_units, has_units))
    if any(len(own) != len(stated[0]) or not all(map(same_unit, own, stated[0])) for own in stated):
        raise InputError("the curves of a rate table must all state the same units, or all state none.")
    return stated[0]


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
