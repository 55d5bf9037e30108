"""Reads a block: rows of a maximum, a minimum and a count of cycles."""

import re
import warnings
from typing import Any

import numpy as np

from ....errors import InputError
from ....files.columns import NamedColumns
from ..reading import read_columns, warn_of_unused
from .spectrum import Spectrum

_BLOCK = {
    "greatest": r"greatest|(s|σ|load|stress)?(max|maximum|peak)(load|stress)?",
    "least": r"least|(s|σ|load|stress)?(min|minimum|valley|trough)(load|stress)?",
    "cycles": r"(numberof|n)?cycles|counts?|n|occurrences",
}
_COUNT_UNIT = re.compile(r"(?i)cycles?|cyc\.?|count|n|no\.?|#|per block")
# A unit or a scale for the whole block, as in "loads in ksi". "Limit load 120 MPa" gives one value, and is neither.
_SCALE_IN_CAPTION = re.compile(
    r"(?i)(?:\bin |\bunits?\W+|[(\[])(?:[kmg]?pa|[kp]si|kn|kips?|lbf|n/mm|%|per ?cent)(?![a-z])"
    r"|\b(?:thousands|millions|kilocycles|kcycles)\b|(?<!\d )(?<![a-z\d])[x×] ?(?:1000|10\^?[3-6³⁶])"
)
_LIKE_A_STRESS = 10


def _load_scale(found: NamedColumns) -> float:
    """What the block's loads are divided by: 100 if they are percentages. A column of zeros needs no unit."""
    stated = {unit for unit, values in zip(found.units[:2], found.values, strict=False) if unit or values.any()}
    stated = {"%" if unit and re.fullmatch(r"(?i)[%％]|pct|per ?cent", unit) else unit for unit in stated}
    for unit in sorted(filter(None, stated - {"%"})):
        remedy = "Take the unit out of the headers, and give a load of 1 in that unit"
        if re.search(r"(?i)[%％]|pct|per ?cent", unit):
            remedy = "Write just % in the headers, and give the load that stands for 100%"
        raise InputError(
            f"{found.source}: greatest and least are multiples of the loads given, so they cannot be in {unit}. "
            f"{remedy}."
        )
    if len(stated) > 1:
        raise InputError(f"{found.source}: only one of greatest and least is in %. Give both in %, or neither.")
    return 100 if stated == {"%"} else 1


def read_block(value: Any) -> Spectrum:
    found = read_columns("block", value, _BLOCK, counts="cycles")
    warn_of_unused(found.source, found.others)
    scale = _load_scale(found)
    if found.units[2] is not None and not _COUNT_UNIT.fullmatch(found.units[2]):
        raise InputError(f"{found.source}: cycles must be a plain count, not in {found.units[2]}.")
    (greatest, least), cycles = np.array(found.values[:2]) / scale, found.values[2]
    found.require(least <= greatest, "the least load is above the greatest. The order is greatest, least, cycles")
    found.require(cycles >= 0, "the cycles cannot be negative")
    if not (greatest[cycles > 0] > 0).any():
        raise InputError(f"{found.source}: no cycle has a greatest load above 0.")
    _warn_of_scales(found, greatest.max(), in_percent=scale == 100)
    return Spectrum(greatest[cycles > 0, None], least[cycles > 0, None], cycles[cycles > 0])


def _warn_of_scales(found: NamedColumns, peak: float, in_percent: bool) -> None:
    for place, text in found.captions:
        scales = [match[0] for match in _SCALE_IN_CAPTION.finditer(text)]
        if any(not (in_percent and re.search("(?i)%|cent", scale)) for scale in scales):
            warnings.warn(
                f"{found.source}: {place} says {text[:80]!r}, which is not applied. The block's loads are read as "
                "multiples of the loads given, and its cycles as plain counts.",
                stacklevel=2,
            )
    if peak >= _LIKE_A_STRESS:
        warnings.warn(
            f"{found.source} reaches {peak:g} times the loads given. If it holds stresses, give a load of 1. "
            "If it holds percentages, divide them by 100.",
            stacklevel=2,
        )
