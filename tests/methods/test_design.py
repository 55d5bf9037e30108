import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize

import sifgrid as sg

PIN = {"D": 1, "W": 40, "cracks": 1, "bearing": 100}


def first_rise(k, toughness, low, high):
    sizes = np.geomspace(low, high, 150)
    above = np.array([k(size) for size in sizes]) >= toughness
    i = np.flatnonzero(~above[:-1] & above[1:])[0]
    return optimize.brentq(lambda size: k(size) - toughness, sizes[i], sizes[i + 1], xtol=1e-300, rtol=1e-13)


def on_front(name, **inputs):
    phi = np.linspace(0, 90, 361)
    best = phi[sg.k(name, phi_deg=phi, **inputs).argmax()]
    return sg.k(name, phi_deg=np.clip(best + np.linspace(-0.25, 0.25, 501), 0, 90), **inputs).max()


@given(st.floats(5, 500))
def test_an_edge_crack(toughness):
    inputs = {"W": 4, "tension": 15, "bending": 4}
    expected = first_rise(lambda a: sg.k("edge_crack", a=a, **inputs), toughness, 1e-4, 3.9)
    assert sg.critical_size("edge_crack", toughness=toughness, **inputs) == pytest.approx(expected, rel=1e-8)


@pytest.mark.parametrize("aspect", [0.3, 1, 1.8])
@pytest.mark.parametrize(
    ("name", "inputs"),
    [
        ("surface_crack", {"t": 1, "W": 20, "tension": 30, "bending": 25}),
        ("hole_corner_crack", {"t": 1, "D": 2, "W": 20, "cracks": 1, "tension": 10, "bearing": 15}),
    ],
)
def test_the_worst_point_of_the_front(name, inputs, aspect):
    expected = first_rise(lambda a: on_front(name, a=a, a_over_c=aspect, **inputs), 25, 1e-3, 0.8)
    assert sg.critical_size(name, toughness=25, a_over_c=aspect, **inputs) == pytest.approx(expected, rel=1e-8)


def test_the_worse_tip():
    inputs = {"b": 1, "W": 6, "tension": 20}
    for tip, given_tip in (("near", {}), ("far", {"tip": "far"})):
        expected = first_rise(lambda a, tip=tip: sg.k("offset_crack", a=a, tip=tip, **inputs), 30, 0.01, 0.9)
        assert sg.critical_size("offset_crack", toughness=30, **given_tip, **inputs) == pytest.approx(expected, 1e-8)


@pytest.mark.parametrize("share_of_peak", [0.8, 0.99999])
def test_under_a_pin_k_peaks_and_falls(share_of_peak):
    def k(c):
        return sg.k("hole_through_crack", c=c, **PIN)

    peak = optimize.minimize_scalar(lambda c: -k(c), bounds=(0.01, 2), method="bounded").x
    toughness = share_of_peak * k(peak)
    assert k(7.5) < toughness
    expected = optimize.brentq(lambda c: k(c) - toughness, 1e-6, peak, rtol=1e-13, xtol=1e-300)
    assert sg.critical_size("hole_through_crack", toughness=toughness, **PIN) == pytest.approx(expected, rel=1e-8)


def test_under_a_point_force_k_starts_infinite():
    inputs = {"W": 10, "t": 0.1, "splitting": 2}
    expected = first_rise(lambda a: sg.k("center_crack", a=a, **inputs), 25, 1e-3, 4.99)
    assert expected > 2.5
    with pytest.warns(sg.RangeWarning, match="already above the toughness at smaller sizes"):
        assert sg.critical_size("center_crack", toughness=25, **inputs) == pytest.approx(expected, rel=1e-8)


def test_a_k_of_minus_zero_is_not_critical():
    found = sg.sweep("center_crack", W=100, tension=[-0.0, -1.0], toughness=50, find="critical_size")
    assert found.outcome.values.tolist() == [2, 2]  # toughness not reached


def test_a_k_that_only_falls_is_not_called_safe():
    inputs = {"t": 0.1, "splitting": 2, "toughness": 25}
    with pytest.warns(sg.RangeWarning, match="already above the toughness at smaller sizes"):
        assert np.isnan(sg.critical_size("center_crack", W=np.inf, **inputs))
    found = sg.sweep("center_crack", find="critical_size", W=[10, np.inf], **inputs)
    meanings = found.outcome.attrs["flag_meanings"].split()
    assert [meanings[code] for code in found.outcome.values] == ["found", "critical_only_at_small_sizes"]
    assert found.status.values.tolist() == [2, 2]


def test_a_peak_just_before_another_point_of_the_front_takes_over():
    inputs = {"a_over_c": 0.2, "t": 10, "W": 200, "bending": 100, "tension": -20}
    found = sg.critical_size("surface_crack", toughness=166.5, **inputs)
    expected = first_rise(lambda a: on_front("surface_crack", a=a, **inputs), 166.5, 1, 5)
    assert found == pytest.approx(expected, rel=1e-8) and round(found, 2) == 2.82


