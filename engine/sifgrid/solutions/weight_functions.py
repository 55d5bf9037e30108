"""Weight functions of through cracks, from the record that `sifgrid.plane.weights` fits to plane solves.

With s along a face, and Pₙ for Legendre's Pₙ(2s − 1), the weight function is g(s)/√(1 − s), where
g = g_tip + scale·Σ rₙ·(Pₙ − Pₙ₊₁). Whatever the rₙ, g is then exact at the face's tip: it is √2/π at the tip whose K is
wanted, and 0 at any other. A face with no tip has β = scale·rₙ under each Pₙ. The rₙ and ln(scale) are series in the
shape, apart from a power of the face's length in the scale of one that may vanish.
"""

from __future__ import annotations

import functools
import itertools
import math
from collections.abc import Callable, Mapping, Sequence

from ..maths.expr import Expr, lift
from ..maths.functions import exp2
from . import fitted
from .declaration import UNCHECKED
from .face_stress import Face, FaceStress
from .fitted_parts import Record, Sums, percent_span
from .growth import Choice
from .limits import Limit, Shape

AT_THE_TIP = math.sqrt(2) / math.pi
LEAST_SHARE = 0.02  # of the peak stress times √(πa): a smaller K is judged against this, as the plane solver judges it
_MOST_WRITTEN_OUT = 3000  # terms. More run twice as fast in a subroutine


class WeightFunction:
    """That of one tip. Its first face is the one that ends at that tip."""

    def __init__(self, record: Record) -> None:
        self.record = record
        each = [terms for face in record["faces"] for terms in (face["scale"], *face["terms"])]
        self._sums = Sums(record["axes"], each)
        self._is_long = sum(map(len, each)) > _MOST_WRITTEN_OUT

    def faces(self, g: Shape, ratios: Sequence[Expr], lengths: Sequence[Expr]) -> list[Face]:
        """`ratios` are the values along the axes, and `lengths` are those of the faces."""
        values, found = iter(self._sums.at(ratios, g.is_repeated or self._is_long)), list[Face]()
        for face, length in zip(self.record["faces"], lengths, strict=True):
            scale = exp2(next(values))
            if face["power"]:
                scale *= (length / g.length(self.record["unit"])) ** face["power"]
            betas = [scale * next(values) for _ in face["terms"]]
            if face["moments"] == "tip":
                first = lift(0 if found else -AT_THE_TIP)
                betas = [term - before for before, term in itertools.pairwise([first, *betas, lift(0)])]
            found.append(Face(face["moments"], length, betas))
        return found


def stated_error(record: Record) -> str:
    span = percent_span([record["error"]])
    return (
        f"{span} against {record['checking_solves']} fresh plane solves under {record['checked_under']}, "
        f"as a share of K under |σ|, or of {LEAST_SHARE:g}·max|σ|·√(πa) if that is more"
    )


@functools.cache
def _shipped(name: str) -> WeightFunction:
    return WeightFunction(fitted.read("weight_functions")[name])


Place = Callable[[Shape, Mapping[str, Choice]], tuple[Sequence[Expr], Sequence[Expr]]]


def face_stress(name: str, x: str, place: Place, valid: tuple[Limit, ...] = (), **when: Choice) -> FaceStress:
    """One that `python -m studies.weight_functions` made. `place` gives its ratios, and its faces' lengths."""

    def faces(g: Shape, options: Mapping[str, Choice]) -> list[Face]:
        return _shipped(name).faces(g, *place(g, options))

    record = fitted.read("weight_functions").get(name)  # a new one must import before it can be made
    return FaceStress(x, faces, stated_error(record) if record else UNCHECKED, when, valid)
