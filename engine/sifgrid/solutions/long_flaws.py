"""Long flaws: a fit's continuation from its slenderest a/c down to 0, where the front is straight.

The fit is read at its slenderest a/c, and then scaled and added to. Both changes are exactly 0 inside its own range,
and they are not even worked out unless some point of a vector needs them.
"""

import dataclasses
import functools
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

from ..maths.control import Subroutine, iterate
from ..maths.expr import Expr, Number, equal, lift, node, variable, where
from ..maths.functions import clip, exp2, log2, sqrt
from ..maths.polynomials import Polynomials, Terms, by_power, nested
from . import fitted
from .declaration import SLACK, Choice, NetSection, NetStress, Shape

_LENGTHS = ("c_over_W", "c_over_t", "c_over_R")


def onto_unit(function: Callable[[Number], Expr], value: Expr, low: float, high: float) -> Expr:
    first, last = function(low), function(high)
    return function(value) * (2 / (last - first)) - (last + first) / (last - first)


def is_straight(g: Shape) -> Expr:
    return equal(g.a_over_c, 0)


class _Altered:
    """A shape whose ratios of c go through `alter`, which answers for those that are inf/inf."""

    def __init__(self, g: Any, alter: Callable[[str, Expr], Expr]) -> None:
        self._g, self._alter = g, alter

    def __getattr__(self, name: str) -> Any:
        if name not in _LENGTHS:
            return getattr(self._g, name)
        return self._alter(name, getattr(self._g.with_values(), name))  # a copy's ratios are not checked for NaN


def in_a_longer_part(g: Shape) -> Any:
    """Where the flaw and the part are both endless, the part is the longer."""

    def alter(name: str, ratio: Expr) -> Expr:
        return where(is_straight(g) & ~equal(ratio, ratio), 0, ratio) if len(ratio.variables) > 1 else ratio

    return _Altered(g, alter)


def with_straight_front(section: NetSection, meaning: str, stress: Callable[[Shape, str, Any], Expr]) -> NetSection:
    """The same net section, with another mean stress where a/c = 0."""

    def either(g: Shape, load: str, options: Mapping[str, Choice]) -> NetStress:
        elliptical = section.stress(in_a_longer_part(g), load, options).mean
        return NetStress(where(is_straight(g), stress(g, load, options), elliptical))

    return NetSection(f"{section.meaning}. {meaning}", section.loads, either)


class Variables(NamedTuple):
    """Those of the polynomials. All but `beyond` lie within ±1."""

    beyond: Expr  # 0 at the fit's slenderest a/c, and 1 at a/c = 0
    elliptical: tuple[Expr, ...]
    straight: tuple[Expr, ...]


