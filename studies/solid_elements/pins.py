"""Corner cracks at an offset hole and in a lug: their range, and the solve of one shape, its limits included."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, NamedTuple

import numpy as np

from .families import DEEPEST, HOLES, NO_WIDTH, WIDEST, Family, Shape, between, depth_at, rounded
from .front import Betas
from .pinned import at_offset_hole, in_lug
from .plane import Fineness


class AtOffsetHole(NamedTuple):
    a_over_c: float
    depth: float
    reach: float  # (D/2 + c)/b
    D_over_t: float
    centring: float  # 2b/W


def _of_ligament(aspect: np.ndarray, x: np.ndarray, D: np.ndarray, hole: np.ndarray) -> np.ndarray:
    """More measures of a shape whose hole takes the share `hole` of the way to the nearer edge."""
    c = x / aspect
    cracked = 2 * c / D * hole / (1 - hole)
    return np.array([3 * hole, cracked, 2 * cracked**2, x * x * cracked, np.sqrt(x), c / (c + 0.2)]).T


@dataclass(frozen=True)
class OffsetHole(Family):
    """The central hole's a/c, a/t and D/t, with b/D ≥ 1, b ≤ W/2, and c up to 0.6 of the nearer ligament."""

    shape_type: ClassVar[Any] = AtOffsetHole
    dimensions: ClassVar[int] = 5
    crack_counts: ClassVar[tuple[int | None, ...]] = (None,)

    @property
    def quantities(self) -> tuple[str, ...]:
        return "a/c", "a/t", "(D/2 + c)/b", "D/t", "2b/W"

    def ratios(self, shapes: Sequence[Any]) -> dict[str, np.ndarray]:
        aspect, depth, reach, D, centring = np.array(shapes).T[..., None]
        c_over_D = depth / aspect / D
        # Rounding puts some shapes a hair past the limits.
        D_over_b = np.minimum(reach / (0.5 + c_over_D), 1 / np.maximum(1, 0.5 + c_over_D / 0.6))
        return {"a_over_c": aspect, "a_over_t": depth, "D_over_t": D, "D_over_b": D_over_b, "b_over_W": centring / 2}

    def features(self, shapes: Sequence[Any]) -> np.ndarray:
        aspect, x, reach, D, centring = np.array(shapes).T
        central = super().features([shape[:4] for shape in shapes])
        return np.c_[
            central, _of_ligament(aspect, x, D, reach / (1 + 2 * x / aspect / D)), centring, 2 * reach * centring
        ]

    def shape_at(self, unit: np.ndarray) -> Any:
        aspect, depth, D = rounded(between(unit[0], 0.2, 5), depth_at(unit[1], DEEPEST), between(unit[3], *HOLES))
        c = depth / aspect
        reach = (D / 2 + c) / max(D, D / 2 + c / 0.6) * unit[2] ** 0.8
        centring = 1 if unit[4] > 0.98 else unit[4] if unit[4] >= 0.04 else 0
        return AtOffsetHole(aspect, depth, *rounded(reach if reach >= NO_WIDTH else 0, D, centring))

    def terms_for(self, load: str) -> int:
        return self.terms + 500 * (load == "bending")  # a deep crack's is small beside what the edge does to it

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
    """The central hole's a/c, with a/t ≤ 0.8, 1 ≤ D/t ≤ 4, 2 ≤ W/D ≤ 4 and 2c/(W − D) ≤ 0.8. `width` is D/W."""

    crack_counts: ClassVar[tuple[int | None, ...]] = (None,)

    @property
    def quantities(self) -> tuple[str, ...]:
        return "a/c", "a/t", "D/W", "D/t"

    def ratios(self, shapes: Sequence[Any]) -> dict[str, np.ndarray]:
        aspect, depth, width, D = np.array(shapes).T[..., None]
        return {"a_over_c": aspect, "a_over_t": depth, "D_over_t": D, "D_over_W": width}

    def features(self, shapes: Sequence[Any]) -> np.ndarray:
        aspect, x, width, D = np.array(shapes).T
        reach = width * (1 + 2 * x / aspect / D)
        return np.c_[super().features(np.c_[aspect, x, reach, D].tolist()), _of_ligament(aspect, x, D, width)]

    def shape_at(self, unit: np.ndarray) -> Shape:
        aspect, width, D = rounded(between(unit[0], 0.2, 5), between(unit[2], 1 / 4, 1 / 2), between(unit[3], 1, 4))
        deepest = min(0.8, aspect * 0.4 * D * (1 / width - 1))
        return Shape(aspect, depth_at(unit[1], deepest), width, D)

    def solve(self, shape: Shape, phi_deg: np.ndarray, fine: Fineness) -> list[Betas]:
        aspect, depth, width, D = shape
        alone = 1 if depth else self._in_uniform_stress(aspect, phi_deg, fine)
        found = in_lug(depth, depth / aspect, 1, D, D / width, phi_deg, fine)
        return [{load: beta * alone for load, beta in found.items()}]


OFFSET_HOLE = OffsetHole("offset_hole_corner_crack", "corner", 200, 1100, hole=True)
LUG = Lug("lug_corner_crack", "corner", 150, 700, hole=True)
