"""Says what in a file was not used, so that no load and no row is lost in silence."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence

from ..errors import InputError, nearest
from ..evaluation.names import meant_by
from ..files.cells import Formatted, Skipped, cells_of, kind_of_unit, tidy
from ..files.headers import unit_of
from ..files.numbers import with_unit
from ..solutions import SOLUTIONS
from .aliases import alias, resembles_input
from .columns import Inputs

_MOST_NAMED = 20
_KINDS_BY_NAME = {
    "stress": re.compile(r"(?i)stress|σ|sigma|pressure|membrane|bending|tensi|^[sp]_?(?:[mb]|max|min)$"),
    "force": re.compile(r"(?i)\b(?:load|force)\b(?! ?(?:case|step|ratio|type))"),
    "moment": re.compile(r"(?i)\bmoment\b"),
    "angle": re.compile(r"(?i)\b(?:angle|theta|phi)\b|[θφϕ]"),
}
_LOADS_BY_NAME = {
    "tension": re.compile(r"(?i)membrane|tensi|^(?:σ|s|p|sigma)[ _]?m\b"),
    "bending": re.compile(r"(?i)bend|^(?:σ|s|p|sigma)[ _]?b\b"),
}
_UNIT_IN_PROSE = re.compile(r"\b(?:mm|inch(?:es)?|MPa|ksi|psi|kN|kips?|lbf)\b")


def _listed(items: Sequence[object]) -> str:
    more = f" and {len(items) - _MOST_NAMED:,} more" if len(items) > _MOST_NAMED else ""
    return ", ".join(map(repr, items[:_MOST_NAMED])) + more


def _kind(inputs: Inputs, column: int) -> str | None:
    """What the column measures, by the unit in its header or its first cells, or else by its name."""
    header, head = inputs.headers[column], cells_of(inputs.sheet.columns[column][:20])
    stated = [cell.unit if type(cell) is Formatted else with_unit(tidy(cell)[:40])[1] for cell in head]
    # One letter after a number is more often a label, such as 3N.
    for unit in (unit_of(header), *(unit for unit in stated if unit and len(unit) > 1)):
        if (kind := kind_of_unit(unit)) not in (None, "percent"):
            return kind
    name = header.name.replace("_", " ")
    return None if header.unit else next((kind for kind, words in _KINDS_BY_NAME.items() if words.search(name)), None)


def _how_to_map(
    inputs: Inputs, column: int, kind: str | None, known: Mapping[str, str | None], absent: set[str]
) -> str:
    """`known` holds the dimension of each input."""
    text, header = inputs.sheet.headers[column], inputs.headers[column]
    wanted = ("rad" if unit_of(header) == "rad" else "deg") if kind == "angle" else kind or "length"
    fitting = [name for name, dimension in known.items() if dimension == wanted]
    if not fitting:
        return "No solution in this file takes one, so give it as one of their inputs if it matters."
    if kind == "stress":
        fitting = [
            name for name, words in _LOADS_BY_NAME.items() if name in known and words.search(header.name)
        ] or fitting
    else:
        fitting = [name for name in fitting if name in absent] or fitting
    advice = f'If it is an input, map it: --column "{fitting[0] if len(fitting) == 1 else "INPUT"}={text}"'
    if len(fitting) > 1:
        advice += f", where INPUT is one of {', '.join(fitting)}"
    halves = [f"2{name}" for name in fitting if any(alias(entry, f"2{name}") for entry in inputs.entries)]
    return advice + (f". Write {' or '.join(halves)} for a length from tip to tip." if halves else ".")


def unused_columns(inputs: Inputs) -> Iterator[str]:
    sheet, others = inputs.sheet, inputs.passed_through
    if others:
        yield f"these columns are passed through: {_listed([sheet.headers[i] for i in others])}."
    loads = {name for entry in SOLUTIONS.values() for name in entry.load_names}
    placed = {name for places in inputs.places.values() for name in places}
    question = inputs.question
    known = {name: question.dimension_of(e, name) for e in inputs.entries for name in question.input_names(e)}
    missing = {"solution", *known} - placed
    for i in others:
        text, name = sheet.headers[i], inputs.headers[i].name
        if (meant := meant_by(name, question.symbols)) and meant in missing & {*question.optional}:
            raise InputError(
                f'the column {text!r} may be {meant}, which would change the answer. Give --column "{meant}={text}", '
                "or rename the column if it is something else."
            )
        match = nearest(name, missing, cutoff=0.75) if len(name) > 3 else None
        match = match or next(
            (word for word in name.lower().replace("_", " ").split() if word in missing & loads), None
        )
        if match:
            yield f'the column {text!r} is not used. Did you mean {match!r}? Then give --column "{match}={text}".'
        elif name.lower() in loads - placed:
            yield f"the column {text!r} is not used: no solution in this file takes that load."
        elif (kind := _kind(inputs, i)) or resembles_input(name) or name.lower() in map(str.lower, placed):
            what = f"holds {'an' if kind == 'angle' else 'a'} {kind}, but is" if kind else "is"
            yield f"the column {text!r} {what} not used. {_how_to_map(inputs, i, kind, known, missing)}"
    for i in inputs.numbers:
        if inputs.headers[i].unit is None and not sheet.delimiter and not hasattr(sheet.columns[i], "to_numpy"):
            shown = {cell.unit for cell in sheet.columns[i] if type(cell) is Formatted} - {"%"}
            if shown:
                yield (
                    f"the column {sheet.headers[i]!r} shows {_listed(sorted(shown))} only by its cells' format, "
                    "which is not read as a unit. State it in the header."
                )


def unused_rows(skipped: Sequence[Skipped], has_units: bool) -> Iterator[str]:
    """Titles and comments matter if they give a number, or a unit that the columns lack."""
    telling = [
        row
        for row in skipped
        if row.kind in ("title", "comment")
        and (re.search(r"\d", row.text) or (not has_units and _UNIT_IN_PROSE.search(row.text)))
    ]
    for row in telling[:5]:
        yield f"row {row.number} is taken as a {row.kind}, so its numbers and units are not used: {row.text[:100]!r}."
    if telling[5:]:
        yield f"nor are those of rows {_listed([row.number for row in telling[5:]])}."
    if totals := [row.number for row in skipped if row.kind == "total"]:
        yield f"totals of other rows are left out: row{'s' * (len(totals) > 1)} {_listed(totals)}."


def account(cases: int, skipped: Sequence[Skipped]) -> str:
    """Where the rest of the file's rows went, unless there is just the header."""
    if len(skipped) < 2:
        return ""
    counts = Counter(row.kind for row in skipped)
    others = ", ".join(f"{n:,} {kind}{'s' * (n > 1 and kind != 'empty')}" for kind, n in counts.items())
    return f" The file has {cases + len(skipped):,} rows; the others are {others}."
