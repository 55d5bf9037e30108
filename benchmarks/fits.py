"""What the elasticity fits cost beside the handbook's formulas."""

import functools
from collections.abc import Iterator

import sifgrid as sg

from . import cases
from .cases import Case
from .core import HOLE_GRID
from .timing import Row, best_times, on_threads

COST = "÷ handbook fit"
# These have no handbook formula of their own.
_RELATIVES = {
    "cylinder_axial_surface_crack": "surface_crack",
    "cylinder_circumferential_surface_crack": "surface_crack",
    "offset_hole_corner_crack": "hole_corner_crack",
}


def _rival(case: Case) -> Case:
    """The same load by the handbook; or tension, its cheapest, where it has no formula for that load."""
    if case.solution in _RELATIVES:
        same = cases.case(_RELATIVES[case.solution], case.options["loading"])
    else:
        same = Case(case.solution, case.options | {"fit": "handbook"})
    return same if same.has_formula else Case(same.solution, same.options | {"loading": "tension"})


def scattered(case: Case, count: int, rounds: int = 5) -> Row:
    calls = (
        functools.partial(sg.beta, one.solution, **cases.scattered_lengths(one.solution, count), **one.options)
        for one in (case, _rival(case))
    )
    ours, handbook = best_times(*(on_threads(1, call) for call in calls), rounds=rounds)
    return Row(case.label.removesuffix(", elasticity"), {"ns": 1e9 * ours / count, COST: ours / handbook})


def hole_grid(loading: str, rounds: int = 10) -> Row:
    sweep = functools.partial(sg.sweep, "hole_corner_crack", **HOLE_GRID, cracks=1, loading=loading)
    calls = (on_threads(2, functools.partial(sweep, fit=fit)) for fit in ("elasticity", "handbook"))
    ours, handbook = best_times(*calls, rounds=rounds, least=0.1)
    return Row(f"the hole grid, {loading}", {"ns": 1e9 * ours / sweep()["beta"].size, COST: ours / handbook})


def fits() -> Iterator[Row]:
    for case in cases.elasticity_cases():
        yield scattered(case, 2_000_000)
    yield from map(hole_grid, ("tension", "bending", "bearing"))
