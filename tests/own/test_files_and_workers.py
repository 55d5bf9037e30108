import io
import json
import pickle
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import sifgrid as sg
from tests.own.test_define import FACTORS, NODES, PANEL, panel_k
from tests.support import output_of, start_python

A = np.linspace(1, 50, 8)
GRID = {"a": A, "W": 200, "s": [60, 90], "tension": 1}
DEFINED_AGAIN = """
import numpy as np, sifgrid as sg
from sifgrid.sweeps.arguments import make_plan
from sifgrid.sweeps.resuming import run
from pathlib import Path
own = sg.define("own", lengths=("a", "W"), beta=lambda g: sg.beta("edge_crack", a_over_W=g.a_over_W) ** {power})
print(run(make_plan(own, dict(a_over_W=[0.1, 0.2])), Path({path!r})).reused)
"""


@pytest.mark.cluster
def test_workers_in_another_process_need_none_of_its_code(tmp_path):
    distributed = pytest.importorskip("distributed")
    assert b"test_define" not in pickle.dumps(PANEL)
    with distributed.Client(n_workers=1, threads_per_worker=1, host="127.0.0.1", dashboard_address=None):
        for route in ({"output": tmp_path / "panel.zarr"}, {"chunks": 4}):
            np.testing.assert_allclose(sg.sweep(PANEL, **GRID, **route).K, panel_k(A[:, None], 200, np.r_[60, 90]))


def test_a_store_resumes_only_for_the_same_arithmetic(tmp_path, capsys):
    path = str(tmp_path / "own.zarr")
    assert output_of(start_python(DEFINED_AGAIN.format(power=1.1, path=path))).strip() == "0"
    exec(DEFINED_AGAIN.format(power=1.1, path=path), {})
    assert capsys.readouterr().out == "1\n"
    with pytest.raises(sg.InputError, match="other formulas"):
        exec(DEFINED_AGAIN.format(power=1.2, path=path), {})


def test_a_stored_result_reports_and_keeps_text_as_text(cli):
    own = sg.define(
        "own", lengths=("c", "D"), title="<i>lug</i>", error="2% <of> tests", valid={"c/D": (0, 3)},
        beta={"pin": lambda g: sg.beta("edge_crack", a=g.c_over_D, W=10)},
    )  # fmt: skip
    cases = {"mine": {"solution": own, "D": 2}, "book": {"solution": "edge_crack", "a": 1, "W": 9, "pin": 0}}
    cases["book"] |= {"tension": 5}
    sg.sweep(cases=cases, c=[1, 2], pin=[3, 4], toughness=9, find="residual_strength", output="own.zarr")
    assert cli("report", "own.zarr").code == 0
    page = Path("own.html").read_text("utf-8")
    for text in ("&lt;i&gt;lug", "2% &lt;of&gt; tests", "0 ≤ c/D ≤ 3", "K = pin·β·√(πc)", "It calls edge_crack"):
        assert text in page
    stored = xr.open_zarr("own.zarr")
    records = json.loads(stored.cases)
    del records["mine"]["definition"]["loads"]
    with pytest.raises(sg.InputError, match="own solution is damaged"):
        sg.plot.curves(stored.assign_attrs(cases=json.dumps(records)))


@pytest.fixture
def stiffener(cli):
    Path("tables").mkdir()
    pd.DataFrame({"2a/s": 2 * np.array(NODES), "beta": FACTORS}).to_csv("tables/stiffener.csv", index=False)


def test_a_study_file_multiplies_by_tables(cli, stiffener):
    Path("tables/study.toml").write_text("""
        solution = "center_crack"
        times = "stiffener.csv"
        output = "out.zarr"
        inputs = { a = [10, 40, 70], W = 200, s = 60, tension = 1, fit = "secant" }
        cases = { one = {}, bare = { times = [] }, alone = { solution = "stiffener.csv", times = [] } }
    """)
    ran = cli("run", "tables/study.toml")
    assert ran.code == 0 and "0 ≤ 2a/s ≤ 2, in the table stiffener.csv" in " ".join(ran.out.split()), ran
    a = np.array([10, 40, 70.0])
    beyond = np.where(a > 60, np.nan, 1)
    expected = [panel_k(a, 200, 60) * beyond, panel_k(a, 200, np.inf), panel_k(a, np.inf, 60) * beyond]
    np.testing.assert_allclose(xr.open_zarr("tables/out.zarr").K, expected)


def test_a_batch_multiplies_by_tables(cli, stiffener):
    Path("cracks.csv").write_text("solution,a,c,s\ncenter_crack,40,,60\ncenter_crack,70,,60\nlug_through_crack,,1,60\n")
    twice = ["--times", "tables/stiffener.csv"] * 2
    ran = cli("batch", "cracks.csv", *twice, "W=200", "tension=1", "fit=secant")
    expected = panel_k(40, 200, 60) * np.interp(40 / 60, NODES, FACTORS)
    np.testing.assert_allclose(pd.read_csv(io.StringIO(ran.out)).K, [expected, np.nan, np.nan])
    assert ran.code == 1 and "a table of a, which lug_through_crack does not have" in ran.err
    Path("cracks.csv").write_text("a,s\n40,60\n")
    ran = cli("batch", "cracks.csv", "--solution", "tables/stiffener.csv", "tension=1")
    np.testing.assert_allclose(pd.read_csv(io.StringIO(ran.out)).K, panel_k(40, np.inf, 60))


@pytest.mark.parametrize(
    ("table", "fault"),
    [("x,beta\n1,1\n2,1\n", "axis x is not a ratio"), ("phi_deg,beta\n0,1\n90,1\n", "edge_crack does not have")],
)
def test_a_table_that_does_not_fit(cli, table, fault):
    Path("t.csv").write_text(table)
    Path("s.toml").write_text('solution = "edge_crack"\ntimes = ["t.csv"]\noutput = "o.csv"\ninputs = { a = 1, W = 9 }')
    ran = cli("run", "s.toml")
    assert ran.code == 2 and fault in ran.err and "t.csv" in ran.err
