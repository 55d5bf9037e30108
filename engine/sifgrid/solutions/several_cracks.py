"""Through cracks at holes that lie beside other cracks or other holes, from fits that `sifgrid.plane` made.

`studies/holes_by_plane_fit.py` makes the fits. Their ratios are of ligaments, so each formula here forms those.
"""

import dataclasses
from collections.abc import Callable, Mapping

from ..maths.expr import Expr
from . import sections
from .declaration import BEARING, BYPASS, ELASTICITY, Choice, Formula, Limit, Shape, by_tip
from .entry import Solution
from .face_stress import FROM_THE_BORE
from .fitted_parts import shipped
from .growth import GrowingPoint
from .plane_fits import hard
from .weight_functions import face_stress

_FIT = {"fit": (ELASTICITY,)}
_SOURCE = "sifgrid.plane"
_PIN = "A pin is a cosine pressure on the bore, with no contact or friction. K is K_I, and a pin adds some K_II"
_FREE_ENDS = f"{_PIN}. The ends are free to rotate"
_BALANCED = dataclasses.replace(BEARING, meaning="P/(D·t); β includes the linear end stress that balances the pin")


def _formulas(name: str, ratios: Callable[[Shape, str], tuple[Expr, ...]], *valid: Limit) -> tuple[Formula, ...]:
    """`ratios` gives the values along the fit's axes, from the shape and the tip."""
    fits = shipped(name)

    def formula(load: str) -> Formula:
        def beta(g: Shape, tip: str = "") -> Expr:
            """ln β is a Chebyshev series in the cracked shares and the ligaments, fitted to plane solves"""
            return fits.beta(load, "c", g, ratios(g, tip))

        def sliding(g: Shape, tip: str) -> Expr:
            return fits.mode_II(load, "c", g, ratios(g, tip))

        mode_II = sliding if fits.entries[load, "c"]["mode_II"] else None
        return Formula(load, beta, fits.stated_error(load, ["c"]), {"fit": ELASTICITY}, hard(*valid), mode_II=mode_II)

    return formula("tension"), formula("bearing")


def _beside_b(g: Shape) -> Expr:
    """The ligament between the hole and the edge that is b away, over D."""
    return g.b_over_D - 0.5


def _across(g: Shape) -> Expr:
    """The hole's other ligament, over D."""
    return g.W_over_D - g.b_over_D - 0.5


def _two_cracks(g: Shape, tip: str) -> tuple[Expr, ...]:
    """The second crack is the first of the mirror image."""
    first, second = (g.c1_over_D, _beside_b(g)), (g.c2_over_D, _across(g))
    (c, ahead), (other, behind) = (first, second) if tip == "c1" else (second, first)
    return c / ahead, other / behind, ahead, behind


def _both_faces(g: Shape, options: Mapping[str, Choice]) -> tuple[tuple[Expr, ...], list[Expr]]:
    tip = str(options["tip"])
    return _two_cracks(g, tip), [g.length(tip), g.length("c2" if tip == "c1" else "c1")]


_TIPS = {"c1": "c1", "c2": "c2"}
_TWO_CRACKS_RANGE = (
    Limit("b/D", 1, 15),
    Limit("(W − b)/D", 1, 15, of=lambda g: g.W_over_D - g.b_over_D),
    Limit("c1/(b − D/2)", high=0.9, of=lambda g: g.c1_over_D / _beside_b(g)),
    Limit("c2/(W − b − D/2)", high=0.9, of=lambda g: g.c2_over_D / _across(g)),
)

OFFSET_HOLE_TWO_CRACKS = Solution(
    name="offset_hole_two_cracks",
    title="Two unequal through cracks at an off-centre hole",
    lengths=("c1", "c2", "D", "b", "W"),
    grows=("c1", "c2"),
    description="c1 runs from the bore toward the edge that is b from the hole's centre, and c2 runs the other way. "
    "Either may be 0. In a life each grows by its own K. A stress profile acts on both, each from its own side of the "
    "bore.",
    loads=(by_tip(BYPASS, _TIPS), by_tip(_BALANCED, _TIPS)),
    options={"tip": ("c1", "c2"), **_FIT},
    growing_points=(GrowingPoint("c1", tip="c1"), GrowingPoint("c2", tip="c2")),
    possible=(
        Limit("(D/2 + c1)/b", below=1, of=lambda g: g.D_over_b / 2 + g.c1_over_b),
        Limit("(b + D/2 + c2)/W", below=1, of=lambda g: g.b_over_W + g.D_over_W / 2 + g.c2_over_W),
    ),
    formulas=_formulas("offset_hole_two_cracks", _two_cracks, *_TWO_CRACKS_RANGE),
    face_stresses=(face_stress("offset_hole_two_cracks", FROM_THE_BORE, _both_faces, hard(*_TWO_CRACKS_RANGE)),),
    assumes=_FREE_ENDS,
    source=_SOURCE,
    typical={"c1_over_D": (0.01, 0.8), "c2_over_D": (0.01, 0.8), "b_over_D": (1.5, 4), "W_over_D": (6, 16)},
    net_section=sections.TWO_CRACKS,
)

