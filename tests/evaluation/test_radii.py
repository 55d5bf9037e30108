"""A cylinder given by its inner or outer radius or diameter, in place of the mean radius."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import sifgrid as sg

AXIAL = "cylinder_axial_surface_crack"
CRACK = {"a": 3, "c": 9, "t": 10, "side": "inside", "pressure": 10}
RADII = {"Ri": 35, "Ro": 45, "Di": 70, "Do": 90}  # R is 40
PARIS = {"law": "paris", "coefficient": 1e-12, "exponent": 3, "final_size": 6}


@given(st.floats(0.6, 1e3), st.floats(0.1, 10), st.sampled_from(list(RADII)))
def test_each_is_the_same_cylinder(R_over_t, t, name):
    R = R_over_t * t
    other = {"Ri": R - t / 2, "Ro": R + t / 2, "Di": 2 * R - t, "Do": 2 * R + t}[name]
    crack = {"a": 0.1, "pressure": 2.0, "outside": "ignore"}
    expected = sg.k("cylinder_axial_crack", R=R, t=t, **crack)
    assert sg.k("cylinder_axial_crack", t=t, **{name: other}, **crack) == pytest.approx(expected, rel=1e-12)
    ratios = {f"{name}_over_t": other / t, f"a_over_{name}": 0.1 / other}
    assert sg.k("cylinder_axial_crack", **ratios, **crack) == pytest.approx(expected, rel=1e-12)


@pytest.mark.slow
def test_every_call_takes_them(tmp_path, cli):
    def answers(**radius):
        shape = {key: value for key, value in CRACK.items() if key != "pressure"} | radius
        part = {key: value for key, value in shape.items() if key not in "ac"}
        return [
            sg.k(AXIAL, **CRACK, **radius, phi_deg=90),
            sg.k_from_stress(AXIAL, ([0, 5, 10], [250, -100, 50]), **shape, phi_deg=90),
            sg.k_effective(AXIAL, **CRACK, **radius, phi_deg=90, yield_strength=300, constraint=2),
            sg.critical_size(AXIAL, **part, c=9, pressure=10, toughness=160),
            sg.residual_strength(AXIAL, **shape, toughness=900),
            sg.life(AXIAL, **CRACK, **radius, **PARIS).cycles,
            float(sg.sweep(AXIAL, **CRACK, **radius, phi_deg=[0, 90]).K[1]),
            sg.table(AXIAL, {"a": (1, 4)}, **part, c=9, phi_deg=90, rtol=1e-3)(a=2),
            *sg.tip_kernel(AXIAL, **part)(3, 9, 10),
        ]

    assert answers(Do=90) == pytest.approx(answers(R=40), rel=1e-9)
    typed = ["k", AXIAL, "a=3mm", "c=9mm", "t=1cm", "side=inside", "pressure=10MPa", "phi_deg=90"]
    assert cli(*typed, "Ri=3.5cm").out.splitlines()[0] == cli(*typed, "R=40mm").out.splitlines()[0]


def test_a_flat_wall_a_solid_bar_and_two_radii():
    point = {**CRACK, "phi_deg": 90}
    del point["pressure"]
    assert sg.beta(AXIAL, **point, Do=np.inf) == sg.beta(AXIAL, **point, R=np.inf)
    assert sg.status(AXIAL, **point, Do=[90, 20, 15, 4, -90]).tolist() == [1, 3, 3, 3, 3]
    for both in ({"R": 40, "Do": 90}, {"Ri": 35, "Ro": 45}, {"R_over_t": 4, "Ri": 35}):
        with pytest.raises(sg.InputError, match="fix the same length"):
            sg.beta(AXIAL, **point, **both)
