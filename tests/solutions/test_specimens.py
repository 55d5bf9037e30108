"""Side grooves, and the span of a beam."""

import numpy as np
import pandas as pd
import pytest

import sifgrid as sg
from tests.support import REFERENCE

SPECIMEN = {"a": 25, "W": 50, "t": 25, "force": 1000}


@pytest.mark.parametrize(("name", "more"), [("compact_specimen", {}), ("three_point_bend_specimen", {"S": 400})])
def test_side_grooves_take_the_geometric_mean_of_the_thicknesses(name, more):
    plain = sg.k(name, **SPECIMEN, **more)
    grooved = sg.k(name, **SPECIMEN, **more, t_net=[25, 16, 26, 0], outside="ignore")
    np.testing.assert_allclose(grooved, [plain, plain * 25 / 20, np.nan, np.nan], rtol=1e-14)


def test_side_grooves_take_units_and_ratios_and_leave_beta_and_kernels_alone():
    plain = sg.k("disk_compact_specimen", **SPECIMEN)
    assert sg.k("disk_compact_specimen", **SPECIMEN, t_net_over_t=0.64) == pytest.approx(1.25 * plain)
    stated = {"a": "25 mm", "W": "50 mm", "t": "25 mm", "force": "1 kN", "unit": "MPa√mm"}
    assert sg.k("disk_compact_specimen", **stated, t_net="1.6 cm").magnitude == pytest.approx(1.25 * plain)
    beta = sg.beta("compact_specimen", a_over_W=0.5, t_net=16)
    assert beta == sg.kernel("compact_specimen")(25, 50) == pytest.approx(9.659, abs=5e-4)


def test_a_grooved_beam_yields_on_its_net_thickness():
    beam = {"a": 25, "W": 50, "S": 400, "t": 25, "t_net": 20, "toughness": 1e9, "yield_strength": 300}
    # P·S/4 = σ·t_net·(W − a)²/6
    assert sg.residual_strength("three_point_bend_specimen", **beam) == pytest.approx(300 * 20 * 625 / 600)


def test_the_bend_specimen_checks_a_span_that_it_is_given():
    assert sg.k("bend_specimen", **SPECIMEN, S=200.5) == sg.k("bend_specimen", **SPECIMEN)
    with pytest.raises(ValueError, match="three_point_bend_specimen"):
        sg.k("bend_specimen", **SPECIMEN, S=400, outside="raise")
    with pytest.raises(sg.InputError, match="do not relate S"):
        sg.beta("bend_specimen", a_over_W=0.5, S=400)


@pytest.mark.parametrize("name", ["compact_specimen", "disk_compact_specimen"])
def test_a_snug_pin_matters_as_much_as_stated(name):
    solves = pd.read_csv(REFERENCE / "fe" / "fresh" / f"{name}.csv", index_col="a_over_W").sort_index()
    percent = 100 * (solves.snug_pin / solves.force - 1)
    assert 4 <= round(percent.loc[0.2]) <= 5 and percent.loc[0.4:].abs().max() < 0.5
