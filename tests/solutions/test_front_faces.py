"""Part-through cracks under a stress profile, through the public calls, against 3-D solves that carry the profile."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import sifgrid as sg
from sifgrid import plane
from sifgrid.solutions import fitted
from studies.solid_elements import face_errors
from studies.solid_elements.face_errors import k_under
from studies.solid_elements.face_stresses import UNDER_PROFILES
from studies.solid_elements.solves import PROFILE_CHECKING, PROFILE_FITTING
from tests.support import percent_of_largest

FRONT = np.linspace(0, 90, 31)
QUICK = ("hole_corner_crack", 1), ("surface_crack", None)
# These pass 3% even away from the step, as docs/elasticity.md says.
KNOWN_MISSES = {
    (name, "cladding_step") for name in ("embedded_crack", "cylinder_circumferential_surface_crack_outside")
}
VARIANTS = [
    pytest.param(family, n, id=f"{name} {n or ''}", marks=() if (name, n) in QUICK else pytest.mark.slow)
    for name, family in UNDER_PROFILES.items()
    for n in family.crack_counts
]


@pytest.mark.parametrize("family", UNDER_PROFILES.values(), ids=UNDER_PROFILES)
def test_the_checks_are_committed_and_fresh(family):
    assert PROFILE_FITTING.missing(family) == PROFILE_CHECKING.missing(family) == []
    checks = PROFILE_CHECKING.done(family)
    assert checks == set(PROFILE_CHECKING.wanted(family, {})) and checks.isdisjoint(PROFILE_FITTING.done(family))
    assert len(checks) >= 9 and 3 * len(checks & set(family.checking_shapes()[:21])) >= len(checks)


@pytest.mark.parametrize(
    "family",
    [
        pytest.param(family, id=name, marks=() if name in dict(QUICK) else pytest.mark.slow)
        for name, family in UNDER_PROFILES.items()
    ],
)
def test_fresh_solves_and_the_stated_errors(family):
    """Points beside a step, and very long cracks at a bore, are held only to what the catalogue says of them."""
    for profile, measured in face_errors.measure(family).items():
        is_within = max(-measured["low"], measured["high"]) <= (2 if family.hole else 3)
        assert is_within != ((family.name, profile) in KNOWN_MISSES)
        assert fitted.read("face_errors")[family.name][profile] == pytest.approx(measured, abs=0.011)
    assert all("fresh 3-D solves" in one.error for one in sg.solution(family.solution).face_stresses)


@pytest.mark.parametrize(("family", "cracks"), VARIANTS)
def test_each_polynomial_on_fresh_solves(family, cracks):
    solves = PROFILE_CHECKING.read(family, cracks)
    shapes, phi_deg, uniform = solves["degree 0"]
    for n, found in enumerate(face_errors.fitted_betas(family, cracks, shapes, phi_deg)):
        assert (np.abs(found - solves[f"degree {n}"].beta) <= 0.025 * uniform.max(1, keepdims=True)).all()


@given(st.floats(0, 5), st.floats(0.01, 0.9), st.floats(0, 0.7))
def test_a_uniform_stress_in_a_plate_is_tension(aspect, depth, width):
    family = UNDER_PROFILES["surface_crack"]
    shapes = [family.shape_type(aspect if aspect > 1e-9 else 0, depth, width if aspect > 1e-9 else 0)]
    expected = sg.beta(family.name, **family.ratios(shapes), phi_deg=FRONT, fit="elasticity")
    assert k_under(([0, 1], [1, 1]), family, shapes, FRONT) == pytest.approx(expected, rel=1e-9)


def _plane_stress_over_tension(name, D, a, c, **part):
    """Per cent of the front's largest K, with t = 1."""
    W, b = part["W"], part.get("b", part["W"] / 2)
    if name == "lug_corner_crack":
        load, profile = "bearing", plane.Part(plane.lug(W, D=D)).stress_along((D / 2, 0), (b, 0), bearing=1)
    else:
        uncracked = plane.Part(plane.strip(W), holes=[plane.hole(b, 0, D=D)])
        load, profile = "tension", uncracked.stress_along((b - D / 2, 0), (0, 0), tension=1)
    crack = dict(a=np.c_[a], c=np.c_[c], t=1.0, D=D, **part, phi_deg=FRONT, fit="elasticity")
    found, expected = sg.k(name, **crack, residual_stress=profile, outside="ignore"), sg.k(name, **crack, **{load: 1})
    return 100 * (found - expected) / expected.max(1, keepdims=True)


@pytest.mark.parametrize(
    ("name", "part"),
    [
        ("hole_corner_crack", {"W": 24.0, "cracks": 1}),
        pytest.param("hole_surface_crack", {"W": 40.0, "cracks": 2}, marks=pytest.mark.slow),
        pytest.param("offset_hole_corner_crack", {"W": 80.0, "b": 12.0}, marks=pytest.mark.slow),
    ],
)
def test_the_plane_stress_of_tension_in_a_thin_plate_gives_its_k(name, part):
    a = np.array([0.15, 0.3, 0.3, 0.6, 0.85]) / (2 if "surface" in name else 1)
    assert np.abs(_plane_stress_over_tension(name, 8.0, a, a / [1, 0.25, 3, 1, 0.5], **part)).max() <= 1.5


def test_in_a_thick_plate_the_plane_stress_misses_what_the_thickness_does_to_kt():
    """The 3-D stress is lower than the plane one at the corner of a bore, by as much as a speck's K shows."""
    a = np.array([0.001, 0.6])
    speck, deep = _plane_stress_over_tension("hole_corner_crack", 1.0, a, a, W=24.0, cracks=1)
    assert speck.min() > 5 and speck.max() < 12 and deep.min() > -4.5 and deep.max() < 6


@pytest.mark.slow
def test_a_pins_plane_stress_in_a_lug_gives_its_k():
    a = np.array([0.3, 0.5, 0.7])
    assert np.abs(_plane_stress_over_tension("lug_corner_crack", 4.0, a, a, W=12.0)).max() <= 3.5


@pytest.mark.slow
def test_a_buried_penny_crack_under_a_linear_stress():
    """K = (4/3)·σ·√(a/π)·sin φ is exact, where the stress reaches σ at the end of a."""
    phi_deg, crack = np.arange(-180, 181, 15.0), {"a": 1.0, "c": 1.0, "t": 50.0, "W": np.inf, "fit": "elasticity"}
    found = sg.k("embedded_crack", **crack, phi_deg=phi_deg, residual_stress=([0, 50], [-25, 25]))
    assert percent_of_largest(found, 4 / 3 / np.sqrt(np.pi) * np.sin(np.radians(phi_deg))).max() < 1
