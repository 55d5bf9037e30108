"""Part-through cracks at holes and lugs."""

from types import ModuleType

import numpy as np

from .common import Values, polynomial, require
from .ellipse import Front
from .holes import f0, f1


def hole_corner_crack(
    a: Values,
    c: Values,
    t: Values,
    D: Values,
    W: Values,
    phi: Values,
    *,
    loading: str = "tension",
    cracks: int,
    xp: ModuleType = np,
) -> Values:
    return hole_corner_crack_by_ratios(a / c, a / t, D / t, W / D, phi, loading=loading, cracks=cracks, xp=xp)


def lug_corner_crack(
    a: Values, c: Values, t: Values, D: Values, W: Values, phi: Values, *, loading: str = "bearing"
) -> Values:
    return lug_corner_crack_by_ratios(a / c, a / t, D / t, W / D, phi, loading=loading)


def hole_surface_crack(
    a: Values, c: Values, t: Values, D: Values, W: Values, phi: Values, *, loading: str = "tension", cracks: int
) -> Values:
    return hole_surface_crack_by_ratios(a / c, a / t, D / t, W / D, phi, loading=loading, cracks=cracks)


def hole_corner_crack_by_ratios(
    a_over_c: Values,
    a_over_t: Values,
    D_over_t: Values,
    W_over_D: Values,
    phi: Values,
    *,
    loading: str = "tension",
    cracks: int,
    xp: ModuleType = np,
) -> Values:
    require("loading", loading, "tension", "bending", "bearing")
    require("cracks", cracks, *((1,) if loading == "bearing" else (1, 2)))
    front, x = Front(a_over_c, phi, xp), a_over_t
    r, x025 = front.r, xp.sqrt(xp.sqrt(x))
    c_over_D = x / (a_over_c * D_over_t)
    mu = 0.85 - 0.25 * x025 if loading == "bending" else 0.85
    z = 1 / (1 + 2 * c_over_D * xp.cos(mu * phi))

    Ms, gs = front.surface_terms(x)
    A = front.branch(1 + 0.04 * r, 1.13 - 0.09 * r)
    g4 = 1 - (1 - x) * front.branch(0.7 * (r - 0.2) * (1 - r), 0.0)
    of_depth = Ms * A * (0.85 + 0.15 * x025) * g4
    of_angle = front.ellipse_factor() * (1 + 0.1 * (1 - front.cos) ** 2)
    along_front = of_depth * of_angle * gs / (1 + 0.13 * z * z)
    fw = _width_factor(c_over_D, W_over_D, x, cracks, xp)

    if loading == "bearing":
        d = 1 / W_over_D
        return along_front * f0(z) * (fw * (d / 2)) + along_front * f1(z) * (fw * xp.sqrt((1 + d) / (1 - d)))
    if loading == "bending":
        along_front = along_front * _hole_bending(front, x)
    if cracks == 1:
        fw = fw * _shah(x * c_over_D, xp)
    return along_front * _bore_factor(z) * fw


def hole_corner_tension_as_printed(
    a_over_c: Values, a_over_t: Values, D_over_t: Values, W_over_D: Values, phi: Values
) -> Values:
    """One crack, with the factors multiplied in the handbook's order. Each is still formed on its own axes."""
    front, x = Front(a_over_c, phi), a_over_t
    r, c_over_D = front.r, x / (a_over_c * D_over_t)
    z = 1 / (1 + 2 * c_over_D * np.cos(0.85 * phi))
    Ms, gs = front.surface_terms(x)
    g3 = front.branch(1 + 0.04 * r, 1.13 - 0.09 * r) * (1 + 0.1 * (1 - front.cos) ** 2) * (0.85 + 0.15 * x**0.25)
    g4 = front.branch(1 - 0.7 * (1 - x) * (r - 0.2) * (1 - r), 1.0)
    G = Ms * gs * g3 * g4 * front.ellipse_factor() * _width_factor(c_over_D, W_over_D, x, 1, np) / (1 + 0.13 * z * z)
    return G * _bore_factor(z) * _shah(x * c_over_D, np)


def lug_corner_crack_by_ratios(
    a_over_c: Values, a_over_t: Values, D_over_t: Values, W_over_D: Values, phi: Values, *, loading: str = "bearing"
) -> Values:
    require("loading", loading, "bearing", "bending")
    return hole_corner_crack_by_ratios(a_over_c, a_over_t, D_over_t, W_over_D, phi, loading=loading, cracks=1)


def hole_surface_crack_by_ratios(
    a_over_c: Values,
    a_over_t: Values,
    D_over_t: Values,
    W_over_D: Values,
    phi: Values,
    *,
    loading: str = "tension",
    cracks: int,
) -> Values:
    require("loading", loading, "tension")
    require("cracks", cracks, 1, 2)
    front, x = Front(a_over_c, phi), 2 * a_over_t
    c_over_D = a_over_t / (a_over_c * D_over_t)
    z = 1 / (1 + 2 * c_over_D * np.cos(0.9 * phi))
    g3 = 1 + 0.1 * (1 - x) ** 10 * (1 - front.cos) ** 2
    along_front = front.buried_factor(x) * g3 * front.ellipse_factor() * (_bore_factor(z) / (1 + 0.08 * z * z))
    fw = _width_factor(c_over_D, W_over_D, x, cracks, np)
    if cracks == 1:
        fw = fw * _shah(x * c_over_D, np)
    return along_front * fw


def _bore_factor(z: Values) -> Values:
    return polynomial(z, 1, 0.358, 1.425, -1.578, 2.156)


def _shah(u: Values, xp: ModuleType) -> Values:
    return xp.sqrt((4 / np.pi + u) / (4 / np.pi + 2 * u))


def _width_factor(c_over_D: Values, W_over_D: Values, x: Values, cracks: int, xp: ModuleType) -> Values:
    span = W_over_D if cracks == 2 else W_over_D - c_over_D
    angle = (1 + cracks * c_over_D) * (np.pi / 2 * xp.sqrt(x)) / span
    return 1 / xp.sqrt(xp.cos(np.pi / 2 / W_over_D) * xp.cos(angle))


def _hole_bending(front: Front, x: Values) -> Values:
    r, branch = front.r, front.branch
    G11 = branch(polynomial(r, -0.43, -0.74, -0.84), -2.07 + 0.06 * r)
    G12 = branch(polynomial(r, 1.25, -1.19, 4.39), 4.35 + 0.16 * r)
    G13 = branch(polynomial(r, -1.94, 4.22, -5.51), -2.93 - 0.3 * r)
    G21 = branch(polynomial(r, -1.5, -0.04, -1.73), -3.64 + 0.37 * r)
    G22 = branch(polynomial(r, 1.71, -3.17, 6.84), 5.87 - 0.49 * r)
    G23 = branch(polynomial(r, -1.28, 2.71, -5.22), -4.32 + 0.53 * r)
    p = branch(0.1 + 1.1 * r + (1.3 - 0.7 * r) * x, 0.2 + r + 0.6 * x)
    return front.bending_factor(polynomial(x, 1, G11, G12, G13), polynomial(x, 1, G21, G22, G23), p)
