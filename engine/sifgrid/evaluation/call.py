"""The top of every call: takes the units and the containers off the inputs, computes, and puts them on the results."""

import functools
from collections.abc import Container, Mapping
from typing import Any, NamedTuple

import numpy as np

from ..compiler.stages import Array
from ..errors import InputError
from ..solutions.entry import Solution
from . import units
from .compute import SCALARS, check_out, compute
from .containers import apply, is_lazy
from .inheriting import answer_traced, is_traced
from .loads import cycling
from .points import valid_point
from .preparing import ONE_CHOICE, prepare
from .question import Question
from .status import Status, check_policy
from .units import Units
from .warning import log_note

_PLAIN = SCALARS | {np.ndarray}


class Call(NamedTuple):
    """A call's inputs once they have been read: files are loaded, and numbers are in working units."""

    question: Question
    solution: Solution
    numbers: dict[str, Any]  # still in their containers
    units: Units
    dimensions: list[str]  # of the results, if they get units


def answer(
    question: Question, solution: Solution, inputs: Mapping[str, Any], outside: str = "warn",
    out: Array | None = None, unit: str | None = None, status_only: bool = False,
) -> tuple[Any, ...]:  # fmt: skip
    """One result for each of the question's outputs, or else just their status."""
    check_policy(outside)
    if out is None and unit is None and (found := valid_point(question, solution, inputs)):
        return (Status.VALID,) if status_only else found
    choices = question.choices(solution)
    plain = [type(value) in (ONE_CHOICE if name in choices else _PLAIN) for name, value in inputs.items()]
    if unit is None and all(plain) and not question.settings:
        return compute(question, solution, outside, status_only, inputs, out)
    if is_traced(inputs):
        if question.profiles:
            raise InputError("a formula cannot take a stress profile. Give the profile to the call that uses it.")
        if status_only or out is not None or unit is not None:
            raise InputError("a formula has no use for sg.status, out= or unit=. It inherits the limits of its calls.")
        return answer_traced(question, solution, inputs, outside)

    found = answer_call(read_call(question, solution, inputs, unit, status_only), outside, status_only)
    if out is None:
        return found
    if is_lazy(bare := units.split(found[0])[0]):
        raise InputError("out= cannot receive a lazy result. Use dask.array.store.")
    check_out(out, np.shape(bare), status_only)
    out[...] = bare
    return (out,)


def read_call(
    question: Question, solution: Solution, inputs: Mapping[str, Any], unit: str | None, status_only: bool = False
) -> Call:
    question, (inputs,) = question.with_functions([solution], inputs)
    numbers, stated = units.read(inputs, {name: question.dimension_of(solution, name) for name in inputs}, None)
    numbers, table_numbers = question.numbering_tables(numbers)
    question, numbers = question.with_settings(numbers, bool(stated.results), cycling(inputs, solution))
    dimensions: list[str] = []
    if (stated.results or unit is not None) and not status_only:
        dimensions += prepare(question, solution, _probe(question.choices(solution), numbers))[0].dimensions().values()
        stated = stated.giving(unit, dimensions)
    numbers = {name: stated.to_working(name, value) for name, value in numbers.items()}
    return Call(question, solution, numbers | table_numbers, stated, dimensions)


def answer_call(call: Call, outside: str, status_only: bool = False) -> tuple[Any, ...]:
    results = {"status": np.uint8} if status_only else dict.fromkeys(call.question.outputs, np.float64)
    found = apply(functools.partial(_noting, call.question, call.solution, outside, status_only), call.numbers, results)
    return tuple(map(call.units.attach, found, call.dimensions)) if call.dimensions else found


def _noting(
    question: Question, solution: Solution, outside: str, status_only: bool, inputs: Mapping[str, Any]
) -> tuple[Any, ...]:
    found = compute(question, solution, outside, status_only, inputs)
    for note in question.notes_on(solution, inputs):
        log_note(solution.name, note)
    return found


def _probe(choices: Container[str], inputs: Mapping[str, Any]) -> dict[str, Any]:
    """The inputs, with lazy arrays of options emptied so that they are not computed."""
    return {name: [] if name in choices and is_lazy(value) else value for name, value in inputs.items()}
