"""The one compiled loop that feeds every kernel: it gathers a tile of each operand, calls, and reads the flags."""

import ctypes
import functools
from collections.abc import Callable
from typing import NamedTuple

from . import gathering, judging
from .code import CACHE_LINE, DOUBLE, SINGLE, Code, Variable, Word
from .internals import ARRAY_DATA_OFFSET
from .kernels import MAX_LANES
from .layout import CONTIGUOUS, RUN, TILE, Reader
from .machine_code import linked

_BUFFER_BYTES = 8 * (TILE + RUN)


class Call(NamedTuple):
    """What the driver is given."""

    kernel: Word  # the address of a `loop_kernel`
    item_size: Word  # of the outputs: 8 or 4 bytes
    stop: Word  # the address of a word that ends the run once it is not 0
    flag_words: Word  # how many of the outputs, from the last, are flags
    blanked: Word  # the flags that turn values into NaN
    judged: Word  # how many outputs, from the first, they do that to
    is_point: Word  # whether `arrays` holds the numbers themselves, and not the `id` of a NumPy array of each
    array_count: Word
    layout: Word  # the `id` of `Layout.words`
    tally: Word  # an `id` too, or 0
    first: Word  # the tiles to run
    last: Word
    arrays: Word  # the status, the operands, then the outputs; 0 for one that is not wanted


class Tile(NamedTuple):
    position: Word  # of its first point, among all
    steps: Word  # of its first point, along the cut axis
    size: Word
    fills_lanes: Word  # only then may a kernel use the caller's memory


