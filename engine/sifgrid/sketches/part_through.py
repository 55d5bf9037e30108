"""Part-through cracks: a section on the crack plane, beside small views of the loads."""

from .drawing import (
    CRACK,
    CRACK_FACE,
    EXTENSION,
    GUIDE,
    INK,
    OPTIONAL_CRACK_FACE,
    SOLID,
    THIN,
    VOID,
    Drawing,
    polar,
)
from .holes import BEARING_NOTE
from .loads import VIEW_HALF_WIDTH, bearing_view, bending_view, offset_bearing_view, tension_view

_EDGE = 200  # half the plate's width
_BORE = 40  # the hole's radius
_PHI = 42
_FIRST_VIEW = 275
_VIEW_SPACING = 90

_BENDING_NOTE = "bending is out of plane: the stress on the cracked face."


def _section(views: int, *notes: str) -> Drawing:
    return Drawing(
        "Section on the crack plane; the stress acts normal to it.",
        "φ is the parametric angle: the marked point of the front is at (c·cos φ, a·sin φ).",
        *notes,
        width=510 + _VIEW_SPACING * views,
        centre_x=250,
    )


def _plate(drawing: Drawing, top: int, bottom: int) -> None:
    drawing.box(-_EDGE, top, _EDGE, bottom)
    drawing.vertical("t", top, bottom, -_EDGE - 22, extend_to=-_EDGE)
    drawing.horizontal("W", -_EDGE, _EDGE, bottom + 56, extend_to=bottom)


def _bore(drawing: Drawing, top: int, bottom: int) -> None:
    drawing.box(-_BORE, top, _BORE, bottom, VOID)
    drawing.horizontal("D", -_BORE, _BORE, top - 18, extend_to=top)


def _parametric_angle(drawing: Drawing, a: int, c: int, right_angle_at: tuple[int, int] = (0, -9)) -> None:
    """φ is measured on the circle of radius a, and carried across to the front."""
    on_circle = polar(a, _PHI)
    on_front = (on_circle[0] * c / a, on_circle[1])
    drawing.arc(a, 0, 90, GUIDE)
    drawing.line((0, 0), on_circle, THIN)
    drawing.line(on_circle, on_front, GUIDE)
    drawing.dot(on_front)
    drawing.angle("φ", 30, 0, _PHI, (41, -11))
    drawing.text((c + 6, -6), "φ = 0", INK, anchor="start")
    drawing.text((right_angle_at[0], right_angle_at[1] - a), "φ = 90°", INK)


def _whole_ellipse(drawing: Drawing, a: int, c: int, below: int) -> None:
    drawing.ellipse((0, 0), c, a, CRACK_FACE)
    drawing.path(f"M{-c} 0H{c}M0 {-a}V{a}", EXTENSION)
    drawing.horizontal("2c", -c, c, below, extend_to=0)
    drawing.vertical("2a", -a, a, -c - 22, extend_to=0)
    _parametric_angle(drawing, a, c)


def half_ellipse(drawing: Drawing, a: int, c: int) -> None:
    drawing.path(f"M{-c} 0A{c} {a} 0 0 1 {c} 0Z", CRACK_FACE)
    drawing.line((0, 0), (0, -a), EXTENSION)
    drawing.horizontal("2c", -c, c, 26, extend_to=0)
    drawing.vertical("a", -a, 0, -c - 22, extend_to=0)
    _parametric_angle(drawing, a, c)


def _quarter_ellipse(drawing: Drawing, a: int, c: int) -> None:
    drawing.path(f"M0 0H{c}A{c} {a} 0 0 0 0 {-a}Z", CRACK_FACE)
    drawing.horizontal("c", 0, c, 26, extend_to=0)
    drawing.vertical("a", -a, 0, -18, extend_to=0)
    _parametric_angle(drawing, a, c, right_angle_at=(32, -9))


def _load_views(drawing: Drawing, *loads: str, buried: bool = False, lug: bool = False) -> None:
    for index, load in enumerate(loads):
        with drawing.moved(_FIRST_VIEW + index * _VIEW_SPACING):
            if load == "bearing":
                bearing_view(drawing, lug)
            elif load == "offset bearing":
                offset_bearing_view(drawing)
            elif load == "bending":
                bending_view(drawing, "t")
            elif buried:
                tension_view(drawing, -14, 14, "t")
            else:
                tension_view(drawing, -VIEW_HALF_WIDTH, -8, "t")


