"""Reads a column's header as the name of an input and a unit."""

import functools
import re
from collections.abc import Callable
from typing import NamedTuple

from .. import angles
from ..errors import InputError
from .cells import Formatted, Sheet, is_unit, kind_of_unit, same_unit

_BRACKETED = re.compile(r"(.+?)\s*(?:\[([^\[\]]*)\]|\(((?:[^()]|\([^()]*\))*)\))")
_SUFFIXED = re.compile(
    r"(?i)(.+?)(?:\s+in\s+|\s*[,/]\s*|[_ ])(mm|cm|m|in|inch|[kmg]?pa|[kp]si|k?n|lbf|kip|deg|degrees?|rad|radians?)"
    r"|(.+?)(?:\s+in\s+|\s*,\s*|\s+/\s*)([µμu]m|ft|inches|mils?|thou|mn|kips|lbs?|[mk]?n/mm?\^?[2²]|percent)"
    r"|(.+?)(?:\s+in\s+|\s*,\s*|\s*)(°|%|(?<=\s)n/mm\^?[2²])"
)
_LONGEST_HEADER = 200  # a longer cell is prose, on which these patterns are slow
_GREEK = {"φ": "phi", "ϕ": "phi", "Φ": "phi", "α": "angle", "β": "beta"}
_ANGLES = dict.fromkeys(["deg", "degree", "degrees", "°", "º"], "deg")
_ANGLES |= dict.fromkeys(["rad", "radian", "radians"], "rad")
_PERCENT = re.compile(r"(?i)(?<!\d)[%％]|(?<![a-z])(?:pct|per ?cent)(?![a-z])")
_BRACKETS = str.maketrans("（）［］", "()[]")


class Header(NamedTuple):
    name: str  # with the user's letter case
    unit: str | None


def is_blank_unit(text: str) -> bool:
    return text.strip("-–— ").lower() in ("", "1", "none")


@functools.lru_cache(maxsize=4096)
def read_header(text: str) -> Header:
    """`a [mm]`, `a/W` and `φ (deg)` give a in mm, a_over_W and phi_deg."""
    text, unit = text.translate(_BRACKETS).strip("#*: "), None
    may_have_unit = len(text) <= _LONGEST_HEADER and text != "B_N"  # a specimen's net thickness, not B in newtons
    if may_have_unit and (match := _BRACKETED.fullmatch(text) or _SUFFIXED.fullmatch(text)):
        text, unit = (group for group in match.groups() if group is not None)
    name = re.sub(r"(?i)\s*/\s*|[ _]over[ _]", "_over_", text.strip())
    name = _GREEK.get(name, name)
    unit = None if unit is None or is_blank_unit(unit) else bare_unit(unit.strip())
    if unit is not None and unit.lower() in _ANGLES:
        unit = _ANGLES[unit.lower()]
        return Header(name if angles.unit_in(name) == unit else angles.named(name, unit), None)
    return Header(name, unit)


def unit_of(header: Header) -> str | None:
    """With that of an angle, which is part of its name."""
    return header.unit or angles.unit_in(header.name.lower())


def read_headers(sheet: Sheet, is_input: Callable[[str], bool]) -> list[Header]:
    """The sheet's headers. Units in the row above or under them move into them."""
    for side, cells in sheet.unit_rows.items():
        for i, cell in enumerate(cells):
            header, text = read_header(sheet.headers[i]), bare_unit(cell)
            own = unit_of(header)
            if is_blank_unit(text) or text == own:
                continue
            if own is None or not is_input(header.name):
                sheet.headers[i] += f" [{text}]"
            elif not same_unit(own, text):
                raise InputError(f"the column {sheet.headers[i]!r} is in {own}, but the row {side} it says {text}.")
    sheet.unit_rows = {}
    headers = [read_header(text) for text in sheet.headers]
    for i, header in enumerate(headers):
        apply_formats(sheet, i, "%" if _PERCENT.search(sheet.headers[i]) else unit_of(header))
    return headers


def bare_unit(text: str) -> str:
    """mm, from `[mm]`, `(mm)` or `in mm`."""
    return re.sub(r"^in (?!per )(?=[A-Za-z%µμ])", "", text[1:-1] if text[:1] + text[-1:] in ("[]", "()") else text)


def apply_formats(sheet: Sheet, column: int, unit: str | None) -> None:
    """Under a header in %, a cell shown as 25% is 25. A format that shows another unit than the header's is a fault."""
    cells = sheet.columns[column]
    if sheet.delimiter or hasattr(cells, "to_numpy") or Formatted not in set(map(type, cells)):
        return
    if kind_of_unit(unit) == "percent":
        cells = sheet.columns[column] = [
            float(f"{100 * cell:.15g}") if type(cell) is Formatted and cell.unit == "%" else cell for cell in cells
        ]
    for number, cell in zip(sheet.row_numbers, cells, strict=True):
        if type(cell) is Formatted and unit and is_unit(unit) and not same_unit(cell.unit, unit):
            cause = f"the cell's format shows {cell.unit}, but the header says {unit}"
            sheet.faults.setdefault(column, {})[number] = cause
