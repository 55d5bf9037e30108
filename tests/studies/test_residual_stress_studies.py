import numpy as np
import pytest
from scipy.integrate import solve_ivp

import sifgrid as sg
from studies import cold_expanded_hole, weld_toe


@pytest.mark.parametrize("profile", [cold_expanded_hole.COLD_WORK, weld_toe.RESIDUAL])
def test_the_residual_stresses_have_no_net_force(profile):
    x, stress = profile
    assert abs(np.trapezoid(stress, x)) < 0.01 * np.trapezoid(abs(stress), x)


@pytest.mark.slow
def test_cold_work_and_edge_distance_each_lengthen_a_holes_life(tmp_path):
    lives = cold_expanded_hole.main(tmp_path)
    plain, expanded = (lives.cycles.sel(residual_scale=scale) for scale in (0, 1))
    assert (lives.status == sg.Status.VALID).all() and (lives.cycles.diff("b") > 0).all()
    assert ((expanded > 10 * plain) & (expanded < 14 * plain)).all() and (tmp_path / "cold_expanded_hole.png").exists()


@pytest.mark.slow
def test_the_life_of_a_weld_toe_is_that_of_its_profiles_on_the_catalogues_crack(tmp_path):
    found = weld_toe.main(tmp_path)["sharp toe"].cycles.sel(tension=100, residual_scale=1)
    depth, applied = weld_toe.joint(1).stress_along(start := weld_toe.toe(1), (0, start[1]), tension=100)
    profiles = {"varying_stress": (depth / 1000, applied), "residual_stress": weld_toe.RESIDUAL}

    def per_log_a(log_a, state):
        shape = {"a": np.exp(log_a), "c": np.exp(state[0]), "t": 0.02, "W": 0.4, "phi_deg": [90, 0]}
        swing, peak = sg.k("surface_crack", **shape, **profiles, residual_scale=[[0], [1]], fit="elasticity")
        deep, along = 6e-12 * (swing**0.7 * peak**0.3) ** 3
        return shape["a"] / deep * np.array([along / shape["c"], 1])

    ends, first = np.log([0.00025, 0.01]), [np.log(0.0005), 0]
    cycles = solve_ivp(per_log_a, ends, first, rtol=1e-4, atol=[1e-4, 100], first_step=0.3).y[1, -1]
    assert float(found) == pytest.approx(cycles, rel=3e-3)
