"""Through cracks at holes and lugs."""

import numpy as np

from .common import Values, polynomial, require
from .fitted import fitted_hole, fitted_lug, fitted_transverse


def f0(z: Values) -> Values:
    return polynomial(z, 0.7071, 0.7548, 0.3415, 0.642, 0.9196)


def f1(z: Values) -> Values:
    return z * polynomial(z, 0.078, 0.7588, -0.4293, 0.0644, 0.651)


def hole_through_crack(
    c: Values, D: Values, W: Values, *, loading: str = "tension", fit: str = "fe", cracks: int
) -> Values:
    require("loading", loading, "tension", "bearing", "transverse")
    require("fit", fit, "fe", "horn", "elasticity")
    require("cracks", cracks, 1, 2)
    if loading == "transverse":
        return fitted_transverse(c, D, W, cracks)
    if fit == "elasticity":
        return fitted_hole(c, D, W, loading, cracks)
    y, w, ligament_used = 2 * c / D, W / D, 2 * c / (W - D)
    width = _width_factor(c, D, W, w, ligament_used, cracks)
    if loading == "bearing" and fit == "horn":
        if cracks == 2:
            return (0.098 + 0.3592 * np.exp(-3.5089 * y) + 0.3817 * np.exp(-0.5515 * y)) * width
        return (0.958 + 0.2561 * y - (0.00193 * y * y + 0.9804) * np.sqrt(y)) * width

    z = 1 / (1 + y)
    B = (3.404 + 3.8172 * y) / polynomial(y, 1, 3.9273, -0.00695) if cracks == 2 else f0(z)
    if loading == "tension":
        return B * width
    if cracks == 2:
        g, k1, k2 = z * polynomial(z, 0.3306, -0.0642, 1.2586, -2.0675, 1.4339), 0.71, 0.81
    else:
        g, k1, k2 = z * polynomial(z, 0.0703, 0.9299, -1.0176, 0.6685, 0.2351), 0.68, 0.75
    return (B / (2 * w) + g * (1 + k2 / w**3 + k1 * ligament_used**2)) * width


def lug_through_crack(c: Values, D: Values, W: Values, *, loading: str = "bearing", fit: str = "handbook") -> Values:
    require("loading", loading, "bearing")
    require("fit", fit, "handbook", "elasticity")
    if fit == "elasticity":
        return fitted_lug(c, D, W)
    d, z = D / W, 1 / (1 + 2 * c / D)
    lug = polynomial(
        2 * c / (W - D),
        polynomial(d, 0.688, 0.772, 0.613),
        polynomial(d, 4.948, -17.318, 16.785),
        polynomial(d, -14.297, 62.994, -69.818),
        polynomial(d, 12.35, -58.664, 66.387),
    )
    return (f0(z) * (d / 2) + f1(z)) * lug / np.sqrt(np.cos(np.pi / 2 * d) * np.cos(np.pi / 2 * (D + c) / (W - c)))


def _width_factor(c: Values, D: Values, W: Values, w: Values, ligament_used: Values, cracks: int) -> Values:
    """Fw·Fww."""
    if cracks == 2:
        reach = (D + 2 * c) / W
        Fww = 1 - ((1.32 * w - 0.14) ** -(0.98 + (0.1 * w) ** 0.1) - 0.02) * ligament_used ** np.minimum(w + 2.5, 4.5)
    else:
        reach = (D + c) / (W - c)
        Fww = 1 - np.maximum(2.65 - 0.24 * (2.75 - w) ** 2, 2.275) ** -w * ligament_used ** (w + 0.5)
    return Fww / np.sqrt(np.cos(np.pi / 2 / w) * np.cos(np.pi / 2 * reach))
