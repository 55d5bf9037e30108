"""Lives in the order of their cycles, against other codes and against a plain loop."""

import itertools
import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import sifgrid as sg
from tests.life import plain_loop

PANEL = {"a": 0.004, "W": 0.1, "final_size": 0.02, "tension": 100.0, "fit": "secant", "toughness": 1000.0}
PANEL |= {"law": "walker", "coefficient": 1e-10, "exponent": 3, "walker_exponent": 0.5}
ZONE = {"yield_strength": 450, "constraint": 1}
WILLENBORG = {"retardation": "willenborg", **ZONE, "shutoff_ratio": 3}
OVERLOADS = [(1.6, 0.5, 1), (1, 0.5, 999)]


def panel(**changes):
    return sg.life("center_crack", **PANEL | changes)


def assert_as_the_loop(name, block, case, rel=1e-3):
    grown = sg.life(name, block=block, **case, outside="ignore")
    expected = plain_loop.life(name, plain_loop.cycles_of(block), **case)
    assert (grown.outcome, grown.cycles) == (expected.outcome, pytest.approx(expected.cycles, rel=rel, abs=1))
    return grown, expected


@pytest.mark.parametrize(
    ("inputs", "cycles"),
    [
        ({"block": OVERLOADS}, 82_118),
        ({"block": OVERLOADS, **WILLENBORG}, 133_634),
        ({"block": OVERLOADS, **WILLENBORG, "shutoff_ratio": 2.3}, 193_941),
        ({"block": [(1.8, 0.1, 1), (1, 0.1, 999)], **WILLENBORG}, 119_055),
        ({"block": OVERLOADS, "retardation": "wheeler", **ZONE, "constraint": 2, "wheeler_exponent": 1.4}, 281_780),
    ],
)
def test_the_lives_of_easigrow(inputs, cycles):
    """From Easigrow 2.0.1. It has no Wheeler model of this form, so the last is from a plain loop."""
    assert panel(**inputs).cycles == pytest.approx(cycles, rel=1e-4)


@pytest.mark.parametrize(("before", "cycles"), [([], 51), ([(1.5, 0, 1)], 82), ([(1, 0, 10), (1.5, 0, 1)], 78)])
def test_the_lives_in_the_tests_of_damocles(before, cycles):
    wide = {"a": 0.001, "W": math.inf, "tension": 1000.0, "toughness": 100.0, "walker_exponent": 1}
    model = WILLENBORG | {"yield_strength": 1000, "shutoff_ratio": 2, "net_section": "ignored"}
    grown = panel(**wide, **model, block=[*before, (1, 0, 1000)])
    assert (grown.cycles, grown.outcome) == (cycles, "fracture")


@pytest.mark.parametrize(
    ("name", "law", "model"),
    [
        pytest.param("center_crack", "nasgro", "willenborg", marks=pytest.mark.slow),
        pytest.param("surface_crack", "table", "wheeler", marks=pytest.mark.slow),
        ("hole_corner_crack", "walker", "willenborg"),
    ],
)
def test_seeded_lives(name, law, model):
    random = np.random.default_rng(1)
    for levels in (3, 10, 60):
        case = plain_loop.draw(name, law, model, random, quickness=4)
        assert_as_the_loop(name, plain_loop.draw_block(random, levels), case)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "law", "model"),
    [
        *itertools.product(["center_crack"], ["paris", "forman", "table"], [None, "willenborg", "wheeler"]),
        ("hole_corner_crack", "nasgro", None),
        ("hole_corner_crack", "nasgro", "wheeler"),
        ("surface_crack", "forman", None),
    ],
)
def test_seeded_lives_under_every_law(name, law, model):
    test_seeded_lives(name, law, model)


@pytest.mark.slow
def test_a_residual_stress_shifts_the_cycles_and_their_zones():
    random = np.random.default_rng(3)
    for residual in (-40, 90):
        case = plain_loop.draw("surface_crack", "walker", "willenborg", random, quickness=8)
        case |= {"residual_0": residual, "final_size": 0.7 * case["t"]}
        assert_as_the_loop("surface_crack", plain_loop.draw_block(random, 10), case)


