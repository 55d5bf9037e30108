"""Stated units. Inputs are converted to metres, megapascals and meganewtons."""

import contextlib
import functools
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from .. import angles
from ..errors import InputError
from ..solutions.entry import Solution
from .containers import floats, is_a, is_lazy
from .geometry import spoken
from .stale_units import set_unit
from .unit_attributes import are_lengths_scaled_alike, trusted_unit
from .unit_text import conversion, is_angle, label, parse, registry, shown_unit, spelling, stored_unit

__all__ = [
    "WORKING", "Measured", "Units", "conversion", "dimension_of", "factor", "label", "measured_by", "parse", "read",
    "shown_unit", "spelling", "split", "stored_unit", "trusted_unit", "unit_or_word",
]  # fmt: skip

WORKING = {
    "length": "m", "stress": "MPa", "force": "MN", "intensity": "MPa√m", "ratio": "", "deg": "deg", "rad": "rad",
}  # fmt: skip
_EXAMPLES = {"length": "mm or in", "stress": "MPa or ksi", "force": "kN or lbf", "intensity": "MPa√m or ksi√in"}
_UNITLESS = ("ratio", "deg", "rad")
_NUMBER_AND_UNIT = re.compile(
    r"\s*([-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d+)?|inf(?=\s))(?![eE][-+]?\d)\s*([^\d\s.,].*?)\s*"
)
_IMPERIAL = re.compile("inch|foot|thou|yard|pound|kip")  # in pint's long names


class Measured(NamedTuple):
    """Numbers with their unit as the user wrote it."""

    magnitude: Any
    unit: str


@functools.cache
def factor(name: str, unit: str, dimension: str) -> float:
    """What turns a number in `unit` into the working unit of its dimension."""
    try:
        given, working = parse(unit), parse(WORKING[dimension])
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    # pint counts an angle as a pure number, which would let 90° pass as a ratio.
    if given.dimensionality != working.dimensionality or is_angle(given) != is_angle(working):
        if name == "coefficient":
            raise InputError(f"coefficient is a plain number, not in {unit}. State the law's units with law_units.")
        if dimension in _UNITLESS:
            raise InputError(
                f"{name} is {'a ratio' if dimension == 'ratio' else 'an angle'}, so it cannot be in {unit}."
            )
        raise InputError(f"{name} cannot be in {unit}: it needs a unit such as {_EXAMPLES[dimension]}.")
    return float((1.0 * given).to(working).magnitude)


def unit_or_word(attrs: Mapping[Any, Any]) -> str:
    """What to write after a value of a stored variable: its unit, or the user's word in which it is counted."""
    return str(attrs.get("counted_in") or shown_unit(attrs.get("units", "")))


def measured_by(name: str, unit: str, dimensions: Iterable[str]) -> str:
    """Which of the results' `dimensions` is measured in `unit`. "load" stands for a stress or a force."""
    kinds = [kind for own in dimensions for kind in (("stress", "force") if own == "load" else (own,))]
    kinds = [kind for kind in kinds if kind in _EXAMPLES] or ["intensity"]
    for kind in kinds[1:]:
        with contextlib.suppress(InputError):
            factor(name, unit, kind)
            return kind
    factor(name, unit, kinds[0])
    return kinds[0]


def split(value: Any) -> tuple[Any, str | None]:
    """The numbers in `value`, and their unit if one is stated."""
    if isinstance(value, Measured):
        return value
    if is_a(value, "pint", "Quantity"):
        return value.magnitude, spelling(value.units)
    if isinstance(value, str) and (match := _NUMBER_AND_UNIT.fullmatch(value)):
        return float(match[1]), match[2]
    if is_a(value, "xarray", "DataArray") and is_a(value.data, "pint", "Quantity"):
        return value.copy(data=value.data.magnitude), spelling(value.data.units)
    if is_a(value, "xarray", "DataArray") or is_a(value, "pandas", "Series"):
        unit = value.attrs.get("units")
        return value, None if unit in (None, "", "1") else str(unit)
    if isinstance(value, list | tuple) and any(
        isinstance(item, str) or is_a(item, "pint", "Quantity") for item in value
    ):
        return _split_items(value)
    return value, None


def _split_items(items: Any) -> tuple[Any, str | None]:
    """A list whose items each state a unit, in the first of those units."""
    pairs = [split(item) for item in items]
    for item, (_, own) in zip(items, pairs, strict=True):
        trusted_unit("an item of the list", item, own, None)
    unit = next((unit for _, unit in pairs if unit is not None), None)
    if unit is None:
        return items, None
    if not all(own is not None or number in (0, np.inf) for number, own in pairs):
        raise InputError(f"some items of {list(items)[:6]} state a unit and some do not.")
    if any(own is not None and parse(own).dimensionality != parse(unit).dimensionality for _, own in pairs):
        raise InputError(f"the items of {list(items)[:6]} are not all the same kind of quantity.")
    return [(number * parse(own or unit)).to(parse(unit)).magnitude for number, own in pairs], unit


