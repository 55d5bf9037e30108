"""`sg.tip_kernel`, against the four calls of `sg.kernel` that give K at two ends under two loads. Both run in numba."""

import math
from collections.abc import Iterator
from typing import Any

import numba
import numpy as np

import sifgrid as sg

from .timing import Row, best_times, check_same

T, D, W = 5.0, 6.0, 60.0
LOADS = ("tension", "bearing")
OVER_KERNELS, LEAST_OVER_KERNELS = "× four kernel calls", 6


def hole(fit: str = "elasticity", count: int = 20_000) -> Row:
    k = sg.tip_kernel("hole_corner_crack", t=T, D=D, W=W, cracks=1, fit=fit, loads=LOADS)
    in_tension, in_bearing = (sg.kernel("hole_corner_crack", cracks=1, fit=fit, loading=load) for load in LOADS)

    @numba.njit
    def ours(cracks: Any, found: Any) -> Any:
        for i, (a, c, tension, bearing) in enumerate(cracks):
            found[i, 0], found[i, 1] = k(a, c, tension, bearing)
        return found

    @numba.njit
    def theirs(cracks: Any, found: Any) -> Any:
        for i, (a, c, tension, bearing) in enumerate(cracks):
            for end, phi in enumerate((math.pi / 2, 0.0)):
                stress = tension * in_tension(a, c, T, D, W, phi) + bearing * in_bearing(a, c, T, D, W, phi)
                found[i, end] = stress * math.sqrt(math.pi * a)
        return found

    cracks = np.random.default_rng(0).uniform((1, 2, 50, 0), (3.5, 4, 150, 100), (count, 4))
    own, other = np.empty((count, 2)), np.empty((count, 2))
    check_same(ours(cracks, own), theirs(cracks, other), rtol=1e-11)
    one, four = best_times(lambda: ours(cracks, own), lambda: theirs(cracks, other))
    difference = float(np.abs(own / other - 1).max())
    return Row(fit, {"ns": 1e9 * one / count, OVER_KERNELS: four / one, "largest difference × 1e15": 1e15 * difference})


def tips() -> Iterator[Row]:
    yield from map(hole, ("elasticity", "handbook"))
