"""Keeps a life from resting on the wrong cycle: loads are maxima, and a stress ratio is never passed over."""

import re
from collections.abc import Sequence

import numpy as np

from ..compiler.stages import Array
from ..errors import InputError, caveat
from ..files.cells import Skipped
from ..files.statements import stress_ratios_in
from ..questions.life.settings import HISTORIES
from .advice import load_named
from .columns import Inputs
from .walls import has_wall

# What a header may call a load that is not the maximum, and the stress ratio at which it equals the maximum.
_EQUAL_AT = {
    r"(?i)(?<![a-z])(?:ranges?|delta|peak.to.peak)(?![a-z])|[Δ∆]": 0,
    r"(?i)(?<![a-z])(?:amp|ampl|amplitudes?|alt|alternating)(?![a-z])": -1,
}
_MINIMUM = re.compile(r"(?i)(?:(?<![a-z])|(?<=^[spσ])|(?<=sigma))(?:min|minimum|valley|trough)(?![a-z])")
_ANY_LOAD = re.compile(r"(?i)[\W_]*(?:s|p|σ|sigma|stress|load)[\W_]*")
_LOADS_ARE_RANGES = re.compile(r"(?i)\b(?:stress|load)(?:es|s)?(?: are| is| as)? (?:range|amplitude)s?\b")
_RANGE_CELL = re.compile(r"(?i)\W*(?:range|amplitude)s?\W*(?:[(\[].*)?")


def check_cycles(inputs: Inputs, skipped: Sequence[Skipped]) -> None:
    """Refuses the block, or those of its rows, whose cycle is not the one that would be computed."""
    _check_mapped_loads(inputs)
    if not _cycles(inputs):
        return
    for row in skipped:
        if _LOADS_ARE_RANGES.search(row.text) or (row.kind == "header" and any(map(_RANGE_CELL.fullmatch, row.cells))):
            inputs.sheet.notes.append(
                f"row {row.number} speaks of a range or an amplitude, but a load is read as the maximum of its cycle."
            )
    if not any(places.keys() & {"stress_ratio", *HISTORIES} for places in inputs.places.values()):
        _refuse_minima(inputs)
        _refuse_titles(inputs, skipped)


def _cycles(inputs: Inputs) -> bool:
    return "stress_ratio" in inputs.question.optional


def _stress_ratios(inputs: Inputs, solution: str) -> Array:
    """That of each row, or NaN where a history gives several."""
    places = inputs.places[solution]
    ratios = np.zeros(len(inputs.sheet.row_numbers))
    if "stress_ratio" in places:
        column = places["stress_ratio"].column
        ratios = np.nan_to_num(inputs.numbers[column].values) / (100 if inputs.headers[column].unit == "%" else 1)
    for name in places.keys() & HISTORIES:
        files = inputs.options[places[name].column]
        ratios[np.array(list(map(bool, files.values)))[files.codes]] = np.nan
    return ratios


def _check_mapped_loads(inputs: Inputs) -> None:
    """--column may point a load at a range. That gives ΔK in place of K, but a wrong life unless the ratio is 0."""
    for entry in inputs.entries:
        for load, (column, _) in inputs.places[entry.name].items():
            text = inputs.sheet.headers[column]
            if load not in entry.applied_names or not (reason := caveat(text, "load")):
                continue
            equal_at = next((ratio for words, ratio in _EQUAL_AT.items() if re.search(words, text)), None)
            if equal_at is None or not _cycles(inputs):
                inputs.sheet.notes.append(f"the column {text!r} is read as {load}. {reason}")
                continue
            ratios, values = _stress_ratios(inputs, entry.name), inputs.numbers[column].values
            own = np.array([name == entry.name for name in inputs.solutions.values])[inputs.solutions.codes]
            for row in np.flatnonzero(own & (ratios != equal_at) & (np.nan_to_num(values) != 0)).tolist():
                cause = f"the column {text!r} can be {load} only where stress_ratio is {equal_at}. {reason}"
                inputs.refused.setdefault(row, cause.rstrip("."))


def _refuse_minima(inputs: Inputs) -> None:
    loads = {load for entry in inputs.entries for load in entry.applied_names}
    for i in inputs.passed_through:
        rest, found = _MINIMUM.subn(" ", inputs.headers[i].name)
        if found and (_ANY_LOAD.fullmatch(rest) or load_named(rest, loads)) and inputs.holds_other_than_zero(i):
            raise InputError(
                f"the column {inputs.sheet.headers[i]!r} may be the cycle's minimum, which would change the life. "
                "Add a column stress_ratio, the minimum over the maximum, or rename this one if it is something else."
            )


def _refuse_titles(inputs: Inputs, skipped: Sequence[Skipped]) -> None:
    """A title serves the rows under it, down to the next that states a ratio. A footnote serves the rest."""
    is_a_radius = any(has_wall(entry) or "r" in entry.lengths for entry in inputs.entries)
    stated = [
        (row.number, ratio)
        for row in sorted(skipped)
        for ratio in stress_ratios_in(row.text)
        if not (is_a_radius and "atio" not in ratio.text and (ratio.value or 0) > 1)
    ]
    if not stated:
        return
    under = np.maximum(np.searchsorted([number for number, _ in stated], inputs.sheet.row_numbers) - 1, 0)
    for row, i in enumerate(under.tolist()):
        number, ratio = stated[i]
        if ratio.value != 0:
            cause = (
                f"row {number} says {ratio.text!r}, which is not read. Give stress_ratio=VALUE, or add such a column"
            )
            inputs.refused.setdefault(row, cause)
