"""The 3-D solver's cylinders, offset hole and lug, on a coarse mesh."""

import itertools

import numpy as np
import pytest
from scipy.special import ellipe

from studies.solid_elements import cracks, cylinders, limits, pinned
from studies.solid_elements.plane import Fineness
from studies.solid_elements.solves import CHECKING, FITTING
from studies.solid_elements.validation import SECOND_SOLVER

COARSE = Fineness(order=3, growth=5, rings=3, arc=30, end=4)
PHI_DEG = np.array([15, 90.0])


# API 579's fitted G at φ = 15° and 90°, read second hand, for t/Ri = 0.2, a/c = 0.25 and a/t = 0.6.
@pytest.mark.parametrize(
    ("solve", "inside", "published"),
    [
        (cylinders.axial, True, {"power 0": (0.9798, 1.4955), "power 1": (0.2463, 0.8133)}),
        (cylinders.circumferential, False, {"power 1": (0.2402, 0.8619), "bending": (0.8859, 1.5121)}),
    ],
)
def test_published_cylinders(solve, inside, published):
    found = solve(0.6, 2.4, cylinders.Wall(5.5, 1, inside), PHI_DEG, COARSE)
    for load, G in published.items():
        assert found[load] * ellipe(1 - 0.25**2) == pytest.approx(G, abs=0.015 * max(G))


@pytest.mark.slow
def test_a_large_cylinder_is_a_plate():
    plate = cracks.in_plate("surface", 0.6, 1.2, 1, 120, PHI_DEG, COARSE, powers=(4,))
    found = cylinders.axial(0.6, 1.2, cylinders.Wall(300, 1, inside=True), PHI_DEG, COARSE)
    assert found["pressure"] == pytest.approx(plate["tension"], rel=4e-3)
    assert found["power 4"] == pytest.approx(plate["power 4"], rel=4e-3)


@pytest.mark.slow
def test_an_offset_hole_in_the_middle_is_the_central_hole():
    found = pinned.at_offset_hole(0.7, 0.5, 1, 1.5, 3, 6, np.arange(15.0, 76, 15), COARSE)
    for load, expected in SECOND_SOLVER.items():
        assert found[load] == pytest.approx(expected, abs=0.01 * max(expected))


@pytest.mark.parametrize("family", limits.RELATED, ids=lambda family: family.name)
def test_the_checks_are_fresh_and_a_third_are_at_corners_and_edges(family):
    checks = family.checking_shapes()
    assert CHECKING.done(family) == set(checks) and len(set(checks)) >= 60 and FITTING.done(family).isdisjoint(checks)
    corners = {family.shape_at(np.array(unit)) for unit in itertools.product((0.0, 1.0), repeat=family.dimensions)}
    assert len(corners & set(checks)) >= min(len(corners), 14)
