"""A surface crack at the toe of a welded attachment, as welded and after stress relief, with a sharp and a ground toe.

The plane part is the joint's section. The steel and the residual stress are made up.
"""

from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr
from matplotlib.figure import Figure

import sifgrid as sg
from sifgrid import plane

T, LEG, ATTACHMENT = 20, 10, 12  # millimetres: the plate, the welds' legs, and the attachment's thickness
TOES = {"sharp toe": 1, "ground toe": 5}  # their radii
FLAW: dict[str, Any] = {"a": 0.00025, "c": 0.0005, "t": T / 1000, "W": 0.4, "final_size": T / 2000}  # metres
STEEL: dict[str, Any] = {"law": "walker", "coefficient": 6e-12, "exponent": 3, "walker_exponent": 0.7}
# By the depth below the toe, in metres and MPa. It has no net force.
RESIDUAL = (T / 1000 * np.array([0, 0.1, 0.3, 0.5, 0.8, 1]), np.array([320, 240, 0, -180, -84, 140.0]))
CONDITIONS = {"as welded": 1, "stress-relieved": 0.2}


def joint(radius: float) -> plane.Part:
    """The plate lies along y in 0 ≤ x ≤ T, and the attachment stands on its face x = T."""
    half = ATTACHMENT / 2
    upper = [(T + 3 * LEG, half), (T + LEG, half), (T, half + LEG), (T, 4 * T), (0, 4 * T)]
    corners = [*upper, *((x, -y) for x, y in reversed(upper))]
    return plane.Part(plane.polygon(corners, radii={2: radius, 7: radius}))


def toe(radius: float) -> tuple[float, float]:
    """Where the radius runs into the plate's face, which the weld meets at 45°."""
    return T, ATTACHMENT / 2 + LEG + radius * np.tan(np.pi / 8)


def lives_at(radius: float, stresses: np.ndarray) -> xr.Dataset:
    crack = plane.surface_crack(joint(radius), at=toe(radius))
    residual: dict[str, Any] = {"residual_stress": RESIDUAL, "residual_scale": list(CONDITIONS.values())}
    return sg.sweep(crack, find="life", tension=stresses, **FLAW, **STEEL, **residual)


def _draw(lives: dict[str, xr.Dataset]) -> Figure:
    figure = Figure(figsize=(12, 4.2), layout="constrained")
    section, stress, curves = figure.subplots(1, 3, width_ratios=(1, 2, 2))
    start = toe(TOES["ground toe"])
    joint(TOES["ground toe"]).with_cracks({"a": [start, (T / 2, start[1])]}).draw(ax=section, tension=1)
    for (name, radius), color in zip(TOES.items(), ("C0", "C1"), strict=True):
        depth, applied = joint(radius).stress_along(toe(radius), (0, toe(radius)[1]), tension=100)
        stress.plot(depth, applied, color=color, label=f"100 MPa of tension, {name}")
        for (condition, scale), style in zip(CONDITIONS.items(), ("-", "--"), strict=True):
            found = lives[name].sel(residual_scale=scale)
            curves.loglog(found.cycles, found.tension, style, color=color, label=f"{name}, {condition}")
    stress.plot(1000 * RESIDUAL[0], RESIDUAL[1], color="black", label="residual, as welded")
    stress.axhline(0, color="grey", linewidth=0.8)
    stress.set(xlabel="depth below the toe [mm]", ylabel="stress in the uncracked joint [MPa]")
    curves.set(xlabel="cycles to half the thickness", ylabel="stress range [MPa]")
    curves.set_yticks(ticks := [60, 80, 100, 150, 200], map(str, ticks))
    curves.set_yticks([], minor=True)
    for axes in (stress, curves):
        axes.legend(fontsize="small")
    return figure


def main(folder: Path = Path("results")) -> dict[str, xr.Dataset]:
    lives = {name: lives_at(radius, np.linspace(60, 200, 15)) for name, radius in TOES.items()}
    for name, found in lives.items():
        cycles = (f"{float(found.cycles.sel(tension=100, residual_scale=scale)):,.0f}" for scale in CONDITIONS.values())
        print(f"At 100 MPa, a {name} lasts {' and '.join(cycles)} cycles {' and '.join(CONDITIONS)}.")
    folder.mkdir(exist_ok=True)
    _draw(lives).savefig(folder / "weld_toe.png", dpi=110)
    return lives


if __name__ == "__main__":
    main()