_FAR_LIGAMENT = Limit("c/(W − b − D/2)", high=0.9, of=lambda g: g.c_over_D / _across(g))
_BROKEN_RANGE = (
    Limit("b/D", 0.75, 20),
    Limit("(W − b)/D", 1, 100, of=lambda g: g.W_over_D - g.b_over_D),
    _FAR_LIGAMENT,
)


def _broken(g: Shape) -> tuple[Expr, ...]:
    return g.c_over_D / _across(g), _across(g), _beside_b(g)


BROKEN_LIGAMENT_CRACK = Solution(
    name="broken_ligament_crack",
    title="Through crack from a hole whose other ligament has broken",
    lengths=("c", "D", "b", "W"),
    grows=("c",),
    description="The hole's centre is b from one edge, and the ligament between them is cut through. "
    "The crack runs c from the other side of the bore. A stress profile acts on the cut too, from its side of the "
    "bore, and contact of the cut's faces is not modelled.",
    loads=(BYPASS, _BALANCED),
    options=_FIT,
    possible=(
        Limit("b/D", low=0.5),
        Limit("(b + D/2 + c)/W", below=1, of=lambda g: g.b_over_W + g.D_over_W / 2 + g.c_over_W),
    ),
    formulas=_formulas("broken_ligament_crack", lambda g, tip: _broken(g), *_BROKEN_RANGE),
    face_stresses=(
        face_stress(
            "broken_ligament_crack",
            FROM_THE_BORE,
            lambda g, options: (_broken(g), [g.length("c"), g.length("b") - g.length("D") / 2]),
            hard(*_BROKEN_RANGE),
        ),
    ),
    assumes=_FREE_ENDS,
    source=_SOURCE,
    typical={"c_over_D": (0.01, 2), "b_over_D": (1, 4), "W_over_D": (8, 50)},
    share_to_edge=_FAR_LIGAMENT,
    net_section=sections.BROKEN_LIGAMENT,
)


def _between_holes(g: Shape) -> Expr:
    return g.s_over_D - (1 + g.D2_over_D) / 2


_TO_NEXT_HOLE = Limit("c/(s − D/2 − D2/2)", high=0.9, of=lambda g: g.c_over_D / _between_holes(g))

HOLE_TO_HOLE_CRACK = Solution(
    name="hole_to_hole_crack",
    title="Through crack from one hole toward another, in a wide plate",
    lengths=("c", "D", "D2", "s"),
    grows=("c",),
    description="The crack runs c from the bore of a hole of diameter D, toward an open hole of diameter D2. "
    "s runs from centre to centre.",
    loads=(BYPASS, dataclasses.replace(BEARING, meaning="P/(D·t) of a pin in the cracked hole")),
    options=_FIT,
    possible=(Limit("(D/2 + D2/2 + c)/s", below=1, of=lambda g: (g.D_over_s + g.D2_over_s) / 2 + g.c_over_s),),
    formulas=_formulas(
        "hole_to_hole_crack",
        lambda g, tip: (g.c_over_D / _between_holes(g), _between_holes(g), g.D2_over_D),
        Limit("D2/D", 0.25, 8),
        Limit("(s − D/2 − D2/2)/D", 0.25, 20, of=_between_holes),
        _TO_NEXT_HOLE,
    ),
    assumes=_PIN,
    source=_SOURCE,
    typical={"c_over_D": (0.01, 1.3), "D2_over_D": (0.5, 2), "s_over_D": (3, 10)},
    share_to_edge=_TO_NEXT_HOLE,
    net_section=sections.UNBOUNDED,
)

_ROW_LIGAMENT = Limit("2c/(s − D)", high=0.9, of=lambda g: 2 * g.c_over_D / (g.s_over_D - 1))

HOLE_ROW_CRACKS = Solution(
    name="hole_row_cracks",
    title="Equal through cracks along an endless row of holes",
    lengths=("c", "D", "s"),
    grows=("c",),
    description="Every hole has a crack on each side, c long from the bore. s is the pitch.",
    loads=(
        BYPASS,
        dataclasses.replace(
            BEARING, meaning="P/(D·t) of a pin in every hole; β includes the stress P/(s·t) that reacts them"
        ),
    ),
    options=_FIT,
    possible=(Limit("(D + 2c)/s", below=1, of=lambda g: g.D_over_s + 2 * g.c_over_s),),
    formulas=_formulas(
        "hole_row_cracks",
        lambda g, tip: (_ROW_LIGAMENT.value(g), (g.s_over_D - 1) / 2),
        Limit("s/D", 1.5, 50),
        _ROW_LIGAMENT,
    ),
    assumes=_PIN,
    source=_SOURCE,
    typical={"c_over_D": (0.01, 0.85), "s_over_D": (3, 10)},
    share_to_edge=_ROW_LIGAMENT,
    net_section=sections.HOLE_ROW,
)
