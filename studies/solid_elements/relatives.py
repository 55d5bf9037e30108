"""Interpolates a family with few solves, as a smooth change to a relative that has many.

A cylinder's relative is the wide plate. That of an offset hole or a lug is the hole in a wide plate, times what the
edges do to a through crack. Where a family becomes its relative, that one's solves count among its own.
"""

import functools
from collections.abc import Mapping
from typing import Any

import numpy as np

import sifgrid as sg

from . import kriging
from .cylinders import POWERS
from .families import FAMILIES, Family, Fronts, Shape
from .influence import LEGENDRE, plate_shares
from .pins import AtOffsetHole, Lug, OffsetHole
from .solves import FITTING
from .walls import Cylinder, InWall

Values = dict[str, np.ndarray]  # by load: [shape, angle]
_AT_THE_LIMIT = 40  # shapes that tell the interpolant where there is no change


def _relative(name: str, shapes: list[Shape], cracks: int | None = None) -> Values:
    found = kriging.interpolate(FAMILIES[name], FITTING.read(FAMILIES[name], cracks), shapes)
    return {load: fronts.beta for load, fronts in found.items()}


def _in_wall(family: Cylinder, solves: Mapping[str, Fronts], shapes: list[Any]) -> Values:
    solved, phi_deg, _ = solves["power 0"]
    spread: list[Any] = family.spread_shapes(_AT_THE_LIMIT)
    flat = [*(InWall(k, x, 0) for k, x, _ in spread), *(InWall(k, 0, curvature) for k, _, curvature in spread)]
    known: list[Any] = [*solved, *sorted(set(flat) - set(solved))]
    plates = [Shape(k, x, 0) for k, x, *_ in (*solved, *shapes)]
    plate, shares = _relative("surface_crack", plates)["tension"], plate_shares(plates) @ LEGENDRE.T
    own, wanted = slice(len(solved)), slice(len(solved), None)

    def change(values: np.ndarray, apart: int = 5) -> np.ndarray:
        return kriging.by_modes(family, known, np.pad(values, ((0, len(known) - len(solved)), (0, 0))), shapes, apart)

    powers = np.stack([solves[f"power {n}"].beta for n in POWERS], -1)
    uniform = plate[wanted] * np.exp(change(np.log(powers[..., 0] / plate[own])))
    differences = (powers / powers[..., :1]) @ LEGENDRE.T - shares[own]
    changes = np.stack([0 * uniform, *(change(differences[..., n], apart=3) for n in POWERS[1:])], -1)
    found = uniform[..., None] * ((shares[wanted] + changes) @ np.linalg.inv(LEGENDRE).T)
    values = {f"power {n}": found[..., n] for n in POWERS}
    if family.is_axial:
        return values | {"pressure": np.einsum("sap,sp->sa", found, hoop_quartics(family, shapes))}
    stress = functools.partial(_bending_stress, family, phi_deg=phi_deg)
    return values | {
        "bending": uniform * (stress(shapes) + change(solves["bending"].beta / powers[..., 0] - stress(solved)))
    }


def hoop_quartics(family: Cylinder, shapes: list[Any]) -> np.ndarray:
    """[shape, power of x/a]. A quartic follows Lamé's stress to 0.01%."""
    _, depth, curvature = np.array(shapes).T
    x = (1 - np.cos(np.linspace(0, np.pi, 21)))[:, None] / 2
    inner, outer = 1 - curvature / 2, 1 + curvature / 2
    radius = (inner if family.inside else outer) * (1 + x * depth * family.over_radius(curvature))
    stress = inner**2 / 2 * (1 + (outer / radius) ** 2) + family.inside * curvature
    return np.polynomial.polynomial.polyfit(x[:, 0], stress, POWERS[-1]).T


def _bending_stress(family: Cylinder, shapes: list[Any], phi_deg: np.ndarray) -> np.ndarray:
    """At a point a little behind the front."""
    aspect, depth, curvature = np.array(shapes).T[..., None]
    phi, reach = np.radians(phi_deg), depth * family.over_radius(curvature)
    surface = (1 - curvature / 2) / (1 + curvature / 2) if family.inside else 1
    return surface * (1 + 0.65 * reach * np.sin(phi)) * np.cos(0.8 * reach / aspect * np.cos(phi))


