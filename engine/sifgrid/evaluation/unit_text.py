"""Reads a unit in any usual spelling, and writes it for people and for files. pint is imported only when needed."""

import functools
import re
import threading
from typing import Any

from ..errors import InputError

_USUAL = ("Pa", "kPa", "MPa", "GPa", "psi", "ksi", "mm", "cm", "m", "ft", "N", "kN", "kip", "lbf", "deg", "rad")
_SPELLINGS = {unit.lower(): unit for unit in _USUAL}
_SPELLINGS |= {"in": "inch", "lb": "lbf", "lbs": "lbf", "kips": "kip", "mil": "thou", "mils": "thou"}
_LOWERED = str.maketrans("⁻⁰¹²³⁵·˙ᐟ⁄", "-01235..//")
_LOADING = threading.Lock()  # pint reads its definitions on first use, and a second thread would find half of them


@functools.cache
def registry() -> Any:
    import pint

    return pint.get_application_registry()


@functools.cache
def parse(text: str) -> Any:
    """The pint unit for any usual spelling, such as MPa√m, ksi*sqrt(in), MPa m^1/2 or N/mm^1.5."""
    if re.search(r"\bmPa", text):
        raise InputError(f"{text!r} is in millipascals. Write MPa for megapascals.")
    spelt = text.replace("−", "-").replace("°", "deg").replace('"', "in").replace("**", "^")
    spelt = re.sub(r"\^?([⁻⁰¹²³⁵][⁰¹²³⁵·˙./ᐟ⁄]*(?<=[⁰¹²³⁵]))", lambda m: "^" + m[1].translate(_LOWERED), spelt)
    spelt = re.sub(r"(?<=\^)(\(?-?)(\d?)[.,]5", lambda m: f"{m[1]}{m[2] or 0}.5", spelt.replace("_", " "))
    spelt = re.sub(r"\(\s*([A-Za-z]+)\s*\)(?=\s*[\^\d½])", r" \1", spelt)
    spelt = re.sub(r"(?i:(?<=pa|si)(?=(?:mm|m|in)(?![a-z])))|(?<=N)(?=[mc]?m(?![a-z]))", " ", spelt)
    spelt = re.sub(r"(?i)(?:√|sqrt|root|\brt\b|(?<=pa|si)rt)[\s.]*(?:\(\s*([a-z]+)\s*\)|([a-z]+))", r" \1\2^0.5", spelt)
    spelt = re.sub(
        r"\^?\s*(?:[({](-?)([13])/2[)}]|(-?)([13])/2)", lambda m: f"^{m[1] or m[3] or ''}{int(m[2] or m[4]) / 2}", spelt
    )
    spelt = re.sub(r"\^?½", "^0.5", spelt)
    spelt = re.sub(r"(?<=[A-Za-z])(?=-?\d)", "^", spelt)
    spelt = re.sub(r"(?<=[A-Za-z])\s*[-.·⋅×*]\s*(?=[A-Za-z])", " ", spelt)
    spelt = re.sub(r"[A-Za-z]+", lambda word: _SPELLINGS.get(word[0].lower(), word[0]), spelt)
    try:
        with _LOADING:
            return registry().parse_units(spelt.strip())
    except Exception:  # pint's parser raises a dozen kinds
        raise InputError(f"{text!r} is not a unit that sifgrid knows.") from None


def conversion(unit: str, wanted: str) -> float | None:
    """What turns a number in `unit` into `wanted`; None if they are of different kinds."""
    if parse(unit).dimensionality != parse(wanted).dimensionality:
        return None
    return float((1.0 * parse(unit)).to(parse(wanted)).magnitude)


def is_angle(unit: Any) -> bool:
    return "radian" in str((1.0 * unit).to_root_units().units)


def spelling(unit: Any, style: str = "~C") -> str:
    """A pint unit as text, such as MPa*m**0.5, or with long names in the style "C".

    It is put together from the unit's parts, since pint writes an exponent with the locale's decimal mark.
    """
    above: list[str] = []
    below: list[str] = []
    for name, power in sorted((1.0 * unit).unit_items()):
        exponent = "" if abs(power) == 1 else f"**{float(abs(power)):g}"
        (above if power > 0 else below).append(format(type(unit)(name), style) + exponent)
    return "/".join(["*".join(above) or "1", *below]) if above or below else ""


def label(unit: str) -> str:
    """The unit as it is printed: MPa√m, however it was typed."""
    powers = (1.0 * parse(unit)).unit_items()
    if sorted(power for _, power in powers) == [0.5, 1]:
        whole, root = (registry().get_symbol(name) for name, _ in sorted(powers, key=lambda item: -item[1]))
        return f"{whole}√{root}"
    return spelling(parse(unit)).replace("**", "^")


def stored_unit(unit: str) -> str:
    """A `units` attribute, such as MPa*m**0.5. pint would read MPa√m as MPa·m, lb as a mass and mil as an angle."""
    if unit in ("", "1", *_USUAL):
        return unit
    try:
        return re.sub(r"√(.+)", r"*\1**0.5", label(unit)).replace("^", "**") or unit
    except InputError:
        return unit


def shown_unit(stored: str) -> str:
    """A `units` attribute as it is printed: MPa√m, whether or not it was stored so."""
    return re.sub(r"^(\w+)\*(\w+)\*\*0\.5$", r"\1√\2", stored).replace("**", "^")
