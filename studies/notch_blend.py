"""A crack at an edge notch, from short to long: e = 0.35, r = 0.25, W = 4."""

from pathlib import Path
from typing import Any

import numpy as np

import sifgrid as sg


def main(folder: Path = Path("results")) -> Any:
    kt = sg.kt("edge_notch", e=0.35, r=0.25, W=4, stress="gross")
    blend = sg.curved_boundary("edge_crack", c=np.linspace(0, 0.5, 251), short_beta=1.122 * kt, a=0.35, W=4)
    print(f"Kt = {kt:.3f}; the line meets the long-crack curve at c = {blend.touch[0]:.4f}")
    figure = sg.plot.tangent(blend)
    figure.suptitle("Crack at an edge notch: e = 0.35, r = 0.25, W = 4")
    folder.mkdir(exist_ok=True)
    figure.savefig(folder / "notch_blend.png", dpi=150)
    return blend


if __name__ == "__main__":
    main()
