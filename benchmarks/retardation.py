"""Lives under Willenborg's model on one thread, against a plain numba loop and against vectorised C."""

import ctypes
import functools
import math
import platform
import shutil
import sys
from collections.abc import Iterator
from typing import Any

import numba
import numpy as np

import sifgrid as sg

from .compiled_c import c_function
from .stores import apart, peak_megabytes
from .timing import Call, Row, best_times, on_threads

CRACKS, REPEAT = 256, 20_000
W, FINAL, C, N, GAMMA, SHUTOFF, STRENGTH = 0.1, 0.02, 1e-10, 3.0, 0.5, 3.0, 450.0
MODEL: dict[str, Any] = {"law": "walker", "coefficient": C, "exponent": N, "walker_exponent": GAMMA}
MODEL |= {"retardation": "willenborg", "shutoff_ratio": SHUTOFF, "constraint": 1, "yield_strength": STRENGTH}
THROUGH: dict[str, Any] = {"W": W, "final_size": FINAL, "fit": "secant"}
CORNER: dict[str, Any] = {"t": 0.01, "D": 0.01, "W": W, "cracks": 1, "final_size": 0.008, "fit": "elasticity"}
NANOSECONDS, OVER_LOOP, OVER_C, ALONE, CORNER_COST = (
    "ns a crack-cycle", "× numba loop", "× C", "one crack × numba loop", "corner ÷ through",
)  # fmt: skip
LEAST = {OVER_LOOP: 12.0, OVER_C: 1.5, ALONE: 1.0}
MOST = {CORNER_COST: 2.5}
_WIDEST = ["-mprefer-vector-width=512"] if platform.machine() == "x86_64" else []
_LOOPED = 8  # cracks on which the loop is timed
_PATCH = 0.01  # sifgrid renews β each time that a crack grows by this share, and once in each repeat


@functools.cache
def spectrum() -> Any:
    """Rows of (maximum, minimum, 1): gusts of random size about a steady load, so that no two cycles are alike."""
    gusts = np.minimum(0.08 + np.random.default_rng(0).exponential(0.09, REPEAT), 0.95)
    return np.column_stack([0.55 + gusts, 0.55 - gusts, np.ones(REPEAT)])


def _cracks(stress: float) -> dict[str, Any]:
    random = np.random.default_rng(1)
    return {"a": random.uniform(0.001, 0.003, CRACKS), "tension": stress * random.uniform(0.85, 1.15, CRACKS)}


@numba.njit(fastmath=True, error_model="numpy")
def _loop(sizes: Any, stresses: Any, peaks: Any, valleys: Any) -> Any:
    """What a careful user writes."""
    found = np.empty(sizes.size)
    for i in range(sizes.size):
        a, edge, cycles, row = sizes[i], 0.0, 0, 0
        while a < FINAL:
            K = stresses[i] * math.sqrt(math.pi * a / math.cos(math.pi * a / W))
            top, bottom = peaks[row] * K, valleys[row] * K
            edge = max(edge, a + (top / STRENGTH) ** 2 / math.pi)
            reduction = (STRENGTH * math.sqrt(math.pi * (edge - a)) - top) / (SHUTOFF - 1)
            top, bottom = top - reduction, max(bottom - reduction, 0.0)
            if top > 0:
                a += C * (top * (1 - bottom / top) ** GAMMA) ** N
            cycles, row = cycles + 1, row + 1 if row + 1 < peaks.size else 0
        found[i] = cycles
    return found


def _in_c(cracks: dict[str, Any], cycles: Any) -> Call:
    """It is given the cracks in the order of their lives, so that it wastes no lanes."""
    renewals = np.log(FINAL / cracks["a"]) / _PATCH + cycles / REPEAT
    order, function = np.argsort(cycles), c_function("willenborg.c", "lives", *_WIDEST)
    a, stress, peaks, valleys = (
        np.ascontiguousarray(x) for x in (*(x[order] for x in cracks.values()), *spectrum().T[:2])
    )
    constants, found = np.array([W, FINAL, C, N, GAMMA, SHUTOFF, math.pi * STRENGTH**2]), np.empty(CRACKS)
    arguments = CRACKS, a, stress, found, REPEAT, peaks, valleys, round(cycles.sum() / renewals.sum()), constants

    def run() -> Any:
        function(*(ctypes.c_long(x) if isinstance(x, int) else ctypes.c_void_p(x.ctypes.data) for x in arguments))
        return found[np.argsort(order)]

    return run


def _ours(name: str, **inputs: Any) -> Call:
    return on_threads(1, lambda: sg.life(name, block=spectrum(), **MODEL, **inputs, outside="raise").cycles)


def willenborg(stress: float = 120, rounds: int = 2) -> Row:
    """The default stress gives lives of about 20 repeats, which are too short for any to be skipped."""
    cracks = _cracks(stress)
    through, few = _ours("center_crack", **cracks, **THROUGH), [x[:_LOOPED] for x in cracks.values()]
    corner = _ours("hole_corner_crack", a=cracks["a"] / 2, c=cracks["a"] / 2, tension=cracks["tension"] * 0.7, **CORNER)
    alone = _ours("center_crack", a=cracks["a"][0], tension=cracks["tension"][0], **THROUGH)
    loop, cycles = functools.partial(_loop, *few, *spectrum().T[:2].copy()), through()
    rivals: list[Call] = [
        through,
        corner,
        alone,
        loop,
        *([_in_c(cracks, cycles)] if shutil.which("gcc") and sys.platform == "linux" else []),
    ]
    found = [rival() for rival in rivals]
    times = best_times(*rivals, rounds=rounds, least=0)
    own, of_corner, of_one, of_loop, *of_c = (1e9 * time / np.sum(n) for time, n in zip(times, found, strict=True))
    figures = {"repeats": cycles.mean() / REPEAT, NANOSECONDS: own, OVER_LOOP: of_loop / own}
    if of_c:
        np.testing.assert_allclose(found[-1], cycles, rtol=0.01)
        figures[OVER_C] = of_c[0] / own
    figures |= {ALONE: of_loop / of_one, CORNER_COST: of_corner / own}
    return Row(
        f"Willenborg on Walker, {stress:g} MPa",
        figures | {"error, ppm": 1e6 * abs(cycles[:_LOOPED] / found[3] - 1).max()},
    )


def _peak_megabytes(stress: float) -> dict[str, float]:
    cycles = _ours("center_crack", **_cracks(stress), **THROUGH)()
    return {"repeats": cycles.mean() / REPEAT, "peak MB": peak_megabytes()}


def nearest_limit() -> float:
    """Above 1 if every figure is within its limit."""
    found = willenborg().figures
    print(", ".join(f"{name} {value:.3g}" for name, value in found.items()), flush=True)
    margins = [found[name] / least for name, least in LEAST.items() if name in found]
    return min(*margins, *(most / found[name] for name, most in MOST.items()))


def retardation() -> Iterator[Row]:
    yield from map(willenborg, (120, 40))
    for stress in (120, 4):
        yield Row(f"a whole process, {stress} MPa", apart(_peak_megabytes, stress))
