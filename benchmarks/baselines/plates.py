"""Through cracks in plates."""

import numpy as np

from .common import Values, polynomial, require, tan_over_angle
from .fitted import fitted_double_edge, fitted_edge, fitted_offset


def center_crack(a: Values, W: Values, *, loading: str = "tension", fit: str = "tada") -> Values:
    require("loading", loading, "tension", "splitting", "rivet")
    require("fit", fit, "tada", "secant")
    x = 2 * a / W
    if loading == "splitting":
        return _splitting(x)
    half_angle = np.pi / 2 * x
    tension = (_tada_correction(x) if fit == "tada" else 1.0) / np.sqrt(np.cos(half_angle))
    return tension if loading == "tension" else 0.5 * (_splitting(x) + half_angle * tension)


def offset_crack(
    a: Values, b: Values, W: Values, *, loading: str = "tension", fit: str = "handbook", tip: str
) -> Values:
    require("loading", loading, "tension")
    require("tip", tip, "near", "far")
    require("fit", fit, "handbook", "elasticity")
    if fit == "elasticity":
        return fitted_offset(a, b, W, tip)
    lam, b_over_W = a / b, b / W
    rho = 1 - 2 * b_over_W
    if tip == "near":
        gamma = np.interp(b_over_W, (0.1, 0.25, 0.4), (0.382, 0.136, 0))
        u = 2 * lam * rho
        return (_tada_correction(lam) - gamma * lam**11) * np.sqrt(np.sinc(u / np.pi) / np.cos(np.pi / 2 * lam))
    delta = a / (W - b)
    zeta = np.interp(b_over_W, (0.1, 0.25, 0.4), (0.114, 0.286, 0))
    rise = 1 / np.sqrt(np.cos(np.pi / 7 * (2 * lam + 1.5 * delta))) - 1
    return (_tada_correction(delta) - zeta * lam**30) * (1 + rise / (1 + 0.21 * np.sin(8 * np.arctan(rho**0.9))))


def edge_crack(a: Values, W: Values, *, loading: str = "tension", fit: str = "tada") -> Values:
    require("loading", loading, "tension", "bending")
    require("fit", fit, "tada", "polynomial", "elasticity")
    x = a / W
    if fit == "elasticity":
        return fitted_edge(x, loading)
    if fit == "polynomial":
        if loading == "tension":
            return polynomial(x, 1.122, -0.231, 10.55, -21.71, 30.382)
        return polynomial(x, 1.122, -1.40, 7.33, -13.08, 14.0)
    T = np.pi / 2 * x
    G = np.sqrt(tan_over_angle(T)) / np.cos(T)
    Y = 1 - np.sin(T)
    return G * (0.752 + 2.02 * x + 0.37 * Y**3 if loading == "tension" else 0.923 + 0.199 * Y**4)


def double_edge_crack(a: Values, W: Values, *, loading: str = "tension", fit: str = "tada") -> Values:
    require("loading", loading, "tension")
    require("fit", fit, "tada", "polynomial", "elasticity")
    x = a / W
    if fit == "elasticity":
        return fitted_double_edge(x)
    if fit == "polynomial":
        return 1.12 + x * polynomial(x, 0.76, -8.48, 27.36) / np.sqrt(np.pi)
    angle = np.pi * x
    return (1 + 0.122 * np.cos(angle) ** 4) * np.sqrt(tan_over_angle(angle))


def inclined_crack(a: Values, angle: Values, *, loading: str = "tension", mode: str) -> Values:
    require("loading", loading, "tension", "transverse", "shear")
    require("mode", mode, "I", "II")
    if loading == "shear":
        beta = -np.sin(2 * angle) if mode == "I" else np.cos(2 * angle)
    elif loading == "tension":
        beta = np.cos(angle) ** 2 if mode == "I" else 0.5 * np.sin(2 * angle)
    else:
        beta = np.sin(angle) ** 2 if mode == "I" else -0.5 * np.sin(2 * angle)
    return beta * np.ones(np.shape(a))


def _tada_correction(x: Values) -> Values:
    return polynomial(x * x, 1, -0.025, 0.06)


def _splitting(x: Values) -> Values:
    return polynomial(x, 1, -0.5, 0.957, -0.16) / np.sqrt(1 - x)
