"""Corner and surface cracks in a user's own part."""

import pickle

import numpy as np
import pytest

import sifgrid as sg
from sifgrid import plane
from studies import corner_crack_in_a_part as study

PARIS = {"law": "walker", "coefficient": 1e-10, "exponent": 3, "walker_exponent": 0.6}
STRIP = plane.Part(plane.strip(60), [plane.hole(48, 0, D=6)])


@pytest.fixture(scope="module")
def corner():
    return plane.corner_crack(STRIP, at=(51, 0), loads=["tension", "bearing"])


@pytest.mark.parametrize(
    "every", [slice(40, 41), pytest.param(slice(3, None, 30), marks=pytest.mark.slow)], ids=["one", "several"]
)
@pytest.mark.parametrize("family", study.FAMILIES)
def test_a_corner_crack_is_within_its_stated_error_of_3d_solves(family, every):
    found = [one for rows in study.shapes(family)[every] for one in study.errors(rows) if one["valid"]]
    assert found and all(one["low"] > -0.076 and one["high"] < 0.074 for one in found)


def test_it_is_scaled_to_any_unit_and_is_saved_and_sent(corner, tmp_path):
    inputs = {"a": 0.002, "c": 0.0015, "t": 0.004, "D": 0.006, "phi_deg": [0, 45, 90], "tension": 100, "bearing": 50}
    expected = sg.k("offset_hole_corner_crack", **inputs, b=0.012, W=0.06)
    corner.save(tmp_path / "corner.json")
    for copy in (corner, plane.load(tmp_path / "corner.json"), pickle.loads(pickle.dumps(corner))):
        np.testing.assert_allclose(sg.k(copy, **inputs), expected, rtol=0.015)
    assert "<svg" in corner._repr_html_() and "against 3-D solves" in repr(corner)


@pytest.mark.slow
def test_a_life_under_cold_work_goes_on_as_the_parts_own_through_crack(corner):
    cold_work = ([0, 0.002, 0.003, 0.01], [-150, 0, 30, 0])
    case = {"a": 0.001, "c": 0.001, "t": 0.004, "D": 0.006, "tension": 100, "bearing": 50, "final_size_c": 0.007}
    ours = sg.life(corner, **case, **PARIS, residual_stress=cold_work)
    theirs = sg.life("offset_hole_corner_crack", b=0.012, W=0.06, **case, **PARIS, residual_stress=cold_work)
    assert (ours.a, ours.c) == pytest.approx((0.004, 0.007)) and ours.cycles == pytest.approx(theirs.cycles, rel=0.05)


def test_a_surface_crack_in_a_plain_section_is_the_catalogues():
    crack = plane.surface_crack(plane.Part(plane.strip(10)), at=(0, 0), loads=["tension", "bending"])
    inputs = {"a": [[0.5], [3], [7]], "c": 8, "t": 10, "W": 90, "phi_deg": [0, 40, 90], "tension": 30, "bending": 100}
    expected = sg.k("surface_crack", **inputs, fit="elasticity")
    assert (abs(sg.k(crack, **inputs) - expected) < 0.015 * expected.max(1, keepdims=True)).all()


@pytest.mark.slow
def test_a_long_shallow_crack_at_a_fillet_is_a_little_above_the_plane_solvers_edge_crack():
    """The shoulder stiffens the real crack's mouth, and a flat plate has none."""
    part = plane.Part(plane.fillet(30, d=20, r=2))
    edge = float(part.with_cracks([[(10, 0), (9.5, 0)]]).solve(tension=100).KI[0])
    found = sg.k(plane.surface_crack(part, at=(10, 0)), a=0.5, c=10, t=20, W=400, phi_deg=90, tension=100)
    assert edge < found < 1.05 * edge


def test_a_crack_that_its_stand_in_does_not_suit_is_flagged():
    """Clamped ends keep a deep crack from opening as it would in a free plate."""
    crack = plane.surface_crack(plane.Part(plane.strip(10, length=20), ends="clamped"), at=(0, 0))
    with pytest.warns(sg.RangeWarning, match="1 of 2 points.*over its stand-in's"):
        sg.k(crack, a=[0.5, 6], c=8, t=10, W=90, phi_deg=90, tension=1)


@pytest.mark.slow
def test_a_narrow_ligament_and_a_steep_stress_are_flagged():
    narrow = plane.corner_crack(plane.Part(plane.strip(60), [plane.hole(5, 0, D=6)]), at=(2, 0))
    with pytest.warns(sg.RangeWarning, match="ligament/D ≥ 0.5"):
        sg.k(narrow, a=0.5, c=0.5, t=4, D=6, phi_deg=90, tension=1)
    past_a_pore = plane.surface_crack(plane.Part(plane.strip(20), [plane.hole(6, 1, D=1.2)]), at=(0, 0))
    with pytest.warns(sg.RangeWarning, match="1 of 2 points.*too steep"):
        sg.k(past_a_pore, a=[1, 17], c=[2, 30], t=20, W=400, phi_deg=0, tension=1)


REFUSED = {
    r"\(50, 0\) is on none. The nearest is at \(51, 0\)": lambda: plane.corner_crack(STRIP, at=(50, 0)),
    "starts at a round hole.*on the outline": lambda: plane.corner_crack(STRIP, at=(60, 0)),
    "must have no cracks": lambda: plane.corner_crack(STRIP.with_cracks([[(0, 0), (1, 0)]]), at=(51, 0)),
    "must be a plane.Part": lambda: plane.corner_crack(plane.strip(60), at=(51, 0)),
    "cannot repeat": lambda: plane.corner_crack(plane.Part(None, [plane.hole(0, 0, D=6)], period=20), at=(3, 0)),
    "has pressure, which acts on a crack's faces": lambda: plane.corner_crack(STRIP, at=(51, 0), loads=["pressure"]),
    "sharp corner": lambda: plane.surface_crack(plane.Part(plane.strip(10, length=20)), at=(0, 10)),
    "within 60° of 180°": lambda: plane.surface_crack(STRIP, at=(60, 0), toward_deg=0),
    "no thickness t": lambda: plane.surface_crack(plane.Part(None, [plane.hole(0, 0, D=6)]), at=(3, 0)),
    "not in the catalogue": lambda: plane.surface_crack(STRIP, at=(60, 0), name="surface_crack"),
}


@pytest.mark.parametrize("message", REFUSED)
def test_the_error_names_the_cause(message):
    with pytest.raises(sg.InputError, match=message):
        REFUSED[message]()
