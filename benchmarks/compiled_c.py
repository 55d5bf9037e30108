"""Compiles a rival that is written in C, with all that gcc can do for this processor."""

import ctypes
import subprocess
import tempfile
from pathlib import Path
from typing import Any

_OPTIONS = ["-O3", "-march=native", "-ffast-math", "-fopenmp-simd", "-fPIC", "-c"]


def c_function(file: str, name: str, *options: str) -> Any:
    with tempfile.TemporaryDirectory() as folder:
        source, library = Path(__file__).parent / "baselines" / file, Path(folder) / "rival.so"
        subprocess.run(["gcc", *_OPTIONS, *options, source, "-o", f"{library}.o"], check=True)
        # Linked apart, since -ffast-math at link time would flush subnormal numbers in the whole process.
        subprocess.run(["gcc", "-shared", f"{library}.o", "-o", library, "-lmvec", "-lm"], check=True)
        return getattr(ctypes.CDLL(str(library)), name)
