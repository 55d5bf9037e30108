"""The layouts of a rate table over several R, and the smoothing of measured points."""

import io
import json
import re

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import sifgrid as sg
from sifgrid.questions.life.rates.table_files import read_rate_table
from tests.batch.support import workbook

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

ROWS = ((0, 2.5, 1e-9), (0, 20, 1e-6), (0.5, 1.5, 1e-9), (0.5, 12, 1e-6))
BODY = "1e-9,2.5,1.5\n1e-6,20,12\n"
BARE = "      0.0  0.5\n1.0E-09\t\t2.5\t1.5\n1.0E-06\t\t20\t12\n"
LONG = "0,2.5,1e-9\n0.5,12,1e-6\n0,20,1e-6\n0.5,1.5,1e-9\n"


@pytest.fixture
def read(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)

    def read(text, **more):
        (tmp_path / "rates.dadn").write_text(text, "utf-8")
        return read_rate_table("rates.dadn", **more)

    return read


@pytest.mark.parametrize(
    "text",
    [
        BARE,
        f"# made up, for 2 R\n{BARE}\n# the end\n",
        f"Alloy 7075, R = 0 to 0.5\n{BARE}".replace("\n", "\r\n"),
        BARE.replace(".", ","),
        *(
            f"{header}\n{BODY}"
            for header in (
                *("0,0.5", ",0,0.5", "da/dN,0,0.5", "R,0,.5", "da/dN \\ R,0,0.5", "da/dN,R=0,R = 0.5", ",R=0,R=0.5"),
                *("dadn,dK_R0,dK_R0.5", "Rate,ΔK (R = 0),ΔK (R = 0.5)", "da/dN,ΔK at R = 0,Delta K for R=50%"),
            )
        ),
        "da/dN;0,5;0\n1e-6;12;20\n1e-9;1,5;2,5\n",
        "da/dN,R=0,R=0.5\n1e-9,2.5,\n1e-9,,1.5\n1e-6,20,12\n",
        "dK,R=0,R=0.5\n1.5,,1e-9\n2.5,1e-9,\n12,-,1e-6\n20,1e-6,\n",
        "dK R=0,da/dN R=0,da/dN R=0.5,dK R=0.5\n2.5,1e-9,1e-9,1.5\n20,1e-6,1e-6,12\n",
        f"R,dK,da/dN\n{LONG}",
        f"Tests at R = 0 and 0.5\nStress ratio,ΔK,da/dN\n{LONG}",
        f"R (%),dK,da/dN\n{LONG.replace('0.5,', '50,')}",
        "dK,da/dN,R,Kmax\n2.5,1e-9,R=0,2.5\n20,1e-6,R=0,20\n1.5,1e-9,R=0.5,3\n12,1e-6,R=0.5,24\n",
    ],
)
def test_every_layout_gives_the_same_rows(read, text):
    assert read(text) == (ROWS, ())


def test_frames_workbooks_and_mappings(read):
    wide = pd.read_csv(io.StringIO(BARE), sep=r"\s+")
    frames = [wide, wide.rename_axis("da/dN").reset_index(), pd.DataFrame(ROWS, columns=["R", "ΔK", "da/dN"])]
    frames.append(frames[-1].pivot(index="da/dN", columns="R", values="ΔK"))
    mapping = {"0.5": [row[1:] for row in ROWS[2:]], 0: frames[2][:2]}
    for table in (*frames, mapping, workbook([[None, 0, 0.5], [1e-9, 2.5, 1.5], [1e-6, 20, 12]])):
        assert read_rate_table(table) == (ROWS, ())
    assert json.loads(json.dumps(read_rate_table(mapping)[0])) == list(map(list, ROWS))


@pytest.mark.parametrize("text", ["dK,da/dN (R = 0.5)\n1.5,1e-9\n12,1e-6\n", "0.5\n1e-9 1.5\n1e-6 12\n"])
def test_one_curve_at_another_ratio(read, text):
    assert read(text) == (ROWS[2:], ())


@pytest.mark.parametrize(
    "text",
    [
        f"# Units: dadn (mm),  delta_K (MPa m^0.5)\n{BARE}",
        f"# dadn in mm, K in MPa√m\n{BARE}",
        f"da/dN [mm/cycle],ΔK (R = 0) [MPa√m],ΔK [MPa√m] R = 0.5\n{BODY}",
        f"da/dN (mm/cycle),R=0 (MPa√m),R=0.5\n{BODY}",
        f"da/dN,0,0.5\nmm/cycle,MPa√m,MPa√m\n{BODY}",
        f"ΔK in MPa√m\nda/dN [mm/cycle],0,0.5\n{BODY}",
    ],
)
def test_units(read, text):
    assert read(text) == (ROWS, ("mm", "MPa√m"))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (f"{BARE}1e-5 30\n", "row 4: it has 2 cells, and needs a da/dN and then one ΔK for each of the 2 R"),
        (BARE.replace("12", "1.2"), "ΔK repeats, or da/dN does not rise as ΔK rises at R = 0.5"),
        (BARE.replace("12", "l2"), "row 3, column '0.5': 'l2' is not a number"),
        (f"da/dN,0,0.5\n{BODY},30,15\n", "row 4, column 'da/dN': the cell is blank"),
        (f"da/dN,0.5,0.50\n{BODY}", "R = 0.5 needs one column of ΔK and one of da/dN"),
        (f"da/dN,R=0,R=1.5\n{BODY}", "R must be below 1"),
        (f"da/dN,0,5\n{BODY}", "the column '5' holds numbers, and its header names no R below 1"),
        (f"da/dN,R=0,Kmax R=0.5\n{BODY}", "the column 'Kmax R=0.5' holds numbers"),
        (f"da/dN,R=0.5,R=0.501\n{BODY}", "too close to be two curves"),
        (f"R = 0.1\nda/dN,0,0.5\n{BODY}", "is for R = 0, 0.5, but row 1 says 'R = 0.1'"),
        (f"da/dN [m/cycle],R=0 [MPa√m],R=0.5 [ksi√in]\n{BODY}", "has columns in MPa√m and in ksi√in"),
        (",0,0.5\n2,1e-9,2e-9\n20,1e-6,2e-6\n", "every da/dN is above every ΔK"),
        (f"R,dK,da/dN\n{LONG}0.7,3,1e-8\n", "at least two rows at R = 0.7"),
        (f"R,dK,da/dN\n{LONG},30,1e-5\n", "without an R on every row"),
        ("R,dK,da/dN,Kmax\n0.5,1,1e-9,1\n0.5,2,1e-8,2\n", "its column 'Kmax' is not ΔK/(1 − R)"),
        ("dK,da/dN\n1,1e-9\n2,1e-8\n3,9e-9\n", 'with smoothing="monotone"'),
    ],
)
def test_a_doubtful_table_is_refused(read, text, message):
    with pytest.raises(sg.InputError, match=re.escape(message)):
        read(text)