@dataclasses.dataclass(frozen=True)
class Extension:
    """That of one fitted crack, whose third ratio is a plate's 2c/W or a cylinder's t/R."""

    name: str
    slenderest: float
    deepest: float
    most: float  # of the third ratio
    way: str = ""  # in which a cylinder's crack runs

    def is_long(self, aspect: Expr) -> Expr:
        return aspect < self.slenderest - SLACK * self.slenderest

    def held(self, g: Shape) -> tuple[Expr, Any]:
        """a/c and the shape, with a long flaw cut back to the fit's slenderest."""

        def alter(name: str, ratio: Expr) -> Expr:
            if name == "c_over_W":
                return in_a_longer_part(g).c_over_W
            length = g.a_over_t * (1 / self.slenderest)
            return where(self.is_long(g.a_over_c), length if name == "c_over_t" else length * g.t_over_R, ratio)

        return where(self.is_long(g.a_over_c), self.slenderest, g.a_over_c), _Altered(g, alter)

    def variables(self, aspect: Expr, depth: Expr, third: Expr) -> Variables:
        """The wall's hold on a deep flaw dies away over many doublings of its length, and of a cylinder's radius."""
        slender = onto_unit(lambda k: log2(k + lift(self.slenderest * 0.002)), aspect, 0, self.slenderest)
        deep = onto_unit(lambda x: log2((x + lift(0.3)) / (1.05 - lift(x))), depth, 0, self.deepest)
        if not self.way:
            wide = onto_unit(lambda w: lift(w) * w, third, 0, self.most)
            return Variables((1 - slender) / 2, (wide, slender, deep), (deep,))
        curved = onto_unit(lambda x: log2(sqrt(lift(x)) + 0.03), third, 0, self.most)
        length = depth / (aspect + 1e-30)
        if self.way == "axial":  # a bulge dies away over √(Rt), and an oval section over R·√(R/t)
            reaches = [1 - 2 / (1 + length * sqrt(third) * rate) for rate in (0.3, third)]
        else:
            reaches = [1 - 2 / (1 + length * sqrt(third) * 0.3), clip(length * third - 1, -1, 1)]
        return Variables((1 - slender) / 2, (*reaches, curved, slender, deep), (curved, deep))

    def changes(self, g: Shape, front: str, at_ends: bool) -> Sequence[Expr]:
        """What the scale of a fit's polynomial gains, and then each factor of its angle, or its even and odd parts."""
        if front not in fitted.read(f"{self.name}_long"):
            return [lift(0)]  # a fit must run before it can be extended
        ratios = g.a_over_c, g.a_over_t, g.t_over_R if self.way else 2 * in_a_longer_part(g).c_over_W
        in_a_life, is_for_a_profile = g.stays_fixed(lift(0)), "/faces/" in front
        if in_a_life or ((g.is_repeated or is_for_a_profile) and not at_ends):
            subroutine = _subroutine(self, front, at_ends)
            call = subroutine.call(ratios, skip=~self.is_long(g.a_over_c))
            return [node("result", call, value=i) for i in range(len(subroutine.results))]
        return _in_line(self, front, at_ends, ratios)

    def worked_out(self, front: str, at_ends: bool, ratios: Sequence[Expr], is_called: bool) -> list[Expr]:
        def values(each: Sequence[Terms], variables: Sequence[Expr]) -> list[Expr]:
            return Polynomials(each).at(variables) if is_called else [nested(variables, terms) for terms in each]

        fit, (beyond, elliptical, straight) = fitted.read(f"{self.name}_long")[front], self.variables(*ratios)
        factors = values(fitted.even_and_odd(fit["front"]) if at_ends else by_power(fit["front"]), elliptical)
        scale = exp2(beyond * nested(elliptical, fit["level"])) if "level" in fit else lift(1)
        as_ellipse = [scale - 1, *(scale * beyond * factor for factor in factors)]
        as_straight: list[Number] = [-1, *values([fit["straight"]], straight), *[0] * (len(factors) - 1)]
        return [where(equal(ratios[0], 0), one, other) for one, other in zip(as_straight, as_ellipse, strict=True)]


@functools.cache
def _subroutine(long: Extension, front: str, at_ends: bool) -> Subroutine:
    ratios = [variable(f"long flaw's {name}") for name in ("a/c", "a/t", "third ratio")]
    found = long.worked_out(front, at_ends, ratios, is_called=True)
    subroutine = Subroutine(ratios, [where(long.is_long(ratios[0]), one, 0) for one in found])
    subroutine.is_rare = True
    return subroutine


class _Once(NamedTuple):
    ratios: tuple[Expr, ...]
    changes: tuple[Expr, ...]


@functools.lru_cache(maxsize=96)
def _in_line(long: Extension, front: str, at_ends: bool, ratios: tuple[Expr, ...]) -> tuple[Expr, ...]:
    """As a loop of one step or none, since scalar kernels and printed source can call no subroutine."""

    def step(state: _Once) -> _Once:
        return state._replace(changes=tuple(long.worked_out(front, at_ends, state.ratios, is_called=False)))

    factors = 2 if at_ends else fitted.read(f"{long.name}_long")[front]["front"][-1][0] + 1
    start = _Once(ratios, (lift(0),) * (1 + factors))
    return iterate(step, start, until=lambda state: ~long.is_long(state.ratios[0]), limit=1).changes