class _Driver:
    """Writes the driver. A slot is one of a kernel's operands or outputs, and each has a buffer of one tile."""

    def __init__(self, code: Code, call: Call) -> None:
        self.code, self.call = code, call
        self.layout, self.tally = Reader(self._data_of(call.layout)), self._data_of(call.tally)
        self.tiling = self.layout.tiling
        self.operands, self.slots = self.tiling.operands, call.array_count - 1

    def write(self, first: Word, last: Word) -> Word:
        """The code returns 0 if it had no memory."""
        lists = 8 * (5 * self.slots + self.tiling.outer_axes)
        memory = self.code.allocate(CACHE_LINE + self.slots * _BUFFER_BYTES + lists)
        with self.code.when(memory):
            self._divide(memory)
            self._run_tiles(first, last)
            self.code.free(memory)
        return memory != 0

    def _divide(self, memory: Word) -> None:
        code, slots = self.code, self.slots
        self.buffers = (memory + (CACHE_LINE - 1)) & -CACHE_LINE
        self.places = self.buffers + slots * _BUFFER_BYTES  # where the kernel finds each slot
        self.row_strides = self.places + 8 * slots  # the kernel expects these next
        self.data = self.row_strides + 8 * slots  # where each slot's whole array lies
        self.held_source = self.data + 8 * slots  # what an operand's buffer holds already
        self.held_count = self.held_source + 8 * slots
        self.index = self.held_count + 8 * slots  # along the outer axes
        self.status = self._array(0)
        for slot in code.range(0, slots):
            self.data[slot] = self._array(slot + 1)
        for slot in code.range(0, self.operands):
            self.row_strides[slot] = self.layout.operand(slot).stride
            self.held_source[slot] = self.held_count[slot] = 0
        for slot in code.range(self.operands, slots):
            self.places[slot], self.row_strides[slot] = self._buffer(slot), 8 * self.tiling.row

    def _data_of(self, array: Word) -> Word:
        data = Variable(self.code, array)
        with self.code.when(array):
            data.set((array + ARRAY_DATA_OFFSET)[0])
        return data.get()

    def _array(self, number: Word | int) -> Word:
        data = Variable(self.code, self.call.arrays + 8 * number)
        with self.code.when(self.call.is_point == 0):
            data.set(self._data_of(self.call.arrays[number]))
        return data.get()

    def _buffer(self, slot: Word) -> Word:
        return self.buffers + slot * _BUFFER_BYTES

    def _run_tiles(self, first: Word, last: Word) -> None:
        code, tiling = self.code, self.tiling
        tiles_along = (tiling.length + tiling.span - 1) // tiling.span
        steps = Variable(code, first % tiles_along * tiling.span)
        position = Variable(code, (first // tiles_along * tiling.length + steps.get()) * tiling.inner)
        self._set_index(first // tiles_along)
        for _ in code.range(first, last):
            size = code.least(tiling.span, tiling.length - steps.get()) * tiling.inner
            with code.when(self.call.stop.watched() == 0):
                self._run_tile(Tile(position.get(), steps.get(), size, size >= MAX_LANES))
            position.set(position.get() + size)
            steps.set(steps.get() + tiling.span)
            with code.when(steps.get() >= tiling.length):
                steps.set(0)
                self._advance_index()

    def _set_index(self, flat: Word) -> None:
        rest = Variable(self.code, flat)
        for back in self.code.range(0, self.tiling.outer_axes):
            axis = self.tiling.outer_axes - 1 - back
            length = self.layout.outer_lengths[axis]
            self.index[axis] = rest.get() % length
            rest.set(rest.get() // length)

    def _advance_index(self) -> None:
        carry = Variable(self.code, 1)
        for back in self.code.range(0, self.tiling.outer_axes):
            axis = self.tiling.outer_axes - 1 - back
            following = self.index[axis] + carry.get()
            carry.set(following == self.layout.outer_lengths[axis])
            self.index[axis] = self.code.choose(carry.get(), 0, following)

    def _run_tile(self, tile: Tile) -> None:
        code, tiling = self.code, self.tiling
        for slot in code.range(0, self.operands):
            self._feed(slot, tile)
        for slot in code.range(self.operands, self.slots):
            direct = tile.fills_lanes & (self.call.item_size == 8) & (self.data[slot] != 0)
            self.places[slot] = code.choose(direct, self.data[slot] + 8 * tile.position, self._buffer(slot))

        row = code.choose(tiling.by_rows, code.least(tiling.row, tile.size), tile.size)
        count = code.choose(tile.fills_lanes, row, MAX_LANES)
        code.call(self.call.kernel, count, tile.size // row, self.places, self.call.stop)

        with code.when(self.call.flag_words):
            self._judge(tile)
        for slot in code.range(self.operands, self.slots):
            with code.when(self.data[slot]):
                self._deliver(self.places[slot], self.data[slot], tile)

    def _feed(self, slot: Word, tile: Tile) -> None:
        code, operand, buffer = self.code, self.layout.operand(slot), self._buffer(slot)
        start = Variable(code, self.data[slot] + tile.steps * operand.stride)
        for axis in code.range(0, self.tiling.outer_axes):
            start.set(start.get() + self.index[axis] * operand.outer_strides[axis])
        source = start.get()
        with code.cases() as case:
            with case((self.tiling.by_rows | (operand.step == CONTIGUOUS)) & tile.fills_lanes):
                self.places[slot] = source
            with case():
                self.places[slot] = buffer
                with code.when((source != self.held_source[slot]) | (tile.size > self.held_count[slot])):
                    gathering.gather(code, self.tiling, buffer, source, operand.step, operand.row_starts, tile.size)
                    self.held_source[slot], self.held_count[slot] = source, tile.size
                with code.when(tile.fills_lanes == 0):
                    gathering.pad(code, buffer, tile.size)
                    self.held_count[slot] = 0

    def _judge(self, tile: Tile) -> None:
        code, call = self.code, self.call
        first_word = self.slots - call.flag_words
        flags = self.places[first_word]
        seen = judging.union(code, flags, tile.size)
        with code.when((seen != 0) & (self.tally != 0)):
            judging.count_statuses(code, flags, tile.size, self.tally)
            for word in code.range(0, call.flag_words):
                judging.count_bits(code, self.places[first_word + word], tile.size, word, self.tally)
        with code.when(self.status):
            judging.write_status(code, flags, tile.size, seen, self.status + tile.position)
        with code.when(seen & call.blanked):
            for slot in code.range(self.operands, self.operands + call.judged):
                with code.when(self.data[slot]):
                    judging.blank(code, flags, tile.size, call.blanked, self.places[slot])

    def _deliver(self, values: Word, output: Word, tile: Tile) -> None:
        """Copy what the kernel could not write where it belongs."""
        code = self.code
        with code.cases() as case:
            with case(self.call.item_size == 4):
                for i in code.range(0, tile.size, hot=True):
                    output.store(code.builder.fptrunc(values.load(DOUBLE, i), SINGLE), tile.position + i)
            with case(tile.fills_lanes == 0):
                for i in code.range(0, tile.size):
                    output[tile.position + i] = values[i]


def _write(code: Code, settings: Word, arrays: Word) -> Word:
    call = Call._make([*(settings[i] for i in range(len(Call._fields) - 1)), arrays])
    return _Driver(code, call).write(call.first, call.last)


@functools.cache
def driver() -> Callable[[int, int], int]:
    """It takes the address of all a `Call` but its arrays, and then that of those. It returns 0 if it had no memory."""
    address = linked("driver", _write, words=2, is_optimised=True)
    return ctypes.CFUNCTYPE(ctypes.c_int64, ctypes.c_void_p, ctypes.c_void_p)(address)
