"""Measures how far an interpolant strays from the function that it stands for."""

from collections.abc import Callable, Sequence

import numpy as np

from ..compiler.stages import Array

Function = Callable[[Sequence[Array]], Array]  # of one array an axis
_CLIMBERS, _TRIES, _ROUNDS = 64, 32, 12


def relative(found: Array, true: Array, floor: float) -> Array:
    """Errors are relative to |β|, or to `floor` where β is smaller than that."""
    return abs(found - true) / np.maximum(abs(true), max(floor, 1e-300))


def worst(
    axes: Sequence[Array], approximation: Function, truth: Function, floor: float, seed: int, count: int = 200_000
) -> tuple[Array, Array]:
    """The largest errors found, greatest first, and their points.

    Points are drawn evenly over the range, and evenly over the cells, so that narrow cells are tried as often as wide
    ones. Some are moved onto nodes, where the range's faces lie. The worst then climb to their local maxima.
    """
    random = np.random.default_rng(seed)
    last = np.array([len(nodes) - 1 for nodes in axes])

    def points(cells: Array) -> list[Array]:
        return [np.interp(cells[..., i], np.arange(len(nodes)), nodes) for i, nodes in enumerate(axes)]

    def errors(cells: Array) -> Array:
        at = points(cells)
        # A doubled node encloses a jump, and no real input falls between its halves.
        gaps = [np.r_[np.diff(nodes), 1][cells[..., i].astype(int)] for i, nodes in enumerate(axes)]
        split = [
            (gap < 1e-11 * abs(x)) & (cells[..., i] % 1 > 0) for i, (gap, x) in enumerate(zip(gaps, at, strict=True))
        ]
        return np.where(np.any(split, axis=0), 0, relative(approximation(at), truth(at), floor))

    cells = random.random((count, len(axes))) * last
    for i, nodes in enumerate(axes):
        cells[: count // 3, i] = np.interp(
            random.uniform(nodes[0], nodes[-1], count // 3), nodes, np.arange(len(nodes))
        )
    on_face = random.random(cells.shape) < (0.2 if len(axes) > 1 else 0)
    cells = np.where(on_face, random.integers(2, size=cells.shape) * last, cells)
    found = errors(cells)
    leaders = np.argsort(-found)[:_CLIMBERS]
    cells, found = cells[leaders], found[leaders]
    for round_ in range(_ROUNDS):
        steps = random.normal(size=(len(cells), _TRIES, len(axes))) * 2 * 0.65**round_
        tried = np.clip(cells[:, None] + steps * (random.random(steps.shape) < 0.6), 0, last)
        results = errors(tried)
        best = results.argmax(axis=1)
        better = results.max(axis=1) > found
        cells[better], found[better] = tried[better, best[better]], results.max(axis=1)[better]
    order = np.argsort(-found)
    return found[order], np.column_stack(points(cells[order]))
