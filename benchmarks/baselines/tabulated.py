"""The solutions that rest on a finite-element table, through SciPy's bicubic spline."""

from functools import cache
from pathlib import Path

import numpy as np
from scipy.interpolate import RectBivariateSpline

from .common import Values, require
from .fitted import fitted_notch
from .plates import edge_crack

DATA = Path(__file__).resolve().parents[2] / "engine" / "sifgrid" / "solutions" / "data"
LONG_STRIP = 3.0  # the H/W beyond which height has no effect
MAX_SECANT_STEPS = 30


def center_crack_finite_height(a: Values, W: Values, H: Values, *, loading: str = "tension") -> Values:
    require("loading", loading, "tension")
    return _finite_height_spline().ev(np.maximum(W / H, 1 / LONG_STRIP), a / W)


def crack_near_hole(a: Values, D: Values, s: Values, *, loading: str = "tension", tip: str) -> Values:
    require("loading", loading, "tension")
    require("tip", tip, "near", "far")
    R = D / 2
    return _near_hole_spline(tip).ev(R / s, a / (s - R))


def notch_crack(
    c: Values, e: Values, r: Values, W: Values, *, loading: str = "tension", fit: str = "handbook"
) -> Values:
    require("loading", loading, "tension")
    require("fit", fit, "handbook", "elasticity")
    if fit == "elasticity":
        return fitted_notch(c, e, r, W)
    d = W - e
    short_crack = 1.122 * np.exp(_log_notch_kt_spline().ev(np.log(e / d), np.log(r / d)))
    touch = _tangent_point(short_crack, e, W)
    slope = (_long_crack(touch, e, W) - short_crack) / touch
    return np.where(c < touch, short_crack + slope * c, _long_crack(np.maximum(c, touch), e, W))


def _long_crack(c: Values, e: Values, W: Values) -> Values:
    return np.sqrt(1 + e / c) * edge_crack(c + e, W)


def _tangent_point(short_crack: Values, e: Values, W: Values) -> Values:
    """The c at which the tangent to the long-crack curve passes through (0, short_crack).

    The secant method runs on u = √(e/c), in which the tangent's intercept is nearly linear.
    """

    def miss(u: Values) -> Values:
        c, step = e / u**2, 1e-5
        above, below = _long_crack(c * (1 + step), e, W), _long_crack(c * (1 - step), e, W)
        return (above + below) / 2 - (above - below) / (2 * step) - short_crack

    u = short_crack / (1.5 * edge_crack(e, W))  # exact as c/e → 0
    u = np.maximum(u, np.sqrt(2 * e / (W - e)))  # start well inside the ligament
    previous_u = 1.1 * u
    previous_miss = miss(previous_u)
    for _ in range(MAX_SECANT_STEPS):
        moving = np.abs(u - previous_u) > 1e-7 * u
        if not np.any(moving):
            break
        current_miss = miss(u)
        change = np.where(moving, current_miss * (u - previous_u), 0) / np.where(
            moving, current_miss - previous_miss, 1
        )
        previous_u, previous_miss, u = u, current_miss, u - change
    return e / u**2


def _read_grid(name: str, column: str) -> tuple[Values, Values, Values]:
    table = np.genfromtxt(DATA / f"{name}.csv", delimiter=",", names=True)
    first, second = (np.unique(table[axis]) for axis in (table.dtype.names or ())[:2])
    return first, second, table[column].reshape(len(first), len(second))


@cache
def _finite_height_spline() -> RectBivariateSpline:
    """β over W/H and a/W. Over H/W the spline rings in the long last cell."""
    heights, cracks, beta = _read_grid("center_crack_finite_height", "tension")
    beta = np.column_stack([np.ones(len(heights)), beta])  # a = 0
    return RectBivariateSpline(1 / heights[::-1], np.r_[0, cracks], beta[::-1])


@cache
def _near_hole_spline(tip: str) -> RectBivariateSpline:
    radii, cracks, beta = _read_grid("crack_near_hole", tip)
    beta = np.column_stack([1 + 0.5 * radii**2 + 1.5 * radii**4, beta])  # a = 0: Kirsch's stress
    beta = np.vstack([np.ones(beta.shape[1]), beta])  # R = 0: no hole
    return RectBivariateSpline(np.r_[0, radii], np.r_[0, cracks], beta)


@cache
def _log_notch_kt_spline() -> RectBivariateSpline:
    """log Kt over log(e/d) and log(r/d), where it is close to a plane."""
    widths, radii, kt = _read_grid("kt_edge_notch", "gross_tension")
    return RectBivariateSpline(np.log(widths - 1), np.log(radii), np.log(kt))
