"""Decides what to make of an input's `units` attribute, which arithmetic may have left stale."""

import contextlib
import math
from collections.abc import Mapping
from typing import Any

from ..errors import InputError
from .containers import is_a
from .stale_units import scale_since, was_computed
from .unit_text import conversion, is_angle, parse, shown_unit
from .warning import warn

_ANGLES = ("deg", "rad")
# A result scaled by the factor between two of these has been converted. cm is left out, since a tenth is a usual share.
_CONVERTED_AMONG = (
    "m", "mm", "um", "in", "mil", "Pa", "kPa", "MPa", "psi", "ksi", "N", "kN", "MN", "lbf", "kip",
    "MPa√m", "MPa√mm", "Pa√m", "ksi√in", "psi√in", "deg", "rad",
)  # fmt: skip


def trusted_unit(name: str, value: Any, unit: str | None, plain: str | None, refuse: bool = True) -> str | None:
    """The `unit` that `value` states, or None if that is a stale attribute and the numbers are plain ones.

    `plain` is the unit of a plain number for this input: "" for a ratio, "rad" for `phi_rad`, and None for a length.
    Numbers that look converted to another unit are an error, or only a warning if `refuse` is false.
    """
    if plain == "" and _may_mix_units(name, value):
        warn(f"{name} may be a ratio of lengths in different units. If so, convert one first. If not, give .values.")
    if unit is None or not has_unit_attribute(value):
        return unit
    computed = was_computed(value)
    if plain in ("", *_ANGLES) and _to_same_kind(unit, plain) is None:
        # result.a / result.W still says "mm". If W is 1, only the loss of its name shows that it was computed.
        return None if computed or (computed is False and value.name is None) else unit
    if computed:
        return _unit_after_arithmetic(name, value, unit, plain, refuse)
    if computed is None and plain in _ANGLES and _to_same_kind(unit, plain) != 1:
        warn(f"{name} has a units attribute of {unit}, so it is converted. If it is in {plain} already, give .values.")
    return unit


def _unit_after_arithmetic(name: str, value: Any, unit: str, plain: str | None, refuse: bool) -> str | None:
    scale, to_plain = scale_since(value), _to_same_kind(unit, plain)
    if to_plain != 1 and _is_same_factor(scale, to_plain):  # such as np.deg2rad(result.phi_deg) for phi_rad
        return None
    cause = f"{name} was computed from an array in {shown_unit(unit)}, and has kept that unit"
    if plain in ("", *_ANGLES) or not is_a(value, "xarray", "DataArray"):
        advice = "Give its .values instead." if plain in ("", *_ANGLES) else 'Set its attrs["units"] afresh.'
    else:
        advice = "State its unit with .drop_attrs().assign_attrs(units=...)."
    for other in _CONVERTED_AMONG if refuse else ():
        if (factor := _to_same_kind(unit, other)) != 1 and _is_same_factor(scale, factor):
            raise InputError(f"{cause}, but its numbers look converted to {other}. {advice}")
    if plain not in _ANGLES:
        warn(f"{cause}, so it is read in {shown_unit(unit)}. Arithmetic does not update a unit. {advice}")
    elif to_plain != 1:
        raise InputError(f"{cause}, but its name says {plain}. {advice}")
    return unit


def has_unit_attribute(value: Any) -> bool:
    if is_a(value, "xarray", "DataArray"):
        return "units" in value.attrs and not is_a(value.data, "pint", "Quantity")
    return is_a(value, "pandas", "Series") and "units" in value.attrs


def _to_same_kind(unit: str, wanted: str | None) -> float | None:
    """As `conversion`, but also None for an unknown unit, and between an angle and a ratio."""
    with contextlib.suppress(InputError):
        if wanted is not None and is_angle(parse(unit)) == is_angle(parse(wanted)):
            return conversion(unit, wanted)
    return None


def _is_same_factor(first: float | None, second: float | None) -> bool:
    return first is not None and second is not None and math.isclose(first, second, rel_tol=1e-3)  # as in 6.895


def are_lengths_scaled_alike(inputs: Mapping[str, Any], physical: Mapping[str, str]) -> bool:
    """β is the same in any one unit of length, so it is right even if every length was converted and kept its unit."""
    if len(physical) < 2 or not all(kind == "length" and has_unit_attribute(inputs[x]) for x, kind in physical.items()):
        return False
    first, *others = (scale_since(inputs[name]) for name in physical)
    return all(_is_same_factor(first, other) for other in others)


def _may_mix_units(name: str, ratio: Any) -> bool:
    """Whether a ratio such as `result.a / result.W` has lost its unit because those of its two lengths differ."""
    if not is_a(ratio, "xarray", "DataArray") or ratio.name is not None or "units" in ratio.attrs:
        return False
    top, _, bottom = name.partition("_over_")
    above, below = (ratio.coords[x].attrs.get("units") if x in ratio.coords else None for x in (top, bottom))
    if "long_name" in ratio.attrs:  # it comes from a critical or a final size, or else from β
        return below is not None and ratio.attrs["long_name"] != "geometry factor"
    return below is not None and above not in (None, below)
