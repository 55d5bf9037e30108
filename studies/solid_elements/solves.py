"""The committed solves: their files, and a run that adds the missing ones and can be stopped at any time."""

import csv
import multiprocessing
import os
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor, as_completed
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from . import face_stresses
from .cracks import FINE, STANDARD
from .families import Family, Fronts, Shape
from .front import Betas
from .plane import Fineness

REPOSITORY = Path(__file__).parents[2]
# One thread a process, and a heap that keeps its pages: page faults would double the time.
WORKER_SETTINGS = {
    "OPENBLAS_NUM_THREADS": "1",
    "MALLOC_MMAP_THRESHOLD_": "4000000000",
    "MALLOC_TRIM_THRESHOLD_": "4000000000",
}


def _under_its_loads(family: Family, shape: Shape, phi_deg: np.ndarray, mesh: Fineness) -> list[Betas]:
    return family.solve(shape, phi_deg, mesh)


@dataclass(frozen=True)
class Solves:
    """A file has a row for each shape and load, and a column for each φ in degrees."""

    folder: Path
    wanted: Callable[[Family, dict[str, Fronts]], list[Shape]]  # given what is solved so far
    mesh: Fineness
    phi_deg: tuple[float, ...]
    solve: Callable[[Family, Shape, np.ndarray, Fineness], list[Betas]] = _under_its_loads

    def paths(self, family: Family) -> list[Path]:
        return [self.folder / (f"{family.name}_{n}.csv" if n else f"{family.name}.csv") for n in family.crack_counts]

    def angles(self, family: Family) -> np.ndarray:
        low, high = family.angles_deg
        return np.array([phi for phi in self.phi_deg if low <= phi <= high], float)

    def read(self, family: Family, cracks: int | None = None) -> dict[str, Fronts]:
        """By load."""
        path, size = self.paths(family)[(cracks or 1) - 1], family.dimensions
        lines = path.read_text(encoding="utf-8").splitlines() if path.exists() else []
        loads: dict[str, dict[Shape, list[str]]] = {}
        for row in csv.reader(lines[1:]):
            loads.setdefault(row[size], {})[family.shape_type(*map(float, row[:size]))] = row[size + 1 :]
        return {
            load: Fronts(sorted(rows), self.angles(family), np.array([rows[shape] for shape in sorted(rows)], float))
            for load, rows in loads.items()
        }

    def done(self, family: Family) -> set[Shape]:
        return {shape for fronts in self.read(family, family.crack_counts[-1]).values() for shape in fronts.shapes}

    def missing(self, family: Family) -> list[Shape]:
        solved, done = self.read(family, family.crack_counts[-1]), self.done(family)
        return [shape for shape in self.wanted(family, solved) if shape not in done]

    def add(self, family: Family, shape: Shape, answers: list[Betas]) -> None:
        self.folder.mkdir(parents=True, exist_ok=True)
        header = [*shape._fields[: family.dimensions], "load", *(f"{phi:g}" for phi in self.angles(family))]
        place = [f"{value:g}" for value in shape[: family.dimensions]]
        for path, found in zip(self.paths(family), answers, strict=True):
            rows = [[*place, load, *(f"{value:.5g}" for value in beta)] for load, beta in found.items()]
            text = "".join(",".join(row) + "\n" for row in ([] if path.exists() else [header]) + rows)
            with path.open("a", encoding="utf-8", newline="\n") as file:
                file.write(text)  # in one piece, so that a stopped run leaves whole shapes

    def run(self, families: Sequence[Family], processes: int) -> None:
        """Solves what the files lack, all the families abreast."""
        os.environ.update(WORKER_SETTINGS)
        # A process ends with its solve, or it would hold the largest solve's memory for good.
        pool = ProcessPoolExecutor(processes, multiprocessing.get_context("spawn"), max_tasks_per_child=1)
        try:
            while any(jobs := [self.missing(family) for family in families]):
                queue = [
                    (i / len(own), f, shape)
                    for f, own in zip(families, jobs, strict=True)
                    for i, shape in enumerate(own)
                ]
                futures = {
                    pool.submit(self.solve, family, shape, self.angles(family), self.mesh): (family, shape)
                    for _, family, shape in sorted(queue, key=lambda job: job[0])
                }
                for count, future in enumerate(as_completed(futures), 1):
                    family, shape = futures[future]
                    print(f"{time.strftime('%X')} {count}/{len(queue)} {family.name} {tuple(shape)}", flush=True)
                    self.add(family, shape, future.result())
        finally:
            pool.shutdown(cancel_futures=True)


def _for_fitting(family: Family, solved: dict[str, Fronts]) -> list[Shape]:
    """Half are spread evenly. The rest go, in rounds, where the interpolant is least sure."""
    fronts = next(iter(solved.values()), None)
    count = len(fronts.shapes) if fronts else 0
    if count < family.solves // 2:
        return list(filter(family.is_new, family.spread_shapes(4 * family.solves)))[: family.solves // 2]
    if count >= family.solves:
        return []
    from .relatives import least_sure  # here, so that the solver's processes do not load the package

    return least_sure(family, solved, min(family.solves - count, family.solves // 4))


FITTING = Solves(
    Path(__file__).parent / "solves",
    _for_fitting,
    STANDARD,
    (0, 1.5, 3, 5, 8, 12, 17, 23, 30, 37, 45, 53, 60, 67, 73, 78, 82, 85, 87, 88.5, 90),
)
CHECKING = Solves(
    REPOSITORY / "tests" / "reference" / "solid",
    lambda family, _: family.checking_shapes(),
    FINE,
    (0, 1, 3, 4, 6.5, 10, 14.5, 20, 26, 33, 41, 49, 57, 64, 70, 75.5, 80, 83.5, 86, 87, 89, 90),
)
PROFILE_FITTING = Solves(
    FITTING.folder / "face_stresses",
    lambda family, _: list(filter(family.is_new, family.spread_shapes(4 * family.solves)))[: family.solves],
    STANDARD,
    FITTING.phi_deg,
    face_stresses.solve,
)
PROFILE_CHECKING = Solves(
    CHECKING.folder / "face_stresses",
    lambda family, _: face_stresses.checking_shapes(family),
    STANDARD,
    CHECKING.phi_deg,
    face_stresses.check,
)
