"""The user's own growth law, as a function and as a formula."""

import functools
import io
import json
import pickle

import numpy as np
import pandas as pd
import pytest
from scipy.integrate import quad

import sifgrid as sg
from sifgrid.compiler import machine_code
from sifgrid.evaluation.preparing import program
from sifgrid.questions.life.rates.own_laws import trace_law

CRACK = {"a": 0.001, "W": np.inf, "tension": 100.0, "final_size": 0.02}
ALLOY = {"scale": 2e-9, "power": 2.1, "threshold": 2.0, "toughness": 40.0}
ONE_CYCLE = 2 * (0.001**-0.5 - 0.02**-0.5) / (1e-10 * 100**3 * np.pi**1.5)


def hartman_schijve(delta_K, K_max, scale, power, threshold, toughness):
    return scale * (np.maximum(delta_K - threshold, 0) / np.sqrt(1 - K_max / toughness)) ** power


def cubic(delta_K, C=1e-10):
    return C * delta_K**3


def by_quadrature(stress, R=0.0, **alloy):
    def per_length(a):
        K = stress * np.sqrt(np.pi * a)
        return 1 / hartman_schijve(K * (1 - R), K, **alloy)

    return quad(per_length, 0.001, min(0.02, (alloy["toughness"] / stress) ** 2 / np.pi))[0]


def test_a_law_gives_its_integral_up_to_fracture_and_its_constants_broadcast():
    stress, R, power = np.array([100.0, 100, 250]), np.array([0.3, -1, 0]), np.array([2.1, 2, 2.4])
    inputs = CRACK | ALLOY | {"tension": stress, "stress_ratio": R, "power": power}
    grown = sg.life("center_crack", law=hartman_schijve, **inputs)
    expected = [by_quadrature(s, r, **ALLOY | {"power": p}) for s, r, p in zip(stress, R, power, strict=True)]
    np.testing.assert_allclose(grown.cycles, expected, rtol=1e-4)
    assert grown.outcome.tolist() == ["final_size", "final_size", "fracture"]


@pytest.mark.slow
def test_a_law_sees_everything_in_its_own_units():
    def law(K_max, K_min, size, toughness, threshold=1.5):
        return 1e-8 * (K_max - K_min - threshold) ** 2 * (1 + size) / (1 - K_max / toughness)

    def per_inch(a):
        K = 15 * np.sqrt(np.pi * a)
        return 1 / law(K, 0.2 * K, a, 50)

    stated = {"a": "2.54 mm", "W": np.inf, "tension": "103.42136 MPa", "final_size": "25.4 mm", "stress_ratio": 0.2}
    grown = sg.life("center_crack", **stated, toughness="54.94218 MPa√m", law=law, law_units="in, ksi√in")
    assert grown.cycles == pytest.approx(quad(per_inch, 0.1, 1)[0], rel=1e-4)


def test_an_edited_function_is_traced_again_and_an_equal_one_is_not():
    coefficient = 1e-10

    def law(delta_K):
        return coefficient * delta_K**3

    assert sg.life("center_crack", **CRACK, law=law).cycles == pytest.approx(ONE_CYCLE, rel=1e-5)
    before = len(machine_code._addresses), program.cache_info().misses
    twin = functools.wraps(law)(lambda delta_K: 1e-10 * delta_K**3)
    assert sg.life("center_crack", **CRACK, law=twin).cycles == pytest.approx(ONE_CYCLE, rel=1e-5)
    assert (len(machine_code._addresses), program.cache_info().misses) == before
    sg.life("center_crack", **CRACK, law="1e-10 * delta_K^3")
    assert len(machine_code._addresses) == before[0]
    coefficient = 2e-10
    assert sg.life("center_crack", **CRACK, law=law).cycles == pytest.approx(ONE_CYCLE / 2, rel=1e-5)


def test_a_traced_law_travels_without_its_function():
    traced = trace_law("own", lambda delta_K, C=2.0: C * delta_K)
    assert pickle.loads(pickle.dumps(traced)) == traced != trace_law("own", lambda delta_K, C=3.0: C * delta_K)


@pytest.mark.slow
def test_laws_are_an_axis_and_a_store_knows_them(tmp_path, cli):
    inputs = CRACK | {"coefficient": 1e-10, "exponent": 3, "C": [1e-10, 4e-10], "output": tmp_path / "laws.zarr"}
    result = sg.sweep("center_crack", find="life", law=["paris", cubic], **inputs)
    assert result["law"].values.tolist() == ["paris", "cubic"]
    np.testing.assert_allclose(result["cycles"], ONE_CYCLE / np.array([[1, 1], [1, 4]]), rtol=1e-5)
    assert json.loads(result.attrs["settings"])["functions"]["cubic"]["defaults"] == {"C": 1e-10}
    assert cli("report", "laws.zarr").code == 0 and "C=1e-10, delta_K" in (tmp_path / "laws.html").read_text("utf-8")
    edited = functools.wraps(cubic)(lambda delta_K, C: C * delta_K**4)
    with pytest.raises(sg.InputError, match="different study"):
        sg.sweep("center_crack", find="life", law=["paris", edited], **inputs)


