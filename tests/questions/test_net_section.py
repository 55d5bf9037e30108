"""Net sections, against statics worked by hand."""

import math

import pytest
from scipy.integrate import quad

import sifgrid as sg
from sifgrid.evaluation.beta_and_k import over_options
from sifgrid.evaluation.call import answer
from sifgrid.evaluation.outputs import Output
from sifgrid.evaluation.question import Question
from sifgrid.evaluation.traced import Traced
from sifgrid.questions.net_section import check_net_section, net_section_stress


def _trace(request):
    check_net_section(request.solution, request.loads)
    loads = {name: request.values[name] for name in request.loads}
    return over_options(request, lambda o: Traced((net_section_stress(request.crack(o), loads),)))


STRESS = Question(_trace, {"net": Output("stress")}, loads="summed", finds=("phi", "tip"))


def net(name, **inputs):
    return answer(STRESS, sg.solution(name), inputs)[0]


def beam(force, moment, depth, t=1):
    return force / (depth * t) + abs(6 * moment / (t * depth**2))


def bar(a):
    angle = 2 * math.acos(1 - a / 5)
    return 10 * 25 * math.pi / (25 * math.pi - 12.5 * (angle - math.sin(angle)))


PLATE = {"a": 2, "c": 3, "t": 5, "W": 40, "tension": 10}
HOLE = {**PLATE, "D": 8, "bearing": 30, "cracks": 2}


def pipe(side):
    """The wall runs from 9 to 11. The crack's arc at the depth sin u scales with the radius there."""
    surface, outward = (9, 1) if side == "inside" else (11, -1)
    crack = quad(lambda u: 2 * 4 * math.cos(u) ** 2 * (1 + outward * math.sin(u) / surface), 0, math.pi / 2)[0]
    force = 10 * 40 * math.pi + 3 * (81 * math.pi + crack * (side == "inside"))
    inputs = {"a": 1, "c": 4, "t": 2, "R": 10, "side": side, "tension": 10, "pressure": 3}
    return "cylinder_circumferential_surface_crack", inputs, force / (40 * math.pi - crack)


OFFSET = {"a": 2, "c": 3, "t": 5, "D": 8, "b": 15, "W": 40}
PINNED = {"D": 8, "tension": 10, "bearing": 30}
CASES = [
    ("offset_hole_two_cracks", {**PINNED, "c1": 2, "c2": 3, "b": 12, "W": 40}, (400 + 240) / 27),
    ("broken_ligament_crack", {**PINNED, "c": 4, "b": 12, "W": 40}, beam(640, 400 * 10 + 240 * 18, 20)),
    ("hole_to_hole_crack", {"c": 2, "D": 8, "D2": 6, "s": 20, "tension": 10}, 10),
    ("hole_row_cracks", {**PINNED, "c": 3, "s": 30}, (300 + 240) / 16),
    ("center_crack", {"a": 2, "W": 10, "t": 2, "tension": 10, "splitting": 7, "rivet": 5}, 212 / 12),
    ("center_crack", {"a": 2, "W": math.inf, "tension": 10}, 10),
    ("center_crack_finite_height", {"a": 2, "W": 10, "H": 10, "tension": 10}, 100 / 6),
    ("offset_crack", {"a": 2, "b": 3, "W": 10, "tension": 10}, 100 / 6),
    ("double_edge_crack", {"a": 2, "W": 10, "tension": 10}, 100 / 6),
    ("edge_crack", {"a": 2, "W": 10, "tension": 10, "bending": 6}, beam(100, 100 + 100, 8)),
    ("edge_crack", {"a": 2, "W": 10, "tension": 10, "bending": -18}, beam(100, 100 - 300, 8)),
    ("notch_crack", {"c": 1, "e": 2, "r": 1, "W": 10, "tension": 10}, beam(100, 150, 7)),
    ("hole_through_crack", {"c": 3, "D": 8, "W": 40, "tension": 10, "bearing": 30, "cracks": 1}, 640 / 29),
    ("hole_through_crack", {"c": 3, "D": 8, "W": 40, "tension": 10, "bearing": 30, "cracks": 2}, 640 / 26),
    ("offset_hole_through_crack", {"c": 3, "D": 8, "b": 10, "W": 40, "tension": 10, "bearing": 30}, 640 / 29),
    ("lug_through_crack", {"c": 3, "D": 8, "W": 24, "bearing": 30}, 240 / 13),
    ("crack_near_hole", {"a": 1, "D": 2, "s": 5, "tension": 10}, 10),
    ("elliptical_crack", {"a": 1, "c": 2, "tension": 10}, 10),
    ("embedded_crack", PLATE, 2000 / (200 - 6 * math.pi)),
    ("surface_crack", PLATE, 2000 / (200 - 3 * math.pi)),
    ("corner_crack", PLATE, 2000 / (200 - 1.5 * math.pi)),
    ("hole_corner_crack", {**HOLE, "fit": "elasticity"}, 3200 / (160 - 3 * math.pi)),
    ("hole_surface_crack", {**HOLE, "fit": "elasticity"}, 3200 / (160 - 6 * math.pi)),
    ("lug_corner_crack", {"a": 2, "c": 3, "t": 5, "D": 8, "W": 24, "bearing": 30}, 1200 / (80 - 1.5 * math.pi)),
    ("offset_hole_corner_crack", {**OFFSET, "tension": 10, "bearing": 30}, 3200 / (160 - 1.5 * math.pi)),
    *(pipe(side) for side in ("inside", "outside")),
    *(("round_bar_crack", {"a": a, "D": 10, "tension": 10}, bar(a)) for a in (0, 1, 5, 7)),
    ("compact_specimen", {"a": 4, "W": 10, "t": 2, "force": 9}, beam(9, 9 * 7, 6, t=2)),
    ("disk_compact_specimen", {"a": 4, "W": 10, "t": 2, "force": 9}, beam(9, 9 * 7, 6, t=2)),
    ("bend_specimen", {"a": 4, "W": 10, "t": 2, "force": 9}, beam(0, 4.5 * 20, 6, t=2)),
    ("three_point_bend_specimen", {"a": 4, "W": 10, "S": 70, "t": 2, "force": 9}, beam(0, 4.5 * 35, 6, t=2)),
]


@pytest.mark.parametrize(("name", "inputs", "expected"), CASES)
def test_the_net_section_stress_is_that_of_statics(name, inputs, expected):
    assert net(name, **inputs) == pytest.approx(expected, rel=1e-12)


def test_every_declared_net_section_is_tested_and_shown():
    declared = {name for name in sg.catalogue().index if sg.solution(name).net_section}
    assert declared == {name for name, *_ in CASES}
    assert all("Net section" in repr(sg.solution(name)) for name in declared)


def test_a_solution_or_a_load_without_one_is_an_error():
    with pytest.raises(sg.InputError, match="declares no net section"):
        net("cylinder_axial_crack", a=1, R=100, t=2, pressure=1)
    with pytest.raises(sg.InputError, match="not under bending"):
        net("surface_crack", **PLATE, bending=5)
