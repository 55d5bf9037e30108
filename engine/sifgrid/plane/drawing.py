"""A part drawn to scale, with its names and its loads."""

from __future__ import annotations

import io
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..plot.style import figure_of, new_figure
from ..sketches.drawing import CRACK, INK, LOAD, MUTED
from .edges import Edge, bounds, encloses, path_of
from .geometry import Geometry
from .loading import applied
from .mesh import Mesh
from .problem import Model, Problem

_MATERIAL, _EDGE, _STIFFENER = "#eceff1", "#455a64", "#2e7d32"
_ARROW = 0.075  # the longest, as a share of the view
_CLOSE_UP = 0.3  # cracks that fill less than this share of the whole view get a view of their own
View = tuple[complex, float]  # its centre and its side


def _view(edges: Sequence[Edge], margin: float) -> View:
    low, high = bounds(edges)
    return (low + high) / 2, margin * max((high - low).real, (high - low).imag)


def _label(ax: Axes, words: str, at: complex, toward: complex, colour: str) -> None:
    """Words that stand off from a point in a direction."""
    across = "left" if toward.real > 0.4 else "right" if toward.real < -0.4 else "center"
    up = "bottom" if toward.imag > 0.4 else "top" if toward.imag < -0.4 else "center"
    offset = 5 * toward.real, 5 * toward.imag
    style: dict[str, Any] = {"ha": across, "va": up, "color": colour, "fontsize": 9, "parse_math": False}
    ax.annotate(words, (at.real, at.imag), offset, textcoords="offset points", **style)


def _arrows(ax: Axes, tails: np.ndarray, steps: np.ndarray) -> None:
    style: dict[str, Any] = {"angles": "xy", "scale_units": "xy", "scale": 1, "width": 0.0035, "minlength": 0}
    ax.quiver(tails.real, tails.imag, steps.real, steps.imag, color=LOAD, zorder=4, **style)


def _draw_material(ax: Axes, geometry: Geometry, side: float) -> None:
    ax.set_facecolor("white" if geometry.has_outline else _MATERIAL)
    for number, chain in enumerate(geometry.contours):
        z, is_hole = path_of(chain.edges), number in geometry.holes
        ax.fill(z.real, z.imag, facecolor="white" if is_hole else _MATERIAL, edgecolor=_EDGE, linewidth=1.3)
        if is_hole and (size := _view(chain.edges, 1)[1]) > 0.015 * side:
            low, high = bounds(chain.edges)
            fits = size > 0.15 * side and encloses(chain.edges, (low + high) / 2)
            at = (low + high) / 2 if fits else complex((low + high).real / 2, low.imag)
            _label(ax, chain.name, at, 0j if fits else -1j, MUTED)
        for name in dict.fromkeys(edge.name for edge in chain.edges if edge.name not in ("", "left", "right")):
            edge = max((edge for edge in chain.edges if edge.name == name), key=lambda edge: edge.length)
            _label(ax, name, edge.middle, 1j * edge.direction, MUTED)


def _draw_cracks(ax: Axes, geometry: Geometry, is_named: bool) -> None:
    for crack in geometry.cracks:
        z = path_of(geometry.chains[crack].edges)
        ax.plot(z.real, z.imag, color=CRACK, linewidth=2, solid_capstyle="butt", zorder=5)
    for tip in geometry.tips if is_named else ():
        ahead = geometry.chains[tip.crack].edges[-tip.at_end].direction * (1 if tip.at_end else -1)
        ax.plot(tip.point.real, tip.point.imag, "o", color=CRACK, markersize=3.5, zorder=5)
        _label(ax, tip.name, tip.point, ahead + (0.8j if abs(ahead.imag) < 0.4 else 0), CRACK)


def _draw_stiffeners(ax: Axes, model: Model) -> None:
    for number, bar in enumerate(model.stiffening.bars if model.stiffening else ()):
        assert model.stiffening
        ys = model.stiffening.rivets[model.stiffening.owner == number].imag
        for part in (ys[ys < bar.y], ys[ys > bar.y]) if bar.broken else (ys,):
            ax.plot(np.full(len(part), bar.x), part, color=_STIFFENER, linewidth=5, alpha=0.3, solid_capstyle="butt")
        ax.plot(np.full(len(ys), bar.x), ys, "o", color=_STIFFENER, markersize=2)


