"""Finds the layout of a load file that has no header, or refuses it."""

import warnings

import numpy as np

from ....compiler.stages import Array
from ....errors import InputError, nearest
from ....files.bare import Bare
from ....files.cells import Sheet
from .columns import is_clock, rises, role_of, steps_evenly

POINTS, AFGROW = ("points",), ("afgrow",)
_NASGRO = ("cycles", "from", "to")
_NAMED = {"points": POINTS, "nasgro": _NASGRO, "afgrow": AFGROW}
_CHOICES = {
    2: "'time,load', 'max,min', 'tension,bearing'",
    3: "'max,min,cycles', 'range,mean,count', 'cycle,min,max', 'time,tension,bearing', 'nasgro'",
}
_LONGER_THAN_A_HISTOGRAM = 130  # rows
_HOW = "'points', 'nasgro', 'afgrow', or the columns' names, such as 'max,min,cycles' or 'time,tension,bearing'"


def read_layout(layout: object) -> tuple[str, ...]:
    """The names of the columns, or POINTS or AFGROW. Empty if there is no layout."""
    if layout is None:
        return ()
    if isinstance(layout, list | tuple) and all(isinstance(name, str) for name in layout):
        layout = ",".join(layout)
    if not isinstance(layout, str) or not layout.strip():
        raise InputError(f"sequence_layout must be {_HOW}, not {layout!r}.")
    names = tuple(name.strip() or "-" for name in layout.split("," if "," in layout else None))
    if len(names) == 1 and names[0].lower() in _NAMED:
        return _NAMED[names[0].lower()]
    if len(names) == 1 and role_of(names[0]).kind not in ("load", "named"):
        hint = f" Did you mean {match!r}?" if (match := nearest(layout, _NAMED)) else ""
        raise InputError(f"unknown sequence_layout {layout!r}.{hint} Give {_HOW}.")
    return names


def name_columns(source: str, bare: Bare, layout: tuple[str, ...]) -> Sheet:
    """The numbers as a table with headers."""
    import pandas as pd

    layout = layout or _shown(source, bare)
    if layout == POINTS:
        layout, rows = ("load",), bare.values[:, None]
        numbers = bare.row_numbers if len(rows) == len(bare.widths) else np.repeat(bare.row_numbers, bare.widths)
    elif layout == AFGROW:
        layout, (rows, numbers) = ("max", "min", "cycles"), _levels_of_afgrow(source, bare)
    else:
        for i in np.flatnonzero(bare.widths != len(layout))[:1]:
            raise InputError(
                f"{source}, row {bare.row_numbers[i]}: the layout {','.join(layout)} needs {len(layout)} numbers, "
                f"but the row has {bare.widths[i]}."
            )
        rows, numbers = bare.values.reshape(-1, len(layout)), bare.row_numbers
    columns = [pd.Series(column, copy=False) for column in rows.T]
    return Sheet([*layout], [*columns], numbers, notes=[*bare.notes], captions=[*bare.captions])  # type: ignore[arg-type]


def _is_whole(values: Array) -> bool:
    return bool((values == np.round(values)).all())


def _turns(values: Array) -> bool:
    return bool((values[1:] > values[:-1]).any() and (values[1:] < values[:-1]).any())


def _alternates(values: Array) -> bool:
    steps = np.diff(values)
    up = steps[steps != 0] > 0
    return len(up) > 2 and bool((up[1:] != up[:-1]).all())


