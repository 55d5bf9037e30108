"""A life in its one or two stages: the crack as given, and then the through crack that it becomes."""

import math
from collections.abc import Mapping
from typing import NamedTuple

from ...evaluation.question import Request
from ...maths.expr import FALSE, TRUE, Expr, Number, equal, lift, where
from ...solutions import SOLUTIONS
from ...solutions.checks import Check, Severity
from ...solutions.declaration import Choice
from .crack import Crack, Doubts, all_of, lengths_of
from .loading import Loading
from .marching import START, End, march
from .outcomes import Outcome

_FEW_BLOCKS = 10


def _warning(text: str) -> Check:
    return Check(text, Severity.EXTRAPOLATED)


def _lower_bound(cause: str) -> Check:
    return _warning(f"the cycles are a lower bound, since {cause}")


class Grown(NamedTuple):
    cycles: Expr
    lengths: Mapping[str, Expr]  # of the crack as it was given
    outcome: Expr
    progress: Expr
    K: tuple[Expr, Expr, Expr]  # the largest, and that at each end
    checks: dict[Check, Expr]


class _Stage:
    def __init__(self, crack: Crack, skip: Expr = FALSE) -> None:
        self.crack, self.end = crack, march(crack, skip)
        self.limits = crack.limits(self.end.beyond)
        self.too_deep = ~all_of(self.limits[check] for check in self.limits if check in crack.depth_limits)
        self.outcome = self._outcome(self.end)
        self.lengths = crack.lengths(self.end.place)
        if "final_size" in crack.values:  # exactly, and not to within the search
            name, moved = crack.solution.grows[0], self.end.place.progress > 0
            reached = equal(self.outcome, Outcome.FINAL_SIZE) & moved
            self.lengths[name] = where(reached, crack.values["final_size"], self.lengths[name])
        slope, self.doubts = crack.slope(self.end.place), Doubts(*self.end.doubts)
        self.K = crack.front_K(self.end.place), *crack.ends_K(slope)
        if crack.share_of_law(slope) is not None:
            self.doubts = Doubts(*map(Expr.__or__, self.doubts, crack.doubts(slope)))

    def _outcome(self, end: End) -> Expr:
        crack, critical = self.crack, lift(Outcome.FRACTURE)
        if (of_law := crack.share_of_law(crack.slope(end.place))) is not None:
            of_toughness = crack.share_of_toughness(end.place)
            breaks = FALSE if of_toughness is None else (of_toughness >= of_law) | (of_toughness >= 1)
            critical = where(breaks, critical, Outcome.LEFT_RATE_TABLE)
        is_valid = all_of(crack.limits(end.place).values())
        by_rank: list[tuple[Expr, Number]] = [
            (end.critical & is_valid, critical),
            (crack.is_final(end.beyond), Outcome.FINAL_SIZE),
            (crack.yields(end.beyond) & is_valid, Outcome.NET_SECTION_YIELD),
            (self.too_deep, Outcome.BREAKTHROUGH),
            (end.stalled & is_valid, where(end.place.progress > 0, Outcome.ARRESTED, Outcome.NO_GROWTH)),
        ]
        found = lift(Outcome.LEFT_RANGE)
        for holds, outcome in reversed(by_rank):
            found = where(holds, outcome, found)
        return found

    def checks(self, applies: Expr, subject: str) -> dict[Check, Expr]:
        left = applies & equal(self.outcome, Outcome.LEFT_RANGE)
        found = {
            _lower_bound(f"{subject} left its range ({check.text})"): holds | ~left
            for check, holds in self.limits.items()
            if check.severity is not Severity.IMPOSSIBLE and check not in self.crack.depth_limits
        }
        otherwise = left & all_of(found.values())
        found[_lower_bound(f"{subject} reached the part's edge, or a size with no finite K")] = ~otherwise
        return found


def _through_crack(stage: _Stage, pause: Expr | None) -> tuple[Crack, Expr] | None:
    """The crack that it goes on as, and where its loads allow that."""
    crack, request = stage.crack, stage.crack.request
    if (way := crack.solution.breakthrough) is None or not set(way.loads) & set(request.loads):
        return None
    through = SOLUTIONS[way.solution]
    given = {**crack.start, through.grows[0]: stage.lengths[crack.solution.grows[1]]}
    start = {name: given[name] for name in through.lengths}
    options = {
        name: crack.options[name] if crack.options.get(name) in choices else choices[0]
        for name, choices in through.options.items()
    }
    own = [name for name in request.values if name in request.question.own_inputs or name in way.loads]
    chosen = tuple((name, (choice,)) for name, choice in {**options, "law": crack.options["law"]}.items())
    asked = Request(request.question, through, (*start, *own), chosen, batch=True)
    allowed = all_of(equal(request.values[load], 0) for load in request.loads if load not in way.loads)
    return Crack(asked, options, start, crack.loading, pause), allowed


