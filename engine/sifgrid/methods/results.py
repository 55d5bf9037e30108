"""Lets a method take the dataset of a sweep in place of an array, and inherit its status."""

import dataclasses
import functools
from collections.abc import Callable, Mapping
from typing import Any

from ..errors import InputError
from ..evaluation.call import answer
from ..evaluation.containers import is_a
from ..evaluation.question import Question, Request
from ..evaluation.status import Status
from ..evaluation.traced import Traced
from ..maths.expr import equal
from ..solutions.checks import Check, Severity
from ..solutions.entry import Solution

_STATUS = "status of "


def variable_of(value: Any, name: str) -> Any:
    """The variable `name` if `value` is a dataset, and otherwise `value` itself."""
    if not is_a(value, "xarray", "Dataset"):
        return value
    if name not in value:
        raise InputError(f"this dataset has no {name}. A sweep has K only when it is given loads and a size.")
    return value[name]


def statuses_of(values: Mapping[str, Any], variable: str) -> dict[str, Any]:
    """For `answer_inheriting`: the status of `variable` in each of `values` that is a sweep."""
    found = {}
    for name, value in values.items():
        if is_a(value, "xarray", "Dataset") and "status" in value:
            # A summed K has the worst status of its loads.
            summed = [dim for dim in value["status"].dims if dim not in variable_of(value, variable).dims]
            found[_STATUS + name] = value["status"].max(summed) if summed else value["status"]
    return found


@functools.cache
def _inheriting(trace: Callable[[Request], Traced]) -> Callable[[Request], Traced]:
    return functools.partial(_trace_inheriting, trace)


def _trace_inheriting(trace: Callable[[Request], Traced], request: Request) -> Traced:
    traced = trace(request)
    for name, status in request.values.items():
        if name.startswith(_STATUS):
            unproven = Check("a sweep that was given is extrapolated there", Severity.EXTRAPOLATED)
            missing = Check("a sweep that was given has no value there", Severity.IMPOSSIBLE)
            lacks = equal(status, Status.IMPOSSIBLE) | equal(status, Status.NOT_COMPUTED)
            traced.require({unproven: ~equal(status, Status.EXTRAPOLATED), missing: ~lacks})
    return traced


def answer_inheriting(
    question: Question, solution: Solution, inputs: Mapping[str, Any], statuses: Mapping[str, Any], outside: str
) -> tuple[Any, ...]:
    """As `answer`, but no point's status is better than those of the sweeps that it comes from."""
    if statuses:
        extras = {**question.extras, **dict.fromkeys(statuses, "ratio")}
        question = dataclasses.replace(question, trace=_inheriting(question.trace), extras=extras)
    return answer(question, solution, {**inputs, **statuses}, outside)
