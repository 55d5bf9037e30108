"""Through cracks in plates."""

from .drawing import CRACK, CRACK_LINE, EXTENSION, GUIDE, INK, LOAD, SOLID, Drawing, polar
from .loads import (
    NARROW,
    VIEW_HALF_HEIGHT,
    VIEW_HALF_WIDTH,
    bending_view,
    end_stress,
    force,
    name_load,
    small_strip,
    tension,
)

HALF_WIDTH = 130
HALF_HEIGHT = 105


def pulled_plate(drawing: Drawing, finite_width: bool = True) -> None:
    outline = SOLID if finite_width else f'{SOLID} stroke-dasharray="7 5"'
    drawing.box(-HALF_WIDTH, -HALF_HEIGHT, HALF_WIDTH, HALF_HEIGHT, outline)
    tension(drawing, HALF_WIDTH, HALF_HEIGHT)
    if finite_width:
        drawing.horizontal("W", -HALF_WIDTH, HALF_WIDTH, 88)


def _crack(drawing: Drawing, name: str, left: int, right: int) -> None:
    drawing.horizontal(name, left, right, -24, extend_to=0)
    drawing.line((left, 0), (right, 0), CRACK_LINE)


def _name_tips(drawing: Drawing, near: int, far: int) -> None:
    drawing.text((near, 18), "near", CRACK)
    drawing.text((far, 18), "far", CRACK)


def center_crack() -> Drawing:
    drawing = Drawing(
        "P acts at the middle of the crack; t is the thickness of the plate.",
        "A rivet force pulls on one face, and stress at the far end reacts it.",
        centre_x=190,
    )
    pulled_plate(drawing)
    _crack(drawing, "2a", -50, 50)
    with drawing.moved(250):
        small_strip(drawing, -17, 17)
        force(drawing, (0, -3), (0, -40), (14, -24))
        force(drawing, (0, 3), (0, 40), (14, 36))
        name_load(drawing, "splitting")
    with drawing.moved(380):
        small_strip(drawing, -17, 17)
        force(drawing, (0, -3), (0, -40), (14, -24))
        end_stress(drawing, VIEW_HALF_WIDTH, VIEW_HALF_HEIGHT)
        name_load(drawing, "rivet")
    return drawing


def center_crack_finite_height() -> Drawing:
    drawing = Drawing("H is the full height. The stress on the ends is uniform.", width=NARROW)
    pulled_plate(drawing)
    _crack(drawing, "2a", -50, 50)
    drawing.vertical("H", -HALF_HEIGHT, HALF_HEIGHT, HALF_WIDTH + 26, extend_to=HALF_WIDTH)
    return drawing


def offset_crack() -> Drawing:
    drawing = Drawing("b runs from the centre of the crack to the nearer edge.", width=NARROW)
    pulled_plate(drawing)
    _crack(drawing, "2a", -85, -5)
    _name_tips(drawing, -85, -5)
    drawing.horizontal("b", -HALF_WIDTH, -45, 50, extend_to=-6)
    return drawing


def crack_near_hole() -> Drawing:
    drawing = Drawing("A wide plate. s runs from centre to centre.", width=NARROW)
    pulled_plate(drawing, finite_width=False)
    drawing.circle((-65, 0), 36)
    drawing.horizontal("D", -101, -29, -52, extend_to=0)
    _crack(drawing, "2a", 15, 95)
    _name_tips(drawing, 15, 95)
    drawing.path("M-71 0h12", EXTENSION)
    drawing.horizontal("s", -65, 55, 62, extend_to=-6)
    return drawing


def edge_crack() -> Drawing:
    drawing = Drawing(
        "The ends are free to rotate.", "bending is in plane: the stress at the cracked edge.", width=560, centre_x=190
    )
    pulled_plate(drawing)
    _crack(drawing, "a", -HALF_WIDTH, -40)
    with drawing.moved(260):
        bending_view(drawing, "W")
    return drawing


def double_edge_crack() -> Drawing:
    drawing = Drawing("Two equal cracks. W is the full width.", width=NARROW)
    pulled_plate(drawing)
    _crack(drawing, "a", -HALF_WIDTH, -60)
    _crack(drawing, "a", 60, HALF_WIDTH)
    return drawing


def notch_crack() -> Drawing:
    drawing = Drawing("c is measured from the root of the notch; r is the root radius.", width=NARROW)
    left, top = -HALF_WIDTH, -HALF_HEIGHT
    drawing.path(f"M{left} {top}H{-left}V{-top}H{left}V34H-74A34 34 0 0 0 -74 -34H{left}Z", SOLID)
    tension(drawing, HALF_WIDTH, HALF_HEIGHT)
    drawing.horizontal("W", left, -left, 88)
    drawing.path("M-40 -54V0M15 -54V0M-78 0h8M-74 -4v8", EXTENSION)
    drawing.horizontal("e", left, -40, -54)
    drawing.horizontal("c", -40, 15, -54)
    drawing.line((-40, 0), (15, 0), CRACK_LINE)
    drawing.arrows(((-74, 0), polar(34, -45, (-74, 0))), colour=INK, weight=0.9)
    drawing.symbol((-72, 22), "r")
    return drawing


def inclined_crack() -> Drawing:
    drawing = Drawing(
        "A wide plate. The angle runs anticlockwise from the x axis; every load is drawn positive.",
        "Mode I opens the crack and mode II slides its faces.",
        centre_x=180,
    )
    pulled_plate(drawing, finite_width=False)
    lower, upper = polar(75, 215), polar(75, 35)
    drawing.line((0, 0), (115, 0), GUIDE)
    drawing.line(lower, upper, CRACK_LINE)
    start, end = polar(22, 125, lower), polar(22, 125, upper)
    drawing.line(lower, start, EXTENSION)
    drawing.line(upper, end, EXTENSION)
    drawing.dimension(start, end, "2a", (-23, -26))
    drawing.angle("angle", 52, 0, 35, (80, -12))
    drawing.arrows(((-112, 88), (-78, 88)), ((-112, 88), (-112, 54)), colour=INK, weight=0.9)
    drawing.text((-70, 92), "x")
    drawing.text((-112, 47), "y")
    with drawing.moved(240):
        _stress_element(drawing, "transverse")
        drawing.arrows(*(((side * 38, y), (side * 58, y)) for side in (-1, 1) for y in (-28, 0, 28)))
    with drawing.moved(400):
        _stress_element(drawing, "shear")
        for side in (-46, 46):
            along = 0.6 * side
            drawing.arrows(((-along, -side), (along, -side)), ((side, along), (side, -along)))
    return drawing


def _stress_element(drawing: Drawing, load: str) -> None:
    drawing.box(-38, -38, 38, 38)
    drawing.line(polar(22, 215), polar(22, 35), CRACK_LINE)
    drawing.text((0, -62), load, LOAD)
