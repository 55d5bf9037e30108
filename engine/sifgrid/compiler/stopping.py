"""Ends the kernels that other threads are running for a call, when Ctrl-C has ended that call."""

import contextlib
import ctypes
from collections.abc import Iterator
from contextvars import ContextVar

_NEVER_SET = ctypes.c_int64(0)
NEVER = ctypes.addressof(_NEVER_SET)
# The driver and every long loop watch this word. A thread that runs in a copy of the context shares it.
_flag: ContextVar[ctypes.c_int64] = ContextVar("stop", default=_NEVER_SET)


@contextlib.contextmanager
def on_interrupt() -> Iterator[None]:
    """If the block is interrupted, so are the kernels of all the threads that it gave its context to."""
    flag = ctypes.c_int64(0) if _flag.get() is _NEVER_SET else _flag.get()
    token = _flag.set(flag)
    try:
        yield
    except (KeyboardInterrupt, SystemExit):
        flag.value = 1
        raise
    finally:
        _flag.reset(token)


def address() -> int:
    return ctypes.addressof(_flag.get())


def raise_if_stopped() -> None:
    """What a stopped kernel has written is meaningless, and must never be used or stored."""
    if _flag.get().value:
        raise KeyboardInterrupt
