import html
import re
from pathlib import Path

import numpy as np
import pytest
import xarray as xr

import sifgrid as sg

STUDY = """title = "<b>Rissöffnung</b> at $5 & $6"
solution = "surface_crack"
output = "out/result.zarr"

[inputs]
"a/c" = { start = 0.5, stop = 2.5, num = 5 }
a = ["0.2 in", "10.16 mm", "2 in"]
t = "1.2 in"
W = inf
phi_deg = { start = 0, stop = 90, step = 30 }
tension = "20 ksi"
"""
TABLE = """solution = "edge_crack"
output = "table.nc"
[inputs]
a = { start = 1, stop = 50 }
W = 100
[table]
rtol = 1e-4
exports = [{ output = "k.txt", format = "k" }]
"""


def save(text, encoding="utf-8"):
    Path("study.toml").write_bytes(text.encode(encoding))
    return "study.toml"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_a_run(cli, encoding):
    ran = cli("run", save(STUDY.replace("\n", "\r\n"), encoding))
    found = xr.open_zarr("out/result.zarr")
    assert ran.code == 0 and found.study == STUDY and found.K.units == "ksi*in**0.5" and found.a.units == "in"
    assert ("is read as cp1252" in ran.err) == (encoding == "cp1252")
    # Newman and Raju for a semicircle at its deepest point, with a/t = 1/3
    beta = (1.04 + (0.89 / 1.2 - 0.54) / 9 + (0.5 - 1 / 1.65) / 81) / np.sqrt(2.464)
    assert found.K.sel(a_over_c=1, phi_deg=90)[1].compute() == pytest.approx(20 * beta * np.sqrt(0.4 * np.pi))
    summary = re.sub(" +", " ", ran.out)
    for line in (
        "5 a/c × 3 a × 4 phi_deg = 60 points",
        "valid 32 ",
        "8: beyond the limit a/c ≤ 2",
        "20: needs a/t < 1",
    ):
        assert line in summary
    assert f"greatest β {found.beta.max().compute().item():.6g} at a/c = 0.5, a = 0.4 in, phi_deg = 90" in summary
    assert Path("out/result.png").read_bytes().startswith(b"\x89PNG")


def test_a_dry_run_writes_nothing(cli):
    ran = cli("run", save(STUDY), "--dry-run")
    assert ran.code == 0 and "53.3%" in ran.out and "1.02 kB" in ran.out and not Path("out").exists()


def test_someone_elses_picture_is_kept(cli):
    Path("mine.png").write_text("mine")
    ran = cli("run", save(STUDY), "-o", "mine.csv")
    assert ran.code == 0 and "mine.png is some other file" in ran.err and Path("mine.png").read_text() == "mine"


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("solution =", "solutoin =", "'solutoin'. Did you mean 'solution'"),
        ("surface_crack", "surface_crak", "Did you mean 'surface_crack'"),
        ("tension =", "tenson =", "'tenson'. Did you mean 'tension'"),
        ("W = inf", "", "Add W or a_over_W"),
        ("W = inf", 'W = inf\n"a/t" = 0.2', "fix the same thing twice"),
        ("W = inf", "W = inf\nD = 2", "unknown input 'D'"),
        ("W = inf", "W = 6", "not for W"),
        ("W = inf", "W = []", "W is an empty axis"),
        ("W = inf", 'W = ["wide"]', "W must be a real number"),
        ("W = inf", "W = true", "inputs.W"),
        ("W = inf", "W = inf\na_over_c = 1", "given twice"),
        ("phi_deg", "phi", "phi_deg or phi_rad"),
        ("num = 5", "nmu = 5", "inputs.a_over_c: unknown key 'nmu'"),
        ("num = 5", "num = 0", "inputs.a_over_c.num"),
        ("num = 5", "num = 1_000_000_000_000", "at most 10,000,000"),
        (", num = 5", "", "add num or step"),
        ("step = 30", "step = 40", "miss 90"),
        ("step = 30", "step = -30", "empty"),
        ('"a/c"', "a/c", "needs quotation marks"),
        ("result.zarr", "result.xls", "picks its format"),
        ('"20 ksi"', '"20 ksi"\nmax_over = "phi_deg"', "before the first"),
        ('"20 ksi"', '"20 ksi"\n[[plots]]\nkind = "contour"\nx = "b"', "plots: unknown axis 'b'"),
    ],
)
def test_a_bad_study_gets_one_message_before_any_computing(cli, old, new, message):
    ran = cli("run", save(STUDY.replace(old, new)))
    assert (ran.code, ran.out, ran.err.count("\n")) == (2, "", 1) and not Path("out").exists()
    assert "study.toml" in ran.err and message in ran.err


