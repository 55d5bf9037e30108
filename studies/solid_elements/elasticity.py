"""Linear elasticity with E = 1, by a direct solver on the tree of elements."""

import copy
import itertools
from typing import NamedTuple

import numpy as np
from numba import njit
from scipy.linalg import blas, lapack

from .basis import Basis

POISSON = 0.3
LAME, SHEAR = POISSON / ((1 + POISSON) * (1 - 2 * POISSON)), 0.5 / (1 + POISSON)


def stress(gradient: np.ndarray) -> np.ndarray:
    trace = np.einsum("...ii", gradient)[..., None, None]
    return LAME * trace * np.eye(3) + SHEAR * (gradient + gradient.swapaxes(-1, -2))


def _stiffness(gradients: np.ndarray, volumes: np.ndarray) -> np.ndarray:
    scaled = (gradients * np.sqrt(volumes)[:, None, None]).transpose(0, 2, 1).reshape(len(volumes), -1)
    return _isotropic(scaled.T @ scaled).T


@njit(cache=True)
def _isotropic(products: np.ndarray) -> np.ndarray:
    out = np.empty_like(products)
    for a in range(0, len(out), 3):
        for b in range(0, len(out), 3):
            trace = products[a, b] + products[a + 1, b + 1] + products[a + 2, b + 2]
            for i in range(3):
                for j in range(3):
                    out[a + i, b + j] = LAME * products[a + i, b + j] + SHEAR * products[a + j, b + i]
                out[a + i, b + i] += SHEAR * trace
    return out


@njit(cache=True)
def _add_lower(block: np.ndarray, places: np.ndarray, own: np.ndarray, coupling: np.ndarray, rest: np.ndarray) -> None:
    """Add the lower triangle of `block` to a front held in three parts. `places` need not ascend."""
    n = len(own)
    for j in range(len(places)):
        for i in range(j, len(places)):
            row, column = max(places[i], places[j]), min(places[i], places[j])
            value = block[i, j] * (2 if row == column and i != j else 1)  # a collapsed cell repeats nodes
            if column >= n:
                rest[row - n, column - n] += value
            elif column >= 0 and row >= n:
                coupling[row - n, column] += value
            elif column >= 0:
                own[row, column] += value


