"""The cycles of a life: one stress ratio, or a block that repeats. Growth is their mean, with no retardation."""

import functools
from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from ...maths.expr import FALSE, ONE, Expr, equal, lift, where
from ...maths.functions import maximum, minimum, power
from ...maths.trees import Tree, either
from .rates.laws import Law
from .spectra.table import Block, Cycle

_LOWEST_RATIO = -100  # R has no bound as a crack shuts, and by then the crack has all but stopped
Add = Callable[[Tree, Expr, Expr, Expr], Tree]  # from the total so far, and a cycle's maximum K, R and share


class PointK(NamedTuple):
    """K at one growing point."""

    cyclic: Expr  # under the loads that cycle, at the values given
    constant: Expr | None = None  # under the others, such as a residual stress


class Loading:
    """Cycles with no constant load beside them, so that each has the same R at every point and size."""

    def __init__(self, law: Law, values: Mapping[str, Expr]) -> None:
        self.law, self._ratio = law, values.get("stress_ratio", lift(0))
        address = values.get("block", values.get("sequence"))
        self._block = None if address is None else Block(address)
        header = self._block.header if self._block else None
        self.peak: Expr = header.peak if header else ONE
        self.trough: Expr = header.trough if header else self._ratio
        self.ratios = (header.lowest_ratio, header.highest_ratio) if header else (self._ratio, self._ratio)
        self.block_cycles: Expr | None = header.cycles if header else None
        self.reverses = self.trough < 0

    def _over_rows(self, add: Callable[[Tree, Cycle], Tree], start: Tree, opening_only: bool) -> Tree:
        if self._block is None:
            return add(start, Cycle(ONE, self._ratio, self._ratio, ONE))
        header = self._block.header
        return self._block.fold(add, start, header.opening_rows if opening_only else header.rows)

    def _over_cycles(self, add: Add[Tree], start: Tree, K: PointK) -> Tree:
        """`add` each cycle that opens the crack."""
        return self._over_rows(lambda total, row: add(total, row.maximum * K.cyclic, row.ratio, row.share), start, True)

    def _mean_rate(self, K: PointK, size: Expr) -> Expr:
        return self._over_cycles(lambda total, top, R, share: total + share * self.law.rate(top, R, size), lift(0), K)

    def maximum_K(self, K: PointK) -> Expr:
        """Of any cycle."""
        return self.peak * K.cyclic

    def rate(self, K: PointK, size: Expr) -> Expr:
        """The mean da/dN."""
        if (degree := self.law.degree) is None:
            return self._mean_rate(K, size)
        # The sum over the block is then made only once in a life.
        return where(K.cyclic > 0, self._mean_rate(PointK(ONE), ONE) * power(K.cyclic, degree), 0)

    def is_below_the_table(self, K: PointK) -> Expr:
        if self.law.last_range is None:
            return FALSE
        return self._over_cycles(lambda found, top, R, _: found | self.law.is_below_the_table(top, R), FALSE, K)

    def _largest_range(self, K: PointK) -> Expr:
        return self._over_cycles(lambda most, top, R, _: maximum(self.law.entry(top, R), most), lift(0), K)

    def table_ratio(self, K: PointK) -> Expr | None:
        """The largest ΔK over the last in the rate table, if the law is one."""
        last = self.law.last_range
        return None if last is None else K.cyclic * (self._largest_range(PointK(ONE)) / last)

    def ignores_an_opening(self, K: PointK) -> Expr:
        """Whether the reversed load opens a crack that the given load closes, which no cycle here counts."""
        return (K.cyclic < 0) & self.reverses


class ShiftedLoading(Loading):
    """Cycles beside a constant load, whose K adds to both ends of each: it shifts R, and not ΔK."""

    def __init__(self, law: Law, values: Mapping[str, Expr], constant_loads: Sequence[Expr]) -> None:
        super().__init__(law, values)
        absent = functools.reduce(Expr.__and__, (equal(load, 0) for load in constant_loads))
        self.ratios = either(absent, self.ratios, (lift(_LOWEST_RATIO), ONE))

    def _over_cycles(self, add: Add[Tree], start: Tree, K: PointK) -> Tree:
        def add_if_open(total: Tree, row: Cycle) -> Tree:
            top, bottom = (
                _shifted(pick(row.maximum * K.cyclic, row.minimum * K.cyclic), K) for pick in (maximum, minimum)
            )
            return either(top > 0, add(total, top, maximum(bottom / top, _LOWEST_RATIO), row.share), total)

        return self._over_rows(add_if_open, start, opening_only=False)

    def maximum_K(self, K: PointK) -> Expr:
        return _shifted(maximum(self.peak * K.cyclic, self.trough * K.cyclic), K)

    def rate(self, K: PointK, size: Expr) -> Expr:
        return self._mean_rate(K, size)

    def table_ratio(self, K: PointK) -> Expr | None:
        last = self.law.last_range
        return None if last is None else self._largest_range(K) / last

    def ignores_an_opening(self, K: PointK) -> Expr:
        return FALSE


def _shifted(cyclic: Expr, K: PointK) -> Expr:
    return cyclic if K.constant is None else cyclic + K.constant
