"""`sifgrid batch` on a million CSV rows, against a pandas script that checks nothing. Each includes Python's start."""

import functools
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from .timing import Row, best_times, check_same

_ROWS = 1_000_000
_SCRIPT = """
import pandas as pd, sifgrid as sg
rows = pd.read_csv("plain.csv")
shape = {name: rows[name].to_numpy() for name in ("a", "c", "t", "W", "phi_deg")}
rows["beta"] = sg.beta("surface_crack", **shape)
rows["K"] = sg.k("surface_crack", tension=rows["tension"].to_numpy(), **shape)
rows.to_csv("script.csv", index=False)
"""


def batch() -> Iterator[Row]:
    random = np.random.default_rng(0)
    spans = {"a": (0.2, 0.4), "c": (0.3, 0.6), "tension": (1, 20)}
    rows = pd.DataFrame({name: random.uniform(*span, _ROWS).round(4) for name, span in spans.items()})
    rows = rows.assign(t=1.2, W=6, phi_deg=90)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        rows.to_csv(folder / "plain.csv", index=False)
        run = functools.partial(subprocess.run, cwd=folder, check=True, capture_output=True)
        command = ["-m", "sifgrid", "batch", "plain.csv", "--solution", "surface_crack", "-o", "out.csv", "--overwrite"]
        ours, script = best_times(
            lambda: run([sys.executable, *command]), lambda: run([sys.executable, "-c", _SCRIPT]), rounds=1
        )
        check_same(pd.read_csv(folder / "out.csv")["K"], pd.read_csv(folder / "script.csv")["K"])
    yield Row("a million rows; ratio to a pandas script's time", {"seconds": ours, "ratio": ours / script})
