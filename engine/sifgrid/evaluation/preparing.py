"""Finds the program for a call's inputs, and turns its options and tables into numbers."""

import dataclasses
import functools
from collections.abc import Mapping
from typing import Any

import numpy as np

from ..compiler.notice import without_garbage_collection
from ..compiler.stages import Array
from ..maths.memory import addresses
from ..solutions.declaration import Choice
from ..solutions.entry import Solution
from .names import choose
from .program import Program
from .question import Options, Question, Request
from .two_passes import TwoPassProgram

ONE_CHOICE = frozenset({str, int})


@functools.lru_cache(maxsize=1024)
@without_garbage_collection()
def program(
    question: Question, solution: Solution, names: tuple[str, ...], options: Options, batch: bool, is_case: bool
) -> Program:
    traced = question.trace(request := Request(question, solution, names, options, batch, is_case))
    return Program(request, traced) if traced.second_pass is None else TwoPassProgram(request, traced)


def _number_choices(
    solution: Solution, option: str, value: Any, choices: tuple[Choice, ...], is_case: bool
) -> tuple[tuple[Choice, ...], Array]:
    """The choices that an array of an option holds, in declared order, and each item's place among them."""
    array = np.asarray(value, dtype=object if isinstance(value, list | tuple) else None)
    items = dict.fromkeys(array.ravel().tolist())
    meanings = {item: item if is_case and array.ndim else choose(solution, option, item, choices) for item in items}
    known = dict.fromkeys([*choices, *meanings.values()])
    used = tuple(choice for choice in known if choice in meanings.values() or not meanings)
    codes = np.zeros(array.shape)
    for item, choice in meanings.items():
        codes[array == item] = used.index(choice)
    return used, codes


@functools.lru_cache(maxsize=1024)
def _fixed(
    solution: Solution, option: str, value: Choice, choices: tuple[Choice, ...]
) -> tuple[str, tuple[Choice, ...]]:
    return option, (choose(solution, option, value, choices),)


def prepare(
    question: Question, solution: Solution, inputs: Mapping[str, Any], batch: bool = False, is_case: bool = False
) -> tuple[Program, dict[str, Any]]:
    """The program for these inputs, and its numeric arguments. A case's axes may hold other cases' choices."""
    if (profiles := question.profiles) is not None:
        loaded = profiles.as_loads(solution, inputs)
        found, numbers = prepare(dataclasses.replace(question, profiles=None), *loaded, batch, is_case)
        wanted = frozenset[str]().union(*(output.variables for output in found.outputs))
        return found, numbers | profiles.addresses(inputs, wanted, isinstance(found, TwoPassProgram))
    numbers, options, codes, choices = {}, [], {}, question.choices(solution)
    for name, value in inputs.items():
        if name not in choices:
            numbers[name] = value
        elif type(value) in ONE_CHOICE:
            options.append(_fixed(solution, name, value, choices[name]))
        elif value is not None:
            used, codes[name] = _number_choices(solution, name, value, choices[name], is_case)
            options.append((name, used))
    batch = batch or (bool(codes) and any(code.ndim for code in codes.values()))
    if (settled := question.settled) is not None and (arrays := settled.arrays()):
        numbers |= {name: addresses(tables, numbers.get(name, 0)) for name, tables in arrays.items()}
        question = dataclasses.replace(question, settled=settled.without_tables())
    return program(question, solution, tuple(numbers), tuple(options), batch, is_case), numbers | codes
