"""The cycles of a life, and the K that they cause: one stress ratio, or a spectrum that repeats."""

import copy
import functools
import math
from collections.abc import Callable, Mapping
from typing import NamedTuple, Self

from ...evaluation.loaded_crack import LoadedCrack
from ...maths.expr import FALSE, ONE, Expr, equal, lift, where
from ...maths.functions import exp2, maximum, minimum, power
from ...maths.trees import Tree, either
from .rates.laws import Law
from .spectra.table import Instant, Instants, Level, Miscount, SpectrumTable, fold

LOWEST_RATIO = -100  # R has no bound as a crack shuts, and by then the crack has all but stopped
Add = Callable[[Tree, Expr, Expr, Expr], Tree]  # from the total so far, and a cycle's maximum K, R and share


class PointK(NamedTuple):
    """K at one growing point."""

    cyclic: tuple[Expr, ...]  # under each group of the loads that cycle, at the values given
    constant: Expr | None = None  # under the others, such as a residual stress


class Motion(NamedTuple):
    """How a load moves with the spectrum."""

    column: int = 0
    only_pushes: bool = False  # as a pin does

    def at(self, instant: Instant) -> Expr:
        load = lift(instant[self.column])
        return maximum(load, 0) if self.only_pushes else load


def stress_ratio(top: Expr, bottom: Expr) -> Expr:
    return maximum(bottom / top, LOWEST_RATIO)


class Loading:
    """Loads that all move in proportion, with no constant one, so that a cycle has one R at every point and size."""

    def __init__(self, law: Law, values: Mapping[str, Expr], motions: Mapping[str, Motion]) -> None:
        self.law, self.motions, self._ratio = law, motions, values.get("stress_ratio", lift(0))
        self.columns = 1 + max(motion.column for motion in motions.values())
        address = values.get("block", values.get("sequence"))
        self.table = None if address is None else SpectrumTable(address, self.columns)
        header = self.table.header if self.table else None
        self.peak: Expr = header.peak if header else ONE
        self.trough: Expr = header.trough if header else self._ratio
        self.ratios = (header.lowest_ratio, header.highest_ratio) if header else (self._ratio, self._ratio)

    def with_law(self, law: Law) -> Self:
        changed = copy.copy(self)
        changed.law = law
        return changed

    def renamed(self, names: Mapping[str, str]) -> Self:
        """For the crack that follows a transition. `names` gives each of its loads from ours."""
        changed = copy.copy(self)
        changed.motions = {theirs: self.motions[ours] for theirs, ours in names.items() if ours in self.motions}
        return changed

    @property
    def is_proportional(self) -> bool:
        return True

    def _groups(self) -> list[Motion]:
        return [Motion()]

    def loads_by_group(self, crack: LoadedCrack) -> list[tuple[str, ...]]:
        """The loads whose K may be summed before any cycle is applied."""
        return [crack.cyclic_loads]

    def K_at(self, K: PointK, instant: Instant) -> Expr:
        parts = [group.at(instant) * part for group, part in zip(self._groups(), K.cyclic, strict=True)]
        return functools.reduce(Expr.__add__, parts if K.constant is None else [*parts, K.constant])

    def top_and_bottom(self, K: PointK, peak: Instant, valley: Instant) -> tuple[Expr, Expr]:
        """The maximum and the minimum K of one cycle. It does nothing unless the first is above 0."""
        opening = PointK((maximum(K.cyclic[0], 0),))
        return self.K_at(opening, peak), self.K_at(opening, valley)

    def most(self, measure: Callable[[Instant], Expr], instants: Instants | None = None) -> Expr:
        """The largest value of a `measure` that is convex in the loads, at these instants or else at any."""
        if instants is None and self.columns == 1:
            return maximum(measure((self.peak,)), measure((self.trough,)))
        assert self.table is not None
        among = instants or self.table.extremes
        return fold(lambda most, now: maximum(measure(now), most), lift(-math.inf), *among, self.table.instant)

    def maximum_K(self, K: PointK) -> Expr:
        """Of any cycle."""
        return self.peak * K.cyclic[0]

    def _over_levels(self, add: Callable[[Tree, Level], Tree], start: Tree, opening_only: bool) -> Tree:
        if self.table is None:
            return add(start, Level((ONE,), (self._ratio,), ONE, self._ratio, None, None))
        return self.table.over_levels(add, start, opening_only)

    def _over_cycles(self, add: Add[Tree], start: Tree, K: PointK) -> Tree:
        """`add` each cycle that opens the crack."""
        return self._over_levels(lambda total, x: add(total, x.peak[0] * K.cyclic[0], x.ratio, x.share), start, True)

    def _mean_rate(self, K: PointK, size: Expr) -> Expr:
        return self._over_cycles(lambda total, top, R, share: total + share * self.law.rate(top, R, size), lift(0), K)

    def rate(self, K: PointK, size: Expr) -> Expr:
        """The mean da/dN."""
        (cyclic,) = K.cyclic
        if self.table and (powers := self.law.powers):
            return where(cyclic > 0, powers[0] * self._mean_power(cyclic) * power(cyclic, powers[1]), 0)
        if (degree := self.law.degree) is None:
            return self._mean_rate(K, size)
        # The sum over the spectrum is then made only once in a life.
        return where(cyclic > 0, self._mean_rate(PointK((ONE,)), ONE) * power(cyclic, degree), 0)

    def _mean_power(self, K: Expr) -> Expr:
        """Of the cycles' ranges, in Paris's law or Walker's. The spectrum has their logarithms ready."""
        assert self.law.powers is not None
        (_, n, gamma), threshold = self.law.powers, self.law.values.get("threshold")

        def add(total: Expr, level: Level) -> Expr:
            log = level.log_range if gamma is None else level.log_peak + gamma * (level.log_range - level.log_peak)
            share = 1 - maximum(level.ratio, 0)
            grows = share > 0 if threshold is None else (share > 0) & (level.peak[0] * K * share >= threshold)
            return total + where(grows, level.share * exp2(n * log), 0)

        return self._over_levels(add, lift(0), opening_only=True)

    def is_below_the_table(self, K: PointK) -> Expr:
        if self.law.last_range is None:
            return FALSE
        return self._over_cycles(lambda found, top, R, _: found | self.law.is_below_the_table(top, R), FALSE, K)

    def grows_beyond_the_table(self, K: PointK) -> Expr:
        """Whether too much of the growth comes from cycles beyond a table over R."""
        excess = self.law.growth_beyond_the_table
        return self._over_cycles(lambda total, top, R, share: total + share * excess(top, R), lift(0), K) > 0

    def _largest_range(self, K: PointK) -> Expr:
        return self._over_cycles(lambda most, top, R, _: maximum(self.law.entry(top, R), most), lift(0), K)

    def table_ratio(self, K: PointK) -> Expr | None:
        """The largest ΔK over the last in the rate table, if the law is one."""
        last = self.law.last_range
        return None if last is None else K.cyclic[0] * (self._largest_range(PointK((ONE,))) / last)

    def ignores_an_opening(self, K: PointK) -> Expr:
        """Whether the reversed load opens a crack that the given load closes, which no cycle here counts."""
        return (K.cyclic[0] < 0) & (self.trough < 0)

    def miscount(self, K: PointK) -> Expr:
        """The share of the damage that is lost because the cycles were counted on another mix of the columns."""
        assert self.table is not None

        def nearer(best: tuple[Expr, Expr], mix: Miscount) -> tuple[Expr, Expr]:
            parts = (mix.direction[group.column] * part for group, part in zip(self._groups(), K.cyclic, strict=True))
            nearness = abs(functools.reduce(Expr.__add__, parts))
            return either(nearness > best[0], (nearness, mix.loss), best)

        return self.table.over_miscounts(nearer, (lift(0), lift(0)))[1]


