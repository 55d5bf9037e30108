"""Extends the fits of the surface crack and the cylinders to a/c = 0, in the form of `sifgrid.solutions.long_flaws`."""

import functools
import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from scipy.stats import qmc

from sifgrid.compiler import stages
from sifgrid.maths.expr import variable
from sifgrid.solutions import fitted
from sifgrid.solutions.declaration import ELASTICITY
from sifgrid.solutions.front_faces import data_name
from sifgrid.solutions.influence import RESIDUAL, shares_name
from sifgrid.solutions.long_flaws import Extension

from .errors import betas
from .face_errors import fitted_betas
from .face_fitting import as_terms, reweighted
from .face_stresses import DEGREES
from .families import Family, Fronts, Shape
from .fitting import LEVEL_PRIOR, PRIOR, Problem, write
from .forms import CRACKS
from .influence import LEGENDRE
from .regression import Samples, candidates, chosen_terms, solved
from .relatives import hoop_quartics
from .slender import Wall, slender
from .walls import Cylinder, InWall

PHI_DEG = np.array([3, 4, 5, 6.5, 8, 10, 12, 14.5, 17, 20, 23, *range(27, 88, 4), 90.0])
_SECTIONS, _LENGTHS = 384, 5  # a section is a depth in a wall, and is solved at several lengths
_CURVATURES = (np.geomspace(0.03, 0.03 + math.sqrt(0.4), 16) - 0.03).round(8) ** 2  # few, since each has a solve
_FADING = 1.4  # the power of a/c by which the slices' error falls, found from the plate's fit at a/c = 0.05 to 0.2
_LEVEL_TERMS, _LOAD_TERMS, _SHARE_TERMS, _WAVE_TERMS, _STRAIGHT_TERMS = 60, 750, 300, 90, 70


def _long(family: Family) -> Extension:
    long = CRACKS[family.name].long
    assert long
    return long


def _shape(family: Family, *ratios: float) -> Any:
    return InWall(*ratios) if isinstance(family, Cylinder) else Shape(*ratios)


def _shapes(family: Family) -> tuple[list[Any], list[Any]]:
    """Ellipses, and straight flaws."""
    long, ellipses = _long(family), []
    units = np.clip(qmc.Sobol(3, rng=1).random(512)[:_SECTIONS] * 1.1 - 0.05, 0, 1)
    units[320:, 0] *= 0.15  # the sine below leaves few shallow ones
    for deep, other, shift in units:
        third, deepest, shortest = long.most * other, long.deepest, 0.0
        if isinstance(family, Cylinder):
            third = min(float(_CURVATURES[round(other * (len(_CURVATURES) - 1))]), long.most)
        if long.way == "circumferential" and isinstance(family, Cylinder) and third:
            half_way = math.pi / 2 / abs(float(family.over_radius(np.array(third))))
            deepest = min(deepest, 0.95 * long.slenderest * half_way)
        depth = max(deepest * math.sin(math.pi / 2 * deep), 0.005)
        if long.way == "circumferential" and third:
            shortest = depth / half_way
        low, high = (0.002 * long.slenderest + aspect for aspect in (shortest, long.slenderest))
        for place in np.clip((np.arange(_LENGTHS) + shift - 0.15) / (_LENGTHS - 0.1), 0.002, 1):
            ellipses.append(_shape(family, low * (high / low) ** place - 0.002 * long.slenderest, depth, third))
    thirds = np.minimum(_CURVATURES, long.most) if long.way else [0.0]
    depths = np.maximum(long.deepest * np.sin(np.linspace(0, np.pi / 2, 20)) ** 2, 0.002)
    return ellipses, [_shape(family, 0.0, depth, float(third)) for depth in depths for third in thirds]


@functools.cache
def _sliced(family: Family, shape: Any) -> np.ndarray:
    aspect, depth, third = shape[:3]
    length = depth / aspect if aspect else math.inf
    if not isinstance(family, Cylinder):
        return slender(Wall(), depth, length, third, PHI_DEG)
    wall = Wall(float(family.over_radius(np.array(third))), family.is_axial) if third else Wall()
    return slender(wall, depth, length, 0, PHI_DEG)


def by_load(family: Family, shapes: list[Any], polynomials: np.ndarray, bending: Any) -> dict[str, np.ndarray]:
    """β [shape, angle] of every load, from that of the `polynomials` and of a pipe's `bending`."""
    powers = np.tensordot(np.linalg.inv(LEGENDRE), polynomials[: len(LEGENDRE)], 1)
    found = {CRACKS[family.name].uniform_load: powers[0]}
    if not isinstance(family, Cylinder):
        found["bending"] = powers[0] - 2 * np.array(shapes)[:, 1:2] * powers[1]
    elif family.is_axial:
        found["pressure"] = np.einsum("psa,sp->sa", powers, hoop_quartics(family, shapes))
    else:
        found["bending"] = bending
    return found | {load.name: beta for load, beta in zip(RESIDUAL[1:], powers[1:], strict=True)}


def _by_slices(family: Family, shapes: list[Any]) -> dict[str, np.ndarray]:
    found = np.stack([_sliced(family, shape) for shape in shapes], 1)
    return by_load(family, shapes, found, found[-1]) | {str(n): found[n] for n in DEGREES[1:]}


