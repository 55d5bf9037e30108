"""Runs a graph over broadcast arrays, computing each part of it only on the axes that it reads."""

import functools
import math
import operator
import struct
from array import array as packed
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..maths.control import UNLIMITED, Deferred, Loop, Subroutine
from ..maths.expr import Expr, frontier, walk
from ..maths.operations import OPERATIONS
from . import stopping
from .driver import driver
from .kernels import Uniform, loop_kernel
from .layout import Shape, layout
from .lowering import lowered
from .notice import without_garbage_collection
from .threads import interruptibly, share

Array = NDArray[Any]

# Work is counted in operations times points; an operation takes about 0.02 ns.
_WORTH_SPLITTING = 2e7  # below this, one fused kernel beats the overhead of several
_WORTH_STORING = 4  # an intermediate that is reused less often is cheaper to compute again
_WORK_IN_A_PIECE = 1e7  # below this, waking a thread costs more than it saves
_MEMORY_WORK = 50  # reading and writing a point
_WORTH_HANDING_ON = 1e8  # to another thread, while this one waits
_USUAL_STEPS = 8  # of a loop
_MOST_PIECES = 32
_MOST_WORK_IN_A_PIECE = 1e10  # Ctrl-C is heard between pieces
_MOST_TEMPORARY_POINTS = 2**24
_SHAPE_AND_STRIDES = operator.attrgetter("shape", "strides")


class Report(NamedTuple):
    """What to do with a graph's last outputs, when those are its flags."""

    flag_words: int
    blanked: int  # flags that turn the values into NaN
    judged: int  # how many of the values, from the first, they do that to
    status: Array | None
    tally: Array | None


def _cost(outputs: Sequence[Expr], given: Sequence[Expr], steps: int) -> int:
    """Of one point, if no loop takes more than `steps`."""
    total = 0
    for expr in walk(outputs, stop=set(given)):
        if isinstance(expr.value, Loop):
            total += min(expr.value.limit, steps) * _cost(expr.value.following, expr.args, steps)
        elif isinstance(expr.value, Subroutine):
            total += _cost_of_call(expr.value, steps)
        total += OPERATIONS[expr.op].cost
    return total


@functools.lru_cache(maxsize=256)
def _cost_of_call(subroutine: Subroutine, steps: int) -> int:
    return (
        subroutine.cost if isinstance(subroutine, Deferred) else _cost(subroutine.results, subroutine.operands, steps)
    )


class Stage:
    """One kernel: lowered `outputs` from `operands`. It compiles on first use."""

    def __init__(self, outputs: tuple[Expr, ...], operands: list[Expr]) -> None:
        self.outputs, self.operands = outputs, operands
        self.cost = _cost(outputs, operands, _USUAL_STEPS) + _MEMORY_WORK
        self._worst_cost = _cost(outputs, operands, UNLIMITED)
        self._addresses: dict[Uniform, int] = {}

    def _may_run_long(self, size: int) -> bool:
        """Whether Ctrl-C might have to wait, between two pieces, if this thread did the work."""
        if self._worst_cost >= UNLIMITED:  # a loop goes over a table, which may have any length
            return True
        has_long_loops = self._worst_cost > self.cost
        return (
            has_long_loops and size * self._worst_cost > _MOST_WORK_IN_A_PIECE and size * self.cost > _WORTH_HANDING_ON
        )

    def address(self, uniform: Uniform = ()) -> int:
        if uniform not in self._addresses:
            self._addresses[uniform] = loop_kernel(self.outputs, self.operands, uniform)
        return self._addresses[uniform]

    def run(
        self, arrays: Sequence[Array], shape: Shape, out: Sequence[Array | None], report: Report | None,
        by_rows: bool = False,
    ) -> None:  # fmt: skip
        """`by_rows` allows a kernel of its own for this layout, which reads the rows where they lie."""
        # An idle lane costs the kernel's work, and gathering about as much as the memory's.
        idle_lanes = _MEMORY_WORK / self.cost if by_rows and math.prod(shape) * self.cost >= _WORTH_SPLITTING else None
        words, tiles, size, uniform = layout(shape, tuple(map(_SHAPE_AND_STRIDES, arrays)), idle_lanes)
        flag_words, blanked, judged, status, tally = report or (0, 0, 0, None, None)
        item_size = 8 if out[0] is None else out[0].itemsize
        out = [*out, *[None] * (len(self.outputs) - len(out))]
        objects = packed("q", [0 if one is None else id(one) for one in (status, *arrays, *out)])
        kernel, drive = self.address(uniform), driver()

        def work(first: int, last: int, own: Array | None) -> Array | None:
            judging = flag_words, blanked, judged
            given = False, len(objects), id(words), 0 if own is None else id(own), first, last
            call = packed("q", (kernel, item_size, stopping.address(), *judging, *given))
            if not drive(call.buffer_info()[0], objects.buffer_info()[0]):
                raise MemoryError
            stopping.raise_if_stopped()
            return own

        def every_piece() -> None:
            if pieces < 2:
                work(0, tiles, tally)
            elif tally is None:
                share(functools.partial(work, own=None), tiles, pieces)
            else:
                for own in share(lambda first, last: work(first, last, np.zeros_like(tally)), tiles, pieces):
                    tally[:] += own

        effort = size * self.cost
        pieces = int(max(min(effort / _WORK_IN_A_PIECE, _MOST_PIECES), effort / _MOST_WORK_IN_A_PIECE))
        if self._may_run_long(size):
            interruptibly(every_piece)
        else:
            every_piece()


