"""A corner or a surface crack in a user's plane part, from the record that `sifgrid.plane.part_through` makes.

The part's uncracked stress acts on the faces of a catalogue crack, which stands in for the real one. The part's own
through crack shows how well that stand-in's weight function suits the part.
"""

from __future__ import annotations

import abc
import dataclasses
from collections.abc import Mapping, Sequence
from typing import Any, cast

from ..maths.expr import Expr, lift
from ..maths.functions import exp2, log2, minimum
from ..solutions.declaration import ELASTICITY, Choice, Formula, Limit, Shape
from ..solutions.edge import EDGE_CRACK
from ..solutions.elasticity import HOLE_CORNER, WIDEST
from ..solutions.entry import Solution
from ..solutions.face_stress import Face, FaceStress
from ..solutions.fitted_parts import Record, Sums
from ..solutions.growth import NO_THROUGH_CRACK, breakthrough_into
from ..solutions.holes import HOLE_THROUGH_CRACK
from ..solutions.part_through import SURFACE_CRACK
from ..solutions.part_through_holes import HOLE_CORNER_CRACK

KIRSCH = "Kirsch's stress"  # the name of its moments, which can be no load's
_ONE_CRACK: dict[str, Choice] = {"cracks": 1, "fit": ELASTICITY}
# The power of a through crack's K over its stand-in's that a corner crack feels, for each unit of a/t.
_FELT = 0.6
_CORNER_ERROR = (  # as studies/corner_crack_in_a_part.py measures it
    "−7.6 to +7.4% of the front's largest K, against 3-D solves of 60 offset holes and 54 lugs. "
    "It is most unconservative at a/c = 5, a/t = 0.9 and D/t = 0.5"
)
_SURFACE_ERROR = (
    "that of surface_crack under a profile, and that of taking a flat plate's weight function for the part's, which "
    "the range limits for an edge crack as deep. No 3-D solves at a fillet have been checked"
)


@dataclasses.dataclass(frozen=True)
class _WithWidth:
    """A shape at a hole, with the W of its stand-in. It asks for long fits to be called, since a K needs many."""

    g: Shape
    D_over_W: Expr
    is_repeated: bool = True

    def __getattr__(self, name: str) -> Any:
        if name.endswith("_over_W"):
            return getattr(self.g, name.replace("_W", "_D")) * self.D_over_W
        return getattr(self.g, name)


@dataclasses.dataclass(frozen=True)
class _Section:
    """A surface crack's shape, as an edge crack in a strip reads it."""

    g: Shape

    def __getattr__(self, name: str) -> Any:
        return getattr(self.g, name.replace("_over_W", "_over_t"))


def _under_uniform_stress(declared: FaceStress, g: Shape) -> Expr:
    """β of a through crack."""
    (face,) = declared.faces(g, _ONE_CRACK)
    return sum((beta * (2 / (2 * n + 1)) for n, beta in enumerate(face.betas)), lift(0))


class _Crack(abc.ABC):
    base: Solution  # the part-through stand-in
    stand_in: Solution  # its through crack
    likeness: tuple[float, float]  # the range of `through_ratio`
    title: str
    description: str
    error: str

    def __init__(self, record: Record, through: Solution) -> None:
        self.record, self.through = record, through
        self._moments = {name: Sums(record["axes"], each) for name, each in record["moments"].items()}
        self.size = Limit(record["axes"][0]["ratio"], high=record["axes"][0]["high"], tabulated=True)

    @abc.abstractmethod
    def plane_shape(self, g: Shape) -> Shape:
        """The shape as `stand_in` reads it."""

    @abc.abstractmethod
    def faces(self, g: Shape, options: Mapping[str, Choice]) -> Sequence[Face]: ...

    @abc.abstractmethod
    def fields(self) -> dict[str, Any]:
        """Those of the solution that depend on the kind of crack."""

    def under(self, stress: str, g: Shape, faces: Sequence[Face]) -> Expr:
        """β under one of the record's stresses."""
        moments, (face,) = self._moments[stress].at([self.size.value(g)], g.is_repeated), faces
        return sum((moment * beta for moment, beta in zip(moments, face.betas, strict=True)), lift(0))

    def beta(self, load: str, g: Shape) -> Expr:
        return self.under(load, g, self.faces(g, {}))

    def through_ratio(self, g: Shape) -> Expr:
        """K of the part's through crack over that of the stand-in's, under a uniform stress on the faces."""
        real = _under_uniform_stress(self.through.face_stresses[0], g)
        return real / _under_uniform_stress(self.stand_in.face_stresses[0], self.plane_shape(g))


