"""K along a front by the loads `residual_0` to `residual_4`, wherever a quartic follows the stress over the depth."""

import dataclasses
import functools
import math
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from ..compiler.stages import Array
from ..errors import InputError
from ..evaluation.beta_and_k import K, over_options
from ..evaluation.compute import compute
from ..evaluation.containers import common_shape, floats
from ..evaluation.geometry import UNIT, Tree, geometric_names
from ..evaluation.loaded_crack import trace_beta
from ..evaluation.names import check_names, input_names
from ..evaluation.question import Question, Request
from ..evaluation.traced import Traced
from ..maths.expr import lift, where
from ..maths.functions import is_finite, sqrt
from ..profiles.profile import Profile
from ..profiles.question import NAMES, under
from ..profiles.samples import Samples, from_zero, integral
from ..solutions.checks import Check, Severity
from ..solutions.declaration import Choice
from ..solutions.entry import Solution
from ..solutions.influence import RESIDUAL

# The stress's mean over each cell [crack, cell], from the cells' edges [crack, edge].
Means = Callable[[Array], Array]

FOLLOWS_WITHIN = 0.02  # of the largest stress over the crack's depth
CELLS, SMOOTH_CELLS = 256, 16
_AT_ONCE = 2**19
_TERMS = tuple(f"term {load.power}" for load in RESIDUAL)
_FINITE = Check("needs the stress to be finite over the crack's depth", Severity.IMPOSSIBLE)


def function_means(stress: Callable[[Array], Array], edges: Array) -> Array:
    """By Gauss's rule of two points."""
    middle, reach = (edges[:, 1:] + edges[:, :-1]) / 2, np.diff(edges) / math.sqrt(12)
    x = np.stack([middle - reach, middle + reach])
    return np.asarray(np.broadcast_to(stress(x.ravel()), x.size).reshape(x.shape).mean(0))


def sample_means(samples: Samples, edges: Array) -> Array:
    """Exact, so that a band between two edges still counts."""
    return np.asarray(np.diff(integral(from_zero(samples), edges)) / np.diff(edges))


def _quartics(means: Means, depths: Array, cells: int) -> Array:
    """[crack, factor of each (x/a)ⁿ and then the misfit], by least squares.

    The cells crowd toward the mouth and the deepest point, as the weight functions of those two points do.
    """
    edges = np.sin(np.linspace(0, np.pi / 2, cells + 1))[None] ** 2
    powers = np.concatenate([function_means(np.polynomial.Polynomial.basis(n), edges) for n in range(len(_TERMS))])
    inverse, found, step = np.linalg.pinv(powers), np.empty((len(depths), len(_TERMS) + 1)), _AT_ONCE // cells
    for start in range(0, len(depths), step):
        stress = means(depths[start : start + step, None] * edges)
        with np.errstate(invalid="ignore"):
            terms = stress @ inverse
            misfit = np.abs(terms @ powers - stress).max(1) / np.maximum(np.abs(stress).max(1), 1e-300)
        found[start : start + step] = np.c_[terms, misfit]
    return found


def _trace(request: Request) -> Traced:
    def trace(options: Mapping[str, Choice]) -> Traced:
        g, values = request.geometry(), request.values
        parts = [trace_beta(request.solution, load.name, options, g) for load in RESIDUAL]
        total = sum((values[term] * part.values[0] for term, part in zip(_TERMS, parts, strict=True)), lift(0))
        found = Traced((total * sqrt(math.pi * g.length(request.solution.grows[0])),))
        for part in parts:
            found.require(part.checks)
        found.require({_FINITE: is_finite(values["misfit"])})
        if not request.loads:
            return found
        is_rough, whole = values["misfit"] > FOLLOWS_WITHIN, request.crack(options).K()
        either = Traced((where(is_rough, whole.values[0], found.values[0]),))
        either.require({check: holds | is_rough for check, holds in found.checks.items()})
        either.require({check: holds | ~is_rough for check, holds in whole.checks.items()})
        return either

    return over_options(request, trace)


_FROM_QUARTIC = Question(_trace, K.outputs, extras=dict.fromkeys((*_TERMS, "misfit"), "ratio"))
_OR_FROM_PROFILE = dataclasses.replace(_FROM_QUARTIC, loads="summed")


def check_inputs(solution: Solution, inputs: Mapping[str, Any]) -> None:
    if loads := [name for name in inputs if name in ("loading", *solution.load_names, *NAMES)]:
        raise InputError(
            f"{solution.name}: the stress is the whole load, so leave {loads[0]} out. For other loads as well, add "
            "their K from sifgrid.k to the result."
        )
    check_names(solution, inputs, [x for x in input_names(solution) if x not in ("loading", *solution.load_names)], ())


def lengths(solution: Solution, length: str, inputs: Mapping[str, Any]) -> Array:
    """0 in place of one that is no length, so that the stress is not asked for there."""
    tree = Tree(solution, (name for name in inputs if name in geometric_names(solution)))
    if (path := tree.path(length, UNIT)) is None:
        raise tree.gap(tree.loose([*solution.lengths, UNIT]))
    arrays = {name: floats(name, inputs[name]) for name in tree.names}
    common_shape(arrays)
    with np.errstate(all="ignore"):
        a = functools.reduce(np.multiply, (arrays[name] if upright else 1 / arrays[name] for name, upright in path))
    return np.where(np.isfinite(a) & (a > 0), a, 0.0)


def k_on_front(
    solution: Solution, means: Means, cells: int, profile: Callable[[Array], Profile], outside: str,
    inputs: Mapping[str, Any],
) -> tuple[Any]:  # fmt: skip
    """`profile` gives the stress for those depths that no quartic serves."""
    a = lengths(solution, solution.grows[0], inputs)
    depths, places = np.unique(a, return_inverse=True)
    fits = np.zeros((len(depths), len(_TERMS) + 1))
    fits[depths > 0] = _quartics(means, depths[depths > 0], cells)
    columns = (column[places.ravel()].reshape(a.shape) for column in fits.T)
    fitted = dict(zip(_FROM_QUARTIC.extras, columns, strict=True))
    if (is_rough := fits[:, -1] > FOLLOWS_WITHIN).any():
        question = under(profile(depths[is_rough]), _OR_FROM_PROFILE)
        return (compute(question, solution, outside, False, {**inputs, **fitted})[0],)
    return (compute(_FROM_QUARTIC, solution, outside, False, {**inputs, **fitted, "loading": RESIDUAL[0].name})[0],)
