"""Long flaws, as slices that each open as a straight flaw does, and that the wall around them holds together.

This is Rice and Levy's line spring, with 3-D elasticity in place of their plate theory. The opening has a few modes
through the thickness, and waves along the flaw. A wave meets more stiffness than an even opening does, which the
straight flaw holds already, and the difference is a stress on the slices. It is exact as a/c goes to 0.
"""

import functools
import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.polynomial import legendre
from scipy.interpolate import CubicSpline

from .elasticity import LAME, SHEAR
from .face_stresses import DEGREES
from .straight_flaws import straight

_MODES, _SLICES = 4, 100
_PERIOD = 40  # in c: copies of a flaw so far apart do not feel each other
_LEAST_BEND = 0.02  # rounding would swamp the straight flaw in a thinner ring
_POINTS, _WEIGHTS = legendre.leggauss(len(DEGREES) + 1)
_PROJECTION = legendre.legvander(_POINTS, DEGREES[-1]) * _WEIGHTS[:, None] * (np.array(DEGREES) + 0.5)
_ROOT = np.linalg.cholesky(np.pad(np.full((3, 3), LAME), (0, 3)) + SHEAR * np.diag([2, 2, 2, 1, 1, 1])).T
_NARROWING = (0.2, 0.04)  # in stretching and in bending, to match what the width does to the fit at a/c = 0.05


class Wall(NamedTuple):
    bend: float = 0  # 1 over the cracked surface's radius, negative on the outside; the wall is 1 thick
    is_axial: bool = True


def _energies(wall: Wall, along: np.ndarray, across: np.ndarray) -> np.ndarray:
    """[along, across, mode, mode]: twice the energy that is left when the wall relaxes a wave of inserted material."""
    z, stretch = (_POINTS + 1) / 2, 1 + wall.bend * (_POINTS + 1) / 2
    N = legendre.legvander(_POINTS, 7)
    D, curved = 2 * legendre.legval(_POINTS, legendre.legder(np.eye(8))).T, wall.bend * N / stretch[:, None]
    by_y, by_s = (stretch[:, None], 1) if wall.is_axial else (1, stretch[:, None])
    ky, ks = (curved, 0 * N) if wall.is_axial else (0 * N, curved)
    p, q, o = across[None, :, None, None] * N / by_y, along[:, None, None, None] * N / by_s, 0 * N
    rows = [(D, o, o), (ky, p, o), (ks, o, q), (-p, D - ky, o), (-q, o, D - ks), (o, -q, -p)]
    strains = np.zeros((len(along), len(across), 6, len(z), 24 + _MODES))
    for i, row in enumerate(rows):
        for j, part in enumerate(row):
            strains[:, :, i, :, 8 * j : 8 * j + 8] = part
    strains[:, :, 1, :, 24:] = N[:, :_MODES] / by_y
    weighted = _ROOT @ (strains * np.sqrt(_WEIGHTS / 2 * stretch)[:, None]).reshape(*strains.shape[:3], -1)
    weighted = weighted.reshape(*strains.shape[:2], -1, strains.shape[-1])
    held = np.broadcast_to(1e-14 * np.eye(24, 24 + _MODES), (*strains.shape[:2], 24, 24 + _MODES))  # rigid motions
    left = np.asarray(np.linalg.qr(np.concatenate([weighted, held], 2), "r"))[..., 24:, 24:]
    return np.asarray(left.swapaxes(-1, -2) @ left)


def _stiffness(wall: Wall, along: np.ndarray) -> np.ndarray:
    """[wave, mode, mode]: the stress that a wave of opening meets, as Legendre's polynomials over the thickness."""
    if wall.is_axial and wall.bend:
        logs, weights = legendre.leggauss(36)
        span = math.log(1e3 / (20.5 * abs(wall.bend))) / 2
        rest = 20.5 * np.exp(span * (1 + logs))
        across, weights = (
            abs(wall.bend) * x for x in (np.r_[:21, rest], np.r_[0.5, np.ones(20), span * weights * rest])
        )
    else:
        across = np.exp(np.arange(-17, 7, 0.45))
        weights = 0.45 * across
    modes = legendre.legvander(_POINTS, _MODES - 1)
    area = _WEIGHTS / 2 * (1 + (not wall.is_axial) * wall.bend * (_POINTS + 1) / 2)
    inverse = np.linalg.inv(modes.T @ (modes * area[:, None]))
    return np.asarray(inverse @ np.einsum("p,qpij->qij", weights / np.pi, _energies(wall, along, across)) @ inverse)


@functools.cache
def _waves(wall: Wall) -> Callable[[np.ndarray], np.ndarray]:
    """`_stiffness` for any wave number. Around a cylinder only whole waves may be asked for."""
    first = 2 * abs(wall.bend) if wall.bend and not wall.is_axial else 1e-6
    along = np.geomspace(first, 100, round(2.2 * math.log(100 / first)))
    even, single, *table = _stiffness(wall, np.r_[0, first / 2, along])
    spline = CubicSpline(np.log(along), (np.array(table) - even) / along[:, None, None])

    def at(q: np.ndarray) -> np.ndarray:
        found = even + spline(np.log(np.clip(q, first, 100))) * q[:, None, None]
        return np.where((q > 0.25 * first)[:, None, None] & (q < 0.75 * first)[:, None, None], single, found)

    return at


