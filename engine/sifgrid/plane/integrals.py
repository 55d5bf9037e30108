"""The influence of every node on any points. Near a panel, the integrals of its polynomials are exact.

Each kernel is singular where the panel, continued to complex x, passes through the point. Gauss's rule integrates all
but that pole or logarithm well, so only its error on those is added, from Legendre's functions of the second kind.
"""

from __future__ import annotations

import functools
from typing import NamedTuple

import numpy as np

from .mesh import Mesh, gauss

BLOCK = 1 << 16  # entries of the influences that are made at a time
_REACH = 2.5  # a root at a larger |x| is left to Gauss's rule alone


class Influences(NamedTuple):
    """Kernels [node t, point z], to be summed over values that hold the nodes' weights."""

    log: np.ndarray  # 2·ln|z − t|
    spin: np.ndarray  # (z − t)/conj(z − t)
    cauchy: np.ndarray  # 1/(z − t)


def far_error(order: int) -> float:
    """About the largest share by which Gauss's rule errs on a root that is just out of reach."""
    return max((_REACH + (_REACH**2 - 1) ** 0.5) ** (-2 * order), 1e-14)


@functools.cache
def _from_moments(order: int) -> tuple[np.ndarray, np.ndarray]:
    """Matrices from q_k = ∫P_k/(x − root)dx, for k up to the order, to each node's pole and logarithm."""
    rule = gauss(order)
    pole, log = np.zeros((2, order + 1, order))
    pole[:-1] = rule.to_legendre / rule.weights
    for k in range(order):  # ∫P_k·ln(x − root)dx = (q_(k−1) − q_(k+1))/(2k + 1), with a term apart for k = 0
        log[k + 1] -= pole[k] / (2 * k + 1)
        if k:
            log[k - 1] += pole[k] / (2 * k + 1)
    return pole.T.astype(complex), 2 * log.T


def _roots(mesh: Mesh, points: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
    """For each root that is near its panel: its row, its point, its x, and the residue of `spin` at its conjugate.

    A row is a panel. The panel at a tip has a second root, whose row comes after all the panels.
    """
    count = len(mesh.middle)
    x = np.empty((count + len(mesh.tip_panels), len(points)), complex)
    x[:count] = (points - mesh.middle[:, None]) * (1 / mesh.half_step[:, None])
    if mesh.arcs.size:
        turn = mesh.half_turn[mesh.arcs, None]
        turned = 1 + 1j * turn * x[mesh.arcs]
        x[mesh.arcs] = (np.angle(turned) - 1j * np.log(abs(turned) + 1e-300)) / turn
    side = mesh.tip_sides[:, None]
    from_tip = side * np.sqrt(2 - 2 * side * x[mesh.tip_panels])
    x[mesh.tip_panels], x[count:] = side - from_tip, side + from_tip

    near = np.flatnonzero(abs(x) < _REACH)
    (rows, columns), x = np.divmod(near, len(points)), x.ravel()[near]
    panels = np.concatenate([np.arange(count), mesh.tip_panels])
    residue = (-2j * mesh.half_step / mesh.half_step.conj())[panels][rows] * x.imag
    if (on_arc := np.flatnonzero(turn := mesh.half_turn[panels][rows])).size:
        twice = 2 * turn[on_arc] * x[on_arc]
        bulge = twice.imag + 1e-300
        residue[on_arc] *= np.exp(1j * twice.real) * (np.expm1(bulge) / bulge)
    sides = np.zeros(len(panels))
    sides[mesh.tip_panels] = sides[count:] = mesh.tip_sides
    at_tip = np.flatnonzero(side := sides[rows])
    from_tip = side[at_tip] - x[at_tip]
    residue[at_tip] *= from_tip.real / from_tip.conj()
    return rows, columns, x, residue


def far_copies(apart: np.ndarray, period: float) -> tuple[np.ndarray, np.ndarray]:
    """The sums of ln(apart) and of 1/apart over all the copies along x but the nearest two, up to constants.

    They are ln(sin(πu)/(πu(1 − u²))) and its derivative, written so that nothing cancels.
    """
    from scipy.special import digamma, loggamma

    u = apart / period
    return -loggamma(2 + u) - loggamma(2 - u), (digamma(2 - u) - digamma(2 + u)) / period


def influences(mesh: Mesh, points: np.ndarray, first_node: int | None = None) -> Influences:
    """If the points are the mesh's own nodes, `first_node` is the number of the first."""
    found = _of_one_copy(mesh, points, first_node)
    if period := mesh.geometry.period:
        log, cauchy = far_copies(apart := points - mesh.z.reshape(-1, 1), period)
        beside = (_of_one_copy(mesh, points + shift, None) for shift in (period, -period))
        for others in (*beside, (2 * log.real, 2j * apart.imag * cauchy.conj(), cauchy)):
            for kernel, more in zip(found, others, strict=True):
                kernel += more
    return found


def _of_one_copy(mesh: Mesh, points: np.ndarray, first_node: int | None) -> Influences:
    order, count, dz_dx = mesh.order, len(mesh.middle), mesh.dz_dx.ravel()
    # One allocation of a constant size, which the allocator keeps. Fresh pages would cost more than the arithmetic.
    size = mesh.z.size * len(points)
    spin, cauchy, pair = np.empty((3, max(size, BLOCK)), complex)[:, :size]
    spin, cauchy = spin.reshape(-1, len(points)), cauchy.reshape(-1, len(points))
    square, spare = pair.view(float).reshape(2, -1, len(points))
    apart = np.subtract(points, mesh.z.reshape(-1, 1), out=spin)
    if first_node is not None:
        own = slice(first_node, first_node + len(points))
        np.fill_diagonal(apart[own], dz_dx[own])  # which gives each kernel's limit, less its singular part
    np.add(np.square(apart.real, out=square), np.square(apart.imag, out=spare), out=square)
    spin *= np.multiply(apart, np.reciprocal(square, out=spare), out=cauchy)
    found = Influences(np.log(square, out=square), spin, np.conjugate(cauchy, out=cauchy))

    rows, columns, root, residue = _roots(mesh, points)
    moments = np.empty((order + 1, len(root)), complex)
    to_start, to_end = root + 1, root - 1
    log_start, log_end = np.log(abs(to_start)), np.log(abs(to_end))
    moments[0] = log_end - log_start + 1j * np.angle(to_end * to_start.conj())
    moments[1] = 2 + root * moments[0]
    for k in range(1, order):
        moments[k + 1] = (2 * k + 1) / (k + 1) * root * moments[k] - k / (k + 1) * moments[k - 1]
    offsets = mesh.rule.nodes[:, None] - root
    if first_node is not None:
        panel, node = np.divmod(columns + first_node, order)
        itself = np.flatnonzero(panel == rows)
        offsets[node[itself], itself] = 1
    to_pole, to_log = _from_moments(order)
    square = offsets.real**2 + offsets.imag**2
    pole = to_pole @ moments - offsets.conj() * (1 / square)
    log = to_log @ moments.real.copy() + (log_start + log_end - np.log(square))

    nodes = np.concatenate([np.arange(count), mesh.tip_panels])[rows] * order + np.arange(order)[:, None]
    places = (nodes * len(points) + columns).ravel()
    for kernel, error in zip(found, (log, residue * pole.conj(), pole * (-1 / dz_dx)[nodes]), strict=True):
        np.add.at(kernel.reshape(-1), places, error.ravel())
    return found
