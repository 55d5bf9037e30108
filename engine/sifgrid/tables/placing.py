"""Places the nodes of one axis: each cell is as wide as its share of the tolerance allows."""

from collections.abc import Callable, Sequence

import numpy as np

from ..compiler.stages import Array
from .errors import relative

# Close to the left end too, where a power with infinite slope strays most.
_FRACTIONS = np.array([0, 0.01, 0.04, 0.1, 0.18, 0.3, 0.4, 0.5, 0.6, 0.7, 0.82, 0.9, 0.96, 0.99, 1])[:, None]
_NARROWEST = 1e-11  # relative to the node: floating point has little room below this
Lines = Callable[[Array], Array]  # from a column of places along the axis, to the values on each probing line


class TooFine(Exception):
    """The tolerance needs more nodes than are allowed, or a cell narrower than floating point has."""


def place(lines: Lines, pieces: Sequence[tuple[float, float]], budget: float, floor: float, most: int) -> Array:
    """`pieces` are the stretches of the axis between jumps."""

    def fits(left: float, right: float) -> bool:
        values = lines(np.minimum(left + (right - left) * _FRACTIONS, right))
        return bool(relative(values[0] + _FRACTIONS * (values[-1] - values[0]), values, floor).max() <= budget)

    nodes: list[float] = []
    for start, stop in pieces:
        nodes.append(start)
        width = stop - start
        while (left := nodes[-1]) < stop:
            if len(nodes) >= most:
                raise TooFine
            width = _widest(lambda w, left=left: fits(left, left + w), width, stop - left, abs(left))  # type: ignore[misc]
            nodes.append(stop if width >= stop - left else left + width)
    return np.array(nodes)


def _widest(fits: Callable[[float], bool], guess: float, room: float, scale: float) -> float:
    good, bad = min(guess, room), np.inf
    while not fits(good):
        good, bad = good / 4, good
        if good < max(_NARROWEST * scale, 1e-100):
            raise TooFine
    while good < room and bad > 1.02 * good:
        trial = min(2 * good, room) if bad == np.inf else (good * bad) ** 0.5
        good, bad = (trial, bad) if fits(trial) else (good, trial)
    # Two equal cells are better than a full one and a sliver.
    return room / 2 if good < room < 1.5 * good and fits(room / 2) else good
