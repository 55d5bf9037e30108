"""The shapes that are solved for the elasticity fits, and for measuring the formulas.

A range is covered by charts, each of which maps a unit cube onto it. Where two limits cut each other, one chart cannot
have all the corners. A length of 0 or infinity is stood in for by one whose effect is under 0.05%.
"""

import itertools
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial

import numpy as np
from scipy.stats import qmc

from . import models

Shape = tuple[float, ...]
SHORTEST = 2e-4  # a crack, over the radius or the width that it is compared with
FARTHEST = 2e-3  # a hole or a crack, over its distance from an edge
INSET = 0.01  # of a chart's side: the corners themselves are kept for checking


@dataclass(frozen=True)
class Family:
    solution: str
    inputs: tuple[str, ...]  # keywords of `sifgrid.beta`, and the model's first arguments
    model: Callable[..., dict[str, float]]
    outputs: tuple[str, ...]
    charts: Sequence[Callable[..., Shape]]
    fitting_solves: int = 0  # on each chart
    checking_solves: int = 63
    options: Mapping[str, int] = field(default_factory=dict)

    @property
    def name(self) -> str:
        return "_".join([self.solution, *map(str, self.options.values())])

    @property
    def fitted_parts(self) -> list[str]:
        """Where the pin's pressure is solved apart, bearing is a sum of the other parts."""
        return [name for name in self.outputs if name != "bearing" or "cosine_pin" not in self.outputs]

    def fitting_shapes(self) -> list[Shape]:
        """Sobol points that crowd toward the edges, as Chebyshev's nodes do."""
        if not self.fitting_solves:
            return []
        spread = qmc.Sobol(len(self.inputs), seed=1).random(1024)[: self.fitting_solves]
        near_corners = [INSET + (1 - 2 * INSET) * corner for corner in self._corners()]
        return self._on_every_chart([*near_corners, *np.sin(np.pi / 2 * spread) ** 2])

    def checking_shapes(self) -> list[Shape]:
        """The first third are the corners and points on the edges; on a line, they lie at and near its ends."""
        random, size = np.random.default_rng(1 + len(self.charts)), len(self.inputs)
        corners = self._on_every_chart(self._corners())
        edges = random.integers(2, size=(self.checking_solves, size)).astype(float)
        for point in edges:
            along = random.random()
            point[random.integers(size)] = along if size > 1 else abs(point[0] - 0.05 * along)
        rim = list(dict.fromkeys(corners + self._on_charts_in_turn(edges)))[: self.checking_solves // 3]
        return rim + self._on_charts_in_turn(random.random((self.checking_solves - len(rim), size)))

    def _corners(self) -> np.ndarray:
        return np.array(list(itertools.product((0.0, 1.0), repeat=len(self.inputs))))

    def _on_every_chart(self, points: Sequence[np.ndarray] | np.ndarray) -> list[Shape]:
        return list(dict.fromkeys(_rounded(chart(*point)) for chart in self.charts for point in points))

    def _on_charts_in_turn(self, points: np.ndarray) -> list[Shape]:
        return [_rounded(self.charts[i % len(self.charts)](*point)) for i, point in enumerate(points)]


def _rounded(shape: Shape) -> Shape:
    return tuple(float(f"{value:.8g}") for value in shape)


def _between(low: float, high: float, share: float) -> float:
    return low + (high - low) * share


def _geometric(low: float, high: float, share: float) -> float:
    return float(low * (high / low) ** share)


def _box(*ends: tuple[float, float]) -> list[Callable[..., Shape]]:
    return [lambda *shares: tuple(_between(*pair, share) for pair, share in zip(ends, shares, strict=True))]


def _crack_over_radius(longest: float, share: float) -> float:
    """Even in √(R/(R + c))."""
    return float(_between((1 + SHORTEST) ** -0.5, (1 + longest) ** -0.5, share) ** -2 - 1)


def _by_crack(longest: float, largest_hole: float, size: float, reach: float) -> tuple[float, float]:
    """c/D and R/b, for an edge b from the hole's centre. The crack takes up to 0.8 of the ligament."""
    c = _crack_over_radius(longest, size)
    return c / 2, _between(FARTHEST / (1 + c), min(largest_hole, 0.8 / (c + 0.8)), reach)


def _by_ligament(longest: float, largest_hole: float, hole: float, cracked: float) -> tuple[float, float]:
    radius = _between(0.8 / (longest + 0.8), largest_hole, hole)
    return _between(SHORTEST, 0.8 * (1 / radius - 1), cracked) / 2, radius


def _offset_hole(chart: Callable[..., tuple[float, float]], first: float, second: float, offset: float) -> Shape:
    c_over_D, radius = chart(5000, 0.5, first, second)
    return c_over_D, 2 * radius, _between(FARTHEST, 0.5, offset)


def _notch(depth: float, radius: float, c: float) -> Shape:
    """From lengths over the net width. A flank much shorter than an element would not mesh."""
    sharpness = radius / depth
    sharpness = 1 if sharpness > 1 - 1e-9 else min(sharpness, 0.99)
    return depth / (1 + depth), sharpness, c / (sharpness * depth)


def _notch_by_root(deep: float, blunt: float, size: float) -> Shape:
    depth = _geometric(0.02, 2, deep)
    radius = _geometric(0.01, min(depth, 0.5), blunt)
    share = _between(SHORTEST, 0.998 / (0.998 + radius / 2), size)
    return _notch(depth, radius, radius / 2 * share / (1 - share))


def _notch_by_ligament(blunt: float, deep: float, size: float) -> Shape:
    radius = _geometric(0.01, 0.5, blunt)
    return _notch(_geometric(max(radius, 0.02), 2, deep), radius, _between(SHORTEST * radius, 0.998, size**2))


def _lug(hole: float, cracked: float) -> Shape:
    D_over_W = _between(0.25, 0.5, hole)
    return _crack_over_radius(0.8 * (1 / D_over_W - 1), cracked) / 2, D_over_W


def _solve_hole(count: int, c_over_D: float, D_over_W: float) -> dict[str, float]:
    return models.hole_through_crack(count, 1 / D_over_W, 2 * c_over_D)


def _solve_lug(c_over_D: float, D_over_W: float) -> dict[str, float]:
    return models.lug_through_crack(1 / D_over_W, 2 * c_over_D / (1 / D_over_W - 1))


_DEPTH, _AT_HOLE, _FORCE = ("a_over_W",), ("c_over_D", "D_over_W"), ("force",)
_PINNED = ("force", "snug_pin")
_HOLE_CHARTS = (_by_crack, _by_ligament)
_ALL = (
    *(
        Family(
            "hole_through_crack",
            _AT_HOLE,
            partial(_solve_hole, count),
            ("tension", "bearing", "cosine_pin"),
            [partial(chart, 15, 2 / 3) for chart in _HOLE_CHARTS],
            128,
            options={"cracks": count},
        )
        for count in (1, 2)
    ),
    Family(
        "offset_hole_through_crack",
        ("c_over_D", "D_over_b", "b_over_W"),
        models.offset_hole_through_crack,
        ("tension", "bearing", "cosine_pin", "reaction"),
        [partial(_offset_hole, chart) for chart in _HOLE_CHARTS],
        384,
        90,
    ),
    Family("edge_crack", _DEPTH, models.edge_crack, ("tension", "bending"), _box((SHORTEST, 0.9)), 24),
    Family("double_edge_crack", _DEPTH, models.double_edge_crack, ("tension",), _box((SHORTEST, 0.45)), 24),
    Family(
        "offset_crack",
        ("b_over_W", "a_over_b"),
        models.offset_crack,
        ("near", "far"),
        _box((FARTHEST, 0.5), (FARTHEST, 0.9)),
        96,
    ),
    Family(
        "notch_crack",
        ("e_over_W", "r_over_e", "c_over_r"),
        models.notch_crack,
        ("tension",),
        [_notch_by_root, _notch_by_ligament],
        320,
        90,
    ),
    Family("lug_through_crack", _AT_HOLE, _solve_lug, ("bearing",), [_lug], 48),
    Family(
        "three_point_bend_specimen",
        ("a_over_W", "S_over_W"),
        models.three_point_bend,
        _FORCE,
        [lambda deep, short: (_between(SHORTEST, 0.95, deep), 1 / _between(0.1, 0.5, short))],
        64,
    ),
    Family("bend_specimen", _DEPTH, models.three_point_bend, _FORCE, _box((SHORTEST, 0.99))),
    Family("compact_specimen", _DEPTH, models.compact, _PINNED, _box((0.2, 0.99))),
    Family("disk_compact_specimen", _DEPTH, models.disk_compact, _PINNED, _box((0.2, 0.99))),
)
FAMILIES = {family.name: family for family in _ALL}
