"""Profiles that look right and are not."""

import numpy as np
import pandas as pd
import pytest

import sifgrid as sg

X, STRESS = np.array([0, 1.5, 3, 12, 27]), np.array([-400.0, -150, 60, 10, 0])
HOLE = {"c": 2, "D": 6, "W": 60, "cracks": 1, "fit": "elasticity"}


def k(profile, **changes):
    return sg.k("hole_through_crack", **HOLE | changes, residual_stress=profile)


@pytest.mark.parametrize("as_rows", [False, True])
def test_a_masked_sample_is_refused(as_rows):
    masked = np.ma.masked_equal([-400, -999, 60, 10, 0], -999)
    with pytest.raises(sg.InputError, match="Sample 2 is missing, masked"):
        k(np.ma.column_stack([X, masked]) if as_rows else (X, masked))


@pytest.mark.parametrize("name", ["x/R", "hole_id", "x [in]"])
def test_the_index_of_a_series_is_read_as_a_header(name):
    with pytest.raises(sg.InputError):
        k(pd.Series(STRESS, pd.Index(X, name=name)))


def test_a_series_may_state_its_units():
    series = pd.Series(STRESS, pd.Index(X, name="x [mm]"), name="hoop [MPa]")
    stated = k(series, c="2 mm", D="6 mm", W="60 mm")
    assert stated.m_as("MPa * mm**0.5") == pytest.approx(k((X, STRESS)))


def test_millimetres_beside_metres_are_pointed_out_in_a_wide_plate_too(caplog):
    k((X, STRESS), c=0.002, D=0.006, W=np.inf)
    assert "runs to 4.5e+03 times D" in caplog.text


def test_a_step_at_a_size_whose_root_rounds_up():
    """The centre crack's weight function integrates to an arcsine."""
    band = [0, 2, 2, 2.5, 2.5, 20], [0, 0, 300, 300, 0, 0]
    exact = 600 * np.sqrt(3 / np.pi) * (np.arcsin(2.5 / 3) - np.arcsin(2 / 3))
    assert sg.k("center_crack", a=3, W=np.inf, residual_stress=band) == pytest.approx(exact, rel=1e-3)
