"""Checks the arguments of `sweep` and turns them into a plan, before anything is computed."""

import contextlib
import dataclasses
import math
from collections.abc import Container, Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from .. import questions
from ..compiler.stages import Array
from ..errors import InputError, unknown
from ..evaluation import units
from ..evaluation.beta_and_k import LOADED_BETA, K
from ..evaluation.geometry import spoken
from ..evaluation.loads import cycling
from ..evaluation.names import input_names
from ..evaluation.question import Question
from ..profiles.question import for_inputs
from ..solutions import SOLUTIONS
from ..solutions.entry import Solution
from .axes import check_points, dimension_lengths, dimension_of_each, read_values
from .cases import check_no_load_is_dropped, named_cases, solutions_of
from .draws import as_typed, warn_of_correlation
from .evaluate import prepare_case
from .pairing import Paired, check_groups, read_groups, warn_of_crossing
from .plan import CASE, Case, Plan, Reduction
from .table_axes import table_axes

Names = str | Sequence[str] | None


def make_plan(
    solution: str | Solution | None, inputs: Mapping[str, Any], *, cases: Mapping[str, Mapping[str, Any]] | None = None,
    find: str | None = None, paired: Paired = None, max_over: Names = None, min_over: Names = None,
    dtype: Any = "float64", unit: str | None = None,
) -> Plan:  # fmt: skip
    solutions = solutions_of(solution, cases)
    question = (K if find is None else questions.find(find)).for_solutions(*solutions)
    named_inputs = [name for own in (inputs, *(cases or {}).values()) for name in own if own[name] is not None]
    question = for_inputs(question, named_inputs, *solutions)
    question, (inputs, *own) = question.with_functions(solutions, inputs, *(cases or {}).values())
    cases = cases and dict(zip(cases, own, strict=True))
    shared, settings, followed = _separate_settings(question, inputs, cases or {}, solutions)
    warn_of_correlation(shared)
    named, given = named_cases(solution, shared, cases, question.own_inputs)
    _check_names(question, named)
    numbers, stated = _read_units(question, named, given)
    cycled = {name: as_typed(value) for name, value in cycling(shared, *solutions).items()}
    # A profile has no β, so its K is a question like any other that is sought.
    sought = question.with_settings(settings, bool(stated.results), cycled)[0] if find or question.profiles else None
    arrays = _read_arrays(question, named, numbers, shared)
    groups = read_groups(paired)
    check_groups(groups, numbers, arrays, _names_in_use(question, named))
    dim_of = dimension_of_each(numbers, arrays, groups)
    dim_of |= {name: dim_of[leader] for name, leader in followed.items()}
    warn_of_crossing(numbers, dim_of)
    loads = _loads(named, sought)
    if sought and cases:
        check_no_load_is_dropped(named, cases, {key: arrays[key] for key in loads if key in shared})

    plan = Plan(
        named, arrays, dim_of, {}, stated, sought, loaded=bool(loads), paired=tuple(groups.values()),
        dtype=_float_type(dtype), attrs=_sampling_attrs(numbers),
    )  # fmt: skip
    if loads and not sought:
        plan = _with_loading_axis(plan, loads)
    plan = _with_grid(plan, has_cases=bool(cases))
    reduced = reduction(max_over, min_over, plan.dims, plan.summed)
    _check_cases(plan, reduced)
    return _with_notes(_with_outputs(plan, reduced, unit))


def _separate_settings(
    question: Question, inputs: Mapping[str, Any], cases: Mapping[str, Mapping[str, Any]], solutions: list[Solution]
) -> tuple[dict[str, Any], dict[str, Any], dict[str, str]]:
    """The inputs that may be axes; the settings, such as a block of cycles; and the axis that a setting follows.

    Several tables are among both: their labels are the axis.
    """
    for name in (name for own in cases.values() for name in question.settings if name in own):
        raise InputError(f"{name} cannot differ among cases. Give it among the inputs that they share.")
    given = {name: value for name, value in inputs.items() if value is not None}
    loads = {load for entry in (*solutions, *SOLUTIONS.values()) for load in entry.load_names}
    settings, labels, followed = table_axes(question, {n: given[n] for n in question.settings if n in given}, loads)
    shared = {name: labels.get(name, value) for name, value in given.items() if name in labels or name not in settings}
    return shared, settings, followed


