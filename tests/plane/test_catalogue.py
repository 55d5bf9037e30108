"""The catalogue's fits to sifgrid.plane, against solves that are drawn here anew, and against the older entries."""

import numpy as np
import pytest

import sifgrid as sg
from sifgrid import plane

LOADS, FIT = ("tension", "bearing"), {"fit": "elasticity"}


def between(low, high, share):
    return low * (high / low) ** share


def cracked(share, ligament):
    """Short cracks are as common as long ones."""
    return ligament * max(0.9 * share**2, 1e-5)


def two_cracks(u):
    b, far = between(1, 15, u[0]), between(1, 15, u[1])
    c1, c2 = cracked(u[2], b - 0.5), cracked(u[3], far - 0.5)
    cracks = [[(b + 0.5, 0), (b + 0.5 + c2, 0)], [(b - 0.5, 0), (b - 0.5 - c1, 0)]]
    part = plane.Part(plane.strip(b + far), [plane.hole(b, 0, D=1)], cracks)
    return part, {"c1": c1, "c2": c2, "b": b, "W": b + far, "tip": ["c2", "c1"]}


def broken(u):
    b, far = between(0.75, 20, u[0]), between(1, 100, u[1])
    cracks = [[(far + 0.5, 0), (far + b, 0)], [(far - 0.5, 0), (far - 0.5 - (c := cracked(u[2], far - 0.5)), 0)]]
    return plane.Part(plane.strip(b + far), [plane.hole(far, 0, D=1)], cracks), {"c": c, "b": b, "W": b + far}


def toward(u):
    D2, ligament = between(0.25, 8, u[0]), between(0.25, 20, u[1])
    s, c = ligament + (1 + D2) / 2, cracked(u[2], ligament)
    part = plane.Part(None, [plane.hole(0, 0, D=1), plane.hole(-s, 0, D=D2)], [[(-0.5, 0), (-0.5 - c, 0)]])
    return part, {"c": c, "D2": D2, "s": s}


def row(u):
    c = cracked(u[1], ((s := between(1.5, 50, u[0])) - 1) / 2)
    cracks = [[(side / 2, 0), (side * (0.5 + c), 0)] for side in (1, -1)]
    return plane.Part(None, [plane.hole(0, 0, D=1)], cracks, period=s), {"c": c, "s": s}


def central(u):
    W, count = between(1.5, 2000, u[0] ** 2), 1 + int(u[2] > 0.5)
    c = min(0.4 * (W - 1), 7.5) * max(u[1] ** 2, 1e-5)
    cracks = [[(W / 2 + side / 2, 0), (W / 2 + side * (0.5 + c), 0)] for side in (1, -1)[:count]]
    return plane.Part(plane.strip(W), [plane.hole(W / 2, 0, D=1)], cracks), {"c": c, "W": W, "cracks": count}


DRAWN = {
    "offset_hole_two_cracks": two_cracks,
    "broken_ligament_crack": broken,
    "hole_to_hole_crack": toward,
    "hole_row_cracks": row,
    "hole_through_crack": central,
}


def errors(name, count, seed=0):
    """A third of the shapes lie on the edges of the range."""
    random, found = np.random.default_rng(seed), []
    for number in range(count):
        u = random.random(4)
        pinned = random.random(4) < 0.5 * (number % 3 == 0)
        pinned[random.integers(2)] |= number % 3 == 0
        part, inputs = DRAWN[name](np.where(pinned, u.round(), u))
        for load in ["transverse"] if name == "hole_through_crack" else LOADS:
            K = sg.k(name, D=1, **inputs, **{load: 1}, outside="raise")
            solved = part.solve(**{load: {"hole_1": 1} if load == "bearing" else 1}).KI.values
            # Under transverse, β falls to nothing as the crack grows, so it is judged against that of a small crack.
            scale = 1.12 * np.sqrt(np.pi * inputs["c"]) if load == "transverse" else solved
            found.append(abs((K - solved) / scale).max())
    return np.array(found)


@pytest.mark.parametrize(
    ("name", "count"),
    [
        *((name, 3) for name in list(DRAWN)[1:]),
        *(pytest.param(name, 9 if "row" in name else 45, marks=pytest.mark.slow) for name in DRAWN),
    ],
)
def test_fresh_solves(name, count):
    assert errors(name, count, seed=count).max() < 3e-3


@pytest.mark.slow
@pytest.mark.parametrize("load", LOADS)
def test_they_meet_the_older_entries_at_their_limits(load):
    c, D, same = np.array([0, 0.3, 2, 6]), 6, {"loading": load, **FIT}

    def check(found, expected):
        np.testing.assert_allclose(found, expected, rtol=5e-3)

    one = sg.beta("offset_hole_through_crack", c=c, D=D, b=12, W=70, **same)
    check(sg.beta("offset_hole_two_cracks", c1=c, c2=0, D=D, b=12, W=70, tip="c1", **same), one)
    check(sg.beta("offset_hole_two_cracks", c1=0, c2=c, D=D, b=58, W=70, tip="c2", **same), one)
    both = sg.beta("hole_through_crack", c=c, D=D, W=30, cracks=2, **same)
    check(sg.beta("offset_hole_two_cracks", c1=c, c2=c, D=D, b=15, W=30, tip="c2", **same), both)
    alone = sg.beta("hole_through_crack", c=c, D=D, W=np.inf, cracks=1, **same)
    check(sg.beta("hole_to_hole_crack", c=c, D=D, D2=1.5, s=120, **same), alone)
    check(
        sg.beta("hole_row_cracks", c=c, D=D, s=300, **same),
        sg.beta("hole_through_crack", c=c, D=D, W=300, cracks=2, **same),
    )


def test_a_long_crack_forgets_its_hole():
    assert sg.k("broken_ligament_crack", c=30, D=1, b=10, W=100, tension=1) == pytest.approx(
        sg.k("edge_crack", a=40.5, W=100, tension=1, **FIT), rel=3e-3
    )
    K = sg.k("hole_row_cracks", c=19.5, D=1, s=50, tension=1)
    assert pytest.approx(np.sqrt(50 * np.tan(0.4 * np.pi)), rel=3e-3) == K


@pytest.mark.parametrize("fit", ["fe", "elasticity"])
def test_a_transverse_stress_closes_a_small_crack_as_kirsch_says(fit):
    assert sg.beta("hole_through_crack", c=0, D=1, W=np.inf, cracks=1, fit=fit, loading="transverse") == pytest.approx(
        -1.1215, rel=2e-3
    )


def test_a_crack_past_its_range_has_no_value():
    inputs = {"c1": [8.1, 8.2, 9.1], "c2": 1, "D": 6, "b": 12, "W": 70, "tip": "c2"}
    assert sg.status("offset_hole_two_cracks", **inputs).tolist() == [1, 2, 3]
    cracks = [[(15, 0), (16, 0)], [(9, 0), (0.9, 0)]]
    solved = plane.Part(plane.strip(70), [plane.hole(12, 0, D=6)], cracks).solve(tension=1).KI.values[0]
    found = sg.k("offset_hole_two_cracks", **inputs, tension=1, outside="ignore")
    np.testing.assert_allclose(found, [solved, np.nan, np.nan], rtol=3e-3)
