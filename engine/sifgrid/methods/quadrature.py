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
_CRACKS_AT_ONCE = 1024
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


def _clenshaw_curtis(intervals: int) -> tuple[Array, Array]:
    """Nodes and weights on [0, 1]. The ends are nodes, so a step cannot hide beside a panel's edge."""
    nodes = -np.cos(np.linspace(0, np.pi, intervals + 1))
    moments = [0 if n % 2 else 1 / (1 - n * n) for n in range(intervals + 1)]
    return (nodes + 1) / 2, np.linalg.solve(np.polynomial.chebyshev.chebvander(nodes, intervals).T, moments)


def of_function(centred: bool, stress: Callable[[Array], Array], sizes: Array, terms: Array) -> Array:
    """NaN where the stress is not finite, or too rough to integrate."""
    parts = [slice(i, i + _CRACKS_AT_ONCE) for i in range(0, sizes.size, _CRACKS_AT_ONCE)]
    return np.concatenate([np.empty(0), *(_adaptive(centred, stress, sizes[part], terms[part]) for part in parts)])


def _adaptive(centred: bool, stress: Callable[[Array], Array], sizes: Array, terms: Array) -> Array:
    """Each round calls the stress once, on the unsettled panels of all the cracks, and halves those."""
    (nodes, fine), coarse = _clenshaw_curtis(16), _clenshaw_curtis(8)[1]
    crack = np.repeat(np.arange(sizes.size), _PANELS)
    start, width = np.tile(np.arange(_PANELS) / _PANELS, sizes.size), 1 / _PANELS
    total, scale = np.zeros(sizes.size), np.zeros(sizes.size)
    for _ in range(_MOST_HALVINGS):
        u = start[:, None] + width * nodes
        argument = np.cos(np.pi * u) if centred else u * u
        weight = np.polynomial.polynomial.polyval(argument, terms[crack].T[:, :, None], tensor=False)
        values = stress(sizes[crack, None] * (argument if centred else 1 - argument))
        with np.errstate(invalid="ignore", over="ignore"):
            values = values * weight * width
            estimate = np.where(np.isfinite(values).all(axis=1), values @ fine, np.nan)
            scale = np.fmax(scale, np.bincount(crack, abs(values) @ fine, sizes.size))
            rough = abs(estimate - values[:, ::2] @ coarse) > TOLERANCE * scale[crack]
        total += np.bincount(crack[~rough], estimate[~rough], sizes.size)
        hopeless = np.bincount(crack[rough], minlength=sizes.size) > _MOST_PANELS_A_CRACK
        total[hopeless] = np.nan
        rough &= ~hopeless[crack]
        width /= 2
        crack, start = np.repeat(crack[rough], 2), (start[rough, None] + [0, width]).ravel()
        if not crack.size:
            break
    total[crack] = np.nan
    return total
