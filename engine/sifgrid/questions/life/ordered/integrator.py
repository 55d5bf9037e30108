"""Grows a crack through the rows of its history, in their order.

The points of a vector go through the rows in step, so that they read each row once between them. Most cycles run in
one tight loop. It stops when any point needs attention, and then only the points that need it get any, so that no
point's result depends on its neighbours.
"""

from typing import NamedTuple

from ....maths.control import UNLIMITED, everywhere, iterate, unless
from ....maths.expr import FALSE, TRUE, Expr, equal, lift, where
from ....maths.functions import exp2, log2, minimum
from ....maths.memory import moved
from ....maths.solvers import boundary
from ....maths.trees import either
from ..crack import Spans, all_of, any_of
from ..ending import Doubts, Ending
from ..events import Events
from ..retardation import Retardation
from ..spectra.table import Instants
from .cycle import Cycles, Front
from .patch import NEVER, Outlook, Patch, Patches
from .recording import Record, Recorder
from .skipping import Position, Skipping, Trend

# A life with no retardation runs here for a few repeats at most, and so can afford to be right to the cycle.
_REACH, _CLOSE_REACH = 0.01, 0.0025
_HALVINGS = 40


class Place(NamedTuple):
    """In a history."""

    repeats: Expr  # that are complete
    row: Expr  # its address
    left: Expr  # of that row's cycles


class Memory(NamedTuple):
    """What one stage hands to the next."""

    place: Place
    zones: tuple[Expr, ...]


class _Causes(NamedTuple):
    is_outside: Expr  # of the limits, or past a final size, or with no K
    fractures: Expr
    yields: Expr
    is_at_rest: Expr


class _State(NamedTuple):
    row: Expr  # the address that the vector has come to
    left: Expr  # of that row's cycles; 0 for a point that is not growing
    is_waiting: Expr  # for the row at which it starts
    has_ended: Expr
    place: Place  # its repeats are kept up. The rest is where the point starts, or where it ended
    front: Front
    patch: Patch
    outlook: Outlook
    stride: Expr  # the most cycles for the next one
    gains: tuple[Expr, ...]  # with the front's advances, the growth since the last peak
    trend: Trend
    causes: _Causes
    last_row: Expr  # that was applied
    ignores_an_opening: Expr
    record: Record | None

    @property
    def is_growing(self) -> Expr:
        return ~self.is_waiting & ~self.has_ended


class _Run(NamedTuple):
    row: Expr
    front: Front


