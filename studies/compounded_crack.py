"""A crack between two edges and a hole: a solution compounded from the catalogue, and its critical size over a grid.

The exact β stands beside it, which shows what compounding leaves out.
"""

from math import inf
from typing import Any

import numpy as np
import xarray as xr

import sifgrid as sg
from sifgrid import plane

# In inches. b runs from the crack's centre to the left edge, and s to the centre of the hole on its right.
PART = {"W": 6.0, "b": 2.45, "D": 1.0, "s": 2.55}
A, TOUGHNESS = 1.25, 60.0  # ksi√in


def boundaries(a: Any, W: Any, b: Any, D: Any, s: Any, tip: str) -> list[Any]:
    """The β of the left edge, the right edge and the hole, each as if the others were far away."""
    towards_left, towards_right = ("near", "far") if tip == "left" else ("far", "near")
    return [
        sg.beta("offset_crack", a=a, b=b, W=inf, tip=towards_left),
        sg.beta("offset_crack", a=a, b=W - b, W=inf, tip=towards_right),
        sg.beta("crack_near_hole", a=a, D=D, s=s, tip=towards_right),
    ]


def _compounded(g: Any, tip: str) -> Any:
    """β = 1 + Σ(βi − 1), over the two edges and the hole"""
    return sg.compound(boundaries(g.a_over_W, 1, g.b_over_W, g.D_over_W, g.s_over_W, tip))


PANEL = sg.define(
    "panel",
    title="Crack between two edges and a hole",
    lengths=("a", "W", "b", "D", "s"),
    options={"tip": ("left", "right")},
    possible={"(b + s + D/2)/W": (lambda g: g.b_over_W + g.s_over_W + g.D_over_W / 2, None, 1)},
    beta=_compounded,
    error="not measured; compounding leaves out how the boundaries interact",
    source="the catalogue, compounded",
)


def exact(a: float, W: float, b: float, D: float, s: float) -> dict[str, float]:
    """β at each tip, with the edges and the hole solved together."""
    part = plane.Part(plane.strip(W), [plane.hole(b + s, 0, D=D)], [[(b - a, 0), (b + a, 0)]])
    return dict(zip(("left", "right"), part.solve(tension=1).KI.values / np.sqrt(np.pi * a), strict=True))


def critical_sizes() -> xr.Dataset:
    """Whichever tip is critical first decides."""
    grid: dict[str, Any] = {**PART, "s": np.linspace(1.5, 3, 4), "tension": np.linspace(25, 45, 5)}
    return sg.sweep(PANEL, find="critical_size", toughness=TOUGHNESS, **grid)


def main() -> dict[str, list[float]]:
    found = {}
    for tip in ("left", "right"):
        found[f"{tip} tip"] = betas = boundaries(A, **PART, tip=tip)
        print(f"{tip} tip: left edge {betas[0]:.3f}, right edge {betas[1]:.3f}, hole {betas[2]:.3f}")
        print("  " + ", ".join(f"{way} {sg.compound(betas, way):.3f}" for way in ("additive", "product", "gap")))
        print(f"  exact {exact(A, **PART)[tip]:.3f}")
    print("critical a (in), by s (in) and tension (ksi):")
    print(critical_sizes().critical_size.to_pandas().round(3))
    return found


if __name__ == "__main__":
    main()
