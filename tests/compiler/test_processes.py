"""The disk cache, threads and forks, in real processes."""

import os
import shutil
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest

import sifgrid as sg
from benchmarks import cases
from tests.support import output_of, start_python

WORKED_K = (
    'import sifgrid as sg; print(round(sg.k("surface_crack", a=0.4, c=0.6, t=1.2, W=6, phi_deg=90, tension=20), 4))'
)


@pytest.mark.slow
def test_racing_on_a_cold_cache_then_reusing_it_then_surviving_its_damage(tmp_path):
    code = WORKED_K + '; assert sg.kernel("center_crack")(0, 1) == 1'
    racers = [start_python(code, SIFGRID_CACHE_DIR=str(tmp_path)) for _ in range(2)]
    assert [output_of(racer) for racer in racers] == ["19.1553"] * 2

    def files_written():
        before = {file: file.stat().st_mtime_ns for file in tmp_path.rglob("*") if file.is_file()}
        assert output_of(start_python(code, SIFGRID_CACHE_DIR=str(tmp_path))) == "19.1553"
        after = {file: file.stat().st_mtime_ns for file in tmp_path.rglob("*") if file.is_file()}
        return {file for file in after if after[file] != before.get(file) and file.suffix in (".o", ".nbc")}

    assert files_written() == set()
    kept = {*tmp_path.rglob("*.o"), *tmp_path.rglob("*.nbc")}
    assert sorted(file.suffix for file in kept) == [".nbc", ".o", ".o"]  # the scalar kernel, the loop and the driver
    # Zeros inside the machine code leave a file that would still load.
    for damaged in (lambda whole: whole[:100], lambda whole: whole[:1024] + bytes(512) + whole[1536:]):
        for file in kept:
            file.write_bytes(damaged(file.read_bytes()))
        assert (files_written(), files_written()) == (kept, set())


@pytest.mark.slow
def test_numba_may_be_switched_off_for_a_users_own_functions(tmp_path):
    code = (
        WORKED_K
        + """
import numba
print(round(sg.kernel("center_crack", fit="secant")(1, 3), 6), round(sg.tip_kernel("center_crack", W=1e99)(1, 1)[0], 6))
print(type(numba.njit(lambda: 0)).__name__)
"""
    )
    found = output_of(start_python(code, NUMBA_DISABLE_JIT="1", SIFGRID_CACHE_DIR=str(tmp_path)))
    assert found.split() == ["19.1553", f"{2**0.5:.6f}", f"{np.pi**0.5:.6f}", "function"]


def test_an_edited_callee_in_another_file_is_noticed(tmp_path):
    package = shutil.copytree(Path(sg.__file__).parent, tmp_path / "sifgrid")
    assert output_of(start_python(WORKED_K, PYTHONPATH=str(tmp_path))) == "19.1553"
    source = package / "solutions" / "ellipse.py"
    source.write_text(
        source.read_text("utf-8").replace("sqrt(fourth_power) / Q", "4 * sqrt(fourth_power) / Q"), "utf-8"
    )
    assert output_of(start_python(WORKED_K, PYTHONPATH=str(tmp_path))) == "38.3106"


def test_no_writable_cache_folder(tmp_path):
    (tmp_path / "file").touch()
    assert output_of(start_python(WORKED_K, SIFGRID_CACHE_DIR=str(tmp_path / "file" / "cache"))) == "19.1553"


def test_calls_from_several_threads():
    calls = [cases.scattered(case, 100_000) for case in cases.every_case()[-18:-8] * 2]
    with ThreadPoolExecutor(8) as pool:
        found = list(pool.map(lambda pair: pair[0](), calls))
    for ours, (_, theirs) in zip(found, calls, strict=True):
        np.testing.assert_allclose(ours, theirs(), rtol=1e-9, atol=1e-10)


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
def test_calls_after_a_fork():
    code = """
import multiprocessing, numpy as np, sifgrid as sg
sg.set_threads(2)
def total(fit): return sg.beta("center_crack", a_over_W=np.full(2_000_000, 1 / 3), fit=fit).mean()
total("secant")
with multiprocessing.get_context("fork").Pool(2) as pool:
    print(*np.round(pool.map(total, ["secant", "tada"]), 6))
"""
    x = 2 / 3
    assert output_of(start_python(code)) == f"{2**0.5:.6f} {(1 - 0.025 * x**2 + 0.06 * x**4) * 2**0.5:.6f}"


def test_importing_is_light():
    code = "import sys, sifgrid.cli; print([m for m in ('numpy', 'numba', 'xarray', 'pint') if m in sys.modules])"
    assert output_of(start_python(code)) == "[]"
    assert output_of(
        start_python(WORKED_K + "; import sys; print('pint' in sys.modules, 'xarray' in sys.modules)")
    ).endswith("False False")
