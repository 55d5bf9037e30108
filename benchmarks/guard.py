"""Fails if a hot loop is not vectorised, or a speed ratio falls under its floor.

Floors are half of what was measured, so that a noisy machine passes. `--record` measures them again.
"""

import functools
import json
import sys
from collections.abc import Callable, Iterator
from pathlib import Path

from . import cases, core, fits, lives, methods, own, plane, profiles, retardation, start, tips, vectorised, waits
from .baselines import RATIO_BASELINES
from .timing import Row, best_times, check_same, on_threads, settle_allocator

FLOORS = Path(__file__).with_name("floors.json")
_TRIES = 4


def _scattered(case: cases.Case) -> float:
    ours, theirs = cases.scattered(case, 200_000)
    check_same(ours(), theirs(), case.tolerance)
    own, numpy = best_times(on_threads(1, ours), theirs, rounds=3)
    return numpy / own


def _grid(case: cases.Case) -> float:
    return 1 / core.grid(case, cases.grid_axes(case.solution, 1e7), rounds=2).figures["grid ÷ np.full"]


def _fit(case: cases.Case) -> float:
    return 1 / fits.scattered(case, 200_000, rounds=3).figures[fits.COST]


def _fit_on_grid() -> float:
    return 1 / fits.hole_grid("tension", rounds=3).figures[fits.COST]


def _own(solution: str) -> float:
    return 1 / own.scattered(solution, 200_000, rounds=3).figures[own.COST]


def _lives(figure: str) -> float:
    return lives.hole(count=20_000, rounds=3).figures[figure]


def _tip_kernel() -> float:
    return tips.hole().figures[tips.OVER_KERNELS]


def _first_call() -> float:
    return 1 / start.first_call(runs=1).figures["median"]


def _method(measure: Callable[[], Row]) -> float:
    return measure().figures["times faster, 1 thread"]


def _ratios() -> dict[str, Callable[[], float]]:
    """Higher is better in each."""
    ratios: dict[str, Callable[[], float]] = {}
    for case in cases.every_case() + cases.plane_fit_cases():
        ratios[f"{case.label}: scattered, times NumPy"] = functools.partial(_scattered, case)
        if case.solution in RATIO_BASELINES:
            ratios[f"{case.label}: grid, np.full's time over ours"] = functools.partial(_grid, case)
    for case in cases.elasticity_cases():
        ratios[f"{case.label}: scattered, the handbook fit's time over ours"] = functools.partial(_fit, case)
    ratios["hole grid, elasticity: the handbook fit's time over ours"] = _fit_on_grid
    ratios["effective K: times NumPy"] = functools.partial(
        _method, functools.partial(methods.effective_k, "edge_crack")
    )
    ratios["3-D table: times SciPy"] = functools.partial(_method, methods.interpolation)
    return ratios


def _promised() -> dict[str, tuple[Callable[[], float], float]]:
    """Ratios whose floor is fixed, and not recorded."""
    promised: dict[str, tuple[Callable[[], float], float]] = {
        "a scalar call: times NumPy on scalars": (functools.partial(_method, methods.scalar_k), 3.5),
        "a first call: a trivial function's time over ours": (_first_call, 0.4),
    }
    for name in own.REPEATED:
        label = f"{name}, defined again: the catalogue's time over ours"
        promised[label] = functools.partial(_own, name), 1 / own.MOST_COST
    for figure, least in ((lives.OVER_LOOP, lives.LEAST_OVER_LOOP), (lives.OVER_SCIPY, lives.LEAST_OVER_SCIPY)):
        promised[f"lives at a hole: {figure}"] = functools.partial(_lives, figure), least
    promised["lives by elasticity: the handbook's time over theirs"] = (
        lives.elasticity_against_handbook,
        lives.LEAST_OF_HANDBOOK,
    )
    promised[f"a tip kernel: {tips.OVER_KERNELS}"] = _tip_kernel, tips.LEAST_OVER_KERNELS
    promised["lives under retardation: the nearest figure over its limit"] = retardation.nearest_limit, 1
    promised["K under a profile: the nearest figure over its limit"] = profiles.nearest_limit, 1
    for label, measure, limits in _limited():
        promised[f"{label}: its limit over its cost"] = functools.partial(_share_of_limits, measure, limits), 1
    return promised


def _limited() -> Iterator[tuple[str, Callable[[], Row], dict[str, float]]]:
    yield "a plane fit", functools.partial(plane.fit, 200_000), plane.MOST
    for label in waits.LIVES:
        yield label, functools.partial(waits.first_life, label, runs=1), waits.MOST_FOR_A_LIFE
    yield "a life to failure", functools.partial(waits.first_life_to_failure, runs=1), waits.MOST_TO_FAILURE
    for name in ("block", "rate_table"):
        yield f"a new {name}", functools.partial(waits.new_tables, name), waits.MOST_FOR_A_TABLE
    yield "Ctrl-C", waits.interrupt, waits.MOST_TO_STOP


def _share_of_limits(measure: Callable[[], Row], limits: dict[str, float]) -> float:
    """Each figure's limit over the figure, for the one that comes nearest."""
    found = measure().figures
    return min(most / max(found[name], 1e-3) for name, most in limits.items())


def main() -> None:
    settle_allocator()
    if "--record" in sys.argv:
        FLOORS.write_text(
            json.dumps({name: round(ratio() / 2, 2) for name, ratio in _ratios().items()}, indent=1) + "\n"
        )
        return
    every = cases.every_case() + cases.plane_fit_cases() + cases.elasticity_cases()
    faults = [fault for case in every for fault in vectorised.faults(case)]
    floors = json.loads(FLOORS.read_text())
    ratios = _ratios()
    for name, (ratio, floor) in _promised().items():
        ratios[name], floors[name] = ratio, round(floor, 3)
    for name, ratio in ratios.items():
        if name not in floors:
            faults.append(f"{name} has no floor; add one to {FLOORS.name}")
            continue
        best = 0.0
        for _ in range(_TRIES):
            if (best := max(best, ratio())) >= floors[name]:
                break
        else:
            faults.append(f"{name} is {best:.2f}, under its floor of {floors[name]}")
        print(f"{name}: {best:.2f} (floor {floors[name]})", flush=True)
    sys.exit("\n".join(f"FAILED {fault}" for fault in faults) or 0)


if __name__ == "__main__":
    main()
