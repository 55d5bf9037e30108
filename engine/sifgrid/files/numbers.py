"""Turns cells into numbers. Whether a comma or a point is the decimal mark is decided once, for the whole file."""

import functools
import math
import numbers
import re
import unicodedata
from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..errors import InputError
from ..evaluation import units
from .cells import Sheet, cells_of, is_measure, tidy

_OTHER = {".": ",", ",": "."}
_AMBIGUOUS = re.compile(r"[-+]?[1-9]\d{0,2}([.,])\d{3}")
_FORMS = {
    mark: re.compile(
        rf"[-+]?(?:(?:[1-9]\d{{0,2}}(?:[{other} '’]\d{{3}})+|\d+)(?:[{mark}]\d*)?|[{mark}]\d+)(?:[eE][-+]?\d+)?"
    )
    for mark, other in _OTHER.items()
}
_INFINITE = re.compile(r"(?i)\+?(?:inf|infinity|∞)")
# Full-width forms alone: Unicode's own normalisation would also turn 10² into 102.
_TO_ASCII = {ord("−"): "-", **{ord(plain) + 0xFEE0: plain for plain in "0123456789+-.,eE%"}}
_FRACTION = re.compile(r"([-+]?)(?:(\d{1,6})[ -])?([1-9]\d{0,2}) ?[/⁄] ?([1-9]\d{0,2})")
_ONE_SIGN_FRACTION = re.compile(r"(?<=\d) ?([¼-¾⅐-⅞])|([¼-¾⅐-⅞])")
_WITH_UNIT = re.compile(r"([-+\d /⁄¼-¾⅐-⅞]{1,20}?) ?([^-+\d /⁄.,¼-¾⅐-⅞].*)")
_BEFORE_A_UNIT = re.compile(r"([-+]?[\d.,]{1,30}+(?:[eE][-+]?\d+)?+) ?([^-+\d ./⁄,].{0,29})")
_BLANKS = ("", "-", "–", "—")


class Numbers(NamedTuple):
    values: NDArray[np.float64]  # NaN where blank or bad
    errors: dict[int, str]  # by index of the row


def read_numbers(sheet: Sheet, columns: Sequence[int], decimal: str | None = None) -> dict[int, Numbers]:
    found = _read(sheet, columns, decimal)
    for i in sheet.faults.keys() & found.keys():
        faulty = np.isin(sheet.row_numbers, list(sheet.faults[i]))
        causes = {row: sheet.faults[i][sheet.row_numbers[row]] for row in np.flatnonzero(faulty).tolist()}
        found[i] = Numbers(np.where(faulty, math.nan, found[i].values), found[i].errors | causes)
    return found


def fraction(text: str) -> float | None:
    """3/16, 1 3/16, 1-3/16 or 1½. Not 100/20, which is more likely two readings."""
    text = _ONE_SIGN_FRACTION.sub(lambda m: " " * bool(m[1]) + unicodedata.normalize("NFKC", m[1] or m[2]), text)
    if not (match := _FRACTION.fullmatch(text)):
        return None
    whole, top, bottom = (int(digits or 0) for digits in match.groups()[1:])
    if top >= bottom and (match[2] or top > 9):
        return None
    return (whole + top / bottom) * (-1 if match[1] == "-" else 1)


@functools.lru_cache(maxsize=4096)
def with_unit(text: str) -> tuple[Any, str | None]:
    """The number and the unit in `2 mm` or `3/16 in`; the text and None if it is neither."""
    if (match := _WITH_UNIT.fullmatch(text)) and (value := fraction(match[1])) is not None:
        return value, match[2]
    return units.split(text)


def _number_and_unit(text: str) -> tuple[str, str] | None:
    match = _BEFORE_A_UNIT.fullmatch(text)
    return (match[1], match[2]) if match and is_measure(match[2]) and _marks(match[1]) else None


def read_with_unit(sheet: Sheet, cell: Any) -> tuple[float | str, str | None]:
    """A cell such as `12,5 mm`, by the file's decimal mark: its value, or else what is wrong with it, and its unit."""
    text = str(_clean(cell))
    if parts := _number_and_unit(text):
        return _number(parts[0], sheet.decimal_mark, sheet.has_options), parts[1]
    return with_unit(text)


