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
_BALANCED_NOTE = "bearing is P/(D·t), for a thickness t. Linear stress at the far end balances the pin."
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
    for side in (-1, 1):
        drawing.arrows(*(((side * HALF_WIDTH, y), (side * (HALF_WIDTH + 20), y)) for y in (-80, -40, 0, 40, 80)))
    drawing.text((HALF_WIDTH + 8, -92), "transverse", LOAD, "start")
    with drawing.moved(270):
        bearing_view(drawing)
    return drawing


def offset_hole_through_crack() -> Drawing:
    drawing = Drawing(
        "c is measured from the bore, and b from the hole's centre to the nearer edge.",
        _BALANCED_NOTE,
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


def _pinned(drawing: Drawing, x: int, named: bool = True) -> None:
    drawing.arrows(((x, 0), (x, -52)), weight=2.5)
    if named:
        drawing.text((x, -60), "bearing", LOAD)


def _hole_with_cracks(drawing: Drawing, x: int, radius: int, *tips: int) -> None:
    drawing.circle((x, 0), radius)
    for tip in tips:
        drawing.line((x + (radius if tip > x else -radius), 0), (tip, 0), CRACK_LINE)


def offset_hole_two_cracks() -> Drawing:
    drawing = Drawing("c1 and c2 are measured from the bore, and name their tips.", _BALANCED_NOTE, width=560)
    pulled_plate(drawing)
    _hole_with_cracks(drawing, 35, 26, 100, -70)
    drawing.horizontal("c1", 61, 100, -24, extend_to=0)
    drawing.horizontal("c2", -70, 9, -24, extend_to=0)
    drawing.horizontal("D", 9, 61, 48, extend_to=0)
    drawing.horizontal("b", 35, HALF_WIDTH, -82, extend_to=-72)
    _pinned(drawing, 35)
    return drawing


def broken_ligament_crack() -> Drawing:
    drawing = Drawing("c is measured from the bore, and b from the hole's centre.", _BALANCED_NOTE, width=560)
    pulled_plate(drawing)
    _hole_with_cracks(drawing, -55, 26, -HALF_WIDTH, 30)
    drawing.text((-105, 16), "broken", CRACK)
    drawing.horizontal("c", -29, 30, -24, extend_to=0)
    drawing.horizontal("D", -81, -29, 48, extend_to=0)
    drawing.horizontal("b", -HALF_WIDTH, -55, -82, extend_to=-72)
    _pinned(drawing, -55)
    return drawing


def hole_to_hole_crack() -> Drawing:
    drawing = Drawing("c is measured from the bore. bearing is P/(D·t), for a thickness t.", width=NARROW)
    pulled_plate(drawing, finite_width=False)
    _hole_with_cracks(drawing, -70, 24, 0)
    _hole_with_cracks(drawing, 70, 34)
    drawing.horizontal("c", -46, 0, -24, extend_to=0)
    drawing.horizontal("D", -94, -46, 52, extend_to=0)
    drawing.horizontal("D2", 36, 104, 58, extend_to=0)
    drawing.horizontal("s", -70, 70, 86, extend_to=64)
    _pinned(drawing, -70)
    return drawing


def hole_row_cracks() -> Drawing:
    notes = "The row goes on without end. c is measured from the bore.", BEARING_NOTE
    drawing = Drawing(*notes, width=NARROW)
    pulled_plate(drawing, finite_width=False)
    for x in (-88, 0, 88):
        _hole_with_cracks(drawing, x, 15, x - 36, x + 36)
        _pinned(drawing, x, named=x == 0)
    drawing.horizontal("c", 15, 36, -22, extend_to=0)
    drawing.horizontal("D", -15, 15, 40, extend_to=0)
    drawing.horizontal("s", 0, 88, 72, extend_to=46)
    return drawing
