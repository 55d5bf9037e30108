"""The solver against closed forms, and against values found by other methods."""

from math import cos, pi, radians, sin, sqrt

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.special import ellipe, ellipk

import sifgrid as sg
from sifgrid import plane

HALF_PLANE = 1.1215223  # Koiter's β of an edge crack
SLIT = plane.Part(None, cracks={"a": [(-1, 0), (1, 0)]}, t=2)
HOLE = plane.Part(None, holes=[plane.hole(0, 0, D=2)])


def assert_k(tips, expected, rtol=1e-4):
    """Close to the exact K_I + iK_II, and within its own estimate."""
    errors = abs(tips.KI.values + 1j * tips.KII.values - expected)
    assert (errors <= rtol * np.abs(expected).max()).all() and (errors <= tips.error.values).all()


@pytest.mark.parametrize("angle", [0, 30, 75, 120])
def test_an_inclined_crack_under_every_remote_stress(angle):
    c, s = cos(radians(angle)), sin(radians(angle))
    tips = plane.Part(None, cracks=[[(-c, -s), (c, s)]]).solve(tension=100, transverse=40, shear=25)
    normal, shear = 100 * c * c + 40 * s * s - 50 * s * c, 60 * s * c + 25 * (c * c - s * s)
    assert_k(tips, complex(normal, shear) * sqrt(pi))
    assert tips.tip.values.tolist() == ["crack_1_start", "crack_1_end"] and tips.x.values.tolist() == [-c, c]


@pytest.mark.parametrize("a", [1e-6, 1e-8])
@pytest.mark.parametrize("mouth", [0, 1])
def test_a_speck_at_the_edge_of_a_strip(a, mouth):
    tips = plane.Part(plane.strip(1), cracks=[[(mouth, 0), (abs(mouth - a), 0)]]).solve(tension=1, bending=0.5)
    assert_k(tips, (1.5 - mouth) * HALF_PLANE * sqrt(pi * a), rtol=1e-4)


@pytest.mark.parametrize("a", [0.1, 0.45, 0.495])
def test_an_endless_row_of_cracks(a):
    tips = plane.Part(None, cracks=[[(3 - a, 2), (3 + a, 2)]], period=1).solve(tension=1, shear=2, transverse=3)
    assert_k(tips, (1 + 2j) * sqrt(np.tan(pi * a)))


