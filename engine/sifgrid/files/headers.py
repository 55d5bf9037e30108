"""Reads a column's header as the name of an input and a unit."""

import re
from collections.abc import Callable
from typing import NamedTuple

from ..errors import InputError
from ..evaluation import units
from .sheets import Sheet, tidy

_BRACKETED = re.compile(r"(.+?)\s*(?:\[(.*)\]|\((.*)\))")
_SUFFIXED = re.compile(
    r"(?i)(.+?)(?:\s+in\s+|\s*[,/]\s*|[_ ])(mm|cm|m|in|inch|[kmg]?pa|[kp]si|k?n|lbf|kip|deg|degrees?|rad|radians?)"
    r"|(.+?)\s*(°)"
)
_LONGEST_HEADER = 200  # a longer cell is prose, on which these patterns are slow
_GREEK = {"φ": "phi", "ϕ": "phi", "Φ": "phi", "α": "angle", "β": "beta"}
_ANGLES = dict.fromkeys(["deg", "degree", "degrees", "°", "º"], "deg")
_ANGLES |= dict.fromkeys(["rad", "radian", "radians"], "rad")
_NO_UNIT = ("", "-", "–", "1", "none")


class Header(NamedTuple):
    name: str  # with the user's letter case
    unit: str | None


def read_header(text: str) -> Header:
    """`a [mm]`, `a/W` and `φ (deg)` give a in mm, a_over_W and phi_deg."""
    text, unit = text.strip("#*: "), None
    if len(text) <= _LONGEST_HEADER and (match := _BRACKETED.fullmatch(text) or _SUFFIXED.fullmatch(text)):
        text, unit = (group for group in match.groups() if group is not None)
    name = re.sub(r"(?i)\s*/\s*|[ _]over[ _]", "_over_", text.strip())
    name = _GREEK.get(name, name)
    unit = None if unit is None or unit.strip().lower() in _NO_UNIT else unit.strip()
    if unit is not None and unit.lower() in _ANGLES:
        return Header(f"{name}_{_ANGLES[unit.lower()]}", None)
    return Header(name, unit)


def unit_of(header: Header) -> str | None:
    """With that of an angle, which is part of its name."""
    return header.unit or {"_deg": "deg", "_rad": "rad"}.get(header.name[-4:].lower())


def is_unit(text: str) -> bool:
    try:
        return text[0] not in "0123456789+-.," and text.lower() != "inf" and units.parse(text) is not None
    except InputError:
        return False


def read_headers(sheet: Sheet, is_input: Callable[[str], bool]) -> list[Header]:
    """The sheet's headers. If the inputs' first row holds units in place of numbers, it moves into the headers."""
    headers = [read_header(text) for text in sheet.headers]
    first = [tidy(next(iter(column))).strip("[]()") for column in sheet.columns]
    filled = [text for text, header in zip(first, headers, strict=True) if text and is_input(header.name)]
    if len(sheet.row_numbers) < 2 or not filled or not all(text in ("-", "–") or is_unit(text) for text in filled):
        return headers
    for i, (header, text) in enumerate(zip(headers, first, strict=True)):
        own = unit_of(header)
        if not text.strip("-–") or text == own:
            continue
        if own is None or not is_input(header.name):
            sheet.headers[i] += f" [{text}]"
        elif units.parse(own) != units.parse(text):
            raise InputError(f"the column {sheet.headers[i]!r} is in {own}, but the row under it says {text}.")
    sheet.columns = [column[1:] for column in sheet.columns]
    sheet.row_numbers, sheet.overlong = sheet.row_numbers[1:], [i - 1 for i in sheet.overlong if i]
    return [read_header(text) for text in sheet.headers]
