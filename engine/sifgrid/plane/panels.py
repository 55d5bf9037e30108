"""Cuts a part's edges and cracks into panels, which shrink toward tips, mouths, corners and narrow gaps."""

from __future__ import annotations

import cmath
import itertools
import math
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from ..errors import InputError
from .edges import Edge
from .geometry import Geometry

MAX_NODES = 4000  # the matrix then takes half a gigabyte
Cuts = list[list[float]]  # for each edge, the shares of its length at which panels meet, from 0 to 1

GROWTH = 2.3  # a panel may be so many times as long as its distance from a feature
MAX_TURN = 1.6  # radians, of one panel
# The longest panel that may touch each kind of feature, as a share of the feature's distance from any other.
TIP, SQUARE_MOUTH, SLANTED_MOUTH, KINK = 0.5, 2.0, 0.05, 0.02
REENTRANT_CORNER, CONVEX_CORNER, CURVATURE_CHANGE, POINT_FORCE = 0.005, 1.5, 1.5, 0.02
FILLET_END = 0.05  # in place of CURVATURE_CHANGE for Kt, since a fillet's peak lies close to where it meets a line
PIN_END = 0.02  # for Kt too, since a pinned hole's peak is often there


class Feature(NamedTuple):
    """A point near which the solution changes fast."""

    point: complex
    size: float
    growth: float


def _too_large(nodes: int) -> InputError:
    return InputError(
        f"the part is too large: it needs at least {nodes:,} nodes, and the limit is {MAX_NODES:,}. "
        "Leave out holes and cracks that are far from the ones of interest."
    )


def bend(before: Edge, after: Edge) -> float:
    """The angle by which a chain turns left at a joint. It is negative at a re-entrant corner."""
    angle = cmath.phase(after.heading(0) / before.heading(1))
    return angle if abs(angle) > 1e-4 else 0.0


def singular_points(geometry: Geometry, curvature_change: float = CURVATURE_CHANGE) -> Iterator[tuple[complex, float]]:
    """Each, with the share of its clearance that a panel beside it may have."""
    for tip in geometry.tips:
        yield tip.point, TIP
    for mouth in geometry.mouths:
        heading = geometry.chains[mouth.crack].edges[-mouth.at_end].direction
        walls = geometry.chains[mouth.contour].edges
        along = [edge.heading(edge.end == mouth.point) for edge in walls if mouth.point in (edge.start, edge.end)]
        yield mouth.point, SQUARE_MOUTH if all(abs((heading / way).real) < 0.05 for way in along) else SLANTED_MOUTH
    for chain in geometry.chains:
        for before, edge in itertools.pairwise(chain.edges if chain.is_crack else [chain.edges[-1], *chain.edges]):
            if angle := bend(before, edge):
                yield edge.start, KINK if chain.is_crack else REENTRANT_CORNER if angle < 0 else CONVEX_CORNER
            elif not math.isclose(before.turn / before.length, edge.turn / edge.length, rel_tol=1e-3):
                yield edge.start, curvature_change


def _features(geometry: Geometry, singular: Sequence[tuple[complex, float]]) -> list[Feature]:
    found, tolerance = [], 10 * geometry.tolerance
    for point, share in singular:
        clearance, copies = math.inf, [point + shift for shift in geometry.shifts]
        for copy in copies:
            clearance = min([clearance, *(gap for other, _ in singular if (gap := abs(other - copy)) > tolerance)])
            for edge in geometry.edges:
                if abs(edge.middle - copy) - edge.length / 2 < clearance:
                    gap = edge.distance(copy)
                    clearance = min(clearance, gap if gap > tolerance else edge.radius)
        found += [Feature(copy, share * clearance, GROWTH) for copy in copies]
    for chain in geometry.contours:
        others = [edge for other in geometry.contours if other is not chain for edge in other.edges]
        for arc in (edge for edge in chain.edges if edge.turn):
            found += [Feature(arc.middle + shift, 2 * min(arc.radius, arc.length), GROWTH) for shift in geometry.shifts]
            for edge in others:
                # Across a narrow gap, the stress varies over the length in which the gap doubles.
                if abs(edge.middle - arc.middle) < (edge.length + arc.length + arc.radius) / 2:
                    point = edge.nearest(arc.centre)
                    if (gap := arc.distance(point)) < arc.radius:
                        found.append(Feature(point, math.sqrt(gap * min(arc.radius, edge.radius)), GROWTH / 2))
    return found


def _cut(edge: Edge, low: float, high: float, features: Sequence[tuple[float, float, float, float]]) -> list[float]:
    """The upper ends of the panels between two shares. Features are (along, across, size, growth), in shares too."""
    length, crowding = high - low, []
    least = longest = 0.999 * length
    nearest = 0.0
    for feature in features:
        along, across, size, growth = feature
        beyond = low - along if along < low else along - high if along > high else 0.0
        if size < longest and (allowed := growth * math.hypot(beyond, across)) < longest:
            crowding.append(feature)
            if max(allowed, size) < least:
                least, nearest = max(allowed, size), (along - low) / length
    if not crowding:
        count = math.ceil(abs(edge.turn) * length / MAX_TURN)
        return [*(low + length * k / count for k in range(1, count)), high] if count > 1 else [high]
    small = 1 / (1 + GROWTH)
    middle = low + length * (small if nearest < 0.2 else 1 - small if nearest > 0.8 else 0.5)
    return _cut(edge, low, middle, crowding) + _cut(edge, middle, high, crowding)


def cut(
    geometry: Geometry, order: int, breaks: Mapping[int, Sequence[float]], singular: Sequence[tuple[complex, float]],
    inner_forces: Sequence[complex], watched: Sequence[complex],
) -> Cuts:  # fmt: skip
    """`breaks` gives the shares of each edge at which a load is not smooth. The rest are points."""
    features = _features(geometry, singular)
    features += [Feature(point, 0.0, 1.0) for point in inner_forces]
    for point in (point + shift for point in watched for shift in geometry.shifts):
        closest = min(geometry.edges, key=lambda edge: edge.distance(point))
        features.append(Feature(point, 0.2 * min(closest.length, closest.radius), GROWTH / 2))
    cuts, nodes = [], 0
    for number, edge in enumerate(geometry.edges):
        length, near = edge.length, []
        for point, size, growth in features:
            if size < length and growth * (gap := edge.distance(point)) < length:
                near.append((min(max(edge.share_of(point), 0.0), 1.0), gap / length, size / length, growth))
        shares = [0.0]
        for end in sorted(breaks.get(number, ())):
            if shares[-1] + 1e-7 < end < 1 - 1e-7:
                shares += _cut(edge, shares[-1], end, near)
        shares += _cut(edge, shares[-1], 1.0, near)
        cuts.append(shares)
        if (nodes := nodes + order * (len(shares) - 1)) > MAX_NODES:
            raise _too_large(nodes)
    return cuts


def halved(cuts: Cuts, chosen: Sequence[bool]) -> Cuts:
    """The same panels, with each of the chosen ones cut in two."""
    flags, finer = iter(chosen), []
    for shares in cuts:
        finer.append([0.0])
        for low, high in itertools.pairwise(shares):
            finer[-1] += [(low + high) / 2, high] if next(flags) else [high]
    return finer
