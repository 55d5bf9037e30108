"""The panels as arrays, with the Gauss nodes on each. Along a panel, x runs from −1 to 1."""

from __future__ import annotations

import functools
import itertools
from typing import NamedTuple

import numpy as np
from numpy.polynomial import legendre

from .geometry import Geometry
from .panels import Cuts


class Rule(NamedTuple):
    """Gauss's rule, and the polynomial through values at its nodes."""

    nodes: np.ndarray
    weights: np.ndarray
    to_legendre: np.ndarray  # [degree, node]


@functools.cache
def gauss(order: int) -> Rule:
    nodes, weights = legendre.leggauss(order)
    return Rule(nodes, weights, (legendre.legvander(nodes, order - 1) * weights[:, None] * (np.arange(order) + 0.5)).T)


@functools.cache
def running_integral(samples: int, order: int) -> np.ndarray:
    """From values at the nodes of one rule to their integral up to each node of another, and up to x = 1."""
    integrals = legendre.legint(gauss(samples).to_legendre, lbnd=-1)
    return legendre.legval(np.append(gauss(order).nodes, 1), integrals)


class Mesh:
    """`z` and `dz_dx` are [panel, node]. Beside a tip the distance goes as the square of x, which takes in the 1/√r."""

    def __init__(self, geometry: Geometry, cuts: Cuts, order: int) -> None:
        self.geometry, self.cuts, self.order, self.rule = geometry, cuts, order, gauss(order)
        self.first_panels = list(itertools.accumulate((len(shares) - 1 for shares in cuts), initial=0))
        rows = []
        for edge, shares in zip(geometry.edges, cuts, strict=True):
            for low, high in itertools.pairwise(shares):
                middle, half = (low + high) / 2, (high - low) / 2
                rows.append((edge.at(middle), edge.heading(middle) * edge.length * half, edge.turn * half))
        self.middle, self.half_step, half_turn = np.array(rows).T  # half_step is dz/dx at the middle
        self.half_turn = half_turn.real
        self.arcs = np.flatnonzero(self.half_turn)
        self.tip_sides = np.array([1 if tip.at_end else -1 for tip in geometry.tips], int)
        self.tip_panels = np.array([self._end_panel(tip.crack, tip.at_end) for tip in geometry.tips], int)
        self.z, self.dz_dx = self.points(self.rule.nodes)
        self.wall_panels = self.first_panels[geometry.first_edges[geometry.contour_count]]

        # Chains that touch form a group. Each mouth ties the chains on its crack's side to its contour.
        self.groups = [[chain] for chain in range(len(geometry.chains))]
        self._ties = []
        for mouth in geometry.mouths:
            moved, kept = (next(g for g in self.groups if chain in g) for chain in (mouth.crack, mouth.contour))
            wall = next(k for k in geometry.edges_of(mouth.contour) if geometry.edges[k].start == mouth.point)
            panels = [self.panels_of(chain) for chain in moved]
            self._ties.append(
                (self._end_panel(mouth.crack, mouth.at_end), mouth.at_end, self.first_panels[wall], panels)
            )
            kept += moved
            self.groups.remove(moved)

    def _end_panel(self, chain: int, at_end: bool) -> int:
        panels = self.panels_of(chain)
        return panels.stop - 1 if at_end else panels.start

    def panels_of(self, chain: int) -> slice:
        edges = self.geometry.first_edges
        return slice(self.first_panels[edges[chain]], self.first_panels[edges[chain + 1]])

    def nodes_of(self, chain: int) -> slice:
        panels = self.panels_of(chain)
        return slice(panels.start * self.order, panels.stop * self.order)

    def panels_on(self, edge: int) -> slice:
        return slice(self.first_panels[edge], self.first_panels[edge + 1])

    def points(self, x: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """z and dz/dx [panel, point]."""
        along, rate = np.empty((2, len(self.middle), len(x)), complex)
        along[:], rate[:] = x, 1
        if self.arcs.size:
            turn = 1j * self.half_turn[self.arcs, None]
            turned = np.expm1(turn * x)
            along[self.arcs], rate[self.arcs] = turned / turn, turned + 1
        side = self.tip_sides[:, None]
        from_tip = 1 - side * x
        along[self.tip_panels], rate[self.tip_panels] = side * (1 - from_tip**2 / 2), from_tip
        return self.middle[:, None] + self.half_step[:, None] * along, self.half_step[:, None] * rate

    def accumulate(self, gains: np.ndarray) -> np.ndarray:
        """A quantity [case, node] that is continuous across every joint and mouth, up to a constant in each group.

        `gains` [case, panel, node] is what it gains from the panel's start to each node, and last to the panel's end.
        """
        whole = gains[..., -1]
        before = whole.cumsum(-1) - whole
        for panel, at_end, wall, moved in self._ties:
            shift = before[:, wall] - before[:, panel] - at_end * whole[:, panel]
            for panels in moved:
                before[:, panels] += shift[:, None]
        return (before[..., None] + gains[..., :-1]).reshape(len(gains), -1)

    def angles_from(self, points: np.ndarray) -> np.ndarray:
        """arg(z − point) [point, node], with no jump along any group."""
        seen = self.points(np.concatenate([[-1], self.rule.nodes, [1]]))[0] - points[:, None, None]
        return self.accumulate(np.angle(seen[..., 1:] * seen[..., :-1].conj()).cumsum(-1))
