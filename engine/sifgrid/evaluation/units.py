"""Stated units. Inputs are converted to metres, megapascals and meganewtons; pint is imported only when needed."""

import contextlib
import functools
import math
import re
import threading
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from .. import angles
from ..errors import InputError
from ..solutions.entry import Solution
from .containers import floats, is_a, is_lazy
from .geometry import spoken
from .stale_units import may_mix_units, scale_since, set_unit, was_computed
from .warning import warn

WORKING = {
    "length": "m", "stress": "MPa", "force": "MN", "intensity": "MPa√m", "ratio": "", "deg": "deg", "rad": "rad",
}  # fmt: skip
_EXAMPLES = {"length": "mm or in", "stress": "MPa or ksi", "force": "kN or lbf", "intensity": "MPa√m or ksi√in"}
_UNITLESS = ("ratio", "deg", "rad")
_USUAL = ("Pa", "kPa", "MPa", "GPa", "psi", "ksi", "mm", "cm", "m", "ft", "N", "kN", "kip", "lbf", "deg", "rad")
_SPELLINGS = {unit.lower(): unit for unit in _USUAL}
_SPELLINGS |= {"in": "inch", "lb": "lbf", "lbs": "lbf", "kips": "kip", "mil": "thou", "mils": "thou"}
# A result scaled by the factor between two of these has been converted. cm is left out, since a tenth is a usual share.
_CONVERTED_AMONG = (
    "m", "mm", "um", "in", "mil", "Pa", "kPa", "MPa", "psi", "ksi", "N", "kN", "MN", "lbf", "kip",
    "MPa√m", "MPa√mm", "Pa√m", "ksi√in", "psi√in", "deg", "rad",
)  # fmt: skip
_NUMBER_AND_UNIT = re.compile(
    r"\s*([-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d+)?|inf(?=\s))(?![eE][-+]?\d)\s*([^\d\s.,].*?)\s*"
)
_LOWERED = str.maketrans("⁻⁰¹²³⁵·˙ᐟ⁄", "-01235..//")
_IMPERIAL = re.compile("inch|foot|thou|yard|pound|kip")  # in pint's long names
_LOADING = threading.Lock()  # pint reads its definitions on first use, and a second thread would find half of them


class Measured(NamedTuple):
    """Numbers with their unit as the user wrote it."""

    magnitude: Any
    unit: str


@functools.cache
def _registry() -> Any:
    import pint

    return pint.get_application_registry()


@functools.cache
def parse(text: str) -> Any:
    """The pint unit for any usual spelling, such as MPa√m, ksi*sqrt(in), MPa m^1/2 or N/mm^1.5."""
    if re.search(r"\bmPa", text):
        raise InputError(f"{text!r} is in millipascals. Write MPa for megapascals.")
    spelt = text.replace("−", "-").replace("°", "deg").replace('"', "in").replace("**", "^")
    spelt = re.sub(r"\^?([⁻⁰¹²³⁵][⁰¹²³⁵·˙./ᐟ⁄]*(?<=[⁰¹²³⁵]))", lambda m: "^" + m[1].translate(_LOWERED), spelt)
    spelt = re.sub(r"(?<=\^)(\(?-?)(\d?)[.,]5", lambda m: f"{m[1]}{m[2] or 0}.5", spelt.replace("_", " "))
    spelt = re.sub(r"\(\s*([A-Za-z]+)\s*\)(?=\s*[\^\d½])", r" \1", spelt)
    spelt = re.sub(r"(?i:(?<=pa|si)(?=(?:mm|m|in)(?![a-z])))|(?<=N)(?=[mc]?m(?![a-z]))", " ", spelt)
    spelt = re.sub(r"(?i)(?:√|sqrt|root|\brt\b|(?<=pa|si)rt)[\s.]*(?:\(\s*([a-z]+)\s*\)|([a-z]+))", r" \1\2^0.5", spelt)
    spelt = re.sub(
        r"\^?\s*(?:[({](-?)([13])/2[)}]|(-?)([13])/2)", lambda m: f"^{m[1] or m[3] or ''}{int(m[2] or m[4]) / 2}", spelt
    )
    spelt = re.sub(r"\^?½", "^0.5", spelt)
    spelt = re.sub(r"(?<=[A-Za-z])(?=-?\d)", "^", spelt)
    spelt = re.sub(r"(?<=[A-Za-z])\s*[-.·⋅×*]\s*(?=[A-Za-z])", " ", spelt)
    spelt = re.sub(r"[A-Za-z]+", lambda word: _SPELLINGS.get(word[0].lower(), word[0]), spelt)
    try:
        with _LOADING:
            return _registry().parse_units(spelt.strip())
    except Exception:  # pint's parser raises a dozen kinds
        raise InputError(f"{text!r} is not a unit that sifgrid knows.") from None


