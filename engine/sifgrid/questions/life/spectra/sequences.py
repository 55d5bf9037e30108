"""Reads a sequence: the turning points or raw samples of one load or of several."""

import os
from collections.abc import Mapping
from typing import Any

import numpy as np

from ....errors import InputError
from ....evaluation.containers import floats, is_a
from ....files.paths import local_path
from ....files.text import read_text
from .counting import count_cycles
from .spectrum import Spectrum


def read_sequence(value: Any, layout: str | None = None, count_on: Any = None) -> Spectrum:
    loads: tuple[str, ...] = ()
    if isinstance(value, str | os.PathLike):
        lines = read_text(local_path(value)).content.splitlines()
        value = [float(word) for line in lines for word in line.partition("#")[0].split()]
    if isinstance(value, Mapping) or is_a(value, "pandas", "DataFrame"):
        loads = tuple(value)
        samples = np.column_stack([floats(name, value[name]) for name in loads])
    else:
        samples = floats("sequence", value)[:, None]
    peaks, valleys = count_cycles(samples.sum(axis=1))
    if not len(peaks):
        raise InputError("sequence has no cycles, since its load never changes.")
    return Spectrum(samples[peaks], samples[valleys], np.ones(len(peaks)), loads if len(loads) > 1 else ())
