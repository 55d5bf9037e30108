"""Stored results under ordinary accidents: replaced while held, oddly named, or damaged on the disk."""

import errno
import json
import os
import pickle
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from hypothesis import given, settings
from hypothesis import strategies as st

import sifgrid as sg
from sifgrid.sweeps import zarr_store
from sifgrid.sweeps.store import open_result
from tests.support import assert_same_bits

A = np.linspace(1, 100, 100)
PLATE = {"solution": "center_crack", "a": A, "W": np.inf, "tension": 10}
K = 10 * np.sqrt(np.pi * A)
DAMAGE = {
    "missing": Path.unlink,
    "empty": lambda file: file.write_bytes(b""),
    "truncated": lambda file: file.write_bytes(file.read_bytes()[:-9]),
    "zeroed": lambda file: file.write_bytes(bytes(file.stat().st_size)),
    "zeros inside": lambda file: file.write_bytes(file.read_bytes()[:-12] + bytes(8) + file.read_bytes()[-4:]),
}
pytestmark = pytest.mark.usefixtures("small_chunks", "cli")  # 3 chunks, in an empty folder


@pytest.fixture
def written(monkeypatch):
    """The first index of each block that is written."""
    starts, write = [], zarr_store.Writer.write

    def recording(writer, region, arrays):
        starts.append(region["a"].start if region else 0)
        write(writer, region, arrays)

    monkeypatch.setattr(zarr_store.Writer, "write", recording)
    return starts


@pytest.mark.parametrize("name", ["x.nc", "x.zarr"])
def test_a_held_result_keeps_its_values_or_raises(name):
    first = sg.sweep(**PLATE, output=name)
    # Windows replaces no file that the user holds open: see test_windows_files.py.
    sent, users_own = pickle.dumps(first.K.data), xr.open_dataset(name) if name == "x.nc" and os.name != "nt" else None
    second = sg.sweep(**PLATE | {"a": 4 * A}, output=name, overwrite=True)
    np.testing.assert_allclose([second.K, second.a], [2 * K, 4 * A])
    assert first.K.data.name != second.K.data.name
    np.testing.assert_array_equal(first.a, A)
    if users_own is not None:
        np.testing.assert_allclose([first.K, users_own.K], [K, K])
        first.close()
    for held in (first.K.data, pickle.loads(sent)):
        with pytest.raises(sg.InputError, match="has been replaced"):
            held.compute()


@pytest.mark.parametrize("name", ["x.nc", "x.zarr"])
def test_a_held_result_outlives_a_change_of_folder_but_not_its_removal(name, tmp_path, monkeypatch):
    moved, held = (sg.sweep(**PLATE, output=f"inner/{name}") for _ in range(2))
    moved.close()
    held.close()
    monkeypatch.chdir("inner")
    np.testing.assert_allclose(moved.K, K)
    monkeypatch.chdir(tmp_path)
    shutil.rmtree("inner")
    with pytest.raises(sg.InputError, match="removed"):
        held.K.compute()


@pytest.mark.parametrize("suffix", [".zarr", ".nc", ".csv", ".parquet"])
def test_a_path_is_not_read_as_a_url(suffix, tmp_path, monkeypatch, written):
    monkeypatch.setenv("HOME", str(tmp_path / "home"))
    monkeypatch.setenv("USERPROFILE", str(tmp_path / "home"))
    folder = "Job #12, 50%20 [ü]" + "?a|b::c" * (os.name == "posix")
    for _ in range(2):
        np.testing.assert_allclose(sg.sweep(**PLATE, output=f"~/{folder}/x#1{suffix}").K, K)
    assert len(written) == 3 and os.listdir() == ["home"] and os.listdir("home") == [folder]
    assert set(os.listdir(f"home/{folder}")) - {"x#1.csv.json"} == {f"x#1{suffix}"}


@pytest.mark.parametrize("url", ["s3://bucket/x.zarr", Path("gs://bucket/x.nc"), "simplecache::s3://bucket/x.zarr"])
def test_a_url_is_refused(url, cli):
    with pytest.raises(sg.InputError, match="is a URL"):
        sg.sweep(**PLATE, output=url)
    Path("s.toml").write_text(f'solution = "edge_crack"\noutput = {json.dumps(str(url))}\n[inputs]\n"a/W" = 0.1')
    for ran in (cli("run", "s.toml"), cli("run", "s.toml", "-o", url), cli("report", url)):
        assert ran.code == 2 and "is a URL" in ran.err
    assert os.listdir() == ["s.toml"]


@pytest.mark.parametrize("variable", ["K", "status"])
@pytest.mark.parametrize("damage", DAMAGE)
def test_a_damaged_chunk_is_never_believed_and_alone_is_computed_again(damage, variable, written, cli):
    held = sg.sweep(**PLATE, output="x.zarr")
    DAMAGE[damage](Path("x.zarr", variable, "c", "1"))
    with pytest.raises(sg.InputError, match=f"{variable}/c/1 is missing or spoilt"):
        held.compute()
    assert "is damaged" in cli("report", "x.zarr").err
    if damage != "missing":
        with pytest.raises((ValueError, RuntimeError)):
            xr.open_zarr("x.zarr").compute()
    written.clear()
    mended = sg.sweep(**PLATE, output="x.zarr")
    np.testing.assert_allclose([mended.K, xr.open_zarr("x.zarr").K], [K, K])
    assert written == [34] and mended.summary == held.summary and (mended.status == 1).all()


