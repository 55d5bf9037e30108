"""The elasticity fits against solves that had no part in making them, against published values, and against physics."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import sifgrid as sg
from benchmarks import cases
from sifgrid.solutions import fitted
from sifgrid.solutions.declaration import UNCHECKED
from studies.solid_elements import errors
from studies.solid_elements.__main__ import FITTED
from studies.solid_elements.families import FAMILIES, Shape
from studies.solid_elements.solves import CHECKING, FITTING
from studies.solid_elements.validation import irwin
from tests.support import percent_of_largest

INF = np.inf
FRONT = np.linspace(0, 90, 61)
ASPECTS = np.geomspace(0.2, 5, 21)
FITS = [case for case in cases.elasticity_cases() if case.solution in FAMILIES]
EVERY_FIT = pytest.mark.parametrize("case", FITS, ids=lambda case: case.label)


def beta(name, shapes, phi_deg=FRONT, **options):
    """[shape, angle]. Every call has the same inputs, so that each fit compiles once."""
    return errors.betas(FAMILIES[name], list(shapes), np.asarray(phi_deg, float), **{**options, "fit": "elasticity"})


def allowed(load):
    return 1.5 if load == "bending" else 1.0


@EVERY_FIT
def test_fresh_solves(case):
    family, load, cracks = FAMILIES[case.solution], case.options["loading"], case.options.get("cracks")
    truth = CHECKING.read(family, cracks)[load]
    assert len(truth.shapes) >= 60 and set(truth.shapes).isdisjoint(FITTING.read(family, cracks)[load].shapes)
    ends = ((family.slenderest, 5), (0, 0.9), (0, 0.7), (0.5, 8))[: family.dimensions]
    free = [sum(value not in pair for value, pair in zip(shape, ends, strict=False)) for shape in truth.shapes]
    assert 3 * sum(count <= 1 for count in free) >= len(free) and free.count(0) == 2**family.dimensions

    error = percent_of_largest(beta(case.solution, truth.shapes, truth.phi_deg, **case.options), truth.beta)
    assert error.max() <= allowed(load) and np.sqrt(np.mean(error**2)) <= 0.3


@pytest.mark.parametrize("family", FITTED.values(), ids=FITTED)
@pytest.mark.slow
def test_the_stated_errors_are_the_measured_ones(family):
    def ends(errors):
        loads = ((fit, *pair) for fit, by_load in errors.items() for pair in by_load.items())
        return {(fit, load, n, end): one[n][end] for fit, load, one in loads for n in one for end in ("low", "high")}

    for name, measured in errors.measure(family).items():
        assert ends(fitted.read("errors")[name]) == pytest.approx(ends(measured), abs=0.011)
    assert all("3-D" in one.error and "unconservative" in one.error for one in sg.solution(family.solution).formulas)


def test_only_the_bar_and_the_through_cracks_in_vessels_are_unchecked():
    unchecked = {name for name, error in sg.catalogue()["error"].items() if UNCHECKED in error}
    assert unchecked == {"round_bar_crack", "cylinder_axial_crack", "vessel_inclined_crack"}


# One corner crack at a hole, at φ = 10° and 80°: the hp finite elements of the USAF Academy's CAStLE, model-digitised
# from plots in the SIFBench notebooks (MIT licence) to about 0.8%. The shape of their pin's pressure is not stated.
@pytest.mark.parametrize(
    ("shape", "load", "published", "percent"),
    [
        ((0.5, 0.2, 1.6, 4.0), "tension", (1.224, 2.248), 2),
        ((2.0, 0.9, 3.0, 2.0), "tension", (2.1251, 1.9826), 2),
        ((0.8, 0.7, 2.5, 2.8), "bending", (0.9732, 0.1296), 2.5),
        ((5.0, 0.9, 1.6, 6.4), "bending", (0.5059, -0.3213), 2.5),
        ((0.5, 0.2, 1.6, 4.0), "bearing", (0.3876, 0.8259), 5.5),
        ((2.0, 0.9, 3.0, 2.0), "bearing", (1.1235, 1.0732), 5.5),
    ],
)
def test_published_corner_cracks_at_a_hole(shape, load, published, percent):
    aspect, depth, hole, W_over_D = shape
    same = Shape(aspect, depth, (hole + 2 * depth / aspect) / (hole * W_over_D), hole)
    found = beta("hole_corner_crack", [same], [10, 80], loading=load, cracks=1)
    assert percent_of_largest(found, np.array(published)).max() <= percent


def test_a_small_embedded_crack_is_irwins_ellipse():
    found = beta("embedded_crack", (Shape(aspect, 0, 0) for aspect in ASPECTS))
    assert percent_of_largest(found, np.array([irwin(aspect, FRONT) for aspect in ASPECTS])).max() <= 0.4


@pytest.mark.parametrize("name", ["corner_crack", "embedded_crack"])
@given(st.floats(0.2, 5), st.floats(0, 0.7), st.floats(0, 0.7))
def test_a_and_t_swap_with_c_and_W(name, aspect, depth, width):
    turned = beta(name, [Shape(1 / aspect, width, depth)], 90 - FRONT) / np.sqrt(aspect)
    assert percent_of_largest(beta(name, [Shape(aspect, depth, width)]), turned).max() <= 1


@pytest.mark.parametrize("name", ["surface_crack", "corner_crack"])
def test_a_vanishing_crack_feels_bending_as_tension(name):
    shapes = [Shape(aspect, 0, width) for aspect in ASPECTS for width in (0, 0.3, 0.7)]
    assert percent_of_largest(beta(name, shapes, loading="bending"), beta(name, shapes)).max() <= 1


@pytest.mark.parametrize("cracks", [1, 2])
def test_a_vanishing_crack_in_a_thin_plates_bore_feels_kirschs_stress(cracks):
    """At D/t = 8, the stress half way along the bore is within 1% of the plane solution's."""
    flat = beta("surface_crack", (Shape(1 / aspect, 0, 0) for aspect in ASPECTS), 90 - FRONT) / ASPECTS[:, None] ** 0.5
    for load, stress in (("tension", 3), ("bearing", 8 / np.pi**2)):
        found = beta("hole_surface_crack", (Shape(k, 0, 0, 8) for k in ASPECTS), loading=load, cracks=cracks)
        assert percent_of_largest(found, stress * flat).max() <= 2


