"""A table whose axes name ratios, lengths and an angle, as a function of `g`."""

import re
from typing import Any, NamedTuple

from .. import angles
from ..errors import InputError
from ..files.cells import kind_of_unit
from ..tables.table import Table
from .tracing import Ratios

# A spreadsheet's 2a/W is read as x2a_over_W.
_RATIO = re.compile(r"(?:x(\d+))?([^\W\d]\w*?)_over_(\d*)([^\W\d]\w*)")
_LENGTH = re.compile(r"(?:x(\d+))?([^\W\d]\w*)")


class Axis(NamedTuple):
    reads: str  # from `g`
    times: float = 1.0


def axes_of(table: Table) -> dict[str, Axis]:
    """A plain length is a ratio to one more length, the table's unit, so that no call can mistake what that is."""
    found = {}
    for name in table.axes:
        if ratio := _RATIO.fullmatch(name):
            found[name] = Axis(f"{ratio[2]}_over_{ratio[4]}", int(ratio[1] or 1) / int(ratio[3] or 1))
        elif angles.unit_in(name) and angles.bare(name) in ("phi", "angle"):
            found[name] = Axis(name)
        elif (length := _LENGTH.fullmatch(name)) and (
            kind_of_unit(unit) == "length" if (unit := table.units.get(name)) else length[2] in ("a", "c")
        ):
            reference = "one_" + re.sub(r"\W", "", unit.replace('"', "in")) if unit else "table_unit"
            found[name] = Axis(f"{length[2]}_over_{reference}", int(length[1] or 1))
        else:
            raise InputError(
                f"the table's axis {name} is not a ratio such as a/W, a length with its unit such as a [mm], or an "
                "angle such as phi_deg."
            )
    return found


def lengths_of(table: Table) -> list[str]:
    ratios = (axis.reads for axis in axes_of(table).values() if "_over_" in axis.reads)
    return list(dict.fromkeys(length for ratio in ratios for length in ratio.split("_over_")))


def angle_axis(table: Table) -> str | None:
    return next((name for name, axis in axes_of(table).items() if "_over_" not in axis.reads), None)


def read(table: Table, g: Ratios) -> Any:
    return table(**{name: axis.times * getattr(g, axis.reads) for name, axis in axes_of(table).items()})
