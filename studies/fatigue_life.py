"""Monte Carlo fatigue lives of a corner crack at a hole, with a and c growing separately by the Paris law.

Lengths are in metres and stresses in MPa. The default run evaluates K about 2.6e7 times.
"""

import math
import time
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from numba import njit, prange

import sifgrid as sg

THICKNESS, DIAMETER, WIDTH = 6e-3, 8e-3, 60e-3
FINAL_DEPTH = 0.8 * THICKNESS
EXPONENT = 3.0
STEPS = 32
K_CALLS_A_LIFE = STEPS * 4 * 2

beta = sg.kernel("hole_corner_crack", loading="tension", cracks=1, fit="elasticity")


@njit
def corner_crack(a: float, c: float) -> tuple[float, float]:
    """K under unit stress at the end of a, and at the end of c."""
    scale = math.sqrt(math.pi * a)
    at_a = beta(a, c, THICKNESS, DIAMETER, WIDTH, math.pi / 2)
    at_c = beta(a, c, THICKNESS, DIAMETER, WIDTH, 0.0)
    return scale * at_a, scale * at_c


@njit
def life(crack: Any, a: float, c: float, final: float, stress_range: float, C: float, m: float) -> float:
    """Cycles until the depth is `final`, by Runge-Kutta steps in ln a. NaN if the crack leaves the valid range."""

    def rates(a: float, c: float) -> tuple[float, float]:
        at_a, at_c = crack(a, c)
        return a * (at_c / at_a) ** m, a / (C * (stress_range * at_a) ** m)

    cycles, step = 0.0, math.log(final / a) / STEPS
    half = math.exp(step / 2)
    for _ in range(STEPS):
        c1, n1 = rates(a, c)
        c2, n2 = rates(a * half, c + step / 2 * c1)
        c3, n3 = rates(a * half, c + step / 2 * c2)
        c4, n4 = rates(a * half**2, c + step * c3)
        a, c = a * half**2, c + step / 6 * (c1 + 2 * c2 + 2 * c3 + c4)
        cycles += step / 6 * (n1 + 2 * n2 + 2 * n3 + n4)
    return cycles


@njit(parallel=True)
def lives(depths: Any, aspects: Any, stress_ranges: Any, coefficients: Any) -> Any:
    found = np.empty(depths.size)
    for i in prange(depths.size):
        found[i] = life(
            corner_crack, depths[i], depths[i] / aspects[i], FINAL_DEPTH, stress_ranges[i], coefficients[i], EXPONENT
        )
    return found


def main(folder: Path = Path("results"), count: int = 100_000) -> Any:
    random = np.random.default_rng(2026)
    # Illustrative scatter, not data for any real alloy.
    scatter = (
        random.lognormal(math.log(0.25e-3), 0.35, count),
        random.uniform(0.6, 1.4, count),
        random.normal(90, 5, count),
        random.lognormal(math.log(1.5e-10), 0.25, count),
    )
    lives(*(values[:1] for values in scatter))  # compiles
    start = time.perf_counter()
    cycles = lives(*scatter)
    print(f"{count * K_CALLS_A_LIFE:,} evaluations of K in {time.perf_counter() - start:.1f} s")
    print(f"{np.isnan(cycles).sum():,} of {count:,} cracks left the valid range")
    marks = dict(zip(("0.1%", "median"), np.nanpercentile(cycles, [0.1, 50]), strict=True))

    figure = Figure(figsize=(7.2, 4.2), layout="constrained")
    ax = figure.subplots()
    ax.hist(cycles, np.geomspace(np.nanmin(cycles), np.nanmax(cycles), 100).tolist(), color="#0072B2")
    for (name, value), style in zip(marks.items(), (":", "--"), strict=True):
        print(f"{name} life: {value:,.0f} cycles")
        ax.axvline(value, color="#D55E00", ls=style, label=f"{name}: {value:,.0f} cycles")
    ax.set(xscale="log", xlabel="cycles to a/t = 0.8", ylabel="cracks", title="Life of a corner crack at a hole")
    ax.legend()
    folder.mkdir(exist_ok=True)
    figure.savefig(folder / "fatigue_life.png", dpi=150)
    return cycles


if __name__ == "__main__":
    main()
