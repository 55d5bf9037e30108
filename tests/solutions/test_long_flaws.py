"""Long flaws, down to a/c = 0: against 3-D solves, the plane solver, and the fits that they continue."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import quad

import sifgrid as sg
from sifgrid import plane
from sifgrid.solutions import fitted
from studies.solid_elements import errors, face_errors, long_errors
from studies.solid_elements.__main__ import FITTED
from studies.solid_elements.face_errors import k_under
from studies.solid_elements.face_stresses import LONG_FLAWS, weld_toe
from studies.solid_elements.slender import Wall, slender
from studies.solid_elements.solves import PROFILE_CHECKING
from studies.solid_elements.straight_flaws import straight
from tests.support import percent_of_largest

INF = np.inf
FRONT = np.linspace(0, 90, 31)
PLATE, AXIAL, RING = FITTED["surface_crack"], "cylinder_axial_surface_crack", "cylinder_circumferential_surface_crack"
EVERY_FAMILY = pytest.mark.parametrize(
    "family",
    [pytest.param(FITTED[name], id=name, marks=pytest.mark.slow if "cyl" in name else ()) for name in LONG_FLAWS],
)
WIDE = {"t": 10.0, "W": INF, "fit": "elasticity"}


def beta(family, shapes, load, phi_deg=FRONT):
    shapes = [family.shape_type(*shape) for shape in shapes]
    return errors.betas(family, shapes, np.asarray(phi_deg, float), loading=load, fit="elasticity")


def in_a_strip(depth, **load):
    cracked = plane.Part(plane.strip(1), cracks=[[(0, 0), (depth, 0)]])
    return cracked.solve(**load).KI.item() / np.sqrt(np.pi * depth)


@EVERY_FAMILY
def test_fresh_solves(family):
    long = LONG_FLAWS[family.name]
    assert (
        PROFILE_CHECKING.done(long) == set(PROFILE_CHECKING.wanted(long, {})) and len(PROFILE_CHECKING.done(long)) >= 9
    )
    for load, (shapes, phi_deg, truth) in long_errors.checks(family).items():
        assert percent_of_largest(beta(family, shapes, load, phi_deg), truth).max() <= 1.5
    shapes, phi_deg, truth = face_errors.under(family, PROFILE_CHECKING.read(long), weld_toe)
    assert percent_of_largest(k_under(weld_toe, family, shapes, phi_deg), truth).max() <= 1.5


@pytest.mark.slow
@pytest.mark.parametrize("name", LONG_FLAWS)
def test_the_stated_errors_are_the_measured_ones(name):
    for data, by_load in long_errors.measure(FITTED[name]).items():
        for load, measured in by_load.items():
            assert fitted.read("long_errors")[data][load] == pytest.approx(measured, abs=0.011)
    formulas = sg.solution(FITTED[name].solution).formulas
    assert all("For a/c <" in one.error for one in formulas if one.when.get("fit") != "handbook")


@EVERY_FAMILY
def test_it_joins_the_fit(family):
    sections = [(0.05, 0.0), (0.3, 0.2), (0.55, 0.05), (0.8, 0.01)]
    for load in long_errors.checks(family):
        at, below = (beta(family, [(family.slenderest * x, *one) for one in sections], load) for x in (1, 1 - 1e-5))
        assert 0 < percent_of_largest(below, at).max() < 0.005


@given(st.floats(0.05, 5), st.floats(0, 0.9), st.floats(0, 0.7), st.floats(0, 0.049))
def test_a_long_flaw_among_others_leaves_their_bits_alone(aspect, depth, width, long):
    alone, mixed = (beta(PLATE, [(aspect, depth, width), (k, 0.5, 0)], "tension", [90]) for k in (1, long))
    assert alone[0] == mixed[0] and mixed[1] > alone[1]


@given(st.floats(0, 0.9), st.floats(0, 0.7))
def test_the_deepest_point_rises_with_the_length_to_the_straight_flaws(depth, width):
    found = beta(PLATE, [(k, depth, width) for k in (0.1, *np.geomspace(0.05, 1e-9, 12), 0)], "tension", [90])[:, 0]
    assert (np.diff(found) > -0.004 * found[1:]).all() and found[-2] == pytest.approx(found[-1], rel=0.005)


@pytest.mark.parametrize("depth", [0.03, 0.37, 0.66, 0.9])
def test_a_straight_flaw_in_a_plate_is_the_plane_solvers_edge_crack(depth):
    loads = {"tension": {"tension": 1}, "bending": {"bending": 1}}
    loads["residual_3"] = {"face_stress": lambda x, y: (x / depth) ** 3}
    for load, same in loads.items():
        assert beta(PLATE, [(0, depth, 0)], load) == pytest.approx(in_a_strip(depth, **same), rel=2e-3)
    expected = in_a_strip(depth, face_stress=lambda x, y: weld_toe(x))
    assert k_under(weld_toe, PLATE, [PLATE.shape_type(0, depth, 0)], FRONT) == pytest.approx(expected, rel=2e-3)


@pytest.mark.slow
@pytest.mark.parametrize("side", ["inside", "outside"])
@pytest.mark.parametrize(("depth", "R"), [(0.15, 2.5), (0.8, 2.5), (0.45, 7.0), (0.8, 30.0), (0.7, 80.0)])
def test_an_endless_axial_flaw_is_the_plane_solvers_cracked_ring(side, depth, R):
    mouth, tip = (R - 0.5, R - 0.5 + depth) if side == "inside" else (R + 0.5, R + 0.5 - depth)
    ring = plane.Part(plane.ring(outer_D=2 * R + 1, inner_D=2 * R - 1), cracks=[[(mouth, 0), (tip, 0)]])
    loads = {"pressure": {"pressure": {"bore": 1 / R}}, "residual_0": {"face_stress": 1}}
    loads["residual_2"] = {"face_stress": lambda x, y: ((x - mouth) / depth) ** 2}
    for load, same in loads.items():
        expected = ring.solve(**same).KI.item() / np.sqrt(np.pi * depth)
        assert beta(FITTED[f"{AXIAL}_{side}"], [(0, depth, 1 / R)], load) == pytest.approx(expected, rel=5e-3)


@pytest.mark.slow
@pytest.mark.parametrize("side", ["inside", "outside"])
@pytest.mark.parametrize(("depth", "R"), [(0.25, 2.9), (0.77, 6.0), (0.55, 70.0)])
def test_a_full_ring_against_fresh_axisymmetric_solves(side, depth, R):
    family = FITTED[f"{RING}_{side}"]
    uniform, linear = straight(depth, float(family.over_radius(1 / R)), False).beta[:2]
    assert beta(family, [(0, depth, 1 / R)], "tension") == pytest.approx(uniform, rel=5e-3)
    assert beta(family, [(0, depth, 1 / R)], "residual_1") == pytest.approx((uniform + linear) / 2, rel=5e-3)
    assert beta(family, [(0, depth, 0)], "bending") == pytest.approx(in_a_strip(depth, tension=1), rel=5e-3)


def test_the_axisymmetric_solver_on_a_deep_ring_in_a_solid_bar():
    """Two half spaces that a circle of radius b joins have K = P/(2b·√(πb)), and a bar's is less by only (b/R)³."""
    b = 0.08
    assert straight(1 - b, -1, False).beta[0] == pytest.approx(1 / (2 * b**1.5 * np.sqrt(1 - b)), rel=4e-3)