def test_an_endless_row_of_pinned_holes_is_the_limit_of_finite_rows():
    """A finite row's error falls as 1/n. Its pins are reacted half on each side, and the endless row's below."""

    def middle_of(count, **period):
        xs = range(-(count // 2), count // 2 + 1)
        cracks = {str(x): [(x + 0.2, 0), (x + 0.45, 0)] for x in xs}
        part = plane.Part(None, [plane.hole(x, 0, D=0.4) for x in xs], cracks, **period)
        return float(part.solve(bearing=1, tension=0.3 + 0.2 * (not period)).KI.sel(tip="0"))

    counts = np.array([3, 5, 7, 9])
    limit = np.polyfit(1 / counts, [middle_of(count) for count in counts], 3)[-1]
    assert middle_of(1, period=1) == pytest.approx(limit, rel=1e-3)
    row = plane.Part(None, [plane.hole(0, 0, D=0.4)], period=1)
    x, stress = row.stress_along((0.2, 0), (0.8, 0), points=2001, bearing=1)
    np.testing.assert_allclose(stress[-1], stress[0], rtol=1e-4)
    assert np.trapezoid(stress, x) == pytest.approx(0.4, rel=1e-4)
    edge = row.solve(bearing=1)
    assert edge.edge_stress[edge.edge_x.argmax("point")] == pytest.approx(stress[0], rel=1e-3)


def test_two_collinear_cracks():
    gap, m = 0.05, 1 - 0.05**2
    ratio = ellipe(m) / ellipk(m)
    inner, outer = sqrt(pi / gap) * (ratio - gap**2) / sqrt(m), sqrt(pi / m) * (1 - ratio)
    tips = plane.Part(None, cracks=[[(-1, 0), (-gap, 0)], [(gap, 0), (1, 0)]]).solve(tension=1)
    assert_k(tips, np.array([outer, inner, inner, outer]))


@pytest.mark.parametrize(
    ("stress", "steps"),
    [(lambda x, y: x**3, []), (lambda x, y: np.where(x > 0.37, 1, -0.2), [0.37]),
     (lambda x, y: np.exp(-(((x - 0.9) / 0.03) ** 2)), [0.9]), (([0, 0.5, 1.3, 2], [5, -2, 4, 1]), [-0.5, 0.3])],
    ids=["cubic", "step", "spike", "samples"],
)  # fmt: skip
def test_any_stress_on_the_faces_against_the_weight_function(stress, steps):
    def at(x):
        return stress(x, 0) if callable(stress) else np.interp(x + 1, *stress)

    def exact(side):
        return quad(lambda u: at(sin(u)) * (1 + side * sin(u)), -pi / 2, pi / 2, points=np.arcsin(steps))[0] / sqrt(pi)

    assert_k(SLIT.solve(face_stress=stress), np.array([exact(-1), exact(1)]), rtol=2e-4)
    assert_k(SLIT.solve(face_shear={"a": stress}), 1j * np.array([exact(-1), exact(1)]), rtol=2e-4)


def test_forces_on_the_faces_and_in_the_sheet():
    assert_k(SLIT.solve(forces=[((0.4, 0), (0, 6))]), 3 / sqrt(pi) * np.sqrt([0.6 / 1.4, 1.4 / 0.6]))
    y = 0.7  # a pair of rivets, as in Tada's handbook
    pair = 3 / sqrt(pi * (1 + y * y)) * (1 + 1.3 / 2 * y * y / (1 + y * y))
    assert_k(SLIT.solve(forces=[((0, y), (0, 6)), ((0, -y), (0, -6))]), pair)


@pytest.mark.parametrize("c", [1e-6, 1e-8])
def test_a_speck_at_a_hole_sees_the_hoop_stress(c):
    part, root = HOLE.with_cracks([[(1, 0), (1 + c, 0)]]), HALF_PLANE * sqrt(pi * c)
    assert_k(part.solve(tension=1), 3 * root)
    assert float(part.solve(bearing=1).KI[0]) == pytest.approx(8 / pi**2 * root, rel=1e-4)


def test_pressure_in_a_hole_and_its_cracks_is_biaxial_tension():
    part = HOLE.with_cracks([[(1, 0), (2, 0.5)], [(0, -1), (0, -1.3)]])
    biaxial = part.solve(tension=7, transverse=7, rtol=1e-5)
    assert_k(part.solve(pressure=7), biaxial.KI.values + 1j * biaxial.KII.values)


def test_kirschs_stress_beside_a_hole_and_around_it():
    x, stress = HOLE.stress_along((1, 0), (40, 0), tension=1)
    np.testing.assert_allclose(stress, 1 + 0.5 / (1 + x) ** 2 + 1.5 / (1 + x) ** 4, rtol=2e-5)
    r, shear = HOLE.stress_along((0.6, 0.8), (3, 4), component="shear", transverse=1)
    np.testing.assert_allclose(shear, -0.48 * (1 + 2 / (1 + r) ** 2 - 3 / (1 + r) ** 4), atol=5e-5)
    found = HOLE.solve(tension=-20)
    np.testing.assert_allclose(found.edge_stress, -20 * (1 + 2 * (found.edge_x**2 - found.edge_y**2)), atol=2e-3)
    assert (found.Kt, abs(found.x), found.y) == pytest.approx((3, 1, 0), abs=2e-3)
    assert abs(found.stress + 60) <= found.error < 0.06


def test_lames_stress_in_a_ring():
    ring = plane.Part(plane.ring(outer_D=6, inner_D=2))
    x, stress = ring.stress_along((0, 1), (0, 3), pressure={"bore": 8, "outline": 2})
    np.testing.assert_allclose(stress, (8 - 18 + 54 / (1 + x) ** 2) / 8, atol=1e-4)


def test_the_uncracked_stress_on_the_faces_gives_the_same_k():
    """Bueckner's principle, with a slanted pin and its reaction."""
    lug, ends, loads = plane.Part(plane.lug(30, D=10)), [(4, 3), (9, 5)], {"bearing": 100, "bearing_deg": 50}
    faces = {
        name: lug.stress_along(*ends, points=801, component=component, **loads)
        for name, component in (("face_stress", "normal"), ("face_shear", "shear"))
    }
    loaded = lug.with_cracks([ends]).solve(rtol=1e-4, **loads)
    assert_k(lug.with_cracks([ends]).solve(**faces), loaded.KI.values + 1j * loaded.KII.values, rtol=2e-4)


def test_the_uncracked_stress_is_a_profile_for_the_catalogue():
    profile = plane.Part(plane.strip(50)).stress_along((0, 0), (50, 0), tension=30, bending=100)
    expected = sg.k("edge_crack", a=10, W=50, tension=30, bending=100, fit="elasticity")
    assert sg.k_from_stress("edge_crack", profile, a=10, W=50) == pytest.approx(expected, rel=0.02)


def test_clamped_ends_against_castigliano():
    """The grips' moment undoes the crack's rotation, which follows from the free strip's K by finite elements."""
    from tests.support import elasticity

    table, a, length = elasticity("edge_crack"), 0.5, 4
    fits = [np.polynomial.Chebyshev.fit(table.a_over_W, table[load] * (1 - table.a_over_W) ** 1.5, 10)
            for load in ("tension", "bending")]  # fmt: skip
    pull, bend = (lambda x, fit=fit: fit(x) / (1 - x) ** 1.5 * sqrt(pi * x) for fit in fits)
    moment = -quad(lambda x: pull(x) * bend(x), 0, a)[0] / (quad(lambda x: bend(x) ** 2, 0, a)[0] + length / 6)
    part = plane.Part(plane.strip(1, length=length), cracks=[[(0, 0), (a, 0)]], ends="clamped")
    assert float(part.solve(tension=1).KI[0]) == pytest.approx(pull(a) + moment * bend(a), rel=5e-4)


def test_a_ligament_that_is_nearly_gone():
    """Its K is Benthem and Koiter's 3.975·M/b^1.5, where rounding in the rotation of the halves could swamp it."""
    b = 1.1e-3
    tips = plane.Part(plane.strip(1), cracks=[[(0, 0), (1 - b, 0)]]).solve(bending=6)
    assert float(tips.KI[0]) == pytest.approx(3.975 / b**1.5, rel=1e-3)


def test_a_broken_ligament_and_a_tiny_hole_are_one_edge_crack():
    cracks = {"broken": [(0, 0), (0.2999, 0)], "c": [(0.3001, 0), (0.5, 0)]}
    tips = plane.Part(plane.strip(1), [plane.hole(0.3, 0, D=2e-4)], cracks).solve(tension=1)
    assert tips.tip.values.tolist() == ["c"] and float(tips.KI[0]) == pytest.approx(2.8246 * sqrt(pi / 2), rel=1e-4)


def test_a_short_kink_has_the_published_k():
    """At 45°, Amestoy and Leblond's series gives K_I = 0.7909 and K_II = 0.3233 of the straight crack's K."""
    tips = plane.Part(None, cracks=[[(-1, 0), (1, 0), (1 + 1e-6, 1e-6)]]).solve(tension=1, transverse=1)
    assert (tips.KI[1], tips.KII[1]) == pytest.approx((0.7909 * sqrt(pi), 0.3233 * sqrt(pi)), abs=2e-4)


def two_bays(outline=None, middle=0, **options):
    rivets = {"modulus": 1, "pitch": 1, "rivet_diameter": 0.2, "flexibility": 3, **options}
    bars = [plane.Stiffener(x=middle + x, area=4, broken=x == 0, **rivets) for x in (-8, 0, 8)]
    return plane.Part(outline, cracks=[[(middle - 7.5, 0), (middle + 7.5, 0)]], t=1, modulus=1, stiffeners=bars)


def test_a_two_bay_crack_against_greens_functions():
    """The value comes from the closed-form displacements of a cracked sheet under point forces, with 120 rivets."""
    found = two_bays(rivets=20).solve(tension=1)
    assert_k(found, 0.9576768 * sqrt(7.5 * pi), rtol=2e-5)
    assert found.load_above_rivet[1, 19] == pytest.approx(0, abs=1e-12)
    np.testing.assert_allclose(4 + found.rivet_load.cumsum("rivet"), found.load_above_rivet, atol=1e-12)
    assert found.stiffener_load[0] == found.load_above_rivet[0, 19] > 6


def test_endless_stiffeners_and_a_wide_strip():
    few, more = (float(two_bays(rivets=count).solve(tension=1).KI[0]) for count in (80, 160))
    assert_k(two_bays().solve(tension=1), more + (more - few) / 6, rtol=3e-4)  # what is missed falls as the cube
    strip = two_bays(plane.strip(8000), 4000, rivets=20)
    assert_k(strip.solve(tension=1), 0.9576768 * sqrt(7.5 * pi), rtol=5e-5)


def test_stiffeners_in_any_units_and_far_from_a_small_crack():
    def panel(mm, mpa):
        bars = [plane.Stiffener(x=x * mm, area=90 * mm**2, modulus=2e5 * mpa, pitch=20 * mm, rivet_diameter=4 * mm,
                                flexibility=4e-5 / (mm * mpa), rivets=30) for x in (20, 150)]  # fmt: skip
        crack = [(99 * mm, 0), (101 * mm, 0)]
        part = plane.Part(plane.strip(200 * mm), cracks=[crack], t=2 * mm, modulus=7e4 * mpa, stiffeners=bars)
        return part.solve(tension=70 * mpa, bending=35 * mpa)

    found, in_si = panel(1, 1), panel(1e-3, 1e6)
    np.testing.assert_allclose(found.stiffener_load, [90 * 200 * 1.4, 90 * 200 * 0.75], rtol=1e-3)
    np.testing.assert_allclose(found.KI, (70 + np.array([0.175, -0.175])) * sqrt(pi), rtol=1e-3)
    np.testing.assert_allclose(in_si.KI, found.KI * 1e6 * sqrt(1e-3), rtol=1e-7)
    np.testing.assert_allclose(in_si.rivet_load, found.rivet_load, atol=1e-4)


def test_a_crack_that_closes_is_flagged():
    edge = plane.Part(plane.strip(1), cracks={"left": [(0, 0), (0.2, 0)], "right": [(0.8, 0), (1, 0)]})
    assert edge.solve(bending=1).closes.values.tolist() == [False, True]
    assert not edge.solve(tension=1).closes.any() and not SLIT.solve(shear=1).closes.any()
    pinched = SLIT.solve(face_stress=lambda x, y: 3 * x**2 - 1)  # both tips open, and the middle overlaps
    assert (pinched.KI > 0).all() and pinched.closes.all()


@pytest.mark.parametrize("way", [1, -1])
def test_a_broken_ligament_that_closes_is_warned_of(way):
    part = plane.Part(plane.strip(10), [plane.hole(2, 0, D=2)], {"near": [(0, 0), (1, 0)][::way]})
    assert part.solve(tension=1).x == pytest.approx(3, abs=1e-3)
    with pytest.warns(sg.RangeWarning, match="the faces of crack 'near' overlap"):
        part.solve(tension=-1)


def test_kt_of_a_sharp_corner_is_infinite():
    part = plane.Part(None, {"square": [(0, 0), (1, 0), (1, 1), (0, 1)]})
    with pytest.warns(sg.RangeWarning, match=r"hole 'square' has a sharp corner at \(\d, \d\), so Kt is infinite"):
        assert part.solve(tension=1).Kt == np.inf
