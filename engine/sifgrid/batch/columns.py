"""Reads the inputs of one block of rows: its columns, and the constants that go with them."""

import dataclasses
import operator
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from .. import angles
from ..compiler.stages import Array
from ..errors import InputError, unknown
from ..evaluation import units
from ..evaluation.geometry import geometric_names, spoken
from ..evaluation.question import Question, Reader
from ..files.cell_units import take_units_of_cells
from ..files.cells import Sheet, Skipped, cells_of, is_unit, same_unit, tidy
from ..files.headers import Header, apply_formats, read_headers, unit_of
from ..files.numbers import Numbers, read_numbers
from ..files.totals import find_totals
from ..profiles.loads import SCALES
from ..profiles.question import for_inputs
from ..solutions.entry import Solution
from .arguments import Arguments, Constant, Mapped
from .offered import Offered
from .places import Finder, Place, holds_only_numbers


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
    question: Question
    offered: Offered = field(default_factory=Offered)
    places: dict[str, dict[str, Place]] = field(default_factory=dict)  # for each solution, the column of each input
    numbers: dict[int, Numbers] = field(default_factory=dict)
    options: dict[int, Words] = field(default_factory=dict)
    solution_column: int | None = None
    own_units: set[int] = field(default_factory=set)  # columns whose unit only their cells state
    refused: dict[int, str] = field(default_factory=dict)  # by row: why it is not taken as a crack
    totals: list[Skipped] = field(default_factory=list)
    read: Reader = operator.call

    @property
    def passed_through(self) -> list[int]:
        used = {*self.numbers, *self.options, self.solution_column}
        return [i for i in range(len(self.headers)) if i not in used]

    def holds_other_than_zero(self, column: int) -> bool:
        """Whether a column that is passed through holds any number but 0."""
        return any(re.match(r"[-+−]?[0.,]*[1-9]", tidy(cell)) for cell in cells_of(self.sheet.columns[column]))

    @property
    def entries(self) -> list[Solution]:
        return [entry for name in dict.fromkeys(self.solutions.values) if (entry := self.offered.entries.get(name))]


def _words(column: Sequence[Any]) -> Words:
    codes, distinct = pd.factorize(np.asarray(column, object), use_na_sentinel=False)
    return Words(codes, ["" if pd.isna(value) else tidy(value) for value in distinct])


def read_inputs(sheet: Sheet, arguments: Arguments, decimal: str | None) -> Inputs:
    """Rows that are totals of others are taken out of the sheet."""
    headers = read_headers(sheet, arguments.is_input)
    inputs = _read(sheet, headers, arguments, decimal)
    shape = {
        place.column for e in inputs.entries for n, place in inputs.places[e.name].items() if n in geometric_names(e)
    }
    own = {i: numbers for i, numbers in inputs.numbers.items() if i < len(headers)}
    totals = find_totals(sheet, own, shape)
    sheet.notes += totals.notes
    doubtful = {sheet.row_numbers[row]: label for row, label in totals.doubtful.items()}
    if totals.certain:
        skipped = [Skipped(sheet.row_numbers[row], "total") for row in totals.certain]
        sheet.drop(set(totals.certain))
        inputs = dataclasses.replace(_read(sheet, headers, arguments, decimal), totals=skipped)
    for row, number in enumerate(sheet.row_numbers if doubtful else ()):
        if number in doubtful:
            inputs.refused[row] = f"a row labelled {doubtful[number]!r} is not taken as a crack. Rename it if it is one"
    return inputs


def unread(sheet: Sheet, question: Question, cause: str) -> Inputs:
    """A block whose header cannot be understood: all of its rows are bad."""
    count, headers = len(sheet.row_numbers), [Header(text, None) for text in sheet.headers]
    return Inputs(
        sheet, headers, Words(np.zeros(count, int), [""]), question, refused=dict.fromkeys(range(count), cause)
    )


def _read(given: Sheet, headers: list[Header], arguments: Arguments, decimal: str | None) -> Inputs:
    sheet = dataclasses.replace(given, headers=list(given.headers), columns=list(given.columns))
    headers = list(headers)
    # A column of plain stresses may have a profile's name, but it names no files.
    titles = [header.name.lower() for i, header in enumerate(headers) if not _holds_stresses(sheet, i, header)]
    question = for_inputs(arguments.question, titles, *arguments.offered.entries.values())
    stated = dict(filter(None, (_follow(item, sheet, headers) for item in arguments.mapped)))
    claimed = {place.column for place in stated.values()}
    finder = Finder(sheet, {i: header for i, header in enumerate(headers) if i not in claimed}, question)
    column = stated.pop("solution").column if "solution" in stated else finder.named("solution")
    if column is None and arguments.solution is None:
        raise InputError("there is no solution column, so name the solution with --solution.")
    names = Words(np.zeros(len(sheet.row_numbers), int), [""]) if column is None else _words(sheet.columns[column])
    names.values = ["_".join(n.lower().replace("-", " ").split()) or arguments.solution or "" for n in names.values]
    inputs = Inputs(sheet, headers, names, question, arguments.offered, solution_column=column, read=arguments.read)

    constants: dict[int, Constant] = {}
    for constant in arguments.constants:
        name, scale = constant.input
        own = [Place(i) for i, header in finder.free.items() if header.name == name]
        stated.setdefault(name, own[0] if own else Place(len(headers), scale))
        constants[stated[name].column] = constant
        if stated[name].column == len(headers):
            headers.append(Header(name, constant.unit))
            sheet.headers.append(constant.header)
            sheet.columns.append([""] * len(sheet.row_numbers))
    exact = {name for entry in inputs.entries for name in question.input_names(entry)}
    for entry in inputs.entries:
        inputs.places[entry.name] = finder.places(entry, stated, exact)

    named = {i: (entry, name) for entry in inputs.entries for name, (i, _) in inputs.places[entry.name].items()}
    inputs.options = {
        i: _words(sheet.columns[i]) for i, (entry, name) in named.items() if name in question.words(entry)
    }
    numeric = sorted(set(named) - set(inputs.options))
    inputs.numbers = read_numbers(sheet, [i for i in numeric if i < len(given.headers)], decimal)
    for i in inputs.numbers:
        _take_units_of_cells(inputs, i)
    inputs.numbers |= {i: Numbers(np.full(len(names.codes), np.nan), {}) for i in numeric if i >= len(given.headers)}
    for i, constant in constants.items():
        _fill_blanks(inputs, i, constant, stated[constant.input.name].scale, is_new=i >= len(given.headers))
    return inputs


