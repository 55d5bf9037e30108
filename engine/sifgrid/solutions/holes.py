"""Through cracks at and near holes, and in lugs."""

import dataclasses

from numpy.polynomial.polynomial import polyval

from ..maths.expr import ONE, Expr
from ..maths.functions import cospi, exp, exp2, log2, maximum, minimum, polynomial, power, sqrt
from ..maths.splines import bicubic
from . import plane_fits, sections
from .declaration import BEARING, BYPASS, ELASTICITY, HANDBOOK, TENSION, Formula, Limit, Load, Shape
from .entry import Solution
from .face_stress import FROM_THE_BORE
from .fitted_parts import shipped
from .growth import near_and_far_tips
from .plane_fits import hard, measured
from .sources import AND_FITTED, NOTES, PLANE_ELEMENTS, PLANE_TABLES, USAF
from .tabulated import read_grid, with_zero
from .weight_functions import face_stress


def f0(z: Expr) -> Expr:
    """f0(z) = 0.7071 + 0.7548z + 0.3415z² + 0.642z³ + 0.9196z⁴"""
    return polynomial(z, 0.7071, 0.7548, 0.3415, 0.642, 0.9196)


def f1(z: Expr) -> Expr:
    """f1(z) = 0.078z + 0.7588z² − 0.4293z³ + 0.0644z⁴ + 0.651z⁵"""
    return z * polynomial(z, 0.078, 0.7588, -0.4293, 0.0644, 0.651)


def cracked_ligament(g: Shape) -> Expr:
    """ℓ = 2c/(W − D)"""
    return 2 * g.c_over_W / (1 - g.D_over_W)


def hole_width_factor(g: Shape, cracks: int, root_x: Expr = ONE) -> Expr:
    """Fw² = sec(πD/(2W))·sec(π(D + n·c)√x/(2W − (4 − 2n)c)) for n cracks; x = 1 for a through crack"""
    d, c = g.D_over_W, g.c_over_W
    reach = d / 2 + c if cracks == 2 else (d + c) / (2 - 2 * c)
    return sqrt(1 / (cospi(d / 2) * cospi(reach * root_x)))


def _size(g: Shape) -> tuple[Expr, Expr]:
    """y = 2c/D,  z = 1/(1 + y),  w = W/D"""
    y = 2 * g.c_over_D
    return y, 1 / (1 + y)


def _bowie(g: Shape, cracks: int) -> Expr:
    """B = f0(z) for one crack;  (3.404 + 3.8172y)/(1 + 3.9273y − 0.00695y²) for two"""
    y, z = _size(g)
    return f0(z) if cracks == 1 else (3.404 + 3.8172 * y) / polynomial(y, 1, 3.9273, -0.00695)


def _width_correction(g: Shape, cracks: int) -> Expr:
    """One crack: Fww = 1 − N^−w·ℓ^(w + 0.5),  N = max(2.65 − 0.24(2.75 − w)², 2.275)
    Two cracks: Fww = 1 − [(1.32w − 0.14)^−(0.98 + (0.1w)^0.1) − 0.02]·ℓ^N,  N = min(w + 2.5, 4.5)
    """
    w, ligament = g.W_over_D, cracked_ligament(g)
    if cracks == 1:
        N = maximum(2.65 - 0.24 * (2.75 - w) ** 2, 2.275)
        Fww = 1 - exp2((w + 0.5) * log2(ligament) - w * log2(N))
    else:
        Fww = 1 - (power(1.32 * w - 0.14, -0.98 - power(0.1 * w, 0.1)) - 0.02) * power(ligament, minimum(w + 2.5, 4.5))
    return hole_width_factor(g, cracks) * Fww


def _tension(g: Shape, cracks: int) -> Expr:
    """β = B·Fw·Fww"""
    return _bowie(g, cracks) * _width_correction(g, cracks)


