"""Decides which column holds each input of a solution."""

import re
from collections.abc import Collection, Mapping
from typing import NamedTuple

from .. import angles
from ..errors import InputError
from ..evaluation import units
from ..evaluation.geometry import UNIT, Tree, ends, geometric_names
from ..evaluation.question import Question
from ..files.cells import Sheet, cells_of, is_unit, kind_of_unit, tidy
from ..files.headers import Header
from ..solutions.entry import Solution
from .aliases import alias
from .walls import WALL_SIZES, check_wall_column, fixes_radius, has_wall, may_be_a_label


class Place(NamedTuple):
    column: int
    scale: float = 1.0  # the input is this multiple of the column


class Finder:
    """`free` holds the headers of the columns that --column has not claimed."""

    def __init__(self, sheet: Sheet, free: Mapping[int, Header], question: Question) -> None:
        self.sheet, self.free, self.question = sheet, free, question
        self.by_name: dict[str, list[int]] = {}
        for i, header in free.items():
            self.by_name.setdefault(header.name.lower(), []).append(i)

    def named(self, name: str, reserved: Collection[str] = ()) -> int | None:
        """The column with this very name, or else in other letter case unless that spelling is `reserved`."""
        alike = self.by_name.get(name.lower(), [])
        exact = [i for i in alike if self.free[i].name == name]
        return self._only(name, exact or [i for i in alike if self.free[i].name not in reserved])

    def _only(self, name: str, found: list[int]) -> int | None:
        if len(found) > 1:
            first, second = (self.sheet.headers[i] for i in found[:2])
            raise InputError(
                f"the columns {first!r} and {second!r} could both be {name}. Rename one, or choose with --column."
            )
        return found[0] if found else None

    def places(self, entry: Solution, stated: Mapping[str, Place], exact: Collection[str]) -> dict[str, Place]:
        """`stated` comes from the command line; `exact` holds the inputs of all the file's solutions."""
        aliases: dict[str, list[Place]] = {}
        takes = self.question.input_names(entry)
        for i, header in self.free.items():
            found = None if header.name in takes else alias(entry, header.name)
            if found and self._may_be(entry, found.name, i):
                aliases.setdefault(found.name, []).append(Place(i, found.scale))
        places = {name: place for name, place in stated.items() if name in takes}
        for name in (name for name in takes if name not in places):
            if (column := self._own_column(entry, name, exact, aliases.get(name, []))) is not None:
                places[name] = Place(column)
        for name in [name for name in aliases if ends(name)[0] in WALL_SIZES] * (not fixes_radius(places)):
            self._only(name, [place.column for place in aliases[name]])
            places[name] = aliases[name][0]
        places = self._with_aliases(entry, places, aliases)
        optional = {length.name for length in entry.optional}
        for name in (name for name in aliases if optional & set(ends(name)) and name not in places):
            self._only(name, [place.column for place in aliases[name]])
            places[name] = aliases[name][0]
        for name, (column, scale) in places.items():
            if has_wall(entry) and (name == "R" or name in WALL_SIZES) and column < len(self.sheet.headers):
                check_wall_column(name, self.sheet.headers[column], self._unit_of_thickness(places))
            own = self.free[column].name if column in self.free else name
            if own != name and (name in entry.all_lengths or own.lower() != name.lower()):
                times = {1: "", 0.5: "twice ", 2: "half of "}[scale]
                text = name.replace("_over_", "/") + ", the mean radius" * (name == "R" and has_wall(entry))
                text += f", the {WALL_SIZES[name]}" if name in WALL_SIZES else ""
                self.sheet.notes.append(f"the column {self.sheet.headers[column]!r} is read as {times}{text}.")
        bare = None if entry.angle is None else self.named(entry.angle)
        if entry.angle and bare is not None and not angles.given(entry.angle, places):
            text = self.sheet.headers[bare]
            raise InputError(f"the column {text!r} needs its unit: name it {angles.either(entry.angle)}.")
        return places

    def _unit_of_thickness(self, places: Mapping[str, Place]) -> str | None:
        return self.free[places["t"].column].unit if "t" in places and places["t"].column in self.free else None

    def _may_be(self, entry: Solution, name: str, column: int) -> bool:
        """Whether the column can hold the input that its name is an alias of."""
        header = self.free[column]
        if name in WALL_SIZES and may_be_a_label(header.name) and kind_of_unit(header.unit) != "length":
            return False
        if "final_size" in self.question.optional and "final" in header.name.lower():
            return False  # a life starts from the crack's lengths
        return not self._is_other_quantity(entry, name, column)

    def _is_other_quantity(self, entry: Solution, name: str, column: int) -> bool:
        """T (°C) is no thickness, and E (GPa) no depth of a notch."""
        unit, dimension = self.free[column].unit, units.dimension_of(entry, name)
        if (name, unit) == ("S", "W"):  # a span in widths, not watts
            return False
        return (
            unit is not None and dimension in ("length", "force") and is_unit(unit) and kind_of_unit(unit) != dimension
        )

    def _own_column(self, entry: Solution, name: str, exact: Collection[str], rivals: list[Place]) -> int | None:
        column = self.named(name, reserved=exact)
        if column is None:
            if name in entry.lengths and not rivals and (other := self.named(name)) is not None:
                raise InputError(
                    f"letter case makes the column {self.sheet.headers[other]!r} ambiguous: this file's solutions "
                    f"take both {self.free[other].name} and {name}. Give {name} a column of its own."
                )
            return None
        if name not in entry.all_lengths:
            return None if name in self.question.files and holds_only_numbers(self.sheet, column) else column
        text, in_other_case = self.sheet.headers[column], self.free[column].name != name
        if (rivals or in_other_case or name not in entry.lengths_of_k) and self._is_other_quantity(entry, name, column):
            return None
        if rivals and in_other_case:
            self.sheet.notes.append(f"the column {text!r} is not read as {name}, since another column names {name}.")
            return None
        if name == "t" and in_other_case and "b" not in entry.lengths and (other := self.named("B")) is not None:
            raise InputError(
                f"either {text!r} or {self.sheet.headers[other]!r} could be the thickness. Give --column t=HEADER."
            )
        return column

    def _with_aliases(
        self, entry: Solution, plain: dict[str, Place], aliases: Mapping[str, list[Place]]
    ) -> dict[str, Place]:
        """An alias only ever supplies what the inputs' own names leave open."""
        loaded = any(name in plain for name in entry.load_names)
        if _is_complete(entry, plain) and (loaded or "force" not in aliases):
            return plain
        places = dict(plain)
        for name in (name for name in (*entry.load_names, *geometric_names(entry)) if name in aliases):
            idle = name == "t" and name not in entry.lengths and not _has_force(entry, places)
            idle |= has_wall(entry) and fixes_radius([name]) and fixes_radius(places)
            if name in places or idle or (name not in entry.load_names and _tree(entry, places).path(*ends(name))):
                continue
            self._only(name, [place.column for place in aliases[name]])
            places[name] = aliases[name][0]
        return plain if _is_complete(entry, plain) and not _is_complete(entry, places) else places


def holds_only_numbers(sheet: Sheet, column: int) -> bool:
    """A column headed `Sequence` may number the rows, and name no files."""
    filled = [text for cell in cells_of(sheet.columns[column]) if cell is not None and (text := tidy(cell))]
    return bool(filled) and all(re.fullmatch(r"[-+−]?\d+([.,]\d*)?", text) for text in filled)


def _tree(entry: Solution, names: Collection[str]) -> Tree:
    tree = Tree(entry, [])
    for name in geometric_names(entry):
        if name in names and tree.path(*ends(name)) is None:
            tree.names.append(name)
    return tree


def _has_force(entry: Solution, names: Collection[str]) -> bool:
    return any(load.dimension == "force" and load.name in names for load in entry.loads)


def _is_complete(entry: Solution, names: Collection[str]) -> bool:
    needed = list(entry.lengths_of_k if _has_force(entry, names) else entry.lengths)
    return not _tree(entry, names).loose(needed + [UNIT] * any(name in names for name in entry.load_names))
