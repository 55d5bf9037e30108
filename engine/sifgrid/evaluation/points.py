"""A short cut for the call that a user's loop repeats: plain numbers, at a valid point. All else goes the long way."""

import math
import operator
import struct
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from ..compiler.stages import Point
from ..solutions.entry import Solution
from .compute import SCALARS
from .preparing import ONE_CHOICE, prepare
from .question import Question
from .status import Status

Picker = Callable[[Mapping[str, Any]], tuple[Any, ...]]
_VALID, _MOST_FORMS = int(Status.VALID), 1024


def _picker(names: Sequence[str]) -> Picker:
    return operator.itemgetter(*names) if len(names) > 1 else lambda inputs: tuple([inputs[name] for name in names])


class _Form:
    """The calls that have the same names and types."""

    def __init__(self, question: Question, solution: Solution, names: Sequence[str]) -> None:
        self.question, self.solution = question, solution
        options = [name for name in names if name in question.choices(solution)]
        self.options: Callable[[Mapping[str, Any]], object] = operator.itemgetter(*options) if options else len
        self.points: dict[object, tuple[Point, Picker, Sequence[str]]] = {}

    def add(self, inputs: Mapping[str, Any]) -> tuple[Point, Picker, Sequence[str]]:
        program, numbers = prepare(self.question, self.solution, inputs)
        program.check_infinite(numbers)
        point = program.point(blank_extrapolated=False)
        self.points[self.options(inputs)] = found = point, _picker(point.names), program.request.must_be_infinite
        return found


_forms: dict[tuple[Any, ...], _Form | None] = {}


def _form(question: Question, solution: Solution, inputs: Mapping[str, Any]) -> _Form | None:
    choices = question.choices(solution)
    plain = all(type(value) in (ONE_CHOICE if name in choices else SCALARS) for name, value in inputs.items())
    return _Form(question, solution, list(inputs)) if plain and not question.settings else None


def valid_point(question: Question, solution: Solution, inputs: Mapping[str, Any]) -> tuple[float, ...] | None:
    """The question's outputs, or None if the short cut does not apply."""
    # Hashing a question runs Python. A form holds its question, so no other can come by that id.
    key = (id(question), solution, *inputs, *map(type, inputs.values()))
    try:
        form = _forms[key]
    except KeyError:
        if len(_forms) >= _MOST_FORMS:
            _forms.clear()
        form = _forms[key] = _form(question, solution, inputs)
    if form is None:
        return None
    point, numbers, infinite = form.points.get(form.options(inputs)) or form.add(inputs)
    for name in infinite:
        if inputs[name] != math.inf:
            return None
    try:
        found = point.run(numbers(inputs))
    except struct.error:
        return None
    return found[1:] if found[0] == _VALID else None
