"""Reads a file of numbers that may have no header, may be split by any white space, and may be very long."""

import csv
import re
from collections.abc import Callable, Sequence
from pathlib import Path

from ..errors import InputError
from .bare import Bare, read_bare, read_cells, trimmed, uncommented
from .cells import VALUE, Caption, Sheet, is_measure, tidy
from .headers import bare_unit
from .layout import ROWS_SEARCHED, Grid, Layout, Score, arrange, value_columns
from .long_tables import head_of, read_long_table
from .sheets import arrange_text, arrange_workbook, kind_of_file, only_sheet, read_sheet, with_rows
from .text import Text, read_text
from .workbooks import read_pages

_BETWEEN_CELLS = re.compile(r'[\s,;|"]+')
_MISSING = re.compile(r"(?i)[-+]?nan|n/?a|null|none|[-–—?]")
_HOLDS_A_NUMBER = re.compile(r"(?<![\w^-])\d|[.,]\d")
_NAME = re.compile(r'"[^"]*"|[^\s(\[]+(?:\s*(?:\([^)]*\)|\[[^\]]*\]))?|\S+')
_COMMENT_AFTER_NUMBERS = re.compile(r"^([-+\d.,;| \teE]*\d)[ \t]+#.*", re.MULTILINE)
_THOUSANDS = re.compile(r"[-+−]?(?:[1-9]\d{0,2}(?:[ \xa0\u202f]\d{3})+|\d{1,3})(?:[.,]\d*)?")
_ONE_NUMBER = re.compile(r"[-+−]?(?:[\d.]*\d(?:,\d+)?|,\d+)(?:[eE][-+]?\d+)?")
# What two columns of whole numbers would not hold: no comma at all, 1,05 or -0,5 or 1,5e3.
_SHOWS_DECIMAL_COMMA = re.compile(r"[^,]*|.*,0\d.*|[-−]0,.*|.*[eE].*")


def read_recording(path: Path, score: Score, wanted: str, one_column: bool | None = None) -> Sheet | Bare:
    """`one_column` says, if it is known, whether `1,5` alone on a line is one number."""
    kind = kind_of_file(path)
    if kind == "parquet":
        return read_sheet(path, score, wanted)
    if kind == "workbook":
        return _from_workbook(path, score, wanted)
    text = read_text(path)
    if "\r" in text.content:
        text = text._replace(content=re.sub("\r+\n?", "\n", text.content))
    return _from_text(path, text, score, wanted, one_column)


def _from_text(path: Path, text: Text, score: Score, wanted: str, one_column: bool | None) -> Sheet | Bare:
    def read_delimited(score: Score) -> Sheet:
        def read(content: str) -> Layout | None:
            content = _COMMENT_AFTER_NUMBERS.sub(r"\1", content) if "#" in content else content
            return arrange_text(path, text._replace(content=content), score)

        return _read_table(path, text.content, read, wanted)

    lines = head_of(text.content).split("\n")
    filled = {i: cells for i, line in enumerate(lines) if (cells := uncommented(line).strip())}
    if not filled:
        raise InputError(f"{path} holds no numbers.")
    numeric = {i: line for i, line in filled.items() if _is_data(line)}
    data, words = [*numeric.values()], [lines[i] for i in filled if i not in numeric][:ROWS_SEARCHED]
    marks = [mark for mark in ",;|\t" if data and mark in data[-1]]
    if not data or any(score(_split(line, mark)) > 1 for line in words for mark in marks):
        return read_delimited(score)
    lead = lines[: min(numeric)]
    delimiter = _delimiter(path, data, lead, score, one_column)
    widths = [len(_split(line, delimiter) if delimiter else line.split()) for line in data]
    header, names = _find_header(lead, widths[0], delimiter, score) if delimiter or len({*widths}) == 1 else (-1, [])
    if header >= 0 and not delimiter:

        def read_spaced(content: str) -> Layout:
            rows = [_spaced_row(line, len(names), i < len(lead)) for i, line in enumerate(content.split("\n"))]
            rows[header] = names
            return arrange(Grid([*rows], " "), score, header)

        return _read_table(path, text.content, read_spaced, wanted)
    if header >= 0 or (min(widths) > 2 and any(score(line.split()) > 2 for line in words)):
        return read_delimited(_or_named(score, names))
    start = sum(len(line) + 1 for line in lead)
    return _with_lead(read_bare(str(path), text.content, start, len(lead) + 1, delimiter), lead)


def _is_data(line: str) -> bool:
    cells = [cell for cell in _BETWEEN_CELLS.split(tidy(line)) if cell]
    is_rule = len(cells) > 1 and all(cell in "-–—" for cell in cells)
    return bool(cells) and not is_rule and all(_is_number(cell) for cell in cells)


def _is_number(cell: str) -> bool:
    """Or meant as one. Dates, times and names such as 7050-T7451 are not."""
    return bool(_MISSING.fullmatch(cell) or (VALUE.match(cell) and not re.search(r"\d[-/:]\w|^=[^\d\"]", cell)))


