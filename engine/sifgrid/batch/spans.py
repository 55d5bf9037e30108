"""A beam's span where a sheet gives it in words: as `8W` in a column, or in a title above the rows."""

import re
from collections.abc import Sequence

import numpy as np

from ..compiler.stages import Array
from ..evaluation import units
from ..files.cells import Skipped, cells_of, kind_of_unit, tidy
from ..files.headers import Header
from .columns import Inputs

_NUMBER = r"(?P<number>\d+(?:[.,]\d+)?)"
_TIMES_W = r"\s*[x×*·]?\s*W\b"
_IN_CELL = re.compile(_NUMBER + _TIMES_W)
_SPAN = r"(?i:(?<!life )\bspan\b)|\bS(?=\s*(?:/\s*W\s*)?[=:,(\[])"
_FILLER = r"\W|(?i:s|w|to|of|is|was|the|width|depth|ratio|length|between|rollers|supports|[cm]?m|in|inch|inches)\b"
_IN_TITLE = re.compile(
    rf"(?P<name>(?:{_SPAN})(?:{_FILLER}){{0,30}}){_NUMBER}(?P<ratio>{_TIMES_W})?,?\s*(?P<unit>[a-z]*)"
)


def _number(match: re.Match[str]) -> float:
    return float(match["number"].replace(",", "."))


def read_multiples(inputs: Inputs) -> None:
    """A column of spans that are all multiples of W, or whose unit is W, is S/W."""
    for column in {places["S"].column for places in inputs.places.values() if "S" in places} & set(inputs.numbers):
        (values, errors), cells = inputs.numbers[column], cells_of(inputs.sheet.columns[column])
        found = {row: match for row in errors if (match := _IN_CELL.fullmatch(tidy(cells[row])))}
        if inputs.headers[column].unit != "W" and not (found and np.isnan(values).all()):
            continue
        for row, match in found.items():
            values[row] = _number(match)
            del errors[row]
        inputs.headers[column] = Header("S_over_W", None)
        for places in (places for places in inputs.places.values() if "S" in places):
            places["S_over_W"] = places.pop("S")


def _over_width(inputs: Inputs, solution: str, stated: re.Match[str]) -> Array:
    """S/W in every row; NaN where the row has no W."""
    count, place = len(inputs.sheet.row_numbers), inputs.places[solution].get("W")
    if stated["ratio"] or re.search(r"(?i)/\s*W|ratio|width|depth", stated["name"]):
        return np.full(count, _number(stated))
    if place is None:
        return np.full(count, np.nan)
    words = (stated["unit"], *re.findall(r"[(\[](\w+)[)\]]", stated["name"]))
    own, unit = (
        next((word for word in words if kind_of_unit(word) == "length"), None),
        inputs.headers[place.column].unit,
    )
    span = _number(stated) * ((units.conversion(own, unit) or np.nan) if own and unit else 1)
    with np.errstate(all="ignore"):
        return span / (inputs.numbers[place.column].values * place.scale)


def refuse_other_spans(inputs: Inputs, skipped: Sequence[Skipped]) -> None:
    """A row that gives no span has that of the last title above it, which a solution of one span must agree with."""
    limits = {e.name: length.possible for e in inputs.entries for length in e.optional if length.name == "S"}
    titles = (row for row in sorted(skipped) if limits and row.kind in ("title", "comment"))
    stated = [(row.number, match) for row in titles if (match := _IN_TITLE.search(row.text[:500]))]
    if not stated:
        return
    under = np.searchsorted([number for number, _ in stated], inputs.sheet.row_numbers) - 1
    for name, limit in limits.items():
        is_open = np.array([value == name for value in inputs.solutions.values])[inputs.solutions.codes]
        for key, place in inputs.places[name].items():
            if "S" in key.split("_over_"):
                is_open &= np.isnan(inputs.numbers[place.column].values)
        for i, (number, match) in enumerate(stated):
            ratio, (low, high) = _over_width(inputs, name, match), limit.ends
            for row in np.flatnonzero(is_open & (under == i) & ~((low <= ratio) & (ratio <= high))).tolist():
                cause = (
                    f"row {number} says {match[0].strip(', ')!r}, and {name} needs {limit}. Give the span as S=VALUE"
                )
                inputs.refused.setdefault(row, cause)
