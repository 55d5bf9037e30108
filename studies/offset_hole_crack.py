"""A crack from the far side of an off-centre hole, with the ligament on the near side whole and then broken."""

from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure

import sifgrid as sg

W, D, B = 3.0, 1.0, 0.75


def main(folder: Path = Path("results")) -> dict[str, Any]:
    c = np.linspace(0, 1.2, 241)
    short = 1.122 * sg.kt("offset_hole", D=D, b=B, W=W, side="far", stress="gross")
    blends = {
        # The hole and the crack act as one crack with two tips, whose centre moves as c grows.
        "near ligament whole": sg.curved_boundary(
            "offset_crack", c=c, short_beta=short, a=D / 2, b=B, W=W, tip="far", growth={"a": 0.5, "b": 0.5}
        ),
        # They act as an edge crack. A broken ligament raises the short-crack β too, so only the long β is drawn.
        "near ligament broken": sg.curved_boundary(
            "edge_crack", c=c, short_beta=short, a=B + D / 2, W=W, outside="nan"
        ),
    }
    whole, broken = blends.values()
    print(f"short crack: β = {short:.3f}")
    for name, blend in blends.items():
        print(f"long crack of c = 0.5, {name}: β = {np.interp(0.5, c, blend.long_beta):.3f}")

    figure = Figure(figsize=(7.2, 4.6), layout="constrained")
    ax = figure.subplots()
    ax.plot(c, broken.long_beta, "-.", color="#CC79A7", label="long crack, near ligament broken")
    sg.plot.tangent(whole, ax=ax)
    ax.set(ylim=(0, 14), title=f"Crack from the far side of a hole: W = {W:g}, D = {D:g}, b = {B:g}")
    folder.mkdir(exist_ok=True)
    figure.savefig(folder / "offset_hole_crack.png", dpi=150)
    return blends


if __name__ == "__main__":
    main()
