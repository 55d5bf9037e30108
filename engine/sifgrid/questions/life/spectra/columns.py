"""Finds what each column of a load file holds, by its header or by the layout that the user names."""

import re
import warnings
from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np

from ....compiler.stages import Array
from ....errors import InputError
from ....evaluation.names import meant_by
from ....files.cells import VALUE, cells_of, holds_no_text, tidy
from ....files.columns import Table
from ....files.headers import read_header

_ANY_LOAD = r"s|σ|sigma|load|stress"
_LEVELS = {
    "greatest": r"greatest|max|maximum|peak",
    "least": r"least|min|minimum|valley|trough",
    "range": r"range|delta|δ|∆",
    "amplitude": r"amplitude|amp|alt|alternating",
    "mean": r"mean",
    "from": r"from",
    "to": r"to",
}
_KINDS = {
    **{level: rf"({_ANY_LOAD})?({words})({_ANY_LOAD})?" for level, words in _LEVELS.items()},
    "cycles": r"(numberof|noof|num|n)?cycles|(cycle)?counts?|n|occurrences",
    "time": r"(elapsed|date)?time(stamp)?(s|sec|ms|min|h)?|t|date|sec(ond)?s|elapsed",
    "index": r"(cycle|row|step|point|sample|line)(no|number|index|id)?|index|idx|i|id|no|nr|number|unnamed:0|",
    "label": r"(flight|block|mission|segment|event|case)(no|number|id|type|name)?|label|name|comments?|notes?",
    "load": rf"({_ANY_LOAD}|value|signal|sequence|(turning)?points)(e?s)?",
}
_LOADS = {
    name: rf"(?:{words})(?:stress|load)?"
    for name, words in {
        "tension": "tension|bypass",
        **{n: n for n in ("bearing", "bending", "pressure", "force")},
    }.items()
}
LEVELS = tuple(_LEVELS)
_LONG_RISE = 8  # rows; no load history of this length only rises


class Role(NamedTuple):
    kind: str  # a key of _KINDS; "named" for a load by its name; "unknown"; or "skipped"
    load: str = ""  # the name of the load, if the header gives one


def role_of(name: str, loads: Collection[str] = ()) -> Role:
    """`loads` are those of the call, which may be an own solution's."""
    if load := _load_named(name, loads):
        return Role("named", load)
    if kind := meant_by(name, _KINDS):
        return Role(kind)
    words = re.split(r"[\s_.-]+", name.strip())
    for word, rest in ((words[0], words[1:]), (words[-1], words[:-1])):
        if rest and (level := meant_by(word, _LEVELS)):
            return Role(level, _load_named("_".join(rest), loads) or "_".join(rest))
    return Role("unknown", name)


def _load_named(name: str, loads: Collection[str]) -> str | None:
    if name in loads:
        return name
    return next((load for load in loads if len(load) > 1 and load.lower() == name.lower()), meant_by(name, _LOADS))


def header_score(cells: Sequence[str], loads: Collection[str] = ()) -> float:
    """How many different things the cells name. Words that are common in titles count only beside others."""
    roles = {role_of(read_header(cell).name, loads) for cell in cells if cell}
    known = {role for role in roles if role.kind != "unknown" and (role.kind == "named" or not role.load)}
    known |= {role for role in roles if role.kind == "greatest" and Role("least", role.load) in roles}
    known |= {role for role in roles if role.kind == "least" and Role("greatest", role.load) in roles}
    weak = [role for role in known if role.kind in ("index", "label", "from", "to")]
    return len(known) - len(weak) + 0.5 * bool(weak and len(known) > 1)


def rises(values: Array) -> bool:
    return bool((values[1:] > values[:-1]).all())


def steps_evenly(values: Array) -> bool:
    steps = np.diff(values)
    return len(values) > 2 and bool(steps[0] > 0) and bool(np.allclose(steps, steps[0], rtol=0.02, atol=0))


def is_clock(values: Array) -> bool:
    """Whether the numbers alone show that a column holds times or row numbers."""
    return rises(values) and (len(values) >= _LONG_RISE or (len(values) > 3 and steps_evenly(values)))


