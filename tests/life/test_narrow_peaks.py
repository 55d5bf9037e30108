"""A narrow band of residual tension breaks the part, though under Paris's law it does not change the rate."""

import numpy as np
import pytest

import sifgrid as sg

HOLE = {"D": 6, "W": 60, "cracks": 1, "fit": "elasticity", "tension": 100}
PARIS = {"law": "paris", "coefficient": 1e-12, "exponent": 3}
IDLE = {"retardation": "wheeler", "wheeler_exponent": 0, "constraint": 1, "yield_strength": 1e4, "block": [(1, 0, 3)]}


@pytest.mark.parametrize("model", [{}, pytest.param(IDLE, marks=pytest.mark.slow)])
def test_a_life_ends_in_the_band(model):
    random = np.random.default_rng(0)
    for start, width in zip(random.uniform(2, 7, 10), np.geomspace(0.02, 0.5, 10), strict=True):
        band = {"residual_stress": ([0, start, start, start + width, start + width, 27], [0, 0, 400, 400, 0, 0])}
        sizes = start + width * random.uniform(0.3, 0.9, 8)
        toughness = sg.k("hole_through_crack", c=sizes, **HOLE, **band)
        grown = sg.life("hole_through_crack", c=1, **HOLE, **band, **PARIS, **model, toughness=toughness, final_size=10)
        assert (grown.outcome == "fracture").all()
        np.testing.assert_allclose(grown.c, sizes, rtol=2e-4)
