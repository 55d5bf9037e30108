"""Reads tables of cells from CSV, TSV, xlsx or Parquet, wherever in the file their headers are."""

import contextlib
import csv
import io
import itertools
from pathlib import Path
from typing import Any, Literal

from ..errors import InputError
from .cells import Caption, Sheet, Skipped, tidy
from .layout import ROWS_SEARCHED, Grid, Layout, Score, arrange, best_header, value_columns
from .text import Text, check_readable, read_text
from .totals import is_total
from .workbooks import read_pages
from .writing import need

_DELIMITERS = (",", ";", "\t", "|", " ")
_CHARACTERS_SEARCHED = 1_000_000


def read_blocks(
    path: Path, score: Score, wanted: str, encoding: str | None = None, sheet: str | None = None,
    decimal: str | None = None, has_options: bool = False,
) -> Layout:  # fmt: skip
    """`wanted` describes the header, for the error if none is found.

    `has_options` says that the user has --decimal, --encoding and --sheet for this file, which messages may then name.
    """
    kind = kind_of_file(path)
    if kind == "parquet":
        found: Layout | None = Layout([block for block in [_parquet(path)] if len(block.row_numbers)], [], [])
    elif kind == "workbook":
        found = arrange_workbook(*read_pages(path, sheet), score, sheet, has_options)
    else:
        found = arrange_text(path, read_text(path, encoding), score, decimal, has_options)
    found = with_rows(path, found, wanted)
    for block in found.blocks:
        block.has_options = has_options
    return found


def kind_of_file(path: Path) -> Literal["parquet", "workbook", "text"]:
    check_readable(path)
    with path.open("rb") as file:
        magic = file.read(4)
    if magic == b"\xd0\xcf\x11\xe0":
        raise InputError(f"{path} is an old .xls workbook, or is protected by a password. Save it as .xlsx or CSV.")
    return "parquet" if magic == b"PAR1" else "workbook" if magic == b"PK\x03\x04" else "text"


def with_rows(path: Path, found: Layout | None, wanted: str) -> Layout:
    if found is None:
        raise InputError(f"{path}: no header row found in the first {ROWS_SEARCHED} rows. It should name {wanted}.")
    if not found.blocks:
        raise InputError(f"{path} has a header but no rows under it.")
    return found


def read_sheet(path: Path, score: Score, wanted: str, encoding: str | None = None, sheet: str | None = None) -> Sheet:
    """A file that must hold one table."""
    return only_sheet(path, read_blocks(path, score, wanted, encoding, sheet))


def only_sheet(path: Path, layout: Layout) -> Sheet:
    (block, *others), skipped, notes, page = layout
    if others:
        raise InputError(
            f"{path}: from row {others[0].row_numbers[0]} the header or the units are different. Keep one table a file."
        )
    last = [] if hasattr(block.columns[0], "to_numpy") else [tidy(column[-1]) for column in block.columns]
    if len(block.row_numbers) > 2 and is_total(next(filter(None, last), "")):
        skipped.append(Skipped(block.row_numbers[-1], "total", last))
        block.drop([len(block.row_numbers) - 1])
    beside = (row for row in skipped if row.kind != "total" and not {*row.cells} <= {"", *block.headers})
    block.captions = [Caption(f"row {row.number}", row.text) for row in beside]
    block.captions += [Caption("the sheet's name", page)] * bool(page)
    lost = [row for row in skipped if row.kind != "header" and value_columns(row.cells)]
    block.notes += [*notes, *(f"row {row.number} is left out as a {row.kind}: {row.text[:80]!r}." for row in lost[:5])]
    block.notes += [f"{len(lost) - 5} more rows with numbers are left out."] if lost[5:] else []
    return block


def refuse_overlong(sheet: Sheet, source: str) -> None:
    for row in sheet.overlong[:1]:
        raise InputError(
            f"{source}, row {sheet.row_numbers[row]}: there are more cells than headers. "
            "Are decimal commas splitting the numbers?"
        )


def _rows(content: str, delimiter: str, strict: bool = False) -> Any:
    return csv.reader(io.StringIO(content, newline=""), delimiter=delimiter, skipinitialspace=True, strict=strict)


