"""The committed solves: their files, and a run that adds the missing ones and can be stopped at any time."""

import csv
import multiprocessing
import os
import time
from collections.abc import Callable, Iterable
from concurrent.futures import ProcessPoolExecutor, as_completed
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np

from .cracks import FINE, STANDARD
from .families import Family, Shape
from .front import Betas
from .plane import Fineness

REPOSITORY = Path(__file__).parents[2]
# One thread a process, and a heap that keeps its pages: page faults would double the time.
_WORKER_SETTINGS = {
    "OPENBLAS_NUM_THREADS": "1",
    "MALLOC_MMAP_THRESHOLD_": "4000000000",
    "MALLOC_TRIM_THRESHOLD_": "4000000000",
}


class Fronts(NamedTuple):
    shapes: list[Shape]
    phi_deg: np.ndarray
    beta: np.ndarray  # [shape, angle]


@dataclass(frozen=True)
class Solves:
    """A file has a row for each shape and load, and a column for each φ in degrees."""

    folder: Path
    shapes: Callable[[Family], list[Shape]]
    mesh: Fineness
    phi_deg: tuple[float, ...]

    def paths(self, family: Family) -> list[Path]:
        return [self.folder / f"{family.name}{cracks}.csv" for cracks in (("_1", "_2") if family.hole else ("",))]

    def angles(self, family: Family) -> np.ndarray:
        low, high = family.angles_deg
        return np.array([phi for phi in self.phi_deg if low <= phi <= high], float)

    def read(self, family: Family, cracks: int = 1) -> dict[str, Fronts]:
        """By load."""
        path, size = self.paths(family)[cracks - 1], family.dimensions
        lines = path.read_text(encoding="utf-8").splitlines() if path.exists() else []
        loads: dict[str, dict[Shape, list[str]]] = {}
        for row in csv.reader(lines[1:]):
            loads.setdefault(row[size], {})[Shape(*map(float, row[:size]))] = row[size + 1 :]
        return {
            load: Fronts(sorted(rows), self.angles(family), np.array([rows[shape] for shape in sorted(rows)], float))
            for load, rows in loads.items()
        }

    def missing(self, family: Family) -> list[Shape]:
        last = self.read(family, len(self.paths(family)))
        done = set(last["tension"].shapes) if last else set()
        return [shape for shape in self.shapes(family) if shape not in done]

    def add(self, family: Family, shape: Shape, answers: list[Betas]) -> None:
        self.folder.mkdir(parents=True, exist_ok=True)
        header = [*Shape._fields[: family.dimensions], "load", *(f"{phi:g}" for phi in self.angles(family))]
        place = [f"{value:g}" for value in shape[: family.dimensions]]
        for path, found in zip(self.paths(family), answers, strict=True):
            rows = [[*place, load, *(f"{value:.5g}" for value in beta)] for load, beta in found.items()]
            text = "".join(",".join(row) + "\n" for row in ([] if path.exists() else [header]) + rows)
            with path.open("a", encoding="utf-8", newline="\n") as file:
                file.write(text)  # in one piece, so that a stopped run leaves whole shapes

    def run(self, families: Iterable[Family], processes: int) -> bool:
        """Solves what the files lack, all the families abreast, and says whether every solve succeeded."""
        jobs = [(family, self.missing(family)) for family in families]
        queue = [(i / len(shapes), family, shape) for family, shapes in jobs for i, shape in enumerate(shapes)]
        os.environ.update(_WORKER_SETTINGS)
        pool = ProcessPoolExecutor(processes, multiprocessing.get_context("spawn"))
        started, failures = time.monotonic(), 0
        try:
            futures = {
                pool.submit(family.solve, shape, self.angles(family), self.mesh): (family, shape)
                for _, family, shape in sorted(queue, key=lambda job: job[0])
            }
            for count, future in enumerate(as_completed(futures), 1):
                family, shape = futures[future]
                progress = f"{count}/{len(queue)} at {time.monotonic() - started:.0f} s: {family.name} {tuple(shape)}"
                try:
                    self.add(family, shape, future.result())
                except ValueError as error:
                    progress, failures = f"{progress} failed: {error}", failures + 1
                print(progress, flush=True)
        finally:
            pool.shutdown(cancel_futures=True)
        return not failures


FITTING = Solves(
    Path(__file__).parent / "solves",
    Family.fitting_shapes,
    STANDARD,
    (0, 1.5, 3, 5, 8, 12, 17, 23, 30, 37, 45, 53, 60, 67, 73, 78, 82, 85, 87, 88.5, 90),
)
CHECKING = Solves(
    REPOSITORY / "tests" / "reference" / "solid",
    Family.checking_shapes,
    FINE,
    (0, 1, 3, 4, 6.5, 10, 14.5, 20, 26, 33, 41, 49, 57, 64, 70, 75.5, 80, 83.5, 86, 87, 89, 90),
)
