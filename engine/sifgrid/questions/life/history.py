"""How one crack grew.

At the mean rate, each stage records its steps as it takes them, and then writes evenly spaced rows from those. Cycle
by cycle, it writes rows as it goes.
"""

from __future__ import annotations

import dataclasses
import functools
import itertools
from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ...compiler.stages import Array
from ...evaluation.call import Call
from ...evaluation.compute import compute
from ...evaluation.outputs import Output
from ...evaluation.question import Request
from ...evaluation.traced import Traced
from ...maths.control import UNLIMITED, iterate, never, subroutine
from ...maths.expr import Expr, equal, integer, lift, where
from ...maths.memory import moved, read, whole, write
from ...maths.trees import either, leaves
from ...solutions.entry import Solution
from ...solutions.growth import GrowingPoint
from .continuing import BROKEN_LIGAMENT, CONTINUING_SIZE, is_hole, stages_of
from .crack import Spans
from .events import Events
from .far_crack import FAR
from .loading import Loading
from .mean.growth_system import GrowthSystem
from .mean.integrator import MOST_STEPS, End, Step
from .ordered.recording import MOST_ROWS, Recorder
from .stage import Growth, Path
from .tracing import FINAL, in_two_passes

if TYPE_CHECKING:
    import xarray as xr

ROWS, ORDERED_ROWS = 401, 4000  # of each stage: at the mean rate, and at most when it goes cycle by cycle
_PASSES = ("first", "second")


class _Place(NamedTuple):
    """Rows are written from the last to the first, since it is the last step whose address is known."""

    number: Expr
    step: Expr  # the address of the step that holds it
    row: Expr  # its own address


def _described(events: Events, spans: Spans) -> tuple[Expr, ...]:
    """A row after its cycles: the growing lengths, the largest K, and K at each of the solution's points."""
    crack = events.crack
    K, lengths = crack.K_at_points(spans, crack.named_points)[0], map(crack.lengths(spans).__getitem__, crack.grows)
    return *lengths, events.largest_K(spans), *map(crack.loading.maximum_K, K)


@dataclasses.dataclass(frozen=True)
class _Historian:
    request: Request
    name: str  # of its pass

    def _address(self, what: str, path: Path) -> Expr:
        return whole(self.request.values[" ".join((self.name, what, *path))])

    def steps(self, path: Path) -> Expr:
        return self._address("steps", path)

    def recorder(self, events: Events, path: Path) -> Recorder:
        assert events.loading.table is not None
        describe = subroutine(functools.partial(_described, events))
        return Recorder(self._address("ordered", path), describe, events.loading.table.row_size)

    def rows_from_steps(self, system: GrowthSystem, end: End, path: Path) -> Expr:
        """Their cycles are those of this stage alone."""
        assert end.record is not None
        like = Step.none(system.start)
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
            position, cycles = either(equal(place.number, ROWS - 1), (end.position, end.ending.cycles), within)
            row = cycles, _described(system.events, system.spans(position))
            return _Place(place.number - 1, address, write(place.row, row))

        last = _Place(lift(ROWS - 1), moved(end.record, -size), self._address("rows", path))
        return iterate(write_row, last, never, ROWS).row


def _recorded(request: Request) -> Traced:
    def outputs(growth: Growth, checks: Traced, loading: Loading) -> tuple[Expr, ...]:
        written = where(equal(functools.reduce(Expr.__or__, growth.recorded), integer(0)), 0, 1)
        return growth.cycles, *growth.lengths.values(), written

    return in_two_passes(request, outputs, [_Historian(request, name) for name in _PASSES])


class _Layout(NamedTuple):
    """What the rows of one stage hold."""

    path: Path
    grows: tuple[str, ...]
    points: tuple[GrowingPoint, ...]
    names: Mapping[str, str]  # for each length of the first stage that is still growing, its name here
    title: str = ""


def _layouts(solution: Solution, names: Mapping[str, str], path: Path = ()) -> Iterator[_Layout]:
    """Of every stage that a life may have."""
    yield _Layout(path, solution.grows, solution.points, names)
    for transition in solution.transitions:
        if transition.solution is not None:
            later = {first: transition.continued[name] for first, name in names.items() if name in transition.continued}
            yield from _layouts(transition.solution, later, (*path, transition.event))


def _layouts_to_failure(hole: Solution) -> Iterator[_Layout]:
    stages = stages_of(hole)
    for i, (title, solution) in enumerate(stages):
        path, grows = tuple(stage.name for stage in stages[1 : i + 1]), (*solution.grows, FAR.length)
        if title == BROKEN_LIGAMENT:
            yield _Layout(path, solution.grows, solution.points, {FAR.length: "c"}, title)
        else:
            yield _Layout(path, grows, (*solution.points, FAR), {name: name for name in grows}, title)


