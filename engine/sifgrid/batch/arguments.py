"""What the command line says about a file: constants, and which column holds which input."""

import math
from collections.abc import Collection, Sequence
from pathlib import Path
from typing import NamedTuple

from .. import angles, questions
from ..errors import InputError, unknown
from ..evaluation.beta_and_k import K
from ..files.cells import tidy
from ..files.headers import Header, read_header
from ..files.numbers import fraction, with_unit
from ..profiles.question import for_inputs
from .aliases import Alias, halved, resembles_input
from .offered import Offered
from .settings import Remembered


class Constant(NamedTuple):
    typed: str
    header: str  # of the column that it becomes
    input: Alias
    value: float | str
    unit: str | None


class Mapped(NamedTuple):
    typed: str
    input: Alias
    unit: str | None
    header: str

    def matches(self, text: str, strictly: bool) -> bool:
        """Loosely, letter case and the header's unit may be left out."""
        if strictly:
            return text == self.header
        wanted, own = read_header(self.header), read_header(text)
        names = {own.name.lower(), angles.bare(own.name.lower())}
        return wanted.name.lower() in names and wanted.unit in (None, own.unit)


def _input(header: Header, typed: str, known: Collection[str], *others: str) -> Alias:
    found = Alias(header.name) if header.name in known else halved(header.name, ("a", "c"))
    if found.name not in (*known, *others):
        hint = "Name the solution with --solution" if found.name == "solution" else "`sifgrid show` lists the inputs"
        raise InputError(f"{typed}: {unknown('input', header.name, [n for n in known if '_over_' not in n], hint)}")
    return found


def _constant(typed: str, known: Collection[str], options: Collection[str]) -> Constant:
    key, _, text = (part.strip() for part in typed.partition("="))
    if not key or not text:
        raise InputError(f"{typed!r} is not NAME=VALUE. Write W=50mm with no spaces, or quote it: 'W=50 mm'.")
    if key in options:
        return Constant(typed, key, Alias(key), text, None)
    if "," in text:
        raise InputError(f"{typed!r}: write one number, with a decimal point and no commas.")
    number, unit = (value, None) if (value := fraction(text)) else with_unit(text)
    if unit and read_header(key).unit:
        raise InputError(f"{typed!r} states its unit twice.")
    title = key if unit is None else f"{key} [{unit}]"
    header = read_header(title)
    found = _input(header, typed, known)
    try:
        number = float(number)
    except ValueError:
        number = math.nan
    if math.isnan(number):
        raise InputError(f"{typed}: {text!r} is not a number.")
    return Constant(typed, title, found, number, header.unit)


def _mapped(typed: str, known: Collection[str]) -> Mapped:
    key, _, header = map(tidy, typed.partition("="))
    if not key or not header:
        raise InputError(f'--column {typed!r} is not INPUT=HEADER. Write it like --column "a=Crack (mm)".')
    typed = f"--column {typed!r}"
    return Mapped(typed, _input(read_header(key), typed, known, "solution"), read_header(key).unit, header)


class Arguments:
    def __init__(
        self, solution: str | None, constants: Sequence[str], columns: Sequence[str], find: str | None = None,
        times: Sequence[Path] = (),
    ) -> None:  # fmt: skip
        self.solution, self.offered = solution, Offered(solution, times)
        entries = self.offered.entries.values()
        self.question = (K if find is None else questions.find(find)).for_solutions(*entries)
        typed_words = {key.strip(): text.strip() for key, _, text in (typed.partition("=") for typed in constants)}
        self.question = self.question.with_functions([], typed_words)[0]
        typed_names = [typed.partition("=")[0].strip() for typed in (*constants, *columns)]
        self.question = for_inputs(self.question, typed_names, *entries)
        self.read = Remembered()
        known = [*dict.fromkeys(name for e in entries for name in self.question.input_names(e)), "phi", "angle"]
        options = {name for entry in entries for name in self.question.words(entry)}
        self._known_in_any_case = {name.lower() for name in (*known, "solution")}
        self.constants = [_constant(typed, known, options) for typed in constants]
        self.mapped = [_mapped(typed, known) for typed in columns]
        for group in (self.constants, self.mapped):
            names = [item.input.name for item in group]
            if twice := [name for name in names if names.count(name) > 1]:
                raise InputError(f"{twice[0]} is given twice.")

    def is_input(self, name: str) -> bool:
        mapped = any(item.matches(name, strictly=False) for item in self.mapped)
        return mapped or name.lower() in self._known_in_any_case or resembles_input(name)

    def header_score(self, cells: list[str]) -> float:
        """How many inputs the cells name."""
        mapped = {cell for cell in cells for item in self.mapped if item.matches(cell, strictly=False)}
        names = {read_header(cell).name for cell in cells if cell not in mapped}
        return len(mapped) + sum(map(self.is_input, names))
