"""The history of one growing crack."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import EngFormatter

from ..errors import InputError
from ..questions.life.api import Life
from ..questions.life.outcomes import ENDINGS, Outcome
from . import style


def history(life: Life[object, object, object] | xr.Dataset, *, ax: Axes | None = None) -> Figure:
    """One crack's lengths and K against its cycles, or against its service life if ``one_repeat`` was given.

    Parameters
    ----------
    life : Life or xarray.Dataset
        The result of `life` for one crack, or its ``history()``. It is drawn in its own units.
    ax : matplotlib.axes.Axes, optional
        Where to draw; it is split in two. The default is a new figure.

    Returns
    -------
    matplotlib.figure.Figure
        The figure. Its ``savefig`` writes a file.

    Examples
    --------
    >>> import sifgrid as sg
    >>> paris = {"law": "paris", "coefficient": 1e-10, "exponent": 3}  # metres and MPa
    >>> grown = sg.life("center_crack", a=0.001, tension=100, W=float("inf"), final_size=0.02, **paris)
    >>> figure = sg.plot.history(grown)
    """
    found = life.history() if isinstance(life, Life) else life
    if not isinstance(found, xr.Dataset) or "step" not in found.dims or "cycles" not in found:
        raise InputError("this plot takes the result of sifgrid.life for one crack, or its history.")
    total, found = float(found["cycles"][-1]), found.isel(step=np.isfinite(found["cycles"].values))
    time, unit = found["cycles"] * found.attrs.get("service_per_cycle", 1), found.attrs.get("service_unit", "cycles")
    intensities = [str(name) for name in found if name == "K" or str(name).startswith("K_")]
    lengths = [str(name) for name in found if name not in ("cycles", *intensities)]
    panels = style.panels(ax, 2)
    for panel, names, quantity in zip(panels, (lengths, intensities), ("length", "K"), strict=True):
        ends = [name for name in names if name != "K"] or names
        for name, colour in zip(ends, style.CATEGORIES, strict=False):
            panel.plot(time, found[name], color=colour, lw=1.8, label=_label(name, lengths))
        if ends != names:
            panel.plot(time, found["K"], "--", color="black", lw=1, label="largest")
        panel.set(xlabel=style.literal(unit), ylabel=style.label(quantity, found[names[0]].attrs), xlim=(0, None))
        panel.set_ylim(min(0, panel.get_ylim()[0]), None)
        panel.xaxis.set_major_formatter(EngFormatter(sep=""))
        _mark_stages(panel, found, time)
        if names != ["K"]:
            panel.legend(fontsize=8.5, loc="upper left")
    ending = ENDINGS[Outcome[found.attrs["outcome"].upper()]]
    style.titled(panels[0], f"{found.attrs['solution']}, law = {found.attrs['law']}", [])
    style.titled(panels[1], f"{_life(total, found.attrs)}: {ending}" if np.isfinite(total) else ending, [])
    return style.figure_of(panels[0])


def _mark_stages(panel: Axes, found: xr.Dataset, time: xr.DataArray) -> None:
    """A line where each stage after the first begins."""
    titles = found["stage"].values if "stage" in found.coords else np.zeros(1)
    for step in np.flatnonzero(titles[1:] != titles[:-1]) + 1:
        start, title = float(time[step]), titles[step].replace("_", " ")
        panel.axvline(start, color="grey", linestyle=":", lw=0.8)
        place = panel.get_xaxis_transform()
        panel.text(start, 0.02, title, transform=place, rotation=90, ha="left", va="bottom", fontsize=8, color="grey")


def _life(cycles: float, attrs: Mapping[Any, Any]) -> str:
    if "service_unit" in attrs:
        return f"{cycles * attrs['service_per_cycle']:,.6g} {attrs['service_unit']}"
    repeats = f", or {cycles / attrs['cycles_per_repeat']:,.4g} repeats" if "cycles_per_repeat" in attrs else ""
    return f"{cycles:,.0f} cycles{repeats}"


def _label(name: str, lengths: list[str]) -> str:
    end = name.removeprefix("K_")
    return style.literal(name if end == name else f"at the end of {end}" if end in lengths else f"at the {end} tip")
