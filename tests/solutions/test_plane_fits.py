"""The fits to plane elasticity, against solves that took no part in them, and at their limits."""

import numpy as np
import pandas as pd
import pytest

import sifgrid as sg
from benchmarks import cases
from benchmarks.baselines import BASELINES
from sifgrid.solutions import SOLUTIONS
from tests.support import REFERENCE, ROOT, elasticity, label, stated_ends, variants

FIT, INF, HALF_PLANE = {"fit": "elasticity"}, np.inf, 1.12152
FITTED = [
    (name, options)
    for name, options in variants()
    if FIT.items() <= options.items() and "finite elements" in SOLUTIONS[name].source and not SOLUTIONS[name].angle
    if options["loading"] != "transverse"
]  # tests/plane/test_catalogue.py has those that sifgrid.plane made
PIN = 8 / np.pi**2 * HALF_PLANE  # from the hoop stress beside a cosine pressure
PERCENT = {"offset_hole_through_crack": 0.5, "notch_crack": 0.5}


def solves(name, options, folder=REFERENCE / "fe" / "fresh"):
    """The inputs, and β."""
    table = pd.read_csv(folder / (f"{name}_{options['cracks']}.csv" if "cracks" in options else f"{name}.csv"))
    return table.filter(like="_over_"), table[options.get("tip", options["loading"])]


@pytest.mark.parametrize(("name", "options"), FITTED, ids=label)
def test_a_fit_meets_fresh_solves_as_closely_as_it_says(name, options):
    inputs, beta = solves(name, options)
    fitted_on, _ = solves(name, options, ROOT / "studies" / "finite_elements" / "solves")
    assert len(inputs.drop_duplicates()) >= 60 and inputs.merge(fitted_on).empty
    errors = 100 * (sg.beta(name, outside="raise", **inputs, **options) / beta - 1)
    low, high = stated_ends(name, options)
    assert errors.abs().max(skipna=False) <= PERCENT.get(name, 0.3)
    assert low - 0.006 <= errors.min() and errors.max() <= high + 0.006


@pytest.mark.parametrize(
    ("name", "fit"), [("compact_specimen", {}), ("disk_compact_specimen", {}), ("bend_specimen", {"fit": "astm"})]
)
def test_a_specimen_states_its_measured_error(name, fit):
    inputs, beta = solves(name, options := {"loading": "force", **fit})
    errors = 100 * (sg.beta(name, **inputs, **options) / beta - 1)
    assert stated_ends(name, options) == pytest.approx([errors.min(), errors.max()], abs=0.051)


@pytest.mark.parametrize("case", cases.plane_fit_cases(), ids=lambda case: case.label)
def test_a_fit_matches_its_naive_version(case):
    inputs, _ = solves(case.solution, case.options)
    lengths = cases.lengths_from(case.solution, inputs)
    expected = BASELINES[case.solution](**lengths, **case.options)
    np.testing.assert_allclose(sg.beta(case.solution, **inputs, **case.options), expected, rtol=1e-10)


@pytest.mark.parametrize(
    ("name", "fixed", "varied", "end", "beyond"),
    [
        ("edge_crack", {}, "a_over_W", 0.9, 0.901),
        ("double_edge_crack", {}, "a_over_W", 0.45, 0.451),
        ("offset_crack", {"b_over_W": 0.2, "tip": "far"}, "a_over_b", 0.9, 0.901),
        ("notch_crack", {"e_over_W": 0.1, "c_over_r": 1}, "r_over_e", 1, 1.01),
        ("notch_crack", {"r_over_e": 0.1, "c_over_r": 1}, "e_over_W", 2 / 3, 0.67),
        ("hole_through_crack", {"D_over_W": 0, "cracks": 1}, "c_over_D", 7.5, 7.6),
        ("hole_through_crack", {"D_over_W": 0.5, "cracks": 2}, "c_over_D", 0.4, 0.41),
        ("hole_through_crack", {"c_over_D": 0.1, "cracks": 2}, "D_over_W", 2 / 3, 0.67),
        ("lug_through_crack", {"c_over_D": 0.1}, "D_over_W", 0.25, 0.24),
        ("offset_hole_through_crack", {"c_over_D": 0.1, "b_over_W": 0}, "D_over_b", 1, 1.01),
        ("offset_hole_through_crack", {"D_over_b": 0.5, "b_over_W": 0.3}, "c_over_D", 1.2, 1.21),
        ("three_point_bend_specimen", {"a_over_W": 0.5}, "S_over_W", 2, 1.99),
        ("three_point_bend_specimen", {"a_over_W": 0.5}, "S_over_W", 10, 10.1),
    ],
)
def test_a_fit_has_no_value_beyond_its_range(name, fixed, varied, end, beyond):
    inputs = {**fixed, varied: [end, beyond], **FIT}
    assert sg.status(name, **inputs).tolist() == [sg.Status.VALID, sg.Status.EXTRAPOLATED]
    assert np.isnan(sg.beta(name, outside="ignore", **inputs)).tolist() == [False, True]


