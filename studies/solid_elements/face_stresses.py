"""Any stress on a crack's faces: β under Legendre's polynomials, and under profiles that check their sums.

x runs from the bore for a crack at a hole, and otherwise from the cracked face through the thickness, which is 1.
A polynomial spans the crack: c at a hole, the depth 2a of an embedded crack, and otherwise a.
"""

import dataclasses
import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.polynomial import Legendre, legendre

from .cracks import FINE, PlateKind, at_hole, cracked_plate, for_length, under_odd_stresses
from .families import FAMILIES, NO_DEPTH, NO_WIDTH, Family, rounded
from .front import Betas, Stresses
from .pinned import at_offset_hole, in_lug
from .pins import LUG, OFFSET_HOLE, Lug, OffsetHole
from .plane import Fineness
from .walls import CYLINDERS, Cylinder

Profile = Callable[[np.ndarray], np.ndarray]
DEGREES = range(9)
_FACE_POINTS = 20  # enough for a thin layer inside one element


def cold_expansion(x_over_R: np.ndarray) -> np.ndarray:
    """The hoop stress over the yield strength, by Tresca's rule in plane strain, after yielding out to r = 2R."""

    def loaded(r: np.ndarray, plastic_radius: float) -> np.ndarray:
        return np.where(r < plastic_radius, np.log(r / plastic_radius) + 0.5, (plastic_radius / r) ** 2 / 2)

    reversed_radius = math.exp((math.log(2) + 0.5) / 2 - 0.5)
    return loaded(1 + x_over_R, 2) - 2 * loaded(1 + x_over_R, reversed_radius)


def peened_layer(x_over_R: np.ndarray) -> np.ndarray:
    return -(np.cos(np.pi / 2 * np.minimum(x_over_R / 0.12, 1)) ** 2)


def cladding_step(x_over_t: np.ndarray) -> np.ndarray:
    return np.where(x_over_t < 0.1, 1, -1 / 9)


def weld_toe(x_over_t: np.ndarray) -> np.ndarray:
    return 1 + 2 * np.exp(-x_over_t / 0.05)


AT_A_BORE, THROUGH_A_WALL = (cold_expansion, peened_layer), (cladding_step, weld_toe)


def _on_a_face(profile: Profile) -> Profile:
    """Values at a face's Gauss points that do the work which the profile does on 16 times as many each way.

    A step that fell between the points themselves would put K of a long, deep crack up to 10% out.
    """
    (few, weights), (many, fine_weights) = map(legendre.leggauss, (_FACE_POINTS, 16 * _FACE_POINTS))
    spread = legendre.legvander(many, len(few) - 1) @ np.linalg.inv(legendre.legvander(few, len(few) - 1))
    gather = spread.T * fine_weights / weights[:, None]
    return lambda x: np.asarray(gather @ profile(spread @ x.reshape(len(few), -1) @ spread.T) @ gather.T).ravel()


def _polynomials(start: float, end: float) -> dict[str, Profile]:
    return {f"degree {n}": Legendre.basis(n, (start, end)) for n in DEGREES}


def _along(axis: int, origin: float, profiles: Stresses) -> Stresses:
    def at_points(profile: Profile) -> Profile:
        return lambda xyz: profile(xyz[:, axis] - origin)

    return {name: at_points(profile) for name, profile in profiles.items()}


def _in_plate(
    kind: PlateKind, a: float, c: float, t: float, W: float, phi_deg: np.ndarray, fine: Fineness, stresses: Stresses
) -> Betas:
    body = cracked_plate(kind, a, c, t, W, fine)
    return body.betas(a, c, body.on_crack(stresses), phi_deg)[0]


def _embedded(a: float, c: float, W: float, phi_deg: np.ndarray, fine: Fineness, named: Stresses) -> Betas:
    """The angles lie on the side away from x = 0. A named profile's even and odd parts have a row each."""

    def part(profile: Profile, sign: int) -> Profile:
        return lambda z: (profile(0.5 + z) + sign * profile(0.5 - z)) / 2

    polynomials = list(_polynomials(-a, a).items())
    even = dict(polynomials[::2]) | {f"{name} even": part(profile, 1) for name, profile in named.items()}
    odd = dict(polynomials[:1] + polynomials[1::2]) | {f"{name} odd": part(one, -1) for name, one in named.items()}
    found = under_odd_stresses(cracked_plate("embedded", a, c, 1, W, fine), a, c, _along(2, 0, odd), phi_deg)
    return found | _in_plate("embedded", a, c, 1, W, phi_deg, fine, _along(2, 0, even))


def _through_the_thickness(family: Family, shape: Any, phi_deg: np.ndarray, fine: Fineness, named: Stresses) -> Betas:
    if isinstance(family, Cylinder):
        if shape.depth and shape.t_over_R:
            fine = for_length(fine, shape.depth / shape.a_over_c / 3) if family in LONG_FLAWS.values() else fine
            return family.in_curved_wall(shape, phi_deg, fine, _polynomials(0, shape.depth) | dict(named))
        a = shape.depth or NO_DEPTH
        c, W = a / shape.a_over_c, 2 * a / shape.a_over_c / NO_WIDTH
    else:
        solved = shape._replace(depth=shape.depth or NO_DEPTH, width=shape.width or NO_WIDTH)
        a, c, _, W = family.lengths(solved).values()
    if family.kind == "embedded":
        return _embedded(a, c, W, phi_deg, fine, named)
    fine = for_length(fine, c) if family.kind == "surface" else fine
    return _in_plate(family.kind, a, c, 1, W, phi_deg, fine, _along(2, 0, _polynomials(0, a) | dict(named)))


