"""Graded meshes of six-node triangles, for a body outlined by lines and arcs."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
import triangle
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Indices = NDArray[np.int64]
Point = tuple[float, float]
Spot = tuple[float, float, float]  # x, y and the element size there
SizeField = Callable[[Floats], Floats]

SIZE_GROWTH = 0.25  # element size gained per unit distance from a spot
MAX_REFINEMENT_PASSES = 12


@dataclass(frozen=True)
class Piece:
    """A stretch of boundary. Supports and loads find it by its tag."""

    points_at: Callable[[Floats], Floats]  # fractions of the length, shape (n,) -> points, shape (n, 2)
    tag: str
    centre: Point = (0.0, 0.0)
    radius: float = 0.0  # 0 marks a straight line


@dataclass(frozen=True)
class Mesh:
    nodes: Floats
    cells: Indices  # three corners, then the midsides 01, 12, 20
    edges: Indices  # start, middle and end of each boundary edge
    edge_tags: NDArray[np.str_]

    def edges_tagged(self, tag: str) -> Indices:
        return self.edges[self.edge_tags == tag]


def line(start: Point, end: Point, tag: str = "free") -> Piece:
    origin = np.array(start, float)
    span = np.array(end, float) - origin
    return Piece(lambda fractions: origin + np.outer(fractions, span), tag)


def arc(centre: Point, radius: float, start_angle: float, end_angle: float, tag: str = "free") -> Piece:
    def points_at(fractions: Floats) -> Floats:
        angle = start_angle + fractions * (end_angle - start_angle)
        return np.array(centre, float) + radius * np.column_stack([np.cos(angle), np.sin(angle)])

    return Piece(points_at, tag, centre, radius)


def build_mesh(
    outline: Sequence[Piece],
    spots: Sequence[Spot],
    max_size: float,
    refinement: float,
    *,
    arc_step: float = 0.08,
    opening: Sequence[Piece] = (),
) -> Mesh:
    """Mesh the inside of a counter-clockwise `outline`, less a clockwise `opening` that starts with an arc.

    Elements grow away from the `spots` and from arcs, where they span `arc_step` radians, up to `max_size`.
    `refinement` divides every size, for convergence checks.
    """
    pieces = [*outline, *opening]
    size_at = _size_field(pieces, spots, max_size, refinement, arc_step)
    divided = [_divide(piece, size_at) for piece in pieces]
    boundary = np.vstack(divided)
    piece_of_edge = np.repeat(np.arange(len(pieces)), [len(points) for points in divided])
    loops = np.split(np.arange(len(boundary)), [int((piece_of_edge < len(outline)).sum())])
    segments = np.vstack([np.column_stack([loop, np.roll(loop, -1)]) for loop in loops])

    corners, triangles = _triangulate(boundary, segments, size_at, [piece.centre for piece in opening[:1]])
    nodes, cells, middles = _add_midside_nodes(corners, triangles, segments)
    for index, piece in enumerate(pieces):
        if piece.radius:  # curved edges: a polygon's corners would spoil the stress on the arc
            on_arc = middles[piece_of_edge == index]
            offset = nodes[on_arc] - piece.centre
            nodes[on_arc] = piece.centre + piece.radius * offset / np.hypot(*offset.T)[:, None]
    edges = np.column_stack([segments[:, 0], middles, segments[:, 1]])
    return Mesh(nodes, cells, edges, np.array([pieces[index].tag for index in piece_of_edge]))


def _size_field(
    pieces: Sequence[Piece], spots: Sequence[Spot], max_size: float, refinement: float, arc_step: float
) -> SizeField:
    arcs = [piece for piece in pieces if piece.radius]
    arc_spots = [(x, y, piece.radius * arc_step) for piece in arcs for x, y in piece.points_at(np.linspace(0, 1, 61))]
    spot_x, spot_y, spot_size = np.array([*spots, *arc_spots]).T

    def size_at(points: Floats) -> Floats:
        distance = np.hypot(points[:, :1] - spot_x, points[:, 1:] - spot_y)
        return np.minimum((spot_size + SIZE_GROWTH * distance).min(1), max_size) / refinement

    return size_at


def _divide(piece: Piece, size_at: SizeField) -> Floats:
    """Points along a piece, spaced by the size field. The end point belongs to the next piece."""
    fractions = np.linspace(0, 1, 5)
    while True:  # bisect until the size field is resolved
        middles = (fractions[1:] + fractions[:-1]) / 2
        lengths = np.linalg.norm(np.diff(piece.points_at(fractions), axis=0), axis=1)
        elements = lengths / size_at(piece.points_at(middles))
        if elements.max() < 0.3:
            break
        fractions = np.sort(np.r_[fractions, middles[elements >= 0.3]])
    elements_so_far = np.r_[0, np.cumsum(elements)]
    count = max(2, int(np.ceil(elements_so_far[-1] * 1.3)))
    return piece.points_at(np.interp(np.linspace(0, elements_so_far[-1], count + 1), elements_so_far, fractions))[:-1]


def _triangulate(boundary: Floats, segments: Indices, size_at: SizeField, holes: list[Point]) -> tuple[Floats, Indices]:
    plan: dict[str, object] = {"vertices": boundary, "segments": segments}
    if holes:
        plan["holes"] = holes
    # q30 keeps angles above 30°; Y adds no boundary points, so `segments` stays true.
    result = triangle.triangulate(plan, "pq30Y")
    for _ in range(MAX_REFINEMENT_PASSES):
        corners = result["vertices"][result["triangles"]]
        side, other_side = corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]
        area = (side[:, 0] * other_side[:, 1] - side[:, 1] * other_side[:, 0]) / 2
        wanted_area = 0.45 * size_at(corners.mean(1)) ** 2
        if (area < 1.3 * wanted_area).all():
            break
        result["triangle_max_area"] = np.maximum(wanted_area, area / 6)
        result = triangle.triangulate(result, "rpq30Ya")
    if not np.allclose(result["vertices"][: len(boundary)], boundary):
        raise RuntimeError("the mesher moved or renumbered the boundary points")
    return result["vertices"], result["triangles"].astype(np.int64)


def _add_midside_nodes(corners: Floats, triangles: Indices, segments: Indices) -> tuple[Floats, Indices, Indices]:
    """All nodes, the six-node cells, and the middle node of each boundary segment."""
    count = len(corners)

    def side_key(start: Indices, end: Indices) -> Indices:
        return np.minimum(start, end) * count + np.maximum(start, end)

    keys, side_numbers = np.unique(side_key(triangles, np.roll(triangles, -1, axis=1)).ravel(), return_inverse=True)
    nodes = np.vstack([corners, (corners[keys // count] + corners[keys % count]) / 2])
    cells = np.hstack([triangles, count + side_numbers.reshape(-1, 3)])
    return nodes, cells, count + np.searchsorted(keys, side_key(segments[:, 0], segments[:, 1]))
