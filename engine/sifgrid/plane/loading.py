"""Loads as arrays on a mesh, with the reactions that balance them."""

from __future__ import annotations

import functools
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.polynomial import legendre
from scipy.linalg import lapack

from ..errors import InputError
from .edges import Edge, encloses, place
from .loads import Load, span
from .mesh import Mesh, gauss, running_integral

_BALANCED = 1e-4  # the share of the loads by which rounded inputs may fail to balance


class Loading(NamedTuple):
    """Each array's first axis is the case, so that cases can be summed."""

    traction: np.ndarray  # [case, node]
    resultant: np.ndarray  # [case, node]: i∫(X + iY)ds along the edges
    remote: np.ndarray  # [case, 3]: σx, σy and τxy
    forces: np.ndarray  # [case, point]: in the material, and the net force on each hole, which is put inside it


@functools.cache
def _to_nodes(samples: int, order: int) -> np.ndarray:
    return (legendre.legvander(gauss(order).nodes, order - 1) @ gauss(samples).to_legendre[:order]).T


def _point_inside(hole: Sequence[Edge]) -> complex:
    """A point of a hole that is well clear of its edges."""
    depth = sum(edge.length for edge in hole) / (2 * np.pi)
    if all(edge.turn and abs(edge.centre - hole[0].centre) < 1e-4 * depth for edge in hole):
        return hole[0].centre
    tries = [
        edge.middle - 1j * edge.direction * depth / 2**k for edge in hole[:: len(hole) // 8 + 1] for k in range(16)
    ]
    tries.sort(key=lambda point: -min(edge.distance(point) for edge in hole))
    return next(point for point in tries if encloses(hole, point))


def loaded_holes(load: Load) -> dict[int, complex]:
    """The holes that may carry a net force, and the point at which it is put in each."""
    geometry = load.geometry
    edges = {traction.edge for traction in load.tractions} | {edge for edge, _, _ in load.edge_forces}
    holes = (hole for hole in geometry.holes if not edges.isdisjoint(geometry.edges_of(hole)))
    return {hole: _point_inside(geometry.chains[hole].edges) for hole in holes}


class _Sampled:
    """Points along the panels at which tractions are summed."""

    def __init__(self, mesh: Mesh, samples: int) -> None:
        self.mesh = mesh
        self.z, dz_dx = (mesh.z, mesh.dz_dx) if samples == mesh.order else mesh.points(gauss(samples).nodes)
        self.speed = abs(dz_dx)
        self.tangent, self.ds = dz_dx / self.speed, self.speed * gauss(samples).weights

    def totals(self, traction: np.ndarray, panels: slice | np.ndarray, about: complex) -> np.ndarray:
        """[..., 3]: the force along x and y, and the moment, of tractions [..., panel, sample]."""
        forces = (traction * self.ds[panels]).reshape(*traction.shape[:-2], -1)
        force, moment = forces.sum(-1), (forces @ (self.z[panels] - about).conj().ravel()).imag
        return np.array([force.real, force.imag, moment]).T

    def reaction(self, load: Load, own: np.ndarray, reacted: np.ndarray) -> tuple[np.ndarray, np.ndarray] | None:
        """The panels that react the loads and their tractions, if any must."""
        mesh, geometry = self.mesh, load.geometry
        about, walls = geometry.edges[0].middle, slice(mesh.wall_panels)
        totals = self.totals(np.array([own[walls], reacted[walls]]), walls, about)
        magnitude = ((abs(own[walls]) + abs(reacted[walls])) * self.ds[walls]).sum()
        on_walls = [(geometry.edges[k].at(share), force) for k, share, force in load.edge_forces
                    if mesh.first_panels[k] < mesh.wall_panels]  # fmt: skip
        for point, force in (*load.inner_forces, *on_walls):
            totals[0] += force.real, force.imag, (force * (point - about).conjugate()).imag
            magnitude += abs(force)
        limit, total = _BALANCED * magnitude * np.array([1, 1, geometry.size]), totals.sum(0)
        if not magnitude or (abs(total) <= 1e-8 * limit).all():
            return None
        may_react = load.reaction and ("reaction" in load.given or (abs(totals[0]) <= limit).all())
        if not may_react and (abs(total) > limit).any():
            left = np.where(abs(totals[0]) > limit, totals[0], 0) if load.reaction else total * (abs(total) > limit)
            raise InputError(
                f"the loads do not balance. For each unit of thickness they leave a force of ({left[0]:.4g}, "
                f"{left[1]:.4g}) and a moment of {left[2]:.4g} about {place(about)}. Add loads that balance them, "
                "or name an edge of the outline as reaction."
            )
        edges = load.reaction if may_react else geometry.edges_of(0)
        panels = np.array([panel for k in edges for panel in range(mesh.first_panels[k], mesh.first_panels[k + 1])])
        z, tangent = self.z[panels], self.tangent[panels]
        if may_react and abs(tangent - tangent[0, 0]).max() < 1e-5:
            middle, half = span([geometry.edges[k] for k in edges])
            across = ((z - middle) / half).real
            shapes = np.array([1j * tangent, 1j * tangent * across, tangent * (1 - across**2)])  # as in a beam
        else:
            shapes = np.array([z * 0 + 1, z * 0 + 1j, 1j * (z - about)])
        amounts = lapack.dgesv(self.totals(shapes, panels, about).T, -total)[2]
        return panels, (shapes.T @ amounts).T


def applied(mesh: Mesh, loads: Sequence[Load]) -> tuple[Loading, np.ndarray]:
    """The loads at the nodes, and the points at which their forces act."""
    samples = mesh.order * (4 if any(load.has_functions for load in loads) else 1)
    sampled = _Sampled(mesh, samples)
    parts = np.zeros((2, len(loads), *sampled.z.shape), complex)  # those that must balance, and those that are reacted
    steps = np.zeros((len(loads), len(sampled.z)), complex)  # point forces at the starts of panels
    forces: dict[complex, np.ndarray] = {}
    for case, load in enumerate(loads):
        for edge, profile, is_reacted in load.tractions:
            panels = mesh.panels_on(edge)
            parts[int(is_reacted), case, panels] += profile(sampled.z[panels], sampled.tangent[panels])
        for edge, share, force in load.edge_forces:
            steps[case, mesh.first_panels[edge] + abs(np.array(mesh.cuts[edge][:-1]) - share).argmin()] += force
        if mesh.geometry.has_outline and (reaction := sampled.reaction(load, *parts[:, case])):
            parts[1, case, reaction[0]] += reaction[1]
    traction = parts[0] + parts[1]
    gains = (traction * sampled.speed) @ running_integral(samples, mesh.order) + steps[..., None]
    for case, load in enumerate(loads):
        on_holes = [(point, gains[case, mesh.panels_of(hole), -1].sum()) for hole, point in loaded_holes(load).items()]
        for point, force in (*load.inner_forces, *on_holes):
            forces.setdefault(point, np.zeros(len(loads), complex))[case] += force
    at_nodes = traction if samples == mesh.order else traction @ _to_nodes(samples, mesh.order)
    loading = Loading(
        at_nodes.reshape(len(loads), -1),
        1j * mesh.accumulate(gains),
        np.array([load.remote for load in loads]),
        np.array(list(forces.values()), complex).reshape(-1, len(loads)).T,
    )
    return loading, np.array(list(forces), complex)