def _bearing_fe(g: Shape, cracks: int) -> Expr:
    """β = [B/(2w) + g·(1 + k1·ℓ² + k2/w³)]·Fw·Fww
    One crack: g = 0.0703z + 0.9299z² − 1.0176z³ + 0.6685z⁴ + 0.2351z⁵,  k1 = 0.68,  k2 = 0.75
    Two cracks: g = 0.3306z − 0.0642z² + 1.2586z³ − 2.0675z⁴ + 1.4339z⁵,  k1 = 0.71,  k2 = 0.81
    """
    _, z = _size(g)
    if cracks == 1:
        bore, k1, k2 = z * polynomial(z, 0.0703, 0.9299, -1.0176, 0.6685, 0.2351), 0.68, 0.75
    else:
        bore, k1, k2 = z * polynomial(z, 0.3306, -0.0642, 1.2586, -2.0675, 1.4339), 0.71, 0.81
    d = g.D_over_W
    pin = _bowie(g, cracks) * d / 2 + bore * (1 + k1 * cracked_ligament(g) ** 2 + k2 * d**3)
    return pin * _width_correction(g, cracks)


def _bearing_horn(g: Shape, cracks: int) -> Expr:
    """β = F·Fw·Fww
    One crack: F = 0.958 + 0.2561y − 0.00193y^2.5 − 0.9804√y
    Two cracks: F = 0.098 + 0.3592e^(−3.5089y) + 0.3817e^(−0.5515y)
    """
    y, _ = _size(g)
    if cracks == 1:
        F = 0.958 + 0.2561 * y - 0.00193 * y**2 * sqrt(y) - 0.9804 * sqrt(y)
    else:
        F = 0.098 + 0.3592 * exp(-3.5089 * y) + 0.3817 * exp(-0.5515 * y)
    return F * _width_correction(g, cracks)


def _tension_fitted(g: Shape, cracks: int) -> Expr:
    """β = P·B/√(1 − (D + 2c)/W), with B a rough field of the hole, and P fitted to plane finite elements"""
    return plane_fits.beta(f"hole_through_crack_{cracks}", "tension", g)


def _bearing_fitted(g: Shape, cracks: int) -> Expr:
    """β = β of the pin's pressure + D/(2W)·β of tension, each fitted to plane finite elements"""
    return plane_fits.beta(f"hole_through_crack_{cracks}", "cosine_pin", g) + g.D_over_W / 2 * _tension_fitted(
        g, cracks
    )


def _transverse(g: Shape, cracks: int) -> Expr:
    """asinh β is a Chebyshev series in c/D and in D over the ligament, fitted to plane solves"""
    D_over_spare = g.D_over_W / ((1 - g.D_over_W) / 2 - g.c_over_W / 0.95)  # as studies/holes_by_plane_fit.py has it
    return shipped(f"hole_through_crack_{cracks}_transverse").beta("transverse", "c", g, (g.c_over_D, D_over_spare))


def _transverse_formula(cracks: int) -> Formula:
    error = shipped(f"hole_through_crack_{cracks}_transverse").stated_error("transverse", ["c"])
    return Formula("transverse", _transverse, error, {"cracks": cracks}, hard(*_HOLE_RANGE))


INSIDE_LIGAMENT = Limit("(D + 2c)/W", below=1, of=lambda g: g.D_over_W + 2 * g.c_over_W)
LIGAMENT_RANGE = Limit("2c/(W − D)", high=0.8, of=cracked_ligament)
LUG_WIDTHS = Limit("W/D", 2, 4)
_HOLE_RANGE = (Limit("W/D", low=1.5), LIGAMENT_RANGE, Limit("c/D", high=7.5, note="c/R ≤ 15"))
_COSINE_PIN = "A pin is a cosine pressure on the bore, with no contact or friction, and the ends are free to rotate"
_HORN = measured(
    "hole_through_crack",
    "bearing",
    _bearing_horn,
    remark="It is negative for one crack past c/R = 2.96, and is kept to reproduce the course's results",
    fit="horn",
)

