"""K from a stress that varies along the crack, by weight functions or by influence coefficients."""

# mypy: disable-error-code="overload-overlap"
from __future__ import annotations

import functools
from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias, overload

import numpy as np
from scipy.interpolate import CubicSpline

from ..compiler.stages import Array
from ..errors import InputError, nearest, unknown
from ..evaluation import units
from ..evaluation.containers import apply, common_shape, floats
from ..evaluation.geometry import spoken
from ..evaluation.program import Tally, describe
from ..evaluation.status import Outside, check_policy, complain
from ..profiles.samples import Samples, check_covered, check_scale, read_samples, sample_pair
from ..solutions import SOLUTIONS
from ..solutions.declaration import SLACK
from ..solutions.entry import Solution
from ..solutions.influence import RESIDUAL
from . import profiles, quadrature

if TYPE_CHECKING:
    import pandas as pd
    import xarray as xr

    from ..evaluation.kinds import (
        Amounts,
        Fit,
        Floats,
        Input,
        Number,
        Numbers,
        Plain,
        Quantity,
        WithPandas,
        WithUnits,
        WithXarray,
    )

    Stress: TypeAlias = Callable[[Floats], object] | Input

# Wu and Carlsson's b1 to b5 for an edge crack in a strip
_DEPTHS = np.array([0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.75, 0.8, 0.9])
_B2_TO_B5 = np.array([
    [0.977, 1.419, 2.537, 4.238, 6.636, 10.02, 15.04, 29.52, 38.81, 82.7],
    [1.142, 1.138, 1.238, 1.68, 2.805, 5.5, 11.88, 45.51, 78.75, 351],
    [-0.35, -0.355, -0.347, -0.41, -0.611, -1.34, -3.607, -18.93, -36.6, -207.1],
    [-0.091, -0.076, -0.056, -0.019, 0.039, 0.218, 0.786, 4.883, 9.871, 60.86],
])  # fmt: skip
_EDGE_SPLINE = CubicSpline(_DEPTHS, (_B2_TO_B5 * (1 - _DEPTHS) ** 1.5).T)
_MOST_TERMS = 8  # a longer list is more likely samples without their x
_TIPS = {"right": 1.0, "left": -1.0}


class _Function(NamedTuple):
    at: Callable[[Array], Any]
    terms: int  # of a polynomial, which has no narrow features; 0 for any other function


@overload
def k_from_stress(solution: str | Solution, stress: Stress, *, fit: Fit = ..., **inputs: Number) -> float: ...
@overload
def k_from_stress(solution: str | Solution, stress: Stress, *, fit: Plain = ..., **inputs: Numbers) -> Floats: ...
@overload
def k_from_stress(solution: str | Solution, stress: Stress, **inputs: WithUnits) -> Quantity: ...
@overload
def k_from_stress(solution: str | Solution, stress: Stress, **inputs: WithXarray) -> xr.DataArray: ...
@overload
def k_from_stress(solution: str | Solution, stress: Stress, **inputs: WithPandas) -> pd.Series: ...
@overload
def k_from_stress(solution: str | Solution, stress: Stress, **inputs: object) -> Amounts: ...
def k_from_stress(  # type: ignore[misc]
    solution: str | Solution, stress: Stress, *, outside: Outside = "warn", unit: str | None = None, **inputs: object
) -> Amounts:
    """K under a stress that varies along the crack, or through the thickness.

    Parameters
    ----------
    solution : str or Solution
        "center_crack" or "edge_crack"; or one that has the loads ``residual_0`` to ``residual_4``: "surface_crack",
        "cylinder_axial_surface_crack" or "cylinder_circumferential_surface_crack".
    stress : callable, sequence of float, or pair of array_like
        σ(x) in the uncracked body: a function, polynomial coefficients (constant first), or samples, which are joined
        by straight lines. Samples are a tuple of two lists, ``([x0, x1, ...], [σ0, σ1, ...])``, and a repeated x makes
        a step. x is in the unit of a, from the centre crack's middle towards ``tip="right"``, or from the cracked edge
        or face. A function is known only by its values, so give a band as samples if it is narrower than 1/10,000 of
        a through crack, or 1/250 of a surface crack's depth.
    outside : {"warn", "nan", "raise", "ignore"}, default "warn"
        What happens to points that are not valid. A surface crack takes the stress as a quartic over its depth, and is
        not valid where that misses by more than 2% of the largest stress.
    unit : str, optional
        The unit of K, if the inputs state units.
    **inputs : float, array_like or str
        ``a``, and ``tip="left"`` or ``"right"``, for a centre crack in a wide plate; two of ``a``, ``W`` and
        ``a_over_W`` for an edge crack; and for a surface crack those of `k`, without the loads.

    Returns
    -------
    float, array or pint.Quantity
        K, in stress·√length. It is a quantity if the inputs state units.

    Examples
    --------
    >>> import sifgrid as sg
    >>> round(sg.k_from_stress("center_crack", [0, 10], a=1, tip="right"), 4)
    8.8623
    >>> round(sg.k_from_stress("surface_crack", [200, -80, 9], a=1, c=3, t=8, W=90, phi_deg=90))
    270
    """
    check_policy(outside)
    entry = _checked(solution, inputs)
    kinds = {name: units.dimension_of(entry, name) for name in inputs} | {"x": "length", "stress": "stress"}
    if (pair := sample_pair(stress)) is not None:
        numbers, stated = units.read({**inputs, "x": pair[0], "stress": pair[1]}, kinds, unit)
        samples = {name: stated.to_working(name, numbers.pop(name)) for name in ("x", "stress")}
        field: Any = read_samples(**samples)
    else:
        field, numbers, stated = _function(stress, inputs, kinds, unit)
    numbers = {name: stated.to_working(name, value) for name, value in numbers.items()}
    if isinstance(field, _Function) and field.terms > _MOST_TERMS and outside in ("warn", "raise"):
        complain(
            "warn",
            f"{entry.name}: the stress's {field.terms} numbers are read as a polynomial's coefficients. If they are "
            "samples, give (x, σ). If not, give the polynomial as a function.",
        )
    method = _on_front if entry.residual_names else _integrate
    (found,) = apply(functools.partial(method, entry, field, outside), numbers, {"K": np.float64})
    return stated.attach(found, "intensity")