class Integrator:
    def __init__(self, events: Events, retardation: Retardation | None, recorder: Recorder | None = None) -> None:
        assert events.loading.table is not None
        self.crack, self.events, self.table, self.recorder = events.crack, events, events.loading.table, recorder
        self.patches = Patches(events, _CLOSE_REACH if retardation is None else _REACH)
        self.cycles, self.skipping = Cycles(self.crack, retardation), Skipping(self.patches, retardation)

    def cycles_at(self, place: Place) -> Expr:
        row = self.table.row(place.row)
        return place.repeats * self.table.header.cycles + (row.cycles_before + (row.count - place.left))

    def _first_state(self, spans: Spans, memory: Memory, skip: Expr) -> _State:
        front, K = self.cycles.start(memory.zones), self.patches.sample(spans).K
        patch = Patch(spans, K, (K,) * len(spans), front.advances)
        trend = self.skipping.first_trend(Position(memory.place.repeats, spans, memory.zones))
        return _State(
            self.table.first_row, lift(0), ~skip, skip, memory.place, front, patch, self.patches.first_outlook, lift(2),
            front.advances, trend, _Causes(FALSE, FALSE, FALSE, FALSE), memory.place.row, FALSE,
            self.recorder.start if self.recorder else None,
        )  # fmt: skip

    def _at_peak(self, state: _State, count: Expr) -> _State:
        front, origin = state.front, state.patch.origin
        gains = [gain + advance for gain, advance in zip(state.gains, front.advances, strict=True)]
        now = Position(state.place.repeats, state.patch.spans(front.advances), front.zones)
        trend, (repeats, spans, zones), is_at_rest = self.skipping.at_peak(state.trend, now, gains, state.has_ended)
        advances = tuple(span - first for span, first in zip(spans, origin, strict=True))
        is_undone = state.has_ended | (repeats < now.repeats)
        return state._replace(
            left=count,
            has_ended=FALSE,
            place=state.place._replace(repeats=repeats),
            front=Front(advances, zones, front.passes_the_table & ~is_undone, front.is_below_the_table),
            outlook=state.outlook._replace(calm=where(equal(repeats, now.repeats), state.outlook.calm, 0)),
            gains=tuple(-advance for advance in advances),
            trend=trend,
            causes=state.causes._replace(is_at_rest=is_at_rest),
        )

    def _renewed(self, state: _State) -> _State:
        front, cycle = state.front, Instants(state.row, lift(2))
        new = self.patches.renewed(state.patch.spans(front.advances), state.outlook, cycle)
        is_done = state.causes.is_at_rest | front.passes_the_table
        causes = _Causes(~new.can_grow, new.fractures & ~is_done, new.yields & ~is_done, state.causes.is_at_rest)
        ended = state._replace(
            left=lift(0), has_ended=TRUE, place=Place(state.place.repeats, state.row, state.left), causes=causes
        )
        goes_on = state._replace(
            front=front._replace(advances=(lift(0),) * len(front.advances)),
            patch=new.patch,
            outlook=new.outlook,
            gains=tuple(gain + advance for gain, advance in zip(state.gains, front.advances, strict=True)),
            ignores_an_opening=any_of(
                [state.ignores_an_opening, *map(self.crack.loading.ignores_an_opening, new.patch.K)]
            ),
        )
        return either(any_of([*causes, is_done]), ended, goes_on)

    def _has_left(self, patch: Patch, front: Front) -> Expr:
        return ~(patch.used(front.advances) < 1) | front.passes_the_table

    def _attended(self, state: _State) -> _State:
        """Ready for the next cycle of its row, or else ended."""
        row = self.table.row(state.row)
        starts = state.is_waiting & equal(state.row, state.place.row)
        state = state._replace(left=where(starts, state.place.left, state.left), is_waiting=state.is_waiting & ~starts)
        is_new_row = equal(state.left, row.count)
        is_unchecked = state.has_ended & (state.trend.skipped > 0)
        is_at_peak = equal(state.row, self.table.peak_row) & (is_new_row | is_unchecked)
        state = either(is_at_peak, unless(~is_at_peak, self._at_peak, state, row.count), state)
        # A row that is not a single cycle has no severity of its own.
        is_alarming = is_new_row & (minimum(row.severity, 1) >= state.outlook.alarm)
        is_due = (state.left > 0) & (starts | is_at_peak | is_alarming | self._has_left(state.patch, state.front))
        return either(is_due, unless(~is_due, self._renewed, state), state)

    def _strode(self, state: _State) -> _State:
        row = self.table.row(state.row)
        front, taken, most = self.cycles.stride(
            state.patch, state.front, row.peak, row.valley, state.left, state.stride
        )
        after = state._replace(front=front, left=state.left - taken, stride=most, last_row=state.row)
        return either(state.left > 0, after, state)

    def _ran(self, state: _State) -> _State:
        """On to the next row once all the points are done with this one, and then through the single cycles."""
        table, is_growing, goes_on = self.table, state.is_growing, everywhere(~(state.left > 0))
        wraps = goes_on & equal(state.row, table.last_row)
        first = where(wraps, table.first_row, where(goes_on, moved(state.row, table.row_size), state.row))
        alarm = where(goes_on, where(is_growing, state.outlook.alarm, NEVER), -1)
        halt = where(state.is_waiting, state.place.row, table.last_row)
        if self.recorder and state.record:
            halt = where(is_growing, self.recorder.next_halt(first, state.record), halt)

        def step(run: _Run) -> _Run:
            row = table.row(run.row)
            return _Run(moved(run.row, table.row_size), self.cycles.one(state.patch, run.front, row.peak, row.valley))

        def stops(run: _Run) -> Expr:
            is_plain = (table.row(run.row).severity < alarm) & ~equal(run.row, halt)
            return ~everywhere(is_plain & ~(is_growing & self._has_left(state.patch, run.front)))

        row, front = iterate(step, _Run(first, state.front), stops, UNLIMITED)
        return state._replace(
            row=row,
            left=where(goes_on & is_growing, table.row(row).count, state.left),
            place=state.place._replace(repeats=state.place.repeats + where(wraps & is_growing, 1, 0)),
            front=either(is_growing, front, state.front),
            last_row=where(is_growing & ~equal(row, first), moved(row, -table.row_size), state.last_row),
        )

    def _advance(self, state: _State) -> _State:
        state = self._attended(state)
        if self.recorder and state.record:
            cycles = self.cycles_at(Place(state.place.repeats, state.row, state.left))
            spans = state.patch.spans(state.front.advances)
            state = state._replace(record=self.recorder.noted(state.record, cycles, spans, state.left > 0))
        return self._ran(self._strode(state))

    def _limit(self, state: _State) -> tuple[Spans, Spans]:
        """The spans just inside the limit that the last cycles crossed, and just beyond it."""
        inside, outside = state.patch.origin, state.patch.spans(state.front.advances)
        doublings = [where(old > 0, minimum(log2(new / old), 200), 0) for new, old in zip(outside, inside, strict=True)]

        def between(x: Expr) -> Spans:
            return tuple(span * exp2(x * own) for span, own in zip(inside, doublings, strict=True))

        def allows(x: Expr) -> Expr:
            sample = self.patches.sample(between(x))
            return sample.is_inside & sample.has_K

        is_outside = state.causes.is_outside
        x = boundary(allows, 0, 1, _HALVINGS, ~is_outside)
        has_moved = all_of(equal(new, new) for new in outside)  # a rate may have no value
        found = either(has_moved, (between(x), between(x + 2.0**-_HALVINGS)), (inside, inside))
        return either(is_outside, found, (outside, outside))

    def integrate(self, spans: Spans, memory: Memory, skip: Expr) -> tuple[Ending, Memory, Record | None]:
        """Grow from `spans` until something ends it. The cycles are counted from the start of the whole life."""

        def is_over(state: _State) -> Expr:
            return everywhere(state.has_ended & ~(state.trend.skipped > 0))

        state = iterate(self._advance, self._first_state(spans, memory, skip), is_over, UNLIMITED)
        (inside, beyond), causes, events = self._limit(state), state.causes, self.events
        fractures, yields = causes.fractures, causes.yields
        cycles = self.cycles_at(state.place)
        # Near fracture one cycle can carry the crack all the way to a limit, beyond which nothing follows.
        goes_on = ~all_of(holds for check, holds in self.crack.limits(beyond).items() if check.event)
        overshoots, last = causes.is_outside & ~events.is_final(beyond) & ~goes_on, Instants(state.last_row, lift(2))
        has_grown = any_of(new > old for new, old in zip(inside, self.crack.first_spans, strict=True))
        if self.patches.toughness_ratio:
            fractures |= overshoots & has_grown & (self.patches.toughness_ratio(inside, last) >= 1)
        if self.patches.yield_ratio:
            yields |= overshoots & has_grown & (self.patches.yield_ratio(inside, last) >= 1)
        ending = Ending(
            cycles, inside, beyond, state.patch.spans(state.front.advances), fractures, state.front.passes_the_table,
            yields, causes.is_at_rest, has_grown, ~self.patches.is_bounded(beyond), FALSE,
            self.patches.sample(self.crack.first_spans).has_K,
            Doubts(state.ignores_an_opening, state.front.is_below_the_table),
        )  # fmt: skip
        record = self.recorder.last(state.record, cycles, inside, ~skip) if self.recorder and state.record else None
        return ending, Memory(state.place, state.front.zones), record
