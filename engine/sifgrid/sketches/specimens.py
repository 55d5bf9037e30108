"""Fracture test specimens."""

from .drawing import CRACK_LINE, EXTENSION, GUIDE, LOAD, SOLID, Drawing
from .loads import force

_THICKNESS = "force is P; t is the thickness, and t_net that between side grooves, if any."
_NOTES = ("a and W are measured from the load line, through the pin centres.", _THICKNESS)


def _thicknesses(drawing: Drawing, x: int, half_height: int) -> None:
    drawing.horizontal("t", x - 20, x + 20, -half_height - 16, extend_to=-half_height)
    y = half_height + 16
    for side in (-14, 14):
        drawing.line((x + side, 0), (x + side, y + 4), EXTENSION)
    drawing.dimension((x - 14, y), (x + 14, y), "t_net", (x + 42, y + 5))


def _edge_view(drawing: Drawing, x: int, half_height: int) -> None:
    drawing.path(f"M{x - 20} {-half_height}V-6l6 6l-6 6V{half_height}H{x + 20}V6l-6 -6l6 -6V{-half_height}Z", SOLID)
    _thicknesses(drawing, x, half_height)


def _pins_and_crack(drawing: Drawing, mouth: int, load_line: int, back: int, pin_y: int) -> None:
    tip = (load_line + back) // 2
    drawing.line((load_line, -pin_y), (load_line, 142), GUIDE)
    drawing.line((back, 0), (back, 142), EXTENSION)
    for side in (-1, 1):
        drawing.circle((load_line, side * pin_y), 16)
        force(
            drawing,
            (load_line, side * pin_y),
            (load_line, side * (pin_y + 40)),
            (load_line + 14, side * (pin_y + 30) + 5),
        )
    drawing.line((tip, -16), (tip, 0), EXTENSION)
    drawing.horizontal("a", load_line, tip, -14)
    drawing.horizontal("W", load_line, back, 142)
    drawing.line((mouth, 0), (tip, 0), CRACK_LINE)


def _beam(note: str) -> Drawing:
    drawing = Drawing(note, _THICKNESS, centre_x=300)
    drawing.box(-220, -50, 220, 50)
    drawing.vertical("W", -50, 50, -242, extend_to=-220)
    drawing.vertical("a", 2, 50, 24, extend_to=0)
    drawing.line((0, 50), (0, 2), CRACK_LINE)
    force(drawing, (0, -105), (0, -52), (15, -82))
    drawing.horizontal("S", -200, 200, 112, extend_to=72)
    for x in (-200, 200):
        drawing.circle((x, 61), 10)
        drawing.text((1.14 * x, 74), "P/2", LOAD)
    drawing.box(280, -50, 320, 50)
    for x in (286, 314):  # seen from the end, the grooves run down the whole depth
        drawing.line((x, -50), (x, 50), GUIDE)
    _thicknesses(drawing, 300, 50)
    return drawing


def bend_specimen() -> Drawing:
    return _beam("Three-point bending over a span S of 4W.")


def three_point_bend_specimen() -> Drawing:
    return _beam("Three-point bending over a span S from 2W to 10W.")


def compact_specimen() -> Drawing:
    drawing = Drawing(*_NOTES, width=480, centre_x=190)
    drawing.box(-110, -105, 110, 105)
    _pins_and_crack(drawing, mouth=-110, load_line=-66, back=110, pin_y=48)
    _edge_view(drawing, 200, 105)
    return drawing


def disk_compact_specimen() -> Drawing:
    drawing = Drawing(*_NOTES, width=480, centre_x=190)
    drawing.path("M-96 -63A115 115 0 1 1 -96 63Z", SOLID)
    _pins_and_crack(drawing, mouth=-96, load_line=-55, back=115, pin_y=46)
    _edge_view(drawing, 200, 115)
    return drawing
