"""Exports for Easigrow, which looks β up by a length's share of its way to the edge, and takes K = σ·β·√(π·length)."""

import itertools
import re
from collections.abc import Sequence

import numpy as np

from .. import angles
from ..compiler.stages import Array
from ..errors import InputError
from ..evaluation.geometry import UNIT
from ..solutions.declaration import TENSION, Limit
from ..solutions.holes import INSIDE_LIGAMENT, LIGAMENT_RANGE
from . import errors
from .curves import Map, along, beta_on, length_at_point, only_axis, refined, size_of, varies
from .interpolant import Interpolant
from .source import Source
from .stating import Export, comments, floor_of, rows, source_of, truth_of

_TO_FAR_EDGE = Limit("a/(W − b)", of=lambda g: g.a_over_W / (1 - g.b_over_W))


def _unsuited(table: Interpolant) -> InputError:
    return InputError(
        "Easigrow needs K = σ·β·√(π·length) and one distance from the crack's origin to a free edge, which "
        f"{table.attrs['solution']} under {table.fixed['loading']} does not have."
    )


def _stressed(table: Interpolant) -> Source | None:
    source = source_of(table)
    if source and source.solution.load(table.fixed["loading"]).scale != TENSION.scale:
        raise _unsuited(table)
    return source


def _share(table: Interpolant, source: Source, length: str) -> Limit:
    """`length` over its own distance to the edge, which is where a longer crack becomes impossible."""
    solution = source.solution
    if solution.share_to_edge and length == solution.grows[0]:
        return solution.share_to_edge
    if INSIDE_LIGAMENT in solution.possible:
        return LIGAMENT_RANGE
    if "b" in solution.lengths and table.fixed.get("tip") == "far":
        return _TO_FAR_EDGE
    for edge in solution.possible:
        if edge.below and edge.of is None and edge.quantity.startswith(f"{length}/"):
            times = 1 / edge.below
            return edge if times == 1 else Limit(f"{times:g}{edge.quantity}", of=lambda g: times * edge.value(g))  # noqa: B023
    raise _unsuited(table)


def _growth(table: Interpolant, source: Source) -> tuple[str, Map, Map, str, str]:
    """The name of x, then x and β along the axis, K's scale, and what to tell Easigrow."""
    length, ((axis, nodes),) = length_at_point(table, source), table.axes.items()
    share = _share(table, source, length)
    x, (beta, scale) = along(table, source, share), beta_on(table, source, length)
    if not x(nodes).any():
        raise InputError(f"Easigrow's x = {share.quantity} must be positive, so the part needs a finite width.")
    part = [name for name in re.findall("[A-Za-z]+", share.quantity) if name != length]
    for top, bottom in itertools.combinations(part, 2):
        if varies(source, top, bottom):
            raise InputError(f"Easigrow grows a crack in one part, but {top}/{bottom} changes along {axis}.")
    if not varies(source, length, part[0]):
        raise InputError(
            f"at this point of the front it is {length} that grows, but {share.quantity} does not change along {axis}. "
            "The end of a is at phi_deg=90, and the end of c at 0."
        )
    advice = f"Grow {length}, with the distance to the edge {length}/x"
    if not source.program.request.tree.loose([UNIT]) and not varies(source, part[0]):
        middle = nodes.mean(keepdims=True)
        advice += f" = {(size_of(table, source, length)(middle) / x(middle)).item():.10g}"
    return share.quantity, x, beta, scale, advice


def one_dimension(table: Interpolant) -> Export:
    (name, nodes), scale, more = only_axis(table), "", list[str]()
    x: Map = np.asarray
    beta: Map = table
    if source := _stressed(table):
        name, x, beta, scale, *more = _growth(table, source)
    elif name in table.units or name in ("a", "c"):
        raise InputError(f"Easigrow's x is the crack's length over its distance to the edge, and {name} is no ratio.")
    if x(nodes[:1])[0] == 0:  # it interpolates in ln x
        nodes = np.r_[nodes[0] + 1e-6 * (nodes[1] - nodes[0]), nodes[1:]]
    if not (x(nodes) > 0).all():
        raise InputError(f"Easigrow's x = {name} must be positive.")
    nodes, error = refined(table, nodes, lambda at: np.log(x(at)), beta, floor_of(table))
    nodes = nodes[np.argsort(x(nodes))]
    reading, columns = "Easigrow's interpolation, linear in ln x", f"Columns: x = {name}, beta"
    remarks = comments(table, error, reading, columns, *more, scale=scale)
    return Export(rows(remarks, zip(x(nodes), beta(nodes), strict=True)), error)


def two_dimensions(table: Interpolant) -> Export:
    from scipy.interpolate import CubicSpline

    source = _stressed(table)
    if set(table.axes) != {"a_over_c", "a_over_t"}:
        raise InputError("Easigrow's 2-D format needs exactly the axes a_over_c and a_over_t.")
    deepest = abs(angles.degrees("phi", table.fixed) - 90) < 1e-6
    if source and not (deepest and source.solution.share_to_edge and source.solution.share_to_edge.quantity == "a/t"):
        raise InputError("Easigrow's 2-D format holds β at the deepest point of a surface or corner crack: phi_deg=90.")
    aspects, depths, order = (
        table.axes["a_over_c"],
        table.axes["a_over_t"],
        1 if next(iter(table.axes)) == "a_over_c" else -1,
    )
    values = table.values.T if order == 1 else table.values
    spline, truth = CubicSpline(depths, values, bc_type="natural"), truth_of(table)

    def as_read(points: Sequence[Array]) -> Array:
        k, x = points
        row = np.clip(np.searchsorted(depths, x) - 1, 0, len(depths) - 2)
        column = np.clip(np.searchsorted(aspects, k) - 1, 0, len(aspects) - 2)
        left, right = (np.polyval(spline.c[:, row, column + i], x - depths[row]) for i in (0, 1))
        return np.asarray(left + (k - aspects[column]) / np.diff(aspects)[column] * (right - left))

    error = float(
        errors.worst([aspects, depths], as_read, lambda at: truth(at[::order]), floor_of(table), seed=0)[0][0]
    )
    reading = "Easigrow's interpolation: a natural cubic spline along a/t, linear along a/c"
    remarks = comments(table, error, reading, "First row: a/c. Then a/t, and beta at the deepest point for each a/c")
    return Export(rows(remarks, [aspects, *np.column_stack([depths, values])]), error)
