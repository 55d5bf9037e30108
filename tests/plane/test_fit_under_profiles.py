"""Fitted parts under stress profiles, against solves that carry the profile itself."""

import numpy as np
import pytest

import sifgrid as sg
from sifgrid import plane
from tests.support import ROOT

X = np.linspace(0, 40, 81)
STRESS = 200 * np.exp(-X / 2) + 5


def from_roots(**roots):
    """The profile on cracks that lie along x."""
    return {name: lambda x, y, root=root: np.interp(abs(x - root), X, STRESS) for name, root in roots.items()}


def beside_a_cut(c, D):
    """The cut is drawn from the edge, and the crack from its tip, so neither starts at its root."""
    cracks = {"c": [(3 * D + c, 0), (3 * D, 0)], "cut": [(0, 0), (2 * D, 0)]}
    return plane.Part(plane.strip(10 * D), [plane.hole(2.5 * D, 0, D=D)], cracks)


def off_centre(a, W):
    return plane.Part(plane.strip(W), cracks={"a": [(0.4 * W - a, 0), (0.4 * W + a, 0)]})


def from_a_fixed_tip(a, W):
    return plane.Part(plane.strip(W), cracks={"a": [(0.2 * W + a, 0), (0.1 * W, 0)]})


def test_a_saved_fit_takes_a_profile_from_the_root_of_every_crack(tmp_path):
    plane.fit(beside_a_cut, {"c_over_D": (0, 4)}).save(tmp_path / "cut.json")
    fitted, c = plane.load(tmp_path / "cut.json"), np.array([0.05, 1, 7, 24])
    solved = [float(beside_a_cut(one, 6).solve(face_stress=from_roots(c=18, cut=12)).KI[0]) for one in c]
    np.testing.assert_allclose(sg.k(fitted, c=c, D=6, residual_stress=(X, STRESS)), solved, rtol=5e-3)
    assert "fresh plane solves" in fitted.face_stresses[0].error


def test_x_runs_both_ways_from_the_middle_of_a_crack_with_two_growing_tips():
    fitted = plane.fit(off_centre, {"a_over_W": (0, 0.35)})
    solved = off_centre(18, 60).solve(face_stress=from_roots(a=24)).KI
    found = sg.k(fitted, a=18, W=60, tip=list(solved.tip.values), residual_stress=(X, STRESS))
    np.testing.assert_allclose(found, solved, rtol=5e-3)


@pytest.mark.slow
def test_x_runs_from_a_fixed_tip_on_a_crack_that_is_longer_than_its_named_length():
    fitted = plane.fit(from_a_fixed_tip, {"a_over_W": (0.05, 0.6)})
    solved = from_a_fixed_tip(18, 60).solve(face_stress=from_roots(a=6)).KI.sel(tip="a_start")
    assert sg.k(fitted, a=18, W=60, residual_stress=(X, STRESS)) == pytest.approx(float(solved), rel=5e-3)


def test_a_solution_that_takes_no_profile_says_what_to_do():
    def slanting(a, W):
        return plane.Part(plane.strip(W), cracks={"a": [(0, 0), (a, 0)], "far": [(W, W), (0.9 * W, W + a)]})

    def raised(g):
        return 1.1 * sg.beta("edge_crack", a_over_W=g.a_over_W)

    solutions = {
        "Fit the part again, with profiles=True": plane.load(ROOT / "tests" / "stored" / "plane_fit_1" / "two.json"),
        "length of crack 'far' is no sum": plane.fit(slanting, {"a_over_W": (0.05, 0.1)}, rtol=0.01),
        "plane.fit. Or give the profile to edge_crack itself": sg.define("raised", lengths=("a", "W"), beta=raised),
    }
    for message, solution in solutions.items():
        with pytest.raises(sg.InputError, match=message):
            sg.k(solution, **dict.fromkeys(solution.lengths, 1), residual_stress=(X, STRESS))
