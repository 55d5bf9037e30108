"""A solid mesh with its supports and loads. x runs along the width, y along the load, z through the thickness."""

import functools
from collections.abc import Callable, Iterator, Mapping
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from .basis import Basis
from .elasticity import Factors

Place = Callable[[np.ndarray, np.ndarray, np.ndarray], np.ndarray]  # (x, z, sweep) → [..., (x, y, z)]


class Load(NamedTuple):
    faces: np.ndarray
    traction: Callable[[np.ndarray], np.ndarray]  # of the points


class Pull(NamedTuple):
    """A load on one face."""

    load: int
    face: np.ndarray
    gradients: np.ndarray
    forces: np.ndarray  # [point, direction]


def swept(
    basis: Basis, quads: np.ndarray, index: np.ndarray, layers: np.ndarray, place: Place
) -> tuple[np.ndarray, np.ndarray]:
    """The nodes [cell, node, (x, y, z)] and the grid positions of the cells that `quads` sweep out."""
    x, z = quads[None, :, None, ..., 0], quads[None, :, None, ..., 1]
    nodes = place(*np.broadcast_arrays(x, z, basis.spread(layers)[:, None, :, None, None]))
    positions = [np.c_[index, np.full(len(index), k)] for k in range(len(layers) - 1)]
    return nodes.reshape(-1, basis.n**3, 3), np.concatenate(positions)


def _merged(nodes: np.ndarray, tolerance: float) -> tuple[np.ndarray, np.ndarray]:
    """Distinct points, and each given point's number among them."""
    flat = nodes.reshape(-1, 3)
    first = np.arange(len(flat))
    pairs = KDTree(flat).query_pairs(tolerance, output_type="ndarray")
    np.minimum.at(first, pairs[:, 1], pairs[:, 0])
    kept, numbers = np.unique(first, return_inverse=True)
    return flat[kept], numbers.reshape(nodes.shape[:-1])


class Body:
    """Only y ≥ 0 is modelled. Nodes within `tolerance` of each other are one."""

    def __init__(self, basis: Basis, nodes: np.ndarray, index: np.ndarray, tolerance: float) -> None:
        self.basis, self.index, self.tolerance = basis, index, tolerance
        self.xyz, self.cells = _merged(nodes, tolerance)
        self.fixed = np.zeros(self.xyz.shape, bool)

    def lies_at(self, axis: int, position: float) -> np.ndarray:
        return np.abs(self.xyz[:, axis] - position) < self.tolerance

    def _faces(self, on: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        cubes = self.cells.reshape(-1, *[self.basis.n] * 3)
        sides = np.concatenate([cubes.take(end, axis).reshape(len(cubes), -1) for axis in (1, 2, 3) for end in (0, -1)])
        # A collapsed side has no area, and its inner nodes repeat those of its edges.
        whole = on[sides].all(1) & (sides[:, self.basis.n + 1] != sides[:, 1])
        whole &= sides[:, self.basis.n + 1] != sides[:, self.basis.n]
        return sides[whole], np.flatnonzero(whole) % len(cubes)

    def faces(self, on: np.ndarray) -> np.ndarray:
        """The faces whose nodes all satisfy `on`."""
        return self._faces(on)[0]

    def lengthen(self, edges: np.ndarray, axis: int = 1) -> None:
        """Extrude the faces at edges[0] along y, or along another axis."""
        for ys in self.basis.spread(edges):
            faces, owners = self._faces(self.lies_at(axis, ys[0]))
            nodes, local = np.unique(faces, return_inverse=True)
            added = np.tile(self.xyz[nodes], (self.basis.order, 1))
            added[:, axis] = ys[1:].repeat(len(nodes))
            stack = np.r_[nodes, len(self.xyz) + np.arange(len(added))].reshape(self.basis.n, -1)
            cells = stack[:, local.reshape(faces.shape)].transpose(1, 0, 2).reshape(len(faces), -1)
            self.cells, self.index = np.r_[self.cells, cells], np.r_[self.index, self.index[owners] + [0, 1, 0]]
            self.xyz, self.fixed = np.r_[self.xyz, added], np.r_[self.fixed, np.zeros(added.shape, bool)]

    def nearest(self, point: tuple[float, float, float]) -> int:
        return int(np.linalg.norm(self.xyz - point, axis=1).argmin())

    def hold(self, near: tuple[float, float, float], direction: int) -> None:
        self.fixed[self.nearest(near), direction] = True

    def pulls(self, loads: Mapping[str, Load]) -> Iterator[Pull]:
        on_face = functools.cache(lambda *face: self.basis.on_face(self.xyz[list(face)]))  # loads share their faces
        for k, (faces, traction) in enumerate(loads.values()):
            for face in faces:
                gradients, area = on_face(*face)
                yield Pull(k, face, gradients, traction(self.basis.face_values @ self.xyz[face]) * area[:, None])

    def forces(self, pulls: list[Pull]) -> np.ndarray:
        forces = np.zeros((*self.xyz.shape, pulls[-1].load + 1))
        for pull in pulls:
            np.add.at(forces[:, :, pull.load], pull.face, self.basis.face_values.T @ pull.forces)
        return forces

    def displacements(self, pulls: list[Pull]) -> Iterator[np.ndarray]:
        """[node, direction, load]. If the body crosses x = 0, also those of its part x ≥ 0 with that part's mirror."""
        right = self.xyz[:, 0] > -self.tolerance
        factors = Factors(self.basis, self.xyz, self.cells, self.index, self.fixed, right[self.cells].all(1))
        yield factors.displacements(self.forces(pulls))
        if not right.all():
            mirrored = factors.first_alone(held=np.outer(self.lies_at(0, 0), [True, False, False]))
            yield mirrored.displacements(self.forces([pull for pull in pulls if right[pull.face].all()]))
