"""One crack as it grows: its lengths and its K at any place, and what ends its growth."""

import functools
import math
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from ...evaluation.beta_and_k import trace_k
from ...evaluation.geometry import UNIT, Geometry, Tree
from ...evaluation.question import Request
from ...evaluation.traced import Traced
from ...maths.expr import FALSE, TRUE, Expr, lift, variable, where
from ...maths.functions import exp2, is_finite, log2, maximum, minimum, rounded
from ...solutions.checks import Check, Severity
from ...solutions.declaration import ELASTICITY, Choice
from ..largest import largest, largest_of
from ..net_section import net_section_stress
from .loading import Loading
from .marching import NEARLY_CRITICAL, Place, Slope

_LARGEST_PROGRESS = 100  # a crack in an infinite body, with no end given, must still stop
_ROUND = 0.005  # log₂(c/a) within which a step may cross a = c
_NEAR_AN_END = 10  # degrees: finite elements give no K at a free surface, so a user's front may stop short


def all_of(conditions: Iterable[Expr]) -> Expr:
    return functools.reduce(Expr.__and__, conditions, TRUE)


def lengths_of(request: Request) -> dict[str, Expr]:
    g = request.geometry()
    return {name: g.length(name) for name in request.solution.all_lengths if request.tree.path(name, UNIT)}


class Doubts(NamedTuple):
    reversed_load_opens: Expr
    below_the_table: Expr


