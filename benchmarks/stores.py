"""Sweeps larger than memory. Each runs in a process of its own, so that its peak memory is its alone."""

import functools
import math
import multiprocessing
import re
import shutil
import tempfile
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from pathlib import Path
from typing import Any

import numpy as np
import zarr
from zarr.codecs import BloscCodec, ZstdCodec

import sifgrid as sg
from sifgrid.sweeps.chunks import CODECS

from .core import HOLE_GRID
from .timing import Row

_IN_USE = "Blosc LZ4 with shuffle"
_CODECS = {
    "none": None,
    _IN_USE: CODECS,
    "Blosc Zstd": BloscCodec(cname="zstd", clevel=1),
    "Zstd": ZstdCodec(),
}


def _axes(points: float) -> dict[str, Any]:
    each = round((points / (16 * 32 * 46)) ** 0.5)
    return HOLE_GRID | {"a_over_c": np.linspace(0.2, 2, each), "a_over_t": np.linspace(0.01, 0.8, each)}


def _timed(*writers: Callable[[Path], Any], rounds: int = 4) -> list[float]:
    """The least time of each. They take turns, so that a noisy spell slows them alike."""
    times = np.empty((rounds, len(writers)))
    with tempfile.TemporaryDirectory() as folder:
        for turn, number in np.ndindex(times.shape):
            shutil.rmtree(path := Path(folder) / "result.zarr", ignore_errors=True)
            start = time.perf_counter()
            writers[number](path)
            times[turn, number] = time.perf_counter() - start
    return times.min(axis=0).tolist()


def _sweeper(points: float, max_over: str | None = None) -> Callable[[Path], Any]:
    sg.set_threads(2)
    return lambda path: sg.sweep("hole_corner_crack", cracks=1, max_over=max_over, output=path, **_axes(points))


def _size(points: float) -> int:
    return math.prod(len(axis) for axis in _axes(points).values())


def _sweep(points: float, max_over: str | None) -> tuple[float, float]:
    """Nanoseconds a point, and the peak memory in MB."""
    return 1e9 * _timed(_sweeper(points, max_over))[0] / _size(points), peak_megabytes()


def peak_megabytes() -> float:
    """Linux only. `ru_maxrss` will not do: a new process inherits its parent's."""
    return 1.024e-3 * int(re.findall(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[0])


def _write_alone(points: float) -> list[Row]:
    """The sweep, and for each codec the writing of the same data from memory in the same chunks, on 2 threads."""
    lazy = sg.sweep("hole_corner_crack", cracks=1, chunks="auto", **_axes(points))
    data, chunks = sg.sweep("hole_corner_crack", cracks=1, **_axes(points)), lazy["beta"].data.chunksize
    sizes = {}

    def write(codec: str, path: Path) -> None:
        for name, variable in data.data_vars.items():
            array = zarr.create_array(
                path / str(name), shape=variable.shape, dtype=variable.dtype, chunks=chunks, compressors=_CODECS[codec],
                config={"write_empty_chunks": True},
            )  # fmt: skip
            regions = [
                tuple(slice(i * n, (i + 1) * n) for i, n in zip(index, chunks, strict=True))
                for index in np.ndindex(array.cdata_shape)
            ]
            with ThreadPoolExecutor(2) as pool:
                list(pool.map(array.__setitem__, regions, (variable.values[region] for region in regions)))
        sizes[codec] = sum(file.stat().st_size for file in path.rglob("*")) / _size(points)

    times = _timed(_sweeper(points), *(functools.partial(write, codec) for codec in _CODECS), rounds=6)
    whole, *others = (1e9 * taken / _size(points) for taken in times)
    alone = dict(zip(_CODECS, others, strict=True))
    return [
        Row("2e8 points, written whole; ratio to writing alone", {"ns": whole, "ratio": whole / alone[_IN_USE]}),
        *(
            Row(f"writing alone, codec: {codec}", {"ns": alone[codec], "bytes a point": sizes[codec]})
            for codec in alone
        ),
    ]


def apart(function: Callable[..., Any], *arguments: Any) -> Any:
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(function, *arguments).result()


def stores() -> Iterator[Row]:
    small, large = (apart(_sweep, points, "phi_deg") for points in (1e8, 1e9))
    yield Row("1e8 points, reduced over φ", {"ns": small[0], "peak MB": small[1]})
    yield Row(
        "1e9 points, reduced over φ; ratio to 1e8", {"ns": large[0], "peak MB": large[1], "ratio": large[0] / small[0]}
    )
    whole, *alone = apart(_write_alone, 2e8)
    yield Row(whole.label, whole.figures | {"peak MB": apart(_sweep, 2e8, None)[1]})
    yield from alone
