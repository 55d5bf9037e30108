import re
import tomllib
from pathlib import Path

import numpy as np
import pytest
import xarray as xr

import sifgrid as sg
from sifgrid.solutions import SOLUTIONS
from sifgrid.studyfile.study import Study
from sifgrid.sweeps.datasets import eager


@pytest.mark.parametrize("name", SOLUTIONS)
def test_every_solution_gives_a_study_of_k(name, cli):
    assert cli("new", name) == (0, f"{name}.toml\n", "")
    path = Path(f"{name}.toml")
    study = Study(path)
    assert "K" in study.plan().variables()
    if "elasticity" in SOLUTIONS[name].options.get("fit", ()):
        assert study.inputs["fit"] == "elasticity"
    # What it offers behind a # works too.
    path.write_text(re.sub(r"(?m)^# (\w+ = )", r"\1", study.text), "utf-8")
    assert "K" in Study(path).plan().variables()


@pytest.mark.slow
@pytest.mark.parametrize("name", SOLUTIONS)
def test_every_study_is_valid_throughout(name, cli):
    cli("new", name)
    result = eager(Study(Path(f"{name}.toml")).plan())
    assert (result.status == sg.Status.VALID).all() and np.isfinite(result.K).all()


@pytest.mark.parametrize("name", ["center_crack", pytest.param("hole_corner_crack", marks=pytest.mark.slow)])
def test_it_runs_as_it_stands(name, cli):
    cli("new", name, "-o", "work/first try.toml")
    ran = cli("run", "work/first try.toml")
    assert ran.code == 0, ran.err
    assert Path("work/first try.png").exists()
    result = xr.open_zarr("work/first try.zarr", consolidated=False)
    if name == "center_crack":  # the shortest crack is 0.5 mm, in what is all but a wide plate
        assert float(result.K[0]) == pytest.approx(100 * np.sqrt(np.pi * 0.0005), rel=1e-3)
    else:
        assert set(result.K.dims) == {"a_over_t", "a_over_c", "phi_deg"} and (result.status == sg.Status.VALID).all()


def test_it_replaces_a_file_only_when_asked(cli):
    (path := Path("edge_crack.toml")).write_text("mine")
    ran = cli("new", "edge_crack")
    assert (ran.code, path.read_text()) == (2, "mine") and "--overwrite" in ran.err
    assert cli("new", "edge_crack", "--overwrite").code == 0
    assert tomllib.loads(path.read_text("utf-8"))["solution"] == "edge_crack"


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["edge_crak"], "Did you mean 'edge_crack'"),
        (["edge_crack", "-o", "edge.zarr"], "must end in .toml"),
        (["edge_crack", "-o", "old.toml", "--overwrite"], "is a folder"),
    ],
)
def test_bad_input_writes_nothing(arguments, cause, cli):
    Path("old.toml").mkdir()
    ran = cli("new", *arguments)
    assert ran.code == 2 and cause in ran.err
    assert list(Path().iterdir()) == [Path("old.toml")]
