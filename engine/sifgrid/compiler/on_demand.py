"""Links a subroutine that is compiled only when a running kernel first calls it."""

import ctypes
import math
from collections.abc import Callable

from .code import INT64, Code, Word
from .machine_code import linked

_SUBROUTINE = ctypes.CFUNCTYPE(ctypes.c_int64, ctypes.c_int64, ctypes.c_int64)  # of its frame and the stop word
_kept: dict[object, tuple[ctypes.c_int64, object]] = {}  # what the stubs point to


def link_on_demand(key: object, make: Callable[[], int], results: range) -> None:
    """`key` names a stub, which calls whatever a slot holds: at first Python, and from then on what `make` compiled.

    `results` are the floats of the frame that the subroutine fills.
    """

    def first_call(frame: int, stop: int) -> int:
        # No error can pass up through a kernel, so one must leave results that are no numbers.
        (ctypes.c_double * results.stop).from_address(frame)[results.start :] = [math.nan] * len(results)
        slot.value = make()
        return int(_SUBROUTINE(slot.value)(frame, stop))

    def write(code: Code, frame: Word, stop: Word) -> None:
        code.call(Word(code.builder, INT64(ctypes.addressof(slot))).watched(), frame, stop)

    callback = _SUBROUTINE(first_call)
    slot = ctypes.c_int64(ctypes.cast(callback, ctypes.c_void_p).value or 0)
    slot, _ = _kept.setdefault(key, (slot, callback))  # another thread may have been first
    linked(key, write, words=2, is_kept=False)
