"""How one crack grew. Each stage records its steps as it takes them, and then writes evenly spaced rows from those."""

from __future__ import annotations

import dataclasses
import functools
from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ...compiler.stages import Array
from ...evaluation.beta_and_k import over_options
from ...evaluation.call import Call
from ...evaluation.compute import compute
from ...evaluation.outputs import Output
from ...evaluation.question import Request
from ...evaluation.traced import Traced
from ...maths.control import UNLIMITED, iterate, never
from ...maths.expr import Expr, equal, lift, where
from ...maths.memory import moved, read, whole, write
from ...maths.trees import either, leaves
from ...solutions.declaration import Choice
from ...solutions.entry import Solution
from ...solutions.growth import GrowingPoint
from .integrator import MOST_STEPS, Step
from .stage import Stage
from .stages import Path, Recorder
from .tracing import FINAL, grown

if TYPE_CHECKING:
    import xarray as xr

ROWS = 401  # of each stage


class _Place(NamedTuple):
    """Rows are written from the last to the first, since it is the last step whose address is known."""

    number: Expr
    step: Expr  # the address of the step that holds it
    row: Expr  # its own address


def _input(what: str, path: Path) -> str:
    return " ".join((what, *path))


def _write_rows(request: Request, stage: Stage, path: Path) -> Expr:
    """Each is the cycles of this stage so far, its growing lengths, its largest K, and K at each growing point."""
    system, end, like = stage.system, stage.end, Step.none(stage.system.start)
    assert end.record is not None
    size = len(leaves(like))

    def write_row(place: _Place) -> _Place:
        progress = end.position.progress * (place.number / (ROWS - 1))
        address = iterate(
            lambda step: moved(step, -size),
            place.step,
            lambda step: ~(read(step, like).start.progress > progress),
            UNLIMITED,
        )
        step = read(address, like)
        fraction = where(equal(step.length, 0), 0, (progress - step.start.progress) / step.length)
        within = step.position_at(fraction), step.cycles_at(fraction)
        position, cycles = either(equal(place.number, ROWS - 1), (end.position, end.cycles), within)
        spans, at_points = system.spans(position), map(system.loading.maximum_K, system.slope(position).K)
        lengths = (stage.crack.lengths(spans)[name] for name in stage.crack.solution.grows)
        row = cycles, *lengths, stage.events.largest_K(spans), *at_points
        return _Place(place.number - 1, address, write(place.row, row))

    last = _Place(lift(ROWS - 1), moved(end.record, -size), whole(request.values[_input("rows", path)]))
    return iterate(write_row, last, never, ROWS).row


def _recorded(request: Request) -> Traced:
    def trace(options: Mapping[str, Choice]) -> Traced:
        recorder = Recorder(
            lambda path: whole(request.values[_input("steps", path)]), functools.partial(_write_rows, request)
        )
        growth, found = grown(request, options, recorder)
        written = functools.reduce(Expr.__or__, growth.recorded)
        return Traced((growth.cycles, *growth.lengths.values(), written), found.checks)

    return over_options(request, trace)


def _stages(
    solution: Solution, names: Mapping[str, str], path: Path = ()
) -> Iterator[tuple[Path, Solution, Mapping[str, str]]]:
    """Every stage that a life may have, with the name there of each length of the first that is still growing."""
    yield path, solution, names
    for transition in solution.transitions:
        if transition.solution is not None:
            later = {first: transition.continued[name] for first, name in names.items() if name in transition.continued}
            yield from _stages(transition.solution, later, (*path, transition.event))


def _columns(
    first: Solution, final: Mapping[str, float], stage: Solution, names: Mapping[str, str], rows: Array
) -> dict[str, Array]:
    """One stage's rows, under the names of the crack as it was given."""
    lengths = dict(zip(stage.grows, rows[:, 1:].T, strict=False))
    largest, *at_points = rows[:, 1 + len(stage.grows) :].T

    def K_at(point: GrowingPoint) -> Array:
        if stage is first:
            return at_points[first.points.index(point)]
        same = [K for other, K in zip(stage.points, at_points, strict=True) if other.length == names.get(point.length)]
        return np.max(same, axis=0) if same else np.full(ROWS, np.nan)

    return {
        "cycles": rows[:, 0],
        **{name: lengths[names[name]] if name in names else np.full(ROWS, final[name]) for name in first.grows},
        "K": largest,
        **{f"K_{point.name}": K_at(point) for point in first.points if len(first.points) > 1},
    }


def history_of(call: Call) -> xr.Dataset:
    """`call` is the life of one crack, with plain numbers."""
    import xarray as xr

    solution, kind = call.solution, Output("ratio", always_answered=True)
    stages, buffers = list(_stages(solution, {name: name for name in solution.grows})), {}
    for path, stage, _ in stages:
        # Only the pages that are written take any memory.
        buffers[_input("steps", path)] = np.empty((MOST_STEPS + 1, 7 + 5 * len(stage.points)))
        buffers[_input("rows", path)] = np.full((ROWS, 2 + len(stage.grows) + len(stage.points)), np.nan)
    question = dataclasses.replace(
        call.question,
        trace=_recorded,
        outputs=dict.fromkeys(("cycles", *(FINAL + name for name in solution.grows), "written"), kind),
        optional={**call.question.optional, **dict.fromkeys(buffers, "ratio")},
    )
    addresses = {name: float(buffer.ctypes.data) for name, buffer in buffers.items()}
    cycles, *lengths, _ = compute(question, solution, "ignore", False, {**call.numbers, **addresses})

    final, parts = dict(zip(solution.grows, lengths, strict=True)), list[dict[str, Array]]()
    for path, stage, names in stages:
        rows = buffers[_input("rows", path)][::-1]
        if not np.isnan(rows[0, 0]):
            rows[:, 0] += parts[-1]["cycles"][-1] if parts else 0
            parts.append(_columns(solution, final, stage, names, rows))
    columns = {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}
    for name, value in {"cycles": cycles, **final}.items():  # a life may be infinite, or end in a transition
        columns[name][-1] = value

    def labelled(name: str) -> xr.DataArray:
        dimension = "length" if name in final else "ratio" if name == "cycles" else "intensity"
        return call.units.attach(xr.DataArray(columns[name], dims="step"), dimension)

    return xr.Dataset({name: labelled(name) for name in columns}, attrs={"solution": solution.name})