def _at_hole(family: Family, shapes: list[Any]) -> tuple[Values, Values]:
    """A first guess at each load, and the size of its front."""
    wide = _relative("hole_corner_crack", [Shape(k, x, 0, D) for k, x, _, D, *_ in shapes], cracks=1)
    ratios = family.ratios(shapes)
    edges = {name: ratios[name] for name in ("D_over_b", "b_over_W", "D_over_W") if name in ratios}
    as_large = {"c_over_D": np.pi / 4 * ratios["a_over_t"] ** 2 / ratios["a_over_c"] / ratios["D_over_t"]}

    def through(name: str, load: str, **inputs: Any) -> np.ndarray:
        return np.asarray(sg.beta(name, **as_large, **inputs, loading=load, fit="elasticity", outside="raise"))

    alone = {
        load: through("offset_hole_through_crack", load, D_over_b=0, b_over_W=0) for load in ("tension", "bearing")
    }
    if isinstance(family, Lug):
        bearing = through("lug_through_crack", "bearing", **edges)
    else:
        bearing = through("offset_hole_through_crack", "bearing", **edges)
    # What the edges add to a pin's K is spread along the front as tension's K is.
    guess = {"bearing": wide["bearing"] + wide["tension"] * (bearing - alone["bearing"]) / alone["tension"]}
    if isinstance(family, Lug):
        size = guess["bearing"] / ratios["D_over_W"]
        return guess | {"bending": size * wide["bending"] / wide["tension"]}, guess | {
            "bending": size.mean(1, keepdims=True)
        }
    guess["tension"] = wide["tension"] * through("offset_hole_through_crack", "tension", **edges) / alone["tension"]
    return guess | {"bending": wide["bending"]}, guess | {"bending": wide["tension"]}


def _with_the_central_hole(family: Family, solves: Mapping[str, Fronts]) -> Mapping[str, Fronts]:
    """An offset hole takes its solves at b = W/2, and the wide plate's at b = inf."""
    if not isinstance(family, OffsetHole):
        return solves
    central, found = FITTING.read(FAMILIES["hole_corner_crack"], 1), {}
    for load, (solved, phi_deg, beta) in solves.items():
        rows: dict[Any, np.ndarray] = {}
        for (aspect, depth, width, D), front in zip(central[load].shapes, central[load].beta, strict=True):
            c = depth / aspect
            if width <= (D / 2 + c) / max(D, D / 2 + c / 0.6):
                rows |= {
                    AtOffsetHole(aspect, depth, width, D, centring): front
                    for centring in (1, 0, 0.5)[: 1 if width else 3]
                }
        rows |= dict(zip(solved, beta, strict=True))
        found[load] = Fronts(list(rows), phi_deg, np.array(list(rows.values())))
    return found


def _near_edge(family: Family, solves: Mapping[str, Fronts], shapes: list[Any]) -> Values:
    solves = _with_the_central_hole(family, solves)
    solved = solves["bearing"].shapes
    own, wanted, (guess, size) = slice(len(solved)), slice(len(solved), None), _at_hole(family, [*solved, *shapes])
    return {
        load: guess[load][wanted]
        + size[load][wanted] * kriging.by_modes(family, solved, (beta - guess[load][own]) / size[load][own], shapes)
        for load, (_, _, beta) in solves.items()
    }


def interpolate(family: Family, solves: Mapping[str, Fronts], shapes: list[Any]) -> dict[str, Fronts]:
    """Every load's fronts at other shapes, for any family."""
    if not isinstance(family, Cylinder | Lug | OffsetHole):
        return kriging.interpolate(family, solves, shapes)
    found = _in_wall(family, solves, shapes) if isinstance(family, Cylinder) else _near_edge(family, solves, shapes)
    return {load: Fronts(shapes, FITTING.angles(family), beta) for load, beta in found.items()}


def least_sure(family: Family, solves: Mapping[str, Fronts], count: int) -> list[Shape]:
    """The shapes to solve next, for any family."""
    solves = _with_the_central_hole(family, solves)
    solved, _, uniform = next(iter(solves.values()))
    if isinstance(family, Cylinder):
        values = [np.log(uniform / _relative("surface_crack", [Shape(k, x, 0) for k, x, *_ in solved])["tension"])]
    elif isinstance(family, Lug | OffsetHole):
        guess, size = _at_hole(family, solved)
        values = [(fronts.beta - guess[load]) / size[load] for load, fronts in solves.items()]
    else:
        values = [kriging.smooth(family, solves, load) for load in solves]
    return kriging.least_sure(family, solved, np.hstack(values), count)