@pytest.mark.parametrize("file", ["a/c/0", "W/c", "K/zarr.json"])
@pytest.mark.parametrize("damage", ["missing", "empty"])
def test_damaged_axes_are_written_again(damage, file, written):
    sg.sweep(**PLATE, output="x.zarr")
    DAMAGE[damage](Path("x.zarr", file))
    with pytest.raises(sg.InputError, match="is damaged"):
        open_result(Path("x.zarr"))
    assert_same_bits(sg.sweep(**PLATE, output="x.zarr"), sg.sweep(**PLATE))
    assert len(written) == 3


@settings(max_examples=12)
@given(st.data(), st.sampled_from([None, "a"]), st.booleans())
def test_a_power_cut_may_spoil_any_files_that_were_not_flushed(small_chunks, data, max_over, finished):
    small_chunks(4 if max_over else 40)
    sg.sweep(**PLATE, max_over=max_over, output="x.zarr", overwrite=True)
    if not finished:
        zarr_store.Journal(Path("x.zarr")).mark("unfinished")
    files = [file for name in ("K", "beta", "status") for file in sorted(Path("x.zarr", name).rglob("*"))]
    files = [file for file in files if file.is_file() and file.name != "zarr.json"]
    for file in data.draw(st.lists(st.sampled_from(files), min_size=1, unique=True)):
        DAMAGE[data.draw(st.sampled_from(list(DAMAGE)))](file)
    found = sg.sweep(**PLATE, max_over=max_over, output="x.zarr")
    assert_same_bits(xr.open_zarr("x.zarr"), sg.sweep(**PLATE, max_over=max_over))
    assert found.state == "complete" and found.summary.startswith("[[100, 0, 0,")


@pytest.mark.parametrize("suffix", [".nc", ".csv", ".parquet"])
def test_a_file_reaches_the_disk_before_its_working_store_is_removed(suffix, monkeypatch):
    flushed, fsync = set(), os.fsync
    monkeypatch.setattr(os, "fsync", lambda file: (flushed.add(os.fstat(file).st_ino), fsync(file)))
    sg.sweep(**PLATE, output=f"x{suffix}")
    assert {file.stat().st_ino for file in Path().iterdir()} <= flushed


def test_a_copy_that_xarray_saved_is_opened_and_never_mended():
    result = sg.sweep(**PLATE, output="x.zarr")
    result.assign(K=result.K.where(result.a > 50)).isel(a=slice(90)).to_zarr("copy.zarr", consolidated=False)
    with pytest.warns(RuntimeWarning, match="onsolidated"):
        np.testing.assert_allclose(open_result(Path("copy.zarr")).K, np.where(A > 50, K, np.nan)[:90])
    with pytest.raises(sg.InputError, match="changed copy"):
        sg.sweep(**PLATE, output="copy.zarr")


@pytest.mark.filterwarnings("ignore:flock not supported")
def test_a_lock_left_by_another_host_is_named(monkeypatch, tmp_path):
    def no_locks(*_):
        raise OSError(errno.ENOSYS, "this file system has no locks")

    monkeypatch.setattr(pytest.importorskip("fcntl", reason="Windows does not lock with flock"), "flock", no_locks)
    (lock := tmp_path / ".x.zarr.lock").write_text("4321\nanother-host\n")
    with pytest.raises(sg.InputError, match="delete its lock") as refusal:
        sg.sweep(**PLATE, output="x.zarr")
    assert str(refusal.value).endswith(str(lock))
    lock.unlink()
    np.testing.assert_allclose(sg.sweep(**PLATE, output="x.zarr").K, K)


@pytest.mark.parametrize("output", [None, "x.zarr", "x.nc"])
def test_pint_reads_the_stored_units_rightly(output):
    import pint

    inputs = {"a": "1 in", "W": np.inf, "tension": "10 ksi", "toughness": ["50 ksi√in"]}
    strength = sg.sweep("center_crack", find="residual_strength", **inputs)
    del inputs["toughness"]
    K = sg.sweep("center_crack", **inputs, unit="MPa√m", output=output).K
    for array, expected in ((K, 10 * np.sqrt(np.pi)), (strength.toughness, 50)):
        assert pint.Quantity(array.values, array.units).m_as("ksi*inch**0.5") == pytest.approx(expected)


def test_pint_xarray_converts_a_result():
    pytest.importorskip("pint_xarray")
    result = sg.sweep("center_crack", a=["1 m"], W=np.inf, tension="10 MPa")
    converted = result.K.pint.quantify().pint.to("MPa*mm**0.5")
    assert converted.data.magnitude == pytest.approx([10 * np.sqrt(1000 * np.pi)])


@pytest.mark.parametrize(("name", "read"), [("x.csv", pd.read_csv), ("x.parquet", pd.read_parquet)])
def test_a_summed_k_is_valid_on_no_row_if_one_of_its_loads_is_not(name, read):
    # A pin cannot pull, so only the second bearing stress is in range.
    sg.sweep("hole_through_crack", c=1, D=6, W=40, cracks=2, tension=100, bearing=[-300, 300], output=name)
    rows = read(name).set_index(["loading", "bearing"])
    assert (rows.status == 1).tolist() == [False, True, False, True]
    assert (rows.beta_status == 1).tolist() == [True, True, False, True]
