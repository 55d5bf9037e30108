"""Files as released versions wrote them. They must open for ever: add to them, and never write them again."""

import html
import json
import shutil
from pathlib import Path

import numpy as np
import pytest
import xarray as xr

import sifgrid as sg
from benchmarks.baselines import BASELINES
from sifgrid.evaluation.question import Cost
from sifgrid.sweeps import datasets, resuming
from sifgrid.sweeps.plan import Plan
from sifgrid.sweeps.provenance import used_by
from sifgrid.sweeps.store import open_result
from sifgrid.sweeps.zarr_store import read_attrs
from sifgrid.tables import table
from tests.support import ROOT

STORED = ROOT / "tests" / "stored"


@pytest.mark.parametrize("name", ["result.zarr.zip", "result.nc"])
@pytest.mark.parametrize("version", [1, 2])
def test_results(cli, version, name):
    path = STORED / f"format_{version}" / name
    if path.suffix == ".zip":
        shutil.unpack_archive(path)
        path = Path(path.stem)
    result = open_result(path)
    a = np.array([10, 30, 70])
    tension, bending = (BASELINES["edge_crack"](a, 100, fit="polynomial", loading=x) for x in ("tension", "bending"))
    assert result.sifgrid_format == version and result.loading.values.tolist() == ["tension", "bending"]
    assert (result.a.values.tolist(), result.a.units, result.K.units) == (a.tolist(), "mm", "MPa*m**0.5")
    np.testing.assert_allclose(result.beta, [tension, bending], rtol=1e-12)
    np.testing.assert_allclose(result.K, (90 * tension + 20 * bending) * np.sqrt(np.pi * a / 1000), rtol=1e-12)
    assert result.status.values.tolist() == [[1, 1, 2]] * 2
    assert sg.reduce(result, max_over="a").a_of_K == 70
    assert cli("report", path, "-o", "page.html").code == 0
    assert "a/W ≤ 0.6" in Path("page.html").read_text("utf-8")


@pytest.mark.parametrize("name", ["lives.zarr.zip", "lives.nc"])
@pytest.mark.parametrize("version", range(3, datasets.FORMAT_VERSION + 1))
def test_lives_over_histories(cli, version, name):
    path = STORED / f"format_{version}" / name
    if path.suffix == ".zip":
        shutil.unpack_archive(path)
        path = Path(path.stem)
    result, one_cycle = open_result(path), 2 * (0.001**-0.5 - 0.02**-0.5) / (1e-4 * np.pi**1.5)
    assert result.sequence.values.tolist() == ["mild", "severe"] and result.service_life.counted_in == "flights"
    np.testing.assert_allclose(result.service_life, one_cycle * np.array([2 / 0.576, 3 / 1.25]), rtol=1e-4)
    assert cli("report", path, "-o", "page.html").code == 0
    assert all(text in Path("page.html").read_text("utf-8") for text in ("3 cycles a repeat", "own function of C="))


@pytest.fixture
def before_fits(cli):
    """Results from before the part-through cracks had a `fit`. `hole.zarr` is unfinished."""
    shutil.unpack_archive(STORED / "format_1_cases" / "stores.zip")
    shared = {"a": ["1 mm", "2 mm", "3 mm"], "W": "80 mm", "t": "6 mm", "phi_deg": 90, "tension": "100 MPa"}
    cases = {
        "through": {"solution": "center_crack"},
        "surface": {"solution": "surface_crack", "c": "4 mm"},
        "edge": {"solution": "edge_crack", "fit": "polynomial"},
    }
    hole = {"solution": "hole_corner_crack", "c": "2 mm", "D": "6 mm", "cracks": 2}
    return {"cases.zarr": {"cases": cases, "fit": "secant", **shared}, "hole.zarr": hole | shared}


def test_an_old_result_names_the_fits_that_it_used(cli, before_fits):
    fits = {used.case: used.choices["fit"] for used in used_by(open_result(Path("cases.zarr")))}
    assert fits == {"through": ["secant"], "surface": ["handbook"], "edge": ["polynomial"]}
    for name, solution in (("cases", "surface_crack"), ("hole", "hole_corner_crack")):
        assert cli("report", f"{name}.zarr").code == 0
        formula = sg.solution(solution).formula("tension", {"fit": "handbook", "cracks": 2})
        assert html.escape(formula.error) in Path(f"{name}.html").read_text("utf-8")


