"""One stage of a life: one solution's crack grows until an event ends it."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from ...evaluation.loaded_crack import LoadedCrack
from ...maths.expr import FALSE, Expr, Number, equal, lift, where
from ...solutions.checks import Check, Severity
from .crack import GrowingCrack, all_of
from .events import Events, FinalSize
from .growth_system import LARGEST_PROGRESS, Doubts, GrowthSystem
from .integrator import MOST_STEPS, integrate
from .loading import Loading
from .outcomes import Outcome


def lower_bound(cause: str) -> Check:
    return Check(f"the cycles are a lower bound, since {cause}", Severity.EXTRAPOLATED)


class Growth(NamedTuple):
    """What a crack comes to, in one stage or in that and all that follow."""

    cycles: Expr
    lengths: dict[str, Expr]  # the final ones, of the crack as it was given
    outcome: Expr
    has_K_at_start: Expr
    doubts: Doubts
    checks: dict[Check, Expr]  # why the cycles are a lower bound
    recorded: tuple[Expr, ...] = ()  # a history is written only if these are computed


class Stage:
    def __init__(
        self, crack: LoadedCrack, loading: Loading, values: Mapping[str, Expr], final_sizes: Sequence[FinalSize],
        skip: Expr = FALSE, record: Expr | None = None,
    ) -> None:  # fmt: skip
        self.crack = GrowingCrack(crack, loading)
        self.events = Events(self.crack, values, final_sizes)
        self.system = GrowthSystem(self.events)
        self.end = integrate(self.system, skip, record)
        self._spans, self._beyond = self.system.spans(self.end.position), self.system.spans(self.end.beyond)
        self._limits_beyond, self._last_slope = self.crack.limits(self._beyond), self.system.slope(self.end.position)
        self._events = [transition.event for transition in crack.solution.transitions]
        self.outcome = self._outcome()
        self.lengths = self._lengths()

    def reaches(self, *events: str) -> Expr:
        """Whether it ends at a limit that is marked with one of these."""
        return ~all_of(holds for check, holds in self._limits_beyond.items() if check.event in events)

    def _outcome(self) -> Expr:
        end, events, critical = self.end, self.events, lift(Outcome.FRACTURE)
        if (of_table := self._last_slope.table_ratio) is not None:
            of_toughness = events.toughness_ratio(self._spans)
            breaks = FALSE if of_toughness is None else (of_toughness >= of_table) | (of_toughness >= 1)
            critical = where(breaks, critical, Outcome.LEFT_RATE_TABLE)
        is_valid = all_of(self.crack.limits(self._spans).values())
        by_rank: list[tuple[Expr, Number]] = [
            (end.gave_up, Outcome.GAVE_UP),
            (end.is_critical & is_valid, critical),
            (events.is_final(self._beyond), Outcome.FINAL_SIZE),
            (events.yields(self._beyond) & is_valid, Outcome.NET_SECTION_YIELD),
            (self.reaches(*self._events), Outcome.BREAKTHROUGH),
            (end.has_stopped & is_valid, where(end.position.progress > 0, Outcome.ARRESTED, Outcome.NO_GROWTH)),
        ]
        found = lift(Outcome.LEFT_RANGE)
        for holds, outcome in reversed(by_rank):
            found = where(holds, outcome, found)
        return found

    def _lengths(self) -> dict[str, Expr]:
        """A final size is given exactly, and not to within the search."""
        lengths, beyond = self.crack.lengths(self._spans), self.crack.lengths(self._beyond)
        ends_there = equal(self.outcome, Outcome.FINAL_SIZE) & (self.end.position.progress > 0)
        for name, value, _ in self.events.final_sizes:
            lengths[name] = where(ends_there & (beyond[name] >= value), value, lengths[name])
        return lengths

    def _checks(self, subject: str) -> dict[Check, Expr]:
        has_left, limits = equal(self.outcome, Outcome.LEFT_RANGE), self._limits_beyond
        found = {
            check._replace(severity=Severity.EXTRAPOLATED, ends="", stops=subject): holds | ~has_left
            for check, holds in limits.items()
            if check.severity is not Severity.IMPOSSIBLE and check.event not in self._events
        }
        is_possible = all_of(holds for check, holds in limits.items() if check.severity is Severity.IMPOSSIBLE)
        for cause, holds in (
            (f"{subject} reached the part's edge", is_possible),
            (f"nothing ended the growth of {subject}".rstrip(","), self.end.beyond.progress < LARGEST_PROGRESS),
            (f"{subject} reached a size with no finite K", FALSE),
        ):
            found[lower_bound(cause)] = holds | ~(has_left & all_of(found.values()))
        gave_up = lower_bound(f"the integration gave up after {MOST_STEPS:,} steps")
        return found | {gave_up: ~equal(self.outcome, Outcome.GAVE_UP)}

    def growth(self, subject: str) -> Growth:
        """`subject` is what messages call this stage's crack."""
        doubts = self.end.doubts
        if self._last_slope.table_ratio is not None:
            doubts = Doubts(*map(Expr.__or__, doubts, self.system.doubts(self._last_slope.K)))
        lengths = {name: self.lengths[name] for name in self.crack.solution.grows}
        return Growth(self.end.cycles, lengths, self.outcome, self.end.has_K_at_start, doubts, self._checks(subject))