def test_a_doubtful_mapping_is_refused():
    rows, long = [(1, 1e-9), (2, 1e-8)], pd.DataFrame(ROWS, columns=["R", "ΔK", "da/dN"])
    with_units = pd.DataFrame(rows, columns=["ΔK [MPa√m]", "da/dN [mm/cycle]"])
    for table, message in (
        ({}, "empty"),
        ({"dK": [1, 2], "da/dN": [1e-9, 1e-8]}, "must be stress ratios"),
        ({np.nan: rows}, "R must be below 1"),
        ({0.5: long}, "its column of R says otherwise"),
        ({0: rows, 0.5: with_units}, "must all state the same units"),
    ):
        with pytest.raises(sg.InputError, match=message):
            read_rate_table(table)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (f"da/dN,0.5,0\n{BODY}", "growth is slower at R = 0.5 than at R = 0"),
        ("da/dN,-1,0\n1e-9,2.3,2.5\n1e-6,18,20\n", "it looks like Kmax alone. If it is, multiply it by 2"),
        ("da/dN,-1,0.5\n1e-9,2.3,1.7\n1e-6,18,14\n", "it looks like Kmax alone"),
        (f"{BARE}# 1e-5 30 15\n", "row 4 is left out as a comment"),
    ],
)
def test_an_odd_table_is_pointed_out(read, text, message):
    with pytest.warns(UserWarning, match=message):
        read(text)


def sigmoid(ranges):
    return 1e-10 * ranges**3 * np.sqrt(1 - 2.5 / ranges) / (1 - ranges / 45)


def test_smoothing_finds_the_curve_under_the_scatter_and_says_how_far_the_points_lie(caplog):
    ranges, random = np.geomspace(3, 40, 400), np.random.default_rng(1)
    points = {R: np.c_[ranges * (1 - R / 2), sigmoid(ranges) * random.lognormal(0, 0.2, 400)] for R in (0, 0.5)}
    R, found, rates = np.array(read_rate_table(points, smoothing="monotone")[0]).T
    errors = np.log(rates / sigmoid(found / (1 - R / 2)))
    assert np.sqrt(np.mean(errors**2)) < 0.05 and found[R == 0][[0, -1]] == pytest.approx([3, 40])
    scatters = [float(re.search(r"400 points.* factor of (\S+)", text)[1]) for text in caplog.messages]
    assert scatters == pytest.approx([np.exp(0.2)] * 2, abs=0.03)


def test_smoothing_keeps_a_power_law_and_follows_points_without_scatter():
    ranges = np.geomspace(3, 40, 60)
    for law, tolerance in ((lambda K: 1e-10 * K**3, 1e-6), (sigmoid, 0.03)):
        found, rates = np.array(read_rate_table(np.c_[ranges, law(ranges)], smoothing="monotone")[0]).T
        assert rates == pytest.approx(law(found), rel=tolerance)


@given(st.lists(st.tuples(st.integers(10, 500), st.floats(-2, 2)), max_size=60))
def test_a_smoothed_curve_always_rises_and_ignores_the_order_of_the_rows(scattered):
    points = [(K / 10, 1e-13 * K**3 * np.exp(noise)) for K, noise in [(2, 0), (2000, 0), *scattered]]
    rows = np.array(read_rate_table(points, smoothing="monotone")[0])
    assert (np.diff(rows, axis=0) > 0).all()
    assert np.array(read_rate_table(points[::-1], smoothing="monotone")[0]) == pytest.approx(rows, rel=1e-4)


@pytest.mark.parametrize(
    ("points", "smoothing", "message"),
    [
        ([(1, 1e-9), (2, 1e-8)], "spline", 'smoothing must be "monotone"'),
        ([(1, 1e-8), (2, 1e-9), (3, 2e-9)], "monotone", "does not rise with ΔK"),
        ([(1, 1e-8), (1, 1e-9)], "monotone", "at different ΔK"),
    ],
)
def test_what_cannot_be_smoothed(points, smoothing, message):
    with pytest.raises(sg.InputError, match=message):
        read_rate_table(points, smoothing=smoothing)
