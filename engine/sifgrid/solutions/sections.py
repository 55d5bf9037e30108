"""Net sections: what is left of a part, in the plane of its crack, to carry the load."""

import math
from collections.abc import Callable, Mapping

from ..maths.expr import ONE, Expr, where
from ..maths.functions import minimum, polynomial, sqrt
from .declaration import Choice, NetSection, NetStress, Shape

_BEAM = "the ligament's outer fibre as an elastic beam, so this is first yield"
_GROOVED = "t_net takes the place of t if it is given"
_HELD = "Bending from an off-centre crack is left out"
_BOTH_LIGAMENTS = (
    "the mean stress on both ligaments. Bending from the offset is left out, "
    "and so is the narrow ligament's own failure"
)


def _mean(meaning: str, lost: Callable[[Shape, int], Expr], loads: tuple[str, ...] = ("tension",)) -> NetSection:
    """The load over the area that is left. `lost` is the share of the gross area that holes and cracks take."""

    def stress(g: Shape, load: str, options: Mapping[str, Choice]) -> NetStress:
        gross = g.D_over_W if load == "bearing" else ONE if load == "tension" else _per_area(g)
        return NetStress(gross / (1 - lost(g, int(options.get("cracks", 1)))))

    return NetSection(meaning, loads, stress)


def _per_area(g: Shape) -> Expr:
    return 1 / (g.length("t_net" if g.is_given("t_net") else "t") * g.length("W"))


def _ligament(meaning: str, cut: Callable[[Shape], Expr], loads: tuple[str, ...]) -> NetSection:
    """A strip that is free to rotate, with the share `cut` of its width gone from one edge."""

    def stress(g: Shape, load: str, options: Mapping[str, Choice]) -> NetStress:
        x = cut(g)
        if load == "bending":
            return NetStress(0, 1 / (1 - x) ** 2)
        return NetStress(1 / (1 - x), 3 * x / (1 - x) ** 2)

    return NetSection(f"{meaning}: {_BEAM}", loads, stress)


def _ellipse(g: Shape) -> Expr:
    return math.pi * g.a_over_t * g.c_over_W


def _segment(g: Shape, cracks: int) -> Expr:
    """The share of a circle behind a chord, (8/π)·∫√(x(1 − x))dx, as a series from the nearer side."""
    x = minimum(g.a_over_D, 1 - g.a_over_D)
    terms = [math.comb(2 * n, n) / (4**n * (1 - 2 * n) * (n + 1.5)) for n in range(32)]
    share = 8 / math.pi * x * sqrt(x) * polynomial(x, *terms)
    return where(g.a_over_D <= 0.5, share, 1 - share)


def _pipe(g: Shape, load: str, options: Mapping[str, Choice]) -> NetStress:
    """Areas are over the wall's, 2πRt. The crack's is stretched, or shrunk, by its distance from the axis."""
    inside, curvature = options["side"] == "inside", g.t_over_R
    outward = 1 if inside else -1
    stretch = 1 + outward * 4 / (3 * math.pi) * g.a_over_R / (1 - outward * curvature / 2)
    crack = g.a_over_t * g.c_over_R / 4 * stretch
    gross = ONE if load == "tension" else (1 - curvature / 2) ** 2 * g.R_over_t / 2 + inside * crack
    return NetStress(gross / (1 - crack))


def _compact(g: Shape, load: str, options: Mapping[str, Choice]) -> NetStress:
    x = g.a_over_W
    return NetStress(_per_area(g) / (1 - x), _per_area(g) * 3 * (1 + x) / (1 - x) ** 2)


def _three_point(g: Shape, load: str, options: Mapping[str, Choice]) -> NetStress:
    return NetStress(0, _per_area(g) * 6 / (1 - g.a_over_W) ** 2)


def _any_span(g: Shape, load: str, options: Mapping[str, Choice]) -> NetStress:
    return NetStress(0, _per_area(g) * 1.5 * g.S_over_W / (1 - g.a_over_W) ** 2)


def _beyond_a_hole(g: Shape, load: str, options: Mapping[str, Choice]) -> NetStress:
    """Everything up to the tip is cut. Tension acts through the middle of the strip, and a pin through its hole."""
    cut = g.b_over_W + g.D_over_W / 2 + g.c_over_W
    force, line = (g.D_over_W, g.b_over_W) if load == "bearing" else (ONE, ONE / 2)
    return NetStress(force / (1 - cut), force * 3 * (1 + cut - 2 * line) / (1 - cut) ** 2)


def _between_holes(g: Shape, load: str, options: Mapping[str, Choice]) -> NetStress:
    return NetStress((g.D_over_s if load == "bearing" else ONE) / (1 - g.D_over_s - 2 * g.c_over_s))