class CombinedLoading(Loading):
    """Loads whose K is summed anew at both ends of each cycle: constant ones, a pin's, or those of several columns."""

    def __init__(self, law: Law, values: Mapping[str, Expr], motions: Mapping[str, Motion], keeps_R: Expr) -> None:
        super().__init__(law, values, motions)
        self.ratios = either(keeps_R, self.ratios, (lift(LOWEST_RATIO), ONE))

    @property
    def is_proportional(self) -> bool:
        return False

    def _groups(self) -> list[Motion]:
        return sorted(set(self.motions.values()))

    def loads_by_group(self, crack: LoadedCrack) -> list[tuple[str, ...]]:
        return [tuple(load for load in crack.cyclic_loads if self.motions[load] == one) for one in self._groups()]

    def top_and_bottom(self, K: PointK, peak: Instant, valley: Instant) -> tuple[Expr, Expr]:
        ends = self.K_at(K, peak), self.K_at(K, valley)
        return maximum(*ends), minimum(*ends)

    def maximum_K(self, K: PointK) -> Expr:
        return self.most(functools.partial(self.K_at, K))

    def _over_cycles(self, add: Add[Tree], start: Tree, K: PointK) -> Tree:
        def add_if_open(total: Tree, level: Level) -> Tree:
            top, bottom = self.top_and_bottom(K, level.peak, level.valley)
            return either(top > 0, add(total, top, stress_ratio(top, bottom), level.share), total)

        return self._over_levels(add_if_open, start, opening_only=False)

    def rate(self, K: PointK, size: Expr) -> Expr:
        return self._mean_rate(K, size)

    def table_ratio(self, K: PointK) -> Expr | None:
        last = self.law.last_range
        return None if last is None else self._largest_range(K) / last

    def ignores_an_opening(self, K: PointK) -> Expr:
        return FALSE


def loading_of(crack: LoadedCrack, law: Law, values: Mapping[str, Expr], columns: tuple[str, ...]) -> Loading:
    """`columns` names the load of each column of the sequence, unless all the loads follow one."""
    motions = {
        load: Motion(columns.index(load) if columns else 0, bool(crack.solution.load(load).pushed_by))
        for load in crack.cyclic_loads
    }
    # Where compression does nothing and R is never shifted, it makes no difference that a pin cannot pull.
    clips = law.feels_compression and any(motion.only_pushes for motion in motions.values())
    if len(columns) < 2 and not clips and not crack.constant_loads:
        return Loading(law, values, motions)
    are_absent = (equal(crack.geometry.values[load], 0) for load in crack.constant_loads)
    return CombinedLoading(law, values, motions, functools.reduce(Expr.__and__, are_absent, lift(len(columns)) < 2))
