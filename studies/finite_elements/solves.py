"""The committed solves of each family, and a run that adds the missing ones and can be stopped at any time."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from .families import Family, Shape
from .tables import REFERENCE, REPOSITORY


@dataclass(frozen=True)
class Solves:
    folder: Path
    wanted: Callable[[Family], list[Shape]]

    def path(self, family: Family) -> Path:
        return self.folder / f"{family.name}.csv"

    def read(self, family: Family) -> pd.DataFrame:
        if not self.path(family).exists():
            return pd.DataFrame(columns=[*family.inputs, *family.outputs], dtype=float)
        return pd.DataFrame(np.genfromtxt(self.path(family), delimiter=",", names=True, ndmin=1))  # to the last bit

    def missing(self, family: Family) -> list[Shape]:
        done = set(self.read(family)[list(family.inputs)].itertuples(index=False, name=None))
        return [shape for shape in dict.fromkeys(self.wanted(family)) if shape not in done]

    def run(self, family: Family) -> int:
        """Solves what the file lacks, and says how many that was."""
        self.folder.mkdir(parents=True, exist_ok=True)
        path, shapes = self.path(family), self.missing(family)
        for shape in shapes:
            beta = family.model(*shape)
            row = [*(f"{value:.8g}" for value in shape), *(f"{beta[name]:.6g}" for name in family.outputs)]
            lines = [row] if path.exists() else [[*family.inputs, *family.outputs], row]
            with path.open("a", encoding="utf-8", newline="\n") as file:
                file.write("".join(",".join(line) + "\n" for line in lines))
        return len(shapes)


FITTING = Solves(Path(__file__).parent / "solves", Family.fitting_shapes)
CHECKING = Solves(REPOSITORY / REFERENCE / "fresh", Family.checking_shapes)
