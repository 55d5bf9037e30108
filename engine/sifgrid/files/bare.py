"""Reads lines of numbers that have no header, millions of them if need be."""

import re
import warnings
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..compiler.stages import Array
from ..errors import InputError
from .cells import Caption, Sheet, tidy
from .numbers import decimal_mark, read_numbers

Integers = NDArray[np.int32]
_PIECE = 2_000_000  # characters that are read at a time
_SAMPLE = 10_000  # characters that must show the decimal mark, for a piece to be read quickly
# `#N/A` and `#DIV/0!` are failed formulas, and `1.#INF` is an overflow.
_COMMENT = re.compile(r'^[ \t]*"#.*|#(?!N/A|[A-Z/0]+[!?]|IN[DF]\b|QNAN).*', re.MULTILINE)
_FORTRAN_EXPONENT = re.compile(r"(?<=[\d.])[dD](?=[-+]?\d)")


class Bare(NamedTuple):
    """A file's numbers in their order, and how they fall into rows."""

    values: Array
    widths: Integers  # of each row that has numbers
    row_numbers: Integers
    captions: Sequence[Caption] = ()
    notes: Sequence[str] = ()


def uncommented(text: str) -> str:
    return _COMMENT.sub("", text) if "#" in text else text


def pieces(content: str, start: int, first_row: int) -> Iterator[tuple[str, int]]:
    """Whole lines from the character `start` on, and the number of each piece's first row."""
    while start < len(content):
        end = content.find("\n", start + _PIECE) + 1 or len(content)
        piece = content[start:end]
        yield piece, first_row
        start, first_row = end, first_row + piece.count("\n")


def read_quickly(
    piece: str, first_row: int, delimiter: str | None, columns: Sequence[int] | None = None
) -> tuple[Array, Integers] | None:
    """The rows and their numbers, or None unless they are all plain, finite numbers and all of one width."""
    if delimiter != "," and ("," in piece or delimiter == ";"):
        mark = decimal_mark(set(re.split(r"[\s;|]+", piece[:_SAMPLE])[:-1]), delimiter or " ")
        if mark is None:
            return None
        if mark == ",":  # swapped, so that a point among the numbers is not passed over
            piece = piece.translate(str.maketrans(",.", ".,"))
    lines = piece.removesuffix("\n").split("\n")
    try:
        with warnings.catch_warnings(action="ignore"):  # that a piece is empty
            rows = np.loadtxt(lines, delimiter=delimiter, comments=None, quotechar='"', usecols=columns, ndmin=2)
    except ValueError:
        return None
    filled = np.arange(len(lines)) if len(rows) == len(lines) else np.flatnonzero([*map(len, map(str.strip, lines))])
    is_plain = len(filled) == len(rows) > 0 and np.isfinite(rows).all()
    return (rows, (filled + first_row).astype(np.int32)) if is_plain else None


def read_bare(source: str, content: str, start: int, first_row: int, delimiter: str | None) -> Bare:
    """A `delimiter` of None is any white space."""
    parts = []
    for piece, row in pieces(content, start, first_row):
        piece = uncommented(piece)
        if quick := read_quickly(piece, row, delimiter):
            rows, numbers = quick
            parts.append(Bare(rows.ravel(), np.full(len(rows), rows.shape[1], np.int32), numbers))
        else:
            lines = _FORTRAN_EXPONENT.sub("e", piece).replace('"', "").split("\n")
            cells = [line.split(delimiter) for line in lines]
            parts.append(read_cells(source, cells if delimiter is None else trimmed(cells), row, delimiter or " "))
    values, widths, numbers = (np.concatenate([part[i] for part in parts]) for i in range(3))
    return Bare(values, widths, numbers, notes=[note for part in parts for note in part.notes][:1])


def trimmed(rows: Sequence[Sequence[Any]]) -> list[Sequence[Any]]:
    """Without the blank cells that end a row, or the blank columns that start them all."""
    filled = [[i for i, cell in enumerate(row) if tidy(cell)] for row in rows]
    margin = min((places[0] for places in filled if places), default=0)
    return [row[margin : places[-1] + 1] if places else () for row, places in zip(rows, filled, strict=True)]


def read_cells(source: str, rows: Sequence[Sequence[Any]], first_row: int, delimiter: str = "") -> Bare:
    widths = np.array([len(row) for row in rows], np.int32)
    numbers = (np.flatnonzero(widths) + first_row).astype(np.int32)
    sheet = Sheet([""], [[cell for row in rows for cell in row]], (), delimiter)
    values, errors = read_numbers(sheet, [0])[0]
    for i in np.flatnonzero(~np.isfinite(values))[:1]:
        cause = errors.get(int(i), f"a cell is {'infinite' if np.isinf(values[i]) else 'blank'}")
        raise InputError(f"{source}, row {first_row + np.searchsorted(widths.cumsum(), i, 'right')}: {cause}.")
    return Bare(values, widths[widths > 0], numbers, notes=sheet.notes)
