"""Rainflow counting of a history that repeats, for one load and for several."""

import collections

import numpy as np
import pandas as pd
import pytest
import rainflow
from hypothesis import assume, given
from hypothesis import strategies as st

import sifgrid as sg
from sifgrid.questions.life.spectra import counting, mixes
from sifgrid.questions.life.spectra.sequences import read_sequence

pytestmark = pytest.mark.filterwarnings("error::UserWarning")
HISTORIES = st.lists(st.integers(-3, 5), min_size=2, max_size=40).filter(lambda x: min(x) < max(x) > 0)


def rows_of(spectrum):
    return [*zip(spectrum.peaks[:, 0], spectrum.valleys[:, 0], spectrum.counts, strict=True)]


def tally(rows):
    found = collections.Counter()
    for peak, valley, count in rows:
        found[peak, valley] += count
    return found


def by_the_package(history):
    """From the highest peak round to itself, where the package's half cycles come in pairs."""
    top = np.argmax(history)
    closed = [*history[top:], *history[: top + 1]]
    ends = (([closed[i], closed[j]], count) for _, _, count, i, j in rainflow.extract_cycles(closed))
    return [(max(pair), min(pair), count) for pair, count in ends if pair[0] != pair[1]]


def damage(history):
    return sum(count * (peak - valley) ** 3 for peak, valley, count in by_the_package(history))


def test_the_standards_example_in_the_order_of_its_peaks():
    """The history of ASTM E1049, whose ranges are 3, 9, 4 and 7 when it repeats."""
    assert rows_of(read_sequence([-2, 1, -3, 5, -1, 3, -4, 4, -2])) == [(1, -2, 1), (5, -4, 1), (3, -1, 1), (4, -3, 1)]


@pytest.mark.parametrize(
    ("history", "rows"),
    [
        ([0, 1], [(1, 0, 1)]),
        ([0, 0.5, 1, 1, 0.7, 0.2, 0.2, 0.6, 0.3], [(1, 0, 1), (0.6, 0.2, 1)]),
        ([1, 0, 0.5, 0.2, 1], [(1, 0, 1), (0.5, 0.2, 1)]),  # one peak at both ends
        ([0.8, 0, 0.5, 0.2, 1], [(0.5, 0.2, 1), (1, 0, 1)]),  # the first point is on the way down
        ([-1, 1, 0.5, 1, 0.5, 1], [(1, -1, 1), (1, 0.5, 2)]),  # the long rise is to the first of equal peaks
        ([0, 1, 0.5, 1, 0.2, 2], [(1, 0.2, 1), (1, 0.5, 1), (2, 0, 1)]),
        ([-9, 1e-20, -1, 2e-20], [(1e-20, -1, 1), (2e-20, -9, 1)]),  # ranges that round to the same
    ],
)
def test_seams_plateaus_and_equal_peaks(history, rows):
    assert rows_of(read_sequence(history)) == rows


@given(HISTORIES)
def test_the_cycles_are_the_packages(history):
    assert tally(rows_of(read_sequence(history))) == tally(by_the_package(history))


@given(HISTORIES, st.integers(0, 40))
def test_starting_elsewhere_or_repeating_only_turns_the_cycles_round(history, shift):
    def cycles(history):
        return [row[:2] for row in rows_of(read_sequence(history)) for _ in range(int(row[2]))]

    once = cycles(history)
    turns = [once[i:] + once[:i] for i in range(len(once))]
    assert cycles(np.roll(history, shift)) in turns
    assert cycles(history * 2) in [turn * 2 for turn in turns]


def test_the_compiled_count_is_the_packages(monkeypatch):
    history = np.random.default_rng(1).normal(size=20_000).round(1)
    plain = read_sequence(history)
    monkeypatch.setattr(counting, "_WORTH_COMPILING", 0)
    assert read_sequence(history) == plain
    assert tally(rows_of(plain)) == tally(by_the_package(history))


def test_a_short_history_compiles_nothing(monkeypatch):
    monkeypatch.setattr(counting, "_compiled_pair", None)
    assert read_sequence(np.tile([0, 1], 20_000)).cycles == 20_000


def two_loads(size=400):
    random = np.random.default_rng(2)
    tension = random.random(size)
    return {"tension": tension, "bearing": 5 * (tension + 0.5 * random.random(size))}


