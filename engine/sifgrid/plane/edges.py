"""Lines and circular arcs. A point is the complex number x + iy."""

from __future__ import annotations

import cmath
import math
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from ..errors import InputError

LARGEST_COORDINATE = 1e30
_STRAIGHT = 1e-7  # an arc that turns by fewer radians than this is a line


def as_number(value: Any, what: str, *, positive: bool = False) -> float:
    """`what` names the value in the error."""
    if type(value) is not float:
        is_array = hasattr(value, "ndim") and value.ndim > 0
        if isinstance(value, str | bytes | bool | complex) or hasattr(value, "units") or is_array:
            raise InputError(f"{what} must be one plain number, with no unit, not {value!r}.")
        try:
            value = float(value)
        except (TypeError, ValueError, OverflowError):
            raise InputError(f"{what} must be a number, not {value!r}.") from None
    if not abs(value) < LARGEST_COORDINATE:
        raise InputError(f"{what} must be finite, not {value:g}.")
    if positive and value <= 0:
        raise InputError(f"{what} must be greater than 0, not {value:g}.")
    return value


def as_point(pair: Any, what: str) -> complex:
    try:
        x, y = pair
    except (TypeError, ValueError):
        raise InputError(f"{what} must be a pair (x, y), not {pair!r}.") from None
    return complex(as_number(x, f"x of {what}"), as_number(y, f"y of {what}"))


def place(point: complex, digits: int = 6) -> str:
    """A point as a message writes it, with no trace of rounding."""
    x, y = (part if abs(part) > 1e-12 * abs(point) else 0.0 for part in (point.real, point.imag))
    return f"({x:.{digits}g}, {y:.{digits}g})"


class Edge:
    """A line, or an arc that turns left by `turn` radians. In a part, the material is on its left."""

    __slots__ = ("centre", "direction", "end", "length", "middle", "name", "radius", "start", "turn")

    def __init__(self, start: complex, end: complex, turn: float = 0.0, name: str = "") -> None:
        self.start, self.end, self.name = start, end, name
        chord = end - start
        self.length, self.middle = abs(chord), (start + end) / 2
        self.direction = chord / self.length  # the heading at its middle
        self.turn, self.radius, self.centre = 0.0, math.inf, 0j
        if abs(turn) > _STRAIGHT:
            self.turn, self.radius = turn, self.length / (2 * abs(math.sin(turn / 2)))
            self.centre = self.middle + 0.5j * chord / math.tan(turn / 2)
            self.middle -= 0.5j * chord * math.tan(turn / 4)
            self.length = self.radius * abs(turn)

    def at(self, share: float) -> complex:
        if not self.turn:
            return self.start + (self.end - self.start) * share
        half = self.turn * (share - 0.5) / 2
        return self.middle + self.direction * cmath.rect(2 * self.length * math.sin(half) / self.turn, half)

    def points(self, shares: np.ndarray) -> np.ndarray:
        half = self.turn * (shares - 0.5) / 2
        return self.middle + self.direction * self.length * (shares - 0.5) * np.sinc(half / np.pi) * np.exp(1j * half)

    def heading(self, share: float) -> complex:
        return self.direction * cmath.rect(1, self.turn * (share - 0.5)) if self.turn else self.direction

    def share_of(self, point: complex) -> float:
        """How far along its line or circle the point lies. The edge itself runs from 0 to 1."""
        if self.turn:
            return 0.5 + cmath.phase((point - self.centre) / (self.middle - self.centre)) / self.turn
        return ((point - self.start) / self.direction).real / self.length

    def nearest(self, point: complex) -> complex:
        share = self.share_of(point)
        return self.start if share <= 0 else self.end if share >= 1 else self.at(share)

    def distance(self, point: complex) -> float:
        share = self.share_of(point)
        if share <= 0:
            return abs(point - self.start)
        if share >= 1:
            return abs(point - self.end)
        if self.turn:
            return abs(abs(point - self.centre) - self.radius)
        return abs(((point - self.start) / self.direction).imag)

    def split(self, point: complex) -> tuple[Edge, Edge]:
        share = self.share_of(point)
        first = Edge(self.start, point, self.turn * share, self.name)
        return first, Edge(point, self.end, self.turn * (1 - share), self.name)

    def reversed(self) -> Edge:
        return Edge(self.end, self.start, -self.turn, self.name)

    def named(self, name: str) -> Edge:
        return Edge(self.start, self.end, self.turn, name)

    def extremes(self) -> list[complex]:
        """Points among which are its leftmost, rightmost, highest and lowest."""
        compass = [self.centre + self.radius * way for way in (1, 1j, -1, -1j)] if self.turn else []
        return [self.start, self.end, *(point for point in compass if 0 < self.share_of(point) < 1)]


