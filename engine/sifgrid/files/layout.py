"""Sorts a file's rows into blocks of data, each under its header. Every other row is listed with what it is."""

import itertools
import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from .cells import VALUE, Sheet, Skipped, is_intensity, is_measure, is_unit, tidy
from .headers import bare_unit, is_blank_unit, read_header, unit_of

Score = Callable[[list[str]], float]  # how much a row looks like the header; 0 if not at all
ROWS_SEARCHED = 100
_UNITS_LABEL = re.compile(r"(?i)units?\W+\w")
_NUMBERED = re.compile(r"#\s*\d")


@dataclass
class Grid:
    """A page of cells. Places are a row and a column, counted from 0."""

    rows: list[Sequence[Any]]
    delimiter: str = ""
    faults: dict[tuple[int, int], str] = field(default_factory=dict)  # why a cell cannot be taken as a number
    spans: dict[tuple[int, int], Any] = field(default_factory=dict)  # what is merged into a cell from its left
    notes: list[str] = field(default_factory=list)


class Layout(NamedTuple):
    blocks: list[Sheet]
    skipped: list[Skipped]
    notes: list[str]
    page: str = ""  # the name of a workbook's sheet


class _Heading(NamedTuple):
    names: tuple[str, ...]
    width: int  # with any blank cells after the last name
    above: tuple[str, ...] = ()
    under: tuple[str, ...] = ()


def _is_value(cell: Any) -> bool:
    return cell is not None and (not isinstance(cell, str) or VALUE.match(cell) is not None)


def value_columns(row: Sequence[Any]) -> list[int]:
    return [i for i, cell in enumerate(row) if _is_value(cell)]


def _pick(cells: Sequence[str], columns: Iterable[int]) -> list[str]:
    return [cells[i] for i in columns if i < len(cells) and cells[i]]


def _texts(row: Sequence[Any]) -> tuple[str, ...]:
    cells = [tidy(cell) for cell in row]
    while cells and not cells[-1]:
        cells.pop()
    return tuple(cells)


def best_header(rows: Iterable[Sequence[Any]], score: Score) -> tuple[float, int]:
    """The best score, and the first row that has it. `Width, 50, Thickness, 12` counts for little."""

    def rank(row: Sequence[Any]) -> float:
        cells = _texts(row)
        points = score(list(cells))
        labelled = sum(
            bool(name) and not _is_value(name) and _is_value(cell) for name, cell in itertools.pairwise(cells)
        )
        return points / 100 if labelled >= points else points

    scores = [rank(row) for row in itertools.islice(rows, ROWS_SEARCHED)]
    return max(scores, default=0), scores.index(max(scores)) if scores else 0


def _is_comment(cells: Sequence[str]) -> bool:
    """`#2, 25, 50` is a numbered row and `#N/A` a failed formula, but `# found on 3 May, 2024` is a comment."""
    first, *rest = filter(None, cells)
    if not first.startswith("#") or _is_value(first) or (rest and _NUMBERED.match(first)):
        return False
    return len(value_columns(rest)) <= (len(first.lstrip("# ").split()) > 1)


def _wordy_rows(rows: Sequence[Sequence[Any]], score: Score) -> set[int]:
    """The rows that are not plainly data."""
    wordy: dict[int, int] = {}  # and the last row of data before each
    probe, is_value = 0, VALUE.match  # the probe is a column that last held a number
    for i, row in enumerate(rows):
        try:
            if is_value(row[probe]) and "#" not in row[0]:  # the common case, kept quick
                continue
        except (IndexError, TypeError):
            pass
        last = wordy.get(i - 1, i - 1)
        if not (columns := value_columns(row)):
            wordy[i] = last
            continue
        probe = columns[0]
        lead = next(cell for cell in row if cell is not None and tidy(cell))
        were_numbers = set(value_columns(rows[last])) - set(columns) if last >= 0 else ()
        if (isinstance(lead, str) and tidy(lead).startswith("#") and _is_comment(_texts(row))) or (
            len(were_numbers) > 1 and score(_pick(_texts(row), were_numbers)) > 1
        ):
            wordy[i] = last
    return set(wordy)


