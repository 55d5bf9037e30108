"""The largest K on a front, from the NumPy baselines."""

import numpy as np
from scipy import optimize

from benchmarks.baselines import BASELINES

_LOADS = ("tension", "bending", "bearing")


def k_at(name, phi, **inputs):
    shape = {key: value for key, value in inputs.items() if key not in _LOADS}
    betas = (inputs[load] * BASELINES[name](phi=phi, loading=load, **shape) for load in _LOADS if load in inputs)
    return sum(betas) * np.sqrt(np.pi * inputs["a"])


def largest_k(name, **inputs):
    phi = np.linspace(0, np.pi / 2, 721)
    best = phi[k_at(name, phi, **inputs).argmax()]
    return k_at(name, np.clip(best + np.linspace(-1, 1, 401) * phi[1], 0, np.pi / 2), **inputs).max()


def first_rise(k, toughness, low, high):
    sizes = np.geomspace(low, high, 60)
    above = np.array([k(size) for size in sizes]) >= toughness
    i = np.flatnonzero(~above[:-1] & above[1:])[0]
    return optimize.brentq(lambda size: k(size) - toughness, sizes[i], sizes[i + 1], xtol=1e-300, rtol=1e-13)
