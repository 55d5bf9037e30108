"""Flaws with a straight front, by finite elements in two dimensions: in a strip, along a cylinder, and all round one.

The wall is 1 thick, z is the depth, and `bend` is 1 over the cracked surface's radius, negative on the outside.
"""

import functools
from typing import NamedTuple

import numpy as np
from numpy.polynomial import legendre
from scipy import sparse
from scipy.sparse.linalg import splu

from .basis import Basis
from .elasticity import LAME, POISSON, SHEAR
from .face_stresses import DEGREES
from .plane import graded

_BASIS, _GROWTH, _AT_THE_TIP = Basis(4), 4.5, 1e-3
_STEP = 0.01  # of the crack or the ligament, for the energy's slope


class Straight(NamedTuple):
    """Under Legendre's polynomials over the crack's depth."""

    work: np.ndarray  # [degree, degree]: one stress's on the other's opening, for a unit of the cracked surface
    beta: np.ndarray  # [degree]


def _line(edges: np.ndarray) -> tuple[np.ndarray, np.ndarray, sparse.csr_array, sparse.csr_array]:
    """Gauss points and their weights, and the matrices [point, node] of values and slopes."""
    count, order, halves = len(edges) - 1, _BASIS.order, np.diff(edges) / 2
    values, slopes = np.zeros((2, count, _BASIS.n, count * order + 1))
    for i, half in enumerate(halves):
        values[i, :, i * order : (i + 1) * order + 1] = _BASIS.N
        slopes[i, :, i * order : (i + 1) * order + 1] = _BASIS.D / half
    points = edges[:-1, None] + halves[:, None] * (1 + _BASIS.points)
    N, D = (sparse.csr_array(one.reshape(points.size, -1)) for one in (values, slopes))
    return points.ravel(), np.outer(halves, _BASIS.weights).ravel(), N, D


def _work(
    behind: np.ndarray, ahead: np.ndarray, along: np.ndarray, a: float, bend: float, is_axial: bool
) -> np.ndarray:
    """The mesh's edges lie at the shares `behind` of the crack and `ahead` of the ligament, from the tip."""
    edges = np.r_[a * (1 - behind[::-1]), a, a + (1 - a) * ahead]
    (z, dz, Nz, Dz), (_, ds, Ns, Ds) = _line(edges), _line(along)
    stretch = 1 + bend * z
    over = sparse.diags_array(1 / stretch)
    hoop, across = bend * sparse.kron(over @ Nz, Ns), sparse.kron(Dz, Ns)
    lengthwise = sparse.kron(over @ Nz if is_axial else Nz, Ds)
    nothing = sparse.csr_array(across.shape)
    pairs = [(across, nothing), (hoop, lengthwise), (nothing, nothing), (lengthwise, across - hoop)]
    if not is_axial:
        pairs = [(across, nothing), (nothing, lengthwise), (hoop, nothing), (lengthwise, across)]
    *normal, shear = (sparse.hstack(pair, format="csr") for pair in pairs)
    volume = sparse.diags_array(np.kron(dz * stretch, ds))
    parts = [(LAME, sum(normal[1:], normal[0])), (SHEAR, shear), *((2 * SHEAR, strain) for strain in normal)]
    stiffness = sum(modulus * (strain.T @ volume @ strain) for modulus, strain in parts)

    free, forces = np.ones((2, Nz.shape[1], Ns.shape[1]), bool), np.zeros((2, Nz.shape[1], Ns.shape[1], len(DEGREES)))
    free[1, len(behind) * _BASIS.order :, 0] = False
    free[1, :, -1] = not (is_axial and bend)  # the ring's far side is a plane of symmetry too
    free[0, len(behind) * _BASIS.order, 0] = bool(bend) and not is_axial
    area = dz * (z < a) * (1 if is_axial else stretch)
    forces[1, :, 0] = Nz.T @ (legendre.legvander(2 * np.minimum(z / a, 1) - 1, DEGREES[-1]) * area[:, None])
    chosen, pulls = free.ravel(), forces[free]
    factors = splu(sparse.csc_array(stiffness)[chosen][:, chosen], "MMD_AT_PLUS_A", 0, options={"SymmetricMode": True})
    return np.asarray(2 * pulls.T @ factors.solve(pulls))


@functools.cache
def straight(a: float, bend: float = 0, is_axial: bool = True) -> Straight:
    """A strip's ends are free to rotate, and so are a long cylinder's. β comes from the energy's release."""
    small = min(a, 1 - a)
    length = 4 if not bend else np.pi / abs(bend) if is_axial else 3 + 7 / np.sqrt(abs(bend))
    behind = np.r_[graded(_AT_THE_TIP * small / a, 0.25, _GROWTH), 0.55, 0.82, 1]
    ahead, along = graded(_AT_THE_TIP * small / (1 - a), 1, _GROWTH), graded(_AT_THE_TIP * small, 1, _GROWTH)
    along = np.r_[0, along, graded(1, length, 2.2)[1:]]
    less, more = (_work(behind, ahead, along, a + step * small, bend, is_axial) for step in (-_STEP, _STEP))
    work = np.sqrt(less[0, 0] * more[0, 0]) * (less / less[0, 0] + more / more[0, 0]) / 2
    # The polynomials stretch with the crack, but K is that of a stress that stays.
    stretching = np.zeros_like(work)
    for n in DEGREES[1:]:
        stretching[n, : n + 1] = legendre.legmul([1, 1], legendre.legder([0] * n + [1]))
    growth = np.log(more[0, 0] / less[0, 0]) * work + work[0, 0] * (more / more[0, 0] - less / less[0, 0])
    slope = growth / (2 * _STEP * small) + (stretching @ work + work @ stretching.T) / a
    products = slope[0] / (2 * (1 - POISSON**2) * (1 if is_axial else 1 + bend * a))
    return Straight(work, products / np.sqrt(products[0] * np.pi * a))
