"""Reads a sweep's inputs as single values and axes, and lays the axes out as the dimensions of a grid."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ..compiler.stages import Array
from ..compiler.threads import share
from ..errors import InputError
from ..evaluation.containers import floats
from ..evaluation.names import choose
from ..solutions.declaration import Choice
from ..solutions.entry import Solution
from .pairing import Groups
from .plan import SAMPLE

MOST_POINTS = 10**13
LONGEST_AXIS = 10**7
_COPIED_AT_ONCE = 2**19


def check_axis_length(name: str, length: float) -> None:
    if length > LONGEST_AXIS:
        raise InputError(f"{name} would have {length:,.0f} values, and an axis may have at most {LONGEST_AXIS:,}.")


def check_points(points: int) -> None:
    if points > MOST_POINTS:
        raise InputError(
            f"the grid has {points:.3g} points, and a sweep may have at most {MOST_POINTS:.0e}. "
            "Use fewer values, or a sampled study."
        )


def _copied(axis: Array) -> Array:
    """A result's labels must not change with the user's array. Copying a long one costs about as much as β along it."""
    if axis.size < 2 * _COPIED_AT_ONCE:
        return np.array(axis)
    copy = np.empty(axis.shape)

    def work(first: int, last: int) -> None:
        copy[first:last] = axis[first:last]

    share(work, len(axis), axis.size // _COPIED_AT_ONCE)
    return copy


def read_values(key: str, value: Any, choosers: list[tuple[Solution, tuple[Choice, ...]]]) -> Array:
    """`choosers` are the solutions to which this input is an option, each with its choices."""
    if isinstance(value, range):
        check_axis_length(key, (value.stop - value.start) / value.step)
    array = (
        np.array(value, dtype=object)
        if choosers
        else _copied(floats(key, np.ma.filled(value, np.nan) if np.ma.isMA(value) else value))
    )
    if array.ndim > 1:
        raise InputError(f"{key} has {array.ndim} dimensions. A sweep takes numbers and 1-D axes, and makes the grid.")
    if not array.size:
        raise InputError(f"{key} is an empty axis. Give it at least one value.")
    check_axis_length(key, array.size)
    if not choosers:
        return array
    option, chosen = key.rpartition(": ")[2], []
    for item in array.ravel().tolist():
        entry, choices = next((offer for offer in choosers if isinstance(item, str) and item in offer[1]), choosers[0])
        chosen.append(choose(entry, option, item, choices))
    return np.array(chosen, object if isinstance(chosen[0], str) else np.int64).reshape(array.shape)


def dimension_of_each(given: Mapping[str, Any], arrays: Mapping[str, Array], groups: Groups) -> dict[str, str]:
    """The dimension that each axis lies along. Samples share one, and so do paired inputs; any other has its own."""
    shared = {key: SAMPLE for key in arrays if getattr(given[key], "dims", None) == (SAMPLE,)}
    shared |= {key: axis for axis, group in groups.items() for key in group}
    return {key: shared.get(key, key) for key in arrays if arrays[key].ndim}


def dimension_lengths(arrays: Mapping[str, Array], dim_of: Mapping[str, str]) -> dict[str, int]:
    lengths: dict[str, int] = {}
    for key, dim in dim_of.items():
        if lengths.setdefault(dim, len(arrays[key])) != len(arrays[key]):
            raise InputError(f"{key} has {len(arrays[key])} samples, but the inputs before it have {lengths[dim]}.")
    return lengths
