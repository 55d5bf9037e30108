"""Figures, labels and colours that all plots share."""

import sys
import textwrap
from typing import Any

import matplotlib
import numpy as np
from matplotlib.figure import Figure

_SYMBOLS = {
    "beta": "β", "phi_deg": "φ", "phi_rad": "φ", "angle_deg": "α", "angle_rad": "α", "critical_size": "critical size",
    "residual_strength": "residual strength", "sigma_x": "σx", "sigma_y": "σy", "sigma_z": "σz", "tau_xy": "τxy",
    "tau_xz": "τxz", "tau_yz": "τyz", "von_mises": "von Mises stress", "theta_deg": "θ",
}  # fmt: skip
# These stay distinct for colour-blind readers.
CATEGORIES = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000", "#8C564B")
DPI = 150


def new_figure(width: float = 7.2, height: float = 4.6) -> Figure:
    """A pyplot figure if the user works with pyplot, so that `show` finds it; otherwise one that needs no display."""
    make: Any = sys.modules["matplotlib.pyplot"].figure if "matplotlib.pyplot" in sys.modules else Figure
    return make(figsize=(width, height), layout="constrained")


def axes(ax: Any) -> Any:
    ax = ax or new_figure().subplots()
    ax.grid(color="0.88", linewidth=0.6)
    ax.set_axisbelow(True)
    return ax


def literal(text: object) -> str:
    """Users' text, which matplotlib must not read as mathematics."""
    return str(text).replace("$", r"\$")


def symbol(name: str) -> str:
    if "_of_" in name:
        axis, _, quantity = name.rpartition("_of_")
        return f"{symbol(axis)} at the extreme {symbol(quantity)}"
    return literal(_SYMBOLS.get(name, name.replace("_over_", "/")))


def unit_of(name: str, attrs: Any) -> str:
    unit = attrs.get("units") or {"_deg": "deg", "_rad": "rad"}.get(name[-4:], "")
    return "°" if unit == "deg" else literal(unit)


def label(name: str, attrs: Any) -> str:
    return f"{symbol(name)} ({unit})" if (unit := unit_of(name, attrs)) else symbol(name)


def setting(name: str, value: Any, attrs: Any) -> str:
    """Such as "a/c = 0.5", "φ = 90°" or "W = ∞"."""
    value, unit = np.asarray(value).item(), unit_of(name, attrs)
    if isinstance(value, str):
        return literal(value) if name in ("case", "loading") else f"{name} = {literal(value)}"
    number = "∞" if value == np.inf else f"{value:.4g}" + (unit if unit in ("°", "") else f" {unit}")
    return f"{symbol(name)} = {number}"


def titled(ax: Any, heading: str, details: list[str]) -> None:
    # No-break spaces keep each setting on one line.
    small = textwrap.fill(",  ".join(detail.replace(" ", "\u00a0") for detail in details), 90)
    ax.set_title("\n".join(filter(None, [literal(heading), small])), fontsize=9.5, loc="left")


def colours(count: int, ordered: bool) -> list[Any]:
    if ordered and count > 2:
        return list(matplotlib.colormaps["viridis"](np.linspace(0, 0.85, count)))
    return [CATEGORIES[i % len(CATEGORIES)] for i in range(count)]
