"""The catalogue. A family's module holds formulas, ranges and sources; every `Solution` in it is found here."""

from types import ModuleType

from ..errors import unknown
from . import center, concentration, edge, holes, part_through, part_through_holes, round, specimens
from .declaration import Solution


def _collect(*families: ModuleType) -> dict[str, Solution]:
    return {entry.name: entry for family in families for entry in vars(family).values() if isinstance(entry, Solution)}


SOLUTIONS = _collect(center, edge, holes, part_through, part_through_holes, round, specimens)
KT_SHAPES = _collect(concentration)


def solution(name: str) -> Solution:
    """The catalogue's entry for `name`. Print it to read its inputs, equations, ranges, error and source."""
    try:
        return SOLUTIONS[name]
    except (KeyError, TypeError):
        raise unknown("solution", name, SOLUTIONS, "`sifgrid list` and sifgrid.catalogue() show them all") from None
