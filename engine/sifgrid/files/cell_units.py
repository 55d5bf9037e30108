"""Reads cells that state their own unit, such as `2 mm` or `100%`."""

import numpy as np

from ..evaluation import units
from .cells import Sheet, cells_of, is_measure, kind_of_unit, per_cycle
from .numbers import Numbers, read_with_unit


def take_units_of_cells(sheet: Sheet, column: int, unit: str | None, numbers: Numbers) -> str | None:
    """Puts such cells into `numbers`, in the header's `unit` or else in the first cell's. Returns the unit used."""
    values, errors = numbers
    if not errors or (unit is None and (np.isfinite(values) & (values != 0)).any()):
        return unit
    cells = cells_of(sheet.columns[column])
    factors: dict[str, float | None] = {}  # pint is slow, so it is asked once for each spelling
    for row in list(errors):
        number, own = read_with_unit(sheet, cells[row])
        if own is None or sheet.row_numbers[row] in sheet.faults.get(column, ()):
            continue
        if own not in factors:
            factors[own] = _factor(own, unit or own)
        if isinstance(number, str):
            errors[row] = number
        elif (factor := factors[own]) is not None:
            unit, values[row] = unit or own, number * factor
            del errors[row]
    return unit


def _factor(unit: str, wanted: str) -> float | None:
    if not (is_measure(unit) and is_measure(wanted)) or kind_of_unit(unit) != kind_of_unit(wanted):
        return None
    return units.conversion(per_cycle(unit) or unit, per_cycle(wanted) or wanted)
