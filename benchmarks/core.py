"""β on scattered points and on grids, against NumPy and against `np.full`, the cost of merely filling the result."""

import functools
import itertools
import math
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numpy as np

import sifgrid as sg

from . import cases
from .baselines.part_through_holes import hole_corner_tension_as_printed
from .cases import Case
from .timing import RUNS, Call, Row, best_times, check_same, on_threads, with_range

HOLE_GRID: dict[str, Any] = {
    "a_over_c": np.linspace(0.2, 2, 32),
    "a_over_t": np.linspace(0.01, 0.8, 32),
    "D_over_t": np.linspace(1, 4, 16),
    "W_over_D": np.linspace(10, 40, 32),  # some points are extrapolated
    "phi_deg": np.linspace(0, 90, 46),
}
HEADLINE = [cases.case("surface_crack"), cases.case("hole_corner_crack")]
_HELPER = ThreadPoolExecutor(1)


def scattered(case: Case, count: int, rounds: int = 5) -> Row:
    ours, theirs = cases.scattered(case, count)
    check_same(ours(), theirs(), case.tolerance)
    one, two, numpy = best_times(on_threads(1, ours), on_threads(2, ours), theirs, rounds=rounds, least=0.1)
    return Row(
        case.label,
        {"ns, 1 thread": 1e9 * one / count, "× NumPy, 1 thread": numpy / one, "× NumPy, 2 threads": numpy / two},
    )


def grid(case: Case, axes: dict[str, np.ndarray], rounds: int = 5) -> Row:
    ours, theirs = cases.on_grid(case, axes)
    beta = ours()["beta"].values
    check_same(beta, theirs(), case.tolerance)
    shape, size = beta.shape, beta.size
    del beta
    sweep, full, numpy = best_times(
        on_threads(2, ours), functools.partial(np.full, shape, 1.0), theirs, rounds=rounds, least=0.1
    )
    return Row(
        case.label, {"grid ns": 1e9 * sweep / size, "grid × NumPy": numpy / sweep, "grid ÷ np.full": sweep / full}
    )


def small(case: Case) -> Row:
    figures = {}
    for count in (100, 10_000):
        ours, numpy = best_times(*cases.scattered(case, count))
        figures[f"× NumPy, {count:,} points"] = numpy / ours
    return Row(case.label, figures)


def scattered_headline() -> Iterator[Row]:
    for case in HEADLINE:
        yield scattered(case, 4_000_000)


def hole_grid() -> Iterator[Row]:
    """Against NumPy twice: with the factors in the handbook's order, and grouped by hand to spare full-size work."""
    ours, grouped = cases.on_grid(HEADLINE[1], HOLE_GRID)
    k, x, hole, width, phi = np.ix_(*HOLE_GRID.values())
    as_printed = functools.partial(hole_corner_tension_as_printed, k, x, hole, width, np.radians(phi))
    beta = ours()["beta"].values
    for theirs in (as_printed, grouped):
        check_same(beta, theirs())
    rivals: dict[str, Call] = {
        "÷ np.full": functools.partial(np.full, beta.shape, 1.0),
        "÷ two threads that fill β and status": functools.partial(_fill, beta.size),
        "× NumPy as printed": as_printed,
        "× NumPy grouped by hand": grouped,
    }
    own, *others = np.transpose([best_times(on_threads(2, ours), *rivals.values(), least=0.1) for _ in range(RUNS)])
    yield Row("ns, 2 threads", with_range(1e9 * own / beta.size))
    for label, times in zip(rivals, others, strict=True):
        yield Row(label, with_range(own / times if label.startswith("÷") else times / own))


def _fill(size: int) -> None:
    beta, status = np.empty(size), np.empty(size, np.uint8)

    def fill(half: slice) -> None:
        beta[half], status[half] = 1.0, 1

    helper = _HELPER.submit(fill, slice(size // 2))
    fill(slice(size // 2, None))
    helper.result()


def few_axes() -> Iterator[Row]:
    """A point of a grid that has no factor to reuse, against a scattered point."""
    for name in ("center_crack", "edge_crack", "hole_through_crack", "offset_crack"):
        case, axes = cases.case(name), cases.grid_axes(name, 1e7)
        calls = cases.on_grid(case, axes)[0], cases.scattered(case, math.prod(map(len, axes.values())))[0]
        times = best_times(*(on_threads(count, call) for count in (1, 2) for call in calls), least=0.1)
        figures = {"÷ scattered, 1 thread": times[0] / times[1], "2 threads": times[2] / times[3]}
        yield Row(f"{name}, {len(axes)} {'axis' if len(axes) == 1 else 'axes'}", figures)


def axis_orders() -> Iterator[Row]:
    """The hole grid in all 120 orders of its axes, and with `cracks` as a last axis of two."""

    grids: list[dict[str, Any]] = [dict(order, cracks=1) for order in itertools.permutations(HOLE_GRID.items())]
    grids.append(HOLE_GRID | {"cracks": [1, 2]})
    sweeps = [on_threads(2, functools.partial(sg.sweep, "hole_corner_crack", **axes)) for axes in grids]
    sizes = [sweep()["beta"].size for sweep in sweeps]
    seconds = best_times(*sweeps, rounds=4)
    *times, short = (1e9 * taken / size for taken, size in zip(seconds, sizes, strict=True))
    for label, time in (("worst order", max(times)), ("cracks = [1, 2] last", short)):
        yield Row(label, {"÷ best order": time / min(times)})


def catalogue() -> Iterator[Row]:
    for case in cases.every_case():
        points = 2e6 if case.solution == "notch_crack" else 2e7
        parts = (
            scattered(case, 2_000_000, rounds=3),
            small(case),
            grid(case, cases.grid_axes(case.solution, points), rounds=3),
        )
        yield Row(case.label, {name: figure for part in parts for name, figure in part.figures.items()})
