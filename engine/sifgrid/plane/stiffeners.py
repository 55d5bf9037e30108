"""Riveted stiffeners, whose displacements are made to agree with the sheet's at every rivet."""

from __future__ import annotations

import dataclasses
import math
import numbers
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..errors import InputError
from . import equations
from .edges import as_number, place
from .equations import Field
from .geometry import Geometry
from .loading import Loading, applied
from .loads import Load
from .mesh import Mesh

MAX_RIVETS = 3000
_STRIP_LOADS = ("tension", "bending", "transverse", "pressure", "face_stress", "face_shear")


@dataclasses.dataclass(frozen=True, kw_only=True)
class Stiffener:
    """A bar that runs along y, and is riveted to the sheet. It carries an axial load only.

    Far from the cracks it has the sheet's strain. Its rivets lie at y ± pitch/2, y ± 3·pitch/2 and so on.

    Attributes
    ----------
    x : float
        The line of its rivets.
    area, modulus : float
        Its cross-section, and its Young's modulus.
    pitch, rivet_diameter : float
        The distance between its rivets, and their diameter. The rivets' holes are not modelled.
    flexibility : float
        The slip between the stiffener and the sheet at one rivet, for a unit force on it. The default, 0, is rigid.
    broken : bool
        Whether it is cut through at y.
    y : float
        The height that lies midway between two rivets. The default is 0.
    rivets : int or None
        How many rivets on each side of y can take load. The default is enough for an endless stiffener.

    Examples
    --------
    >>> from sifgrid import plane
    >>> bars = [plane.Stiffener(x=x, area=150, modulus=71_000, pitch=25, rivet_diameter=5) for x in (-100, 100)]
    >>> panel = plane.Part(None, cracks={"a": [(-90, 0), (90, 0)]}, t=2, modulus=71_000, stiffeners=bars)
    >>> panel.solve(tension=100).stiffener_load.round(-2).values
    array([22000., 22000.])
    """

    x: float
    area: float
    modulus: float
    pitch: float
    rivet_diameter: float
    flexibility: float = 0.0
    broken: bool = False
    y: float = 0.0
    rivets: int | None = None

    def __post_init__(self) -> None:
        for name in ("x", "y", "flexibility", "area", "modulus", "pitch", "rivet_diameter"):
            positive = name not in ("x", "y", "flexibility")
            object.__setattr__(self, name, as_number(getattr(self, name), f"a stiffener's {name}", positive=positive))
        if self.flexibility < 0:
            raise InputError(f"a stiffener's flexibility cannot be negative, and it is {self.flexibility:g}.")
        if self.rivet_diameter >= self.pitch:
            raise InputError(f"rivets {self.rivet_diameter:g} in diameter overlap at a pitch of {self.pitch:g}.")
        if not isinstance(self.broken, bool | np.bool_):
            raise InputError(f"a stiffener's broken is True or False, not {self.broken!r}.")
        if self.rivets is not None and (not isinstance(self.rivets, numbers.Integral) or self.rivets < 2):
            raise InputError(f"a stiffener's rivets must be a whole number of at least 2, not {self.rivets!r}.")


class Riveted(NamedTuple):
    """Forces for each case, with the stiffeners one after another."""

    rivet_loads: np.ndarray  # [case, rivet]: on the sheet, along y
    bar_loads: np.ndarray  # [case, rivet]: in the stiffener, above each rivet
    k_error: np.ndarray  # [case, tip]: from leaving out the farther rivets


