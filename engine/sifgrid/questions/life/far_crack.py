"""A crack at a hole, together with a through crack on the other side of that hole.

The far crack has the K of `offset_hole_two_cracks`, with the first crack taken as a through crack of its length c. The
first crack keeps its own K, and gains what the far crack adds to that of such a through crack.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from ...evaluation.geometry import Geometry, Tree
from ...evaluation.loaded_crack import LoadedCrack
from ...evaluation.traced import Traced
from ...maths.control import subroutine
from ...maths.expr import Expr, lift
from ...maths.functions import maximum, minimum
from ...profiles.loads import with_profiles
from ...solutions.checks import Check
from ...solutions.declaration import ELASTICITY
from ...solutions.entry import Solution
from ...solutions.growth import GrowingPoint
from ...solutions.several_cracks import OFFSET_HOLE_TWO_CRACKS
from ..largest import largest
from .conventions import Conventions
from .crack import GrowingCrack, Spans, limits_of
from .loading import Loading
from .spectra.table import Instants

FAR = GrowingPoint("c2", tip="c2")
# In diameters. A further edge is put here, just inside the fit's range, since a nearer edge only raises K.
_FURTHEST_EDGE = 14.99


def edges(values: Mapping[str, Expr]) -> tuple[Expr, Expr]:
    """From the hole's centre to the edge that the first crack runs toward, and to the other."""
    return (values["b"], values["W"] - values["b"]) if "b" in values else (values["W"] / 2,) * 2


def recast(crack: LoadedCrack, solution: Solution, lengths: Mapping[str, Expr]) -> LoadedCrack:
    """Another solution's crack of these lengths, under the same loads."""
    solution = with_profiles(solution) if crack.solution.profile_names else solution
    others = {name: value for name, value in crack.geometry.values.items() if name not in crack.geometry.tree.names}
    growing = tuple(lengths[name] for name in solution.grows)
    geometry = Geometry(Tree(solution, lengths), {**others, **lengths}, is_repeated=True, growing=growing)
    return LoadedCrack(geometry, {"fit": ELASTICITY}, crack.loads)


class _FarSide(NamedTuple):
    K: Expr  # of the far crack
    gain: Expr  # in the first crack's K


class WithFarCrack(GrowingCrack):
    def __init__(self, start: LoadedCrack, loading: Loading, conventions: Conventions, far_length: Expr) -> None:
        super().__init__(start, loading, conventions)
        self.grows, self.named_points = (*self.grows, FAR.length), (*self.named_points, FAR)
        self.points, self.loadings = (*self.points, FAR), [*self.loadings, loading]
        self.values, self.first_spans = {**self.values, FAR.length: far_length}, (*self.first_spans, far_length)
        self._far_side_once = subroutine(self._far_side)

    def _pair(self, crack: LoadedCrack, furthest: float = _FURTHEST_EDGE) -> LoadedCrack:
        values = crack.geometry.values
        b, across = (minimum(edge, furthest * values["D"]) for edge in edges(values))
        lengths = {"c1": values["c"], "c2": values[FAR.length], "D": values["D"], "b": b, "W": b + across}
        return recast(crack, OFFSET_HOLE_TWO_CRACKS, lengths)

    def _far_side(self, c: Expr, c2: Expr) -> dict[tuple[str, ...], _FarSide]:
        """Under each group of the loads."""
        crack, constant = self.start.with_values(c=c, c2=c2), self.start.constant_loads
        both, alone = self._pair(crack), self._pair(crack.with_values(c2=lift(0)))

        def K(pair: LoadedCrack, tip: str, loads: Sequence[str]) -> Expr:
            return pair.with_options(tip=tip).K(loads).values[0]

        return {
            loads: _FarSide(K(both, "c2", loads), K(both, "c1", loads) - K(alone, "c1", loads))
            for loads in (*self.loading.loads_by_group(crack), *[constant] * bool(constant))
        }

    def _far(self, crack: LoadedCrack, loads: Sequence[str]) -> _FarSide:
        values = crack.geometry.values
        return self._far_side_once(values["c"], values[FAR.length])[tuple(loads)]

    def _K_at(self, point: GrowingPoint, crack: LoadedCrack, loads: Sequence[str]) -> Traced:
        if point is FAR:
            return Traced((self._far(crack, loads).K,))
        own = super()._K_at(point, crack, loads)
        return Traced((own.values[0] + self._far(crack, loads).gain,), own.checks)

    def limits(self, spans: Spans) -> dict[Check, Expr]:
        found = Traced((), super().limits(spans))
        found.require(limits_of(self._pair(self.at(spans))))
        return found.checks

    def section(self, spans: Spans) -> LoadedCrack:
        return self._pair(self.at(spans), furthest=1e9)

    def largest_K(self, spans: Spans, floor: Expr | None = None, instants: Instants | None = None) -> Expr:
        crack = self.at(spans)

        def on_the_front(point: LoadedCrack) -> Traced:
            return Traced(
                (self.most_K(lambda loads: point.K(loads).values[0] + self._far(crack, loads).gain, instants),)
            )

        far = self.most_K(lambda loads: self._far(crack, loads).K, instants)
        return maximum(largest(on_the_front, crack, floor).values[0], far)
