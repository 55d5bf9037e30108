"""Lives in histories, sweeps, stores, study files, batches and on the command line."""

import io
import json

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import sifgrid as sg
from sifgrid.questions.life.settings import settle

PLATE = {"W": np.inf, "law": "paris", "coefficient": 1e-10, "exponent": 3.0, "final_size": 0.02}
TYPED = ["W=inf", "law=paris", "coefficient=1e-10", "exponent=3", "law_units=m, MPa√m", "final_size=20mm"]
BLOCK = "Flight 12\nmax,min,count\n1,0,1\n0.5,0,8\n"
OF_BLOCK = 9 / (1 + 8 * 0.5**3)


def exact(a, stress, final=0.02):
    return 2 * (a**-0.5 - final**-0.5) / (1e-10 * stress**3 * np.pi**1.5)


def test_the_history_of_a_through_crack():
    history = sg.life("center_crack", a=0.001, tension=100, **PLATE).history()
    assert list(history) == ["cycles", "a", "K"] and history["a"][[0, -1]].values.tolist() == [0.001, 0.02]
    np.testing.assert_allclose(history["cycles"], exact(0.001, 100, history["a"]), rtol=1e-4, atol=0.01)
    np.testing.assert_allclose(history["K"], 100 * np.sqrt(np.pi * history["a"]))
    with pytest.raises(sg.InputError, match="for one crack"):
        sg.life("center_crack", a=np.array([0.001]), tension=100, **PLATE).history()


def test_the_history_goes_on_after_breakthrough():
    grown = sg.life("surface_crack", a=0.001, c=0.002, t=0.01, tension=100, **PLATE)
    history = grown.history()
    assert (history["cycles"][-1], history["c"][-1]) == (grown.cycles, 0.02)
    assert all((history[name].diff("step") >= 0).all() for name in ("cycles", "a", "c"))
    before, after = history.isel(step=history["a"] < 0.01), history.isel(step=history["a"] == 0.01)
    K = sg.k("surface_crack", a=before["a"], c=before["c"], t=0.01, W=np.inf, tension=100, phi_deg=90)
    np.testing.assert_allclose(before["K_a"], K)
    np.testing.assert_allclose(after["K"], 100 * np.sqrt(np.pi * after["c"]))
    assert "final size" in sg.plot.history(history).axes[1].get_title("left")


def test_labelled_inputs_give_labelled_lives():
    sizes = pd.Series([0.001, 0.002], ["left", "right"])
    grown = sg.life("center_crack", a=sizes, tension=100, **PLATE)
    pd.testing.assert_series_equal(grown.cycles, exact(sizes, 100), check_names=False, rtol=1e-4)
    assert grown.outcome["right"] == "final_size"
    lazy = sg.life("center_crack", a=xr.DataArray(sizes).chunk(), tension=100, **PLATE)
    assert lazy.cycles.chunks and lazy.outcome.values.tolist() == ["final_size"] * 2


def test_a_store_knows_its_block_and_its_infinite_lives(tmp_path, cli):
    axes, path = {"a": np.geomspace(1e-4, 1e-2, 5), "tension": [-10.0, 50, 100]}, tmp_path / "lives.zarr"
    result = sg.sweep("center_crack", find="life", block=[(1, 0, 1), (0.5, 0, 8)], output=path, **axes, **PLATE)
    assert set(result) == {"cycles", "repeats", "final_a", "outcome", "status"}
    assert (result["cycles"][:, 0] == np.inf).all()
    np.testing.assert_allclose(result["cycles"][:, 1:], OF_BLOCK * exact(result["a"], result["tension"][1:]), rtol=1e-4)
    assert json.loads(result.attrs["settings"]) == {"block": [[1, 0, 1], [0.5, 0, 8]]}
    legend = sg.plot.contour(result).axes[0].get_legend()
    assert [text.get_text() for text in legend.get_texts()] == ["infinite life: no growth"]
    assert cli("report", path).code == 0 and "5 no growth" in path.with_suffix(".html").read_text("utf-8")
    with pytest.raises(sg.InputError, match="different study"):
        sg.sweep("center_crack", find="life", block=[(1, 0, 2), (0.5, 0, 8)], output=path, **axes, **PLATE)


def test_a_study_file_reads_its_block_from_beside_it(tmp_path, cli):
    (folder := tmp_path / "job").mkdir()
    (folder / "flight.csv").write_text(BLOCK)
    (folder / "study.toml").write_text(
        'solution = "center_crack"\nfind = "life"\noutput = "lives.csv"\n[inputs]\nblock = "flight.csv"\nW = inf\n'
        'a = ["1 mm", "2 mm"]\ntension = "100 MPa"\nlaw = "paris"\ncoefficient = 1e-7\nexponent = 3\n'
        'law_units = "mm, MPa√m"\nfinal_size = "2 cm"\n',
        "utf-8",
    )
    assert cli("run", folder / "study.toml").code == 0
    found = pd.read_csv(folder / "lives.csv")
    assert (found["law_units"] == "mm, MPa√m").all()
    assert found["cycles"].tolist() == pytest.approx(OF_BLOCK * exact(np.array([0.001, 0.002]), 100), rel=1e-4)


