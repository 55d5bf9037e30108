"""Writes a batch's rows, with the results added, as CSV, TSV, xlsx or Parquet."""

import csv
import re
from collections.abc import Sequence
from pathlib import Path
from typing import IO, Any, NamedTuple

import numpy as np

from ..errors import InputError
from ..files.sheets import cells_of
from ..files.writing import atomically, inert, need
from .columns import Inputs
from .rows import Results

SUFFIXES = (".csv", ".tsv", ".xlsx", ".parquet")
_STATUS_WORDS = np.array(["error", "valid", "extrapolated", "impossible"], object)
_MOST_XLSX_ROWS = 1_048_575
_CONTROL = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f]")
# The spaces stop at a line end, or a column of blanks would be scanned again from each of its rows.
_FORMULA_START = re.compile(r"\n[^\S\n]*[=+@-]|\n[\t\r]")


class Column(NamedTuple):
    header: str
    cells: Any  # as the user gave them; None for a result
    numbers: Any = None  # a float array, for a column of numbers


def check_output(path: Path) -> None:
    if path.suffix.lower() not in SUFFIXES:
        raise InputError(f"the extension of the output {path.name!r} picks its format: use {', '.join(SUFFIXES)}.")
    if path.suffix.lower() in (".xlsx", ".parquet"):
        need(
            *(("openpyxl", "excel") if path.suffix.lower() == ".xlsx" else ("pyarrow", "parquet")),
            f"a {path.suffix} file",
        )


def assemble(inputs: Inputs, results: Results) -> list[Column]:
    sheet = inputs.sheet
    columns = [
        Column(header, cells, inputs.numbers[i].values if i in inputs.numbers else None)
        for i, (header, cells) in enumerate(zip(sheet.headers, sheet.columns, strict=True))
    ]
    bad = list(results.problems)
    results.status[bad] = 0
    results.reasons[bad] = [problem(inputs, *results.problems[row]) for row in bad]
    betas = results.betas or {"": np.full(len(results.K), np.nan)}
    numbers = {"beta" if len(betas) == 1 or not load else f"beta_{load}": beta for load, beta in betas.items()}
    numbers["K"] = results.K
    taken = {name.lower() for name in (*sheet.headers, *(header.name for header in inputs.headers))}

    def free(name: str) -> str:
        """The user's own columns are never replaced."""
        return free(f"sifgrid_{name}") if name.lower() in taken else name

    for name, values in numbers.items():
        values[bad] = np.nan
        columns.append(
            Column(free(name) + (f" [{results.unit}]" if name == "K" and results.unit else ""), None, values)
        )
    return [*columns, Column(free("status"), _STATUS_WORDS[results.status]), Column(free("reason"), results.reasons)]


def problem(inputs: Inputs, column: int | None, cause: str) -> str:
    return cause if column is None else f"column {inputs.sheet.headers[column]!r}: {cause}"


def _typed(column: Column) -> list[Any]:
    """Numbers as floats. Any other cell stays as it was given, a bad one included."""
    if column.numbers is None:
        return list(cells_of(column.cells))
    values = column.numbers.tolist()
    cells = None if column.cells is None else cells_of(column.cells)
    for row in np.flatnonzero(np.isnan(column.numbers)).tolist():
        values[row] = None if cells is None else cells[row]
    return values


def _as_text(column: Column) -> Sequence[Any]:
    cells = column.cells
    try:
        joined = "\n" + "\n".join(cells)
    except TypeError:
        joined = ""
    if column.numbers is not None and not re.fullmatch(r"[\d.\n]+", joined):
        cells, joined = _typed(column), ""
    elif not joined:
        cells = cells_of(cells)
    if joined and not _FORMULA_START.search(joined):
        return cells
    return [inert(cell) if type(cell) is str else cell for cell in cells]


def write_delimited(file: IO[str], columns: list[Column], delimiter: str = ",", line_end: str = "\r\n") -> None:
    writer = csv.writer(file, delimiter=delimiter, lineterminator=line_end)
    writer.writerow([inert(column.header) for column in columns])
    writer.writerows(zip(*map(_as_text, columns), strict=True))


def write(path: Path, columns: list[Column], marked: bool) -> None:
    """`marked` adds the byte-order mark by which Excel knows UTF-8."""
    suffix = path.suffix.lower()
    with atomically(path) as draft:
        if suffix == ".xlsx":
            _workbook(draft, columns)
        elif suffix == ".parquet":
            _parquet(draft, columns)
        else:
            with draft.open("w", encoding="utf-8-sig" if marked else "utf-8", newline="") as file:
                write_delimited(file, columns, "\t" if suffix == ".tsv" else ",")


def _workbook(path: Path, columns: list[Column]) -> None:
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell

    if len(columns[-1].cells) > _MOST_XLSX_ROWS:
        raise InputError(f"a worksheet holds at most {_MOST_XLSX_ROWS:,} rows. Write .csv or .parquet.")
    book = Workbook(write_only=True)
    page = book.create_sheet("results")

    def cell(value: Any) -> Any:
        if value is None or value == "" or value != value:
            return None
        if (
            isinstance(value, str)
            or value in (np.inf, -np.inf)
            or getattr(value, "tzinfo", None)
            or isinstance(value, list | dict | bytes)
        ):
            text = WriteOnlyCell(page, _CONTROL.sub(" ", str(value)))
            text.data_type = "s"  # never a formula
            return text
        return value

    page.append([cell(column.header) for column in columns])
    for row in zip(*map(_typed, columns), strict=True):
        page.append([cell(value) for value in row])
    book.save(path)


def _parquet(path: Path, columns: list[Column]) -> None:
    import pyarrow as pa
    import pyarrow.parquet

    def array(column: Column) -> Any:
        if hasattr(column.cells, "to_numpy"):
            return pa.array(column.cells)
        values = [None if value == "" and column.numbers is not None else value for value in _typed(column)]
        try:
            return pa.array(values, pa.float64() if column.numbers is not None else None)
        except (pa.ArrowInvalid, pa.ArrowTypeError):  # numbers and text in one column
            return pa.array([None if value is None else str(value) for value in values])

    headers = [column.header for column in columns]
    names = [name if name and name not in headers[:i] else f"{name}_{i + 1}" for i, name in enumerate(headers)]
    pyarrow.parquet.write_table(pa.table([array(column) for column in columns], names), path)
