"""Writes a table for other programs. Each export's error is measured under its reader's own interpolation."""

import re
from collections.abc import Callable
from pathlib import Path
from string import Template
from textwrap import fill

import numpy as np

from ..compiler.stages import Array
from ..errors import InputError, unknown
from ..evaluation.status import complain
from ..files.writing import atomically, inert, write_text
from ..solutions.declaration import SLACK
from . import easigrow
from .curves import two_columns
from .interpolant import ALL_VALID, Interpolant, missed_tolerance, subject_of
from .spreadsheet import workbook
from .stating import Export, as_ascii, comments


def _csv(table: Interpolant, path: Path) -> Export:
    """What the table is goes in columns of text, since a comment would stop pandas and spreadsheets."""
    attrs = table.attrs
    rows = table.to_pandas().rename(columns={name: f"{name} [{unit}]" for name, unit in table.units.items()})
    fixed = " ".join(f"{name}={value}" for name, value in table.fixed.items())
    stated = {
        "solution": subject_of(table, ""),
        "K_scale": attrs.get("K_scale"),
        "fixed": fixed + (f" (lengths in {attrs['length_unit']})" if "length_unit" in attrs else ""),
        "validity": attrs.get("validity") != ALL_VALID and attrs.get("validity"),
        "accuracy": missed_tolerance(table),
    }
    texts = {name: inert(as_ascii(str(text))) for name, text in stated.items() if text and name not in rows}
    return Export(rows.assign(**texts).to_csv(index=False, lineterminator="\n"), np.nan_to_num(table.max_error))


def _c_header(table: Interpolant, path: Path) -> Export:
    def numbers(array: Array) -> str:
        return fill(", ".join(map(repr, array.ravel().tolist())), 110, initial_indent="    ", subsequent_indent="    ")

    error, name = np.nan_to_num(table.max_error), re.sub(r"[^A-Za-z0-9]+", "_", path.stem).strip("_")
    template = Template(Path(__file__).with_name("header.h.in").read_text())
    text = template.substitute(
        comments="\n".join(f" * {line}".replace("*/", "* /") for line in comments(table, error, "this interpolation")),
        name=name if name[:1].isalpha() else f"table_{name}",
        count=len(table.axes),
        lengths=", ".join(str(len(nodes)) for nodes in table.axes.values()),
        nodes=numbers(np.concatenate(list(table.axes.values()))),
        values=numbers(table.values),
        parameters=", ".join(f"double at_{axis}" for axis in map(_ascii_name, table.axes)),
        arguments=", ".join(f"at_{axis}" for axis in map(_ascii_name, table.axes)),
        slack=SLACK,
    )
    return Export(text, error)


def _ascii_name(axis: str) -> str:
    return axis.encode("ascii", "backslashreplace").decode().replace("\\", "")


FORMATS: dict[str, Callable[[Interpolant, Path], Export]] = {
    "csv": _csv,
    "c": _c_header,
    "xlsx": lambda table, path: workbook(table),
    "beta": lambda table, path: two_columns(table, as_k=False),
    "k": lambda table, path: two_columns(table, as_k=True),
    "easigrow-1d": lambda table, path: easigrow.one_dimension(table),
    "easigrow-2d": lambda table, path: easigrow.two_dimensions(table),
}


def format_of(path: Path, format: str | None) -> str:
    chosen = format or {".csv": "csv", ".h": "c", ".xlsx": "xlsx"}.get(path.suffix)
    if chosen is None:
        raise InputError(
            f"the name {path.name!r} does not say which format is wanted. Give one of: {', '.join(FORMATS)}."
        )
    if chosen not in FORMATS:
        raise unknown("export format", chosen, FORMATS)
    return chosen


def render(table: Interpolant, path: Path, format: str | None) -> Export:
    found = FORMATS[format_of(path, format)](table, path)
    if not np.isfinite(found.error):
        raise InputError(f"{path.name}: this format cannot hold the table, since its error has no finite value.")
    if found.error > (rtol := table.attrs.get("rtol", np.inf)):
        complain(
            "warn",
            f"{path.name}: under its reader's interpolation the error is {found.error:.2g}, above rtol = {rtol:g}.",
        )
    elif "accuracy" in table.attrs:
        complain("warn", f"{path.name}: in the table that this came from, {table.attrs['accuracy']}.")
    return found


def write(path: Path, content: str | bytes) -> None:
    if isinstance(content, str):
        write_text(path, content)
        return
    with atomically(path) as draft:
        draft.write_bytes(content)


def export(table: Interpolant, path: Path, format: str | None) -> float:
    content, error = render(table, path, format)
    write(path, content)
    return float(error)
