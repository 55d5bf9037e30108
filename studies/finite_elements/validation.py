"""The solver against exact and classical values."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from math import pi, sqrt

from .concentrations import kt_edge_notch, kt_hole
from .cracks import center_crack, crack_near_hole, edge_crack, hole_through_crack

TOLERANCE = 1e-3
HALF_PLANE_EDGE_CRACK = 1.12152
# Two cracks at a hole, by (R + c)/R. Newman (NASA TN D-6376) scales K on √(π(R + c)).
NEWMAN_TWO_CRACKS = {1.1: 0.8400, 1.2: 0.9851, 1.5: 1.0582, 2.0: 1.0409, 3.0: 1.0161}


@dataclass(frozen=True)
class Check:
    title: str
    model: Callable[..., dict[str, float]]
    output: str
    reference: float

    def compute(self, refinement: float = 1.0) -> float:
        return self.model(refinement=refinement)[self.output]


CHECKS = [
    Check("centre crack, 2a/W = 0.5 (Isida)", partial(center_crack, 0.25), "tension", 1.1867),
    Check("the same in a square plate (Isida)", partial(center_crack, 0.25, 1), "tension", 1.334),
    Check("edge crack, a/W = 0.5, tension", partial(edge_crack, 0.5), "tension", 2.8246),
    Check("edge crack, a/W = 0.5, bending", partial(edge_crack, 0.5), "bending", 1.497),
    Check("edge crack in a half plane (exact)", partial(edge_crack, 1e-4), "tension", HALF_PLANE_EDGE_CRACK),
    Check("splitting forces in a wide plate (exact)", partial(center_crack, 5e-4), "splitting", 1.0),
    *(
        Check(
            f"two cracks at a hole, (R + c)/R = {reach} (Newman)",
            partial(hole_through_crack, 2, 1000, reach - 1),
            "tension",
            value * sqrt(reach / (reach - 1)),
        )
        for reach, value in NEWMAN_TWO_CRACKS.items()
    ),
    Check(
        "cosine pin pressure, c → 0 (exact)",
        partial(hole_through_crack, 2, 1000, 1e-4),
        "cosine_pin",
        HALF_PLANE_EDGE_CRACK * 8 / pi**2,
    ),
    Check(
        "cosine-squared pin pressure, c → 0 (exact)",
        partial(hole_through_crack, 1, 1000, 1e-4),
        "cosine_squared_pin",
        HALF_PLANE_EDGE_CRACK * 0.75,
    ),
    Check("tiny crack near a hole, R/s = 0.5 (Kirsch)", partial(crack_near_hole, 0.5, 1e-3), "near", 1.21875),
    Check("Kt of a small hole (Kirsch)", partial(kt_hole, 1e-3, 1), "near", 3.0),
    Check("Kt of a shallow semicircular notch (Ling)", partial(kt_edge_notch, 1.0002, 0.0002), "gross_tension", 3.065),
]


def validate() -> bool:
    """Print every check on three meshes, and say whether the standard mesh is within the tolerance."""
    print(f"{'check':<48}{'reference':>10}{'coarse':>10}{'standard':>10}{'fine':>10}{'error':>10}")
    errors, mesh_changes = [], []
    for check in CHECKS:
        coarse, standard, fine = (check.compute(refinement) for refinement in (0.5, 1, 2))
        errors.append(standard / check.reference - 1)
        mesh_changes.append(fine / standard - 1)
        values = "".join(f"{value:10.5f}" for value in (check.reference, coarse, standard, fine))
        print(f"{check.title:<48}{values}{errors[-1]:+10.3%}", flush=True)
    print(f"Largest error: {max(map(abs, errors)):.3%}")
    print(f"Largest change on halving the elements: {max(map(abs, mesh_changes)):.3%}")
    return all(abs(error) <= TOLERANCE for error in errors)
