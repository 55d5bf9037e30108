"""The closed shapes that people draw: outlines, holes and cut-outs."""

from __future__ import annotations

import cmath
import math
import numbers
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from ..errors import InputError
from .edges import Edge, as_number, as_point, place

Point = Sequence[float]
MAX_EDGES = 600
_SHANK = 3  # the length of a lug's or a fillet's straight part, in widths, beyond which its end has no effect


@dataclass(frozen=True, repr=False)
class Shape:
    """A closed chain of lines and arcs, which is a part's outline or one of its holes."""

    edges: tuple[Edge, ...]
    bore: Shape | None = None  # the hole that a lug or a ring brings with it
    is_long: bool = False  # a strip whose ends the part moves clear of its holes and cracks

    def __repr__(self) -> str:
        return f"<a shape of {len(self.edges)} edges, from {place(self.edges[0].start)}>"


def closed(corners: Sequence[complex], turns: Sequence[float], names: Sequence[str] = ()) -> Shape:
    """Edge k runs from corner k to the next, and turns left by turns[k]. Edges of no length are left out."""
    size = max(abs(corner - corners[0]) for corner in corners)
    kept = [k for k, corner in enumerate(corners) if abs(corners[(k + 1) % len(corners)] - corner) > 1e-12 * size]
    edges: list[Edge] = []
    for k, following in zip(kept, kept[1:] + kept[:1], strict=True):
        edge = Edge(corners[k], corners[following], turns[k], names[k] if names else "")
        edges += edge.split(edge.middle) if abs(edge.turn) > 1.001 * math.pi else [edge]
    if len(edges) < 2:
        raise InputError(f"the shape at {place(corners[0])} has no size.")
    return Shape(tuple(edges))


def _by_index(given: Any, count: int, what: str) -> dict[int, Any]:
    if not isinstance(given, Mapping):
        raise InputError(f"{what} must be a dict whose keys count the points from 0, not {given!r}.")
    for index in given:
        if not isinstance(index, numbers.Integral) or not 0 <= int(index) < count:
            raise InputError(f"{what} has the key {index!r}, but the points are numbered from 0 to {count - 1}.")
    return dict(given)


def _turn_through(start: complex, through: complex, end: complex) -> float:
    turn = 2 * cmath.phase((end - through) / (through - start)) if through not in (start, end) else math.inf
    if abs(turn) > 2 * math.pi - 1e-6:
        raise InputError(f"no arc runs from {place(start)} through {place(through)} to {place(end)}.")
    return turn


def polygon(
    points: Iterable[Point], *, radii: float | Mapping[int, float] = 0, arcs: Mapping[int, Point] | None = None,
    names: Mapping[int, str] | None = None,
) -> Shape:  # fmt: skip
    """Any closed shape of lines and arcs, for an outline or a cut-out.

    Parameters
    ----------
    points : sequence of (x, y)
        Its corners, in order either way round. Edge k runs from point k to the next, counting from 0, and the last
        edge closes the shape.
    radii : float or dict, optional
        The radius to which every corner between two lines is rounded, or a dict of radii by the number of the point.
    arcs : dict, optional
        For each edge that is an arc, by its number, a point (x, y) through which it passes.
    names : dict, optional
        Names for edges, by their numbers, so that loads can be put on them. An outline's ends are "top" and "bottom".

    Returns
    -------
    Shape
        An outline or a hole for `Part`.

    Examples
    --------
    >>> from sifgrid import plane
    >>> bracket = plane.polygon([(0, 0), (60, 0), (60, 20), (20, 20), (20, 80), (0, 80)], radii={3: 5})
    >>> keyhole = plane.polygon([(-1, 0), (1, 0), (1, 4), (-1, 4)], arcs={2: (0, 9)})
    """
    if isinstance(points, str) or not isinstance(points, Iterable):
        raise InputError(f"a shape is a list of points (x, y), or comes from a helper such as hole, not {points!r}.")
    corners = [as_point(point, "a polygon's corner") for point in points]
    if len(corners) > 2 and corners[0] == corners[-1]:
        corners.pop()
    count = len(corners)
    if count < (2 if arcs else 3):
        raise InputError(f"a polygon needs at least 3 points, or 2 and an arc, but this one has {count}.")
    following = corners[1:] + corners[:1]
    for corner, after in zip(corners, following, strict=True):
        if corner == after:
            raise InputError(f"a polygon has the point {place(corner)} twice in a row.")
    turns = [0.0] * count
    for k, through in _by_index(arcs or {}, count, "arcs").items():
        turns[k] = _turn_through(corners[k], as_point(through, "a point of an arc"), following[k])
    labels = [str(_by_index(names, count, "names").get(k, "")) if names else "" for k in range(count)]
    if not isinstance(radii, Mapping):
        radii = {k: radii for k in range(count) if not turns[k] and not turns[k - 1]}
    return _rounded(corners, turns, labels, _by_index(radii, count, "radii"))


