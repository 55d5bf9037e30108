"""The law that a request asks for, and what is wrong with its inputs."""

import dataclasses
import functools
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from ...errors import InputError
from ...evaluation.containers import apply, is_lazy
from ...evaluation.geometry import spoken
from ...evaluation.names import fault_of_name, input_names, meant_by
from ...evaluation.question import Question, Request
from ...solutions.declaration import Choice
from ...solutions.entry import Solution
from .rates.laws import CONSTANTS, LAWS, Law
from .rates.own_laws import OF_A_CYCLE, SHARED, TracedLaw, trace_law
from .settings import Settings

_SYMBOLS_OF_A_CYCLE = {
    "delta_K": r"(d|δ|∆|delta)k|krange", "K_max": r"k|kmax", "K_min": r"kmin", "R": r"(stress|load)?ratio",
    "size": r"a|crack(size|length)",
}  # fmt: skip


def _laws(question: Question) -> dict[str, type[Law]]:
    return LAWS | {law.name: law.as_law() for law in question.functions}


def faults_of_law(request: Request) -> Iterable[str]:
    given, known = request.own_values, _laws(request.question)
    laws = {str(name): known[str(name)] for name in request.options["law"]}
    for name, law in laws.items():
        if missing := [need for need in law.needs if need not in given]:
            yield f"law={name} needs {spoken(missing)}{_hint(missing) * (name not in LAWS)}"
        if fault := law.fault(given):
            yield f"law={name} {fault}"
    used = {item for law in laws.values() for item in (*law.needs, *law.may_take)}
    idle = [name for name in given if name in (*CONSTANTS, "rate_table") and name not in used]
    if idle and not request.is_case:
        yield f"law={spoken(laws, 'or')} does not use {spoken(idle)}. Leave that out, or change the law"


def _hint(names: Iterable[str]) -> str:
    for name in names:
        if meant := meant_by(name, _SYMBOLS_OF_A_CYCLE):
            return f". If {name} is the cycle's {meant}, name it so"
    return f". All its parameters but {spoken(OF_A_CYCLE)} are inputs"


def law_of(request: Request, options: Mapping[str, Choice]) -> Law:
    settings, law = request.question.settled, _laws(request.question)[str(options["law"])]
    return law(request.own_values, settings.factors if isinstance(settings, Settings) else (1, 1))


def with_own_laws(
    question: Question, solutions: Sequence[Solution], inputs: Sequence[Mapping[str, Any]]
) -> tuple[Question, list[dict[str, Any]]]:
    """The question with each of the user's laws as a choice and its constants as inputs, and the inputs by name."""
    own: dict[int | str, TracedLaw] = {}

    def named(law: Any) -> Any:
        is_formula = isinstance(law, str) and re.search(r"[*/^(]", law)
        if not (is_formula or callable(law)):
            return law
        if (key := law if is_formula else id(law)) not in own:
            own[key] = trace_law(law if is_formula else _name(law, [one.name for one in own.values()]), law)
        return own[key].name

    renamed = [{name: _map(named, x) if name == "law" else x for name, x in given.items()} for given in inputs]
    for law in (*question.functions, *own.values()):
        for name in law.constants:
            if fault := _clash(name, solutions) or (
                law not in question.functions and _fault_of_constant(name, question)
            ):
                hint = _hint([name]) if meant_by(name, _SYMBOLS_OF_A_CYCLE) else ""
                raise InputError(f"law={law.name}: its parameter {name!r} {fault}; choose another name{hint}.")
    if not own:
        return question, renamed
    constants = (name for law in own.values() for name in law.constants)
    return dataclasses.replace(
        question,
        functions=tuple(own.values()),
        optional={**dict.fromkeys(constants, "ratio"), **question.optional},
        options={**question.options, "law": (*LAWS, *(law.name for law in own.values()))},
    ), renamed


def _map(function: Callable[[Any], Any], value: Any) -> Any:
    if isinstance(value, list | tuple):
        return [_map(function, item) for item in value]
    if not hasattr(value, "dtype") or is_lazy(value) or not np.ndim(value):
        return function(value)
    each = np.frompyfunc(function, 1, 1)
    return apply(lambda inputs: (each(inputs["law"]),), {"law": value}, {"law": object})[0]


def _name(function: Any, taken: Sequence[str]) -> str:
    function = function.func if isinstance(function, functools.partial) else function
    stem = getattr(function, "__name__", type(function).__name__)
    name = stem = "own_law" if not stem.isidentifier() else f"own_{stem}" if stem in LAWS else stem
    for number in range(2, len(taken) + 2):
        name = f"{stem}_{number}" if name in taken else name
    return name


def _clash(name: str, solutions: Sequence[Solution]) -> str:
    return next((f"is an input of {solution.name}" for solution in solutions if name in input_names(solution)), "")


def _fault_of_constant(name: str, question: Question) -> str:
    if name in question.own_inputs:
        return "" if name in SHARED else "is another input of a life"
    return "is the name of a result" if name in question.outputs else fault_of_name(name)
