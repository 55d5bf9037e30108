"""Surface cracks in cylinders: against fresh solves, published values, the plate and Lamé's stress."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import solve_ivp
from scipy.special import ellipe

import sifgrid as sg
from studies.solid_elements import errors, influence
from studies.solid_elements.families import FAMILIES, Shape
from studies.solid_elements.forms import loads_of
from studies.solid_elements.solves import CHECKING
from studies.solid_elements.walls import CYLINDERS, InWall
from tests.support import percent_of_largest

AXIAL, CIRCUMFERENTIAL = "cylinder_axial_surface_crack", "cylinder_circumferential_surface_crack"
FRONT = np.linspace(0, 90, 31)
PIPE = {"a": 2.0, "c": 5.0, "t": 8.0, "R": 40.0}
EVERY_WALL = pytest.mark.parametrize("family", CYLINDERS, ids=lambda family: family.name)


def beta(family, shapes, load, phi_deg=FRONT):
    """[shape, angle]. Every call has the same inputs, so that each fit compiles once."""
    return errors.betas(family, list(shapes), np.asarray(phi_deg, float), loading=load)


@EVERY_WALL
def test_fresh_solves_under_the_applied_loads(family):
    checks = CHECKING.read(family)
    for row, load in [("pressure",) * 2] if family.is_axial else [("power 0", "tension"), ("bending",) * 2]:
        shapes, phi_deg, truth = checks[row]
        assert percent_of_largest(beta(family, shapes, load, phi_deg), truth).max() <= (1.5 if load == "bending" else 1)


@EVERY_WALL
@pytest.mark.slow
def test_fresh_solves_under_the_powers_of_the_depth(family):
    checks = CHECKING.read(family)
    shapes, phi_deg, _ = checks["power 0"]
    found, truth = [beta(family, shapes, f"residual_{n}", phi_deg) for n in range(5)], influence.stacked(checks)
    assert percent_of_largest(np.array(found), truth.transpose(2, 0, 1)).max() <= 1
    swings = (np.stack(found, -1) - truth) @ influence.LEGENDRE.T / truth[..., :1].max(1, keepdims=True)
    assert np.abs(swings).max() <= 0.02


@EVERY_WALL
@pytest.mark.slow
def test_a_large_cylinder_is_the_wide_plate(family):
    cracks = [(aspect, depth) for aspect in np.geomspace(0.1, 2, 9) for depth in np.linspace(0, 0.8, 9)]
    plates = [Shape(*crack, 0) for crack in cracks]
    of_plate = {load: load for load in loads_of(family).values()} | {"pressure": "tension", "bending": "tension"}
    for load in (load for load in of_plate if load in sg.solution(family.solution).load_names):
        plate = errors.betas(FAMILIES["surface_crack"], plates, FRONT, loading=of_plate[load], fit="elasticity")
        share = 0.5 if load == "pressure" and not family.is_axial else 1
        for curvature in (0, 1e-5):
            assert (
                percent_of_largest(beta(family, (InWall(*x, curvature) for x in cracks), load), share * plate).max()
                <= 1
            )


@EVERY_WALL
@given(st.floats(0.1, 2), st.floats(0, 0.4))
def test_a_vanishing_crack_feels_the_stress_at_its_surface(family, aspect, curvature):
    """Lamé's, with the pressure on an inside crack's faces, or a beam's."""
    inner, outer = 1 - curvature / 2, 1 + curvature / 2
    radius = inner if family.inside else outer
    flat = errors.betas(FAMILIES["surface_crack"], [Shape(aspect, 0, 0)], FRONT, loading="tension", fit="elasticity")
    on_ends = inner**2 / (inner + outer)  # over pressure·R/t
    stresses = {"pressure": on_ends * (1 + family.is_axial * (outer / radius) ** 2) + family.inside * curvature}
    for load, stress in (stresses | ({} if family.is_axial else {"bending": radius / outer})).items():
        assert percent_of_largest(beta(family, [InWall(aspect, 0, curvature)], load), stress * flat).max() <= 1


