"""Refuses a row that may only summarise a table, such as `Max` or `Average`, where it would change the result."""

import re
from collections.abc import Mapping

import numpy as np

from ..compiler.stages import Array
from ..errors import InputError
from .cells import Sheet, cells_of, holds_no_text, tidy
from .totals import ROUNDING, SUMS

_SUM_LABEL = re.compile(rf"(?:grand |block )?(?:{SUMS}) ?[:.=]?")
_STATISTIC = r"average|avg|mean|median|m(?:in|ax)(?:imum)?|peak|envelope|extremes?|overall|all|summary|count"
_LABEL = re.compile(rf"(?:block )?(?:(?:{_STATISTIC})\W*)+(?:load|stress|value)?s?\W*|.*\b(?:{SUMS})\b.*")
_ROUNDED_MEAN = 0.02
_FOOT = 4  # the rows at a table's end among which a summary without a label is looked for


def refuse_summaries(source: str, sheet: Sheet, columns: Mapping[int, Array], counts: int | None = None) -> None:
    """`columns` holds the numbers that are used, and `counts` is the one among them, if any, that a summary adds up."""
    labels = _labels(sheet, columns)
    if not labels and counts is None:
        return
    table = np.column_stack(list(columns.values()))
    is_count = np.array([i == counts for i in columns])
    plain = np.delete(np.arange(len(table)), list(labels))

    def refuse(row: int, sign: str, remedy: str) -> InputError:
        return InputError(
            f"{source}, row {sheet.row_numbers[row]}: {sign}, so it may be a summary of the other rows. "
            f"Delete the row if it is one, and {remedy} if it is not."
        )

    statistics = _statistics(table[plain]) if labels and len(plain) > 1 else None
    adding_up = _adding_up(columns[counts], list(labels)) if counts is not None and labels else ()
    for row, label in labels.items():
        sign = f"it is labelled {label!r}"
        if row in adding_up and counts is not None:
            raise refuse(row, f"{sign} and its {sheet.headers[counts]!r} is the sum of other rows", "relabel it")
        if len(plain) and _SUM_LABEL.fullmatch(label.lower()):
            raise refuse(row, sign, "relabel it")
        if statistics is not None:
            matches = _is_among(table[row], statistics)
            if matches.all():
                raise refuse(row, f"{sign} and holds only extremes, means or sums", "relabel it")
            if matches[~is_count].all():
                sheet.notes.append(f"row {sheet.row_numbers[row]} is labelled {label!r}, and is used like any other.")
    for row, others in _sums_at_the_ends(columns[counts]) if counts is not None else ():
        sign = f"its count, {table[row, is_count][0]:.15g}, is the sum of the rows {'above' if row else 'below'}"
        if _is_among(table[row], _statistics(table[others])).all():
            raise refuse(row, sign, "split it into two rows")
        if row == len(table) - 1 > 2:
            sheet.notes.append(f"row {sheet.row_numbers[row]} is used like any other, although {sign}.")


def _labels(sheet: Sheet, numeric: Mapping[int, Array]) -> dict[int, str]:
    found: dict[int, str] = {}
    others = [column for i, column in enumerate(sheet.columns) if i not in numeric and not holds_no_text(column)]
    for cells in map(cells_of, others):
        texts = {cell for cell in cells if isinstance(cell, str)}
        labels = {text for text in texts if _LABEL.fullmatch(tidy(text)[:80].lower())}
        for row, cell in enumerate(cells if labels else ()):
            if isinstance(cell, str) and cell in labels:
                found.setdefault(row, tidy(cell))
    return dict(sorted(found.items()))


def _statistics(rows: Array) -> Array:
    return np.array([statistic(rows, axis=0) for statistic in (np.max, np.min, np.sum, np.mean, np.median)])


def _is_among(row: Array, statistics: Array) -> Array:
    """For each column, whether the row holds one of the statistics."""
    tolerances = np.array([ROUNDING] * 3 + [_ROUNDED_MEAN] * 2)[:, None]
    return np.asarray((abs(row - statistics) <= tolerances * abs(statistics)).any(axis=0))


def _adding_up(counts: Array, labelled: list[int]) -> set[int]:
    """The labelled rows whose count is the sum of all above, of all unlabelled rows, or of the group on either side."""
    before = np.concatenate([[0], np.cumsum(counts)])
    unlabelled = before[-1] - counts[labelled].sum(), len(counts) - len(labelled)
    found = set()
    for previous, row, following in zip([-1, *labelled], labelled, [*labelled[1:], len(counts)], strict=False):
        spans = (0, row), (previous + 1, row), (row + 1, following)
        sums = [unlabelled, *((before[stop] - before[start], stop - start) for start, stop in spans)]
        if any(size > 1 and abs(counts[row] - total) < ROUNDING * total for total, size in sums):
            found.add(row)
    return found


def _sums_at_the_ends(counts: Array) -> list[tuple[int, slice]]:
    """Small counts often add up by chance, as 1, 1 and 2 do, so any row but the last must be the sum of three."""
    last = len(counts) - 1
    places = [(row, slice(row)) for row in range(max(last + 1 - _FOOT, 2), last + 1) if row == last or row > 2]
    places += [(0, slice(1, None))] * (last > 2)
    return [(row, rest) for row, rest in places if abs(counts[row] - counts[rest].sum()) < 1e-9 * counts[row]]