class Crack:
    """A `Course`. It grows at the ends of a and c, at each of two tips, or else as a whole by its largest K."""

    def __init__(
        self, request: Request, options: Mapping[str, Choice], start: Mapping[str, Expr], loading: Loading,
        pause: Expr | None = None,
    ) -> None:  # fmt: skip
        """`start` holds every length. Growth also ends at the progress `pause`."""
        self.request, self.options, self.start, self.loading, self.pause = request, options, start, loading, pause
        self.solution, self.values = request.solution, request.values
        self.tree = Tree(self.solution, start)
        self.is_ellipse = self.solution.angle == "phi" and len(self.solution.grows) == 2
        self.has_two_ends = self.is_ellipse or bool(self.solution.centre)
        self.first_size = start[self.solution.grows[0]]
        self.cycling = [load for load in request.loads if load not in request.residual]
        # A table or a residual stress may have a narrow peak, which a long step would miss.
        is_smooth = self.solution.is_smooth and not request.residual
        self.longest_step = (0.7 if is_smooth else 0.05) * (1 + self.has_two_ends)
        # A step's error can pass unseen across a threshold or a table's corner, so those get a wider margin.
        self.tolerance = 3e-5 if is_smooth and loading.law.degree is not None else 2e-7
        self.has_pole = loading.law.has_pole

    def _spans(self, place: Place) -> tuple[Expr, Expr]:
        """The two lengths that double: a and c, or the tips' distances from where the crack's centre began."""
        first, second = self.start[self.solution.grows[0]], self.start[self.solution.grows[-1]]
        return rounded(first * exp2(place.first)), rounded(second * exp2(place.progress - place.first))

    def lengths(self, place: Place) -> dict[str, Expr]:
        (first, second), grows, centre = self._spans(place), self.solution.grows, self.solution.centre
        if self.is_ellipse:
            return {grows[0]: first, grows[1]: second}
        if centre:
            return {grows[0]: (first + second) / 2, centre: self.start[centre] - (first - second) / 2}
        return {name: self.start[name] * exp2(place.progress) for name in grows}

    def size(self, place: Place) -> Expr:
        return self.lengths(place)[self.solution.grows[0]]

    def _geometry(self, lengths: Mapping[str, Expr]) -> Geometry:
        return Geometry(self.tree, {**self.values, **self.start, **lengths})

    def ends(self, g: Geometry, loads: Sequence[str] = ()) -> list[Traced]:
        """K where the crack grows, under `loads` or else under all."""
        if self.is_ellipse:
            low, high = self.solution.front or (0, 90)
            nearest = (min(max(phi, low), high) for phi in (90, 0))
            angles = (phi if abs(phi - end) <= _NEAR_AN_END else end for phi, end in zip(nearest, (90, 0), strict=True))
            points = (Geometry(g.tree, {**g.values, "phi_deg": lift(phi)}) for phi in angles)
            return [trace_k(self.request, self.options, point, loads) for point in points]
        if self.has_two_ends:
            tips = self.solution.options["tip"]
            return [trace_k(self.request, {**self.options, "tip": tip}, g, loads) for tip in tips]
        return [largest(self.request, self.options, g, loads=loads)]

    def checks(self, g: Geometry) -> dict[Check, Expr]:
        total = Traced(())
        for end in self.ends(g):
            total.require(end.checks)
        return total.checks

    def limits(self, place: Place) -> dict[Check, Expr]:
        """The checks that end growth. They need no β, and a fit that is never valid still grows its crack."""
        checks = self.checks(self._geometry(self.lengths(place)))
        return {
            check: holds
            for check, holds in checks.items()
            if check.severity is not Severity.NO_VALUE and holds.variables
        }

    @functools.cached_property
    def depth_limits(self) -> set[Check]:
        if self.solution.breakthrough is None:
            return set()
        g = self._geometry({name: variable(name) for name in self.start})
        declared = [*self.solution.valid, *(limit for formula in self.solution.formulas for limit in formula.valid)]
        depths = [limit.holds(g) for limit in declared if limit.quantity in ("a/t", "2a/t")]
        return {check for check, holds in self.checks(g).items() if any(holds is depth for depth in depths)}

    def is_final(self, place: Place) -> Expr:
        return self.size(place) >= self.values["final_size"] if "final_size" in self.values else FALSE

    def yields(self, place: Place) -> Expr:
        if "yield_strength" not in self.values:
            return FALSE
        loads = {load: self.values[load] * self.loading.peak for load in self.request.loads}
        stress = net_section_stress(self.request, self.options, self._geometry(self.lengths(place)), loads)
        return stress >= self.values["yield_strength"]

    def goes_on(self, place: Place) -> Expr:
        within = place.progress < (_LARGEST_PROGRESS if self.pause is None else self.pause)
        return all_of(self.limits(place).values()) & within & ~self.is_final(place) & ~self.yields(place)

    def to_landmark(self, place: Place, share: Expr) -> Expr:
        found = lift(math.inf)
        if "final_size" in self.values:  # just past it, so that it is found as closely in a short life as in a long one
            left = log2(self.values["final_size"] / self.first_size) - place.first
            found = 1.1 * (log2(self.values["final_size"] / self.size(place)) if self.solution.centre else left) / share
        if self.is_ellipse and self.options.get("fit") != ELASTICITY:  # the handbooks change formula at a = c
            shape = log2(self.start[self.solution.grows[1]] / self.first_size) + place.progress - 2 * place.first
            ahead = shape / (2 * share - 1)
            found = where((abs(shape) > _ROUND) & (ahead > 0), minimum(found, ahead), found)
        return found

    def slope(self, place: Place) -> Slope:
        g = self._geometry(self.lengths(place))
        ends = self.ends(g, self.cycling)
        held = self.ends(g, self.request.residual) if self.request.residual else [Traced((lift(0),))]
        K_first, K_second, *residual = (part[end].values[0] for part in (ends, held) for end in (0, -1))
        size, (first, second) = self.size(place), self._spans(place)
        opens = (holds for end in ends for check, holds in end.checks.items() if check.severity is Severity.NO_VALUE)
        sound = all_of(opens) & is_finite(sum(residual, K_first + K_second))
        if not self.has_two_ends:
            rate = self.loading.rate(K_first, residual[0], size)
            pace = where(rate > 0, math.log(2) * size / rate, math.inf)
            return Slope(lift(1), where(sound, pace, math.nan), K_first, K_second, *residual)
        # Each length's relative rate, times both lengths, which spares two divisions.
        of_first = self.loading.rate(K_first, residual[0], size) * second
        of_second = self.loading.rate(K_second, residual[1], size) * first
        scale = 1 / (of_first + of_second)
        pace = where(of_first + of_second > 0, math.log(2) * first * second * scale, math.inf)
        return Slope(of_first * scale, where(sound, pace, math.nan), K_first, K_second, *residual)

    def front_K(self, place: Place, floor: Expr | None = None) -> Expr:
        """The largest, over the loading's `peak`. Below `floor` it is only roughly found."""

        def shifted(options: Mapping[str, Choice], g: Geometry) -> Traced:
            parts = (trace_k(self.request, options, g, loads) for loads in (self.cycling, self.request.residual))
            return Traced((self.loading.at_peak(*(part.values[0] for part in parts)),))

        g = self._geometry(self.lengths(place))
        if self.request.residual:
            return largest_of(shifted, self.request, self.options, g, floor=floor).values[0]
        return largest(self.request, self.options, g, floor).values[0]

    def ends_K(self, slope: Slope) -> tuple[Expr, Expr]:
        """Likewise at each end."""
        return self.loading.at_peak(*slope.ends[0]), self.loading.at_peak(*slope.ends[1])

    def share_of_toughness(self, place: Place) -> Expr | None:
        if "toughness" not in self.values:
            return None
        critical = self.values["toughness"] / self.loading.peak
        return self.front_K(place, NEARLY_CRITICAL * critical) / critical

    def share_of_law(self, slope: Slope) -> Expr | None:
        first, second = (self.loading.share_of_law(*end) for end in slope.ends)
        return None if first is None or second is None else maximum(first, second)

    def tip_severity(self, slope: Slope) -> Expr:
        shares = [lift(0), self.share_of_law(slope)]
        if "toughness" in self.values:
            shares.append(maximum(*self.ends_K(slope)) * (self.loading.peak / self.values["toughness"]))
        return functools.reduce(maximum, (share for share in shares if share is not None))

    def severity(self, place: Place) -> Expr | None:
        shares = self.share_of_toughness(place), self.share_of_law(self.slope(place))
        known = [share for share in shares if share is not None]
        return functools.reduce(maximum, known) if known else None

    def doubts(self, slope: Slope) -> Doubts:
        closed = FALSE if self.request.residual else (slope.K_first < 0) | (slope.K_second < 0)
        extended = self.loading.is_extended(*slope.ends[0]) | self.loading.is_extended(*slope.ends[1])
        return Doubts(closed & self.loading.reverses, extended)
