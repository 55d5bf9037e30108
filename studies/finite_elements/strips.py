"""Outlines and end loads shared by the models, which mostly mesh the half above the crack plane y = 0."""

from math import acos, pi, sin

from .elasticity import FIXED_Y, Traction
from .mesh import Piece, arc, line

TENSION: dict[str, Traction] = {"end": lambda x, y: (0, 1)}


def bending(width: float) -> dict[str, Traction]:
    """Unit outer-fibre stress on a strip 0 ≤ x ≤ width, tensile at x = 0."""
    return {"end": lambda x, y: (0, 1 - 2 * x / width)}


def crack_face(left: float, right: float) -> Piece:
    return line((left, 0), (right, 0))


def ligament(left: float, right: float) -> Piece:
    return line((left, 0), (right, 0), FIXED_Y)


def sides_and_end(left: float, right: float, height: float, left_tag: str = "free", down_to: float = 0) -> list[Piece]:
    """Up the right side, across the loaded end and down the left side."""
    return [
        line((right, 0), (right, height)),
        line((right, height), (left, height), "end"),
        line((left, height), (left, down_to), left_tag),
    ]


def notched_strip(width: float, depth: float, radius: float, net_section: list[Piece]) -> list[Piece]:
    """A strip with a U-notch in the edge x = 0. The edge cuts the arc off when the radius exceeds the depth."""
    centre = depth - radius
    if centre > 1e-12:
        mouth = radius
        notch = [line((0, radius), (centre, radius)), arc((centre, 0), radius, pi / 2, 0, "root")]
    else:
        angle = acos(-centre / radius)
        mouth = radius * sin(angle)
        notch = [arc((centre, 0), radius, angle, 0, "root")]
    return [*notch, *net_section, *sides_and_end(0, width, 3 * width, down_to=mouth)]