def test_the_zone_of_an_overload_outlasts_breakthrough():
    """The only overload is the cycle that takes the crack through."""
    case = plain_loop.draw("hole_corner_crack", "walker", "willenborg", np.random.default_rng(0), quickness=0.1)
    case |= {"a": 0.8999 * case["t"], "c": 1.2 * case["t"], "toughness": 200, "shutoff_ratio": 3, "constraint": 1}
    grown, _ = assert_as_the_loop("hole_corner_crack", [(2.4, 0, 1), (1, 0, 20_000)], case)
    assert grown.cycles > 1.3 * sg.life("hole_corner_crack", block=[(1, 0, 20_000)], **case).cycles


def test_a_life_of_a_few_repeats_is_right_to_the_cycle():
    random = np.random.default_rng(4)
    for toughness in (1000.0, 36.0, 25.0):
        block, case = plain_loop.draw_block(random, 150), PANEL | {"toughness": toughness, "coefficient": 1e-9}
        grown, expected = assert_as_the_loop("center_crack", block, case, rel=0)
        assert grown.repeats < 10 and grown.a == pytest.approx(expected.a, rel=1e-3)


def test_fracture_waits_for_the_peak_in_a_longer_life():
    """The mean rate alone would end it up to one repeat early, which is 2% here."""
    block, case = [(1, 0.2, 150), (1.5, 0, 1), (0.8, 0.3, 200)], PANEL | {"toughness": 35.0, "coefficient": 4e-10}
    grown, _ = assert_as_the_loop("center_crack", block, case, rel=0)
    assert grown.repeats > 20 and grown.cycles % 351 == 150


def test_skipped_repeats_change_nothing():
    """The second level crosses the threshold on the way, which puts a jump in the growth of a repeat."""
    block, case = [(1.4, 0.1, 1), (0.75, 0.4, 6), (1, 0, 2)], PANEL | WILLENBORG | {"threshold": 5.0}
    grown, _ = assert_as_the_loop("center_crack", block, case | {"coefficient": 3e-10}, rel=2e-4)
    assert grown.repeats > 2000
    # With all else the same, a material that is a billion times slower lasts that much longer.
    slow, slower = (panel(block=block, **case | {"coefficient": C}).cycles for C in (1e-13, 1e-22))
    assert slower == pytest.approx(1e9 * slow, rel=1e-3)


@pytest.mark.slow
def test_a_row_of_very_many_cycles():
    """Past the overload's zone the crack grows as if there had been none."""
    block = [(1.6, 0.5, 1), (1, 0.5, 10**15)]
    slow, slower = (panel(block=block, **WILLENBORG, coefficient=C).cycles for C in (1e-10, 1e-16))
    assert slower == pytest.approx(1e6 * slow, rel=2e-4)
    assert slow == pytest.approx(
        plain_loop.life("center_crack", [(1.6, 0.5)] + [(1, 0.5)] * 10**5, **PANEL, **WILLENBORG)[0], rel=1e-4
    )


@settings(max_examples=15)
@given(seed=st.integers(0, 10**6))
def test_a_point_does_not_depend_on_its_neighbours(seed):
    random = np.random.default_rng(seed)
    blocks = [plain_loop.draw_block(random, levels) for levels in (4, 30, 100)]
    each = {"block": [blocks[i] for i in random.integers(0, 3, 20)], "tension": random.uniform(60, 160, 20)}
    each |= {"toughness": random.uniform(20, 60, 20), "coefficient": 10 ** random.uniform(-11, -8, 20)}
    together = panel(**WILLENBORG, **each)
    for i in random.integers(0, 20, 4):
        alone = panel(**WILLENBORG, **{name: values[i] for name, values in each.items()})
        assert (alone.cycles, alone.a, alone.outcome) == (together.cycles[i], together.a[i], together.outcome[i])


