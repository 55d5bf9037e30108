"""Reads a few columns of numbers by their names, from a file or a DataFrame."""

import warnings
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from ..compiler.stages import Array
from ..errors import InputError
from ..evaluation.geometry import spoken
from ..evaluation.names import meant_by
from .cell_units import take_units_of_cells
from .cells import Caption, Sheet, cells_of, holds_no_text, is_unit, tidy
from .headers import Header, read_header, read_headers
from .numbers import Numbers, read_numbers
from .paths import local_path
from .sheets import read_sheet, refuse_overlong
from .summaries import refuse_summaries


class OtherColumn(NamedTuple):
    """A column that was not asked for."""

    header: str
    cells: Sequence[Any]
    numbers: Numbers


class NamedColumns(NamedTuple):
    source: str  # for errors
    values: list[Array]
    units: list[str | None]
    row_numbers: Sequence[int]
    others: Sequence[OtherColumn] = ()
    captions: Sequence[Caption] = ()
    headers: Sequence[str] = ()  # of all the columns

    def require(self, good: Array, cause: str) -> None:
        for row in np.flatnonzero(~good)[:1]:
            raise InputError(f"{self.source}, row {self.row_numbers[row]}: {cause}.")


def named_columns(name: str, source: Any, wanted: Mapping[str, str], counts: str | None = None) -> NamedColumns:
    """`wanted` gives each column a pattern for its header, in lower case and without spaces. No cell may be blank.

    `counts` is the one of them, if any, that a row of totals would add up.
    """

    def score(cells: list[str]) -> float:
        return len({meant_by(read_header(cell).name, wanted) for cell in cells} - {None})

    if hasattr(source, "columns"):
        sheet = from_frame(source)
    else:
        name, sheet = str(source), read_sheet(local_path(source), score, spoken(wanted))
    table = read_table(name, sheet, lambda header: meant_by(header, wanted) is not None)
    meanings = [meant_by(header.name, wanted) for header in table.headers]
    places = {column: table.place_of(column, meanings) for column in wanted}
    return table.take(list(places.values()), places[counts] if counts else None)


class Table(NamedTuple):
    """A sheet whose headers and numbers are read, and whose columns are yet to be chosen."""

    source: str
    sheet: Sheet
    headers: list[Header]
    numbers: dict[int, Numbers]

    def place_of(self, column: str, meanings: Sequence[str | None]) -> int:
        found = [i for i, meaning in enumerate(meanings) if meaning == column]
        if len(found) != 1:
            have = ", ".join(repr(text) for i in found or range(len(meanings)) if (text := self.sheet.headers[i]))
            raise InputError(f"{self.source} needs one column named {column}, but it has {have}.")
        return found[0]

    def take(self, places: Sequence[int], counts: int | None = None) -> NamedColumns:
        """The columns at `places`, in which no cell may be blank. A row of totals would add up the one at `counts`."""
        name, sheet, headers, numbers = self
        units = [take_units_of_cells(sheet, i, headers[i].unit, numbers[i]) for i in places]
        _refuse_bad_cells(name, sheet, {i: numbers[i] for i in places})
        values = {i: numbers[i].values for i in places}
        refuse_summaries(name, sheet, values, counts)
        for note in sheet.notes:
            warnings.warn(f"{name}: {note}", stacklevel=2)
        others = [
            OtherColumn(sheet.headers[i], _cells(sheet.columns[i]), numbers[i]) for i in numbers if i not in values
        ]
        return NamedColumns(name, [*values.values()], units, sheet.row_numbers, others, sheet.captions, sheet.headers)


def read_table(source: str, sheet: Sheet, is_input: Callable[[str], bool]) -> Table:
    try:
        headers = read_headers(sheet, is_input)
    except InputError as error:
        raise InputError(f"{source}: {error}") from None
    refuse_overlong(sheet, source)
    return Table(source, sheet, headers, read_numbers(sheet, range(len(headers))))


def _cells(column: Any) -> Any:
    return column.to_numpy() if holds_no_text(column) else cells_of(column)


def from_frame(frame: Any) -> Sheet:
    """An index of text is kept as a column without a header, since it may label a row as a total."""
    columns = [column if holds_no_text(column) else list(column) for _, column in frame.items()]
    sheet = Sheet(list(map(tidy, frame)), columns, range(len(frame)))
    if not holds_no_text(frame.index) and any(isinstance(label, str) for label in frame.index):
        sheet.headers.append("")
        sheet.columns.append([label if isinstance(label, str) else "" for label in frame.index])
    return sheet


def _refuse_bad_cells(source: str, sheet: Sheet, numbers: Mapping[int, Numbers]) -> None:
    """Names the first bad row. Where that was meant as a row of units, the cell to blame is the one that is no unit."""
    bad = [(int(row), i) for i, column in numbers.items() for row in np.flatnonzero(~np.isfinite(column.values))[:1]]
    if not bad:
        return

    def order(place: tuple[int, int]) -> tuple[int, bool, bool]:
        row, i = place
        return row, row not in numbers[i].errors, is_unit(tidy(_cells(sheet.columns[i])[row]))

    row, i = min(bad, key=order)
    cause = numbers[i].errors.get(row, f"the cell is {'infinite' if np.isinf(numbers[i].values[row]) else 'blank'}")
    raise InputError(f"{source}, row {sheet.row_numbers[row]}, column {sheet.headers[i]!r}: {cause}.")