@pytest.mark.parametrize("name", ["cases.zarr", "hole.zarr"])
def test_an_old_store_is_known_as_its_study_and_is_resumed_and_mended(before_fits, monkeypatch, name):
    inputs, stored = before_fits[name], read_attrs(Path(name))
    monkeypatch.setattr(Plan, "cost", Cost(chunk=1))
    monkeypatch.setattr(resuming, "_engine_digest", lambda *_: "another")
    with pytest.raises(sg.InputError, match="holds this study, but from other formulas or another version"):
        sg.sweep(**inputs, output=name)

    monkeypatch.setattr(resuming, "_engine_digest", lambda *_: stored["engine_digest"])
    chunk = min(file for file in Path(name, "K", "c").rglob("*") if file.is_file())
    chunk.write_bytes(chunk.read_bytes()[:-3])
    with pytest.raises(sg.InputError, match="is damaged"):
        open_result(Path(name))
    found = sg.sweep(**inputs, output=name)
    assert (found.sifgrid_format, found.state) == (1, "complete")
    for result in (found, xr.open_zarr(name)):
        np.testing.assert_allclose(result.K, sg.sweep(**inputs).K, rtol=1e-12)


@pytest.mark.parametrize(
    ("solution", "inputs", "released"),
    [
        ("center_crack", {"W": 10, "tension": 3}, "e61e825ee4e3b03df78b997c"),
        ("surface_crack", {"c": 2, "t": 5, "W": 50, "phi_deg": 90}, "ec5f40fd0fb136dc4ccb01c3"),
    ],
)
def test_an_unchanged_formula_has_the_digest_that_resumes_a_store(solution, inputs, released, tmp_path):
    sg.sweep(solution, a=[1, 2.0], output=tmp_path / "x.zarr", **inputs)
    assert read_attrs(tmp_path / "x.zarr")["engine_digest"] == released


@pytest.mark.parametrize("version", range(1, table.FORMAT_VERSION + 1))
def test_tables(version, tmp_path):
    loaded = sg.Table.load(STORED / f"format_{version}" / "table.nc")
    k, x = np.array([0.3, 1, 1.001, 1.9]), np.array([0.1, 0.5, 0.5, 0.75])
    np.testing.assert_allclose(loaded(k, x), BASELINES["surface_crack"](x, x / k, 1, np.inf, np.pi / 2), rtol=1e-2)
    assert 0 < loaded.max_error <= 1e-2 and loaded.fixed == {"W": np.inf, "phi_deg": 90, "loading": "tension"}
    assert loaded.export(tmp_path / "table.txt", "easigrow-2d") <= 1e-2


def test_unfinished_lives_of_an_old_release_are_refused_with_the_cause_and_left_readable(tmp_path):
    shutil.unpack_archive(STORED / "unfinished_lives_of_0.2.0.zip", tmp_path)
    path, block = tmp_path / "lives.zarr", [(1, 0, 1), (0.5, 0, 8)]
    inputs = {"a": [0.001, 0.002, 0.004], "W": np.inf, "tension": 100, "law": "paris", "coefficient": 1e-10}
    with pytest.raises(sg.InputError, match=r"holds this study, but from .* another version \(sifgrid 0.2.0\)"):
        sg.sweep("center_crack", find="life", **inputs, exponent=3, final_size=0.02, block=block, output=path)
    found = open_result(path)
    (done,) = np.flatnonzero(found["status"])
    exact = 9 / 2 * 2 * (inputs["a"][done] ** -0.5 - 0.02**-0.5) / (1e-4 * np.pi**1.5)
    assert float(found["cycles"][done]) == pytest.approx(exact, rel=1e-5)


@pytest.mark.slow
@pytest.mark.parametrize(
    "released", json.loads((STORED / "lives_of_0.2.0.json").read_text("utf-8")), ids=lambda case: case["solution"]
)
def test_released_lives_keep_their_outcomes_and_their_values(released):
    """Release 0.2.0 gave these, for one seeded crack of each outcome."""
    grown = sg.life(released["solution"], **released["inputs"], outside="ignore")
    assert grown.outcome.tolist() == released["outcome"]
    found, old = (
        np.array([grown.cycles, grown.a, grown.c]),
        np.array([released[x] for x in ("cycles", "a", "c")], float),
    )
    # That release ignored a block's order, which is corrected in lives of under 1,000 repeats, by less than one repeat.
    repeat = sum(row[2] for row in released["inputs"].get("block", ()))
    is_corrected = old[0] < 1000 * repeat
    np.testing.assert_allclose(found[:, ~is_corrected], old[:, ~is_corrected], rtol=1e-3)
    assert (abs(found[0, is_corrected] - old[0, is_corrected]) < repeat).all()