@pytest.mark.parametrize(
    ("name", "size", "fixed", "drawn"),
    [
        ("surface_crack", "a", {"t": 10, "W": 200, "bending": 100}, {"a_over_c": (0.15, 0.4), "tension": (-40, 0)}),
        ("hole_through_crack", "c", {"D": 10, "cracks": 1, "bearing": 100}, {"W": (38, 44), "tension": (0, 5)}),
    ],
)
def test_no_peak_is_stepped_over(name, size, fixed, drawn):
    """The toughness lies just under the first peak that a dense scan finds."""
    random, sizes = np.random.default_rng(0), np.geomspace(0.5, 8, 300)
    drawn = {key: random.uniform(*span, 200) for key, span in drawn.items()}
    front = {"phi_deg": np.linspace(0, 90, 31)[:, None, None]} if size == "a" else {}
    K = sg.k(name, **{size: sizes[None, :, None]}, **front, **fixed, **drawn, outside="nan").max(axis=0)
    falls = K[1:] < K[:-1]
    peaked, peak = falls.any(axis=0), falls.argmax(axis=0)
    toughness = K[peak, np.arange(200)] * (1 - 10 ** random.uniform(-6, -2, 200))
    crossing = (toughness <= K).argmax(axis=0)
    found = sg.critical_size(name, toughness=toughness, **fixed, **drawn, outside="ignore")
    assert peaked.sum() > 100
    assert ((sizes[crossing - 1] <= found) & (found <= sizes[crossing]))[peaked].all()


def test_a_brief_opening_between_sizes_at_which_the_crack_is_closed():
    inputs = {"a_over_c": 1, "t": 10, "D": 20, "W": 400, "cracks": 1, "phi_deg": 0}
    inputs |= {"tension": -17, "bending": -100, "bearing": 300}
    expected = first_rise(lambda a: sg.k("hole_corner_crack", a=a, **inputs), 0.025, 1, 2)
    assert sg.critical_size("hole_corner_crack", toughness=0.025, **inputs) == pytest.approx(expected, rel=1e-8)


def test_no_answer_is_explained():
    with pytest.warns(sg.RangeWarning, match="does not rise through the toughness"):
        assert np.isnan(sg.critical_size("hole_through_crack", toughness=[10, 1e3], **PIN)).tolist() == [False, True]
    with pytest.warns(sg.RangeWarning, match="exceeds the toughness at every valid size"):
        assert np.isnan(sg.critical_size("center_crack", toughness=1, W=10, t=0.1, splitting=2))
    with pytest.raises(sg.InputError, match="what is sought"):
        sg.critical_size("edge_crack", toughness=30, a_over_W=0.1, W=4, tension=1)


def test_residual_strength():
    shape = {"a": 0.3, "c": 0.4, "t": 1, "D": 2, "W": 20, "cracks": 1}
    alone = sg.residual_strength("hole_corner_crack", toughness=30, loading="bearing", **shape)
    assert on_front("hole_corner_crack", bearing=alone, **shape) == pytest.approx(30, rel=1e-9)
    first = sg.residual_strength("hole_corner_crack", toughness=30, tension=1, bearing=2, **shape)
    assert on_front("hole_corner_crack", tension=first, bearing=2 * first, **shape) == pytest.approx(30, rel=1e-9)
    with pytest.warns(sg.RangeWarning, match="K ≤ 0"):
        assert np.isnan(sg.residual_strength("edge_crack", toughness=30, a=1, W=4, tension=-5))


def test_over_a_grid_with_units():
    found = sg.sweep(
        "center_crack", find="critical_size", W=np.inf, tension=["0 MPa", "100 MPa", "200 MPa"], toughness="30 MPa√m"
    )
    np.testing.assert_allclose(found.critical_size, [np.nan, 90 / np.pi, 22.5 / np.pi], rtol=1e-10)
    assert found.critical_size.attrs["units"] == "mm" and found.status.values.tolist() == [2, 1, 1]
    meanings = found.outcome.attrs["flag_meanings"].split()
    assert [meanings[code] for code in found.outcome.values] == ["toughness_not_reached", "found", "found"]


def test_a_first_load_of_zero_is_not_a_strength_of_zero():
    hole = {"c": 2, "D": 6, "W": 40, "cracks": 1}
    with pytest.warns(sg.RangeWarning, match="value of tension, which is 0"):
        found = sg.residual_strength("hole_through_crack", **hole, tension=[0, 50], bearing=100, toughness=1000)
    assert np.isnan(found[0])
    assert sg.k("hole_through_crack", **hole, tension=found[1], bearing=2 * found[1]) == pytest.approx(1000)


def test_no_valid_size_names_only_true_causes():
    with pytest.warns(sg.RangeWarning, match="D/t.*no crack size is within") as caught:
        sg.critical_size("hole_corner_crack", a_over_c=1, t=8, D=6, W=60, cracks=1, tension=300, toughness=950)
    assert "finite" not in str(caught[0].message)
