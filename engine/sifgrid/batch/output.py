"""Writes a batch's rows, with the results added, as CSV, TSV, xlsx or Parquet."""

import csv
import re
from collections.abc import Sequence
from pathlib import Path
from typing import IO, Any

from ..errors import InputError
from ..files.cells import cells_of
from ..files.writing import atomically, inert, need
from .joining import Column
from .workbook import write_workbook

SUFFIXES = (".csv", ".tsv", ".xlsx", ".parquet")
# The spaces stop at a line end, or a column of blanks would be scanned again from each of its rows.
_FORMULA_START = re.compile(r"\n[^\S\n]*[=+@-]|\n[\t\r]")


def check_output(path: Path) -> None:
    if path.suffix.lower() not in SUFFIXES:
        raise InputError(f"the extension of the output {path.name!r} picks its format: use {', '.join(SUFFIXES)}.")
    if path.suffix.lower() in (".xlsx", ".parquet"):
        need(
            *(("openpyxl", "excel") if path.suffix.lower() == ".xlsx" else ("pyarrow", "parquet")),
            f"a {path.suffix} file",
        )


def _as_text(column: Column) -> Sequence[Any]:
    cells = column.cells
    try:
        joined = "\n" + "\n".join(cells)
    except TypeError:
        joined = ""
    if column.numbers is not None and not re.fullmatch(r"[\d.\n]+", joined):
        cells, joined = column.typed(), ""
    elif not joined:
        cells = cells_of(cells)
    if joined and not _FORMULA_START.search(joined):
        return cells
    return [inert(cell) if type(cell) is str else cell for cell in cells]


def write_delimited(file: IO[str], columns: list[Column], delimiter: str = ",", to_file: bool = False) -> None:
    """A file with any letter beyond ASCII starts with the byte-order mark by which Excel knows UTF-8."""
    headers, texts = [inert(column.header) for column in columns], list(map(_as_text, columns))
    if to_file and not all(map(_is_ascii, [headers, *texts])):
        file.write("\ufeff")
    writer = csv.writer(file, delimiter=delimiter, lineterminator="\r\n" if to_file else "\n")
    writer.writerow(headers)
    writer.writerows(zip(*texts, strict=True))


def _is_ascii(cells: Sequence[Any]) -> bool:
    try:
        return "".join(cells).isascii()
    except TypeError:
        return str not in set(map(type, cells)) or all(cell.isascii() for cell in cells if type(cell) is str)


def write(path: Path, columns: list[Column]) -> list[str]:
    """Returns notes on any cell that the format cannot hold as it is."""
    suffix = path.suffix.lower()
    with atomically(path) as draft:
        if suffix == ".xlsx":
            return write_workbook(draft, columns)
        if suffix == ".parquet":
            _parquet(draft, columns)
        else:
            with draft.open("w", encoding="utf-8", errors="replace", newline="") as file:
                write_delimited(file, columns, "\t" if suffix == ".tsv" else ",", to_file=True)
    return []


def _parquet(path: Path, columns: list[Column]) -> None:
    import pyarrow as pa
    import pyarrow.parquet

    def array(column: Column) -> Any:
        if hasattr(column.cells, "to_numpy"):
            return pa.array(column.cells)
        values = [None if value == "" and column.numbers is not None else value for value in column.typed()]
        try:
            return pa.array(values, pa.float64() if column.numbers is not None else None)
        except (pa.ArrowInvalid, pa.ArrowTypeError, OverflowError):  # numbers and text in one column
            return pa.array([None if value is None else str(value) for value in values])

    arrays: dict[str, Any] = {}
    for i, column in enumerate(columns):
        name = column.header
        while not name or name in arrays:
            name += f"_{i + 1}"
        arrays[name] = array(column)
    with path.open("wb") as file:  # pyarrow would read a path as a URI, and needs it to be UTF-8
        pyarrow.parquet.write_table(pa.table(arrays), file)
