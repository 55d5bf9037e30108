"""What several test modules share."""

import itertools
import os
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd

import sifgrid
from sifgrid.solutions import SOLUTIONS

ROOT = Path(__file__).parent.parent
REFERENCE = ROOT / "tests" / "reference"
SHIPPED = Path(sifgrid.__file__).parent / "solutions" / "data"


def elasticity(table):
    """A finite-element table, wherever it lives."""
    path = REFERENCE / "fe" / f"{table}.csv"
    return pd.read_csv(path if path.exists() else SHIPPED / f"{table}.csv")


def variants():
    """Every solution with every combination of applied load and options that has a formula."""
    every = (
        (name, dict(zip(entry.choices, choices, strict=True)))
        for name, entry in SOLUTIONS.items()
        for choices in itertools.product(entry.applied_names, *entry.options.values())
    )
    return [(name, options) for name, options in every if SOLUTIONS[name].formula(options["loading"], options)]


def stated_ends(name, options):
    """The lowest and the highest error that the catalogue gives a formula, in per cent."""
    error = SOLUTIONS[name].formula(options["loading"], options).error
    return [float(end.replace("−", "-")) for end in re.match(r"(\S+) to (\S+)%", error).groups()]


def assert_same_bits(found, expected):
    """For results of sweeps: the same variables, with the same types, labels and values."""
    assert set(found.data_vars) == set(expected.data_vars)
    for name, variable in expected.data_vars.items():
        assert (found[name].dims, found[name].dtype) == (variable.dims, variable.dtype)
        np.testing.assert_array_equal(found[name].values, variable.values)
    for name, coord in expected.coords.items():
        assert found[name].values.tolist() == coord.values.tolist()


def label(value):
    return "-".join(map(str, value.values())) if isinstance(value, dict) else None


def start_python(code, **environment):
    return subprocess.Popen(
        [sys.executable, "-c", code],
        env=os.environ | {"PYTHONIOENCODING": "utf-8"} | environment,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        encoding="utf-8",
    )


def output_of(process):
    out, err = process.communicate(timeout=300)
    assert process.returncode == 0, err
    return out.strip()


def percent_of_largest(found, expected):
    """Each point's error, as a share of the largest value on its front. The front is the last axis."""
    return 100 * np.abs(found - expected) / np.abs(expected).max(-1, keepdims=True)
