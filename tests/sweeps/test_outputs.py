import errno
import json
import shutil
import warnings

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import sifgrid as sg
from sifgrid.sweeps import single_files, zarr_store
from sifgrid.sweeps.locking import locked
from tests.support import assert_same_bits
from tests.sweeps.kinds import HOLE, KINDS

SUFFIXES = [".zarr", ".nc", ".csv", ".parquet"]
pytestmark = pytest.mark.usefixtures("small_chunks")


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(("suffix", "opener"), [(".zarr", xr.open_zarr), (".nc", xr.load_dataset)])
def test_plain_xarray_reads_what_the_eager_path_gives(tmp_path, small_chunks, kind, suffix, opener):
    small_chunks(40 if "cracks" not in KINDS[kind] or "least" in kind else 400)
    eager = sg.sweep(**KINDS[kind])
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        sg.sweep(**KINDS[kind], output=tmp_path / f"result{suffix}")
        found = opener(tmp_path / f"result{suffix}")
    assert_same_bits(found, eager)
    assert eager.attrs.items() <= found.attrs.items() and found.state == "complete" and found.sifgrid_format == 2
    assert json.loads(found.study)["inputs"] and list(found.status.flag_values) == [0, 1, 2, 3]
    assert [path.name for path in tmp_path.iterdir()] == [f"result{suffix}"]


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("suffix", [".csv", ".parquet"])
def test_tidy_files(tmp_path, small_chunks, kind, suffix):
    small_chunks(400)
    eager, path = sg.sweep(**KINDS[kind]), tmp_path / f"result{suffix}"
    sg.sweep(**KINDS[kind], output=path)
    rows = pd.read_csv(path) if suffix == ".csv" else pd.read_parquet(path)
    if suffix == ".csv" and "K" in eager and "units" in eager.K.attrs:
        assert "K [MPa√m]" in rows
    rows.columns = [header.partition(" [")[0] for header in rows]
    if "case" in rows:
        assert rows.case[0] == ("'=one" if suffix == ".csv" else "=one")
    axes = [dim for dim in eager.status.dims if dim != "case"]
    points = {dim: xr.DataArray(rows[dim].to_numpy(), dims="row") for dim in axes}
    points |= {"case": xr.DataArray(rows.case.str.lstrip("'").to_numpy(), dims="row")} if "case" in rows else {}
    assert len(rows) == eager.status.size and (not points or not rows.duplicated(list(points)).any())
    if "beta_status" in rows:
        eager = eager.assign(beta_status=eager.status, status=eager.status.max("loading").broadcast_like(eager.status))
    for name in {"beta", "K", "critical_size", "residual_strength", "status", "beta_status"} & set(eager):
        np.testing.assert_array_equal(
            rows[name].to_numpy(eager[name].dtype), eager[name].broadcast_like(eager.status).sel(points).values.ravel()
        )


@pytest.fixture
def disk_fills(monkeypatch):
    """The disk is full after five chunks, until the returned list is emptied. It then lists the chunks written."""
    written, write = ["fills"], zarr_store.Writer.write

    def limited(writer, region, arrays):
        if "fills" in written and len(written) > 5:
            raise OSError(errno.ENOSPC, "No space left on device")
        written.append(region)
        write(writer, region, arrays)

    monkeypatch.setattr(zarr_store.Writer, "write", limited)
    return written


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_a_full_disk_loses_nothing(tmp_path, disk_fills, suffix):
    path = tmp_path / f"result{suffix}"
    with pytest.raises(OSError, match="No space"):
        sg.sweep(**HOLE, output=path)
    if suffix == ".zarr":
        partial = xr.open_zarr(path)
        assert partial.state == "unfinished" and (partial.status == 0).any() and (partial.status > 0).any()
        assert partial.beta.where(partial.status == 0).isnull().all()
    else:
        assert not path.exists()
    disk_fills.clear()
    found, resumed = sg.sweep(**HOLE, output=path), len(disk_fills)
    assert_same_bits(found.compute(), sg.sweep(**HOLE))
    disk_fills.clear()
    sg.sweep(**HOLE, output=path)
    assert not disk_fills
    sg.sweep(**HOLE, output=path, overwrite=True)
    assert len(disk_fills) - 6 <= resumed < len(disk_fills)


def test_a_failed_conversion_keeps_the_old_file_and_the_work(tmp_path, monkeypatch):
    path = tmp_path / "result.csv"
    path.write_text("mine")

    def fail(dataset, draft, stated):
        draft.write_text("half")
        raise OSError(errno.ENOSPC, "No space left on device")

    with monkeypatch.context() as patch, pytest.raises(OSError):
        patch.setattr(single_files, "_csv", fail)
        sg.sweep(**HOLE, output=path, overwrite=True)
    assert path.read_text() == "mine"
    monkeypatch.setattr(zarr_store.Writer, "write", None)
    sg.sweep(**HOLE, output=path, overwrite=True)
    assert len(pd.read_csv(path)) == 2100


@pytest.mark.parametrize("suffix", SUFFIXES)
@pytest.mark.parametrize("there", ["study", "file", "folder"])
def test_nothing_is_replaced_unasked(tmp_path, suffix, there):
    path, small = tmp_path / f"result{suffix}", {"solution": "edge_crack", "a_over_W": [0.1, 0.2]}
    if there == "study":
        sg.sweep(**small | {"a_over_W": [0.1, 0.3]}, output=path).close()
    else:
        inner = path if there == "file" else path / "notes.txt"
        inner.parent.mkdir(exist_ok=True)
        inner.write_text("mine")

    def contents():
        return {file: file.read_bytes() for file in tmp_path.rglob("*") if file.is_file()}

    before = contents()
    with pytest.raises(sg.InputError, match="--overwrite"):
        sg.sweep(**small, output=path)
    assert contents() == before
    assert_same_bits(sg.sweep(**small, output=path, overwrite=True), sg.sweep(**small))


def test_a_second_run_on_one_store_is_refused(tmp_path):
    with locked(tmp_path / "result.zarr"), pytest.raises(sg.InputError, match="another run"):
        sg.sweep(**HOLE, output=tmp_path / "result.zarr", overwrite=True)


def test_a_run_that_cannot_fit_is_refused_before_writing(tmp_path, monkeypatch):
    usage = shutil.disk_usage(tmp_path)._replace(free=1000)
    monkeypatch.setattr(shutil, "disk_usage", lambda folder: usage)
    with pytest.raises(sg.InputError, match=r"needs up to 18\.9 kB, and the disk has 1 kB free"):
        sg.sweep(**HOLE, output=tmp_path / "result.zarr")
    assert not list(tmp_path.iterdir())
