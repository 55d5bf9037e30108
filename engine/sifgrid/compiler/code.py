"""Loops, branches and integer arithmetic that write LLVM instructions in place of running.

Code written with these skips numba's type inference, which is nearly all that compiling a Python function costs.
"""

from __future__ import annotations

import contextlib
from collections.abc import Callable, Iterator
from typing import Any

from llvmlite import ir
from numba import extending, types

DOUBLE, SINGLE = ir.DoubleType(), ir.FloatType()
INT64, INT32, BYTE, BIT = map(ir.IntType, (64, 32, 8, 1))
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
        return self.builder.load(self._pointer(item_type, index), align=1)

    def store(self, value: Any, index: Word | int = 0) -> None:
        self.builder.store(value, self._pointer(value.type, index), align=1)

    def _pointer(self, item_type: Any, index: Word | int) -> Any:
        return self.builder.gep(self.builder.inttoptr(self.value, item_type.as_pointer()), [_raw(index)])


class Variable:
    """A word that changes as the code runs."""

    def __init__(self, code: Code, first: Word | int) -> None:
        self._builder, self._place = code.builder, on_stack(code.builder, INT64)
        self.set(first)

    def get(self) -> Word:
        return Word(self._builder, self._builder.load(self._place))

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
        function = ir.FunctionType(ir.VoidType(), [INT64] * len(args))
        self.builder.call(self.builder.inttoptr(address.value, function.as_pointer()), [arg.value for arg in args])

    def align_stack(self) -> None:
        """LLVM would spill vectors at any multiple of 16 bytes, where many straddle two cache lines."""
        place = on_stack(self.builder, BYTE)
        place.align = CACHE_LINE
        self.builder.asm(ir.FunctionType(ir.VoidType(), [place.type]), "", "r", [place], side_effect=True)

    def allocate(self, size: Word) -> Word:
        """The address of `size` bytes, or 0. Python's raw allocator needs no GIL."""
        pointer = call_named(self.builder, "PyMem_RawMalloc", BYTE.as_pointer(), size.value)
        return Word(self.builder, self.builder.ptrtoint(pointer, INT64))

    def free(self, address: Word) -> None:
        call_named(
            self.builder, "PyMem_RawFree", ir.VoidType(), self.builder.inttoptr(address.value, BYTE.as_pointer())
        )

    def _is_true(self, condition: Word) -> Any:
        return self.builder.icmp_signed("!=", condition.value, INT64(0))


def on_stack(builder: Any, item_type: Any) -> Any:
    with builder.goto_entry_block():  # only there is it made once, and can LLVM move it into a register
        builder.position_at_start(builder.block)
        return builder.alloca(item_type)


def call_named(builder: Any, name: str, returned: Any, *args: Any) -> Any:
    signature = ir.FunctionType(returned, [arg.type for arg in args])
    return builder.call(builder.module.globals.get(name) or ir.Function(builder.module, signature, name), args)


def spread(builder: Any, scalar: Any, lanes: int) -> Any:
    single = builder.insert_element(ir.Constant(ir.VectorType(scalar.type, lanes), None), scalar, INT32(0))
    return builder.shuffle_vector(single, single, ir.Constant(ir.VectorType(INT32, lanes), None))


def inline(write: Callable[..., Word | None]) -> Any:
    """What a numba function calls with a tuple of integers, to run the code of `write(code, *words)`."""

    def typed(context: Any, numbers: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
            words = [Word(builder, builder.extract_value(args[0], i)) for i in range(len(numbers))]
            returned = write(Code(builder), *words)
            return _raw(0 if returned is None else returned)

        return types.int64(types.UniTuple(types.int64, len(numbers))), generate

    return extending.intrinsic(typed)
