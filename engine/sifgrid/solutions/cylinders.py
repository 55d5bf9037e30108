"""Surface cracks in the wall of a cylinder, as fits to 3-D elasticity."""

import dataclasses
import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from ..maths.expr import Expr, lift, where
from ..maths.functions import sqrt
from . import influence, sections
from .declaration import ELASTICITY, RADII, Choice, Formula, Limit, Load, Shape, angle_range
from .elasticity import Constants, Crack, onto_unit, up_to
from .ellipse import DEPTHS, WITHIN_THICKNESS, mirrored
from .entry import Solution
from .front_faces import face_stress
from .growth import BREAKTHROUGH, NO_THROUGH_CRACK, SEMI_AXES
from .long_flaws import Extension, in_a_longer_part, is_straight, with_straight_front
from .round import HOLLOW, pressure
from .sources import SOLID_ELEMENTS

SIDES = ("inside", "outside")
_DEEPEST, _SLENDEREST, _MOST_CURVED = 0.8, 0.1, 0.4
_CURVATURES = Limit("t/R", high=_MOST_CURVED, note="R/t ≥ 2.5", tabulated=True)


@dataclass(frozen=True)
class InWall(Crack):
    side: str = "inside"
    is_axial: bool = True

    @property
    def when(self) -> dict[str, Choice]:
        return {"side": self.side, **super().when}

    @property
    def uniform_load(self) -> str:
        return influence.RESIDUAL[0].name if self.is_axial else "tension"

    @property
    def limits(self) -> tuple[Limit, ...]:
        if self.is_axial:
            return super().limits
        quantity = f"c/(π(R {'−' if self.side == 'inside' else '+'} t/2))"
        return *super().limits, Limit(
            quantity, high=0.5, of=self.short_of_a_ring, note="half way round, or c = inf", tabulated=True
        )

    def way_round(self, g: Shape) -> Expr:
        return g.c_over_R / (math.pi * (1 + g.t_over_R * (-0.5 if self.side == "inside" else 0.5)))

    def short_of_a_ring(self, g: Shape) -> Expr:
        return where(is_straight(g), 0, self.way_round(in_a_longer_part(g)))

    def surroundings(self, g: Shape, load: str, p: Constants) -> tuple[Expr, ...]:
        """The wall's curvature, and the crack's length beside the reach of a shell's bending or beside its girth."""
        curvature = onto_unit(lambda x: sqrt(x + lift(p["flat"])), g.t_over_R, 0, _MOST_CURVED)
        if self.is_axial:
            spread, most = g.c_over_t * g.c_over_R, (_DEEPEST / _SLENDEREST) ** 2 * _MOST_CURVED
            return curvature, onto_unit(lambda x: 1 / sqrt(1 + lift(x) * p["bulge"]), spread, 0, most)
        return curvature, onto_unit(lambda x: 1 / (1 + lift(x) * p["bulge"]), self.way_round(g), 0, 0.5)

    def formulas(self, *loads: str) -> Iterator[Formula]:
        yield from map(self.formula, loads)
        yield from influence.formulas(self, self.when, self.uniform_load)


def _walls(way: str) -> list[InWall]:
    shared = mirrored, (True, False), up_to("a/t", _DEEPEST, event=BREAKTHROUGH), _CURVATURES, None, _SLENDEREST, 2
    longs = (
        Extension(f"cylinder_{way}_surface_crack_{side}", _SLENDEREST, _DEEPEST, _MOST_CURVED, way) for side in SIDES
    )
    return [
        InWall(long.name, *shared, side, way == "axial", long=long) for side, long in zip(SIDES, longs, strict=True)
    ]


AXIAL, CIRCUMFERENTIAL = _walls("axial"), _walls("circumferential")


def _end_thrust(crack: InWall) -> Formula:
    def beta(g: Shape) -> Expr:
        """β = β of tension·[(1 − t/(2R))²/2 + f·t/R],  f = 1 inside and 0 outside"""
        return crack.beta(g, "tension") * ((1 - g.t_over_R / 2) ** 2 / 2 + (crack.side == "inside") * g.t_over_R)

    return dataclasses.replace(crack.formula("tension"), load="pressure", beta=beta)


def _beside_a_ring(g: Shape, load: str, options: Mapping[str, Choice]) -> Expr:
    inside, depth, curvature = options["side"] == "inside", g.a_over_t, g.t_over_R
    ring = depth * (1 + (-1 if inside else 1) * curvature * (1 - depth) / 2)  # over the wall's area
    return (1 if load == "tension" else (1 - curvature / 2) ** 2 * g.R_over_t / 2 + inside * ring) / (1 - ring)


_PRESSURE = dataclasses.replace(pressure(signed=False), meaning="internal pressure, also on an inside crack's faces")
_FRONT = "φ is 0 at the surface and 90° at the deepest point. R is the mean radius, and may be inf."

CYLINDER_AXIAL_SURFACE_CRACK = Solution(
    name="cylinder_axial_surface_crack",
    title="Axial surface crack in a cylinder",
    lengths=("a", "c", "t", "R"),
    grows=("a", "c"),
    growing_points=SEMI_AXES,
    alternatives=RADII,
    angle="phi",
    description=f"A half ellipse, a deep and 2c long along the axis, in a wall t thick. {_FRONT} "
    "c = inf, or a/c = 0, is a flaw along the whole cylinder.",
    loads=(_PRESSURE, *influence.RESIDUAL),
    options={"side": SIDES, "fit": (ELASTICITY,)},
    possible=(WITHIN_THICKNESS, HOLLOW, angle_range("phi", 0, 180)),
    formulas=tuple(formula for crack in AXIAL for formula in crack.formulas("pressure")),
    assumes=AXIAL[0].assumptions(bends=False, body="a long cylinder, with no support or nozzle near the crack"),
    fitted_deg=AXIAL[0].angles_deg,
    source=SOLID_ELEMENTS,
    typical={"a_over_c": (0.2, 2), "a_over_t": (0.01, 0.8), "R_over_t": (3.2, 100), "phi_deg": (0, 180)},
    share_to_edge=DEPTHS,
    transitions=NO_THROUGH_CRACK,  # the wall then leaks
    face_stresses=tuple(face_stress(crack, side=crack.side) for crack in AXIAL),
)

CYLINDER_CIRCUMFERENTIAL_SURFACE_CRACK = dataclasses.replace(
    CYLINDER_AXIAL_SURFACE_CRACK,
    name="cylinder_circumferential_surface_crack",
    title="Circumferential surface crack in a cylinder",
    description="A half ellipse, a deep and 2c long around the cracked surface, in a wall t thick. "
    f"{_FRONT} Pressure pushes on closed ends. c = inf, or a/c = 0, is a full ring.",
    loads=(
        Load("tension", "axial stress, P/(2πRt)"),
        Load(
            "bending",
            "the whole pipe's outer-fibre stress, M·(R + t/2)/I, with the crack's middle on its side",
            signed=True,
        ),
        _PRESSURE,
        *influence.RESIDUAL,
    ),
    possible=(
        *CYLINDER_AXIAL_SURFACE_CRACK.possible,
        Limit("c/(π(R + t/2))", below=1, of=CIRCUMFERENTIAL[1].short_of_a_ring, note="unless c = inf"),
    ),
    formulas=tuple(
        formula for crack in CIRCUMFERENTIAL for formula in (*crack.formulas("tension", "bending"), _end_thrust(crack))
    ),
    net_section=with_straight_front(sections.PIPE, "A full ring takes its own area", _beside_a_ring),
    face_stresses=tuple(face_stress(crack, side=crack.side) for crack in CIRCUMFERENTIAL),
)