def _corner_at_hole(drawing: Drawing, second_crack: bool) -> None:
    a, c, face = 66, 100, 55
    _plate(drawing, -75, face)
    _bore(drawing, -75, face)
    with drawing.moved(_BORE, face):
        _quarter_ellipse(drawing, a, c)
    if second_crack:
        drawing.path(f"M{-_BORE - c} {face}A{c} {a} 0 0 1 {-_BORE} {face - a}", OPTIONAL_CRACK_FACE)
        drawing.text((-_BORE - 42, face - 14), "cracks = 2", CRACK)


def elliptical_crack() -> Drawing:
    drawing = _section(1, "The solid is infinite, and tension is the remote stress.")
    drawing.box(-_EDGE, -115, _EDGE, 120, f'{SOLID} stroke-dasharray="7 5"')
    _whole_ellipse(drawing, 68, 115, below=98)
    with drawing.moved(_FIRST_VIEW):
        tension_view(drawing, -14, 14, across=None)
    return drawing


def embedded_crack() -> Drawing:
    drawing = _section(1, "The crack is central. t and W are the full thickness and width.")
    with drawing.moved(0, -25):
        _plate(drawing, -95, 95)
        _whole_ellipse(drawing, 60, 105, below=121)
    _load_views(drawing, "tension", buried=True)
    return drawing


def surface_crack() -> Drawing:
    drawing = _section(2, _BENDING_NOTE)
    with drawing.moved(0, 50):
        _plate(drawing, -135, 0)
        half_ellipse(drawing, 72, 112)
    _load_views(drawing, "tension", "bending")
    return drawing


def corner_crack() -> Drawing:
    drawing = _section(2, _BENDING_NOTE)
    left = -_EDGE + 10
    with drawing.moved(left, 50):
        drawing.box(0, -135, 370, 0)
        drawing.vertical("t", -135, 0, 390, extend_to=370)
        drawing.horizontal("W", 0, 370, 56, extend_to=0)
        _quarter_ellipse(drawing, 78, 125)
    _load_views(drawing, "tension", "bending")
    return drawing


def hole_corner_crack() -> Drawing:
    drawing = _section(3, _BENDING_NOTE, BEARING_NOTE)
    _corner_at_hole(drawing, second_crack=True)
    _load_views(drawing, "tension", "bending", "bearing")
    return drawing


def offset_hole_corner_crack() -> Drawing:
    drawing = _section(3, _BENDING_NOTE, "bearing is P/(D·t). Linear stress at the far end balances the pin.")
    offset, face = 30, 55
    _plate(drawing, -75, face)
    with drawing.moved(offset):
        _bore(drawing, -75, face)
        drawing.horizontal("b", 0, _EDGE - offset, -122, extend_to=-75)
        with drawing.moved(_BORE, face):
            _quarter_ellipse(drawing, 62, 80)
    _load_views(drawing, "tension", "bending", "offset bearing")
    return drawing


def lug_corner_crack() -> Drawing:
    drawing = _section(2, BEARING_NOTE, _BENDING_NOTE)
    _corner_at_hole(drawing, second_crack=False)
    _load_views(drawing, "bearing", "bending", lug=True)
    return drawing


def hole_surface_crack() -> Drawing:
    drawing = _section(2, "The crack is centred in the bore, and c is measured from the bore.")
    a, c = 58, 92
    with drawing.moved(0, -10):
        _plate(drawing, -88, 88)
        _bore(drawing, -88, 88)
        drawing.path(f"M{-_BORE} {-a}A{c} {a} 0 0 0 {-_BORE} {a}", OPTIONAL_CRACK_FACE)
        drawing.text((-_BORE - 44, 4), "cracks = 2", CRACK)
        with drawing.moved(_BORE):
            drawing.path(f"M0 {-a}A{c} {a} 0 0 1 0 {a}Z", CRACK_FACE)
            drawing.line((0, 0), (c, 0), EXTENSION)
            drawing.horizontal("c", 0, c, 114, extend_to=0)
            drawing.vertical("2a", -a, a, -18, extend_to=0)
            _parametric_angle(drawing, a, c, right_angle_at=(32, -9))
    _load_views(drawing, "tension", "bearing", buried=True)
    return drawing
