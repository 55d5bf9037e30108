"""Evaluates every point of a plan, or of a slice of one, in memory."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from ..compiler.stages import Array
from ..evaluation.beta_and_k import K
from ..evaluation.preparing import prepare
from ..evaluation.program import Program, Tally
from ..evaluation.question import Question
from ..evaluation.shared_fits import ignores_fit
from .plan import CASE, Case, Plan
from .table_axes import numbers_of

NOTHING = Tally(0, 0, 0, {})


class Block(NamedTuple):
    arrays: dict[str, Array]
    tally: Tally


def prepare_case(plan: Plan, case: Case, question: Question, dims: Mapping[str, int]) -> tuple[Program, dict[str, Any]]:
    """The case's program, and its arguments laid along `dims`."""
    order, inputs, choices = [dim for dim in dims if dim != CASE], {}, question.choices(case.solution)
    for name, key in case.sources.items():
        values = plan.units.to_working(key, plan.inputs[key])
        if name == "loading" and question is K:
            continue
        if key == "fit" and case.name and values.ndim:
            default = case.solution.options[name][0]
            values = np.array([default if ignores_fit(case.solution, fit) else fit for fit in values], object)
        if name in question.several:
            values = numbers_of(question, name, values)
        if key in plan.dim_of:
            inputs[name] = values.reshape([-1 if dim == plan.dim_of[key] else 1 for dim in order])
        else:
            inputs[name] = values.item() if name in choices else np.asarray(values)
    # Along an axis, what the solution lacks (another case's load, say) is impossible and not an error.
    on_axes = any(key in plan.dim_of for name, key in case.sources.items() if name in choices)
    # So is one of several loads that a case has no formula for: the other cases may well have one.
    among_loads = bool(case.name) and sum(load in inputs for load in case.solution.load_names) > 1
    lenient = (on_axes and bool(order)) or among_loads
    return prepare(question, case.solution, inputs, batch=lenient, is_case=bool(case.name))


def evaluate(plan: Plan, dims: Mapping[str, int], dtype: str, count: bool = False) -> Block:
    """`dims` are the plan's, in the order that the arrays should have. With `count`, the limits are tallied."""
    status, arrays, tally = np.empty(tuple(dims.values()), np.uint8), dict[str, Array](), NOTHING
    for question in plan.questions:
        own = plan.dims_of(next(iter(question.outputs)), dims)
        values = {name: np.empty(tuple(own.values()), dtype) for name in question.outputs}
        judges = question is plan.questions[0]
        for number, case in enumerate(plan.cases):
            parts = [_of_case(array, own, number) for array in (*values.values(), *[status] * judges)]
            tally += _evaluate_case(plan, case, question, own, parts, count and judges)
        arrays |= values
    return Block(arrays | {"status": status}, tally)


def _of_case(array: Array, dims: Mapping[str, int], number: int) -> Array:
    return array[(*(number if dim == CASE else slice(None) for dim in dims), ...)]


def _evaluate_case(
    plan: Plan, case: Case, question: Question, dims: Mapping[str, int], parts: list[Array], count: bool
) -> Tally:
    """Fill `parts`: the question's outputs, then the status if it is wanted."""
    program, arguments = prepare_case(plan, case, question, dims)
    filled = [part if part.flags.c_contiguous else np.empty(part.shape, part.dtype) for part in parts]
    values, status = filled[: len(question.outputs)], filled[-1] if len(filled) > len(question.outputs) else None
    counts = program.new_counts()
    program.run(arguments, parts[0].shape, values, status, counts if count else None)
    for array, dimension in zip(values, program.dimensions().values(), strict=True):
        if (factor := plan.units.result_factor(dimension)) != 1:
            array *= factor
    for part, array in zip(parts, filled, strict=True):
        if part is not array:
            part[...] = array
    return program.tally(counts, parts[0].size) if count else NOTHING
