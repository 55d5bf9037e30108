import os
import sys
import warnings
from typing import NamedTuple

import pytest
from hypothesis import HealthCheck, settings

from sifgrid.cli import main
from tests import windows

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # for the workers, which already fill the cores
settings.register_profile(
    "seeded", derandomize=True, deadline=None, max_examples=40, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


class Ran(NamedTuple):
    code: int
    out: str
    err: str


@pytest.fixture
def cli(capsys, monkeypatch, tmp_path):
    """Runs the command in this process, in an empty folder."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["sifgrid", *map(str, arguments)])
        capsys.readouterr()
        with warnings.catch_warnings(), pytest.raises(SystemExit) as stopped:
            warnings.simplefilter("always", UserWarning)
            main()
        return Ran(stopped.value.code or 0, *capsys.readouterr())

    return run


@pytest.fixture
def windows_rules(monkeypatch):
    windows.impose(monkeypatch)
