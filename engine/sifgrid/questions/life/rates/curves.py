"""Curves of da/dN at several R as logarithms, and the curves that continue them where the table has none.

At one rate, log Kmax is a straight line in log(1 − R) between two curves. That is Walker's equation with a γ of its own
for each rate and each pair of curves, which is known as Harter's T-method.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ....compiler.stages import Array

MOST_HALVINGS = 24  # of 1 − R; a cycle with less range than that is rounding
_HALVINGS_ABOVE = (0.25, 0.5, 1, 2, 4, 8, 32)  # from the last curve, at which further curves are made
_LEAST_STEP = 1e-9  # in log₂, so that no line is upright


class Curve(NamedTuple):
    """In log₂. Both arrays rise."""

    halvings: float  # of 1 − R, so 0 at R = 0, 1 at R = 0.5 and −1 at R = −1
    log_K: Array  # Kmax
    log_rate: Array

    def log_K_at(self, log_rate: Array) -> Array:
        """The end lines go on. A plateau at the top does not, since it would hold back the curves beside it."""
        x, y = self.log_K, self.log_rate
        below = (x[1] - x[0]) / (y[1] - y[0])
        above = min((x[-1] - x[-2]) / (y[-1] - y[-2]), (x[-1] - x[0]) / (y[-1] - y[0]))
        beyond = below * np.minimum(log_rate - y[0], 0) + above * np.maximum(log_rate - y[-1], 0)
        return np.asarray(np.interp(log_rate, y, x) + beyond)


def curves_of(ratios: Array, ranges: Array, rates: Array) -> list[Curve]:
    """From rows that are sorted by R and then by ΔK."""
    return [
        Curve(-math.log2(1 - R), np.log2(ranges[ratios == R] / (1 - R)), np.log2(rates[ratios == R]))
        for R in np.unique(ratios)
    ]


def completed(curves: Sequence[Curve]) -> list[Curve]:
    """With curves up to R = 1, and one at R = 0 if that lies between two."""
    below, above = [one for one in curves if one.halvings < 0], [one for one in curves if one.halvings >= 0]
    at_zero = [_at_zero(below[-1], *above[:2])] if below and above and above[0].halvings > 0 else []
    known = [*below, *at_zero, *above]
    rates, log_K, gamma = _walker_exponents(known[-1], known[-2])
    return known + [
        _rising(known[-1], known[-1].halvings + step, log_K + gamma * step, rates) for step in _HALVINGS_ABOVE
    ]


def shared_rates(*curves: Curve) -> Array:
    """The rates of all the rows. Two that differ only by rounding are one."""
    rates = np.sort(np.concatenate([curve.log_rate for curve in curves]))
    return np.asarray(rates[np.diff(rates, prepend=-np.inf) > _LEAST_STEP])


def _walker_exponents(curve: Curve, neighbour: Curve) -> tuple[Array, Array, Array]:
    """Rates along `curve`, its log Kmax at them, and γ towards `neighbour`: from 0, if only Kmax counts, to 1."""
    rates = shared_rates(curve, neighbour)
    rates = rates[(rates >= curve.log_rate[0] - _LEAST_STEP) & (rates <= curve.log_rate[-1])]
    log_K = curve.log_K_at(rates)
    return rates, log_K, ((log_K - neighbour.log_K_at(rates)) / (curve.halvings - neighbour.halvings)).clip(0, 1)


def _at_zero(negative: Curve, positive: Curve, following: Curve | None = None) -> Curve:
    """Compression counts for little, so the effect of R has a corner at 0. A line across it would be too slow."""
    rates, log_K, gamma = _walker_exponents(positive, following or negative)
    reversed_K = negative.log_K_at(rates)
    across = log_K + (reversed_K - log_K) * positive.halvings / (positive.halvings - negative.halvings)
    by_walker = log_K - (gamma if following else 1) * positive.halvings
    return _rising(positive, 0, np.minimum(np.maximum(by_walker, reversed_K), across), rates)


def _rising(origin: Curve, halvings: float, log_K: Array, log_rate: Array) -> Curve:
    """Where an extrapolated curve folds back, the highest of its rates holds.

    Its first line is no steeper than that of its `origin`, since it would act as a threshold that nobody measured.
    """
    lowest_above = np.minimum.accumulate(log_K[::-1])[::-1]
    lowest_above[0] = min(lowest_above[0], lowest_above[1] - np.ptp(origin.log_K_at(log_rate[:2])))
    return Curve(halvings, lowest_above + _LEAST_STEP * (log_rate - log_rate[0]), log_rate)
