"""A crack at the corner of a cabin window, from its drawing to a map of life over the corner's radius and the stress.

The skin is flat and has no frame. Its hoop stress is along y, and its axial stress is half of that.
"""

from math import atan2, cos, degrees, radians, sin
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

import sifgrid as sg
from sifgrid import plane

WIDTH, HEIGHT = 0.25, 0.35  # metres
CABIN: dict[str, Any] = {"tension": 1.0, "transverse": 0.5}
ALLOY: dict[str, Any] = {"law": "paris", "coefficient": 5e-11, "exponent": 3, "toughness": 70}  # metres and MPa√m
ORIGIN_DEG = 23  # round the corner from the side. The peak stress lies within 6° of there at every radius


def window(r: float, w: float, h: float) -> plane.Part:
    return plane.Part(None, {"window": plane.rounded_rectangle(0, 0, width=w, height=h, radius=r)})


def cracked_window(c: float, r: float, w: float, h: float) -> plane.Part:
    """The crack starts square to the edge."""
    way = cos(radians(ORIGIN_DEG)), sin(radians(ORIGIN_DEG))
    ends = [(w / 2 - r + reach * way[0], h / 2 - r + reach * way[1]) for reach in (r, r + c)]
    return window(r, w, h).with_cracks({"c": ends})


def main(folder: Path = Path("results")) -> xr.Dataset:
    for r in (0.03, 0.06, 0.1):
        peak = window(r, WIDTH, HEIGHT).solve(**CABIN)
        angle = degrees(atan2(abs(peak.y) - (HEIGHT / 2 - r), abs(peak.x) - (WIDTH / 2 - r)))
        print(f"r = {1000 * r:.0f} mm: Kt = {float(peak.Kt):.2f}, at {angle:.0f}° round the corner")

    ranges = {"c_over_w": (0, 0.2), "r_over_w": (0.12, 0.4)}
    solution = plane.fit(cracked_window, ranges, loads={"hoop": CABIN}, h_over_w=HEIGHT / WIDTH)
    print(f"β is within {solution.max_error:.2%}, after {solution.solves} solves")
    grid: dict[str, Any] = {"r": np.linspace(0.03, 0.1, 15), "hoop": np.linspace(50, 110, 13)}
    lives = sg.sweep(solution, find="life", c=0.00127, w=WIDTH, final_size=0.05, **grid, **ALLOY)

    folder.mkdir(exist_ok=True)
    cracked_window(0.05, 0.06, WIDTH, HEIGHT).draw(**CABIN).savefig(folder / "window_corner.png", dpi=150)
    sg.plot.contour(lives, x="r", y="hoop", variable="cycles").savefig(folder / "window_corner_lives.png", dpi=150)
    return lives


if __name__ == "__main__":
    main()
