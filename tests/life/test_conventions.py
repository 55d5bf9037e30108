"""Other codes' conventions, against SciPy on the NumPy baselines."""

import numpy as np
import pytest

import sifgrid as sg
from benchmarks.baselines import growth
from tests.life import independent

LAW = {"law": "paris", "coefficient": 1e-10, "exponent": 3}
PLATE, HOLE = {"t": 0.008, "W": 0.2}, {"t": 0.008, "W": 0.2, "D": 0.012, "cracks": 1}
START = {"a": 0.001, "c": 0.002, "tension": 100, "final_size": 0.004, "fit": "handbook"}


def by_scipy(name, part, R, angles_deg, factors, shape=lambda rates, y: rates):
    def rates(y):
        K = independent.k(name, {"tension": 100}, y[0], a=y[0], c=y[1], phi=np.radians(angles_deg), **part)
        return shape(
            [growth.rate(one * factor, y[0], stress_ratio=R, **LAW) for one, factor in zip(K, factors, strict=True)], y
        )

    cycles, (_, c), _ = growth.grow(rates, (0.001, 0.002), {"final_size": lambda y: y[0] / 0.004 - 1})
    return pytest.approx((cycles, c), rel=3e-4)


@pytest.mark.parametrize(("name", "part", "bore"), [("surface_crack", PLATE, 0), ("hole_corner_crack", HOLE, 1)])
def test_the_factor_and_the_angle_at_each_free_surface(name, part, bore):
    for R, beta_R in ((0.5, 0.9 + 0.05 - 0.00625), (-1, 0.9)):
        grown = sg.life(name, **START, **part, **LAW, stress_ratio=R, surface_factor="beta_R", surface_angle_deg=10)
        assert (grown.cycles, grown.c) == by_scipy(name, part, R, [90 - 10 * bore, 10], [beta_R**bore, beta_R])


def test_a_fixed_shape_and_a_fixed_length():
    grown = sg.life("surface_crack", **START, **PLATE, **LAW, crack_shape=["fixed_ratio", "fixed_length"])
    ratio, length = zip(grown.cycles, grown.c, strict=True)
    assert ratio == by_scipy("surface_crack", PLATE, 0, [90], [1], lambda rates, y: [rates[0], 2 * rates[0]])
    assert length == by_scipy("surface_crack", PLATE, 0, [90], [1], lambda rates, y: [rates[0], 0])


@pytest.mark.slow
def test_they_act_cycle_by_cycle_too():
    inputs = START | PLATE | LAW | {"surface_factor": "beta_R", "surface_angle_deg": 10, "final_size_c": 1}
    model = {"retardation": "wheeler", "wheeler_exponent": 0, "constraint": 1, "yield_strength": 1000}
    for shape in ("free", "fixed_length"):
        grown = sg.life("surface_crack", **inputs, **model, crack_shape=shape, block=[(1, 0.5, 10)])
        steady = sg.life("surface_crack", **inputs, crack_shape=shape, stress_ratio=0.5)
        assert (grown.cycles, grown.c) == pytest.approx((steady.cycles, steady.c), rel=2e-4)
        assert grown.history().K_c[-1] == pytest.approx(float(steady.history().K_c[-1]), rel=1e-3)


def test_a_through_crack_is_not_touched():
    panel = {"a": 0.001, "W": 0.1, "tension": 100, "final_size": 0.02, **LAW}
    conventions = {"surface_factor": "beta_R", "surface_angle_deg": 10, "crack_shape": "fixed_ratio"}
    assert sg.life("center_crack", **panel, **conventions).cycles == sg.life("center_crack", **panel).cycles