def test_a_table(cli):
    assert cli("table", save(TABLE)).code == 0
    assert (
        sg.Table.load("table.nc")(a=50) == pytest.approx(2.83, abs=5e-3) and sg.Table.load("table.nc").max_error < 1e-4
    )
    assert np.loadtxt("k.txt")[-1] == pytest.approx([50, 2.83 * np.sqrt(50 * np.pi)], rel=2e-3)
    assert "--overwrite" in cli("table", "study.toml").err and "sifgrid table" in cli("run", "study.toml").err


@pytest.mark.parametrize("name", ["result.zarr", "result.nc"])
def test_a_report_is_self_contained_and_keeps_text_as_text(cli, name):
    cli("run", save(STUDY), "-o", name)
    assert cli("report", name).out == "result.html\n"
    page = Path("result.html").read_text("utf-8")
    assert "&lt;b&gt;Rissöffnung" in page and "<b>Riss" not in page and "<script" not in page
    assert all(text in page for text in ("<svg", "Newman", "greatest K", "ksi√in", "a/c ≤ 2", "data:image/png"))
    assert not re.search(r"""(src|href)=["'](?!data:|#)""", page)
    assert cli("report", name).code == 2


def test_a_report_of_an_unfinished_result_says_so(cli):
    result = sg.sweep("edge_crack", a_over_W=[0.1, 0.2, 0.3])
    result.status[1], result.beta[1] = 0, np.nan
    result.to_netcdf("part.nc")
    cli("report", "part.nc")
    assert "unfinished: 1 points are not computed" in Path("part.html").read_text("utf-8")


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("W = " + "[" * 5000 + "]" * 5000, "nested more than"),
        ("W = " + "{ a = " * 5000 + "1" + " }" * 5000, "nested more than"),
        ("W" + ".a" * 900 + " = 1", "nested more than"),
        ("W = 1" + "0" * 5000, "thousands of digits"),
        ("W = { start = 1, stop = 1" + "0" * 400 + ", num = 2 }", "inputs.W.stop: this number is too large"),
    ],
    ids=["lists", "tables", "keys", "digits", "overflow"],
)
def test_a_study_beyond_pythons_own_limits(cli, line, message):
    ran = cli("run", save(STUDY.replace("W = inf", line)))
    assert (ran.code, ran.err.count("\n")) == (2, 1) and message in ran.err


def test_samples_are_counted_as_samples(cli):
    sampled = STUDY.replace(", num = 5", "").replace(', "2 in"', "") + "[sampling]\nsamples = 64"
    out = cli("run", save(sampled)).out
    cli("report", "out/result.zarr")
    # A quarter of the range of a/c is above 2, and Sobol points fill each quarter alike.
    for text in (out, Path("out/result.html").read_text("utf-8")):
        assert "64: 48 valid (75.0%), 16 extrapolated (25.0%)" in text and "512, counted below" in text


def test_the_summary_and_the_report_state_the_error_of_each_fit_that_was_used(cli):
    study = """output = "x.zarr"
    inputs = { "a/W" = [0.1, 0.2] }
    cases.one = { solution = "edge_crack", fit = "polynomial", loading = "bending" }
    cases.two = { solution = "center_crack" }
    """
    out = cli("run", save(study)).out
    cli("report", "x.zarr")
    edge, centre = sg.solution("edge_crack"), sg.solution("center_crack")
    used = [edge.formula("bending", {"fit": "polynomial"}), centre.formula("tension", {"fit": "tada"})]
    for text in (out, html.unescape(Path("x.html").read_text("utf-8"))):
        assert {f.error for f in (*edge.formulas, *centre.formulas) if f.error in text} == {f.error for f in used}
    assert f"one: bending, fit = polynomial: {used[0].error}." in out
