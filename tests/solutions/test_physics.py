"""What no transcription can fake, and what must hold for any input at all."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.special import ellipe

import sifgrid as sg
from benchmarks import cases
from sifgrid.solutions import SOLUTIONS
from tests.support import label, variants

INF = np.inf
FRONT = np.linspace(0, 90, 19)


def test_irwins_exact_ellipse():
    aspects = np.linspace(0, 1, 101)
    assert sg.beta("elliptical_crack", a_over_c=aspects, phi_deg=90) == pytest.approx(
        1 / ellipe(1 - aspects**2), rel=7e-4
    )
    exact = (np.sin(np.radians(FRONT)) ** 2 + 0.25 * np.cos(np.radians(FRONT)) ** 2) ** 0.25 / ellipe(0.75)
    assert sg.beta("elliptical_crack", a=1, c=2, phi_deg=FRONT) == pytest.approx(exact, rel=7e-4)


def test_penny_crack():
    assert sg.beta("elliptical_crack", a_over_c=1, phi_deg=FRONT) == pytest.approx(2 / np.pi, rel=7e-4)
    assert sg.beta("embedded_crack", a_over_c=1, t=INF, W=INF, phi_deg=FRONT) == pytest.approx(2 / np.pi, rel=7e-4)


@given(st.floats(0.01, 100), st.floats(0.01, 100), st.floats(-720, 720))
def test_swapping_a_and_c_turns_the_ellipse(a, c, phi):
    turned = sg.k("elliptical_crack", a=c, c=a, phi_deg=90 - phi, tension=1)
    assert sg.k("elliptical_crack", a=a, c=c, phi_deg=phi, tension=1) == pytest.approx(turned, rel=1e-10)


@pytest.mark.parametrize("loading", ["tension", "bending"])
def test_the_surface_crack_is_symmetric_to_its_very_ends(loading):
    shape = {"a_over_c": 0.05, "a_over_t": 0.05, "W": INF, "loading": loading}
    mirrored = sg.beta("surface_crack", phi_rad=np.radians(180 - FRONT), **shape)
    assert mirrored == pytest.approx(sg.beta("surface_crack", phi_deg=FRONT, **shape), rel=1e-12)


@pytest.mark.parametrize("name", ["surface_crack", "corner_crack", "hole_corner_crack", "lug_corner_crack"])
def test_an_angle_of_minus_zero_is_zero(name):
    inputs = cases.scattered_lengths(name, 5) | cases.case(name, "bending").options | {"phi_rad": [[0.0], [-0.0]]}
    zero, minus_zero = sg.beta(name, **inputs)
    assert np.isfinite(zero).all() and zero.tolist() == minus_zero.tolist()


def test_a_central_offset_crack_is_the_centre_crack():
    sizes = np.linspace(0, 0.45, 46)
    centre = sg.beta("center_crack", a_over_W=sizes)
    assert sg.beta("offset_crack", a_over_W=sizes, b_over_W=0.5, tip=[["near"], ["far"]]) == pytest.approx(
        np.array([centre] * 2), rel=1e-12
    )
    tall = sg.beta("center_crack_finite_height", a_over_W=sizes[:41], H_over_W=[[3], [INF]])
    assert tall == pytest.approx(np.array([centre[:41]] * 2), rel=0.0012)


def test_short_and_long_cracks_at_a_hole():
    assert sg.beta("hole_through_crack", c=0, D=1, W=INF, cracks=[1, 2]) == pytest.approx(3.36, rel=0.015)
    c = np.linspace(5, 15, 11)
    assert sg.k("hole_through_crack", c=c, D=2, W=INF, cracks=2, tension=1) == pytest.approx(
        np.sqrt(np.pi * (1 + c)), rel=0.01
    )


@pytest.mark.parametrize(
    ("name", "inputs", "expected"),
    [
        ("center_crack", {"W": INF}, 1),
        ("center_crack", {"a": 0, "W": 3, "loading": "splitting"}, 1),
        ("double_edge_crack", {"a_over_W": 0}, 1.122),
        ("center_crack_finite_height", {"a": 0, "W": 2, "H": 1}, 1),
        ("crack_near_hole", {"a": 1, "D": 0, "s": 2, "tip": "near"}, 1),
        ("crack_near_hole", {"a": 0, "D": 0.66, "s": 1, "tip": "far"}, 1 + 0.33**2 / 2 + 1.5 * 0.33**4),
        ("cylinder_axial_crack", {"a": 1, "R": INF, "t": 1}, 1),
        ("surface_crack", {"a": 0, "c": 1, "t": 1, "W": INF, "phi_deg": 90}, 1.13),
        ("surface_crack", {"a": 0, "a_over_c": 1, "t": 1, "W": 5, "phi_deg": 90}, 1.04 / np.sqrt(2.464)),
    ],
)
def test_limits(name, inputs, expected):
    assert sg.beta(name, **inputs) == pytest.approx(expected, rel=1e-13)


def test_a_wide_plate_is_the_limit_of_wider_ones():
    for name in ("hole_through_crack", "hole_corner_crack", "hole_surface_crack"):
        shape = {"c": 0.2, "D": 1.5, "cracks": [1, 2]} | (
            {} if "through" in name else {"a": 0.2, "t": 1, "phi_deg": 30}
        )
        assert sg.beta(name, W=INF, **shape) == pytest.approx(sg.beta(name, W=1e8, **shape), rel=1e-10)
        assert sg.beta(name, D_over_W=0, **shape) == pytest.approx(sg.beta(name, W=1e8, **shape), rel=1e-10)


def test_a_vessel_resolves_its_stresses_as_a_plate_does():
    both = {"mode": [["I"], ["II"]], "a": 0.1}
    plate = sg.k("inclined_crack", angle_deg=90 - FRONT, tension=100, transverse=50, **both)
    assert sg.k("vessel_inclined_crack", R=100, t=1, angle_deg=FRONT, pressure=1, **both) == pytest.approx(plate)


def jump(name, loading, **shape):
    both = sg.sweep(name, a_over_c=[1, 1 + 1e-9], loading=loading, phi_deg=FRONT, W=INF, **shape)["beta"]
    return float(100 * (abs(both.diff("a_over_c")).max("phi_deg") / abs(both).max(["a_over_c", "phi_deg"])).max())


def test_the_jump_at_equal_axes():
    depths = np.linspace(0, 0.8, 41)
    hole = {"a_over_t": depths, "D_over_t": [1, 2, 4], "cracks": 2}
    for name in ("surface_crack", "corner_crack"):
        assert 0.01 < jump(name, "tension", a_over_t=depths) <= 0.25
    assert jump("hole_corner_crack", "tension", **hole) <= 0.25
    assert 5 < round(jump("hole_corner_crack", "bending", **hole), 1) <= 6.3


@pytest.mark.parametrize("case", cases.every_case(), ids=lambda case: case.label)
@given(scale=st.floats(1e-30, 1e30))
def test_scaling_all_lengths_leaves_beta_alone(case, scale):
    inputs = cases.scattered_lengths(case.solution, 16)
    scaled = {name: values if "_rad" in name else values * scale for name, values in inputs.items()}
    found, expected = (sg.beta(case.solution, **given, **case.options) for given in (scaled, inputs))
    np.testing.assert_allclose(found, expected, rtol=1e-10, atol=1e-13)


EXTREMES = [
    0,
    -0.0,
    INF,
    -INF,
    np.nan,
    -1,
    1e-300,
    1e300,
    5e-324,
    0.01,
    0.1,
    0.2,
    0.25,
    0.4,
    0.5,
    0.8,
    0.9,
    1,
    2,
    4,
    10,
    90,
    180,
]
ANYTHING = st.lists(st.floats() | st.floats(0, 5), min_size=4, max_size=4)


def variants_by_cost():
    """The fits of cracks with two lengths take a second or more each to compile."""
    for name, options in variants():
        is_long = options.get("fit") == "elasticity" and len(SOLUTIONS[name].grows) > 1
        yield pytest.param(name, options, marks=[pytest.mark.slow] * is_long)


@pytest.mark.parametrize(("name", "options"), list(variants_by_cost()), ids=label)
@given(extra=ANYTHING, seed=st.integers(0, 2**32))
def test_any_input_gives_an_honest_status(name, options, extra, seed):
    entry, random = SOLUTIONS[name], np.random.default_rng(seed)
    load, ends = options["loading"], [end for box in entry.typical.values() for end in box]
    angle = [f"{entry.angle}_deg"] if entry.angle else []
    fixed = {key: value for key, value in options.items() if key != "loading"}
    calls = (
        (sg.beta, entry.typical, options),
        (sg.k, [*entry.lengths_of_k, *(length.name for length in entry.optional), *angle, load], fixed),
    )
    for function, names, chosen in calls:
        inputs = {key: random.choice([*EXTREMES, *ends, *extra], 500) for key in names}
        value, status = function(name, outside="ignore", **inputs, **chosen), sg.status(name, **inputs, **chosen)
        assert np.isin(status, [1, 2, 3]).all()
        assert (
            np.isfinite(value[status == 1]).all() and np.isnan(value[status == 3]).all() and not np.isinf(value).any()
        )
        for key, values in inputs.items():
            assert (status[np.isnan(values) | ((values < 0) & (key not in (*angle, load)))] == 3).all()
        if function is sg.beta and not entry.load(load).signed:
            assert not (value < 0).any()
