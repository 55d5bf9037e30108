"""The cycles of a life: one stress ratio, or a block that repeats. Growth is their mean, with no retardation."""

from collections.abc import Callable, Mapping

import numpy as np

from ...maths.expr import FALSE, ONE, Expr, Number, integer, iterate, lift, where
from ...maths.functions import integer_sum, lookup, maximum, power
from .laws import Law
from .reading import Rows

Fold = Callable[[Expr, Expr, Expr, Expr], Expr]  # from the total so far, and a cycle's multiple, R and share


class Loading:
    """K is always that under the loads that cycle, as given. Only a `ShiftedLoading` has a `residual` K beside it."""

    def __init__(self, law: Law, values: Mapping[str, Expr], block: Rows) -> None:
        self.law, self.ratio = law, values.get("stress_ratio", lift(0))
        greatest, least, cycles = np.array(block or [(1, 0, 1)], float).T
        self.peak, self.block_cycles = float(greatest.max()), float(cycles.sum()) if len(block) > 1 else 0.0
        opens = greatest > 0
        ratios = least[opens] / greatest[opens]
        self._rows = (greatest[opens], ratios, cycles[opens] / cycles.sum()) if block else None
        growing = ratios[ratios < 1] if (ratios < 1).any() else [0]
        self.ratios = (lift(min(growing)), lift(max(growing))) if block else (self.ratio, self.ratio)
        self.reverses = lift(least.min()) < 0 if block else self.ratio < 0

    def _over_cycles(self, fold: Fold, start: Number) -> Expr:
        if (rows := self._rows) is None:
            return fold(lift(start), ONE, self.ratio, ONE)

        def add(row: Expr, total: Expr) -> tuple[Expr, Expr]:
            return integer_sum(row, integer(1)), fold(total, *(lookup(column, row) for column in rows))

        return iterate(add, (integer(0), start), lambda *_: FALSE, limit=len(rows[0]))[1]

    def _mean(self, K: Expr, size: Expr) -> Expr:
        return self._over_cycles(lambda total, peak, R, share: total + share * self.law.rate(peak * K, R, size), 0)

    def at_peak(self, K: Expr, residual: Expr) -> Expr:
        """The greatest K of any cycle, over `peak`."""
        return K

    def rate(self, K: Expr, residual: Expr, size: Expr) -> Expr:
        """The mean da/dN."""
        if (degree := self.law.degree) is None:
            return self._mean(K, size)
        return where(K > 0, self._mean(ONE, ONE) * power(K, degree), 0)  # the sum is then made only once

    def is_extended(self, K: Expr, residual: Expr) -> Expr:
        if self.law.greatest_range is None:
            return FALSE
        return self._over_cycles(lambda found, peak, R, _: found | self.law.is_extended(peak * K, R), FALSE)

    def share_of_law(self, K: Expr, residual: Expr) -> Expr | None:
        """K over the greatest that the law covers."""
        if (greatest := self.law.greatest_range) is None:
            return None
        return K * (self._over_cycles(lambda top, peak, R, _: maximum(self.law.entry(peak, R), top), 0) / greatest)
