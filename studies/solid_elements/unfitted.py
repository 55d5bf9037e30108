"""The families whose solves are still being made: their ranges, and the solve of one shape, its limits included."""

import functools
import math
from dataclasses import dataclass
from typing import Any, ClassVar, NamedTuple

import numpy as np

from .cracks import for_length, in_plate
from .cylinders import POWERS, Wall, axial, circumferential
from .families import DEEPEST, HOLES, NO_DEPTH, NO_WIDTH, WIDEST, Family, Shape
from .front import Betas
from .pinned import at_offset_hole, in_lug
from .plane import Fineness


class InWall(NamedTuple):
    a_over_c: float
    depth: float
    t_over_R: float


class AtOffsetHole(NamedTuple):
    a_over_c: float
    depth: float
    reach: float  # (D/2 + c)/b
    D_over_t: float
    centring: float  # 2b/W


def _rounded(*values: float) -> list[float]:
    return [float(f"{value:.4g}") for value in values]


def _between(unit: float, low: float, high: float) -> float:
    return float(low * (high / low) ** unit)


def _depth(unit: float, deepest: float) -> float:
    depth = deepest * math.sin(math.pi / 2 * unit) ** 2.4
    return depth if depth >= 0.004 else 0


@functools.cache
def _in_flat_wall(a: float, aspect: float, phi_deg: tuple[float, ...], fine: Fineness) -> Betas:
    """A crack so small, or a cylinder so large, that the wall is flat to it. The four families share these."""
    c = a / aspect
    return in_plate("surface", a, c, 1, 2 * c / NO_WIDTH, np.array(phi_deg), for_length(fine, c), POWERS[1:])


@dataclass(frozen=True)
class Cylinder(Family):
    """0.1 ≤ a/c ≤ 2, a/t ≤ 0.8 and R/t ≥ 2.5. A circumferential crack goes up to half way round."""

    shape_type: ClassVar[Any] = InWall
    adaptive: ClassVar[bool] = False
    is_axial: bool = True
    inside: bool = True

    def shape_at(self, unit: np.ndarray) -> Any:
        aspect, curvature = _between(unit[0], 0.1, 2), 0.4 * unit[2] ** 2  # a shell's effects go by √(t/R)
        aspect, curvature = _rounded(aspect, curvature if curvature >= 0.002 else 0)
        deepest = 0.8
        if curvature and not self.is_axial:
            deepest = min(deepest, aspect * math.pi / 2 * Wall(1 / curvature, 1, self.inside).cracked_radius)
        return InWall(aspect, _rounded(_depth(unit[1], deepest))[0], curvature)

    def is_new(self, shape: Any) -> bool:
        return bool(shape.depth > 0.05 and shape.t_over_R)

    def solve(self, shape: Any, phi_deg: np.ndarray, fine: Fineness) -> list[Betas]:
        aspect, depth, curvature = shape
        wall = Wall(1 / curvature, 1, self.inside) if curvature else None
        if wall and depth:
            return [(axial if self.is_axial else circumferential)(depth, depth / aspect, wall, phi_deg, fine)]
        found = _in_flat_wall(depth or NO_DEPTH, aspect, tuple(phi_deg), fine)
        powers = {"power 0": found["tension"]} | {f"power {n}": found[f"power {n}"] for n in POWERS[1:]}
        if self.is_axial:
            return [powers | {"pressure": found["tension"] * (wall.hoop_stress(np.zeros(1)) if wall else 1)}]
        return [powers | {"bending": found["tension"] * (wall.cracked_radius / (wall.R + 0.5) if wall else 1)}]


@dataclass(frozen=True)
class OffsetHole(Family):
    """The central hole's a/c, a/t and D/t, with b/D ≥ 1, b ≤ W/2, and c up to 0.6 of the nearer ligament."""

    shape_type: ClassVar[Any] = AtOffsetHole
    adaptive: ClassVar[bool] = False
    dimensions: ClassVar[int] = 5
    crack_counts: ClassVar[tuple[int | None, ...]] = (None,)

    def shape_at(self, unit: np.ndarray) -> Any:
        aspect, depth, D = _rounded(_between(unit[0], 0.2, 5), _depth(unit[1], DEEPEST), _between(unit[3], *HOLES))
        c = depth / aspect
        reach = (D / 2 + c) / max(D, D / 2 + c / 0.6) * unit[2] ** 0.8
        centring = 1 if unit[4] > 0.98 else unit[4] if unit[4] >= 0.04 else 0
        return AtOffsetHole(aspect, depth, *_rounded(reach if reach >= NO_WIDTH else 0, D, centring))

    def is_new(self, shape: Any) -> bool:
        return bool(shape.reach > (WIDEST if shape.centring == 1 else 0.15))

    def solve(self, shape: Any, phi_deg: np.ndarray, fine: Fineness) -> list[Betas]:
        aspect, depth, reach, D, centring = shape
        taken = D / 2 + depth / aspect
        b = taken / (reach or NO_WIDTH)
        W = 2 * b / centring if centring and reach else math.inf
        solved = min(W, 2 * taken / NO_WIDTH)  # rounding would swamp a wider plate
        layered = fine._replace(growth=fine.growth**0.8)  # or a long crack would be 1% out in bending
        found = at_offset_hole(depth, depth / aspect, 1, D, b, solved, phi_deg, layered)
        # Only the stress that reacts the pin still changes beyond that width, as 1/W.
        wanted, had = (D / (2 * width) * (1 + 12 * (0.5 - b / width) ** 2) for width in (W, solved))
        found["bearing"] = found["bearing"] + found["tension"] * (wanted - had)
        alone = 1 if depth else self._in_uniform_stress(aspect, phi_deg, fine)
        return [{load: beta * alone for load, beta in found.items()}]


@dataclass(frozen=True)
class Lug(Family):
    """The central hole's a/c and a/t, with 1 ≤ D/t ≤ 4, 2 ≤ W/D ≤ 4 and 2c/(W − D) ≤ 0.8. `width` is D/W."""

    adaptive: ClassVar[bool] = False
    crack_counts: ClassVar[tuple[int | None, ...]] = (None,)

    def shape_at(self, unit: np.ndarray) -> Shape:
        aspect, width, D = _rounded(_between(unit[0], 0.2, 5), _between(unit[2], 1 / 4, 1 / 2), _between(unit[3], 1, 4))
        deepest = min(DEEPEST, aspect * 0.4 * D * (1 / width - 1))
        return Shape(aspect, _rounded(_depth(unit[1], deepest))[0], width, D)

    def solve(self, shape: Shape, phi_deg: np.ndarray, fine: Fineness) -> list[Betas]:
        aspect, depth, width, D = shape
        alone = 1 if depth else self._in_uniform_stress(aspect, phi_deg, fine)
        found = in_lug(depth, depth / aspect, 1, D, D / width, phi_deg, fine)
        return [{load: beta * alone for load, beta in found.items()}]


UNFITTED: dict[str, Family] = {
    family.name: family
    for family in (
        *(
            Cylinder(f"cylinder_{way}_surface_crack_{side}", "surface", 64, 380, is_axial=way == "axial",
                     inside=side == "inside")
            for way in ("axial", "circumferential")
            for side in ("inside", "outside")
        ),
        OffsetHole("offset_hole_corner_crack", "corner", 130, 700, hole=True),
        Lug("lug_corner_crack", "corner", 100, 700, hole=True),
    )
}  # fmt: skip
