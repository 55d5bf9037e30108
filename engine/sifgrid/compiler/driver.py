"""The one compiled loop that feeds every kernel: it gathers a tile of each operand, calls, and reads the flags."""

import functools
from typing import Any

import numpy as np
from llvmlite import ir
from numba import carray, extending, njit, types

from .cache import compile_loop
from .emit import DOUBLE, INT64, spread
from .flags import IMPOSSIBLE, NO_VALUE, TALLY_EXTRAPOLATED, TALLY_IMPOSSIBLE, TALLY_SIZE, UNANSWERED
from .kernels import MAX_LANES

TILE = 512  # points; a tile of every operand stays in the first-level cache
RUN = 8  # points moved by one gathering instruction
CONTIGUOUS = -1 << 62  # in place of an operand's step: its tile needs no gathering
PERIODIC = CONTIGUOUS + 1  # likewise: its few values along a short last axis repeat along the axis before
# NumPy's ABI puts an array's data pointer straight after the object header. Reading it here spares 1 µs an array.
_DATA_FIELD = object.__basicsize__
_RUN_TYPE = ir.VectorType(DOUBLE, RUN)
_helper = njit(inline="always", error_model="numpy")
intrinsic: Any = extending.intrinsic  # its type hints count the context among a caller's arguments


@intrinsic
def _pointer(context: Any, address: Any) -> Any:
    return types.voidptr(types.int64), lambda c, builder, s, args: builder.inttoptr(args[0], ir.IntType(8).as_pointer())


