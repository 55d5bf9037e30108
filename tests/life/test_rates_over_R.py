"""Growth by a table over several R: on its curves, between them, and beyond its columns and its rows."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import sifgrid as sg
from sifgrid.compiler import machine_code

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

SIZE, STEP = 0.01, 1e-6


def rate(table, K_max, R, **inputs):
    """From the cycles that a crack in a wide plate takes to grow by a millionth."""
    stress = np.array(K_max, float) / np.sqrt(np.pi * SIZE)
    crack = {"a": SIZE, "W": np.inf, "tension": stress, "final_size": SIZE * (1 + STEP), "outside": "ignore"}
    grown = sg.life("center_crack", **crack, law="table", rate_table=table, stress_ratio=R, **inputs)
    return np.where(grown.outcome == "final_size", SIZE * STEP / np.maximum(grown.cycles, 1e-300), np.nan)


def walker(K_max, R, gamma=0.6):
    return 1e-10 * (np.asarray(K_max) * (1 - np.maximum(R, 0)) ** gamma) ** 3


def curve(R, K_max=(2, 7, 60), gamma=0.6):
    return [(K * (1 - R), walker(K, R, gamma)) for K in K_max]


def near(expected):
    return pytest.approx(expected, rel=1e-4)


@st.composite
def tables(draw):
    """Rates, stress ratios, and ΔK by rate and ratio. The curves bend, and each rate has its own γ."""
    ratios = np.array(sorted(draw(st.sets(st.integers(0, 9), min_size=2, max_size=5)))) / 10
    rows = draw(st.integers(2, 20))
    random = np.random.default_rng(draw(st.integers(0, 1000)))
    rates = 1e-11 * np.cumprod(random.uniform(1.2, 4, rows))
    gammas = np.linspace(*sorted(random.uniform(0.1, 0.9, 2)), rows)[:, None]
    K_max = np.cumprod(random.uniform(1.05, 1.4, rows))[:, None] / (1 - ratios) ** gammas
    return rates, ratios, K_max * (1 - ratios) * random.uniform(0.99, 1.01, K_max.shape)


def as_mapping(rates, ratios, ranges):
    return {R: np.column_stack([column, rates]) for R, column in zip(ratios, ranges.T, strict=True)}


@given(tables(), st.floats(0, 1), st.floats(0.01, 0.99))
def test_between_curves_each_rate_follows_walkers_equation(table, across, along):
    rates, ratios, ranges = table
    R = ratios[0] + across * np.ptp(ratios)
    at_R = np.array([np.interp(-np.log(1 - R), -np.log(1 - ratios), row) for row in np.log(ranges)])
    log_range = at_R[0] + along * np.ptp(at_R)
    expected = np.exp(np.interp(log_range, at_R, np.log(rates)))
    assert rate(as_mapping(*table), np.exp(log_range) / (1 - R), R) == near(expected)


@given(tables(), st.floats(0.001, 0.999))
def test_above_the_last_curve_growth_lies_between_that_at_the_same_range_and_at_the_same_maximum(table, beyond):
    _, ratios, ranges = table
    R, last = ratios[-1] + beyond * (1 - ratios[-1]), ratios[-1]
    K_max = np.geomspace(*ranges[[0, -1], -1], 12)[1:-1] / (1 - last)
    found = rate(as_mapping(*table), K_max, R)
    assert (np.diff(found) > 0).all() and (found <= 1.0001 * rate(as_mapping(*table), K_max, last)).all()
    same_range = rate(as_mapping(*table), K_max * (1 - last) / (1 - R), R)
    assert not (same_range < 0.9999 * rate(as_mapping(*table), K_max, last)).any()


def test_curves_with_rows_of_their_own_give_walkers_law_at_any_higher_R_and_below_their_rows():
    table = {0: curve(0), 0.3: curve(0.3, (3, 4, 5, 50)), 0.7: curve(0.7, (5, 40))}
    R, K_max = np.array([-2, 0, 0.1, 0.3, 0.55, 0.7, 0.8, 0.99]), np.array([[0.5], [3], [35]])
    assert rate(table, K_max, R) == near(walker(K_max, R))


def test_below_the_first_curve_a_cycle_keeps_its_tensile_range():
    table = {0.2: curve(0.2), 0.5: curve(0.5)}
    assert rate(table, [10 / 0.9, 10, 10], np.array([0.1, 0, -1])) == near([walker(10 / 0.8, 0.2)] * 3)


def test_a_walker_exponent_shifts_the_nearest_curve_and_nothing_between():
    table, R = {0.2: curve(0.2), 0.5: curve(0.5)}, np.array([-1, 0, 0.3, 0.8])
    shifts = np.array([0.8**-0.9, 0.8**-0.9, 1, 0.4**0.9])
    assert rate(table, 10, R, walker_exponent=0.9) == near(walker(10 * shifts, [0.2, 0.2, 0.3, 0.5]))


def test_a_negative_curve_holds_the_whole_range_and_its_maximum_is_kept_below_it():
    table = {-1: [(2 * K, 2 * walker(K, 0)) for K in (2, 60)], 0: curve(0)}
    assert rate(table, 10, np.array([-3, -1, 1 - 2**0.5, 0])) == near(walker(10, 0) * np.array([2, 2, 2**0.5, 1]))


def test_the_corner_at_zero_is_not_cut():
    R = np.array([-0.5, 0, 0.1])
    assert rate({-1: curve(-1), 0.3: curve(0.3), 0.6: curve(0.6)}, 10, R) == near(walker(10, R))
    assert rate({-1: curve(-1), 0.3: curve(0.3)}, 10, R) == near(walker(10, R))


def test_one_curve_at_another_ratio():
    R = np.array([-1, 0, 0.5, 0.8])
    assert rate({0.5: curve(0.5)}, 10, R, walker_exponent=0.6) == near(walker(10, R))
    assert rate({0.5: curve(0.5)}, [10, 5, 10], np.array([0.5, 0, 0.6]))[:2] == near([walker(10, 0.5)] * 2)
    with pytest.warns(UserWarning, match="is for R < 0, and its ΔK is read as the whole range"):
        assert rate({-1: curve(-1)}, 10, R, walker_exponent=0.6) == near(walker(10, R))
    crack = {"a": SIZE, "W": np.inf, "tension": 50.0, "final_size": 0.02, "law": "table", "outside": "raise"}
    with pytest.raises(ValueError, match="walker_exponent, since the table is for"):
        sg.life("center_crack", **crack, rate_table={0.5: curve(0.5)}, stress_ratio=0.6)


def test_a_life_ends_at_the_last_row_for_its_R():
    table, R = {0: curve(0, (2, 40)), 0.75: curve(0.75, (2, 20))}, np.array([0, 0.5, 0.75])
    crack = {"a": 0.001, "W": np.inf, "tension": 100.0, "final_size": 1.0}
    with pytest.warns(sg.RangeWarning, match="rose past the rate table"):
        grown = sg.life("center_crack", **crack, law="table", rate_table=table, stress_ratio=R)
    assert 100 * np.sqrt(np.pi * grown.a) == near([40, 800**0.5, 20])


def test_a_new_table_over_R_compiles_nothing():
    rate(curve(0), 10, 0.0)
    before = len(machine_code._addresses)
    for ratios in ((0, 0.5), (0.1, 0.2, 0.7)):
        assert rate({R: curve(R) for R in ratios}, 10, 0.3) == near(walker(10, 0.3))
    assert len(machine_code._addresses) == before


def test_cycles_beyond_the_table_are_pointed_out_once_they_cause_a_tenth_of_the_growth():
    table, crack = {0: curve(0), 0.5: curve(0.5)}, {"a": SIZE, "W": np.inf, "tension": 50.0, "final_size": 0.011}
    for top, R in ((1, 0.9), (0.1, 0)):
        as_severe = walker(1, 0) / walker(top, R)
        few, many = ([(1, 0, 1), (top, top * R, round(as_severe * part))] for part in (0.09, 0.13))
        assert sg.life("center_crack", **crack, law="table", rate_table=table, block=few).outcome == "final_size"
        with pytest.warns(sg.RangeWarning, match="over 10% of the growth is extrapolated"):
            sg.life("center_crack", **crack, law="table", rate_table=table, block=many)
    shifted = {"rate_table": table, "stress_ratio": 0.9, "walker_exponent": 0.6}
    assert sg.life("center_crack", **crack, law="table", **shifted).outcome == "final_size"


@pytest.mark.slow
def test_a_table_of_walkers_law_retards_as_that_law_does():
    """The cycles are Easigrow 2.0.1's, by Walker's law. Retardation takes R across the curves, and below 0."""
    table = {R: curve(R, gamma=0.5) for R in (0, 0.2, 0.4, 0.6)}
    panel = {"a": 0.004, "W": 0.1, "fit": "secant", "tension": 100, "final_size": 0.02}
    retarded = {"retardation": "willenborg", "shutoff_ratio": 3, "constraint": 1, "yield_strength": 450}
    blocks = [[(1.6, 0.5, 1), (1, 0.5, 999)], [(1.8, 0.1, 1), (1, 0.1, 999)]]
    grown = sg.life("center_crack", **panel, **retarded, law="table", rate_table=table, block=blocks)
    assert grown.cycles == pytest.approx([133_634, 119_055], rel=1e-3)
