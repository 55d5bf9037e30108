"""Reads a table of cells from CSV, TSV, xlsx or Parquet, wherever in the file its header is."""

import csv
import io
import itertools
import re
import zipfile
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ..errors import InputError, unknown
from .text import check_readable, read_text
from .writing import need

Score = Callable[[list[str]], float]  # how much a row looks like the header; 0 if not at all
_ROWS_SEARCHED = 100
_DELIMITERS = (",", ";", "\t", "|", " ")
_INVISIBLE = re.compile("[\u200b\u200e\u200f\u2060\ufeff]")


@dataclass
class Sheet:
    headers: list[str]
    columns: list[Sequence[Any]]
    row_numbers: Sequence[int]  # as a spreadsheet shows them
    delimiter: str = ""
    encoding: str = "utf-8"
    overlong: list[int] = field(default_factory=list)  # indices of rows with more cells than the header
    notes: list[str] = field(default_factory=list)


def tidy(cell: Any) -> str:
    """A cell as text, without stray or invisible spaces."""
    return "" if cell is None else " ".join(_INVISIBLE.sub("", str(cell)).split())


def cells_of(column: Any) -> Sequence[Any]:
    """A column as plain Python values. Parquet's are kept as pandas series, so that their types survive."""
    return column.to_numpy(object, na_value=None).tolist() if hasattr(column, "to_numpy") else column


def read_sheet(path: Path, score: Score, wanted: str, encoding: str | None = None, sheet: str | None = None) -> Sheet:
    """`wanted` describes the header, for the error if none is found."""
    check_readable(path)
    with path.open("rb") as file:
        magic = file.read(4)
    if magic == b"\xd0\xcf\x11\xe0":
        raise InputError(f"{path} is an old .xls workbook, or is protected by a password. Save it as .xlsx or CSV.")
    if magic == b"PAR1":
        found: Sheet | None = _parquet(path)
    else:
        found = _workbook(path, score, sheet) if magic == b"PK\x03\x04" else _delimited(path, score, encoding)
    if found is None:
        raise InputError(f"{path}: no header row found in the first {_ROWS_SEARCHED} rows. It should name {wanted}.")
    if not len(found.row_numbers):
        raise InputError(f"{path} has a header but no rows under it.")
    return found


def _best_header(rows: Iterable[Sequence[Any]], score: Score) -> tuple[float, int]:
    """The best score, and the first row that has it."""
    scores = [score([tidy(cell) for cell in row]) for row in itertools.islice(rows, _ROWS_SEARCHED)]
    return max(scores, default=0), scores.index(max(scores)) if scores else 0


def _delimited(path: Path, score: Score, encoding: str | None) -> Sheet | None:
    text = read_text(path, encoding)

    def rows(content: str, delimiter: str, strict: bool = False) -> Any:
        return csv.reader(io.StringIO(content, newline=""), delimiter=delimiter, skipinitialspace=True, strict=strict)

    try:
        ranked = {delimiter: _best_header(rows(text.content[:100_000], delimiter), score) for delimiter in _DELIMITERS}
        delimiter = max([d for d in _DELIMITERS[:-1] if ranked[d][0] > 1] or _DELIMITERS, key=lambda d: ranked[d][0])
        if not ranked[delimiter][0]:
            return None
        reader = rows(text.content, delimiter)
        cells = list(reader)
        if reader.line_num > len(cells):  # some cell spans lines, which an unclosed quote also causes
            _check_quotes(rows(text.content, delimiter, strict=True))
    except csv.Error as error:
        raise InputError(f"{path}: a quotation mark is never closed, or a cell is too long ({error}).") from None
    found = _below_header(cells, ranked[delimiter][1], ragged=True)
    found.delimiter, found.encoding = delimiter, text.encoding
    if text.guessed:
        found.notes.append(
            f"the file is not UTF-8, so it is read as {text.encoding}. If letters look wrong, give --encoding."
        )
    return found


def _check_quotes(reader: Any) -> None:
    start = 1
    try:
        for _ in reader:
            start = reader.line_num + 1
    except csv.Error:
        if reader.line_num > start or next(reader, None) is None:
            raise csv.Error(f"from line {start}") from None