class _Surface(_Crack):
    """The stand-in is a flat plate, as thick as the part is along the crack's line."""

    base, stand_in, likeness = SURFACE_CRACK, EDGE_CRACK, (0.85, 1.03)
    title, error = "Surface crack in a plane part", _SURFACE_ERROR
    description = (
        "A half ellipse, a deep and 2c long, in a body of which the plane part is the section. t is the section's "
        "thickness along the crack's line, and W is the body's full width. φ is 0 at the surface."
    )

    def plane_shape(self, g: Shape) -> Shape:
        return cast(Shape, _Section(g))

    def faces(self, g: Shape, options: Mapping[str, Choice]) -> Sequence[Face]:
        return self.base.face_stresses[0].faces(g, {"fit": ELASTICITY})

    def fields(self) -> dict[str, Any]:
        base, limits = self.base, self.base.face_stresses[0].valid
        return {"lengths": base.lengths, "possible": base.possible, "valid": limits, "transitions": NO_THROUGH_CRACK}


class _Corner(_Crack):
    """The stand-in is a central hole whose ligaments are the real one, or as near to it as that fit's range allows."""

    base, stand_in, likeness = HOLE_CORNER_CRACK, HOLE_THROUGH_CRACK, (0.85, 1.2)
    title, error = "Corner crack at a hole of a plane part", _CORNER_ERROR
    description = (
        "A quarter ellipse, a along the bore and c along the face, at a hole of diameter D in a part of thickness t. "
        "φ is 0 on the face and 90° in the bore."
    )

    def plane_shape(self, g: Shape) -> Shape:
        real = min(1 / (1 + 2 * self.record["ligament"]), 1 / 1.5)
        return cast(Shape, _WithWidth(g, minimum(WIDEST / (1 + 2 * g.c_over_D), real)))

    def faces(self, g: Shape, options: Mapping[str, Choice]) -> Sequence[Face]:
        (face,) = self.base.face_stresses[0].faces(self.plane_shape(g), _ONE_CRACK)
        felt = exp2(_FELT * g.a_over_t * log2(self.through_ratio(g)))
        return [face._replace(betas=[felt * beta for beta in face.betas])]

    def beta(self, load: str, g: Shape) -> Expr:
        """A plane stress is even through the thickness, and the real one is not. A wide plate shows what that does."""
        wide = cast(Shape, _WithWidth(g, lift(0)))
        plane_stress = self.under(KIRSCH, g, self.base.face_stresses[0].faces(wide, _ONE_CRACK))
        return super().beta(load, g) * HOLE_CORNER.beta(wide, "tension", 1) / plane_stress

    def fields(self) -> dict[str, Any]:
        ligament = self.record["ligament"]
        possible = [limit for limit in self.base.possible if "W" not in limit.quantity]
        valid = [limit for limit in HOLE_CORNER.limits if limit is not HOLE_CORNER.width]
        return {
            "lengths": ("a", "c", "t", "D"),
            "possible": (*possible, Limit("c/D", below=ligament, note="c is short of the next edge")),
            "valid": (*valid, self.size, Limit("ligament/D", low=0.5, of=lambda g: lift(ligament))),
            "transitions": breakthrough_into(self.through, *self.through.load_names),
        }


def solution_fields(record: Record, through: Solution) -> dict[str, Any]:
    """`through` is the part's through crack along the same line."""
    crack = (_Corner if record["kind"] == "corner" else _Surface)(record, through)
    fields, base = crack.fields(), crack.base

    def formula(load: str) -> Formula:
        def beta(g: Shape) -> Expr:
            """β = Σ moment·βₙ, with the moments of the part's uncracked stress, and a catalogue crack's βₙ"""
            return crack.beta(load, g)

        return Formula(load, beta, crack.error)

    alike = Limit("a through crack's K over its stand-in's", *crack.likeness, of=crack.through_ratio)
    smooth = Limit(crack.size.quantity, high=record["smooth_up_to"], note="the stress is not too steep for the crack")
    ends = [smooth] * (record["smooth_up_to"] < record["axes"][0]["high"])
    return fields | {
        "title": crack.title,
        "description": f"{crack.description} It starts at {record['start']} in the drawing.",
        "loads": tuple(dataclasses.replace(load, signed=True) for load in through.loads),
        "formulas": tuple(map(formula, through.load_names)),
        "valid": (*fields["valid"], alike, *ends),
        "source": f"{base.name}, under the stress from {through.source}",
        "face_stresses": (FaceStress(through.face_stresses[0].x, crack.faces, crack.error),),
        **{name: getattr(base, name) for name in ("grows", "growing_points", "angle", "fitted_deg")},
        **{name: getattr(through, name) for name in ("typical", "assumes", "is_smooth")},
    }
