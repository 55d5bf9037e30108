"""The stress around a part's edges, with its peak, and across any line in it."""

from __future__ import annotations

import functools
import itertools
import math
from typing import NamedTuple

import numpy as np
from numpy.polynomial import legendre

from ..errors import InputError
from . import panels
from .edges import Edge, bounds, contacts, place
from .equations import Field
from .geometry import Geometry
from .mesh import Mesh, gauss
from .problem import Problem, Solved

ORDER = 8
_SAMPLES = np.linspace(-1, 1, 1025)  # on each panel, among which the peak is sought
_KEPT = 32  # one in so many of those is returned
_LINE_ORDER = 10
_ROUNDS = 6


class EdgeStress(NamedTuple):
    solved: Solved
    points: np.ndarray  # [panel, sample]
    stress: np.ndarray  # [panel, sample]: along the edge
    peak: float  # the largest, or the lowest if the nominal stress is negative
    peak_at: complex
    error: float


def singular_point(problem: Problem) -> tuple[complex, str] | None:
    """A place at which the stress has no limit, and what is there."""
    geometry = problem.model.geometry
    for chain in geometry.chains:
        for before, edge in itertools.pairwise(chain.edges if chain.is_crack else [chain.edges[-1], *chain.edges]):
            if (angle := panels.bend(before, edge)) < 0 or (angle and chain.is_crack):
                return edge.start, f"{chain} has a sharp corner"
    for number, share, _ in problem.loads[0].edge_forces:
        return geometry.edges[number].at(share), "a point force acts on an edge"
    return None


def _hoop_terms(field: Field) -> np.ndarray:
    """[panel, degree]: the Legendre series of the stress along the outline and the holes."""
    mesh = field.mesh
    dz_dx = mesh.dz_dx[: mesh.wall_panels].ravel()
    normal = (1j * field.loading.traction[0, : len(dz_dx)] * abs(dz_dx) / dz_dx).real
    return (4 * field.wall_potential()[0].real - normal).reshape(-1, mesh.order) @ mesh.rule.to_legendre.T


@functools.cache
def _legendre_at_samples() -> np.ndarray:
    return legendre.legvander(_SAMPLES, ORDER - 1).T


def _with_longer_neighbours(mesh: Mesh, chosen: np.ndarray) -> np.ndarray:
    """A long panel spoils the stress on a much shorter one beside it, so it must be halved too."""
    middles, halves = mesh.middle[: len(chosen)], abs(mesh.half_step[: len(chosen)])
    is_beside = abs(middles[:, None] - middles) < 1.01 * (halves[:, None] + halves)
    is_longer, count = is_beside & (halves[:, None] > 1.5 * halves), 0
    while count < (count := int(chosen.sum())):
        chosen = chosen | (is_longer & chosen).any(1)
    return chosen


def solve_edges(problem: Problem) -> EdgeStress:
    """Refine until the peak meets the tolerance, or the part would grow too large. The caller checks which."""
    cuts, sign = problem.cut(ORDER, for_stress=True), math.copysign(1, problem.loads[0].nominal)
    for _ in range(_ROUNDS):
        solved = problem.solve(cuts, ORDER)
        mesh, terms = solved.field.mesh, sign * _hoop_terms(solved.field)
        stress, doubt = terms @ _legendre_at_samples(), 3 * abs(terms[:, -2:]).sum(1)
        panel, sample = np.unravel_index(stress.argmax(), stress.shape)
        peak, peak_at = float(stress[panel, sample]), complex(mesh.points(_SAMPLES[[sample]])[0][panel, 0])
        scale = max(abs(peak), 0.02 * abs(problem.loads[0].nominal))
        excess = stress.max(1) + doubt - peak  # by how much each panel might beat the peak
        error = float(excess.max()) + 8e-6 * scale
        points = mesh.points(_SAMPLES[::_KEPT])[0][: len(terms)]
        found = EdgeStress(solved, points, sign * stress[:, ::_KEPT], sign * peak, peak_at, error)
        if error <= problem.rtol * scale or singular_point(problem):
            break
        chosen = (excess > -doubt) & (doubt > problem.rtol * scale / 3)
        chosen = _with_longer_neighbours(mesh, chosen)
        if not chosen.any() or (len(mesh.z) + chosen.sum()) * ORDER > panels.MAX_NODES:
            break
        cuts = panels.halved(cuts, [*chosen.tolist(), *[False] * (len(mesh.z) - len(terms))])
    return found


