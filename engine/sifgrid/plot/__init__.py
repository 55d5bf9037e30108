"""Plots of results. Each takes an optional ``ax`` to draw on, and returns its matplotlib figure.

`curves`, `contour` and `front` draw a sweep, and `history` a life. `tangent`, `tip_fields` and `table_error` draw the
results of `curved_boundary`, `sifgrid.tip_fields` and `table`. Each has its own help, with an example.
"""

from .growth import history
from .methods import table_error, tangent, tip_fields
from .sweeps import contour, curves, front

__all__ = ["contour", "curves", "front", "history", "table_error", "tangent", "tip_fields"]
