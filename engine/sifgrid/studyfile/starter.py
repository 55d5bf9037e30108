"""A commented study file for any solution of the catalogue, derived from its declaration."""

import json
import math
import textwrap
from collections.abc import Iterator, Mapping
from pathlib import Path

from .. import angles
from ..errors import InputError
from ..files.paths import local_path
from ..files.writing import refuse_existing, write_text
from ..solutions import solution as look_up
from ..solutions.declaration import ELASTICITY, Choice, Load
from ..solutions.entry import Solution

_SIZE_MM = 10
_AXES = """\
# A list or a { start, stop, num } is an axis, and every combination is computed. A single value is held fixed.
# Give any lengths, or ratios of two, that fix the shape and the size.
# State a unit for every length and load, or for none."""
_QUESTIONS = """\
# For a design question in place of K, set find here, and add its inputs below:
#   "critical_size"      toughness = "40 MPa√m"; remove what sets the crack's size, and give the part's lengths
#   "residual_strength"  toughness = "40 MPa√m"
#   "life"               the inputs of help(sifgrid.life); leave out any phi_deg or tip"""


def write_starter(name: str, path: Path | None, overwrite: bool) -> Path:
    entry = look_up(name)
    path = local_path(path or f"{entry.name}.toml")
    if path.suffix.lower() != ".toml":
        raise InputError(f"a study file's name must end in .toml, and {path.name!r} does not.")
    if path.is_dir():
        raise InputError(f"{path} is a folder. Choose another name.")
    refuse_existing(path, overwrite)
    write_text(path, starter(entry, path))
    return path


def starter(entry: Solution, path: Path) -> str:
    """K over the solution's typical crack sizes and shapes, with the part's other ratios in mid-range."""
    options = _chosen_options(entry)
    lines = [
        *_comment(entry.description),
        f"# `sifgrid show {entry.name}` gives its equations, ranges and error.",
        "# `sifgrid run` on this file writes the result, and a picture beside it.",
        "",
        f"title = {_toml(entry.title)}",
        f"solution = {_toml(entry.name)}",
        f"output = {_toml(path.stem + '.zarr')}  # or .csv",
        *(['# max_over = "phi_deg"  # keep only the worst point of the front'] if entry.angle == "phi" else []),
        "",
        _QUESTIONS,
        "",
        "[inputs]",
        _AXES + "\n# A wide plate has W = inf." * ("W" in entry.lengths),
        *_geometry(entry),
        *_options(entry, options),
        "",
        "# K is the sum over the loads given. Remove a # to add one.",
        *_loads(entry, options),
    ]
    return "\n".join(lines) + "\n"


def _toml(value: object) -> str:
    """JSON's strings, numbers and lists are TOML's too."""
    return json.dumps(value, ensure_ascii=False)


def _comment(text: str) -> list[str]:
    return textwrap.wrap(text, 118, initial_indent="# ", subsequent_indent="# ")


def _chosen_options(entry: Solution) -> dict[str, Choice]:
    """The first choice of each, but for the fit to elasticity where there is one."""
    return {name: ELASTICITY if ELASTICITY in choices else choices[0] for name, choices in entry.options.items()}


def _options(entry: Solution, chosen: Mapping[str, Choice]) -> Iterator[str]:
    for name, choices in entry.options.items():
        others = " or ".join(_toml(choice) for choice in choices if choice != chosen[name])
        yield f"{name} = {_toml(chosen[name])}" + (f"  # or {others}; a list compares them" if others else "")


def _geometry(entry: Solution) -> Iterator[str]:
    ratios = {name: name.split("_over_") for name in entry.typical if "_over_" in name}
    growth = next((name for name, ends in ratios.items() if len({*ends} & {*entry.grows}) == 1), None)
    # The picture draws along the first axis, so the crack's growth leads.
    swept = [*filter(None, [growth]), *(name for name, ends in ratios.items() if {*ends} <= {*entry.grows})]
    for name in swept:
        yield f"{_toml('/'.join(ratios[name]))} = {_axis(*entry.typical[name], 25 if name == growth else 10)}"
    for name in (name for name in ratios if name not in swept):
        yield f"{_toml('/'.join(ratios[name]))} = {_middle(*entry.typical[name]):g}"
    size = next(end for end in ratios[growth] if end not in entry.grows) if growth else entry.grows[0]
    yield f'{size} = "{_SIZE_MM * (5 if size == "W" else 1)} mm"'
    if entry.angle:
        name = angles.named(entry.angle, "deg")
        yield f"{name} = {_axis(*entry.typical[name], 19)}"
    for length in entry.optional:
        yield from _comment(f"You may add {length.name}, {length.meaning}.")


def _axis(low: float, high: float, count: int) -> str:
    return f"{{ start = {low:g}, stop = {high:g}, num = {count} }}"


def _middle(low: float, high: float) -> float:
    """The roundest number near the middle of a ratio's range."""
    middle = math.sqrt(low * high) if low > 0 else (low + high) / 2
    return next((near for digits in range(1, 7) if low < (near := float(f"{middle:.{digits}g}")) < high), middle)


def _loads(entry: Solution, options: Mapping[str, Choice]) -> Iterator[str]:
    usable = [load for load in entry.loads if entry.formula(load.name, options)]
    acting = next(load for load in usable if load.power is None)
    for load in usable:
        yield f"{'' if load is acting else '# '}{load.name} = {_toml(_usual(load))}  # {load.meaning}"
    if any(load.dimension == "force" for load in usable) and "t" not in entry.lengths:
        yield f'{"" if acting.dimension == "force" else "# "}t = "{_SIZE_MM} mm"  # the thickness, which a force needs'
    if lacking := [load.name for load in entry.loads if load not in usable]:
        yield f"# Under other options it also takes {', '.join(lacking)}."


def _usual(load: Load) -> str:
    """A pressure is small, since the stress that it causes is R/t times as large."""
    return "10 kN" if load.dimension == "force" else "5 MPa" if load.name == "pressure" else "100 MPa"
