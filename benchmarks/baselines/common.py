"""Small pieces that several families of baselines use."""

from typing import Any, TypeAlias

import numpy as np

Values: TypeAlias = Any  # a float, or an array of NumPy or JAX


def polynomial(x: Values, *coefficients: Values) -> Values:
    """c0 + c1·x + … by Horner's rule."""
    total = coefficients[-1]
    for coefficient in coefficients[-2::-1]:
        total = total * x + coefficient
    return total


def tan_over_angle(angle: Values) -> Values:
    angle = np.maximum(angle, 1e-30)  # the limit at 0 is 1
    return np.tan(angle) / angle


def require(name: str, value: object, *choices: object) -> None:
    """Refuse an unknown option, which would otherwise fall into another formula's branch."""
    if value not in choices:
        raise ValueError(f"{name} must be one of {choices}, not {value!r}")
