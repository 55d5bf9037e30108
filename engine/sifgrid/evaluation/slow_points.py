"""Shares out points that each take long: a few vectors at a time, on all the threads, and with a progress bar."""

import contextlib
import sys
import threading
import time
from collections.abc import Callable, Iterator
from typing import TypeVar

from ..compiler.kernels import MAX_LANES
from ..compiler.notice import SECONDS, is_watched
from ..compiler.threads import interruptibly, share

T = TypeVar("T")
_MOST_PIECES = 100


@contextlib.contextmanager
def _progress(points: int) -> Iterator[Callable[[int], None]]:
    """A bar appears once the wait is long, unless nobody is watching or a study shows its own."""
    is_main, has_a_bar = threading.current_thread() is threading.main_thread(), hasattr(sys.stderr, "rich_proxied_file")
    if not is_main or has_a_bar or not is_watched():
        yield lambda done: None
        return
    finished, over, start = list[int](), threading.Event(), time.monotonic()

    def show() -> None:
        if over.wait(SECONDS):
            return
        from rich.console import Console
        from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeElapsedColumn

        columns = "growing cycle by cycle", BarColumn(), MofNCompleteColumn(), TimeElapsedColumn()
        with Progress(*columns, console=Console(stderr=True), transient=True) as bar:
            task = bar.add_task("", total=points)
            bar.tasks[0].start_time = start
            while not over.wait(0.2):
                bar.update(task, completed=sum(finished))

    (shower := threading.Thread(target=show, daemon=True)).start()
    try:
        yield finished.append
    finally:
        over.set()
        shower.join()


def in_pieces(work: Callable[[slice], T], points: int) -> list[T]:
    """`work` on each of the slices that make up so many points."""
    vectors = -(-points // MAX_LANES)
    with _progress(points) as advance:

        def piece(first: int, last: int) -> T:
            part = slice(first * MAX_LANES, min(last * MAX_LANES, points))
            result = work(part)
            advance(part.stop - part.start)
            return result

        return interruptibly(lambda: share(piece, vectors, min(vectors, _MOST_PIECES)))