class _Sorter:
    """Walks down the page. What a run of wordy rows means depends on the numbers just before and after it."""

    def __init__(self, grid: Grid, score: Score, header: int) -> None:
        self.grid, self.score, self.first_header = grid, score, header
        self.blocks: dict[_Heading, list[int]] = {}
        self.heading: _Heading | None = None
        self.skipped: list[Skipped] = []
        wordy, done = sorted({header, *_wordy_rows(grid.rows, score)}), 0
        for _, pairs in itertools.groupby(enumerate(wordy), lambda pair: pair[1] - pair[0]):
            run = [i for _, i in pairs]
            self._keep(range(done, run[0]))
            self._sort(run)
            done = run[-1] + 1
        self._keep(range(done, len(grid.rows)))

    def _keep(self, rows: Iterable[int]) -> None:
        if self.heading is not None:
            self.blocks.setdefault(self.heading, []).extend(rows)
        else:
            for i in rows:
                self._skip(i, "title")

    def _skip(self, row: int, kind: str) -> None:
        self.skipped.append(Skipped(row + 1, kind, _texts(self.grid.rows[row])))

    def _sort(self, run: list[int]) -> None:
        rows = self.grid.rows
        texts = {i: cells for i in run if (cells := _texts(rows[i]))}
        self.skipped += [Skipped(i + 1, "empty") for i in run if i not in texts]
        if not texts:
            return
        before = value_columns(rows[run[0] - 1]) if run[0] and self.heading else []
        after = value_columns(rows[run[-1] + 1]) if run[-1] + 1 < len(rows) else []
        gap = next((i for i in run if i not in texts), len(rows))
        header, gloss = self._find_header(texts, before, after, gap)
        for i in [i for i, cells in texts.items() if i != header and _is_comment(cells)]:
            self._skip(i, "comment")
            del texts[i]
        if header >= 0:
            self._start_block(header, [i for i in texts if i < header], after, gap)
        lower = [i for i in texts if i > header and i != gloss]
        if gloss in texts:
            self._take_units(gloss, self._units_in(gloss, after))
        for i in lower:
            names = self.heading.names if self.heading else ()
            if names and self._states_units(texts[i], names, after, lax=header >= 0 and i == lower[0]):
                self._take_units(i, _without(self._with_spans(i, len(names)), names))
            else:
                self._keep([i])

    def _take_units(self, row: int, under: tuple[str, ...]) -> None:
        assert self.heading is not None
        self._skip(row, "header")
        self.heading = self.heading._replace(under=under or self.heading.under)

    def _find_header(
        self, texts: dict[int, tuple[str, ...]], before: list[int], after: list[int], gap: int
    ) -> tuple[int, int]:
        """The run's last header, and a row under it that only says the same in other words; -1 for none."""
        header, gloss, names = -1, -1, self.heading.names if self.heading else ()
        for i, cells in texts.items():
            known = i == self.first_header or cells == names
            if not known and self._states_units(cells, names, after, lax=header >= 0):
                continue
            if not known and not self._is_header(cells, before, after, set_apart=i > gap and header < 0):
                continue
            if header == i - 1 and header >= 0 and self._is_gloss(cells, names):
                gloss = i
            else:
                header, gloss, names = i, -1, cells
        return header, gloss

    def _is_gloss(self, cells: tuple[str, ...], names: tuple[str, ...]) -> bool:
        places = {read_header(name).name: i for i, name in enumerate(names) if name}
        moved = any(places.get(read_header(cell).name, i) != i for i, cell in enumerate(cells))
        return len(cells) == len(names) and not moved and self.score(list(cells)) < self.score(list(names))

    def _start_block(self, header: int, upper: list[int], after: list[int], gap: int) -> None:
        """Of the `upper` rows, those before any gap may be the last block's bad rows."""
        names = _texts(self.grid.rows[header])
        inputs = [i for i in after if self.score(_pick(names, [i]))] or after
        row, above = header, tuple[str, ...]()
        for i in upper[-2:]:
            units = self._units_in(i, inputs)
            # One unit further up, as in `Units, mm`, only happens to stand over a column.
            if units and (i == header - 1 or len(_pick(units, inputs)) >= min(2, len(inputs))):
                row, above = i, units
        for i in upper:
            if i == row:
                self._skip(i, "header")
            elif i > min(gap, row) or self.score(list(_texts(self.grid.rows[i]))) > 1:
                self._skip(i, "title")
            else:
                self._keep([i])
        self._skip(header, "header")
        if above or self.heading is None or names != self.heading.names:  # a bare repeat keeps its units
            self.heading = _Heading(names, len(self.grid.rows[header]), above)

    def _is_header(self, cells: tuple[str, ...], before: list[int], after: list[int], set_apart: bool) -> bool:
        """Names stand where numbers do. After a gap even unknown ones count, lest their rows be read as the last."""
        if _is_comment(cells) and (self.score(list(cells)) < 2 or any(len(cell.split()) > 3 for cell in cells)):
            return False
        over_numbers = _pick(cells, after or before)
        if self.heading is not None and self.score(_pick(cells, {*before, *after})) > 1:
            return True
        if len(set(over_numbers)) < min(2, len(after) or 2):
            return False
        return self.score(over_numbers) > 0 or (set_apart and bool(before) and len(after) > 1)

    def _states_units(self, cells: tuple[str, ...], names: tuple[str, ...], after: list[int], lax: bool) -> bool:
        """Just under a header, `lax`, any unit will do, and so will dashes."""
        own = _without(cells, names)
        stated = [bare_unit(text) for text in _pick(own, after)]
        if not stated or self.score(list(own)) > 0:
            return False
        return any(map(is_measure, stated)) or (lax and all(is_blank_unit(text) or is_unit(text) for text in stated))

    def _with_spans(self, row: int, width: int) -> tuple[str, ...]:
        cells = itertools.zip_longest(self.grid.rows[row], range(width))
        return tuple(tidy(self.grid.spans.get((row, i), cell)) for i, (cell, _) in enumerate(cells))

    def _units_in(self, row: int, after: list[int]) -> tuple[str, ...]:
        """The units in a row such as `mm, mm, MPa` or `Sizes (mm), Load (kN)`. A lone title's is for no one column."""
        cells = self._with_spans(row, max(after, default=0) + 1)
        is_title = len(set(cells) - {""}) == 1

        def unit(text: str) -> str:
            found = (bare_unit(text), None if is_title else unit_of(read_header(text)))
            return next((unit for unit in found if unit and is_measure(unit)), "")

        found = tuple(map(unit, cells))
        # Words beside bare units are a legend, such as `W, width, mm`, unless they are merged into the header.
        below = self._with_spans(row + 1, len(cells)) if row + 1 < len(self.grid.rows) else ()
        words = [
            cells[i] for i in after if not found[i] and not is_blank_unit(cells[i]) and cells[i] not in below[i : i + 1]
        ]
        is_legend = words and any(is_measure(bare_unit(cells[i])) for i in after)
        # The order of `Units: mm, MPa√m` is that of a law's units, and not that of the columns.
        is_list = _UNITS_LABEL.match(cells[0]) and any(map(is_intensity, found))
        return found if _pick(found, after) and not (is_legend or is_list) else ()


