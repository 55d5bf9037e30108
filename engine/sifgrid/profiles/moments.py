"""The exact moments of a sampled stress over cracks that start at x = 0. Tables are made from these."""

import functools

import numpy as np
from numpy.polynomial import Legendre, Polynomial

from ..compiler.stages import Array
from ..solutions.face_stress import DEGREES, Moments
from .samples import Samples

_AT_ONCE = 2**14  # pairs of a length and a sample, which then stay in the processor's cache


def power_moments(samples: Samples, lengths: Array, kind: Moments, count: int = DEGREES) -> Array:
    """[length, j]: ∫σ·tʲdt, or for a tip ∫σ·tʲ/√t·dt, where t = 1 − x/length. The samples start at x = 0.

    It is integrated by parts, and each rise of σ multiplies a divided difference whose recurrence only adds. So a step
    is a rise of no width, and nothing cancels however steep the stress is or however short the crack.
    """
    x, order = samples.x, np.argsort(lengths)
    rises, widths = np.diff(samples.stress), np.maximum(np.diff(x), 1e-300)
    sums, step = np.zeros((len(lengths), count)), max(_AT_ONCE // len(x), 1)
    for rows in np.split(order, range(step, len(order), step)) if len(order) else ():
        length = np.maximum(lengths[rows, None], 1e-300)
        used = min(int(np.searchsorted(x, length[-1, 0])), len(rises))
        ahead = np.maximum(length - x[: used + 1], 0)
        within = rises[:used] * (np.minimum(ahead[:, :-1], widths[:used]) / widths[:used])
        t = ahead / length
        far, near = t[:, :-1], t[:, 1:]
        if kind == "tip":
            root = np.sqrt(t)
            power = within * near * root[:, 1:]
            quotient = within * (far + root[:, :-1] * root[:, 1:] + near) / (root[:, :-1] + root[:, 1:] + 1e-300)
        else:
            power, quotient = within * near * near, within * (far + near)
        for j in range(count):
            sums[rows, j] = quotient.sum(1)
            quotient *= far
            quotient += power
            power *= near
    exponents = np.arange(count) + (0.5 if kind == "tip" else 1)
    return np.asarray((samples.stress[0] + sums / (exponents + 1)) / exponents)


@functools.cache
def legendre_in_powers(at_0: float, at_1: float) -> Array:
    """[j, n]: the factor of tʲ in Pₙ, whose argument is `at_0` where t is 0, and `at_1` where t is 1."""
    argument, found = Polynomial([at_0, at_1 - at_0]), np.zeros((DEGREES, DEGREES))
    for n in range(DEGREES):
        found[: n + 1, n] = Legendre.basis(n)(argument).coef
    return found


def norms(kind: Moments) -> Array:
    return 2.0 * np.arange(DEGREES) + 1 if kind == "legendre" else np.ones(DEGREES)


def moments(samples: Samples, lengths: Array, kind: Moments) -> Array:
    """[length, degree], as `Face` defines them."""
    return np.asarray(power_moments(samples, lengths, kind) @ legendre_in_powers(1, -1) * norms(kind))