HOLE_THROUGH_CRACK = Solution(
    name="hole_through_crack",
    title="Through cracks at a hole",
    lengths=("c", "D", "W"),
    grows=("c",),
    description="One or two cracks, each c long from the bore of a central hole of diameter D. "
    "The fits 'fe' and 'horn' differ only in bearing, and all three share one β of transverse.",
    loads=(BYPASS, BEARING, Load("transverse", "stress along the cracks, on the strip's two edges", signed=True)),
    options={"cracks": (1, 2), "fit": ("fe", "horn", ELASTICITY)},
    possible=(INSIDE_LIGAMENT,),
    valid=_HOLE_RANGE,
    formulas=(
        measured("hole_through_crack", "tension", _tension, fit="fe"),
        measured("hole_through_crack", "tension", _tension, fit="horn"),
        measured("hole_through_crack", "tension", _tension_fitted, hard(*_HOLE_RANGE), fit=ELASTICITY),
        measured("hole_through_crack", "bearing", _bearing_fe, fit="fe"),
        dataclasses.replace(_HORN, never_valid="fit 'horn' leaves out the stress that reacts the pin"),
        measured("hole_through_crack", "bearing", _bearing_fitted, hard(*_HOLE_RANGE), fit=ELASTICITY),
        *map(_transverse_formula, (1, 2)),
    ),
    assumes=f"{_COSINE_PIN}. A cosine-squared pressure moves the bearing β about 6%",
    source=f"{NOTES}; the bearing fit 'fe' is fitted to {PLANE_TABLES}{AND_FITTED}",
    typical={"c_over_D": (0.01, 0.8), "W_over_D": (3, 20)},
    share_to_edge=LIGAMENT_RANGE,
    net_section=sections.HOLE,
    face_stresses=tuple(
        face_stress(
            f"hole_through_crack_{cracks}",
            FROM_THE_BORE,
            lambda g, options: ([g.c_over_D, cracked_ligament(g)], [g.length("c")]),
            hard(*_HOLE_RANGE),
            cracks=cracks,
        )
        for cracks in (1, 2)
    ),
)


def _offset_tension(g: Shape) -> Expr:
    """β = P·B/√(1 − (D/2 + c)/b), with B a rough field of the hole, and P fitted to plane finite elements"""
    return plane_fits.beta("offset_hole_through_crack", "tension", g)


def _offset_bearing(g: Shape) -> Expr:
    """β = β of the pin's pressure + D/(2W)·β of the end stress, each fitted to plane finite elements"""
    pin, reaction = (plane_fits.beta("offset_hole_through_crack", part, g) for part in ("cosine_pin", "reaction"))
    return pin + g.D_over_W / 2 * reaction


OFFSET_LIGAMENT = Limit("c/(b − D/2)", high=0.8, of=lambda g: g.c_over_b / (1 - g.D_over_b / 2))
EDGE_DISTANCES = Limit("b/D", low=1)
_OFFSET_RANGE = hard(EDGE_DISTANCES, OFFSET_LIGAMENT)

OFFSET_HOLE_THROUGH_CRACK = Solution(
    name="offset_hole_through_crack",
    title="Through crack at an off-centre hole",
    lengths=("c", "D", "b", "W"),
    grows=("c",),
    description="One crack, c long from the bore, runs toward the nearer edge, which is b from the hole's centre.",
    loads=(
        BYPASS,
        dataclasses.replace(BEARING, meaning="P/(D·t); β includes the linear end stress that balances the pin"),
    ),
    options={"fit": (ELASTICITY,)},
    possible=(
        Limit("(D/2 + c)/b", below=1, of=lambda g: g.D_over_b / 2 + g.c_over_b),
        Limit("b/W", high=0.5, note="b is to the nearer edge"),
    ),
    formulas=(
        measured("offset_hole_through_crack", "tension", _offset_tension, _OFFSET_RANGE, fit=ELASTICITY),
        measured("offset_hole_through_crack", "bearing", _offset_bearing, _OFFSET_RANGE, fit=ELASTICITY),
    ),
    assumes=_COSINE_PIN,
    source=PLANE_ELEMENTS,
    typical={"c_over_D": (0.01, 0.8), "b_over_D": (1.5, 10), "b_over_W": (0.02, 0.5)},
    share_to_edge=OFFSET_LIGAMENT,
    net_section=sections.OFFSET_HOLE,
    face_stresses=(
        face_stress(
            "offset_hole_through_crack",
            FROM_THE_BORE,
            lambda g, options: ([g.c_over_D, OFFSET_LIGAMENT.value(g), 2 * g.b_over_W], [g.length("c")]),
            _OFFSET_RANGE,
        ),
    ),
)


