"""A solution times tables from files. Study files and batches ask for this, and no code comes from them."""

import dataclasses
import functools
import operator
import re
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from .. import angles
from ..errors import InputError
from ..maths.expr import Expr
from ..solutions import solution as look_up
from ..solutions.declaration import Formula, Shape
from ..solutions.entry import Solution
from ..solutions.growth import Transition
from ..tables.table import Table
from . import axes, fitted_part
from .define import check_names, define
from .tracing import Ratios, Recorded


def load_table(path: Path) -> Table:
    """Messages and reports call it by its file's name."""
    table = Table.load(path)
    table.attrs["title"] = path.name
    try:
        check_names(axes.lengths_of(table))
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    return table


def _word(table: Table) -> str:
    return re.sub(r"[^A-Za-z0-9]+", "_", Path(table.attrs["title"]).stem).strip("_") or "table"


def named(name: str, locate: Callable[[str], Path]) -> Solution:
    """The catalogue's solution, or the fitted part or the table in the file of that name."""
    if "." not in name:
        return look_up(name)
    if name.lower().endswith(fitted_part.SUFFIX):
        return fitted_part.load(locate(name))
    table = load_table(locate(name))
    title = table.attrs["title"]
    return define(f"table_{_word(table)}", beta=table, title=f"The table {title}", source=title)


def times(base: Solution, tables: Sequence[Table]) -> Solution:
    """`base` with the β of every load multiplied by each table. Lengths that only the tables name are added."""
    if not tables:
        return base
    lengths, titles = list(base.lengths), " and ".join(table.attrs["title"] for table in tables)
    for table in tables:
        new = [length for length in axes.lengths_of(table) if length not in lengths]
        foreign = [length for length in new if length in ("a", "c")]  # a crack's length that would not grow
        foreign += [axis] if (axis := axes.angle_axis(table)) and angles.bare(axis) != base.angle else []
        if foreign:
            raise InputError(f"{table.attrs['title']} is a table of {foreign[0]}, which {base.name} does not have.")
        lengths += new
    product = functools.reduce(operator.mul, (axes.read(table, Ratios(lengths, base.angle)) for table in tables))
    calls = tuple(call.words for call in product.calls)
    return dataclasses.replace(
        base,
        name="_times_".join([base.name, *map(_word, tables)]),
        title=f"{base.title}, times {titles}",
        description=f"{base.description} The β of every load is multiplied by {titles}.",
        lengths=tuple(lengths),
        formulas=tuple(_multiplied(formula, Recorded(product), calls, base.name) for formula in base.formulas),
        source=f"{base.source}; {titles}",
        typical={},
        front=base.front or _front(tables),
        is_smooth=False,
        face_stresses=(),  # the tables say nothing of a stress on the faces
        based_on=base.name,
        transitions=tuple(Transition(one.event) for one in base.transitions),  # the tables end with this crack
        alternatives=tuple(length for length in base.alternatives if length.name not in lengths),
    ).sent_as(times, base, tables)


def _front(tables: Sequence[Table]) -> tuple[float, float] | None:
    """A table that goes past 90° may spoil the front's symmetry. One that stops short leaves it without an answer."""
    spellings = angles.spellings("phi")
    ends = [angles.degrees("phi", {x: table.axes[x][-1]}) for table in tables for x in table.axes if x in spellings]
    return (0, 180 if max(ends) > 90.001 else 90) if ends else None


def _multiplied(formula: Formula, factor: Recorded, calls: tuple[str, ...], base: str) -> Formula:
    @functools.wraps(formula.beta)
    def beta(g: Shape, **options: Any) -> Expr:
        return formula.beta(g, **options) * factor(g)

    return dataclasses.replace(
        formula,
        beta=beta,
        error=f"that of the tables is not known. That of {base} alone: {formula.error}",
        inherits=lambda g: {**formula.inherits(g), **factor.checks(g)},
        calls=(*formula.calls, *calls),
    )
