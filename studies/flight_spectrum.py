"""A corner crack at a fastener hole in a lower wing skin, over stress level and Willenborg's shut-off ratio.

The spectrum and the alloy are made up. Loads are multiples of the stress in level flight.
"""

from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr
from matplotlib.figure import Figure

import sifgrid as sg

FLIGHTS, GUSTS, GROUND = 4000, 10, -0.3
STORMS = {1200: 2.3, 3300: 2.1}  # the flights that meet one, and its peak load
HOLE: dict[str, Any] = {"a": 0.00127, "c": 0.00127, "t": 0.005, "D": 0.006, "W": 0.06, "cracks": 1, "fit": "elasticity"}
ALLOY: dict[str, Any] = {"law": "walker", "coefficient": 2e-10, "exponent": 3.2, "walker_exponent": 0.6}
ENDS: dict[str, Any] = {"toughness": 35, "final_size_c": 0.015}  # metres and MPa√m
WILLENBORG: dict[str, Any] = {"retardation": "willenborg", "constraint": 2, "yield_strength": 480}
SHUTOFF_RATIOS, STRESS = [2.2, 2.5, 3, 4], 70


def turning_points() -> np.ndarray:
    """Each flight leaves the ground, and meets gusts of random size up and down."""
    gusts = np.minimum(0.1 + np.random.default_rng(0).exponential(0.08, (FLIGHTS, GUSTS, 2)), 0.6)
    in_the_air = (1 + gusts * (1, -1)).reshape(FLIGHTS, -1)
    in_the_air[list(STORMS), GUSTS] = list(STORMS.values())
    return np.column_stack([np.full(FLIGHTS, GROUND), in_the_air]).ravel()


def _draw(lives: xr.Dataset, unretarded: xr.Dataset, case: dict[str, Any]) -> Figure:
    figure = Figure(figsize=(10, 4.2), layout="constrained")
    over_stress, growth = figure.subplots(1, 2)
    curves: list[tuple[str, xr.Dataset, dict[str, Any]]] = [("no retardation", unretarded, {})]
    for ratio in SHUTOFF_RATIOS[::-1]:
        curves.append(
            (f"shut-off ratio {ratio:g}", lives.sel(shutoff_ratio=ratio), WILLENBORG | {"shutoff_ratio": ratio})
        )
    for label, found, model in curves:
        style: dict[str, Any] = {} if model else {"color": "black", "linestyle": "--"}
        over_stress.semilogy(found.tension, found.service_life, label=label, **style)
        history = sg.life("hole_corner_crack", **case, **model, tension=STRESS).history()
        growth.plot(history.cycles * history.service_per_cycle, 1000 * history.c, **style)
    over_stress.set(xlabel="stress in level flight [MPa]", ylabel="flights to c = 15 mm, or to fracture")
    figure.legend(loc="outside lower center", ncols=len(curves))
    growth.set(xlabel="flights", ylabel="c [mm]", title=f"Growth at {STRESS} MPa; dotted lines are storms")
    growth.set(xlim=(0, 3 * FLIGHTS), ylim=(1, 7))
    for storm in (flight + repeat * FLIGHTS for flight in STORMS for repeat in range(3)):
        growth.axvline(storm, color="grey", linestyle=":", linewidth=0.8)
    return figure


def main(folder: Path = Path("results")) -> xr.Dataset:
    case = {**HOLE, **ALLOY, **ENDS, "sequence": turning_points(), "one_repeat": f"{FLIGHTS} flights"}
    grid: dict[str, Any] = {"find": "life", "tension": np.linspace(40, 80, 21), **case}
    lives = sg.sweep("hole_corner_crack", **grid, **WILLENBORG, shutoff_ratio=SHUTOFF_RATIOS)
    unretarded = sg.sweep("hole_corner_crack", **grid)
    gain = lives.cycles / unretarded.cycles
    print(f"Retardation multiplies these lives by {float(gain.min()):.1f} to {float(gain.max()):.1f}.")
    folder.mkdir(exist_ok=True)
    _draw(lives, unretarded, case).savefig(folder / "flight_spectrum.png", dpi=120)
    return lives


if __name__ == "__main__":
    main()
