"""One stage of a life: one solution's crack grows until an event ends it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple, Protocol

from ...evaluation.traced import Traced
from ...maths.expr import FALSE, Expr, Number, equal, lift, where
from ...maths.trees import either
from ...solutions.checks import Check, Severity
from .conventions import Conventions
from .crack import GrowingCrack, all_of
from .ending import Doubts, Ending
from .events import Events, FinalSize
from .loading import Loading, PointK
from .mean.growth_system import GrowthSystem
from .mean.integrator import MOST_STEPS, End, integrate
from .ordered.integrator import Integrator, Memory
from .ordered.recording import Recorder
from .outcomes import Outcome
from .rates.laws import TOLERATED_SHARE
from .retardation import Retardation
from .truncation import truncation_on_the_way

Path = tuple[str, ...]  # the events that lead to a stage
_MOST_MISCOUNTED = 0.02


class Historian(Protocol):
    """Where the stages of one crack write down its growth."""

    def steps(self, path: Path) -> Expr:
        """The address for the steps at the mean rate."""

    def rows_from_steps(self, system: GrowthSystem, end: End, path: Path) -> Expr: ...

    def recorder(self, events: Events, path: Path) -> Recorder: ...


@dataclass(frozen=True)
class Service:
    """All that a life needs besides its crack.

    It grows at the mean rate unless it has a `retardation`, or a `handover`: the cycles after which order counts.
    """

    loading: Loading
    strengths: Mapping[str, Expr]  # a toughness and a yield strength, where they end the life
    conventions: Conventions
    stops_at_breakthrough: bool = False
    retardation: Retardation | None = None
    handover: Expr | None = None
    historian: Historian | None = None


class Past(NamedTuple):
    """What the stages so far leave to the next."""

    cycles: Expr
    memory: Memory | None  # where growth cycle by cycle starts, or has come to


def lower_bound(cause: str) -> Check:
    return Check(f"the cycles are a lower bound, since {cause}", Severity.EXTRAPOLATED)


class Growth(NamedTuple):
    """What a crack comes to, in one stage or in that and all that follow."""

    cycles: Expr  # from the start of the life
    lengths: dict[str, Expr]  # the final ones, of the crack as it was given
    outcome: Expr
    has_K_at_start: Expr
    doubts: Doubts
    checks: dict[Check, Expr]  # why the life is extrapolated
    recorded: tuple[Expr, ...] = ()  # a history is written only if these are computed
    stages: tuple[Expr, ...] = ()  # for a hole that is followed to failure

    def followed_by(self, later: "Growth", follows: Expr, lengths: dict[str, Expr]) -> "Growth":
        """Both together, for the cracks whose `later` growth `follows`."""
        causes = Traced((), dict(self.checks))
        causes.require({check: holds | ~follows for check, holds in later.checks.items()})
        outcome = where(equal(later.outcome, Outcome.NO_GROWTH), Outcome.ARRESTED, later.outcome)
        return Growth(
            where(follows, later.cycles, self.cycles),
            lengths,
            where(follows, outcome, self.outcome),
            self.has_K_at_start,
            self.doubts.joined(Doubts(*(follows & doubt for doubt in later.doubts))),
            causes.checks,
            (*self.recorded, *later.recorded),
        )


class Stage:
    def __init__(
        self,
        crack: GrowingCrack,
        service: Service,
        final_sizes: Sequence[FinalSize],
        past: Past,
        skip: Expr,
        path: Path,
    ) -> None:
        self.crack = crack
        self.events, self._service, self._path = Events(self.crack, service.strengths, final_sizes), service, path
        self._recorded: list[Expr] = []
        self.end, self.past = self._grown(past, skip)
        self._limits_beyond = self.crack.limits(self.end.beyond)
        self._events = [transition.event for transition in crack.solution.transitions]
        self.outcome = self._outcome()
        self.lengths = self._lengths()

    def _at_mean_rate(self, past: Past, skip: Expr, most_cycles: Expr | None) -> tuple[Ending, Expr]:
        system, historian = GrowthSystem(self.events), self._service.historian
        end = integrate(system, skip, most_cycles, historian.steps(self._path) if historian else None)
        self._recorded += [historian.rows_from_steps(system, end, self._path)] if historian else []
        cycles = past.cycles + end.ending.cycles if self._path else end.ending.cycles
        return end.ending._replace(cycles=cycles), end.is_paused

    def _in_order(self, spans: Sequence[Expr], memory: Memory, skip: Expr) -> tuple[Ending, Memory]:
        historian = self._service.historian
        recorder = historian.recorder(self.events, self._path) if historian else None
        integrator = Integrator(self.events, self._service.retardation, recorder)
        ending, memory, record = integrator.integrate(tuple(spans), memory, skip)
        self._recorded += [record.address] if record else []
        return ending, memory

    def _grown(self, past: Past, skip: Expr) -> tuple[Ending, Past]:
        handover, memory = self._service.handover, past.memory
        if memory is None:
            ending = self._at_mean_rate(past, skip, None)[0]
        elif handover is None:
            ending, memory = self._in_order(self.crack.first_spans, memory, skip)
        else:
            is_due = past.cycles >= handover
            mean, is_paused = self._at_mean_rate(past, skip | is_due, handover - past.cycles)
            is_ordered = ~skip & (is_due | is_paused)
            ordered, memory = self._in_order(mean.spans, memory, ~is_ordered)
            ordered = ordered._replace(doubts=ordered.doubts.joined(mean.doubts))
            ending = either(is_ordered, ordered, mean)
        return ending, Past(ending.cycles, memory)

    def reaches(self, *events: str) -> Expr:
        """Whether it ends at a limit that is marked with one of these."""
        return ~all_of(holds for check, holds in self._limits_beyond.items() if check.event in events)

    def _outcome(self) -> Expr:
        end = self.end
        is_valid = all_of(self.crack.limits(end.spans).values())
        by_rank: list[tuple[Expr, Number]] = [
            (end.gave_up, Outcome.GAVE_UP),
            (end.fractures & is_valid, Outcome.FRACTURE),
            (end.passes_the_table & is_valid, Outcome.LEFT_RATE_TABLE),
            (self.events.is_final(end.beyond), Outcome.FINAL_SIZE),
            (end.yields & is_valid, Outcome.NET_SECTION_YIELD),
            (self.reaches(*self._events), Outcome.BREAKTHROUGH),
            (end.has_stopped & is_valid, where(end.has_grown, Outcome.ARRESTED, Outcome.NO_GROWTH)),
        ]
        found = lift(Outcome.LEFT_RANGE)
        for holds, outcome in reversed(by_rank):
            found = where(holds, outcome, found)
        return found

    def _lengths(self) -> dict[str, Expr]:
        """A final size is given exactly, and not to within the search."""
        lengths, beyond = self.crack.lengths(self.end.spans), self.crack.lengths(self.end.beyond)
        ends_there = equal(self.outcome, Outcome.FINAL_SIZE) & self.end.has_grown
        for name, value, _ in self.events.final_sizes:
            lengths[name] = where(ends_there & (beyond[name] >= value), value, lengths[name])
        return lengths

    def _lower_bounds(self, subject: str) -> dict[Check, Expr]:
        has_left, limits = equal(self.outcome, Outcome.LEFT_RANGE), self._limits_beyond
        found = {
            check._replace(severity=Severity.EXTRAPOLATED, ends="", stops=subject): holds | ~has_left
            for check, holds in limits.items()
            if check.severity is not Severity.IMPOSSIBLE and check.event not in self._events
        }
        is_possible = all_of(holds for check, holds in limits.items() if check.severity is Severity.IMPOSSIBLE)
        for cause, holds in (
            (f"{subject} reached the part's edge", is_possible),
            (f"nothing ended the growth of {subject}".rstrip(","), ~self.end.is_boundless),
            (f"{subject} reached a size with no finite K, or with no rate", FALSE),
        ):
            found[lower_bound(cause)] = holds | ~(has_left & all_of(found.values()))
        gave_up = lower_bound(f"the integration gave up after {MOST_STEPS:,} steps")
        return found | {gave_up: ~equal(self.outcome, Outcome.GAVE_UP)}

    def _at_both_ends(self) -> list[tuple[Loading, PointK]]:
        """K at each growing point, at the stage's start and at its end."""
        crack, ends = self.crack, (self.crack.first_spans, self.end.spans)
        return [pair for spans in ends for pair in zip(crack.loadings, crack.K_at_points(spans)[0], strict=True)]

    def _counting(self) -> dict[Check, Expr]:
        """Whether the cycles of several columns were counted on nearly the right mix."""
        if self.crack.loading.columns == 1:
            return {}
        text = (
            f"the loads peak at different times, and their count misses over {_MOST_MISCOUNTED:.0%} of this crack's "
            "damage. Give count_on, with weights in the ratio of the loads' K"
        )
        are_near = all_of(~(abs(loading.miscount(K)) > _MOST_MISCOUNTED) for loading, K in self._at_both_ends())
        return {Check(text, Severity.EXTRAPOLATED): are_near}

    def _beyond_the_table(self) -> dict[Check, Expr]:
        """A few small cycles lie beyond any table over R, so they are judged by their share of the growth."""
        if self.crack.loading.law.last_range is None:
            return {}
        are_few = all_of(~loading.grows_beyond_the_table(K) for loading, K in self._at_both_ends())
        text = f"over {TOLERATED_SHARE:.0%} of the growth is extrapolated: below the rate table, or above its last R"
        return {Check(text, Severity.EXTRAPOLATED): are_few}

    def growth(self, subject: str, gives_way: Expr | None = None) -> Growth:
        """`subject` is what messages call this stage's crack. Where it `gives_way`, its end is no lower bound."""
        end, bounds = self.end, self._lower_bounds(subject)
        bounds = bounds if gives_way is None else {check: holds | gives_way for check, holds in bounds.items()}
        checks = bounds | self._counting() | self._beyond_the_table() | truncation_on_the_way(self.crack, end.spans)
        lengths = {name: self.lengths[name] for name in self.crack.grows}
        return Growth(end.cycles, lengths, self.outcome, end.has_K_at_start, end.doubts, checks, (*self._recorded,))
