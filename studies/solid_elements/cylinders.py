"""Surface cracks in long cylinders with free ends. A load is the uncracked stress, put on the crack's faces."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from .basis import Basis
from .body import Load
from .front import Betas, CrackedBody, Stresses
from .plane import Fineness, at_most, graded, mesh

Stress = Callable[[np.ndarray], np.ndarray]  # of the points
POWERS = (0, 1, 2, 3, 4)


class Wall(NamedTuple):
    """The origin is the middle of the crack's mouth, and z points into the wall there."""

    R: float  # the mean radius
    t: float
    inside: bool

    @property
    def outward(self) -> int:
        return 1 if self.inside else -1

    @property
    def cracked_radius(self) -> float:
        return self.R - self.outward * self.t / 2

    def radius(self, depth: np.ndarray) -> np.ndarray:
        return self.cracked_radius + self.outward * depth

    def bent(self, theta: np.ndarray, depth: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The distance to the side, and z."""
        r = self.radius(depth)
        return r * np.sin(theta), depth - 2 * self.outward * r * np.sin(theta / 2) ** 2

    def polar(self, xyz: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """θ and the radius, about an axis along y."""
        height = self.radius(xyz[:, 2])
        return np.arctan2(xyz[:, 0], height), np.hypot(xyz[:, 0], height)

    def reach(self, lengths: float) -> float:
        """How far the cylinder runs beyond the crack. An oval section is the slowest disturbance to die away."""
        return lengths * self.R * np.sqrt(self.R / self.t)

    def hoop_stress(self, depth: np.ndarray) -> np.ndarray:
        """Lamé's, with the pressure itself on an inside crack's faces, over pressure·R/t."""
        inner, outer = self.R - self.t / 2, self.R + self.t / 2
        return (
            (inner**2 / (outer**2 - inner**2) * (1 + (outer / self.radius(depth)) ** 2) + self.inside) * self.t / self.R
        )


def _on_faces(body: CrackedBody, a: float, depth: Stress, profiles: Stresses | None, own: Stresses) -> dict[str, Load]:
    """The `profiles`, which are functions of the depth, or else its powers; and then the cylinder's `own` load."""

    def at_points(profile: Stress) -> Stress:
        return lambda xyz: profile(depth(xyz))

    powers = {f"power {n}": np.polynomial.Polynomial.basis(n, domain=(0, a), window=(0, 1)) for n in POWERS}
    return body.on_crack({**{name: at_points(profile) for name, profile in (profiles or powers).items()}, **own})


def _widest(fine: Fineness) -> float:
    """The longest element around the cylinder, in radians."""
    return float(np.radians(2 * fine.arc))


def axial(
    a: float, c: float, wall: Wall, phi_deg: np.ndarray, fine: Fineness, lengths: float = 2,
    profiles: Stresses | None = None,
) -> Betas:  # fmt: skip
    """The pressure's β is on the scale pressure·R/t."""
    basis, R = Basis(fine.order, fine.face_points), wall.R
    plane = mesh(basis, a, c, c + wall.reach(lengths), wall.t, (True, False), fine, bends_within=R)
    arcs = at_most(np.r_[0, graded(plane.layer, np.pi * R, fine.growth)], R * _widest(fine))
    body = CrackedBody(basis, plane, fine.rings, arcs, lambda x, z, arc: np.stack([x, *wall.bent(arc / R, z)], -1))
    body.fixed[body.lies_at(0, 0), 0] = True
    body.fixed[body.lies_at(1, 0) & (wall.radius(body.xyz[:, 2]) < 0), 1] = True
    body.hold((0, 0, 0), 2)
    loads = _on_faces(body, a, lambda xyz: xyz[:, 2], profiles, {"pressure": lambda xyz: wall.hoop_stress(xyz[:, 2])})
    return body.betas(a, c, loads, phi_deg)[0]


class _Ring(CrackedBody):
    """The crack's plane is bent into half of a cross section, so its front advances along bent lines."""

    wall: Wall

    def _release_rates(self, a: float, c: float, drive: np.ndarray) -> np.ndarray:
        wall, (theta, r) = self.wall, self.wall.polar(self.xyz)
        sin, cos, stretch = np.sin(theta)[:, None], np.cos(theta)[:, None], r[:, None] / wall.cracked_radius
        unbent = drive.copy()
        unbent[:, 0] = stretch * (cos * drive[:, 0] - wall.outward * sin * drive[:, 2])
        unbent[:, 2] = wall.outward * sin * drive[:, 0] + cos * drive[:, 2]
        depth = np.r_[self.plane.front[:, :-1, 1].ravel(), a]
        return super()._release_rates(a, c, unbent) * (wall.cracked_radius / wall.radius(depth))[:, None]


def circumferential(
    a: float, c: float, wall: Wall, phi_deg: np.ndarray, fine: Fineness, lengths: float = 2,
    profiles: Stresses | None = None,
) -> Betas:  # fmt: skip
    """The front is an ellipse in the depth and in the arc along the cracked surface, which c measures.

    Bending is on the scale of the outer fibre's stress, with the crack's middle on that fibre's side.
    """

    def place(x: np.ndarray, z: np.ndarray, y: np.ndarray) -> np.ndarray:
        side, down = wall.bent(x / surface, z)
        return np.stack([side, y, down], -1)

    basis, surface = Basis(fine.order, fine.face_points), wall.cracked_radius
    plane = mesh(basis, a, c, np.pi * surface, wall.t, (True, False), fine, longest=surface * _widest(fine))
    layers = np.r_[0, graded(plane.layer, c + wall.reach(lengths), fine.growth, near=max(4 * c, wall.R))]
    body = _Ring(basis, plane, fine.rings, layers, place)
    body.wall = wall
    body.fixed[body.lies_at(0, 0), 0] = True
    body.hold((0, 0, 0), 2)
    bending = {"bending": lambda xyz: wall.radius(xyz[:, 2]) / (wall.R + wall.t / 2)}
    loads = _on_faces(body, a, lambda xyz: wall.outward * (wall.polar(xyz)[1] - surface), profiles, bending)
    return body.betas(a, c, loads, phi_deg)[0]
