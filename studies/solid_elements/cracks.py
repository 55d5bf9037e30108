"""β along elliptical fronts in long strips whose ends are free to rotate. No handbook formula enters."""

from collections.abc import Callable, Sequence
from typing import Literal

import numpy as np

from .basis import Basis
from .body import Body, Load, Place, swept
from .elasticity import stress
from .front import Betas, CrackedBody, Stresses, as_betas
from .plane import Fineness, graded, mesh, rectangle

PlateKind = Literal["surface", "corner", "embedded"]
HoleKind = Literal["corner", "surface"]

STANDARD = Fineness(order=4, growth=6, rings=3, arc=28, end=1.2)
FINE = Fineness(order=4, growth=4.2, rings=4, arc=20, end=0.6)


def for_length(fine: Fineness, c_over_t: float) -> Fineness:
    """Elements that are many thicknesses long are too stiff in bending, so a long surface crack gets more."""
    excess = max(c_over_t / 4, 1)
    return fine._replace(arc=fine.arc / excess**0.56, growth=fine.growth / excess**0.24)


def along_y(size: Callable[[np.ndarray], np.ndarray]) -> Callable[[np.ndarray], np.ndarray]:
    """A traction along the load, whose size depends on z."""
    return lambda xyz: np.outer(size(xyz[:, 2]), [0, 1, 0])


def _end_loads(body: Body, t: float, bending: bool) -> dict[str, Load]:
    end = body.faces(body.lies_at(1, body.xyz[:, 1].max()))
    loads = {"tension": Load(end, along_y(np.ones_like))}
    return loads | ({"bending": Load(end, along_y(lambda z: 1 - 2 * z / t))} if bending else {})


def cracked_plate(kind: PlateKind, a: float, c: float, t: float, W: float, fine: Fineness) -> CrackedBody:
    width, depth = W if kind == "corner" else W / 2, t / 2 if kind == "embedded" else t
    basis = Basis(fine.order, fine.face_points)
    plane = mesh(basis, a, c, width, depth, (kind != "embedded", kind == "corner"), fine)
    height = 2 * max(width, depth) + max(a, c)
    layers = np.r_[0, graded(plane.layer, height, fine.growth, near=4 * max(a, c))]
    body = CrackedBody(basis, plane, fine.rings, layers, lambda x, z, y: np.stack([x, y, z], -1))
    if kind == "corner":
        for near, direction in (((0, height, 0), 0), ((0, height, 0), 2), ((width, height, 0), 2)):
            body.hold(near, direction)
    else:
        body.fixed[body.lies_at(0, 0), 0] = True
        body.hold((0, 0, 0), 2)
        body.fixed[body.lies_at(2, 0), 2] |= kind == "embedded"
    return body


def in_plate(
    kind: PlateKind, a: float, c: float, t: float, W: float, phi_deg: np.ndarray, fine: Fineness = STANDARD,
    powers: Sequence[int] = (),
) -> Betas:  # fmt: skip
    """`powers` adds loads (z/a)^n on the crack's faces, whose β are the influence coefficients."""
    body = cracked_plate(kind, a, c, t, W, fine)
    loads = _end_loads(body, t, bending=False)
    if kind != "embedded":  # on the faces, which is the same, since long distorted elements would resist it at the end
        loads["bending"] = Load(body.faces(body.cracked), along_y(lambda z: 1 - 2 * z / t))
    for n in powers:
        profile = np.polynomial.Polynomial.basis(n, domain=(0, a), window=(0, 1))
        loads[f"power {n}"] = Load(body.faces(body.cracked), along_y(profile))
    return body.betas(a, c, loads, phi_deg)[0]


def under_odd_stresses(body: CrackedBody, a: float, c: float, stresses: Stresses, phi_deg: np.ndarray) -> Betas:
    """For an embedded crack: the first stress is even in z and opens the front, and the others are odd."""
    pulls, middle = list(body.pulls(body.on_crack(stresses))), body.lies_at(2, 0)
    even = next(body.displacements(pulls))[..., :1]
    body.fixed[middle], body.is_odd = (True, True, False), True
    body.hold((0, body.xyz[:, 1].max(), 0), 2)
    u = np.concatenate([even, next(body.displacements(pulls))[..., 1:]], -1)
    return as_betas(stresses, body.products(a, c, u, pulls, phi_deg), a)


def around(R: float, b: float) -> Place:
    """Sweeps the ligament by an angle, from the bore out to a square of half width b."""

    def place(x: np.ndarray, z: np.ndarray, theta: np.ndarray) -> np.ndarray:
        to_square = b / np.maximum(np.abs(np.cos(theta)), np.sin(theta)) - b
        r = R + x + to_square * x / (b - R)
        return np.stack([r * np.cos(theta), r * np.sin(theta), z], -1)

    return place


def _sectors(first: float, near: float, eighths: int, fine: Fineness) -> np.ndarray:
    return np.r_[0, graded(first, np.pi / 4, fine.growth, near), np.arange(2, eighths + 1) * np.pi / 4]


