"""Surface cracks in a cylinder's wall: their range, and the solve of one shape, its limits included."""

import functools
import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, NamedTuple

import numpy as np

from .cracks import for_length, in_plate
from .cylinders import POWERS, Wall, axial, circumferential
from .families import NO_DEPTH, NO_WIDTH, Family, between, depth_at, rounded
from .front import Betas, Stresses
from .plane import Fineness


class InWall(NamedTuple):
    a_over_c: float
    depth: float
    t_over_R: float


@functools.cache
def _in_flat_wall(a: float, aspect: float, phi_deg: tuple[float, ...], fine: Fineness) -> Betas:
    """A crack so small, or a cylinder so large, that the wall is flat to it. The four families share these."""
    c = a / aspect
    return in_plate("surface", a, c, 1, 2 * c / NO_WIDTH, np.array(phi_deg), for_length(fine, c), POWERS[1:])


@dataclass(frozen=True)
class Cylinder(Family):
    """0.1 ≤ a/c ≤ 2, a/t ≤ 0.8 and R/t ≥ 2.5. A circumferential crack goes up to half way round."""

    shape_type: ClassVar[Any] = InWall
    is_axial: bool = True
    inside: bool = True

    @property
    def solution(self) -> str:
        return self.name.rpartition("_")[0]

    @property
    def options(self) -> dict[str, str]:
        return {"side": self.name.rpartition("_")[2]}

    @property
    def quantities(self) -> tuple[str, ...]:
        return "a/c", "a/t", "t/R"

    def over_radius(self, curvature: np.ndarray) -> np.ndarray:
        """t over the cracked surface's radius, which is positive where the crack runs outward."""
        outward = 1 if self.inside else -1
        return outward * curvature / (1 - outward * curvature / 2)

    def ratios(self, shapes: Sequence[Any]) -> dict[str, np.ndarray]:
        aspect, depth, curvature = np.array(shapes).T[..., None]
        return {"a_over_c": aspect, "a_over_t": depth, "t_over_R": curvature}

    def features(self, shapes: Sequence[Any]) -> np.ndarray:
        aspect, x, curvature = np.array(shapes).T
        c, bend = x / aspect, abs(self.over_radius(curvature))
        spread = c * np.sqrt(curvature)
        found = [np.log(aspect) / 3, x, np.log(1.05 - x) / 3, 1 / (1 + c), np.sqrt(2.5 * curvature), 2 * x * bend]
        return np.array([*found, 1 / (1 + spread), 1 / (1 + spread**2), 1 / (1 + c * bend)]).T

    def shape_at(self, unit: np.ndarray) -> Any:
        # A shell's effects go by √(t/R).
        aspect, curvature = between(unit[0], self.slenderest, self.thickest), 0.4 * unit[2] ** 2
        aspect, curvature = rounded(aspect, curvature if curvature >= 0.002 else 0)
        deepest = 0.8
        if curvature and not self.is_axial:
            deepest = min(deepest, aspect * math.pi / 2 * Wall(1 / curvature, 1, self.inside).cracked_radius)
        return InWall(aspect, depth_at(unit[1], deepest), curvature)

    def is_new(self, shape: Any) -> bool:
        return bool(shape.depth > 0.05 and shape.t_over_R)

    def in_curved_wall(
        self, shape: Any, phi_deg: np.ndarray, fine: Fineness, profiles: Stresses | None = None
    ) -> Betas:
        aspect, depth, curvature = shape
        # A speck on a vast cylinder does not feel the ends, and rounding would swamp the full length.
        lengths = 0.05 if depth < 0.02 and curvature < 0.005 else 2
        solve, wall = axial if self.is_axial else circumferential, Wall(1 / curvature, 1, self.inside)
        return solve(depth, depth / aspect, wall, phi_deg, fine, lengths, profiles)

    def solve(self, shape: Any, phi_deg: np.ndarray, fine: Fineness) -> list[Betas]:
        aspect, depth, curvature = shape
        wall = Wall(1 / curvature, 1, self.inside) if curvature else None
        if wall and depth:
            return [self.in_curved_wall(shape, phi_deg, fine)]
        found = _in_flat_wall(depth or NO_DEPTH, aspect, tuple(phi_deg), fine)
        powers = {"power 0": found["tension"]} | {f"power {n}": found[f"power {n}"] for n in POWERS[1:]}
        if self.is_axial:
            return [powers | {"pressure": found["tension"] * (wall.hoop_stress(np.zeros(1)) if wall else 1)}]
        return [powers | {"bending": found["tension"] * (wall.cracked_radius / (wall.R + 0.5) if wall else 1)}]


CYLINDERS = [
    Cylinder(
        f"cylinder_{way}_surface_crack_{side}",
        "surface",
        solves,
        380,
        False,
        0.1,
        way == "axial",
        side == "inside",
        thickest=2,
    )
    for way, solves in (("axial", 116), ("circumferential", 104))
    for side in ("inside", "outside")
]
