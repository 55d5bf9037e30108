"""Other codes' conventions. Each is off unless it is asked for."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any, NamedTuple, cast

from ...maths.expr import Expr, where
from ...maths.functions import polynomial
from ...solutions import SOLUTIONS
from ...solutions.declaration import Choice
from ...solutions.entry import Solution
from ...solutions.growth import GrowingPoint
from .rates.laws import Law

OPTIONS: dict[str, tuple[Choice, ...]] = {
    "crack_shape": ("free", "fixed_ratio", "fixed_length"),
    "surface_factor": ("none", "beta_R"),
    "net_section": ("checked", "ignored"),
}
INPUTS = {"surface_angle_deg": "deg"}


class _AtAFreeSurface:
    """A law whose cycles are scaled by Newman and Raju's βR, for the greater closure at a free surface."""

    powers = None

    def __init__(self, law: Law) -> None:
        self._law = law

    def __getattr__(self, name: str) -> Any:
        return getattr(self._law, name)

    @staticmethod
    def _scaled(K: Expr, R: Expr) -> Expr:
        return K * where(R >= 0, polynomial(R * R, 0.9, 0.2, -0.1), 0.9)

    def rate(self, K: Expr, R: Expr, size: Expr) -> Expr:
        return self._law.rate(self._scaled(K, R), R, size)

    def entry(self, K: Expr, R: Expr) -> Expr:
        return self._law.entry(self._scaled(K, R), R)

    def is_below_the_table(self, K: Expr, R: Expr) -> Expr:
        return self._law.is_below_the_table(self._scaled(K, R), R)

    def growth_beyond_the_table(self, K: Expr, R: Expr) -> Expr:
        return self._law.growth_beyond_the_table(self._scaled(K, R), R)


def _has_two_ends(solution: Solution) -> bool:
    return len(solution.points) == 2 and all(point.phi_deg is not None for point in solution.points)


def _free_ends(solution: Solution) -> tuple[int, ...] | None:
    """The angles at which the front meets a free surface, or None if the solution does not say."""
    fitted = SOLUTIONS.get(solution.based_on, solution).fitted_deg
    return None if fitted is None else (0,) * (fitted[0] > 0) + (90,) * (fitted[1] < 90)


class Conventions(NamedTuple):
    """None of them touches a through crack."""

    crack_shape: Choice = "free"
    surface_factor: Choice = "none"
    surface_angle_deg: Expr | None = None

    @classmethod
    def of(cls, options: Mapping[str, Choice], values: Mapping[str, Expr]) -> "Conventions":
        given: dict[str, Any] = {**options, **values}
        return cls(**{name: given[name] for name in cls._fields if name in given})

    def faults(self, solution: Solution) -> Iterator[str]:
        has_front = solution.angle == "phi" and any(point.phi_deg is not None for point in solution.points)
        if self.crack_shape != "free" and len(solution.grows) > 1 and not _has_two_ends(solution):
            yield f"crack_shape={self.crack_shape} is for a crack that grows at the two ends of a front"
        needs_a_surface = self.surface_factor != "none" or self.surface_angle_deg is not None
        if needs_a_surface and has_front and _free_ends(solution) is None:
            yield "it does not say which ends lie on a free surface, so leave out surface_factor and surface_angle_deg"

    def conditions(self) -> dict[str, Expr]:
        angle = self.surface_angle_deg
        return {} if angle is None else {"0 ≤ surface_angle_deg ≤ 45": (angle >= 0) & (angle <= 45)}

    def points(self, solution: Solution) -> tuple[GrowingPoint, ...]:
        if self.crack_shape == "free" or not _has_two_ends(solution):
            return solution.points
        deepest, other = sorted(solution.points, key=lambda point: point.length != solution.grows[0])
        return (replace(deepest, scales=(other.length,) * (self.crack_shape == "fixed_ratio")),)

    def phi_deg(self, solution: Solution, point: GrowingPoint) -> Expr | None:
        """The angle whose K grows a point, if that is not the point's own."""
        if self.surface_angle_deg is None or point.phi_deg not in (_free_ends(solution) or ()):
            return None
        return self.surface_angle_deg if point.phi_deg == 0 else 90 - self.surface_angle_deg

    def law(self, law: Law, solution: Solution, point: GrowingPoint) -> Law:
        is_scaled = self.surface_factor == "beta_R" and point.phi_deg in (_free_ends(solution) or ())
        return cast(Law, _AtAFreeSurface(law)) if is_scaled else law