def _shown(source: str, bare: Bare) -> tuple[str, ...]:
    values, widths = bare.values, bare.widths
    usual = int(np.bincount(widths).argmax())
    if widths.max() == 1 or (len(widths) == 1 and usual != 3):
        return _points_without_a_count(source, bare)
    starts_as_afgrow = tuple(widths[:2]) == (2, 3) and _is_whole(values[:2]) and (values[:2] >= (0, 1)).all()
    if starts_as_afgrow and usual in (2, 3):
        return AFGROW
    starts = values[widths.cumsum() - widths]
    odd = np.flatnonzero(widths != usual)
    if len(odd):
        # A table with a damaged row must not pass for a stream of points.
        is_wrapped = usual > 3 and [*odd] == [len(widths) - 1] and widths[-1] < usual
        is_free = usual == 1 or (len(widths) > 2 and 2 * len(odd) >= len(widths))
        if len(starts) > 2 and (starts == starts[0] + np.arange(len(starts))).all():
            raise InputError(
                f"{source}: its lines start with {starts[0]:g}, {starts[1]:g} and so on, which may number them. Take "
                "those out if they do, or else give sequence_layout='points'."
            )
        if not is_clock(starts) and (is_wrapped or is_free or _alternates(values)):
            return _points_without_a_count(source, bare)
        raise InputError(
            f"{source}, row {bare.row_numbers[odd[0]]}: the row has {widths[odd[0]]} numbers, and most have {usual}. "
            "Mend it, or give sequence_layout='points' if all the numbers are one sequence."
        )
    rows = values.reshape(-1, usual)
    if usual == 2 and is_clock(starts) and _turns(rows[:, 1]):
        if len(rows) < _LONGER_THAN_A_HISTOGRAM and starts[0] not in (0, 1):
            warnings.warn(
                f"{source} is read as times and loads, because its first column only rises. Give "
                "sequence_layout='time,load' to confirm that, or else name its columns.",
                stacklevel=2,
            )
        return ("time", "load")
    if usual == 3 and _is_nasgro(source, rows):
        return _NASGRO
    if usual > 2 and len(values) > 9 * (usual == 3) and _alternates(values) and not is_clock(starts):
        return POINTS
    raise InputError(
        f"{source} has {usual} columns and no header, and its numbers do not show what they are. Add a header, or "
        f"name them with sequence_layout: {_CHOICES.get(usual, 'a name for each column, with - for one to leave out')}"
        ", or 'points' if all the numbers are one sequence."
    )


def _points_without_a_count(source: str, bare: Bare) -> tuple[str, ...]:
    first, rest = bare.values[0], bare.values[1:]
    if len(rest) > 3 and first in (len(rest), len(rest) / 2) and first > 2 * max(rest.max(), -rest.min()):
        raise InputError(
            f"{source}, row {bare.row_numbers[0]}: {first:.15g} may be the count of the points or cycles that follow. "
            "Delete it if it is, and give sequence_layout='points' if it is a load."
        )
    return POINTS


def _is_nasgro(source: str, rows: Array) -> bool:
    """Whether the first column can only be counts of cycles, and the last cannot."""
    first, middle, last = rows.T
    if len(rows) < 2 or not _is_whole(first) or first.min() < 0 or _alternates(rows.ravel()):
        return False
    if steps_evenly(first) or (rises(first) and (len(rows) > 20 or first[0] == 0)):
        return False  # times or row numbers
    if (last < 0).any():
        return True
    if _is_whole(2 * last) or ((first >= middle).all() and _is_whole(middle)):
        return False
    warnings.warn(
        f"{source} is read as NASGRO's long block, of cycles and two stresses, because only its first column holds "
        "whole numbers. Give sequence_layout='nasgro' to confirm that, or else name its columns.",
        stacklevel=2,
    )
    return True


def _levels_of_afgrow(source: str, bare: Bare) -> tuple[Array, Array]:
    """Each sub-spectrum is a row of its number and its count of levels, and then a row for each level."""
    is_level = bare.widths == 3
    for i in np.flatnonzero((bare.widths != 2) & (~is_level | (np.arange(len(is_level)) == 0)))[:1]:
        raise InputError(
            f"{source}, row {bare.row_numbers[i]}: AFGROW's sub-spectra each start with their number and their count "
            f"of levels, and go on in rows of max, min and cycles, but this row has {bare.widths[i]} numbers."
        )
    heads = np.flatnonzero(~is_level)
    in_level = np.repeat(is_level, bare.widths)
    stated, found = bare.values[~in_level][1::2], np.diff([*heads, len(is_level)]) - 1
    for i in np.flatnonzero(stated != found)[:1]:
        raise InputError(
            f"{source}, row {bare.row_numbers[heads[i]]}: as a sub-spectrum of AFGROW's, this should have "
            f"{stated[i]:.15g} levels, but {found[i]} follow. Mend the file, or give sequence_layout='points' if all "
            "its numbers are one sequence."
        )
    return bare.values[in_level].reshape(-1, 3), bare.row_numbers[is_level]