@pytest.mark.parametrize(
    ("name", "inputs", "exact"),
    [
        ("edge_crack", {"a_over_W": 0, "loading": "bending"}, HALF_PLANE),
        ("double_edge_crack", {"a_over_W": 0}, HALF_PLANE),
        ("offset_crack", {"a_over_b": 0, "b_over_W": 0, "tip": "near"}, 1),
        ("hole_through_crack", {"c_over_D": 0, "D_over_W": 0, "cracks": 1}, 3 * HALF_PLANE),
        ("hole_through_crack", {"c_over_D": 0, "D_over_W": 0, "cracks": 2, "loading": "bearing"}, PIN),
        ("offset_hole_through_crack", {"c_over_D": 0, "D_over_b": 0, "b_over_W": 0}, 3 * HALF_PLANE),
    ],
)  # fmt: skip
def test_a_vanishing_crack_has_its_exact_value(name, inputs, exact):
    assert sg.beta(name, **inputs, **FIT) == pytest.approx(exact, rel=3e-3)


def central_holes(largest):
    """Over the whole range, with its edges."""
    share, D_over_W = np.meshgrid(np.linspace(0, 1, 80) ** 2, np.linspace(1e-6, largest, 80))
    return {"c_over_D": share * np.minimum(7.5, 0.4 * (1 / D_over_W - 1)), "D_over_W": D_over_W}


@pytest.mark.parametrize("loading", ["tension", "bearing"])
def test_one_crack_at_a_hole_is_not_above_two(loading):
    one, two = (sg.beta("hole_through_crack", **central_holes(2 / 3), cracks=n, loading=loading, **FIT) for n in (1, 2))
    assert (one / two).max() < 1.001


@pytest.mark.parametrize("loading", ["tension", "bearing"])
def test_an_offset_hole_in_the_middle_is_the_central_hole(loading):
    holes = central_holes(0.5)
    central = sg.beta("hole_through_crack", **holes, cracks=1, loading=loading, **FIT)
    offset = {"c_over_D": holes["c_over_D"], "D_over_b": 2 * holes["D_over_W"], "b_over_W": 0.5}
    np.testing.assert_allclose(sg.beta("offset_hole_through_crack", **offset, loading=loading), central, rtol=3e-3)


def test_an_offset_hole_meets_a_plain_crack_a_bare_hole_and_a_half_plane():
    c, b_over_W = np.linspace(0.01, 0.79, 9), np.array([[0.02], [0.25], [0.5]])
    tiny_hole = sg.beta("offset_hole_through_crack", c=c, D=1e-7, b=1, W=1 / b_over_W)
    # The plain crack is c long in all, and the hole's centre is its far tip.
    plain = sg.beta("offset_crack", a_over_b=c / (2 - c), b_over_W=(1 - c / 2) * b_over_W, tip="near", **FIT)
    np.testing.assert_allclose(tiny_hole, plain / np.sqrt(2), rtol=3e-3)

    hole = {"D_over_b": np.linspace(0.1, 1, 10), "b_over_W": b_over_W}
    kt = sg.kt("offset_hole", **hole, side="near", stress="gross")
    np.testing.assert_allclose(sg.beta("offset_hole_through_crack", c_over_D=0, **hole), HALF_PLANE * kt, rtol=3e-3)

    wide, infinite = sg.beta("offset_hole_through_crack", c=1, D=6, b=12, W=[1e9, INF], loading="bearing")
    assert infinite == pytest.approx(wide, rel=1e-6)


def test_a_short_crack_sees_the_stress_at_its_notch():
    table = elasticity("kt_edge_notch").query("r_over_d <= W_over_d - 1")
    beta = sg.beta("notch_crack", c=0, e=table.W_over_d - 1, r=table.r_over_d, W=table.W_over_d, **FIT)
    np.testing.assert_allclose(beta, HALF_PLANE * table.gross_tension, rtol=3e-3)


def test_a_long_crack_forgets_its_notch():
    notched = sg.k("notch_crack", c=(c := np.linspace(10, 80, 8)), e=10, r=1, W=100, tension=1, **FIT)
    np.testing.assert_allclose(notched, sg.k("edge_crack", a=10 + c, W=100, tension=1, **FIT), rtol=3e-3)


def test_a_span_of_4W_is_the_bend_specimen_and_more_span_adds_pure_bending():
    inputs, beta = solves("bend_specimen", {"loading": "force"})
    x, beta = inputs.a_over_W[inputs.a_over_W <= 0.9].to_numpy(), beta[inputs.a_over_W <= 0.9]
    at_4W, at_10W = sg.beta("three_point_bend_specimen", a_over_W=x, S_over_W=[[4], [10]])
    np.testing.assert_allclose(at_4W, beta, rtol=3e-3)
    # M = P·S/4 rises by 1.5·P·W, which is an outer-fibre stress of 9·P/(t·W).
    pure = 9 * np.sqrt(np.pi * x) * sg.beta("edge_crack", a_over_W=x, loading="bending", **FIT)
    np.testing.assert_allclose(at_10W - at_4W, pure, rtol=3e-3)


def test_a_shared_fit_reaches_the_cases_that_have_it():
    plates = {"edge": {"solution": "edge_crack"}, "offset": {"solution": "offset_crack", "b": 4, "tip": "near"}}
    found = sg.sweep(cases=plates, a=3, W=10, fit=["polynomial", "handbook", "elasticity"]).beta
    edge = [BASELINES["edge_crack"](3, 10, fit=fit) for fit in ("polynomial", "tada", "elasticity")]
    offset = [BASELINES["offset_crack"](3, 4, 10, tip="near", fit=fit) for fit in ("handbook", "elasticity")]
    np.testing.assert_allclose(found.transpose("case", "fit"), [edge, [offset[0], *offset]], rtol=1e-10)
