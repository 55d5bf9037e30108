"""Checks the units in the titles of a da/dN table."""

import math
import warnings
from collections.abc import Sequence

from ....errors import InputError
from ....evaluation import units
from ....files.cells import Caption, per_cycle, same_unit
from ....files.columns import NamedColumns
from ....files.statements import StatedUnit, growth_units_in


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