def bounds(edges: Sequence[Edge]) -> tuple[complex, complex]:
    """The lower left and upper right corners of the box that holds the edges."""
    points = [point for edge in edges for point in edge.extremes()]
    xs, ys = [point.real for point in points], [point.imag for point in points]
    return complex(min(xs), min(ys)), complex(max(xs), max(ys))


def path_of(edges: Sequence[Edge]) -> np.ndarray:
    """Points along the edges, close enough to draw them."""
    return np.concatenate([edge.points(np.linspace(0, 1, 2 + int(15 * abs(edge.turn)))) for edge in edges])


def signed_area(contour: Sequence[Edge]) -> float:
    """It is positive for a contour that runs anticlockwise."""
    origin = contour[0].start
    chords = sum(((edge.start - origin).conjugate() * (edge.end - origin)).imag for edge in contour)
    return (chords + sum(edge.radius**2 * (edge.turn - math.sin(edge.turn)) for edge in contour if edge.turn)) / 2


def encloses(contour: Sequence[Edge], point: complex) -> bool:
    """Whether a point that is not on the contour lies inside it."""
    swept = 0.0
    for edge in contour:
        angle = cmath.phase((edge.end - point) / (edge.start - point))
        if edge.turn and angle * edge.turn < 0 and abs(point - edge.centre) < edge.radius:
            angle += math.copysign(2 * math.pi, edge.turn)  # seen from inside its circle, an arc sweeps one way
        swept += angle
    return abs(swept) > math.pi


def _candidates(first: Edge, second: Edge) -> list[complex]:
    """Where the edges' whole lines or circles cross or, if they do not, come closest."""
    if not first.turn and not second.turn:
        slope = (second.direction / first.direction).imag
        height = ((second.start - first.start) / first.direction).imag
        return [second.start - second.direction * height / slope] if abs(slope) > 1e-12 else []
    if not first.turn or not second.turn:
        line, arc = (second, first) if first.turn else (first, second)
        centre = (arc.centre - line.start) / line.direction
        half_chord = math.sqrt(max(arc.radius**2 - centre.imag**2, 0))
        return [line.start + line.direction * (centre.real + side * half_chord) for side in (-1, 1)]
    apart = abs(second.centre - first.centre)
    if apart < 1e-9 * first.radius:
        return []
    along = (apart**2 + first.radius**2 - second.radius**2) / (2 * apart)
    along = max(-first.radius, min(along, first.radius))
    across, toward = math.sqrt(first.radius**2 - along**2), (second.centre - first.centre) / apart
    return [first.centre + toward * complex(along, side * across) for side in (-1, 1)]


def are_apart(first: Edge, second: Edge, tolerance: float) -> bool:
    """A quick test, which misses some edges that do not touch."""
    long, short = (first, second) if first.length > second.length else (second, first)
    return long.distance(short.middle) > short.length / 2 + tolerance


def contacts(first: Edge, second: Edge, tolerance: float) -> Iterator[complex]:
    """The points at which two edges cross or touch, and some at which they overlap."""
    for point in _candidates(first, second):
        if first.distance(point) <= tolerance and second.distance(point) <= tolerance:
            yield point
    for edge, other in ((first, second), (second, first)):
        for point in (edge.start, edge.middle, edge.end):
            if other.distance(point) <= tolerance:
                yield point
