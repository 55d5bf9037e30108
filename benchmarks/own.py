"""What a `define` costs beside the catalogue's own version of the same formula."""

import functools
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

import sifgrid as sg
from sifgrid.solutions.entry import Solution

from . import cases
from .baselines.part_through import surface_crack_by_ratios
from .timing import Row, best_times, check_same, on_threads

COST = "÷ catalogue"
MOST_COST = 1.5


def _center_crack(g: Any) -> Any:
    x = 2 * g.a_over_W
    return (1 - 0.025 * x**2 + 0.06 * x**4) / np.sqrt(np.cos(np.pi * x / 2))


def _surface_crack(g: Any) -> Any:
    """The NumPy baseline, unchanged."""
    return surface_crack_by_ratios(g.a_over_c, g.a_over_t, g.c_over_W, g.phi_rad)


REPEATED: dict[str, dict[str, Any]] = {
    "center_crack": {"beta": _center_crack, "possible": {"a/W": (0, 0.5)}},
    "surface_crack": {
        "beta": _surface_crack,
        "angle": "phi",
        "possible": {"a/t": (0, 1), "c/W": (0, 0.5), "phi_deg": (0, 180)},
        "valid": {"a/c": (0, 2), "a/t": (0, 0.8), "c/W": (0, 0.25)},
    },
}


@functools.cache
def _repeat(solution: str) -> Solution:
    return sg.define(f"own_{solution}", lengths=sg.solution(solution).lengths, **REPEATED[solution])


def _compared(label: str, solution: str, call: Callable[[Any], Any], rounds: int) -> Row:
    ours, theirs = (functools.partial(call, entry) for entry in (_repeat(solution), solution))
    check_same(found := ours(), theirs())
    own, catalogue = best_times(on_threads(1, ours), on_threads(1, theirs), rounds=rounds)
    return Row(f"{solution}, {label}", {"ns": 1e9 * own / found.size, COST: own / catalogue})


def scattered(solution: str, count: int, rounds: int = 5) -> Row:
    inputs = cases.scattered_lengths(solution, count)
    return _compared("scattered", solution, functools.partial(sg.beta, **inputs), rounds)


def grid(solution: str, points: float, rounds: int = 5) -> Row:
    axes = cases.grid_axes(solution, points)
    return _compared("grid", solution, lambda entry: sg.sweep(entry, **axes)["beta"].values, rounds)


def own() -> Iterator[Row]:
    for solution in REPEATED:
        yield scattered(solution, 2_000_000)
    yield grid("surface_crack", 1e7)
