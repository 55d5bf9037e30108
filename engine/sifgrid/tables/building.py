"""Builds a table of β that meets a tolerance, and proves it on points that it did not use."""

from __future__ import annotations

import functools
import itertools
import json
import math
import numbers
from collections.abc import Mapping
from typing import Any, overload

import numpy as np
from numpy.typing import ArrayLike

from ..compiler.stages import Array
from ..errors import InputError
from ..evaluation import units
from ..evaluation.containers import floats
from ..evaluation.names import canonical, refuse_profiles
from ..evaluation.program import Tally
from ..solutions import is_own
from ..solutions import solution as look_up
from ..solutions.entry import Solution
from . import errors
from .interpolant import ALL_VALID, MOST_AXES, check_nodes, warn_if_coarse, warn_if_extrapolated
from .placing import TooFine, place
from .source import Source
from .table import Table

Axes = Mapping[str, ArrayLike] | None
_MOST_ON_AN_AXIS = 20_000
_MARGIN = 0.97  # of the tolerance, for peaks that the search for the worst error misses


@overload
def table(
    solution: str | Solution,
    ranges: Axes = ...,
    *,
    nodes: Axes = ...,
    rtol: float = ...,
    atol: float | None = ...,
    max_nodes: int = ...,
    **fixed: object,
) -> Table: ...
@overload
def table(solution: str | Solution, ranges: object = ..., **fixed: object) -> Table: ...
def table(  # type: ignore[misc]
    solution: str | Solution, ranges: Axes = None, *, nodes: Axes = None, rtol: float = 1e-3, atol: float | None = None,
    max_nodes: int = 20_000_000, **fixed: object,
) -> Table:  # fmt: skip
    """A lookup table of β, whose multilinear interpolation errs by at most max(rtol·abs(β), atol).

    Parameters
    ----------
    solution : str or Solution
        A name from `catalogue`, or the result of `define`.
    ranges : dict, optional
        ``(low, high)`` for each of 1 to 5 axes, which are ratios, lengths or the angle. Nodes go where they are needed.
    nodes : dict, optional
        The nodes of further axes, taken as given. The error is then measured but not enforced: a table that
        misses its tolerance warns when it is built, exported or loaded.
    rtol : float, default 1e-3
        The relative tolerance.
    atol : float, optional
        The absolute tolerance on β. The default is 0, or rtol times the median size of β if β reaches zero.
    max_nodes : int, default 20,000,000
        A table that would need more is an error.
    **fixed : float or str
        One value for each other input of `beta`: lengths or ratios, the angle, ``loading`` and options such as ``fit``.
        Lengths are in any one unit. If they state units, all are converted to the first, and the table is in that unit.

    Returns
    -------
    Table
        Call it with a value for each axis. Its ``max_error`` is measured at points that did not steer the nodes.

    Examples
    --------
    >>> import sifgrid as sg
    >>> table = sg.table("edge_crack", ranges={"a_over_W": (0, 0.9)})
    >>> round(table(a_over_W=0.5), 2), table.max_error <= 1e-3
    (2.83, True)
    """
    (ranges, nodes, fixed), stated = _in_one_unit(look_up(solution), ranges or {}, nodes or {}, fixed)
    spans = {name: _span(name, span) for name, span in ranges.items()}
    explicit = {name: check_nodes(name, given) for name, given in nodes.items()}
    _check_settings(spans, explicit, rtol, atol, max_nodes)
    source = Source(solution, [*spans, *explicit], fixed)
    pieces = {name: source.pieces(name, *span) for name, span in spans.items()}
    pieces |= {name: [(given[0], given[-1])] for name, given in explicit.items()}

    low, high = np.array([(parts[0][0], parts[-1][1]) for parts in pieces.values()]).T
    corners = np.array(list(itertools.product(*([end for part in parts for end in part] for parts in pieces.values()))))
    inside = np.random.default_rng(0).uniform(low, high, (100_000, len(low)))
    survey = np.vstack([corners, inside])
    beta, tally = source(list(survey.T)), source.tally(list(survey.T))
    if atol is None:
        usual = float(np.median(abs(beta)))
        atol = rtol * usual if beta.min() <= 1e-3 * usual and beta.max() >= -1e-3 * usual else 0.0

    probes = np.vstack([corners, inside[:128]]) if len(low) > 1 else corners[:1]
    budget = _MARGIN * rtol / len(low) ** 0.75
    for attempt in itertools.count():
        try:
            axes = {name: _nodes(source, name, probes, pieces[name], budget, atol / rtol, max_nodes) for name in spans}
            if (size := math.prod(map(len, (axes | explicit).values()))) > max_nodes or attempt > 12:
                raise TooFine(f"it needs about {size:,}")
        except TooFine as error:
            raise InputError(
                f"{source.solution.name}: rtol = {rtol:g} cannot be met within max_nodes = {max_nodes:,}: {error}. "
                "Loosen rtol or atol, narrow the ranges, or use fewer axes. If two axes both change a/c, make a/c one "
                "of them."
            ) from None
        axes |= explicit
        built = Table(axes, source(np.ix_(*axes.values())))
        found, places = errors.worst(list(axes.values()), lambda x: built(*x), source, atol / rtol, attempt)  # noqa: B023
        if explicit or found[0] <= _MARGIN * rtol:
            # These points, unlike those above, never steer the nodes.
            unseen = errors.worst(list(axes.values()), lambda x: built(*x), source, atol / rtol, 1000 + attempt)  # noqa: B023
            found, places = max((found, places), unseen, key=lambda result: result[0][0])
            if explicit or found[0] <= rtol:
                break
        probes = np.vstack([probes, places[:16]]) if len(low) > 1 else probes
        budget *= max(min(0.98 * _MARGIN * rtol / found[0], 0.97), 0.7)

    built.attrs = {
        "solution": source.solution.name,
        "fixed": json.dumps({name: value.item() for name, value in source.numbers.items()} | source.options),
        "K_scale": source.solution.scale(str(source.options["loading"])),
        "source": source.solution.source,
        "rtol": float(rtol),
        "atol": float(atol),
        "max_error": float(found[0]),
        "valid_share": 1 - tally.extrapolated / tally.points,
        "validity": _validity(tally),
        **stated,
    }
    if is_own(source.solution):
        built._own_solution, built.attrs["own_solution"] = source.solution, 1
    warn_if_extrapolated(built)
    warn_if_coarse(built)
    return built


