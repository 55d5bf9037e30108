"""A body with a tube of shrinking rings around its crack's front, and K from a domain integral in that tube."""

from collections.abc import Callable, Iterable, Mapping

import numpy as np

from .basis import Basis
from .body import Body, Load, Place, Pull, swept
from .elasticity import POISSON, stress
from .plane import Plane

Betas = dict[str, np.ndarray]  # by load
Stresses = Mapping[str, Callable[[np.ndarray], np.ndarray]]  # by load: the stress that opens the crack, at points
SHRINK = 0.2


def _tube_section(basis: Basis, rings: int) -> tuple[np.ndarray, np.ndarray]:
    """Quadrilaterals [quad, node, node, (across, up)] that fill [−1, 1] × [0, 1], and their grid positions.

    Rings keep the small elements at the front. A grid would run its thin layers across the whole plate, at twice the
    cost and with far more rounding.
    """
    rim = np.array([(-1, 0), (-1, 1), (0, 1), (1, 1), (1, 0)], float)
    sides = basis.spread(rim.T).transpose(1, 2, 0)
    sizes = basis.spread(SHRINK ** np.arange(rings + 1))
    quads = [size[:, None, None] * side for size in sizes for side in sides]
    index = [(across, -ring) for ring in range(rings) for across in (-1, -0.75, -0.25, 0)]
    unit = basis.spread([0, SHRINK**rings])[0]
    quads += [np.stack(np.meshgrid(sign * unit, unit), -1) for sign in (-1, 1)]
    return np.array(quads), np.array([*index, (-1, -rings), (0, -rings)])


