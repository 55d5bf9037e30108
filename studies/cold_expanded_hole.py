"""A cold-expanded fastener hole beside a plain one, from a corner flaw to the plate's failure, over edge distance.

The alloy and the residual stress are made up, and that stress is taken to be the same at every edge distance.
"""

from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr
from matplotlib.figure import Figure

import sifgrid as sg

D, EDGE_DISTANCE = 0.006, 2  # metres, and the b/D whose growth is drawn
HOLE: dict[str, Any] = {"a": 0.00127, "c": 0.00127, "t": 0.005, "D": D, "W": 0.08, "continuing_size": 0.000127}
LOADS: dict[str, Any] = {"tension": 130, "bearing": 60}
ALLOY: dict[str, Any] = {
    "law": "walker",
    "coefficient": 1e-10,
    "exponent": 3.2,
    "walker_exponent": 0.6,
    "toughness": 60,
}
# The hoop stress in MPa, by the distance from the bore. It is compressive for most of a radius, and has no net force.
COLD_WORK = (
    D / 2 * np.array([0, 0.15, 0.4, 0.75, 1, 1.5, 2, 3, 5, 8, 30]),
    np.array([-260, -280, -150, 0, 65, 48, 35, 20, 6, 0, 0.0]),
)
HOLES = {"plain": 0, "cold-expanded": 1}


def _draw(lives: xr.Dataset) -> Figure:
    figure = Figure(figsize=(12, 3.9), layout="constrained")
    stress, over_edge, growth = figure.subplots(1, 3)
    stress.plot(1000 * COLD_WORK[0], COLD_WORK[1], color="C1")
    stress.axhline(0, color="grey", linewidth=0.8)
    stress.set(xlim=(0, 15), xlabel="distance from the bore [mm]", ylabel="residual hoop stress [MPa]")
    for (label, scale), color in zip(HOLES.items(), ("C0", "C1"), strict=True):
        found = lives.sel(residual_scale=scale)
        over_edge.semilogy(found.b / D, found.cycles, color=color, label=f"{label}: to failure")
        over_edge.semilogy(
            found.b / D, found.cycles_part_through, "--", color=color, label=f"{label}: as a corner crack"
        )
        case = {**HOLE, **LOADS, **ALLOY, "b": EDGE_DISTANCE * D, "residual_stress": COLD_WORK, "residual_scale": scale}
        history = sg.life("offset_hole_corner_crack", **case).history()
        growth.plot(history.cycles, 1000 * history.c, color=color, label=f"{label}: toward the edge")
        growth.plot(history.cycles, 1000 * history.c2, ":", color=color, label=f"{label}: on the far side")
    over_edge.set(xlabel="edge distance b/D", ylabel="cycles")
    growth.set(xlabel="cycles", ylabel="crack length [mm]", title=f"b/D = {EDGE_DISTANCE}", ylim=(0, 10))
    over_edge.legend(fontsize="small", loc="center left")
    growth.legend(fontsize="small")
    return figure


def lives_over(edge_distances: np.ndarray) -> xr.Dataset:
    cold_work: dict[str, Any] = {"residual_stress": COLD_WORK, "residual_scale": list(HOLES.values())}
    return sg.sweep(
        "offset_hole_corner_crack", find="life", b=edge_distances * D, **HOLE, **LOADS, **ALLOY, **cold_work
    )


def main(folder: Path = Path("results")) -> xr.Dataset:
    lives = lives_over(np.linspace(1.25, 4, 23))
    gain = lives.cycles.sel(residual_scale=1) / lives.cycles.sel(residual_scale=0)
    print(f"Cold expansion multiplies these lives by {float(gain.min()):.1f} to {float(gain.max()):.1f}.")
    folder.mkdir(exist_ok=True)
    _draw(lives).savefig(folder / "cold_expanded_hole.png", dpi=110)
    return lives


if __name__ == "__main__":
    main()
