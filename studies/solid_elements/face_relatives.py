"""β under Legendre's polynomials between the solves, as a smooth change to what a better-solved relative has."""

import functools
from typing import Any

import numpy as np

from sifgrid.solutions.declaration import ELASTICITY

from .errors import betas
from .face_stresses import DEGREES, UNDER_PROFILES
from .families import WIDEST, Family, Shape
from .forms import CRACKS
from .influence import LEGENDRE, stacked
from .kriging import by_modes
from .pins import Lug, OffsetHole
from .profiles import PLATE_PROFILES
from .solves import FITTING, PROFILE_FITTING
from .uncracked import moments
from .walls import Cylinder, InWall

Known = dict[Any, np.ndarray]  # by shape: [angle]


def ellipse(family: Family, shapes: list[Any]) -> np.ndarray:
    aspect, phi = np.array(shapes)[:, :1], np.radians(FITTING.angles(family))
    return np.asarray(np.sqrt(np.hypot(np.sin(phi), aspect * np.cos(phi)) / (1 + 1.464 * aspect**1.65)))


def _under_a_load(family: Family, shapes: list[Any], cracks: int | None) -> np.ndarray:
    """Its fit has far more solves behind it than degree 0 has."""
    load = "bearing" if isinstance(family, Lug) else CRACKS[family.name].uniform_load
    return betas(family, shapes, FITTING.angles(family), loading=load, cracks=cracks, fit=ELASTICITY)


@functools.cache
def _solved(family: Family, cracks: int | None) -> list[Known]:
    """By degree, what varies little between shapes. The solves under powers of the depth serve the first five."""
    rows = PROFILE_FITTING.read(family, cracks)
    sets = [(rows["degree 0"].shapes, np.stack([rows[f"degree {n}"].beta for n in DEGREES], -1))]
    if isinstance(family, Cylinder) or family.name == "surface_crack":
        powers = FITTING.read(family if isinstance(family, Cylinder) else PLATE_PROFILES)
        sets.insert(0, (powers["power 1"].shapes, stacked(powers) @ LEGENDRE.T))
    found: list[Known] = [{} for _ in DEGREES]
    for shapes, beta in sets:
        smooth = beta / ellipse(family, shapes)[..., None]
        if family.hole:  # all that is left is what the thickness does to the uncracked stress
            in_plane_stress = (moments(family, shapes) * np.moveaxis(beta, -1, 0)).sum(0)
            smooth[..., 0] = np.log(in_plane_stress / _under_a_load(family, shapes, cracks))
        smooth[..., 1] = beta[..., 1] / beta[..., 0]
        for known, values in zip(found, np.moveaxis(smooth, -1, 0), strict=False):
            known |= dict(zip(shapes, values, strict=True))
    return found


def _relative(family: Family, shapes: list[Any], degree: int) -> np.ndarray:
    if isinstance(family, Cylinder):
        return _smooth(UNDER_PROFILES["surface_crack"], None, [Shape(k, x, 0) for k, x, _ in shapes], degree)
    if isinstance(family, OffsetHole | Lug):
        related = [Shape(k, x, w if isinstance(family, OffsetHole) else 0, D) for k, x, w, D, *_ in shapes]
        return _smooth(UNDER_PROFILES["hole_corner_crack"], 1, related, degree)
    return np.zeros((len(shapes), 1))


def _as_its_relative(family: Family) -> list[Any]:
    """Shapes that tell the interpolant where there is no change."""
    spread: list[Any] = family.spread_shapes(40)
    if isinstance(family, Cylinder):
        return [*(InWall(k, x, 0) for k, x, _ in spread), *(InWall(k, 0, curvature) for k, _, curvature in spread)]
    if isinstance(family, OffsetHole):
        every: list[Any] = family.spread_shapes(70)
        central = [one._replace(centring=1) for one in every if one.reach <= WIDEST]
        return central + [one._replace(reach=0) for one in every[::2]]
    return []


def _smooth(family: Family, cracks: int | None, shapes: list[Any], degree: int) -> np.ndarray:
    known = _solved(family, cracks)[degree]
    related, limits = _relative(family, [*known, *shapes], degree), sorted(set(_as_its_relative(family)) - set(known))
    changes = np.pad(np.array(list(known.values())) - related[: len(known)], ((0, len(limits)), (0, 0)))
    return np.asarray(related[len(known) :] + by_modes(family, [*known, *limits], changes, shapes, apart=3))


def interpolate(family: Family, cracks: int | None, shapes: list[Any]) -> np.ndarray:
    """[degree, shape, angle]"""
    linear = _smooth(family, cracks, shapes, 1)
    higher = np.array([ellipse(family, shapes) * _smooth(family, cracks, shapes, n) for n in DEGREES[2:]])
    uniform = _under_a_load(family, shapes, cracks)
    if family.hole:
        first, second, *rest = moments(family, shapes)
        in_plane_stress = uniform * np.exp(_smooth(family, cracks, shapes, 0))
        uniform = (in_plane_stress - (np.array(rest) * higher).sum(0)) / (first + second * linear)
    return np.array([uniform, uniform * linear, *higher])