def _lug(g: Shape) -> Expr:
    """β = [f0(z)·d/2 + f1(z)]·(A1 + A2·ℓ + A3·ℓ² + A4·ℓ³)·Fw,  d = D/W,  n = 1
    A1 = 0.688 + 0.772d + 0.613d²,  A2 = 4.948 − 17.318d + 16.785d²
    A3 = −14.297 + 62.994d − 69.818d²,  A4 = 12.35 − 58.664d + 66.387d²
    """
    _, z = _size(g)
    d = g.D_over_W
    A1, A2 = polynomial(d, 0.688, 0.772, 0.613), polynomial(d, 4.948, -17.318, 16.785)
    A3, A4 = polynomial(d, -14.297, 62.994, -69.818), polynomial(d, 12.35, -58.664, 66.387)
    return (f0(z) * d / 2 + f1(z)) * polynomial(cracked_ligament(g), A1, A2, A3, A4) * hole_width_factor(g, 1)


def _lug_fitted(g: Shape) -> Expr:
    """β = P·z/√(1 − (D + 2c)/W), with P fitted to plane finite elements. It includes a small part of mode II"""
    return plane_fits.beta("lug_through_crack", "bearing", g)


LUG_THROUGH_CRACK = Solution(
    name="lug_through_crack",
    title="Through crack in a lug",
    lengths=("c", "D", "W"),
    grows=("c",),
    description="One crack, c from the bore, in a straight lug W wide with a round head concentric with the hole.",
    loads=(BEARING,),
    options={"fit": (HANDBOOK, ELASTICITY)},
    possible=(INSIDE_LIGAMENT,),
    valid=(LUG_WIDTHS, LIGAMENT_RANGE),
    formulas=(
        measured("lug_through_crack", "bearing", _lug, fit=HANDBOOK),
        measured("lug_through_crack", "bearing", _lug_fitted, hard(LUG_WIDTHS, LIGAMENT_RANGE), fit=ELASTICITY),
    ),
    assumes="A pin is a cosine pressure on the bore, with no contact or friction, and the shank's end cannot rotate",
    source=f"{NOTES} and the {USAF}{AND_FITTED}",
    typical={"c_over_D": (0.01, 0.4), "W_over_D": (2, 4)},
    share_to_edge=LIGAMENT_RANGE,
    net_section=sections.LUG,
    face_stresses=(
        face_stress(
            "lug_through_crack",
            FROM_THE_BORE,
            lambda g, options: ([cracked_ligament(g), g.W_over_D], [g.length("c")]),
            hard(LUG_WIDTHS, LIGAMENT_RANGE),
        ),
    ),
)


def _gap_share(g: Shape) -> Expr:
    return g.a_over_s / (1 - g.D_over_s / 2)


def _near_hole(g: Shape, tip: str) -> Expr:
    """β = β0 × a bicubic spline over R/s and a/(s − R), which is 1 at R = 0 and at a = 0
    β0 = 1 + ½(R/s)² + 1.5(R/s)⁴, Kirsch's stress at the crack's centre
    """
    kirsch = (1, 0.5, 1.5)
    radii, sizes, beta = read_grid("crack_near_hole", tip)
    relative = beta / polyval(radii[:, None] ** 2, kirsch)
    radii, relative = with_zero(radii, relative, axis=0, limit=1.0)
    sizes, relative = with_zero(sizes, relative, axis=1, limit=1.0)
    radius = g.D_over_s / 2
    return polynomial(radius**2, *kirsch) * bicubic(radii, sizes, relative, radius, _gap_share(g))


CRACK_NEAR_HOLE = Solution(
    name="crack_near_hole",
    title="Crack near a hole in a wide plate",
    lengths=("a", "D", "s"),
    may_vanish=("D",),
    description="The crack is 2a long and in line with the hole's centre. s runs from centre to centre, "
    "and the near tip faces the hole. R = D/2.",
    loads=(TENSION,),
    options={"tip": ("near", "far")},
    growing_points=near_and_far_tips(centre="s"),
    possible=(Limit("(a + D/2)/s", below=1, of=lambda g: g.a_over_s + g.D_over_s / 2),),
    valid=(
        Limit("D/s", high=1.7, note="R/s ≤ 0.85", tabulated=True),
        Limit("a/(s − D/2)", high=0.9, of=_gap_share, tabulated=True),
    ),
    formulas=(measured("crack_near_hole", "tension", _near_hole),),
    source=PLANE_TABLES,
    typical={"a_over_s": (0.01, 0.45), "D_over_s": (0.05, 1)},
    net_section=sections.UNBOUNDED,
)
