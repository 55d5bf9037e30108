"""The effective K, table interpolation and scalar calls, each against what a user would otherwise write."""

import functools
from collections.abc import Iterator
from typing import Any

import numba
import numpy as np
from scipy.interpolate import RegularGridInterpolator

import sifgrid as sg

from . import cases
from .baselines import BASELINES, scalar
from .timing import Call, Row, best_times, check_same, on_threads

POINTS = 1_000_000
_CALLS = 10_000


def _row(label: str, ours: Call, theirs: Call, count: int, threaded: bool = True) -> Row:
    check_same(ours(), theirs())
    one, two, other = best_times(on_threads(1, ours), on_threads(2, ours), theirs, rounds=3, least=0.1)
    return Row(
        label,
        {
            "ns, 1 thread": 1e9 * one / count,
            "times faster, 1 thread": other / one,
            **({"2 threads": other / two} if threaded else {}),
        },
    )


def _effective_k_in_numpy(solution: str, inputs: dict[str, Any], tension: float, yield_strength: float) -> Any:
    """The same secant iteration as sifgrid's, in plane stress."""
    grows, a = sg.solution(solution).grows, inputs["a"]

    def k(stretch: Any) -> Any:
        grown = {name: values * stretch if name in grows else values for name, values in inputs.items()}
        return tension * np.sqrt(np.pi * grown["a"]) * BASELINES[solution](**grown)

    def lacking(stretch: Any) -> Any:
        return 1 + (k(stretch) / yield_strength) ** 2 / (2 * np.pi * a) - stretch

    stretch, lack = np.ones_like(a), lacking(1.0)
    move = np.minimum(lack, 0.25)
    with np.errstate(invalid="ignore", divide="ignore"):
        while (abs(move) > 1e-11 * stretch).any():
            stretch, before = stretch + move, lack
            lack = lacking(stretch)
            secant = move / (before - lack)
            move = np.minimum(lack * np.where((secant > 0) & (secant < np.inf), secant, 1), stretch / 4)
    return k(stretch + move)


def effective_k(solution: str) -> Row:
    inputs, material = cases.scattered_lengths(solution, POINTS), dict[str, Any](tension=10.0, yield_strength=200.0)
    ours = functools.partial(
        sg.k_effective, solution, constraint="plane_stress", outside="ignore", **inputs, **material
    )
    theirs = functools.partial(_effective_k_in_numpy, solution, cases.for_numpy(inputs), **material)
    return _row(f"effective K of {solution}, against NumPy", ours, theirs, POINTS)


def interpolation() -> Row:
    table = sg.table("surface_crack", {"a_over_c": (0.2, 2), "a_over_t": (0.01, 0.8), "phi_deg": (0, 90)}, W=np.inf)
    random = np.random.default_rng(0)
    points = [random.uniform(nodes[0], nodes[-1], POINTS) for nodes in table.axes.values()]
    scipy = functools.partial(
        RegularGridInterpolator(list(table.axes.values()), table.values.copy()), np.column_stack(points)
    )
    return _row("3-D table, against SciPy's RegularGridInterpolator", functools.partial(table, *points), scipy, POINTS)


def _grow(beta: Any) -> float:
    """Each call needs the last one's result, as in a crack-growth loop."""
    a = 0.2
    for _ in range(_CALLS):
        a += 1e-6 * beta(a, 0.3, 1.0, 2.0, 20.0, 0.7)
    return a


def kernel_calls() -> Iterator[Row]:
    kernel, plain = sg.kernel("hole_corner_crack", cracks=1), functools.partial(_grow, scalar.hole_corner_crack)
    jitted = numba.njit(_grow)
    yield _row("kernel from Python, against `math`", functools.partial(_grow, kernel), plain, _CALLS, threaded=False)
    yield _row(
        "kernel inside `@njit`, against `math`", functools.partial(jitted, kernel), plain, _CALLS, threaded=False
    )


def scalar_k() -> Row:
    shape: dict[str, Any] = {"a": 0.2, "c": 0.3, "t": 1.0, "D": 2.0, "W": 20.0, "cracks": 1}

    def ours() -> list[float]:
        return [sg.k("hole_corner_crack", phi_rad=0.7, tension=10.0, **shape) for _ in range(100)]

    def numpy() -> list[Any]:
        return [10.0 * np.sqrt(np.pi * 0.2) * BASELINES["hole_corner_crack"](phi=0.7, **shape) for _ in range(100)]

    return _row("scalar `sg.k`, against NumPy on scalars", ours, numpy, 100, threaded=False)


def methods() -> Iterator[Row]:
    yield from (effective_k("edge_crack"), effective_k("surface_crack"), interpolation())
    yield from kernel_calls()
    yield scalar_k()
