"""Times rivals in turn, so that a noisy spell slows them all alike, and checks that they agree."""

import contextlib
import time
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

import sifgrid as sg

Call = Callable[[], Any]
RUNS = 5


class Row(NamedTuple):
    """One line of a benchmark: a label, and its figures by column."""

    label: str
    figures: dict[str, float]


def best_times(*calls: Call, rounds: int = 5, least: float = 0.02) -> list[float]:
    """The least time of each call. In each round it repeats for `least` seconds, and runs at least twice.

    A virtual machine takes idle pages back, so a first call can be several times slower than the next.
    """
    best = [np.inf] * len(calls)
    for _ in range(rounds):
        for i, call in enumerate(calls):
            times: list[float] = []
            end = time.perf_counter() + least
            while len(times) < 2 or time.perf_counter() < end:
                start = time.perf_counter()
                call()
                times.append(time.perf_counter() - start)
            best[i] = min(best[i], *times)
    return best


def with_range(runs: ArrayLike) -> dict[str, float]:
    """For a figure that swings from run to run."""
    return dict(zip(("median", "least", "most"), np.quantile(np.asarray(runs), [0.5, 0, 1]).tolist(), strict=True))


def settle_allocator() -> None:
    """Make glibc keep freed memory, as it does in any process that has dropped one large array.

    Until then NumPy's temporaries fault their pages in on every call, which can double its time and flatter us.
    """
    np.empty(30_000_000, np.uint8)


def check_same(ours: Any, theirs: Any, rtol: float = 1e-9) -> None:
    """Errors are measured against the typical value too, since a bending β crosses zero."""
    theirs = np.broadcast_to(theirs, np.shape(ours))
    np.testing.assert_allclose(ours, theirs, rtol=rtol, atol=rtol * np.nanmean(abs(theirs)))


def on_threads(count: int, call: Call) -> Call:
    def run() -> Any:
        with threads(count):
            return call()

    return run


@contextlib.contextmanager
def threads(count: int) -> Iterator[None]:
    sg.set_threads(count)
    try:
        yield
    finally:
        sg.set_threads(None)


def print_table(title: str, rows: Sequence[Row]) -> None:
    """In Markdown, so that the performance page can take it as it is."""
    columns = list(dict.fromkeys(name for row in rows for name in row.figures))
    print(f"\n| {title} | {' | '.join(columns)} |\n|---|{'---:|' * len(columns)}")
    for label, figures in rows:
        cells = (
            f"{figures[name]:.{0 if figures[name] >= 100 else 1 if figures[name] >= 10 else 2}f}"
            if name in figures
            else ""
            for name in columns
        )
        print(f"| {label} | {' | '.join(cells)} |", flush=True)
