"""What must hold on any part."""

import cmath
import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import sifgrid as sg
from sifgrid import plane
from sifgrid.plane import panels
from sifgrid.plane.problem import Problem
from tests.plane.drawn import random_drawing, xy

SEEDS = st.integers(1000, 10**6)  # the estimate's factors were chosen on the seeds below 300
few = settings(max_examples=15)


def k_of(tips):
    return tips.KI.values + 1j * tips.KII.values


def loads_on(drawn, turn=0.0, mirrored=False):
    """A tension along the part, a slanted pin and a stress on the faces, which turn with the part."""
    c, s = math.cos(turn), math.sin(turn)
    pulled = {"tension": 1} if drawn.outline else {"tension": c * c, "transverse": s * s, "shear": -s * c}
    pin_deg = (110 if mirrored else 70) + math.degrees(turn)
    return {**pulled, "bearing": {"hole_1": 2}, "bearing_deg": pin_deg, "face_stress": 0.3}


def assert_agree(expected, found, *errors):
    assert (abs(found - expected) <= sum(errors)).all()
    np.testing.assert_allclose(found, expected, atol=3e-4 * abs(expected).max())


@few
@given(SEEDS, st.floats(-3, 3), st.complex_numbers(max_magnitude=100))
def test_turning_and_moving_change_nothing(seed, turn, shift):
    drawn = random_drawing(seed)
    here = drawn.part().solve(**loads_on(drawn))
    there = drawn.part(lambda z: z * cmath.rect(1, turn) + shift).solve(**loads_on(drawn, turn))
    assert_agree(k_of(here), k_of(there), here.error.values, there.error.values)


@few
@given(SEEDS, st.floats(-9, 9))
def test_k_goes_as_the_root_of_the_size(seed, decades):
    drawn, scale = random_drawing(seed), 10**decades
    one, other = (drawn.part(lambda z, by=by: z * by).solve(**loads_on(drawn)) for by in (1, scale))
    assert_agree(k_of(one), k_of(other) / scale**0.5, one.error.values, other.error.values / scale**0.5)


@few
@given(SEEDS)
def test_a_mirror_image_reverses_mode_two(seed):
    drawn = random_drawing(seed)
    one = drawn.part().solve(**loads_on(drawn))
    other = drawn.part(lambda z: -z.conjugate()).solve(**loads_on(drawn, mirrored=True))
    assert_agree(k_of(one), k_of(other).conj(), one.error.values, other.error.values)


@few
@given(SEEDS, st.floats(-3, 3), st.floats(0.1, 3))
def test_loads_add(seed, tension, bearing):
    part = random_drawing(seed).part()
    cases = [{"tension": 1}, {"bearing": 1}, {"pressure": 1}, {"shear": 1}]
    alone = [part.solve(**case) for case in cases]
    together = part.solve(tension=tension, bearing=bearing, pressure=0.5, shear=-0.2)
    weights = np.array([tension, bearing, 0.5, -0.2])
    errors = together.error.values, abs(weights) @ [one.error.values for one in alone]
    assert_agree(weights @ [k_of(one) for one in alone], k_of(together), *errors)


def check_estimate(seed, monkeypatch):
    drawn = random_drawing(seed)
    part, loads = drawn.part(), loads_on(drawn) if seed % 2 else {"bearing": 1, "bearing_deg": seed}
    found = [part.solve(rtol=rtol, **loads) for rtol in (0.1, 1e-3, 1e-4)]
    with monkeypatch.context() as finer:
        for name in ("KINK", "SLANTED_MOUTH", "REENTRANT_CORNER", "SQUARE_MOUTH"):
            finer.setattr(panels, name, getattr(panels, name) / 100)
        problem = Problem(part._model, [loads], 1e-3)
        (exact,) = problem.solve(problem.cut(10), 10).field.k()
    for tips in found:
        assert (abs(k_of(tips) - exact) <= tips.error.values).all()


@pytest.mark.parametrize(
    "seed", [*range(300, 308), *(pytest.param(k, marks=pytest.mark.slow) for k in range(308, 338))]
)
def test_the_estimate_is_not_exceeded(seed, monkeypatch):
    check_estimate(seed, monkeypatch)


@pytest.mark.parametrize("seed", [10, 88, 91, 115, 300, 302])
def test_the_estimate_of_a_peak_stress_is_not_exceeded(seed):
    part = random_drawing(seed)._replace(cracks=[], windows=[]).part()
    loads = {"bearing": 1, "bearing_deg": 7 * seed} if seed < 300 else {"tension": 1}
    found, finer = (part.solve(rtol=rtol, **loads) for rtol in (1e-3, 5e-5))
    assert abs(found.stress - finer.stress) <= found.error


@settings(max_examples=150)
@given(st.integers(0, 10**6))
def test_a_crack_is_accepted_just_when_all_of_it_is_in_the_material(seed):
    rng = np.random.default_rng(seed)
    start = rng.choice(
        [complex(*rng.uniform(-1, 1, 2)), complex(-1, rng.uniform(-1, 1)), 0.4 * 1j ** rng.uniform(0, 4)]
    )
    end = complex(*rng.uniform(-1.3, 1.3, 2))
    along = start + (end - start) * np.linspace(1e-4, 1, 20_000)
    is_inside = (abs(along) > 0.4).all() and (np.maximum(abs(along.real), abs(along.imag)) < 1).all()
    try:
        plane.Part([(-1, -1), (1, -1), (1, 1), (-1, 1)], [plane.hole(0, 0, D=0.8)], [[xy(start), xy(end)]])
    except sg.InputError as fault:
        assert not is_inside or "misses" in str(fault)
    else:
        assert is_inside
