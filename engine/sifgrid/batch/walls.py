"""The headers that give a cylinder's size: R is its mean radius, and any other radius or diameter has its own name."""

import re
from collections.abc import Collection

from ..errors import InputError
from ..evaluation.geometry import ends
from ..files.cells import same_unit
from ..files.headers import read_header
from ..solutions.declaration import RADII
from ..solutions.entry import Solution

WALL_SIZES = {size.name: size.meaning for size in RADII}
_SIDES = {"i": "inner|inside|internal|bore|int|i", "o": "outer|outside|external|ext|out|o"}
_MEASURES = {"R": "radius|rad|r", "D": "diameter|diam|dia|d|ø|⌀"}
_PART = re.compile("pipe|cylinder|vessel|tube|shell|wall|surface")
_PATTERNS = {
    letter + side: re.compile(rf"(?:(?:{sides})(?:{measures})|(?:{measures})(?:{sides})){{1,2}}(?:{measures})?")
    for side, sides in _SIDES.items()
    for letter, measures in _MEASURES.items()
}


def has_wall(entry: Solution) -> bool:
    return entry.alternatives == RADII


def wall_size(header: str) -> str | None:
    """Ri for `Inner radius`, and Do for `OD` or `Outside diameter`. `ID` gives Di, but may only name the row."""
    squeezed = _PART.sub("", re.sub(r"[\s_.,:()-]", "", header[:100].lower()))
    return next((name for name, pattern in _PATTERNS.items() if pattern.fullmatch(squeezed)), None)


def may_be_a_label(header: str) -> bool:
    """`ID` and `Pipe ID` are diameters only if they state a unit."""
    return _PART.sub("", re.sub(r"[\s_,:-]", "", header.lower())) == "id"


def fixes_radius(names: Collection[str]) -> bool:
    return any(end == "R" or end in WALL_SIZES for name in names for end in ends(name))


def check_wall_column(name: str, text: str, unit_of_thickness: str | None) -> None:
    """Refuses to take one radius or diameter from a column whose header names another."""
    header = read_header(text)
    if (size := wall_size(header.name) or wall_size(f"{header.name} {header.unit}")) and size != name:
        meaning = WALL_SIZES.get(name, "mean radius")
        raise InputError(
            f"the column {text!r} is the {WALL_SIZES[size]}, but {name} is the {meaning}. "
            f'Give --column "{size}={text}".'
        )
    if re.fullmatch(r"(?i)[rd][ _]in", text) and unit_of_thickness and not same_unit(unit_of_thickness, "in"):
        raise InputError(f"in the column {text!r}, 'in' may mean inner or inches. Name it 'Ri [mm]' or 'R [in]', say.")
