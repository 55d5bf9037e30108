"""The tables of a profile's moments, against SciPy's quadrature of their definitions."""

import functools
import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.integrate import quad_vec
from scipy.special import eval_legendre

from sifgrid.compiler import stages
from sifgrid.maths.expr import variable, where
from sifgrid.maths.memory import addresses
from sifgrid.profiles import by_length, inner
from sifgrid.profiles.reading import read_profile
from sifgrid.solutions.face_stress import DEGREES, Face

N = np.arange(DEGREES)
ROUGH = np.array([0, 0.1, 0.1, 0.5, 1, 1.00001, 3, 10]), np.array([-300, -200, 50, 80, 0, 100, 20, -5.0])
KINDS = pytest.mark.parametrize("kind", ["legendre", "tip"])


@functools.cache
def outputs(kind):
    length, address = variable("length"), variable("table")
    if kind == "inner":
        found = inner.reading(address, Face("legendre", length, [length] * DEGREES, variable("start")))
    else:
        found = by_length.reading(address, Face(kind, length, [length] * DEGREES))
    return *found.moments, where(found.is_covered, 1, 0)


def tabulated(profile, kind, lengths, start=0.0):
    """[length, degree], without Legendre's 2n + 1; and whether each is covered."""
    table = addresses([read_profile(profile, "stress", False).table(kind)])
    inputs = {"length": np.array(lengths, float), "start": np.array(start, float), "table": table}
    found = np.empty((DEGREES + 1, len(lengths)))
    stages.run(outputs(kind), inputs, (len(lengths),), list(found), one_kernel=True)
    return found[:-1].T / (1 if kind == "tip" else 2 * N + 1), found[-1] == 1


def integrated(stress, corners, kind, length, start=0.0):
    inside = [(x - start) / length for x in corners if start < x < start + length]
    if kind == "tip":  # s = 1 − u²
        points = [math.sqrt(1 - s) for s in inside]
        return quad_vec(
            lambda u: 2 * stress(length * (1 - u * u)) * eval_legendre(N, 1 - 2 * u * u), 0, 1, points=points
        )[0]
    return quad_vec(lambda s: stress(start + length * s) * eval_legendre(N, 2 * s - 1), 0, 1, points=inside)[0]


def joined(samples):
    return lambda x: np.interp(x, *samples)


@KINDS
def test_from_microns_up_and_just_past_a_step(kind):
    lengths = np.r_[1e-9, 0.1, 0.1 + np.geomspace(1e-10, 0.1, 10), 1.000005, np.geomspace(1e-3, 10, 15)]
    expected = [integrated(joined(ROUGH), ROUGH[0], kind, length) for length in lengths]
    found, covered = tabulated(ROUGH, kind, lengths)
    assert covered.all() and found == pytest.approx(np.array(expected), abs=300 * 1e-5)


SAMPLES = st.lists(st.tuples(st.sampled_from([0, 1e-7, 0.01, 0.3, 1]), st.floats(-1, 1)), min_size=1, max_size=6)


@pytest.mark.parametrize("kind", ["legendre", "tip", "inner"])
@settings(max_examples=20)
@given(SAMPLES, st.floats(0, 0.99), st.floats(1e-6, 1), st.sampled_from([1e-6, 1, 1e3]))
def test_any_samples_in_any_unit(kind, rows, start, share, unit):
    widths, stress = np.array([(0, 0.5), *rows, (1, 1)]).T
    x = unit * np.cumsum(widths)
    start *= x[-1] * (kind == "inner")
    length = share * (x[-1] - start)
    expected = integrated(joined((x, stress)), x, kind, length, start)
    assert tabulated((x, stress), kind, [length], start)[0][0] == pytest.approx(expected, abs=2e-5)


def test_a_tiny_inner_crack_across_a_step_does_not_cancel():
    step = [0, 7, 7, 10], [5, 5, -1, -1]
    expected = integrated(joined(([0, 0.25, 0.25, 1], step[1])), [0.25], "legendre", 1)
    assert tabulated(step, "inner", [2.0**-28], 7 - 2.0**-30)[0][0] == pytest.approx(expected, abs=1e-9)


def test_an_inner_crack_over_many_samples():
    x, random = np.linspace(0, 10, 70), np.random.default_rng(0)
    samples, starts = (x, random.normal(size=70)), random.uniform(0, 10, 12)
    lengths = random.uniform(0, 10 - starts)
    expected = [integrated(joined(samples), x, "legendre", *one) for one in zip(lengths, starts, strict=True)]
    assert tabulated(samples, "inner", lengths, starts)[0] == pytest.approx(np.array(expected), abs=1e-8)


DENSE = np.linspace(0, 10, 20_001)


def _wave(x):
    return np.exp(-x / 3) * np.cos(x) - (x > 2)


def _only_so_far(x):
    return 1 + math.sqrt(10 - x)


@pytest.mark.parametrize(
    ("profile", "stress"),
    [
        (_wave, _wave),
        ((np.insert(DENSE, 4001, 2), np.insert(_wave(DENSE), 4001, _wave(2) - 1)), _wave),
        (_only_so_far, _only_so_far),
    ],
)
def test_functions_and_very_many_samples(profile, stress):
    lengths = [1e-6, 0.7, 2.0001, 3, 9.9]
    expected = [integrated(stress, [2], "tip", length) for length in lengths]
    assert tabulated(profile, "tip", lengths)[0] == pytest.approx(np.array(expected), abs=5e-5)


def test_a_function_covers_only_where_it_has_a_value():
    assert tabulated(_only_so_far, "tip", [9.9999, 10.001])[1].tolist() == [True, False]


@pytest.mark.parametrize("kind", ["legendre", "tip", "inner"])
def test_no_length_reads_outside_the_table(kind):
    found, covered = tabulated(ROUGH, kind, [0, 10, 10.001, 1e300, np.inf, np.nan, -0.0, -np.inf])
    assert covered[:6].tolist() == [True, True, False, False, False, False] and np.isfinite(found).all()
