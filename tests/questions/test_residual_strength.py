"""The strength in one load while others are held, the net section's cut-off, and the unit of the answer."""

import dask.array as da
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize

import sifgrid as sg
from benchmarks.baselines import BASELINES
from sifgrid.studyfile.study import Study
from sifgrid.sweeps.datasets import eager
from tests.questions.naive import largest_k

CORNER = {"a": 3, "c": 2, "t": 10, "D": 15, "W": 90, "cracks": 1}
HOLE = {"c": 2, "D": 6, "W": 30, "cracks": 1}
TENSION, BEARING = (
    BASELINES["hole_through_crack"](**HOLE, loading=x) * np.sqrt(2 * np.pi) for x in ("tension", "bearing")
)


@given(st.floats(-100, 100), st.floats(-60, 60))
def test_bearing_under_a_bypass_stress(tension, bending):
    held = {"tension": tension, "bending": bending}
    expected = optimize.brentq(lambda x: largest_k("hole_corner_crack", bearing=x, **held, **CORNER) - 900, 0, 1e4)
    found = sg.residual_strength("hole_corner_crack", loading="bearing", toughness=900, **held, **CORNER)
    assert found == pytest.approx(expected, rel=1e-7)


def test_sliding_fails_in_either_direction():
    crack = {"a": 1 / np.pi, "angle_deg": 60, "mode": "II"}  # β is −½ under shear, and √3/4 under tension
    found = sg.residual_strength("inclined_crack", loading="shear", tension=[-8, 8], toughness=10, **crack)
    assert found == pytest.approx([20 - 4 * np.sqrt(3), 20 + 4 * np.sqrt(3)])


def test_every_outcome_and_its_warning():
    inputs = {"tension": [50, 50, 250, 150, 50], "yield_strength": [np.inf, 100, 1e3, 100, -1], "toughness": 900}
    with pytest.warns(sg.RangeWarning, match="yield_strength > 0.*alone take K.*alone take the net section"):
        found, outcome = sg.residual_strength(
            "hole_through_crack", loading="bearing", with_outcome=True, **inputs, **HOLE
        )
    np.testing.assert_allclose(found, [(900 - 50 * TENSION) / BEARING, (2200 - 1500) / 6, *[np.nan] * 3])
    assert outcome.tolist() == [
        "fracture", "net_section_yield", "fractures_under_held_loads", "yields_under_held_loads", "no_value",
    ]  # fmt: skip


def test_short_cracks_yield_and_long_ones_fracture():
    a = np.array([0, 0.1, 10, 40])
    fracture = 600 / (BASELINES["center_crack"](a[1:], 100) * np.sqrt(np.pi * a[1:]))
    found = sg.sweep("center_crack", find="residual_strength", a=a, W=100, toughness=600, yield_strength=300)
    np.testing.assert_allclose(found.residual_strength, [300, 299.4, *fracture[1:]])
    assert found.outcome.values.tolist() == [2, 2, 1, 1] and (found.status == 1).all()


def test_loads_in_proportion_yield_on_either_side_of_the_ligament():
    # The ligament is 8 wide: tension 1 gives it 1.25 ± 0.9375, and bending 1 gives ± 1.5625.
    with pytest.warns(sg.RangeWarning, match="K ≤ 0"):
        found, outcome = sg.residual_strength(
            "edge_crack", a=2, W=10, tension=[1, 1, -1], bending=[1, -3, 0], toughness=1e4, yield_strength=300,
            with_outcome=True,
        )  # fmt: skip
    np.testing.assert_allclose(found, [300 / 3.75, 300 / 5, np.nan])
    assert outcome.tolist() == ["net_section_yield", "net_section_yield", "never_fails"]


def test_yield_gives_no_strength_where_k_is_unknown():
    with pytest.warns(sg.RangeWarning, match="no value beyond the table"):
        found = sg.residual_strength(
            "center_crack_finite_height", a=4.5, W=10, H=10, toughness=1e4, yield_strength=1, with_outcome=True
        )
    assert np.isnan(found[0]) and found[1] == "no_value"


