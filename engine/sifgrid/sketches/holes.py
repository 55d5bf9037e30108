"""Through cracks at holes and lugs."""

from .drawing import CRACK, CRACK_LINE, LOAD, OPTIONAL_CRACK_LINE, Drawing
from .loads import (
    NARROW,
    bearing_view,
    end_stress,
    force,
    lug_outline,
    offset_bearing_view,
)
from .plates import HALF_WIDTH, pulled_plate

BEARING_NOTE = "bearing is P/(D·t), for a thickness t. Stress at the far end reacts the pin."
_RADIUS = 36


def _cracked_hole(drawing: Drawing, tip: int) -> None:
    drawing.circle((0, 0), _RADIUS)
    drawing.horizontal("c", _RADIUS, tip, -24, extend_to=0)
    drawing.line((_RADIUS, 0), (tip, 0), CRACK_LINE)
    drawing.horizontal("D", -_RADIUS, _RADIUS, 60, extend_to=0)


def hole_through_crack() -> Drawing:
    drawing = Drawing(
        "c is measured from the bore. The dashed crack is there when cracks = 2.", BEARING_NOTE, width=560, centre_x=190
    )
    pulled_plate(drawing)
    _cracked_hole(drawing, 86)
    drawing.line((-_RADIUS, 0), (-86, 0), OPTIONAL_CRACK_LINE)
    drawing.text((-80, -10), "cracks = 2", CRACK)
    with drawing.moved(260):
        bearing_view(drawing)
    return drawing


def offset_hole_through_crack() -> Drawing:
    drawing = Drawing(
        "c is measured from the bore, and b from the hole's centre to the nearer edge.",
        "bearing is P/(D·t), for a thickness t. Linear stress at the far end balances the pin.",
        width=560,
        centre_x=190,
    )
    pulled_plate(drawing)
    with drawing.moved(30):
        _cracked_hole(drawing, 72)
        drawing.horizontal("b", 0, HALF_WIDTH - 30, -62, extend_to=0)
    with drawing.moved(260):
        offset_bearing_view(drawing)
    return drawing


def lug_through_crack() -> Drawing:
    drawing = Drawing("c is measured from the bore. The head is concentric with the hole.", BEARING_NOTE, width=NARROW)
    with drawing.moved(0, -12):
        lug_outline(drawing, 100, 120)
        _cracked_hole(drawing, 74)
        drawing.horizontal("W", -100, 100, 100)
        end_stress(drawing, 100, 120)
        force(drawing, (0, 0), (0, -78), (14, -58))
        drawing.text((0, -110), "bearing", LOAD)
    return drawing
