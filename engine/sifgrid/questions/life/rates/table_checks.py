"""Checks what the file of a da/dN table says beside its two columns: its stress ratio, and the units in its titles."""

import math
import re
import warnings
from collections.abc import Sequence

import numpy as np

from ....errors import InputError
from ....evaluation import units
from ....files.cells import Caption, per_cycle, same_unit
from ....files.columns import NamedColumns, OtherColumn
from ....files.headers import read_header
from ....files.statements import (
    StatedUnit,
    growth_units_in,
    mentions_stress_ratio,
    names_stress_ratio,
    stress_ratios_in,
)

_EXTREME_K = re.compile(r"(?i)k[ _,]?(max|min)(?:imum)?|(max|min)(?:imum)?[ _.]*k")
_ROUNDING = 0.01


def check_ratio_is_zero(table: NamedColumns) -> list[OtherColumn]:
    """Refuses a table for any other stress ratio. Returns the other columns that have no bearing on that."""

    def refuse(evidence: str) -> InputError:
        return InputError(
            f"{table.source}: the table must be for R = 0 alone, but {evidence}. Give the curve for R = 0. Walker's "
            "equation makes it from one for R > 0: multiply each ΔK by (1 − R)^(γ − 1), where γ is walker_exponent."
        )

    texts = [*table.captions, *(Caption("a header", header) for header in table.headers)]
    unrelated = []
    for column in table.others:
        header, (values, errors) = read_header(column.header), column.numbers
        labels = {str(column.cells[row]): row for row in reversed(errors)}
        texts += [Caption(f"row {table.row_numbers[row]}", label) for label, row in labels.items()]
        if names_stress_ratio(header.name) or header.unit == "R":
            zeros = {label for label in labels if [ratio.value for ratio in stress_ratios_in(label)] == [0]}
            if np.nan_to_num(values).any() or labels.keys() - zeros:
                raise refuse(f"its column {column.header!r} is not 0")
        elif extreme := _EXTREME_K.fullmatch(header.name):
            is_max = (extreme[1] or extreme[2]).lower() == "max"
            comparable = not (header.unit and table.units[0]) or same_unit(header.unit, table.units[0])
            if is_max and not comparable:
                unrelated.append(column)
            elif (abs(values - is_max * table.values[0]) > _ROUNDING * abs(table.values[0])).any():
                raise refuse(f"its column {column.header!r} is not {'equal to ΔK' if is_max else 0}")
        else:
            unrelated.append(column)
    for place, text in texts:
        for ratio in stress_ratios_in(text):
            if ratio.value != 0:
                raise refuse(f"{place} says {ratio.text!r}")
    for place, text in table.captions:
        if mentions_stress_ratio(text) and not any(stress_ratios_in(text)):
            warnings.warn(
                f"{table.source} is used as the curve for R = 0, but {place} says {text[:80]!r}.", stacklevel=2
            )
    return unrelated


def units_in_captions(table: NamedColumns, in_headers: Sequence[str | None]) -> list[str | None]:
    """The units of da/dN and of K: the headers', or else those that the titles and comments state."""
    stated = [(caption, unit) for caption in table.captions for unit in growth_units_in(caption.text)]
    return [
        _one_unit(table.source, quantity, own, [pair for pair in stated if pair[1].is_rate == (quantity == "da/dN")])
        for quantity, own in zip(("da/dN", "ΔK"), in_headers, strict=True)
    ]


def _one_unit(
    source: str, quantity: str, in_header: str | None, stated: Sequence[tuple[Caption, StatedUnit]]
) -> str | None:
    for (place, text), unit in stated:
        (first_place, _), first = stated[0]
        if unit.is_scaled:
            raise InputError(
                f"{source}: {place} gives {quantity} in a multiple of {unit.text}: {text[:80]!r}. "
                f"Multiply the column out, and state its unit as {unit.text}."
            )
        if in_header and not same_unit(in_header, unit.text):  # it may be the unit that the table was converted from
            message = f"{source}: {quantity} is read in {in_header}, as its header says, but {place} says {unit.text}."
            warnings.warn(message, stacklevel=2)
        elif not in_header and not same_unit(first.text, unit.text):
            raise InputError(
                f"{source}: {first_place} says {first.text}, and {place} says {unit.text}. "
                f"State the unit of {quantity} in its header."
            )
    return in_header or next((unit.text for _, unit in stated), None)


def agrees_in_length(rate: str, intensity: str) -> bool:
    """Whether the two belong to one consistent set, as m/cycle and MPa√m do, and mm/cycle and MPa√m do not."""
    length = per_cycle(rate) or rate
    roots = [name for name, power in (1.0 * units.parse(intensity)).unit_items() if power % 1]
    return len(roots) == 1 and math.isclose(units.conversion(roots[0], length) or 0, 1)
