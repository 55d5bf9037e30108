"""Crack growth by SciPy on the NumPy baselines: the tests' independent reference. Nothing here imports sifgrid."""

import itertools
import math
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
from scipy.integrate import solve_ivp

Law = Callable[[float, float], float]  # da/dN from the greatest K and the crack's size
End = Callable[[Any], float]  # of the lengths: negative until growth ends
_RAMP = 1e-7  # a threshold is a steep ramp, so that a stiff solver can follow a tip that slides along it
_MOST_CALLS = 10_000


class Grown(NamedTuple):
    cycles: float
    lengths: Any
    outcome: str


def closure(R: float, alpha: float, s: float = 0.3) -> float:
    A0 = (0.825 - 0.34 * alpha + 0.05 * alpha**2) * math.cos(math.pi * s / 2) ** (1 / alpha)
    A1 = (0.415 - 0.071 * alpha) * s
    A3 = 2 * A0 + A1 - 1
    return max(R, A0 + A1 * R + (1 - A0 - A1 - A3) * R**2 + A3 * R**3) if R >= 0 else A0 + A1 * max(R, -2)


def nasgro_threshold(R: float, size: float, p: dict[str, Any]) -> float:
    if "delta_k0" not in p:
        return float(p.get("threshold", 0))
    alpha, spread = p["constraint_factor"], p["cth_plus" if R >= 0 else "cth_minus"]
    opening = (1 - closure(R, alpha)) / ((1 - closure(0, alpha)) * (1 - R))
    return float(p["delta_k0"] * math.sqrt(size / (size + p["intrinsic_size"])) / opening ** (1 + spread * R))


def rate(K: float, size: float, law: str, stress_ratio: float = 0, **p: Any) -> float:
    R = stress_ratio if law == "nasgro" else max(stress_ratio, 0)
    dK, room = (1 - R) * K, max(1 - K / p.get("toughness", math.inf), 1e-14)
    threshold = nasgro_threshold(R, size, p)
    if dK <= 0 or dK <= threshold * (1 if law == "nasgro" else 1 - _RAMP):
        return 0
    walker = dK * (1 - R) ** (p.get("walker_exponent", 1) - 1)
    onset = 1 - max(threshold - dK, 0) / (_RAMP * threshold or 1)
    if law == "table":
        return onset * math.exp(np.interp(math.log(walker), *np.log(p["rate_table"]).T))
    if law == "nasgro":
        effective = dK * (1 - closure(R, p["constraint_factor"])) / (1 - R)
        ends = (1 - threshold / dK) ** p["threshold_exponent"] / room ** p["toughness_exponent"]
        return float(p["coefficient"] * effective ** p["exponent"] * ends)
    paris = onset * p["coefficient"] * walker ** p["exponent"]
    return float(paris / ((1 - R) * p["toughness"] * room) if law == "forman" else paris)


def above_threshold(K: float, size: float, law: str, stress_ratio: float = 0, **p: Any) -> float:
    """ΔK over the threshold, less 1."""
    R = stress_ratio if law == "nasgro" else max(stress_ratio, 0)
    return (1 - R) * K / (nasgro_threshold(R, size, p) or 1e-12) - 1


def grow(rates: Callable[[Any], Sequence[float]], start: Sequence[float], ends: dict[str, End]) -> Grown:
    """Integrate the lengths and the cycles over the sum of the lengths, which has no pole where a rate has."""
    calls = itertools.count()

    def slopes(_: float, y: Any) -> Any:
        if next(calls) > _MOST_CALLS:
            raise RuntimeError("SciPy cannot finish this life")
        each = np.array(rates(y[:-1]))
        return np.append(each, 1) / each.sum() if each.sum() > 0 else np.append(each, np.nan)

    for name, end in ends.items():
        if end(np.array(start)) >= 0:
            return Grown(0, np.array(start), name)
    events: list[Any] = [lambda _, y, end=end: end(y[:-1]) for end in ends.values()]
    for event in events:
        event.terminal = True
    scale = sum(start)
    with np.errstate(all="ignore"):
        found = solve_ivp(
            slopes, (0, 1e4 * scale), [*start, 0], "LSODA", events=events, rtol=1e-9, atol=1e-12 * scale,
            first_step=1e-9 * scale,
        )  # fmt: skip
    (name,) = (name for name, times in zip(ends, found.t_events, strict=True) if len(times))
    return Grown(math.inf if name == "arrested" else found.y[-1, -1], found.y[:-1, -1], name)
