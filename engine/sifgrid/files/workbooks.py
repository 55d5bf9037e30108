"""Reads a workbook as its user sees it: with merged cells, formats that change a number, and formulas' results."""

import functools
import io
import re
import zipfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from ..errors import InputError, unknown
from .cells import VALUE, Formatted, kind_of_unit, tidy
from .layout import Grid
from .merges import merged_ranges
from .writing import need

_LITERAL = re.compile(r'"([^"]*)"|\\(.)|\[[^\]]*\]|[_*].')
_UNCALCULATED = "the formula was never calculated. Recalculate the workbook in a spreadsheet program, and save it"


def read_pages(path: Path, chosen: str | None) -> tuple[dict[str, Grid], list[str]]:
    """The chosen sheet or else the visible ones, and the titles of all."""
    openpyxl = need("openpyxl", "excel", "an .xlsx file")
    data = path.read_bytes()

    @functools.cache
    def book(data_only: bool) -> Any:
        return openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=data_only)

    try:
        titles = [page.title for page in book(False).worksheets]
        if chosen is not None and chosen not in titles:
            raise unknown("sheet", chosen, titles)
        pages, settings = {}, _calculation_settings(data)
        for title in [chosen] if chosen else [title for title in titles if book(False)[title].sheet_state == "visible"]:
            grid, formulas = _read(book(False)[title])
            if formulas:
                grid = _with_results(book(True)[title], formulas, settings)
            _spread_merges(grid, merged_ranges(data, title))
            pages[title] = grid
    except InputError:
        raise
    except (zipfile.BadZipFile, LookupError, OSError, StopIteration, SyntaxError, ValueError):
        raise InputError(f"{path} is not an .xlsx workbook, or is damaged.") from None
    return pages, titles


def _calculation_settings(data: bytes) -> str:
    """Read from the XML, since openpyxl reports a full calculation as due where the file does not say."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        text = b"".join(archive.read(name) for name in archive.namelist() if name.endswith("workbook.xml"))
    return b"".join(re.findall(rb"calcPr\s[^>]*", text)).decode()


@functools.cache
def _meaning(number_format: str) -> str | None:
    """The unit that a format shows, or "," if it shows thousands or millions."""
    first = number_format.split(";")[0]
    codes = _LITERAL.sub("", first)
    if "%" in codes or re.search(r"[0#?],+(?![0#?,])", codes):
        return "%" if "%" in codes else ","
    literal = "".join(quoted or escaped for quoted, escaped in _LITERAL.findall(first)).strip()
    return literal if kind_of_unit(literal) in ("length", "stress", "force") else None


def _read(page: Any) -> tuple[Grid, dict[tuple[int, int], Any]]:
    """The cells, and the formulas among them."""
    page.reset_dimensions()  # some programs record the used range wrongly
    grid, formulas = Grid([]), {}
    for i, cells in enumerate(page.iter_rows()):
        row = [cell.value for cell in cells]
        for j, (cell, value) in enumerate(zip(cells, row, strict=True)):
            if value is None:
                row[j] = "" if cell.data_type == "str" else None  # a formula that gave ""
            elif cell.data_type == "f":
                formulas[i, j] = value
            elif cell.data_type == "b":
                grid.faults[i, j] = f"{str(value).upper()} is not a number"
            elif cell.data_type == "n" and cell.has_style and (unit := _meaning(cell.number_format or "")):
                if unit == ",":
                    grid.faults[i, j] = f"the cell holds {value:g}, but its format {cell.number_format} shows less"
                else:
                    row[j] = shown = Formatted(value)
                    shown.unit, shown.number_format = unit, cell.number_format
        grid.rows.append(row)
    return grid, formulas


def _places(grid: Grid, reference: str) -> tuple[range, range]:
    from openpyxl.utils import range_boundaries

    left, top, right, bottom = range_boundaries(reference)
    return range((top or 1) - 1, min(bottom or len(grid.rows), len(grid.rows))), range((left or 1) - 1, right or 1)


def _put(grid: Grid, row: int, column: int, value: Any) -> None:
    cells = grid.rows[row]
    assert isinstance(cells, list)
    cells += [None] * (column + 1 - len(cells))
    cells[column] = value


def _get(grid: Grid, row: int, column: int) -> Any:
    return grid.rows[row][column] if column < len(grid.rows[row]) else None


def _with_results(page: Any, formulas: dict[tuple[int, int], Any], settings: str) -> Grid:
    """A library that writes a formula stores nothing or 0 as its result, and asks for a calculation on loading."""
    grid = _read(page)[0]
    due = re.search(r"fullCalcOnLoad=.(?:1|true)", settings)
    results = {place: (_get(grid, *place), text) for place, text in _each_cell(grid, formulas)}
    for place, (value, text) in results.items():
        if value is None or (due and value in (0, "")):
            _put(grid, *place, text)
            grid.faults[place] = _UNCALCULATED
    if not due and all(value == 0 for value, _ in results.values()):
        grid.notes.append("every formula's stored result is 0. If that is wrong, recalculate the workbook and save it.")
    if re.search(r"calcMode=.manual", settings):
        grid.notes.append("the workbook is set to calculate by hand, so its formulas' stored results may be stale.")
    return grid


def _each_cell(grid: Grid, formulas: dict[tuple[int, int], Any]) -> Iterator[tuple[tuple[int, int], str]]:
    for place, formula in formulas.items():
        if isinstance(formula, str):
            yield place, formula
        else:  # an array formula, or a data table, fills a range
            rows, columns = _places(grid, formula.ref)
            yield from (((i, j), getattr(formula, "text", "=TABLE()")) for i in rows for j in columns)


def _spread_merges(grid: Grid, references: list[str]) -> None:
    """A cell merged downwards serves each of its rows. A number merged sideways could be meant for either column."""
    if not references:
        return
    width = max(map(len, grid.rows), default=0)
    filled = [any(map(tidy, row)) for row in grid.rows]
    for reference in references:
        rows, columns = _places(grid, reference)
        if not rows or (value := _get(grid, rows[0], columns[0])) is None:
            continue
        for i in (i for i in rows if filled[i]):
            _put(grid, i, columns[0], value)
            if cause := grid.faults.get((rows[0], columns[0])):
                grid.faults[i, columns[0]] = cause
            for j in range(columns[0] + 1, min(columns.stop, width)):
                grid.spans[i, j] = value
                if VALUE.match(tidy(value)):
                    grid.faults[i, j] = f"one number is merged across the columns of {reference}. Give each its own"
