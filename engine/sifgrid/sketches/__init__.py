"""A dimensioned sketch of each solution, as a small self-contained SVG."""

import pkgutil
from importlib import import_module

from ..solutions import SOLUTIONS
from ..solutions.entry import Solution
from .fitted_parts import drawn_part

__all__ = ["SKETCH_NAMES", "sketch_of", "sketch_svg"]

# A sketch is a function with its solution's name, in any module here.
_SKETCHES = {
    name: sketch
    for module in pkgutil.iter_modules(__path__)
    for name, sketch in vars(import_module(f".{module.name}", __name__)).items()
    if name in SOLUTIONS
}
SKETCH_NAMES = tuple(_SKETCHES)


def sketch_svg(name: str) -> str:
    """The sketch of the named solution. The text is the same on every call, and can be inlined in HTML."""
    if name not in _SKETCHES:
        raise ValueError(f"no sketch named {name!r}; choose from {', '.join(SKETCH_NAMES)}")
    return _SKETCHES[name]().svg(name)


def sketch_of(entry: Solution) -> str:
    """The sketch of any solution, or nothing if it has none."""
    if record := getattr(entry, "record", None):
        return drawn_part(record["drawing"]).svg(entry.name)
    return sketch_svg(name) if (name := entry.based_on or entry.name) in _SKETCHES else ""
