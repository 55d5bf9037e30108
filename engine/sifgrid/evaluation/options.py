"""The options of a call: whether a formula exists for them, and what to say of a fit that is not named."""

import functools
import logging
from collections.abc import Iterable, Mapping

from ..errors import InputError
from ..solutions import fitted
from ..solutions.declaration import HANDBOOK, Choice
from ..solutions.entry import Solution

Choices = dict[str, tuple[Choice, ...]]  # by option


def first_choices(solution: Solution, options: Choices) -> dict[str, Choice]:
    return {name: choices[0] for name, choices in {**solution.choices, **options}.items()}


def check_formulas(solution: Solution, loads: Iterable[Choice], options: Mapping[str, Choice]) -> None:
    for load in map(str, loads):
        if solution.formulas and solution.formula(load, options) is None:
            raise InputError(f"{solution.name}: {no_formula(solution, load, options)}.")


def no_formula(solution: Solution, load: str, options: Mapping[str, Choice]) -> str:
    deciding = {name for formula in solution.formulas if formula.load == load for name in formula.when}
    given = ", ".join(f"{name}={options[name]}" for name in sorted(deciding))
    others = [fit for fit in solution.options.get("fit", ()) if solution.formula(load, {**options, "fit": fit})]
    instead = f", but fit={others[0]} has one" if others else ""
    return f"there is no {load} formula for {given or solution.name}{instead}"


def tell_of_default_fit(solution: Solution, loads: Iterable[Choice], options: Mapping[str, Choice]) -> None:
    """For a call that names no fit. It logs and does not warn, so a program that raises on warnings goes on."""
    formulas = (solution.formula(str(load), options) for load in loads)
    if any(formula and formula.when.get("fit") == HANDBOOK for formula in formulas):
        log_once(solution.based_on or solution.name)


@functools.cache
def log_once(name: str) -> None:
    if (error := fitted.handbook_error(name)) is not None:
        logging.getLogger("sifgrid").warning(
            f"{name}: no fit is named, so this uses the handbook's, which is up to {-error[0]:.0f}% low and "
            f'{error[1]:.0f}% high within its range. Give fit="elasticity" for the accurate one, or fit="handbook".'
        )