def _halves(sides: np.ndarray, index: np.ndarray, chosen: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The cut along a grid line that severs the fewest `sides` (each named by a node) for its balance."""
    if len(chosen) == 2:
        return chosen[:1], chosen[1:]
    nodes, local = np.unique(sides[chosen], return_inverse=True)
    best = (np.inf, np.arange(len(chosen)) < len(chosen) // 2)
    for position in index[chosen].T:
        low, high = np.full(len(nodes), np.inf), np.full(len(nodes), -np.inf)
        np.minimum.at(low, local.ravel(), position.repeat(sides.shape[1]))
        np.maximum.at(high, local.ravel(), position.repeat(sides.shape[1]))
        for cut in np.unique(position)[1:]:
            left = position < cut
            share = np.count_nonzero(left) / len(left)
            cost = np.count_nonzero((low < cut) & (high >= cut)) / (share * (1 - share))
            best = min(best, (cost, left), key=lambda pair: pair[0])
    return chosen[best[1]], chosen[~best[1]]


class _Front(NamedTuple):
    """What is left of some elements once their inner unknowns are eliminated."""

    unknowns: np.ndarray
    met: np.ndarray  # how many of the elements share each unknown
    stiffness: np.ndarray


class Factors:
    """The Cholesky factors of a mesh, by nested dissection on its cells' grid `index`.

    Dense fronts on the element tree skip sparse assembly and ordering, which cost more than the factorisation.
    """

    def __init__(
        self, basis: Basis, xyz: np.ndarray, cells: np.ndarray, index: np.ndarray, fixed: np.ndarray, first: np.ndarray
    ) -> None:
        """The cells marked in `first` are eliminated before the others, so that `first_alone` can reuse the work."""
        self.cells, self.index, self.free, self.first = cells, index, ~fixed.ravel(), first
        self.shapes = [basis.in_element(xyz[cell]) for cell in cells]
        self.unknowns = (3 * cells[:, :, None] + np.arange(3)).reshape(len(cells), -1)
        self.sharers, self.place = np.bincount(self.unknowns.ravel()), np.full(self.free.size, -1)
        cubes, middle = cells.reshape(-1, *[basis.n] * 3), basis.order // 2
        self.sides = np.stack([cubes.take(end, axis)[:, middle, middle] for axis in (1, 2, 3) for end in (0, -1)], 1)
        self.factors: list[tuple[np.ndarray, ...]] = []
        self.first_front = self._eliminate(np.flatnonzero(first))
        self.first_count = len(self.factors)
        if not first.all():
            self._join([self.first_front, self._eliminate(np.flatnonzero(~first))])

    def first_alone(self, held: np.ndarray) -> "Factors":
        """The factors of the first cells without the others, with more of their cut face `held`."""
        alone = copy.copy(self)
        alone.cells, alone.shapes = self.cells[self.first], list(itertools.compress(self.shapes, self.first))
        alone.sharers = np.bincount(self.unknowns[self.first].ravel(), minlength=self.free.size)
        alone.free, alone.place = self.free & ~held.ravel() & (alone.sharers > 0), np.full(self.free.size, -1)
        alone.factors = self.factors[: self.first_count]
        alone._join([self.first_front])
        return alone

    def _eliminate(self, chosen: np.ndarray) -> _Front:
        if len(chosen) > 1:
            return self._join([self._eliminate(half) for half in _halves(self.sides, self.index, chosen)])
        unknowns = self.unknowns[chosen[0]]
        return self._join([_Front(unknowns, np.ones(len(unknowns)), _stiffness(*self.shapes[chosen[0]]))])

    def _join(self, parts: list[_Front]) -> _Front:
        names, where = np.unique(np.concatenate([part.unknowns for part in parts]), return_inverse=True)
        met = np.bincount(where, np.concatenate([part.met for part in parts]))
        free, finished = self.free[names], met == self.sharers[names]
        inside, outside = names[free & finished], names[free & ~finished]
        n, m = len(inside), len(outside)
        self.place[inside], self.place[outside] = np.arange(n), np.arange(n, n + m)
        own, coupling, rest = (np.zeros(shape, order="F") for shape in ((n, n), (m, n), (m, m)))
        for part in parts:
            _add_lower(part.stiffness, self.place[part.unknowns], own, coupling, rest)
        if n:
            own, failed = lapack.dpotrf(own, lower=1, overwrite_a=1, clean=0)
            if failed:
                raise ValueError("the stiffness is singular")
            if m:
                coupling = blas.dtrsm(1.0, own, coupling, side=1, lower=1, trans_a=1, overwrite_b=1)
                rest = blas.dsyrk(-1.0, coupling, 1.0, rest, lower=1, overwrite_c=1)
            self.factors.append((inside, outside, own, coupling))
        return _Front(outside, met[free & ~finished], rest)

    def _substitute(self, forces: np.ndarray) -> np.ndarray:
        u = forces.reshape(self.free.size, -1) * self.free[:, None]
        for inside, outside, own, coupling in self.factors:
            u[inside] = blas.dtrsm(1.0, own, u[inside], lower=1)
            u[outside] -= coupling @ u[inside]
        u *= self.free[:, None]
        for inside, outside, own, coupling in reversed(self.factors):
            u[inside] = blas.dtrsm(1.0, own, u[inside] - coupling.T @ u[outside], lower=1, trans_a=1)
        return u.reshape(forces.shape)

    def _reactions(self, u: np.ndarray) -> np.ndarray:
        """K·u by way of the stress, which keeps thin cells free of the rounding that their stiffness carries."""
        total = np.zeros_like(u)
        for cell, (gradients, volumes) in zip(self.cells, self.shapes, strict=True):
            flat, local = gradients.reshape(-1, len(cell)), (u[cell] - u[cell[0]]).reshape(len(cell), -1)
            sigma = stress((flat @ local).reshape(-1, 3, 3, u.shape[2]).transpose(3, 0, 1, 2))
            weighted = (sigma * volumes[:, None, None]).transpose(1, 2, 3, 0).reshape(len(flat), -1)
            np.add.at(total, cell, (flat.T @ weighted).reshape(len(cell), 3, -1))
        return total

    def displacements(self, forces: np.ndarray) -> np.ndarray:
        """Both are [node, direction, load]."""
        u = self._substitute(forces)
        for _ in range(30):  # without this, a tiny crack in a wide plate can be several per cent out in bending
            step = self._substitute(forces - self._reactions(u))
            u += step
            if (np.abs(step).max((0, 1)) <= 1e-4 * np.abs(u).max((0, 1))).all():
                return u
        raise ValueError("rounding swamps the solution: the crack is too small for this plate")
