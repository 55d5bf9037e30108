"""Calls a user's function once, and keeps what it did as data. The function itself is never needed again."""

import functools
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from .. import angles
from ..errors import InputError, unknown
from ..maths.expr import Expr, variable
from ..maths.graphs import Graph
from ..maths.numpy_functions import as_number
from ..maths.values import Value
from ..solutions.checks import Check
from ..solutions.declaration import Choice, Shape


class Ratios:
    """The `g` of a user's function: `X_over_Y` for any two lengths, and the angle in degrees or in radians."""

    def __init__(self, lengths: Sequence[str], angle: str | None) -> None:
        self._lengths, self._angle = lengths, angle

    def __dir__(self) -> list[str]:
        ratios = [f"{top}_over_{bottom}" for top in self._lengths for bottom in self._lengths if top != bottom]
        return [*ratios, *angles.spellings(self._angle)]

    def __getattr__(self, name: str) -> Value:
        if name.startswith("_"):
            raise AttributeError(name)
        if name in (known := self.__dir__()):
            return Value(variable(name))
        if name in self._lengths:
            other = next((length for length in self._lengths if length != name), "L")
            raise InputError(
                f"g has ratios and no lengths, since β does not depend on the unit. For g.{name}, write a ratio such "
                f"as g.{name}_over_{other}. Ratios to one length can stand for the lengths in sg.beta."
            )
        if name == self._angle:
            raise InputError(f"g.{name} needs its unit: write {angles.either(name)}.")
        if angles.bare(name) in ("phi", "angle"):
            raise InputError(f'there is no g.{name}. Declare it with angle="{angles.bare(name)}".')
        raise unknown("ratio", name, known, f"g has X_over_Y for any two of {', '.join(self._lengths)}")


class Trace(NamedTuple):
    """β of one load, for the choices `when` of the options that its function takes."""

    load: str
    when: Mapping[str, Choice]
    value: Value
    equation: str | None


class Recorded:
    """A traced value as a formula's β, with the checks that it inherited."""

    def __init__(self, value: Value, equation: str | None = None) -> None:
        ends: dict[Check, list[Expr]] = {}
        for check, holds in value.needs:
            assert isinstance(check, Check)
            ends.setdefault(check, []).append(holds)
        self.__doc__, self._checks = equation or "", list(ends)
        self._value = Graph([as_number(value.expr)])
        self._conditions = Graph([functools.reduce(Expr.__and__, parts) for parts in ends.values()])

    def __call__(self, g: Shape) -> Expr:
        return self._value.on(functools.partial(getattr, g))[0]

    def checks(self, g: Shape) -> dict[Check, Expr]:
        return dict(zip(self._checks, self._conditions.on(functools.partial(getattr, g)), strict=True))
