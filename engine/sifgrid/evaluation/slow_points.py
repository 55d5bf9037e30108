"""Shares out points that each take long: a few vectors at a time, on all the threads, and with a progress bar."""

import contextlib
import sys
import threading
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from ..compiler.kernels import MAX_LANES
from ..compiler.layout import Shape
from ..compiler.notice import SECONDS, is_watched
from ..compiler.stages import Array
from ..compiler.threads import interruptibly, share

_MOST_PIECES = 100


class Points(NamedTuple):
    places: Array  # in the flattened results
    inputs: Mapping[str, Array]  # along the same axis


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

        columns = "growing cracks", BarColumn(), MofNCompleteColumn(), TimeElapsedColumn()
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


def in_pieces(
    fill: Callable[[Mapping[str, Array], Shape, Sequence[Array | None]], None], points: Points,
    out: Sequence[Array | None],
) -> None:  # fmt: skip
    """`fill` takes the inputs of some of the points, their shape, and an array for each of `out`."""
    count = len(points.places)
    vectors = -(-count // MAX_LANES)
    with _progress(count) as advance:

        def piece(first: int, last: int) -> None:
            places = points.places[part := slice(first * MAX_LANES, last * MAX_LANES)]
            found = [None if whole is None else np.empty(places.shape, whole.dtype) for whole in out]
            fill({name: values[part] for name, values in points.inputs.items()}, places.shape, found)
            for whole, some in zip(out, found, strict=True):
                if whole is not None:
                    whole.flat[places] = some
            advance(len(places))

        interruptibly(lambda: share(piece, vectors, min(vectors, _MOST_PIECES)))
