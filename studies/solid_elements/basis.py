"""Shape functions of curved hexahedra of any order."""

import numpy as np
from numpy.polynomial import legendre
from numpy.typing import ArrayLike


class Basis:
    """Lagrange polynomials on Lobatto nodes, sampled at Gauss points. Node and point numbers run in C order."""

    def __init__(self, order: int, face_points: int = 0) -> None:
        """A load on a face is integrated at `face_points` each way, or else at as many as the volume has."""
        self.order, self.n = order, order + 1
        self.nodes = np.r_[-1, legendre.Legendre.basis(order).deriv().roots(), 1]
        self.points, self.weights = legendre.leggauss(self.n)
        self.N, self.D = N, D = self.at(self.points), self.at(self.points, derivative=1)
        self.gradients = _gradients(N, D)
        self.volumes = np.kron(np.kron(self.weights, self.weights), self.weights)
        points, weights = legendre.leggauss(face_points or self.n)
        N, D = self.at(points), self.at(points, derivative=1)
        self.face_values, self.face_areas = np.kron(N, N), np.kron(weights, weights)
        self.face_slopes = np.stack([np.kron(D, N), np.kron(N, D)], 1)

    def at(self, x: np.ndarray, derivative: int = 0) -> np.ndarray:
        coefficients = np.linalg.inv(legendre.legvander(self.nodes, self.order))
        return legendre.legval(x, legendre.legder(coefficients, derivative)).T

    def spread(self, edges: ArrayLike) -> np.ndarray:
        """The nodes of the intervals between `edges`, one row an interval."""
        marks, share = np.asarray(edges, float), (self.nodes + 1) / 2
        return marks[..., :-1, None] * (1 - share) + marks[..., 1:, None] * share

    def in_element(self, xyz: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Gradients [point, direction, node] and the volume of each point."""
        jacobian = (self.gradients.reshape(-1, len(xyz)) @ (xyz - xyz[0])).reshape(-1, 3, 3)
        determinant = np.linalg.det(jacobian)
        if determinant.min() * determinant.max() <= 0:
            raise ValueError("an element is turned inside out")
        return np.linalg.inv(jacobian) @ self.gradients, np.abs(determinant) * self.volumes

    def at_node(self, xyz: np.ndarray, node: int) -> np.ndarray:
        """Gradients [direction, node] at one of an element's nodes."""
        slopes = _gradients(self.at(self.nodes), self.at(self.nodes, derivative=1))[node]
        return np.linalg.solve(slopes @ (xyz - xyz[0]), slopes)

    def on_face(self, xyz: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Surface gradients [point, direction, node] and the area of each point."""
        tangents = self.face_slopes @ xyz
        area = np.linalg.norm(np.cross(tangents[:, 0], tangents[:, 1]), axis=1) * self.face_areas
        return np.linalg.pinv(tangents) @ self.face_slopes, area


def _gradients(N: np.ndarray, D: np.ndarray) -> np.ndarray:
    return np.stack([np.kron(np.kron(a, b), c) for a, b, c in ((D, N, N), (N, D, N), (N, N, D))], 1)
