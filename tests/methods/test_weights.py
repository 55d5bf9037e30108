import math

import numpy as np
import pandas as pd
import pint
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st
from scipy import special

import sifgrid as sg
from tests.support import elasticity

A = np.array([0.1, 0.5, 1.0, 2.0])
TIPS = pytest.mark.parametrize(("tip", "sign"), [("right", 1), ("left", -1)])


def centre(stress, tip, a=A):
    return sg.k_from_stress("center_crack", stress, a=a, tip=tip)


@TIPS
@pytest.mark.parametrize("stress", [[7, 3], lambda x: 7 + 3 * x, ([-2, 0.3, 2], [1, 7.9, 13])])
def test_linear_stress(stress, tip, sign):
    np.testing.assert_allclose(centre(stress, tip), np.sqrt(np.pi * A) * (7 + sign * 1.5 * A), rtol=1e-13)


@TIPS
def test_uniform_stress(tip, sign):
    np.testing.assert_allclose(centre(5, tip), 5 * np.sqrt(np.pi * A), rtol=1e-13)


@TIPS
@pytest.mark.parametrize("function", [np.exp, math.exp])
def test_smooth_stress_gives_bessel_functions(function, tip, sign):
    expected = np.sqrt(np.pi * A) * (special.i0(4 * A) + sign * special.i1(4 * A))
    np.testing.assert_allclose(centre(lambda x: function(4 * x), tip), expected, rtol=1e-10)


@TIPS
@given(b=st.floats(-1.9, 1.9))
def test_a_step(b, tip, sign):
    share = np.clip(b / A, -1, 1)
    expected = np.sqrt(A / np.pi) * (np.arccos(share) + sign * np.sqrt(1 - share**2))
    np.testing.assert_allclose(centre(([-2, b, b, 2], [0, 0, 1, 1]), tip), expected, rtol=0, atol=1e-13)
    np.testing.assert_allclose(centre(lambda x: 1.0 * (x > b), tip), expected, rtol=0, atol=1e-8)


def band(left, right, a, sign):
    """K of a centre crack under unit stress between two places."""
    left, right = np.clip(left / a, -1, 1), np.clip(right / a, -1, 1)
    return np.sqrt(a / np.pi) * (
        np.arcsin(right) - np.arcsin(left) - sign * (np.sqrt(1 - right**2) - np.sqrt(1 - left**2))
    )


def test_a_weld_on_a_long_crack():
    found = centre(lambda x: np.where(abs(x - 20) < 3, 300.0, 0), "right", a=500)
    assert found == pytest.approx(300 * band(17, 23, 500, 1), rel=1e-7) and round(found, 2) == 47.27


@given(st.floats(-0.99, 0.99), st.floats(-4, -1), st.sampled_from([0, 1, 50]))
def test_a_narrow_band_is_found_wherever_it_lies(place, log_width, background):
    a, left = np.array([260, 400, 500]), 260 * place
    right = left + 520 * 10**log_width
    found = centre(lambda x: background * (1 + x / 100) + ((left < x) & (x < right)), "left", a)
    found -= background * np.sqrt(np.pi * a) * (1 - a / 200)
    np.testing.assert_allclose(found, band(left, right, a, -1), rtol=0, atol=1e-7 * (1 + background))


@pytest.mark.parametrize("place", [3.3, 20, 333])
def test_narrow_features_on_an_edge_crack(place):
    x = place + np.linspace(-1, 1, 4001)
    for shape in (lambda x: np.exp(-(((x - place) / 0.1) ** 2)), lambda x: np.maximum(0.1 - abs(x - place), 0)):
        samples = np.r_[0, x, 500], np.r_[0, shape(x), 0]
        by_function, by_samples = (sg.k_from_stress("edge_crack", given, a=500, W=2000) for given in (shape, samples))
        assert by_function == pytest.approx(by_samples, rel=1e-6)


PROFILE = pd.DataFrame({"x": np.linspace(-2, 2, 9), "stress": 7 + 3 * np.linspace(-2, 2, 9)})


@pytest.mark.parametrize(
    "stress",
    [
        PROFILE.stress,
        PROFILE.stress[::2],
        PROFILE.stress[[0, 1, 4, 8]],
        pd.Series(PROFILE.stress.values),
        PROFILE.stress.to_xarray(),
        xr.DataArray(PROFILE.stress),
        xr.DataArray(PROFILE.stress.values, dims="x"),
        pd.DataFrame(PROFILE.values),
    ],
)
def test_row_numbers_are_not_places(stress):
    with pytest.raises(sg.InputError, match=r"samples \(x, σ\)"):
        sg.k_from_stress("edge_crack", stress, a=1, W=10)


