"""Loads on a strip that is centred on the origin and pulled along y, and the small views that show one load each."""

from .drawing import CRACK_LINE, LOAD, SOLID, Drawing, Point

NARROW = 480  # the width of a sketch with no small views
VIEW_HALF_WIDTH = 30
VIEW_HALF_HEIGHT = 65
_ARROW = 20


def end_stress(drawing: Drawing, half_width: int, y: int) -> None:
    """Uniform stress pulling on the end at y."""
    reach = y + (_ARROW if y > 0 else -_ARROW)
    fractions = (-0.9, -0.45, 0, 0.45, 0.9) if half_width > 50 else (-0.8, 0, 0.8)
    drawing.arrows(*(((fraction * half_width, y), (fraction * half_width, reach)) for fraction in fractions))


def tension(drawing: Drawing, half_width: int, half_height: int) -> None:
    for y in (-half_height, half_height):
        end_stress(drawing, half_width, y)
    name_load(drawing, "tension", half_height)


def name_load(drawing: Drawing, name: str, half_height: int = VIEW_HALF_HEIGHT) -> None:
    drawing.text((0, -half_height - _ARROW - 8), name, LOAD)


def force(drawing: Drawing, start: Point, end: Point, name_at: Point) -> None:
    drawing.arrows((start, end), weight=2.5)
    drawing.symbol(name_at, "P", LOAD)


def small_strip(drawing: Drawing, crack_from: int, crack_to: int) -> None:
    drawing.box(-VIEW_HALF_WIDTH, -VIEW_HALF_HEIGHT, VIEW_HALF_WIDTH, VIEW_HALF_HEIGHT)
    drawing.line((crack_from, 0), (crack_to, 0), CRACK_LINE)


def tension_view(drawing: Drawing, crack_from: int, crack_to: int, across: str | None) -> None:
    small_strip(drawing, crack_from, crack_to)
    tension(drawing, VIEW_HALF_WIDTH, VIEW_HALF_HEIGHT)
    if across:
        drawing.horizontal(across, -VIEW_HALF_WIDTH, VIEW_HALF_WIDTH, 50)


def bending_view(drawing: Drawing, across: str) -> None:
    """Stress that is linear over the length named `across`, and tensile on the cracked side."""
    small_strip(drawing, -VIEW_HALF_WIDTH, -8)
    spans = []
    for side in (-1, 1):
        for x, size in ((VIEW_HALF_WIDTH, _ARROW), (0.55 * VIEW_HALF_WIDTH, 0.55 * _ARROW)):
            end, reach = side * VIEW_HALF_HEIGHT, side * (VIEW_HALF_HEIGHT + size)
            spans += [((-x, end), (-x, reach)), ((x, reach), (x, end))]
    drawing.arrows(*spans)
    name_load(drawing, "bending")
    drawing.horizontal(across, -VIEW_HALF_WIDTH, VIEW_HALF_WIDTH, 50)


def bearing_view(drawing: Drawing, lug: bool = False) -> None:
    """A pin force, and the remote stress that reacts it."""
    half, foot = VIEW_HALF_WIDTH, VIEW_HALF_HEIGHT
    if lug:
        lug_outline(drawing, half, foot)
    else:
        drawing.box(-half, -foot, half, foot)
    drawing.circle((0, 0), 11)
    drawing.line((11, 0), (23, 0), CRACK_LINE)
    force(drawing, (0, 0), (0, -52), (13, -38))
    end_stress(drawing, half, foot)
    name_load(drawing, "bearing")
    drawing.horizontal("W", -half, half, 50)


def offset_bearing_view(drawing: Drawing) -> None:
    half, foot, centre = VIEW_HALF_WIDTH, VIEW_HALF_HEIGHT, 7
    drawing.box(-half, -foot, half, foot)
    drawing.circle((centre, 0), 9)
    drawing.line((centre + 9, 0), (half - 5, 0), CRACK_LINE)
    force(drawing, (centre, 0), (centre, -52), (centre - 13, -38))
    drawing.arrows(*(((x, foot), (x, foot + 18 + x / 3)) for x in (-24, 0, 24)))
    name_load(drawing, "bearing")
    drawing.horizontal("W", -half, half, 50)


def lug_outline(drawing: Drawing, half_width: int, foot: int) -> None:
    drawing.path(f"M{-half_width} {foot}V0A{half_width} {half_width} 0 0 1 {half_width} 0V{foot}Z", SOLID)
