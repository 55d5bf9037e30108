"""A load that acts by contact has no reverse: a reversed pin bears on the other side of its hole."""

import numpy as np
import pytest

import sifgrid as sg

HOLE = {"c": 2, "D": 6, "W": 20}
CORNER = {"a": 1, "c": 1, "t": 4, "D": 6, "W": 20, "phi_deg": 45}


@pytest.mark.parametrize(
    ("name", "load", "inputs"),
    [
        ("hole_through_crack", "bearing", HOLE | {"cracks": 2, "tension": 200}),
        ("lug_through_crack", "bearing", HOLE),
        ("hole_corner_crack", "bearing", CORNER | {"cracks": 1, "tension": 200}),
        ("lug_corner_crack", "bearing", CORNER),
        ("center_crack", "rivet", {"a": 2, "W": 20, "t": 1, "tension": 200}),
        ("bend_specimen", "force", {"a": 10, "W": 20, "t": 5}),
    ],
)
def test_a_negative_value_is_flagged(name, load, inputs):
    inputs = inputs | {load: np.array([-300, -0.0, 300])}
    assert sg.status(name, **inputs).tolist() == [2, 1, 1]
    with pytest.warns(sg.RangeWarning, match=f"1 of 3 points.*{load} ≥ 0.*cannot pull"):
        sg.k(name, **inputs)


def test_sweeps_and_design_questions_flag_it_too():
    loads = {"cracks": 1, "tension": 200, "bearing": -300}
    assert sg.sweep("hole_through_crack", **HOLE, **loads).status.sel(loading="bearing") == sg.Status.EXTRAPOLATED
    with pytest.warns(sg.RangeWarning, match="cannot pull"):
        sg.residual_strength("hole_through_crack", **HOLE, **loads, toughness=900)
    with pytest.warns(sg.RangeWarning, match="cannot pull"):
        assert np.isnan(sg.critical_size("hole_through_crack", D=6, W=20, **loads, toughness=500))


def test_a_remote_stress_may_be_negative():
    assert sg.status("hole_through_crack", **HOLE, cracks=1, tension=-50, bearing=300) == sg.Status.VALID