@pytest.mark.parametrize(
    "stress",
    [
        PROFILE.set_index("x").stress,
        PROFILE.set_index("x").stress.to_xarray(),
        pd.Series([1, 13], [-2, 2]),
        (PROFILE.x, PROFILE.stress),
        (PROFILE.x, PROFILE.stress[::-1]),
        (PROFILE.x.to_xarray(), PROFILE.stress[::-1]),
    ],
)
def test_labelled_samples(stress):
    np.testing.assert_allclose(centre(stress, "right"), np.sqrt(np.pi * A) * (7 + 1.5 * A), rtol=1e-13)


def test_a_kink_in_samples_is_exact():
    np.testing.assert_allclose(centre(([-2, 0, 2], [2, 0, 2]), "left"), 2 * A * np.sqrt(A / np.pi), rtol=1e-13)


def test_the_edge_weight_function_against_elasticity():
    table = elasticity("edge_crack")
    x = table.a_over_W

    def percent(stress, column):
        return abs(100 * (sg.k_from_stress("edge_crack", stress, a=x, W=1) / np.sqrt(np.pi * x) / table[column] - 1))

    assert x.max() == 0.9 and percent(1, "tension").max() <= 0.2
    assert percent([1, -2], "bending")[x <= 0.7].max() <= 0.5 and percent([1, -2], "bending").max() <= 2


def test_a_step_on_an_edge_crack_against_wu_and_carlsson():
    """In a wide plate, their weight function gives the sum of bi·(1/2)^(i − 1/2)/(i − 1/2). It is good to 0.2%."""
    b, powers = np.array([2, 0.977, 1.142, -0.35, -0.091]), np.arange(1, 6) - 0.5
    found = sg.k_from_stress("edge_crack", ([0, 1, 1, 2], [0, 0, 1, 1]), a=2, W=np.inf)
    assert found == pytest.approx(np.sqrt(2 / (2 * np.pi)) * np.sum(b * 0.5**powers / powers), rel=0.002)


def test_containers_and_units():
    a = xr.DataArray(A, dims="size").chunk(2)
    tips = xr.DataArray(["left", "right"], dims="tip")
    found = centre(pd.Series([1.0, 13.0], [-2.0, 2.0]), tips, a)
    assert found.chunks and found.dims == ("size", "tip")
    np.testing.assert_allclose(found, np.sqrt(np.pi * A)[:, None] * (7 + 1.5 * np.outer(A, [-1, 1])), rtol=1e-13)
    unit = pint.get_application_registry()
    for stress in (
        ([-5, 5] * unit.mm, [100, 100] * unit.MPa),
        [100 * unit.MPa],
        lambda x: (1 + x / x.units * 0) * 100 * unit.MPa,
    ):
        assert centre(stress, "left", 2 * unit.mm).m_as("MPa*m**0.5") == pytest.approx(100 * np.sqrt(np.pi * 0.002))


def test_points_without_an_answer():
    with pytest.warns(sg.RangeWarning, match="2 of 3 points") as caught:
        found = sg.k_from_stress("edge_crack", 1, a=[0.5, 0.995, 1.5], W=1)
    assert len(caught) == 1 and np.isnan(found).tolist() == [False, True, True]
    with pytest.warns(sg.RangeWarning, match="not finite"):
        assert np.isnan(centre(lambda x: np.where(x > 0.7, np.nan, 1), "left")).tolist() == [False, False, True, True]


@pytest.mark.parametrize(
    ("stress", "inputs", "message"),
    [
        (([-1, 1], [1, 1]), {"a": A, "tip": "left"}, "past the stress samples"),
        (([0, 2], [1, 1]), {"a": 1, "tip": "right"}, "past the stress samples"),
        (([-2, 1, 0, 2], [1, 1, 1, 1]), {"a": 1, "tip": "left"}, "turns back"),
        (([-2, 2], [1, np.nan]), {"a": 1, "tip": "left"}, "finite"),
        (1, {"a": 1}, "tip"),
        (1, {"a": 1, "tip": "near"}, "unknown tip"),
        (1, {"a": 1, "tip": "left", "W": 5}, "wide plate"),
        (100, {"a": "1 mm", "tip": "left"}, "not for stress"),
    ],
)
def test_bad_input(stress, inputs, message):
    with pytest.raises(sg.InputError, match=message):
        sg.k_from_stress("center_crack", stress, **inputs)
