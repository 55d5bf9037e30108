"""Decides which columns of a sheet are inputs, and reads their values."""

import functools
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from ..compiler.stages import Array
from ..errors import InputError, nearest
from ..evaluation import units
from ..evaluation.request import input_names
from ..files.headers import Header, is_unit, read_header, read_headers, unit_of
from ..files.numbers import Numbers, read_numbers
from ..files.sheets import Sheet, tidy
from ..solutions import SOLUTIONS
from ..solutions.declaration import Solution


@functools.cache
def _all_names() -> frozenset[str]:
    inputs = [name.lower() for entry in SOLUTIONS.values() for name in input_names(entry)]
    return frozenset([*inputs, "solution", "phi", "angle"])


def header_score(cells: list[str]) -> float:
    return len({read_header(cell).name for cell in cells if read_header(cell).name.lower() in _all_names()})


@dataclass
class Words:
    """A column of text, as codes into its distinct values."""

    codes: Array
    values: list[str]


@dataclass
class Inputs:
    sheet: Sheet
    headers: list[Header]
    solutions: Words
    places: dict[str, dict[str, int]] = field(default_factory=dict)  # for each solution, the column of each input
    numbers: dict[int, Numbers] = field(default_factory=dict)
    options: dict[int, Words] = field(default_factory=dict)
    solution_column: int | None = None

    @property
    def passed_through(self) -> list[int]:
        return [i for i in range(len(self.headers)) if i not in {*self.numbers, *self.options, self.solution_column}]


def _words(column: Sequence[Any]) -> Words:
    codes, distinct = pd.factorize(np.asarray(column, object), use_na_sentinel=False)
    return Words(codes, ["" if pd.isna(value) else tidy(value) for value in distinct])


def read_inputs(sheet: Sheet, solution: str | None, decimal: str | None) -> Inputs:
    headers = read_headers(sheet, lambda name: name.lower() in _all_names())
    column = _column_named("solution", headers, sheet)
    if column is None and solution is None:
        raise InputError("there is no solution column, so name the solution with --solution.")
    names = Words(np.zeros(len(sheet.row_numbers), int), [""]) if column is None else _words(sheet.columns[column])
    names.values = ["_".join(name.lower().replace("-", " ").split()) or solution or "" for name in names.values]
    inputs = Inputs(sheet, headers, names, solution_column=column)

    used = [SOLUTIONS[name] for name in dict.fromkeys(names.values) if name in SOLUTIONS]
    exact = {name for entry in used for name in input_names(entry)}
    for entry in used:
        inputs.places[entry.name] = _places(entry, headers, sheet, exact)
    named = {i: (entry, name) for entry in used for name, i in inputs.places[entry.name].items()}
    inputs.options = {i: _words(sheet.columns[i]) for i, (entry, name) in named.items() if name in entry.choices}
    inputs.numbers = read_numbers(sheet, sorted(set(named) - set(inputs.options)), decimal)
    for i, numbers in inputs.numbers.items():
        headers[i] = _take_units_of_cells(headers[i], sheet.columns[i], numbers)
    _note_other_columns(inputs, exact)
    return inputs


def _column_named(name: str, headers: list[Header], sheet: Sheet, reserved: Iterable[str] = ()) -> int | None:
    """The column with this very name, or else in other letter case unless that spelling is `reserved`."""
    found = [i for i, header in enumerate(headers) if header.name == name]
    found = found or [i for i, h in enumerate(headers) if h.name.lower() == name.lower() and h.name not in reserved]
    if len(found) > 1:
        first, second = (sheet.headers[i] for i in found[:2])
        raise InputError(f"the columns {first!r} and {second!r} could both be {name}. Rename or remove one.")
    return found[0] if found else None


def _places(entry: Solution, headers: list[Header], sheet: Sheet, exact: set[str]) -> dict[str, int]:
    places = {}
    for name in input_names(entry):
        if (column := _column_named(name, headers, sheet, reserved=exact)) is not None:
            places[name] = column
            if name in entry.all_lengths and headers[column].name != name:
                sheet.notes.append(f"the column {sheet.headers[column]!r} is read as {name}.")
        elif name in entry.lengths and (rival := _column_named(name, headers, sheet)) is not None:
            raise InputError(
                f"letter case makes the column {sheet.headers[rival]!r} ambiguous: this file's solutions take both "
                f"{headers[rival].name} and {name}. Give {name} a column of its own."
            )
    bare = None if entry.angle is None else _column_named(entry.angle, headers, sheet)
    if bare is not None and not {f"{entry.angle}_deg", f"{entry.angle}_rad"} & set(places):
        raise InputError(
            f"the column {sheet.headers[bare]!r} needs its unit: name it {entry.angle}_deg or {entry.angle}_rad."
        )
    return places


def _take_units_of_cells(header: Header, cells: Any, numbers: Numbers) -> Header:
    """Cells such as `2 mm`, which were not plain numbers, in the column's unit."""
    values, errors = numbers
    if not errors:
        return header
    cells = list(cells)
    unit = unit_of(header)
    if unit is None and (np.isfinite(values) & (values != 0)).any():
        return header
    factors: dict[str, float | None] = {}  # pint is slow, so it is asked once for each spelling
    for row in list(errors):
        number, own = units.split(tidy(cells[row]))
        if own is None:
            continue
        if own not in factors:
            factors[own] = units.conversion(own, unit or own) if is_unit(own) else None
        if (factor := factors[own]) is not None:
            unit, values[row] = unit or own, number * factor
            del errors[row]
    return Header(header.name, unit)


def _note_other_columns(inputs: Inputs, known: set[str]) -> None:
    sheet, others = inputs.sheet, inputs.passed_through
    if others:
        sheet.notes.append(f"these columns are passed through: {', '.join(repr(sheet.headers[i]) for i in others)}.")
    loads = {name for entry in SOLUTIONS.values() for name in entry.load_names}
    absent = (known | {"solution"}) - {name for places in inputs.places.values() for name in places}
    for i in others:
        name = inputs.headers[i].name
        words = name.lower().replace("_", " ").split()
        match = nearest(name, absent, cutoff=0.75) if len(name) > 3 else None
        if match := match or next((word for word in words if word in absent & loads), None):
            sheet.notes.append(f"the column {sheet.headers[i]!r} is not used. Did you mean {match!r}?")
        elif name.lower() in loads:
            sheet.notes.append(
                f"the column {sheet.headers[i]!r} is not used: no solution in this file takes that load."
            )
