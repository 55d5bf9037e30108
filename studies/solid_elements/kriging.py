"""Interpolates between solved shapes with a Gaussian process, and says where it is least sure.

A polynomial of hundreds of terms would swing between so few solves. It is fitted to this interpolant instead.
"""

from collections.abc import Mapping

import numpy as np
from scipy.linalg import cho_factor, cho_solve
from scipy.optimize import minimize
from scipy.spatial.distance import cdist

from .families import Family, Fronts, Shape


def _trend(family: Family, load: str, tension: Fronts) -> tuple[np.ndarray, np.ndarray]:
    """A scale and an offset, such that (β − offset)/scale varies little. `tension` may be unknown for its own trend."""
    aspect, x, w, D = np.array(tension.shapes).T[..., None]
    phi, nothing = np.radians(tension.phi_deg), np.zeros(1)
    if load == "bending":
        return tension.beta, nothing
    trend = np.sqrt(np.hypot(np.sin(phi), aspect * np.cos(phi)) / (1 + 1.464 * aspect**1.65))
    trend /= np.sqrt(np.cos(np.pi / 2 * w * np.sqrt(x)))
    if not family.hole:
        return trend / (1 - x * w) ** (0.6 if family.kind == "corner" else 0), nothing
    c_over_R = x / aspect / D * (1 if family.buried else 2)
    z, D_over_W = 1 / (1 + c_over_R * np.cos(0.85 * phi)), w / (1 + c_over_R)
    if load == "bearing":  # the offset is the part of the stress that reacts the pin, which is exact
        return tension.beta * (0.6 / (1 + c_over_R) + 0.4 * z * z) * (1 + D_over_W), tension.beta * D_over_W / 2
    return trend * (1 + 0.75 * z + 1.25 * z**4) / np.sqrt(np.cos(np.pi / 2 * D_over_W)), nothing


class _Process:
    """A rational quadratic kernel, with a length for each feature from the likelihood of the values' main modes."""

    def __init__(self, points: np.ndarray, values: np.ndarray) -> None:
        self.points, self.mean = points, values.mean(0)
        count, squares = len(points), (points[:, None] - points) ** 2
        modes = np.linalg.svd(values - self.mean, full_matrices=False)[0][:, :3]

        def inverted(logs: np.ndarray) -> tuple[np.ndarray, np.ndarray, float]:
            root = 1 / (1 + squares @ np.exp(logs[:-1]) / 2)
            factor = cho_factor(root * root + np.exp(logs[-1]) * np.eye(count))
            return root, cho_solve(factor, np.eye(count)), np.log(factor[0].diagonal()).sum()

        def unlikeliness(logs: np.ndarray) -> tuple[float, np.ndarray]:
            root, inverse, volume = inverted(logs)
            weights = inverse @ modes
            sizes = (modes * weights).sum(0)
            slope = (inverse - count * (weights / sizes) @ weights.T / len(sizes)) / 2
            gradient = np.r_[-np.tensordot(slope * root * root * root, squares), np.trace(slope)] * np.exp(logs)
            return count / 2 * np.log(sizes).mean() + volume, gradient

        start, bounds = np.r_[np.full(points.shape[1], -2.0), -12], [(-9, 3)] * points.shape[1] + [(-20, -5)]
        logs = minimize(unlikeliness, start, jac=True, bounds=bounds, options={"maxiter": 25}).x
        self.scales, self.noise, self.inverse = np.exp(logs[:-1] / 2), np.exp(logs[-1]), inverted(logs)[1]
        self.weights = self.inverse @ (values - self.mean)

    def _kernel(self, left: np.ndarray, right: np.ndarray) -> np.ndarray:
        return (1 + cdist(left * self.scales, right * self.scales, "sqeuclidean") / 2) ** -2

    def __call__(self, points: np.ndarray) -> np.ndarray:
        return self.mean + self._kernel(points, self.points) @ self.weights

    def least_sure(self, points: np.ndarray, count: int) -> list[int]:
        """Each choice takes the earlier ones as solved, which needs no values."""
        across = self._kernel(points, self.points)
        solved = across @ self.inverse
        variance = 1 - (solved * across).sum(1)
        columns, chosen = np.zeros((count, len(points))), []
        for i in range(count):
            chosen.append(best := int(variance.argmax()))
            shared = self._kernel(points, points[[best]])[:, 0] - solved @ across[best] - columns[:, best] @ columns
            columns[i] = shared / np.sqrt(variance[best] + self.noise)
            variance -= columns[i] ** 2
            variance[best] = -np.inf
        return chosen


def smooth(family: Family, solves: Mapping[str, Fronts], load: str) -> np.ndarray:
    scale, offset = _trend(family, load, solves["tension"])
    ratio = (solves[load].beta - offset) / scale
    return ratio if load == "bending" else np.log(ratio)  # bending changes sign


def by_modes(
    family: Family, solved: list[Shape], values: np.ndarray, shapes: list[Shape], apart: int = 5
) -> np.ndarray:
    """`values` [shape, angle] at other shapes. A front's main modes vary in different ways, so each has a process."""
    known, wanted = family.features(solved), family.features(shapes)
    groups = np.split(np.linalg.svd(values - values.mean(0), full_matrices=False)[2], range(1, apart + 1))
    return np.asarray(sum(_Process(known, values @ group.T)(wanted) @ group for group in groups))


def interpolate(family: Family, solves: Mapping[str, Fronts], shapes: list[Shape]) -> dict[str, Fronts]:
    """Every load's fronts at other shapes."""
    solved, phi_deg, _ = solves["tension"]
    found = {"tension": Fronts(shapes, phi_deg, np.empty(0))}
    for load in solves:
        ratio = by_modes(family, solved, smooth(family, solves, load), shapes)
        scale, offset = _trend(family, load, found["tension"])
        found[load] = Fronts(shapes, phi_deg, offset + scale * (ratio if load == "bending" else np.exp(ratio)))
    return found


def least_sure(family: Family, solved: list[Shape], values: np.ndarray, count: int) -> list[Shape]:
    """The shapes to solve next, from `values` [shape, anything] that vary smoothly."""
    shapes = sorted(set(filter(family.is_new, family.spread_shapes(4096))) - set(solved))
    return [shapes[i] for i in _Process(family.features(solved), values).least_sure(family.features(shapes), count)]