def _has_coefficients(entry: Solution) -> bool:
    return entry.residual_names == tuple(load.name for load in RESIDUAL)


def _checked(solution: str | Solution, inputs: Mapping[str, Any]) -> Solution:
    takes = {"center_crack": ("a", "tip", "W"), "edge_crack": ("a", "W", "a_over_W")}
    entry = SOLUTIONS.get(solution) if isinstance(solution, str) else solution
    if isinstance(entry, Solution) and _has_coefficients(entry):
        profiles.check_inputs(entry, inputs)
        return entry
    if (known := next((name for name in takes if SOLUTIONS[name] is entry), None)) is None:
        fronts = [name for name, other in SOLUTIONS.items() if _has_coefficients(other)]
        raise _unsupported(solution, [*takes, *fronts])
    solution = known
    for name in inputs:
        if name not in takes[solution]:
            raise unknown("input", name, takes[solution])
    if solution == "center_crack" and not {"a", "tip"} <= set(inputs):
        raise InputError('center_crack: give a, and tip="left" or "right".')
    if solution == "edge_crack" and len(inputs) != 2:
        raise InputError("edge_crack: give two of a, W and a_over_W. A wide plate is W=inf.")
    return SOLUTIONS[solution]


def _unsupported(solution: str | Solution, supported: list[str]) -> InputError:
    """A solution with a like name is another crack, whose K would be wrong, so only a misspelling gets a suggestion."""
    name = getattr(solution, "name", solution)
    listing = f"k_from_stress takes only {spoken(supported)}"
    if isinstance(solution, Solution) or name in SOLUTIONS:
        return InputError(f"{name} has no weight function, and another crack's would give a wrong K. {listing}.")
    meant = nearest(name, SOLUTIONS, cutoff=0.85)
    return unknown("solution", name, [meant] if meant in supported else [], listing)


def _function(
    stress: Any, inputs: Mapping[str, Any], kinds: Mapping[str, str | None], unit: str | None
) -> tuple[Any, ...]:
    """The stress as a function of working units, then the inputs' numbers and their units."""
    with_units = any(units.split(inputs[name])[1] for name in inputs if kinds[name] == "length")
    terms: list[Any] = []
    if not callable(stress):
        terms = list(stress) if isinstance(stress, list | tuple) or np.ndim(stress) else [stress]
        if not terms or any(np.ndim(term) or isinstance(term, str) or term is None for term in terms):
            raise InputError(
                "stress must be a function, a list of polynomial coefficients, or samples (x, σ): a tuple of two "
                "lists. Turn rows of (x, σ) into those with tuple(np.transpose(rows))."
            )
        stress = functools.partial(_polynomial, terms)
    try:
        probe = stress(np.zeros(1) * units.parse("m")) if with_units else _plain(stress, np.zeros(1))
    except TypeError as error:
        raise InputError(f"stress cannot be evaluated{' on lengths with units' * with_units}: {error}") from None
    own = units.split(probe)[1]
    numbers, stated = units.read({**inputs, "stress": 1 if own is None else units.Measured(1, own)}, kinds, unit)
    del numbers["stress"]
    at = functools.partial(_in_working_units if with_units else _plain, stress)
    return _Function(at, len(terms)), numbers, stated


