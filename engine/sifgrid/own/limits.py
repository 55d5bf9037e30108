"""Reads the `valid` and `possible` of an own solution."""

import numbers
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from .. import angles
from ..errors import InputError
from ..evaluation.names import canonical
from ..maths.values import Value
from ..solutions.declaration import Limit
from .tracing import Ratios, Recorded

Range = tuple[float | None, float | None]
Limits = Mapping[str, Range | tuple[Callable[[Any], Any], float | None, float | None]]


def read_limits(argument: str, limits: Limits | None, g: Ratios) -> tuple[Limit, ...]:
    if not isinstance(limits, Mapping | None):
        raise InputError(f'{argument} must map quantities to ranges, as in {{"a/W": (0, 0.4)}}.')
    return tuple(_limit(argument, str(key), given, g) for key, given in (limits or {}).items())


def quantity_of(key: str) -> str:
    return canonical(key).replace("_over_", "/")


def _limit(argument: str, key: str, given: Any, g: Ratios) -> Limit:
    ends = list(given) if isinstance(given, tuple | list | np.ndarray) else []
    function = ends.pop(0) if ends and callable(ends[0]) else None
    if len(ends) != 2 or not all(isinstance(end, numbers.Real | None) for end in ends):
        raise InputError(f"{argument}: the range of {key} must be (low, high), with None for an open end: not {given}.")
    low, high = (None if end is None else float(end) for end in ends)
    low, high = None if low == -np.inf else low, None if high == np.inf else high
    if function is None:
        if canonical(key) not in dir(g):
            raise InputError(
                f"{argument}: {key} is neither a ratio of the lengths nor the angle with its unit. For any other "
                f'quantity, put its function first: "{key}": (lambda g: ..., low, high).'
            )
        return Limit(quantity_of(key), low, high)
    value = function(g)
    if not isinstance(value, Value) or value.expr.kind != "float" or value.needs:
        raise InputError(f"{argument}: the function for {key} must compute a number from g, and call no β or table.")
    return Limit(key, low, high, of=Recorded(value))


def front_of(limits: tuple[Limit, ...]) -> tuple[float, float] | None:
    """The range of φ, in degrees, that all of `limits` allow; None if none of them is on φ."""
    on_phi = [limit for limit in limits if limit.quantity in angles.spellings("phi") and limit.of is None]
    if any(len(limit.ends) < 2 for limit in on_phi):
        raise InputError("the range of φ needs both of its ends.")
    ends = [[end * 180 / angles.half_turn(limit.quantity) for end in limit.ends] for limit in on_phi]
    return (max(low for low, _ in ends), min(high for _, high in ends)) if ends else None
