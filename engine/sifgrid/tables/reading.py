"""A user's own table of β: a digitised chart, or finite-element results."""

import math
import re
import warnings
from pathlib import Path
from typing import Any

import numpy as np

from ..compiler.stages import Array
from ..errors import InputError
from ..evaluation.names import input_names
from ..files.cell_units import take_units_of_cells
from ..files.headers import Header, read_header, read_headers, unit_of
from ..files.numbers import read_numbers
from ..files.sheets import Sheet, read_sheet, refuse_overlong, tidy
from ..files.summaries import refuse_summaries
from ..solutions import SOLUTIONS

_SIGN = r"(?:[%％]|(?<![a-z])(?:pct|per ?cent)(?![a-z]))"
_IN_PERCENT = re.compile(rf"(?i)(?:in )?{_SIGN}(?: of .+)?")  # not a remark such as "95% bound"
_SIGN_IN_NAME = re.compile(rf"(?i)^{_SIGN}[ _]*|(?: in)?[\W_]{{0,4}}{_SIGN}\W?$")
# What a CSV export states, and the attribute that each becomes.
_STATED = {"solution": "exported_from", "k_scale": "K_scale", "validity": "validity", "accuracy": "accuracy"}


def _with_percent(header: Header) -> Header:
    """A per cent sign is a unit on either side of a header, and must not vanish from the name."""
    name = read_header(_SIGN_IN_NAME.sub("", header.name)).name if _SIGN_IN_NAME.search(header.name) else header.name
    if (name and name != header.name) or _IN_PERCENT.fullmatch(header.unit or ""):
        return Header(name or header.name, "%")
    return header


def _stated(sheet: Sheet) -> dict[str, str]:
    """What a CSV export says of itself."""
    names = [re.sub(r"[\W_]+", "_", header.strip().lower()) for header in sheet.headers]
    if "k_scale" not in names:
        return {}
    columns = zip(names, sheet.columns, strict=True)
    texts = {_STATED[name]: set(map(tidy, set(column))) for name, column in columns if name in _STATED}
    return {key: text for key, distinct in texts.items() if len(distinct) == 1 and (text := distinct.pop())}


def _score(cells: list[str]) -> float:
    names = [_with_percent(read_header(cell)).name.lower() for cell in cells if cell]
    return 2 if "beta" in names and len(names) > 1 else 0


def _axis_name(header: Header) -> str:
    """A catalogue input's own spelling if the header is one in other letter case."""
    name = re.sub(r"\W+", "_", header.name).strip("_")
    known = {known for solution in SOLUTIONS.values() for known in input_names(solution)}
    matches = [candidate for candidate in known if candidate.lower() == name.lower()]
    name = matches[0] if name not in known and len(matches) == 1 else name
    return f"x{name}" if name[:1].isdigit() else name


def read_own_table(
    path: Path, decimal: str | None, encoding: str | None
) -> tuple[dict[str, Array], Array, dict[str, Any]]:
    sheet = read_sheet(path, _score, "a column for each axis, and one called beta", encoding)
    headers = [_with_percent(header) for header in read_headers(sheet, is_input=bool)]
    refuse_overlong(sheet, str(path))
    every = read_numbers(sheet, range(len(headers)), decimal)
    for i, header in enumerate(headers):
        if unit := unit_of(header):  # without one, cells such as `2 mm` may be labels
            take_units_of_cells(sheet, i, unit, every[i])
    # A column without a single number is a label or a remark.
    columns = {
        i: c
        for i, c in every.items()
        if not np.isnan(c.values).all()
        or any("ambig" in e for e in c.errors.values())
        or headers[i].name.lower() == "beta"
    }
    skipped = "".join(
        f" The column {sheet.headers[i]!r} is taken as a label, because {next(iter(c.errors.values()))}."
        for i, c in every.items()
        if i not in columns and c.errors
    )
    for i, (values, errors) in columns.items():
        for row in np.flatnonzero(~np.isfinite(values))[:1]:
            cause = errors.get(int(row), "the cell is blank or infinite")
            raise InputError(f"{path}, row {sheet.row_numbers[row]}, column {sheet.headers[i]!r}: {cause}.")
    refuse_summaries(str(path), sheet, {i: column.values for i, column in columns.items()})
    for note in sheet.notes:
        warnings.warn(f"{path}: {note}", stacklevel=3)

    names = {
        i: "beta" if headers[i].name.lower() == "beta" else _axis_name(headers[i]) for i in columns if headers[i].name
    }
    if len(set(names.values())) < len(names):
        raise InputError(f"{path}: two columns have the same name.")
    data = {name: columns[i].values for i, name in names.items()}
    unit = next(headers[i].unit for i, name in names.items() if name == "beta")
    beta = data.pop("beta") * (0.01 if unit == "%" else 1)
    axes = {name: nodes for name, values in data.items() if len(nodes := np.unique(values)) > 1}
    if not axes:
        raise InputError(f"{path}: a table needs a column beside beta with at least two different values.{skipped}")
    shape = [len(nodes) for nodes in axes.values()]
    if math.prod(shape) > len(beta):
        sizes = " × ".join(f"{len(nodes)} {name}" for name, nodes in axes.items())
        raise InputError(
            f"{path}: its {len(beta)} rows do not fill a grid of {sizes}. Every column of numbers is an axis."
        )
    places = np.ravel_multi_index([np.searchsorted(nodes, data[name]) for name, nodes in axes.items()], shape)
    grid = np.full(math.prod(shape), np.nan)
    grid[places] = beta
    for row in np.flatnonzero(grid[places] != beta)[:1]:
        raise InputError(
            f"{path}, row {sheet.row_numbers[row]}: a later row gives another beta for the same point.{skipped}"
        )
    if np.isnan(grid).any():
        raise InputError(f"{path}: some rows repeat, and some points of the grid are missing.")
    stated = {f"units_of_{name}": headers[i].unit for i, name in names.items() if headers[i].unit and name in axes}
    return axes, grid.reshape(shape), _stated(sheet) | stated
