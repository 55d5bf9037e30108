import math

import numpy as np
import pytest
from scipy import special

from sifgrid.compiler import stages
from sifgrid.maths import functions as f
from sifgrid.maths import solvers
from sifgrid.maths.expr import lift, variable

RANDOM = np.random.default_rng(0)
COUNT = 200_000


def run(function, *arrays):
    out = np.empty(arrays[0].shape)
    names = "xy"[: len(arrays)]
    stages.run((function(*map(variable, names)),), dict(zip(names, arrays, strict=True)), out.shape, [out])
    return out


def between(low, high):
    """The whole range, with points crowding both ends."""
    near = (high - low) * np.geomspace(1e-16, 1, 1000)
    return np.r_[low, high, low + near, high - near, RANDOM.uniform(low, high, COUNT)]


@pytest.mark.parametrize(
    ("ours", "theirs", "x"),
    [
        (f.sinpi, lambda x: np.sin(np.pi * x), np.r_[between(-0.5, 0.5), np.geomspace(1e-300, 0.5, 1000)]),
        (f.sincpi, np.sinc, between(-0.5, 0.5)),
        (f.cospi, lambda x: np.sin(np.pi * (0.5 - x)), between(0, 1)),
        (f.log2, np.log2, np.r_[np.exp2(between(-1022, 1023)), between(0.5, 1), between(1, 2)]),
        (f.exp2, np.exp2, np.r_[between(-1022, 1023), between(-1, 1)]),
        (f.exp, np.exp, between(-40, 40)),
        (f.sqrt, np.sqrt, np.exp2(between(-1022, 1023))),
    ],
    ids=["sinpi", "sincpi", "cospi", "log2", "exp2", "exp", "sqrt"],
)
def test_matches_numpy_over_its_domain(ours, theirs, x):
    np.testing.assert_allclose(run(ours, x), theirs(x), rtol=1e-14, atol=0)


def test_sine_and_cosine_of_any_angle():
    x = np.r_[between(-4, 4), between(-1e15, 1e15), between(-1e6, 1e6)]
    within_a_turn = np.pi * np.fmod(x, 2)
    np.testing.assert_allclose(run(lambda x: f.sincospi(x)[0], x), np.sin(within_a_turn), rtol=0, atol=1e-14)
    np.testing.assert_allclose(run(lambda x: f.sincospi(x)[1], x), np.cos(within_a_turn), rtol=0, atol=1e-14)


def test_power():
    x, p = between(1e-4, 10), RANDOM.uniform(-3, 3, COUNT + 2002)
    np.testing.assert_allclose(run(f.power, x, p), x**p, rtol=1e-14)


def test_zero_and_infinity_survive_a_power():
    x, p = np.array([0, np.inf, np.inf, 1]), np.array([2, 2, -2, 7.3])
    assert run(f.power, x, p).tolist() == [0, np.inf, 0, 1]


@pytest.mark.parametrize("count", [2, 3, 65, 66, 67, 20_001])
def test_a_look_up_in_an_array_of_any_size(count):
    knots, values = np.cumsum(RANDOM.uniform(0.1, 1, count)), RANDOM.random(count)
    x = np.r_[knots, np.nextafter(knots, 0), RANDOM.uniform(-1, count, 1000), -np.inf, np.inf]
    expected = values[np.clip(np.searchsorted(knots, x, side="right") - 1, 0, count - 2)]
    found = run(lambda x: f.lookup(values, f.interval(knots, x)), np.r_[x, np.nan])
    np.testing.assert_array_equal(found, np.r_[expected, values[0]])


def test_a_libm_function_in_a_formula_is_refused():
    with pytest.raises(TypeError, match="vectorising"):
        math.sin(variable("x"))


def test_each_point_iterates_to_its_own_root():
    def solve(y):
        return solvers.rising_root(lambda x: x * f.exp(x) - y, lift(0), -y, lift(5), 5 * math.exp(5) - y, rtol=1e-14)

    y = between(0.01, 500)[:5000]
    np.testing.assert_allclose(run(solve, y), special.lambertw(y).real, rtol=1e-12)
    assert np.isnan(run(solve, np.array([-1.0, 1e9]))).all()


def test_a_crossing_briefer_than_the_scan_is_found():
    def first(centre):
        return solvers.first_rise(lambda x: 1e-6 - (x - centre) ** 2, lift(0), lift(10), span=10, step=1)[0]

    centres = np.linspace(0.6, 9.99, 200)
    np.testing.assert_allclose(run(first, centres), centres - 1e-3, rtol=1e-9)
