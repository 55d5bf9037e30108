"""Every form of a profile gives the same samples, and a bad one says what is wrong."""

import numpy as np
import pandas as pd
import pint
import pytest

import sifgrid as sg
from sifgrid.profiles.reading import read_profile

X, STRESS = [0, 1, 1, 4], [-300, -100, 50, 0]
UNIT = pint.get_application_registry()


def read(value, has_units=False):
    return np.array(read_profile(value, "residual_stress", has_units).samples)


@pytest.mark.parametrize(
    "value",
    [
        (X, STRESS),
        (X[::-1], STRESS[::-1]),
        np.array([X, STRESS]),
        list(zip(X, STRESS, strict=True)),
        {"x": X, "stress": STRESS},
        pd.DataFrame({"Hoop stress": STRESS, "Depth": X}),
        pd.Series(STRESS, pd.Index(X, name="x")),
    ],
)
def test_plain_forms(value):
    assert read(value).tolist() == [X, STRESS]


@pytest.mark.parametrize(
    "value",
    [
        (X * UNIT.inch, STRESS * UNIT.ksi),
        ([f"{x} in" for x in X], [f"{stress} ksi" for stress in STRESS]),
        {"x": X * UNIT.inch, "stress [ksi]": STRESS},
        "Distance from hole (in);Residual stress (ksi)\n0,0;-300\n1,0;-100\n1,0;50\n4,0;0\n",
        "Cold work, 4%\n\nx\tσ\nin\tksi\n0\t−300\n1\t−100\n1\t50\n4\t0\n",
    ],
)
def test_forms_with_units(value, tmp_path):
    if isinstance(value, str):
        (path := tmp_path / "4 in.csv").write_text(value, "utf-8")
        value = path
    assert read(value, has_units=True) == pytest.approx(np.array([X, STRESS]) * [[0.0254], [6.894757]])


def test_one_stress_is_uniform():
    assert set(read(50)[1]) == set(read("0.05 GPa", has_units=True)[1]) == {50}


def test_a_function_takes_and_returns_quantities_where_units_are_stated():
    x, stress = read(lambda x: 2 * UNIT.ksi * (x < 1 * UNIT.inch), has_units=True)
    assert np.interp([0.0253, 0.0255], x, stress) == pytest.approx([2 * 6.894757, 0])


@pytest.mark.parametrize(
    ("value", "has_units", "message"),
    [
        ((X, STRESS), True, "states none for x and stress"),
        ((X * UNIT.mm, STRESS), True, "states none for stress"),
        ((X * UNIT.mm, STRESS * UNIT.MPa), False, "state no units"),
        ((X * UNIT.MPa, STRESS * UNIT.mm), True, "x in residual_stress cannot be in MPa"),
        (([0, 2, 1], [1, 1, 1]), False, "sample 3 turns back"),
        (pd.DataFrame({"x": [0, 2, 1], "stress": 1}), False, "row 2: x turns back"),
        (([0, 1], [1, np.nan]), False, "finite"),
        (([-2, 0], [1, 1]), False, "covers no x above 0"),
        ([[0, 100], [25, -60]], False, "could be two rows"),
        ([100, 200, 300], False, "give a list as residual_scale"),
        (pd.DataFrame({"x": X, "Sxx": STRESS}), False, "needs one column named stress"),
        ({"light": (X, STRESS)}, False, "Only a sweep takes labels"),
        ("4pct.csv", False, "cannot read 4pct.csv"),
        (lambda x: 1 / x, False, "not finite at x = 0"),
        (lambda x: 5.0, True, "must return a stress with its unit"),
        (lambda x: x * UNIT.MPa, False, "state no units"),
        (lambda: 0, False, "cannot be evaluated"),
    ],
)
def test_bad_profiles(value, has_units, message):
    with pytest.raises(sg.InputError, match=message):
        read(value, has_units)


def test_a_second_column_of_numbers_is_pointed_out():
    with pytest.warns(UserWarning, match="'Sxx' holds numbers, and is not used"):
        read(pd.DataFrame({"x": X, "Syy": STRESS, "Sxx": STRESS}))
