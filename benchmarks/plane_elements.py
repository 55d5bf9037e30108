"""K of a crack at a hole by scikit-fem, as an expert would set it up.

It models half of the strip, with curved triangles that shrink toward the tip. K comes from a domain J-integral.
"""

import dataclasses
import itertools
from typing import Any

import numpy as np
import skfem
from scipy.spatial import Delaunay
from skfem.helpers import ddot, sym_grad
from skfem.models.elasticity import linear_elasticity, linear_stress

_LAME = 0.3 / (1 - 0.3**2), 1 / 2.6  # in plane stress, for a unit modulus
_ELEMENTS = {2: skfem.ElementTriP2, 3: skfem.ElementTriP3, 4: skfem.ElementTriP4}


def _rings(centre: float, first: float, last: float, step: float) -> np.ndarray:
    """Half circles of points, whose spacing is `step` times their radius."""
    radii = first * (1 + step) ** np.arange(np.ceil(np.log(last / first) / np.log(1 + step)) + 1)
    return (centre + radii[:, None] * np.exp(1j * np.linspace(0, np.pi, int(np.ceil(np.pi / step)) + 1))).ravel()


def _mesh(half_width: float, c: float, step: float, clearance: float) -> Any:
    """The hole has a unit radius."""
    tip, height = 1 + c, 3.2 * half_width

    def size(z: Any) -> Any:
        return np.minimum(np.minimum(step * abs(z - tip), 0.4 * step * abs(z)), step * half_width)

    def along(curve: Any) -> np.ndarray:
        z = curve(np.linspace(0, 1, 400))
        counted = np.r_[0, np.cumsum(abs(np.diff(z)) / size((z[1:] + z[:-1]) / 2))]
        return curve(
            np.interp(np.linspace(0, counted[-1], int(np.ceil(counted[-1])) + 1), counted, np.linspace(0, 1, 400))
        )

    core = 2e-4 * clearance
    corners = [half_width, half_width + 1j * height, -half_width + 1j * height, -half_width, -1]
    curves: list[Any] = [lambda s, a=a, b=b: a + (b - a) * s for a, b in itertools.pairwise(corners)]
    curves += [lambda s, end=end: tip + (end - tip) * (core / abs(end - tip)) ** s for end in (1, half_width)]
    edges = np.concatenate([[tip], *map(along, [*curves, lambda s: np.exp(1j * np.pi * s)])])
    inner = [(z := _rings(tip, core, 2 * tip, step))[abs(z - tip) < 0.4 * abs(z)]]
    inner.append((z := _rings(0, 1, 2 * height, 0.4 * step))[abs(z - tip) > 0.4 * (1 + step / 2) * abs(z)])
    z = np.concatenate(inner)
    margin = np.minimum.reduce([z.imag, height - z.imag, half_width - abs(z.real), abs(z) - 1])
    z = np.r_[np.unique(edges.round(13)), z[margin > 0.5 * size(z)]]
    cells = Delaunay(np.c_[z.real, z.imag]).simplices
    cells = np.sort(cells[(abs(z[cells]) > 1 + 1e-9).any(1)], 1)
    return skfem.MeshTri(np.array([z.real, z.imag]), np.ascontiguousarray(cells.T))


def hole_with_one_crack(W_over_D: float, c_over_R: float, degree: int, step: float) -> float:
    tip, clearance = 1 + c_over_R, min(c_over_R, W_over_D - 1 - c_over_R)
    straight = _mesh(W_over_D, c_over_R, step, clearance)
    mesh = skfem.MeshTri2.from_mesh(straight)
    on_bore = np.flatnonzero((np.hypot(*straight.p)[straight.facets] < 1 + 1e-9).all(0))
    nodes, bore = mesh.doflocs.copy(), mesh.dofs.get_facet_dofs(on_bore).flatten()
    nodes[:, bore] /= np.hypot(*nodes[:, bore])
    mesh = dataclasses.replace(mesh, doflocs=nodes)
    basis = skfem.Basis(mesh, skfem.ElementVector(_ELEMENTS[degree]()), intorder=2 * degree - 1)

    top = mesh.facets_satisfying(lambda x: x[1] > nodes[1].max() - 1e-9)
    forces = skfem.LinearForm(lambda v, w: v[1]).assemble(basis.boundary(top))
    ligaments = basis.get_dofs(lambda x: (x[1] < 1e-12) & ((x[0] < -1) | (x[0] > tip)))
    fixed = np.r_[ligaments.all("u^2"), ligaments.all("u^1")[:1]]
    u = skfem.solve(*skfem.condense(linear_elasticity(*_LAME).assemble(basis), forces, D=fixed))

    weights = basis.with_element(skfem.ElementTriP1())
    plateau = np.clip(1.3 - np.hypot(straight.p[0] - tip, straight.p[1]) / (0.7 * clearance), 0, 1)

    def released(w: Any) -> Any:
        strain, slope = sym_grad(w.u), w.q.grad
        stress = linear_stress(*_LAME)(strain)
        return np.einsum("ij...,i...,j...", stress, w.u.grad[:, 0], slope) - ddot(stress, strain) / 2 * slope[0]

    half = skfem.Functional(released).assemble(basis, u=basis.interpolate(u), q=weights.interpolate(plateau))
    return float(np.sqrt(2 * half))
