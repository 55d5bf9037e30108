"""Files as released versions wrote them. They must open for ever: add to them, and never write them again."""

import shutil
from pathlib import Path

import numpy as np
import pytest

import sifgrid as sg
from benchmarks.baselines import BASELINES
from sifgrid.sweeps import datasets
from sifgrid.sweeps.store import open_result
from sifgrid.tables import table
from tests.support import ROOT

STORED = ROOT / "tests" / "stored"


@pytest.mark.parametrize("name", ["result.zarr.zip", "result.nc"])
@pytest.mark.parametrize("version", range(1, datasets.FORMAT_VERSION + 1))
def test_results(cli, version, name):
    path = STORED / f"format_{version}" / name
    if path.suffix == ".zip":
        shutil.unpack_archive(path)
        path = Path(path.stem)
    result = open_result(path)
    a = np.array([10, 30, 70])
    tension, bending = (BASELINES["edge_crack"](a, 100, fit="polynomial", loading=x) for x in ("tension", "bending"))
    assert result.sifgrid_format == version and result.loading.values.tolist() == ["tension", "bending"]
    assert (result.a.values.tolist(), result.a.units, result.K.units) == (a.tolist(), "mm", "MPa√m")
    np.testing.assert_allclose(result.beta, [tension, bending], rtol=1e-12)
    np.testing.assert_allclose(result.K, (90 * tension + 20 * bending) * np.sqrt(np.pi * a / 1000), rtol=1e-12)
    assert result.status.values.tolist() == [[1, 1, 2]] * 2
    assert sg.reduce(result, max_over="a").a_of_K == 70
    assert cli("report", path, "-o", "page.html").code == 0
    assert "a/W ≤ 0.6" in Path("page.html").read_text("utf-8")


@pytest.mark.parametrize("version", range(1, table.FORMAT_VERSION + 1))
def test_tables(version, tmp_path):
    loaded = sg.Table.load(STORED / f"format_{version}" / "table.nc")
    k, x = np.array([0.3, 1, 1.001, 1.9]), np.array([0.1, 0.5, 0.5, 0.75])
    np.testing.assert_allclose(loaded(k, x), BASELINES["surface_crack"](x, x / k, 1, np.inf, np.pi / 2), rtol=1e-2)
    assert 0 < loaded.max_error <= 1e-2 and loaded.fixed == {"W": np.inf, "phi_deg": 90, "loading": "tension"}
    assert loaded.export(tmp_path / "table.txt", "easigrow-2d") <= 1e-2
