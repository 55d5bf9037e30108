"""Reads cycles that are already counted: rows of two levels of load and a count, which keep their order."""

import re
import warnings
from collections.abc import Sequence
from typing import Any

import numpy as np

from ....compiler.stages import Array
from ....errors import InputError
from ....files.columns import NamedColumns, Table
from ..reading import read_columns, warn_of_unused
from .columns import LEVELS, Role, load_order, rises, steps_evenly
from .layouts import read_layout
from .scales import Given, as_multiples, check_units_agree, warn_of_captions, warn_of_scale
from .sources import is_labelled, table_of
from .spectrum import Spectrum

Pair = tuple[str, str]
# The ways to give a cycle's two levels, in the order in which they are looked for.
_PAIRS = (("greatest", "least"), ("from", "to"), ("range", "mean"), ("amplitude", "mean"))
_COUNT_UNIT = re.compile(r"(?i)cycles?|cyc\.?|count|n|no\.?|#|per block")


def read_block(value: Any, layout: str | None = None, given: Given | None = None) -> Spectrum:
    """`given` holds the call's loads that cycle."""
    names, given = read_layout(layout), given or {}
    if not is_labelled(value) and not names:
        found = read_columns("block", value, dict.fromkeys([*_PAIRS[0], "cycles"], ""))
        return _spectrum(found, _PAIRS[0], [""], given, takes_units=False)
    table, roles = table_of("block", value, names, given)
    if not (counted := counted_by(roles)):
        if not any(role.kind in (*LEVELS, "cycles") for role in roles):
            raise InputError(f"{table.source} holds no counted cycles. Give a history of loads as sequence, not block.")
        counted = _PAIRS[0], [""]  # which names the column that is missing
    return read_counted(table, roles, *counted, given, takes_units=False)


def counted_by(roles: Sequence[Role]) -> tuple[Pair, list[str]] | None:
    """The pair of levels that the columns give, and the loads that have one. None if they are not counted cycles."""
    for first, second in _PAIRS:
        if Role(first) in roles and Role(second) in roles:
            return (first, second), [""]
    for first, second in _PAIRS:
        if any(role.kind == first and Role(second, role.load) in roles for role in roles):
            return (first, second), sorted(
                {role.load for role in roles if role.kind in (first, second)}, key=load_order
            )
    return None


def read_counted(
    table: Table, roles: Sequence[Role], pair: Pair, loads: Sequence[str], given: Given, takes_units: bool = True
) -> Spectrum:
    meanings = [f"{role.load} {role.kind}".strip() for role in roles]
    places = [table.place_of(f"{load} {level}".strip(), meanings) for load in loads for level in pair]
    has_counts = "cycles" in meanings or not all(_is_no_count(table, i, role) for i, role in enumerate(roles))
    counts = table.place_of("cycles", meanings) if has_counts else None
    found = table.take(places if counts is None else [*places, counts], counts)
    expected = {table.sheet.headers[i] for i, role in enumerate(roles) if role.kind in ("index", "time", "skipped")}
    warn_of_unused(found.source, [column for column in found.others if column.header not in expected])
    if counts is not None and len(cycles := found.values[-1]) > 5 and (cycles == np.arange(len(cycles)) + 1).all():
        warnings.warn(
            f"{found.source}: the column {table.sheet.headers[counts]!r} runs 1, 2, 3, …, and is read as counts. "
            "If it only numbers the rows, head it 'cycle'.",
            stacklevel=2,
        )
    if counts is None and not any(role.kind in ("index", "time") for role in roles):
        warnings.warn(
            f"{found.source} has no column named cycles, so each row is taken as one cycle.",
            stacklevel=2,
        )
    if len(loads) == 1:
        check_lone_load(found.source, loads[0], given)
    return _spectrum(found, pair, loads if len(loads) > 1 else [""], given, takes_units)


def check_lone_load(source: str, load: str, given: Given) -> None:
    """A single column drives all the loads, which its header must not gainsay."""
    if load in given and (others := [name for name in given if name != load]):
        raise InputError(
            f"{source} has a column for {load}, but none for {' or '.join(others)}. Give each load a column, which "
            "may be constant, or call the one column 'load' if all the loads follow it."
        )


def _is_no_count(table: Table, column: int, role: Role) -> bool:
    """Where no column is named for the counts, each row is one cycle only if no column can be them."""
    values = table.numbers[column].values
    if role.kind == "index":
        return bool((np.diff(values) == 1).all()) or (len(values) > 5 and rises(values) and steps_evenly(values))
    return role.kind in (*LEVELS, "time", "label", "skipped")


def _levels(found: NamedColumns, pair: Pair, first: Array, second: Array, is_alone: bool) -> tuple[Array, Array]:
    """Several loads keep their instants, so one may be least where another is greatest."""
    if pair[1] == "mean":
        found.require(first >= 0, f"the {pair[0]} cannot be negative")
        amplitude = first / 2 if pair[0] == "range" else first
        return second + amplitude, second - amplitude
    if is_alone and pair[0] == "from":
        return np.maximum(first, second), np.minimum(first, second)
    if is_alone:
        found.require(second <= first, "the least load is above the greatest. The order is greatest, least, cycles")
    return first, second


def _spectrum(found: NamedColumns, pair: Pair, loads: Sequence[str], given: Given, takes_units: bool) -> Spectrum:
    """`found` holds the two levels of each load, and then the counts if there are any."""
    scaled = [as_multiples(found, (2 * i, 2 * i + 1), load, given, takes_units) for i, load in enumerate(loads)]
    check_units_agree(found.source, {load: unit for load, (_, unit) in zip(loads, scaled, strict=True)}, given)
    cycles = np.ones(len(found.values[0]))
    if len(found.values) % 2:
        cycles, unit = found.values[-1], found.units[-1]
        if unit is not None and not _COUNT_UNIT.fullmatch(unit):
            raise InputError(f"{found.source}: cycles must be a plain count, not in {unit}.")
    levels = [_levels(found, pair, first, second, len(loads) == 1) for (first, second), _ in scaled]
    found.require(cycles >= 0, "the cycles cannot be negative")
    peaks, valleys = (np.column_stack(side)[cycles > 0] for side in zip(*levels, strict=True))
    if not (peaks > 0).any() and (len(loads) == 1 or not len(peaks)):
        raise InputError(f"{found.source}: no cycle has a greatest load above 0.")
    warn_of_captions(found, any(unit == "%" for _, unit in scaled), given)
    for load, (first, second), (_, unit) in zip(loads, levels, scaled, strict=True):
        warn_of_scale(found.source, load, max(first.max(), second.max()), unit, given)
    return Spectrum(peaks, valleys, cycles[cycles > 0], tuple(loads) if len(loads) > 1 else ())