def test_a_sweep_has_an_outcome_only_where_there_is_a_choice_of_them(tmp_path):
    inputs = {"find": "residual_strength", "loading": "bearing", "toughness": 900, **HOLE}
    assert set(sg.sweep("hole_through_crack", **inputs)) == {"residual_strength", "status"}
    held = sg.sweep("hole_through_crack", tension=[0, 250], output=tmp_path / "held.zarr", **inputs)
    np.testing.assert_allclose(held.residual_strength, [900 / BEARING, np.nan])
    assert held.outcome.values.tolist() == [1, 4]
    assert sg.plot.curves(held, x="tension").axes[0].get_ylabel().endswith("in bearing")


def test_the_unit_is_that_of_the_load_that_is_sought():
    plate = {"a": "1 m", "W": np.inf, "t": "10 mm", "toughness": "50 MPa√m", "tension": "10 MPa"}
    force = sg.residual_strength("center_crack", loading="splitting", unit="N", **plate)
    assert f"{force.units:~}" == "N" and force.m == pytest.approx((50 - 10 * np.pi**0.5) * 1e4 * np.pi**0.5)
    with pytest.raises(sg.InputError, match="unit cannot be in ksi: it needs a unit such as kN"):
        sg.residual_strength("center_crack", loading="splitting", unit="ksi", **plate)
    with pytest.raises(sg.InputError, match="cannot be a stress along part of an axis and a force"):
        sg.sweep(
            "center_crack",
            find="residual_strength",
            loading=["tension", "rivet"],
            splitting=1,
            a=1,
            W=9,
            t=1,
            toughness=9,
        )
    size = sg.critical_size("center_crack", W=np.inf, tension="100 MPa", toughness="30 MPa√m", unit="in")
    assert size.m == pytest.approx(90 / np.pi / 25.4)
    with pytest.raises(sg.InputError, match="inputs state no units"):
        sg.critical_size("center_crack", W=np.inf, tension=100, toughness=30, unit="in")


@pytest.mark.parametrize("wrap", [pd.Series, xr.DataArray, da.from_array, np.ma.array])
def test_outcomes_come_in_the_container_of_the_inputs(wrap):
    a = wrap(np.array([0.1, 10]))
    _, outcome = sg.residual_strength("center_crack", a=a, W=100, toughness=600, yield_strength=300, with_outcome=True)
    assert type(outcome) is type(a) and np.asarray(outcome).tolist() == ["net_section_yield", "fracture"]


def test_what_cannot_be_asked():
    with pytest.raises(sg.InputError, match="bearing takes no value"):
        sg.residual_strength("hole_through_crack", loading="bearing", tension=1, bearing=1, toughness=900, **HOLE)
    with pytest.raises(sg.InputError, match="not under bending"):
        sg.residual_strength("hole_corner_crack", bending=1, toughness=900, yield_strength=300, **CORNER)
    with pytest.raises(sg.InputError, match="no bearing formula"):
        sg.residual_strength("hole_corner_crack", loading="bearing", tension=1, toughness=9, **CORNER | {"cracks": 2})


@pytest.mark.slow
def test_a_peak_beside_the_flat_end_of_the_elasticity_fit():
    crack = {"a": 0.76, "c": np.linspace(0.16, 0.5, 30), "t": 10, "D": 15, "W": 400, "cracks": 1, "fit": "elasticity"}
    loads = {"tension": 9, "bending": 100, "bearing": 75}
    K = sg.k("hole_corner_crack", phi_deg=np.linspace(0, 90, 9001)[:, None], **crack, **loads).max(axis=0)
    assert sg.residual_strength("hole_corner_crack", toughness=K, **crack, **loads) == pytest.approx(9, rel=1e-7)


def test_in_a_study_file(tmp_path):
    (study := tmp_path / "joint.toml").write_text(
        'solution = "hole_through_crack"\nfind = "residual_strength"\nunit = "GPa"\n[inputs]\nloading = "bearing"\n'
        'c = "2 mm"\nD = "6 mm"\nW = "30 mm"\ncracks = 1\ntension = ["0 MPa", "170 MPa"]\n'
        'toughness = "900 MPa*mm**0.5"\nyield_strength = "250 MPa"\n'
    )
    found = eager(Study(study).plan())
    np.testing.assert_allclose(found.residual_strength, [0.9 / BEARING, (0.25 * 22 - 0.17 * 30) / 6])
    assert found.outcome.values.tolist() == [1, 2] and found.residual_strength.attrs["units"] == "GPa"
