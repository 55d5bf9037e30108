"""The boundary integral equation, and the field that solves it.

Muskhelishvili's potentials give the resultant force f = φ + z·conj φ′ + conj ψ = i∫(X + iY)ds. Every edge and crack
carries dislocations of density μ, a polynomial on each panel. With F the known resultant along the edges, less that of
the remote stress and of the point forces,

    ∫[2μ·ln|z − t| + conj μ·(z − t)/conj(z − t)]ds + conj[(1/2πi)∮conj F dt/(t − z)] = F(z) + constant

is met at the nodes. The second term makes the field zero outside the material, so a convex corner needs no grading.
Chains that touch share one constant, and have no net dislocation. A closed contour has a free rotation, which one more
equation removes.
"""

from __future__ import annotations

import dataclasses
import functools
import math
from collections.abc import Callable, Iterator

import numpy as np
from numpy.polynomial import legendre
from scipy import sparse
from scipy.linalg import lapack

from ..errors import InputError
from .geometry import Geometry
from .integrals import BLOCK, Influences, far_copies, influences
from .loading import Loading
from .mesh import Mesh, gauss


def _blocks(mesh: Mesh, count: int) -> Iterator[slice]:
    step = max(BLOCK // mesh.z.size, 64)
    return (slice(first, min(first + step, count)) for first in range(0, count, step))


@dataclasses.dataclass(frozen=True)
class Field:
    """The solution for each case of a loading, in plane stress."""

    mesh: Mesh
    loading: Loading
    points: np.ndarray  # at which the loading's forces act
    poisson: float
    known: np.ndarray  # [case, node]: F
    dislocations: np.ndarray  # [case, node]: μ times the node's weight
    sensitivity: np.ndarray  # [mode, tip, node]: how much K_I and K_II change with a misfit in the equation there

    @property
    def kappa(self) -> float:
        return _kappa(self.poisson)

    @functools.cached_property
    def sources(self) -> np.ndarray:
        """[case, point]: A in each point force's potential, φ = A·ln(z − point)."""
        return _sources(self.loading.forces, self.poisson)

    def combined(self, weights: np.ndarray) -> Field:
        """New cases, as sums of these with weights [new case, case]."""
        loading = Loading(*(weights @ part for part in self.loading))
        return dataclasses.replace(
            self, loading=loading, known=weights @ self.known, dislocations=weights @ self.dislocations
        )

    def _layers(self, points: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """[case, point]: the part of f that comes from the dislocations' logarithm, and the rest of the edges' part."""
        logs, rest = np.empty((2, len(self.known), len(points)), complex)
        for block in _blocks(self.mesh, len(points)):
            kernels = influences(self.mesh, points[block])
            logs[:, block] = self.dislocations @ kernels.log
            rest[:, block] = self.dislocations.conj() @ kernels.spin + _cauchy_term(self.mesh, self.known, kernels)
        return logs, rest

    def resultant(self, points: np.ndarray) -> np.ndarray:
        """f [case, point] at points in order along a line in the material."""

        def angles_from(sources: np.ndarray) -> np.ndarray:
            return np.unwrap(np.angle(points - sources[:, None]))

        direct = _direct(self.loading, self.points, self.poisson, self.mesh.geometry, points, angles_from)
        return direct + sum(self._layers(points))

    def displacements(self, points: np.ndarray, radii: np.ndarray) -> np.ndarray:
        """E·(u + iv) [case, point], up to a rigid motion. The material is rigid within `radii` of each point force."""
        kappa, (logs, rest) = self.kappa, self._layers(points)
        found = (kappa - 1) / 2 * logs - rest
        for block in _blocks(self.mesh, len(points)):
            found[:, block] += 1j * (kappa + 1) * self.dislocations @ self.mesh.angles_from(points[block]).T
        sx, sy, txy = self.loading.remote.T[..., None]
        found += (kappa - 1) * (sx + sy) / 4 * points - ((sy - sx) / 2 - 1j * txy) * points.conj()
        apart = points - self.points[:, None]
        distance = np.maximum(abs(apart), radii[:, None])
        found += _summed(2 * kappa * self.sources, np.log(distance))
        found -= _summed(self.sources.conj(), (apart / distance) ** 2)
        return (1 + self.poisson) * found

    def wall_potential(self) -> np.ndarray:
        """φ′ [case, node] on the outline and the holes, where the dislocations are its jump from zero."""
        mesh, walls = self.mesh, slice(self.mesh.wall_panels * self.mesh.order)
        found = -2j * np.pi * self.dislocations[:, walls] / (mesh.dz_dx * mesh.rule.weights).ravel()[walls]
        apart, period = mesh.z.ravel()[walls] - self.points[:, None], mesh.geometry.period
        found += self.sources @ (np.pi / period / np.tan(np.pi * apart / period) if period else 1 / apart)
        return found + self.loading.remote[:, :2].sum(1, keepdims=True) / 4

    def k(self) -> np.ndarray:
        """K_I + iK_II [case, tip]."""
        by_panel = self.dislocations.reshape(len(self.known), *self.mesh.z.shape)
        return (by_panel[:, self.mesh.tip_panels].conj() * _tip_weights(self.mesh)).sum(-1)


def _kappa(poisson: float) -> float:
    return (3 - poisson) / (1 + poisson)


def _sources(forces: np.ndarray, poisson: float) -> np.ndarray:
    return forces * (-1 / (2 * math.pi * (1 + _kappa(poisson))))


def _direct(
    loading: Loading, points: np.ndarray, poisson: float, geometry: Geometry, z: np.ndarray,
    angles_from: Callable[[np.ndarray], np.ndarray],
) -> np.ndarray:  # fmt: skip
    """f [case, z] of the remote stress and the point forces. `angles_from` gives arg(z − point) with no jump."""
    sx, sy, txy = loading.remote.T[..., None]
    found = (sx + sy) / 2 * z + ((sy - sx) / 2 - 1j * txy) * z.conj()
    if not points.size:
        return found
    kappa, sources, logs, spins = _kappa(poisson), _sources(loading.forces, poisson), 0j, 0j
    for shift in geometry.shifts:
        apart = z - (points + shift)[:, None]
        logs, spins = logs + np.log(abs(apart)) + 1j * angles_from(points + shift), spins + apart / apart.conj()
    if geometry.period:
        log, cauchy = far_copies(apart := z - points[:, None], geometry.period)
        logs, spins = logs + log, spins + 2j * apart.imag * cauchy.conj()
    return found + _summed(sources, logs - kappa * np.conj(logs)) + _summed(sources.conj(), np.asarray(spins))


def _cauchy_term(mesh: Mesh, known: np.ndarray, kernels: Influences, first_node: int | None = None) -> np.ndarray:
    """conj[(1/2πi)∮conj F dt/(t − z)] [case, z], for z in the material or as it nears an edge from there.

    F at each contour's nearest node is taken out, and its integral, which is exact, is put back. That gives the limit
    on the contour itself, and keeps a large F from swamping its small changes around a tiny crack.
    """
    count = kernels.log.shape[1]
    weights = (mesh.dz_dx * (mesh.rule.weights * (0.5j / math.pi))).ravel()
    found = np.zeros((len(known), count), complex)
    for contour in range(mesh.geometry.contour_count):
        nodes = mesh.nodes_of(contour)
        nearest = kernels.log[nodes].argmin(0) + nodes.start
        if first_node is not None:
            own = np.arange(max(nodes.start, first_node), min(nodes.stop, first_node + count))
            nearest[own - first_node] = own
        densities = np.concatenate([known[:, nodes].conj() * weights[nodes], weights[None, nodes]])
        integrals = (densities @ kernels.cauchy[nodes]).conj()
        is_outline = contour == 0 and mesh.geometry.has_outline
        found += integrals[:-1] + (is_outline - integrals[-1]) * known[:, nearest]
    return found


def _summed(sources: np.ndarray, fields: np.ndarray) -> np.ndarray:
    """sources @ fields. With stiffeners there are many cases, and each has only two forces."""
    return (sparse.csr_array(sources) if sources.size > 10_000 else sources) @ fields


@functools.cache
def _at_tip(order: int) -> np.ndarray:
    """From the dislocations on a panel whose tip is at x = −1 to their density at the tip.

    The exact density is even in x + 1. So it is found from the even polynomial with the same lowest moments, which
    converge much faster than the value at the panel's end does.
    """
    rule, fine = gauss(order), gauss(2 * order)
    evens = legendre.legvander((fine.nodes + 1) / 2, 2 * order - 2)[:, ::2]
    at_tip = legendre.legvander(0.0, 2 * order - 2)[0, ::2]
    return at_tip @ np.linalg.solve(fine.to_legendre[:order] @ evens, rule.to_legendre) / rule.weights


def _tip_weights(mesh: Mesh) -> np.ndarray:
    """[tip, node of its panel]: K is the sum of these times the conjugate dislocations."""
    sides, weights = mesh.tip_sides[:, None], _at_tip(mesh.order)
    ahead = 2 * sides * mesh.half_step[mesh.tip_panels, None]
    at_tip = np.where(sides < 0, weights, weights[::-1])
    return at_tip * ahead * (2 * math.pi * math.sqrt(2 * math.pi)) / abs(ahead) ** 1.5


@functools.lru_cache(maxsize=256)
def _shuffled(size: int) -> np.ndarray:
    """The row of each unknown. Taken in order along panels that grow steadily, LU's entries can grow a billionfold."""
    return np.random.default_rng(0).permutation(size)


def _constraints(mesh: Mesh) -> tuple[np.ndarray, np.ndarray]:
    """[extra, node], with x + iy for the two axes: the extra equations, and the terms of the extra unknowns."""
    geometry, z, dz_dx = mesh.geometry, mesh.z.ravel(), mesh.dz_dx.ravel()
    equations, terms = np.zeros((2, 2 * len(mesh.groups) + geometry.contour_count, len(z)), complex)
    for k, group in enumerate(mesh.groups):
        for nodes in map(mesh.nodes_of, group):
            equations[2 * k, nodes] = terms[2 * k, nodes] = 1
            equations[2 * k + 1, nodes] = terms[2 * k + 1, nodes] = 1j
    for contour, chain in enumerate(geometry.contours):
        nodes, origin = mesh.nodes_of(contour), chain.edges[0].start
        equations[-1 - contour, nodes] = dz_dx[nodes] / abs(dz_dx[nodes])
        # Its unknown is a uniform shear on the contour. The resultant of that must not jump at a mouth.
        shear = terms[-1 - contour]
        shear[nodes] = z[nodes] - origin
        for mouth in geometry.mouths:
            for beyond in geometry.side_of(mouth, mouth.crack) if mouth.contour == contour else ():
                shear[mesh.nodes_of(beyond)] = mouth.point - origin
        shear *= 1j / sum(edge.length for edge in chain.edges)
    return equations, terms


def _assembled(mesh: Mesh, known: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The matrix [shuffled unknown, equation] and the right sides. Each node has its x and then its y."""
    z, (equations, terms) = mesh.z.ravel(), _constraints(mesh)
    end = 2 * len(z)
    rows, right = _shuffled(end + len(terms)), np.zeros((len(known), end + len(terms)))
    matrix = np.empty((len(rows), len(rows)))
    matrix[rows[:end], end:], matrix[rows[end:], :end], matrix[rows[end:], end:] = (
        equations.view(float).T,
        terms.view(float),
        0,
    )
    for block in _blocks(mesh, len(z)):
        kernels = log, spin, spare = influences(mesh, z[block], block.start)
        columns = slice(2 * block.start, 2 * block.stop)
        right[:, columns] = (known[:, block] - _cauchy_term(mesh, known, kernels, block.start)).view(float)
        matrix[rows[0:end:2], columns] = np.add(log, spin, out=spare).view(float)
        matrix[rows[1:end:2], columns] = np.multiply(np.subtract(log, spin, out=spare), 1j, out=spare).view(float)
    return matrix, right


def solve(mesh: Mesh, loading: Loading, points: np.ndarray, poisson: float) -> Field:
    z = mesh.z.ravel()
    known = loading.resultant - _direct(loading, points, poisson, mesh.geometry, z, mesh.angles_from)
    known -= known[:, :1]
    matrix, right = _assembled(mesh, known)
    rows = _shuffled(len(matrix))[: 2 * len(z)]
    factors, pivots, singular = lapack.dgetrf(matrix.T, overwrite_a=True)
    if singular:
        raise InputError("the part's equations have no solution. Look for edges that nearly touch.")
    dislocations = lapack.dgetrs(factors, pivots, right.T, overwrite_b=True)[0].T.take(rows, 1).view(complex)

    sensitivity = np.zeros((2, len(mesh.tip_panels), len(matrix)))
    for tip, (panel, weights) in enumerate(zip(mesh.tip_panels, _tip_weights(mesh), strict=True)):
        sensitivity[:, tip, rows.reshape(len(mesh.z), -1)[panel]] = np.array([weights, -1j * weights]).view(float)
    if sensitivity.size:
        columns = sensitivity.reshape(-1, len(matrix)).T
        sensitivity = lapack.dgetrs(factors, pivots, columns, trans=1, overwrite_b=True)[0].T.reshape(sensitivity.shape)
    return Field(mesh, loading, points, poisson, known, dislocations, sensitivity[..., : len(rows)].view(complex))
