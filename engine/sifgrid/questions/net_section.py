"""The stress on the net section, which questions compare with a yield strength."""

import functools
from collections.abc import Iterable, Mapping

from ..errors import InputError
from ..evaluation.geometry import spoken
from ..evaluation.loaded_crack import LoadedCrack
from ..maths.expr import Expr, lift
from ..maths.functions import maximum
from ..solutions.checks import Check, Severity
from ..solutions.entry import Solution

YIELD_STRENGTH = {"yield_strength": "stress"}


def check_net_section(solution: Solution, loads: Iterable[object]) -> None:
    """Refuse a yield strength that the solution has nothing to compare with."""
    if (section := solution.net_section) is None:
        raise InputError(f"{solution.name}: it declares no net section, so yield_strength cannot be used.")
    for load in (load for load in solution.profile_names if load in loads and load in solution.applied_names):
        raise InputError(
            f"{solution.name}: {load} is known only along the crack, and does not tell the load on the net section. "
            "Leave out yield_strength, and check the section apart."
        )
    if lacking := [load for load in solution.applied_names if load in loads and load not in section.loads]:
        raise InputError(
            f"{solution.name}: its net section is declared under {spoken(section.loads)}, but not under "
            f"{spoken(lacking)}. Leave out yield_strength, or that load."
        )


def fibres(crack: LoadedCrack, loads: Mapping[str, Expr]) -> list[Expr]:
    """The stress at each side of the net section, or one stress if it is uniform. Each is linear in the `loads`.

    A constant load counts only if the section is declared under it, since yielding relaxes a residual stress.
    """
    section = crack.solution.net_section
    assert section is not None  # see `check_net_section`
    carried = (load for load in loads if load in section.loads)
    parts = [(loads[load], section.stress(crack.geometry, load, crack.options)) for load in carried]
    mean = sum((value * part.mean for value, part in parts), lift(0))
    bending = [value * part.bending for value, part in parts if part.bending is not None]
    return [mean + side * sum(bending, lift(0)) for side in (1, -1)] if bending else [mean]


def net_section_stress(crack: LoadedCrack, loads: Mapping[str, Expr]) -> Expr:
    """The largest tensile stress on the net section."""
    return functools.reduce(maximum, fibres(crack, loads))


def strong(yield_strength: Expr) -> dict[Check, Expr]:
    """An infinite yield strength is allowed: it never governs."""
    return {Check("needs yield_strength > 0", Severity.IMPOSSIBLE): yield_strength > 0}
