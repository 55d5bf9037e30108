"""A table of one or two axes as a workbook that interpolates by its own formulas, with no macros."""

import io
import re
import zipfile
from pathlib import Path
from typing import Any

import numpy as np

from ..errors import InputError
from ..files.writing import need
from ..solutions.declaration import SLACK
from .interpolant import Interpolant
from .stating import Export, comments

_MOST_NODES = (1_048_575, 16_383)  # down and across
_HOW = "Type a point below. For more points, fill the whole row down. Outside the table, beta is #N/A."


def workbook(table: Interpolant) -> Export:
    """The sheet "lookup" has the formulas. On "table", the first axis runs down and the second across."""
    if len(table.axes) > 2:
        raise InputError(f"xlsx holds a table of one or two axes, and this has {len(table.axes)}. Fix the others.")
    for (name, nodes), most in zip(table.axes.items(), _MOST_NODES, strict=False):
        if len(nodes) > most:
            raise InputError(f"a worksheet has room for {most:,} nodes of {name}, and there are {len(nodes):,}.")
    book, error = need("openpyxl", "excel", "writing xlsx").Workbook(), np.nan_to_num(table.max_error)
    headers = [f"{name} [{table.units[name]}]" if name in table.units else name for name in table.axes]
    book.active.title = "lookup"
    _write_lookup(book.active, table, headers, [*comments(table, error, "these formulas"), _HOW])
    _write_nodes(book.create_sheet("table"), table, headers)
    book.save(content := io.BytesIO())
    return Export(content.getvalue(), error)


def is_workbook(path: Path) -> bool:
    """Whether the file is this export, even after a spreadsheet program has saved it."""
    try:
        with zipfile.ZipFile(path) as archive:
            parts = {"xl/sharedStrings.xml", "xl/worksheets/sheet1.xml"}.intersection(archive.namelist())
            return any(_HOW.encode() in archive.open(part).read(2**16) for part in parts)
    except Exception:  # the reader of spreadsheets says what is wrong with it
        return False


def _put(sheet: Any, row: int, column: int, value: str | float) -> Any:
    """Text is never a formula, and a number keeps the 17th digit, which openpyxl would drop."""
    is_text = isinstance(value, str)
    cell = sheet.cell(row, column, "")
    cell.value = re.sub("[\x00-\x1f\ud800-\udfff\ufffe\uffff]", " ", str(value)) if is_text else repr(float(value))
    cell.data_type = "s" if is_text else "n"
    return cell


def _write_nodes(sheet: Any, table: Interpolant, headers: list[str]) -> None:
    from openpyxl.styles import Font

    down, *across = table.axes.values()
    top = [" \\ ".join(headers), *(across[0] if across else ["beta"])]
    for column, value in enumerate(top, start=1):
        _put(sheet, 1, column, value).font = Font(bold=True)
    for row, (node, values) in enumerate(zip(down, table.values.reshape(len(down), -1), strict=True), start=2):
        _put(sheet, row, 1, node).font = Font(bold=True)
        for column, value in enumerate(values.tolist(), start=2):
            _put(sheet, row, column, value)
    sheet.freeze_panes, sheet.column_dimensions["A"].width = "B2", max(len(top[0]) + 3, 14)


def _write_lookup(sheet: Any, table: Interpolant, headers: list[str], remarks: list[str]) -> None:
    from openpyxl.styles import Font, PatternFill

    for row, remark in enumerate(remarks, start=1):
        _put(sheet, row, 1, remark)
    row, steps = len(remarks) + 3, [f"{step} of {name}" for name in table.axes for step in ("cell", "share")]
    for column, header in enumerate([*headers, "beta", *steps], start=1):
        cell = _put(sheet, row - 1, column, header)
        cell.font = Font(bold=True, color="808080" if column > len(headers) + 1 else "000000")
        sheet.column_dimensions[cell.column_letter].width = max(len(header) + 3, 14)
    for column, nodes in enumerate(table.axes.values(), start=1):
        _put(sheet, row, column, nodes[len(nodes) // 2]).fill = PatternFill("solid", fgColor="FFF2CC")
    for i, formula in enumerate(_formulas(table.values.shape, row)):
        sheet.cell(row, len(headers) + 1 + i, f"={formula}").font = Font(color="808080" if i else "000000")


def _formulas(shape: tuple[int, ...], row: int) -> list[str]:
    """β, and then for each axis the cell that holds the point and how far into it the point lies."""
    from openpyxl.utils import get_column_letter as letter

    bottom, right = shape[0] + 1, letter(shape[1] + 1 if len(shape) > 1 else 2)
    axes, values = (f"table!$A$2:$A${bottom}", f"table!$B$1:${right}$1"), f"table!$B$2:${right}${bottom}"
    places = [[f"{letter(len(shape) + 2 * axis + step)}{row}" for step in (2, 3)] for axis in range(len(shape))]
    steps = []
    for axis, (count, nodes, (cell, _)) in enumerate(zip(shape, axes, places, strict=False)):
        x, low, high = f"{letter(axis + 1)}{row}", f"INDEX({nodes},1)", f"INDEX({nodes},{count})"
        inside = f"AND(ISNUMBER({x}),{x}>={low}-{SLACK:f}*ABS({low}),{x}<={high}+{SLACK:f}*ABS({high}))"
        start, end = f"INDEX({nodes},{cell})", f"INDEX({nodes},{cell}+1)"
        steps.append(f"IF({inside},MIN(MATCH(MAX({x},{low}),{nodes},1),{count - 1}),NA())")
        steps.append(f"MAX(0,MIN(1,({x}-{start})/({end}-{start})))")

    def blend(axis: int, *indices: str) -> str:
        if axis == len(shape):
            return f"INDEX({values},{','.join(indices)})"
        cell, share = places[axis]
        return f"((1-{share})*{blend(axis + 1, *indices, cell)}+{share}*{blend(axis + 1, *indices, f'{cell}+1')})"

    return [blend(0)[1:-1], *steps]
