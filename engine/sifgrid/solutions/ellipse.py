"""Newman and Raju's factors that part-through cracks in plates and at holes share."""

from typing import NamedTuple

from ..maths.expr import Expr, where
from ..maths.functions import clip, cospi, minimum, polynomial, power, sinpi, sqrt
from .declaration import Limit, Load, Shape
from .growth import BREAKTHROUGH

BENDING = Load("bending", "outer-fibre stress out of plane, 6M/(W·t²)", signed=True)
ASPECTS = Limit("a/c", 0.2, 2)
WITHIN_THICKNESS, DEPTHS = Limit("a/t", below=1), Limit("a/t", high=0.8, event=BREAKTHROUGH)
WITHIN_HALF_THICKNESS = Limit("a/t", below=0.5, note="2a/t < 1")
HALF_DEPTHS = Limit("a/t", high=0.4, note="2a/t ≤ 0.8", event=BREAKTHROUGH)
HALF_THICKNESS_SHARE = Limit("2a/t", of=lambda g: 2 * g.a_over_t)
FRONT_MATTERS = "As a rule of thumb, the shape of the front matters while a crack is shorter than five thicknesses."


class Front(NamedTuple):
    k: Expr
    low: Expr
    r: Expr
    phi: Expr
    S: Expr
    C: Expr


def front(g: Shape, phi: Expr) -> Front:
    """k = a/c,  r = min(k, 1/k),  S = sin φ,  C = |cos φ|;  "low" is k ≤ 1 and "high" is k > 1"""
    k = g.a_over_c
    low = k <= 1 + 1e-12
    return Front(k, low, where(low, k, 1 / k), phi, sinpi(phi), cospi(phi))


def quarter(phi: Expr) -> Expr:
    # Limits have slack, so an angle may lie a hair outside the quadrant.
    return clip(phi, 0, 0.5)


def mirrored(phi: Expr) -> Expr:
    return quarter(minimum(phi, 1 - phi))


def ellipse_factor(f: Front) -> Expr:
    """E = fφ/√Q,  Q = 1 + 1.464r^1.65,  fφ = (r²C² + S²)^¼ low, (C² + r²S²)^¼ high"""
    Q = 1 + 1.464 * power(f.r, 1.65)
    fourth_power = where(f.low, f.r * f.C, f.C) ** 2 + where(f.low, f.S, f.r * f.S) ** 2
    return sqrt(sqrt(fourth_power) / Q)


def surface_factors(f: Front, x: Expr) -> Expr:
    """Ms = M1 + M2·x² + M3·x⁴
    low: M1 = 1.13 − 0.09r,  M2 = −0.54 + 0.89/(0.2 + r),  M3 = 0.5 − 1/(0.65 + r) + 14(1 − r)²⁴
    high: M1 = √r·(1 + 0.04r),  M2 = 0.2r⁴,  M3 = −0.11r⁴
    gs = 1 + (0.1 + 0.35x²)(1 − S)² low,  1 + (0.1 + 0.35r·x²)(1 − S)² high
    """
    r = f.r
    M1 = where(f.low, 1.13 - 0.09 * r, sqrt(r) * (1 + 0.04 * r))
    M2 = where(f.low, -0.54 + 0.89 / (0.2 + r), 0.2 * r**4)
    M3 = where(f.low, 0.5 - 1 / (0.65 + r) + 14 * (1 - r) ** 24, -0.11 * r**4)
    gs = 1 + (0.1 + 0.35 * where(f.low, 1, r) * x**2) * (1 - f.S) ** 2
    return polynomial(x**2, M1, M2, M3) * gs


def buried_factors(f: Front, x: Expr) -> Expr:
    """Mb = M1 + M2·x² + M3·x⁴,  M1 = 1 low, √r high;  M2 = 0.05/(0.11 + k^1.5),  M3 = 0.29/(0.23 + k^1.5)
    gb = 1 − x⁴·√(2.6 − 2x)·C/(1 + 4k)
    """
    root_r = sqrt(f.r)
    k_to_1_5 = f.k * sqrt(f.k)
    Mb = polynomial(x**2, where(f.low, 1, root_r), 0.05 / (0.11 + k_to_1_5), 0.29 / (0.23 + k_to_1_5))
    return Mb * (1 - x**4 * sqrt(2.6 - 2 * x) / (1 + 4 * f.k) * f.C)


def bending_factor(f: Front, H1: Expr, H2: Expr, p: Expr) -> Expr:
    """H = H1 + (H2 − H1)·S^p"""
    return H1 + (H2 - H1) * power(abs(f.S), p)  # S is −0 at φ = −0
