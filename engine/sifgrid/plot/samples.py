"""Plots of a sampled sweep. Every sample counts, since the few in the tail are those that fail."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import xarray as xr
from matplotlib.figure import Figure
from matplotlib.ticker import EngFormatter, LogLocator, NullFormatter

from .. import questions
from ..errors import InputError
from ..evaluation.names import canonical
from ..evaluation.outputs import RATIO
from ..evaluation.status import Status
from . import scales, style
from .slicing import MOST_CURVES, Slice, blanks, choose_axis, finish, take

_MOST_DOTS, _TAIL = 100_000, 1000


def _drawn(result: xr.Dataset) -> list[str]:
    return [str(name) for name, coord in result.coords.items() if coord.dims == ("sample",) and name != "sample"]


def sampled_input(result: xr.Dataset) -> str:
    """The one to plot against, which is the crack's size if that is sampled."""
    drawn = _drawn(result)
    return next((name for name in drawn if name[0] in "ac" and name != "a_over_c"), (drawn or ["sample"])[0])


def _left_out(part: Slice) -> list[str]:
    return [f"{where.sum():,} not drawn: {reason}" for reason, where in blanks(part).items()]


def distribution(result: xr.Dataset, variable: str, hue: str | None, at: Mapping[str, Any], ax: Any) -> Figure:
    """The share of samples that are as bad as each value, on a logarithmic scale that opens out the tail."""
    values, count = result[variable], result.sizes["sample"]
    low_is_bad = questions.quantities([variable]).get(variable, RATIO).low_is_bad
    hue = choose_axis(values, hue) or ("case" if "case" in values.dims and "case" not in at else None)
    whole = take(result, variable, {**({hue: 0 if hue == "case" else MOST_CURVES} if hue else {}), "sample": count}, at)
    parts = [whole.isel({hue: i}) for i in range(whole.values.sizes[hue])] if hue else [whole]
    labels = [scales.label(result, part.values) for part in parts]
    for panel, label in zip(style.panels(ax, len(set(labels))), dict.fromkeys(labels), strict=True):
        own, notes = [part for part, text in zip(parts, labels, strict=True) if text == label], [f"{count:,} samples"]
        for part, colour in zip(own, style.colours(len(own), ordered=False), strict=True):
            name = style.setting(hue, part.values[hue].values, part.values[hue].attrs) + ", " if hue else ""
            _draw_tail(panel, part, name, colour, low_is_bad)
            notes += [name + text for text in _left_out(part)]
        if panel.get_lines():
            panel.set_yscale("log")
            panel.legend(fontsize=8.5, loc="lower right" if low_is_bad else "lower left")
        share = f"share of samples at or {'below' if low_is_bad else 'above'}"
        figure = finish(panel, whole._replace(settings=whole.settings + notes), label, share, 70)
    return figure


def _draw_tail(ax: Any, part: Slice, name: str, colour: Any, low_is_bad: bool) -> None:
    values, valid = part.drawn.values, part.status.values == Status.VALID
    if not (count := np.isfinite(values).sum()):
        return
    order = np.argsort(values if low_is_bad else -values)[:count]
    # All of the tail, and then ranks that lie too close to tell apart.
    ranks = np.unique(np.r_[: min(count, _TAIL), np.geomspace(1, count, 4000).round().astype(int) - 1])
    # Some samples lie beyond any value on the axis, as a crack does that is critical at every size.
    worse = sum(np.sum(blanks(part).get(outcome.reason, 0)) for outcome, _ in part.by_outcome() if outcome.worst)
    worse += np.sum(np.isnan(values) & (part.values.values == 0))
    if part.is_logarithmic:
        ax.set_xscale("log")
        ax.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5) if np.nanmax(values) < 300 * np.nanmin(values) else (1,)))
        ax.xaxis.set(major_formatter=EngFormatter(sep=""), minor_formatter=NullFormatter())
    shown, shares = values[order[ranks]], (worse + ranks + 1) / values.size
    extreme = 0 if low_is_bad and (part.values == 0).any() else shown[0]
    worst = (
        f"{'least' if low_is_bad else 'greatest'} {style.setting(str(part.values.name), extreme, part.values.attrs)}"
    )
    ax.plot(shown, shares, "-o", color=colour, lw=1.8, drawstyle="steps-post", markevery=[0], label=name + worst)
    if extrapolated := (~valid[order]).sum():
        beyond, text = ~valid[order[ranks]], f"{name}{extrapolated:,} {part.output.extrapolated}"
        ax.plot(shown[beyond], shares[beyond], "x", color=colour if name else style.CATEGORIES[1], ms=4, label=text)


def scatter(result: xr.Dataset, variable: str, x: str, at: Mapping[str, Any], ax: Any) -> Figure:
    if (x := canonical(x)) not in (*_drawn(result), "sample"):
        raise InputError(f"x must be one of the sampled inputs: {', '.join(_drawn(result))}.")
    part, ax = take(result, variable, {"sample": result.sizes["sample"]}, at), style.axes(ax)
    part.settings.extend([f"{part.values.size:,} samples", *_left_out(part)])
    values, valid = part.drawn.values, part.status.values == Status.VALID
    shown = np.isfinite(values)
    if shown.sum() > _MOST_DOTS + 2 * _TAIL:
        order = np.argsort(values)[: shown.sum()]
        shown[_MOST_DOTS:] = False  # the first samples are as evenly spread as any
        shown[order[:_TAIL]] = shown[order[-_TAIL:]] = True
        part.settings.append(f"the first {_MOST_DOTS:,} drawn, and the {_TAIL:,} at each extreme")
    for name, chosen, marker, colour in (("valid", valid, ".", 0), (part.output.extrapolated, ~valid, "x", 1)):
        if (chosen := chosen & shown).any():
            points = part.values[x].values[chosen], values[chosen]
            ax.plot(*points, marker, color=style.CATEGORIES[colour], ms=3, label=name, rasterized=True)
            ax.legend(fontsize=8.5, loc="upper left", ncols=2)
    if part.is_logarithmic:
        ax.set_yscale("log")
    ax.set_ymargin(0.12)  # so that the legend covers no sample
    return finish(ax, part, style.label(x, part.values[x].attrs), scales.label(result, part.values))
