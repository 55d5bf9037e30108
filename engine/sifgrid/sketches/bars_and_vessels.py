"""Round bars and cylindrical vessels."""

from .drawing import (
    CRACK,
    CRACK_FACE,
    CRACK_LINE,
    EXTENSION,
    GUIDE,
    INK,
    LOAD,
    OPTIONAL_CRACK_FACE,
    OPTIONAL_CRACK_LINE,
    SOLID,
    Drawing,
    polar,
)
from .loads import VIEW_HALF_WIDTH, bending_view, tension_view
from .part_through import half_ellipse

_OUTER, _INNER = 100, 76


def round_bar_crack() -> Drawing:
    drawing = Drawing(
        "Section on the crack plane. K is that of the deepest point, which is marked.",
        "bending is the outer-fibre stress on the cracked side.",
        width=600,
        centre_x=170,
    )
    drawing.circle((0, 0), 100, SOLID)
    drawing.path("M-60 -80A100 100 0 0 0 -60 80A121.7 121.7 0 0 0 -60 -80Z", CRACK_FACE)
    drawing.dot((-30, 0))
    drawing.horizontal("a", -100, -30, -114, extend_to=0)
    drawing.horizontal("D", -100, 100, 126, extend_to=0)
    with drawing.moved(220):
        tension_view(drawing, -VIEW_HALF_WIDTH, -8, "D")
    with drawing.moved(340):
        bending_view(drawing, "D")
    return drawing


def _ring(drawing: Drawing) -> None:
    mean = (_OUTER + _INNER) / 2
    drawing.circle((0, 0), _OUTER, SOLID)
    drawing.circle((0, 0), _INNER)
    drawing.circle((0, 0), mean, GUIDE)
    drawing.arrows(((0, 0), polar(mean, 45)), colour=INK, weight=0.9)
    drawing.path("M-4 0h8M0 -4v8", EXTENSION)
    drawing.symbol((18, -32), "R")
    drawing.dimension((_INNER, 0), (_OUTER, 0), "t", (_OUTER + 10, 5))
    drawing.arrows(*((polar(_INNER - 24, angle), polar(_INNER - 1, angle)) for angle in range(90, 360, 45)))
    drawing.text((0, 26), "pressure", LOAD)


def _cylinder(*notes: str) -> Drawing:
    """A side view about the origin, for the caller to crack, and a section to its right."""
    drawing = Drawing(*notes, "R is the mean radius, and pressure is internal.", centre_x=200)
    drawing.path(f"M-140 {-_OUTER}H140a35 {_OUTER} 0 0 1 0 {2 * _OUTER}H-140a35 {_OUTER} 0 0 1 0 {-2 * _OUTER}Z", SOLID)
    drawing.line((-185, 0), (185, 0), GUIDE)
    drawing.text((-140, -6), "axis")
    with drawing.moved(330):
        _ring(drawing)
        drawing.line((-_OUTER, 0), (-_INNER, 0), CRACK_LINE)
    return drawing


def cylinder_axial_crack() -> Drawing:
    drawing = _cylinder("The crack runs along the axis and through the wall.")
    drawing.horizontal("2a", -55, 55, -24, extend_to=0)
    drawing.line((-55, 0), (55, 0), CRACK_LINE)
    return drawing


def vessel_inclined_crack() -> Drawing:
    drawing = _cylinder("A through crack in a closed cylinder. The angle runs clockwise from the hoop direction.")
    lower, upper = polar(68, 225), polar(68, 45)
    drawing.line((0, 0), (0, -78), GUIDE)
    drawing.text((0, -83), "hoop")
    drawing.line(lower, upper, CRACK_LINE)
    start, end = polar(22, -45, lower), polar(22, -45, upper)
    drawing.line(lower, start, EXTENSION)
    drawing.line(upper, end, EXTENSION)
    drawing.dimension(start, end, "2a", (28, 32))
    drawing.angle("angle", 48, 90, 45, (27, -58))
    return drawing


def _wall(width: int, *notes: str) -> Drawing:
    """A piece of the wall in the crack's plane, and to its right the whole section, for the caller to crack."""
    drawing = Drawing(
        *notes,
        "φ is the parametric angle: the marked point of the front is at (c·cos φ, a·sin φ).",
        "side names the cracked surface. R is the mean radius, and pressure is internal.",
        width=width,
        centre_x=225,
    )
    with drawing.moved(0, 45):
        drawing.box(-170, -115, 170, 0)
        drawing.vertical("t", -115, 0, -192, extend_to=-170)
        half_ellipse(drawing, 66, 104)
    with drawing.moved(315):
        _ring(drawing)
        drawing.text((-106, -58), "inside", CRACK)
        drawing.text((-52, 114), "outside", CRACK)
    return drawing


def cylinder_axial_surface_crack() -> Drawing:
    drawing = _wall(680, "Left: the wall, cut along the axis. Right: the section across the axis.")
    with drawing.moved(315):
        drawing.line(polar(_INNER, 155), polar(_INNER + 15, 155), CRACK_LINE)
        drawing.line(polar(_OUTER, 248), polar(_OUTER - 15, 248), OPTIONAL_CRACK_LINE)
    return drawing


def cylinder_circumferential_surface_crack() -> Drawing:
    drawing = _wall(
        870,
        "Left: the wall, unrolled, so 2c is an arc of the cracked surface. Middle: the section that holds the crack.",
        "bending is the whole pipe's, and its outer-fibre stress is tensile on the crack's side.",
    )
    with drawing.moved(315):
        for radius, pull, middle, style in ((_INNER, 112, 157, CRACK_FACE), (_OUTER, 74, 248, OPTIONAL_CRACK_FACE)):
            start, end, bulge = (
                "{:.1f} {:.1f}".format(*polar(*at))
                for at in ((radius, middle - 20), (radius, middle + 20), (pull, middle))
            )
            drawing.path(f"M{start}A{radius} {radius} 0 0 0 {end}Q{bulge} {start}Z", style)
    with drawing.moved(495):
        tension_view(drawing, -VIEW_HALF_WIDTH, -8, None)
    with drawing.moved(590):
        bending_view(drawing, "2R + t")
    return drawing
