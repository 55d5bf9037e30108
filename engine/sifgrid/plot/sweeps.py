"""Plots of a sweep. `at` fixes axes by value; any left over are held at a middle value, which the title states."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from .. import angles
from ..errors import InputError
from ..evaluation.names import canonical
from ..evaluation.status import Status
from ..questions.life.settings import HISTORIES
from . import samples, scales, style
from .slicing import (
    MOST_CURVES,
    Slice,
    blanks,
    choose_axis,
    choose_variable,
    finish,
    free_axes,
    is_numeric,
    labelled_by,
    take,
)

_BLANKS = (("0.85", ""), ("#f6dfd0", ".."), ("#dde8f3", "xx"), ("#f3f0d0", "--"), ("white", "oo"), ("0.95", "||"))
_COMPARED = ("case", *HISTORIES)  # axes whose every value gets a curve
At = Mapping[str, object] | None


def curves(
    result: xr.Dataset, x: str | None = None, hue: str | None = None, *, variable: str | None = None, at: At = None,
    ax: Axes | None = None,
) -> Figure:  # fmt: skip
    """A family of curves, or the distribution of samples. Extrapolated stretches are dashed.

    Values on different scales get a panel each.

    Parameters
    ----------
    result : xarray.Dataset
        The result of `sweep`, in memory or on disk.
    x : str, optional
        The axis to draw along, such as "a/t" or "a_over_t"; by default the first that is free. Samples are drawn
        against this input, or without it as their distribution.
    hue : str, optional
        The axis that gets a curve for each of some of its values; by default the next that is free.
    variable : str, optional
        What to draw, such as "K" or "final_c", in its own unit. The default is β, or the answer to a question.
    at : dict, optional
        Values at which to hold other axes, such as ``{"phi_deg": 90}``, in the axes' units. Any axis left over is held
        at one value, which the title states.
    ax : matplotlib.axes.Axes, optional
        Where to draw. The default is a new figure.

    Returns
    -------
    matplotlib.figure.Figure
        The figure. Its ``savefig`` writes a file.

    Examples
    --------
    >>> import sifgrid as sg
    >>> result = sg.sweep("edge_crack", a_over_W=[0.1, 0.3, 0.5], loading=["tension", "bending"])
    >>> figure = sg.plot.curves(result, x="a/W", hue="loading")
    >>> figure.axes[0].get_xlabel()
    'a/W'
    """
    variable, at = choose_variable(result, variable), {canonical(name): value for name, value in (at or {}).items()}
    result = labelled_by(result, x, hue, *at)
    values = result[variable]
    if "sample" in values.dims and x is None:
        return samples.distribution(result, variable, hue, at, ax)
    if "sample" in values.dims and x and (x == "sample" or canonical(x) not in values.dims):
        return samples.scatter(result, variable, x, at, ax)
    x, hue = choose_axis(values, x), choose_axis(values, hue)
    x = x or next(iter(free_axes(values, {*at, hue})), None)
    rest = sorted(free_axes(values, {*at, x}), key=lambda dim: (dim != "case", dim not in _COMPARED))
    hue = hue or next(iter(rest), None)
    shown = {dim: most for dim, most in ((hue, 0 if hue in _COMPARED else MOST_CURVES), (x, 0)) if dim}
    part = take(result, variable, shown, at)
    labels = scales.labels(result, part.values)
    distinct = list(dict.fromkeys(labels.values.ravel().tolist()))
    for panel, label in zip(style.panels(ax, len(distinct)), distinct, strict=True):
        own = _only(part, labels == label) if len(distinct) > 1 else part
        _draw_curves(panel, own, x, hue)
        here = (labels == label).broadcast_like(part.values).transpose(*shown).values
        gaps = [f"gaps: {reason}" for reason, where in blanks(part).items() if (where & here).any()]
        x_label, width = style.label(x, own.values[x].attrs) if x else "", 80 if len(distinct) == 1 else 60
        figure = finish(panel, own._replace(settings=own.settings + gaps), x_label, label, width)
    return figure


def _only(part: Slice, chosen: xr.DataArray) -> Slice:
    kept = {dim: chosen.any([other for other in chosen.dims if other != dim]).values for dim in chosen.dims}
    return part._replace(values=part.values.where(chosen)).isel(kept)


def _draw_curves(ax: Any, part: Slice, x: str | None, hue: str | None) -> None:
    rows, status = (np.atleast_2d(array.values) for array in (part.drawn, part.status))
    along = part.values[x].values if x else np.array([""])
    numeric = bool(x and is_numeric(part.values, x))
    places, order = (along, np.argsort(along)) if numeric else (np.arange(len(along)), np.arange(len(along)))
    marker = "o" if len(along) <= 12 or not numeric else None
    solid = {"ls": "-" if numeric else " ", "marker": marker, "ms": 4.5, "lw": 1.8}
    dashed: dict[str, Any] = solid | {"ls": "--" if numeric else " ", "mfc": "white", "lw": 1.1}

    for i, colour in enumerate(style.colours(len(rows), bool(hue and is_numeric(part.values, hue)))):
        name = style.setting(hue, part.values[hue].values[i], part.values[hue].attrs) if hue else None
        valid = np.where(status[i] == Status.VALID, rows[i], np.nan)
        ax.plot(places[order], rows[i][order], color=colour, **dashed)
        ax.plot(places[order], valid[order], color=colour, label=name, **solid)
    if not numeric:
        ax.set_xlim(-0.5, len(along) - 0.5)
        ax.set_xticks(places, [style.literal(text) for text in along], rotation=20 * (len(along) > 4))
    elif _is_logarithmic(along):
        ax.set_xscale("log")
    if part.is_logarithmic:
        ax.set_yscale("log")
    handles = list(ax.get_lines()[1::2]) if hue else []
    if ((status != Status.VALID) & np.isfinite(rows)).any():
        handles.append(Line2D([], [], color="0.3", label=part.output.extrapolated, **dashed))
    if handles:
        ax.legend(handles=handles, fontsize=8.5)


def _is_logarithmic(nodes: Any) -> bool:
    nodes = nodes[np.isfinite(nodes)]
    if len(nodes) < 5 or nodes.min() <= 0 or nodes.max() < 100 * nodes.min():
        return False
    return bool(np.ptp(np.diff(np.log(nodes))) < 0.5 * abs(np.diff(np.log(nodes)).mean()))


def front(
    result: xr.Dataset, hue: str | None = None, *, variable: str | None = None, at: At = None, ax: Axes | None = None
) -> Figure:
    """K or β along the crack's front.

    Parameters
    ----------
    result : xarray.Dataset
        The result of `sweep`, in memory or on disk. It needs a ``phi_deg`` or ``phi_rad`` axis.
    hue : str, optional
        The axis that gets a curve for each of some of its values, such as "a/c".
    variable : str, optional
        What to draw, such as "K" or "final_c", in its own unit. The default is K, or β if the result has no K.
    at : dict, optional
        Values at which to hold other axes, such as ``{"phi_deg": 90}``, in the axes' units. Any axis left over is held
        at one value, which the title states.
    ax : matplotlib.axes.Axes, optional
        Where to draw. The default is a new figure.

    Returns
    -------
    matplotlib.figure.Figure
        The figure. Its ``savefig`` writes a file.

    Examples
    --------
    >>> import sifgrid as sg
    >>> plate = {"W": float("inf"), "fit": "elasticity"}
    >>> result = sg.sweep("surface_crack", a_over_c=[0.2, 0.5, 1], a_over_t=[0.2, 0.5], phi_deg=[0, 45, 90], **plate)
    >>> figure = sg.plot.front(result, hue="a/c", at={"a/t": 0.5})
    """
    variable = choose_variable(result, variable, prefer="K")
    for angle in angles.spellings("phi"):
        if angle in result.dims or (angle in result.coords and result[angle].dims not in ((), ("sample",))):
            return curves(result, angle, hue, variable=variable, at=at, ax=ax)
    raise InputError("a plot along the front needs a result with a phi_deg or phi_rad axis.")


def _decade_levels(low: float, high: float) -> Any:
    """Round numbers that are about evenly spread in logarithms: as many as fit in a legend."""
    decades = 10.0 ** np.arange(np.floor(np.log10(low)), np.ceil(np.log10(high)) + 1)
    for steps in ((1, 1.5, 2, 3, 5, 7), (1, 2, 5), (1, 3), (1,)):
        levels = np.outer(decades, steps).ravel()
        levels = levels[max(np.searchsorted(levels, low, "right") - 1, 0) : np.searchsorted(levels, high) + 1]
        if len(levels) <= 16:
            break
    return levels


def contour_axes(values: xr.DataArray, taken: Any = ()) -> list[str]:
    return [dim for dim in free_axes(values, taken) if is_numeric(values, dim)]


def contour(
    result: xr.Dataset, x: str | None = None, y: str | None = None, *, variable: str | None = None, at: At = None,
    ax: Axes | None = None,
) -> Figure:  # fmt: skip
    """A contour map. Extrapolated regions are hatched, and the legend says why any have no value.

    Parameters
    ----------
    result : xarray.Dataset
        The result of `sweep`, in memory or on disk.
    x, y : str, optional
        Two numeric axes, such as "a/t" or "a_over_t". The default is the first two that are free.
    variable : str, optional
        What to draw, such as "K" or "final_c", in its own unit. The default is β, or the answer to a question.
    at : dict, optional
        Values at which to hold other axes, such as ``{"phi_deg": 90}``, in the axes' units. Any axis left over is held
        at one value, which the title states.
    ax : matplotlib.axes.Axes, optional
        Where to draw. The default is a new figure.

    Returns
    -------
    matplotlib.figure.Figure
        The figure. Its ``savefig`` writes a file.

    Examples
    --------
    >>> import sifgrid as sg
    >>> plate = {"W": float("inf"), "fit": "elasticity"}
    >>> result = sg.sweep("surface_crack", a_over_c=[0.2, 0.5, 1], a_over_t=[0.2, 0.5], phi_deg=[0, 45, 90], **plate)
    >>> figure = sg.plot.contour(result, x="a/t", y="a/c", at={"phi_deg": 90})
    """
    variable, at = choose_variable(result, variable), {canonical(name): value for name, value in (at or {}).items()}
    result = labelled_by(result, x, y, *at)
    values = result[variable]
    x, y = choose_axis(values, x), choose_axis(values, y)
    spare = iter(contour_axes(values, {*at, x, y}))
    x, y = x or next(spare, None), y or next(spare, None)
    if x is None or y is None or x == y or not (is_numeric(values, x) and is_numeric(values, y)):
        raise InputError("a contour map needs two numeric axes, each with at least two finite values.")
    part = take(result, variable, {y: 400, x: 400}, at)
    finite = {dim: np.flatnonzero(np.isfinite(part.values[dim].values)) for dim in (x, y)}
    heights, status = (array.isel(finite).sortby([x, y]) for array in (part.drawn, part.status))
    grid, ax = (heights[x].values, heights[y].values), style.axes(ax)
    ax.grid(False)
    handles = []

    if np.isfinite(heights.values).any():
        # The valid points set the scale, since extrapolated values may run to a pole. A lower bound does not.
        trusted = (status.values == Status.VALID) | part.output.spans_decades
        scale = heights.values[trusted & np.isfinite(heights.values)]
        low, high = np.nanpercentile(scale if scale.size > 3 else heights.values, [0, 100 if scale.size > 3 else 98])
        is_logarithmic = part.is_logarithmic and high > 3 * low
        levels = _decade_levels(low, high) if is_logarithmic else MaxNLocator(12).tick_values(low, high)
        ends = np.nanmin(heights.values) < levels[0], np.nanmax(heights.values) > levels[-1]
        extend = ("neither", "min", "max", "both")[int(ends[0]) + 2 * int(ends[1])]
        filled = ax.contourf(*grid, heights.values, levels, extend=extend, norm="log" if is_logarithmic else None)
        ax.contour(filled, colors="white", linewidths=0.4)
        bar = ax.figure.colorbar(filled, ax=ax, label=scales.label(result, part.values))
        if is_logarithmic:
            bar.set_ticks(levels, labels=[f"{level:,.10g}" for level in levels])
        beyond = np.where(np.isnan(heights.values), np.nan, status.values != Status.VALID)
        if np.nansum(beyond):
            ax.contourf(*grid, beyond, [0.5, 1.5], colors="none", hatches=["///"])
            handles.append(Patch(fill=False, hatch="///", label=part.output.extrapolated))
    for (reason, where), (colour, hatch) in zip(blanks(part).items(), _BLANKS, strict=False):
        # Beneath the map, which leaves out every cell that has a corner without a value.
        blank = part.values.copy(data=where.astype(float)).isel(finite).sortby([x, y]).values
        if blank.any():
            ax.contourf(*grid, blank, [0.01, 1.5], colors=[colour], hatches=[hatch], zorder=0)
            handles.append(Patch(facecolor=colour, edgecolor="0.3", hatch=hatch, label=reason))
    if handles:
        ax.legend(
            handles=handles, fontsize=8.5, loc="upper center", bbox_to_anchor=(0.5, -0.14), ncols=2, frameon=False
        )
    part.settings.extend(f"{style.symbol(dim)} = ∞ is not drawn" for dim in finite if np.isinf(part.values[dim]).any())
    for dim, set_scale in ((x, ax.set_xscale), (y, ax.set_yscale)):
        if _is_logarithmic(heights[dim].values):
            set_scale("log")
    return finish(ax, part, style.label(x, heights[x].attrs), style.label(y, heights[y].attrs))


def overview(result: xr.Dataset) -> Figure:
    """Curves, beside a contour map if the result has the axes for one; or samples, beside their distribution."""
    values = result[choose_variable(result, None)]
    if "sample" in values.dims:
        variable, (left, right) = choose_variable(result, None, prefer="K"), style.new_figure(width=13).subplots(1, 2)
        curves(result, samples.sampled_input(result), variable=variable, ax=left)
        return curves(result, variable=variable, ax=right)
    if "case" in values.dims or len(contour_axes(values)) < 2:
        return curves(result)
    left, right = style.new_figure(width=13).subplots(1, 2)
    curves(result, ax=left)
    return contour(result, ax=right)
