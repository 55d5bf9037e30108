"""Writes a table for other programs. Each export's error is measured under its reader's own interpolation."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from string import Template
from textwrap import fill
from typing import NamedTuple

import numpy as np

from ..compiler.stages import Array
from ..errors import InputError, unknown
from ..evaluation.ask import ask
from ..evaluation.geometry import UNIT, ends
from ..evaluation.program import Traced
from ..evaluation.questions import K
from ..evaluation.request import Question, Request
from ..evaluation.status import complain
from ..files.writing import write_text
from ..solutions.declaration import SLACK, TENSION
from ..version import __version__
from . import errors
from .building import Source
from .table import Table

Map = Callable[[Array], Array]
_ASCII = {"β": "beta", "σ": "sigma", "φ": "phi", "π": "pi*", "°": " deg"}
_ASCII |= {"·": "*", "√": "sqrt", "≤": "<=", "≥": ">=", "−": "-"}


class Export(NamedTuple):
    text: str
    error: float


def _ascii(text: str) -> str:
    """Old readers choke on anything else."""
    plain = unicodedata.normalize("NFKD", re.sub(r"√(\w)", r"√(\1)", text).translate(str.maketrans(_ASCII)))
    return " ".join(plain.encode("ascii", "replace").decode().split())


def _axis_units(table: Table) -> dict[str, str]:
    return {name: table.attrs[key] for name in table.axes if (key := f"units_of_{name}") in table.attrs}


def _comments(table: Table, error: float, reading: str, *more: str) -> list[str]:
    attrs, fixed = table.attrs, ", ".join(f"{name} = {value}" for name, value in table.fixed.items())
    against = "the formula" if "solution" in attrs else "the table"
    stated = [f"{name} in {unit}" for name, unit in _axis_units(table).items()]
    stated = [f"every length in {attrs['length_unit']}"] if "length_unit" in attrs else stated
    lines = [
        f"sifgrid {__version__}: {attrs.get('solution', 'your own table')}" + (f" with {fixed}" if fixed else ""),
        f"Normalisation: {attrs.get('K_scale', 'as in the original table')}",
        *([f"Units: {', '.join(stated)}"] if stated else []),
        *more,
        f"Largest relative error against {against}: {error:.3g}, with {reading}",
        *([f"Where |beta| < {_floor(table):.3g}, errors are relative to that value"] if _floor(table) else []),
        *([f"Range: {attrs['validity']}"] if "validity" in attrs else []),
    ]
    return [_ascii(line) for line in lines]


def _rows(comments: Iterable[str], rows: Iterable[Iterable[float]]) -> str:
    return "\n".join([*(f"# {line}" for line in comments), *(" ".join(repr(float(x)) for x in row) for row in rows)])


def _floor(table: Table) -> float:
    return float(table.attrs.get("atol", 0) / table.attrs.get("rtol", 1))


def _source(table: Table) -> Source | None:
    return Source(table.attrs["solution"], list(table.axes), table.fixed) if "solution" in table.attrs else None


def _truth(table: Table) -> errors.Function:
    return _source(table) or (lambda points: table(*points))


def _csv(table: Table, path: Path) -> Export:
    rows = table.to_pandas().rename(columns={name: f"{name} [{unit}]" for name, unit in _axis_units(table).items()})
    return Export(rows.to_csv(index=False, lineterminator="\n"), np.nan_to_num(table.max_error))


def _c_header(table: Table, path: Path) -> Export:
    def numbers(array: Array) -> str:
        return fill(", ".join(map(repr, array.ravel().tolist())), 110, initial_indent="    ", subsequent_indent="    ")

    error, name = np.nan_to_num(table.max_error), re.sub(r"[^A-Za-z0-9]+", "_", path.stem).strip("_")
    template = Template(Path(__file__).with_name("header.h.in").read_text())
    text = template.substitute(
        comments="\n".join(f" * {line}".replace("*/", "* /") for line in _comments(table, error, "this interpolation")),
        name=name if name[:1].isalpha() else f"table_{name}",
        count=len(table.axes),
        lengths=", ".join(str(len(nodes)) for nodes in table.axes.values()),
        nodes=numbers(np.concatenate(list(table.axes.values()))),
        values=numbers(table.values),
        parameters=", ".join(f"double at_{axis}" for axis in map(_ascii_name, table.axes)),
        arguments=", ".join(f"at_{axis}" for axis in map(_ascii_name, table.axes)),
        slack=SLACK,
    )
    return Export(text, error)


def _ascii_name(axis: str) -> str:
    return axis.encode("ascii", "backslashreplace").decode().replace("\\", "")


def _only_axis(table: Table) -> tuple[str, Array]:
    if len(table.axes) != 1:
        raise InputError(f"this format holds one axis, and the table has {len(table.axes)}.")
    ((name, nodes),) = table.axes.items()
    if (source := _source(table)) and sum(end in source.solution.grows for end in ends(name)) != 1:
        raise InputError(f"this format needs the crack's size as its axis, not {name}.")
    return name, nodes


def _measure(table: Table, question: Question, **more: float) -> Map:
    """`question`'s answer along the table's one axis."""
    source, (name,) = _source(table), table.axes
    assert source is not None
    return lambda nodes: ask(question, source.solution, table.fixed | more | {name: nodes}, "ignore")[0]


def _refined(table: Table, nodes: Array, x: Map, y: Map, floor: float) -> tuple[Array, float]:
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


def _trace_size(request: Request) -> Traced:
    return Traced((request.geometry().length(request.solution.grows[0]),))


def _trace_spent(request: Request) -> Traced:
    assert request.solution.spent is not None
    return Traced((request.solution.spent.value(request.geometry()),))


def _two_columns(table: Table, as_k: bool) -> Export:
    name, nodes = _only_axis(table)
    truth, floor, more = _truth(table), _floor(table), []
    size: Map = np.asarray
    y: Map = lambda x: truth([x])  # noqa: E731
    if source := _source(table):
        name, size = source.solution.grows[0], _measure(table, Question(_trace_size, {"size": "length"}))
        if source.program.request.tree.loose([UNIT]):
            raise InputError("this format needs the crack's length. Build the table with one length fixed: W=100, say.")
    elif as_k:
        raise InputError("K/σ needs the scale of K, which a table of your own does not record. Export it as 'beta'.")
    if as_k:
        y = _measure(table, K, **{table.fixed["loading"]: 1.0})
        if not np.isfinite(values := y(nodes)).all():
            raise InputError("K is infinite under a force on a crack of size 0. Start the range above 0.")
        if floor or not abs(values).min():
            floor = 0.01 * float(np.median(abs(values)))
            more = [f"Where K/{table.fixed['loading']} is under {floor:.3g} in size, errors are relative to that value"]
    nodes, error = _refined(table, nodes, size, y, floor)
    nodes = nodes[np.argsort(size(nodes))]
    columns = f"Columns: {name}, " + (f"K/{table.fixed['loading']}" if as_k else "beta")
    comments = _comments(table, error, "linear interpolation", columns, *more)
    return Export(_rows(comments, zip(size(nodes), y(nodes), strict=True)) + "\n", error)


def _easigrow_source(table: Table) -> Source | None:
    source = _source(table)
    if source and (
        source.solution.spent is None or source.solution.load(table.fixed["loading"]).scale != TENSION.scale
    ):
        raise InputError(
            "Easigrow needs K = σ·β·√(π·length) and one distance from the crack's origin to a free edge, which "
            f"{source.solution.name} under {table.fixed['loading']} does not have."
        )
    return source


def _easigrow_1d(table: Table, path: Path) -> Export:
    (name, nodes), truth = _only_axis(table), _truth(table)
    x: Map = np.asarray
    if (source := _easigrow_source(table)) and source.solution.spent:
        name, x = source.solution.spent.quantity, _measure(table, Question(_trace_spent, {"x": "ratio"}))
    if x(nodes[:1])[0] == 0:  # it interpolates in ln x
        nodes = np.r_[nodes[0] + 1e-6 * (nodes[1] - nodes[0]), nodes[1:]]
    if not (x(nodes) > 0).all():
        raise InputError(f"Easigrow's x = {name} must be positive, so the part needs a finite width.")
    nodes, error = _refined(table, nodes, lambda at: np.log(x(at)), lambda at: truth([at]), _floor(table))
    nodes = nodes[np.argsort(x(nodes))]
    comments = _comments(table, error, "Easigrow's interpolation, linear in ln x", f"Columns: x = {name}, beta")
    return Export(_rows(comments, zip(x(nodes), truth([nodes]), strict=True)), error)


def _easigrow_2d(table: Table, path: Path) -> Export:
    from scipy.interpolate import CubicSpline

    source = _easigrow_source(table)
    if set(table.axes) != {"a_over_c", "a_over_t"}:
        raise InputError("Easigrow's 2-D format needs exactly the axes a_over_c and a_over_t.")
    deepest = abs(table.fixed.get("phi_deg", np.degrees(table.fixed.get("phi_rad", 0))) - 90) < 1e-6
    if source and not (deepest and source.solution.spent and source.solution.spent.quantity == "a/t"):
        raise InputError("Easigrow's 2-D format holds β at the deepest point of a surface or corner crack: phi_deg=90.")
    aspects, depths, order = (
        table.axes["a_over_c"],
        table.axes["a_over_t"],
        1 if next(iter(table.axes)) == "a_over_c" else -1,
    )
    values = table.values.T if order == 1 else table.values
    spline, truth = CubicSpline(depths, values, bc_type="natural"), _truth(table)

    def as_read(points: Sequence[Array]) -> Array:
        k, x = points
        row = np.clip(np.searchsorted(depths, x) - 1, 0, len(depths) - 2)
        column = np.clip(np.searchsorted(aspects, k) - 1, 0, len(aspects) - 2)
        left, right = (np.polyval(spline.c[:, row, column + i], x - depths[row]) for i in (0, 1))
        return np.asarray(left + (k - aspects[column]) / np.diff(aspects)[column] * (right - left))

    error = float(errors.worst([aspects, depths], as_read, lambda at: truth(at[::order]), _floor(table), seed=0)[0][0])
    reading = "Easigrow's interpolation: a natural cubic spline along a/t, linear along a/c"
    comments = _comments(table, error, reading, "First row: a/c. Then a/t, and beta at the deepest point for each a/c")
    return Export(_rows(comments, [aspects, *np.column_stack([depths, values])]), error)


FORMATS: dict[str, Callable[[Table, Path], Export]] = {
    "csv": _csv,
    "c": _c_header,
    "beta": lambda table, path: _two_columns(table, as_k=False),
    "k": lambda table, path: _two_columns(table, as_k=True),
    "easigrow-1d": _easigrow_1d,
    "easigrow-2d": _easigrow_2d,
}


def format_of(path: Path, format: str | None) -> str:
    chosen = format or {".csv": "csv", ".h": "c"}.get(path.suffix)
    if chosen is None:
        raise InputError(
            f"the name {path.name!r} does not say which format is wanted. Give one of: {', '.join(FORMATS)}."
        )
    if chosen not in FORMATS:
        raise unknown("export format", chosen, FORMATS)
    return chosen


def render(table: Table, path: Path, format: str | None) -> Export:
    found = FORMATS[format_of(path, format)](table, path)
    if found.error > max(table.attrs.get("rtol", np.inf), table.max_error):
        complain("warn", f"{path.name}: under its reader's interpolation the error is {found.error:.2g}, above rtol.")
    return found


def export(table: Table, path: Path, format: str | None) -> float:
    text, error = render(table, path, format)
    write_text(path, text)
    return float(error)