@pytest.mark.slow
def test_a_formula_serves_the_command_line_a_batch_and_a_study_file(tmp_path, cli):
    law, crack = "C * max(delta_K, 0)**3", ["a=0.001", "W=inf", "tension=100", "final_size=0.02"]
    ran = cli("life", "center_crack", *crack, f"law={law}", "C=1e-10", "--json")
    assert json.loads(ran.out)["cycles"] == pytest.approx(ONE_CYCLE, rel=1e-5)
    (tmp_path / "rows.csv").write_text("a,C\n0.001,1e-10\n0.001,2e-10\n")
    ran = cli("batch", "rows.csv", "--solution", "center_crack", "--find", "life", *crack[1:], f"law={law}")
    assert pd.read_csv(io.StringIO(ran.out))["cycles"].tolist() == pytest.approx([ONE_CYCLE, ONE_CYCLE / 2], rel=1e-5)
    keys = "\n".join([*crack, f'law = "{law}"', "C = [1e-10, 2e-10]"])
    (tmp_path / "s.toml").write_text(f'solution = "center_crack"\nfind = "life"\noutput = "s.csv"\n[inputs]\n{keys}')
    assert cli("run", "s.toml").code == 0
    assert pd.read_csv("s.csv")["cycles"].tolist() == pytest.approx([ONE_CYCLE, ONE_CYCLE / 2], rel=1e-5)


def test_a_batch_refuses_a_constant_that_is_named_like_a_length(tmp_path, cli):
    (tmp_path / "rows.csv").write_text("c,D,W,cracks,tension\n1,6,30,1,100\n")
    ran = cli("batch", "rows.csv", "--solution", "hole_through_crack", "--find", "life", "law=D * delta_K**2")
    assert ran.code == 2 and "'D' is an input of hole_through_crack" in ran.err


@pytest.mark.parametrize(
    ("law", "message"),
    [
        (lambda delta_K: delta_K if delta_K > 1 else 0, "np.where"),
        (lambda delta_K: float(delta_K), "no single number"),
        (lambda delta_K: delta_K > 1, "returns a condition"),
        (lambda delta_K: None, "must return one value"),
        (lambda dK: dK, "needs delta_K, K_max or K_min"),
        (lambda delta_K, Kmax: delta_K * Kmax, "If Kmax is the cycle's K_max"),
        (lambda delta_K, a: delta_K * a, "'a' is an input of center_crack.* the cycle's size"),
        (lambda delta_K, cycles: delta_K, "name of a result"),
        (lambda delta_K, stress_ratio: delta_K, "another input of a life.* the cycle's R"),
        (lambda delta_K, n: delta_K**n, "needs n"),
        (lambda delta_K, toughness=60: delta_K, "cannot have a default"),
        (lambda **cycle: 1, "picked by name"),
        ("delta_K ** ", "cannot be read"),
        ("delta_K * open(1)", "unknown function in a formula 'open'"),
        ("delta_K * R.real", "cannot hold 'R.real'"),
        ("sqrt(delta_K, 2)", "takes 1 argument, not 2"),
        ("delta_K" + "*(1" * 300 + ")" * 300, "cannot be read|too deeply"),
    ],
    ids=lambda value: value[:20] if isinstance(value, str) else "",
)
def test_a_bad_law_names_its_fault(law, message):
    with pytest.raises(sg.InputError, match=message):
        sg.life("center_crack", **CRACK, law=law)


def test_a_rate_that_is_negative_or_nan_is_never_taken_for_no_growth():
    def law(delta_K, start, end):
        return 1e-10 * (delta_K - start) * np.sqrt(end - delta_K)

    with pytest.warns(sg.RangeWarning, match="3 of 4 points"):
        grown = sg.life("center_crack", **CRACK, law=law, start=[0, 10, 0, 0], end=[99, 99, 1, 12])
    assert grown.outcome[:3].tolist() == ["final_size", "no_life", "no_life"] and grown.outcome[3] != "final_size"
    assert not np.isinf(grown.cycles).any()


@pytest.mark.slow
def test_a_law_is_retarded_as_the_same_built_in_law_is():
    """Easigrow 2.0.1 gives this life for Walker's law."""

    def walker(K_max, R):
        return 1e-10 * (K_max * np.sqrt(1 - np.maximum(R, 0))) ** 3

    crack = {"a": 0.004, "W": 0.1, "fit": "secant", "tension": 100, "final_size": 0.02}
    model = {"retardation": "willenborg", "shutoff_ratio": 3, "constraint": 1, "yield_strength": 450}
    grown = sg.life("center_crack", **crack, **model, law=walker, block=[(1.6, 0.5, 1), (1, 0.5, 999)])
    assert grown.cycles == pytest.approx(133_634, rel=2e-3)
