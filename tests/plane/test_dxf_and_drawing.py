import math

import numpy as np
import pytest
from matplotlib.quiver import Quiver

import sifgrid as sg
from sifgrid import plane

ezdxf = pytest.importorskip("ezdxf")
LUG = plane.Part(plane.lug(30, D=10), cracks={"c": [(5, 0), (8, 1), (10, 0)]})


def saved(tmp_path, *steps, version="R2010", **options):
    document = ezdxf.new(version, setup=True)
    for step in steps:
        step(document.modelspace())
    document.saveas(path := tmp_path / "part.dxf", **options)
    return path


def polyline(space):
    space.add_polyline2d([(-15, -90, 0), (15, -90, 0), (15, 0, 1), (-15, 0, 0)], format="xyb", close=True)


def loose_pieces(space):
    """In no order or direction, with a doubled line, a tiny gap, and an arc that was mirrored."""
    for ends in [((15, 0), (15, -90)), ((-15, -90), (-15, 1e-7)), ((15, -90), (-15, -90)), ((15, -90), (15, 0))]:
        space.add_line(*ends)
    space.add_arc((0, 0), 15, 0, 90, dxfattribs={"extrusion": (0, 0, -1)})
    space.add_arc((0, 0), 15, 0, 90)


def in_a_block(space):
    block = space.doc.blocks.new("lug")
    block.add_lwpolyline([(0, 7.5, 1), (0, -7.5, 0), (45, -7.5, 0), (45, 7.5, 0)], format="xyb", close=True)
    space.add_blockref("lug", (0, 0), dxfattribs={"rotation": -90, "xscale": 2, "yscale": 2})


def hole_and_crack(space):
    space.add_circle((0, 0), 5, dxfattribs={"layer": "HOLE_bore"})
    space.add_line((5, 0), (8, 1), dxfattribs={"layer": "Crack_c", "linetype": "DASHED"})
    space.add_line((10, 0), (8, 1), dxfattribs={"layer": "Crack_c"})


def annotations(space):
    space.add_text("LUG")
    space.add_line((-20, 0), (20, 0), dxfattribs={"linetype": "CENTER"})
    space.add_linear_dim((0, 30), (-15, 0), (15, 0)).render()
    space.doc.layers.add("old").off()
    space.add_circle((9, 9), 40, dxfattribs={"layer": "old"})


@pytest.mark.parametrize(
    ("outline", "options"), [(polyline, {"version": "R12"}), (loose_pieces, {}), (in_a_block, {"fmt": "bin"})]
)
def test_a_lug_as_people_draw_it(tmp_path, outline, options):
    part = plane.read_dxf(saved(tmp_path, outline, hole_and_crack, annotations, **options))
    found, expected = (one.solve(bearing={"bore": 100}, bearing_deg=60) for one in (part, LUG))
    assert part.tips == {"c": (10, 0)}
    assert np.hypot(found.KI - expected.KI, found.KII - expected.KII) < 2e-5 * np.hypot(found.KI, found.KII)


def test_an_infinite_sheet_with_numbered_holes_and_chosen_layers(tmp_path):
    def row(space):
        for x in (20, 0):
            space.add_circle((x, 0), 2, dxfattribs={"layer": "holes"})
        space.add_line((2, 0), (5, 0), dxfattribs={"layer": "cracks"})
        space.add_spline([(0, 50), (9, 60), (20, 50)], dxfattribs={"layer": "logo"})

    part = plane.read_dxf(saved(tmp_path, row), layers=["HOLES", "cracks"], infinite=True)
    same = plane.Part(None, plane.row(0, 0, D=4, pitch=20, count=2), [[(2, 0), (5, 0)]])
    assert pytest.approx(same.solve(bearing={"hole_1": 1}).KI.values) == part.solve(bearing={"hole_1": 1}).KI


@pytest.mark.parametrize(
    ("fault", "message"),
    [
        (lambda space: space.add_line((5, 0), (8, 0)), r"from \(5, 0\) to \(8, 0\), on layer '0', is not closed"),
        (lambda space: space.add_ellipse((0, -40), (3, 0), 0.5), "holds an ELLIPSE"),
        (lambda space: space.add_circle((90, 0), 3), "lies outside the largest one"),
        (lambda space: space.add_line((15, 0), (0, -9)), r"three lines meet at \(15, 0\)"),
        (lambda space: space.add_arc((0, -40), 3, 0, 90, dxfattribs={"layer": "crack"}), "has an arc"),
        (lambda space: space.add_line((0, -9), (20, -9), dxfattribs={"layer": "crack"}), r"outline at \(15, -9\)"),
        (lambda space: [space.add_line((0, k), (1, k)) for k in range(1300)], "too many lines"),
    ],
)
def test_a_drawing_that_is_no_part(tmp_path, fault, message):
    with pytest.raises(sg.InputError, match=f"part.dxf: .*{message}"):
        plane.read_dxf(saved(tmp_path, polyline, fault))


def test_a_file_that_is_no_drawing(tmp_path):
    whole = saved(tmp_path, polyline).read_bytes()
    for content in (b"", b"x,y\n1,2\n", whole[: len(whole) // 2]):
        (tmp_path / "part.dxf").write_bytes(content)
        with pytest.raises(sg.InputError, match="cannot be read as a DXF file"):
            plane.read_dxf(tmp_path / "part.dxf")
    with pytest.raises(sg.InputError, match="no such file"):
        plane.read_dxf(tmp_path / "other.dxf")
    with pytest.raises(sg.InputError, match="unknown layer 'outlin'"):
        plane.read_dxf(saved(tmp_path, polyline), layers=["outlin"])


def test_the_picture_names_the_tips_and_shows_the_pin_and_its_reaction():
    whole, close_up = LUG.draw(bearing=100, bearing_deg=90).axes
    assert whole.get_title() == "bearing = 100, bearing_deg = 90"
    assert {"c", "bore"} <= {text.get_text() for text in close_up.texts}
    arrows = np.hstack([[q.Y, q.V] for q in whole.collections if isinstance(q, Quiver)])
    assert (arrows[1, arrows[0] < -89] < 0).all() and (arrows[1, arrows[0] > -1] > 0).all()
    assert min(arrows[0]) < -89 and math.isclose(max(arrows[0]), 0, abs_tol=5)


def test_a_name_stays_text_in_a_notebook():
    svg = plane.Part(None, cracks={"<script>$x^$": [(0, 0), (1, 0)]})._repr_svg_()
    assert "<svg" in svg and "<script>" not in svg