@functools.cache
def _slices(wall: Wall) -> Callable[[np.ndarray], tuple[np.ndarray, np.ndarray]]:
    """The straight flaw's work and β at any depths."""
    depths = np.array(
        [0.002, 0.04, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.68, 0.75, 0.81, 0.86, 0.9][: 11 if wall.bend else 13]
    )
    work, beta = (np.array(x) for x in zip(*(straight(a, *wall) for a in depths), strict=True))
    works = CubicSpline(depths, work * ((1 - depths) ** 2 / depths**2)[:, None, None])
    betas = CubicSpline(depths, beta * (1 - depths[:, None]) ** 1.5)
    return lambda a: (works(a) * (a**2 / (1 - a) ** 2)[:, None, None], betas(a) / (1 - a[:, None]) ** 1.5)


def _over_a_part(shares: np.ndarray) -> np.ndarray:
    """[share, degree, degree]: Legendre's polynomials over a length, as those over its first share."""
    return legendre.legvander(shares[:, None] * (1 + _POINTS) - 1, DEGREES[-1]).swapaxes(1, 2) @ _PROJECTION


def _loads(wall: Wall, a: float, s: np.ndarray, shares: np.ndarray) -> np.ndarray:
    """[slice, load, degree]: the nine polynomials over the depth a, and then the bending of a whole pipe."""
    polynomials = _over_a_part(shares)
    radius = np.array([1 + wall.bend * a / 2, wall.bend * a / 2]) / (1 + max(wall.bend, 0))
    return np.concatenate([polynomials, np.cos(wall.bend * s)[:, None, None] * (radius[None] @ polynomials[:, :2])], 1)


def _with_slices_of(sliced: Wall, wall: Wall, a: float, c: float, width: float, phi: np.ndarray) -> np.ndarray:
    """[load, angle]"""
    at_depths, even = _slices(sliced), _waves(sliced)(np.zeros(1))
    is_round = bool(wall.bend) and not wall.is_axial
    if math.isinf(c):  # one slice stands for all, and only bending makes a wave
        shares, loads = np.ones(1), _loads(wall, a, np.zeros(1), np.ones(1))
        (work,), (beta,), modes = *at_depths(a * shares), _over_a_part(a * shares)[0, :_MODES]
        found = []
        for q, own in ((0, loads[0, :-1]), (abs(wall.bend) * is_round, loads[0, -1:])):
            extra = (_waves(wall)(np.array([q], float)) - even)[0]
            stress = -np.linalg.solve(np.eye(_MODES) + extra @ modes @ work @ modes.T, extra @ modes @ work @ own.T)
            found.append((own + stress.T @ modes) @ beta)
        return np.outer(np.concatenate(found), np.ones_like(phi))

    def kernel(period: float) -> np.ndarray:
        """[slice, mode, slice, mode], for an opening that is even about the flaw's middle."""
        count = math.ceil(period / step / 2)
        q = 2 * np.pi / period * np.arange(count + 1)
        shares = np.clip(period / step / 2 - np.arange(count + 1) + 0.5, 0, 1) * np.where(q > 0, 2, 1) * step / period
        apart = np.cos(np.outer(step * np.arange(2 * _SLICES), q)) * shares
        by_gap, i = np.tensordot(apart, _waves(wall)(q) - even, 1), np.arange(_SLICES)
        return np.asarray(by_gap[abs(i[:, None] - i)] + by_gap[i[:, None] + i + 1]).swapaxes(1, 2)

    step = c / _SLICES
    s = step * (np.arange(_SLICES) + 0.5)
    if is_round:
        girth = 2 * np.pi / abs(wall.bend)
        stiffness = kernel(girth / max(1, girth // (_PERIOD * c)))
    else:  # a row of flaws stands for a strip, if it is a little closer than the strip is wide
        stiffness, bending = (kernel(2 * c / max(width * (1 + x * (1 - width**2)), 2 / _PERIOD)) for x in _NARROWING)
        stiffness[:, 1::2, :, 1::2] = bending[:, 1::2, :, 1::2]
    shares = np.sqrt(1 - (s / c) ** 2)
    modes = _over_a_part(a * shares)[:, :_MODES]
    opening = modes @ at_depths(a * shares)[0]
    closing = np.einsum("imjn,jnk->imjk", stiffness, opening @ modes.swapaxes(1, 2)).reshape(_SLICES * _MODES, -1)
    loaded = np.tensordot(stiffness, opening @ _loads(wall, a, s, shares).swapaxes(1, 2), 2).reshape(len(closing), -1)
    stress = -np.linalg.solve(np.eye(len(closing)) + closing, loaded).reshape(_SLICES, _MODES, -1)
    S, C = np.sin(phi), np.cos(phi)
    held = CubicSpline(s[:-1], stress[:-1])(np.minimum(c * C, s[-2])).swapaxes(1, 2) @ _over_a_part(a * S)[:, :_MODES]
    beta = np.einsum("ald,ad->la", _loads(wall, a, c * C, S) + held, at_depths(a * S)[1])
    return np.asarray(beta * np.sqrt(np.hypot(S, a / c * C)))


def slender(wall: Wall, a: float, c: float, width: float, phi_deg: np.ndarray) -> np.ndarray:
    """β [load, angle] under the nine polynomials and a pipe's bending. `width` is a plate's 2c/W, and c may be inf."""
    arguments, share = (wall, a, c, width, np.radians(phi_deg)), abs(wall.bend) / _LEAST_BEND
    if not 0 < share < 1:
        return _with_slices_of(wall, *arguments)
    bent = wall._replace(bend=math.copysign(_LEAST_BEND, wall.bend))
    return share * _with_slices_of(bent, *arguments) + (1 - share) * _with_slices_of(Wall(), *arguments)