def _polynomial(terms: list[Any], x: Any) -> Any:
    total = terms[-1]
    for term in reversed(terms[:-1]):
        total = total * x + term
    return total


def _plain(stress: Callable[[Any], Any], x: Array) -> Any:
    try:
        return stress(x)
    except (TypeError, ValueError):  # written for one x at a time, with `math` or `if`
        return np.vectorize(stress, otypes=[float])(x)


def _in_working_units(stress: Callable[[Any], Any], x: Array) -> Any:
    return stress(x * units.parse("m")).to("MPa").magnitude


def _on_front(entry: Solution, field: Any, outside: str, inputs: Mapping[str, Any]) -> tuple[Any]:
    def means(edges: Array) -> Array:
        if isinstance(field, _Function):
            return profiles.function_means(lambda x: floats("stress", field.at(x)), edges)
        check_covered(field.x, False, edges[:, -1])
        return profiles.sample_means(field.x, field.stress, edges)

    cells = profiles.SMOOTH_CELLS if isinstance(field, _Function) and field.terms else profiles.CELLS
    found = profiles.k_on_front(entry, means, cells, outside, inputs)
    if isinstance(field, Samples) and "t" in entry.lengths:
        check_scale(entry, field.x, "t", profiles.lengths(entry, "t", inputs), outside)
    return found


def _integrate(entry: Solution, field: Any, outside: str, inputs: Mapping[str, Any]) -> tuple[Any]:
    arrays = {name: _signs(value) if name == "tip" else floats(name, value) for name, value in inputs.items()}
    shape = common_shape(arrays)
    flat = {name: np.broadcast_to(array, shape).ravel() for name, array in arrays.items()}
    centred = entry.name == "center_crack"
    with np.errstate(all="ignore"):
        a = flat["a"] if "a" in flat else flat["a_over_W"] * flat["W"]
        depth = flat["a_over_W"] if "a_over_W" in flat else a / flat.get("W", np.inf)
    if centred and np.any(flat.get("W", np.inf) != np.inf):
        raise InputError("center_crack: the weight function is for a wide plate. Give W=inf, or leave W out.")
    possible = np.isfinite(a) & (a >= 0) & (depth >= 0) & (depth < 1) & (flat.get("W", 1) > 0)
    tabulated = possible & (depth <= _DEPTHS[-1] * (1 + SLACK))
    sizes = a[tabulated]
    if centred:
        terms = np.sqrt(np.pi * sizes)[:, None] * np.column_stack([np.ones_like(sizes), flat["tip"][tabulated]])
    else:
        x = depth[tabulated, None]
        terms = np.sqrt(2 * sizes / np.pi)[:, None] * np.column_stack(
            [np.full(sizes.size, 2), _EDGE_SPLINE(x[:, 0]) / (1 - x) ** 1.5]
        )

    K = np.full(a.size, np.nan)
    if isinstance(field, Samples):
        check_covered(field.x, centred, sizes)
        if not centred and (depth[tabulated] > 0).all():
            check_scale(entry, field.x, "W", sizes / depth[tabulated], outside)
        K[tabulated] = quadrature.of_samples(centred, *field, sizes, terms)
    else:
        K[tabulated] = quadrature.of_function(
            centred, lambda x: floats("stress", field.at(x)), sizes, terms, field.terms > 0
        )
    reasons = {
        "impossible: needs 0 ≤ a < W": int(np.sum(~possible)),
        "extrapolated: no value beyond the table's a/W ≤ 0.9": int(np.sum(possible & ~tabulated)),
        "NaN: the stress is not finite, or too rough to integrate": int(np.sum(tabulated & np.isnan(K))),
    }
    if outside in ("warn", "raise") and (broken := {text: count for text, count in reasons.items() if count}):
        complain(outside, describe(entry.name, Tally(a.size, 0, sum(broken.values()), broken)))
    return (K.reshape(shape) if shape else K.item(),)


def _signs(tips: Any) -> Array:
    names = np.asarray(tips)
    for name in set(names.ravel().tolist()) - set(_TIPS):
        raise unknown("tip", name, _TIPS)
    return np.where(names == "right", _TIPS["right"], _TIPS["left"])
