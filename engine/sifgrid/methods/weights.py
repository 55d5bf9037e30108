"""`k_from_stress`: K under one stress that varies along the crack, and no other load."""

# mypy: disable-error-code="overload-overlap"
from __future__ import annotations

import functools
from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias, overload

import numpy as np

from ..compiler.stages import Array
from ..errors import InputError, nearest, unknown
from ..evaluation import units
from ..evaluation.beta_and_k import K
from ..evaluation.compute import compute
from ..evaluation.containers import apply, common_shape, floats
from ..evaluation.geometry import spoken
from ..evaluation.program import Tally, describe
from ..evaluation.status import Outside, check_policy, complain
from ..profiles import functions
from ..profiles.profile import Profile
from ..profiles.question import under
from ..profiles.samples import Samples, check_covered, check_scale, read_samples, sample_pair
from ..solutions import SOLUTIONS
from ..solutions.entry import Solution
from ..solutions.influence import RESIDUAL
from . import quartics, wide_plate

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
        What happens to points that are not valid, as in `k`.
    unit : str, optional
        The unit of K, if the inputs state units.
    **inputs : float, array_like or str
        ``a``, and ``tip="left"`` or ``"right"``, for a centre crack in a wide plate; two of ``a``, ``W`` and
        ``a_over_W`` for an edge crack; and for a surface crack those of `k`, without the loads.

    Returns
    -------
    float, array or pint.Quantity
        K, in stress·√length. It is a quantity if the inputs state units.

    See Also
    --------
    k : Its ``residual_stress`` takes a profile beside other loads, on these cracks and on more.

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
    method = {"center_crack": _in_wide_plate, "edge_crack": _on_edge}.get(entry.name, _on_front)
    (found,) = apply(functools.partial(method, entry, field, outside), numbers, {"K": np.float64})
    return stated.attach(found, "intensity")


def _has_coefficients(entry: Solution) -> bool:
    return entry.residual_names == tuple(load.name for load in RESIDUAL)


def _checked(solution: str | Solution, inputs: Mapping[str, Any]) -> Solution:
    takes = {"center_crack": ("a", "tip", "W"), "edge_crack": ("a", "W", "a_over_W")}
    entry = SOLUTIONS.get(solution) if isinstance(solution, str) else solution
    if isinstance(entry, Solution) and _has_coefficients(entry):
        quartics.check_inputs(entry, inputs)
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
    if getattr(SOLUTIONS.get(solution) if isinstance(solution, str) else solution, "face_stresses", ()):
        return InputError(f"{listing}. For {name}, give the stress to sifgrid.k, as residual_stress.")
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
        probe = stress(np.zeros(1) * units.parse("m")) if with_units else functions.on_array(stress, np.zeros(1))
    except TypeError as error:
        raise InputError(f"stress cannot be evaluated{' on lengths with units' * with_units}: {error}") from None
    own = units.split(probe)[1]
    numbers, stated = units.read({**inputs, "stress": 1 if own is None else units.Measured(1, own)}, kinds, unit)
    del numbers["stress"]
    return _Function(functions.in_working_units("stress", stress, with_units), len(terms)), numbers, stated


def _polynomial(terms: list[Any], x: Any) -> Any:
    total = terms[-1]
    for term in reversed(terms[:-1]):
        total = total * x + term
    return total


def _profile(field: Samples | _Function, lengths: Array) -> Profile:
    return Profile("stress", field if isinstance(field, Samples) else functions.sampled("stress", field.at, lengths))


def _on_front(entry: Solution, field: Any, outside: str, inputs: Mapping[str, Any]) -> tuple[Any]:
    def means(edges: Array) -> Array:
        if isinstance(field, _Function):
            return quartics.function_means(field.at, edges)
        check_covered(field.x, False, edges[:, -1])
        return quartics.sample_means(field, edges)

    cells = quartics.SMOOTH_CELLS if isinstance(field, _Function) and field.terms else quartics.CELLS
    found = quartics.k_on_front(entry, means, cells, functools.partial(_profile, field), outside, inputs)
    if isinstance(field, Samples) and "t" in entry.lengths:
        check_scale(entry, field.x, "t", quartics.lengths(entry, "t", inputs), outside)
    return found


def _on_edge(entry: Solution, field: Any, outside: str, inputs: Mapping[str, Any]) -> tuple[Any]:
    a, W = np.broadcast_arrays(*(quartics.lengths(entry, name, inputs) for name in ("a", "W")))
    lengths = a[(a < W) | (W == 0)]  # 0 stands for an infinite width too
    if isinstance(field, Samples):
        check_covered(field.x, False, lengths)
        if W.all():
            check_scale(entry, field.x, "W", W, outside)
    return (compute(under(_profile(field, lengths), K), entry, outside, False, inputs)[0],)


def _in_wide_plate(entry: Solution, field: Any, outside: str, inputs: Mapping[str, Any]) -> tuple[Any]:
    arrays = {name: _signs(value) if name == "tip" else floats(name, value) for name, value in inputs.items()}
    shape = common_shape(arrays)
    if np.any(arrays.get("W", np.inf) != np.inf):
        raise InputError(
            "center_crack: k_from_stress is for a wide plate. Give W=inf, or leave W out. In a strip, give a stress "
            "that is the same on both sides to sifgrid.k, as residual_stress."
        )
    a, signs = (np.broadcast_to(arrays[name], shape).ravel() for name in ("a", "tip"))
    possible, found = np.isfinite(a) & (a >= 0), np.full(a.size, np.nan)
    if isinstance(field, Samples):
        check_covered(field.x, True, a[possible])
        found[possible] = wide_plate.of_samples(field, a[possible], signs[possible])
    else:
        found[possible] = wide_plate.of_function(field.at, a[possible], signs[possible], field.terms > 0)
    reasons = {
        "impossible: needs 0 ≤ a < W": int(np.sum(~possible)),
        "NaN: the stress is not finite, or too rough to integrate": int(np.sum(possible & np.isnan(found))),
    }
    if outside in ("warn", "raise") and (broken := {text: count for text, count in reasons.items() if count}):
        complain(outside, describe(entry.name, Tally(a.size, 0, sum(broken.values()), broken)))
    return (found.reshape(shape) if shape else found.item(),)


def _signs(tips: Any) -> Array:
    names = np.asarray(tips)
    for name in set(names.ravel().tolist()) - set(_TIPS):
        raise unknown("tip", name, _TIPS)
    return np.where(names == "right", _TIPS["right"], _TIPS["left"])