@settings(max_examples=25)
@given(seed=st.integers(0, 10**6))
def test_retardation_never_shortens_a_life_and_fades_with_its_strength(seed):
    block = plain_loop.draw_block(np.random.default_rng(seed), 20)
    strong, weak, none = panel(block=block, **WILLENBORG | {"shutoff_ratio": np.array([2.5, 5, 1e9])}).cycles
    assert strong >= weak * (1 - 1e-4) and weak >= none * (1 - 1e-4)
    assert none == pytest.approx(panel(block=block).cycles, rel=1.2e-3)


@pytest.mark.slow
def test_the_models_as_an_axis():
    models, inputs = ["none", "willenborg", "wheeler"], {"block": OVERLOADS, **ZONE}
    inputs |= {"shutoff_ratio": 3, "wheeler_exponent": 1.4, "constraint": np.array([1, 1, 2])}
    assert panel(retardation=models, **inputs).cycles == pytest.approx([82_118, 133_634, 281_780], rel=1e-4)


def test_the_net_section_yields_at_an_overload():
    grown = panel(block=OVERLOADS, **WILLENBORG | {"yield_strength": 200})
    assert grown.outcome == "net_section_yield" and grown.cycles % 1000 == 0
    assert 0 <= grown.a / (0.05 * (1 - 160 / 200)) - 1 < 0.02


def test_cracks_that_do_not_grow_or_have_no_life():
    inputs = WILLENBORG | {"threshold": np.array([50, 0, 0]), "shutoff_ratio": np.array([3, 1, 3])}
    with pytest.warns(sg.RangeWarning, match="1 impossible: needs a finite shutoff_ratio > 1.*part's edge|2 of 3"):
        grown = panel(block=OVERLOADS, **inputs, a=np.array([0.004, 0.004, 0.06]))
    assert list(grown.outcome) == ["no_growth", "no_life", "no_life"] and grown.cycles[0] == math.inf


def test_a_rare_overload_is_not_applied_in_every_repeat():
    with pytest.warns(sg.RangeWarning, match="at least half a cycle in each row"):
        assert math.isnan(panel(block=[(1.6, 0.5, 0.001), (1, 0.5, 1)], **WILLENBORG).cycles)


@pytest.mark.parametrize(
    ("inputs", "message"),
    [
        ({"retardation": "willenborg", **ZONE}, "needs shutoff_ratio"),
        ({"retardation": "wheeler", "wheeler_exponent": 1}, r"needs yield_strength \(σy\) and constraint"),
        ({**WILLENBORG, "wheeler_exponent": 1}, "does not use wheeler_exponent"),
        ({"shutoff_ratio": 3}, "only retardation uses shutoff_ratio"),
        ({"sequence": [0, 1, 0.5, 0.8]}, "a block or a sequence, not both"),
    ],
)
def test_what_is_refused(inputs, message):
    with pytest.raises(sg.InputError, match=message):
        panel(block=OVERLOADS, **inputs)


def test_a_history_shows_the_delay_after_each_overload():
    grown = panel(block=[(1.8, 0.1, 1), (1, 0.1, 19_999)], **WILLENBORG | {"shutoff_ratio": 2.3})
    history = grown.history()
    assert (history.cycles[-1], history.a[-1]) == (grown.cycles, grown.a) and (np.diff(history.cycles) > 0).all()
    stop = 21_000
    expected = plain_loop.life(
        "center_crack", [(1.8, 0.1)] + [(1, 0.1)] * 19_999, stop, **PANEL, **WILLENBORG | {"shutoff_ratio": 2.3}
    )
    assert np.interp(stop - 1, history.cycles, history.a) == pytest.approx(expected.a, rel=1e-4)
    before, after = np.diff(np.interp([19_500, 20_000, 20_500], history.cycles, history.a))
    assert after < before / 3


