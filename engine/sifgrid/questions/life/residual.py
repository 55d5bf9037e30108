"""The cycles of a life under a residual stress, whose K adds to both ends of each: it shifts R, and not ΔK."""

import functools
from collections.abc import Callable, Mapping, Sequence

import numpy as np

from ...maths.expr import FALSE, Expr, Number, equal, lift, where
from ...maths.functions import maximum, minimum
from .laws import Law
from .loading import Loading
from .reading import Rows

_LEAST_RATIO = -100  # R has no bound as a crack shuts, and by then the crack has all but stopped


class ShiftedLoading(Loading):
    def __init__(self, law: Law, values: Mapping[str, Expr], block: Rows, residual: Sequence[str]) -> None:
        super().__init__(law, values, block)
        greatest, least, cycles = np.array(block or [(1, 0, 1)], float).T
        self._rows = (greatest, least, cycles / cycles.sum()) if block else None  # a cycle below 0 may now open it
        self.trough = lift(least.min()) if block else self.ratio
        absent = functools.reduce(Expr.__and__, (equal(values[name], 0) for name in residual))
        self.ratios = where(absent, self.ratios[0], _LEAST_RATIO), where(absent, self.ratios[1], 1)

    def _over_open_cycles(
        self, fold: Callable[[Expr, Expr, Expr, Expr], Expr], start: Number, K: Expr, residual: Expr
    ) -> Expr:
        """`fold` takes a cycle's greatest K in place of its multiple."""

        def add(total: Expr, greatest: Expr, least: Expr, share: Expr) -> Expr:
            top, bottom = (pick(greatest * K, least * K) + residual for pick in (maximum, minimum))
            return where(top > 0, fold(total, top, maximum(bottom / top, _LEAST_RATIO), share), total)

        return self._over_cycles(add, start)

    def at_peak(self, K: Expr, residual: Expr) -> Expr:
        return (maximum(self.peak * K, self.trough * K) + residual) * (1 / self.peak)

    def rate(self, K: Expr, residual: Expr, size: Expr) -> Expr:
        return self._over_open_cycles(lambda sum_, top, R, n: sum_ + n * self.law.rate(top, R, size), 0, K, residual)

    def is_extended(self, K: Expr, residual: Expr) -> Expr:
        if self.law.greatest_range is None:
            return FALSE
        count = self._over_open_cycles(lambda n, top, R, _: where(self.law.is_extended(top, R), 1, n), 0, K, residual)
        return count > 0

    def share_of_law(self, K: Expr, residual: Expr) -> Expr | None:
        if (greatest := self.law.greatest_range) is None:
            return None
        entry = self._over_open_cycles(lambda most, top, R, _: maximum(self.law.entry(top, R), most), 0, K, residual)
        return entry / greatest