def roles_in(table: Table, layout: Sequence[str], loads: Collection[str]) -> list[Role]:
    own = [role_of(header.name, loads) for header in table.headers]
    for i, role in enumerate(own):
        if role.kind in ("unknown", "index") and len(own) > 1 and _is_text(table, i):
            own[i] = Role("skipped")
    if not layout:
        return own
    if len(layout) != len(own):
        raise InputError(
            f"{table.source} has {len(own)} column{'s' * (len(own) > 1)}, but sequence_layout names {len(layout)}: "
            f"{', '.join(layout)}. Name every column, with - for one to leave out."
        )
    named = [Role("skipped") if name == "-" else role_of(name, loads) for name in layout]
    for header, name, old, new in zip(table.sheet.headers, layout, own, named, strict=True):
        is_open = new.kind in ("skipped", "from", "to") or (old.kind, new.kind) == ("named", "load")
        if old.kind in (*LEVELS, "cycles", "named", "time") and old != new and not is_open:
            raise InputError(f"{table.source}: sequence_layout calls a column {name!r}, but its header is {header!r}.")
    return named


def _is_text(table: Table, column: int) -> bool:
    """Labels, dates or blanks, and no cell that was meant as a number."""
    if np.isfinite(table.numbers[column].values).any():
        return False
    cells = table.sheet.columns[column]
    first = "" if holds_no_text(cells) else tidy(cells_of(cells)[0])
    return not VALUE.match(first) or re.search(r"\d[-/:.]\d+[-/:.]\d|\d:\d", first) is not None


def sampled_columns(table: Table, roles: Sequence[Role], has_layout: bool) -> dict[int, str]:
    """The places of the loads in a table of samples, with their names. Times and row numbers are left out."""
    headers, found = table.sheet.headers, {}
    for i, role in enumerate(roles):
        values = table.numbers[i].values
        is_load = role.kind in ("load", "named") or (role.kind == "unknown" and has_layout)
        if len(roles) == 1 and role.kind in ("index", "label"):
            is_load = not rises(values)
        if is_load or (role.kind == "unknown" and not is_clock(values)):
            found[i] = role.load
        elif role.kind == "unknown":
            warnings.warn(
                f"{table.source}: the column {headers[i]!r} only rises, so it is left out as a time.", stacklevel=2
            )
        elif role.kind in (*LEVELS, "cycles") and not (headers[i] in ("n", "N") and rises(values)):
            raise InputError(
                f"{table.source} has the column {headers[i]!r}, but counted cycles need max and min, or range and "
                "mean. If it holds samples of a load, head it 'load'."
            )
        elif role.kind in ("time", "index"):
            _check_order(table, i, role)
    if not found:
        raise InputError(f"{table.source} has no column of loads, only {', '.join(map(repr, headers))}.")
    if len(found) > 1 and (not all(found.values()) or len(set(found.values())) < len(found)):
        example = ",".join("-" if i not in found or i > min(found) else "load" for i in range(len(roles)))
        raise InputError(
            f"{table.source} has the columns {', '.join(repr(headers[i]) for i in found)}. Head each with the name "
            f"of its own load, such as tension and bearing, or choose one, as in sequence_layout={example!r}."
        )
    if len(found) == 1 and is_clock(table.numbers[min(found)].values):
        warnings.warn(f"{table.source} only rises, so it is one cycle. Does it hold times, and no loads?", stacklevel=2)
    return dict(sorted(found.items(), key=lambda item: load_order(item[1])))


def load_order(load: str) -> tuple[int, str]:
    """Loads are put in one order, so that the order of a file's columns changes nothing."""
    return [*_LOADS, load].index(load), load


def _check_order(table: Table, column: int, role: Role) -> None:
    """A clock may start again, as at each flight. One that mostly falls, or often, is out of order or is a load."""
    values, header = table.numbers[column].values, table.sheet.headers[column]
    falls = np.flatnonzero(values[1:] < values[:-1])
    if not len(falls):
        return
    where = f"{table.source}, row {table.sheet.row_numbers[falls[0] + 1]}: the column {header or column + 1!r} falls"
    if len(falls) > len(values) / 4:
        raise InputError(
            f"{where}, so it is no {role.kind} of rows in their order. Sort the rows, or name the column for its load, "
            "or leave it out with - in sequence_layout."
        )
    warnings.warn(f"{where}. The rows are taken in the order in which they stand.", stacklevel=2)
