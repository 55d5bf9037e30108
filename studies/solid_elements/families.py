"""Cracks in a plate and at its central hole: their range, the shapes to solve, and the solve of one shape."""

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, ClassVar, Literal, NamedTuple

import numpy as np
from scipy.stats import qmc

from .cracks import at_hole, for_length, hole_stresses, in_plate
from .front import Betas
from .plane import Fineness

DEEPEST, WIDEST, HOLES = 0.9, 0.7, (0.5, 8.0)
FREE_SURFACE_DEG = 3  # nearer than this to a free surface, K depends on the mesh
# These stand for 0. Their effect goes as their square, and is under 0.05%.
NO_DEPTH, NO_WIDTH = 0.005, 0.02


class Shape(NamedTuple):
    a_over_c: float
    depth: float  # the crack's share of the way to the far face
    width: float  # the share of W that the crack, and any hole, take
    D_over_t: float = 0.0


class Fronts(NamedTuple):
    shapes: list[Shape]
    phi_deg: np.ndarray
    beta: np.ndarray  # [shape, angle]


def rounded(*values: float) -> list[float]:
    return [float(f"{value:.4g}") for value in values]


def between(unit: float, low: float, high: float) -> float:
    return float(low * (high / low) ** unit)


def depth_at(unit: float, deepest: float) -> float:
    """A smaller crack costs many more elements, and its limit tells as much."""
    depth = deepest * math.sin(math.pi / 2 * unit) ** 2.4
    return min(rounded(depth)[0], math.floor(deepest * 1e4 + 1e-6) / 1e4) if depth >= 0.004 else 0


