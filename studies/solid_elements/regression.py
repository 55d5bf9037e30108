"""Fits a sparse polynomial to values along many fronts, choosing its terms one at a time."""

import itertools
from typing import NamedTuple

import numpy as np
from numpy.polynomial import chebyshev
from scipy.linalg import cho_factor, cho_solve

Powers = tuple[int, ...]


class Samples(NamedTuple):
    """The fit makes `scale`·P(angle, *geometry) − `target` small."""

    angle: np.ndarray  # [front, point], within ±1
    geometry: np.ndarray  # [variable, front], within ±1
    scale: np.ndarray  # [front, point]
    target: np.ndarray  # [front, point]

    def take(self, fronts: np.ndarray) -> "Samples":
        return Samples(self.angle[fronts], self.geometry[:, fronts], self.scale[fronts], self.target[fronts])


class Series(NamedTuple):
    """A sum of products of Chebyshev polynomials. With each term it holds all the lower ones."""

    terms: np.ndarray  # [term, variable], the angle first
    coefficients: np.ndarray

    def errors(self, samples: Samples) -> np.ndarray:
        along, across = _factors(samples, self.terms)
        by_degree = (across * self.coefficients) @ (self.terms[:, :1] == np.arange(along.shape[2]))
        return np.einsum("fpd,fd->fp", along, by_degree) - samples.target

    def monomials(self) -> dict[Powers, float]:
        dense = np.zeros(self.terms.max(0) + 1)
        dense[*self.terms.T] = self.coefficients
        for axis, size in enumerate(dense.shape):
            change = np.array([np.pad(chebyshev.cheb2poly([0] * n + [1]), (0, size - n - 1)) for n in range(size)])
            dense = np.moveaxis(np.tensordot(change.T, dense, (1, axis)), 0, axis)
        return {powers: dense[powers] for powers in sorted(map(tuple, self.terms.tolist()))}


def _factors(samples: Samples, terms: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """[front, point, degree of the angle], and [front, term] for the other variables."""
    along = chebyshev.chebvander(samples.angle, terms[:, 0].max()) * samples.scale[..., None]
    across = np.ones((len(along), len(terms)))
    for values, degrees in zip(samples.geometry, terms.T[1:], strict=True):
        across *= chebyshev.chebvander(values, degrees.max())[:, degrees]
    return along, across


def _normal_equations(samples: Samples, terms: np.ndarray, ridge: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Summing along each front first spares a row for every point. `terms` must be sorted."""
    along, across = _factors(samples, terms)
    products, degrees = along.swapaxes(1, 2) @ along, terms[:, 0]
    gram, starts = np.empty((len(terms),) * 2), np.searchsorted(degrees, np.arange(along.shape[2] + 1))
    for degree, (start, stop) in enumerate(itertools.pairwise(starts)):
        gram[start:stop, start:] = across[:, start:stop].T @ (across[:, start:] * products[:, degree, degrees[start:]])
        gram[stop:, start:stop] = gram[start:stop, stop:].T
    gram[np.diag_indices(len(terms))] += ridge
    return gram, (np.einsum("fpd,fp->fd", along, samples.target)[:, degrees] * across).sum(0)


class Prior(NamedTuple):
    """A ridge that grows with a term's degree: it keeps the fit smooth between solves."""

    ridge: float
    growth: float
    angle_share: float = 0.5  # the fronts are sampled densely, so a degree of the angle counts for less

    def degrees(self, terms: np.ndarray) -> np.ndarray:
        return self.angle_share * terms[..., 0] + terms[..., 1:].sum(-1)

    def of(self, terms: np.ndarray) -> np.ndarray:
        return self.ridge * self.growth ** self.degrees(terms)


def candidates(highest: Powers, prior: Prior, count: int) -> np.ndarray:
    """About `count` terms of the lowest degrees, sorted. Mixing many variables counts as a higher degree."""
    terms = np.arange(highest[0] + 1)[:, None]
    for degree in highest[1:]:  # another variable never lowers a rank, so the terms can be thinned as they grow
        terms = np.c_[terms.repeat(degree + 1, 0), np.tile(np.arange(degree + 1), len(terms))]
        rank = prior.degrees(terms) + 0.7 * np.count_nonzero(terms[:, 1:], axis=1)
        terms = terms[rank <= np.sort(rank)[min(count, len(rank)) - 1]]
    return terms


def solved(samples: Samples, terms: np.ndarray, prior: Prior) -> Series:
    gram, right = _normal_equations(samples, terms, prior.of(terms))
    return Series(terms, cho_solve(cho_factor(gram, check_finite=False), right))


def chosen_terms(samples: Samples, pool: np.ndarray, prior: Prior, count: int) -> np.ndarray:
    """Orthogonal least squares. Horner's rule pays for every lower term, so a term brings those that it lacks."""
    gram, right = _normal_equations(samples, pool, prior.of(pool))
    lower = np.ones(gram.shape, bool)  # [term, other]
    for degrees in pool.T.astype(np.int8):
        lower &= degrees[:, None] >= degrees
    higher, lacking = lower.T.copy(), lower.sum(1)
    rows, left, taken = np.zeros((count, len(pool))), gram.diagonal().copy(), np.zeros(len(pool), bool)
    size = 0
    while size < count:
        open_to = ~taken & (lacking <= min(4, count - size))
        gain = np.divide(right**2, left * lacking, out=np.full(len(pool), -1.0), where=open_to)
        for term in np.flatnonzero(lower[gain.argmax()] & ~taken):
            pivot = np.sqrt(left[term])
            rows[size] = (gram[term] - rows[:size, term] @ rows[:size]) / pivot
            right, left = right - rows[size] * (right[term] / pivot), left - rows[size] ** 2
            taken[term], lacking, size = True, lacking - higher[term], size + 1
    return pool[taken]
