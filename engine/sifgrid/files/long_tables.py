"""Reads a long table of text in pieces. Only its head, and any piece that is not plain, is read cell by cell."""

from collections.abc import Callable, Iterable

import numpy as np

from ..compiler.stages import Array
from .bare import Integers, pieces, read_quickly, uncommented
from .cells import Sheet, is_measure, tidy
from .numbers import read_numbers, read_with_unit
from .totals import CLUES

_HEAD = 50_000  # characters that decide how a file is read
_LONG = 500_000  # characters


def head_of(content: str) -> str:
    end = content.find("\n", _HEAD, 2 * _HEAD)
    return content[: end if end > 0 else 2 * _HEAD]


def read_long_table(content: str, sheet_of: Callable[[str], Sheet | None]) -> Sheet | None:
    """None if the table is short, or must be read whole. Columns of labels or dates come back blank."""
    import pandas as pd

    head = head_of(content)
    if len(content) < _LONG or content[len(head) : len(head) + 1] != "\n" or not (sheet := sheet_of(head)):
        return None
    width, notes, head_rows = len(sheet.headers), [*sheet.notes], head.count("\n") + 1
    found = read_numbers(sheet, range(width))
    numeric = [i for i, column in found.items() if np.isfinite(column.values).any()]
    labels = [i for i in found if i not in numeric]
    if sheet.overlong or not numeric or any(found[i].errors for i in numeric):
        return None
    if any(_has_unit(sheet, i) or _may_summarise(map(tidy, sheet.columns[i])) for i in labels):
        return None
    last = head.split("\n")[sheet.row_numbers[-1] - 1]
    if labels and last.count(sheet.delimiter) != width - 1:
        return None  # the sheet leaves out blank columns, which would shift the others
    parts = [(np.column_stack([found[i].values for i in numeric]), np.array(sheet.row_numbers, np.int32))]
    for piece, row in pieces(content, len(head) + 1, head_rows + 1):
        if labels and _may_summarise([piece]):
            return None
        if not (part := _plain(piece, row, sheet.delimiter, numeric, width)):
            joined = sheet_of(f"{head}\n{piece}")
            if not joined or joined.headers != sheet.headers or joined.overlong or joined.notes != notes:
                return None
            part = _after_the_head(joined, sheet, numeric, row - head_rows - 1)
        parts.append(part)
    sheet.row_numbers = np.concatenate([numbers for _, numbers in parts])  # type: ignore[assignment]
    columns = {i: np.concatenate([rows[:, j] for rows, _ in parts]) for j, i in enumerate(numeric)}
    blank = np.broadcast_to(np.nan, len(sheet.row_numbers))
    sheet.columns = [pd.Series(columns.get(i, blank), copy=False) for i in found]
    return sheet


def _has_unit(sheet: Sheet, column: int) -> bool:
    return is_measure(read_with_unit(sheet, sheet.columns[column][0])[1] or "")


def _may_summarise(texts: Iterable[str]) -> bool:
    lower = "\n".join(texts).lower()
    return any(clue in lower for clue in CLUES)


def _plain(piece: str, row: int, delimiter: str, numeric: list[int], width: int) -> tuple[Array, Integers] | None:
    if len(numeric) == width:
        part = read_quickly(uncommented(piece), row, delimiter.strip(" ") or None)
        return part if part and part[0].shape[1] == width else None
    part = None if "#" in piece or delimiter == " " else read_quickly(piece, row, delimiter, numeric)
    return part if part and piece.count(delimiter) == len(part[0]) * (width - 1) else None


def _after_the_head(joined: Sheet, head: Sheet, numeric: list[int], shift: int) -> tuple[Array, Integers]:
    """The rows that `joined` has beyond the head's. What is wrong with any of their cells is added to its faults."""
    start, found = len(head.row_numbers), read_numbers(joined, numeric)
    for i, column in found.items():
        for row, cause in column.errors.items():
            head.faults.setdefault(i, {})[joined.row_numbers[row] + shift * (row >= start)] = cause
    head.notes += [note for note in joined.notes if note not in head.notes]
    rows = np.column_stack([found[i].values[start:] for i in numeric])
    return rows, np.array(joined.row_numbers[start:], np.int32) + shift
