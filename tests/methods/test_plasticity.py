import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import sifgrid as sg


@pytest.mark.parametrize(
    ("constraint", "t", "factor"),
    [
        ("plane_stress", None, 2),
        ("plane_strain", None, 6),
        (2 * 1.68**2, None, 5.6448),
        ("thickness", 0.25, 5.2),
        ("thickness", 0.01, 2),
        ("thickness", 100, 6),
    ],
)
def test_plastic_zone(constraint, t, factor):
    assert sg.plastic_zone(30, yield_strength=60, constraint=constraint, t=t) == pytest.approx(0.25 / (factor * np.pi))


@given(st.floats(0, 0.99), st.sampled_from([2, 6]), st.floats(1e-6, 1e3))
def test_a_wide_plate_has_a_closed_form(share, factor, a):
    stress = share * 60 * np.sqrt(factor)
    material = {"yield_strength": 60, "constraint": factor, "outside": "ignore"}
    found = sg.k_effective("center_crack", a=a, W=np.inf, tension=stress, **material)
    assert found == pytest.approx(stress * np.sqrt(np.pi * a / (1 - share**2)), rel=1e-10)


@pytest.mark.parametrize(
    ("name", "inputs"),
    [
        ("edge_crack", {"a": 0.5, "W": 4, "tension": 15, "bending": 5}),
        ("surface_crack", {"a": 0.4, "c": 0.6, "t": 1.2, "W": 6, "phi_deg": 90, "tension": 40}),
        ("hole_through_crack", {"c": 0.1, "D": 0.5, "W": 5, "cracks": 2, "tension": 20, "bearing": 10}),
        ("compact_specimen", {"a": 1.0, "W": 2, "t": 0.5, "force": 2}),
    ],
)
def test_against_plain_iteration(name, inputs):
    grows, t, radius = [key for key in "ac" if key in inputs], inputs.get("t", 0.2), 0
    for _ in range(200):
        K = sg.k(name, **inputs | {key: inputs[key] * (1 + radius / inputs[grows[0]]) for key in grows})
        radius = (K / 60) ** 2 / (np.pi * np.clip(6.7 - 1.5 * (K / 60) ** 2 / t, 2, 6))
    found = sg.k_effective(name, yield_strength=60, constraint="thickness", **inputs | {"t": t})
    assert found == pytest.approx(K, rel=1e-10) and found > 1.005 * sg.k(name, **inputs)


def test_ratios_grow_as_lengths_do():
    common = {"phi_deg": 30, "tension": 40, "yield_strength": 60, "constraint": "plane_stress"}
    by_ratios = sg.k_effective("surface_crack", a_over_c=0.5, a_over_t=0.25, t=2, c_over_W=0.1, **common)
    assert by_ratios == pytest.approx(sg.k_effective("surface_crack", a=0.5, c=1, t=2, W=10, **common), rel=1e-12)


@pytest.mark.parametrize("width", [np.inf, 6])
def test_high_stress_has_no_solution(width):
    with pytest.warns(sg.RangeWarning, match="1 of 2 points.*no effective K") as caught:
        found = sg.k_effective("center_crack", a=1, W=width, tension=[20, 90], yield_strength=60, constraint=2)
    assert len(caught) == 1 and np.isnan(found).tolist() == [False, True]


@pytest.mark.parametrize(
    ("name", "shape", "at_yield"),
    [
        ("center_crack", {"W": np.inf}, {"tension": 60}),
        ("edge_crack", {"W": 400}, {"tension": 35, "bending": 25}),
        ("edge_crack", {"W": 400}, {"tension": 35, "bending": -25}),
        ("inclined_crack", {"angle_deg": 0, "mode": "I"}, {"tension": 60, "transverse": 60}),
        ("inclined_crack", {"angle_deg": 0, "mode": "II"}, {"shear": 60 / np.sqrt(3)}),
        ("cylinder_axial_crack", {"R": 2000, "t": 100}, {"pressure": 3}),
    ],
)
def test_general_yielding_is_flagged(name, shape, at_yield):
    loads = {load: value * np.array([1, 1.01]) for load, value in at_yield.items()}
    with pytest.warns(sg.RangeWarning, match="1 of 2 points.*exceeds the yield strength"):
        found = sg.k_effective(name, a=1, **shape, **loads, yield_strength=60, constraint="plane_strain")
    assert found[1] > found[0] > 0


def test_sweeps_and_units():
    swept = sg.sweep("center_crack", a=["1 in", "4 in"], W=np.inf, tension="30 ksi", chunks="auto")
    zone = sg.plastic_zone(swept, yield_strength="60 ksi", constraint="plane_stress")
    assert zone.chunks and zone.attrs["units"] == "in"
    np.testing.assert_allclose(zone, [1 / 8, 4 / 8])
    found = sg.k_effective("center_crack", a=swept.a, W=np.inf, tension="30 ksi", yield_strength="60 ksi", constraint=2)
    np.testing.assert_allclose(found, 30 * np.sqrt(np.pi * np.array([1, 4]) / (7 / 8)))


@pytest.mark.parametrize(
    ("constraint", "message"), [("thickness", "t must be given"), ("plain_stress", "plane_stress")]
)
def test_bad_constraint(constraint, message):
    with pytest.raises(sg.InputError, match=message):
        sg.k_effective("edge_crack", a=1, W=4, tension=1, yield_strength=60, constraint=constraint)
