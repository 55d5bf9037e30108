"""One pool of threads for all kernels. numba's own pools abort under dask's threads or after a fork."""

import contextlib
import contextvars
import numbers
import os
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor, wait
from typing import Any, TypeVar

from ..errors import InputError
from . import stopping

T = TypeVar("T")
_chosen: int | None = None
_pool: ThreadPoolExecutor | None = None
_is_serial = contextvars.ContextVar("serial", default=False)


def set_threads(count: int | None) -> None:
    """Choose how many threads a large call uses.

    Parameters
    ----------
    count : int or None
        At least 1. None restores the default: the variable SIFGRID_THREADS, or else every usable core.

    Examples
    --------
    >>> import sifgrid as sg
    >>> sg.set_threads(1)
    >>> sg.get_threads()
    1
    >>> sg.set_threads(None)
    """
    global _chosen
    if count is not None and (not isinstance(count, numbers.Integral) or count < 1):
        raise InputError(f"the number of threads must be a whole number of at least 1, not {count!r}.")
    _chosen = count


def get_threads() -> int:
    """The number of threads that a large call uses.

    Returns
    -------
    int
        What `set_threads` chose, or else the variable SIFGRID_THREADS, or else the number of usable cores.

    Examples
    --------
    >>> import sifgrid as sg
    >>> sg.get_threads() >= 1
    True
    """
    if _is_serial.get():
        return 1
    if _chosen is not None:
        return _chosen
    if text := os.environ.get("SIFGRID_THREADS"):
        if not text.strip().isdecimal() or int(text) < 1:
            raise InputError(f"SIFGRID_THREADS must be a whole number of at least 1, not {text!r}.")
        return int(text)
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@contextlib.contextmanager
def serial() -> Iterator[None]:
    """Keep kernels on the calling thread, for tasks that a scheduler already runs side by side."""
    token = _is_serial.set(True)
    try:
        yield
    finally:
        _is_serial.reset(token)


def _submit(work: Callable[[], T]) -> Future[T]:
    """On another thread, which is serial if this one is, and stops when this one does."""
    global _pool
    if _pool is None:
        _pool = ThreadPoolExecutor(max_workers=256, thread_name_prefix="sifgrid")  # threads start only when needed
    return _pool.submit(contextvars.copy_context().run, work)


def _result(future: Future[T]) -> T:
    while not wait([future], timeout=0.1).done:  # on Windows, Ctrl-C does not end a wait
        pass
    return future.result()


def interruptibly(work: Callable[[], T]) -> T:
    """`work()`, for kernels that may run long. Only the main thread hears Ctrl-C, so it waits while another works."""
    if threading.current_thread() is not threading.main_thread():
        return work()
    with _helpers() as helpers:
        helpers.append(_submit(work))
        return _result(helpers[0])


@contextlib.contextmanager
def _helpers() -> Iterator[list[Future[Any]]]:
    """They write through raw addresses, which must outlive them, so the block waits for them even after Ctrl-C."""
    helpers: list[Future[Any]] = []
    try:
        with stopping.on_interrupt():
            yield helpers
    finally:
        wait(helpers)


def share(work: Callable[[int, int], T], count: int, pieces: int) -> list[T]:
    """Call `work(first, last)` on about `pieces` parts of range(count). Threads take parts as they come free."""
    size = -(-count // max(pieces, 1))
    threads, firsts = min(get_threads(), pieces) if pieces > 1 else 1, range(0, count, max(size, 1))
    # Parts that run together lie far apart. Two threads that first touch one huge page would each clear it.
    apart = max(-(-len(firsts) // threads), 1)
    starts = iter([first for turn in range(apart) for first in firsts[turn::apart]])

    def drain() -> list[T]:
        try:
            return [work(first, min(first + size, count)) for first in starts]
        finally:
            for _ in starts:  # after an error, no thread takes another part
                pass

    if threads == 1:
        return drain()
    with _helpers() as helpers:
        helpers += [_submit(drain) for _ in range(threads - 1)]
        return drain() + [result for helper in helpers for result in _result(helper)]


def _forget_pool() -> None:
    global _pool
    _pool = None


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_forget_pool)
