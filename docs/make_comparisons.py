"""Draws the catalogue's pictures of the handbook fit against elasticity: python docs/make_comparisons.py"""

from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

import sifgrid as sg
from sifgrid.plot.style import CATEGORIES
from sifgrid.solutions.elasticity import CORNER, EMBEDDED, HOLE_CORNER, HOLE_SURFACE, SURFACE, Crack
from sifgrid.solutions.pinned import LUG

PHI_DEG = np.linspace(0, 90, 91)
SHAPES = [(0.2, 0.2), (0.3, 0.8), (1, 0.5), (2, 0.8)]  # a/c, and the share of the way to the far face
WIDTH, D_OVER_T = 0.3, 2
LUG_SIZES = {"D": 4, "W": 12}  # in thicknesses


def _inputs(crack: Crack, aspect: float, depth: float) -> dict[str, Any]:
    a = depth / (2 if crack.depth.quantity == "2a/t" else 1)
    if crack is LUG:
        return {"a": a, "c": a / aspect, "t": 1, **LUG_SIZES}
    taken = (1 if crack.width.quantity == "c/W" else 2) * a / aspect + D_OVER_T * bool(crack.holes)
    return {
        "a": a,
        "c": a / aspect,
        "t": 1,
        "W": taken / WIDTH,
        **({"D": D_OVER_T, "cracks": 1} if crack.holes else {}),
    }


def comparison(crack: Crack) -> Figure:
    entry = sg.solution(crack.name)
    figure = Figure(figsize=(3.1 * len(entry.applied_names) + 2.6, 3.3), layout="constrained")
    for ax, load in zip(
        figure.subplots(1, len(entry.applied_names), squeeze=False)[0], entry.applied_names, strict=True
    ):
        fits = [fit for fit in entry.options["fit"] if entry.formula(load, {"cracks": 1, "fit": fit})]
        for colour, shape in zip(CATEGORIES, SHAPES, strict=False):
            for fit in fits:
                beta = sg.beta(
                    crack.name, **_inputs(crack, *shape), phi_deg=PHI_DEG, loading=load, fit=fit, outside="raise"
                )
                ax.plot(PHI_DEG, beta, color=colour, linestyle="--" if fit == "handbook" else "-")
        title = load if len(fits) == 2 else f"{load} (no handbook formula)"
        ax.set(title=title, xlabel="φ (°)", ylabel="β", xlim=(0, 90), xticks=range(0, 91, 30))
        ax.grid(color="0.9")
    keys = [Line2D([], [], color="k", label="elasticity"), Line2D([], [], color="k", linestyle="--", label="handbook")]
    keys += [
        Line2D([], [], color=colour, label=f"a/c = {aspect:g}, {crack.depth.quantity} = {depth:g}")
        for colour, (aspect, depth) in zip(CATEGORIES, SHAPES, strict=False)
    ]
    setting = f"{crack.width.quantity} = {WIDTH:g}" + (f"\nD/t = {D_OVER_T}, one crack" if crack.holes else "")
    if crack is LUG:
        setting = f"D/t = {LUG_SIZES['D']}, W/D = {LUG_SIZES['W'] / LUG_SIZES['D']:g}"
    figure.legend(handles=keys, title=setting, loc="outside right center", frameon=False)
    return figure


if __name__ == "__main__":
    folder = Path(__file__).parent / "comparisons"
    folder.mkdir(exist_ok=True)
    for crack in (SURFACE, CORNER, EMBEDDED, HOLE_CORNER, HOLE_SURFACE, LUG):
        comparison(crack).savefig(folder / f"{crack.name}.png", dpi=90)
