"""A corner crack at a hole near an edge, and in a lug. The crack lies at x > 0, and a pin pushes toward y > 0."""

import numpy as np
from scipy.spatial import KDTree

from .basis import Basis
from .body import Body, Load, Place, Pull
from .cracks import along_y, around, bore, cracked_square, pin_pressure, stresses_at_mouth, uncracked_square
from .elasticity import Factors
from .front import Betas, CrackedBody, Stresses, as_betas
from .plane import Fineness, graded

_MIRROR = np.array([1, -1, 1])


def _body(a: float, c: float, t: float, R: float, b: float, fine: Fineness, place: Place) -> Body:
    """Half of the surroundings of a hole, with no crack if a is 0."""
    basis = Basis(fine.order, fine.face_points)
    if a:
        return cracked_square(basis, "corner", a, c, t, R, b, fine, place)
    return uncracked_square(basis, t, R, b, fine, place, eighths=4)


def at_offset_hole(
    a: float, c: float, t: float, D: float, b: float, W: float, phi_deg: np.ndarray, fine: Fineness,
    stresses: Stresses | None = None,
) -> Betas:  # fmt: skip
    """The nearer edge is b from the hole's centre. With a = 0 it gives the stress where the crack would start.

    The pin is reacted by the linear end stress whose resultant is in line with it. As at a central hole, that is half
    of two opposed pins, half of this stress at both ends, and a part that opens no crack. `stresses` on the crack's
    faces take the place of these loads.
    """
    R, offset = D / 2, W / 2 - b
    body = _body(a, c, t, R, b, fine, around(R, b))
    on_bore = bore(body, R)
    if offset > 0:
        body.lengthen(-graded(b, W - b, 0.75 * fine.growth), axis=0)
    body.lengthen(graded(b, b + 1.25 * max(W, 2 * t), 0.5 * fine.growth))
    body.fixed[body.lies_at(1, 0) & (body.xyz[:, 0] < 0), 1] = True
    body.fixed[body.lies_at(1, 0), 1] |= not a
    for near, direction in (((-R, 0, 0), 0), ((0, R, 0), 2), ((b - W, 0, 0), 2)):
        body.hold(near, direction)
    if stresses and isinstance(body, CrackedBody):
        pulls = list(body.pulls(body.on_crack(stresses)))
        return as_betas(stresses, body.products(a, c, next(body.displacements(pulls)), pulls, phi_deg), a)
    end = body.faces(body.lies_at(1, body.xyz[:, 1].max()))
    loads = {
        "tension": Load(end, along_y(np.ones_like)),
        "bending": Load(end, along_y(lambda z: 1 - 2 * z / t)),
        "reaction": Load(end, lambda p: np.outer(1 + 12 * offset * (p[:, 0] + offset) / W**2, [0, D / W, 0])),
        "pins": Load(on_bore, pin_pressure(R)),
    }
    found = _answers([(body, next(body.displacements(list(body.pulls(loads)))), [])], a, c, list(loads), phi_deg)
    reaction, pins = found.pop("reaction"), found.pop("pins")
    return found | {"bearing": (pins + reaction) / 2}


def _answers(
    halves: list[tuple[Body, np.ndarray, list[Pull]]], a: float, c: float, loads: list[str], phi_deg: np.ndarray
) -> Betas:
    """From the displacements on one side of the crack's plane, or on both."""
    if not a:
        return dict(zip(loads, np.mean([stresses_at_mouth(body, u) for body, u, _ in halves], 0), strict=True))
    products = [body.products(a, c, u, pulls, phi_deg) for body, u, pulls in halves if isinstance(body, CrackedBody)]
    return as_betas(loads, np.mean(products, 0), a)


def _joined(head: Body, shank: Body, parted: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The nodes of the head and of the mirrored shank, and the shank's numbers among them. `parted` ones stay two."""
    shared = np.flatnonzero(shank.lies_at(1, 0) & ~parted)
    gaps, twins = KDTree(head.xyz).query(shank.xyz[shared])
    if gaps.max() > head.tolerance:
        raise ValueError("the head and the shank do not meet")
    own = np.setdiff1d(np.arange(len(shank.xyz)), shared)
    numbers = np.empty(len(shank.xyz), int)
    numbers[shared], numbers[own] = twins, len(head.xyz) + np.arange(len(own))
    return np.r_[head.xyz, shank.xyz[own] * _MIRROR], numbers


def in_lug(
    a: float, c: float, t: float, D: float, W: float, phi_deg: np.ndarray, fine: Fineness,
    stresses: Stresses | None = None,
) -> Betas:  # fmt: skip
    """A straight lug whose round head is concentric with the hole. With a = 0 it gives the stress, as above.

    It has no symmetry about the crack, so β comes from the whole energy release, with its small share of shear.
    Bending is a gross stress in the shank, which the pin reacts by a pressure that is linear through the thickness.
    `stresses` on the crack's faces take the place of these loads.
    """

    def ring(x: np.ndarray, z: np.ndarray, theta: np.ndarray) -> np.ndarray:
        return np.stack([(R + x) * np.cos(theta), (R + x) * np.sin(theta), z], -1)

    def tilt(z: np.ndarray) -> np.ndarray:
        return 1 - 2 * z / t

    R, b = D / 2, W / 2
    head, shank = (_body(a, c, t, R, b, fine, place) for place in (ring, around(R, b)))
    on_bore, pin = bore(head, R), pin_pressure(R)
    shank.lengthen(b + max(b, t) * np.array([0, 0.7, 2.5]))
    end = shank.faces(shank.lies_at(1, shank.xyz[:, 1].max()))
    on_head = {"bearing": Load(on_bore, pin), "bending": Load(on_bore, lambda p: W / D * tilt(p[:, 2:]) * pin(p))}
    on_shank = {"bearing": Load(end, along_y(lambda z: D / W + 0 * z)), "bending": Load(end, along_y(tilt))}
    if stresses and isinstance(head, CrackedBody) and isinstance(shank, CrackedBody):
        on_head, on_shank = head.on_crack(stresses), shank.on_crack(stresses)
    head_pulls, shank_pulls = list(head.pulls(on_head)), list(shank.pulls(on_shank))

    parted = np.zeros(len(shank.xyz), bool)
    if isinstance(shank, CrackedBody):
        parted[: len(shank.cracked)] = shank.cracked
    xyz, numbers = _joined(head, shank, parted & ~shank.fixed[:, 1])
    forces, fixed = np.zeros((*xyz.shape, len(on_head))), np.zeros(xyz.shape, bool)
    forces[: len(head.xyz)] = head.forces(head_pulls)
    forces[numbers] += shank.forces(shank_pulls) * _MIRROR[:, None]
    for near, directions in (((-b, 0, 0), [0, 1, 2]), ((b, 0, t), [1, 2]), ((0, b, 0), [2])):
        fixed[head.nearest(near), directions] = True  # the loads balance, so these carry nothing
    cells, index = np.r_[head.cells, numbers[shank.cells]], np.r_[head.index, shank.index]
    u = Factors(head.basis, xyz, cells, index, fixed, np.arange(len(cells)) < len(head.cells)).displacements(forces)
    halves = [(head, u[: len(head.xyz)], head_pulls), (shank, u[numbers] * _MIRROR[:, None], shank_pulls)]
    if not stresses:  # only a load on the crack's face enters the integral
        halves = [(body, own, []) for body, own, _ in halves]
    return _answers(halves, a, c, list(on_head), phi_deg)
