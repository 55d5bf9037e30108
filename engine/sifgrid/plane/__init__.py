"""Any flat part with through cracks: draw it, solve it, and fit it as a solution.

`Part` takes an outline, holes and cracks, which the helpers here make or `read_dxf` reads. `fit` turns a function
that returns a part into a solution. `corner_crack` and `surface_crack` put a part-through crack in a part.

Examples
--------
>>> from sifgrid import plane
>>> part = plane.Part(plane.strip(60), cracks={"a": [(0, 0), (30, 0)]})
>>> round(float(part.solve(tension=10).KI.sel(tip="a")), 1)
274.2
"""

from importlib import import_module
from typing import TYPE_CHECKING

from .dxf import read_dxf
from .part import Part
from .shapes import fillet, hole, lug, polygon, ring, rounded_rectangle, row, slot, strip
from .stiffeners import Stiffener

if TYPE_CHECKING:
    from ..own.fitted_part import FittedPart, load
    from .fitting import fit
    from .part_through import corner_crack, surface_crack

__all__ = [
    "FittedPart", "Part", "Stiffener", "corner_crack", "fillet", "fit", "hole", "load", "lug", "polygon", "read_dxf",
    "ring", "rounded_rectangle", "row", "slot", "strip", "surface_crack",
]  # fmt: skip
# These bring in the compiler, which a solve does not need.
_HOMES = {"fit": ".fitting", "load": "..own.fitted_part", "FittedPart": "..own.fitted_part"}
_HOMES |= dict.fromkeys(("corner_crack", "surface_crack"), ".part_through")


def _load(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(_HOMES[name], __name__), name)


if not TYPE_CHECKING:  # so that a type checker reports a misspelt name
    __getattr__ = _load


def __dir__() -> list[str]:
    return list(__all__)
