"""Any flat part with through cracks: draw it, solve it, and fit it as a solution.

`Part` takes an outline, holes and cracks, which the helpers here make or `read_dxf` reads.

Examples
--------
>>> from sifgrid import plane
>>> part = plane.Part(plane.strip(60), cracks={"a": [(0, 0), (30, 0)]})
>>> round(float(part.solve(tension=10).KI.sel(tip="a")), 1)
274.2
"""

from .dxf import read_dxf
from .part import Part
from .shapes import fillet, hole, lug, polygon, ring, rounded_rectangle, row, slot, strip
from .stiffeners import Stiffener

__all__ = [
    "Part", "Stiffener", "fillet", "hole", "lug", "polygon", "read_dxf", "ring", "rounded_rectangle", "row",
    "slot", "strip",
]  # fmt: skip
