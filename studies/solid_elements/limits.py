"""The cylinders, the offset hole and the lug against their relatives, a longer cylinder and a finer mesh."""

from collections.abc import Collection, Iterator
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .cracks import FINE, STANDARD, at_hole, in_plate
from .cylinders import Wall, axial, circumferential
from .families import Family, Shape
from .front import Betas
from .pinned import at_offset_hole
from .pins import LUG, OFFSET_HOLE, AtOffsetHole, OffsetHole
from .validation import PHI_DEG
from .walls import CYLINDERS, Cylinder, InWall

RELATED = (*CYLINDERS, OFFSET_HOLE, LUG)
_HARDEST: dict[str, tuple[Any, ...]] = {
    "cylinder_axial_surface_crack_outside": (InWall(0.1, 0.8, 0.01), InWall(0.1, 0.8, 0.4)),
    "cylinder_circumferential_surface_crack_inside": (InWall(0.1, 0.8, 0.01),),
    "cylinder_circumferential_surface_crack_outside": (InWall(0.1698, 0.8, 0.4),),
    "offset_hole_corner_crack": (AtOffsetHole(0.2, 0.9, 0.62, 1, 0),),
    "lug_corner_crack": (Shape(0.3, 0.8, 0.25, 2.5),),
}


def _pairs(family: Family) -> Iterator[tuple[str, Betas, Betas]]:
    if isinstance(family, Cylinder) and family.inside:
        solve, thin = axial if family.is_axial else circumferential, Wall(100, 1, inside=True)
        plate = in_plate("surface", 0.6, 1.2, 1, 120, PHI_DEG, powers=(0, 1, 4))
        powers = {load: beta for load, beta in plate.items() if load.startswith("power")}
        yield "R/t = 300 against the plate", solve(0.6, 1.2, Wall(300, 1, inside=True), PHI_DEG, STANDARD), powers
        yield "a longer one", solve(0.8, 8, thin, PHI_DEG, STANDARD), solve(0.8, 8, thin, PHI_DEG, STANDARD, lengths=5)
    if isinstance(family, OffsetHole):
        central = at_hole("corner", 0.7, 0.5, 1, 1.5, 6, PHI_DEG)[0]
        yield "b = W/2", at_offset_hole(0.7, 0.5, 1, 1.5, 3, 6, PHI_DEG, STANDARD), central
    for shape in _HARDEST.get(family.name, ()):
        standard, fine = (family.solve(shape, PHI_DEG, mesh)[0] for mesh in (STANDARD, FINE))
        yield f"the fine mesh at {tuple(shape)}", standard, fine


def comparisons(families: Collection[Family]) -> Iterator[tuple[str, np.ndarray, ArrayLike]]:
    for family in families:
        for title, found, expected in _pairs(family):
            for load in expected:
                yield f"{family.name}, {title}, {load} ", found[load], expected[load]