def _holds_stresses(sheet: Sheet, column: int, header: Header) -> bool:
    return header.name.lower() in SCALES and (bool(header.unit) or holds_only_numbers(sheet, column))


def _follow(item: Mapped, sheet: Sheet, headers: list[Header]) -> tuple[str, Place] | None:
    """The input and the column that --column joins. The column's header takes the unit that either states."""
    found = [[i for i, text in enumerate(sheet.headers) if item.matches(text, strictly)] for strictly in (True, False)]
    if not (columns := found[0] or found[1]):
        return None
    if len(columns) > 1:
        raise InputError(f"{item.typed}: {len(columns)} columns have that header. Rename one.")
    (i,), (name, scale) = columns, item.input
    own, unit = unit_of(headers[i]), unit_of(Header(name, item.unit))
    if own is not None and (not is_unit(own) or own == "R"):  # pint knows R as the gas constant
        sheet.notes.append(f"{own!r} in the column {sheet.headers[i]!r} is not a unit, so it is taken as a remark.")
        own = None
    if own and unit and not same_unit(own, unit):
        raise InputError(f"{item.typed} says {unit}, but the column is in {own}.")
    if name in ("phi", "angle"):
        if own is None or own not in angles.HALF_TURN:
            raise InputError(f"{item.typed} needs its unit: write {angles.either(name)}.")
        name = angles.named(name, own)
    headers[i] = Header(name, None if angles.unit_in(name) else own or unit)
    apply_formats(sheet, i, headers[i].unit)
    return name, Place(i, scale)


def check_arguments(arguments: Arguments, blocks: Sequence[Sheet]) -> None:
    """Each --column must find its header in some block."""
    for block in blocks:
        read_headers(block, arguments.is_input)
    headers = list(dict.fromkeys(text for block in blocks for text in block.headers))
    for item in arguments.mapped:
        if not any(item.matches(text, strictly) for text in headers for strictly in (True, False)):
            raise InputError(f"{item.typed}: {unknown('column', item.header, headers, 'Quote a header with spaces')}")


def check_used(arguments: Arguments, entries: Sequence[Solution]) -> None:
    """A fit may be meant for other solutions than this file's, but any other input must be one that they take."""
    taken = {
        "solution",
        "fit",
        *(name for entry in entries for name in (*arguments.question.input_names(entry), entry.angle)),
    }
    items: list[Constant | Mapped] = [*arguments.constants, *arguments.mapped]
    for item in items if entries else ():
        if item.input.name not in taken:
            names = spoken(dict.fromkeys(entry.name for entry in entries), "or")
            raise InputError(f"{item.typed}: {item.input.name} is not an input of {names}.")
        if isinstance(item, Constant) and item.input.name in ("phi", "angle"):
            raise InputError(f"{item.typed} needs its unit: write {angles.either(item.input.name)}.")


def _fill_blanks(inputs: Inputs, column: int, constant: Constant, scale: float, is_new: bool) -> None:
    """A constant serves the rows that give no value of their own."""
    sheet, value = inputs.sheet, constant.value
    if column in inputs.numbers:
        values, errors = inputs.numbers[column]
        blank = np.isnan(values)
        blank[list(errors)] = False
    elif column in inputs.options:
        words = inputs.options[column]
        blank = np.array([not word for word in words.values])[words.codes]
        words.values = [word or str(value) for word in words.values]
    else:
        sheet.columns[column] = [value] * len(sheet.row_numbers) if is_new else sheet.columns[column]
        return
    if not blank.any():
        raise InputError(f"{constant.typed} would not be used, since the column {sheet.headers[column]!r} is full.")
    if not is_new:
        sheet.notes.append(f"{constant.typed} serves only the rows in which {sheet.headers[column]!r} is blank.")
    if not isinstance(value, str):
        unit, own = unit_of(inputs.headers[column]), unit_of(Header(constant.input.name, constant.unit))
        factor = 1.0 if unit == own else units.conversion(own, unit) if own and unit else None
        if factor is None:
            raise InputError(f"{constant.typed} and the column {sheet.headers[column]!r} need units of one kind.")
        values[blank] = value * factor * constant.input.scale / scale
    shown = constant.typed.partition("=")[2]
    cells = zip(blank.tolist(), cells_of(sheet.columns[column]), strict=True)
    sheet.columns[column] = [shown] * len(blank) if is_new else [shown if empty else cell for empty, cell in cells]


def _take_units_of_cells(inputs: Inputs, column: int) -> None:
    """Cells such as `2 mm`, which were not plain numbers, in the column's unit."""
    header = inputs.headers[column]
    unit = take_units_of_cells(inputs.sheet, column, unit_of(header), inputs.numbers[column])
    if unit != unit_of(header):
        inputs.headers[column] = Header(header.name, unit)
        inputs.own_units.add(column)