@functools.cache
def factor(name: str, unit: str, dimension: str) -> float:
    """What turns a number in `unit` into the working unit of its dimension."""
    try:
        given, working = parse(unit), parse(WORKING[dimension])
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    # pint counts an angle as a pure number, which would let 90° pass as a ratio.
    if given.dimensionality != working.dimensionality or _is_angle(given) != _is_angle(working):
        if name == "coefficient":
            raise InputError(f"coefficient is a plain number, not in {unit}. State the law's units with law_units.")
        if dimension in _UNITLESS:
            raise InputError(
                f"{name} is {'a ratio' if dimension == 'ratio' else 'an angle'}, so it cannot be in {unit}."
            )
        raise InputError(f"{name} cannot be in {unit}: it needs a unit such as {_EXAMPLES[dimension]}.")
    return float((1.0 * given).to(working).magnitude)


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


def conversion(unit: str, wanted: str) -> float | None:
    """What turns a number in `unit` into `wanted`; None if they are of different kinds."""
    if parse(unit).dimensionality != parse(wanted).dimensionality:
        return None
    return float((1.0 * parse(unit)).to(parse(wanted)).magnitude)


def _is_angle(unit: Any) -> bool:
    return "radian" in str((1.0 * unit).to_root_units().units)


def spelling(unit: Any, style: str = "~C") -> str:
    """A pint unit as text, such as MPa*m**0.5, or with long names in the style "C".

    It is put together from the unit's parts, since pint writes an exponent with the locale's decimal mark.
    """
    above: list[str] = []
    below: list[str] = []
    for name, power in sorted((1.0 * unit).unit_items()):
        exponent = "" if abs(power) == 1 else f"**{float(abs(power)):g}"
        (above if power > 0 else below).append(format(type(unit)(name), style) + exponent)
    return "/".join(["*".join(above) or "1", *below]) if above or below else ""


def label(unit: str) -> str:
    """The unit as it is printed: MPa√m, however it was typed."""
    powers = (1.0 * parse(unit)).unit_items()
    if sorted(power for _, power in powers) == [0.5, 1]:
        whole, root = (_registry().get_symbol(name) for name, _ in sorted(powers, key=lambda item: -item[1]))
        return f"{whole}√{root}"
    return spelling(parse(unit)).replace("**", "^")


def stored_unit(unit: str) -> str:
    """A `units` attribute, such as MPa*m**0.5. pint would read MPa√m as MPa·m, lb as a mass and mil as an angle."""
    if unit in ("", "1", *_USUAL):
        return unit
    try:
        return re.sub(r"√(.+)", r"*\1**0.5", label(unit)).replace("^", "**") or unit
    except InputError:
        return unit


def shown_unit(stored: str) -> str:
    """A `units` attribute as it is printed: MPa√m, whether or not it was stored so."""
    return re.sub(r"^(\w+)\*(\w+)\*\*0\.5$", r"\1√\2", stored).replace("**", "^")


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


def trusted_unit(name: str, value: Any, unit: str | None, plain: str | None, refuse: bool = True) -> str | None:
    """The `unit` that `split` found, unless it is an attribute that arithmetic has left behind.

    `plain` is the unit of a plain number for this input: "" for a ratio, "rad" for `phi_rad`, and None for a length.
    """
    array = value.magnitude if isinstance(value, Measured) else value
    if plain == "" and may_mix_units(name, array):
        warn(
            f"{name} may be a ratio of two lengths in different units. If so, convert one first; if not, give .values."
        )
    if unit is None or not _has_unit_attribute(array):
        return unit
    computed = was_computed(array)
    has_no_dimension, to_plain = plain in ("", "deg", "rad"), _to_same_kind(unit, plain)
    if has_no_dimension and to_plain is None:  # such as the "mm" on result.a / result.W, which also loses its name
        return None if computed or (computed is False and array.name is None) else unit
    restate = ".drop_attrs().assign_attrs(units=...)" if hasattr(array, "dims") else 'its attrs["units"] afresh'
    advice = "Give its .values instead." if has_no_dimension else f"State its unit with {restate}."
    if computed is None and plain in ("deg", "rad") and to_plain != 1:
        warn(
            f"{name} has a units attribute of {unit}, so it is converted from that. If it is in {plain}, give .values."
        )
    if not computed:
        return unit
    scale, cause = (
        scale_since(array),
        f"{name} was computed from an array in {shown_unit(unit)}, and has kept that unit",
    )
    if to_plain != 1 and _is_same_factor(scale, to_plain):  # such as np.deg2rad(result.phi_deg) for phi_rad
        return None
    likely = [u for u in _CONVERTED_AMONG if (f := _to_same_kind(unit, u)) != 1 and _is_same_factor(scale, f)]
    if likely and refuse:
        raise InputError(f"{cause}, but its numbers look converted to {likely[0]}. {advice}")
    if plain in ("deg", "rad") and to_plain != 1:
        raise InputError(f"{cause}, but its name says {plain}. {advice}")
    if plain not in ("deg", "rad"):
        warn(f"{cause}, so it is read in {shown_unit(unit)}. Arithmetic does not update a unit. {advice}")
    return unit


