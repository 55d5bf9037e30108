"""A part with its loads, solved on any panels: the step from names to a field."""

from __future__ import annotations

import dataclasses
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from ..errors import InputError, unknown
from . import equations, panels
from .equations import Field
from .geometry import Geometry
from .loading import applied
from .loads import Load
from .mesh import Mesh
from .stiffeners import Riveted, Stiffening

ENDS = ("free", "clamped")


@dataclasses.dataclass(frozen=True)
class Model:
    """All that a solve needs of a part. It is plain data, so it can be sent to another process."""

    geometry: Geometry
    thickness: float | None
    poisson: float
    ends: str
    stiffening: Stiffening | None

    def __post_init__(self) -> None:
        if not isinstance(self.ends, str) or self.ends not in ENDS:
            raise unknown("kind of ends", self.ends, ENDS)
        if self.ends == "clamped":
            outline = self.geometry.chains[0].edges if self.geometry.has_outline else []
            ends = sorted(edge.name for edge in outline if edge.name in ("top", "bottom") and not edge.turn)
            if ends != ["bottom", "top"]:
                raise InputError("clamped ends need an outline with one straight, uncracked top edge and bottom edge.")


class Solved(NamedTuple):
    field: Field  # with one case for each set of loads
    riveted: Riveted | None


class Problem:
    def __init__(self, model: Model, cases: Sequence[Mapping[str, Any]], rtol: float) -> None:
        self.model, self.rtol = model, rtol
        self.singular_points = list(panels.singular_points(model.geometry))
        self.loads = [Load(model.geometry, case, model.thickness, rtol) for case in cases]
        if model.ends == "clamped" and any(load.given.get("bending") for load in self.loads):
            raise InputError('clamped ends cannot rotate, so they take no bending. Make the part with ends="free".')
        if model.stiffening:
            model.stiffening.check(self.loads)

    def cut(self, order: int, for_stress: bool = False, ends: Sequence[complex] = ()) -> panels.Cuts:
        """`ends` are those of a line along which the stress is wanted."""
        geometry, breaks = self.model.geometry, dict[int, list[float]]()
        for load in self.loads:
            for edge, shares in load.breaks.items():
                breaks.setdefault(edge, []).extend(shares)
        singular = list(panels.singular_points(geometry, panels.FILLET_END)) if for_stress else [*self.singular_points]
        singular += [(point, panels.PIN_END) for load in self.loads for point in load.pin_ends if for_stress]
        for edge, share, _ in (force for load in self.loads for force in load.edge_forces):
            singular.append((geometry.edges[edge].at(share), panels.POINT_FORCE))
        inner = [point for load in self.loads for point, _ in load.inner_forces]
        inner += self.model.stiffening.rivets.tolist() if self.model.stiffening else []
        return panels.cut(geometry, order, breaks, singular, inner, ends)

    def solve(self, cuts: panels.Cuts, order: int) -> Solved:
        model, mesh = self.model, Mesh(self.model.geometry, cuts, order)
        if model.stiffening:
            return Solved(*model.stiffening.solve(mesh, self.loads, model.poisson))
        if model.ends == "free":
            return Solved(equations.solve(mesh, *applied(mesh, self.loads), model.poisson), None)
        moment = Load(model.geometry, {"bending": 1.0}, model.thickness, self.rtol)
        field = equations.solve(mesh, *applied(mesh, [*self.loads, moment]), model.poisson)
        *rotations, of_moment = _end_rotations(field)
        return Solved(field.combined(np.c_[np.eye(len(rotations)), -np.array(rotations) / of_moment]), None)


def _end_rotations(field: Field) -> np.ndarray:
    """How far one end turns against the other in each case: the work that the last case's moment does on it."""
    mesh, nodes = field.mesh, field.mesh.nodes_of(0)
    dz = (mesh.dz_dx * mesh.rule.weights).ravel()[nodes]
    steps = (field.kappa + 1) * field.wall_potential()[:, nodes] * dz - 1j * field.loading.traction[:, nodes] * abs(dz)
    side = next(k for k, edge in enumerate(mesh.geometry.edges) if edge.name not in ("top", "bottom"))
    moment = field.loading.resultant[-1]
    return (steps @ (moment[nodes] - moment[mesh.first_panels[side] * mesh.order]).conj()).imag
