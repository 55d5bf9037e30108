"""The exact K at either tip of a centre crack in a wide plate, under a stress that differs on its two sides.

K = √(a/π)·∫σ·√((a ± x)/(a ∓ x))·dx/a. A profile cannot say this, since its x is the same on both sides.
"""

import functools
from collections.abc import Callable

import numpy as np
from scipy.special import binom

from ..compiler.stages import Array
from ..profiles.moments import power_moments
from ..profiles.samples import Samples, from_zero

_POWERS = np.arange(44)  # each term of the weights is under half the last
_PANELS, _MOST_HALVINGS, _MOST_PANELS_A_CRACK = 8, 48, 2000
_PANELS_AT_ONCE = 8192
_SURVEY, _FINEST_CELL = 2**15, 8  # intervals of the search for narrow features
TOLERANCE = 1e-11


def of_samples(samples: Samples, sizes: Array, signs: Array) -> Array:
    """With t = 1 − |x|/a, the weight is √(2 − t)/√t on the tip's own side, and t/√(2 − t)/√t on the other."""
    if not sizes.any():
        return np.zeros(sizes.size)
    near = np.sqrt(2) * binom(0.5, _POWERS) * (-0.5) ** _POWERS
    far = np.r_[0, binom(-0.5, _POWERS[:-1]) * (-0.5) ** _POWERS[:-1]] / np.sqrt(2)
    sides = samples, Samples(-samples.x[::-1], samples.stress[::-1])
    right, left = (power_moments(from_zero(side), sizes, "tip", len(_POWERS)) for side in sides)
    return np.asarray(
        np.sqrt(sizes / np.pi) * np.where(signs > 0, right @ near + left @ far, left @ near + right @ far)
    )


@functools.cache
def _clenshaw_curtis(intervals: int) -> tuple[Array, Array]:
    """Nodes and weights on [0, 1]. The ends are nodes, so a step cannot hide beside a panel's edge."""
    nodes = -np.cos(np.linspace(0, np.pi, intervals + 1))
    moments = [0 if n % 2 else 1 / (1 - n * n) for n in range(intervals + 1)]
    return (nodes + 1) / 2, np.linalg.solve(np.polynomial.chebyshev.chebvander(nodes, intervals).T, moments)


def of_function(stress: Callable[[Array], Array], sizes: Array, signs: Array, smooth: bool) -> Array:
    """NaN where the stress is not finite, or too rough to integrate. With x = a·cos πu, the weight is 1 ± cos πu.

    Unless it is known to be `smooth`, it is first surveyed for narrow features, once for each doubling of size.
    """
    out, octaves = np.empty(sizes.size), np.zeros(sizes.size) if smooth else np.frexp(sizes)[1]
    for octave in np.unique(octaves):
        cracks = np.flatnonzero(octaves == octave)
        longest = sizes[cracks].max()
        cuts = np.empty(0) if smooth else _cuts(stress, -longest, longest)
        at_once = _PANELS_AT_ONCE // (_PANELS + cuts.size)
        for part in np.split(cracks, range(at_once, cracks.size, at_once)):
            out[part] = _adaptive(stress, sizes[part], signs[part], cuts)
    return np.asarray(out * np.sqrt(np.pi * sizes))


@functools.cache
def _polynomials(intervals: int) -> Array:
    """An orthonormal basis, on evenly spaced points, of what one panel is sure to see."""
    return np.asarray(np.linalg.qr(np.polynomial.chebyshev.chebvander(np.linspace(-1, 1, intervals + 1), 10))[0])


def _cuts(stress: Callable[[Array], Array], low: float, high: float) -> Array:
    """Places that cut the crack into cells, in each of which the stress is smooth or a panel's nodes miss nothing."""
    x = np.linspace(low, high, _SURVEY + 1)
    with np.errstate(all="ignore"):
        values = np.broadcast_to(stress(x), x.shape)
    finite = np.isfinite(values)
    values = np.where(finite, values / (abs(values[finite]).max(initial=0) or 1), 2)
    size, cuts = _SURVEY // _PANELS, []
    starts = np.arange(0, _SURVEY, size)
    while size > _FINEST_CELL and starts.size:
        cells, basis = values[starts[:, None] + np.arange(size + 1)], _polynomials(size)
        rough = starts[abs(cells - cells @ basis @ basis.T).max(axis=1) > 1e-9]
        cuts += [rough, rough + size // 2, rough + size]
        size //= 2
        starts = np.r_[rough, rough + size]
    return np.asarray(x[np.unique(np.concatenate(cuts))])


def _first_panels(sizes: Array, cuts: Array) -> tuple[Array, Array, Array]:
    """The crack, the start and the width of each: equal parts of u, divided again at the cuts."""
    share = np.clip(cuts / np.where(sizes > 0, sizes, 1)[:, None], -1, 1)
    equal = np.broadcast_to(np.linspace(0, 1, _PANELS + 1), (sizes.size, _PANELS + 1))
    edges = np.sort(np.hstack([equal, np.arccos(share) / np.pi]))
    widths = np.diff(edges)
    used = np.nonzero(widths)
    return used[0], edges[used], widths[used]


def _adaptive(stress: Callable[[Array], Array], sizes: Array, signs: Array, cuts: Array) -> Array:
    """Each round calls the stress once, on the unsettled panels of all the cracks, and halves those."""
    (nodes, fine), coarse = _clenshaw_curtis(16), _clenshaw_curtis(8)[1]
    crack, start, width = _first_panels(sizes, cuts)
    total, scale = np.zeros(sizes.size), np.zeros(sizes.size)
    for _ in range(_MOST_HALVINGS):
        u = start[:, None] + width[:, None] * nodes
        share = np.cos(np.pi * u)
        weight, values = 1 + signs[crack, None] * share, stress(sizes[crack, None] * share)
        with np.errstate(invalid="ignore", over="ignore"):
            values = values * weight * width[:, None]
            estimate = np.where(np.isfinite(values).all(axis=1), values @ fine, np.nan)
            scale = np.fmax(scale, np.bincount(crack, abs(values) @ fine, sizes.size))
            rough = abs(estimate - values[:, ::2] @ coarse) > TOLERANCE * scale[crack]
        total += np.bincount(crack[~rough], estimate[~rough], sizes.size)
        hopeless = np.bincount(crack[rough], minlength=sizes.size) > _MOST_PANELS_A_CRACK
        total[hopeless] = np.nan
        rough &= ~hopeless[crack]
        start = (start[rough, None] + width[rough, None] * [0, 0.5]).ravel()
        crack, width = np.repeat(crack[rough], 2), np.repeat(width[rough] / 2, 2)
        if not crack.size:
            break
    total[crack] = np.nan
    return total
