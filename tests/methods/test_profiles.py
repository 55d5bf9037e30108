"""A surface crack under a stress that varies with depth: against fresh solves, published values, and its limits."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.special import ellipe

import sifgrid as sg
from studies.solid_elements import errors, influence
from studies.solid_elements.families import FAMILIES, Shape
from studies.solid_elements.influence import LEGENDRE
from studies.solid_elements.profiles import PLATE_PROFILES
from studies.solid_elements.solves import CHECKING, FITTING

PLATE = FAMILIES["surface_crack"]
FRONT = np.linspace(0, 90, 31)
CRACK = {"a": 2.0, "c": 5.0, "t": 8.0, "W": 90.0}
ANYWHERE = (st.floats(0.05, 5), st.floats(0, 0.9), st.floats(0, 0.7))


def coefficients(shapes, phi_deg=FRONT):
    """[shape, angle, power]"""
    return np.stack([errors.betas(PLATE, shapes, phi_deg, loading=f"residual_{n}") for n in range(5)], -1)


def k(stress, **changes):
    return sg.k_from_stress("surface_crack", stress, **{**CRACK, "phi_deg": FRONT, **changes})


def percent_of_largest(found, expected):
    return 100 * np.abs(found - expected) / np.abs(expected).max(1, keepdims=True)


def test_fresh_solves():
    checks = CHECKING.read(PLATE_PROFILES)
    shapes, phi_deg, _ = checks["tension"]
    assert len(shapes) >= 60 and FITTING.done(PLATE_PROFILES).isdisjoint(shapes)
    ends = ((0.05, 5), (0, 0.9), (0, 0.7))
    free = [sum(value not in pair for value, pair in zip(shape, ends, strict=False)) for shape in shapes]
    assert 3 * sum(count <= 1 for count in free) >= len(free) and free.count(0) == 8
    found, truth = coefficients(shapes, phi_deg), influence.stacked(checks)
    assert percent_of_largest(found, truth).max() <= 1
    # These quartics stay within ±1. Their terms reach 140, which would magnify independent errors to tens of per cent.
    assert np.abs((found - truth) @ LEGENDRE.T / truth[..., :1].max(1, keepdims=True)).max() <= 0.02


def test_a_uniform_stress_is_tension_and_a_linear_one_is_bending():
    truth = CHECKING.read(PLATE)["bending"]
    found, depths = coefficients(truth.shapes, truth.phi_deg), np.array(truth.shapes)[:, 1:2]
    assert (found[..., 0] == errors.betas(PLATE, truth.shapes, truth.phi_deg, fit="elasticity")).all()
    bending, on_faces = found[..., 0] - 2 * depths * found[..., 1], CHECKING.read(PLATE_PROFILES)
    assert percent_of_largest(bending, on_faces["tension"].beta - 2 * depths * on_faces["power 1"].beta).max() <= 1.5
    assert percent_of_largest(bending, truth.beta).max() <= 1.5


# API 579's fitted G0 and G1 of a wide plate at φ = 15° and 90°, read second hand. K = σ·G·√(πa/Q).
@pytest.mark.parametrize(
    ("aspect", "depth", "uniform", "linear"),
    [(0.125, 0.4, (0.7645, 1.5338), (0.1668, 0.8338)), (0.5, 0.6, (1.0928, 1.2623), (0.2935, 0.7615))],
)
def test_published_coefficients(aspect, depth, uniform, linear):
    found = coefficients([Shape(aspect, depth, 0)], np.array([15, 90.0]))[..., :2] * ellipe(1 - aspect**2)
    assert percent_of_largest(found, np.array([uniform, linear]).T[None]).max() <= 4


@given(*ANYWHERE)
def test_each_power_opens_the_crack_less_than_the_last(aspect, depth, width):
    (found,) = coefficients([Shape(aspect, depth, width)])
    assert (np.diff(found) < 0).all() and (found[:, -1] > -0.005 * found[:, -1].max()).all()


@given(st.lists(st.floats(-100, 100), min_size=5, max_size=5))
def test_a_quartic_is_the_sum_of_its_terms_in_any_form(terms):
    a, c, t, W = CRACK.values()
    expected = (
        coefficients([Shape(a / c, a / t, 2 * c / W)])[0] @ (terms * (a / t) ** np.arange(5)) * np.sqrt(np.pi * a)
    )
    quartic, x = np.polynomial.Polynomial(terms / t ** np.arange(5)), np.linspace(-1, 3, 4001)
    assert k(list(quartic.coef)) == pytest.approx(expected, abs=1e-9)
    assert k(quartic) == pytest.approx(expected, abs=1e-9)
    assert k((x, quartic(x))) == pytest.approx(expected, abs=1e-4)


def test_the_quartic_is_fitted_over_each_cracks_own_depth():
    """At the deepest point, a long shallow crack is all but an edge crack."""
    a = np.array([[0.3], [1], [2.0]])
    stress = lambda x: 100 * np.exp(-x)  # noqa: E731
    found = k(stress, a=a, c=20 * a, t=np.inf, W=np.inf, phi_deg=np.full(31, 90.0))[:, 0]
    assert found == pytest.approx(sg.k_from_stress("edge_crack", stress, a=a[:, 0], W=np.inf), rel=0.03)


@pytest.mark.slow
def test_a_stress_that_no_quartic_follows_is_a_profile():
    step, band = ([0, 1, 1, 8], [100, 100, -20, -20]), ([0, 1, 1, 1.001, 1.001, 8], [50, 50, 900, 900, 50, 50])
    assert k(step, a=0.9) == pytest.approx(k([100], a=0.9), rel=1e-9)
    for stress in (step, band, lambda x: np.cos(9 * x)):
        found = k(stress, a=[[2.0], [0.01]], c=[[5.0], [0.02]], outside="ignore")
        expected = sg.k("surface_crack", **CRACK, phi_deg=FRONT, residual_stress=stress, outside="ignore")
        assert found[0] == pytest.approx(expected, abs=1e-3 * abs(expected).max())
        assert found[1] == pytest.approx(k(stress, a=0.01, c=0.02), rel=1e-12)
    with pytest.warns(sg.RangeWarning, match="K may err by over 3%"):
        k(([0, 1, 1, 1.01, 1.01, 8], [0, 0, 900, 900, 0, 0]))


def test_points_without_an_answer():
    with pytest.raises(sg.RangeError, match="stress to be finite"):
        k(lambda x: np.where(x < 1, 1, np.nan), outside="raise")
    with pytest.warns(sg.RangeWarning, match="no value beyond the fit's a/t"):
        assert np.isnan(k([1], a=7.5)).all()


@pytest.mark.parametrize(
    ("stress", "inputs", "message"),
    [
        (([0, 1], [5, 5]), CRACK, "never extrapolated"),
        ([1], CRACK | {"tension": 5}, "leave tension out"),
        ([1], CRACK | {"tip": "left"}, "unknown input 'tip'"),
        ([1], {"a_over_c": 1, "a_over_t": 0.5, "c_over_W": 0}, "K needs a size"),
    ],
)
def test_bad_input(stress, inputs, message):
    with pytest.raises(sg.InputError, match=message):
        sg.k_from_stress("surface_crack", stress, phi_deg=90, **inputs)


def test_units():
    lengths = {name: f"{value} mm" for name, value in CRACK.items()}
    found = k((["0 in", "1 in"], ["100 MPa", "-154 MPa"]), **lengths, unit="MPa*sqrt(mm)")
    assert found.magnitude == pytest.approx(k([100, -10]))


WELD = {"residual_0": 120.0, "residual_1": -400.0}


def on_front(**inputs):
    return sg.k("surface_crack", phi_deg=np.linspace(0, 90, 1801), **inputs)


def test_a_sweep_takes_a_term_as_an_axis():
    found = sg.sweep("surface_crack", **CRACK, phi_deg=FRONT, residual_0=120.0, residual_1=[0, -400])
    assert found.K.sel(residual_1=-400).values == pytest.approx(k([120, -50]))


@pytest.mark.slow
def test_a_strength_holds_the_residual_stress_and_leaves_it_out_of_the_net_section():
    inputs = {**CRACK, **WELD, "tension": 2.0, "bending": 1.0, "toughness": 900}
    strength, outcome = sg.residual_strength("surface_crack", **inputs, with_outcome=True)
    assert outcome == "fracture"
    assert on_front(**CRACK, **WELD, tension=strength, bending=strength / 2).max() == pytest.approx(900, rel=1e-6)
    yielding = sg.residual_strength("surface_crack", **CRACK, **WELD, toughness=900, yield_strength=100)
    assert yielding == pytest.approx(100 * (1 - np.pi * 2 * 5 / 2 / (8 * 90)))
    with pytest.raises(sg.InputError, match="residual_0 takes no value"):
        sg.residual_strength("surface_crack", **CRACK, **WELD, toughness=900, loading="residual_0")


@pytest.mark.slow
def test_a_critical_size_is_the_first_although_k_falls_again():
    part = {"a_over_c": 0.4, "t": 8.0, "W": 90.0, "phi_deg": 90.0, **WELD}
    depths = np.linspace(0.01, 6, 3000)
    K = sg.k("surface_crack", a=depths, **part)
    toughness = 0.999 * K.max()
    assert K[-1] < 0
    found = sg.critical_size("surface_crack", toughness=toughness, **part)
    assert found == pytest.approx(depths[np.argmax(toughness < K)], abs=0.003)


@pytest.mark.parametrize(
    ("name", "crack"), [("surface_crack", CRACK | {"phi_deg": 90}), ("edge_crack", {"a": 2.0, "W": 8.0})]
)
@pytest.mark.parametrize(
    ("stress", "words"),
    [(([0, 8000], [100, -100]), "run to 1e.03 times"), ([100] + [1e-3] * 10, "11 numbers are read as a polynomial")],
)
def test_samples_in_another_unit_or_without_their_x_do_not_pass_in_silence(name, crack, stress, words):
    with pytest.warns(sg.RangeWarning, match=words):
        warned = sg.k_from_stress(name, stress, **crack)
    assert sg.k_from_stress(name, stress, **crack, outside="ignore") == warned


def test_a_misnamed_residual_stress_is_told_its_names():
    with pytest.raises(sg.InputError, match=r"residual_stress or varying_stress, or .* residual_0 to residual_4"):
        sg.k("surface_crack", **CRACK, phi_deg=90, residual=[1, 2])


WALL = {"a": 10, "c": 20, "t": 25, "W": np.inf, "phi_deg": 90}


@pytest.mark.parametrize("outer", [list, tuple])
@pytest.mark.parametrize("inner", [list, tuple, np.array])
def test_two_samples_that_could_be_rows_or_columns_are_refused(outer, inner):
    if outer is tuple and inner is not tuple:
        found = sg.k_from_stress("surface_crack", (inner([0, 25]), inner([100, -60])), **WALL)
        assert found == pytest.approx(325.9, abs=0.05)
        assert found == pytest.approx(sg.k("surface_crack", residual_0=100, residual_1=-160, **WALL))
        return
    for name, crack in (("surface_crack", WALL), ("edge_crack", {"a": 10, "W": 25})):
        with pytest.raises(sg.InputError, match=r"\(\[0, 25\], \[100, -60\]\) if these are rows"):
            sg.k_from_stress(name, outer([inner([0, 100]), inner([25, -60])]), **crack)


def test_two_samples_are_taken_where_only_one_reading_is_possible():
    sizes = {"a": "10 mm", "c": "20 mm", "t": "25 mm", "unit": "MPa√mm"}
    found = sg.k_from_stress("surface_crack", [("0 mm", "25 mm"), ("100 MPa", "-60 MPa")], **WALL | sizes)
    assert found.magnitude == pytest.approx(325.9, abs=0.05)
    with pytest.raises(sg.InputError, match="same kind of quantity"):
        sg.k_from_stress("surface_crack", [("0 mm", "100 MPa"), ("25 mm", "-60 MPa")], **WALL | sizes)
    either_way = sg.k_from_stress("surface_crack", [(0, 25), (25, 25)], **WALL)
    assert either_way == pytest.approx(sg.k("surface_crack", residual_0=25, **WALL))


@pytest.mark.parametrize("rows", [[(0, 100), (10, 36), (25, -60)], np.array([(0, 100), (25, -60)])])
def test_the_advice_on_rows_gives_the_right_k(rows):
    with pytest.raises(sg.InputError, match=r"tuple\(np.transpose\(rows\)\)"):
        sg.k_from_stress("surface_crack", rows, **WALL)
    assert sg.k_from_stress("surface_crack", tuple(np.transpose(rows)), **WALL) == pytest.approx(325.9, abs=0.05)


@pytest.mark.parametrize("name", ["hole_corner_crack", "hole_corner_crak", "double_edge_crack", "hole_surface_crak"])
def test_another_crack_is_never_offered_for_one_without_a_weight_function(name):
    with pytest.raises(sg.InputError, match="k_from_stress takes only") as refusal:
        sg.k_from_stress(name, [100], a=1)
    assert "Did you mean" not in str(refusal.value)


def test_a_misspelt_solution_is_still_offered():
    with pytest.raises(sg.InputError, match="Did you mean 'center_crack'"):
        sg.k_from_stress("centre_crack", [100], a=1)
