"""A traced function gives what NumPy gives, for any argument."""

import functools
import itertools
import math
import operator

import numpy as np
import pytest
import scipy.special
from hypothesis import given
from hypothesis import strategies as st

import sifgrid as sg
from sifgrid.compiler import stages
from sifgrid.maths.expr import variable
from sifgrid.maths.numpy_functions import OF_CONDITIONS, OF_NUMBERS, as_number
from sifgrid.maths.values import Value

UFUNCS = {name: getattr(np, name) for name in (*OF_NUMBERS, *(name for name in OF_CONDITIONS if "logical" in name))}
FUNCTIONS = {
    name: (lambda x, y, f=f: f(*(x, y)[: getattr(f, "nin", 1)])) for name, f in UFUNCS.items()
} | {
    **{f"x ** {n}": (lambda x, y, n=n: x**n) for n in (-3, -1, 0, 2, 7, 0.5, -0.5, 1.65, 101)},
    "x / 0.1": lambda x, y: np.floor(x / 0.1),
    "x / 0": lambda x, y: x / 0,
    "2.5 ** x": lambda x, y: 2.5**x,
    "(-2) ** x": lambda x, y: (-2) ** x,
    "where": lambda x, y: np.where((x == y) | ~(x < 0) & (y != 1), x, 3),
    "where on a number": lambda x, y: np.where(x, y > 0, y),
    "a mask": lambda x, y: ((x > 0) + (y > 0)) * 2.5,
    "select": lambda x, y: np.select([x < 0, x < 2], [y, -y], 7),
    "clip": lambda x, y: np.clip(x, -1, y),
    "interp": lambda x, y: np.interp(x, [-1, 0.5, 3], [2, 5, 4], right=9),
    "isclose": lambda x, y: np.isclose(x, y),
    "round": lambda x, y: np.round(x, 2),
    "polyval": lambda x, y: np.polyval([2, 0.5, 1], np.clip(x, 0, 9)),
}  # fmt: skip
SIZES = [0, 5e-324, 1e-310, 1e-200, 1e-17, 1e-8, 0.1, 0.3, 0.5, 1, 1 + 2e-16, 1.5, 2, 2.5, 3, 99_999.5, 1e5, 1e9, 1e22]
SIZES += [700.1, 709.7, 710, 745, 746.5, 2**51 + 0.5, 2**53, 1.7e308, math.inf, math.nan]
SIZES += [n * math.pi / 2 for n in (1, 2, 3, 29, 60_001)]
SPECIAL = [sign * size for size in SIZES for sign in (1.0, -1.0)]


@functools.cache
def outputs():
    x, y = Value(variable("x")), Value(variable("y"))
    return tuple(as_number(function(x, y).expr) for function in FUNCTIONS.values())


def compare(x, y):
    found = [np.empty(x.shape) for _ in FUNCTIONS]
    for first in range(0, len(found), 12):
        stages.run(outputs()[first : first + 12], {"x": x, "y": y}, x.shape, found[first : first + 12])
    for (name, function), ours in zip(FUNCTIONS.items(), found, strict=True):
        with np.errstate(all="ignore"):
            theirs = function(x, y) * 1.0
        np.testing.assert_allclose(ours, theirs, rtol=1e-12, atol=1e-307, err_msg=name)


def test_zeros_infinities_and_extremes():
    compare(*np.array(list(itertools.product(SPECIAL, SPECIAL))).T.copy())


def test_every_magnitude():
    random = np.random.default_rng(0)
    for decades in (1, 6, 300):
        compare(*random.choice([-1, 1], (2, 3000)) * 10 ** random.uniform(-decades, decades, (2, 3000)))


@given(st.lists(st.tuples(st.floats(), st.floats()), min_size=1, max_size=40))
def test_any_floats(pairs):
    compare(*np.array(pairs).T.copy())


def own(beta):
    return sg.define("own", lengths=("a", "W"), beta=beta)


def test_a_sine_never_exceeds_one():
    unit = sg.kernel(own(lambda g: np.sqrt(1 - np.sin(g.a_over_W) ** 2) + np.arccos(np.cos(g.a_over_W - np.pi / 2))))
    assert unit(math.pi / 2, 1.0) == 0
    assert unit(1e22, 1.0) == pytest.approx(abs(math.cos(1e22)) + math.acos(math.cos(1e22)), rel=1e-13)


def test_an_operator_in_place_leaves_other_names_alone():
    def beta(g):
        x = total = g.a_over_W
        total += 1
        return total * x

    assert sg.beta(own(beta), a_over_W=3) == 12


@pytest.mark.parametrize(
    ("beta", "advice"),
    [
        (lambda g: 1 if g.a_over_W == 0 else 2, r"np\.where"),
        (lambda g: 0 < g.a_over_W < 1, r"\(x < y\) & \(y < z\)"),
        (lambda g: max(g.a_over_W, 1), r"np\.maximum"),
        (lambda g: g.a_over_W in [0, 1], r"np\.where"),
        (lambda g: math.sin(g.a_over_W), r"Write np\.sin"),
        (lambda g: math.floor(g.a_over_W), r"np\.floor"),
        (lambda g: [1, 2][g.a_over_W], "no single number"),
        (lambda g: scipy.special.ellipe(g.a_over_W), "ellipe cannot be traced. Tabulate it"),
        (lambda g: np.cumsum(g.a_over_W), "cumsum cannot be traced"),
        (lambda g: np.array([g.a_over_W, 1]).sum(), "cannot go into an array"),
        (lambda g: np.sqrt(g.a_over_W, where=True), "with where="),
        (lambda g: g.a_over_W * np.ones(3), "single numbers"),
        (lambda g: operator.eq(g.a_over_W, "wide"), "single numbers, not 'wide'"),
        (lambda g: g.a_over_W ^ 2, r"A power is \*\*"),
        (lambda g: g.a_over_W > 1, "returns a condition"),
        (lambda g: None, "must return one value"),
        (lambda g: g.a / g.W, "write a ratio such as g.a_over_W"),
        (lambda g: g.a_over_w, "Did you mean 'a_over_W'"),
        (lambda g: g.phi_deg, 'angle="phi"'),
        (lambda a, W: a / W, "beta takes g"),
    ],
)
def test_what_cannot_be_traced_says_what_to_write(beta, advice):
    with pytest.raises(sg.InputError, match=f"^own: .*{advice}"):
        own(beta)
