"""Fatigue lives on one thread, against a user's own loop, SciPy and two packages; and many lives to a store."""

import functools
import importlib.util
import json
import math
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numba
import numpy as np
from scipy.integrate import solve_ivp

import sifgrid as sg

from .baselines import scalar
from .stores import apart, peak_megabytes
from .timing import Row, best_times, on_threads

T, D, W, FINAL, C, N = 6e-3, 8e-3, 60e-3, 4.5e-3, 1.5e-10, 3.3
PARIS: dict[str, Any] = {"law": "paris", "coefficient": C, "exponent": N}
HOLE: dict[str, Any] = PARIS | {"t": T, "D": D, "W": W, "cracks": 1, "final_size": FINAL}
OVER_LOOP, OVER_SCIPY = "× numba loop", "× solve_ivp"
LEAST_OVER_LOOP, LEAST_OVER_SCIPY = 4, 500
LEAST_OF_HANDBOOK = 0.82  # release 0.2.0 had 0.55, so this holds lives by elasticity at 1.5 times its speed
_FAST: Any = numba.njit(error_model="numpy", fastmath={"afn", "arcp", "contract", "reassoc"})  # NaN must survive
_CHECKED = 500  # lives on which each method's accuracy is measured


def _cracks(count: int) -> dict[str, Any]:
    random = np.random.default_rng(0)
    a = random.lognormal(math.log(0.25e-3), 0.35, count)
    return {"a": a, "c": a / random.uniform(0.6, 1.4, count), "tension": random.normal(90, 5, count)}


@functools.cache
def _loop(fit: str) -> Any:
    """What a careful user writes: Runge–Kutta steps in ln a, which end on the final size."""
    beta = sg.kernel("hole_corner_crack", cracks=1, fit=fit)

    @_FAST
    def slopes(a: float, c: float, stress: float) -> tuple[float, float]:
        at_a, at_c = beta(a, c, T, D, W, math.pi / 2), beta(a, c, T, D, W, 0.0)
        return a * (at_c / at_a) ** N, a / (C * (stress * at_a * math.sqrt(math.pi * a)) ** N)

    @_FAST
    def lives(depths: Any, lengths: Any, stresses: Any, steps: int) -> Any:
        found = np.empty((2, depths.size))
        for i in range(depths.size):
            a, c, stress, cycles = depths[i], lengths[i], stresses[i], 0.0
            h = math.log(FINAL / a) / steps
            half = math.exp(h / 2)
            for _ in range(steps):
                c1, n1 = slopes(a, c, stress)
                c2, n2 = slopes(a * half, c + h / 2 * c1, stress)
                c3, n3 = slopes(a * half, c + h / 2 * c2, stress)
                a *= half * half
                c4, n4 = slopes(a, c + h * c3, stress)
                c, cycles = c + h / 6 * (c1 + 2 * (c2 + c3) + c4), cycles + h / 6 * (n1 + 2 * (n2 + n3) + n4)
            found[0, i], found[1, i] = cycles, c
        return found

    return lives


def _by_scipy(cracks: dict[str, Any], rtol: float) -> Any:
    """The same equations, on the formula in plain Python."""

    def slopes(log_a: float, y: Any, stress: float) -> tuple[float, float]:
        a = math.exp(log_a)
        at_a, at_c = (scalar.hole_corner_crack(a, float(y[1]), T, D, W, phi) for phi in (math.pi / 2, 0))
        return a / (C * (stress * at_a * math.sqrt(math.pi * a)) ** N), a * (at_c / at_a) ** N

    def life(a: float, c: float, stress: float) -> Any:
        span, atol = (math.log(a), math.log(FINAL)), (1e4 * rtol, 1e-4 * rtol)
        return solve_ivp(slopes, span, (0, c), args=(stress,), rtol=rtol, atol=atol, first_step=0.3, max_step=1).y[
            :, -1
        ]

    return np.transpose([life(*row) for row in zip(*(values.tolist() for values in cracks.values()), strict=True)])


def _error(found: Any, exact: Any) -> float:
    """The worst, of the cycles and the final length."""
    return float(np.abs(np.asarray(found) / exact - 1).max())


