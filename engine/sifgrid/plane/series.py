"""Least-squares series of Chebyshev polynomials on scattered points, with few terms, and the maps that suit them."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.polynomial import chebyshev
from scipy.linalg import qr, solve_triangular

from ..solutions.fitted_parts import Axis

Degrees = tuple[int, ...]
# The first variable is summed by a recurrence. The others become powers, which lose digits at higher degrees.
_FIRST_DEGREE, OTHER_DEGREES = 120, 24
MAX_TERMS = 3000
_NEAR_ZERO = 1e-4  # a β that falls under this may be on its way through 0
_LEAST_FLOOR = 0.01


class Target(NamedTuple):
    """Values whose absolute error is the relative error of β."""

    values: np.ndarray
    sign: int  # the values are ln|β|, or asinh(β/floor) if this is 0
    floor: float

    @classmethod
    def of(cls, beta: np.ndarray) -> Target:
        for sign in (1, -1):
            if (sign * beta).min() > _NEAR_ZERO:
                return cls(np.log(sign * beta), sign, 0.0)
        return cls.through_zero(beta, float(max(np.median(abs(beta)), min(abs(beta).max(), 0.5))))

    @classmethod
    def through_zero(cls, beta: np.ndarray, floor: float) -> Target:
        """A β that is smaller than the floor is judged against the floor."""
        floor = float(f"{max(floor, _LEAST_FLOOR):.2g}")
        return cls(np.arcsinh(beta / floor), 0, floor)

    def errors(self, fitted: np.ndarray, beta: np.ndarray) -> np.ndarray:
        """Of fitted values, against the β of other solves."""
        if self.sign:
            return self.sign * np.exp(fitted) / beta - 1
        return (self.floor * np.sinh(fitted) - beta) / np.hypot(beta, self.floor)


class Fitted(NamedTuple):
    degrees: list[Degrees]
    coefficients: np.ndarray
    doubt: float  # about the largest error on fresh points

    def at(self, variables: np.ndarray) -> np.ndarray:
        return _Basis(variables).columns(self.degrees) @ self.coefficients

    def terms(self, unit: float = 1.0) -> list[list[float]]:
        pairs = sorted(zip(self.degrees, self.coefficients / unit, strict=True))
        return [[*degrees, float(f"{c:.7g}")] for degrees, c in pairs]

    def record(self, target: Target) -> dict[str, object]:
        return {"sign": target.sign, "floor": target.floor, "terms": self.terms(math.log(2))}


class _Basis:
    def __init__(self, variables: np.ndarray, weights: np.ndarray | float = 1.0) -> None:
        """`variables` is [axis, point]."""
        self.variables, self.weights = variables, weights

    def columns(self, degrees: Sequence[Degrees]) -> np.ndarray:
        found = np.full((len(degrees), self.variables.shape[1]), self.weights)
        for x, along in zip(self.variables, np.array(degrees).T, strict=True):
            found *= chebyshev.chebvander(x, along.max()).T[along]
        return found.T


def _moved(term: Degrees, axis: int, step: int) -> Degrees:
    return (*term[:axis], term[axis] + step, *term[axis + 1 :])


def _next_terms(chosen: set[Degrees], first_degree: int) -> list[Degrees]:
    """The terms that lack none of their lower neighbours, and so add no other term to Horner's rule."""
    axes = range(len(next(iter(chosen))))
    beyond = {_moved(term, axis, 1) for term in chosen for axis in axes} - chosen
    return sorted(
        term for term in beyond
        if term[0] <= first_degree and max(term[1:], default=0) <= OTHER_DEGREES
        and all(_moved(term, axis, -1) in chosen for axis in axes if term[axis])
    )  # fmt: skip


def _doubt(residual: np.ndarray, leverage: np.ndarray) -> float:
    """From the errors that each point would have if it were left out. A lone corner's would be far too large."""
    left_out = residual / (1 - np.minimum(leverage, 0.8))
    return float(max(1.5 * abs(residual).max(), 3 * np.sqrt(np.mean(left_out**2))))


