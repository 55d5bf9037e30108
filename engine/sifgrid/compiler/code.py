"""Loops, branches and integer arithmetic that write LLVM instructions in place of running."""

from __future__ import annotations

import contextlib
import functools
from collections.abc import Callable, Iterator
from typing import Any

from llvmlite import ir

DOUBLE, SINGLE = ir.DoubleType(), ir.FloatType()
INT64, INT32, BYTE, BIT = map(ir.IntType, (64, 32, 8, 1))
POINTER = ir.PointerType()
CACHE_LINE = 64


def _arithmetic(instruction: str) -> Callable[[Word, Word | int], Word]:
    return lambda x, y: Word(x.builder, getattr(x.builder, instruction)(x.value, _raw(y)))


def _comparison(sign: str) -> Any:
    return lambda x, y: Word(x.builder, x.builder.zext(x.builder.icmp_signed(sign, x.value, _raw(y)), INT64))


def _raw(number: Word | int) -> Any:
    return number.value if isinstance(number, Word) else INT64(number)


class Word:
    """A 64-bit integer. A comparison gives 0 or 1, and indexing takes it as the address of an array of words."""

    def __init__(self, builder: Any, value: Any) -> None:
        self.builder, self.value = builder, value

    __add__, __sub__, __mul__ = _arithmetic("add"), _arithmetic("sub"), _arithmetic("mul")
    __floordiv__, __mod__ = _arithmetic("udiv"), _arithmetic("urem")  # of numbers that are not negative
    __and__, __or__, __lshift__ = _arithmetic("and_"), _arithmetic("or_"), _arithmetic("shl")
    __radd__, __rmul__ = __add__, __mul__
    __eq__, __ne__ = _comparison("=="), _comparison("!=")
    __lt__, __gt__, __ge__ = _comparison("<"), _comparison(">"), _comparison(">=")

    def __bool__(self) -> bool:
        raise TypeError("a word has no value until the code runs; use Code.when")

    def __getitem__(self, index: Word | int) -> Word:
        return Word(self.builder, self.load(INT64, index))

    def __setitem__(self, index: Word | int, number: Word | int) -> None:
        self.store(_raw(number), index)

    def load(self, item_type: Any, index: Word | int = 0) -> Any:
        return self.builder.load(self._item(item_type, index), align=1, typ=item_type)

    def watched(self) -> Word:
        """The word at this address, read afresh each time, since another thread may set it."""
        return Word(self.builder, self.builder.load_atomic(self.pointer(), "monotonic", align=8, typ=INT64))

    def store(self, value: Any, index: Word | int = 0) -> None:
        self.builder.store(value, self._item(value.type, index), align=1)

    def pointer(self) -> Any:
        return self.builder.inttoptr(self.value, POINTER)

    def _item(self, item_type: Any, index: Word | int) -> Any:
        if isinstance(index, int) and index == 0:
            return self.pointer()
        return self.builder.gep(self.pointer(), [_raw(index)], source_etype=item_type)


class Variable:
    """A word that changes as the code runs."""

    def __init__(self, code: Code, first: Word | int) -> None:
        self._builder, self._place = code.builder, _in_entry_block(code.builder, INT64)
        self.set(first)

    def get(self) -> Word:
        return Word(self._builder, self._builder.load(self._place, typ=INT64))

    def set(self, number: Word | int) -> None:
        self._builder.store(_raw(number), self._place)