@pytest.mark.parametrize("side", ["inside", "outside"])
@pytest.mark.slow
def test_lames_stress_as_a_profile_is_the_pressure(side):
    def stress(x):
        radius = 36 + x if side == "inside" else 44 - x
        return 7 * (36**2 / (44**2 - 36**2) * (1 + (44 / radius) ** 2) + (side == "inside"))

    crack = PIPE | {"a": np.array([[0.5], [3], [6.4]]), "side": side, "phi_deg": FRONT}
    assert percent_of_largest(sg.k_from_stress(AXIAL, stress, **crack), sg.k(AXIAL, pressure=7, **crack)).max() <= 0.5
    uniform = sg.k_from_stress(CIRCUMFERENTIAL, [50], **crack)
    assert uniform == pytest.approx(sg.k(CIRCUMFERENTIAL, tension=50, **crack), rel=1e-9)


# API 579's fitted G at φ = 15° and 90°, read second hand, for t/Ri = 0.2, a/c = 0.25 and a/t = 0.6. K = σ·G·√(πa/Q).
@pytest.mark.parametrize(
    ("wall", "load", "published"),
    [
        (0, "residual_0", (0.9798, 1.4955)),
        (0, "residual_1", (0.2463, 0.8133)),
        (1, "residual_0", (1.0446, 1.8151)),
        (2, "residual_0", (0.8438, 1.3632)),
        (3, "residual_1", (0.2402, 0.8619)),
        (3, "bending", (0.8859, 1.5121)),
    ],
)
@pytest.mark.slow
def test_published_coefficients(wall, load, published):
    found = beta(CYLINDERS[wall], [InWall(0.25, 0.6, 1 / 5.5)], load, [15, 90]) * ellipe(1 - 0.25**2)
    assert percent_of_largest(found, np.array(published)).max() <= 4


@pytest.mark.parametrize(
    ("change", "status"),
    [
        ({"R": 20}, "VALID"),
        ({"R": np.inf}, "VALID"),
        ({"R": 19.9}, "EXTRAPOLATED"),
        ({"a": 6.5}, "EXTRAPOLATED"),
        ({"c": 0.99}, "EXTRAPOLATED"),
        ({"c": 20.1}, "VALID"),  # a long flaw
        ({"a": 4, "R": 20, "c": 25.1}, "VALID"),  # half way round is c = 8π
        ({"a": 4, "R": 20, "c": 25.2}, "EXTRAPOLATED"),
        ({"a": 4, "R": 20, "c": 76}, "IMPOSSIBLE"),
        ({"R": 4}, "IMPOSSIBLE"),
        ({"a": 8}, "IMPOSSIBLE"),
    ],
)
def test_beyond_the_range_there_is_no_value(change, status):
    inputs = PIPE | change | {"side": "inside", "phi_deg": 90}
    assert sg.status(CIRCUMFERENTIAL, **inputs) == sg.Status[status]
    assert np.isfinite(sg.beta(CIRCUMFERENTIAL, **inputs, outside="ignore")) == (status == "VALID")


@pytest.mark.slow
def test_a_life_runs_to_the_limit_of_the_depth():
    pipe, paris = {"t": 0.01, "R": 0.1, "side": "inside", "pressure": 12}, {"coefficient": 1e-11, "exponent": 3}

    def slopes(a, y):
        at_a, at_c = 1e-11 * sg.k(AXIAL, a=a, c=y[1], phi_deg=[90, 0], **pipe) ** 3
        return 1 / at_a, at_c / at_a

    expected = solve_ivp(slopes, (0.001, 0.008), (0, 0.003), rtol=1e-8, atol=1e-12).y[:, -1]
    grown = sg.life(AXIAL, a=0.001, c=0.003, **pipe, law="paris", **paris, breakthrough="stop")
    assert grown.outcome == "breakthrough" and (grown.cycles, grown.c) == pytest.approx(expected, rel=1e-3)
