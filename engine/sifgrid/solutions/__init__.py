"""The catalogue. A family's module holds formulas, ranges and sources; every `Solution` in it is found here."""

import pkgutil
from collections.abc import Iterable
from importlib import import_module
from types import ModuleType
from typing import TYPE_CHECKING

from ..errors import InputError, unknown
from . import concentration
from .describe import heading, listed, own_ranges
from .entry import Solution

if TYPE_CHECKING:
    import pandas as pd


def _collect(families: Iterable[ModuleType]) -> dict[str, Solution]:
    found: dict[str, Solution] = {}
    for entry in (entry for family in families for entry in vars(family).values() if isinstance(entry, Solution)):
        if found.setdefault(entry.name, entry) is not entry:
            raise InputError(f"two solutions are named {entry.name}.")
    return found


def _built_in(group: int, name: str) -> Solution:
    return _GROUPS[group][name]


_MODULES = [import_module(f".{module.name}", __name__) for module in pkgutil.iter_modules(__path__)]
SOLUTIONS = _collect(module for module in _MODULES if module is not concentration)
KT_SHAPES = _collect([concentration])
_GROUPS = SOLUTIONS, KT_SHAPES, concentration.GROSS_OVER_NET
for _number, _group in enumerate(_GROUPS):
    for _name, _entry in _group.items():
        _entry.sent_as(_built_in, _number, _name)


def solution(name: str | Solution) -> Solution:
    """One entry of the catalogue. Print it to read its inputs, equations, ranges, error and source.

    Parameters
    ----------
    name : str or Solution
        A name from `catalogue`. A solution is returned as it is.

    Returns
    -------
    Solution
        It goes wherever its name does. A notebook shows it with its sketch.

    Examples
    --------
    >>> import sifgrid as sg
    >>> print(sg.solution("surface_crack"))  # doctest: +ELLIPSIS
    surface_crack: ...
    Inputs           a, c, t, W, phi_deg or phi_rad
    Options          fit = handbook | elasticity (default handbook)
    Load tension ...
    """
    if isinstance(name, Solution):
        return name
    try:
        return SOLUTIONS[name]
    except (KeyError, TypeError):
        raise unknown("solution", name, SOLUTIONS, "`sifgrid list` and sifgrid.catalogue() show them all") from None


def is_own(entry: Solution) -> bool:
    """Whether its name would not find it again."""
    return SOLUTIONS.get(entry.name) is not entry


def catalogue() -> "pd.DataFrame":
    """Every solution, one a row.

    Returns
    -------
    pandas.DataFrame
        Indexed by name, with the columns ``title``, ``lengths``, ``angle``, ``loads``, ``options``, ``possible``,
        ``valid``, ``error`` and ``source``.

    Examples
    --------
    >>> import sifgrid as sg
    >>> sg.catalogue().loc["edge_crack", ["lengths", "loads"]].tolist()
    [('a', 'W'), ('tension', 'bending')]
    """
    import pandas as pd

    rows = {
        name: {
            "title": solution.title,
            "lengths": solution.lengths,
            "angle": solution.angle or "",
            "loads": solution.load_names,
            "options": dict(solution.options),
            "possible": listed(solution.possible),
            "valid": listed([*solution.valid, *own_ranges(solution)], "wherever possible"),
            "error": listed(f"{heading(formula)}: {formula.error}" for formula in solution.formulas),
            "source": solution.source,
        }
        for name, solution in SOLUTIONS.items()
    }
    return pd.DataFrame.from_dict(rows, orient="index").rename_axis("solution")
