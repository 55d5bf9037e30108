"""Reads a rate table that has a column for each R: a spreadsheet, a DataFrame, or Easigrow's bare rows of numbers."""

import csv
import os
import re
import warnings
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ....errors import InputError
from ....evaluation.containers import is_a
from ....evaluation.names import meant_by
from ....files.cell_units import take_units_of_cells
from ....files.cells import Caption, Sheet, cells_of, tidy
from ....files.columns import NamedColumns, OtherColumn
from ....files.headers import read_header, read_headers
from ....files.layout import ROWS_SEARCHED
from ....files.numbers import read_numbers
from ....files.paths import local_path
from ....files.sheets import read_sheet, refuse_overlong
from ....files.statements import names_stress_ratio, stress_ratios_in
from ....files.summaries import refuse_summaries
from ....files.text import check_readable, read_text
from ..reading import warn_of_unused

RANGE, RATE = "delta_K", "da/dN"
COLUMNS = {RANGE: r"(delta|δ|∆|d)k|krange", RATE: r"d[ac]overdn|dadn|(growth)?rate"}
_WANTED = "ΔK and da/dN, or da/dN and each R, as in 'da/dN, R = 0.1, R = 0.5'"
_NUMBER = r"[-+−]?(?:\d+[.,]?\d*|[.,]\d+)(?:[eE][-+]?\d+)?"
_BARE_RATIO = re.compile(rf"'?({_NUMBER})( ?[(\[].*)?")
_BARE_ZERO = re.compile(r"(?<![^\W_])R[ _]?0(?![\d.,])")
_CORNER = re.compile(r"(?i) ?[\\|/] ?R$")  # as in da/dN \ R
LOWEST_RATIO, _LEAST_RATIO = -100, 1e-3  # a smaller number than the second, and not 0, is a rate
_BINARY = (b"\xd0\xcf\x11\xe0", b"PAR1", b"PK\x03\x04")


class Measured(NamedTuple):
    """The points at one R."""

    ratio: float
    points: NamedColumns  # ΔK and da/dN


class _Heading(NamedTuple):
    """What a column's header says."""

    ratio: float | None
    quantity: str | None  # one of COLUMNS, or "" if the header names nothing
    unit: str | None


def _as_ratio(text: str) -> float | None:
    value = float(text.replace("−", "-").replace(",", "."))
    return value if LOWEST_RATIO <= value < 1 and (value == 0 or abs(value) >= _LEAST_RATIO) else None


def _heading(text: str) -> _Heading:
    """From `0.1`, `R = 0.1`, `ΔK (R = 0.1) [MPa√m]` or `da/dN`."""
    ratio, rest = None, _BARE_ZERO.sub("R=0", text[:200])
    if bare := _BARE_RATIO.fullmatch(rest):
        if (ratio := _as_ratio(bare[1])) is not None:
            rest = bare[2] or ""
    elif len(stated := list(stress_ratios_in(rest))) == 1 and stated[0].value is not None:
        ratio, rest = stated[0].value, re.sub(rf"(?:\b(?:at|for) |@ ?)?{re.escape(stated[0].text)} ?%?", "", rest)
    rest = _CORNER.sub("", re.sub(r"\(\s*\)|\[\s*\]|[,;_ ]+(?=[(\[)\]]|$)|(?<=[(\[])[,; ]+", "", rest).strip(" ,:_@"))
    name, unit = read_header(f"x {rest}" if (is_unnamed := rest[:1] in "([") else rest)
    is_unnamed = is_unnamed or names_stress_ratio(name) or name.startswith("Unnamed: ")
    return _Heading(ratio, "" if is_unnamed else meant_by(name, COLUMNS), unit)


def _has_columns_for_ratios(headings: list[_Heading]) -> bool:
    stating = [one for one in headings if one.ratio is not None and one.quantity is not None]
    others = [one.quantity for one in headings if one.ratio is None]
    if not stating or set(COLUMNS) <= set(others):
        return False
    if any(one.quantity for one in stating):
        return len(stating) > 1 or any(others)
    return any(others) or (len(stating) > 1 and headings[0][:2] == (None, ""))


def _score(cells: list[str]) -> float:
    """A title may state an R too, so a header that names both columns outranks all else."""
    named = len({meant_by(read_header(cell).name, COLUMNS) for cell in cells} - {None})
    return 1.9 if named < 2 and _has_columns_for_ratios(list(map(_heading, cells))) else named


def read_columns_for_ratios(value: Any) -> list[Measured]:
    """Nothing, if `value` is a table of another layout."""
    if is_a(value, "pandas", "DataFrame"):
        source, sheet = "rate_table", _from_frame(value)
    elif isinstance(value, str | os.PathLike):
        source, path = str(value), local_path(value)
        sheet = _bare_rows(source, path) or read_sheet(path, _score, _WANTED)
    else:
        return []
    return _curves(source, sheet) if _has_columns_for_ratios(list(map(_heading, sheet.headers))) else []


def _from_frame(frame: Any) -> Sheet:
    """pandas puts the rates in the index, when it reads a row of R that has one cell fewer than the rest."""
    sheet = Sheet(list(map(tidy, frame)), [list(column) for _, column in frame.items()], range(len(frame)))
    name = tidy(frame.index.name)
    if _heading(name).quantity or (frame.index.dtype.kind == "f" and not name):
        sheet.headers.insert(0, name)
        sheet.columns.insert(0, list(frame.index))
    return sheet


