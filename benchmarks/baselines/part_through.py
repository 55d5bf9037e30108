"""Part-through cracks in plates."""

from types import ModuleType

import numpy as np

from .common import Values, polynomial, require
from .ellipse import Front


def elliptical_crack(a: Values, c: Values, phi: Values, *, loading: str = "tension") -> Values:
    require("loading", loading, "tension")
    front = Front(a / c, phi)
    return front.branch(1.0, np.sqrt(front.r)) * front.ellipse_factor()


def embedded_crack(a: Values, c: Values, t: Values, W: Values, phi: Values, *, loading: str = "tension") -> Values:
    return embedded_crack_by_ratios(a / c, a / t, c / W, phi, loading=loading)


def surface_crack(
    a: Values, c: Values, t: Values, W: Values, phi: Values, *, loading: str = "tension", xp: ModuleType = np
) -> Values:
    return surface_crack_by_ratios(a / c, a / t, c / W, phi, loading=loading, xp=xp)


def corner_crack(a: Values, c: Values, t: Values, W: Values, phi: Values, *, loading: str = "tension") -> Values:
    return corner_crack_by_ratios(a / c, a / t, c / W, phi, loading=loading)


def embedded_crack_by_ratios(
    a_over_c: Values, a_over_t: Values, c_over_W: Values, phi: Values, *, loading: str = "tension"
) -> Values:
    require("loading", loading, "tension")
    front, x = Front(a_over_c, phi), 2 * a_over_t
    return front.buried_factor(x) * front.ellipse_factor() * _secant_width_factor(c_over_W, x, np)


def surface_crack_by_ratios(
    a_over_c: Values, a_over_t: Values, c_over_W: Values, phi: Values, *, loading: str = "tension", xp: ModuleType = np
) -> Values:
    require("loading", loading, "tension", "bending")
    front, x = Front(a_over_c, phi, xp), a_over_t
    Ms, gs = front.surface_terms(x)
    wide_plate = Ms * gs * front.ellipse_factor()
    if loading == "bending":
        wide_plate = wide_plate * _plate_bending(front, x, h=0.55)
    return wide_plate * _secant_width_factor(c_over_W, x, xp)


def corner_crack_by_ratios(
    a_over_c: Values, a_over_t: Values, c_over_W: Values, phi: Values, *, loading: str = "tension"
) -> Values:
    require("loading", loading, "tension", "bending")
    front, x = Front(a_over_c, phi), a_over_t
    r, r2 = front.r, front.r**2
    M1 = (1.08 - 0.03 * r) * front.branch(1.0, np.sqrt(r))
    M2 = front.branch(-0.44 + 1.06 / (0.3 + r), 0.375 * r2)
    M3 = front.branch(-0.5 + 0.25 * r + 14.8 * (1 - r) ** 15, -0.25 * r2)
    v2 = (x / np.maximum(a_over_c, 1)) ** 2
    g1 = 1 + (0.08 + 0.4 * v2) * (1 - front.sin) ** 3
    g2 = 1 + (0.08 + 0.15 * v2) * (1 - front.cos) ** 3
    wide_plate = polynomial(x * x, M1, M2, M3) * g1 * g2 * front.ellipse_factor()
    if loading == "bending":
        wide_plate = wide_plate * _plate_bending(front, x, h=0.64)
    return wide_plate * polynomial(c_over_W * np.sqrt(x), 1, -0.2, 9.4, -19.4, 27.1)


def _secant_width_factor(c_over_W: Values, x: Values, xp: ModuleType) -> Values:
    return 1 / xp.sqrt(xp.cos(np.pi * c_over_W * xp.sqrt(x)))


def _plate_bending(front: Front, x: Values, h: float) -> Values:
    r, branch = front.r, front.branch
    r075 = r**0.75
    H1 = polynomial(x, 1, branch(-0.34 - 0.11 * r, -0.04 - 0.41 * r), branch(0.0, polynomial(r075, 0.55, -1.93, 1.38)))
    H2 = polynomial(
        x,
        1,
        branch(-1.22 - 0.12 * r, -2.11 + 0.77 * r),
        branch(polynomial(r075, h, -1.05, 0.47), polynomial(r075, h, -0.72, 0.14)),
    )
    return front.bending_factor(H1, H2, 0.2 + r + 0.6 * x)