def _rounded(corners: list[complex], turns: list[float], names: list[str], radii: Mapping[int, float]) -> Shape:
    sides = [after - corner for corner, after in zip(corners, corners[1:] + corners[:1], strict=True)]
    bends = [cmath.phase(side / sides[k - 1]) for k, side in enumerate(sides)]
    setbacks = [0.0] * len(corners)
    for k, radius in radii.items():
        if as_number(radius, "a corner's radius") < 0:
            raise InputError(f"the radius at {place(corners[k])} is negative.")
        if radius and (turns[k] or turns[k - 1]):
            raise InputError(f"the corner at {place(corners[k])} is beside an arc. Only two lines can be rounded.")
        setbacks[k] = radius * abs(math.tan(bends[k] / 2))
    pieces = []
    for k, (corner, side) in enumerate(zip(corners, sides, strict=True)):
        if setbacks[k] + setbacks[(k + 1) % len(corners)] > abs(side) * (1 + 1e-12):
            raise InputError(f"the radii do not fit on the edge from {place(corner)} to {place(corner + side)}.")
        pieces.append((corner - setbacks[k] * sides[k - 1] / abs(sides[k - 1]), bends[k], ""))
        pieces.append((corner + setbacks[k] * side / abs(side), turns[k], names[k]))
    return closed(*zip(*pieces, strict=True))


def _centre(x: float, y: float, what: str) -> complex:
    return as_point((x, y), f"the centre of {what}")


def _direction(angle_deg: float) -> complex:
    return cmath.rect(1, math.radians(as_number(angle_deg, "angle_deg")))


def strip(W: float, *, length: float | None = None) -> Shape:
    """A strip that lies in 0 ≤ x ≤ W, and is long in y.

    Parameters
    ----------
    W : float
        Its width.
    length : float, optional
        The distance between its ends, which are then at y = ±length/2. By default they are too far away to matter.

    Returns
    -------
    Shape
        An outline for `Part`, with the edges "top", "bottom", "left" and "right".

    Examples
    --------
    >>> from sifgrid import plane
    >>> part = plane.Part(plane.strip(60), cracks={"a": [(0, 0), (12, 0)]})
    """
    W = as_number(W, "a strip's W", positive=True)
    half = W if length is None else as_number(length, "a strip's length", positive=True) / 2
    return Shape(strip_between(W, -half, half), is_long=length is None)


def strip_between(W: float, bottom: float, top: float) -> tuple[Edge, ...]:
    corners = complex(0, bottom), complex(W, bottom), complex(W, top), complex(0, top)
    return tuple(Edge(corners[k - 1], corners[k], 0, name) for k, name in enumerate(("left", "bottom", "right", "top")))


def hole(x: float, y: float, *, D: float) -> Shape:
    """A round hole, which can take a pin. As an outline, it is a disk.

    Parameters
    ----------
    x, y : float
        Its centre.
    D : float
        Its diameter.

    Returns
    -------
    Shape
        A hole for `Part`.

    Examples
    --------
    >>> from sifgrid import plane
    >>> part = plane.Part(plane.strip(60), holes=[plane.hole(21, 0, D=6)])
    """
    centre, radius = _centre(x, y, "a hole"), as_number(D, "a hole's D", positive=True) / 2
    return closed([centre + radius, centre - radius], [math.pi, math.pi])


def row(x: float, y: float, *, D: float, pitch: float, count: int, angle_deg: float = 0) -> list[Shape]:
    """A row of equal round holes.

    Parameters
    ----------
    x, y : float
        The centre of the first hole.
    D, pitch : float
        Their diameter, and the distance from each centre to the next.
    count : int
        The number of holes.
    angle_deg : float, optional
        The direction of the row, anticlockwise from the x axis.

    Returns
    -------
    list of Shape
        The `holes` of a `Part`, which names them "hole_1", "hole_2" and so on.

    Examples
    --------
    >>> from sifgrid import plane
    >>> part = plane.Part(plane.strip(100), holes=plane.row(10, 0, D=5, pitch=20, count=5))
    """
    if not isinstance(count, numbers.Integral) or not 1 <= count <= MAX_EDGES // 2:
        raise InputError(f"a row's count must be a whole number from 1 to {MAX_EDGES // 2}, not {count!r}.")
    step = as_number(pitch, "a row's pitch", positive=True) * _direction(angle_deg)
    centres = [_centre(x, y, "a row's first hole") + k * step for k in range(count)]
    return [hole(centre.real, centre.imag, D=D) for centre in centres]


