import json
import warnings

import numpy as np
import pint
import pytest
from scipy import stats

import sifgrid as sg
from sifgrid.sweeps.arguments import make_plan
from sifgrid.sweeps.provenance import used_by

CASES = {"edge": {"solution": "edge_crack"}, "centre": {"solution": "center_crack"}}
QUESTIONS = [{"find": "residual_strength", "a": 1}, {"find": "critical_size"}]


@pytest.mark.parametrize("question", QUESTIONS)
@pytest.mark.parametrize("loads", [{"bending": 50}, {"tension": 10, "bending": 50}, {"tension": 10, "bending": [0, 5]}])
def test_a_design_question_drops_no_load(question, loads):
    with pytest.raises(sg.InputError, match="case 'centre': center_crack takes no bending"):
        sg.sweep(cases=CASES, **question, **loads, W=1e7, toughness=60)


@pytest.mark.parametrize(("question", "expected"), [(QUESTIONS[0], 60 / np.sqrt(np.pi)), (QUESTIONS[1], 36 / np.pi)])
@pytest.mark.parametrize(("own", "bending"), [({"bending": 0}, 50), ({}, 0)])
def test_a_case_may_go_without_a_load(question, expected, own, bending):
    cases = CASES | {"centre": {"solution": "center_crack", **own}}
    found = sg.sweep(cases=cases, **question, tension=10, bending=bending, W=1e7, toughness=60)
    assert found[question["find"]].sel(case="centre") == pytest.approx(expected)


def test_a_stress_and_a_force_get_no_common_unit():
    cases = {"edge": {"solution": "edge_crack"}, "specimen": {"solution": "compact_specimen", "t": "10 mm"}}
    with pytest.raises(sg.InputError, match="'edge' is a stress, and that of 'specimen' is a force"):
        sg.sweep(cases=cases, find="residual_strength", a="20 mm", W="50 mm", toughness="60 MPa√m")


FITTED = {"centre": {"solution": "center_crack"}, "surface": {"solution": "surface_crack", "c": 4}}
SHAPE = {"a": 2, "t": 5, "W": 12, "phi_deg": 90}
SECANT = np.cos(np.pi / 6) ** -0.5
TADA = (1 - 0.025 / 9 + 0.06 / 81) * SECANT


def test_a_shared_fit_is_for_the_cases_that_offer_it():
    found = sg.sweep(cases=FITTED, **SHAPE, fit=["secant", "tada"])
    np.testing.assert_allclose(found.beta.sel(case="centre"), [SECANT, TADA])
    np.testing.assert_array_equal(
        found.beta.sel(case="surface"), sg.beta("surface_crack", c=4, **SHAPE, outside="ignore")
    )
    assert "fit" not in make_plan(None, SHAPE | {"fit": "secant"}, cases=FITTED).cases[1].sources
    with pytest.raises(sg.InputError, match="Did you mean 'secant'"):
        sg.sweep(cases=FITTED, **SHAPE, fit="secnat")


@pytest.mark.parametrize(
    ("fit", "centre", "surface"),
    [("elasticity", TADA, ["elasticity"]), (["secant", "elasticity"], [SECANT, TADA], ["handbook", "elasticity"])],
)
def test_each_case_keeps_its_default_under_anothers_fit(fit, centre, surface):
    found = sg.sweep(cases=FITTED, **SHAPE, fit=fit)
    np.testing.assert_allclose(found.beta.sel(case="centre"), centre)
    alone = sg.beta("surface_crack", c=4, **SHAPE, fit=surface, outside="ignore")
    np.testing.assert_array_equal(np.ravel(found.beta.sel(case="surface")), alone)
    assert json.loads(found.cases)["surface"]["fit"] == surface


def test_a_part_of_a_result_names_only_what_it_holds():
    whole = sg.sweep(cases=CASES, a_over_W=0.1, loading=["tension", "bending"], fit=["tada", "polynomial"])
    (used,) = used_by(whole.sel(case="edge", fit="polynomial", loading=["bending"]))
    assert (used.case, used.choices) == ("edge", {"loading": ["bending"], "fit": ["polynomial"]})


def sweep_of(first, second, names=("a", "tension")):
    a, tension = (
        sg.sample(256, **how, **{name: (1, 2)})[name] for how, name in zip((first, second), names, strict=True)
    )
    return sg.sweep("center_crack", W=np.inf, a=a, tension=tension)


@pytest.mark.parametrize(
    "calls", [({}, {}), ({}, {"seed": 1}), ({}, {}, "xx"), ({"method": "latin_hypercube"},) * 2], ids=str
)
def test_samples_from_separate_calls_warn_where_they_correlate(calls):
    with pytest.warns(UserWarning, match="a and tension come from separate calls") as caught:
        found = sweep_of(*calls)
    assert abs(np.corrcoef(found.a, found.tension)[0, 1]) > 0.5 and caught[0].filename == __file__


def test_independent_samples_do_not_warn_and_keep_their_numbers():
    drawn, cube = sg.sample(256, a=(0, 1), tension=(0, 1)), {"method": "latin_hypercube"}
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        for found in (sg.sweep("center_crack", W=np.inf, **drawn), sweep_of(cube, cube | {"seed": 1})):
            assert abs(np.corrcoef(found.a, found.tension)[0, 1]) < 0.2
        sg.sweep("edge_crack", W=10, **drawn, bending=drawn["tension"])
    np.testing.assert_array_equal(np.transpose(list(drawn.values())), stats.qmc.Sobol(2, rng=0).random(256))


@pytest.mark.parametrize("a", [((1, 3), "mm"), ("1 mm", "0.3 cm"), (stats.uniform(1, 2), pint.Unit("mm"))])
@pytest.mark.parametrize("tension", [stats.norm(20, 2), stats.Normal(mu=20, sigma=2)])
def test_samples_state_units(a, tension):
    bare = sg.sample(16, a=(1, 3), tension=stats.norm(20, 2))
    found = sg.sweep("center_crack", W=np.inf, **sg.sample(16, a=a, tension=(tension, "ksi")), unit="MPa√m")
    np.testing.assert_allclose(found.K, 6.894757 * bare["tension"] * np.sqrt(np.pi * bare["a"] / 1000), rtol=1e-6)
    assert (found.a.units, found.tension.units) == ("mm", "ksi")


@pytest.mark.parametrize(
    ("a", "message"),
    [(((1, 3), "mmm"), "not a unit"), ((stats.norm(), 3), "not a unit"), ((("1 mm", "2 mm"), "in"), "twice")],
)
def test_bad_units_of_samples(a, message):
    with pytest.raises(sg.InputError, match=message):
        sg.sample(4, a=a)
