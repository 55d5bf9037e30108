"""Loads that do not move in proportion: a column for each, and a pin that cannot pull."""

import numpy as np
import pytest

import sifgrid as sg
from tests.life import plain_loop

CASE = plain_loop.draw("hole_corner_crack", "nasgro", "willenborg", np.random.default_rng(5), quickness=3)
UNRETARDED = {name: x for name, x in CASE.items() if name not in ("retardation", "shutoff_ratio", "constraint")}


def flights():
    """Each cycle starts from the ground, so that any count gives these. The pin's share differs between them."""
    random = np.random.default_rng(0)
    ground = {"tension": -0.2, "bearing": -0.4}
    peaks = [{"tension": x, "bearing": x * random.uniform(0.3, 1.5)} for x in random.uniform(0.5, 1.4, 30)]
    sequence = {load: [value for peak in peaks for value in (peak[load], ground[load])] for load in ground}
    return sequence, [(peak, ground) for peak in peaks]


@pytest.mark.parametrize(
    "case", [CASE, pytest.param(UNRETARDED | {"coefficient": CASE["coefficient"] / 8}, marks=pytest.mark.slow)]
)
def test_a_column_for_each_load(case):
    sequence, cycles = flights()
    grown, expected = (
        sg.life("hole_corner_crack", sequence=sequence, **case),
        plain_loop.life("hole_corner_crack", cycles, **case),
    )
    assert (grown.outcome, grown.cycles) == (expected.outcome, pytest.approx(expected.cycles, rel=1e-3))


def test_a_count_that_misses_this_cracks_damage_is_flagged():
    """The loads are unrelated, and the count follows the one that hardly matters."""
    random = np.random.default_rng(1)
    sequence, case = {load: random.uniform(0, 1, 400) for load in ("tension", "bearing")}, CASE | {"bearing": 1.0}
    with pytest.warns(sg.RangeWarning, match="count misses over 2% of this crack's damage"):
        missed = sg.life("hole_corner_crack", sequence=sequence, count_on="bearing", **case)
    assert sg.life("hole_corner_crack", sequence=sequence, count_on="tension", **case).cycles < 0.7 * missed.cycles


def test_a_pins_reversed_load_is_clipped_and_the_life_stays_valid():
    lug = {"c": 0.001, "D": 0.01, "W": 0.03, "bearing": 100, "final_size": 0.005, "toughness": 60, "law": "nasgro"}
    lug |= {"coefficient": 1e-10, "exponent": 3, "toughness_exponent": 1, "constraint_factor": 2}
    reversed_, to_zero = sg.life("lug_through_crack", **lug, stress_ratio=[-0.2, 0], outside="raise").cycles
    assert reversed_ == to_zero


@pytest.mark.parametrize(
    ("loads", "message"),
    [
        (["tension", "bending"], "has a column for bending. Give what multiplies it"),
        (["tension", "shear"], "has a column 'shear', but the loads here are"),
    ],
)
def test_columns_must_match_the_loads(loads, message):
    with pytest.raises(sg.InputError, match=message):
        sg.life("hole_corner_crack", sequence={load: [0, 1, 0.2, 0.7] for load in loads}, **CASE)


def test_every_load_needs_its_column():
    with pytest.raises(sg.InputError, match="but none for bending"):
        sg.life("hole_corner_crack", sequence=flights()[0], **CASE, bending=10)
