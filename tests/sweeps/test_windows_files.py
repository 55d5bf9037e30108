"""Outputs under Windows' rules: netCDF on any path, files that are open elsewhere, and renames refused at random."""

import collections
import json
import os
import pickle
import shutil
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import sifgrid as sg
from sifgrid.files import netcdf
from sifgrid.sweeps import zarr_store
from sifgrid.sweeps.store import open_result
from tests.windows import refusal

A = np.linspace(1, 100, 100)
PLATE = {"solution": "center_crack", "a": A, "W": np.inf, "tension": 10}
DOUBLED = PLATE | {"tension": 20, "overwrite": True}
K = 10 * np.sqrt(np.pi * A)
SUFFIXES = [".zarr", ".nc", ".csv", ".parquet"]
FOLDERS = ["plain", "Müller", "裂纹 β"]
pytestmark = pytest.mark.usefixtures("small_chunks", "cli", "windows_rules")  # 3 chunks, in an empty folder


def stored_k(name):
    """As a user reads it, without sifgrid."""
    path = Path(name)
    if path.suffix == ".nc":
        with tempfile.TemporaryDirectory() as folder:
            return xr.load_dataset(shutil.copyfile(path, Path(folder, "copy.nc"))).K.values
    return {".zarr": xr.open_zarr, ".csv": pd.read_csv, ".parquet": pd.read_parquet}[path.suffix](path).K.values


def forbid_computing(monkeypatch):
    monkeypatch.setattr(zarr_store.Writer, "write", None)


@pytest.mark.parametrize("folder", FOLDERS[1:])
@pytest.mark.parametrize("suffix", SUFFIXES)
def test_a_result_is_written_and_recognised_on_any_path(suffix, folder, monkeypatch):
    name = f"{folder}/Riß{suffix}"
    np.testing.assert_allclose([sg.sweep(**PLATE, output=name).K, stored_k(name)], [K, K])
    assert set(os.listdir(folder)) - {"Riß.csv.json"} == {f"Riß{suffix}"}
    forbid_computing(monkeypatch)
    monkeypatch.chdir(folder)
    np.testing.assert_allclose(sg.sweep(**PLATE, output=f"Riß{suffix}").K, K)


def test_a_good_file_that_was_copied_there_is_reported_on(cli):
    sg.sweep(**PLATE, output="x.nc").to_netcdf("classic.nc", engine="scipy")
    os.mkdir("Müller")
    for name in ("x.nc", "classic.nc"):
        np.testing.assert_allclose(open_result(Path(shutil.copyfile(name, f"Müller/{name}"))).K, K)
    assert cli("report", "Müller/x.nc").code == 0 and Path("Müller/x.html").exists()


def test_the_temporary_folder_may_be_beyond_ascii_too(tmp_path, monkeypatch):
    for name in ("Müller", "ProgramData"):
        os.mkdir(name)
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "Müller"))
    monkeypatch.delenv("PUBLIC", raising=False)
    monkeypatch.setenv("PROGRAMDATA", str(tmp_path / "ProgramData"))
    np.testing.assert_allclose(sg.sweep(**PLATE, output="Müller/x.nc").K, K)
    assert os.listdir("Müller") == ["x.nc"] and os.listdir("ProgramData") == []

    os.rmdir("ProgramData")
    forbid_computing(monkeypatch)
    with pytest.raises(OSError, match="Set TMPDIR"):
        sg.sweep(**PLATE, output="Müller/y.nc")


@pytest.mark.parametrize("folder", FOLDERS[:2])
@pytest.mark.parametrize("use", [xr.Dataset.load, xr.Dataset.compute, repr, lambda result: result.K[3].values])
def test_a_cell_that_writes_netcdf_runs_again(use, folder):
    first = sg.sweep(**PLATE, output=f"{folder}/x.nc", overwrite=True)
    use(first)
    second = sg.sweep(**PLATE, output=f"{folder}/x.nc", overwrite=True)
    np.testing.assert_allclose([first.K, second.K, pickle.loads(pickle.dumps(first)).K], [K, K, K])
    np.testing.assert_allclose(sg.sweep(**DOUBLED, output=f"{folder}/x.nc").K, 2 * K)
    with pytest.raises(sg.InputError, match="has been replaced"):
        second.K.compute()
    if use is xr.Dataset.load:
        np.testing.assert_allclose(first.K, K)
    shutil.rmtree(folder)


def test_threads_share_a_result_that_closes_its_file_after_each_read():
    result = sg.sweep(**PLATE, output="Müller/x.nc")
    pieces = xr.concat([result.K[start : start + 5] for start in range(0, 100, 5)], "a")
    np.testing.assert_allclose(pieces.compute(scheduler="threads", num_workers=4), K)


def test_a_held_result_that_is_saved_over_its_own_file_is_never_believed():
    held = sg.sweep(**PLATE, output="x.nc")
    with pytest.raises(sg.InputError, match="has been replaced"):
        held.to_netcdf("x.nc")
    with pytest.raises(sg.InputError, match="is not a result of this study"):
        sg.sweep(**PLATE, output="x.nc")


@pytest.mark.parametrize("folder", FOLDERS[:2])
@pytest.mark.parametrize("length", [0, 3000])
def test_a_truncated_netcdf_file_is_refused_and_can_be_replaced(length, folder):
    sg.sweep(**PLATE, output=(path := Path(folder, "x.nc")))
    os.truncate(path, length)
    with pytest.raises(sg.InputError, match=r"is not a \.zarr or \.nc result") as kept_by_a_notebook:
        open_result(path)
    np.testing.assert_allclose(sg.sweep(**PLATE, output=path, overwrite=True).K, K)
    del kept_by_a_notebook


