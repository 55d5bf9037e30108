import dataclasses

import numpy as np
import pytest

import sifgrid as sg
from studies.solid_elements import cracks, face_stresses, regression
from studies.solid_elements.__main__ import FITTED
from studies.solid_elements.families import FAMILIES, Shape
from studies.solid_elements.forms import CRACKS
from studies.solid_elements.plane import Fineness
from studies.solid_elements.solves import CHECKING, FITTING, PROFILE_FITTING, WORKER_SETTINGS
from studies.solid_elements.validation import SECOND_SOLVER
from tests.support import percent_of_largest

COARSE = Fineness(order=3, growth=5, rings=3, arc=30, end=4)


def test_a_penny_crack_under_tension_and_under_pressure():
    found = cracks.in_plate("embedded", 1, 1, 30, 30, np.array([0, 30, 90.0]), COARSE, powers=(0,))
    for beta in found.values():
        assert beta == pytest.approx(2 / np.pi, rel=3e-3)


def test_a_crack_at_a_hole_matches_a_second_solver():
    one, two = cracks.at_hole("corner", 0.7, 0.5, 1, 1.5, 6, np.arange(15.0, 76, 15), COARSE)
    for load, expected in SECOND_SOLVER.items():
        assert one[load] == pytest.approx(expected, abs=0.01 * max(expected))
    assert (two["tension"] > 1.03 * one["tension"]).all()


def test_a_run_adds_only_what_is_missing_and_matches_the_committed_solves(tmp_path, capsys, monkeypatch):
    for name in WORKER_SETTINGS:
        monkeypatch.setenv(name, "")  # so that the run's settings are undone afterwards
    family = FAMILIES["embedded_crack"]
    committed = FITTING.read(family)["tension"]
    row = max(range(len(committed.shapes)), key=lambda i: committed.shapes[i].width * committed.shapes[i].depth)
    done, wanted = Shape(1, 0.5, 0.5), committed.shapes[row]
    solves = dataclasses.replace(FITTING, folder=tmp_path, wanted=lambda *_: [done, wanted])
    solves.add(family, done, [{"tension": np.ones(len(committed.phi_deg))}])
    solves.run([family], processes=1)
    found = solves.read(family)["tension"]
    assert capsys.readouterr().out.count("\n") == 1 and (found.beta[found.shapes.index(done)] == 1).all()
    assert found.beta[found.shapes.index(wanted)] == pytest.approx(committed.beta[row], rel=2e-4)


@pytest.mark.parametrize("family", FITTED.values(), ids=FITTED)
def test_every_solve_is_committed_over_the_packages_range(family):
    assert FITTING.missing(family) == CHECKING.missing(family) == []
    crack = CRACKS[family.name]
    assert (family.angles_deg, family.slenderest) == (crack.angles_deg, crack.slenderest)


def test_the_regression_finds_a_sparse_polynomial():
    random = np.random.default_rng(0)
    angle, (x, y) = random.uniform(-1, 1, (80, 9)), random.uniform(-1, 1, (2, 80, 1))
    samples = regression.Samples(angle, np.array([x, y])[..., 0], np.ones_like(angle), 2 + 3 * angle**2 * x - y**3)
    prior = regression.Prior(1e-12, 2)
    terms = regression.chosen_terms(samples, regression.candidates((4, 4, 4), prior, 100), prior, 20)
    found = {powers: c for powers, c in regression.solved(samples, terms, prior).monomials().items() if abs(c) > 1e-6}
    assert found == pytest.approx({(0, 0, 0): 2, (2, 1, 0): 3, (0, 0, 3): -1})


@pytest.mark.parametrize("name", ["surface_crack", "corner_crack", "embedded_crack"])
def test_a_uniform_stress_on_the_faces_is_tension(name):
    """The solves under face stresses against the fit, which was made from other solves with loads at the ends."""
    family = FAMILIES[name]
    shapes, phi_deg, beta = PROFILE_FITTING.read(family)["degree 0"]
    fitted = sg.beta(name, **family.ratios(shapes), phi_deg=phi_deg, fit="elasticity")
    assert len(shapes) > 20 and percent_of_largest(beta, fitted).max() < 1


@pytest.mark.slow
def test_a_penny_crack_under_a_linear_stress():
    """K = (4/3)·σ·√(a/π)·sin φ is exact, and the stress is odd about the plane of symmetry."""
    phi_deg, coarse = np.array([0, 15, 45, 90.0]), Fineness(order=3, growth=5, rings=3, arc=30, end=4)
    (found,) = face_stresses.solve(FAMILIES["embedded_crack"], Shape(1, 0.02, 0.02), phi_deg, coarse)
    assert found["degree 1"] == pytest.approx(4 / (3 * np.pi) * np.sin(np.radians(phi_deg)), abs=3e-3)
