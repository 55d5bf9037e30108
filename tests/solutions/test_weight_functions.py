"""Through cracks under stress profiles, against plane solves that carry the profile itself."""

import math

import numpy as np
import pytest

import sifgrid as sg
from sifgrid import plane
from studies import weight_functions as study

# Each has the solution and its options. Kernels with thousands of terms take seconds to compile.
QUICK = {
    "center_crack": ("center_crack", {}),
    "edge_crack": ("edge_crack", {}),
    "hole_through_crack_1": ("hole_through_crack", {"cracks": 1, "fit": "elasticity"}),
}
SLOW = {
    "hole_through_crack_2": ("hole_through_crack", {"cracks": 2}),
    "offset_hole_through_crack": ("offset_hole_through_crack", {}),
    "lug_through_crack": ("lug_through_crack", {"fit": "elasticity"}),
    "offset_hole_two_cracks": ("offset_hole_two_cracks", {"tip": "c1"}),
    "broken_ligament_crack": ("broken_ligament_crack", {}),
}
EVERY_FAMILY = pytest.mark.parametrize("name", [*QUICK, *(pytest.param(name, marks=pytest.mark.slow) for name in SLOW)])


def k_under(name, lengths, **loads):
    solution, options = (QUICK | SLOW)[name]
    return sg.k(solution, **lengths, **options, **loads, outside="raise")


@EVERY_FAMILY
def test_fresh_shapes_are_within_half_a_per_cent_of_the_plane_solver(name):
    """The share is of K under |σ|, or of 0.02·max|σ|·√(πa) where K is smaller than that."""
    for case in study.fresh_cases(study.FAMILIES[name], 6, seed=24):
        solved, under_magnitude = study.under_stresses(case)
        longest, step = max(length for length, _ in case.faces), 0.1 * case.wall
        x = np.sort(np.r_[0, np.geomspace(min(1e-3, longest / 100), longest, 400), step - 1e-12, step + 1e-12])
        found = [k_under(name, case.lengths, varying_stress=(x, stress(x))) for stress in study.stresses(case).values()]
        errors = np.array(found) / math.sqrt(math.pi * case.faces[0][0]) - solved
        assert (abs(errors) < 0.005 * np.maximum(abs(under_magnitude), 0.02)).all(), case.lengths


def at_hole(b, W):
    """From the bore to the edge that is b from the hole's centre."""
    return plane.Part(plane.strip(W), [plane.hole(b, 0, D=6)]).stress_along((b - 3, 0), (0, 0), tension=1)


UNCRACKED = {
    "center_crack": lambda: ({"a": np.linspace(0.1, 47, 9), "W": 100}, ([0, 50], [1, 1])),
    "edge_crack": lambda: ({"a": np.linspace(0.1, 97, 9), "W": 100}, ([0, 100], [1, 1])),
    "hole_through_crack_1": lambda: ({"c": np.linspace(0.01, 12, 9), "D": 6, "W": 36}, at_hole(18, 36)),
    "hole_through_crack_2": lambda: ({"c": np.linspace(0.01, 2.4, 9), "D": 6, "W": 12}, at_hole(6, 12)),
    "offset_hole_through_crack": lambda: ({"c": np.linspace(0.01, 4.8, 9), "D": 6, "b": 9, "W": 80}, at_hole(9, 80)),
    "lug_through_crack": lambda: (
        {"c": np.linspace(0.01, 4.8, 9), "D": 6, "W": 18},
        plane.Part(plane.lug(18, D=6)).stress_along((3, 0), (9, 0), bearing=1),
    ),
    "offset_hole_two_cracks": lambda: (
        {"c1": np.linspace(0, 13, 9) + 0.01, "c2": np.linspace(13, 0, 9), "D": 6, "b": 18, "W": 36},
        at_hole(18, 36),
    ),
    "broken_ligament_crack": lambda: ({"c": np.linspace(0.01, 13, 9), "D": 6, "b": 18, "W": 36}, at_hole(18, 36)),
}


@EVERY_FAMILY
def test_the_uncracked_stress_returns_the_k_of_its_load(name):
    lengths, profile = UNCRACKED[name]()
    load = "bearing" if name == "lug_through_crack" else "tension"
    expected = k_under(name, lengths, **{load: 1})
    np.testing.assert_allclose(k_under(name, lengths, varying_stress=profile), expected, rtol=0.015)


def test_a_band_on_a_crack_in_a_wide_plate_has_its_exact_k():
    """K = 2σ·√(a/π)·asin(x₀/a), for a stress that reaches x₀ each way from the centre."""
    a = np.array([1.001, 1.1, 2, 20])
    found = k_under("center_crack", {"a": a, "W": np.inf}, varying_stress=([0, 1, 1, 20], [50, 50, 0, 0]))
    np.testing.assert_allclose(found, 100 * np.sqrt(a / np.pi) * np.arcsin(1 / a), rtol=1e-3)


def test_a_crack_beyond_the_solves_is_flagged():
    inputs = {"a": np.array([47, 48, 49.9]), "W": 100, "varying_stress": ([0, 50], [1, 1])}
    with pytest.warns(sg.RangeWarning, match="2a/W ≤ 0.95"):
        found = sg.k("center_crack", **inputs)
    assert np.isfinite(found).tolist() == [True, True, False]