def test_a_failed_netcdf_write_leaves_no_file_open(monkeypatch):
    class Failing(netcdf.ArrayWriter):
        def sync(self, **_):
            raise RuntimeError("NetCDF: HDF error")

    with monkeypatch.context() as patch, pytest.raises(OSError, match="cannot write") as kept_by_a_notebook:
        patch.setattr(netcdf, "ArrayWriter", Failing)
        sg.sweep(**PLATE, output="x.nc")
    assert os.listdir() == [".x.nc.unfinished.zarr"]
    np.testing.assert_allclose(sg.sweep(**PLATE, output="x.nc").K, K)
    del kept_by_a_notebook


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_a_run_outlasts_a_scanner_that_opens_every_file_for_a_moment(suffix, tmp_path, monkeypatch):
    sg.sweep(**PLATE, output=f"x{suffix}")
    tries = collections.Counter()

    def refused_at_first(operation):
        def guarded(path, *arguments, **options):
            tries[operation, str(path)] += 1
            is_ours = Path(path).absolute().is_relative_to(tmp_path) and not str(path).endswith(".lock")
            if is_ours and tries[operation, str(path)] == 1:
                raise refusal(path)
            return operation(path, *arguments, **options)

        return guarded

    for name in ("rename", "replace", "unlink", "rmdir"):
        monkeypatch.setattr(os, name, refused_at_first(getattr(os, name)))
    sg.sweep(**DOUBLED, output=f"x{suffix}")
    assert set(os.listdir()) - {"x.csv.json"} == {f"x{suffix}"} and tries
    np.testing.assert_allclose(stored_k(f"x{suffix}"), 2 * K)


def test_a_file_that_is_busy_for_a_moment_is_not_taken_for_a_damaged_one(monkeypatch):
    held, tries, read = sg.sweep(**PLATE, output="x.zarr"), collections.Counter(), Path.read_bytes

    def refused_at_first(path):
        tries[path] += 1
        if tries[path] == 1 and "x.zarr" in path.parts:
            raise refusal(path)
        return read(path)

    monkeypatch.setattr(Path, "read_bytes", refused_at_first)
    np.testing.assert_allclose(held.K, K)


@pytest.mark.parametrize(
    ("name", "opened"),
    [("x.csv", "x.csv"), ("x.csv", "x.csv.json"), ("x.nc", "x.nc"), ("x.parquet", "x.parquet")],
)
def test_an_output_that_is_open_elsewhere_stays_whole_and_the_work_is_kept(name, opened, monkeypatch):
    sg.sweep(**PLATE, output=name)
    before = {path: path.read_bytes() for path in Path().iterdir()}
    with open(opened, "rb"), pytest.raises(PermissionError, match=f"cannot replace {opened}, because it is open"):
        sg.sweep(**DOUBLED, output=name)
    assert {path: path.read_bytes() for path in Path().iterdir() if path.is_file()} == before
    forbid_computing(monkeypatch)
    sg.sweep(**DOUBLED, output=name)
    np.testing.assert_allclose(stored_k(name), 2 * K)
    assert set(Path().iterdir()) == set(before)


def test_at_no_moment_do_rows_lie_beside_another_runs_sidecar(monkeypatch):
    """So a kill between any two renames is safe too."""
    sg.sweep(**PLATE, output="x.csv")
    replace, seen = os.replace, set()

    def watched(source, target):
        replace(source, target)
        if os.path.exists("x.csv"):
            study = json.loads(json.loads(Path("x.csv.json").read_bytes())["study"])
            seen.add((study["inputs"]["tension"], pd.read_csv("x.csv").tension[0]))

    monkeypatch.setattr(os, "replace", watched)
    sg.sweep(**DOUBLED, output="x.csv")
    assert seen == {(10, 10), (20, 20)}


@pytest.mark.parametrize("refused", ["x.zarr", ".x.zarr.new"])
def test_a_swap_that_fails_leaves_the_old_store_in_its_place(refused, monkeypatch):
    sg.sweep(**PLATE, output="x.zarr")
    replace = os.replace

    def refusing(source, target):
        if Path(source).name == refused:
            raise refusal(source)
        replace(source, target)

    monkeypatch.setattr(os, "replace", refusing)
    with pytest.raises(PermissionError, match=r"cannot replace x\.zarr"):
        sg.sweep(**DOUBLED, output="x.zarr")
    assert os.listdir() == ["x.zarr"]
    np.testing.assert_allclose(stored_k("x.zarr"), K)


@pytest.mark.parametrize("merges_case", [True, False])
def test_names_that_differ_only_in_case_never_overwrite_each_other(merges_case, monkeypatch):
    Path("probe").touch()
    if Path("PROBE").exists() and not merges_case:
        pytest.skip("this disk does not tell upper case from lower")
    shaft = sg.define("shaft", lengths=("a", "d", "D"), beta=lambda g: 1 + g.a_over_d + g.a_over_D)
    inputs = {"a": 1, "d": [2, 4], "D": [5, 10], "output": "x.zarr"}
    if merges_case:
        exists = Path.exists
        monkeypatch.setattr(Path, "exists", lambda path: exists(path) or exists(path.with_name(path.name.upper())))
        with pytest.raises(sg.InputError, match="does not tell the names 'D' and 'd' apart"):
            sg.sweep(shaft, **inputs)
        assert os.listdir() == ["probe"]
    else:
        result = sg.sweep(shaft, **inputs)
        assert result.beta.sel(d=4, D=5) == pytest.approx(1.45)