def _read(sheet: Sheet, columns: Sequence[int], decimal: str | None) -> dict[int, Numbers]:
    if decimal not in (None, ".", ","):
        raise InputError(f"the decimal mark must be '.' or ',', not {decimal!r}.")
    found = {i: plain for i in columns if decimal != "," and (plain := _plain(sheet.columns[i])) is not None}
    if len(found) == len(columns) and sheet.delimiter != ";":
        return found
    typed = {i: plain for i, plain in found.items() if hasattr(sheet.columns[i], "to_numpy")}
    # Each distinct cell is looked at once, which keeps long files quick.
    distinct = {i: {cell: _clean(cell) for cell in set(cells_of(sheet.columns[i]))} for i in columns if i not in typed}
    texts = {text for cells in distinct.values() for text in cells.values() if isinstance(text, str)}
    mark = decimal or decimal_mark(texts, sheet.delimiter)
    # Cells with a unit are typed as text, so they follow the plain numbers' mark but never decide it.
    with_units = {parts[0] for text in texts if (parts := _number_and_unit(text))}
    sheet.decimal_mark = (decimal or decimal_mark(texts | with_units, sheet.delimiter)) if with_units else mark
    if not decimal:
        _note_thousands(sheet, texts, mark)
        _note_thousands(sheet, with_units, sheet.decimal_mark)
    return {
        i: typed.get(i) or _column(cells_of(sheet.columns[i]), distinct[i], mark, sheet.has_options) for i in columns
    }


def _note_thousands(sheet: Sheet, texts: set[str], mark: str | None) -> None:
    if mark and (grouped := sorted(text for text in texts if _AMBIGUOUS.fullmatch(text) and mark not in text)):
        sheet.notes.append(
            f"{grouped[0]} is read as {_convert(grouped[0], mark):g}, because the file's decimal mark is {mark!r}. "
            f"If that is wrong, {'give --decimal' if sheet.has_options else 'use one decimal mark throughout'}."
        )


def _plain(column: Any) -> Numbers | None:
    """The column, if all of it is plain numbers."""
    if hasattr(column, "to_numpy"):
        return Numbers(column.to_numpy(np.float64, na_value=np.nan), {}) if column.dtype.kind in "fiu" else None
    try:
        joined = "".join(column)
        values = np.array([cell or "nan" for cell in column] if "" in column else column, np.float64)
    except (TypeError, ValueError):
        return None
    return None if "_" in joined or np.isnan(values).sum() != column.count("") else Numbers(values, {})


def _clean(cell: Any) -> str | float:
    if isinstance(cell, numbers.Real | Decimal) and not isinstance(cell, bool):
        return float(cell)
    return re.sub(r"^'|^=\"(.*)\"$", r"\1", tidy(cell).translate(_TO_ASCII))


def _marks(text: str) -> list[str]:
    """The decimal marks under which `text` is a number."""
    return [mark for mark, form in _FORMS.items() if form.fullmatch(text)]


def decimal_mark(texts: set[str], delimiter: str) -> str | None:
    """None if the texts leave it open."""
    shown = {marks[0] for text in texts if len(marks := _marks(text)) == 1}
    if not shown and delimiter != ";" and not any("," in text and _AMBIGUOUS.fullmatch(text) for text in texts):
        return "."
    return shown.pop() if len(shown) == 1 else None


def _convert(text: str, mark: str) -> float:
    return float(re.sub(f"[{_OTHER[mark]} '’]", "", text).replace(mark, "."))


def _number(text: str | float, mark: str | None, has_options: bool) -> float | str:
    """The value, or what is wrong with it."""
    if not isinstance(text, str):
        return text
    if text in _BLANKS:
        return math.nan
    if _INFINITE.fullmatch(text):
        return math.inf
    marks = _marks(text)
    if not marks:
        return fraction(text) or f"{text[:40]!r} is not a number"
    if mark is None and _AMBIGUOUS.fullmatch(text):
        readings = " or ".join(f"{_convert(text, mark):g}" for mark in marks)
        whole = re.sub("[.,]", "", text)
        remedy = "Give the decimal mark with --decimal" if has_options else f"Write {whole} or {text}0"
        return f"{text!r} is ambiguous: its separator makes it {readings}. {remedy}"
    return _convert(text, mark if mark in marks else marks[0])


def _column(cells: Sequence[Any], cleaned: Mapping[Any, str | float], mark: str | None, has_options: bool) -> Numbers:
    meanings = {cell: _number(text, mark, has_options) for cell, text in cleaned.items()}
    wrong = {cell: meaning for cell, meaning in meanings.items() if isinstance(meaning, str)}
    meanings |= dict.fromkeys(wrong, math.nan)
    errors = {i: wrong[cell] for i, cell in enumerate(cells) if cell in wrong} if wrong else {}
    return Numbers(np.array([meanings.get(cell, math.nan) for cell in cells], np.float64), errors)
