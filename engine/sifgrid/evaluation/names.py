"""The names of a solution's inputs and choices, and the errors for wrong ones."""

import keyword
import numbers
import re
from collections.abc import Collection, Mapping, Sequence
from typing import Any

from .. import angles
from ..errors import InputError, unknown
from ..solutions.declaration import Choice
from ..solutions.entry import Solution
from .geometry import geometric_names, spoken

# These are fixed. A name that a later question brings is never refused here: the solution's own meaning wins.
_KEYWORDS = {
    *("solution", "loading", "outside", "out", "unit", "find", "max_over", "min_over", "cases", "chunks", "output"),
    *("overwrite", "dtype", "ranges", "nodes", "rtol", "atol", "max_nodes", "case", "sample", "definition", "phi"),
    *("angle", "length", "law", "breakthrough", "toughness"),
}
_RESULTS = {"beta", "K", "status", "outcome", "critical_size", "residual_strength", "cycles", "final_a", "final_c"}


def input_names(solution: Solution) -> list[str]:
    """Every keyword that β or K of this solution takes."""
    return [*geometric_names(solution), *angles.spellings(solution.angle), *solution.load_names, *solution.choices]


def own_names(solution: Solution) -> set[str]:
    """The names that whoever declared the solution chose."""
    return {*solution.all_lengths, *solution.load_names, *solution.options}


def fault_of_name(name: Any) -> str:
    """Why a user cannot give this name to an input of their own."""
    if not isinstance(name, str) or not name.isidentifier() or keyword.iskeyword(name) or name[0] == "_":
        return "is not a plain word of letters, digits and underscores"
    if name in _RESULTS:
        return "is the name of a result"
    if name in _KEYWORDS:
        return "is the name of an argument of sifgrid's calls"
    if "_over_" in f"_{name}_" or "_of_" in name or angles.unit_in(name):
        return "would be read as a ratio, an angle or the place of an extreme"
    return ""


def canonical(key: str) -> str:
    """`a/c` is another spelling of `a_over_c`."""
    return "_over_".join(part.strip() for part in key.split("/"))


def meant_by(typed: str, patterns: Mapping[str, str]) -> str | None:
    """The name whose pattern `typed` matches, in lower case and without spaces, underscores, points or hyphens."""
    squeezed = re.sub(r"[\s_.-]", "", typed.lower())
    return next((name for name, pattern in patterns.items() if re.fullmatch(pattern, squeezed)), None)


def choose(solution: Solution, option: str, value: Any, choices: Sequence[Choice]) -> Choice:
    """The one of `choices` that `value` means."""
    for choice in choices:
        if isinstance(value, str | numbers.Real) and value is not True and value in (choice, str(choice)):
            return choice
    error = unknown("load" if option == "loading" else option, value, choices)
    raise InputError(f"{solution.name}: {error}")


def _unknown_input(solution: Solution, name: str, known: list[str], choices: str) -> InputError:
    """The nearest name is not offered for 2c or a/D: it would be another length, and give a wrong K."""
    if re.fullmatch(r"(residual|varying)_?([a-z]*|profile)|(stress_)?profile", name) and solution.face_stresses:
        polynomial = (
            f", or a polynomial in x/t as {' to '.join(names[::4])}" if (names := solution.residual_names) else ""
        )
        return InputError(f"unknown input {name!r}. Give a profile as residual_stress or varying_stress{polynomial}.")
    parts = name.split("_over_")
    for part in parts:
        if part[:1] == "2" and part[1:] in solution.all_lengths:
            return InputError(f"unknown input {name!r}. Use {part[1:]}, which is half of {part}. {choices}.")
        if len(parts) == 2 and len(part) == 1 and part.lower() not in map(str.lower, solution.all_lengths):
            return InputError(f"unknown input {name!r}: there is no length {part}. {choices}.")
    return unknown("input", name, known, choices)


def refuse_profiles(solution: Solution, names: Collection[str]) -> None:
    """For whatever gives β."""
    for name in sorted({"residual_stress", "varying_stress", "residual_scale", "varying_scale"} & {*names}):
        if name not in own_names(solution):
            raise InputError(
                f"{solution.name}: {name} belongs to a stress profile, which has a K but no β. Give it to sifgrid.k, "
                "sifgrid.sweep or sifgrid.tip_kernel."
            )


def check_names(solution: Solution, names: Collection[str], known: list[str], needed: Collection[str]) -> None:
    refuse_profiles(solution, [name for name in names if name not in known])
    for name in names:
        if name == solution.angle:
            raise InputError(f"{solution.name}: {name} needs its unit: use {angles.either(name)}.")
        if name not in known:
            plain = [entry for entry in known if "_over_" not in entry]
            choices = f"It takes {', '.join(plain)}" + (", and ratios X_over_Y" if solution.lengths else "")
            raise InputError(f"{solution.name}: {_unknown_input(solution, name, known, choices)}")
    if missing := [name for name in needed if name not in names]:
        raise InputError(f"{solution.name}: {spoken(missing)} must be given.")