def grow(request: Request, options: Mapping[str, Choice], loading: Loading, pause: Expr | None = None) -> Grown:
    crack = Crack(request, options, lengths_of(request), loading, pause)
    stage = _Stage(crack)
    grown = Grown(
        stage.end.cycles, stage.lengths, stage.outcome, stage.end.place.progress, stage.K,
        stage.checks(TRUE, "the crack"),
    )  # fmt: skip
    doubts, goes_through = stage.doubts, FALSE
    if crack.solution.breakthrough is not None:
        goes_through = equal(stage.outcome, Outcome.BREAKTHROUGH)
        if options["breakthrough"] == "continue":
            grown, doubts, goes_through = _go_through(stage, grown, goes_through)
    if pause is None:
        grown = grown._replace(checks=grown.checks | _doubts(grown, doubts, loading))
    return _from_start(crack, grown, goes_through)


def _go_through(stage: _Stage, grown: Grown, at_limit: Expr) -> tuple[Grown, Doubts, Expr]:
    """Also where the crack did go through."""
    crack, doubts, goes = stage.crack, stage.doubts, FALSE
    if found := _through_crack(stage, None if crack.pause is None else crack.pause - grown.progress):
        (through, allowed), (depth, length) = found, crack.solution.grows
        full_depth = crack.start["t"] / (2 if depth in crack.solution.halves else 1)
        goes = at_limit & allowed
        # A final size within the thickness is a depth, which the crack has now passed.
        passed = crack.values["final_size"] <= full_depth if "final_size" in crack.values else FALSE
        second = _Stage(through, skip=~goes | passed)
        grows = goes & ~passed
        outcome = where(equal(second.outcome, Outcome.NO_GROWTH), Outcome.ARRESTED, second.outcome)
        lengths = {depth: full_depth, length: second.lengths[through.solution.grows[0]]}
        grown = Grown(
            grown.cycles + where(grows, second.end.cycles, 0),
            {name: where(goes, lengths[name], value) for name, value in grown.lengths.items()},
            where(grows, outcome, where(goes, Outcome.FINAL_SIZE, grown.outcome)),
            grown.progress + where(grows, second.end.place.progress, 0),
            (
                where(goes, second.K[0], grown.K[0]),
                where(goes, math.nan, grown.K[1]),
                where(goes, second.K[0], grown.K[2]),
            ),
            grown.checks | second.checks(grows, f"the through crack, {through.solution.name},"),
        )
        doubts = Doubts(*(old | (grows & new) for old, new in zip(doubts, second.doubts, strict=True)))
    stranded, way_exists = at_limit & ~goes, bool(crack.solution.breakthrough and crack.solution.breakthrough.solution)
    cause = "the crack reached the limit of its depth, and has no through crack to go on as"
    lost = ["bending"] * ("bending" in crack.request.loads) + ["a residual stress"] * bool(crack.request.residual)
    grown.checks[_lower_bound(cause + f" under {' or '.join(lost)}" * (bool(lost) and way_exists))] = ~stranded
    return grown._replace(outcome=where(stranded, Outcome.LEFT_RANGE, grown.outcome)), doubts, goes


def _doubts(grown: Grown, doubts: Doubts, loading: Loading) -> dict[Check, Expr]:
    reversal = "K is negative at an end of the crack, and its opening under the reversed load is not counted"
    found = {_warning(reversal): ~doubts.reversed_load_opens}
    if loading.law.greatest_range is not None:
        found[_lower_bound("ΔK rose past the rate table")] = ~equal(grown.outcome, Outcome.LEFT_RATE_TABLE)
        below = "ΔK is below the rate table, whose first line is extended down to the threshold"
        found[_warning(below)] = ~doubts.below_the_table
    if loading.block_cycles:
        is_short = (grown.cycles > 0) & (grown.cycles < _FEW_BLOCKS * loading.block_cycles) & ~_is_endless(grown)
        found[_warning(f"the life is under {_FEW_BLOCKS} blocks, so the order of the cycles matters")] = ~is_short
    return found


def _is_endless(grown: Grown) -> Expr:
    return equal(grown.outcome, Outcome.NO_GROWTH) | equal(grown.outcome, Outcome.ARRESTED)


def _from_start(crack: Crack, grown: Grown, goes_through: Expr) -> Grown:
    """With the checks of the crack as it was given. One that starts too deep may go straight through."""
    checks, limits = crack.checks(crack.request.geometry()), crack.limits(START)
    starts = all_of(limits.values()) | goes_through
    for check in limits.keys() & checks.keys():
        if check.severity is not Severity.IMPOSSIBLE:
            checks[check] |= starts
    checks[Check("no life, since the crack starts outside the valid range", Severity.UNANSWERED)] = starts
    checks |= {check: holds | ~starts for check, holds in grown.checks.items()}
    for check in (check for check in checks if check.severity is Severity.NO_VALUE):
        checks[check] |= goes_through
    return grown._replace(cycles=where(_is_endless(grown), math.inf, grown.cycles), checks=checks)
