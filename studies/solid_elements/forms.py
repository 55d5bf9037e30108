"""Ties each family to the package's form for it, and the rows of its solves to the package's loads."""

from sifgrid.solutions import cylinders, elasticity, pinned
from sifgrid.solutions.influence import RESIDUAL

from .families import Family

CRACKS = {
    crack.name: crack
    for crack in (
        *(elasticity.SURFACE, elasticity.CORNER, elasticity.EMBEDDED, elasticity.HOLE_CORNER, elasticity.HOLE_SURFACE),
        *(*cylinders.AXIAL, *cylinders.CIRCUMFERENTIAL, pinned.OFFSET_HOLE, pinned.LUG),
    )
}


def loads_of(family: Family) -> dict[str, str]:
    """Of the rows for a stress on the faces. Every other row has its load's name."""
    uniform = CRACKS[family.name].uniform_load
    return {f"power {load.power}": load.name if load.power else uniform for load in RESIDUAL}
