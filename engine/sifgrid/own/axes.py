"""A table whose axes name ratios and an angle, as a function of `g`."""

import re
from typing import Any, NamedTuple

from .. import angles
from ..errors import InputError
from ..tables.table import Table
from .tracing import Ratios

# A spreadsheet's 2a/W is read as x2a_over_W.
_RATIO = re.compile(r"(?:x(\d+))?([^\W\d]\w*?)_over_(\d*)([^\W\d]\w*)")


class Axis(NamedTuple):
    reads: str  # from `g`
    times: float = 1.0


def axes_of(table: Table) -> dict[str, Axis]:
    found = {}
    for name in table.axes:
        if ratio := _RATIO.fullmatch(name):
            found[name] = Axis(f"{ratio[2]}_over_{ratio[4]}", int(ratio[1] or 1) / int(ratio[3] or 1))
        elif angles.unit_in(name) and angles.bare(name) in ("phi", "angle"):
            found[name] = Axis(name)
        else:
            raise InputError(
                f"the table's axis {name} is neither a ratio such as a/W nor an angle such as phi_deg. "
                "β does not depend on the unit, so divide a length by one of the part's."
            )
    return found


def lengths_of(table: Table) -> list[str]:
    ratios = (axis.reads for axis in axes_of(table).values() if "_over_" in axis.reads)
    return list(dict.fromkeys(length for ratio in ratios for length in ratio.split("_over_")))


def angle_axis(table: Table) -> str | None:
    return next((name for name, axis in axes_of(table).items() if "_over_" not in axis.reads), None)


def read(table: Table, g: Ratios) -> Any:
    return table(**{name: axis.times * getattr(g, axis.reads) for name, axis in axes_of(table).items()})