class Code:
    """The function that is being written."""

    def __init__(self, builder: Any) -> None:
        self.builder = builder

    def word(self, number: int) -> Word:
        return Word(self.builder, INT64(number))

    def range(self, start: Word | int, stop: Word | int, step: Word | int = 1, *, hot: bool = False) -> Iterator[Word]:
        """The body of a `for` over this is written once, as a loop. `step` is positive.

        LLVM may unroll and vectorise only a `hot` one. Doing that to all would double the time to compile the driver.
        """
        counter = Variable(self, start)
        test = self.builder.append_basic_block("loop")
        self.builder.branch(test)
        self.builder.position_at_end(test)
        with self.when((index := counter.get()) < stop):
            yield index
            counter.set(index + step)
            again = self.builder.branch(test)
            if not hot:
                again.set_metadata("llvm.loop", self._as_written())

    def _as_written(self) -> Any:
        module = self.builder.module
        hint = module.add_metadata([ir.MetaDataString(module, "llvm.loop.disable_nonforced")])
        loop = module.add_metadata([ir.MetaDataString(module, f"loop {len(module.metadata)}"), hint])
        loop.operands = (loop, hint)  # LLVM knows a loop's hints by a node that begins with itself
        return loop

    def when(self, condition: Word) -> Any:
        """The body of a `with` on this runs if `condition` is not 0."""
        return self.builder.if_then(self._is_true(condition))

    @contextlib.contextmanager
    def cases(self) -> Iterator[Callable[..., Any]]:
        """if, elif and else: the first `with case(condition)` that holds runs, and `with case()` always holds."""
        end = self.builder.append_basic_block("end")

        @contextlib.contextmanager
        def case(condition: Word | None = None) -> Iterator[None]:
            with self.when(self.word(1) if condition is None else condition):
                yield
                self.builder.branch(end)

        yield case
        self.builder.branch(end)
        self.builder.position_at_end(end)

    def choose(self, condition: Word, yes: Word | int, no: Word | int) -> Word:
        return Word(self.builder, self.builder.select(self._is_true(condition), _raw(yes), _raw(no)))

    def least(self, x: Word, y: Word | int) -> Word:
        return self.choose(x < y, x, y)

    def call(self, address: Word, *args: Word) -> None:
        call_at(address, *(arg.value for arg in args))

    def on_stack(self, size: int, alignment: int = 8) -> Word:
        """The address of `size` bytes that last until the function returns."""
        place = _in_entry_block(self.builder, ir.ArrayType(BYTE, size))
        place.align = alignment
        return Word(self.builder, self.builder.ptrtoint(place, INT64))

    def align_stack(self) -> None:
        """LLVM would spill vectors at any multiple of 16 bytes, where many straddle two cache lines."""
        place = self.on_stack(1, CACHE_LINE).value
        self.builder.asm(ir.FunctionType(ir.VoidType(), [INT64]), "", "r", [place], side_effect=True)

    def allocate(self, size: Word) -> Word:
        """The address of `size` bytes, or 0. Python's raw allocator needs no GIL."""
        pointer = call_named(self.builder, "PyMem_RawMalloc", POINTER, size.value)
        return Word(self.builder, self.builder.ptrtoint(pointer, INT64))

    def free(self, address: Word) -> None:
        call_named(self.builder, "PyMem_RawFree", ir.VoidType(), address.pointer())

    def _is_true(self, condition: Word) -> Any:
        return self.builder.icmp_signed("!=", condition.value, INT64(0))


def _in_entry_block(builder: Any, item_type: Any) -> Any:
    with builder.goto_entry_block():  # only there is it made once, and can LLVM move it into a register
        builder.position_at_start(builder.block)
        return builder.alloca(item_type)


def call_named(builder: Any, name: str, returned: Any, *args: Any) -> Any:
    module = builder.module
    if name not in module.globals:
        ir.Function(module, ir.FunctionType(returned, [arg.type for arg in args]), name)
    return builder.call(module.globals[name], args)


class _Callee(ir.Value):
    """A pointer does not say what it points to, so a call through one must."""

    def __init__(self, pointer: Any, function_type: Any) -> None:
        self.type, self.function_type, self.get_reference = pointer.type, function_type, pointer.get_reference


def call_at(address: Word, *args: Any) -> None:
    """Call a function of `machine_code`, and discard its result."""
    address.builder.call(_Callee(address.pointer(), ir.FunctionType(INT64, [arg.type for arg in args])), args)


def everywhere(builder: Any, condition: Any) -> Any:
    """Whether it holds in all lanes."""
    if not isinstance(condition.type, ir.VectorType):
        return condition
    mask = builder.bitcast(condition, ir.IntType(condition.type.count))
    return builder.icmp_unsigned("==", mask, mask.type(-1))


def spread(builder: Any, scalar: Any, lanes: int) -> Any:
    single = builder.insert_element(_zeros(scalar.type, lanes), scalar, INT32(0))
    return builder.shuffle_vector(single, single, _zeros(INT32, lanes))


@functools.cache
def _zeros(element: Any, lanes: int) -> Any:
    return ir.Constant(ir.VectorType(element, lanes), None)
