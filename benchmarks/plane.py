"""The plane solver against finite elements of equal accuracy, and what a fit to it costs."""

import functools
import importlib.util
import itertools
import sys
from collections.abc import Iterator

import numpy as np

from sifgrid import plane

from .timing import Row, best_times, check_same

ACCURACY = 2e-4
OVER_ELEMENTS = "times scikit-fem"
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


def plane_parts() -> Iterator[Row]:
    for shape in SHAPES:
        yield hole(*shape)
