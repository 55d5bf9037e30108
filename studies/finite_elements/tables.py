"""The tables: where each lives, its points, and the model that fills it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import product
from pathlib import Path

from . import concentrations, cracks

REPOSITORY = Path(__file__).resolve().parents[2]
SHIPPED = Path("engine/sifgrid/solutions/data")
REFERENCE = Path("tests/reference/fe")

Row = tuple[float, ...]


@dataclass(frozen=True)
class Table:
    folder: Path  # relative to the repository
    inputs: tuple[str, ...]  # columns, and the model's argument names
    outputs: tuple[str, ...]
    model: Callable[..., dict[str, float]]
    points: Sequence[Row]

    def compute_row(self, point: Row) -> str:
        values = self.model(**dict(zip(self.inputs, point, strict=True)))
        return ",".join([*(f"{value:.6g}" for value in point), *(f"{values[name]:.5g}" for name in self.outputs)])

    def compute_csv(self) -> str:
        return "\n".join([",".join(self.inputs + self.outputs), *map(self.compute_row, self.points)]) + "\n"


def _steps(first: float, last: float, step: float) -> list[float]:
    return [round(first + index * step, 6) for index in range(round((last - first) / step) + 1)]


def _grid(*axes: Sequence[float]) -> list[Row]:
    return list(product(*axes))


def _hole_points() -> list[Row]:
    ligament_fractions = (0.02, 0.05, *_steps(0.1, 0.8, 0.1))
    wide_plate_cracks = (0.01, 0.05, 0.1, 0.2, 0.3, 0.5, 0.75, 1, 1.5, 2, 3, 5, 7, 10, 15)
    shapes = [(w, round(fraction * (w - 1), 6)) for w, fraction in _grid((1.5, 2, 3, 4, 8, 20), ligament_fractions)]
    shapes += [(1000, c) for c in wide_plate_cracks]
    return [(count, *shape) for count in (1, 2) for shape in shapes]


_HEIGHTS = (0.4, 0.45, 0.5, 0.55, 0.6, 0.7, 0.8, 0.9, 1.0, 1.2, 1.5, 2.0, 3.0)
_WIDTHS_AND_RADII = _grid(
    (1.02, 1.035, 1.05, 1.075, 1.1, 1.15, 1.2, 1.3, 1.5, 1.75, 2, 2.5, 3),
    (0.01, 0.015, 0.025, 0.035, 0.05, 0.07, 0.1, 0.15, 0.2, 0.3, 0.4, 0.5),
)

_AT_NODES = {
    "center_crack_finite_height": Table(
        SHIPPED, ("H_over_W", "a_over_W"), ("tension",), cracks.center_crack, _grid(_HEIGHTS, _steps(0.025, 0.4, 0.025))
    ),
    "crack_near_hole": Table(
        SHIPPED,
        ("R_over_s", "a_over_gap"),
        ("near", "far"),
        cracks.crack_near_hole,
        _grid((0.025, *_steps(0.05, 0.85, 0.05)), (*_steps(0.1, 0.7, 0.1), *_steps(0.75, 0.9, 0.05))),
    ),
    "kt_hole": Table(
        SHIPPED,
        ("R_over_b", "b_over_far"),
        ("near", "far"),
        concentrations.kt_hole,
        _grid(_steps(0.05, 0.85, 0.05), (0.01, *_steps(0.1, 1, 0.1))),
    ),
    "kt_edge_notch": Table(
        SHIPPED,
        ("W_over_d", "r_over_d"),
        ("gross_tension", "net_tension", "net_bending"),
        concentrations.kt_edge_notch,
        _WIDTHS_AND_RADII,
    ),
    "kt_shoulder_fillet": Table(
        SHIPPED, ("W_over_d", "r_over_d"), ("net_tension",), concentrations.kt_shoulder_fillet, _WIDTHS_AND_RADII
    ),
    "center_crack": Table(
        REFERENCE, ("a_over_W",), ("tension", "splitting"), cracks.center_crack, _grid(_steps(0.025, 0.45, 0.025))
    ),
    "edge_crack": Table(
        REFERENCE, ("a_over_W",), ("tension", "bending"), cracks.edge_crack, _grid(_steps(0.05, 0.9, 0.05))
    ),
    "double_edge_crack": Table(
        REFERENCE, ("a_over_W",), ("tension",), cracks.double_edge_crack, _grid(_steps(0.025, 0.45, 0.025))
    ),
    "offset_crack": Table(
        REFERENCE,
        ("b_over_W", "a_over_b"),
        ("near", "far"),
        cracks.offset_crack,
        _grid((0.001, 0.02, 0.05, 0.1, 0.175, 0.25, 0.325, 0.4, 0.5), _steps(0.1, 0.9, 0.1)),
    ),
    "hole_through_crack": Table(
        REFERENCE, ("cracks", "W_over_D", "c_over_R"), ("tension", "bearing"), cracks.hole_through_crack, _hole_points()
    ),
    "lug_through_crack": Table(
        REFERENCE,
        ("W_over_D", "c_over_ligament"),
        ("bearing",),
        cracks.lug_through_crack,
        _grid((1.5, 2, 2.5, 3, 4, 6), (0.02, 0.05, 0.1, 0.2, 0.4, 0.6, 0.8)),
    ),
    "notch_crack": Table(
        REFERENCE,
        ("e_over_W", "r_over_e", "c_over_r"),
        ("tension",),
        cracks.notch_crack,
        _grid((0.05, 0.0875, 0.2), (0.25, 0.5, 1), (0.01, 0.05, 0.1, 0.2, 0.4, 0.8, 1.5)),
    ),
}

# Middles of cells, where interpolation is at its worst. The first and last cell of every axis are among them.
_MID_WIDTHS_AND_RADII = _grid((1.0275, 1.0875, 1.25, 1.625, 2.75), (0.0125, 0.02, 0.06, 0.175, 0.45))
_MID_CELLS = {
    "center_crack_finite_height": _grid((0.425, 0.575, 0.85, 1.35, 2.5), (0.0125, 0.0375, 0.2125, 0.3375, 0.3875)),
    "crack_near_hole": _grid((0.0125, 0.075, 0.425, 0.725, 0.825), (0.05, 0.15, 0.45, 0.775, 0.875)),
    "kt_hole": _grid((0.025, 0.075, 0.425, 0.725, 0.825), (0.055, 0.15, 0.45, 0.75, 0.95)),
    "kt_edge_notch": _MID_WIDTHS_AND_RADII,
    "kt_shoulder_fillet": _MID_WIDTHS_AND_RADII,
}

TABLES = _AT_NODES | {
    f"between_nodes/{name}": replace(_AT_NODES[name], folder=REFERENCE, points=points)
    for name, points in _MID_CELLS.items()
}