@EVERY_FIT
@given(st.floats(0.2, 5), st.floats(0, 0.9), st.floats(0, 0.7), st.floats(0.5, 8))
def test_the_limits_are_reached_smoothly(case, aspect, depth, width, hole):
    """a → 0, W → inf, and a/c → 1 from both sides."""
    pairs = [
        (Shape(aspect, 0, width, hole), Shape(aspect, 1e-9, width, hole)),
        (Shape(aspect, depth, 0, hole), Shape(aspect, depth, 1e-7, hole)),
        (Shape(1 - 1e-9, depth, width, hole), Shape(1 + 1e-9, depth, width, hole)),
    ]
    limit, near = (beta(case.solution, shapes, **case.options) for shapes in zip(*pairs, strict=True))
    assert percent_of_largest(near, limit).max() < 1e-3


def worst_fall(values):
    """How far, in per cent of the front's largest value, any value lies below an earlier one on the first axis."""
    return (100 * (np.maximum.accumulate(values) - values) / values.max(-1, keepdims=True)).max()


@pytest.mark.parametrize("case", [case for case in FITS if case.options["loading"] != "bending"], ids=lambda c: c.label)
def test_no_ripple(case):
    """A narrower strip never lowers β, and K rises with the depth, but for one dip near the far face."""
    family = FAMILIES[case.solution]
    shapes = family.spread_shapes(200)
    narrowing = [[shape._replace(width=width) for shape in shapes] for width in np.linspace(0, 0.7, 29)]
    assert worst_fall(np.array([beta(family.name, row, **case.options) for row in narrowing])) <= 0.3
    if case.options["loading"] == "tension":
        depths = np.linspace(0.01, 0.9, 90)
        growing = [[shape._replace(depth=depth, width=0) for shape in shapes] for depth in depths]
        K = np.array([beta(family.name, row, **case.options) for row in growing]) * depths[:, None, None] ** 0.5
        assert worst_fall(K[depths <= 0.7]) == 0
        assert (np.diff(np.diff(K, axis=0) < 0, axis=0).sum(0) <= 2).all()


@pytest.mark.parametrize(
    ("shape", "solved"),
    [
        (Shape(0.2, 0, 0, 1.145), {0.76: 1.6021, 0.88: 1.5875}),
        (Shape(0.3065, 0, 0, 0.6211), {0.7: 1.1749, 0.75: 1.1808, 0.8: 1.1821, 0.85: 1.1823, 0.9: 1.1919}),
    ],
)
def test_the_dip_of_k_in_the_bore_near_the_far_face_is_the_solvers(shape, solved):
    """β·√(a/t) at φ = 87°, from solves on the standard mesh that had no part in the fit."""
    found = beta("hole_corner_crack", (shape._replace(depth=depth) for depth in solved), cracks=1)[:, -1]
    ratio = found * np.sqrt(list(solved)) / list(solved.values())
    assert ratio == pytest.approx(1, abs=0.005) and np.ptp(ratio) < 0.002


