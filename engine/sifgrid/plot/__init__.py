"""Plots of results. Each takes an optional `ax` to draw on, and returns its matplotlib figure."""

from .growth import history
from .methods import table_error, tangent, tip_fields
from .sweeps import contour, curves, front

__all__ = ["contour", "curves", "front", "history", "table_error", "tangent", "tip_fields"]
