"""Corner cracks at a hole whose nearer edge matters: in a lug, and off a strip's centre."""

import dataclasses
from dataclasses import dataclass

from ..maths.expr import Expr, lift
from . import sections
from .declaration import BEARING, BYPASS, ELASTICITY, Limit, Shape, angle_range
from .elasticity import FITS, HOLES, TO_FAR_FACE, Constants, Crack, handbook, onto_unit
from .ellipse import BENDING, DEPTHS, WITHIN_THICKNESS
from .front_faces import face_stress
from .growth import breakthrough_into
from .holes import (
    EDGE_DISTANCES,
    LIGAMENT_RANGE,
    LUG_THROUGH_CRACK,
    LUG_WIDTHS,
    OFFSET_HOLE_THROUGH_CRACK,
    OFFSET_LIGAMENT,
)
from .part_through_holes import CORNER_RANGE, HOLE_CORNER_CRACK, corner_bearing, corner_bending
from .plane_fits import hard
from .sources import NOTES, SOLID_ELEMENTS


@dataclass(frozen=True)
class _AtLigament(Crack):
    """`width` is the crack's share of its ligament, and `hole` limits the hole's size beside that edge."""

    hole: Limit = EDGE_DISTANCES

    @property
    def limits(self) -> tuple[Limit, ...]:
        return *super().limits, *hard(self.hole)

    def _cracked(self, g: Shape, p: Constants) -> Expr:
        most = self.width.ends[-1]
        return onto_unit(lambda share: 1 / (most + p["narrow"] - lift(share)), self.width.value(g), 0, most)


class _InLug(_AtLigament):
    def surroundings(self, g: Shape, load: str, p: Constants) -> tuple[Expr, ...]:
        return onto_unit(lift, g.D_over_W, *(1 / end for end in reversed(self.hole.ends))), self._cracked(g, p)


class _OffCentre(_AtLigament):
    def surroundings(self, g: Shape, load: str, p: Constants) -> tuple[Expr, ...]:
        return onto_unit(lift, g.b_over_W, 0, 0.5), onto_unit(lift, g.D_over_b, 0, 1), self._cracked(g, p)


_FREE_ENDS = (True, True)
_LUG_DEPTH, _LUG_LIGAMENT, _OFFSET_LIGAMENT = hard(
    DEPTHS, LIGAMENT_RANGE, dataclasses.replace(OFFSET_LIGAMENT, high=0.6)
)
LUG = _InLug("lug_corner_crack", abs, _FREE_ENDS, _LUG_DEPTH, _LUG_LIGAMENT, holes=(1, 4), hole=LUG_WIDTHS)
OFFSET_HOLE = _OffCentre("offset_hole_corner_crack", abs, _FREE_ENDS, TO_FAR_FACE, _OFFSET_LIGAMENT, HOLES)

_LUG_RANGE = (*CORNER_RANGE, LUG_WIDTHS, LIGAMENT_RANGE)

LUG_CORNER_CRACK = dataclasses.replace(
    HOLE_CORNER_CRACK,
    name="lug_corner_crack",
    title="Corner crack in a lug",
    description="One quarter ellipse, a along the bore and c along the face, in a straight lug W wide. φ is 0 on the "
    "face and 90° in the bore. The handbook fit is that of hole_corner_crack, whose strip carries bending past the "
    "hole. In the elasticity fit the pin reacts it.",
    loads=(BEARING, BENDING),
    options={"fit": FITS},
    formulas=(
        handbook(LUG.name, "bearing", corner_bearing, _LUG_RANGE),
        handbook(LUG.name, "bending", corner_bending, _LUG_RANGE),
        *map(LUG.formula, ("bearing", "bending")),
    ),
    assumes=LUG.assumptions(bends=True, body="a round head concentric with the hole")
    + ". Bending is the shank's, and the pin reacts it by a pressure that is linear through the thickness",
    transitions=breakthrough_into(LUG_THROUGH_CRACK, "bearing"),
    source=f"{NOTES}, with Newman and Raju's factors for the hole; {SOLID_ELEMENTS}",
    typical={
        "a_over_c": (0.5, 2),
        "a_over_t": (0.01, 0.4),
        "D_over_t": (2, 4),
        "W_over_D": (2, 4),
        "phi_deg": (0, 90),
    },
    net_section=sections.LUG_CORNER,
    face_stresses=(face_stress(LUG),),
)

OFFSET_HOLE_CORNER_CRACK = dataclasses.replace(
    HOLE_CORNER_CRACK,
    name="offset_hole_corner_crack",
    title="Corner crack at an off-centre hole",
    lengths=("a", "c", "t", "D", "b", "W"),
    description="One quarter ellipse, a along the bore and c along the face, runs toward the nearer edge, which is b "
    "from the hole's centre. φ is 0 on the face and 90° in the bore.",
    loads=(BYPASS, BENDING, OFFSET_HOLE_THROUGH_CRACK.load("bearing")),
    options={"fit": (ELASTICITY,)},
    possible=(WITHIN_THICKNESS, *OFFSET_HOLE_THROUGH_CRACK.possible, angle_range("phi", 0, 90)),
    formulas=tuple(map(OFFSET_HOLE.formula, ("tension", "bending", "bearing"))),
    transitions=breakthrough_into(OFFSET_HOLE_THROUGH_CRACK, "tension", "bearing"),
    source=SOLID_ELEMENTS,
    typical={
        "a_over_c": (0.5, 5),
        "a_over_t": (0.01, 0.8),
        "D_over_t": (2, 8),
        "b_over_D": (2, 10),
        "b_over_W": (0.02, 0.5),
        "phi_deg": (0, 90),
    },
    net_section=sections.OFFSET_HOLE_CORNER,
    face_stresses=(face_stress(OFFSET_HOLE),),
)