class Stiffening:
    """All the stiffeners of a part. `disturbed` is the box that holds its holes and cracks."""

    def __init__(
        self, bars: Sequence[Stiffener], disturbed: tuple[complex, complex], thickness: float, modulus: float
    ) -> None:
        self.bars, self.thickness, self.modulus = bars, thickness, modulus
        self.counts = [2 * (bar.rivets or self._enough_rivets(bar, *disturbed)) for bar in bars]
        if sum(self.counts) > MAX_RIVETS:
            raise InputError(
                f"the stiffeners need {sum(self.counts):,} rivets, and the limit is {MAX_RIVETS:,}. "
                "Leave out stiffeners that are far from the cracks, or give each a smaller number of rivets."
            )
        self.owner = np.repeat(np.arange(len(bars)), self.counts)
        self.steps = np.concatenate([np.arange(count) - (count - 1) / 2 for count in self.counts])
        self.rivets = self._each("x") + 1j * (self._each("y") + self._each("pitch") * self.steps)

    def _each(self, name: str) -> np.ndarray:
        """A property of its stiffener, for each rivet."""
        return np.array([getattr(bar, name) for bar in self.bars])[self.owner]

    def _enough_rivets(self, bar: Stiffener, low: complex, high: complex) -> int:
        """Rivets must reach past the cracks' disturbance, and past the length over which load leaves a stiffener."""
        stiffness = bar.area * bar.modulus
        transfer = stiffness / (self.modulus * self.thickness) + math.sqrt(stiffness * bar.flexibility * bar.pitch)
        beyond = max(abs(low.imag - bar.y), abs(high.imag - bar.y))
        return math.ceil((beyond + 4 * abs(high - low) + 8 * transfer) / bar.pitch) + 8

    def check_places(self, geometry: Geometry) -> None:
        for rivet, owner in zip(self.rivets.tolist(), self.owner.tolist(), strict=True):
            radius = self.bars[owner].rivet_diameter / 2
            touched = (chain for chain in geometry.chains if any(e.distance(rivet) < radius for e in chain.edges))
            if fault := next((f"on {chain}" for chain in touched), "") or geometry.void_at(rivet):
                raise InputError(f"the rivet at {place(rivet)}, of the stiffener at x = {rivet.real:g}, is {fault}.")
        for k, bar in enumerate(self.bars):
            if any(abs(bar.x - other.x) < (bar.rivet_diameter + other.rivet_diameter) / 2 for other in self.bars[:k]):
                raise InputError(f"two stiffeners have their rivets on one line, at x = {bar.x:g}. Make them one.")

    def check(self, loads: Sequence[Load]) -> None:
        for load in loads:
            if load.geometry.has_outline and (others := load.given.keys() - _STRIP_LOADS):
                raise InputError(f"a stiffened strip cannot take {min(others)}. It takes: {', '.join(_STRIP_LOADS)}.")

    def _remote_forces(self, load: Load, poisson: float) -> np.ndarray:
        """[rivet]: the force in its stiffener at the strain of the sheet far away."""
        tension, bending, transverse = (float(load.given.get(name, 0)) for name in ("tension", "bending", "transverse"))
        stress = np.full(len(self.rivets), tension - poisson * transverse)
        if bending:
            stress += bending * (1 - 2 * self.rivets.real / max(edge.start.real for edge in load.geometry.edges))
        return self._each("area") * self._each("modulus") * stress / self.modulus

    def solve(self, mesh: Mesh, loads: Sequence[Load], poisson: float) -> tuple[Field, Riveted]:
        """The unknowns are the forces in the lengths of stiffener between rivets, less their remote values."""
        base, points = applied(mesh, loads)
        count, cases = len(self.rivets), len(loads)
        lower = np.flatnonzero(np.diff(self.owner) == 0)  # the rivet below each length
        pulls = np.zeros((len(lower), count))  # of a unit force in each length, on the sheet at each rivet
        pulls[np.arange(len(lower)), lower], pulls[np.arange(len(lower)), lower + 1] = 1, -1
        traction, resultant, remote = (np.pad(part, ((0, len(lower)), (0, 0))) for part in base[:3])
        forces = np.pad(base.forces, ((0, len(lower)), (0, count)))
        forces[cases:, len(points) :] = 1j * pulls / self.thickness
        field = equations.solve(mesh, Loading(traction, resultant, remote, forces), np.r_[points, self.rivets], poisson)

        radii = np.r_[np.zeros(len(points)), self._each("rivet_diameter") / 2]
        moved = field.displacements(self.rivets, radii).imag / self.modulus
        moved[cases:] += pulls * self._each("flexibility")
        stretch = (moved[:, lower + 1] - moved[:, lower]).T  # [length, case]
        compliance = (self._each("pitch") / (self._each("area") * self._each("modulus")))[lower]
        remote = np.array([self._remote_forces(load, poisson) for load in loads])
        matrix, right = np.diag(compliance) - stretch[:, cases:], stretch[:, :cases] - (remote[:, lower] * compliance).T
        for broken in np.flatnonzero(self._each("broken")[lower] & (self.steps[lower] == -0.5)):
            matrix[broken], right[broken] = 0, -remote[:, lower[broken]] * compliance[broken]
            matrix[broken, broken] = compliance[broken]
        excess = np.linalg.solve(matrix, right).T

        # Rivets beyond the last would change K by about half as much as leaving out the outer third does.
        is_endless = np.array([bar.rivets is None for bar in self.bars])[self.owner]
        inner = (~is_endless | (abs(self.steps + 0.5) < np.array(self.counts)[self.owner] / 3))[lower]
        change = excess.copy()
        change[:, inner] -= np.linalg.solve(matrix[np.ix_(inner, inner)], right[inner]).T
        remote[:, lower] += excess
        riveted = Riveted(excess @ pulls, remote, 0.75 * abs(change @ field.k()[cases:]))
        return field.combined(np.c_[np.eye(cases), excess]), riveted
