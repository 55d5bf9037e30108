"""Hands tasks to dask a batch at a time, so that the graph stays small however many there are."""

import contextlib
import contextvars
import functools
import itertools
import pickle
import sys
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import dask.threaded
from dask.task_spec import Task

from ..compiler import stopping
from ..compiler.threads import get_threads, serial
from ..errors import InputError
from ..files.writing import need
from ..version import __version__
from .versions import check_this_worker, check_workers

Job = tuple[int, Callable[[], Any]]
SharingJob = tuple[int, Callable[[Any], Any]]  # it takes what all the jobs share
_BATCH = 512
_WAIT_FOR_A_WORKER = 24 * 3600  # seconds, since a cluster's workers may be in a queue
_MOST_IN_A_TASK = 2**18  # bytes


def active_client() -> Any:
    """The user's dask.distributed client, if there is one."""
    try:
        return sys.modules["distributed"].get_client() if "distributed" in sys.modules else None
    except ValueError:
        return None


def _is_in_a_task() -> bool:
    try:
        return "distributed" in sys.modules and sys.modules["distributed"].get_worker() is not None
    except ValueError:
        return False


@contextlib.contextmanager
def cluster(workers: int | None, address: str | None) -> Iterator[None]:
    """Make a client active: of a new local cluster, or of the scheduler at `address`."""
    if workers is None and address is None:
        yield
        return
    if workers is not None and address is not None:
        raise InputError("give --workers or --scheduler, not both.")
    distributed = need("distributed", "cluster", "a cluster")
    local = {"n_workers": workers, "threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}
    try:
        client = distributed.Client(**local) if address is None else distributed.Client(address, timeout=15)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot reach a scheduler at {address or 'this machine'}: {error}") from None
    with client:
        yield


def _on_one_thread(job: Callable[[], Any]) -> Any:
    with serial():
        return job()


def _on_a_worker(version: str, job: Callable[[Any], Any], shared: Any) -> Any:
    check_this_worker(version)  # it may have joined since the run began
    return _on_one_thread(functools.partial(job, shared))


def run_all(sharing: Iterable[SharingJob], shared: Any, count: int, done: Callable[[int, Any], None]) -> None:
    """Call `done(number, result)` on this thread as each of the `count` jobs ends."""
    jobs = ((number, functools.partial(job, shared)) for number, job in sharing)
    if _is_in_a_task():  # waiting for other tasks could take every thread of the cluster, and never end
        for number, job in jobs:
            done(number, _on_one_thread(job))
    elif (client := active_client()) is not None:
        check_workers(client)
        _on_cluster(client, iter(sharing), shared, done)
    elif count == 1:  # the kernels' own threads do better here
        for number, job in jobs:
            done(number, job())
    else:
        _on_threads(iter(jobs), done)


def _on_threads(jobs: Iterator[Job], done: Callable[[int, Any], None]) -> None:
    # dask takes a callback as (start, start_state, pretask, posttask, finish). Its class acts on every thread.
    callback = None, None, None, lambda key, result, *_: done(key[1], result), None
    # Leaving the block waits for running tasks, so none is still writing when the store's lock is released.
    with ThreadPoolExecutor(get_threads()) as pool, stopping.on_interrupt():
        while batch := list(itertools.islice(jobs, _BATCH)):
            # Each task gets a copy of this thread's context, by which Ctrl-C stops its kernels.
            tasks = ((n, functools.partial(contextvars.copy_context().run, _on_one_thread, job)) for n, job in batch)
            graph = {("chunk", n): Task(("chunk", n), task) for n, task in tasks}
            dask.threaded.get(graph, list(graph), pool=pool, callbacks=[callback])


def _is_large(shared: Any) -> bool:
    arrays: list[pickle.PickleBuffer] = []
    rest = pickle.dumps(shared, protocol=5, buffer_callback=arrays.append)
    return len(rest) + sum(array.raw().nbytes for array in arrays) > _MOST_IN_A_TASK


def _on_cluster(client: Any, jobs: Iterator[SharingJob], shared: Any, done: Callable[[int, Any], None]) -> None:
    from distributed import as_completed

    if _is_large(shared):  # such as a long load history, which must travel once and not with every task
        shared = client.scatter(shared, broadcast=True, hash=False, timeout=_WAIT_FOR_A_WORKER)
    numbers, running = {}, as_completed()

    def submit(count: int) -> None:
        for number, job in itertools.islice(jobs, count):
            future = client.submit(_on_a_worker, __version__, job, shared, pure=False)
            numbers[future] = number
            running.add(future)

    try:
        submit(max(_BATCH, 4 * sum(client.nthreads().values())))
        for future in running:
            done(numbers[future], future.result())
            del numbers[future]
            submit(1)
    finally:
        if numbers:
            client.cancel(list(numbers))