@pytest.mark.slow
def test_the_slices_alone_meet_the_3d_fit_away_from_the_ends():
    found = slender(Wall(), 0.8, 16, 0, FRONT[6:])[0]
    assert percent_of_largest(found, beta(PLATE, [(0.05, 0.8, 0)], "tension", FRONT[6:])[0]).max() < 0.7


def test_an_endless_flaw_needs_an_endless_plate():
    status = sg.status(
        "surface_crack", a=5.0, c=[INF, INF, 1e4], t=10.0, W=[INF, 1e9, 1e9], phi_deg=90, fit="elasticity"
    )
    assert list(status) == [sg.Status.VALID, sg.Status.IMPOSSIBLE, sg.Status.VALID]


@pytest.mark.slow
def test_a_pipe_has_no_value_between_half_way_round_and_the_ring():
    c = np.array([0.49, 0.6, 1.2, INF]) * np.pi * 105
    status = sg.status(RING, a=2.0, c=c, t=10.0, R=100.0, phi_deg=90, side="outside", loading="tension")
    assert list(status) == [sg.Status.VALID, sg.Status.EXTRAPOLATED, sg.Status.IMPOSSIBLE, sg.Status.VALID]


def test_only_the_depth_of_an_endless_flaw_grows():
    def rate(a):
        return 1e-12 * sg.k("edge_crack", a=a, W=10.0, tension=100, fit="elasticity") ** 3

    law = {"law": "paris", "coefficient": 1e-12, "exponent": 3, "stress_ratio": 0}
    found = sg.life("surface_crack", a=1.0, c=[INF, 1e6, 40], **WIDE, tension=100, **law, final_size=5.0)
    assert found.cycles[0] == pytest.approx(quad(lambda a: 1 / rate(a), 1, 5)[0], rel=3e-3) and found.c[0] == INF
    assert found.cycles[1] == pytest.approx(found.cycles[0], rel=5e-3) and found.cycles[2] > 1.1 * found.cycles[0]


