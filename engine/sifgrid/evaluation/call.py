"""The top of every call: takes the units and the containers off the inputs, computes, and puts them on the results."""

import functools
from collections.abc import Container, Mapping
from typing import Any

import numpy as np

from ..compiler.stages import Array
from ..errors import InputError
from ..solutions.entry import Solution
from . import units
from .compute import SCALARS, check_out, compute
from .containers import apply, is_lazy
from .inheriting import answer_traced, is_traced
from .points import valid_point
from .program import ONE_CHOICE, prepare
from .question import Question
from .status import Status, check_policy

_PLAIN = SCALARS | {np.ndarray}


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
    if unit is None and all(plain) and question.settle is None:
        return compute(question, solution, outside, status_only, inputs, out)
    if is_traced(inputs):
        if status_only or out is not None or unit is not None:
            raise InputError("a formula has no use for sg.status, out= or unit=. It inherits the limits of its calls.")
        return answer_traced(question, solution, inputs, outside)

    dimensions = {name: question.dimension_of(solution, name) for name in inputs}
    numbers, stated = units.read(inputs, dimensions, None)
    question, numbers = question.with_settings(numbers, bool(stated.results))
    kinds: list[str] = []
    if (stated.results or unit is not None) and not status_only:
        kinds += prepare(question, solution, _probe(choices, numbers))[0].dimensions().values()
        stated = stated.giving(unit, kinds)
    numbers = {name: stated.to_working(name, value) for name, value in numbers.items()}
    results = {"status": np.uint8} if status_only else dict.fromkeys(question.outputs, np.float64)
    found = apply(functools.partial(compute, question, solution, outside, status_only), numbers, results)
    if kinds:
        found = tuple(map(stated.attach, found, kinds))
    if out is None:
        return found
    if is_lazy(bare := units.split(found[0])[0]):
        raise InputError("out= cannot receive a lazy result. Use dask.array.store.")
    check_out(out, np.shape(bare), status_only)
    out[...] = bare
    return (out,)


def _probe(choices: Container[str], inputs: Mapping[str, Any]) -> dict[str, Any]:
    """The inputs, with arrays of options emptied so that nothing lazy is computed."""
    return {name: [] if name in choices and np.ndim(value) else value for name, value in inputs.items()}
