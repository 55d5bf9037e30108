"""Plane stress on isoparametric six-node triangles, with unit modulus and thickness."""

from collections.abc import Callable, Iterator, Mapping, Sequence

import numpy as np
from scipy.sparse import csc_matrix
from scipy.sparse.linalg import splu

from .mesh import Floats, Indices, Mesh, Point

Traction = Callable[[Floats, Floats], tuple[Floats | float, Floats | float]]  # (x, y) -> (tx, ty)

# Boundary tags that are supports. Any other boundary is free unless a traction names it.
FIXED_X = "fixed_x"
FIXED_Y = "fixed_y"

POISSON = 0.3
HOOKE = np.array([[1, POISSON, 0], [POISSON, 1, 0], [0, 0, (1 - POISSON) / 2]]) / (1 - POISSON**2)

# The six-point rule of degree 4 on the unit triangle, as (s, t, weight).
TRIANGLE_RULE = [
    (s, t, weight / 2)
    for p, weight in [(0.445948490915965, 0.223381589678011), (0.091576213509771, 0.109951743655322)]
    for s, t in [(p, p), (1 - 2 * p, p), (p, 1 - 2 * p)]
]


class Body:
    """A mesh with its stiffness factorised, so that further loads are cheap."""

    def __init__(self, mesh: Mesh) -> None:
        self.mesh = mesh
        self._free = _free_freedoms(mesh)
        self._factors = splu(
            _stiffness(mesh)[self._free][:, self._free].tocsc(),
            permc_spec="MMD_AT_PLUS_A",
            diag_pivot_thresh=0,
            options={"SymmetricMode": True},
        )

    def solve(self, tractions: Mapping[str, Traction], forces: Sequence[tuple[Point, Point]] = ()) -> Floats:
        """Nodal displacements under tractions by boundary tag, and (position, force) pairs on the nearest nodes."""
        nodes = self.mesh.nodes
        load = np.zeros_like(nodes)
        abscissae, weights = np.polynomial.legendre.leggauss(4)
        for tag, traction in tractions.items():
            edges = self.mesh.edges_tagged(tag)
            for fraction, weight in zip((abscissae + 1) / 2, weights / 2, strict=True):
                shape, slope = _edge_shape(fraction)
                x, y = (shape @ nodes[edges]).T
                length = np.hypot(*(slope @ nodes[edges]).T)
                edge_force = np.column_stack([component * length * weight for component in traction(x, y)])
                np.add.at(load, edges, shape[None, :, None] * edge_force[:, None, :])
        for position, force in forces:
            load[np.hypot(*(nodes - position).T).argmin()] += force
        displacement = np.zeros(nodes.size)
        displacement[self._free] = self._factors.solve(load.ravel()[self._free])
        return displacement.reshape(-1, 2)

    def j_integral(self, displacement: Floats, tip_x: float, direction: int, radius: float) -> float:
        """J over the meshed part of a disc about a tip at (tip_x, 0) that advances along x in `direction` (±1).

        The disc must hold no boundary but the crack faces and the ligament.
        """
        nodes = self.mesh.nodes
        ramp = np.clip((1 - np.hypot(nodes[:, 0] - tip_x, nodes[:, 1]) / radius) / 0.8, 0, 1)
        advance = ramp * ramp * (3 - 2 * ramp)  # flat near the tip, so the singular elements drop out
        cells = self.mesh.cells[np.ptp(advance[self.mesh.cells], axis=1) > 0]
        total = 0.0
        for gradients, weights in _quadrature(nodes, cells):
            du = displacement[cells].transpose(0, 2, 1) @ gradients  # du[cell, i, j] = ∂u_i/∂x_j
            advance_gradient = np.einsum("en,enj->ej", advance[cells], gradients)
            strain = np.column_stack([du[:, 0, 0], du[:, 1, 1], du[:, 0, 1] + du[:, 1, 0]])
            stress = strain @ HOOKE
            sigma_x, sigma_y, tau = stress.T
            energy = (stress * strain).sum(1) / 2
            flux_x = sigma_x * du[:, 0, 0] + tau * du[:, 1, 0] - energy
            flux_y = tau * du[:, 0, 0] + sigma_y * du[:, 1, 0]
            total += weights @ (flux_x * advance_gradient[:, 0] + flux_y * advance_gradient[:, 1])
        return float(direction * total)

    def boundary_stress(self, displacement: Floats, tag: str) -> Floats:
        """Tangential stress at the Gauss points of a free boundary, where it equals the tangential strain."""
        edges = self.mesh.edges_tagged(tag)
        stresses = []
        for fraction in 0.5 + np.array([-0.5, 0.5]) / np.sqrt(3):
            _, slope = _edge_shape(fraction)
            tangent = slope @ self.mesh.nodes[edges]
            stresses.append(((slope @ displacement[edges]) * tangent).sum(1) / (tangent * tangent).sum(1))
        return np.column_stack(stresses).ravel()


def _free_freedoms(mesh: Mesh) -> Indices:
    fixed_y = mesh.edges_tagged(FIXED_Y).ravel()
    fixed_x = mesh.edges_tagged(FIXED_X).ravel()
    if not len(fixed_x):  # no load has a net x force, so one pinned node stops the drift and carries nothing
        fixed_x = fixed_y[:1]
    return np.setdiff1d(np.arange(mesh.nodes.size), np.r_[2 * fixed_x, 2 * fixed_y + 1])


def _stiffness(mesh: Mesh) -> csc_matrix:
    blocks = np.zeros((len(mesh.cells), 12, 12))
    for gradients, weights in _quadrature(mesh.nodes, mesh.cells):
        strain = np.zeros((len(gradients), 3, 12))
        strain[:, 0, 0::2] = strain[:, 2, 1::2] = gradients[..., 0]
        strain[:, 1, 1::2] = strain[:, 2, 0::2] = gradients[..., 1]
        blocks += weights[:, None, None] * (strain.transpose(0, 2, 1) @ (HOOKE @ strain))
    freedoms = (2 * mesh.cells[:, :, None] + np.arange(2)).reshape(-1, 12)
    return csc_matrix((blocks.ravel(), (np.repeat(freedoms, 12, 1).ravel(), np.tile(freedoms, 12).ravel())))


def _quadrature(nodes: Floats, cells: Indices) -> Iterator[tuple[Floats, Floats]]:
    """Each cell's shape gradients in x and y, and its weight, one quadrature point at a time."""
    coordinates = nodes[cells].transpose(0, 2, 1)
    for s, t, weight in TRIANGLE_RULE:
        local_gradients = _shape_gradients(s, t)
        jacobian = coordinates @ local_gradients
        determinant = np.linalg.det(jacobian)
        if not (determinant > 0).all():
            raise RuntimeError("the mesh has an inverted element")
        yield local_gradients @ np.linalg.inv(jacobian), weight * determinant


def _shape_gradients(s: float, t: float) -> Floats:
    r = 1 - s - t
    corners = [[1 - 4 * r, 1 - 4 * r], [4 * s - 1, 0], [0, 4 * t - 1]]
    midsides = [[4 * (r - s), -4 * s], [4 * t, 4 * s], [-4 * t, 4 * (r - t)]]
    return np.array(corners + midsides)


def _edge_shape(t: float) -> tuple[Floats, Floats]:
    """The shape functions of an edge's start, middle and end, and their slopes."""
    shape = np.array([(1 - t) * (1 - 2 * t), 4 * t * (1 - t), t * (2 * t - 1)])
    return shape, np.array([4 * t - 3, 4 - 8 * t, 4 * t - 1])