def checked_line(geometry: Geometry, start: complex, end: complex) -> Edge:
    """The line, with any end that lies a hair beyond an edge moved on to it."""
    if abs(end - start) <= geometry.tolerance:
        raise InputError(f"the line starts and ends at {place(start)}.")
    ends, snap = [start, end], 1e-6 * abs(end - start)
    for k, edge in itertools.product((0, 1), geometry.edges):
        if edge.distance(ends[k]) <= snap:
            ends[k] = edge.nearest(ends[k])
    line = Edge(ends[0], ends[1])
    words = f"the line from {place(start)} to {place(end)}"
    low, high = bounds([line, *geometry.edges])
    if geometry.period and (high - low).real > geometry.period * (1 + 1e-9):
        raise InputError(f"{words} must lie within one period, together with the holes and cracks.")
    for chain in geometry.chains:
        for point in (point for edge in chain.edges for point in contacts(line, edge, geometry.tolerance)):
            if chain.is_crack or min(abs(point - line.start), abs(point - line.end)) > 100 * snap:
                raise InputError(f"{words} meets {chain} at {place(point)}. It must lie in uncracked material.")
    if void := geometry.void_at(line.middle):
        raise InputError(f"{words} is not in the material, but {void}.")
    return line


def _line_cuts(field: Field, line: Edge) -> np.ndarray:
    """The shares at which to cut a line, so that the stress is smooth on each piece."""
    mesh = field.mesh
    centres = np.add.outer(mesh.geometry.shifts, np.r_[mesh.middle, field.points])
    radii = np.r_[abs(mesh.half_step), np.zeros(len(field.points))]
    cuts, pending = [0.0], [(0.0, 1.0)]
    while pending:
        low, high = pending.pop()
        clearance = np.maximum(abs(centres - line.at((low + high) / 2)) - radii, radii).min()
        if (high - low) * line.length > clearance and high - low > 1e-6:
            pending += [((low + high) / 2, high), (low, (low + high) / 2)]
        else:
            cuts.append(high)
    return np.array(cuts)


def along_line(problem: Problem, line: Edge, count: int) -> tuple[np.ndarray, np.ndarray]:
    """Distances that crowd where the stress changes fast, and σ + iτ across the line at each."""
    stiffening = problem.model.stiffening
    for point in (*(point for point, _ in problem.loads[0].inner_forces), *(stiffening.rivets if stiffening else ())):
        if line.distance(point) < 1e-4 * line.length:
            raise InputError(
                f"the line passes through the force or rivet at {place(point)}, where stress has no limit."
            )
    order = min(ORDER + 2, max(ORDER, round(3.5 - math.log10(problem.rtol))))
    field = problem.solve(problem.cut(order, for_stress=True, ends=(line.start, line.end)), order).field
    cuts, rule = _line_cuts(field, line), gauss(_LINE_ORDER)
    widths = np.diff(cuts)
    resultant = field.resultant(line.points(cuts[:-1, None] + widths[:, None] * (rule.nodes + 1) / 2).ravel())
    slopes = legendre.legder(rule.to_legendre @ resultant.reshape(len(widths), -1).T)
    places = np.linspace(0, len(widths), count)
    piece = np.minimum(places.astype(int), len(widths) - 1)
    stress = legendre.legval(2 * (places - piece) - 1, slopes[:, piece], tensor=False)
    distance = line.length * np.interp(places, np.arange(len(cuts)), cuts)
    return distance, (2 * stress / (widths[piece] * (line.end - line.start))).conj()
