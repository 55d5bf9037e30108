"""An own solution apart from its formulas."""

from collections.abc import Mapping
from typing import Literal, NamedTuple

from ..solutions.declaration import Choice, Limit


class Outline(NamedTuple):
    name: str
    title: str
    error: str
    source: str
    lengths: tuple[str, ...]
    grows: tuple[str, ...]
    angle: Literal["phi", "angle"] | None
    front: tuple[float, float] | None
    options: Mapping[str, tuple[Choice, ...]]
    valid: tuple[Limit, ...]
    possible: tuple[Limit, ...]
    constant_loads: tuple[str, ...] | None  # None if the user leaves it to their names
