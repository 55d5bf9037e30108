"""The critical depth at a fixed length, and the critical length at a fixed depth."""

import numpy as np
import pytest

import sifgrid as sg
from tests.questions.naive import first_rise, k_at, largest_k

PLATE = {"t": 10, "W": 200, "tension": 100}
HOLE = {**PLATE, "D": 15, "cracks": 1}
PARTS = {
    "elliptical_crack": {"tension": 100},
    "embedded_crack": PLATE,
    "surface_crack": {**PLATE, "bending": 30},
    "corner_crack": PLATE,
    "hole_corner_crack": {**HOLE, "bearing": 80},
    "lug_corner_crack": {"t": 10, "D": 15, "W": 45, "bearing": 200},
    "hole_surface_crack": HOLE,
}


@pytest.mark.parametrize(
    ("name", "sought"), [*((name, "a") for name in PARTS), ("surface_crack", "c"), ("hole_corner_crack", "c")]
)
def test_against_brentq_on_the_baselines(name, sought):
    part, fixed = PARTS[name], {"c" if sought == "a" else "a": 2.0}

    def k(size):
        return largest_k(name, **part, **fixed, **{sought: size})

    toughness = [k(size) for size in (1.4, 2.9, 3.7)]
    expected = [first_rise(k, each, 1, 3.9) for each in toughness]
    assert sg.critical_size(name, toughness=toughness, **fixed, **part) == pytest.approx(expected, rel=1e-7)


@pytest.mark.parametrize(("sought", "fixed"), [("a", "c"), ("c", "a")])
@pytest.mark.slow
def test_the_elasticity_fit_has_answers_only_between_its_aspects(sought, fixed):
    part = {**PLATE, "fit": "elasticity", fixed: 1.5}

    def k(size):
        return sg.k("corner_crack", phi_deg=np.linspace(0, 90, 1801), **part, **{sought: size}).max()

    toughness = [0.98 * k(0.3), k(0.4), k(3), 1.02 * max(map(k, np.geomspace(0.3, 7.5, 50)))]
    with pytest.warns(sg.RangeWarning, match="within the valid range.*at every valid size"):
        sizes, outcomes = sg.critical_size("corner_crack", toughness=toughness, with_outcome=True, **part)
    assert outcomes.tolist() == ["critical_at_every_size", "found", "found", "toughness_not_reached"]
    expected = [np.nan, *(first_rise(k, each, 0.3, 7.5) for each in toughness[1:3]), np.nan]
    np.testing.assert_allclose(sizes, expected, rtol=1e-5)


def test_a_length_in_a_wide_plate_is_found_however_long():
    part = {"a": 3, "t": 10, "W": np.inf, "tension": 100, "bending": 30}
    lengths = [10, 1e3, 1e7]
    toughness = [largest_k("surface_crack", c=c, **part) for c in lengths]
    assert sg.critical_size("surface_crack", toughness=toughness, **part) == pytest.approx(lengths, rel=1e-4)
    never = sg.critical_size("surface_crack", toughness=1e3, **part, outside="ignore", with_outcome=True)
    assert np.isnan(never[0]) and never[1] == "toughness_not_reached"


def test_no_peak_is_stepped_over():
    """Under bending, K at the deepest point peaks and falls; at a hole it also jumps where a = c."""
    random, depths = np.random.default_rng(0), np.geomspace(0.2, 2, 801)[:, None]
    part = {"t": 10, "D": 15, "W": 200, "cracks": 1, "bending": 100, "tension": random.uniform(-20, 20, 300)}
    c = random.uniform(1, 4, 300)
    a = np.sort(np.vstack([depths * c, c, c * (1 + 1e-9)]), axis=0)
    K = k_at("hole_corner_crack", np.pi / 2, a=a, c=c, **part)
    falls = K[1:] < K[:-1]
    peak, each = falls.argmax(axis=0), np.arange(300)
    toughness = K[peak, each] * (1 - 10 ** random.uniform(-7, -3, 300))
    crossing = (toughness <= K).argmax(axis=0)
    peaked = falls.any(axis=0) & (crossing > 0)
    found = sg.critical_size("hole_corner_crack", c=c, phi_deg=90, toughness=toughness, **part, outside="ignore")
    assert peaked.sum() > 100
    assert ((a[crossing - 1, each] <= found) & (found <= a[crossing, each]))[peaked].all()


def test_a_toughness_within_the_jump_of_the_handbook_fit_is_met_at_the_jump():
    part = {"c": 4.0, "t": 10, "D": 15, "W": 200, "cracks": 1, "bending": 100, "tension": 0}
    below, above = (k_at("hole_corner_crack", 0.0, a=depth, **part) for depth in (4.0, 4 + 1e-9))
    assert above > 1.01 * below
    assert sg.critical_size("hole_corner_crack", phi_deg=0, toughness=(below + above) / 2, **part) == pytest.approx(4)


def test_a_flaw_acceptance_chart_is_one_sweep():
    chart = sg.sweep(
        "surface_crack", find="critical_size", a=["3 mm", "4.826 mm", "12 mm"], t="12.7 mm", W=np.inf,
        tension="265 MPa", bending=0, toughness="1265 MPa√mm", unit="in",
    )  # fmt: skip
    np.testing.assert_allclose(chart.critical_size, [np.nan, 20 / 25.4, np.nan], rtol=1e-3)
    assert chart.outcome.values.tolist() == [2, 1, 0] and chart.critical_size.attrs["units"] == "in"
    assert sg.plot.curves(chart, x="a").axes[0].get_ylabel().startswith("critical size c")


@pytest.mark.parametrize("given", [{"a": 1, "c": 2}, {"c": 2, "a_over_c": 1}, {"a_over_t": 0.1, "c_over_W": 0.1}])
def test_a_size_that_is_fixed_cannot_be_sought(given):
    with pytest.raises(sg.InputError, match=r"what is sought.*Give one of a, c and a_over_c"):
        sg.critical_size("surface_crack", toughness=100, **PLATE, **given)