def _speck_at_a_bore(family: Family, aspect: float, phi_deg: np.ndarray, fine: Fineness) -> Betas:
    """A crack so small that the bore looks flat to it."""
    far = 20 * max(aspect, 1)
    if family.kind == "corner":
        return _in_plate("corner", aspect, 1, far, far, phi_deg, fine, _along(0, 0, _polynomials(0, 1)))
    found = _in_plate("surface", 1, aspect, far, 2 * far, 90 - phi_deg, fine, _along(2, 0, _polynomials(0, 1)))
    return {load: beta / math.sqrt(aspect) for load, beta in found.items()}


def _from_the_bore(family: Family, shape: Any, phi_deg: np.ndarray, fine: Fineness, with_named: bool) -> list[Betas]:
    def scaled(profile: Profile) -> Profile:
        return lambda x: profile(2 * x / D)

    if not shape.depth:
        return [_speck_at_a_bore(family, shape.a_over_c, phi_deg, fine)] * len(family.crack_counts)
    a, D = shape.depth / (2 if family.buried else 1), shape.D_over_t
    c = a / shape.a_over_c
    named = {profile.__name__: scaled(profile) for profile in AT_A_BORE if with_named}
    stresses = _along(0, D / 2, _polynomials(0, c) | named)
    if isinstance(family, Lug):
        return [in_lug(a, c, 1, D, D / shape.width, phi_deg, fine, stresses)]
    if isinstance(family, OffsetHole):
        b = (D / 2 + c) / (shape.reach or NO_WIDTH)
        W = min(2 * b / shape.centring if shape.centring else math.inf, (D + 2 * c) / NO_WIDTH)
        return [at_offset_hole(a, c, 1, D, b, W, phi_deg, fine, stresses)]
    assert family.kind != "embedded"
    return at_hole(family.kind, a, c, 1, D, (D + 2 * c) / (shape.width or NO_WIDTH), phi_deg, fine, stresses)


def profiles_of(family: Family) -> tuple[Profile, ...]:
    return AT_A_BORE if family.hole else (weld_toe,) if family in LONG_FLAWS.values() else THROUGH_A_WALL


def solve(family: Family, shape: Any, phi_deg: np.ndarray, fine: Fineness, with_named: bool = False) -> list[Betas]:
    """One answer for each count of cracks. The named profiles are for checks, and a crack of size 0 has none."""
    fine = fine._replace(face_points=_FACE_POINTS)
    if family.hole:
        return _from_the_bore(family, shape, phi_deg, fine, with_named)
    named = {one.__name__: _on_a_face(one) for one in profiles_of(family) if with_named and shape.depth}
    return [_through_the_thickness(family, shape, phi_deg, fine, named)]


def check(family: Family, shape: Any, phi_deg: np.ndarray, fine: Fineness) -> list[Betas]:
    """The hole's corner crack has the fine mesh, as the first three of others do. A long flaw's follows its length."""
    count = None if family.name == "hole_corner_crack" else 3
    is_finer = family not in LONG_FLAWS.values() and shape in checking_shapes(family)[:count]
    return solve(family, shape, phi_deg, FINE if is_finer else fine, with_named=True)


# The polynomials' shares of a uniform stress's β differ little between shapes, so they need few solves.
UNDER_PROFILES = {
    family.name: dataclasses.replace(family, solves=count)
    for count, families in (
        (107, [FAMILIES["hole_corner_crack"], FAMILIES["hole_surface_crack"]]),
        (71, [FAMILIES["surface_crack"], FAMILIES["corner_crack"]]),
        (43, [FAMILIES["embedded_crack"], OFFSET_HOLE, LUG]),
        (29, CYLINDERS),
    )
    for family in families
}
_LONGEST = 25  # c/t. Twice as long a crack takes over 15 GB
_CHECKS = {"hole_corner_crack": 18, "surface_crack": 15}  # and 9 of each other family


def checking_shapes(family: Family) -> list[Any]:
    """Some of the family's own, of a size that a profile can load. Every third is a corner or an edge of the range."""
    shapes, count = family.checking_shapes(), _CHECKS.get(family.name, 9)
    edges = [shapes[i] for i in np.random.default_rng(3).permutation(len(shapes) // 3)]
    edges, inside = (
        [one for one in part if one.depth and family.is_new(one)] for part in (edges, shapes[len(edges) :])
    )
    if (
        family in LONG_FLAWS.values() and family.options.get("side") == "outside"
    ):  # the two sides then cover more between them
        edges, inside = edges[::-1], inside[::-1]
    chosen = [shape for three in zip(edges, inside[::2], inside[1::2], strict=False) for shape in three]
    if family in LONG_FLAWS.values():
        chosen = [shape._replace(a_over_c=max(shape.a_over_c, *rounded(shape.depth / _LONGEST))) for shape in chosen]
    return list(dict.fromkeys(chosen))[:count]


# Their solves are only checks. Each goes by the name of the family that it extends.
LONG_FLAWS = {
    one.name: dataclasses.replace(one, name=f"long_{one.name}", solves=0, slenderest=0.0125, thickest=one.slenderest)
    for one in (FAMILIES["surface_crack"], *CYLINDERS)
}
