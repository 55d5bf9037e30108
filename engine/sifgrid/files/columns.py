"""Reads a few columns of numbers by their names, from a file or a DataFrame."""

import warnings
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from ..compiler.stages import Array
from ..errors import InputError
from ..evaluation.geometry import spoken
from ..evaluation.names import meant_by
from .cells import Sheet, tidy
from .headers import read_header, read_headers
from .numbers import read_numbers
from .paths import local_path
from .sheets import read_sheet, refuse_overlong


class NamedColumns(NamedTuple):
    source: str  # for errors
    values: list[Array]
    units: list[str | None]
    row_numbers: Sequence[int]
    others: dict[str, Array]  # the numbers of the columns that were not asked for, by header

    def require(self, good: Array, cause: str) -> None:
        for row in np.flatnonzero(~good)[:1]:
            raise InputError(f"{self.source}, row {self.row_numbers[row]}: {cause}.")


def named_columns(name: str, source: Any, wanted: Mapping[str, str]) -> NamedColumns:
    """`wanted` gives each column a pattern for its header, in lower case and without spaces. No cell may be blank."""

    def score(cells: list[str]) -> float:
        return len({meant_by(read_header(cell).name, wanted) for cell in cells} - {None})

    if hasattr(source, "columns"):
        sheet = Sheet(list(map(tidy, source)), [list(column) for _, column in source.items()], range(len(source)))
    else:
        name, sheet = str(source), read_sheet(local_path(source), score, spoken(wanted))
    headers = read_headers(sheet, lambda header: meant_by(header, wanted) is not None)
    refuse_overlong(sheet, name)
    numbers, places = read_numbers(sheet, range(len(headers))), []
    for column in wanted:
        found = [i for i, header in enumerate(headers) if meant_by(header.name, wanted) == column]
        if len(found) != 1:
            have = ", ".join(repr(sheet.headers[i]) for i in found or range(len(headers)))
            raise InputError(f"{name} needs one column named {column}, but it has {have}.")
        values, errors = numbers[found[0]]
        for row in np.flatnonzero(~np.isfinite(values))[:1]:
            cause = errors.get(int(row), "the cell is blank or infinite")
            raise InputError(f"{name}, row {sheet.row_numbers[row]}, column {sheet.headers[found[0]]!r}: {cause}.")
        places += found
    for note in sheet.notes:
        warnings.warn(f"{name}: {note}", stacklevel=2)
    others = {sheet.headers[i]: values[np.isfinite(values)] for i, (values, _) in numbers.items() if i not in places}
    return NamedColumns(
        name, [numbers[i].values for i in places], [headers[i].unit for i in places], sheet.row_numbers,
        {header: values for header, values in others.items() if values.size},
    )  # fmt: skip