def hole(fit: str = "handbook", count: int = 100_000, rounds: int = 5) -> Row:
    """Each rival gets the fewest steps, or the loosest tolerance, with which it is as accurate as `sg.life`."""
    cracks, loop = _cracks(count), _loop(fit)
    checked = {name: values[:_CHECKED] for name, values in cracks.items()}
    exact = loop(*checked.values(), 2000)
    ours = on_threads(1, functools.partial(sg.life, "hole_corner_crack", fit=fit, **cracks, **HOLE))
    grown = ours()
    error = _error([grown.cycles[:_CHECKED], grown.c[:_CHECKED]], exact)
    equal, rough = (
        next(steps for steps in range(1, 2000) if _error(loop(*checked.values(), steps), exact) <= allowed)
        for allowed in (error, 1e-3)
    )
    own, at_equal, at_rough = best_times(
        ours, *(functools.partial(loop, *cracks.values(), steps) for steps in (equal, rough)), rounds=rounds
    )
    figures = {"µs a life": 1e6 * own / count, "error, ppm": 1e6 * error, OVER_LOOP: at_equal / own}
    figures |= {"its steps": equal, "× that loop at 0.1%": at_rough / own}
    if fit == "handbook":
        rtol = next(r for r in np.geomspace(1e-3, 1e-10, 15) if _error(_by_scipy(checked, r), exact) <= error)
        figures[OVER_SCIPY] = best_times(lambda: _by_scipy(checked, rtol), rounds=1)[0] / _CHECKED / (own / count)
    return Row(f"corner crack at a hole, {fit}", figures)


def elasticity_against_handbook(count: int = 20_000) -> float:
    """The time of the lives at a hole by the handbook's fit, over their time by elasticity."""
    grow = functools.partial(sg.life, "hole_corner_crack", **_cracks(count), **HOLE)
    handbook, elasticity = best_times(
        *(on_threads(1, functools.partial(grow, fit=fit)) for fit in ("handbook", "elasticity"))
    )
    return handbook / elasticity


def _peers(count: int = 100_000) -> Iterator[Row]:
    """A through crack in a wide plate, to fracture: all that both packages can do. Its life is known exactly."""
    cracks, toughness = _cracks(count), 30.0
    a, stress, p = cracks["a"], cracks["tension"], 1 - N / 2
    exact = ((toughness / stress) ** (2 * p) / math.pi**p - a**p) / (p * C * (stress * math.sqrt(math.pi)) ** N)
    law: dict[str, Any] = PARIS | {"toughness": toughness}
    ours = on_threads(1, functools.partial(sg.life, "center_crack", a=a, W=math.inf, tension=stress, **law))
    own = best_times(ours)[0] / count

    def row(name: str, seconds: float, cycles: Any) -> Row:
        figures = {"µs a life": 1e6 * seconds, "error, ppm": 1e6 * _error(cycles, exact[: len(cycles)])}
        return Row(f"through crack, {name}", figures | {"÷ sifgrid": seconds / own})

    yield row("sifgrid", own, ours().cycles)
    if importlib.util.find_spec("damocles"):
        from damocles import fracture

        theirs = functools.partial(
            fracture.grow, a, stress, fracture.ThroughCrack(), fracture.ParisLaw(C, N), toughness
        )
        yield row("damocles", best_times(theirs, rounds=2)[0] / count, theirs().cycles_to_failure)
    else:
        print("damocles is not installed, so it is skipped.", file=sys.stderr)
    if python := os.environ.get("PY_FATIGUE_PYTHON"):
        few = {
            "a": a[:20].tolist(),
            "tension": stress[:20].tolist(),
            "most_cycles": (1.1 * exact[:20]).round().tolist(),
        }
        script = Path(__file__).parent / "baselines" / "py_fatigue_lives.py"
        found = json.loads(subprocess.check_output([python, "-P", script], input=json.dumps(law | few), text=True))
        yield row("py_fatigue", found["seconds"] / 20, found["cycles"])
    else:
        print("PY_FATIGUE_PYTHON names no Python with py_fatigue, so it is skipped.", file=sys.stderr)


def _to_store() -> dict[str, float]:
    axes: dict[str, Any] = {
        "a": np.geomspace(1e-4, 1e-3, 250),
        "a_over_c": np.linspace(0.6, 1.4, 200),
        "tension": np.arange(50.0, 250),
    }
    with tempfile.TemporaryDirectory() as folder:
        start = time.perf_counter()
        result = sg.sweep("hole_corner_crack", find="life", output=Path(folder) / "lives.zarr", **axes, **HOLE)
        seconds = time.perf_counter() - start
    return {"µs a life": 1e6 * seconds / result["cycles"].size, "peak MB": peak_megabytes()}


def lives() -> Iterator[Row]:
    yield from map(hole, ("handbook", "elasticity"))
    yield from _peers()
    yield Row("1e7 lives at a hole to a store, 2 threads", apart(_to_store))
