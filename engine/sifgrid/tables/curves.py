"""A table of one axis as a curve against the crack's length, and the two-column exports."""

import functools
import math
from collections.abc import Callable

import numpy as np

from .. import angles
from ..compiler.stages import Array
from ..errors import InputError
from ..evaluation.beta_and_k import K
from ..evaluation.call import answer
from ..evaluation.geometry import UNIT, ends, spoken
from ..evaluation.outputs import RATIO
from ..evaluation.question import Question, Request
from ..evaluation.traced import Traced
from ..solutions.declaration import Limit
from . import errors
from .interpolant import Interpolant
from .source import Source
from .stating import Export, comments, floor_of, rows, source_of, truth_of

Map = Callable[[Array], Array]


def only_axis(table: Interpolant) -> tuple[str, Array]:
    if len(table.axes) != 1:
        raise InputError(f"this format holds one axis, and the table has {len(table.axes)}.")
    ((name, nodes),) = table.axes.items()
    if (source := source_of(table)) and not set(ends(name)) & set(source.solution.grows):
        raise InputError(f"this format needs the crack's size as its axis, not {name}.")
    return name, nodes


def varies(source: Source, top: str, bottom: str = UNIT) -> bool:
    """Whether top/bottom changes along the table's one axis."""
    return source.axes[0] in dict(source.program.request.tree.path(top, bottom) or ())


def length_at_point(table: Interpolant, source: Source) -> str:
    """The length of the crack at whose end the table's point of the front lies, or nearest to which."""
    phi = angles.degrees("phi", table.fixed)
    return source.solution.grows[-1 if abs(math.remainder(phi, 180)) < 45 - 1e-9 else 0]


def _answer(table: Interpolant, source: Source, question: Question, **more: float) -> Map:
    return lambda nodes: answer(question, source.solution, table.fixed | more | {source.axes[0]: nodes}, "ignore")[0]


def _trace_quantity(quantity: Limit, request: Request) -> Traced:
    return Traced((quantity.value(request.geometry()),))


def along(table: Interpolant, source: Source, quantity: Limit) -> Map:
    """A quantity of the geometry along the table's one axis."""
    return _answer(table, source, Question(functools.partial(_trace_quantity, quantity), {"x": RATIO}))


def size_of(table: Interpolant, source: Source, length: str) -> Map:
    return along(table, source, Limit(length, of=lambda g: g.length(length)))


def beta_on(table: Interpolant, source: Source, length: str) -> tuple[Map, str]:
    """β on √(π·`length`), since a reader multiplies by the root of the length that it grows; and K's scale."""
    solution, load = source.solution, table.fixed["loading"]
    scale = "K = " + solution.load(load).scale.format(load=load, crack=length)
    if length == solution.grows[0]:
        return lambda nodes: source([nodes]), scale
    aspect = along(table, source, Limit(f"{solution.grows[0]}/{length}"))
    if not np.isfinite(aspect(table.axes[source.axes[0]])).all():
        raise InputError(f"β on √(π{length}) has no value where {length} is 0. Start the range above 0.")
    return lambda nodes: source([nodes]) * np.sqrt(aspect(nodes)), scale


def refined(table: Interpolant, nodes: Array, x: Map, y: Map, floor: float) -> tuple[Array, float]:
    """Halve cells until y, read linearly in x, is as good as the table. Returns the nodes and their error."""
    fractions = np.linspace(0, 1, 65)[1:-1]
    for _ in range(40):
        left, right = nodes[:-1, None], nodes[1:, None]
        inside = left + (right - left) * fractions
        read = y(left) + (x(inside) - x(left)) / (x(right) - x(left)) * (y(right) - y(left))
        found = np.where(
            np.diff(nodes) < 1e-11 * abs(nodes[1:]), 0, errors.relative(read, y(inside), floor).max(axis=1)
        )
        coarse = found > 0.99 * table.attrs.get("rtol", 1e-3)
        if not coarse.any() or len(nodes) > 100_000:
            break
        nodes = np.sort(np.r_[nodes, (nodes[:-1] + nodes[1:])[coarse] / 2])
    return nodes, float(found.max())


def _growing(table: Interpolant, source: Source) -> str:
    """The length for the first column. If both change it is a, unless the axis and the point both belong to c."""
    grows, (axis,) = source.solution.grows, source.axes
    if source.program.request.tree.loose([UNIT]):
        raise InputError("this format needs the crack's length. Build the table with one length fixed: W=100, say.")
    growing = [length for length in grows if varies(source, length)]
    if not growing:
        raise InputError(
            f"this format needs a crack that grows, but with {spoken(grows)} fixed it is the part that changes along "
            f"{axis}. Fix a length of the part instead."
        )
    nearest = length_at_point(table, source)
    return nearest if nearest in growing and nearest in ends(axis) else growing[0]


def two_columns(table: Interpolant, as_k: bool) -> Export:
    (name, nodes), truth = only_axis(table), truth_of(table)
    floor, scale, more = floor_of(table), "", []
    size: Map = np.asarray
    y: Map = lambda x: truth([x])  # noqa: E731
    if source := source_of(table):
        name = _growing(table, source)
        size = size_of(table, source, name)
        if as_k:
            y = _answer(table, source, K, **{table.fixed["loading"]: 1.0})
        else:
            y, scale = beta_on(table, source, name)
    elif as_k:
        raise InputError("K/σ needs the scale of K, which a table of your own does not record. Export it as 'beta'.")
    if as_k:
        if not np.isfinite(values := y(nodes)).all():
            raise InputError("K is infinite under a force on a crack of size 0. Start the range above 0.")
        if floor or not abs(values).min():
            floor = 0.01 * float(np.median(abs(values)))
            more = [f"Where K/{table.fixed['loading']} is under {floor:.3g} in size, errors are relative to that value"]
    nodes, error = refined(table, nodes, size, y, floor)
    nodes = nodes[np.argsort(size(nodes))]
    columns = f"Columns: {name}, " + (f"K/{table.fixed['loading']}" if as_k else "beta")
    remarks = comments(table, error, "linear interpolation", columns, *more, scale=scale)
    return Export(rows(remarks, zip(size(nodes), y(nodes), strict=True)) + "\n", error)