def _has_unit_attribute(value: Any) -> bool:
    if is_a(value, "xarray", "DataArray"):
        return "units" in value.attrs and not is_a(value.data, "pint", "Quantity")
    return is_a(value, "pandas", "Series") and "units" in value.attrs


def _to_same_kind(unit: str, wanted: str | None) -> float | None:
    """As `conversion`, but also None for an unknown unit, and between an angle and a ratio."""
    with contextlib.suppress(InputError):
        if wanted is not None and _is_angle(parse(unit)) == _is_angle(parse(wanted)):
            return conversion(unit, wanted)
    return None


def _is_same_factor(first: float | None, second: float | None) -> bool:
    return first is not None and second is not None and math.isclose(first, second, rel_tol=1e-3)  # as in 6.895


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
        return (self.quantity or _registry().Quantity)(value, spelling(parse(unit), "C"))


def _array_like(name: str, value: Any) -> Any:
    return value.astype(np.float64) if hasattr(value, "astype") else floats(name, value)


def read(
    inputs: Mapping[str, Any], dimensions: Mapping[str, str | None], unit: str | None
) -> tuple[dict[str, Any], Units]:
    """The inputs' bare numbers, still in their own units, and those units. `unit` is the one wanted for K."""
    numbers, stated = dict(inputs), dict[str, str]()
    physical = {name: kind for name, kind in dimensions.items() if name in inputs and kind and kind not in _UNITLESS}
    refuse = not _are_lengths_scaled_alike(inputs, physical)
    for name, value in inputs.items():
        if dimension := dimensions.get(name):
            numbers[name], own = split(value)
            own = trusted_unit(name, value, own, WORKING[dimension] if dimension in _UNITLESS else None, refuse)
            stated |= {} if own is None else {name: own}
    factors = {name: factor(name, own, dimensions[name]) for name, own in stated.items()}
    with_units = [name for name in physical if name in stated]
    if not with_units:
        return numbers, Units(stated, factors, {}).giving(unit, ["intensity"])
    if bare := [name for name in physical if name not in stated and not _same_in_any_unit(numbers[name], name)]:
        raise InputError(
            f"units are stated for {spoken(with_units)} but not for {spoken(bare)}. State them for all, or for none."
        )
    first = {physical[name]: label(stated[name]) for name in reversed(with_units)}
    imperial = all(_IMPERIAL.search(f"{parse(own):D}") for own in first.values())
    defaults = {"length": "in", "stress": "ksi", "force": "kip", "intensity": "ksi√in"}
    results = (defaults if imperial else {"length": "mm", "stress": "MPa", "force": "kN", "intensity": "MPa√m"}) | first
    quantity = next((type(value) for value in inputs.values() if is_a(value, "pint", "Quantity")), None)
    return numbers, Units(stated, factors, results, quantity).giving(unit, ["intensity"])


def _are_lengths_scaled_alike(inputs: Mapping[str, Any], physical: Mapping[str, str]) -> bool:
    """β is the same in any one unit of length, so it is right even if every length was converted and kept its unit."""
    if len(physical) < 2 or not all(
        kind == "length" and _has_unit_attribute(inputs[x]) for x, kind in physical.items()
    ):
        return False
    first, *others = (scale_since(inputs[name]) for name in physical)
    return all(_is_same_factor(first, other) for other in others)


def _same_in_any_unit(value: Any, name: str) -> bool:
    if is_lazy(value) or hasattr(value, "spacing"):
        return False
    array = floats(name, value)
    return bool(np.all((array == 0) | np.isinf(array)))
