import numpy as np
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st

import sifgrid as sg


@pytest.mark.parametrize(
    ("betas", "additive", "product", "ks"),
    [
        ([1.10, 1.03, 1.02], 1.15, 1.15566, (34.1837, 34.3519)),
        ([1.06, 1.05, 1.07], 1.18, 1.19091, (35.0754, 35.3997)),
    ],
)
def test_worked_compounding(betas, additive, product, ks):
    found = [sg.compound(betas, method=method) for method in ("additive", "product")]
    assert found == pytest.approx([additive, product], abs=5e-6)
    assert sg.compound(betas, method="gap") == pytest.approx(product - additive, abs=5e-6)
    wide = sg.k("center_crack", a=1.25, W=np.inf, tension=15)
    assert [beta * wide for beta in found] == pytest.approx(ks, abs=5e-5)


def test_a_stiffener():
    assert [sg.compound([0.9, 1.075], way) for way in ("additive", "product")] == pytest.approx([0.975, 0.9675])


@given(st.lists(st.floats(0.5, 2), min_size=1, max_size=3), st.sampled_from(["additive", "product"]))
def test_order_and_distant_boundaries_do_not_matter(betas, method):
    found, expected = (sg.compound(given, method, outside="ignore") for given in ([1, *betas[::-1]], betas))
    assert found == pytest.approx(expected, abs=1e-14, nan_ok=True)


def test_sweeps_compound_by_label_and_stay_lazy():
    a = np.linspace(0.1, 1, 5)
    edges = sg.sweep("center_crack", a=a, W=[4, 8], chunks="auto")
    hole = sg.sweep("crack_near_hole", a=a, D=1, s=[3, 4, 5], tip="near")
    found = sg.compound([edges, hole, 0.9], "product")
    assert found.chunks and found.dims == ("a", "W", "s")
    np.testing.assert_allclose(found, edges.beta * hole.beta * 0.9, rtol=1e-14)
    with pytest.raises(sg.InputError, match="coordinates"):
        sg.compound([edges, hole.assign_coords(a=2 * a)])


def test_a_beta_below_zero_is_flagged():
    with pytest.warns(sg.RangeWarning, match="1 of 2 points.*add up to a β below 0"):
        np.testing.assert_allclose(sg.compound([0.4, [0.4, 0.7]]), [np.nan, 0.1])
    assert sg.compound([0.4, 0.4], "product") == pytest.approx(0.16)
    assert sg.compound([0.4, 0.4], "gap") == pytest.approx(0.36)
    with pytest.warns(sg.RangeWarning, match="given is below 0"):
        assert sg.compound([-0.5, -0.5], "product") == 0.25


def test_a_nan_stays_nan_without_another_warning():
    assert np.isnan(sg.compound([np.nan, 1.1], outside="raise"))


@pytest.mark.parametrize("betas", [[], 1.1, ["x"], xr.DataArray([1.0, 1.1])])
def test_bad_betas(betas):
    with pytest.raises(sg.InputError):
        sg.compound(betas)


def test_worked_kt():
    assert sg.gross_kt("edge_notch", 2.5, e=0.35, r=0.25, W=4) == pytest.approx(3.52787, abs=5e-6)
    assert sg.kt("edge_notch", e=0.35, r=0.25, W=4, stress="gross") == pytest.approx(3.667, abs=5e-4)
    gross = sg.gross_kt("edge_notch", 2.8, e=0.5, W=5)
    assert gross == pytest.approx(4.148, abs=5e-4)
    assert sg.short_crack_beta(3.3754, kt=gross, similar_kt=3.1) == pytest.approx(4.52, abs=5e-3)


@pytest.mark.parametrize(
    ("shape", "inputs", "gross_over_net"),
    [
        ("hole", {"D": 1, "W": 4}, 4 / 3),
        ("offset_hole", {"D": 1, "b": 0.75, "W": 3, "side": "far"}, 1.5),
        ("edge_notch", {"e": 1, "r": 0.5, "W": 5, "loading": "bending"}, 1.25**2),
        ("shoulder_fillet", {"r": 0.2, "W": 3, "d": 2}, 1.5),
    ],
)
def test_gross_and_net(shape, inputs, gross_over_net):
    gross, net = (sg.kt(shape, stress=stress, **inputs) for stress in ("gross", "net"))
    assert gross / net == pytest.approx(gross_over_net)
    assert sg.gross_kt(shape, net, **inputs) == pytest.approx(gross)


def test_a_small_hole_gives_kirschs_three():
    assert sg.kt("hole", D=0, W=4, stress="net") == pytest.approx(3)
    assert sg.kt("hole", D=1, W=np.inf, stress="gross") == pytest.approx(3)


def test_kt_is_never_extrapolated_and_never_assumes_a_stress():
    with pytest.warns(sg.RangeWarning, match="beyond the table"):
        assert np.isnan(sg.kt("edge_notch", e=1, r=1e-6, W=4, stress="net"))
    with pytest.raises(sg.InputError, match="stress must be given"):
        sg.kt("hole", D=1, W=4)
