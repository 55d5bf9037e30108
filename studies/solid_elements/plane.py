"""The crack's plane: a quarter ellipse at the corner of [0, width] × [0, depth], meshed along the front's normals."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq

from .basis import Basis


class Fineness(NamedTuple):
    order: int
    growth: float  # the largest ratio of one layer's distance from the front to the next
    rings: int  # of the tube around the front, each a fifth of the last
    arc: float  # the longest element along the front, in degrees of φ
    end: float  # the element at a free surface, in degrees
    face_points: int = 0  # for a load on a face that is rougher than the elements


class Plane(NamedTuple):
    quads: np.ndarray  # [quad, along the front, across it, (x, z)]
    grid: np.ndarray  # [quad, (along, across)]; -1 and 0 across lie on either side of the front
    phi: np.ndarray  # [interval, node] of the front
    front: np.ndarray  # [interval, node, (x, z)]
    normal: np.ndarray  # likewise
    radius: np.ndarray  # [interval, node]: half the tube's width
    layer: float  # the tube's height, in the coordinate of the sweep


def graded(first: float, last: float, growth: float, near: float = np.inf) -> np.ndarray:
    """Distances that rise by at most `growth`, and faster beyond `near`, where the crack's field has died away."""
    logs = np.log([first, min(max(near, first), last), last])
    steps = np.r_[0, np.cumsum(np.diff(logs) / [1, 1.3])] / np.log(growth)
    marks = np.exp(np.interp(np.linspace(0, steps[-1], max(1, int(np.ceil(steps[-1] - 0.1))) + 1), steps, logs))
    return np.r_[first, marks[1:-1], last]


def at_most(edges: np.ndarray, longest: float) -> np.ndarray:
    """Each interval, cut into as few equal ones as keep to `longest`."""
    counts = np.maximum(np.ceil(np.diff(edges) / longest - 0.1), 1).astype(int)
    parts = (np.linspace(low, high, n, endpoint=False) for low, high, n in zip(edges, edges[1:], counts, strict=False))
    return np.r_[*parts, edges[-1]]


def rectangle(x: np.ndarray, z: np.ndarray) -> np.ndarray:
    return np.stack(np.meshgrid(x, z, indexing="ij"), -1)


def _angles(a: float, c: float, corner: float, free_ends: tuple[bool, bool], fine: Fineness) -> tuple[np.ndarray, int]:
    """Edges along the front: small at free surfaces and at a slender ellipse's tip, with one at `corner`."""
    phi = np.linspace(0, np.pi / 2, 4001)
    size = np.full_like(phi, np.radians(fine.arc))
    for away, free, slender in ((phi, free_ends[0], a / c), (phi[::-1], free_ends[1], c / a)):
        size = np.minimum(size, (0.5 * slender + 0.9 * away) * fine.arc / 22)
        if free:
            size = np.minimum(size, np.radians(fine.end) + np.log(fine.growth) * 0.85 * away)
    count = np.r_[0, np.cumsum(np.diff(phi) / size[1:])]
    middle = float(np.interp(corner, phi, count))
    before, after = (
        np.linspace(low, high, max(1, int(np.ceil(high - low - 0.25))) + 1)
        for low, high in ((0.0, middle), (middle, float(count[-1])))
    )
    edges = np.asarray(np.interp(np.r_[before, after[1:]], count, phi))
    edges[len(before) - 1] = corner
    return edges, len(before) - 1


def mesh(
    basis: Basis, a: float, c: float, width: float, depth: float, free_ends: tuple[bool, bool], fine: Fineness,
    feature: float = np.inf, stretch: Callable[[np.ndarray], np.ndarray] = np.ones_like,
    longest: float = np.inf, bends_within: float = 0,
) -> Plane:  # fmt: skip
    """`feature` is the size of whatever else shapes the stress at the front, such as a hole's radius.

    `stretch(x)` is the length that a unit of the sweep's coordinate covers, so that the tube comes out square.
    In a shell, the far elements are kept to `longest`, and do not coarsen faster until `bends_within`.
    """
    reach = np.sqrt(a * c)
    box_x, box_z = (size if size < own + 2 * reach else own + reach for own, size in ((c, width), (a, depth)))

    def frame(phi: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        speed = np.hypot(a * np.cos(phi), c * np.sin(phi))
        normal = np.stack([a * np.cos(phi), c * np.sin(phi)], -1) / speed[..., None]
        return np.stack([c * np.cos(phi), a * np.sin(phi)], -1), normal, speed

    def misses_corner(phi: float) -> float:
        point, normal, _ = frame(np.array(phi))
        return (box_x - point[0]) * normal[1] - (box_z - point[1]) * normal[0]

    edges, split = _angles(a, c, brentq(misses_corner, 0, np.pi / 2, xtol=1e-15), free_ends, fine)
    phi = basis.spread(edges)
    front, normal, speed = frame(phi)
    inward = speed * min(a / c, c / a)  # to the major axis
    outward = np.r_[
        (box_x - front[:split, :, 0]) / normal[:split, :, 0], (box_z - front[split:, :, 1]) / normal[split:, :, 1]
    ]
    scale = 1 / np.sqrt(inward**-2 + outward**-2 + feature**-2.0)
    layer = 0.4 * (scale / stretch(front[..., 0])).min()
    radius = layer * stretch(front[..., 0])

    def offsets(far: np.ndarray) -> np.ndarray:
        """[interval, node along, ring, node across]"""
        powers = np.linspace(0, 1, len(graded(1, (far / radius).max(), fine.growth)))
        marks = radius[..., None] * (far / radius)[..., None] ** powers
        return basis.spread(np.concatenate([0 * far[..., None], marks], -1))

    behind, ahead = offsets(inward), offsets(outward)
    across = np.concatenate([-behind[..., ::-1, ::-1], ahead], 2)
    fan = front[:, :, None, None] + across[..., None] * normal[:, :, None, None]
    tip, count, rim = behind.shape[2], ahead.shape[2], fan[:, :, -1, -1]
    patches: list[tuple[np.ndarray, tuple[float, float]]] = [
        (fan[i, :, j], (i, j - tip)) for i in range(len(phi)) for j in range(tip + count)
    ]

    def beyond(own: float, box: float, size: float) -> np.ndarray:
        if box == size:
            return np.empty(0)
        near = max(4 * max(a, c), bends_within)
        return basis.spread(at_most(own + graded(box - own, size - own, fine.growth * 0.75, near), longest))

    xs, zs = beyond(c, box_x, width), beyond(a, box_z, depth)
    patches += [(rectangle(x, rim[i, :, 1]), (i, count + j)) for i in range(split) for j, x in enumerate(xs)]
    patches += [(rectangle(rim[i, :, 0], z), (i, count + j)) for i in range(split, len(phi)) for j, z in enumerate(zs)]
    patches += [(rectangle(x, z), (split - 0.5, count + max(i, j))) for i, x in enumerate(xs) for j, z in enumerate(zs)]
    quads, index = (np.array(column, float) for column in zip(*patches, strict=True))
    return Plane(quads, index, phi, front, normal, radius, layer)
