"""Solutions and tables as HTML, for notebooks. Styles are inline and set no colour, so that any theme suits them."""

from collections.abc import Iterable
from html import escape
from typing import TYPE_CHECKING, cast

from .sketches import SKETCH_NAMES, sketch_of, sketch_svg
from .solutions import describe
from .solutions.entry import Solution

if TYPE_CHECKING:
    from .tables.table import Table

_CELL = "text-align:left;vertical-align:top;padding:0.2em 1em 0.2em 0"


def view(subject: object) -> str:
    parts = _solution(subject) if isinstance(subject, Solution) else _table(cast("Table", subject))
    # The classes keep MathJax from reading a user's dollar signs as mathematics.
    return f'<div class="tex2jax_ignore mathjax_ignore" style="max-width:52em">{"".join(parts)}</div>'


def _solution(entry: Solution) -> list[str]:
    formulas = [
        (describe.heading(formula), "\n".join([*describe.equation(formula.beta), describe.verdict(formula)]))
        for formula in entry.formulas
    ]
    if shared := describe.definitions(entry):
        formulas.append(("where", "\n".join(shared)))
    return [
        _heading(entry.title, entry.name),
        _sketch(sketch_of(entry)),
        f"<p>{escape(entry.description)}</p>",
        _rows(describe.facts(entry).items()),
        f"<details><summary>Equations, ranges and errors</summary>{_rows(formulas)}</details>",
    ]


def _table(table: "Table") -> list[str]:
    from .tables.interpolant import subject_of

    attrs, name, units = table.attrs, subject_of(table, ""), table.units
    rows = {
        f"Axis {axis}": f"{nodes[0]:g} to {nodes[-1]:g} {units.get(axis, '')}".rstrip() + f", {len(nodes):,} nodes"
        for axis, nodes in table.axes.items()
    }
    rows |= {
        "Fixed": ", ".join(f"{key} = {value}" for key, value in table.fixed.items()),
        "Lengths in": attrs.get("length_unit", ""),
        "β": f"{table.values.min():.4g} to {table.values.max():.4g}",
        "Scale": attrs.get("K_scale", ""),
        "Interpolation error": f"{100 * table.max_error:.2g}% at the worst point found" if "max_error" in attrs else "",
        "Range": attrs.get("validity", ""),
        "Source": attrs.get("source", ""),
    }
    pictured = table._own_solution.based_on if table._own_solution else name
    title = str(attrs.get("title") or "Table of β")
    sketch = _sketch(sketch_svg(pictured) if pictured in SKETCH_NAMES else "")
    return [_heading(title, name), sketch, _rows((key, str(text)) for key, text in rows.items() if text)]


def _heading(title: str, name: str) -> str:
    return f"<p><strong>{escape(title)}</strong>" + (f" <code>{escape(name)}</code>" if name else "") + "</p>"


def _sketch(svg: str) -> str:
    return f'<div style="overflow-x:auto">{svg}</div>' if svg else ""


def _rows(rows: Iterable[tuple[str, str]]) -> str:
    cells = (
        f'<tr><th style="{_CELL};white-space:nowrap">{escape(name)}</th>'
        f'<td style="{_CELL};white-space:pre-wrap">{escape(text)}</td></tr>'
        for name, text in rows
    )
    return f'<table style="table-layout:auto;margin-left:0">{"".join(cells)}</table>'