def _below_header(rows: list[Any], header: int, ragged: bool = False) -> Sheet:
    """Empty rows, comments and repeats of the header are left out."""
    names = rows[header]

    def holds_data(row: Sequence[Any]) -> bool:
        if row and type(row[0]) is str and row[0][:1].isalnum():  # the common case, kept quick
            return row != names
        filled = [text for cell in row if (text := tidy(cell))]
        return (
            bool(filled)
            and row != names
            and not (filled[0].startswith("#") and (len(filled) == 1 or len(row) != len(names)))
        )

    numbers = [number for number in range(header + 2, len(rows) + 1) if holds_data(rows[number - 1])]
    body = [rows[number - 1] for number in numbers]
    sheet, width = Sheet([], [], numbers), len(names)
    if ragged and set(map(len, body)) - {width}:
        sheet.overlong = [i for i, row in enumerate(body) if any(map(tidy, row[width:]))]
        named = max(i for i, name in enumerate(names) if tidy(name)) + 1
        if short := [number for number, row in zip(numbers, body, strict=True) if len(row) < named]:
            sheet.notes.append(
                f"row {short[0]} has fewer cells than the header ({len(short)} in all); the last are taken as blank."
            )
    columns = list(itertools.zip_longest(*body, fillvalue=""))
    for name, column in itertools.zip_longest(names, columns):
        column = column or ("",) * len(body)
        if tidy(name) or any(map(tidy, column)):
            sheet.headers.append(tidy(name))
            sheet.columns.append(column)
    return sheet


def _workbook(path: Path, score: Score, chosen: str | None) -> Sheet | None:
    openpyxl = need("openpyxl", "excel", "an .xlsx file")

    def cells(data_only: bool) -> dict[str, list[Any]]:
        book = openpyxl.load_workbook(io.BytesIO(path.read_bytes()), read_only=True, data_only=data_only)
        if chosen is not None and chosen not in book.sheetnames:
            raise unknown("sheet", chosen, book.sheetnames)
        pages = [
            page for page in book.worksheets if page.title == chosen or (not chosen and page.sheet_state == "visible")
        ]
        for page in pages:
            page.reset_dimensions()  # some programs record the used range wrongly
        return {page.title: list(page.iter_rows(values_only=True)) for page in pages}

    try:
        pages = cells(data_only=False)
        if any(isinstance(cell, str) and cell[:1] == "=" for rows in pages.values() for row in rows for cell in row):
            pages = {title: _calculated(pages[title], rows) for title, rows in cells(data_only=True).items()}
    except (zipfile.BadZipFile, KeyError, OSError, SyntaxError):
        raise InputError(f"{path} is not an .xlsx workbook, or is damaged.") from None
    ranked = {title: best for title, rows in pages.items() if (best := _best_header(rows, score))[0]}
    if not ranked:
        return None
    title = max(ranked, key=lambda title: ranked[title][0])
    found = _below_header(pages[title], ranked[title][1])
    if len(ranked) > 1:
        found.notes.append(f"only the sheet {title!r} is read, of {', '.join(map(repr, ranked))}. Choose with --sheet.")
    return found


def _calculated(written: list[Any], stored: list[Any]) -> list[Any]:
    """The results of formulas. If none was ever calculated they keep their text, so as not to pass for blanks."""
    pairs = (pair for rows in zip(written, stored, strict=True) for pair in zip(*rows, strict=True))
    return stored if any(value is not None and value != raw for raw, value in pairs) else written


def _parquet(path: Path) -> Sheet:
    need("pyarrow", "parquet", "a .parquet file")
    import pandas as pd

    try:
        frame = pd.read_parquet(path, dtype_backend="pyarrow")
    except (OSError, ValueError) as error:
        raise InputError(f"{path} is a damaged Parquet file: {error}") from None
    frame = frame if frame.index.equals(pd.RangeIndex(len(frame))) and not frame.index.name else frame.reset_index()
    return Sheet([tidy(name) for name in frame], [column for _, column in frame.items()], range(1, len(frame) + 1))