def _split(line: str, delimiter: str) -> list[str]:
    cells = [tidy(cell) for cell in next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _delimiter(
    path: Path, data: Sequence[str], lead: Sequence[str], score: Score, one_column: bool | None
) -> str | None:
    """None for white space. Where that parts the numbers, a comma is within one."""
    text = re.sub(r'"[^"]*"', "0", "\n".join(data))
    for mark in ";|":
        if mark in text:
            return mark
    if "," not in text or re.search(r"\d[^\S\n]+[-+−]?[\d.]", text):
        grouped = [line for line in data if len(line.split()) > 1]
        if grouped and one_column is None and all(map(_THOUSANDS.fullmatch, data)):
            raise InputError(
                f"{path}: {grouped[0]!r} may be one number or several. Take the spaces out of the numbers if it is "
                "one, or else give sequence_layout='points' or the columns' names."
            )
        return None
    if one_column is False or not all(map(_ONE_NUMBER.fullmatch, data)) or ("." in text and not one_column):
        return ","
    titles = [line for line in lead if uncommented(line).strip()]
    if one_column or any(map(_SHOWS_DECIMAL_COMMA.fullmatch, data)) or any(score([line]) for line in titles):
        return None
    if titles and len(_split(titles[-1], ",")) == 2:
        return ","
    raise InputError(
        f"{path}: {data[0]!r} may be one number with a decimal comma, or two. Give sequence_layout='points' "
        "if it is one, or else name the two columns, as in sequence_layout='time,load'."
    )


def _spaced_names(line: str, width: int) -> list[str]:
    """`width` names, of which any may hold spaces, as `Time (s)` does. Empty if the line does not part so."""
    line = line.strip()
    ways = (re.split(pattern, line) for pattern in ("\t+", "[,;]", r"\s\s+"))
    found = next((cells for cells in (*ways, _NAME.findall(line)) if len(cells) == width), [])
    return [tidy(cell).strip('"') for cell in ([line] if width == 1 else found)]


def _spaced_row(line: str, width: int, leads: bool) -> list[str]:
    if not (cells := uncommented(line).strip()):
        return [line]
    if leads:
        return _spaced_names(cells, width) or [cells]
    if width > 1 and cells.count("\t") == width - 1:
        return [cell.strip('" ') for cell in cells.split("\t")]
    return [cell.strip('"') for cell in cells.split()]


def _find_header(lead: Sequence[str], width: int, delimiter: str | None, score: Score) -> tuple[int, list[str]]:
    """The line above the numbers that names their columns, or −1. A comment does so only if all its names are known."""
    found = []
    for i, line in enumerate(lead):
        is_comment, bare = not uncommented(line).strip(), line.lstrip("#% ")
        names = _split(bare, delimiter) if delimiter else _spaced_names(bare, width)
        if len(names) != width or not any(names) or value_columns(names):
            continue
        points = score(names)
        if not points and width == 1 and _HOLDS_A_NUMBER.search(bare):
            continue  # it may be a first value that was typed badly, as `about 0.1`
        if is_comment:
            fits = points >= min(width, 2)
        else:  # words that only spaces part are more likely a title
            is_parted = delimiter or width == 1 or re.search(r"\t|[,;]|\S  +\S", line)
            fits = bool(points or (is_parted and not all(is_measure(bare_unit(name)) for name in names if name)))
        if fits:
            found.append((points, not is_comment, i, _split(line, delimiter) if delimiter else names))
    return max(found)[2:] if found else (-1, [])


def _or_named(score: Score, names: Sequence[str]) -> Score:
    """A score that also knows this header, whose names may all be the user's own."""
    return lambda cells: score(cells) or 0.5 * (any(names) and [*filter(None, cells)] == [*filter(None, names)])


def _with_lead(bare: Bare, lead: Sequence[str]) -> Bare:
    captions = [Caption(f"row {i}", tidy(line)) for i, line in enumerate(lead, 1) if tidy(line)]
    lost = [row for row in captions if _HOLDS_A_NUMBER.search(uncommented(row.text))]
    notes = [f"{place} is left out as a title: {text[:80]!r}." for place, text in lost[:5]]
    return bare._replace(captions=captions, notes=[*bare.notes, *notes])


def _read_table(path: Path, content: str, read: Callable[[str], Layout | None], wanted: str) -> Sheet:
    def sheet_of(part: str) -> Sheet | None:
        layout = read(part)
        return only_sheet(path, layout) if layout and len(layout.blocks) == 1 else None

    return read_long_table(content, sheet_of) or only_sheet(path, with_rows(path, read(content), wanted))


def _from_workbook(path: Path, score: Score, wanted: str) -> Sheet | Bare:
    pages, titles = read_pages(path, None)
    layout = arrange_workbook(pages, titles, score)
    filled = {title: grid for title, grid in pages.items() if any(map(value_columns, grid.rows))}
    if layout is None and filled:
        if len(filled) > 1:
            raise InputError(f"{path} has numbers on the sheets {', '.join(map(repr, filled))}. Keep one.")
        (grid,) = filled.values()
        lines = [" ".join(filter(None, map(tidy, row))) for row in grid.rows]
        first = next((i for i, line in enumerate(lines) if _is_data(line)), 0)
        columns = value_columns(grid.rows[first])
        for row in reversed(grid.rows[:first]):
            names = [tidy(cell) for cell in row]
            over = [names[i] for i in columns if i < len(names) and names[i]]
            is_value = value_columns(row) or (len(over) == 1 and _HOLDS_A_NUMBER.search(over[0]))
            if len(over) == len(columns) and not is_value and not all(map(is_measure, map(bare_unit, over))):
                return only_sheet(
                    path, with_rows(path, arrange_workbook(pages, titles, _or_named(score, names)), wanted)
                )
        for (row, _), cause in grid.faults.items():
            raise InputError(f"{path}, row {row + 1}: {cause}.")
        return _with_lead(read_cells(str(path), trimmed(grid.rows[first:]), first + 1), lines[:first])
    return only_sheet(path, with_rows(path, layout, wanted))