def _rank(head: str, delimiter: str, score: Score) -> tuple[float, bool, int]:
    """The header's score under this delimiter, whether numbers of the same width follow, and its row."""
    rows: list[list[str]] = []
    with contextlib.suppress(csv.Error):  # the wrong delimiter can make a cell of any length
        rows.extend(itertools.islice(_rows(head, delimiter), ROWS_SEARCHED))
    points, header = best_header(rows, score)
    fits = any(len(row) == len(rows[header]) and value_columns(row) for row in rows[header + 1 : header + 5])
    # Spaces also part the words of a title, or of one long name.
    return min(points, 1.5 if fits else 0.5) if delimiter == " " else points, fits, header


def arrange_text(
    path: Path, text: Text, score: Score, decimal: str | None = None, has_options: bool = False
) -> Layout | None:
    ranked = {delimiter: _rank(text.content[:_CHARACTERS_SEARCHED], delimiter, score) for delimiter in _DELIMITERS}
    delimiter = max(ranked, key=lambda delimiter: (*ranked[delimiter][:2], delimiter != decimal))
    if not ranked[delimiter][0]:
        return None
    try:
        reader = _rows(text.content, delimiter)
        grid = Grid(list(reader), delimiter)
        if reader.line_num > len(grid.rows):  # some cell spans lines, which an unclosed quote also causes
            _check_quotes(_rows(text.content, delimiter, strict=True))
            _note_swallowed_rows(grid)
    except csv.Error as error:
        raise InputError(f"{path}: a quotation mark is never closed, or a cell is too long ({error}).") from None
    if text.guessed:
        remedy = "give --encoding" if has_options else "save it as UTF-8"
        grid.notes.append(f"the file is not UTF-8, so it is read as {text.encoding}. If letters look wrong, {remedy}.")
    return arrange(grid, score, ranked[delimiter][2])


def _check_quotes(reader: Any) -> None:
    start = 1
    try:
        for _ in reader:
            start = reader.line_num + 1
    except csv.Error:
        if reader.line_num > start or next(reader, None) is None:
            raise csv.Error(f"from line {start}") from None


def _note_swallowed_rows(grid: Grid) -> None:
    """Two ditto marks make one cell of all that lies between them."""
    for number, row in enumerate(grid.rows, 1):
        for cell in row:
            lines = cell.splitlines()[1:] if "\n" in cell or "\r" in cell else ()
            if any(len(value_columns(line.split(grid.delimiter))) > 1 for line in lines):
                grid.notes.append(
                    f"a quoted cell in row {number} holds lines that look like rows, and they are not read as rows: "
                    f"{cell[:60]!r}. Is a quotation mark meant as a ditto, or as inches?"
                )
                return


def arrange_workbook(
    pages: dict[str, Grid], titles: list[str], score: Score, chosen: str | None = None, has_options: bool = False
) -> Layout | None:
    ranked = {title: best for title, grid in pages.items() if (best := best_header(grid.rows, score))[0]}
    if not ranked:
        return None
    title = max(ranked, key=lambda title: ranked[title][0])
    filled = [other for other in titles if other not in pages or pages[other].rows]
    if len(filled) > 1 and chosen is None:
        remedy = "Choose with --sheet" if has_options else "To read another, save it in a file of its own"
        pages[title].notes.append(f"only the sheet {title!r} is read, of {', '.join(map(repr, filled))}. {remedy}.")
    return arrange(pages[title], score, ranked[title][1])._replace(page=title)


def _parquet(path: Path) -> Sheet:
    need("pyarrow", "parquet", "a .parquet file")
    import pandas as pd

    try:
        frame = pd.read_parquet(io.BytesIO(path.read_bytes()), dtype_backend="pyarrow")
    except (OSError, ValueError) as error:
        raise InputError(f"{path} is a damaged Parquet file: {error}") from None
    frame = frame if frame.index.equals(pd.RangeIndex(len(frame))) and not frame.index.name else frame.reset_index()
    return Sheet([tidy(name) for name in frame], [column for _, column in frame.items()], range(1, len(frame) + 1))
