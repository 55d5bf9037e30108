"""The stress on the net section, which questions compare with a yield strength."""

import functools
from collections.abc import Mapping

from ..errors import InputError
from ..evaluation.geometry import Geometry, spoken
from ..evaluation.question import Request
from ..maths.expr import Expr, lift
from ..maths.functions import maximum
from ..solutions.checks import Check, Severity
from ..solutions.declaration import Choice

YIELD_STRENGTH = {"yield_strength": "stress"}


def fibres(request: Request, options: Mapping[str, Choice], g: Geometry, loads: Mapping[str, Expr]) -> list[Expr]:
    """The stress at each side of the net section, or one stress if it is uniform. Each is linear in the `loads`."""
    solution, section = request.solution, request.solution.net_section
    if section is None:
        raise InputError(f"{solution.name}: it declares no net section, so yield_strength cannot be used.")
    loads = {load: value for load, value in loads.items() if load not in solution.residual_names}  # yielding relaxes it
    if lacking := [load for load in loads if load not in section.loads]:
        raise InputError(
            f"{solution.name}: its net section is declared under {spoken(section.loads)}, but not under "
            f"{spoken(lacking)}. Leave out yield_strength, or that load."
        )
    parts = [(value, section.stress(g, load, options)) for load, value in loads.items()]
    mean = sum((value * part.mean for value, part in parts), lift(0))
    bending = [value * part.bending for value, part in parts if part.bending is not None]
    return [mean + side * sum(bending, lift(0)) for side in (1, -1)] if bending else [mean]


def net_section_stress(request: Request, options: Mapping[str, Choice], g: Geometry, loads: Mapping[str, Expr]) -> Expr:
    """The greatest tensile stress on the net section. It grows in proportion with the `loads`."""
    return functools.reduce(maximum, fibres(request, options, g, loads))


def strong(request: Request) -> dict[Check, Expr]:
    """An infinite yield strength is allowed: it never governs."""
    return {Check("needs yield_strength > 0", Severity.IMPOSSIBLE): request.values["yield_strength"] > 0}
