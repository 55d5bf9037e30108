"""The NumPy baselines are the reference of other tests, so they answer to outside data themselves."""

import inspect
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from benchmarks.baselines import BASELINES, RATIO_BASELINES
from benchmarks.cases import lengths_from

REFERENCE = Path(__file__).parent / "reference"
OPTIONS = ["loading", "fit", "cracks", "tip", "mode"]
TABLE_BACKED = {"center_crack_finite_height", "crack_near_hole", "notch_crack"}
FITTED = {"offset_hole_through_crack": ("tension", "bearing"), "three_point_bend_specimen": ("force",)}


def equation_cases():
    """(solution, options, arrays of inputs, β) for each load and option in the reference file."""
    table = pd.read_csv(REFERENCE / "equation_values.csv")
    for _, rows in table.groupby(["solution", *OPTIONS], dropna=False):
        columns = {name: column.to_numpy() for name, column in rows.dropna(axis=1, how="all").items()}
        name, beta = columns.pop("solution")[0], columns.pop("beta")
        options = {option: columns.pop(option)[0] for option in OPTIONS if option in columns}
        for angle in ("phi", "angle"):
            if f"{angle}_deg" in columns:
                columns[angle] = np.radians(columns.pop(f"{angle}_deg"))
        yield pytest.param(name, options, columns, beta, id="-".join([name, *map(str, options.values())]))


CASES = list(equation_cases())


def cases_of(names):
    return [case for case in CASES if case.values[0] in names]


def test_every_baseline_has_reference_data():
    assert set(BASELINES) == {case.values[0] for case in CASES} | TABLE_BACKED | set(FITTED)


@pytest.mark.parametrize(("name", "options", "inputs", "beta"), CASES)
def test_matches_the_equation_values(name, options, inputs, beta):
    np.testing.assert_allclose(BASELINES[name](**inputs, **options), beta, rtol=1e-10)


@pytest.mark.parametrize(("name", "options", "inputs", "beta"), CASES)
def test_scalars_on_separate_axes_broadcast(name, options, inputs, beta):
    axes = np.ix_(*(np.full(2, values[0]) for values in inputs.values()))
    result = BASELINES[name](**dict(zip(inputs, axes, strict=True)), **options)
    np.testing.assert_allclose(result, np.full((2,) * len(inputs), beta[0]), rtol=1e-10, strict=True)


@pytest.mark.parametrize(("name", "options", "inputs", "beta"), cases_of(RATIO_BASELINES))
def test_ratio_forms_match_the_equation_values(name, options, inputs, beta):
    function = RATIO_BASELINES[name]
    pairs = {ratio: ratio.split("_over_") for ratio in inspect.signature(function).parameters if "_over_" in ratio}
    ratios = {ratio: inputs[top] / inputs[bottom] for ratio, (top, bottom) in pairs.items()}
    np.testing.assert_allclose(function(**ratios, phi=inputs["phi"], **options), beta, rtol=1e-10)


@pytest.mark.parametrize(("name", "options", "inputs", "beta"), cases_of({"surface_crack", "hole_corner_crack"}))
def test_jax_can_trace_the_formula(name, options, inputs, beta):
    jax = pytest.importorskip("jax")
    traced = jax.jit(lambda arrays: BASELINES[name](**arrays, **options, xp=jax.numpy))
    np.testing.assert_allclose(traced(inputs), beta, rtol=1e-4, atol=1e-5)  # JAX defaults to float32


def test_finite_height_matches_elasticity_between_the_nodes():
    table = pd.read_csv(REFERENCE / "fe/between_nodes/center_crack_finite_height.csv")
    beta = BASELINES["center_crack_finite_height"](a=table.a_over_W, W=1, H=table.H_over_W)
    np.testing.assert_allclose(beta, table.tension, rtol=0.01)


@pytest.mark.parametrize("tip", ["near", "far"])
def test_crack_near_hole_matches_elasticity_between_the_nodes(tip):
    table = pd.read_csv(REFERENCE / "fe/between_nodes/crack_near_hole.csv")
    beta = BASELINES["crack_near_hole"](a=table.a_over_gap * (1 - table.R_over_s), D=2 * table.R_over_s, s=1, tip=tip)
    np.testing.assert_allclose(beta, table[tip], rtol=0.01)


@pytest.mark.parametrize(("name", "loading"), [(name, load) for name, loads in FITTED.items() for load in loads])
def test_a_fitted_solution_matches_fresh_solves(name, loading):
    table = pd.read_csv(REFERENCE / "fe" / "fresh" / f"{name}.csv")
    np.testing.assert_allclose(BASELINES[name](**lengths_from(name, table), loading=loading), table[loading], rtol=3e-3)


def test_notch_crack_errs_high_against_elasticity():
    table = pd.read_csv(REFERENCE / "fe/notch_crack.csv")
    e, r = table.e_over_W.to_numpy(), (table.r_over_e * table.e_over_W).to_numpy()
    error = BASELINES["notch_crack"](c=table.c_over_r.to_numpy() * r, e=e, r=r, W=1) / table.tension - 1
    assert error.between(-0.003, 0.11).all()


@pytest.mark.parametrize("W_over_d", [1.02, 1.1, 1.5, 3])
@pytest.mark.parametrize("r_over_d", [0.01, 0.02, 0.1, 0.5])
def test_notch_crack_line_is_the_steepest_that_reaches_the_long_crack_curve(W_over_d, r_over_d):
    e, W = W_over_d - 1, W_over_d
    r = min(r_over_d, e)
    at_root, just_inside = BASELINES["notch_crack"](c=np.array([0, 1e-4 * r]), e=e, r=r, W=W)
    c = np.geomspace(1e-5, 0.9, 100_000)
    long_crack = np.sqrt((c + e) / c) * BASELINES["edge_crack"](a=c + e, W=W)
    assert (just_inside - at_root) / (1e-4 * r) == pytest.approx(((long_crack - at_root) / c).min(), rel=1e-6)


def test_an_unknown_option_is_refused():
    with pytest.raises(ValueError, match="loading"):
        BASELINES["edge_crack"](a=1, W=4, loading="shear")
