"""What every export states about its table, and the function that it is measured against."""

import re
import unicodedata
from collections.abc import Iterable
from typing import NamedTuple

from ..version import __version__
from . import errors
from .interpolant import Interpolant, subject_of
from .source import Source

OWN, UNSCALED = "your own table", "as in the original table"
_ASCII = {"β": "beta", "σ": "sigma", "φ": "phi", "π": "pi*", "°": " deg"}
_ASCII |= {"·": "*", "√": "sqrt", "≤": "<=", "≥": ">=", "−": "-"}


class Export(NamedTuple):
    content: str | bytes
    error: float


def as_ascii(text: str) -> str:
    """Old readers choke on anything else."""
    plain = unicodedata.normalize("NFKD", re.sub(r"√(\w)", r"√(\1)", text).translate(str.maketrans(_ASCII)))
    return " ".join(plain.encode("ascii", "replace").decode().split())


def comments(table: Interpolant, error: float, reading: str, *more: str, scale: str = "") -> list[str]:
    attrs, fixed = table.attrs, ", ".join(f"{name} = {value}" for name, value in table.fixed.items())
    against = "the formula" if source_of(table) else "the table"
    stated = [f"{name} in {unit}" for name, unit in table.units.items()]
    stated = [f"every length in {attrs['length_unit']}"] if "length_unit" in attrs else stated
    lines = [
        f"sifgrid {__version__}: {subject_of(table, OWN)}" + (f" with {fixed}" if fixed else ""),
        f"Normalisation: {scale or attrs.get('K_scale', UNSCALED)}",
        *([f"Units: {', '.join(stated)}"] if stated else []),
        *more,
        f"Largest relative error against {against}: {error:.3g}, with {reading}",
        *([f"In the table that this came from, {attrs['accuracy']}"] if "accuracy" in attrs else []),
        *([f"Where |beta| < {floor_of(table):.3g}, errors are relative to that value"] if floor_of(table) else []),
        *([f"Range: {attrs['validity']}"] if "validity" in attrs else []),
    ]
    return [as_ascii(line) for line in lines]


def rows(remarks: Iterable[str], numbers: Iterable[Iterable[float]]) -> str:
    return "\n".join([*(f"# {line}" for line in remarks), *(" ".join(repr(float(x)) for x in row) for row in numbers)])


def floor_of(table: Interpolant) -> float:
    return float(table.attrs.get("atol", 0) / table.attrs.get("rtol", 1))


def source_of(table: Interpolant) -> Source | None:
    """None for a user's own data, and for a table of an own solution once it has been through a file."""
    solution = table._own_solution if "own_solution" in table.attrs else table.attrs.get("solution")
    return None if solution is None else Source(solution, list(table.axes), table.fixed)


def truth_of(table: Interpolant) -> errors.Function:
    return source_of(table) or (lambda points: table(*points))