def _check_names(question: Question, cases: tuple[Case, ...]) -> None:
    for case in cases:
        with _naming(case):
            question.check_names(case.solution, case.sources)


def _read_units(
    question: Question, cases: tuple[Case, ...], given: Mapping[str, Any]
) -> tuple[dict[str, Any], units.Units]:
    """The inputs without their units, and those units."""
    dimensions = {
        key: question.dimension_of(case.solution, name) for case in cases for name, key in case.sources.items()
    }
    return units.read({key: as_typed(value) for key, value in given.items()}, dimensions, None)


def _read_arrays(
    question: Question, cases: tuple[Case, ...], numbers: Mapping[str, Any], shared: Container[str]
) -> dict[str, Array]:
    """Each input as an array, which has one dimension if it is an axis and none otherwise."""
    arrays = {}
    for key, value in numbers.items():
        uses = [(case.solution, name) for case in cases for name, source in case.sources.items() if source == key]
        choosers = [(entry, choices) for entry, name in uses if (choices := question.choices(entry).get(name))]
        arrays[key] = value if key in question.several else read_values(key, value, choosers)
        if arrays[key].ndim and key not in shared:
            raise InputError(f"{key} must be a single value. Axes belong among the inputs that the cases share.")
    return arrays


def _names_in_use(question: Question, cases: tuple[Case, ...]) -> set[str]:
    """Those of every input and every result, whether or not this sweep has it."""
    inputs = (name for case in cases for name in input_names(case.solution))
    outputs = (name for other in (LOADED_BETA, K, question) for name in other.outputs)
    return {*inputs, *outputs, *questions.quantities(), *question.own_inputs, *question.settings, "loading"}


def _sampling_attrs(numbers: Mapping[str, Any]) -> dict[str, Any]:
    """The method and the seed of the samples, for the result to record."""
    attrs = (value.attrs for value in numbers.values() if hasattr(value, "attrs") and value.ndim)
    return {name: text for own in attrs for name, text in own.items() if name.startswith("sampling")}


def _with_loading_axis(plan: Plan, loads: list[str]) -> Plan:
    """Several loads are summed in K, while β and the status have an axis with one place for each."""
    if "loading" in plan.inputs:
        is_paired = any("loading" in group for group in plan.paired)
        if is_paired or sorted(plan.inputs["loading"].ravel().tolist()) != sorted(loads):
            raise InputError(f"loading is for β alone; here the loads are {spoken(loads)}. Leave loading out.")
        return dataclasses.replace(plan, summed=len(loads) > 1)
    if len(loads) == 1:
        return plan
    return dataclasses.replace(
        plan,
        cases=tuple(case._replace(sources={**case.sources, "loading": "loading"}) for case in plan.cases),
        inputs={**plan.inputs, "loading": np.array(loads, object)},
        dim_of={"loading": "loading", **plan.dim_of},
        summed=True,
    )


def _with_grid(plan: Plan, has_cases: bool) -> Plan:
    """Adds the length of each dimension. One that is not named for an input is labelled 0, 1, 2 and so on."""
    lengths = dimension_lengths(plan.inputs, plan.dim_of)
    check_points(math.prod(lengths.values()) * len(plan.cases))
    numbered = {dim: np.arange(length) for dim, length in lengths.items() if dim not in plan.inputs}
    return dataclasses.replace(
        plan,
        inputs={**plan.inputs, **numbered},
        dim_of={**plan.dim_of, **{dim: dim for dim in numbered}},
        dims=({CASE: len(plan.cases)} if has_cases else {}) | lengths,
    )


