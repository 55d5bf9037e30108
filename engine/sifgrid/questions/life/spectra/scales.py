"""Checks a history's units and scales, since its numbers are read as multiples of the loads given."""

import itertools
import re
import warnings
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ....compiler.stages import Array
from ....errors import InputError
from ....evaluation import units
from ....evaluation.containers import is_lazy
from ....files.cells import kind_of_unit, same_unit
from ....files.columns import NamedColumns

Given = Mapping[str, Any]  # the call's loads that cycle, as the user gave them
_PERCENT = r"(?i)[%％]|pct|per ?cent"
# A unit or a scale for the whole history, as in "loads in ksi". "Limit load 120 MPa" gives one value, and is neither.
_SCALE_IN_CAPTION = re.compile(
    r"(?i)(?:\bin |\bunits?\W+|[(\[])(?P<unit>[kmg]?pa|[kp]si|kn|kips?|lbf|n/mm|%|per ?cent)(?![a-z])"
    r"|\b(?:thousands|millions|kilocycles|kcycles)\b|(?<!\d )(?<![a-z\d])[x×] ?(?:1000|10\^?[3-6³⁶])"
)
_LIKE_A_STRESS = 10
_STRESSES = {"tension", "bearing", "bending", "pressure", "transverse"}


def _is_one(loads: Sequence[Any], unit: str | None = None) -> bool:
    """Whether the loads given are all 1, and in `unit` if both state one."""
    for number, own in map(units.split, loads):
        if is_lazy(number) or not np.all(np.asarray(number) == 1) or (own and unit and not same_unit(own, unit)):
            return False
    return bool(loads)


def as_multiples(
    found: NamedColumns, columns: Sequence[int], load: str, given: Given, takes_units: bool = True
) -> tuple[list[Array], str | None]:
    """The `columns` of one load, which must share a unit, and that unit. Percentages are divided by 100."""
    stated = {found.units[i] for i in columns if found.units[i] or found.values[i].any()}  # zeros need no unit
    stated = {"%" if unit and re.fullmatch(_PERCENT, unit) else unit for unit in stated}
    named = sorted(filter(None, stated - {"%"}))
    for unit in named:
        remedy = "Take the unit out of the headers, and give a load of 1 in that unit"
        if re.search(_PERCENT, unit):
            remedy = "Write just % in the headers, and give the load that stands for 100%"
        elif takes_units or _is_one(_loads(load, given), unit):
            continue
        raise InputError(
            f"{found.source}: its loads are multiples of the loads given, so they cannot be in {unit}. {remedy}."
        )
    if "%" in stated and len(stated) > 1:
        raise InputError(f"{found.source}: only one of the two columns of a load is in %. Give both in %, or neither.")
    if not all(same_unit(named[0], unit) for unit in named[1:]):
        raise InputError(f"{found.source}: the columns of one load are in {' and '.join(named)}. Use one unit.")
    if stated == {"%"}:
        return [found.values[i] / 100 for i in columns], "%"
    return [found.values[i] for i in columns], named[0] if named else None


def _loads(load: str, given: Given) -> list[Any]:
    return [given[load]] if load in given else list(given.values())


def warn_of_scale(source: str, load: str, size: float, unit: str | None, given: Given) -> None:
    """`size` is the load's largest multiple. `load` is empty if all the loads follow one column."""
    what = f"{source}: {load}" if load else source
    if unit not in (None, "%") and kind_of_unit(unit) not in ("stress", "force"):
        warnings.warn(
            f"{what} is in {unit}, which is not converted. The load given must be that for 1 {unit}.", stacklevel=2
        )
    elif kind_of_unit(unit) == "force" and {*([load] if load else given)} <= _STRESSES:
        warnings.warn(
            f"{what} is in {unit}, a force, which is not converted. The load given must be the stress that 1 {unit} "
            "causes.",
            stacklevel=2,
        )
    elif unit not in (None, "%"):
        if not _is_one(_loads(load, given), unit):
            warnings.warn(
                f"{what} is in {unit}, and is multiplied by the load given. For the loads as they stand, give a load "
                f"of 1 {unit}, or of 1 if the other inputs are in that unit.",
                stacklevel=2,
            )
    elif size >= _LIKE_A_STRESS and not _is_one(_loads(load, given)):
        warnings.warn(
            f"{what} reaches {size:g} times the loads given. If it holds stresses, give a load of 1. "
            "If it holds percentages, divide them by 100.",
            stacklevel=2,
        )


def check_units_agree(source: str, stated: Mapping[str, str | None], given: Given) -> None:
    """Plain loads of 1 leave each column in its own unit, and no consistent set has two units of stress."""
    plain = {
        load: unit
        for load, unit in stated.items()
        if unit and kind_of_unit(unit) == "stress" and load in given and units.split(given[load])[1] is None
        if _is_one([given[load]])
    }
    for (load, unit), (other, its_unit) in itertools.combinations(plain.items(), 2):
        if not same_unit(unit, its_unit):
            raise InputError(
                f"{source}: {load} is in {unit} and {other} in {its_unit}. Use one unit, or state the units of all "
                f'the inputs, with {load}="1 {unit}" and {other}="1 {its_unit}".'
            )


def warn_of_captions(found: NamedColumns, in_percent: bool, given: Given) -> None:
    def is_met(unit: str | None) -> bool:
        if unit and re.search(_PERCENT, unit):
            return in_percent
        return bool(unit) and _is_one([*given.values()], unit)

    for place, text in found.captions:
        if not all(is_met(match["unit"]) for match in _SCALE_IN_CAPTION.finditer(text)):
            warnings.warn(
                f"{found.source}: {place} says {text[:80]!r}, which is not applied. Its loads are read as "
                "multiples of the loads given, and any cycles as plain counts.",
                stacklevel=2,
            )
