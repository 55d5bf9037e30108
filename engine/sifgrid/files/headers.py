"""Reads a column's header as the name of an input and a unit."""

import re
from typing import NamedTuple

_BRACKETED = re.compile(r"(.+?)\s*(?:\[(.*)\]|\((.*)\))")
_SUFFIXED = re.compile(
    r"(?i)(.+?)(?:\s+in\s+|\s*[,/]\s*|[_ ])(mm|cm|m|in|inch|[kmg]?pa|[kp]si|k?n|lbf|kip|deg|degrees?|rad|radians?)"
    r"|(.+?)\s*(°)"
)
_GREEK = {"φ": "phi", "ϕ": "phi", "Φ": "phi", "α": "angle", "β": "beta"}
_ANGLES = dict.fromkeys(["deg", "degree", "degrees", "°", "º"], "deg")
_ANGLES |= dict.fromkeys(["rad", "radian", "radians"], "rad")
_NO_UNIT = ("", "-", "–", "1", "none")


class Header(NamedTuple):
    name: str  # with the user's letter case
    unit: str | None


def read_header(text: str, unit: str | None = None) -> Header:
    """`a [mm]`, `a/W` and `φ (deg)` give a in mm, a_over_W and phi_deg. `unit` comes from a row of units, if any."""
    text = text.strip("#*: ")
    if match := _BRACKETED.fullmatch(text) or _SUFFIXED.fullmatch(text):
        text, unit = (group for group in match.groups() if group is not None)
    name = re.sub(r"(?i)\s*/\s*|[ _]over[ _]", "_over_", text.strip())
    name = _GREEK.get(name, name)
    unit = None if unit is None or unit.strip().lower() in _NO_UNIT else unit.strip()
    if unit is not None and unit.lower() in _ANGLES:
        return Header(f"{name}_{_ANGLES[unit.lower()]}", None)
    return Header(name, unit)
