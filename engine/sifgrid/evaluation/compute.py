"""Runs a question's program on plain numbers and NumPy arrays, and applies the policy for points that are not valid."""

import math
import struct
from collections.abc import Mapping
from typing import Any

import numpy as np

from ..compiler import flags
from ..compiler.stages import Array
from ..errors import InputError
from ..solutions.entry import Solution
from .containers import common_shape, floats
from .preparing import prepare
from .program import describe
from .question import Question
from .status import Status, complain

SCALARS = frozenset({float, int, np.float64})


def compute(
    question: Question, solution: Solution, outside: str, status_only: bool, inputs: Mapping[str, Any],
    out: Array | None = None,
) -> tuple[Any, ...]:  # fmt: skip
    prepared, numbers = prepare(question, solution, inputs)
    counts = prepared.new_counts() if outside in ("warn", "raise") else None
    found: tuple[Any, ...]
    shape: tuple[int, ...]
    if out is None and SCALARS.issuperset(map(type, numbers.values())):
        prepared.check_infinite(numbers)
        point = prepared.point(outside == "nan")
        try:
            code, *values = point.run([numbers[name] for name in point.names], counts)
        except struct.error:  # an integer that no float can hold; `floats` names it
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