def test_a_batch(tmp_path, cli):
    (tmp_path / "flight.csv").write_text(BLOCK)
    (tmp_path / "cracks.csv").write_text(
        "a [mm],tension [MPa],block\n1,100,\n2,-5,\n1,100,flight.csv\n1,100,lost.csv\n"
    )
    ran = cli("batch", "cracks.csv", "--solution", "center_crack", "--find", "life", *TYPED)
    found = pd.read_csv(io.StringIO(ran.out))
    assert found["cycles"][:3].tolist() == pytest.approx(np.array([1, np.inf, OF_BLOCK]) * exact(0.001, 100), rel=1e-4)
    assert found["outcome"][:3].tolist() == ["final_size", "no_growth", "final_size"] and found["final_a [mm]"][0] == 20
    assert ran.code == 1 and found["status"][3] == "error" and "lost.csv" in found["reason"][3]


def test_the_command(tmp_path, cli):
    crack = ["life", "center_crack", "a=1mm", "tension=100MPa", *TYPED]
    found = json.loads(cli(*crack, "--json", "--history", "h.csv", "--plot", "h.png").out)
    assert found["cycles"] == pytest.approx(exact(0.001, 100), rel=1e-4) and (found["a"], found["unit"]) == (20, "mm")
    assert list(pd.read_csv("h.csv")) == ["cycles", "a [mm]", "K [MPa√m]"] and (tmp_path / "h.png").exists()
    assert "--overwrite" in cli(*crack, "--plot", "h.png").err
    assert "at least" in cli(*[word.replace("W=inf", "W=30mm") for word in crack]).out


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("block", "max [MPa],min [MPa],cycles\n100,0,1\n", "multiples of the loads"),
        ("block", "max,min,cycles\n1,0,1\n1,,3\n", "row 3, column 'min'"),
        ("block", "range,cycles\n1,1\n", "one column named greatest"),
        ("block", "max,min,cycles [thousands]\n1,0,1\n", "plain count"),
        ("rate_table", "dK,da/dN,R\n1,1e-9,0.5\n2,1e-8,\n", "R = 0 alone"),
        ("rate_table", "ΔK,da/dN\n1,1e-9\n2,1e-10\n", "row 3: ΔK repeats, or da/dN falls"),
        ("rate_table", "ΔK [MPa√m],da/dN\n1,1e-9\n2,1e-8\n", "both"),
    ],
)
def test_a_bad_sheet_names_its_cause(tmp_path, name, text, message):
    (path := tmp_path / "sheet.csv").write_text(text, "utf-8")
    with pytest.raises(sg.InputError, match=message):
        settle({name: path}, has_units=False)


def test_sheets_are_read_by_name_and_unit(tmp_path):
    (path := tmp_path / "rates.csv").write_text("da/dN (mm/cycle);Delta K (MPa√m)\n1,5e-5;10\n2e-7;3\n", "utf-8")
    block = pd.DataFrame({"Cycles": [2, 3], "Min (%)": [10, 10], "Max (%)": [80, 80], "flight": [1, 2]})
    with pytest.warns(UserWarning, match="'flight' holds numbers"):
        found = settle({"rate_table": path, "block": block}, has_units=True)
    assert found.record() == {
        "block": ((0.8, 0.1, 2), (0.8, 0.1, 3)),
        "rate_table": ((3, 2e-7), (10, 1.5e-5)),
        "law_units": ("mm", "MPa√m"),
    }
    with pytest.raises(sg.InputError, match="law_units says m and"):
        settle({"rate_table": path, "law_units": "m, MPa√m"}, has_units=True)


@pytest.mark.parametrize(
    ("header", "meant"), [("R", "stress_ratio"), ("Kc [MPa√m]", "toughness"), ("ΔK th", "threshold")]
)
def test_a_batch_does_not_pass_over_a_column_that_would_change_the_life(tmp_path, cli, header, meant):
    (tmp_path / "cracks.csv").write_text(f"a [mm],tension [MPa],{header}\n1,100,0.5\n", "utf-8")
    ran = cli("batch", "cracks.csv", "--solution", "center_crack", "--find", "life", *TYPED)
    assert ran.code == 2 and f'--column "{meant}={header}"' in ran.err


def test_a_reduction_keeps_only_the_cycles():
    inputs = {"a": 0.001, "tension": [-10.0, 50, 100], **PLATE}
    least = sg.sweep("center_crack", find="life", min_over="tension", **inputs)
    assert set(least) == {"cycles", "tension_of_cycles", "status"} and least["tension_of_cycles"] == 100
    assert set(sg.reduce(sg.sweep("center_crack", find="life", **inputs), min_over="tension")) == set(least)


def test_a_map_of_lower_bounds_is_scaled_to_them():
    axes = {"a": np.geomspace(2e-4, 5e-3, 5), "tension": np.linspace(-40, 160, 6)}
    result = sg.sweep("center_crack", find="life", **axes, **PLATE | {"W": 0.03})
    lives = result["cycles"].values[np.isfinite(result["cycles"].values)]
    low, high = sg.plot.contour(result).axes[1].get_ylim()
    assert lives.min() / 10 < low <= lives.min() and lives.max() <= high < 10 * lives.max()


def test_a_block_of_stresses_is_pointed_out():
    with pytest.warns(UserWarning, match="100 times the loads given"):
        settle({"block": [(100, 0, 1)]}, has_units=False)
