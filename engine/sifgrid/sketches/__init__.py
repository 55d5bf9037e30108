"""A dimensioned sketch of each solution, as a small self-contained SVG."""

from . import bars_and_vessels, holes, part_through, plates, specimens

__all__ = ["SKETCH_NAMES", "sketch_svg"]

_SKETCHES = {
    sketch.__name__: sketch
    for family in (plates, holes, part_through, bars_and_vessels, specimens)
    for sketch in family.SKETCHES
}
SKETCH_NAMES = tuple(_SKETCHES)


def sketch_svg(name: str) -> str:
    """The sketch of the named solution. The text is the same on every call, and can be inlined in HTML."""
    if name not in _SKETCHES:
        raise ValueError(f"no sketch named {name!r}; choose from {', '.join(SKETCH_NAMES)}")
    return _SKETCHES[name]().svg(name)
