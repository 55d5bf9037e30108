"""Counts a history that repeats by rainflow, and says where each cycle's peak and valley are."""

import functools
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ....compiler.cache import compile_loop
from ....compiler.stages import Array

Places = NDArray[np.int64]
_WORTH_COMPILING = 300_000  # turning points, which Python counts sooner than numba compiles


def turning_points(samples: Array) -> Places:
    """The places of the peaks and valleys, with the last sample followed by the first. A plateau is at its start."""
    places = np.flatnonzero(np.concatenate([[True], samples[1:] != samples[:-1]]))
    if samples[-1] == samples[0]:
        places = places[:-1]
    levels = samples[places]
    rises = np.roll(levels, -1) > levels
    return places[rises != np.roll(rises, 1)]


def _pair(levels: Any, start: int, stack: Any, partners: Any) -> None:
    """The three-point rule of ASTM E1049, from the highest peak round to itself, so that every cycle closes.

    It runs backwards in time. That gives the same cycles, and the longest range to the first of several equal peaks,
    whose rise is what grows the crack. Levels are compared and never subtracted, so rounding cannot break a tie.
    """
    size, depth = len(levels), 0
    for step in range(size + 1):
        place = start - step if step <= start else start - step + size
        level, is_peak = levels[place], step % 2 == 0
        while depth >= 2:
            last, before = stack[depth - 1], stack[depth - 2]
            if is_peak and level >= levels[before]:
                partners[before] = last
            elif not is_peak and level <= levels[before]:
                partners[last] = before
            else:
                break
            depth -= 2
        stack[depth] = place
        depth += 1


@functools.cache
def _compiled_pair() -> Any:
    return compile_loop(_pair, "void(float64[::1], int64, int64[::1], int64[::1])")


def count_cycles(samples: Array, counts_to_come: int = 1) -> tuple[Places, Places]:
    """The places of each cycle's peak and valley, in the order of the peaks."""
    places = turning_points(samples)
    if not len(places):
        return places, places
    levels = samples[places]
    start = int(levels.argmax())
    if len(levels) * counts_to_come < _WORTH_COMPILING:
        partners: Any = [0] * len(levels)
        _pair(levels.tolist(), start, [0] * (len(levels) + 1), partners)
    else:
        partners = np.empty(len(levels), np.int64)
        _compiled_pair()(levels, start, np.empty(len(levels) + 1, np.int64), partners)
    return places[start % 2 :: 2], places[partners[start % 2 :: 2]]
