"""The marks that sketches are made of. Units are pixels, y runs down, and angles are degrees anticlockwise.

Styles are attributes, with no ids or style sheet, so that several sketches can share one HTML page.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from html import escape
from math import cos, dist, radians, sin

Point = tuple[float, float]

INK = "#222"
CRACK = "#c62828"
LOAD = "#1565c0"
MUTED = "#555"

SOLID = 'fill="#eceff1" stroke="#455a64" stroke-width="1.5"'
VOID = 'fill="#fff" stroke="#455a64" stroke-width="1.5"'
CRACK_LINE = f'stroke="{CRACK}" stroke-width="3"'
CRACK_FACE = f'fill="#ffcdd2" stroke="{CRACK}" stroke-width="2"'
OPTIONAL_CRACK_LINE = f'{CRACK_LINE} stroke-dasharray="5 3"'
OPTIONAL_CRACK_FACE = f'stroke="{CRACK}" stroke-width="1.5" stroke-dasharray="5 3"'
THIN = f'stroke="{INK}"'
EXTENSION = 'stroke="#888" stroke-width=".8"'
GUIDE = f'stroke="{MUTED}" stroke-width=".8" stroke-dasharray="4 3"'

_FONTS = "Helvetica,Arial,DejaVu Sans,sans-serif"
_HEAD_LENGTH = 8
_PICTURE_BOTTOM = 322
_NOTE_SPACING = 17


def polar(radius: float, degrees: float, centre: Point = (0, 0)) -> Point:
    return centre[0] + radius * cos(radians(degrees)), centre[1] - radius * sin(radians(degrees))


def _number(value: float) -> str:
    return f"{round(value, 1) + 0.0:g}"  # adding 0.0 turns −0 into 0


def _pair(point: Point) -> str:
    return f"{_number(point[0])} {_number(point[1])}"


class Drawing:
    """A picture with notes beneath it. Its origin is `centre_x` from the left, half way down the picture."""

    def __init__(self, *notes: str, width: int = 680, centre_x: int | None = None) -> None:
        self._notes = notes
        self._width = width
        self._origin = (width // 2 if centre_x is None else centre_x, 175)
        self._marks: list[str] = []

    def svg(self, title: str) -> str:
        height = _PICTURE_BOTTOM + _NOTE_SPACING * (len(self._notes) + 1)
        notes = (
            f'<text x="14" y="{_PICTURE_BOTTOM + _NOTE_SPACING * row}" fill="{MUTED}">{escape(note)}</text>'
            for row, note in enumerate(self._notes, start=1)
        )
        lines = [
            f'<svg xmlns="http://www.w3.org/2000/svg" width="{self._width}" height="{height}" role="img"'
            f' viewBox="0 0 {self._width} {height}" font-family="{_FONTS}" font-size="12">',
            f"<title>{escape(title)}</title>",
            f'<rect width="{self._width}" height="{height}" fill="#fff"/>',
            f'<text x="14" y="21" font-size="14" font-weight="bold" fill="{INK}">{escape(title)}</text>',
            f'<g transform="translate({_pair(self._origin)})" fill="none" text-anchor="middle">',
            *self._marks,
            "</g>",
            *notes,
            "</svg>",
        ]
        return "\n".join(lines) + "\n"

    @contextmanager
    def moved(self, x: float, y: float = 0) -> Iterator[None]:
        """Draw about another origin."""
        self._marks.append(f'<g transform="translate({_pair((x, y))})">')
        yield
        self._marks.append("</g>")

    @contextmanager
    def clipped(self, half_width: int, half_height: int) -> Iterator[None]:
        """Draw only within a box about the origin."""
        box = -half_width, -half_height, 2 * half_width, 2 * half_height
        self._marks.append('<svg x="{}" y="{}" width="{}" height="{}" viewBox="{} {} {} {}">'.format(*box, *box))
        yield
        self._marks.append("</svg>")

    def path(self, commands: str, style: str) -> None:
        self._marks.append(f'<path d="{commands}" {style}/>')

    def line(self, start: Point, end: Point, style: str) -> None:
        self.path(f"M{_pair(start)}L{_pair(end)}", style)

    def box(self, left: int, top: int, right: int, bottom: int, style: str = SOLID) -> None:
        self.path(f"M{left} {top}H{right}V{bottom}H{left}Z", style)

    def ellipse(self, centre: Point, half_width: float, half_height: float, style: str) -> None:
        x, y = map(_number, centre)
        self._marks.append(f'<ellipse cx="{x}" cy="{y}" rx="{half_width}" ry="{half_height}" {style}/>')

    def circle(self, centre: Point, radius: float, style: str = VOID) -> None:
        self.ellipse(centre, radius, radius, style)

    def dot(self, centre: Point) -> None:
        self.circle(centre, 3.5, f'fill="{INK}"')

    def arc(self, radius: float, start: float, end: float, style: str) -> None:
        """Less than half a turn about the origin."""
        turn = f"A{radius} {radius} 0 0 {int(end < start)}"
        self.path(f"M{_pair(polar(radius, start))}{turn} {_pair(polar(radius, end))}", style)

    def text(self, at: Point, words: str, colour: str = MUTED, anchor: str = "middle") -> None:
        self._text(at, words, f'fill="{colour}"' + ("" if anchor == "middle" else f' text-anchor="{anchor}"'))

    def symbol(self, at: Point, name: str, colour: str = INK) -> None:
        """The name of a length, an angle or a force."""
        self._text(at, name, f'fill="{colour}" font-size="16" font-style="italic"')

    def arrows(self, *spans: tuple[Point, Point], colour: str = LOAD, weight: float = 1.5) -> None:
        """An arrow from the first point of each span to the second."""
        commands = "".join(_arrow(start, end) for start, end in spans)
        self.path(commands, f'fill="{colour}" stroke="{colour}" stroke-width="{weight}" stroke-linejoin="round"')

    def dimension(self, start: Point, end: Point, name: str, name_at: Point) -> None:
        middle = ((start[0] + end[0]) / 2, (start[1] + end[1]) / 2)
        self.arrows((middle, start), (middle, end), colour=INK, weight=0.9)
        self.symbol(name_at, name)

    def horizontal(self, name: str, left: int, right: int, y: int, extend_to: int | None = None) -> None:
        """A dimension at height y, with extension lines to the height of what it measures."""
        if extend_to is not None:
            self.path(f"M{left} {y}V{extend_to}M{right} {y}V{extend_to}", EXTENSION)
        self.dimension((left, y), (right, y), name, ((left + right) / 2, y - 5))

    def vertical(self, name: str, top: int, bottom: int, x: int, extend_to: int | None = None) -> None:
        """A dimension at x, named on the side away from what it measures."""
        if extend_to is not None:
            self.path(f"M{x} {top}H{extend_to}M{x} {bottom}H{extend_to}", EXTENSION)
        side = 1 if extend_to is not None and extend_to < x else -1
        self.dimension((x, top), (x, bottom), name, (x + side * (6 + 5 * len(name)), (top + bottom) / 2 + 5))

    def angle(self, name: str, radius: float, start: float, end: float, name_at: Point) -> None:
        """An arc about the origin, with an arrowhead that shows the positive sense."""
        self.arc(radius, start, end, THIN)
        behind = end - (1 if end > start else -1) * 57.3 * _HEAD_LENGTH / radius
        self.arrows((polar(radius, behind), polar(radius, end)), colour=INK, weight=0.5)
        self.symbol(name_at, name)

    def _text(self, at: Point, words: str, style: str) -> None:
        self._marks.append(f'<text x="{_number(at[0])}" y="{_number(at[1])}" {style}>{escape(words)}</text>')


def _arrow(start: Point, end: Point) -> str:
    length = dist(start, end)
    scale = min(_HEAD_LENGTH, 0.9 * length) / length
    dx, dy = (end[0] - start[0]) * scale, (end[1] - start[1]) * scale
    x, y = end[0] - dx, end[1] - dy
    barbs = f"{_pair((x - 0.3 * dy, y + 0.3 * dx))} {_pair((x + 0.3 * dy, y - 0.3 * dx))}"
    return f"M{_pair(start)}L{_pair((x, y))}M{_pair(end)}L{barbs}Z"
