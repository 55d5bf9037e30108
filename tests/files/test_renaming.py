"""What is replaced is never lost or hidden, whichever renames the system refuses."""

import contextlib
import os
import stat
import tempfile
import warnings
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import sifgrid as sg
from sifgrid.files import renaming
from sifgrid.files.paths import check_windows_path
from sifgrid.files.writing import atomically, write_text
from tests.windows import refusal


def write_store(path, text):
    with atomically(path) as draft:
        draft.mkdir()
        (draft / "values").write_text(text)


@contextlib.contextmanager
def failing_renames(numbers, error=refusal):
    """The renames with these numbers fail, and none is tried again."""
    replace, calls = os.replace, []

    def failing(source, target):
        calls.append(source)
        if len(calls) in numbers:
            raise error(source)
        replace(source, target)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(renaming, "RETRY_DELAYS", ())
        patch.setattr(os, "replace", failing)
        yield


@settings(max_examples=100)
@given(st.sets(st.integers(1, 7)), st.sets(st.sampled_from("ab")), st.sampled_from([refusal, KeyboardInterrupt]))
def test_outputs_are_all_new_or_every_old_one_is_in_sight(numbers, existing, error):
    with tempfile.TemporaryDirectory() as folder:
        paths, failure = [Path(folder, f"{name}.csv") for name in "ab"], None
        for name in existing:
            Path(folder, f"{name}.csv").write_text(f"old {name}")
        try:
            with failing_renames(numbers, error), renaming.replacing(*paths):
                for path in paths:
                    write_text(path, "new")
        except (OSError, KeyboardInterrupt) as raised:
            failure = raised
        found = {path: path.read_text() for path in Path(folder).iterdir()}
    if failure is None:
        assert found == dict.fromkeys(paths, "new")
        return
    assert sorted(found.values()) == [f"old {name}" for name in sorted(existing)]
    for path in found.keys() - paths:
        assert not path.name.startswith(".") and (str(path) in str(failure) or error is KeyboardInterrupt)


def test_an_old_store_that_cannot_go_back_is_named(tmp_path):
    write_store(tmp_path / "x.zarr", "old")
    with failing_renames({2, 3}), pytest.raises(OSError, match=r"the earlier x\.zarr is kept as") as failure:
        write_store(tmp_path / "x.zarr", "new")
    (kept,) = tmp_path.glob("x.old-*.zarr")
    assert str(failure.value).endswith(str(kept)) and (kept / "values").read_text() == "old"


def test_an_old_store_that_cannot_be_removed_does_not_fail_the_new_one(tmp_path):
    write_store(tmp_path / "x.zarr", "old")
    with failing_renames({3}), pytest.warns(UserWarning, match=r"x\.old-\w+\.zarr is no longer needed"):
        write_store(tmp_path / "x.zarr", "new")
    assert [(path / "values").read_text() for path in sorted(tmp_path.iterdir())] == ["old", "new"]


def test_a_store_with_read_only_files_is_replaced(tmp_path):
    write_store(tmp_path / "x.zarr", "old")
    (tmp_path / "x.zarr" / "values").chmod(stat.S_IREAD)
    with warnings.catch_warnings(action="error"):
        write_store(tmp_path / "x.zarr", "new")
    assert [(path / "values").read_text() for path in tmp_path.iterdir()] == ["new"]


@pytest.mark.usefixtures("windows_rules")
def test_a_rename_waits_for_a_reader_to_close_the_file(tmp_path, monkeypatch):
    write_text(path := tmp_path / "x.csv", "old")
    with path.open() as reader:
        monkeypatch.setattr(renaming.time, "sleep", lambda seconds: reader.close())
        write_text(path, "new")
        assert reader.closed and path.read_text() == "new"


def test_other_errors_are_not_waited_for(tmp_path, monkeypatch):
    monkeypatch.setattr(renaming.time, "sleep", None)
    with pytest.raises(FileNotFoundError):
        renaming.rename(tmp_path / "missing", tmp_path / "x.csv")


@pytest.mark.parametrize(
    ("path", "cause"),
    [
        ("C:\results\new.nc", "a backslash became a control character"),
        ("run 12:30.csv", "allows no ':'"),
        ("C:/a<b/x.zarr", "allows no '<'"),
        ("results/aux.zarr", "'aux' for a device"),
    ],
)
def test_a_name_that_windows_cannot_hold_is_refused(path, cause):
    with pytest.raises(sg.InputError, match=cause):
        check_windows_path(path)
    if os.name == "nt":
        with pytest.raises(sg.InputError, match=cause):
            sg.sweep("edge_crack", a_over_W=0.3, output=path)


def test_windows_own_forms_of_a_path_are_taken():
    for path in (r"C:\Müller\x.nc", "C:x.nc", r"\\server\c$\x.nc", r"\\?\C:\x.nc", r"..\auxiliary.nc", "~/x [1].csv"):
        assert check_windows_path(path) is None
