"""Integrates a stress against a crack's weight function.

A change of variable to 0 ≤ u ≤ 1 removes the weight's singularity. For a centre crack x = a·cos πu and the weight
is 1 ± cos πu. For an edge crack x = a(1 − u²) and the weight is a polynomial in u². `terms` holds its coefficients.
"""

import functools
import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numba import types

from ..compiler.cache import compile_loop
from ..compiler.stages import Array
from ..compiler.threads import share

_GAUSS_NODES, _GAUSS_WEIGHTS = np.polynomial.legendre.leggauss(10)
_PANELS, _MOST_HALVINGS, _MOST_PANELS_A_CRACK = 8, 48, 2000
_PANELS_AT_ONCE = 8192
_SURVEY, _FINEST_CELL = 2**15, 8  # intervals of the search for narrow features
TOLERANCE = 1e-11


def _segments(centred: bool, x: Any, stress: Any, sizes: Any, terms: Any, out: Any) -> None:
    """Gauss's rule on each straight piece of the stress, which is exact to rounding."""
    for i, a in enumerate(sizes):
        total = 0.0
        for j in range(x.size - 1):
            left, right = max(x[j], -a if centred else 0.0), min(x[j + 1], a)
            if not left < right:
                continue
            if centred:
                start, stop = math.acos(right / a) / math.pi, math.acos(left / a) / math.pi
            else:
                start, stop = math.sqrt(1 - right / a), math.sqrt(1 - left / a)
            for n in range(_GAUSS_NODES.size):
                u = (start + stop + (stop - start) * _GAUSS_NODES[n]) / 2
                argument = math.cos(math.pi * u) if centred else u * u
                place = a * (argument if centred else 1 - argument)
                part = min(max((place - x[j]) / (x[j + 1] - x[j]), 0.0), 1.0)
                weight = 0.0
                for term in terms[i, ::-1]:
                    weight = weight * argument + term
                total += (stress[j] + part * (stress[j + 1] - stress[j])) * weight * _GAUSS_WEIGHTS[n] * (stop - start)
        out[i] = total / 2


@functools.cache
def _compiled_segments() -> Any:
    vector = types.float64[::1]
    return compile_loop(_segments, types.void(types.boolean, vector, vector, vector, types.float64[:, ::1], vector))


def of_samples(centred: bool, x: Array, stress: Array, sizes: Array, terms: Array) -> Array:
    out, integrate = np.empty(sizes.size), _compiled_segments()

    def work(first: int, last: int) -> None:
        integrate(centred, x, stress, sizes[first:last], terms[first:last], out[first:last])

    share(work, sizes.size, pieces=min(sizes.size * x.size // 10_000, 32))
    return out


@functools.cache
def _clenshaw_curtis(intervals: int) -> tuple[Array, Array]:
    """Nodes and weights on [0, 1]. The ends are nodes, so a step cannot hide beside a panel's edge."""
    nodes = -np.cos(np.linspace(0, np.pi, intervals + 1))
    moments = [0 if n % 2 else 1 / (1 - n * n) for n in range(intervals + 1)]
    return (nodes + 1) / 2, np.linalg.solve(np.polynomial.chebyshev.chebvander(nodes, intervals).T, moments)


def of_function(centred: bool, stress: Callable[[Array], Array], sizes: Array, terms: Array, smooth: bool) -> Array:
    """NaN where the stress is not finite, or too rough to integrate.

    Unless it is known to be `smooth`, it is first surveyed for narrow features, once for each doubling of size.
    """
    out, octaves = np.empty(sizes.size), np.zeros(sizes.size) if smooth else np.frexp(sizes)[1]
    for octave in np.unique(octaves):
        cracks = np.flatnonzero(octaves == octave)
        longest = sizes[cracks].max()
        cuts = np.empty(0) if smooth else _cuts(stress, -longest if centred else 0, longest)
        at_once = _PANELS_AT_ONCE // (_PANELS + cuts.size)
        for part in np.split(cracks, range(at_once, cracks.size, at_once)):
            out[part] = _adaptive(centred, stress, sizes[part], terms[part], cuts)
    return out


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


def _first_panels(centred: bool, sizes: Array, cuts: Array) -> tuple[Array, Array, Array]:
    """The crack, the start and the width of each: equal parts of u, divided again at the cuts."""
    share = np.clip(cuts / np.where(sizes > 0, sizes, 1)[:, None], -1, 1)
    equal = np.broadcast_to(np.linspace(0, 1, _PANELS + 1), (sizes.size, _PANELS + 1))
    edges = np.sort(np.hstack([equal, np.arccos(share) / np.pi if centred else np.sqrt(1 - share)]))
    widths = np.diff(edges)
    used = np.nonzero(widths)
    return used[0], edges[used], widths[used]


def _adaptive(centred: bool, stress: Callable[[Array], Array], sizes: Array, terms: Array, cuts: Array) -> Array:
    """Each round calls the stress once, on the unsettled panels of all the cracks, and halves those."""
    (nodes, fine), coarse = _clenshaw_curtis(16), _clenshaw_curtis(8)[1]
    crack, start, width = _first_panels(centred, sizes, cuts)
    total, scale = np.zeros(sizes.size), np.zeros(sizes.size)
    for _ in range(_MOST_HALVINGS):
        u = start[:, None] + width[:, None] * nodes
        argument = np.cos(np.pi * u) if centred else u * u
        weight = np.polynomial.polynomial.polyval(argument, terms[crack].T[:, :, None], tensor=False)
        values = stress(sizes[crack, None] * (argument if centred else 1 - argument))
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
