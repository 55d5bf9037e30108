"""Lives under a residual stress, against SciPy's integration of the same K."""

import numpy as np
import pytest

import sifgrid as sg
from benchmarks.baselines import growth

PART = {"t": 0.01, "W": 0.2}
START = {"a": 0.001, "c": 0.002}
WALKER = {"law": "walker", "coefficient": 1e-10, "exponent": 3.0, "walker_exponent": 0.6}
ENDS_AND_FRONT = np.r_[90, np.linspace(0, 90, 361)]


def by_scipy(law, cycles, tension, residual, final_size, toughness):
    """`cycles` are rows of (greatest, least, share)."""

    def K(y):
        shape = {"a": y[0], "c": y[1], "phi_deg": ENDS_AND_FRONT, **PART}
        return sg.k("surface_crack", tension=tension, **shape), sg.k("surface_crack", **residual, **shape)

    def rate(applied, held, size):
        pairs = [(top * applied + held, low * applied + held, share) for top, low, share in cycles]
        return sum(n * growth.rate(top, size, stress_ratio=low / top, **law) for top, low, n in pairs if top > 0)

    ends = {
        "fracture": lambda y: np.dot([max(row[0] for row in cycles), 1], K(y)).max() / toughness - 1,
        "final_size": lambda y: y[0] / final_size - 1,
    }
    return growth.grow(lambda y: [rate(*pair, y[0]) for pair in np.array(K(y)).T[:2]], list(START.values()), ends)


def grown(constant, slope, ratio, **changes):
    inputs = {"tension": 100.0, "final_size": 0.005, "toughness": 60.0, **WALKER, **START, **PART, **changes}
    return sg.life("surface_crack", residual_0=constant, residual_1=slope, stress_ratio=ratio, **inputs)


@pytest.mark.parametrize(
    ("constant", "slope", "ratio", "toughness", "outcome"),
    [
        (0, 0, 0.1, 60, "final_size"),
        (150, -500, 0.1, 60, "final_size"),
        (-60, 200, 0.3, 60, "final_size"),
        (200, -100, -1, 25, "fracture"),
    ],
)
@pytest.mark.slow
def test_against_scipy(constant, slope, ratio, toughness, outcome):
    found = grown(constant, slope, ratio, toughness=toughness)
    expected = by_scipy(WALKER, [(1, ratio, 1)], 100, {"residual_0": constant, "residual_1": slope}, 0.005, toughness)
    assert found.outcome == expected.outcome == outcome
    assert (found.cycles, found.a, found.c) == pytest.approx((expected.cycles, *expected.lengths), rel=1e-4)


@pytest.mark.slow
def test_it_shifts_the_ratio_and_not_the_range():
    """With γ = 1 the law is blind to R, for as long as the crack stays open."""
    assert grown(200, -150, 0, walker_exponent=1).cycles == pytest.approx(
        grown(0, 0, 0, walker_exponent=1).cycles, 1e-5
    )
    assert grown(200, -150, 0).cycles < 0.5 * grown(0, 0, 0).cycles
    shut = grown(-150, 0, 0)
    assert (shut.cycles, shut.outcome) == (np.inf, "no_growth")


@pytest.mark.slow
def test_the_through_crack_does_not_drop_it_in_silence():
    with pytest.warns(sg.RangeWarning, match="no through crack to go on as under a residual stress"):
        assert grown(50, -100, 0, final_size=0.02).outcome == "left_range"
    assert grown(0, 0, 0, final_size=0.02).outcome == "final_size"


def test_a_load_must_cycle():
    with pytest.raises(sg.InputError, match="does not cycle"):
        sg.life("surface_crack", residual_0=100, **WALKER, **START, **PART)
