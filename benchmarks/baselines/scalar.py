"""The two headline formulas for one point, with `math`: plain Python as is, and a plain numba loop once jitted."""

import math


def surface_crack(a: float, c: float, t: float, W: float, phi: float) -> float:
    k, x, sin, cos = a / c, a / t, math.sin(phi), math.cos(phi)
    if k <= 1:
        r = k
        M = 1.13 - 0.09 * r + (-0.54 + 0.89 / (0.2 + r)) * x**2 + (0.5 - 1 / (0.65 + r) + 14 * (1 - r) ** 24) * x**4
        g, shape = 1 + (0.1 + 0.35 * x**2) * (1 - sin) ** 2, (r * cos) ** 2 + sin**2
    else:
        r = 1 / k
        M = math.sqrt(r) * (1 + 0.04 * r) + r**4 * (0.2 * x**2 - 0.11 * x**4)
        g, shape = 1 + (0.1 + 0.35 * r * x**2) * (1 - sin) ** 2, cos**2 + (r * sin) ** 2
    return M * g * math.sqrt(math.sqrt(shape) / ((1 + 1.464 * r**1.65) * math.cos(math.pi * c / W * math.sqrt(x))))


def hole_corner_crack(a: float, c: float, t: float, D: float, W: float, phi: float) -> float:
    """One crack, in tension."""
    k, x, sin, cos = a / c, a / t, math.sin(phi), math.cos(phi)
    if k <= 1:
        r = k
        M = 1.13 - 0.09 * r + (-0.54 + 0.89 / (0.2 + r)) * x**2 + (0.5 - 1 / (0.65 + r) + 14 * (1 - r) ** 24) * x**4
        g = (1 + (0.1 + 0.35 * x**2) * (1 - sin) ** 2) * (1 + 0.04 * r) * (1 - 0.7 * (1 - x) * (r - 0.2) * (1 - r))
        shape = (r * cos) ** 2 + sin**2
    else:
        r = 1 / k
        M = math.sqrt(r) * (1 + 0.04 * r) + r**4 * (0.2 * x**2 - 0.11 * x**4)
        g, shape = (1 + (0.1 + 0.35 * r * x**2) * (1 - sin) ** 2) * (1.13 - 0.09 * r), cos**2 + (r * sin) ** 2
    root_x, z, u = math.sqrt(x), 1 / (1 + 2 * c / D * math.cos(0.85 * phi)), x * c / D
    g *= (1 + 0.1 * (1 - cos) ** 2) * (0.85 + 0.15 * math.sqrt(root_x))
    bore = (1 + z * (0.358 + z * (1.425 + z * (-1.578 + 2.156 * z)))) / (1 + 0.13 * z**2)
    cosines = math.cos(math.pi * D / (2 * W)) * math.cos(math.pi * (D + c) * root_x / (2 * W - 2 * c))
    shah = (4 / math.pi + u) / (4 / math.pi + 2 * u)
    return M * g * bore * math.sqrt(math.sqrt(shape) * shah / ((1 + 1.464 * r**1.65) * cosines))
