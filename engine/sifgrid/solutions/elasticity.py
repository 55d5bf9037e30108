"""`fit="elasticity"`: part-through cracks as polynomials fitted to 3-D finite elements.

`studies/solid_elements` makes the solves, and fits the constants and the terms to the forms in this module.
"""

import itertools
import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from ..maths.expr import ONE, Expr, Number, lift, where
from ..maths.functions import clip, cospi, exp2, log2, polynomial, power, reduced, rounded, sinpi, sqrt
from ..maths.polynomials import nested
from . import fitted
from .declaration import ELASTICITY, HANDBOOK, Choice, Formula, Limit, Shape
from .ellipse import mirrored
from .fitted import FrontPolynomial
from .growth import BREAKTHROUGH
from .long_flaws import Extension, in_a_longer_part, is_straight
from .long_flaws import onto_unit as onto_unit

HELD_DEG = 3  # K has no value where the front meets a free surface, so this much of each end holds one
DEEPEST, WIDEST, HOLES = 0.9, 0.7, (0.5, 8)
FITS = (HANDBOOK, ELASTICITY)

Constants = Mapping[str, Number]


class Form(NamedTuple):
    """β = base·2^L(geometry)·P(angle, geometry). The variables lie within ±1."""

    base: Expr
    angle: Expr
    geometry: tuple[Expr, ...]


@dataclass(frozen=True)
class Crack:
    """What sets one fitted crack apart. `name` is that of its data."""

    name: str
    quadrant: Callable[[Expr], Expr]  # folds φ by the front's symmetry
    free_ends: tuple[bool, bool]  # whether φ = 0 and φ = 90° lie on a free surface
    depth: Limit
    width: Limit  # how far it reaches toward an edge
    holes: tuple[float, float] | None = None  # the range of D/t, if it is at a hole
    slenderest: float = 0.2
    thickest: float = 5
    long: Extension | None = field(default=None, kw_only=True)  # what takes it on to a/c = 0

    @property
    def angles_deg(self) -> tuple[int, int]:
        return HELD_DEG * self.free_ends[0], 90 - HELD_DEG * self.free_ends[1]

    @property
    def limits(self) -> tuple[Limit, ...]:
        hole = (Limit("D/t", *self.holes, tabulated=True),) if self.holes else ()
        aspects = Limit("a/c", None if self.long else self.slenderest, self.thickest, tabulated=True)
        return aspects, self.depth, self.width, *hole

    @property
    def when(self) -> dict[str, Choice]:
        return {"fit": ELASTICITY}

    @property
    def uniform_load(self) -> str:
        """Away from a hole, the load that is a uniform stress on the crack's faces."""
        return "tension"

    def assumptions(self, bends: bool, body: str = "a long strip whose ends are free to rotate") -> str:
        sentences = (
            (True, f"The 3-D solves have Poisson's ratio 0.3, and {body}"),
            (self.holes, "A pin is a cosine pressure, even through the thickness, with no contact or friction"),
            (bends, "The faces may overlap, so bending β can be negative"),
            (any(self.free_ends), f"Near a free surface, the elasticity fit holds the value at {HELD_DEG}° from it"),
            (self.long, "At a/c = 0 the elasticity fit's front is straight, and has one β at every φ"),
        )
        return ". ".join(text for applies, text in sentences if applies)

    def _angle(self, k: Expr, S: Expr, C: Expr, p: Constants) -> Expr:
        """Stretched at a free surface and a slender tip, where β changes fastest, and even at a line of symmetry."""
        tilt = p["tilt"] * power(k, p["tilt_power"])

        def stretched(sine: Number, cosine: Number) -> Expr:
            rise = sqrt(sine + p["face"]) if self.free_ends[0] else lift(sine) * sine
            fall = sqrt(cosine + p["side"]) if self.free_ends[1] else lift(cosine) * cosine
            return rise / (rise + tilt * fall)

        first, last = (stretched(math.sin(phi), math.cos(phi)) for phi in map(math.radians, self.angles_deg))
        return (2 * stretched(S, C) - first - last) / (last - first)

    def surroundings(self, g: Shape, load: str, p: Constants) -> tuple[Expr, ...]:
        """The variables of the part around the crack."""
        order = 1 if load == "bearing" else 2  # how the edges' effect dies away with W
        return (
            onto_unit(lambda w: 1 / (WIDEST**order + p["narrow"] - lift(w) ** order), self.width.value(g), 0, WIDEST),
        )

    def form(self, g: Shape, load: str, p: Constants) -> Form:
        k, low, high = g.a_over_c, *self.angles_deg
        along = k
        if self.long:
            k, g = self.long.held(g)
            along = where(is_straight(g), 1, k)  # a circle's B is the same at every angle
        phi = clip(self.quadrant(g.phi), low / 180, high / 180)
        S, C = sinpi(phi), cospi(phi)
        depth, deepest = self.depth.value(g), self.depth.ends[-1]
        geometry = (
            *self.surroundings(g, load, p),
            onto_unit(lambda aspect: log2(lift(aspect)), k, self.slenderest, self.thickest),
            onto_unit(lambda x: log2((x + p["shallow"]) / (deepest + p["deep"] - lift(x))), depth, 0, deepest),
        )
        base = sqrt(sqrt(S * S + (along * C) ** 2) / (1 + 1.464 * power(k, 1.65)))
        longest = deepest / self.slenderest
        if not self.holes:
            length = onto_unit(lambda c: 1 / (1 + lift(c) * p["long"]), depth / k, 0, longest)
            return Form(base, self._angle(k, S, C, p), (*geometry, length))
        hole = onto_unit(lambda D: log2(lift(D)), g.D_over_t, *self.holes)
        length = onto_unit(lambda c: 1 / (1 + lift(c) * p["long"]), g.c_over_D, 0, longest / self.holes[0])
        z = 1 / (1 + p["reach"] * g.c_over_D * (C + p["bore"]))
        field = polynomial(z, p["far"], p["middle"], 0, 0, 1)
        return Form(base * field, self._angle(k, S, C, p), (*geometry, hole, length))

    def beta(self, g: Shape, load: str, cracks: int | None = None) -> Expr:
        key = fitted.key(load, cracks)
        fit = fitted.read(self.name)[key]
        form = self.form(g, load, fit["constants"])
        level = exp2(nested(form.geometry, fit["level"]))
        return form.base * self.along_front(g, fitted.front(self.name, key, "front"), form, level)

    def along_front(self, g: Shape, front: FrontPolynomial, form: Form, level: Expr = ONE) -> Expr:
        """`level` times the polynomial."""
        (low, high), phi = self.angles_deg, g.fixed_phi_deg
        at_end = phi is not None and (0 <= phi <= low or high <= phi <= 90)
        added: list[Expr] = []
        if self.long:
            gain, *added = self.long.changes(g, front.name, at_end)
            level = level * gain + level
        if phi is not None and at_end:
            found = level * front.at_end(form.geometry, phi >= high, tuple(map(g.stays_fixed, form.geometry)))
            return found + (added[0] + added[1] if phi >= high else added[0] - added[1]) if added else found
        factors = front.called(form.geometry) if g.is_repeated else front.written_out(form.geometry)
        terms = itertools.zip_longest(factors, added, fillvalue=0)
        return polynomial(form.angle, *(rounded(level * own + more) for own, more in terms))

    def formula(self, load: str) -> Formula:
        def beta(g: Shape, cracks: int | None = None) -> Expr:
            """β = B·2^L·P, with B an ellipse's β, and L and P polynomials fitted to 3-D finite elements"""
            return self.beta(g, load, cracks)

        return Formula(load, beta, fitted.stated_error(self.name, load, ELASTICITY), self.when, self.limits)


