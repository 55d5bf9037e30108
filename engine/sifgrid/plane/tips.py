"""K at the tips, to a tolerance: the estimate of its error, the refinement that lowers it, and which cracks close."""

from __future__ import annotations

import functools
import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from . import panels
from .equations import Field
from .integrals import far_error
from .mesh import gauss, running_integral
from .problem import Problem, Solved

FIRST_ORDER, LAST_ORDER = 5, 9
_FLOOR = 3e-6  # of K, for the rest, such as a long strip's finite length
_ROUNDING = 1e-14  # of K, for a crack as large as the part
_ROUNDS = 8


class Tips(NamedTuple):
    solved: Solved
    k: np.ndarray  # [case, tip]: K_I + iK_II
    error: np.ndarray  # [case, tip]
    allowed: np.ndarray  # [case, tip]: the error that meets the tolerance


@functools.cache
def _terms(order: int) -> tuple[np.ndarray, np.ndarray]:
    """From values that hold their weights to Legendre coefficients, and from their sizes to the highest and lowest."""
    rule, ends = gauss(order), np.zeros((order, 2))
    ends[-2:, 0], ends[:2, 1] = (0.1, 1), (1, 1 / 3)  # two of each, since symmetry may remove one
    return (rule.to_legendre / rule.weights).T.astype(complex), ends / order


def _panel_errors(field: Field, corners: Sequence[complex]) -> np.ndarray:
    """[case, tip, panel]: a bound on what each panel's missing terms would add to K.

    It is the size of the panel's highest terms, times K's sensitivity there. No sign is kept, so nothing cancels by
    chance. The factors are about twice the least that bound the error on random parts.
    """
    mesh, (to_terms, ends) = field.mesh, _terms(field.mesh.order)
    highest = abs(field.dislocations.reshape(-1, *mesh.z.shape) @ to_terms) @ ends[:, 0]
    in_load = abs((field.known.reshape(-1, *mesh.z.shape) * mesh.rule.weights) @ to_terms) @ ends[:, 0]
    sensitivity = abs(field.sensitivity.reshape(2, -1, *mesh.z.shape) @ to_terms).sum(0) @ ends
    factors = np.full((len(mesh.z), 2), (3.0, 0.5 * (mesh.order / 5) ** 3))
    if corners:
        # Beside a singular corner the terms fall off slowly.
        factors[abs(mesh.middle[:, None] - corners).min(1) < 1.01 * abs(mesh.half_step), 0] = 25
    factors[mesh.tip_panels] = 0.3, 0
    return highest[:, None] * (sensitivity * factors).sum(-1) + in_load[:, None] * (sensitivity @ [1, 0.05])


def _integration_errors(field: Field) -> np.ndarray:
    """[case, tip]. They matter where a thin ligament acts as a hinge, so that large rotations hide small strains."""
    sizes = abs(field.dislocations).sum(1)[:, None] * abs(field.sensitivity).sum((0, 2))
    return 0.03 * far_error(field.mesh.order) * sizes


def _natural_k(problem: Problem) -> np.ndarray:
    """[tip]: √(πa), which scales a stress to K."""
    geometry = problem.model.geometry
    return np.sqrt([math.pi * sum(edge.length for edge in geometry.chains[tip.crack].edges) for tip in geometry.tips])


def solve_tips(problem: Problem) -> Tips:
    """Refine until every tip meets the tolerance, or the part would grow too large. The caller checks which."""
    order = min(max(FIRST_ORDER, round(1.5 - math.log10(problem.rtol))), LAST_ORDER)
    cuts, root = problem.cut(order), _natural_k(problem)
    natural, rough = np.array([(abs(load.nominal), load.roughness) for load in problem.loads]).T[..., None] * root
    floor = _FLOOR + _ROUNDING * problem.model.geometry.size / root**2
    corners = [point for point, size in problem.singular_points if size <= panels.SLANTED_MOUTH]
    for _ in range(_ROUNDS):
        solved = problem.solve(cuts, order)
        k, by_panel = solved.field.k(), _panel_errors(solved.field, corners)
        # A K that is nearly zero cannot be had to a share of itself.
        scale = np.maximum(abs(k), 0.02 * natural)
        reducible = by_panel.sum(-1) + _integration_errors(solved.field)
        error = reducible + floor * scale + rough + (solved.riveted.k_error if solved.riveted else 0)
        found = Tips(solved, k, error, problem.rtol * scale + rough)
        if ((error <= found.allowed) | (reducible <= 0.1 * found.allowed)).all():
            break
        worst = (by_panel / (found.allowed[..., None] + 1e-300)).max((0, 1))
        if worst.sum() > 0.5:
            cuts = panels.halved(cuts, (worst > min(0.5 / len(worst) ** 0.5, worst.max() / 2)).tolist())
        order = min(order + 1, LAST_ORDER)
        count = sum(len(shares) - 1 for shares in cuts)
        if (order := min(order, panels.MAX_NODES // count)) < FIRST_ORDER:
            break
    return found


def closed_cracks(field: Field, noise: float) -> set[int]:
    """The cracks whose faces overlap somewhere in the first case, by more than a stress of `noise` would open them."""
    mesh, geometry, dislocations = field.mesh, field.mesh.geometry, field.dislocations[0]
    to_nodes = running_integral(mesh.order, mesh.order) / mesh.rule.weights[:, None]
    found = set()
    for crack in geometry.cracks:
        # The opening at a mouth is the net dislocation of all that hangs from it.
        mouth = next((mouth for mouth in geometry.mouths if mouth.crack == crack and not mouth.at_end), None)
        behind = geometry.side_of(mouth, mouth.contour) if mouth else ()
        own = mesh.panels_of(crack)
        gains = dislocations.reshape(mesh.z.shape)[own] @ to_nodes
        before = (
            gains[:, -1].cumsum() - gains[:, -1] + sum(dislocations[mesh.nodes_of(chain)].sum() for chain in behind)
        )
        opening = -((before[:, None] + gains[:, :-1]) * (abs(mesh.half_step[own]) / mesh.half_step[own])[:, None]).real
        length = sum(edge.length for edge in geometry.chains[crack].edges)
        if opening.min() < -max(1e-3 * abs(opening).max(), noise * length / (4 * math.pi)):
            found.add(crack)
    return found