def _draw_loads(ax: Axes, problem: Problem, view: View) -> None:
    """Tractions are drawn from the solver's own values, so the reactions show too."""
    (centre, side), geometry, (load,) = view, problem.model.geometry, problem.loads
    mesh = Mesh(geometry, problem.cut(5), 5)
    traction = applied(mesh, [load])[0].traction.reshape(mesh.z.shape)
    longest = _ARROW * side
    for number, chain in enumerate(geometry.chains):
        is_hole = number in geometry.holes
        size = _view(chain.edges, 1)[1]
        for k in geometry.edges_of(number):
            edge, values = geometry.edges[k], traction[mesh.panels_on(k)].ravel()
            if not (peak := abs(traction[mesh.panels_of(number)]).max()) or size < 0.02 * side:
                continue
            count = min(max(round(edge.length / (0.025 * side)), round(4 * abs(edge.turn)), 1), 400)
            shares = (np.arange(count) + 0.5) / count
            known = [edge.share_of(point) for point in mesh.z[mesh.panels_on(k)].ravel()]
            steps = np.interp(shares, known, values) / peak * (min(longest, 0.3 * size) if number else longest)
            z, inward = edge.points(shares), 1j * edge.direction * np.exp(1j * edge.turn * (shares - 0.5))
            if chain.is_crack:
                _arrows(ax, np.r_[z, z] + np.r_[inward, -inward] * 0.006 * side, np.r_[steps, -steps] / 2)
            else:  # outside the material, whichever way it points
                tails = np.where((steps / inward).real > 0, z - steps, z) - (not is_hole) * 0.008 * side * inward
                _arrows(ax, tails[abs(steps) > 1e-3 * longest], steps[abs(steps) > 1e-3 * longest])
    sx, sy, txy = np.array(load.remote) / (max(map(abs, load.remote)) or 1) * longest
    for normal in (1, 1j, -1, -1j):
        if step := complex(sx * normal.real + txy * normal.imag, txy * normal.real + sy * normal.imag):
            middles = centre + side * normal * (0.45 + 1j * np.linspace(-0.36, 0.36, 9))
            _arrows(ax, middles - step / 2, np.full(9, step))
    on_edges = [(geometry.edges[k].at(share), force) for k, share, force in load.edge_forces]
    for point, force in (*load.inner_forces, *on_edges):
        if force:
            _arrows(ax, np.array([point]), np.array([1.3 * longest * force / abs(force)]))


def _caption(model: Model, loads: Mapping[str, Any]) -> str:
    words = [f"{name} = {value:g}" if isinstance(value, int | float) else name for name, value in loads.items()]
    words += ["clamped ends"] * (model.ends == "clamped") + ["an infinite sheet"] * (not model.geometry.has_outline)
    words += [f"repeated every {period:g} along x"] if (period := model.geometry.period) else []
    return ", ".join(words)


def _close_up(geometry: Geometry) -> list[Edge]:
    """The cracks, with the holes that they start from."""
    chains = {*geometry.cracks, *(mouth.contour for mouth in geometry.mouths if mouth.contour in geometry.holes)}
    return [edge for chain in chains or geometry.holes for edge in geometry.chains[chain].edges]


def draw(model: Model, loads: Mapping[str, Any], ax: Axes | None) -> Figure:
    geometry, problem = model.geometry, Problem(model, [loads], 1e-2) if loads else None
    shown = list(geometry.edges)
    if model.stiffening and not geometry.has_outline:
        shown += [
            Edge(complex(bar.x, bar.y - bar.pitch), complex(bar.x, bar.y + bar.pitch)) for bar in model.stiffening.bars
        ]
    views = [_view(shown, 1.25 if geometry.has_outline else 1.7)]
    if ax is None and (detail := _close_up(geometry)) and _view(detail, 1)[1] < _CLOSE_UP * views[0][1]:
        views.append(_view(detail, 1.7))
    axes = [ax] if ax else list(new_figure(5.5 * len(views), 5.5).subplots(1, len(views), squeeze=False)[0])
    for one, view in zip(axes, views, strict=True):
        centre, side = view
        _draw_material(one, geometry, side if view is views[-1] else max(side, 3 * views[-1][1] / _CLOSE_UP))
        _draw_stiffeners(one, model)
        _draw_cracks(one, geometry, is_named=view is views[-1])
        if problem:
            _draw_loads(one, problem, view)
        limits = {
            "xlim": centre.real + np.array([-0.5, 0.5]) * side,
            "ylim": centre.imag + np.array([-0.5, 0.5]) * side,
        }
        one.set(aspect="equal", xlabel="x", ylabel="y", **limits)
        one.set_title(_caption(model, loads) if view is views[0] else "close up", fontsize=10, color=INK)
    return figure_of(axes[0])


def as_svg(model: Model) -> str:
    draw(model, {}, None).savefig(text := io.StringIO(), format="svg")
    return text.getvalue()
