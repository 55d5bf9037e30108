"""Factors of Newman and Raju's equations that the part-through cracks share."""

from types import ModuleType

import numpy as np

from .common import Values, polynomial


class Front:
    """A point on an elliptical front, holding the subexpressions that every factor reads."""

    def __init__(self, a_over_c: Values, phi: Values, xp: ModuleType = np) -> None:
        self.xp = xp
        self.k = a_over_c
        self.low = a_over_c <= 1 + 1e-12
        self.r = xp.minimum(a_over_c, 1 / xp.maximum(a_over_c, 1))
        self.sin = xp.sin(phi)
        self.cos = xp.abs(xp.cos(phi))

    def branch(self, low: Values, high: Values) -> Values:
        return self.xp.where(self.low, low, high)

    def ellipse_factor(self) -> Values:
        """E = fφ/√Q."""
        r2, sqrt = self.r**2, self.xp.sqrt
        fourth_power = self.branch(r2, 1.0) * self.cos**2 + self.branch(1.0, r2) * self.sin**2
        return sqrt(sqrt(fourth_power) / (1 + 1.464 * self.r**1.65))

    def buried_factor(self, x: Values) -> Values:
        """Mb·gb."""
        k, sqrt = self.k, self.xp.sqrt
        k15, x2 = k * sqrt(k), x * x
        Mb = polynomial(x2, self.branch(1.0, sqrt(self.r)), 0.05 / (0.11 + k15), 0.29 / (0.23 + k15))
        return Mb * (1 - x2 * x2 * sqrt(2.6 - 2 * x) / (1 + 4 * k) * self.cos)

    def surface_terms(self, x: Values) -> tuple[Values, Values]:
        """Ms and gs, apart, since only gs reads the angle."""
        r, x2 = self.r, x * x
        r4 = (r * r) ** 2
        M1 = self.branch(1.13 - 0.09 * r, self.xp.sqrt(r) * (1 + 0.04 * r))
        M2 = self.branch(-0.54 + 0.89 / (0.2 + r), 0.2 * r4)
        M3 = self.branch(0.5 - 1 / (0.65 + r) + 14 * (1 - r) ** 24, -0.11 * r4)
        gs = 1 + (0.1 + self.branch(0.35, 0.35 * r) * x2) * (1 - self.sin) ** 2
        return polynomial(x2, M1, M2, M3), gs

    def bending_factor(self, H1: Values, H2: Values, p: Values) -> Values:
        return H1 + (H2 - H1) * self.sin**p
