"""An angle's name carries its unit: `phi_deg` or `phi_rad`. Only this module knows how."""

import math
from collections.abc import Container, Mapping

HALF_TURN = {"deg": 180.0, "rad": math.pi}


def named(angle: str, unit: str) -> str:
    return f"{angle}_{unit}"


def spellings(angle: str | None) -> tuple[str, ...]:
    """`phi` gives `phi_deg` and `phi_rad`; None gives nothing."""
    return tuple(named(angle, unit) for unit in HALF_TURN) if angle else ()


def either(angle: str) -> str:
    return " or ".join(spellings(angle))


def unit_in(name: str) -> str | None:
    """None if `name` is not that of an angle."""
    _, joined, unit = name.rpartition("_")
    return unit if joined and unit in HALF_TURN else None


def bare(name: str) -> str:
    return name.rpartition("_")[0] if unit_in(name) else name


def given(angle: str | None, names: Container[str]) -> list[str]:
    """The spellings of `angle` among `names`."""
    return [name for name in spellings(angle) if name in names]


def half_turn(name: str) -> float:
    """180° in the unit of `name`."""
    return HALF_TURN[name.rpartition("_")[2]]


def degrees(angle: str, values: Mapping[str, float]) -> float:
    """The value of `angle` under either spelling, or 0 if it has none."""
    return next((values[name] * (180 / half_turn(name)) for name in given(angle, values)), 0.0)
