"""Solves many parts on every core.

A solve is mostly Python, so threads would wait for one another. Each core gets a plain Python process instead, which
needs nothing of the caller's script. They start only once the work has proved long enough to repay that.
"""

from __future__ import annotations

import contextlib
import os
import pickle
import queue
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from .problem import Model, Problem
from .tips import solve_tips

Task = tuple[Model, Sequence[Mapping[str, Any]], float]  # a part, its cases of loading, and rtol
Outcome = tuple[np.ndarray, np.ndarray] | Exception  # K [case, tip] and its error, or why there is none
_WORTH_WORKERS = 1.5  # seconds of solving
_ONE_THREAD = dict.fromkeys(("OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"), "1")


def _solved(task: Task) -> Outcome:
    try:
        found = solve_tips(Problem(*task))
    except Exception as fault:
        return fault
    return found.k, found.error


def serve() -> None:
    """A worker's whole life. It ends when its input closes, so it cannot outlive its parent."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    source, sink = sys.stdin.buffer, sys.stdout.buffer
    outcome: Outcome | None = None  # which says that it is ready
    with contextlib.suppress(EOFError, OSError):
        while True:
            pickle.dump(outcome, sink)
            sink.flush()
            outcome = _solved(pickle.load(source))


class Workers(contextlib.AbstractContextManager["Workers"]):
    def __init__(self, count: int) -> None:
        self._count, self._spent = count, 0.0
        self._processes: list[subprocess.Popen[bytes]] = []
        self._threads: list[threading.Thread] = []
        self._ready: set[int] = set()
        self._tasks: queue.SimpleQueue[tuple[int, Task] | None] = queue.SimpleQueue()
        self._outcomes: queue.SimpleQueue[tuple[int, Outcome]] = queue.SimpleQueue()

    def __exit__(self, *_: object) -> None:
        for process in self._processes:
            process.kill()
            self._tasks.put(None)
        for thread in self._threads:
            thread.join()

    def _start(self, count: int) -> None:
        environment = {**os.environ, **_ONE_THREAD, "PYTHONPATH": os.pathsep.join(filter(None, sys.path))}
        command = [sys.executable, "-P", "-c", f"from {__name__} import serve; serve()"]
        with contextlib.suppress(OSError):  # the caller then does the work itself
            for _ in range(count):
                pipes: dict[str, Any] = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
                self._processes.append(process := subprocess.Popen(command, env=environment, **pipes))
                self._threads.append(threading.Thread(target=self._feed, args=(process,), daemon=True))
                self._threads[-1].start()

    def _feed(self, process: subprocess.Popen[bytes]) -> None:
        assert process.stdin and process.stdout
        taken = None
        with contextlib.suppress(Exception), process:
            try:
                pickle.load(process.stdout)
                self._ready.add(process.pid)
                while taken := self._tasks.get():
                    pickle.dump(taken[1], process.stdin)
                    process.stdin.flush()
                    self._outcomes.put((taken[0], pickle.load(process.stdout)))
            finally:  # a task that could not be sent, or whose worker died, goes to another
                self._ready.discard(process.pid)
                process.kill()
                if taken:
                    self._tasks.put(taken)

    def solve(self, tasks: Sequence[Task], on_each: Callable[[], object]) -> list[Outcome]:
        for numbered in enumerate(tasks):
            self._tasks.put(numbered)
        found: dict[int, Outcome] = {}
        while len(found) < len(tasks):
            with contextlib.suppress(queue.Empty):
                if self._ready or not self._outcomes.empty():
                    number, outcome = self._outcomes.get(timeout=0.1)
                else:
                    number, outcome = self._solve_here(len(tasks) - len(found))
                found[number] = outcome
                on_each()
        return [found[number] for number in range(len(tasks))]

    def _solve_here(self, left: int) -> tuple[int, Outcome]:
        taken, start = self._tasks.get(timeout=0.1), time.perf_counter()
        assert taken
        outcome = _solved(taken[1])
        self._spent += (seconds := time.perf_counter() - start)
        if self._count > 1 and self._spent > 0.2 and self._spent + left * seconds > _WORTH_WORKERS:
            self._start(min(self._count, max(left, 2)))
            self._count = 0
        return taken[0], outcome