def rounded_rectangle(x: float, y: float, *, width: float, height: float, radius: float, angle_deg: float = 0) -> Shape:
    """A rectangle with rounded corners, such as a window or a plate.

    Parameters
    ----------
    x, y : float
        Its centre.
    width, height : float
        Its whole size along x and along y.
    radius : float
        The radius of its corners, which may be 0.
    angle_deg : float, optional
        The angle by which it is turned anticlockwise about its centre.

    Returns
    -------
    Shape
        A hole or an outline for `Part`.

    Examples
    --------
    >>> from sifgrid import plane
    >>> skin = plane.Part(None, holes={"window": plane.rounded_rectangle(0, 0, width=250, height=350, radius=75)})
    """
    half = complex(as_number(width, "width", positive=True), as_number(height, "height", positive=True)) / 2
    centre, turned = _centre(x, y, "a rectangle"), _direction(angle_deg)
    corners = [centre + turned * corner for corner in (-half, half.conjugate(), half, -half.conjugate())]
    return _rounded(corners, [0.0] * 4, [""] * 4, dict.fromkeys(range(4), radius))


def slot(x: float, y: float, *, length: float, width: float, angle_deg: float = 0) -> Shape:
    """A slot with semicircular ends.

    Parameters
    ----------
    x, y : float
        Its centre.
    length, width : float
        Its whole length, with both ends, and its width, which is their diameter.
    angle_deg : float, optional
        The direction of its length, anticlockwise from the x axis.

    Returns
    -------
    Shape
        A hole for `Part`.

    Examples
    --------
    >>> from sifgrid import plane
    >>> part = plane.Part(plane.strip(60), holes=[plane.slot(30, 0, length=20, width=6)])
    """
    if as_number(length, "a slot's length") < as_number(width, "a slot's width", positive=True):
        raise InputError(f"a slot's length includes its ends, so {length:g} cannot be less than its width, {width:g}.")
    return rounded_rectangle(x, y, width=length, height=width, radius=width / 2, angle_deg=angle_deg)


def lug(W: float, *, D: float, head: float | None = None) -> Shape:
    """A straight lug with a round head. Its hole, "bore", is at the origin, and its shank runs down to the bottom end.

    Parameters
    ----------
    W, D : float
        The lug's width, and the diameter of its hole.
    head : float, optional
        The distance from the hole's centre to the top of the head. The default is W/2, which makes them concentric.

    Returns
    -------
    Shape
        An outline for `Part`, with its hole.

    Examples
    --------
    >>> from sifgrid import plane
    >>> part = plane.Part(plane.lug(30, D=10), cracks={"c": [(5, 0), (7, 0)]})
    """
    half = as_number(W, "a lug's W", positive=True) / 2
    shoulder = 0.0 if head is None else as_number(head, "a lug's head", positive=True) - half
    foot = -_SHANK * W
    corners = [complex(-half, foot), complex(half, foot), complex(half, shoulder), complex(-half, shoulder)]
    return Shape(closed(corners, [0, 0, math.pi, 0], ["bottom", "right", "head", "left"]).edges, hole(0, 0, D=D))


def fillet(W: float, *, d: float, r: float) -> Shape:
    """A bar that steps down from the width W to the width d, with a fillet on each side.

    The bar is centred on x = 0. The narrow part is on top, so `tension` and `bending` are its stresses. The fillets
    meet it at (±d/2, 0). If r exceeds the step, the wide part cuts them short.

    Parameters
    ----------
    W, d : float
        The widths of the wide part and of the narrow part.
    r : float
        The radius of the fillets.

    Returns
    -------
    Shape
        An outline for `Part`.

    Examples
    --------
    >>> from sifgrid import plane
    >>> round(float(plane.Part(plane.fillet(30, d=20, r=2)).solve(tension=1).Kt), 2)
    2.29
    """
    W, d, r = (as_number(size, f"a fillet's {name}", positive=True) for name, size in (("W", W), ("d", d), ("r", r)))
    if d >= W:
        raise InputError(f"a fillet's d is the narrow width, so {d:g} must be less than W, {W:g}.")
    angle = math.acos(max(1 - (W - d) / (2 * r), 0))
    toe = d / 2 + r - cmath.rect(r, angle)
    right = [complex(W / 2, toe.imag - _SHANK * W), complex(W / 2, toe.imag), toe, d / 2, complex(d / 2, _SHANK * d)]
    corners = [*right, *(-corner.conjugate() for corner in reversed(right))]
    return closed(corners, [0, 0, -angle, 0, 0, 0, -angle, 0, 0, 0], [""] * 4 + ["top"] + [""] * 4 + ["bottom"])


def ring(*, outer_D: float, inner_D: float) -> Shape:
    """A ring about the origin, such as the section of a thick pipe. Its hole is "bore".

    Parameters
    ----------
    outer_D, inner_D : float
        Its two diameters.

    Returns
    -------
    Shape
        An outline for `Part`, with its hole.

    Examples
    --------
    >>> from sifgrid import plane
    >>> round(float(plane.Part(plane.ring(outer_D=40, inner_D=20)).solve(pressure=30).stress), 2)
    50.0
    """
    if as_number(inner_D, "inner_D", positive=True) >= as_number(outer_D, "outer_D"):
        raise InputError(f"a ring's inner_D, {inner_D:g}, must be less than its outer_D, {outer_D:g}.")
    return Shape(hole(0, 0, D=outer_D).edges, hole(0, 0, D=inner_D))
