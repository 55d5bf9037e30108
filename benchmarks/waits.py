"""What a user of `sg.life` waits for besides the arithmetic: the first compile, a new table, and Ctrl-C."""

import _thread
import gc
import os
import signal
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
import psutil

import sifgrid as sg
from sifgrid.questions.life.rates.table_files import read_rate_table
from sifgrid.questions.life.spectra.blocks import read_block

from .start import TRIVIAL, seconds_of
from .timing import Row

FIRST, OTHER, HISTORY = "first life ÷ trivial", "other options ÷ trivial", "history ÷ trivial"
MILLISECONDS, MEGABYTES, TO_STOP = "ms beyond reading it", "MB for 1,000", "seconds to stop"
MOST_FOR_A_LIFE: dict[str, float] = {FIRST: 5, OTHER: 2.5, HISTORY: 2.5}
MOST_FOR_A_TABLE: dict[str, float] = {MILLISECONDS: 50, MEGABYTES: 50}
TO_FAILURE = "to failure ÷ first life"
MOST_TO_FAILURE: dict[str, float] = {TO_FAILURE: 2}
MOST_TO_STOP: dict[str, float] = {TO_STOP: 2}

_PARIS = "law='paris', coefficient=1e-10, exponent=3"
_NASGRO = (
    "law='nasgro', coefficient=5e-11, exponent=3, toughness_exponent=1, constraint_factor=2, threshold_exponent=0.5, "
    "delta_k0=3, cth_plus=1.5, cth_minus=0.1, intrinsic_size=3.8e-5"
)
_BLOCK = "block=[(1, 0, 1), (0.5, 0.1, 9)]"
_WILLENBORG = "retardation='willenborg', shutoff_ratio=3, constraint=1, yield_strength=450"
_CRACK = "a=5e-4, c=5e-4, t=0.006, tension=100, toughness=40, outside='ignore'"
_HOLE = f"'offset_hole_corner_crack', {_CRACK}, D=0.008, b=0.02, W=0.08, bearing=50"
_PIPE = f"'cylinder_circumferential_surface_crack', {_CRACK}, R=0.05, side='inside', bending=30, pressure=5"
_RESIDUAL = ", ".join(f"residual_{n}=10" for n in range(5))
# Each life, and then the same with other options. The last two have the most code of any in the catalogue.
LIVES = {
    "offset hole, two loads and a toughness": (
        f"sg.life({_HOLE}, {_PARIS})",
        f"sg.life({_HOLE}, {_PARIS}, final_size=0.004)",
        f"sg.life({_HOLE}, {_PARIS}, {_BLOCK})",
    ),
    "offset hole, three loads, NASGRO's law and a block": (
        f"sg.life({_HOLE}, bending=20, {_NASGRO}, {_BLOCK})",
        f"sg.life({_HOLE}, bending=20, {_PARIS}, final_size=0.004)",
    ),
    "pipe, three loads, a residual stress, NASGRO's law and a block": (
        f"sg.life({_PIPE}, {_RESIDUAL}, {_NASGRO}, {_BLOCK})",
        f"sg.life({_PIPE}, {_RESIDUAL}, {_PARIS}, final_size=0.004)",
    ),
}


_TIMED_HISTORY = "; import time; start = time.perf_counter(); grown.history(); print(time.perf_counter() - start)"


def _seconds_of_history(life: str, cache: str) -> float:
    """Of that call alone, which imports xarray too."""
    code, environment = (
        f"import sifgrid as sg; grown = {life}{_TIMED_HISTORY}",
        os.environ | {"SIFGRID_CACHE_DIR": cache},
    )
    return float(subprocess.check_output([sys.executable, "-c", code], env=environment))


def first_life(label: str, runs: int = 3) -> Row:
    """Each life is a whole new process. The first has an empty cache, and the others have what it left."""
    ratios, lives = [], [f"import sifgrid as sg; {life}" for life in LIVES[label]]
    for _ in range(runs):
        with tempfile.TemporaryDirectory() as cache:
            trivial, first, *others = (seconds_of(code, cache) for code in (TRIVIAL, *lives))
            history = _seconds_of_history(LIVES[label][0], cache)
        ratios.append((first, first / trivial, max(others) / trivial, history / trivial))
    return Row(label, dict(zip(("seconds", FIRST, OTHER, HISTORY), np.median(ratios, axis=0).tolist(), strict=True)))


def first_life_to_failure(runs: int = 3) -> Row:
    """With `continuing_size`, and with retardation, over the same life without. Each has an empty cache."""

    def seconds(*inputs: str) -> float:
        with tempfile.TemporaryDirectory() as cache:
            return seconds_of(f"import sifgrid as sg; sg.life({', '.join((_HOLE, _PARIS, *inputs))})", cache)

    times = np.array(
        [[seconds(), seconds("continuing_size=1.27e-4"), seconds(_BLOCK, _WILLENBORG)] for _ in range(runs)]
    )
    _, to_failure, retarded = np.median(times / times[:, :1], axis=0)
    return Row("the same offset hole", {TO_FAILURE: to_failure, "retarded ÷ first life": retarded})


def _grow(**table: Any) -> Any:
    crack: dict[str, Any] = {"a": 0.001, "W": 0.1, "tension": 100, "final_size": 0.02, "outside": "ignore"}
    law: dict[str, Any] = (
        {"law": "table"} if "rate_table" in table else {"law": "paris", "coefficient": 1e-10, "exponent": 3}
    )
    return sg.life("center_crack", **crack, **law, **table)


def new_tables(name: str, rows: int = 1000) -> Row:
    """A life under each of 1,000 blocks or rate tables that it has not met before."""
    random, ranges = np.random.default_rng(0), np.geomspace(1, 100, rows)
    makers: dict[str, Callable[[], Any]] = {
        "block": lambda: random.uniform((0.5, 0, 1), (1, 0.4, 9), (rows, 3)),
        "rate_table": lambda: np.column_stack([ranges, random.uniform(1e-10, 2e-10) * ranges**3]),
    }
    read, make, beyond = read_block if name == "block" else read_rate_table, makers[name], []
    _grow(**{name: make()})
    gc.collect()
    before = psutil.Process().memory_info().rss
    for _ in range(1000):
        table, start = make(), time.perf_counter()
        read(table)
        middle = time.perf_counter()
        _grow(**{name: table})
        beyond.append(time.perf_counter() - middle - (middle - start))
    gained = (psutil.Process().memory_info().rss - before) / 1e6
    return Row(
        f"a new {name} of {rows:,} rows", {MILLISECONDS: 1e3 * float(np.median(beyond)), MEGABYTES: max(gained, 0)}
    )


def interrupt(rows: int = 10_000) -> Row:
    """Ctrl-C, a second into lives that would take minutes."""
    block = np.column_stack([np.linspace(0.1, 1, rows), np.zeros(rows), np.ones(rows)])
    _grow(block=block[-1:], threshold=2.0)
    signal.signal(signal.SIGINT, signal.default_int_handler)  # a shell starts a background job with it ignored
    threading.Timer(1, _thread.interrupt_main).start()
    start = time.perf_counter()
    try:
        _grow(block=block, threshold=np.full(100_000, 2.0))
    except KeyboardInterrupt:
        return Row(f"Ctrl-C under a block of {rows:,} rows", {TO_STOP: time.perf_counter() - start - 1})
    raise AssertionError("the lives were not interrupted")


def waits() -> Iterator[Row]:
    yield from map(first_life, LIVES)
    yield first_life_to_failure()
    yield from map(new_tables, ("block", "rate_table"))
    yield interrupt()
