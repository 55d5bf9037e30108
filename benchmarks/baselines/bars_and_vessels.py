"""Bars, vessels and test specimens."""

import numpy as np

from .common import Values, polynomial, require, tan_over_angle


def round_bar_crack(a: Values, D: Values, *, loading: str = "tension") -> Values:
    require("loading", loading, "tension", "bending")
    T = np.pi / 2 * a / D
    Y = 1 - np.sin(T)
    G = 0.92 * 2 / np.pi * np.sqrt(tan_over_angle(T)) / np.cos(T)
    return G * (0.752 + 1.286 * T + 0.37 * Y**3 if loading == "tension" else 0.923 + 0.199 * Y**4)


def cylinder_axial_crack(a: Values, R: Values, t: Values, *, loading: str = "pressure") -> Values:
    require("loading", loading, "pressure")
    return np.sqrt(polynomial(a / np.sqrt(R * t), 1, 0.52, 1.29, -0.074))


def vessel_inclined_crack(
    a: Values, R: Values, t: Values, angle: Values, *, loading: str = "pressure", mode: str
) -> Values:
    require("loading", loading, "pressure")
    require("mode", mode, "I", "II")
    beta = (1 + np.sin(angle) ** 2) / 2 if mode == "I" else np.sin(2 * angle) / 4
    return beta * np.ones(np.broadcast(a, R, t).shape)


def bend_specimen(a: Values, W: Values, *, loading: str = "force", fit: str = "astm") -> Values:
    require("loading", loading, "force")
    require("fit", fit, "astm", "polynomial")
    x = a / W
    if fit == "polynomial":
        return 4 * np.sqrt(np.pi * x) * polynomial(x, 1.63, -2.6, 12.3, -21.3, 21.9)
    rest = 1 - x
    return 6 * np.sqrt(x / rest) * (1.99 - x * rest * polynomial(x, 2.15, -3.93, 2.7)) / ((1 + 2 * x) * rest)


def compact_specimen(a: Values, W: Values, *, loading: str = "force") -> Values:
    require("loading", loading, "force")
    return _compact(a / W, 0.886, 4.64, -13.32, 14.72, -5.6)


def disk_compact_specimen(a: Values, W: Values, *, loading: str = "force") -> Values:
    require("loading", loading, "force")
    return _compact(a / W, 0.76, 4.8, -11.58, 11.43, -4.08)


def _compact(x: Values, *coefficients: float) -> Values:
    rest = 1 - x
    return (2 + x) * polynomial(x, *coefficients) / (rest * np.sqrt(rest))
