"""Each solution's stated error, against elasticity. A stated figure is rounded, so it holds to half its last digit."""

import numpy as np
import pandas as pd
import pytest

import sifgrid as sg
from tests.support import REFERENCE, elasticity, stated_ends

GEOMETRY = {
    "crack_near_hole": lambda t: {"D_over_s": 2 * t.R_over_s, "a_over_s": t.a_over_gap * (1 - t.R_over_s)},
    "hole_through_crack": lambda t: {"cracks": t.cracks, "W_over_D": t.W_over_D, "c_over_D": t.c_over_R / 2},
    "lug_through_crack": lambda t: {"W_over_D": t.W_over_D, "c_over_D": t.c_over_ligament * (t.W_over_D - 1) / 2},
    "kt_hole": lambda t: {"D_over_b": 2 * t.R_over_b, "b_over_W": t.b_over_far / (1 + t.b_over_far)},
    "kt_edge_notch": lambda t: {"e_over_W": 1 - 1 / t.W_over_d, "r_over_W": t.r_over_d / t.W_over_d},
}


def inputs_of(name, table):
    return GEOMETRY[name](table) if name in GEOMETRY else {key: table[key] for key in table if "_over_" in key}


def percent_errors(name, column, table=None, outside="nan", **options):
    table = elasticity(name) if table is None else table
    options |= {"tip": column} if column in ("near", "far") else {"loading": column}
    errors = (100 * (sg.beta(name, outside=outside, **inputs_of(name, table), **options) / table[column] - 1)).dropna()
    assert len(errors) >= 10
    return errors


@pytest.mark.parametrize(
    ("name", "column", "fit", "largest"),
    [
        ("center_crack", "tension", "tada", "0.11"),
        ("center_crack", "tension", "secant", "0.94"),
        ("center_crack", "splitting", None, "0.25"),
        ("offset_crack", "near", None, "3.6"),
        ("offset_crack", "far", None, "3.6"),
        ("edge_crack", "tension", "tada", "0.66"),
        ("edge_crack", "bending", "tada", "2.4"),
        ("edge_crack", "tension", "polynomial", "0.5"),
        ("edge_crack", "bending", "polynomial", "0.4"),
        ("double_edge_crack", "tension", "tada", "0.82"),
        ("double_edge_crack", "tension", "polynomial", "1.7"),
        ("hole_through_crack", "tension", "fe", "3.6"),
        ("hole_through_crack", "bearing", "fe", "2.7"),
        ("lug_through_crack", "bearing", None, "5.9"),
    ],
)
def test_stated_error(name, column, fit, largest):
    errors = percent_errors(name, column, **({"fit": fit} if fit else {}))
    assert round(errors.abs().max(), len(largest.partition(".")[2])) <= float(largest)
    options = {key: choices[0] for key, choices in sg.solution(name).choices.items()} | ({"fit": fit} if fit else {})
    low, high = stated_ends(name, options | {"tip" if "tip" in options else "loading": column})
    assert low - 0.05 <= errors.min() and errors.max() <= high + 0.05


def test_tighter_errors_in_narrower_ranges():
    short = elasticity("offset_crack").query("a_over_b <= 0.5")
    assert max(percent_errors("offset_crack", tip, short).abs().max() for tip in ("near", "far")) <= 1
    lug = elasticity("lug_through_crack").query("c_over_ligament <= 0.6")
    assert round(percent_errors("lug_through_crack", "bearing", lug).abs().max(), 1) <= 3.1


def test_the_notch_errs_high():
    errors = percent_errors("notch_crack", "tension")
    assert len(errors) == 63 and -0.3 <= errors.min() < errors.max() <= 11


def test_the_horn_fit_is_as_wrong_as_stated():
    table = elasticity("hole_through_crack").query("2 <= W_over_D <= 4 and c_over_R <= 1")
    errors = percent_errors("hole_through_crack", "bearing", table, outside="ignore", fit="horn")
    assert (round(errors.min()), round(errors.max())) == (-59, -24)
    assert (
        sg.status("hole_through_crack", loading="bearing", fit="horn", **inputs_of("hole_through_crack", table)) == 2
    ).all()
    assert sg.status("hole_through_crack", c_over_D=0.2, W_over_D=4, cracks=1, fit="horn") == sg.Status.VALID


def at_and_between_nodes(name):
    return (elasticity(name), 1e-7), (pd.read_csv(REFERENCE / "fe" / "between_nodes" / f"{name}.csv"), 1)


@pytest.mark.parametrize(
    ("name", "column"),
    [("center_crack_finite_height", "tension"), ("crack_near_hole", "near"), ("crack_near_hole", "far")],
)
def test_tabulated_solutions(name, column):
    for table, percent in at_and_between_nodes(name):
        assert percent_errors(name, column, table, outside="raise").abs().max() < percent


@pytest.mark.parametrize(
    ("name", "shape", "column", "options"),
    [
        ("kt_hole", "offset_hole", "near", {"side": "near", "stress": "gross"}),
        ("kt_hole", "offset_hole", "far", {"side": "far", "stress": "gross"}),
        ("kt_edge_notch", "edge_notch", "gross_tension", {"stress": "gross"}),
        ("kt_edge_notch", "edge_notch", "net_tension", {"stress": "net"}),
        ("kt_edge_notch", "edge_notch", "net_bending", {"stress": "net", "loading": "bending"}),
        ("kt_shoulder_fillet", "shoulder_fillet", "net_tension", {"stress": "net"}),
    ],
)
def test_tabulated_kt(name, shape, column, options):
    for table, percent in at_and_between_nodes(name):
        np.testing.assert_allclose(sg.kt(shape, **inputs_of(name, table), **options), table[column], rtol=percent / 100)


# Raju and Newman's 3-D finite-element values of F = β·√Q (NASA TP-1578, TM-85793 and TM-89070), at φ = 0 and 90°.
@pytest.mark.parametrize(
    ("name", "loading", "aspect", "depth", "width", "published"),
    [
        ("surface_crack", "tension", 0.2, 0.8, 0.1, (1.190, 1.851)),
        ("surface_crack", "tension", 2.0, 0.4, 0.1, (0.848, 0.501)),
        ("surface_crack", "bending", 1.0, 0.6, 0.1, (1.003, 0.207)),
        ("corner_crack", "tension", 0.4, 0.8, 0.04, (1.2761, 1.663)),
        ("corner_crack", "tension", 2.0, 0.2, 0.04, (0.8006, 0.586)),
        ("corner_crack", "bending", 1.0, 0.5, 0.2, (1.046, 0.407)),
    ],
)
def test_published_three_dimensional_values(name, loading, aspect, depth, width, published):
    beta = sg.beta(name, loading=loading, a_over_c=aspect, a_over_t=depth, c_over_W=width, phi_deg=[0, 90])
    errors = 100 * (beta * np.sqrt(1 + 1.464 * min(aspect, 1 / aspect) ** 1.65) - published) / max(published)
    low, high = {"surface_crack": (-3, 7), "corner_crack": (-5, 14)}[name]
    assert low <= errors.min() and errors.max() <= high