def _columns(first: _Layout, final: Mapping[str, float], stage: _Layout, rows: Array) -> dict[str, Array]:
    """One stage's rows, under the names of the crack as it was given."""
    lengths, names = dict(zip(stage.grows, rows[:, 1:].T, strict=False)), stage.names
    largest, *at_points = rows[:, 1 + len(stage.grows) :].T

    def K_at(point: GrowingPoint) -> Array:
        if stage is first:
            return at_points[first.points.index(point)]
        same = [K for other, K in zip(stage.points, at_points, strict=True) if other.length == names.get(point.length)]
        return np.max(same, axis=0) if same else np.full(len(rows), np.nan)

    return {
        "cycles": rows[:, 0],
        **{name: lengths[names[name]] if name in names else np.full(len(rows), final[name]) for name in first.grows},
        "K": largest,
        **{f"K_{point.name}": K_at(point) for point in first.points if len(first.points) > 1},
    }


def _thinned(rows: Array) -> Array:
    """The rows written cycle by cycle, without those of skips that were undone, and evenly spread along the curve."""
    rows = rows[: np.count_nonzero(rows[:, 1])]
    if len(rows):
        rows = rows[np.r_[rows[:-1, 0] < np.minimum.accumulate(rows[:0:-1, 0])[::-1], True]]
    if len(rows) <= ORDERED_ROWS:
        return rows
    way = rows[:, 0] / rows[-1, 0] + 0.1 * np.log(rows[:, 1] / rows[0, 1])
    places = np.searchsorted(np.maximum.accumulate(way), np.linspace(way[0], way.max(), ORDERED_ROWS - 1))
    return rows[np.unique(np.r_[places, len(rows) - 1])]


def _rows_of_stage(buffers: Mapping[str, Array], name: str, path: Path, before: float) -> Array:
    mean, ordered = (buffers[" ".join((name, what, *path))] for what in ("rows", "ordered"))
    mean, ordered = mean[::-1].copy(), _thinned(ordered)
    if np.isnan(mean[0, 0]) or (len(ordered) and mean[-1, 0] == 0):
        return ordered
    mean[:, 0] += before
    return np.concatenate([mean, ordered[ordered[:, 0] > mean[-1, 0] + 0.5]])


def history_of(call: Call) -> xr.Dataset:
    """`call` is the life of one crack, with plain numbers."""
    import xarray as xr

    solution, kind = call.solution, Output("ratio", always_answered=True)
    to_failure, buffers = CONTINUING_SIZE in call.numbers and is_hole(solution), {}
    stages = list(_layouts_to_failure(solution) if to_failure else _layouts(solution, {x: x for x in solution.grows}))
    for stage, name in itertools.product(stages, _PASSES):
        # Only the pages that are written take any memory.
        path, width = stage.path, 2 + len(stage.grows) + len(stage.points)
        buffers[" ".join((name, "steps", *path))] = np.empty((MOST_STEPS + 1, 7 + 5 * len(stage.points)))
        buffers[" ".join((name, "rows", *path))] = np.full((ROWS, width), np.nan)
        buffers[" ".join((name, "ordered", *path))] = np.zeros((MOST_ROWS, width))
    question = dataclasses.replace(
        call.question,
        trace=_recorded,
        outputs=dict.fromkeys(("cycles", *(FINAL + name for name in stages[0].grows), "written"), kind),
        optional={**call.question.optional, **dict.fromkeys(buffers, "ratio")},
    )
    addresses = {name: float(buffer.ctypes.data) for name, buffer in buffers.items()}
    cycles, *lengths, _ = compute(question, solution, "ignore", False, {**call.numbers, **addresses})

    final, parts, titles = dict(zip(stages[0].grows, lengths, strict=True)), list[dict[str, Array]](), list[str]()
    last_pass = _PASSES[bool(len(_rows_of_stage(buffers, _PASSES[1], (), 0)))]
    for stage in stages:
        if len(rows := _rows_of_stage(buffers, last_pass, stage.path, parts[-1]["cycles"][-1] if parts else 0)):
            parts.append(_columns(stages[0], final, stage, rows))
            titles += [stage.title] * len(rows)
    columns = {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}
    for name, value in {"cycles": cycles, **final}.items():  # a life may be infinite, or end in a transition
        columns[name][-1] = value

    def labelled(name: str) -> xr.DataArray:
        dimension = "length" if name in final else "ratio" if name == "cycles" else "intensity"
        return call.units.attach(xr.DataArray(columns[name], dims="step"), dimension)

    coords = {"stage": ("step", titles)} if to_failure else {}
    return xr.Dataset({name: labelled(name) for name in columns}, coords, attrs={"solution": solution.name})
