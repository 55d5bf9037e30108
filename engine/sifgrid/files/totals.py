"""Finds the rows that sum up other rows."""

import re
from collections.abc import Collection, Mapping
from typing import NamedTuple

import numpy as np

from .cells import Sheet, cells_of, tidy
from .numbers import Numbers

SUMS = r"(?:sub-?)?totals?|sums?|summe|gesamt|σ|∑"
_TOTAL = re.compile(rf"(?:grand )?(?:{SUMS}|count|st(?:d|andard)?\.? ?dev(?:iation)?\.?|std|sd) ?[:.=]?")
_STATISTIC = re.compile(r"(?:average|avg|mean|median|m(?:in|ax)(?:imum)?) ?[:.=]?")
_MENTION = re.compile(rf"\b(?:{SUMS})\b")
# Plain substrings, which a column of a million cells is searched for in milliseconds.
CLUES = ("total", "sum", "gesamt", "σ", "∑", "count", "dev", "std", "sd", "av", "mean", "median", "min", "max")
ROUNDING = 5e-3


class Totals(NamedTuple):
    certain: list[int]  # they add up the rows above
    doubtful: dict[int, str]  # labelled as totals, though they add up nothing
    notes: list[str]  # on rows that stay


def is_total(text: str) -> bool:
    return _TOTAL.fullmatch(text.lower()) is not None


def _labels(sheet: Sheet, numbers: Mapping[int, Numbers]) -> dict[int, tuple[int, str]]:
    """For each row that has such a word, its column and its text."""
    found: dict[int, tuple[int, str]] = {}
    for i, column in enumerate(sheet.columns):
        if i in numbers and not numbers[i].errors:
            continue
        cells = cells_of(column)
        joined = "\n".join(cells if sheet.delimiter else (cell for cell in cells if isinstance(cell, str))).lower()
        if not any(clue in joined for clue in CLUES):
            continue
        texts = {cell: tidy(cell).lower() for cell in {cell for cell in cells if isinstance(cell, str)}}
        labels = {cell for cell, t in texts.items() if is_total(t) or _STATISTIC.fullmatch(t) or _MENTION.search(t)}
        for row, cell in enumerate(cells if labels else ()):
            if isinstance(cell, str) and cell in labels:
                found.setdefault(row, (i, tidy(cell)))
    return dict(sorted(found.items()))


def find_totals(sheet: Sheet, numbers: Mapping[int, Numbers], geometric: Collection[int]) -> Totals:
    """A `Total` with the same geometry as its neighbour is a total load on one crack, and stays."""
    found, labels = Totals([], {}, []), _labels(sheet, numbers)
    if not numbers or len(sheet.row_numbers) < 2:
        return found
    last = len(sheet.row_numbers) - 1
    if last > 1 and last not in labels and len(numbers) > 1 and all(_ends_in_sum(v) for v, _ in numbers.values()):
        found.notes.append(f"row {sheet.row_numbers[last]} is the sum of the rows above, but is computed as a crack.")
    if not labels:
        return found
    values = np.nan_to_num(np.column_stack([column.values for column in numbers.values()]), posinf=0, neginf=0)
    sums, shape = np.cumsum(values, axis=0), values[:, [i in geometric for i in numbers]]
    start, counted, kept = 0, np.zeros(len(numbers)), []
    for row, (column, label) in labels.items():
        if _STATISTIC.fullmatch(label.lower()):  # as likely a load case as a summary
            kept.append((row, label))
            continue
        above = sums[row] - values[row]
        expected = [above - counted, above - (sums[start - 1] if start else 0)]  # a grand total, and a subtotal
        matches = np.isclose(values[row], expected, rtol=ROUNDING, atol=0) & (values[row] != 0)
        named = is_total(label)
        leads = named and not any(tidy(_cell(sheet, i, row)) for i in range(column))
        # Where the word is not the row's label, one equal number may be chance.
        whole = matches.any() and row > 1 and (matches | (values[row] == 0)).all(axis=1).any()
        near = row - 1 if row else 1
        repeats_one_row = row - start == 1 and matches[1][values[row] != 0].all()
        same_crack = shape[row].any() and (shape[row] == shape[near]).all() and not repeats_one_row
        if named and same_crack:
            kept.append((row, label))
        elif not same_crack and (matches.any() if leads else whole):
            found.certain.append(row)
            start, counted = row + 1, counted + values[row]
        elif leads:
            found.doubtful[row] = label
        elif named:
            kept.append((row, label))
    for row, label in kept[:1]:
        more = f" So are {len(kept) - 1:,} more like it." if kept[1:] else ""
        found.notes.append(f"row {sheet.row_numbers[row]} is labelled {label!r}, and is computed as a crack.{more}")
    return found


def _cell(sheet: Sheet, column: int, row: int) -> object:
    cells = sheet.columns[column]
    return cells_of(cells.iloc[row : row + 1])[0] if hasattr(cells, "iloc") else cells[row]


def _ends_in_sum(values: np.ndarray) -> bool:
    finite = np.where(np.isfinite(values), values, 0)
    return bool(np.isclose(finite[-1], finite[:-1].sum(), rtol=1e-9, atol=0))