def _check_cases(plan: Plan, reduced: Reduction | None) -> None:
    """Each case must be complete, and the cases' answers must be comparable where they share a unit or an extreme."""
    kinds = {_check_case(plan, case): case.name for case in plan.cases}
    if len(kinds) > 1 and (plan.units.results or CASE in (reduced.dims if reduced else ())):
        raise InputError(
            f"the {_load_output(plan)} of case {kinds['stress']!r} is a stress, and that of {kinds['force']!r} is a "
            "force, so they cannot be one variable. Sweep them apart."
        )


def _with_outputs(plan: Plan, reduced: Reduction | None, unit: str | None) -> Plan:
    """Settles which outputs the result has, how they are reduced, and their units."""
    programs = [prepare_case(plan, case, plan.questions[0], plan.dims)[0] for case in plan.cases]
    omitted = frozenset(set.intersection(*(plan.questions[0].omitted(program.request) for program in programs)))
    omitted |= {name for name, output in plan.outputs.items() if reduced and output.accompanies}
    stated = plan.units.giving(unit, [*programs[0].dimensions().values(), "intensity"])
    return dataclasses.replace(plan, reduction=reduced, units=stated, omitted=omitted)


def _with_notes(plan: Plan) -> Plan:
    question = plan.questions[0]
    if question.notes is None:
        return plan
    numbers = [(case.solution, prepare_case(plan, case, question, plan.dims)[1]) for case in plan.cases]
    return dataclasses.replace(
        plan, notes=tuple(dict.fromkeys(note for own in numbers for note in question.notes(question, *own)))
    )


def _loads(cases: tuple[Case, ...], find: Question | None) -> list[str]:
    each = {case.name: [name for name in case.solution.load_names if name in case.sources] for case in cases}
    if any(each.values()) and not find and (unloaded := [name for name, loads in each.items() if not loads]):
        raise InputError(f"none of the loads applies to case {unloaded[0]!r}, so it has no K to compare.")
    return list(dict.fromkeys(name for loads in each.values() for name in loads))


@contextlib.contextmanager
def _naming(case: Case) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"case {case.name!r}: {error}" if case.name else str(error)) from None


def _check_case(plan: Plan, case: Case) -> str | None:
    """Whether its answer is a stress or a force, if that is a value of a load."""
    with _naming(case):
        for question in plan.questions:
            program, arrays = prepare_case(plan, case, question, plan.dims)
            program.check_infinite(arrays)
    if not (label := _load_output(plan)):
        return None
    if len({load.dimension for load in program.request.varied}) > 1 and "loading" in program.request.options:
        raise InputError(f"a {label} cannot be a stress along part of an axis and a force along the rest.")
    return program.request.applied[0].dimension


def _load_output(plan: Plan) -> str:
    """The label of the output that is a value of a load, if there is one."""
    return next((output.label or name for name, output in plan.outputs.items() if output.dimension == "load"), "")


def _float_type(dtype: Any) -> str:
    for name in ("float64", "float32"):
        if dtype is not None and (
            dtype is getattr(np, name) or str(dtype) == name or (dtype is float and name == "float64")
        ):
            return name
    raise InputError(f"dtype must be 'float64' or 'float32', not {dtype!r}.")


def reduction(max_over: Names, min_over: Names, dims: Mapping[str, int], summed: bool) -> Reduction | None:
    if max_over and min_over:
        raise InputError("give max_over or min_over, not both.")
    if not (names := max_over or min_over):
        return None
    names = [names] if isinstance(names, str) else list(names)
    for name in names:
        if name not in dims:
            raise unknown("axis to reduce", name, dims, f"The axes are: {', '.join(dims) or 'none'}")
    if summed and "loading" in names:
        raise InputError("K is already the sum of the loads, so it cannot be reduced over loading.")
    return Reduction("max" if max_over else "min", tuple(dim for dim in dims if dim in names))