@pytest.mark.parametrize("name", ["hole_corner_crack", "hole_surface_crack"])
def test_two_cracks_are_never_below_one(name):
    shapes = FAMILIES[name].spread_shapes(4000)
    one, two = (beta(name, shapes, loading="tension", cracks=cracks) for cracks in (1, 2))
    stated = max(max(-e["low"], e["high"]) for e in fitted.read("errors")[name]["elasticity"]["tension"].values())
    assert (100 * (one - two) / two.max(1, keepdims=True)).max() <= stated


@pytest.mark.parametrize(
    ("name", "same"),
    [
        ("surface_crack", [[0, 1, 3, 177, 180], [40, 140]]),
        ("corner_crack", [[0, 3], [87, 90]]),
        ("embedded_crack", [[20, -20, 160, 380]]),
        ("hole_corner_crack", [[0, 2, 3], [87, 89, 90]]),
        ("hole_surface_crack", [[87, 90, -90], [10, -10]]),
    ],
)
def test_the_front_is_symmetric_and_held_at_a_free_surface(name, same):
    options = {"cracks": FAMILIES[name].crack_counts[0]}
    for angles in same:
        (found,) = beta(name, [Shape(0.5, 0.5, 0.3, 2)], angles, **options)
        assert found == pytest.approx(found[0], rel=1e-12)
    assert np.ptp(beta(name, [Shape(0.5, 0.5, 0.3, 2)], [3, 3.5], **options)) > 0


@pytest.mark.parametrize("name", FAMILIES)
def test_beyond_the_range_there_is_no_value(name):
    family, inside = FAMILIES[name], Shape(1, 0.5, 0.3, 2)
    beyond = [{"a_over_c": 5.01}, {"depth": 0.901}, {"width": 0.701}]
    beyond += [
        {"a_over_c": 0.01, "depth": 0.901} if name == "surface_crack" else {"a_over_c": 0.99 * family.slenderest}
    ]
    beyond += [{"D_over_t": 0.499}, {"D_over_t": 8.01}] if family.hole else []
    inputs = family.ratios([inside._replace(**change) for change in beyond]) | {"phi_deg": FRONT, "fit": "elasticity"}
    inputs |= {"cracks": 1} if family.hole else {}
    assert (sg.status(name, **inputs) == sg.Status.EXTRAPOLATED).all()
    with pytest.warns(sg.RangeWarning, match="no value beyond the fit's"):
        assert np.isnan(sg.beta(name, **inputs)).all()


PART = {"t": 5.0, "D": 6.0, "W": 30.0, "cracks": 2, "fit": "elasticity"}


@pytest.mark.slow
def test_kernels_tables_and_design_questions_take_it():
    name, loads = "hole_corner_crack", {"tension": 100, "bearing": 150}
    kernel = sg.kernel(name, loading="bearing", cracks=2, fit="elasticity")
    one = sg.beta(name, a=1, c=1.5, phi_rad=1, loading="bearing", **PART)
    assert kernel(1, 1.5, 5, 6, 30, 1) == one and np.isnan(kernel(4.6, 1.5, 5, 6, 30, 1))
    table = sg.table(name, {"a": (0.5, 4)}, c=1.5, phi_rad=1, loading="bearing", **PART)
    assert table(a=1) == pytest.approx(one, rel=1e-3)
    a = sg.critical_size(name, a_over_c=0.8, toughness=800, **loads, **PART)
    assert sg.k(name, a=a, a_over_c=0.8, phi_deg=FRONT, **loads, **PART).max() == pytest.approx(800, rel=1e-4)


def test_the_handbook_stays_the_default_and_points_to_the_loads_that_it_lacks():
    inputs = {"a": 1, "c": 1, "t": 5, "D": 6, "W": 30, "phi_deg": 45, "cracks": 2}
    both = sg.sweep("hole_corner_crack", **inputs, fit=["handbook", "elasticity"])["beta"].values
    assert both[0] == sg.beta("hole_corner_crack", **inputs) != both[1]
    for name in ("hole_corner_crack", "hole_surface_crack"):
        with pytest.raises(sg.InputError, match="fit=elasticity has one"):
            sg.k(name, **inputs, bearing=100)
