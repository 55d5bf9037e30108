"""Lives against SciPy on the NumPy baselines, against closed forms, and against other codes' values."""

import numpy as np
import pytest
from scipy import optimize

import sifgrid as sg
from benchmarks.baselines import BASELINES, growth
from tests.life import independent

INF = np.inf
PARIS = {"law": "paris", "coefficient": 1e-10, "exponent": 3.0}


def assert_as_scipy(name, cases):
    grown = sg.life(name, **independent.stacked(cases), outside="ignore")
    *numbers, outcomes = zip(*(independent.life(name, **case) for case in cases), strict=True)
    assert grown.outcome.tolist() == list(outcomes)
    np.testing.assert_allclose([grown.cycles, grown.a, grown.c], numbers, rtol=1e-3)
    return grown


@pytest.mark.parametrize("law", ["paris", "walker", "forman", "nasgro", "table"])
def test_seeded_surface_cracks(law):
    random = np.random.default_rng(len(law))
    cases = [independent.draw("surface_crack", law, random, nearness=10.0**-i) for i in (0.05, 0.3, 0.6, 1, 2, 3, 4, 6)]
    grown = assert_as_scipy("surface_crack", cases)
    assert "fracture" in grown.outcome  # under Forman's and NASGRO's laws, that is a pole


def test_seeded_cracks_at_a_hole_that_cross_a_equal_to_c_and_break_through():
    random = np.random.default_rng(1)
    cases = [independent.draw("hole_corner_crack", "paris", random, nearness=None) for _ in range(10)]
    grown = assert_as_scipy("hole_corner_crack", cases)
    a, c, t = (np.array([case[key] for case in cases]) for key in "act")
    assert (grown.a == t).any() and ((a < c) & (grown.a > grown.c) & (grown.a < t)).any()


def test_a_block_under_a_threshold():
    random, block = np.random.default_rng(2), [(1.2, -0.3, 1), (0.9, 0.2, 10), (0.6, 0.3, 200), (-0.1, -0.4, 5)]
    cases = [independent.draw("surface_crack", "walker", random, nearness=0.6) | {"block": block} for _ in range(4)]
    # So slow a material lasts for many blocks, and the order of their cycles no longer matters.
    slow = [case | {"coefficient": case["coefficient"] / 100} for case in cases]
    assert_as_scipy("surface_crack", [{k: v for k, v in case.items() if k != "stress_ratio"} for case in slow])


def test_the_closed_form():
    n, final = np.array([[2.5], [3], [4.4], [8]]), 1e-3 * np.array([1 + 1e-7, 1.01, 20, 1e5])
    grown = sg.life(
        "center_crack", a=1e-3, W=INF, tension=90, stress_ratio=0.2, final_size=final, **PARIS | {"exponent": n}
    )
    exact = (final ** (1 - n / 2) - 1e-3 ** (1 - n / 2)) / ((1 - n / 2) * 1e-10 * (72 * np.sqrt(np.pi)) ** n)
    np.testing.assert_allclose(grown.cycles, exact, rtol=1e-4)
    assert (grown.a == final).all() and np.isnan(grown.c).all()


def test_easigrows_count_of_cycles():
    grown = sg.life(
        "center_crack", a=0.001, W=0.1, tension=100, fit="secant", final_size=0.02, **PARIS | {"coefficient": 1e-9}
    )
    assert grown.cycles == pytest.approx(8581, rel=1e-3)


def rate_at(K, **law):
    """da/dN, from a very short life of a crack with β = 1 and √(πa) = 1."""
    a = 1 / np.pi
    return 1e-7 * a / sg.life("center_crack", a=a, W=INF, tension=K, final_size=a * (1 + 1e-7), **law).cycles


NASGRO = {"law": "nasgro", "toughness": 35.16, "constraint_factor": 2, "toughness_exponent": 1, "threshold_exponent": 1}


def test_easigrows_rates():
    found = rate_at(np.array([1, 6.6]), coefficient=6.35e-10, exponent=2.5, **NASGRO)
    assert found == pytest.approx([2.44066e-10, 3.267e-8], rel=1e-4)
    assert rate_at(1, law="forman", coefficient=1e-10, exponent=3, toughness=60) == pytest.approx(
        1.694915e-12, rel=1e-5
    )


def test_newmans_closure_and_either_threshold_by_name():
    """The values of f are from damocles. NASGRO's 2024-T3 has ΔK1 = 1.22 ksi√in and Cth⁺ = 1.21, so ΔK0 = 2.91."""
    law = NASGRO | {"toughness": INF, "coefficient": 1, "exponent": 1, "cth_plus": 1.21, "intrinsic_size": 0}
    assert 1 - rate_at(1, stress_ratio=np.array([0, 0.7]), delta_k1=0, **law) == pytest.approx(
        [0.32566, 0.7125], abs=5e-5
    )
    found = rate_at(np.array([5.0, 5.0]), stress_ratio=np.zeros(2), delta_k1=1.22, **law)
    assert 5 - found / (1 - 0.32566) == pytest.approx(2.91, abs=0.005)


def test_each_tip_of_an_offset_crack_grows_by_its_own_k():
    def rates(tips):
        a, b = tips.sum() / 2, 0.02 - (tips[0] - tips[1]) / 2
        betas = (BASELINES["offset_crack"](a=a, b=b, W=0.1, loading="tension", tip=tip) for tip in ("near", "far"))
        return [growth.rate(100 * beta * np.sqrt(np.pi * a), a, **PARIS) for beta in betas]

    expected = growth.grow(rates, [0.004, 0.004], {"final_size": lambda tips: sum(tips) / 2 - 0.015})
    grown = sg.life("offset_crack", a=0.004, b=0.02, W=0.1, tension=100, final_size=0.015, **PARIS)
    assert grown.cycles == pytest.approx(expected.cycles, rel=1e-4)


def test_a_narrow_peak_in_an_own_table_breaks_the_part_and_a_dip_arrests_the_crack():
    table = sg.Table({"a_over_s": [0, 0.49, 0.5, 0.51, 0.79, 0.8, 0.81, 1]}, [1, 1, 2, 1, 1, 0.1, 1, 1])
    panel = sg.define("panel", beta=table)

    def K(a):
        return 100 * table(a) * np.sqrt(np.pi * a)

    grown = sg.life(
        panel, a=0.1, s=1, tension=100, toughness=np.array([240, 900]), threshold=30, final_size=0.95, **PARIS
    )
    assert grown.outcome.tolist() == ["fracture", "arrested"] and grown.cycles[1] == INF
    ends = optimize.brentq(lambda a: K(a) - 240, 0.49, 0.5), optimize.brentq(lambda a: K(a) - 30, 0.79, 0.8)
    assert grown.a == pytest.approx(ends, rel=1e-5)


def test_the_elasticity_fit_grows_as_its_kernel_does():
    beta = sg.kernel("embedded_crack", fit="elasticity")

    def rates(y):
        return [
            growth.rate(80 * beta(*y, 0.02, 0.1, phi) * np.sqrt(np.pi * y[0]), y[0], **PARIS) for phi in (np.pi / 2, 0)
        ]

    expected = growth.grow(rates, [0.001, 0.004], {"final_size": lambda y: y[0] - 0.0085})
    part = {"t": 0.02, "W": 0.1, "fit": "elasticity"}
    grown = sg.life("embedded_crack", a=0.001, c=0.004, tension=80, final_size=0.0085, **part, **PARIS)
    assert (grown.cycles, grown.c) == pytest.approx((expected.cycles, expected.lengths[1]), rel=1e-4)
