"""What K costs under a stress profile, over its cost under tension, at scattered points on one thread."""

import time
from collections.abc import Iterator
from typing import Any

import numpy as np

import sifgrid as sg

from .timing import Row, best_times, on_threads, settle_allocator

POINTS, SAMPLES = 1_000_000, (10, 300, 100_000)
OVER_TENSION = "× tension"
MOST = {"hole_corner_crack": 4.0, "surface_crack": 4.0}
# These miss the aim of 4, since their tension costs less than reading a table does.
# Their limits are twice what was measured.
MOST |= {"offset_hole_through_crack": 8.6, "hole_through_crack": 11.0, "edge_crack": 22.0}


def _cracks() -> dict[str, dict[str, Any]]:
    """Every length, and the angle, differ from point to point."""
    random = np.random.default_rng(0)

    def between(low: float, high: float) -> Any:
        return random.uniform(low, high, POINTS)

    front = {"a": between(1, 4), "c": between(1, 5), "t": between(5, 6), "phi_deg": between(0, 90)}
    plate = {"W": between(50, 70), "fit": "elasticity"}
    return {
        "hole_corner_crack": front | plate | {"D": between(5, 7), "cracks": 1},
        "surface_crack": front | plate,
        "offset_hole_through_crack": {"W": plate["W"], "c": between(0.1, 8), "D": between(5, 7), "b": between(15, 20)},
        "hole_through_crack": plate | {"c": between(0.1, 10), "D": between(5, 7), "cracks": 1},
        "edge_crack": plate | {"a": between(0.1, 10)},
    }


def _profile(count: int) -> tuple[Any, Any]:
    x = np.linspace(0, 12, count)
    return x, -400 * np.exp(-x / 2) * np.cos(x / 2)


def cost(name: str, counts: tuple[int, ...] = SAMPLES) -> Row:
    crack = _cracks()[name]
    loads = [{"tension": 100.0}, *({"residual_stress": _profile(count)} for count in counts)]
    settle_allocator()
    calls = [on_threads(1, lambda own=own: sg.k(name, **crack, **own, outside="ignore")) for own in loads]  # type: ignore[misc]
    assert all(np.isfinite(call()).all() for call in calls)
    tension, *others = (1e9 * least / POINTS for least in best_times(*calls))
    figures = {f"ns, {count:,} samples": ns for count, ns in zip(counts, others, strict=True)}
    return Row(name, {"ns, tension": tension, **figures, OVER_TENSION: max(others) / tension})


def _first_use(count: int) -> Row:
    """Of a new profile, in a kernel that is compiled already."""
    (x, stress), figures = _profile(count), {}
    for name, crack in (("surface_crack", {"c": 3, "t": 5, "phi_deg": 90}), ("edge_crack", {})):
        for scale in (1, np.random.default_rng().uniform(1, 2)):
            start = time.process_time()
            sg.k(name, a=2, W=60, fit="elasticity", **crack, residual_stress=(x, scale * stress))
            figures[f"ms, {name}"] = 1e3 * (time.process_time() - start)
    return Row(f"the tables of {count:,} samples", figures)


def nearest_limit() -> float:
    """Above 1 if every figure is within its limit."""
    found = {name: cost(name).figures[OVER_TENSION] for name in _cracks()}
    print(", ".join(f"{name} {ratio:.3g}" for name, ratio in found.items()), flush=True)
    return min(MOST[name] / ratio for name, ratio in found.items())


def profiles() -> Iterator[Row]:
    yield from map(cost, _cracks())
    yield from map(_first_use, SAMPLES)
