"""Answers a question for whatever the caller passed: scalars, arrays, labelled or lazy containers, quantities."""

import functools
import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from ..compiler import flags
from ..compiler.stages import Array
from ..errors import InputError
from ..solutions.declaration import Choice, Solution
from . import units
from .containers import apply, common_shape, floats, is_lazy
from .program import Program, Tally, program
from .request import Question, choose
from .status import Status, check_policy, complain

_SCALARS = frozenset({float, int, np.float64})
_PLAIN = _SCALARS | {np.ndarray}
_CHOICES = frozenset({str, int})


def ask(
    question: Question, solution: Solution, inputs: Mapping[str, Any], outside: str = "warn",
    out: Array | None = None, unit: str | None = None, status_only: bool = False,
) -> tuple[Any, ...]:  # fmt: skip
    """One result for each of the question's outputs, or else just their status."""
    check_policy(outside)
    choices = solution.choices
    plain = [type(value) in (_CHOICES if name in choices else _PLAIN) for name, value in inputs.items()]
    if unit is None and all(plain):
        return _compute(question, solution, outside, status_only, inputs, out)

    dimensions = {name: question.extras.get(name) or units.dimension_of(solution, name) for name in inputs}
    numbers, stated = units.read(inputs, dimensions, unit)
    numbers = {name: stated.to_working(name, value) for name, value in numbers.items()}
    results = {"status": np.uint8} if status_only else dict.fromkeys(question.outputs, np.float64)
    found = apply(functools.partial(_compute, question, solution, outside, status_only), numbers, results)
    if stated.results and not status_only:
        kinds = prepare(question, solution, _probe(solution, inputs))[0].dimensions().values()
        found = tuple(map(stated.attach, found, kinds))
    if out is None:
        return found
    if is_lazy(bare := units.split(found[0])[0]):
        raise InputError("out= cannot receive a lazy result. Use dask.array.store.")
    check_out(out, np.shape(bare), status_only)
    out[...] = bare
    return (out,)


def _probe(solution: Solution, inputs: Mapping[str, Any]) -> dict[str, Any]:
    """The inputs, with arrays of options emptied so that nothing lazy is computed."""
    return {name: [] if name in solution.choices and np.ndim(value) else value for name, value in inputs.items()}


def _number_choices(solution: Solution, option: str, value: Any, foreign: bool) -> tuple[tuple[Choice, ...], Array]:
    """The choices that an array of an option holds, in declared order, and each item's place among them."""
    array = np.asarray(value, dtype=object if isinstance(value, list | tuple) else None)
    items = dict.fromkeys(array.ravel().tolist())
    meanings = {item: item if foreign and array.ndim else choose(solution, option, item) for item in items}
    known = dict.fromkeys([*solution.choices[option], *meanings.values()])
    used = tuple(choice for choice in known if choice in meanings.values() or not meanings)
    codes = np.zeros(array.shape)
    for item, choice in meanings.items():
        codes[array == item] = used.index(choice)
    return used, codes


@functools.lru_cache(maxsize=1024)
def _fixed(solution: Solution, option: str, value: Choice) -> tuple[str, tuple[Choice, ...]]:
    return option, (choose(solution, option, value),)


def prepare(
    question: Question, solution: Solution, inputs: Mapping[str, Any], batch: bool = False, foreign: bool = False
) -> tuple[Program, dict[str, Any]]:
    """The program for these inputs, and its numeric arguments. With `foreign`, axes may hold others' choices."""
    numbers, options, codes = {}, [], {}
    for name, value in inputs.items():
        if name not in solution.choices:
            numbers[name] = value
        elif type(value) in _CHOICES:
            options.append(_fixed(solution, name, value))
        elif value is not None:
            used, codes[name] = _number_choices(solution, name, value, foreign)
            options.append((name, used))
    batch = batch or (bool(codes) and any(code.ndim for code in codes.values()))
    return program(question, solution, tuple(numbers), tuple(options), batch, foreign), numbers | codes


def _compute(
    question: Question, solution: Solution, outside: str, status_only: bool, inputs: Mapping[str, Any],
    out: Array | None = None,
) -> tuple[Any, ...]:  # fmt: skip
    prepared, numbers = prepare(question, solution, inputs)
    counts = np.zeros(flags.TALLY_SIZE, np.int64) if outside in ("warn", "raise") else None
    found: tuple[Any, ...]
    shape: tuple[int, ...]
    if out is None and _SCALARS.issuperset(map(type, numbers.values())):
        try:
            *values, code = prepared.run_point(numbers, counts, outside == "nan")
        except OverflowError:  # an integer that no float can hold; `floats` names it
            for name, value in numbers.items():
                floats(name, value)
            raise
        found, shape = (Status(code),) if status_only else tuple(values), ()
    else:
        arrays = {name: floats(name, value) for name, value in numbers.items()}
        shape = common_shape(arrays)
        direct = False
        if out is not None:
            check_out(out, shape, status_only)
            shape = out.shape
            direct = _can_write_into(out, arrays, status_only)
        nothing: list[Any] = [None] * len(prepared.values)
        if status_only:
            found = (out if direct else np.empty(shape, np.uint8),)
            prepared.run(arrays, shape, nothing, status=found[0])
        else:
            found = (out,) if direct else tuple([np.empty(shape) for _ in nothing])
            prepared.run(arrays, shape, found, None, counts, outside == "nan")
        if out is not None:
            if not direct:
                out[...] = found[0]
            found = (out,)
        elif not shape:
            found = (Status(found[0].item()),) if status_only else tuple(part.item() for part in found)
    if counts is not None and (counts[flags.TALLY_EXTRAPOLATED] or counts[flags.TALLY_IMPOSSIBLE]):
        complain(outside, describe(solution.name, prepared.tally(counts, math.prod(shape))))
    return found


def describe(subject: str, tally: Tally) -> str:
    points = f"{tally.extrapolated + tally.impossible:,} of {tally.points:,} points"
    reasons = "; ".join(f"{count:,} {text}" for text, count in tally.limits.items())
    return f"{subject}: {points} outside the valid range: {reasons}."


def check_out(out: Any, shape: tuple[int, ...], status_only: bool = False) -> None:
    if (
        not isinstance(out, np.ndarray)
        or not out.flags.writeable
        or out.dtype.kind not in ("iuf" if status_only else "f")
    ):
        raise InputError(f"out must be a writable NumPy array of {'integers' if status_only else 'floats'}.")
    if out.ndim < len(shape) or any(n not in (1, m) for n, m in zip(shape[::-1], out.shape[::-1], strict=False)):
        raise InputError(f"out has shape {out.shape}, but the inputs broadcast to {shape}.")


def _can_write_into(out: Array, arrays: Mapping[str, Array], status_only: bool) -> bool:
    native = out.dtype in ((np.uint8,) if status_only else (np.float64, np.float32))
    apart = not any(np.may_share_memory(out, array) for array in arrays.values())
    return native and apart and type(out) is np.ndarray and out.flags.c_contiguous and out.flags.aligned