def _in_one_unit(
    solution: Solution, ranges: Mapping[str, Any], nodes: Mapping[str, Any], fixed: Mapping[str, Any]
) -> tuple[list[dict[str, Any]], dict[str, str]]:
    """The three as plain numbers, with every length in the first unit stated, and the attributes that record it."""
    groups = [{canonical(name): value for name, value in group.items()} for group in (ranges, nodes, fixed)]
    axes, fixed = groups[0] | groups[1], groups[2]
    refuse_profiles(solution, axes | fixed)
    kinds = {name: units.dimension_of(solution, name) for name in axes | fixed}
    numbers, stated = units.read(axes | fixed, kinds, None)
    for name in fixed:
        if name in axes or np.ndim(numbers[name]):
            raise InputError(f"{name} must be either one fixed value or an axis in ranges.")
    unit = stated.results.get("length")
    metres = units.factor("length", unit, "length") if unit else 1.0
    for name, factor in stated.factors.items():
        numbers[name] = floats(name, numbers[name]) * (factor / metres if kinds[name] == "length" else factor)
    keys = ["length_unit", *(f"units_of_{name}" for name in axes if kinds[name] == "length")]
    attrs = dict.fromkeys(keys, unit) if unit else {}
    return [{name: numbers[name] for name in group} for group in groups], attrs


def _span(name: str, span: Any) -> tuple[float, float]:
    ends = floats(name, span)
    if ends.shape != (2,) or not np.isfinite(ends).all() or not ends[0] < ends[1]:
        raise InputError(f"the range of {name} must be two finite numbers (low, high). Give explicit nodes in nodes=.")
    return float(ends[0]), float(ends[1])


def _check_settings(
    spans: Mapping[str, Any], explicit: Mapping[str, Any], rtol: Any, atol: Any, max_nodes: Any
) -> None:
    if not 1 <= len(spans) + len(explicit) <= MOST_AXES or set(spans) & set(explicit):
        raise InputError(f"a table needs 1 to {MOST_AXES} axes, each in either ranges or nodes.")
    if not isinstance(rtol, numbers.Real) or not 1e-12 <= float(rtol) < 1:
        raise InputError(f"rtol must be between 1e-12 and 1, not {rtol!r}.")
    if atol is not None and (not isinstance(atol, numbers.Real) or not 0 <= float(atol) < math.inf):
        raise InputError(f"atol must be a finite number of at least 0, not {atol!r}.")
    if not isinstance(max_nodes, numbers.Real) or not float(max_nodes) >= 2:
        raise InputError(f"max_nodes must be at least 2, not {max_nodes!r}.")


def _nodes(source: Source, axis: str, probes: Array, pieces: Any, budget: float, floor: float, most: int) -> Array:
    def lines(i: int, places: Array) -> Array:
        return source([places if j == i else column for j, column in enumerate(columns)])

    columns = [np.ascontiguousarray(column) for column in probes.T]
    try:
        return place(
            functools.partial(lines, source.axes.index(axis)), pieces, budget, floor, min(most, _MOST_ON_AN_AXIS)
        )
    except TooFine:
        raise TooFine(
            f"β jumps, is too steep, or needs over {min(most, _MOST_ON_AN_AXIS):,} nodes along {axis}"
        ) from None


def _validity(tally: Tally) -> str:
    if not tally.extrapolated:
        return ALL_VALID
    limits = "; ".join(text.partition(": ")[2] for text in tally.limits)
    return f"{max(tally.extrapolated / tally.points, 0.001):.1%} of its range is extrapolated ({limits})"
