"""Stress concentration factors of uncracked shapes. They are declared as solutions are, with Kt in place of β."""

import dataclasses
from collections.abc import Callable

from ..maths.expr import Expr, lift
from ..maths.functions import exp2, log2
from ..maths.splines import bicubic
from .declaration import Formula, Limit, Load, Shape
from .entry import Solution
from .sources import PLANE_TABLES
from .tabulated import exact_log2, read_grid, with_zero

_ERROR = "within 1% of elasticity, between the nodes too"
_STRESS = {"stress": ("gross", "net")}
_TENSION = Load("tension", "gross: P/(W·t); net: P over the net section")


def _bore_kt(g: Shape, radius_over_b: Expr, b_over_far: Expr, side: str, stress: str) -> Expr:
    """The gross Kt is a bicubic spline of log Kt over R/b and b/(W − b), and 3 at D = 0;  net = gross·(1 − D/W)"""
    radii, offsets, kt = read_grid("kt_hole", side)
    radii, kt = with_zero(radii, kt, axis=0, limit=3.0)
    gross = 3 * exp2(bicubic(radii, offsets, exact_log2(kt / 3), radius_over_b, b_over_far))
    return gross if stress == "gross" else gross * (1 - g.D_over_W)


def _central_hole(g: Shape, stress: str) -> Expr:
    return _bore_kt(g, g.D_over_W, lift(1.0), "near", stress)


def _offset_hole(g: Shape, side: str, stress: str) -> Expr:
    return _bore_kt(g, g.D_over_b / 2, _b_over_far(g), side, stress)


def _b_over_far(g: Shape) -> Expr:
    return g.b_over_W / (1 - g.b_over_W)


HOLE = Solution(
    name="hole",
    title="Central hole in a strip",
    lengths=("D", "W"),
    grows=(),
    may_vanish=("D",),
    description="A hole of diameter D in the middle of a strip W wide.",
    loads=(_TENSION,),
    options=_STRESS,
    possible=(Limit("D/W", below=1),),
    valid=(Limit("D/W", high=0.85, tabulated=True),),
    formulas=(Formula("tension", _central_hole, _ERROR),),
    source=PLANE_TABLES,
    typical={"D_over_W": (0, 0.85)},
)

OFFSET_HOLE = dataclasses.replace(
    HOLE,
    name="offset_hole",
    title="Off-centre hole in a strip",
    lengths=("D", "b", "W"),
    description="b runs from the hole's centre to the nearer edge, which the near side of the bore faces.",
    options={"side": ("near", "far"), **_STRESS},
    possible=(Limit("D/b", below=2), Limit("b/W", high=0.5)),
    valid=(Limit("D/b", high=1.7, tabulated=True), Limit("b/(W − b)", low=0.01, of=_b_over_far, tabulated=True)),
    formulas=(Formula("tension", _offset_hole, _ERROR),),
    typical={"D_over_b": (0, 1.7), "b_over_W": (0.01, 0.5)},
)


def _stepped_kt(table: str, column: str, W_over_d: Expr, r_over_d: Expr) -> Expr:
    """log Kt is a bicubic spline over log(W/d − 1) and log(r/d), where d is the net width"""
    widths, radii, kt = read_grid(table, column)
    return exp2(bicubic(exact_log2(widths - 1), exact_log2(radii), exact_log2(kt), log2(W_over_d - 1), log2(r_over_d)))


def _stepped_table(W_over_d: Callable[[Shape], Expr], r_over_d: Callable[[Shape], Expr], d: str) -> tuple[Limit, ...]:
    return Limit(f"W/{d}", 1.02, 3, of=W_over_d, tabulated=True), Limit(
        f"r/{d}", 0.01, 0.5, of=r_over_d, tabulated=True
    )


def _W_over_net(g: Shape) -> Expr:
    return 1 / (1 - g.e_over_W)


def _r_over_net(g: Shape) -> Expr:
    return g.r_over_W * _W_over_net(g)


def notch_kt(g: Shape, column: str) -> Expr:
    return _stepped_kt("kt_edge_notch", column, _W_over_net(g), _r_over_net(g))


def _notch_tension(g: Shape, stress: str) -> Expr:
    return notch_kt(g, f"{stress}_tension")


def _notch_bending(g: Shape, stress: str) -> Expr:
    """gross = net·(W/d)²"""
    return notch_kt(g, "net_bending") * (_W_over_net(g) ** 2 if stress == "gross" else 1)


NOTCH_TABLE = _stepped_table(_W_over_net, _r_over_net, "(W − e)")

EDGE_NOTCH = Solution(
    name="edge_notch",
    title="U-notch in one edge of a strip",
    lengths=("e", "r", "W"),
    grows=(),
    description="The notch is e deep with root radius r, and leaves a net width d = W − e.",
    loads=(_TENSION, Load("bending", "gross: 6M/(t·W²); net: 6M/(t·d²)")),
    options=_STRESS,
    possible=(Limit("e/W", below=1),),
    valid=NOTCH_TABLE,
    formulas=(Formula("tension", _notch_tension, _ERROR), Formula("bending", _notch_bending, _ERROR)),
    source=PLANE_TABLES,
    typical={"e_over_W": (0.02, 0.5), "r_over_W": (0.01, 0.25)},
)


def _fillet(g: Shape, stress: str) -> Expr:
    """gross = net·W/d"""
    net = _stepped_kt("kt_shoulder_fillet", "net_tension", g.W_over_d, g.r_over_d)
    return net * g.W_over_d if stress == "gross" else net


SHOULDER_FILLET = Solution(
    name="shoulder_fillet",
    title="Two shoulder fillets",
    lengths=("r", "W", "d"),
    grows=(),
    description="A strip steps from width W down to d through two fillets of radius r.",
    loads=(_TENSION,),
    options=_STRESS,
    possible=(Limit("d/W", below=1),),
    valid=_stepped_table(lambda g: g.W_over_d, lambda g: g.r_over_d, "d"),
    formulas=(Formula("tension", _fillet, _ERROR),),
    source=PLANE_TABLES,
    typical={"W_over_d": (1.02, 3), "r_over_d": (0.01, 0.5)},
)


def _hole_section(g: Shape) -> Expr:
    """gross/net = W/(W − D)"""
    return 1 / (1 - g.D_over_W)


def _bent_section(g: Shape) -> Expr:
    """gross/net = (W/d)·(1 + 3e/d), since uniform end stress also bends the net section"""
    return _W_over_net(g) * (1 + 3 * g.e_over_W * _W_over_net(g))


def _conversion(shape: Solution, lengths: tuple[str, ...], *ratios: Callable[[Shape], Expr]) -> Solution:
    formulas = tuple(Formula(load, ratio, "") for load, ratio in zip(shape.load_names, ratios, strict=True))
    return dataclasses.replace(
        shape, title="Gross over net Kt", lengths=lengths, options={}, valid=(), formulas=formulas
    )


GROSS_OVER_NET = {
    **dict.fromkeys([HOLE.name, OFFSET_HOLE.name], _conversion(HOLE, ("D", "W"), _hole_section)),
    EDGE_NOTCH.name: _conversion(EDGE_NOTCH, ("e", "W"), _bent_section, lambda g: _W_over_net(g) ** 2),
    SHOULDER_FILLET.name: _conversion(SHOULDER_FILLET, ("W", "d"), lambda g: g.W_over_d),
}
