"""The residual strength of a two-bay crack over a broken stiffener, in millimetres and MPa.

The sheet's strength falls as the crack grows, and rises again as the tips near the next stiffeners. So a crack that
starts to run is arrested there, unless the stress is above that peak or the stiffeners fail first.
"""

from pathlib import Path
from typing import NamedTuple

import numpy as np
from matplotlib.figure import Figure

from sifgrid import plane

BAY, THICKNESS, MODULUS = 200.0, 1.6, 71_000.0
AREA, STIFFENER_STRENGTH = 160.0, 520.0
TOUGHNESS = 100 * np.sqrt(1000)  # 100 MPa√m, in MPa√mm
RIVETS = {"pitch": 25.0, "rivet_diameter": 4.8, "flexibility": 2.5e-5}  # a slip of 0.025 mm under 1 kN
SIZES = np.r_[np.linspace(20, 180, 9), np.linspace(190, 250, 13), 270, 300]


class Strengths(NamedTuple):
    """The gross stress at which each fails, by the crack's half-length."""

    a: np.ndarray
    sheet: np.ndarray
    stiffener: np.ndarray
    rivet_load: np.ndarray  # the largest on an intact stiffener, for each MPa


def panel(a: float) -> plane.Part:
    bars = [plane.Stiffener(x=k * BAY, area=AREA, modulus=MODULUS, broken=k == 0, **RIVETS) for k in (-1, 0, 1)]  # type: ignore[arg-type]
    return plane.Part(None, cracks={"a": [(-a, 0), (a, 0)]}, t=THICKNESS, modulus=MODULUS, stiffeners=bars)


def strengths(sizes: np.ndarray = SIZES) -> Strengths:
    found = [panel(a).solve(tension=1) for a in sizes]
    return Strengths(
        sizes,
        np.array([TOUGHNESS / float(one.KI[1]) for one in found]),
        np.array([STIFFENER_STRENGTH * AREA / float(one.stiffener_load[2]) for one in found]),
        np.array([float(abs(one.rivet_load[2]).max()) for one in found]),
    )


def main(folder: Path = Path("results"), sizes: np.ndarray = SIZES) -> tuple[float, float]:
    """The panel's strength with the crack arrested, and the half-length at which it then stands."""
    found = strengths(sizes)
    both = np.where(found.a > 0.9 * BAY, np.minimum(found.sheet, found.stiffener), 0)
    strength, arrest = float(both.max()), float(found.a[both.argmax()])
    falling = slice(found.sheet[found.a < BAY].argmin())
    starts = float(np.interp(-strength, -found.sheet[falling], found.a[falling]))
    print(f"At {strength:.0f} MPa a crack runs from a = {starts:.0f} mm, and is arrested by a = {arrest:.0f} mm.")
    print(
        f"The stiffener there carries {strength / found.stiffener[both.argmax()] * STIFFENER_STRENGTH:.0f} MPa, "
        f"and its first rivet {strength * found.rivet_load[both.argmax()] / 1000:.1f} kN."
    )

    figure = Figure(figsize=(11, 4.8), layout="constrained")
    left, right = figure.subplots(1, 2)
    panel(arrest).draw(tension=round(strength), ax=left)
    right.plot(found.a, found.sheet, label="the sheet's crack runs")
    right.plot(found.a, found.stiffener, label="the intact stiffeners fail")
    right.plot(found.a, TOUGHNESS / np.sqrt(np.pi * found.a), ":", color="grey", label="a sheet with no stiffeners")
    right.annotate("", (arrest, strength), (starts, strength), arrowprops={"arrowstyle": "->"})
    right.text((starts + arrest) / 2, strength + 6, "runs, and is arrested", ha="center")
    right.axvline(BAY, color="grey", linewidth=0.6)
    right.set(xlabel="a [mm]", ylabel="gross stress [MPa]", ylim=(0, STIFFENER_STRENGTH), title="Residual strength")
    right.legend(loc="lower left")
    folder.mkdir(exist_ok=True)
    figure.savefig(folder / "two_bay_crack.png", dpi=150)
    return strength, arrest


if __name__ == "__main__":
    main()
