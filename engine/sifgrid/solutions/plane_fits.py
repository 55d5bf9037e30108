"""Through cracks as polynomials fitted to plane finite elements, and the errors measured against those.

`studies/finite_elements` makes the solves, and fits the terms to the forms in this module.
"""

import dataclasses
import functools
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from ..maths.expr import Expr
from ..maths.functions import polynomial, sqrt
from ..maths.polynomials import nested
from . import fitted
from .declaration import UNCHECKED, Choice, Formula, Limit, Shape


class Form(NamedTuple):
    """β = base·P(variables). The variables lie within about 0 and 1."""

    base: Expr
    variables: tuple[Expr, ...]


def _deep_edge(x: Expr) -> Expr:
    """How β grows as a free strip's ligament vanishes."""
    return 1 / ((1 - x) * sqrt(1 - x))


def _edge(g: Shape, part: str) -> Form:
    return Form(_deep_edge(g.a_over_W), (g.a_over_W,))


def _double_edge(g: Shape, part: str) -> Form:
    return Form(1 / sqrt(1 - 2 * g.a_over_W), (2 * g.a_over_W,))


def _offset(g: Shape, tip: str) -> Form:
    near, far = sqrt(1 - g.a_over_b), sqrt(1 - g.a_over_W / (1 - g.b_over_W))
    return Form(1 / (near if tip == "near" else far), (near, far, 2 * g.b_over_W))


def _notch(g: Shape, part: str) -> Form:
    c, r, depth = g.c_over_e, g.r_over_e, g.e_over_W
    cut = depth + g.c_over_W
    base = sqrt((c + 1) / (c + 0.2 * r)) * _deep_edge(cut)
    return Form(base, (r / (r + 3 * c), cut, sqrt(r), 1.5 * depth))


def _at_hole(g: Shape, part: str, cracks: int, c_over_edge: Expr, radius_over_edge: Expr) -> Form:
    """The edge is the one that the crack runs toward, and its distance is from the hole's centre."""
    z = 1 / (1 + 2 * g.c_over_D)
    if part == "cosine_pin":
        field = z * sqrt(z) if cracks == 1 else z
    else:
        field = polynomial(z, 0.7 if cracks == 1 else 1, 0.9, 0, 1.6)
    size, cracked = 1 / sqrt(1 + 10 * g.c_over_D), c_over_edge / (1 - radius_over_edge)
    return Form(field / sqrt(1 - radius_over_edge - c_over_edge), (size, 1.25 * cracked, 1.5 * radius_over_edge))


def _central_hole(g: Shape, part: str, cracks: int) -> Form:
    return _at_hole(g, part, cracks, 2 * g.c_over_W, g.D_over_W)


def _offset_hole(g: Shape, part: str) -> Form:
    base, variables = _at_hole(g, part, 1, g.c_over_b, g.D_over_b / 2)
    end_stress_at_hole = 1 + 3 * (1 - 2 * g.b_over_W) ** 2
    return Form(base * end_stress_at_hole if part == "reaction" else base, (*variables, 2 * g.b_over_W))


def _lug(g: Shape, part: str) -> Form:
    base, (size, cracked, _) = _central_hole(g, "cosine_pin", 2)
    return Form(base, (size, cracked, 4 * g.D_over_W - 1))


def _three_point_bend(g: Shape, part: str) -> Form:
    return Form(g.S_over_W * sqrt(g.a_over_W) * _deep_edge(g.a_over_W), (g.a_over_W, 2 / g.S_over_W))


FORMS: dict[str, Callable[[Shape, str], Form]] = {
    "edge_crack": _edge,
    "double_edge_crack": _double_edge,
    "offset_crack": _offset,
    "notch_crack": _notch,
    "hole_through_crack_1": functools.partial(_central_hole, cracks=1),
    "hole_through_crack_2": functools.partial(_central_hole, cracks=2),
    "offset_hole_through_crack": _offset_hole,
    "lug_through_crack": _lug,
    "three_point_bend_specimen": _three_point_bend,
}


def beta(family: str, part: str, g: Shape) -> Expr:
    """`part` is a load, a tip, or a share of a pin's load."""
    base, variables = FORMS[family](g, part)
    return base * nested([2 * x - 1 for x in variables], fitted.read("plane_fits")[family][part])


def key(load: str, when: Mapping[str, Choice]) -> str:
    """The name of a formula among its solution's errors."""
    return ", ".join([load, *(f"{name} = {choice}" for name, choice in when.items())])


def _span(found: Mapping[str, Any]) -> str:
    ends = (f"{end:+.{2 if abs(end) < 1 else 1}f}" for end in (found["low"], found["high"]))
    return " to ".join(ends).replace("-", "−") + "%"


def _in_words(found: Mapping[str, Any]) -> str:
    text = f"{_span(found)} against {found['solves']}{' fresh' * found['fresh']} plane solves"
    text += f" ({found['within']})" if "within" in found else ""
    text += f", and {_span(found['part'])} for {found['part']['within']}" if "part" in found else ""
    if not round(found["low"], 2) < 0:
        return f"{text}. It is not unconservative"
    place = ", ".join(f"{name} = {value}" for name, value in found["lowest at"].items())
    return f"{text}. It is most unconservative at {place}"


def measured(
    solution: str, load: str, beta: Callable[..., Expr], valid: tuple[Limit, ...] = (), remark: str = "", **when: Choice
) -> Formula:
    """A formula with the error that `python -m studies.finite_elements --fit` measured."""
    found = fitted.read("plane_errors").get(solution, {}).get(key(load, when))
    error = _in_words(found) if found else UNCHECKED  # a new solution must import before it can be measured
    return Formula(load, beta, f"{error}. {remark}" if remark else error, when, valid)


def hard(*limits: Limit) -> tuple[Limit, ...]:
    """A polynomial has no value beyond its solves."""
    return tuple(dataclasses.replace(limit, tabulated=True) for limit in limits)
