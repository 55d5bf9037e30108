"""Says how a column that was not used could be. A command is offered only for an input that the header plainly names.

Following advice must never give a wrong number, so any other header gets the inputs' definitions and no choice.
"""

import re
from collections.abc import Collection

from ..errors import caveat, nearest
from ..evaluation.geometry import spoken
from ..files.headers import unit_of
from .aliases import alias
from .columns import Inputs
from .walls import WALL_SIZES, has_wall, wall_size

# Words that leave a load what it is, and other words for two of the loads. σm may be a mean stress.
_HARMLESS = re.compile(r"\b(?:max|maximum|peak|applied|remote|gross|far field|stress|σ|sigma|internal)\b")
_LOADS = {"tension": r"membrane|tensile|pm", "bending": r"bend|(?:σ|s|p|sigma ?)b"}
_WHOLE = {"W": "W is the full width.", "H": "H is the full height.", "D": "D is a diameter."}
_ANGLE = re.compile(r"(?:(?:crack|front|parametric) )*(?:angle|phi|[φϕ])(?: (?:phi|[φϕ]))?(?: deg| rad)?")


def _plain_words(name: str) -> str:
    return " ".join(re.split(r"[\W_]+", name.lower())).strip()


def load_named(name: str, loads: Collection[str]) -> str | None:
    """The load of a header such as `Peak bending stress`, and never of `Tension range` or `Bearing load`."""
    words = _plain_words(name)
    forms = {words.replace(" ", ""), _HARMLESS.sub("", words).strip()}
    return next(
        (load for load in loads for form in forms if re.fullmatch(f"{load}|{_LOADS.get(load, load)}", form)), None
    )


def misspelt(name: str, missing: Collection[str]) -> str | None:
    """A header that adds to an input's name, as `dTension` and `Bending M` do, is no misspelling of it."""
    match = nearest(name, missing, cutoff=0.75) if len(name) > 3 else None
    if match is None or _plain_words(name) == _plain_words(match):
        return match
    adds = match.lower() in name.lower() or len(_plain_words(name).split()) > len(_plain_words(match).split())
    return None if adds else match


def how_to_use(inputs: Inputs, column: int, kind: str | None, missing: Collection[str]) -> str:
    """`kind` is what the column measures, if that is known. `missing` holds the inputs that have no column."""
    text, header, question = inputs.sheet.headers[column], inputs.headers[column], inputs.question
    known = {name: question.dimension_of(e, name) for e in inputs.entries for name in question.input_names(e)}
    wanted = ("rad" if unit_of(header) == "rad" else "deg") if kind == "angle" else kind or "length"
    fitting = [name for name, dimension in known.items() if dimension == wanted]
    meanings = {load.name: load.meaning for entry in inputs.entries for load in entry.loads if load.power is None}
    if not fitting:
        return "No solution in this file takes one. If it matters, convert it to one of their inputs."
    if wanted == "length":
        return _for_a_length(inputs, column, [name for name in fitting if name in missing] or fitting)
    if kind == "angle":
        name = fitting[0] if len(fitting) == 1 and _ANGLE.fullmatch(_plain_words(header.name)) else "INPUT"
        choice = f", where INPUT is {spoken(fitting, 'or')}" * (name == "INPUT")
        return f'If it is the angle that `sifgrid show` defines, give --column "{name}={text}"{choice}.'
    loads = {name: meaning for name, meaning in meanings.items() if name in fitting}
    if reason := caveat(text, "load"):
        return reason
    if load := load_named(header.name, loads):
        return f'If it is the maximum of {load} ({loads[load]}), give --column "{load}={text}".'
    defined = spoken([f"{name} ({loads[name]})" if name in loads else name for name in fitting], "or")
    return f'If it is {defined}, give --column "INPUT={text}". A load is the maximum of its cycle.'


def _for_a_length(inputs: Inputs, column: int, fitting: list[str]) -> str:
    text, entries = inputs.sheet.headers[column], inputs.entries
    walled = any(map(has_wall, entries))
    if walled and (size := wall_size(inputs.headers[column].name)) in fitting:
        return f'If it is the {WALL_SIZES[size]}, give --column "{size}={text}".'
    where = f"`sifgrid show {entries[0].based_on or entries[0].name}`" if len(entries) == 1 else "`sifgrid show`"
    advice = [f'If it is {spoken(fitting, "or")} as {where} defines it, give --column "INPUT={text}".']
    if halves := [f"2{name}" for name in fitting if any(alias(entry, f"2{name}") for entry in entries)]:
        advice.append(f"Write {' or '.join(halves)} for a length from tip to tip.")
    if walled and "R" in fitting:
        advice.append("R is the mean radius.")
    advice += [reason for name, reason in _WHOLE.items() if name in fitting]
    return " ".join(advice)