@pytest.mark.slow
def test_the_critical_depth_and_the_strength_of_an_endless_flaw():
    toughness = 100 * in_a_strip(0.5, tension=1) * np.sqrt(5 * np.pi)
    for length in ({"c": INF}, {"a_over_c": 0}):
        found = sg.critical_size("surface_crack", **length, **WIDE, tension=100, toughness=toughness)
        assert found == pytest.approx(5, rel=1e-3)
    strength = sg.residual_strength(
        "surface_crack", a=5.0, c=INF, **WIDE, toughness=toughness, yield_strength=[900, 150]
    )
    assert strength == pytest.approx([100, 75], rel=1e-3)


@pytest.mark.slow
@pytest.mark.parametrize(("side", "left"), [("inside", 105**2 - 99**2), ("outside", 101**2 - 95**2)])
def test_a_ring_yields_on_what_it_leaves_of_the_wall(side, left):
    pipe = {"a": 4.0, "c": INF, "t": 10.0, "R": 100.0, "side": side, "loading": "tension"}
    found = sg.residual_strength(RING, **pipe, toughness=1e9, yield_strength=300)
    assert found == pytest.approx(300 * left / (105**2 - 95**2), rel=1e-9)


@pytest.mark.slow
def test_scalar_kernels_take_long_flaws():
    kernel, tips = sg.kernel("surface_crack", fit="elasticity"), sg.tip_kernel("surface_crack", **WIDE)
    for c in (50, 200, INF):
        expected = beta(PLATE, [(5 / c, 0.5, 0)], "tension", [90, 0])[0]
        assert kernel(5, c, 10, INF, np.pi / 2) == pytest.approx(expected[0], rel=1e-9)
        assert tips(5, c, 1.0) == pytest.approx(expected * np.sqrt(5 * np.pi), rel=1e-9)


@pytest.mark.slow
def test_an_endless_flaw_grows_cycle_by_cycle_as_a_very_long_one_does():
    law = {"law": "walker", "walker_exponent": 0.5, "coefficient": 1e-11, "exponent": 3}
    order = {"retardation": "willenborg", "constraint": 2, "shutoff_ratio": 3, "yield_strength": 400}
    loads = {"tension": 100, "sequence": [0, 1, 0, 0.5, 0, 0.5, 0, 0.6]}
    found = sg.life("surface_crack", a=1.0, c=[INF, 1e6], **WIDE, **loads, **law, **order, final_size=5.0)
    assert found.cycles[0] == pytest.approx(found.cycles[1], rel=3e-3) and list(found.outcome) == ["final_size"] * 2