def _grown(basis: _Basis, values: np.ndarray, tolerance: float, most: int, first_degree: int) -> Fitted:
    """Add the terms that best match the residual, until the doubt is within the tolerance or stops falling."""
    q, r = np.empty((len(values), most), order="F"), np.zeros((most, most))
    chosen, added, residual = list[Degrees](), [(0,) * len(basis.variables)], values.copy()
    leverage, best = np.zeros(len(values)), (math.inf, 0)
    while added:
        old, new, columns = slice(len(chosen)), slice(len(chosen), len(chosen) + len(added)), basis.columns(added)
        r[old, new] = q[:, old].T @ columns
        q[:, new], r[new, new] = qr(columns - q[:, old] @ r[old, new], mode="economic", check_finite=False)
        residual -= q[:, new] @ (residual @ q[:, new])
        leverage += (q[:, new] ** 2).sum(1)
        chosen += added
        if (doubt := _doubt(residual, leverage)) < 0.97 * best[0] or doubt <= tolerance:
            best = doubt, len(chosen)
        if doubt <= tolerance or not (candidates := _next_terms(set(chosen), first_degree)):
            break
        columns = basis.columns(candidates)
        match = abs(residual @ columns) / np.linalg.norm(columns, axis=0)
        # The lowest term comes too, so that one which symmetry removes cannot keep out those beyond it.
        order = [*np.argsort(-match)[: 1 + len(chosen) // 12], np.argmin([sum(term) for term in candidates])]
        added = [candidates[k] for k in dict.fromkeys(order)][: most - len(chosen)]
    doubt, count = best
    return Fitted(chosen[:count], solve_triangular(r[:count, :count], values @ q[:, :count]), doubt)


def _pruned(basis: _Basis, series: Fitted, tolerance: float) -> Fitted:
    """Without the smallest terms, as far as the tolerance allows. A term stays while any above it does."""
    worth = dict(zip(series.degrees, abs(series.coefficients).tolist(), strict=True))
    for term in sorted(worth, key=sum, reverse=True):
        for lower in (_moved(term, axis, -1) for axis in range(len(term)) if term[axis]):
            worth[lower] = max(worth[lower], worth[term])
    order = sorted(range(len(worth)), key=lambda k: (worth[series.degrees[k]], -sum(series.degrees[k])))
    lost = basis.columns([series.degrees[k] for k in order]) * series.coefficients[order]
    doubts = np.hypot(abs(lost.cumsum(1, out=lost)).max(0), series.doubt)
    count = int(np.argmax(np.r_[doubts[:-1], np.inf] > tolerance))
    kept = sorted(order[count:])
    doubt = float(doubts[count - 1]) if count else series.doubt
    return Fitted([series.degrees[k] for k in kept], series.coefficients[kept], doubt)


def shortest_series(
    variables: np.ndarray, values: np.ndarray, tolerance: float, most: int = MAX_TERMS,
    first_degree: int = _FIRST_DEGREE, weights: np.ndarray | float = 1.0,
) -> Fitted:  # fmt: skip
    """A term's worth shows best among more terms than are needed, so the series is grown too far and then cut back.

    The tolerance is on each point's error times its weight.
    """
    basis, most = _Basis(variables, weights), max(min(most, int(0.6 * len(values))), 1)
    return _pruned(basis, _grown(basis, values * weights, tolerance / 3, most, first_degree), tolerance)


def variables_of(axes: Sequence[Axis], ratios: np.ndarray) -> np.ndarray:
    return np.array([axis.variable(x) for axis, x in zip(axes, ratios, strict=True)])


def first_axis(ratio: str, low: float, high: float) -> Axis:
    """A guess: β varies with the logarithm of a ratio, and a crack's β changes fastest while it is small."""
    return Axis(ratio, low, high, min(max(low, 0.05 * (high - low)), high - low), 0.5 * (high - low))


def best_axes(axes: Sequence[Axis], ratios: np.ndarray, targets: Iterable[np.ndarray]) -> list[Axis]:
    """The margins under which one short series fits all the targets best."""
    ratios, values = ratios[:, :900], np.array(list(targets)).T[:900]
    terms = min(len(values) // 3, 20 * len(axes) ** 2 - 8, 220)
    degree = max(k for k in range(1, 40) if k == 1 or math.comb(k + len(axes), k) <= terms)
    degrees = [term for term in itertools.product(range(degree + 1), repeat=len(axes)) if sum(term) <= degree]

    def misfit(axes: Sequence[Axis]) -> float:
        q = qr(_Basis(variables_of(axes, ratios)).columns(degrees), mode="economic", check_finite=False)[0]
        left_out = (values - q @ (q.T @ values)) / (1 - np.minimum((q**2).sum(1), 0.75))[:, None]
        return float(np.mean(left_out**2))

    axes, least = list(axes), misfit(axes)
    for step, k, side in itertools.product((3, 1.6), range(len(axes)), ("below", "above")):
        span = axes[k].high - axes[k].low
        # Nothing is solved very close to 0, so the variable must not be stretched there.
        least_margin = span * (3e-4 if side == "below" and not axes[k].low else 1e-5)
        for factor in (step, 1 / step):
            while least_margin < (margin := getattr(axes[k], side) * factor) < 10 * span:
                tried = [*axes[:k], axes[k]._replace(**{side: float(f"{margin:.3g}")}), *axes[k + 1 :]]  # type: ignore[arg-type]
                if not (found := misfit(tried)) < 0.97 * least:
                    break
                axes, least = tried, found
    return axes
