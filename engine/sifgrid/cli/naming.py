"""The solution that a command names."""

from ..solutions import solution
from ..solutions.entry import Solution


def look_up(name: str) -> Solution:
    """An entry of the catalogue, or the fit to a plane part in the file of that name."""
    if not name.lower().endswith(".json"):
        return solution(name)
    from ..own.fitted_part import load

    return load(name)
