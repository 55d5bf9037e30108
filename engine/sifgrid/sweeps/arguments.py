"""Checks the arguments of `sweep` and turns them into a plan, before anything is computed."""

import contextlib
import dataclasses
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from .. import questions
from ..compiler.stages import Array
from ..compiler.threads import share
from ..errors import InputError, unknown
from ..evaluation import units
from ..evaluation.beta_and_k import K
from ..evaluation.containers import floats
from ..evaluation.geometry import spoken
from ..evaluation.names import choose
from ..solutions.declaration import Choice
from ..solutions.entry import Solution
from .cases import check_no_load_is_dropped, named_cases
from .draws import as_typed, warn_of_correlation
from .evaluate import prepare_case
from .plan import CASE, SAMPLE, Case, Plan, Reduction

MOST_POINTS = 10**13
LONGEST_AXIS = 10**7
_COPIED_AT_ONCE = 2**19
Names = str | Sequence[str] | None


def check_axis_length(name: str, length: float) -> None:
    if length > LONGEST_AXIS:
        raise InputError(f"{name} would have {length:,.0f} values, and an axis may have at most {LONGEST_AXIS:,}.")


def check_points(points: int) -> None:
    if points > MOST_POINTS:
        raise InputError(
            f"the grid has {points:.3g} points, and a sweep may have at most {MOST_POINTS:.0e}. "
            "Use fewer values, or a sampled study."
        )


def make_plan(
    solution: str | Solution | None, inputs: Mapping[str, Any], *, cases: Mapping[str, Mapping[str, Any]] | None = None,
    find: str | None = None, max_over: Names = None, min_over: Names = None, dtype: Any = "float64",
    unit: str | None = None,
) -> Plan:  # fmt: skip
    sought = None if find is None else questions.find(find)
    question = sought or K
    inputs = {name: value for name, value in inputs.items() if value is not None}
    settings = {name: inputs.pop(name) for name in question.settings if name in inputs}
    for name in (name for own in (cases or {}).values() for name in question.settings if name in own):
        raise InputError(f"{name} cannot differ among cases. Give it among the inputs that they share.")
    warn_of_correlation(inputs)
    named, given = named_cases(solution, inputs, cases, question.own_inputs)
    for case in named:
        with _naming(case):
            question.check_names(case.solution, case.sources)
    owners = {key: (case.solution, name) for case in named for name, key in case.sources.items()}
    dimensions = {key: question.dimension_of(entry, name) for key, (entry, name) in owners.items()}
    numbers, stated = units.read({key: as_typed(value) for key, value in given.items()}, dimensions, None)
    sought = sought and sought.with_settings(settings, bool(stated.results))[0]

    arrays, dim_of, attrs = {}, {}, dict[str, Any]()
    for key, value in numbers.items():
        users = [case.solution for case in named if key in case.sources.values()]
        offers = [(entry, question.choices(entry).get(owners[key][1], ())) for entry in users]
        arrays[key] = _values(key, value, [offer for offer in offers if offer[1]])
        if arrays[key].ndim:
            if key not in inputs:
                raise InputError(f"{key} must be a single value. Axes belong among the inputs that the cases share.")
            dim_of[key] = SAMPLE if getattr(value, "dims", None) == (SAMPLE,) else key
            attrs |= {name: text for name, text in getattr(value, "attrs", {}).items() if name.startswith("sampling")}

    dims = {CASE: len(named)} if cases else {}
    loads = _loads(named, find)
    if find and cases:
        check_no_load_is_dropped(named, cases, {key: arrays[key] for key in loads if key in inputs})
    summed = len(loads) > 1 and not find
    if loads and not find:
        picked = set(arrays["loading"].ravel().tolist()) if "loading" in arrays else set(loads)
        if picked != set(loads) or ("loading" in arrays and arrays["loading"].size != len(loads)):
            raise InputError(f"loading is for β alone; here the loads are {spoken(loads)}. Leave loading out.")
        if summed and "loading" not in arrays:
            arrays["loading"], dim_of = np.array(loads, object), {"loading": "loading", **dim_of}
            named = tuple(case._replace(sources={**case.sources, "loading": "loading"}) for case in named)
    for key, dim in dim_of.items():
        if dims.setdefault(dim, len(arrays[key])) != len(arrays[key]):
            raise InputError(f"{key} has {len(arrays[key])} samples, but the inputs before it have {dims[dim]}.")
    if SAMPLE in dims:
        arrays[SAMPLE], dim_of[SAMPLE] = np.arange(dims[SAMPLE]), SAMPLE

    plan = Plan(named, arrays, dim_of, dims, stated, sought, bool(loads), summed, None, _float_type(dtype), attrs)
    check_points(plan.points)
    reduced = reduction(max_over, min_over, dims, summed)
    kinds = {_check_case(plan, case): case.name for case in named}
    if len(kinds) > 1 and (stated.results or CASE in (reduced.dims if reduced else ())):
        raise InputError(
            f"the {_load_output(plan)} of case {kinds['stress']!r} is a stress, and that of {kinds['force']!r} is a "
            "force, so they cannot be one variable. Sweep them apart."
        )
    programs = [prepare_case(plan, case, plan.questions[0], dims)[0] for case in named]
    omitted = frozenset(set.intersection(*(program.request.omitted for program in programs)))
    omitted |= {name for name, output in plan.outputs.items() if reduced and output.accompanies}
    stated = stated.giving(unit, [*programs[0].dimensions().values(), "intensity"])
    return dataclasses.replace(plan, reduction=reduced, units=stated, omitted=omitted)


def _copied(axis: Array) -> Array:
    """A result's labels must not change with the user's array. Copying a long one costs about as much as β along it."""
    if axis.size < 2 * _COPIED_AT_ONCE:
        return np.array(axis)
    copy = np.empty(axis.shape)

    def work(first: int, last: int) -> None:
        copy[first:last] = axis[first:last]

    share(work, len(axis), axis.size // _COPIED_AT_ONCE)
    return copy


def _values(key: str, value: Any, choosers: list[tuple[Solution, tuple[Choice, ...]]]) -> Array:
    """`choosers` are the solutions to which this input is an option, each with its choices."""
    if isinstance(value, range):
        check_axis_length(key, (value.stop - value.start) / value.step)
    array = (
        np.array(value, dtype=object)
        if choosers
        else _copied(floats(key, np.ma.filled(value, np.nan) if np.ma.isMA(value) else value))
    )
    if array.ndim > 1:
        raise InputError(f"{key} has {array.ndim} dimensions. A sweep takes numbers and 1-D axes, and makes the grid.")
    if not array.size:
        raise InputError(f"{key} is an empty axis. Give it at least one value.")
    check_axis_length(key, array.size)
    if not choosers:
        return array
    option, chosen = key.rpartition(": ")[2], []
    for item in array.ravel().tolist():
        entry, choices = next((offer for offer in choosers if isinstance(item, str) and item in offer[1]), choosers[0])
        chosen.append(choose(entry, option, item, choices))
    return np.array(chosen, object if isinstance(chosen[0], str) else np.int64).reshape(array.shape)


def _loads(cases: tuple[Case, ...], find: str | None) -> list[str]:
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
