"""Plots of the methods' results, and of a table's error."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any, SupportsFloat

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from ..errors import InputError
from ..evaluation import units
from ..methods.curved import Blend
from ..tables import errors
from ..tables.stating import source_of
from ..tables.table import Table
from . import style


def tangent(blend: Blend[Any, Any], *, ax: Axes | None = None) -> Figure:
    """The construction behind a result of `curved_boundary`: the short crack, the long crack and their tangent.

    Parameters
    ----------
    blend : Blend
        The result for one shape, with ``c`` as a list of crack lengths. It is drawn in its own unit.
    ax : matplotlib.axes.Axes, optional
        Where to draw. The default is a new figure.

    Returns
    -------
    matplotlib.figure.Figure
        The figure. Its ``savefig`` writes a file.

    Examples
    --------
    >>> import sifgrid as sg
    >>> lengths = [0.01, 0.05, 0.1, 0.2, 0.4]
    >>> blend = sg.curved_boundary("edge_crack", c=lengths, short_beta=3.96847, a=0.35, W=4, fit="polynomial")
    >>> figure = sg.plot.tangent(blend)
    """
    if not isinstance(blend, Blend):
        raise InputError("this plot takes the result of curved_boundary.")
    (lengths, own), (touch, unit) = units.split(blend.c), units.split(blend.touch)
    c = np.ravel(lengths) * (
        units.factor("c", own, "length") / units.factor("c", unit, "length") if own and unit else 1
    )
    shorts = np.ravel(np.asarray(blend.short_beta))
    if c.size < 2 or np.size(blend.beta) != c.size or shorts.size != 1:
        raise InputError("the tangent plot needs one shape, and c as a list of crack lengths.")
    order, ax, short = np.argsort(c), style.axes(ax), float(shorts[0])
    ax.axhline(short, color=style.CATEGORIES[2], ls=":", label="short crack")
    ax.plot(c[order], np.ravel(blend.long_beta)[order], "--", color=style.CATEGORIES[1], label="long crack")
    ax.plot(c[order], np.ravel(blend.beta)[order], color=style.CATEGORIES[0], lw=2, label="blend")
    if (found := np.isfinite(np.ravel(touch))).any():
        point = np.ravel(touch)[found][0], np.ravel(blend.touch_beta)[found][0]
        ax.plot(*point, "o", color="black", label="touches at " + style.setting("c", point[0], {"units": unit}))
    ax.set(xlabel=style.label("c", {"units": unit}), ylabel="β, on √(πc)", xlim=(0, None))
    ax.set_ylim(0, 1.5 * np.nanmax([short, np.nanmin(np.r_[np.ravel(blend.long_beta), np.inf])]))
    ax.legend(fontsize=8.5)
    return style.figure_of(ax)


def tip_fields(
    fields: xr.Dataset,
    variable: str = "sigma_y",
    *,
    yield_strength: SupportsFloat | str | None = None,
    ax: Axes | None = None,
) -> Figure:
    """A map of one stress around a crack's tip, with the plastic zone.

    Parameters
    ----------
    fields : xarray.Dataset
        The result of `sifgrid.tip_fields` on two axes, for one K.
    variable : str, default "sigma_y"
        The stress to draw.
    yield_strength : float, str or pint.Quantity, optional
        The plastic zone is drawn where the von Mises stress reaches this. It is in the fields' unit of stress, and
        states a unit if they do.
    ax : matplotlib.axes.Axes, optional
        Where to draw. The default is a new figure.

    Returns
    -------
    matplotlib.figure.Figure
        The figure. Its ``savefig`` writes a file.

    Examples
    --------
    >>> import numpy as np
    >>> import sifgrid as sg
    >>> axis = np.linspace(-0.1, 0.1, 40)
    >>> figure = sg.plot.tip_fields(sg.tip_fields(KI=30, x=axis, y=axis), "sigma_y", yield_strength=60)
    """
    if (
        not isinstance(fields, xr.Dataset)
        or set(fields.dims) not in ({"x", "y"}, {"r", "theta_deg"})
        or variable not in fields
    ):
        raise InputError("this plot takes the dataset of tip_fields on two axes, for one K, and one of its variables.")
    ax, along = style.axes(ax), fields["x" if "x" in fields.dims else "r"]
    if "x" in fields.dims:
        places = along, fields["y"]
    else:
        theta = np.radians(fields["theta_deg"])
        places = along * np.cos(theta), along * np.sin(theta)
    x, y, values, mises = (array.values for array in xr.broadcast(*places, fields[variable], fields["von_mises"]))
    levels = MaxNLocator(12).tick_values(*np.nanpercentile(values, [1, 97]))
    filled = ax.contourf(x, y, values, levels, extend="both")
    ax.figure.colorbar(filled, ax=ax, label=style.label(variable, fields[variable].attrs))
    handles = ax.plot([min(x.min(), 0), 0], [0, 0], color="black", lw=3, solid_capstyle="butt", label="crack")
    if yield_strength is not None:
        strength, own = units.split(yield_strength)
        if (own is None) != ((unit := fields["von_mises"].attrs.get("units")) is None):
            raise InputError("state units for both the fields and yield_strength, or for neither.")
        strength *= units.factor("yield_strength", own, "stress") / units.factor("stress", unit, "stress") if own else 1
        ax.contour(x, y, mises, [strength], colors=style.CATEGORIES[1], linewidths=2)
        handles.append(Line2D([], [], color=style.CATEGORIES[1], lw=2, label="plastic zone (von Mises)"))
    ax.set(xlabel=style.label("x", along.attrs), ylabel=style.label("y", along.attrs), aspect="equal")
    ax.grid(False)
    ax.legend(handles=handles, fontsize=8.5, loc="upper right")
    style.titled(ax, "crack-tip field", [fields.attrs.get("constraint", "").replace("_", " ")])
    return style.figure_of(ax)


def table_error(table: Table, *, ax: Axes | Iterable[Axes] | None = None) -> Figure:
    """A table's interpolation error at random points, in per cent, against each axis and with its nodes.

    Parameters
    ----------
    table : Table
        One that `sifgrid.table` built, so that there is a formula to compare with.
    ax : matplotlib.axes.Axes or list of them, optional
        Where to draw, with one for each axis of the table. The default is a new figure.

    Returns
    -------
    matplotlib.figure.Figure
        The figure. Its ``savefig`` writes a file.

    Examples
    --------
    >>> import sifgrid as sg
    >>> figure = sg.plot.table_error(sg.table("edge_crack", ranges={"a_over_W": (0, 0.9)}))
    """
    if not isinstance(table, Table) or not (source := source_of(table)):
        raise InputError(
            "this plot takes a table built by sifgrid.table. One of your own has nothing to compare with, "
            "and nor has a saved table of an own solution."
        )
    random, rtol = np.random.default_rng(0), table.attrs["rtol"]
    points = [random.uniform(nodes[0], nodes[-1], 8000) for nodes in table.axes.values()]
    truth = source(points)
    percent = 100 * errors.relative(table(*points), truth, table.attrs["atol"] / rtol)
    if ax is None:
        ax = style.new_figure(max(7.2, 3.4 * len(points)), 4).subplots(1, len(points), sharey=True)
    panels = np.atleast_1d(np.asarray(ax))
    for panel, (name, nodes), along in zip(map(style.axes, panels), table.axes.items(), points, strict=True):
        panel.plot(along, percent, ".", color=style.CATEGORIES[0], ms=1.2, alpha=0.5)
        panel.axhline(100 * rtol, color=style.CATEGORIES[1], label="tolerance")
        panel.plot(nodes, 0 * nodes, "|", color="black", ms=9, label="nodes")
        panel.set_xlabel(style.label(name, {"units": table.attrs.get(f"units_of_{name}")}))
    panels[0].set(ylabel="error of β (%)", ylim=(None, 125 * max(rtol, table.max_error)))
    panels[-1].legend(fontsize=8.5, loc="upper right", ncols=2)
    panels[0].figure.suptitle(
        f"{table.attrs['solution']}: {table.values.size:,} nodes, largest error {table.max_error:.3%}", fontsize=10
    )
    return style.figure_of(panels[0])