def up_to(quantity: str, high: float, of: Callable[[Shape], Expr] | None = None, event: str = "") -> Limit:
    return Limit(quantity, high=high, of=of, tabulated=True, event=event)


TO_FAR_FACE = up_to("a/t", DEEPEST, event=BREAKTHROUGH)
_TO_BOTH_FACES = up_to("2a/t", DEEPEST, lambda g: 2 * g.a_over_t, BREAKTHROUGH)
_ACROSS_PLATE = up_to("2c/W", WIDEST, lambda g: 2 * g.c_over_W)
_ACROSS_HOLE = up_to("(D + 2c)/W", WIDEST, lambda g: g.D_over_W + 2 * g.c_over_W)
_ALONG_PLATE = up_to("2c/W", WIDEST, lambda g: 2 * in_a_longer_part(g).c_over_W)
_LONG = Extension("surface_crack", 0.05, DEEPEST, WIDEST)

SURFACE = Crack(_LONG.name, mirrored, (True, False), TO_FAR_FACE, _ALONG_PLATE, slenderest=_LONG.slenderest, long=_LONG)
CORNER = Crack("corner_crack", abs, (True, True), TO_FAR_FACE, up_to("c/W", WIDEST))
EMBEDDED = Crack("embedded_crack", lambda phi: abs(reduced(phi)), (False, False), _TO_BOTH_FACES, _ACROSS_PLATE)
HOLE_CORNER = Crack("hole_corner_crack", abs, (True, True), TO_FAR_FACE, _ACROSS_HOLE, holes=HOLES)
HOLE_SURFACE = Crack("hole_surface_crack", abs, (False, True), _TO_BOTH_FACES, _ACROSS_HOLE, holes=HOLES)


def handbook(name: str, load: str, beta: Callable[..., Expr], valid: tuple[Limit, ...], **when: int) -> Formula:
    """The formula that the fit stands beside, with its error measured in the same way."""
    error = fitted.stated_error(name, load, HANDBOOK)
    return Formula(load, beta, error, {**when, "fit": HANDBOOK}, valid, breakpoint=("a", "c"))
