"""What one cycle does to a crack, and what a run of equal cycles does."""

from collections.abc import Sequence
from typing import NamedTuple

from ....maths import rough
from ....maths.control import subroutine
from ....maths.expr import FALSE, Expr, lift, where
from ....maths.functions import clip, floor, log2, maximum, minimum, rounded
from ....maths.trees import either
from ..crack import GrowingCrack, total
from ..loading import stress_ratio
from ..rates.laws import Law
from ..retardation import Retardation, Retarded
from ..spectra.table import Instant
from .patch import Patch, measures

_RATE_CHANGE = 0.01  # within one stride, which then errs by about 1e-5
_NEGLIGIBLE = 1e-9  # of the spans; a point that slides along a threshold would otherwise take every cycle by itself


class Front(NamedTuple):
    """All that a cycle changes."""

    advances: tuple[Expr, ...]  # of each point, since its patch was made
    zones: tuple[Expr, ...]  # as `retardation` has them; none without it
    passes_the_table: Expr
    is_below_the_table: Expr


def _rate(law: Law, top: Expr, bottom: Expr, size: Expr, reduction: Expr | None) -> tuple[Expr, Expr, Expr]:
    """da/dN, and whether the cycle lies past the law's table or below it."""
    spread = top - bottom
    if reduction is not None:
        top, bottom = top - reduction, bottom - reduction
    if (powers := law.powers) is None:
        opens, R = top > 0, stress_ratio(top, bottom)
        is_past = FALSE if law.last_range is None else opens & (law.entry(top, R) >= law.last_range)
        return where(opens, law.rate(top, R, size), 0), is_past, opens & law.is_below_the_table(top, R)
    (C, n, gamma), K_range = powers, minimum(top, spread)
    if gamma is None:
        doublings = n * rough.log2(K_range) + log2(C)
    else:
        doublings = (n * gamma) * rough.log2(K_range) + ((n * (1 - gamma)) * rough.log2(top) + log2(C))
    grows = K_range > 0 if "threshold" not in law.values else (K_range > 0) & (K_range >= law.values["threshold"])
    return where(grows, rough.exp2(doublings), 0), FALSE, FALSE


class Cycles:
    def __init__(self, crack: GrowingCrack, retardation: Retardation | None) -> None:
        self.crack, self.retardation = crack, retardation
        self._felt_once = subroutine(self._felt)

    def _felt(self, patch: Patch, front: Front, peak: Instant, valley: Instant) -> tuple[Front, tuple[Expr, ...]]:
        """The front with this cycle's zones, before it has grown; and each point's rate."""
        sizes = self.crack.sizes(patch.spans(front.advances))
        rates, zones, is_past, is_below = [], [], front.passes_the_table, front.is_below_the_table
        for i, (loading, K) in enumerate(zip(self.crack.loadings, patch.K_at(front.advances), strict=True)):
            (top, bottom), retarded = loading.top_and_bottom(K, peak, valley), Retarded()
            if self.retardation is not None:
                opening = maximum(top, 0)
                retarded = self.retardation.retarded(opening, maximum(front.zones[i], 0))
                zones.append(maximum(front.zones[i], opening * opening))
            rate, past, below = _rate(loading.law, top, bottom, sizes[i], retarded.reduction)
            rates.append(rounded(rate * retarded.factor))  # so that a subroutine gives the same bits as a loop
            if loading.law.last_range is not None:
                is_past, is_below = is_past | past, is_below | below
        return Front(front.advances, tuple(zones), is_past, is_below), tuple(rates)

    def _grown(self, front: Front, growth: Sequence[Expr]) -> Front:
        advances = tuple(advance + more for advance, more in zip(front.advances, map(rounded, growth), strict=True))
        if self.retardation is None:
            return front._replace(advances=advances)
        used = self.retardation.zone_per_length
        zones = tuple(zone - more * used for zone, more in zip(front.zones, growth, strict=True))
        return front._replace(advances=advances, zones=zones)

    def one(self, patch: Patch, front: Front, peak: Instant, valley: Instant) -> Front:
        return self._grown(*self._felt(patch, front, peak, valley))

    def stride(
        self, patch: Patch, front: Front, peak: Instant, valley: Instant, left: Expr, most: Expr
    ) -> tuple[Front, Expr, Expr]:
        """The front after some of the `left` cycles of a row, how many those are, and the `most` for the next stride.

        Several cycles grow at the mean of the first one's rate and the last one's. If those differ too much, only
        the first is taken.
        """
        first, rates = self._felt_once(patch, front, peak, valley)
        within_patch = (1 - patch.used(front.advances)) / patch.used(rates)
        tried = minimum(left, minimum(most, floor(where(within_patch < 1e15, maximum(within_patch, 0), 1e15)) + 1))
        before_last = self._grown(first, [(tried - 1) * rate for rate in rates])
        last, later = self._felt_once(patch, before_last, peak, valley)

        def relative(amounts: Sequence[Expr]) -> Expr:
            return total(amount / span for amount, span in zip(amounts, measures(patch.origin), strict=True))

        change = relative([abs(new - old) for new, old in zip(later, rates, strict=True)])
        error = change / (_RATE_CHANGE * relative(rates) + _NEGLIGIBLE / tried)
        is_taken = (tried > 1) & (error <= 1) & ~last.passes_the_table
        rest = [old + tried / 2 * (new - old) for new, old in zip(later, rates, strict=True)]
        taken = where(is_taken, tried, minimum(left, 1))
        following = floor(clip(tried * where(last.passes_the_table, 0.25, 0.8 / error), 2, 4 * maximum(most, tried)))
        after = either(is_taken, self._grown(last, rest), self._grown(first, [taken * rate for rate in rates]))
        return after, taken, where(tried > 1, minimum(following, 1e15), most)

    def start(self, zones: Sequence[Expr]) -> Front:
        return Front((lift(0),) * len(self.crack.points), tuple(zones), FALSE, FALSE)
