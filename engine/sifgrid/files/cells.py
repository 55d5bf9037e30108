"""A block of cells under one header, and what a single cell can be."""

import functools
import math
import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from ..errors import InputError
from ..evaluation import units

_INVISIBLE = re.compile("[\u200b\u200e\u200f\u2060\ufeff]")
# What starts like a number, or stands where one was meant. 2a and 2c are names.
VALUE = re.compile(
    r"""[\s'(]*[-+−]?[.,]?(?:\d(?![a-df-zA-DF-Z](?![a-z]))|[¼-¾⅐-⅞∞]|(?i:inf|infinity)$)|=.|#(?:N/A|[A-Z/0]+[!?])"""
)
_KINDS = {"length": "m", "stress": "MPa", "force": "N", "moment": "N m"}
_LONGEST_UNIT = 30
PER_CYCLE = re.compile(r"(?i)\s*(/|\bper\s)\s*(cycles?|cycl?|c)\.?$|[\s·*]cycles?(\^?-1|⁻¹)$")


class Skipped(NamedTuple):
    """A row of the file that holds no case."""

    number: int
    kind: str  # header, title, comment, empty or total
    cells: Sequence[str] = ()

    @property
    def text(self) -> str:
        return ", ".join(dict.fromkeys(filter(None, self.cells)))


class Caption(NamedTuple):
    """Text that stands beside a table: a title, a comment, or the name of its sheet."""

    place: str  # for messages, such as "row 1"
    text: str


@dataclass
class Sheet:
    headers: list[str]
    columns: list[Sequence[Any]]
    row_numbers: Sequence[int]  # as a spreadsheet shows them
    delimiter: str = ""
    overlong: list[int] = field(default_factory=list)  # indices of rows with more cells than the header
    notes: list[str] = field(default_factory=list)
    unit_rows: dict[str, list[str]] = field(default_factory=dict)  # "above" and "under" the header
    faults: dict[int, dict[int, str]] = field(default_factory=dict)  # by column and row number: why it is no number
    captions: list[Caption] = field(default_factory=list)
    decimal_mark: str | None = "."  # of cells with a unit, once numbers are read; None if it is left open
    has_options: bool = False  # whether its reader has --decimal, which a message may then name

    def drop(self, rows: Collection[int]) -> None:
        kept = [i for i in range(len(self.row_numbers)) if i not in rows]
        overlong = set(self.overlong)
        self.columns = [
            column.iloc[kept] if hasattr(column, "iloc") else [column[i] for i in kept] for column in self.columns
        ]
        self.row_numbers = [self.row_numbers[i] for i in kept]
        self.overlong = [new for new, old in enumerate(kept) if old in overlong]


class Formatted(float):
    """A workbook's number whose format shows a unit. With the unit %, 0.25 is shown as 25%."""

    unit: str
    number_format: str


def tidy(cell: Any) -> str:
    """A cell as text, without stray or invisible spaces."""
    return "" if cell is None else " ".join(_INVISIBLE.sub("", str(cell)).split())


def cells_of(column: Any) -> Sequence[Any]:
    """A column as plain Python values. Parquet's are kept as pandas series, so that their types survive."""
    return column.to_numpy(object, na_value=None).tolist() if hasattr(column, "to_numpy") else column


def holds_no_text(column: Any) -> bool:
    """Whether it is a series of numbers or times, whose cells need not be looked at one by one."""
    return hasattr(column, "dtype") and column.dtype.kind in "fiumM"


@functools.lru_cache(maxsize=4096)
def is_unit(text: str) -> bool:
    if not 0 < len(text) <= _LONGEST_UNIT or text[0] in "0123456789+-.," or text.lower() in ("inf", "n/a"):
        return False
    try:
        return units.parse(PER_CYCLE.sub("", text) or text) is not None
    except InputError:
        return False


@functools.lru_cache(maxsize=4096)
def kind_of_unit(text: str | None) -> str | None:
    """length, stress, force, moment, angle or percent. None for any other text: pint takes most letters for units."""
    if text is None or PER_CYCLE.search(text) or not is_unit(text):
        return None
    unit = units.parse(text)
    if kind := {"degree": "angle", "radian": "angle", "percent": "percent"}.get(f"{unit:D}"):
        return kind
    return next(
        (kind for kind, like in _KINDS.items() if unit.dimensionality == units.parse(like).dimensionality), None
    )


def per_cycle(text: str) -> str | None:
    """The length in a rate of growth: mm, from mm/cycle. None for any other text."""
    length = PER_CYCLE.sub("", text)
    return length if length != text and kind_of_unit(length) == "length" else None


@functools.lru_cache(maxsize=4096)
def is_intensity(text: str) -> bool:
    if PER_CYCLE.search(text) or not is_unit(text):
        return False
    return bool(units.parse(text).dimensionality == units.parse("MPa√m").dimensionality)


def is_measure(text: str) -> bool:
    """Whether `text` is the unit of any quantity that sifgrid takes."""
    return bool(kind_of_unit(text) or per_cycle(text) or is_intensity(text))


def same_unit(first: str, second: str) -> bool:
    """Whether two spellings mean one unit, as MPa and N/mm² do. Text that is no unit equals only itself."""
    if first == second or not (is_unit(first) and is_unit(second)):
        return first == second
    factor = units.conversion(*(PER_CYCLE.sub("", text) or text for text in (first, second)))
    return factor is not None and math.isclose(factor, 1)