class CrackedBody(Body):
    """The crack's plane, swept through `layers` by `place`. The ligament is held in y."""

    is_odd = False  # whether all loads but the first change sign across z = 0

    def __init__(self, basis: Basis, plane: Plane, rings: int, layers: np.ndarray, place: Place) -> None:
        nodes, index = swept(basis, plane.quads, plane.grid, layers, place)
        outside = (index[:, 2] > 0) | (np.abs(index[:, 1] + 0.5) > 1)
        section, positions = _tube_section(basis, rings)
        across, up = section[None, :, None, ..., 0], section[None, :, None, ..., 1]
        spot = np.s_[:, None, :, None, None]
        xz = plane.front[spot] + (plane.radius[spot] * across)[..., None] * plane.normal[spot]
        tube = place(*np.broadcast_arrays(xz[..., 0], xz[..., 1], plane.layer * up))
        tube_index = [(i, *position) for i in range(len(plane.phi)) for position in positions]
        nodes = np.r_[tube.reshape(-1, basis.n**3, 3), nodes[outside]]
        super().__init__(basis, nodes, np.r_[tube_index, index[outside]], 1e-5 * plane.radius.min() * SHRINK**rings)

        self.plane, self.tube = plane, self.cells[: len(tube_index)].reshape(tube.shape[:-1])
        self.taper = np.minimum(1, (1 - np.abs(section).max(-1)) / (1 - SHRINK))
        self.fixed[:, 1], self.cracked = (self._on_plane(ahead) for ahead in (True, False))

    def _on_plane(self, ahead: bool) -> np.ndarray:
        """The nodes of the crack's plane on one side of the front, and those of the front."""
        touched = np.zeros(len(self.xyz), bool)
        touched[self.cells[((self.index[:, 1] > -0.5) == ahead) & (self.index[:, 2] <= 0)]] = True
        return touched & self.lies_at(1, 0)

    def on_crack(self, stresses: Stresses) -> dict[str, Load]:
        """Each stress as a load on the crack's face."""
        faces = self.faces(np.pad(self.cracked, (0, len(self.xyz) - len(self.cracked))))

        def load(stress: Callable[[np.ndarray], np.ndarray]) -> Load:
            return Load(faces, lambda xyz: np.outer(stress(xyz), [0, 1, 0]))

        return {name: load(stress) for name, stress in stresses.items()}

    def _driving_forces(self, u: np.ndarray, pulls: list[Pull]) -> np.ndarray:
        """The configurational forces [node, direction, load] of the first load's interaction with each load."""
        drive, in_tube = np.zeros_like(u), np.zeros(len(u), bool)
        in_tube[self.tube] = True
        for cell in self.tube.reshape(-1, self.basis.n**3):
            gradients, volumes = self.basis.in_element(self.xyz[cell])
            flat, local = gradients.reshape(-1, len(cell)), (u[cell] - u[cell[0]]).reshape(len(cell), -1)
            du = (flat @ local).reshape(-1, 3, 3, u.shape[2]).transpose(3, 0, 2, 1)
            sigma = stress(du)
            work = np.einsum("qij,kqij->kq", sigma[0], du)[..., None, None] * np.eye(3)
            eshelby = (du.swapaxes(-1, -2) @ sigma[0] + du[0].swapaxes(-1, -2) @ sigma - work) / 2
            weighted = (eshelby * volumes[:, None, None]).transpose(1, 3, 2, 0).reshape(len(flat), -1)
            np.add.at(drive, cell, (flat.T @ weighted).reshape(len(cell), 3, -1))
        for load, face, gradients, forces in pulls:
            if in_tube[face].all():
                slopes = np.einsum("qi,qjik->qjk", forces, np.tensordot(gradients, u[face], 1))
                term = np.tensordot(self.basis.face_values.T, slopes, 1) / 2
                np.add.at(drive[:, :, load], face, -term[:, :, 0])
                if load == 0:
                    np.add.at(drive, face, -term)
        return drive

    def _release_rates(self, a: float, c: float, drive: np.ndarray) -> np.ndarray:
        """[node of the front, load], for the whole body."""
        basis, phi, p = self.basis, self.plane.phi, self.basis.order
        speed = np.hypot(a * np.cos(phi), c * np.sin(phi))
        size = len(phi) * p + 1
        mass, released = np.zeros((size, size)), np.zeros((size, drive.shape[2]))
        for e in range(len(phi)):
            span = slice(e * p, (e + 1) * p + 1)
            ds = basis.weights * (basis.N @ speed[e]) * (phi[e, -1] - phi[e, 0]) / 2
            mass[span, span] += basis.N.T @ (ds[:, None] * basis.N)
            for node, (nx, nz) in enumerate(self.plane.normal[e]):
                section, first = np.unique(self.tube[e, :, node], return_index=True)
                advance = nx * drive[section, 0] + nz * drive[section, 2]
                released[e * p + node] = 2 * self.taper.ravel()[first] @ advance
        rates = np.linalg.solve(mass, released)
        if self.is_odd:  # its K vanishes at φ = 0, where the integral lacks the term on the plane of symmetry
            rates[0, 1:], rates[1:, 1:] = 0, np.linalg.solve(mass[1:, 1:], released[1:, 1:])
        return rates

    def products(self, a: float, c: float, u: np.ndarray, pulls: list[Pull], phi_deg: np.ndarray) -> np.ndarray:
        """[angle, load]: each load's K times the first's."""
        phi, asked = self.plane.phi, np.radians(phi_deg)
        e = np.clip(np.searchsorted(phi[:, 0], asked, "right") - 1, 0, None)
        shape = self.basis.at(2 * (asked - phi[e, 0]) / (phi[e, -1] - phi[e, 0]) - 1)
        nodes = e[:, None] * self.basis.order + np.arange(self.basis.n)
        rates = self._release_rates(a, c, self._driving_forces(u, pulls))
        return np.einsum("an,ank->ak", shape, rates[nodes]) / (1 - POISSON**2)

    def betas(self, a: float, c: float, loads: Mapping[str, Load], phi_deg: np.ndarray) -> list[Betas]:
        """One answer for each of `displacements`."""
        pulls = list(self.pulls(loads))
        return [as_betas(loads, self.products(a, c, u, pulls, phi_deg), a) for u in self.displacements(pulls)]


def as_betas(loads: Iterable[str], products: np.ndarray, a: float) -> Betas:
    """The first load must open the whole front: it signs the others."""
    return dict(zip(loads, (products / np.sqrt(products[:, :1] * np.pi * a)).T, strict=True))