def test_both_loads_are_taken_at_the_same_instants():
    loads = {"tension": [0, 1, 0.2, 0.6], "bearing": [0.3, 0.1, 0.9, 0.5]}
    found = read_sequence(loads, count_on="tension")
    assert found.loads == ("tension", "bearing")
    assert found.peaks.tolist() == [[1, 0.1], [0.6, 0.5]] and found.valleys.tolist() == [[0, 0.3], [0.2, 0.9]]
    assert read_sequence(loads, count_on={"bearing": 2}).peaks.tolist() == [[0.2, 0.9]]
    assert read_sequence(loads, count_on="tension=1, bearing=0") == found


@pytest.mark.parametrize("count_on", [None, "bearing"])
def test_the_miscounts_are_the_losses_against_the_package(count_on):
    loads = two_loads()
    found, samples = read_sequence(loads, count_on=count_on), np.column_stack([*loads.values()])
    assert 20 < len(found.miscounts) < 50 and (found.miscounts[:, 1] < 0).any()
    for *weights, loss in found.miscounts:
        counted = found.counts @ abs((found.peaks - found.valleys) @ weights) ** 3
        assert loss == pytest.approx(1 - counted / damage(samples @ weights), abs=1e-9)


@pytest.mark.parametrize("excerpt", [60_000, 120])
def test_the_chosen_weights_lose_less_than_either_load(monkeypatch, excerpt):
    monkeypatch.setattr(mixes, "_EXCERPT", excerpt)

    def worst(count_on):
        rows = read_sequence(two_loads(), count_on=count_on).miscounts
        return abs(rows[(rows[:, :2] >= 0).all(axis=1), 2]).max()

    assert worst(None) < min(worst("tension"), worst("bearing"))


@given(HISTORIES, st.sampled_from([-0.3, 0.1, 1]))
def test_loads_in_proportion_lose_nothing(history, ratio):
    assume(len(history) < 15)
    found = read_sequence({"tension": history, "bending": ratio * np.array(history)})
    levels = np.sort([found.peaks[:, 0], found.valleys[:, 0]], axis=0)
    assert tally(zip(levels[1], levels[0], found.counts, strict=True)) == tally(by_the_package(history))
    assert abs(found.miscounts[:, -1]).max() < 1e-9


@pytest.mark.parametrize("size", [3, 4, 8])
def test_many_loads_have_a_few_dozen_mixes(size):
    samples = np.random.default_rng(3).random((size, 30))
    found = read_sequence({f"P{i}": column for i, column in enumerate(samples)})
    assert found.miscounts.shape[1] == size + 1 and size < len(found.miscounts) <= 48


def test_a_constant_load_and_a_time_are_not_counted():
    frame = pd.DataFrame({"bearing": 0.5, "when": pd.date_range("2024", periods=4), "tension": [0, 1, 0.2, 0.6]})
    found = read_sequence(frame)
    assert found.peaks.tolist() == [[1, 0.5], [0.6, 0.5]] and not found.miscounts.size


@pytest.mark.parametrize(
    ("value", "options", "message"),
    [
        ([], {}, "is empty"),
        ([1, 1], {}, "never changes"),
        ([-1, -2], {}, "above 0"),
        (3, {}, "must be a list of loads"),
        ([0, np.nan, 1], {}, "index 1 is nan"),
        (np.ma.masked_equal([0, 9, 1], 9), {}, "index 1 is nan"),
        ([(1, 0, 5), (2, 0, 7)], {}, "sequence_layout='max,min,cycles'"),
        ({"tension": [0, 1], "bearing": [0, 1, 0]}, {}, "tension has 2, bearing has 3"),
        ({"tension": pd.Series([0, 1]), "bearing": pd.Series([0, 1], [1, 0])}, {}, "different labels"),
        ({"tension": [0, 1]}, {"given": {"tension": 1, "bearing": 2}}, "none for bearing"),
        ([0, 1], {"count_on": "tension"}, "count_on does not apply"),
        (two_loads(), {"count_on": "tensoin"}, "Did you mean 'tension'"),
        (two_loads(), {"count_on": "tension=much"}, "count_on must be"),
        (two_loads(), {"count_on": {"tension": 0}}, "not all 0"),
        ({"tension": [0, 1], "bearing": [1, 1]}, {"count_on": "bearing"}, "count_on names never changes"),
    ],
)
def test_refusals(value, options, message):
    with pytest.raises(sg.InputError, match=message):
        read_sequence(value, **options)
