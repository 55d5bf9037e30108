"""The solver against exact values, plane elasticity, a second solver and a finer mesh."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ellipe

from .cracks import FINE, STANDARD, at_hole, hole_stresses, in_plate
from .families import FAMILIES, Shape

TOLERANCE = 0.6  # per cent of the front's largest value
PHI_DEG = np.array([3, 10, 20, 30, 45, 60, 80, 87.0])
# One corner crack with a = 0.7, c = 0.5, t = 1, D = 1.5 and W = 6, at φ = 15, 30, 45, 60 and 75°.
# From NGSolve 6.2: order 5 on unstructured tetrahedra, with K from the crack's opening.
SECOND_SOLVER = {
    "tension": [1.2678, 1.2206, 1.2038, 1.2310, 1.3518],
    "bending": [0.6570, 0.4289, 0.2332, 0.0807, -0.0256],
    "bearing": [0.3951, 0.3866, 0.3905, 0.4126, 0.4729],
}


def irwin(a_over_c: float, phi_deg: ArrayLike) -> np.ndarray:
    """β of an ellipse in an infinite solid."""
    phi, ratio = np.radians(phi_deg), min(a_over_c, 1 / a_over_c)
    return np.sqrt(np.hypot(np.sin(phi), a_over_c * np.cos(phi))) / max(a_over_c, 1) / ellipe(1 - ratio**2)


def _comparisons() -> Iterator[tuple[str, np.ndarray, ArrayLike]]:
    for aspect in (0.05, 0.2, 1, 5):
        far = 60 * max(aspect, 1)
        for load, beta in in_plate("embedded", aspect, 1, far, far, PHI_DEG, powers=(0,)).items():
            yield f"Irwin's ellipse, a/c = {aspect:g}, {load}", beta, irwin(aspect, PHI_DEG)
    thin = hole_stresses("surface", 0.02, 1, 100)
    yield "Kt of a hole in a thin plate (Kirsch)", thin["tension"], 3
    yield "the same under a cosine pin", thin["bearing"] - thin["tension"] / 200, 8 / np.pi**2
    for load, beta in at_hole("corner", 0.7, 0.5, 1, 1.5, 6, np.arange(15.0, 76, 15))[0].items():
        yield f"a second solver, corner crack at a hole, {load}", beta, SECOND_SOLVER[load]
    for name, shape in (("surface_crack", Shape(0.05, 0.9, 0.7)), ("hole_corner_crack", Shape(0.2, 0.9, 0.7, 0.5))):
        standard, fine = (FAMILIES[name].solve(shape, PHI_DEG, mesh)[-1] for mesh in (STANDARD, FINE))
        for load in standard:
            yield f"the fine mesh, the deepest and longest {name}, {load}", standard[load], fine[load]


def validate(comparisons: Iterator[tuple[str, np.ndarray, ArrayLike]] | None = None) -> bool:
    """Print the standard mesh's errors, and say whether all are within the tolerance."""
    worst = 0.0
    for title, found, expected in comparisons or _comparisons():
        error = 100 * (found - np.asarray(expected)) / np.abs(expected).max()
        print(f"{title:<70}{error.min():+.2f} to {error.max():+.2f}%", flush=True)
        worst = max(worst, np.abs(error).max())
    return worst <= TOLERANCE
