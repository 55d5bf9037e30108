"""How a solution takes any stress on its crack's faces, such as a residual stress that is given as samples.

The stress σ(x) is reduced to a few moments over each stretch of crack that it loads, and K = √(π·crack)·Σ moment·β.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from ..maths.expr import Expr, Number
from .checks import Check, Severity
from .growth import Choice
from .limits import Limit, Shape

DEGREES = 9  # the most moments of one kind
TRUNCATION = 0.03  # of the front's largest K
# It comes and goes as a crack grows, so it ends no life and bounds no search.
TRUNCATED = Check(
    f"the profile is so steep that K may err by over {TRUNCATION:.0%} of the front's largest",
    Severity.EXTRAPOLATED,
)

Moments = Literal["legendre", "tip"]


class FrontPoint(NamedTuple):
    """Where on a front K is wanted. The stress that the moments leave out acts on K mostly from near there."""

    s: Expr
    normal: Expr  # the cosine of the angle between x and the direction in which the point advances
    stretch: Number  # the face's length over the length in √(πa)


class Face(NamedTuple):
    """A stretch of crack from x = `start` to `start` + `length`, along which s runs from 0 to 1. Pₙ is Legendre's.

    A "legendre" moment is (2n + 1)·∫σ·Pₙ(2s − 1)ds, so its β is that under the stress Pₙ(2s − 1).

    A "tip" moment is ∫σ·Pₙ(2s − 1)/√(1 − s)ds, for the tip at s = 1 of a through crack. Its β are then the terms of the
    weight function, whose sum converges however rough the stress is.
    """

    moments: Moments
    length: Expr
    betas: Sequence[Expr]  # from degree 0
    start: Expr | None = None  # 0 unless it is given
    point: FrontPoint | None = None


@dataclass(frozen=True)
class FaceStress:
    """It applies where the options match `when`. `faces` takes the shape, and one choice of each option but `fit`."""

    x: str  # in words, such as "from the bore". A profile carries over to a following crack that has the same
    faces: Callable[[Shape, Mapping[str, Choice]], Sequence[Face]]
    error: str
    when: Mapping[str, Choice] = field(default_factory=dict)
    valid: tuple[Limit, ...] = ()
    possible: tuple[Limit, ...] = field(default=(), kw_only=True)  # as a formula's


FROM_THE_BORE, FROM_THE_CRACKED_FACE = "from the bore", "through the thickness, from the cracked face"