def dimension_of(solution: Solution, name: str) -> str | None:
    """None for options, and for names that the solution does not take."""
    if name in solution.all_lengths:
        return "length"
    if name in solution.load_names:
        return solution.load(name).dimension
    return "ratio" if "_over_" in name else angles.unit_in(name)


@dataclass(frozen=True)
class Units:
    """The units that a call's inputs state, and those of its results."""

    stated: Mapping[str, str]
    factors: Mapping[str, float]
    results: Mapping[str, str]  # by dimension; empty if the inputs are in any consistent set
    quantity: Any = None  # the class of the user's quantities, since registries do not mix

    def to_working(self, name: str, value: Any) -> Any:
        scale = self.factors.get(name, 1.0)
        return value if scale == 1 else _array_like(name, value) * scale

    def giving(self, unit: str | None, dimensions: Iterable[str]) -> "Units":
        """These, with the results of one of `dimensions` in `unit`."""
        if unit is None:
            return self
        if not self.results:
            raise InputError(
                f"the result cannot be given in {unit}, because the inputs state no units. Write a='2 mm', say."
            )
        return replace(self, results={**self.results, measured_by("unit", str(unit), dimensions): label(str(unit))})

    def result_factor(self, dimension: str) -> float:
        return 1 / factor("unit", self.results[dimension], dimension) if dimension in self.results else 1.0

    def attach(self, value: Any, dimension: str) -> Any:
        """A result in working units as a pint quantity; xarray and pandas get a `units` attribute instead."""
        if dimension not in self.results:
            return value
        value, unit = value * self.result_factor(dimension), self.results[dimension]
        if hasattr(value, "attrs"):
            set_unit(value, stored_unit(unit))
            return value
        return (self.quantity or registry().Quantity)(value, spelling(parse(unit), "C"))


def _array_like(name: str, value: Any) -> Any:
    return value.astype(np.float64) if hasattr(value, "astype") else floats(name, value)


def read(
    inputs: Mapping[str, Any], dimensions: Mapping[str, str | None], unit: str | None
) -> tuple[dict[str, Any], Units]:
    """The inputs' bare numbers, still in their own units, and those units. `unit` is the one wanted for K."""
    numbers, stated = dict(inputs), dict[str, str]()
    physical = {name: kind for name, kind in dimensions.items() if name in inputs and kind and kind not in _UNITLESS}
    refuse = not are_lengths_scaled_alike(inputs, physical)
    for name, value in inputs.items():
        if dimension := dimensions.get(name):
            numbers[name], own = split(value)
            plain = WORKING[dimension] if dimension in _UNITLESS else None
            if own is not None and plain is None:
                factor(name, own, dimension)  # a unit of the wrong kind is the first thing to hear of
            own = trusted_unit(name, numbers[name] if isinstance(value, Measured) else value, own, plain, refuse)
            stated |= {} if own is None else {name: own}
    factors = {name: factor(name, own, dimensions[name]) for name, own in stated.items()}
    with_units = [name for name in physical if name in stated]
    if not with_units:
        return numbers, Units(stated, factors, {}).giving(unit, ["intensity"])
    if bare := [name for name in physical if name not in stated and not _same_in_any_unit(numbers[name], name)]:
        raise InputError(
            f"units are stated for {spoken(with_units)} but not for {spoken(bare)}. State them for all, or for none."
            + (" R is a radius; a life's stress ratio is stress_ratio." if bare == ["R"] else "")
        )
    first = {physical[name]: label(stated[name]) for name in reversed(with_units)}
    imperial = all(_IMPERIAL.search(f"{parse(own):D}") for own in first.values())
    defaults = {"length": "in", "stress": "ksi", "force": "kip", "intensity": "ksi√in"}
    results = (defaults if imperial else {"length": "mm", "stress": "MPa", "force": "kN", "intensity": "MPa√m"}) | first
    quantity = next((type(value) for value in inputs.values() if is_a(value, "pint", "Quantity")), None)
    return numbers, Units(stated, factors, results, quantity).giving(unit, ["intensity"])


def _same_in_any_unit(value: Any, name: str) -> bool:
    if is_lazy(value) or hasattr(value, "spacing"):
        return False
    array = floats(name, value)
    return bool(np.all((array == 0) | np.isinf(array)))
