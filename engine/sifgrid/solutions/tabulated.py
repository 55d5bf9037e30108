"""Reads the finite-element tables that ship with the package."""

import decimal
import functools
from importlib import resources

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]


@functools.cache
def read_grid(table: str, column: str) -> tuple[Array, Array, Array]:
    """The nodes of the table's first two columns, and `column` on their grid."""
    lines = (resources.files(__package__) / "data" / f"{table}.csv").read_text().splitlines()
    rows = np.loadtxt(lines[1:], delimiter=",")
    x, y = np.unique(rows[:, 0]), np.unique(rows[:, 1])
    return x, y, rows[:, lines[0].split(",").index(column)].reshape(len(x), len(y))


def with_zero(nodes: Array, values: Array, axis: int, limit: float) -> tuple[Array, Array]:
    """Add a node at 0, where the value is the exact `limit`."""
    return np.insert(nodes, 0, 0.0), np.insert(values, 0, limit, axis=axis)


def exact_log2(values: Array) -> Array:
    """NumPy's last bit varies by processor."""
    return np.vectorize(_log2)(values)


@functools.cache
def _log2(value: float) -> float:
    digits = decimal.Context(prec=30)
    return float(digits.divide(digits.ln(decimal.Decimal(value)), digits.ln(2)))