def bore(body: Body, R: float) -> np.ndarray:
    return body.faces(np.abs(np.hypot(*body.xyz.T[:2]) - R) < body.tolerance)


def pin_pressure(R: float) -> Callable[[np.ndarray], np.ndarray]:
    """A cosine, whose resultant is a bearing stress of 1."""
    return lambda p: 4 / np.pi * p[:, 1:2] / R * p * [1, 1, 0] / R


def cracked_square(
    basis: Basis, kind: HoleKind, a: float, c: float, depth: float, R: float, b: float, fine: Fineness, place: Place
) -> CrackedBody:
    plane = mesh(basis, a, c, b - R, depth, (kind == "corner", True), fine, feature=R, stretch=lambda x: R + x)
    return CrackedBody(basis, plane, fine.rings, _sectors(plane.layer, 4 * max(a, c) / (R + c), 4, fine), place)


def uncracked_square(
    basis: Basis, depth: float, R: float, b: float, fine: Fineness, place: Place, eighths: int
) -> Body:
    first = 0.05 * min(R, depth, b - R)
    xs, zs = np.r_[0, graded(first, b - R, fine.growth * 0.6)], np.r_[0, graded(first, depth / 2, fine.growth)]
    zs = np.r_[zs, depth - zs[-2:1:-1], depth]
    xs, zs = basis.spread(xs), basis.spread(zs)
    quads = np.array([rectangle(x, z) for z in zs for x in xs])
    index = np.array([(i, j) for i in range(len(zs)) for j in range(len(xs))])
    return Body(basis, *swept(basis, quads, index, _sectors(first / R, np.inf, eighths, fine), place), 1e-5 * first)


def stresses_at_mouth(body: Body, u: np.ndarray) -> np.ndarray:
    """[load, 1]: σy at the first node of `uncracked_square`."""
    cell = body.cells[0]
    return stress(np.einsum("jn,nik->kij", body.basis.at_node(body.xyz[cell], 0), u[cell]))[:, 1, 1, None]


def _hole_loads(body: Body, kind: HoleKind, t: float, R: float, b: float, crowded: bool) -> dict[str, Load]:
    """Lengthens the square into a strip, holds it along z, and loads it. "pins" is a pair of opposed pins."""
    on_bore = bore(body, R)
    body.lengthen(b + max(b, body.xyz[:, 2].max()) * np.array([0, 0.7, 2.5] if crowded else [0, 2]))
    if kind == "corner":
        body.hold((0, R, 0), 2)
    else:
        body.fixed[body.lies_at(2, 0), 2] = True
    return _end_loads(body, t, bending=kind == "corner") | {"pins": Load(on_bore, pin_pressure(R))}


def _with_bearing(found: Betas, D_over_W: float) -> Betas:
    """One pin is half of two opposed pins and half of a remote stress, plus a part that opens no crack."""
    pins = found.pop("pins")
    return found | {"bearing": (pins + found["tension"] * D_over_W) / 2}


def at_hole(
    kind: HoleKind, a: float, c: float, t: float, D: float, W: float, phi_deg: np.ndarray, fine: Fineness = STANDARD,
    stresses: Stresses | None = None,
) -> list[Betas]:  # fmt: skip
    """One crack at a central hole, and then two. The pin is a cosine pressure, even through the thickness.

    `stresses` on the crack's faces take the place of the usual loads.
    """
    R, b, depth = D / 2, W / 2, t if kind == "corner" else t / 2
    body = cracked_square(Basis(fine.order, fine.face_points), kind, a, c, depth, R, b, fine, around(R, b))
    loads = _hole_loads(body, kind, t, R, b, crowded=R + c > b / 4)
    body.fixed[body.lies_at(1, 0) & (body.xyz[:, 0] < 0), 1] = True
    body.hold((-R, 0, 0), 0)
    if kind == "corner":
        body.hold((-b, 0, 0), 2)
    if stresses:
        return body.betas(a, c, body.on_crack(stresses), phi_deg)
    return [_with_bearing(found, D / W) for found in body.betas(a, c, loads, phi_deg)]


def hole_stresses(kind: HoleKind, t: float, D: float, W: float, fine: Fineness = STANDARD) -> Betas:
    """σy under each unit load where a crack would start: at the bore's edge, or half way along it."""
    R, b, depth = D / 2, W / 2, t if kind == "corner" else t / 2
    body = uncracked_square(Basis(fine.order, fine.face_points), depth, R, b, fine, around(R, b), eighths=2)
    loads = _hole_loads(body, kind, t, R, b, crowded=True)
    for axis in (0, 1):
        body.fixed[body.lies_at(axis, 0), axis] = True
    u = next(body.displacements(list(body.pulls(loads))))
    return _with_bearing(dict(zip(loads, stresses_at_mouth(body, u), strict=True)), D / W)
