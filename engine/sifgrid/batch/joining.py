"""Joins the blocks of a file and their results into one table, in the file's order."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from ..compiler.stages import Array
from ..evaluation import units
from ..evaluation.outputs import RATIO
from ..files.cells import cells_of
from .blocks import Block

_STATUS_WORDS = np.array(["error", "valid", "extrapolated", "impossible"], object)


class Column(NamedTuple):
    header: str
    cells: Any  # as the user gave them; None for a result
    numbers: Any = None  # a float array, for a column of numbers

    def typed(self) -> list[Any]:
        """Numbers as floats. Any other cell stays as it was given, a bad one included."""
        if self.numbers is None:
            return list(cells_of(self.cells))
        values = self.numbers.tolist()
        cells = None if self.cells is None else cells_of(self.cells)
        for row in np.flatnonzero(np.isnan(self.numbers)).tolist():
            values[row] = None if cells is None else cells[row]
        return values


class Joined(NamedTuple):
    columns: list[Column]
    row_numbers: Array
    status: Array  # 0 for a bad row
    reasons: Array


def _given(block: Block) -> dict[tuple[str, int], Column]:
    """By header, and by count among equal headers."""
    inputs, seen, columns = block.inputs, Counter[str](), {}
    for i, (header, cells) in enumerate(zip(inputs.sheet.headers, inputs.sheet.columns, strict=True)):
        seen[header] += 1
        plain = i in inputs.numbers and i not in inputs.own_units  # `2 mm` must not lose its unit
        columns[header, seen[header]] = Column(header, cells, inputs.numbers[i].values if plain else None)
    return columns


def _found(block: Block, one_load: bool, unit: str | None) -> dict[tuple[str, str | None], Array]:
    """The block's results by name and unit, with its bad rows blanked and explained."""
    inputs, results = block
    bad = list(results.problems)
    results.status[bad] = 0
    results.reasons[bad] = [
        cause if column is None else f"column {inputs.sheet.headers[column]!r}: {cause}"
        for column, cause in results.problems.values()
    ]
    found: dict[tuple[str, str | None], Array] = {
        ("beta" if one_load or not load else f"beta_{load}", None): beta for load, beta in results.betas.items()
    }
    if inputs.question.name:
        found |= results.answers
    elif results.unit and unit:
        found["K", unit] = results.K * (1 if results.unit == unit else units.conversion(results.unit, unit))
    elif not unit or not np.isnan(results.K).all():
        found["K", None] = results.K
    if results.angles is not None:
        found["phi_deg", None] = results.angles
    for values in found.values():
        values[bad] = np.nan
    return found


def join(blocks: Sequence[Block]) -> Joined:
    sizes = [len(block.results.K) for block in blocks]
    row_numbers = np.concatenate([block.inputs.sheet.row_numbers for block in blocks])
    order = np.argsort(row_numbers) if len(blocks) > 1 else slice(None)

    def stacked(parts: Sequence[Array | None], blank: Any = np.nan) -> Array:
        filled = [np.full(size, blank) if part is None else part for part, size in zip(parts, sizes, strict=True)]
        return np.concatenate(filled)[order]

    def merged(parts: Sequence[Mapping[tuple[str, int], Column]], key: tuple[str, int]) -> Column:
        own = [part.get(key) for part in parts]
        cells = stacked([column and np.fromiter(column.typed(), object) for column in own], None)
        numeric = all(column.numbers is not None for column in own if column)
        return Column(
            key[0], cells.tolist(), stacked([column and column.numbers for column in own]) if numeric else None
        )

    given = list(map(_given, blocks))
    keys = dict.fromkeys(key for part in given for key in part)
    columns = [merged(given, key) for key in keys] if len(blocks) > 1 else list(given[0].values())
    taken = {text.lower() for text, _ in keys} | {h.name.lower() for block in blocks for h in block.inputs.headers}

    def free(name: str) -> str:
        """The user's own columns are never replaced."""
        return free(f"sifgrid_{name}") if name.lower() in taken else name

    loads = {load for block in blocks for load in block.results.betas}
    K_unit = next((block.results.unit for block in blocks if block.results.unit), None)
    found = [_found(block, len(loads) == 1, K_unit) for block in blocks]
    question, names = blocks[0].inputs.question, [key for part in found for key in part]
    order_of = {"K": 1, "phi_deg": 2} if not question.name else {name: i for i, name in enumerate(question.outputs)}
    if not (names if question.name else loads):  # no row has an answer
        names += [(name, None) for name in (question.outputs if question.name else ["beta"])]
    for name, unit in sorted(dict.fromkeys(names), key=lambda key: order_of.get(key[0], 0)):
        values = stacked([part.get((name, unit)) for part in found])
        if outcomes := question.outputs.get(name, RATIO).outcomes:
            words = np.array([*(outcome.word for outcome in outcomes), ""], object)
            columns.append(Column(free(name), words[np.nan_to_num(values, nan=-1).astype(int)]))
        else:
            columns.append(Column(free(name) + (f" [{unit}]" if unit else ""), None, values))
    status, reasons = stacked([b.results.status for b in blocks]), stacked([b.results.reasons for b in blocks])
    columns += [Column(free("status"), _STATUS_WORDS[status]), Column(free("reason"), reasons)]
    return Joined(columns, row_numbers[order], status, reasons)
