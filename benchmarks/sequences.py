"""How long a load history takes to read and count, and the memory that it needs: `python -m benchmarks.sequences`."""

import multiprocessing
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import psutil
import rainflow

from sifgrid.questions.life.spectra.counting import count_cycles
from sifgrid.questions.life.spectra.sequences import read_sequence

POINTS = 10_000_000
_ROWS_AT_ONCE = 100_000


def _noise(size: int, seed: int = 0) -> np.ndarray:
    """Two samples in three are turning points."""
    return np.random.default_rng(seed).normal(0.4, 0.15, size).round(5)


def _written(path: Path, header: str, row: str, *columns: np.ndarray) -> Path:
    with path.open("w") as file:
        file.write(header)
        for start in range(0, len(columns[0]), _ROWS_AT_ONCE):
            file.writelines(map(row.format, *(column[start : start + _ROWS_AT_ONCE].tolist() for column in columns)))
    return path


def _histories(folder: Path, points: int) -> Iterator[tuple[str, Any]]:
    """Each holds `points` loads in all."""
    load, half, path = _noise(points), points // 2, folder / "loads.txt"
    first, second, times = load[:half], load[half:], np.arange(points) / 100
    yield "an array", load
    yield "one bare column", _written(path, "", "{}\n", load)
    yield "CSV of time and load", _written(path, "time,load\n", "{},{}\n", times, load)
    levels = np.arange(half) + 1, np.minimum(first, second), np.maximum(first, second)
    yield "CSV of cycle, min and max", _written(path, "Cycle,Min,Max\n", "{},{},{}\n", *levels)
    yield "a DataFrame of two loads", pd.DataFrame({"tension": first, "bearing": first + second})


def _seconds(work: Callable[[], object]) -> float:
    start = time.process_time()
    work()
    return time.process_time() - start


def _measure(history: Any) -> tuple[float, float]:
    """The processor's seconds, and the megabytes that are added at the peak."""
    count_cycles(_noise(1_000_000))  # loads the compiled loop
    process, done = psutil.Process(), threading.Event()
    sizes = [process.memory_info().rss]

    def watch() -> None:
        while not done.wait(0.01):
            sizes.append(process.memory_info().rss)

    threading.Thread(target=watch).start()
    try:
        return _seconds(lambda: read_sequence(history)), (max(sizes) - sizes[0]) / 1e6
    finally:
        done.set()


def main(points: int = POINTS) -> None:
    load = _noise(points // 10)
    count_cycles(load)
    ours, theirs = _seconds(lambda: count_cycles(load)), _seconds(lambda: list(rainflow.extract_cycles(load)))
    print(f"counting {len(load):,} samples: {ours:.3f} s, and {theirs:.3f} s by the package rainflow")
    with tempfile.TemporaryDirectory() as folder:
        for name, history in _histories(Path(folder), points):
            with multiprocessing.get_context("spawn").Pool(1) as pool:  # a new process has no freed memory to reuse
                seconds, megabytes = pool.apply(_measure, (history,))
            print(f"{points:,} loads as {name}: {seconds:.2f} s, {megabytes:,.0f} MB")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