@dataclass(frozen=True)
class Family:
    shape_type: ClassVar[Any] = Shape

    name: str
    kind: Literal["surface", "corner", "embedded"]
    solves: int  # how many shapes the fit is made from
    terms: int  # as many as its speed allows
    hole: bool = False
    slenderest: float = 0.2
    thickest: float = field(default=5, kw_only=True)  # the range of a/c

    @property
    def solution(self) -> str:
        return self.name

    @property
    def options(self) -> dict[str, str]:
        return {}

    @property
    def quantities(self) -> tuple[str, ...]:
        """The shape's fields, as the catalogue writes them."""
        width = "(D + 2c)/W" if self.hole else "c/W" if self.kind == "corner" else "2c/W"
        return ("a/c", "2a/t" if self.buried else "a/t", width, "D/t")[: self.dimensions]

    @property
    def dimensions(self) -> int:
        return 4 if self.hole else 3

    @property
    def crack_counts(self) -> tuple[int | None, ...]:
        return (1, 2) if self.hole else (None,)

    @property
    def buried(self) -> bool:
        """Whether a runs both ways from mid-thickness."""
        return self.kind == "embedded" or (self.hole and self.kind == "surface")

    @property
    def angles_deg(self) -> tuple[float, float]:
        """The part of the quadrant where K has a value."""
        low = 0 if self.buried else FREE_SURFACE_DEG
        return low, 90 - FREE_SURFACE_DEG if self.hole or self.kind == "corner" else 90

    def terms_for(self, load: str) -> int:
        return self.terms

    def lengths(self, shape: Shape) -> dict[str, float]:
        """With t = 1."""
        a = shape.depth / (2 if self.buried else 1)
        c = a / shape.a_over_c
        taken = shape.D_over_t + (c if self.kind == "corner" and not self.hole else 2 * c)
        hole = {"D": shape.D_over_t} if self.hole else {}
        return {"a": a, "c": c, "t": 1.0, **hole, "W": taken / shape.width if shape.width else math.inf}

    def ratios(self, shapes: Sequence[Any]) -> dict[str, np.ndarray]:
        """The inputs of `sifgrid.beta`, as columns."""
        aspect, depth, width, hole = np.array(shapes).T[..., None]
        crack = {"a_over_c": aspect, "a_over_t": depth / (2 if self.buried else 1)}
        if not self.hole:
            return crack | {"c_over_W": width / (1 if self.kind == "corner" else 2)}
        return crack | {"D_over_t": hole, "D_over_W": width * hole / (hole + 2 * crack["a_over_t"] / aspect)}

    def shape_at(self, unit: np.ndarray) -> Shape:
        """Maps the unit box onto the range, with more room for shallow and deep cracks, where β changes fastest."""
        aspect = between(unit[0], self.slenderest, self.thickest)
        depth, width = depth_at(unit[1], DEEPEST), WIDEST * unit[2] ** 0.8
        hole = between(unit[3], *HOLES) if self.hole else 0
        return Shape(*rounded(aspect, depth, width if width >= NO_WIDTH else 0, hole))

    def features(self, shapes: Sequence[Any]) -> np.ndarray:
        """More measures than the shape needs. An interpolant picks those along which β is smoothest."""
        aspect, x, w, D = np.array(shapes).T
        a = x / (2 if self.buried else 1)
        c = a / aspect
        found = [np.log(aspect) / 3, x, np.log(1.05 - x) / 3, w, 2 * w * w, 2 * x * w, 1 / (1 + c), x / (x + 0.2)]
        if self.hole:
            hole = w * D / (D + 2 * c)
            found += [np.log(D) / 3, D / (D + 2 * c), D / (D + 6 * c), D / (D + 2 * a)]
            found += [2 * x * (w - hole) / (1 - hole)]
        return np.array(found).T

    def _corners(self) -> np.ndarray:
        return np.array(list(itertools.product((0.0, 1.0), repeat=self.dimensions)))

    def spread_shapes(self, count: int) -> list[Shape]:
        """Sobol points, crowded toward the faces of the box. Its exact corners are left for the checks."""
        sobol = qmc.Sobol(self.dimensions, rng=1).random(2 ** count.bit_length())
        crowded = (sobol + np.sin(np.pi / 2 * sobol) ** 2) / 2
        crowded[:, 1] = sobol[:, 1] ** 0.9
        units = np.r_[self._corners(), np.clip((crowded - 0.04) / 0.92, 0, 1)]
        corners = {self.shape_at(unit) for unit in self._corners()}
        shapes = [self.shape_at(0.015 + 0.97 * u if self.shape_at(u) in corners else u) for u in units]
        taken = set(self.checking_shapes())
        return [shape for shape in dict.fromkeys(shapes) if shape not in taken][:count]

    def is_new(self, shape: Any) -> bool:
        """Whether a solve would tell more than another family's solves do."""
        return True

    def checking_shapes(self) -> list[Shape]:
        """63 other shapes. A third are the box's corners and points on its edges."""
        random, corners, third = np.random.default_rng(2), self._corners(), 21
        if len(corners) > third:  # the half that still holds every corner of any four axes
            corners = corners[corners.sum(1) % 2 == 0]
        edges = corners[random.integers(len(corners), size=third - len(corners))]
        edges[np.arange(len(edges)), np.arange(len(edges)) % self.dimensions] = random.uniform(0.15, 0.85, len(edges))
        inside = qmc.Sobol(self.dimensions, rng=random).random(2 ** (2 * third).bit_length())[: 2 * third]
        return [self.shape_at(unit) for unit in np.r_[corners, edges, inside]]

    def solve(self, shape: Shape, phi_deg: np.ndarray, fine: Fineness) -> list[Betas]:
        """β under each load: of the one crack, or at a hole of one crack and of two."""
        solved = shape._replace(width=shape.width or NO_WIDTH)
        if not self.hole:
            sizes = self.lengths(solved._replace(depth=shape.depth or NO_DEPTH))
            fine = for_length(fine, sizes["c"]) if self.kind == "surface" else fine
            found = in_plate(self.kind, sizes["a"], sizes["c"], 1, sizes["W"], phi_deg, fine)
            return [found if shape.depth else dict.fromkeys(found, found["tension"])]
        assert self.kind != "embedded"
        a, c, t, D, W = self.lengths(solved).values()
        if shape.depth:
            answers = at_hole(self.kind, a, c, t, D, W, phi_deg, fine)
        else:
            alone = self._in_uniform_stress(shape.a_over_c, phi_deg, fine)
            answers = [{load: at * alone for load, at in hole_stresses(self.kind, t, D, W, fine).items()}] * 2
        if not shape.width:  # the stress that reacts the pin vanishes only as 1/W
            answers = [found | {"bearing": found["bearing"] - found["tension"] * D / (2 * W)} for found in answers]
        return answers

    def _in_uniform_stress(self, a_over_c: float, phi_deg: np.ndarray, fine: Fineness) -> np.ndarray:
        """β of a crack so small that the bore looks flat to it."""
        far = 20 * max(a_over_c, 1)
        if self.kind == "corner":
            return in_plate("corner", a_over_c, 1, far, far, phi_deg, fine)["tension"]
        return in_plate("surface", 1, a_over_c, far, 2 * far, 90 - phi_deg, fine)["tension"] / math.sqrt(a_over_c)


FAMILIES = {
    family.name: family
    for family in (
        Family("surface_crack", "surface", 300, 380, slenderest=0.05),
        Family("corner_crack", "corner", 240, 380),
        Family("embedded_crack", "embedded", 100, 200),
        Family("hole_corner_crack", "corner", 520, 700, hole=True),
        Family("hole_surface_crack", "surface", 360, 560, hole=True),
    )
}