def _cells(line: str) -> list[str]:
    """A comma is a decimal mark only where something else parts the cells."""
    line = line.partition("#")[0].strip()
    delimiter = next((one for one in ";|" if one in line), None)
    if delimiter is None and "," in line and not re.search(r"[^,\s]\s+[^,\s]", line):
        delimiter = ","
    cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True)) if delimiter else line.split()
    return [cell.strip().strip('"') for cell in cells if cell.strip()]


def _bare_rows(source: str, path: Path) -> Sheet | None:
    """A row of R alone, and then rows of a rate and one ΔK for each R. Comments start with #."""
    check_readable(path)
    with path.open("rb") as file:
        if file.read(4) in _BINARY:
            return None
    lines = read_text(path).content.splitlines()

    def is_numeric(cells: list[str]) -> bool:
        return bool(cells) and all(re.fullmatch(_NUMBER, cell) for cell in cells)

    head = [_cells(line[:10_000]) for line in lines[:ROWS_SEARCHED]]
    top, second, *_ = [*(i for i, cells in enumerate(head) if is_numeric(cells)), -1, -1]
    if second < 0 or len(head[second]) != len(head[top]) + 1 or None in map(_as_ratio, head[top]):
        return None
    if any(_score(cells) > 1 for cells in head[:top]):
        return None
    rows = {i + 1: cells for i in range(top + 1, len(lines)) if (cells := _cells(lines[i][:10_000]))}
    for number, cells in rows.items():
        if len(cells) != len(head[second]):
            raise InputError(
                f"{source}, row {number}: it has {len(cells)} cells, and needs a da/dN and then one ΔK for each of the "
                f"{len(head[top])} R in row {top + 1}. Where some are missing, write da/dN before the row of R."
            )
    sheet = Sheet([RATE, *head[top]], list(zip(*rows.values(), strict=True)), list(rows), " ")
    for i, line in enumerate(lines):
        if text := tidy(line if i < top else line.partition("#")[2]).strip(",;"):
            sheet.captions.append(Caption(f"row {i + 1}", text))
            if i > top and i + 1 not in rows and is_numeric(_cells(text)):
                sheet.notes.append(f"row {i + 1} is left out as a comment: {text[:80]!r}.")
    return sheet


def _pairs(source: str, sheet: Sheet, headings: list[_Heading]) -> list[tuple[float, int, int]]:
    """Each R, with the places of its ΔK and its da/dN."""
    shared = [(one.quantity, i) for i, one in enumerate(headings) if one.ratio is None and one.quantity]
    if not shared and headings[0][:2] == (None, ""):
        shared = [(RATE, 0)]
    unnamed = RATE if [quantity for quantity, _ in shared] == [RANGE] else RANGE
    found: dict[float, list[tuple[str, int]]] = {}
    for i, (ratio, quantity, _) in enumerate(headings):
        if ratio is None and re.fullmatch(rf"(?i)(?:.*(?<![a-z])R\W*)?{_NUMBER}", sheet.headers[i]):
            cause = "holds numbers, and its header names no R below 1. Write it as in 'R = 0.1'"
            raise InputError(f"{source}: the column {sheet.headers[i]!r} {cause}.")
        if ratio is not None and quantity is None:
            raise InputError(f"{source}: the column {sheet.headers[i]!r} holds numbers, and is neither ΔK nor da/dN.")
        if ratio is not None:
            found.setdefault(ratio, list(shared)).append((quantity or unnamed, i))
    for ratio, columns in found.items():
        if sorted(quantity for quantity, _ in columns) != sorted(COLUMNS):
            have = ", ".join(repr(sheet.headers[i]) for _, i in columns)
            raise InputError(f"{source}: R = {ratio:g} needs one column of ΔK and one of da/dN, but it has {have}.")
    return [(ratio, dict(columns)[RANGE], dict(columns)[RATE]) for ratio, columns in found.items()]


def _curves(source: str, sheet: Sheet) -> list[Measured]:
    """A curve may lack some of the rows."""
    try:
        read_headers(sheet, lambda name: meant_by(name, COLUMNS) is not None)
    except InputError as error:
        raise InputError(f"{source}: {error}") from None
    refuse_overlong(sheet, source)
    headings = list(map(_heading, sheet.headers))
    pairs, numbers = _pairs(source, sheet, headings), read_numbers(sheet, range(len(headings)))
    used = [i for _, *places in pairs for i in places]
    units = {i: take_units_of_cells(sheet, i, headings[i].unit, numbers[i]) for i in dict.fromkeys(used)}
    refuse_summaries(source, sheet, {i: numbers[i].values for i in units})
    found = []
    for ratio, *places in pairs:
        is_there = np.any([~np.isnan(numbers[i].values) for i in places if used.count(i) == 1], axis=0)
        for i in places:
            for row in sorted({*np.flatnonzero(is_there & ~np.isfinite(numbers[i].values)), *numbers[i].errors})[:1]:
                cause = numbers[i].errors.get(row, "the cell is blank or infinite")
                raise InputError(f"{source}, row {sheet.row_numbers[row]}, column {sheet.headers[i]!r}: {cause}.")
        values, rows = [numbers[i].values[is_there] for i in places], np.array(sheet.row_numbers)[is_there].tolist()
        points = NamedColumns(source, values, [units[i] for i in places], rows, captions=sheet.captions)
        found.append(Measured(ratio, points))
    for note in sheet.notes:
        warnings.warn(f"{source}: {note}", stacklevel=2)
    unused = numbers.keys() - units.keys()
    warn_of_unused(source, [OtherColumn(sheet.headers[i], cells_of(sheet.columns[i]), numbers[i]) for i in unused])
    return found
