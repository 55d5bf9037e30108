"""Says what in a file was not used, so that no load and no row is lost in silence."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence

from ..errors import InputError, caveat, nearest
from ..evaluation.geometry import spoken
from ..evaluation.names import meant_by
from ..files.cells import Formatted, Skipped, cells_of, kind_of_unit, tidy
from ..files.headers import unit_of
from ..files.numbers import with_unit
from ..files.statements import names_stress_ratio
from ..solutions import SOLUTIONS
from .advice import how_to_use, misspelt
from .aliases import resembles_input
from .columns import Inputs
from .walls import fixes_radius, has_wall, wall_size

_MOST_NAMED = 20
_KINDS_BY_NAME = {
    "moment": re.compile(r"(?i)\bmoment\b"),
    "force": re.compile(r"(?i)\b(?:load|force)\b(?! ?(?:case|step|ratio|type))|\b(?:rivet|splitting)\b"),
    "stress": re.compile(
        r"(?i)stress|σ|sigma|pressure|membrane|bending|tensi|\b(?:bearing|shear|transverse|residual)\b"
        r"|^[sp] ?(?:[mb]|max|min|mean|amp|alt)$|^[Δ∆] ?[sp]$"
    ),
    "angle": re.compile(r"(?i)\b(?:angle|theta|phi)\b|[θφϕ]"),
}
# Words that may stand in a header beside the name or the symbol of an input, and leave it the same input.
_FILLER = re.compile(r"(?i)(?<![a-z])(?:values?|val|material|assumed|used|crack|range|the|of)(?![a-z])")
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
    name = "" if names_stress_ratio(header.name) else header.name.replace("_", " ")
    return None if header.unit else next((kind for kind, words in _KINDS_BY_NAME.items() if words.search(name)), None)


def _may_be_an_input(inputs: Inputs, name: str, placed: set[str], missing: set[str]) -> bool:
    lacks_radius = any(map(has_wall, inputs.entries)) and not fixes_radius(placed)
    if lacks_radius and (wall_size(name) or caveat(name, "length")):
        return True
    return resembles_input(name) or name.lower() in map(str.lower, placed) or bool(nearest(name, missing, cutoff=0.75))


def _optional_input(inputs: Inputs, column: int) -> str | None:
    """The question's input that a header such as `R value`, `Kc` or `Toughness KIc` may mean."""
    header, symbols = inputs.headers[column], inputs.question.symbols
    if "stress_ratio" in symbols and (names_stress_ratio(header.name) or header.unit == "R"):
        return None if kind_of_unit(header.unit) == "length" else "stress_ratio"
    if meant := meant_by(header.name, symbols):
        return meant
    repeated = {name: f"(?:{name.replace('_', '')}|{pattern}){{1,3}}" for name, pattern in symbols.items()}
    meant = meant_by(re.sub(r"[,:=]", "", _FILLER.sub("", header.name)), repeated)
    return meant if meant and meant != "stress_ratio" and inputs.holds_other_than_zero(column) else None


def _refusal(inputs: Inputs, text: str, meant: str) -> InputError:
    condition = ""
    if meant == "final_size":  # cf, or the length from tip to tip, would end the life at another size
        sizes = spoken(dict.fromkeys(entry.grows[0] for entry in inputs.entries), "or")
        condition = f" if it is the last value of {sizes}, as `sifgrid show` defines that"
    return InputError(
        f'the column {text!r} may be {meant}, which would change the answer. Give --column "{meant}={text}"'
        f"{condition}, or rename the column if it is something else."
    )


def unused_columns(inputs: Inputs) -> Iterator[str]:
    sheet, others = inputs.sheet, inputs.passed_through
    if others:
        yield f"these columns are passed through: {_listed([sheet.headers[i] for i in others])}."
    loads = {name for entry in SOLUTIONS.values() for name in entry.load_names}
    placed = {name for places in inputs.places.values() for name in places}
    question = inputs.question
    missing = {"solution", *(name for entry in inputs.entries for name in question.input_names(entry))} - placed
    for i in others:
        text, name = sheet.headers[i], inputs.headers[i].name
        meant = _optional_input(inputs, i)
        if meant and meant in missing & {*question.optional}:
            raise _refusal(inputs, text, meant)
        if meant in missing & {*question.options}:
            yield f'the column {text!r} is not used. If it is {meant}, give --column "{meant}={text}".'
        elif meant in missing:
            yield f'the column {text!r} is not used. If it names the files of {meant}, give --column "{meant}={text}".'
        elif meant:
            yield f"the column {text!r} is not used, since {meant} is given otherwise."
        elif name.lower() in loads - placed - missing:
            yield f"the column {text!r} is not used: no solution in this file takes that load."
        elif not caveat(text, "load") and (match := misspelt(name, missing)):
            yield f'the column {text!r} is not used. Did you mean {match!r}? Then give --column "{match}={text}".'
        elif (kind := _kind(inputs, i)) or _may_be_an_input(inputs, name, placed, missing):
            what = f"holds {'an' if kind == 'angle' else 'a'} {kind}, but is" if kind else "is"
            yield f"the column {text!r} {what} not used. {how_to_use(inputs, i, kind, missing)}"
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
