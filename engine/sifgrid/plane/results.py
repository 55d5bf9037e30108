"""A solve's numbers, as the Dataset that `Part.solve` returns."""

from __future__ import annotations

import functools
import math
import warnings
from typing import Any

import numpy as np
import xarray as xr

from ..errors import RangeWarning
from . import stresses
from .edges import place
from .problem import Problem, Solved
from .tips import closed_cracks, solve_tips


def _warn(message: str) -> None:
    warnings.warn(message, RangeWarning, stacklevel=5)


@functools.lru_cache(maxsize=64)
def _blank(tips: tuple[str, ...], columns: tuple[str, ...]) -> xr.Dataset:
    """A Dataset to copy, since a new one takes as long to make as a fifth of a small solve."""
    return xr.Dataset({name: ("tip", np.zeros(len(tips))) for name in columns}, {"tip": list(tips)})


def _closed(problem: Problem, solved: Solved) -> set[int]:
    """A crack with no tip has no row that could flag it, so it is warned of."""
    geometry = problem.model.geometry
    closed = closed_cracks(solved.field, 1e-4 * abs(problem.loads[0].nominal))
    for crack in sorted(closed - {tip.crack for tip in geometry.tips}):
        _warn(f"the faces of {geometry.chains[crack]} overlap under these loads. Their contact is not modelled.")
    return closed


def _stiffeners(problem: Problem, solved: Solved) -> dict[str, Any]:
    if not (stiffening := problem.model.stiffening) or not solved.riveted:
        return {}
    shape = len(stiffening.bars), max(stiffening.counts)
    rivet_y, rivet_load, bar_load = np.full((3, *shape), np.nan)
    places = stiffening.owner, (stiffening.steps + (shape[1] - 1) / 2).astype(int)
    rivet_y[places], rivet_load[places] = stiffening.rivets.imag, solved.riveted.rivet_loads[0]
    bar_load[places] = solved.riveted.bar_loads[0]
    return {
        "stiffener_x": ("stiffener", [bar.x for bar in stiffening.bars]),
        "stiffener_load": ("stiffener", bar_load[np.arange(shape[0]), np.nanargmax(abs(bar_load), 1)]),
        "rivet_y": (("stiffener", "rivet"), rivet_y),
        "rivet_load": (("stiffener", "rivet"), rivet_load),
        "load_above_rivet": (("stiffener", "rivet"), bar_load),
    }


def at_tips(problem: Problem) -> xr.Dataset:
    tips, found = problem.model.geometry.tips, solve_tips(problem)
    (k,), (error,), (allowed,) = found.k, found.error, found.allowed
    if not (error <= allowed).all():
        worst = (error - allowed).argmax()
        _warn(
            f"the solve did not reach rtol = {problem.rtol:g}. At tip {tips[worst].name!r}, K is "
            f"{abs(k[worst]):.5g} with an error of up to {error[worst]:.2g}."
        )
    closed, points = _closed(problem, found.solved), np.array([tip.point for tip in tips])
    closes = np.array([tip.crack in closed for tip in tips]) | (k.real < -error)
    columns = {"KI": k.real, "KII": k.imag, "x": points.real, "y": points.imag, "error": error, "closes": closes}
    result = _blank(tuple(tip.name for tip in tips), tuple(columns)).copy(data=columns)
    return result.assign(_stiffeners(problem, found.solved)) if found.solved.riveted else result


def around_edges(problem: Problem) -> xr.Dataset:
    found, nominal = stresses.solve_edges(problem), problem.loads[0].nominal
    mesh, (peak, peak_at, error) = found.solved.field.mesh, found[-3:]
    if singular := stresses.singular_point(problem):
        peak, peak_at, error = math.copysign(math.inf, nominal), singular[0], math.nan
        _warn(f"{singular[1]} at {place(peak_at)}, so Kt is infinite. Away from there, edge_stress holds.")
    elif error > problem.rtol * max(abs(peak), 0.02 * abs(nominal)):
        _warn(f"the solve did not reach rtol = {problem.rtol:g}. The peak is {peak:.5g}, to within {error:.2g}.")
    _closed(problem, found.solved)
    names = [chain.name for chain in mesh.geometry.contours]
    counts = [found.stress[mesh.panels_of(contour)].size for contour in range(len(names))]
    on_edges = {"edge_x": found.points.real, "edge_y": found.points.imag, "boundary": np.repeat(names, counts)}
    summary = {"Kt": peak / nominal if nominal else math.nan, "stress": peak, "x": peak_at.real, "y": peak_at.imag}
    return xr.Dataset(
        {
            **summary,
            "error": error,
            "edge_stress": ("point", found.stress.ravel()),
            **_stiffeners(problem, found.solved),
        },
        {name: ("point", values.ravel()) for name, values in on_edges.items()},
        {"nominal_stress": nominal},
    )
