"""A part's edges and cracks, checked and joined to one another."""

from __future__ import annotations

import itertools
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from ..errors import InputError
from .edges import Edge, are_apart, bounds, contacts, encloses, place, signed_area
from .shapes import MAX_EDGES, Shape, strip_between

OUTLINE = "outline"
# Shares of a crack's length. An end that is nearer to an edge than the first lies on it. Up to the second, it is more
# likely a mouth whose coordinates were rounded than a tip, so it is refused.
_ON_EDGE, _DOUBTFUL = 1e-5, 1e-3
SMALLEST_CRACK = 1e-11  # as a share of the part's size
_END_DISTANCE = 1.6  # in widths; a disturbance that comes back from so far is about 1e-6 of itself


class Chain(NamedTuple):
    """The outline, a hole or a crack. The outline runs anticlockwise, and a hole clockwise."""

    name: str
    edges: list[Edge]
    is_crack: bool = False

    def __str__(self) -> str:
        return "the outline" if self.name == OUTLINE else f"{'crack' if self.is_crack else 'hole'} {self.name!r}"


class Mouth(NamedTuple):
    """Where a crack meets the outline or a hole. Both are numbers in `Geometry.chains`."""

    crack: int
    at_end: bool
    contour: int
    point: complex


class Tip(NamedTuple):
    name: str
    crack: int
    at_end: bool
    point: complex


def _oriented(edges: Sequence[Edge], anticlockwise: bool) -> list[Edge]:
    return list(edges) if (signed_area(edges) > 0) == anticlockwise else [edge.reversed() for edge in reversed(edges)]


def _with_sides_named(outline: list[Edge]) -> list[Edge]:
    """A line that lies along the top, bottom, left or right of the whole outline takes that name, if it is free."""
    if all(edge.name for edge in outline):
        return outline
    (low, high), taken = bounds(outline), {edge.name for edge in outline}
    sides = {"bottom": (low, 1), "right": (high, 1j), "top": (high, -1), "left": (low, -1j)}

    def side_of(edge: Edge) -> str:
        for name, (corner, way) in sides.items():
            offset = max(abs(((point - corner) / way).imag) for point in (edge.start, edge.middle, edge.end))
            if name not in taken and offset < 1e-7 * abs(high - low):
                return name
        return ""

    return [edge if edge.name or edge.turn else edge.named(side_of(edge)) for edge in outline]


