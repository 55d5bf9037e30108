"""Reads a sequence: the turning points or raw samples of one load or of several, or cycles that are already counted."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ....compiler.stages import Array
from ....errors import InputError
from .blocks import check_lone_load, counted_by, read_counted
from .columns import sampled_columns
from .counting import count_cycles
from .layouts import read_layout
from .mixes import count_together, read_weights
from .scales import Given, as_multiples, check_units_agree, warn_of_captions, warn_of_scale
from .sources import table_of
from .spectrum import Spectrum


def read_sequence(value: Any, layout: str | None = None, count_on: Any = None, given: Given | None = None) -> Spectrum:
    """`given` holds the call's loads that cycle, against which the columns' names and units are checked."""
    names, given = read_layout(layout), given or {}
    table, roles = table_of("sequence", value, names, given)
    if counted := counted_by(roles):
        if count_on is not None:
            raise InputError(f"{table.source} holds cycles that are already counted, so count_on does not apply.")
        return read_counted(table, roles, *counted, given)
    places = sampled_columns(table, roles, has_layout=bool(names))
    loads = tuple(places.values()) if len(places) > 1 else ()
    if not loads:
        (lone,) = places.values()
        check_lone_load(table.source, lone, given)
        if count_on is not None and count_on != lone:
            raise InputError(f"{table.source} has one column of loads, so count_on does not apply.")
    found = table.take(list(places))
    scaled = [as_multiples(found, [i], load, given) for i, load in enumerate(loads or [""])]
    columns = [column for (column,), _ in scaled]
    check_units_agree(found.source, {load: unit for load, (_, unit) in zip(loads, scaled, strict=False)}, given)
    spectrum = _counted(found.source, columns, loads, count_on)
    warn_of_captions(found, any(unit == "%" for _, unit in scaled), given)
    for load, ((column,), unit) in zip(loads or [""], scaled, strict=True):
        warn_of_scale(found.source, load, column.max(), unit, given)
    return spectrum


def _counted(source: str, columns: Sequence[Array], loads: tuple[str, ...], count_on: Any) -> Spectrum:
    if loads:
        *places, miscounts = count_together(columns, None if count_on is None else read_weights(count_on, loads))
    else:
        places, miscounts = [*count_cycles(columns[0])], np.empty((0, 0))
    if not len(places[0]):
        what = "the load that count_on names" if loads and count_on is not None else "its load"
        raise InputError(f"{source} has no cycles, since {what} never changes.")
    peaks, valleys = (np.column_stack([column[side] for column in columns]) for side in places)
    if not loads and peaks.max() <= 0:
        raise InputError(f"{source}: no cycle has a greatest load above 0.")
    differs = ((peaks[1:] != peaks[:-1]) | (valleys[1:] != valleys[:-1])).any(axis=1)
    starts = np.flatnonzero(np.concatenate([[True], differs]))
    return Spectrum(peaks[starts], valleys[starts], np.diff(starts, append=len(peaks)).astype(float), loads, miscounts)
