"""Writes xlsx so that every cell keeps its value, as text where a spreadsheet has no such number or date."""

import datetime
import math
import re
from decimal import Decimal
from pathlib import Path
from typing import Any

from ..errors import InputError
from ..files.cells import Formatted
from .joining import Column

_MOST_ROWS, _MOST_COLUMNS, _LONGEST_TEXT, _MOST_DIGITS = 1_048_575, 16_384, 32_767, 15
_CONTROL = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def _why_text(value: Any) -> str | None:
    """What a spreadsheet would lose of a value that is not text."""
    if isinstance(value, int | Decimal):
        is_long = len(Decimal(value).as_tuple().digits) > _MOST_DIGITS and Decimal(f"{Decimal(value):.15g}") != value
        return f"a spreadsheet keeps only {_MOST_DIGITS} digits of a number" if is_long else None
    if not isinstance(value, datetime.date | datetime.time | datetime.timedelta):
        return "a spreadsheet has no such type"
    if getattr(value, "tzinfo", None):
        return "a spreadsheet has no time zones"
    fine = any(getattr(value, part, 0) % 1000 for part in ("microsecond", "microseconds", "nanosecond", "nanoseconds"))
    if fine or getattr(value, "year", 1900) < 1900:
        return "a spreadsheet's dates start in 1900, and go by milliseconds"
    return None


def write_workbook(path: Path, columns: list[Column]) -> list[str]:
    """Returns notes on the cells that had to change."""
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell

    for count, most, what in ((len(columns[-1].cells), _MOST_ROWS, "rows"), (len(columns), _MOST_COLUMNS, "columns")):
        if count > most:
            raise InputError(
                f"a worksheet holds at most {most:,} {what}, and there are {count:,}. Write .csv or .parquet."
            )
    book = Workbook(write_only=True)
    page = book.create_sheet("results")
    notes: dict[str, None] = {}

    def text(value: str, header: str) -> Any:
        if len(value) > _LONGEST_TEXT:
            notes[f"text in the column {header[:80]!r} is cut to the {_LONGEST_TEXT:,} characters that xlsx holds."] = (
                None
            )
        if _CONTROL.search(value):
            notes[f"control characters in the column {header[:80]!r} become spaces, since xlsx cannot hold them."] = (
                None
            )
        written = WriteOnlyCell(page, _CONTROL.sub(" ", value))
        written.data_type = "s"  # never a formula
        return written

    def cell(value: Any, column: Column) -> Any:
        if value is None or isinstance(value, str):
            return text(value, column.header) if value else None
        if not isinstance(value, float):
            if why := _why_text(value):
                notes[f"values in the column {column.header!r} are written as text, because {why}."] = None
            return text(str(value), column.header) if why else value
        if not math.isfinite(value):
            return None if math.isnan(value) else text(str(value), column.header)
        if type(value) is not Formatted and (column.cells is None or float(f"{value:.16g}") == value):
            return value
        exact = WriteOnlyCell(page, repr(float(value)))  # openpyxl would round a float to 16 digits
        exact.data_type, exact.number_format = "n", getattr(value, "number_format", "General")
        return exact

    page.append([cell(column.header, column) for column in columns])
    for row in zip(*(column.typed() for column in columns), strict=True):
        page.append(list(map(cell, row, columns)))
    book.save(path)
    return list(notes)