@intrinsic
def _call(context: Any, kernel: Any, count: Any, rows: Any, table: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        function = ir.FunctionType(ir.VoidType(), [INT64] * 3)
        builder.call(builder.inttoptr(args[0], function.as_pointer()), args[1:])
        return context.get_dummy_value()

    return types.void(*[types.int64] * 4), generate


def _mover(read: Any, write: Any) -> Any:
    """An intrinsic of (target, source) addresses. Rows are often too short for LLVM's own vector loops to start."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        value = builder.load(builder.inttoptr(args[1], read.as_pointer()), align=1)
        value = value if read == write else spread(builder, value, RUN)
        builder.store(value, builder.inttoptr(args[0], write.as_pointer()), align=1)
        return context.get_dummy_value()

    return intrinsic(lambda context, target, source: (types.void(types.int64, types.int64), generate))


_copy_one, _copy_run, _fill_run = _mover(DOUBLE, DOUBLE), _mover(_RUN_TYPE, _RUN_TYPE), _mover(DOUBLE, _RUN_TYPE)


@_helper
def _gather(target: int, source: int, row_starts: Any, rows: int, row: int, step: int) -> None:
    if row == 1:
        for i in range(rows):
            _copy_one(target + 8 * i, source + row_starts[i])
    elif step == 0:
        for r in range(rows):
            start = source + row_starts[r]
            for i in range(0, row, RUN):  # spills into the next row, or the buffer's margin
                _fill_run(target + 8 * (r * row + i), start)
    elif step == 8 and row >= RUN:
        for r in range(rows):
            start = source + row_starts[r]
            for i in range(0, row - RUN, RUN):
                _copy_run(target + 8 * (r * row + i), start + 8 * i)
            _copy_run(target + 8 * (r * row + row - RUN), start + 8 * (row - RUN))
    else:
        for r in range(rows):
            for i in range(row):
                _copy_one(target + 8 * (r * row + i), source + row_starts[r] + step * i)


@_helper
def _gather_periodic(target: int, source: int, offsets: Any, count: int, stretch: int, advance: int) -> None:
    """Gather the first run of each stretch, and copy it along the rest. `advance` is a whole number of periods."""
    for start in range(0, count, stretch):
        for i in range(start, start + RUN):
            _copy_one(target + 8 * i, source + offsets[i])
        for i in range(start + advance, start + stretch, advance):  # spills into the next stretch, or the margin
            _copy_run(target + 8 * i, target + 8 * start)


@_helper
def _status(flags: int) -> int:
    return 1 + (flags != 0) + (((flags & IMPOSSIBLE) != 0) | (flags == NO_VALUE))


@_helper
def _count(flags: Any, seen: int, tally: Any) -> None:
    """An impossible point counts under its impossible limits only, and a missing value only if nothing explains it."""
    for bit in range(TALLY_EXTRAPOLATED):
        mask = 1 << bit
        if seen & mask:
            watched = mask if mask & IMPOSSIBLE else mask | IMPOSSIBLE
            watched |= UNANSWERED if mask == NO_VALUE else 0
            total = 0
            for i in range(flags.size):
                total += (flags[i] & watched) == mask
            tally[bit] += total
    flagged = impossible = 0
    for i in range(flags.size):
        flagged += flags[i] != 0
        impossible += ((flags[i] & IMPOSSIBLE) != 0) | (flags[i] == NO_VALUE)
    tally[TALLY_EXTRAPOLATED] += flagged - impossible
    tally[TALLY_IMPOSSIBLE] += impossible


def _drive(call: Any, outer: Any, tiling: Any, first: int, last: int, tally: Any) -> None:
    """Run tiles `first` to `last`. `Layout` explains `outer` and `tiling`.

    After its six settings, `call` holds the status, the operands and the outputs: the address of each one's data, or
    with `are_objects` of its NumPy array. 0 stands for one that is not wanted.
    """
    kernel, item_size, has_flags, blanked, judged, are_objects = call[:6]
    addresses = call[6:].copy()
    for i in range(addresses.size if are_objects else 0):
        if addresses[i]:
            addresses[i] = carray(_pointer(addresses[i] + _DATA_FIELD), 1, np.int64)[0]
    status_address, arrays = addresses[0], addresses[1:]
    operands = outer.shape[0] - 1
    length, span, inner, row, by_rows, stretch, advance = tiling[0, :7]
    tiles_along = (length + span - 1) // span
    slots = arrays.size + has_flags
    memory = np.empty(slots * (TILE + RUN) + RUN)
    scratch = (np.int64(memory.ctypes.data) + 63) // 64 * 64
    places, held = np.zeros(2 * slots, np.int64), np.zeros((operands, 2), np.int64)
    for slot in range(slots):
        places[slots + slot] = tiling[slot + 1, 0] if slot < operands else 8 * row
    index = np.zeros(outer.shape[1], np.int64)
    rest, along = first // tiles_along, first % tiles_along
    position = rest * length * inner + along * span * inner
    for axis in range(index.size - 1, -1, -1):
        rest, index[axis] = rest // outer[0, axis], rest % outer[0, axis]

    for _ in range(first, last):
        count = min(span, length - along * span) * inner
        in_place = count >= MAX_LANES
        this_row = min(row, count)
        for slot in range(slots):
            places[slot] = scratch + 8 * slot * (TILE + RUN)
        for slot in range(operands):
            source = arrays[slot] + along * span * tiling[slot + 1, 0]
            for axis in range(index.size):
                source += index[axis] * outer[slot + 1, axis]
            step = tiling[slot + 1, 1]
            if (by_rows or step == CONTIGUOUS) and in_place:
                places[slot] = source
            elif source != held[slot, 0] or count > held[slot, 1]:
                if step == PERIODIC:
                    _gather_periodic(places[slot], source, tiling[slot + 1, 2:], count, stretch, advance)
                else:
                    step = 8 if step == CONTIGUOUS else step
                    _gather(places[slot], source, tiling[slot + 1, 2:], count // this_row, this_row, step)
                held[slot, 0], held[slot, 1] = source, count
            if not in_place:  # spare lanes repeat the first point, so that they cannot prolong an iteration
                held[slot, 1] = 0
                for i in range(count, MAX_LANES):
                    _copy_one(places[slot] + 8 * i, places[slot])
        for slot in range(operands, arrays.size):
            if in_place and item_size == 8 and arrays[slot]:
                places[slot] = arrays[slot] + 8 * position

        rows = count // this_row if by_rows else 1
        _call(kernel, max(count // rows, MAX_LANES), rows, np.int64(places.ctypes.data))

        flags = carray(_pointer(places[slots - 1]), count, np.int64)
        seen = 0
        if has_flags:
            for i in range(count):
                seen |= flags[i]
            if seen and tally.size == TALLY_SIZE:
                _count(flags, seen, tally)
            if status_address:
                status = carray(_pointer(status_address + position), count, np.uint8)
                if seen:
                    for i in range(count):
                        status[i] = _status(flags[i])
                else:
                    for i in range(count):
                        status[i] = 1
        for slot in range(operands, arrays.size):
            if not arrays[slot]:
                continue
            values = carray(_pointer(places[slot]), count, np.float64)
            if seen & blanked and slot < operands + judged:
                for i in range(count):
                    values[i] = np.nan if flags[i] & blanked else values[i]
            if item_size == 4:
                singles = carray(_pointer(arrays[slot] + 4 * position), count, np.float32)
                for i in range(count):
                    singles[i] = values[i]
            elif not in_place:
                for i in range(count):
                    _copy_one(arrays[slot] + 8 * (position + i), places[slot] + 8 * i)

        position += count
        along += 1
        if along == tiles_along:
            along = 0
            for axis in range(index.size - 1, -1, -1):
                index[axis] += 1
                if index[axis] < outer[0, axis]:
                    break
                index[axis] = 0
    memory[0] = memory[-1]  # numba frees an array after its last use, and addresses do not count as one


@functools.cache
def driver() -> Any:
    vector, matrix = types.int64[::1], types.int64[:, ::1]
    return compile_loop(_drive, types.void(vector, matrix, matrix, types.int64, types.int64, vector))