class Geometry:
    """`chains` holds the closed contours, with the outline first if there is one, and then the cracks.

    A long strip reaches well beyond the holes, the cracks and the heights in `reach`. With a `period`, an infinite
    sheet repeats along x.
    """

    def __init__(
        self, outline: Shape | None, holes: Mapping[str, Shape], cracks: Mapping[str, Sequence[complex]],
        reach: Sequence[float] = (), period: float | None = None,
    ) -> None:  # fmt: skip
        count = sum(len(shape.edges) for shape in (outline, *holes.values()) if shape)
        if (count := count + sum(len(points) - 1 for points in cracks.values())) > MAX_EDGES:
            raise InputError(f"the part has {count} lines and arcs, and the limit is {MAX_EDGES}.")
        contours = [Chain(name, _oriented(shape.edges, False)) for name, shape in holes.items()]
        slits = [_crack(name, points) for name, points in cracks.items()]
        self.has_outline = outline is not None
        if outline is not None:
            edges = outline.edges
            if outline.is_long:
                inner = [edge for chain in (*contours, *slits) for edge in chain.edges]
                heights = [*reach, *(corner.imag for corner in (bounds(inner) if inner else (0j,)))]
                W = edges[1].length
                edges = strip_between(W, min(heights) - _END_DISTANCE * W, max(heights) + _END_DISTANCE * W)
            contours.insert(0, Chain(OUTLINE, _with_sides_named(_oriented(edges, True))))
        self.chains, self.contour_count = [*contours, *slits], len(contours)
        if not self.chains:
            raise InputError("the part is an infinite sheet with no hole and no crack, so there is nothing to solve.")
        low, high = bounds(contours[0].edges if outline else [edge for chain in self.chains for edge in chain.edges])
        self.size, self.period = abs(high - low), period
        self.shifts = (0.0, period, -period) if period else (0.0,)  # to itself, and to the copies beside it
        if period and (outline or (high - low).real > (1 - _DOUBTFUL) * period):
            raise InputError(
                "only an infinite sheet can repeat, so give None as the outline." if outline else
                f"the holes and cracks span {(high - low).real:g} along x, "
                f"and must fit well within the period, {period:g}."
            )  # fmt: skip
        self.tolerance = 1e-13 * self.size + 1e-14 * abs(high)  # points that are closer than this are one
        self.mouths: list[Mouth] = []
        self.tips: list[Tip] = []
        for crack in range(self.contour_count, len(self.chains)):
            self._attach(crack)
        self._check_crossings()
        self._check_places()
        self._check_one_piece()
        self.edges = [edge for chain in self.chains for edge in chain.edges]
        self.first_edges = list(itertools.accumulate((len(chain.edges) for chain in self.chains), initial=0))

    @property
    def contours(self) -> list[Chain]:
        return self.chains[: self.contour_count]

    @property
    def holes(self) -> range:
        return range(self.has_outline, self.contour_count)

    @property
    def cracks(self) -> range:
        return range(self.contour_count, len(self.chains))

    def edges_of(self, chain: int) -> range:
        """Numbers in `edges`."""
        return range(self.first_edges[chain], self.first_edges[chain + 1])

    def void_at(self, point: complex) -> str:
        """Words for where a point lies if it is not in the material, and otherwise nothing."""
        for chain in self.contours:
            if encloses(chain.edges, point) != (chain.name == OUTLINE):
                return "outside the outline" if chain.name == OUTLINE else f"inside {chain}"
        return ""

    def _attach(self, crack: int) -> None:
        """Find which ends of a crack are mouths, and give the contours a corner at each."""
        chain = self.chains[crack]
        length = sum(edge.length for edge in chain.edges)
        if length < SMALLEST_CRACK * self.size:
            raise InputError(
                f"{chain} at {place(chain.edges[0].start)} is {length:.3g} long, and the shortest that can be solved "
                f"is {SMALLEST_CRACK:g} of the part's size, or {SMALLEST_CRACK * self.size:.3g}."
            )
        tips = []
        for at_end in (False, True):
            piece = chain.edges[-at_end]
            point = piece.end if at_end else piece.start
            gaps = (
                (edge.distance(point), contour, k)
                for contour in range(self.contour_count)
                for k, edge in enumerate(self.chains[contour].edges)
            )
            gap, contour, k = min(gaps, default=(length, 0, 0))
            if gap >= _DOUBTFUL * piece.length:
                tips.append((at_end, point))
                continue
            wall, snap = self.chains[contour].edges, max(_ON_EDGE * piece.length, self.tolerance)
            if gap > snap:
                raise InputError(
                    f"{chain} has an end at {place(point)}, which misses {self.chains[contour]} by only {gap:.2g}. "
                    f"If it is a mouth, put it at {place(wall[k].nearest(point), 10)}. A tip must be farther away "
                    f"than {_DOUBTFUL:g} of the crack's length."
                )
            corner = min(wall[k].start, wall[k].end, key=lambda corner: abs(corner - point))
            if abs(corner - point) > snap:
                corner = wall[k].nearest(point)
                wall[k : k + 1] = wall[k].split(corner)
            chain.edges[-at_end] = Edge(piece.start, corner) if at_end else Edge(corner, piece.end)
            self.mouths.append(Mouth(crack, at_end, contour, corner))
        for at_end, point in tips:
            name = chain.name if len(tips) == 1 else f"{chain.name}_{'end' if at_end else 'start'}"
            if any(tip.name == name for tip in self.tips):
                raise InputError(f"two tips are named {name!r}. Give {chain} another name.")
            self.tips.append(Tip(name, crack, at_end, point))

    def _check_crossings(self) -> None:
        pieces = [(number, edge) for number, chain in enumerate(self.chains) for edge in chain.edges]
        mouths = {(mouth.contour, mouth.crack, mouth.point) for mouth in self.mouths}
        for (i, first), (j, second) in itertools.combinations(pieces, 2):
            if are_apart(first, second, self.tolerance):
                continue
            if i == j:
                own = self.chains[i].edges
                apart = own.index(second) - own.index(first)
                joints = [first.end] * (apart == 1) + [first.start] * (apart == len(own) - 1 and i < self.contour_count)
            else:
                shared = {first.start, first.end} & {second.start, second.end}
                joints = [end for end in shared if (i, j, end) in mouths]
            if joints and not first.turn and not second.turn and abs((first.direction / second.direction).imag) > 1e-6:
                continue  # two lines can meet only once
            # Edges that are tangent at a joint stay within the tolerance for some way.
            beside = 1e-3 * min(first.length, second.length) + self.tolerance
            for point in contacts(first, second, self.tolerance):
                if all(abs(point - joint) > beside for joint in joints):
                    raise InputError(self._crossing(self.chains[i], self.chains[j], point))

    @staticmethod
    def _crossing(first: Chain, second: Chain, point: complex) -> str:
        if first is second:
            return f"{first} crosses or touches itself at {place(point)}."
        found = f"{second} crosses or touches {first} at {place(point)}."
        if first.is_crack:
            return f"{found} Cracks cannot meet; draw two that have joined end to end as one."
        if second.is_crack:
            return f"{found} A crack may end on an edge, but all the rest of it must lie in the material."
        return f"{found} Draw a notch as part of the outline, and holes that overlap as one polygon."

    def _check_places(self) -> None:
        """Nothing crosses, so one point of each hole and crack tells where all of it lies."""
        for chain in self.chains[self.has_outline :]:
            point = chain.edges[0].middle
            for other in self.contours:
                if other is not chain and encloses(other.edges, point) != (other.name == OUTLINE):
                    where = "outside the outline" if other.name == OUTLINE else f"inside {other}"
                    raise InputError(f"{chain} is not in the material: at {place(point)} it lies {where}.")

    def _check_one_piece(self) -> None:
        for mouth in reversed(self.mouths):
            if mouth.contour in self.side_of(mouth, mouth.crack):
                raise InputError(
                    f"{self.chains[mouth.crack]} cuts the part in two where it reaches "
                    f"{self.chains[mouth.contour]} at {place(mouth.point)}."
                )

    def side_of(self, cut: Mouth, chain: int) -> set[int]:
        """The chains that stay connected to one, with itself, if a mouth is left out."""
        mouths = [mouth for mouth in self.mouths if mouth is not cut]
        found, count = {chain}, 0
        while count < len(found):
            count = len(found)
            for mouth in mouths:
                if mouth.crack in found or mouth.contour in found:
                    found.update((mouth.crack, mouth.contour))
        return found


def _crack(name: str, points: Sequence[complex]) -> Chain:
    for point, following in itertools.pairwise(points):
        if point == following:
            raise InputError(f"crack {name!r} has the point {place(point)} twice in a row.")
    return Chain(name, [Edge(*pair) for pair in itertools.pairwise(points)], is_crack=True)
