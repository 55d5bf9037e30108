"""Corner cracks at an offset hole and in a lug: against fresh solves, the central hole and the through cracks."""

import numpy as np
import pytest
from scipy.integrate import solve_ivp

import sifgrid as sg
from studies.solid_elements import errors
from studies.solid_elements.families import FAMILIES, Shape
from studies.solid_elements.pins import LUG, OFFSET_HOLE, AtOffsetHole
from studies.solid_elements.solves import CHECKING
from tests.support import percent_of_largest

FRONT = np.linspace(0, 90, 31)
CENTRAL = FAMILIES["hole_corner_crack"]
LOADS = ("tension", "bending", "bearing")


def beta(family, shapes, load, phi_deg=FRONT):
    """[shape, angle]. Every call has the same inputs, so that each fit compiles once."""
    return errors.betas(family, list(shapes), np.asarray(phi_deg, float), loading=load, fit="elasticity")


@pytest.mark.parametrize(
    ("family", "load", "allowed"),
    [(LUG, "bearing", 1), (LUG, "bending", 1.5), *((OFFSET_HOLE, load, 1.5) for load in LOADS)],
    ids=lambda value: getattr(value, "name", value),
)
def test_fresh_solves(family, load, allowed):
    shapes, phi_deg, truth = CHECKING.read(family)[load]
    assert percent_of_largest(beta(family, shapes, load, phi_deg), truth).max() <= allowed


@pytest.mark.parametrize("load", LOADS)
def test_in_the_middle_it_is_the_central_hole(load):
    """Against that one's checking solves, which had no part in either fit."""
    shapes, phi_deg, truth = CHECKING.read(CENTRAL, 1)[load]
    holes = np.array([width * D / (D + 2 * depth / aspect) for aspect, depth, width, D in shapes])
    within = (holes <= 0.5) & ((np.array(shapes)[:, 2] - holes) / (1 - holes) <= 0.6)
    found = beta(OFFSET_HOLE, (AtOffsetHole(*shape, 1) for shape in shapes), load, phi_deg)
    assert within.sum() >= 40 and percent_of_largest(found[within], truth[within]).max() <= 1.5


def test_a_nearer_edge_never_lowers_tension():
    shapes = OFFSET_HOLE.spread_shapes(200)
    found = np.array(
        [beta(OFFSET_HOLE, (x._replace(reach=x.reach * share) for x in shapes), "tension") for share in FRONT / 90]
    )
    assert (100 * (np.maximum.accumulate(found) - found) / found.max(-1, keepdims=True)).max() <= 0.5


@pytest.mark.parametrize("load", ["tension", "bearing"])
def test_a_vanishing_crack_in_a_thin_plate_feels_the_edge_as_a_through_crack_does(load):
    """Each is over its own value under tension in a wide plate."""
    shapes = [AtOffsetHole(1, 0, reach, 8, centring) for reach in (0, 0.25, 0.5) for centring in (0, 0.4, 1)]
    edges = {name: OFFSET_HOLE.ratios(shapes)[name][:, 0] for name in ("D_over_b", "b_over_W")}
    plane = {x: sg.beta("offset_hole_through_crack", c_over_D=0, **edges, loading=x) for x in (load, "tension")}
    solid = {x: beta(OFFSET_HOLE, shapes, x)[:, 15] for x in (load, "tension")}
    assert solid[load] / solid["tension"][0] == pytest.approx(plane[load] / plane["tension"][0], rel=0.025)


def test_the_lugs_default_stays_the_handbooks():
    inputs = {"a": 1, "c": 1, "t": 5, "D": 10, "W": 30, "phi_deg": 45}
    assert sg.beta(LUG.name, **inputs) == sg.beta(CENTRAL.name, **inputs, loading="bearing", cracks=1)


@pytest.mark.parametrize(
    ("family", "inside", "beyond"),
    [
        (LUG, Shape(1, 0.5, 0.3, 2), [{"depth": 0.801}, {"width": 0.501}, {"width": 0.249}, {"D_over_t": 4.01}]),
        (LUG, Shape(0.2, 0.08, 0.5, 1), [{"depth": 0.0801}, {"a_over_c": 0.199}, {"D_over_t": 0.99}]),
        (OFFSET_HOLE, AtOffsetHole(5, 0.9, 0.3, 8, 0.5), [{"depth": 0.901}, {"a_over_c": 5.01}, {"D_over_t": 8.01}]),
    ],
)
def test_beyond_the_range_there_is_no_value(family, inside, beyond):
    found = beta(family, [inside, *(inside._replace(**change) for change in beyond)], "bearing")
    assert np.isfinite(found[0]).all() and np.isnan(found[1:]).all()


def test_the_offset_holes_edge_sets_its_status():
    crack = {"a": 2, "t": 5, "D": 6, "phi_deg": 45}
    c, b, W = np.transpose([(1.8, 6, 12), (1.8, 6, np.inf), (1.81, 6, 40), (1, 5.9, 40), (3, 6, 40), (1, 6, 11.9)])
    assert sg.status(OFFSET_HOLE.name, **crack, c=c, b=b, W=W).tolist() == [1, 1, 2, 2, 3, 3]


@pytest.mark.slow
def test_the_corner_crack_at_an_offset_hole_grows_into_the_through_crack():
    part = {"D": 0.008, "b": 0.016, "W": 0.1, "tension": 80, "bearing": 120}

    def in_corner(a, y):
        at_a, at_c = 1e-11 * sg.k(OFFSET_HOLE.name, a=a, c=y[1], t=0.003, phi_deg=[90, 0], **part) ** 3
        return 1 / at_a, at_c / at_a

    def through(c, cycles):
        return [1 / (1e-11 * sg.k("offset_hole_through_crack", c=c, **part) ** 3)]

    cycles, c = solve_ivp(in_corner, (5e-4, 0.0027), (0, 5e-4), rtol=1e-8, atol=1e-12).y[:, -1]
    expected = solve_ivp(through, (c, 0.009), [cycles], rtol=1e-8).y[0, -1]
    paris = {"law": "paris", "coefficient": 1e-11, "exponent": 3}
    grown = sg.life(OFFSET_HOLE.name, a=5e-4, c=5e-4, t=0.003, **part, **paris, final_size=0.009)
    assert (grown.outcome, grown.a, grown.c) == ("final_size", 0.003, 0.009)
    assert grown.cycles == pytest.approx(expected, rel=1e-3)