def _pin(area: str) -> str:
    return f"(tension·W·t + bearing·D·t)/({area}) for n cracks, the mean stress. {_HELD}"


_PIN = ("tension", "bearing")
UNBOUNDED = NetSection("tension, since the body has no edges", ("tension",), lambda g, load, options: NetStress(1))
TWO_TIPS = _mean("tension·W/(W − 2a), the mean stress", lambda g, n: 2 * g.a_over_W)
CENTER = _mean(
    "(tension·W·t + splitting + rivet)/((W − 2a)·t), the mean stress",
    lambda g, n: 2 * g.a_over_W,
    ("tension", "splitting", "rivet"),
)
OFFSET = _mean(f"tension·W/(W − 2a), the mean stress on both ligaments. {_HELD}", lambda g, n: 2 * g.a_over_W)
EDGE = _ligament(
    "tension/(1 − x) + |3x·tension + bending|/(1 − x)², x = a/W", lambda g: g.a_over_W, ("tension", "bending")
)
NOTCH = _ligament("tension·(1 + 2x)/(1 − x)², x = (e + c)/W", lambda g: g.e_over_W + g.c_over_W, ("tension",))
HOLE = _mean(_pin("(W − D − n·c)·t"), lambda g, n: g.D_over_W + n * g.c_over_W, _PIN)
OFFSET_HOLE = _mean(
    f"(tension·W + bearing·D)/(W − D − c), {_BOTH_LIGAMENTS}", lambda g, n: g.D_over_W + g.c_over_W, _PIN
)
TWO_CRACKS = _mean(
    f"(tension·W + bearing·D)/(W − D − c1 − c2), {_BOTH_LIGAMENTS}",
    lambda g, n: g.D_over_W + g.c1_over_W + g.c2_over_W,
    _PIN,
)
BROKEN_LIGAMENT = NetSection(
    f"the ligament's stress under tension and the pin's force, with their moments: {_BEAM}", _PIN, _beyond_a_hole
)
HOLE_ROW = NetSection("(tension·s + bearing·D)/(s − D − 2c), the mean stress", _PIN, _between_holes)
LUG = _mean(
    "bearing·D/(W − D − c), the mean stress on both ligaments. Shear-out and bearing failure are left out",
    lambda g, n: g.D_over_W + g.c_over_W,
    ("bearing",),
)
EMBEDDED = _mean("tension·W·t/(W·t − πac), the mean stress", lambda g, n: _ellipse(g))
SURFACE = _mean(f"tension·W·t/(W·t − πac/2), the mean stress. {_HELD}", lambda g, n: _ellipse(g) / 2)
CORNER = _mean(f"tension·W·t/(W·t − πac/4), the mean stress. {_HELD}", lambda g, n: _ellipse(g) / 4)
HOLE_CORNER = _mean(_pin("(W − D)·t − n·πac/4"), lambda g, n: g.D_over_W + n * _ellipse(g) / 4, _PIN)
HOLE_SURFACE = _mean(_pin("(W − D)·t − n·πac/2"), lambda g, n: g.D_over_W + n * _ellipse(g) / 2, _PIN)
OFFSET_HOLE_CORNER = _mean(
    f"(tension·W·t + bearing·D·t)/((W − D)·t − πac/4), {_BOTH_LIGAMENTS}",
    lambda g, n: g.D_over_W + _ellipse(g) / 4,
    _PIN,
)
LUG_CORNER = _mean(
    "bearing·D·t/((W − D)·t − πac/4), the mean stress on both ligaments. Shear-out and bearing failure are left out",
    lambda g, n: g.D_over_W + _ellipse(g) / 4,
    ("bearing",),
)
PIPE = NetSection(
    "the axial force of tension and pressure over the wall's area less the crack's, the mean stress. "
    f"{_HELD}, and so are the hoop stress and the ligament's own failure",
    ("tension", "pressure"),
    _pipe,
)
BAR = _mean(f"the mean stress on what a straight front, a deep, leaves of the circle. {_HELD}", _segment)
COMPACT = NetSection(
    f"2·force·(2W + a)/(t·(W − a)²): {_BEAM}. {_GROOVED}",
    ("force",),
    _compact,
)
THREE_POINT = NetSection(
    f"6·force·W/(t·(W − a)²): {_BEAM}. {_GROOVED}",
    ("force",),
    _three_point,
)
ANY_SPAN = NetSection(f"1.5·force·S/(t·(W − a)²): {_BEAM}. {_GROOVED}", ("force",), _any_span)
