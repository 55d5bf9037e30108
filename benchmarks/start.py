"""The first call of a new process with an empty cache, against a process that compiles one trivial function."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator

from .timing import RUNS, Row, with_range

TRIVIAL = "import numba; numba.njit(lambda x: x + 1)(1.0)"
_CRACK = "'surface_crack', a=np.linspace(0.1, 1, 100), c=2, t=5, W=50, phi_deg=45"
_FIRST_CALLS = {
    "an array call": f"sg.beta({_CRACK}, fit='handbook')",
    "the same by elasticity": f"sg.beta({_CRACK}, fit='elasticity')",
    "a kernel": "sg.kernel('surface_crack', fit='handbook')",
}


def seconds_of(code: str, cache: str) -> float:
    start = time.perf_counter()
    subprocess.run([sys.executable, "-c", code], env=os.environ | {"SIFGRID_CACHE_DIR": cache}, check=True)
    return time.perf_counter() - start


def _seconds(code: str) -> float:
    with tempfile.TemporaryDirectory() as cache:
        return seconds_of(code, cache)


def first_call(label: str = "an array call", runs: int = RUNS) -> Row:
    code = f"import numpy as np, sifgrid as sg; {_FIRST_CALLS[label]}"
    pairs = [(_seconds(code), _seconds(TRIVIAL)) for _ in range(runs)]
    seconds = min(ours for ours, _ in pairs)
    return Row(label, {"seconds": seconds, **with_range([ours / trivial for ours, trivial in pairs])})


def start() -> Iterator[Row]:
    yield from map(first_call, _FIRST_CALLS)