@pytest.mark.slow
def test_each_way_to_end_is_that_of_the_mean_rate():
    """Wheeler's model with m = 0 retards nothing."""
    wide = {"a": 0.001, "W": math.inf, "block": [(1.3, 0, 1), (1, 0, 10)], "outside": "ignore"}
    paris, idle = (
        {"law": "paris", "coefficient": 1e-11, "exponent": 3},
        {"retardation": "wheeler", "wheeler_exponent": 0},
    )
    cases = {
        "arrested": {**paris, "splitting": 0.001, "t": 0.002, "threshold": 5},
        "left_rate_table": {"law": "table", "rate_table": [(K, 1e-11 * K**3) for K in (1, 20)], "tension": 100},
        "left_range": {"law": lambda delta_K: 1e-11 * delta_K**3 * (1 - delta_K / 20) ** 0.01, "tension": 100},
    }
    for outcome, inputs in cases.items():
        mean = sg.life("center_crack", **wide, **inputs)
        grown = sg.life("center_crack", **wide, **inputs, **idle, **ZONE, net_section="ignored")
        assert (mean.outcome, grown.outcome) == (outcome, outcome)
        assert (grown.cycles, grown.a) == pytest.approx((mean.cycles, mean.a), rel=2e-4)


@pytest.mark.slow
def test_each_tip_of_an_offset_crack_has_its_own_zone():
    block, W, near, far = [(1.7, 0, 1), (1, 0.1, 300)], 0.1, 0.016, 0.024  # the tips, from the nearer edge
    case = {"law": "paris", "coefficient": 2e-9, "exponent": 3, **WILLENBORG}
    beta = [sg.kernel("offset_crack", tip=tip) for tip in ("near", "far")]
    grown = sg.life("offset_crack", a=0.004, b=0.02, W=W, tension=100, final_size=0.009, block=block, **case)
    tips, edges, cycles = [-near, far], [-1, -1], itertools.cycle(plain_loop.cycles_of(block))
    for count in itertools.count():  # noqa: B007
        (peak, valley), a = next(cycles), sum(tips) / 2
        if a >= 0.009:
            break
        K = [100 * math.sqrt(math.pi * a) * one(a, a - tips[0], W) for one in beta]
        for i in range(2):
            more, edges[i] = plain_loop.advance(peak * K[i], valley * K[i], a, tips[i], edges[i], case)
            tips[i] += more
    assert grown.cycles == pytest.approx(count, abs=1)


@pytest.mark.slow
def test_a_second_crack_of_no_length_stays_so():
    hole = {"D": 0.006, "b": 0.02, "W": 0.06, "tension": 100, "final_size": 0.008, "block": OVERLOADS, **WILLENBORG}
    hole |= {"law": "paris", "coefficient": 1e-13, "exponent": 3}
    grown = sg.life("offset_hole_two_cracks", c1=0.001, c2=0.0, **hole)
    assert grown.c2 == 0
    assert grown.cycles == pytest.approx(sg.life("offset_hole_through_crack", c=0.001, **hole).cycles, rel=0.01)


def test_a_list_of_models_with_units():
    stated = {"a": "4 mm", "W": "100 mm", "final_size": "20 mm", "tension": "100 MPa", "toughness": "1000 MPa√m"}
    stated |= {
        **WILLENBORG,
        "yield_strength": "450 MPa",
        "law_units": "m, MPa√m",
        "retardation": ["none", "willenborg"],
    }
    assert panel(**stated, block=OVERLOADS).cycles == pytest.approx([82_118, 133_634], rel=1e-4)


def test_retardation_without_a_history_says_that_it_does_nothing(cli):
    ran = cli("life", "center_crack", *(f"{name}={value}" for name, value in (PANEL | WILLENBORG).items()))
    assert "retardation changes nothing" in ran.out


@pytest.mark.slow
def test_a_straight_flaw_is_the_limit_of_a_long_one():
    flaw = {"a": 0.001, "c": np.array([math.inf, 1e3]), "t": 0.01, "W": math.inf, "fit": "elasticity", "tension": 100}
    law = {"law": "paris", "coefficient": 1e-10, "exponent": 3}
    straight, long = sg.life("surface_crack", **flaw, **law, **WILLENBORG, block=OVERLOADS, final_size=0.005).cycles
    assert straight == pytest.approx(long, rel=2e-3)