def _without(cells: tuple[str, ...], names: tuple[str, ...]) -> tuple[str, ...]:
    """Without the names that are merged down from the header."""
    return tuple("" if names[i : i + 1] == (cell,) else cell for i, cell in enumerate(cells))


def arrange(grid: Grid, score: Score, header: int) -> Layout:
    """`header` is a row that is known to be one. Rows under the same header and units make one block."""
    found = _Sorter(grid, score, header)
    blocks = [_block(grid, heading, rows) for heading, rows in found.blocks.items() if rows]
    return Layout(blocks, sorted(found.skipped), grid.notes)


def _block(grid: Grid, heading: _Heading, rows: list[int]) -> Sheet:
    body, names = [grid.rows[i] for i in rows], heading.names
    sheet = Sheet([], [], [i + 1 for i in rows], grid.delimiter)
    if grid.delimiter and (lengths := set(map(len, body))) - {len(names)}:
        if max(lengths) > heading.width:
            sheet.overlong = [i for i, row in enumerate(body) if any(map(tidy, row[heading.width :]))]
        if short := [number for number, row in zip(sheet.row_numbers, body, strict=True) if len(row) < len(names)]:
            sheet.notes.append(
                f"row {short[0]} has fewer cells than the header ({len(short)} in all); the last are taken as blank."
            )
    kept: dict[int, int] = {}
    columns = itertools.zip_longest(*body, fillvalue="")
    for i, (name, column) in enumerate(itertools.zip_longest(names, columns)):
        column = column or ("",) * len(body)
        if name or any(map(tidy, column)):
            kept[i] = len(sheet.headers)
            sheet.headers.append(name or "")
            sheet.columns.append(column)
    for side, cells in (("above", heading.above), ("under", heading.under)):
        if cells:
            sheet.unit_rows[side] = [cells[i] if i < len(cells) else "" for i in kept]
    own = set(rows) if grid.faults else set()
    for (row, i), cause in grid.faults.items():
        if row in own and i in kept:
            sheet.faults.setdefault(kept[i], {})[row + 1] = cause
    return sheet
