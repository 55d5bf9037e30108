"""The plane solver against finite elements of equal accuracy, and what a fit to it costs."""

import functools
import importlib.util
import itertools
import sys
import time
from collections.abc import Iterator

import numpy as np

import sifgrid as sg
from sifgrid import plane

from .timing import Row, best_times, check_same, on_threads

ACCURACY = 2e-4
OVER_ELEMENTS = "times scikit-fem"
SOLVES, POINT_COST = "solves", "a point ÷ hole_through_crack"
MOST: dict[str, float] = {SOLVES: 200, POINT_COST: 3}
SHAPES = ((2.0, 0.5), (3.0, 0.05), (10.0, 0.8))  # W/D and c/R of a hole with one crack


def by_boundary(W_over_D: float, c_over_R: float, rtol: float = 1e-3) -> float:
    """K in unit tension, from the drawing to the labelled result."""
    crack = [(W_over_D + 1, 0), (W_over_D + 1 + c_over_R, 0)]
    part = plane.Part(plane.strip(2 * W_over_D), [plane.hole(W_over_D, 0, D=2)], [crack])
    return float(part.solve(tension=1, rtol=rtol).KI.values[0])


def _cheapest_elements(W_over_D: float, c_over_R: float, exact: float) -> functools.partial[float]:
    """The fastest of the meshes that meet the accuracy, as does the next finer one. A user could not know which."""
    from .plane_elements import hole_with_one_crack

    calls = []
    for degree in (2, 3, 4):
        meshes = [functools.partial(hole_with_one_crack, W_over_D, c_over_R, degree, 1.25**-k) for k in range(-3, 9)]
        met = False
        for coarser, mesh in itertools.pairwise(meshes):
            was_met, met = met, abs(mesh() / exact - 1) < ACCURACY
            if was_met and met:
                calls.append(coarser)
                break
    return calls[int(np.argmin(best_times(*calls, rounds=1)))]


def hole(W_over_D: float, c_over_R: float) -> Row:
    exact, ours = by_boundary(W_over_D, c_over_R, 1e-5), functools.partial(by_boundary, W_over_D, c_over_R)
    check_same(ours(), exact, ACCURACY / 2)
    label = f"a hole with one crack, W/D = {W_over_D:g}, c/R = {c_over_R:g}"
    if not importlib.util.find_spec("skfem"):
        print("scikit-fem is not installed, so it is left out. pip install --group peers", file=sys.stderr)
        return Row(label, {"ms": 1e3 * best_times(ours)[0]})
    own, elements = best_times(ours, _cheapest_elements(W_over_D, c_over_R, exact))
    return Row(label, {"ms": 1e3 * own, OVER_ELEMENTS: elements / own})


def _unequal(c1: float, c2: float, D: float, b: float, W: float) -> plane.Part:
    cracks = {"c1": [(b - D / 2, 0), (b - D / 2 - c1, 0)], "c2": [(b + D / 2, 0), (b + D / 2 + c2, 0)]}
    return plane.Part(plane.strip(W), holes=[plane.hole(b, 0, D=D)], cracks=cracks)


def fit(count: int = 1_000_000) -> Row:
    """The making of a fit over two ratios to 0.1%, and a point of it against one of the catalogue's."""
    start = time.perf_counter()
    ranges = {"c1_over_D": (0, 1.5), "c2_over_D": (0, 3)}
    two = plane.fit(_unequal, ranges, b_over_D=3.5, W_over_D=10, profiles=False, progress=False)
    seconds, (c1, c2, W) = time.perf_counter() - start, np.random.default_rng(0).uniform(0.1, 1, (3, count))
    calls = (
        functools.partial(sg.beta, two, c1=c1, c2=c2, D=1, tip="c1"),
        functools.partial(sg.beta, "hole_through_crack", c=c1, D=1, W=W + 4, cracks=1, fit="elasticity"),
    )
    own, catalogue = best_times(*(on_threads(1, call) for call in calls))
    return Row("a fit of two unequal cracks", {"ms": 1e3 * seconds, SOLVES: two.solves, POINT_COST: own / catalogue})


def plane_parts() -> Iterator[Row]:
    for shape in SHAPES:
        yield hole(*shape)
    yield fit()
