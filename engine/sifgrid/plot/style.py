"""Figures, labels and colours that all plots share."""

import functools
import sys
import textwrap
from typing import Any

import matplotlib
import numpy as np
from matplotlib.figure import Figure

from .. import angles, questions
from ..evaluation.units import unit_or_word

_SYMBOLS = {
    "sigma_x": "σx", "sigma_y": "σy", "sigma_z": "σz", "tau_xy": "τxy", "tau_xz": "τxz", "tau_yz": "τyz",
    "von_mises": "von Mises stress",
}  # fmt: skip
_SYMBOLS |= {name: s for angle, s in (("phi", "φ"), ("angle", "α"), ("theta", "θ")) for name in angles.spellings(angle)}
# These stay distinct for colour-blind readers.
CATEGORIES = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000", "#8C564B")
DPI = 150


def _in_notebook() -> bool:
    return "IPython" in sys.modules and hasattr(sys.modules["IPython"].get_ipython(), "kernel")


def new_figure(width: float = 7.2, height: float = 4.6) -> Figure:
    """A pyplot figure in a notebook or beside pyplot, so that it gets shown; otherwise one that needs no display."""
    if "matplotlib.pyplot" in sys.modules or _in_notebook():
        from matplotlib import pyplot

        return pyplot.figure(figsize=(width, height), layout="constrained")
    return Figure(figsize=(width, height), layout="constrained")


def figure_of(ax: Any) -> Figure:
    """What a plot returns. A notebook shows a cell's value and then every open figure, so being shown closes it."""
    figure = ax.get_figure(root=True)
    if _in_notebook() and "inline" in matplotlib.get_backend():
        figure._repr_mimebundle_ = functools.partial(_close, figure)
    return figure


def _close(figure: Figure, **_: Any) -> None:
    sys.modules["matplotlib.pyplot"].close(figure)


def panels(ax: Any, count: int) -> list[Any]:
    """`count` axes side by side, in the room of `ax` or in a new figure."""
    if count == 1:
        return [axes(ax)]
    if ax is None:
        return [axes(panel) for panel in new_figure(width=5.5 * count).subplots(1, count)]
    if (room := ax.get_subplotspec()) is not None:
        first, *rest = room.subgridspec(1, count)
        ax.set_subplotspec(first)
        return [axes(ax), *(axes(ax.figure.add_subplot(cell)) for cell in rest)]
    first, *rest = (box.shrunk(0.85, 1) for box in ax.get_position().splitx(*np.arange(1, count) / count))
    ax.set_position(first)
    return [axes(ax), *(axes(ax.figure.add_axes(box.bounds)) for box in rest)]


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
    return literal(_SYMBOLS.get(name) or questions.label(name))


def unit_of(name: str, attrs: Any) -> str:
    unit = attrs.get("units") or angles.unit_in(name) or ""
    return "°" if unit == "deg" else literal(unit_or_word({**attrs, "units": unit}))


def label(name: str, attrs: Any, remark: str = "") -> str:
    return symbol(name) + remark + (f" ({unit})" if (unit := unit_of(name, attrs)) else "")


def setting(name: str, value: Any, attrs: Any) -> str:
    """Such as "a/c = 0.5", "φ = 90°" or "W = ∞"."""
    value, unit = np.asarray(value).item(), unit_of(name, attrs)
    if isinstance(value, str):
        return literal(value) if name in ("case", "loading") else f"{name} = {literal(value)}"
    digits = f"{value:,.0f}" if 1e4 <= abs(value) < 1e9 else f"{value:.4g}"
    number = "∞" if value == np.inf else digits + (unit if unit in ("°", "") else f" {unit}")
    return f"{symbol(name)} = {number}"


def titled(ax: Any, heading: str, details: list[str], width: int = 90) -> None:
    # No-break spaces keep each setting on one line.
    small = textwrap.fill(",  ".join(detail.replace(" ", "\u00a0") for detail in details), width)
    ax.set_title("\n".join(filter(None, [literal(heading), small])), fontsize=9.5, loc="left")


def colours(count: int, ordered: bool) -> list[Any]:
    if ordered and count > 2:
        return list(matplotlib.colormaps["viridis"](np.linspace(0, 0.85, count)))
    return [CATEGORIES[i % len(CATEGORIES)] for i in range(count)]
