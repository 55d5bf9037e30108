"""The questions that `find` can ask. Every `Question` with a name, in any module here, is found."""

import functools
import pkgutil
from collections.abc import Hashable, Iterable
from importlib import import_module

from ..errors import unknown
from ..evaluation.beta_and_k import BETA, K
from ..evaluation.outputs import Output
from ..evaluation.question import Question


@functools.cache
def findable() -> dict[str, Question]:
    modules = (import_module(f".{module.name}", __name__) for module in pkgutil.iter_modules(__path__))
    declared = (item for module in modules for item in vars(module).values() if isinstance(item, Question))
    found = {question.name: question for question in declared if question.name}
    # A stored result says which question it answers only by the names of its variables.
    names = [name for question in (BETA, K, *found.values()) for name in question.quantities]
    if clashing := [name for name in names if names.count(name) > 1 or "_of_" in name]:
        raise ValueError(f"the output {clashing[0]} needs a name that no other has, without _of_ in it")
    return found


def find(name: str) -> Question:
    if name not in findable():
        raise unknown("value of find", name, findable())
    return findable()[name]


def every() -> list[Question]:
    """All that a result can answer."""
    return [BETA, K, *findable().values()]


def quantities(among: Iterable[Hashable] = ()) -> dict[str, Output]:
    """Every variable that can hold a result's values. Those named for an own solution's lengths are found `among`."""
    found = {name: question.outputs[name] for question in every() for name in question.quantities}
    for name in map(str, among):
        for question in every():
            if question.recognise and (output := question.recognise(name)):
                found.setdefault(name, output)
    return found


def _has(question: Question, quantity: str) -> bool:
    return quantity in question.quantities or bool(question.recognise and question.recognise(quantity))


def outcomes_beside(quantity: str) -> dict[str, Output]:
    """The outputs that say why `quantity` has a value or none."""
    outputs = next((question.outputs for question in every() if _has(question, quantity)), {})
    return {name: output for name, output in outputs.items() if output.outcomes}


def label(name: str) -> str:
    """A quantity or an input, as it is written for people."""
    output = quantities([name]).get(name)
    return (output and output.label) or name.replace("_over_", "/")