class Point:
    """Runs a stage on one point, and reads its flags. One buffer holds it all, which spares the arrays."""

    def __init__(self, stage: Stage, report: Report) -> None:
        self.names: list[str] = [operand.value for operand in stage.operands]
        given, (flag_words, blanked, judged, *_) = len(self.names), report
        self._words, slots = layout((), (((), ()),) * given).words, 1 + given + len(stage.outputs)
        self._settings = stage.address(), 8, stopping.NEVER, flag_words, blanked, judged, True, slots, id(self._words)
        self._without_tally, self._drive = packed("q", (*self._settings, 0, 0, 1)), driver()
        self._pack = struct.Struct(f"8x{given}d{8 * len(stage.outputs)}x").pack
        self._unpack = struct.Struct(f"B{7 + 8 * given}x{len(stage.outputs) - flag_words}d{8 * flag_words}x").unpack

    def run(self, numbers: Sequence[float], tally: Array | None = None) -> tuple[Any, ...]:
        """The status and then the values, from the numbers of `names`. struct.error means that one is no float."""
        buffer = packed("d", self._pack(*numbers))
        call = self._without_tally if tally is None else packed("q", (*self._settings, id(tally), 0, 1))
        if not self._drive(call.buffer_info()[0], buffer.buffer_info()[0]):
            raise MemoryError
        return self._unpack(buffer)


@functools.lru_cache(maxsize=4096)
@without_garbage_collection()
def fused(outputs: tuple[Expr, ...]) -> Stage:
    """The whole graph as one kernel."""
    outputs = lowered(outputs)
    return Stage(outputs, frontier(outputs, lambda expr: expr.op == "variable"))


@functools.lru_cache(maxsize=4096)
def _split(
    outputs: tuple[Expr, ...], axes_of: tuple[tuple[str, int], ...], lengths: Shape
) -> tuple[Stage, list[tuple[Expr, ...]]]:
    """The stage for the nodes that vary over most of the grid, and its other operands grouped by their axes."""

    def axes(expr: Expr) -> int:
        return functools.reduce(int.__or__, (mask for name, mask in axes_of if name in expr.variables), 0)

    every = functools.reduce(int.__or__, map(axes, outputs))

    def is_operand(expr: Expr) -> bool:
        repeats = math.prod(length for axis, length in enumerate(lengths) if (every & ~axes(expr)) >> axis & 1)
        return expr.op == "variable" or repeats >= (2 if expr.op == "result" else _WORTH_STORING)

    stage = Stage(outputs, frontier(outputs, is_operand))
    groups: dict[int, list[Expr]] = {}
    for operand in stage.operands:
        if operand.op != "variable":
            groups.setdefault(axes(operand), []).append(operand)
    return stage, [tuple(group) for group in groups.values()]


def run(
    outputs: tuple[Expr, ...], inputs: Mapping[str, Array], shape: Shape, out: Sequence[Array | None],
    report: Report | None = None, one_kernel: bool = False,
) -> None:  # fmt: skip
    """Fill `out`, which is C-contiguous and of `shape`, from float64 `inputs`. None, or no entry, discards an output.

    With `one_kernel`, every shape runs the same code: for a graph that is slow to compile and gains little by stages.
    """
    size, stage = math.prod(shape), fused(outputs)
    if one_kernel or size * stage.cost < _WORTH_SPLITTING:
        if size:
            stage.run([inputs[operand.value] for operand in stage.operands], shape, out, report)
        return

    arrays = {operand.value: _unbroadcast(inputs[operand.value], len(shape)) for operand in stage.operands}
    masks = tuple((name, sum(1 << i for i, n in enumerate(array.shape) if n > 1)) for name, array in arrays.items())
    stage, groups = _split(stage.outputs, masks, tuple(min(length, _WORTH_STORING) for length in shape))
    shapes = [
        np.broadcast_shapes(*(arrays[name].shape for expr in group for name in expr.variables)) for group in groups
    ]
    if sum(len(group) * math.prod(own) for group, own in zip(groups, shapes, strict=True)) > _MOST_TEMPORARY_POINTS:
        _run_in_halves(outputs, arrays, shape, out, report)
        return

    values = {operand: arrays[operand.value] for operand in stage.operands if operand.op == "variable"}
    for group, own in zip(groups, shapes, strict=True):
        temporaries = [np.empty(own) for _ in group]
        run(group, arrays, own, temporaries)
        values.update(zip(group, temporaries, strict=True))
    stage.run([values[operand] for operand in stage.operands], shape, out, report, by_rows=True)


def _unbroadcast(array: Array, dimensions: int) -> Array:
    """A view with `dimensions` axes, of length 1 wherever `array` merely repeats."""
    array = array[(None,) * (dimensions - array.ndim) + (...,)]
    return array[(*(slice(None) if stride else slice(1) for stride in array.strides), ...)]


def _run_in_halves(
    outputs: tuple[Expr, ...], inputs: Mapping[str, Array], shape: Shape, out: Sequence[Array | None],
    report: Report | None,
) -> None:  # fmt: skip
    axis = next(axis for axis, length in enumerate(shape) if length > 1)
    middle = shape[axis] // 2
    for start, stop in ((0, middle), (middle, shape[axis])):
        half = (slice(None),) * axis + (slice(start, stop),)
        run(
            outputs,
            {name: array[half] if array.shape[axis] > 1 else array for name, array in inputs.items()},
            (*shape[:axis], stop - start, *shape[axis + 1 :]),
            [None if array is None else array[half] for array in out],
            report if report is None or report.status is None else report._replace(status=report.status[half]),
        )