class _Front(NamedTuple):
    """One of the package's polynomials, and what it stands for."""

    name: str
    row: str
    constants: dict[str, float]
    is_load: bool = False
    is_share: bool = False


def _fronts(family: Family) -> Iterator[_Front]:
    for load, fit in fitted.read(family.name).items():
        yield _Front(f"{family.name}/{load}/front", load, fit["constants"], is_load=True)
    name = shares_name(CRACKS[family.name])
    for load in (one.name for one in RESIDUAL[1:]):
        yield _Front(f"{name}/{load}", load, fitted.read(name)["constants"], is_share=True)
    name = data_name(CRACKS[family.name])
    for n in DEGREES[1:]:
        yield _Front(f"{name}/faces/{n}", str(n), fitted.read(name)["faces"]["constants"], is_share=n == 1)


def _variables(family: Family, shapes: list[Any]) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    inputs = dict(zip(("aspect", "depth", "third"), np.array(shapes).T.copy(), strict=False))
    beyond, elliptical, straight = _long(family).variables(*map(variable, inputs))
    out = np.empty((1 + len(elliptical) + len(straight), len(shapes)))
    stages.run((beyond, *elliptical, *straight), inputs, (len(shapes),), list(out))
    return out[0, :, None], out[1 : 1 + len(elliptical)], out[1 + len(elliptical) :]


def _in_shape_alone(geometry: np.ndarray, scale: np.ndarray, target: np.ndarray, count: int, highest: int) -> Any:
    samples = Samples(0 * target, geometry, scale, target)
    prior = LEVEL_PRIOR if highest < 6 else PRIOR._replace(ridge=1e-10)
    pool = candidates((0, *[highest] * len(geometry)), prior, 300)
    series = solved(samples, chosen_terms(samples, pool, prior, min(count, len(pool))), prior)
    return as_terms(series, 1), series.errors(samples) + target


def refit(family: Family) -> None:
    """The slices err a little near the ends of a front. That error is known where the fit ends, and then fades."""
    long, uniform, (shapes, flat) = _long(family), CRACKS[family.name].uniform_load, _shapes(family)
    ends = [shape._replace(a_over_c=long.slenderest) for shape in shapes]
    sliced, sliced_ends, straight = (_by_slices(family, own) for own in (shapes, ends, flat))
    at_ends = {row: betas(family, ends, PHI_DEG, loading=row, fit=ELASTICITY) for row in sliced if not row.isdigit()}
    at_ends |= {str(n): beta for n, beta in enumerate(fitted_betas(family, None, ends, PHI_DEG))}
    fading = (np.array(shapes)[:, :1] / long.slenderest) ** _FADING
    truth = {row: beta + fading * (at_ends[row] - sliced_ends[row]) for row, beta in sliced.items()}
    (beyond, geometry, _), flat_geometry = _variables(family, shapes), _variables(family, flat)[2]
    problem = Problem(family, uniform, Fronts(ends, PHI_DEG, np.ones_like(truth[uniform])))

    found: dict[str, Any] = {}
    share_terms = None  # the powers have the same terms and weights, so that they may cancel as they do in the fit
    for front in _fronts(family):
        angle, _, base, _ = problem.samples(front.constants)[1]
        beta, end, even, fit = truth[front.row], at_ends[front.row], straight[front.row][:, -1:], {}
        largest = np.abs(beta if front.is_load else truth[uniform]).max(1, keepdims=True)
        scale, even_scale, count = base * beyond, base[0, -1], _WAVE_TERMS
        if front.is_load:
            sizes = np.log2(np.linalg.norm(beta, axis=1) / np.linalg.norm(end, axis=1))[:, None]
            fit["level"], level = _in_shape_alone(geometry, beyond, sizes, _LEVEL_TERMS, 5)
            scale, end, count = scale * 2**level, end * 2**level, _LOAD_TERMS
        elif front.is_share:
            largest = truth[RESIDUAL[2].name].max(1, keepdims=True)
            scale, end = truth[uniform] * beyond, end * truth[uniform] / at_ends[uniform]
            even_scale, count = straight[uniform][:, -1:], _SHARE_TERMS
        count = count if long.way else count * 3 // 5
        samples = Samples(angle, geometry, scale / largest, (beta - end) / largest)
        if front.is_share and not front.row.isdigit():
            share_terms = reweighted(samples, count).terms if share_terms is None else share_terms
            series = solved(samples, share_terms, PRIOR._replace(angle_share=0.25))
        elif front.is_load:  # each further power of the angle would slow a grid, long flaws or none
            series = reweighted(samples, count, fitted.read(family.name)[front.row]["front"][-1][0])
        else:
            series = reweighted(samples, count)
        size = np.abs(even if front.is_load else straight[uniform][:, -1:] if front.is_share else 1 + 0 * even)
        fit["straight"], _ = _in_shape_alone(flat_geometry, even_scale / size, even / size, _STRAIGHT_TERMS, 10)
        found[front.name] = fit | {"front": as_terms(series)}
    write(f"{family.name}_long", found)
