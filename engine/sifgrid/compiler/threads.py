"""One pool of threads for all kernels. numba's own pools abort under dask's threads or after a fork."""

import contextlib
import numbers
import os
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from typing import TypeVar

from ..errors import InputError

T = TypeVar("T")
_chosen: int | None = None
_pool: ThreadPoolExecutor | None = None
_local = threading.local()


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
    if getattr(_local, "serial", False):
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
    previous, _local.serial = getattr(_local, "serial", False), True
    try:
        yield
    finally:
        _local.serial = previous


def share(work: Callable[[int, int], T], count: int, pieces: int) -> list[T]:
    """Call `work(first, last)` on about `pieces` parts of range(count). Threads take parts as they come free."""
    global _pool
    size = -(-count // max(pieces, 1))
    threads, firsts = min(get_threads(), pieces) if pieces > 1 else 1, range(0, count, max(size, 1))
    # Parts that run together lie far apart. Two threads that first touch one huge page would each clear it.
    apart = max(-(-len(firsts) // threads), 1)
    starts = iter([first for turn in range(apart) for first in firsts[turn::apart]])

    def drain() -> list[T]:
        return [work(first, min(first + size, count)) for first in starts]

    if threads == 1:
        return drain()
    if _pool is None:
        _pool = ThreadPoolExecutor(max_workers=256, thread_name_prefix="sifgrid")  # threads start only when needed
    helpers = [_pool.submit(drain) for _ in range(threads - 1)]
    try:
        results = drain()
    finally:
        # After Ctrl-C too: the helpers write through raw addresses, which must outlive them.
        for _ in starts:
            pass
        wait(helpers)
    return results + [result for helper in helpers for result in helper.result()]


def _forget_pool() -> None:
    global _pool
    _pool = None


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_forget_pool)
