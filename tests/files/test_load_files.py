"""A load file is read as it comes, or refused with the cause. It is never read as something else."""

import re
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pint
import pytest
from hypothesis import given
from hypothesis import strategies as st

import sifgrid as sg
from sifgrid.files import bare, long_tables
from sifgrid.questions.life.spectra.blocks import read_block
from sifgrid.questions.life.spectra.sequences import read_sequence

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

POINTS = [0.1, 0.9, 0.15, 1.125, -0.25, 0.7]
COUNTED = [(0.9, 0.15, 1), (1.125, -0.25, 1), (0.7, 0.1, 1)]  # by hand
LEVELS = [(0.6, 0.1, 500), (1, -0.25, 10), (0.5, 0.3, 7)]


@pytest.fixture(autouse=True)
def empty_folder(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)


def saved(text, encoding="utf-8"):
    (path := Path("loads.txt")).write_bytes(text.encode(encoding))
    return path


def lines(row, points=POINTS):
    return "".join(row.format(x=x, i=i, t=i / 2) + "\n" for i, x in enumerate(points))


def rows_of(spectrum):
    table = np.column_stack([spectrum.peaks, spectrum.valleys, spectrum.counts])
    return [*map(tuple, table.round(12).tolist())]


@pytest.mark.parametrize(
    "text",
    [
        lines("{x}"),
        lines("{x}").replace("\n", "\r"),
        lines("{x}").replace(".", ","),
        lines('"{x}"').replace("-", "−"),
        lines("{x:+.4E}").replace("E", "D"),
        "# max load 1.125\n0.1 0.9 # climb\n\n0.15\t1.125  -0.25\n# landing\n0.7",
        "0.1 0.9 0.15 1.125\n-0.25 0.7\n",
        "0.1, 0.9, 0.15, 1.125, -0.25, 0.7",
        "Wing root, lower skin\n\n" + lines("{x}"),
        "Wing\nstress\n" + lines("{x}").replace(".", ","),
        "load (%)\n" + lines("{x}", [100 * x for x in POINTS]),
        lines("   {t:.7e}  {x:.7e}"),
        "# time load\n" + lines("{t} {x}"),
        "Time (s) Load\n" + lines("{t} {x}"),
        "Time (s)  Gauge A\n" + lines("{t} \t {x}"),
        "time,SG1\n" + lines("{t},{x} # note"),
        ",tension\n" + lines("{i},{x}"),
        "Time;Stress\n" + lines("{t};{x}").replace(".", ","),
        "timestamp,flight,phase,load\n" + lines("2024-03-01 10:00:0{i},1,cruise,{x}"),
    ],
)
def test_one_sequence_in_many_forms(text):
    found = read_sequence(saved(text))
    assert rows_of(found) == COUNTED and found.loads == ()


def test_other_containers_and_formats():
    frame = pd.DataFrame({"time": range(6), "load": POINTS})
    frame.to_excel("headed.xlsx", index=False)
    frame.to_parquet("headed.parquet")
    frame[["load"]].to_excel("bare.xlsx", index=False, header=False, startrow=2, startcol=1)
    files = ["headed.xlsx", "headed.parquet", "bare.xlsx", saved(lines("{x}"), "utf-16")]
    for value in [*files, frame, frame["load"], dict(frame), frame["load"].to_xarray(), np.array(POINTS)[:, None]]:
        assert rows_of(read_sequence(value)) == COUNTED
    assert rows_of(read_sequence(frame.to_numpy(), "time,load")) == COUNTED


@pytest.mark.parametrize("read", [read_sequence, read_block])
@pytest.mark.parametrize(
    ("text", "layout"),
    [
        ("500\t0.6\t0.1\n10\t-0.25\t1\n7\t0.5\t0.3\n", "nasgro"),
        ("500 0.6 0.1\n10 1 -0.25\n7 0.3 0.5\n", None),
        ("500;0,6;0,1\n10;1;-0,25\n7;0,3;0,5\n", None),
        ("1 2\n0.6 0.1 500\n1 -0.25 10\n2 1\n0.5 0.3 7\n", None),
        ("1,3,\n0.6,0.1,500\n1,-0.25,10\n0.5,0.3,7\n", "AFGROW"),
        ("range, mean, count\n0.5,0.35,500\n1.25,0.375,10\n9,0,0\n0.2,0.4,7\n", None),
        ("# Range Mean Count\n0.5 0.35 500\n1.25 0.375 10\n0.2 0.4 7\n", None),
        ("mean stress,stress amplitude,n\n0.35,0.25,500\n0.375,0.625,10\n0.4,0.1,7\n", None),
        ("0.5 0.35 500\n1.25 0.375 10\n0.2 0.4 7\n", "range, mean, count"),
        ("9 0.6 0.1 500\n9 1 -0.25 10\n9 0.5 0.3 7\n", "-,max,min,cycles"),
        ("Cycle,Min,Max,Count\n1,0.1,0.6,500\n2,-0.25,1,10\n3,0.3,0.5,7\n", None),
        ("max\tmin\tcycles\tnote\n0.6\t0.1\t500\t\n1\t-0.25\t10\tgust\n0.5\t0.3\t7\t\n", None),
    ],
)
def test_counted_cycles_keep_their_order(read, text, layout):
    assert rows_of(read(saved(text), layout)) == LEVELS


@pytest.mark.parametrize("read", [read_sequence, read_block])
def test_cycle_is_only_the_number_of_a_row(read):
    assert rows_of(read(saved("Cycle, Min, Max\n1,0.1,0.6\n2,0,1\n3,0.3,0.5\n"))) == [
        (0.6, 0.1, 1), (1, 0, 1), (0.5, 0.3, 1),
    ]  # fmt: skip


def test_several_loads_by_their_headers():
    text = "Time [s],Bearing stress,Bypass\n0,0.3,0\n1,0.1,1\n2,0.9,0.2\n3,0.5,0.6\n"
    found = read_sequence(saved(text), count_on="tension")
    assert found.loads == ("tension", "bearing") and rows_of(found) == [(1, 0.1, 0, 0.3, 1), (0.6, 0.5, 0.2, 0.9, 1)]
    assert read_sequence(saved(text.partition("\n")[2]), "time,bearing,tension", "tension") == found
    assert read_sequence(saved(text.replace("Bearing stress,Bypass", "A,B")), "-,bearing,tension", "tension") == found
    assert read_sequence(saved("P2,p1\n0,0.3\n1,0.1\n")).loads == ("P2", "p1")
    assert read_sequence(saved("p2 P1\n0 0.3\n1 0.1\n"), given={"p1": 2, "p2": 3}).loads == ("p1", "p2")


def test_counted_loads_keep_their_instants():
    found = read_block(saved("cycles,max_bending,min_bending,Tension Max,Tension Min\n5,-0.2,0.4,1,0.1\n"))
    assert found.loads == ("tension", "bending") and rows_of(found) == [(1, -0.2, 0.1, 0.4, 5)]
    assert not found.miscounts.size


@pytest.mark.parametrize(
    ("text", "layout", "message"),
    [
        ("1.0 0.1 100\n0.8 0.2 5000\n", None, "name them with sequence_layout: 'max,min,cycles'"),
        ("100 10 5\n80 20 5000\n", None, "do not show"),
        ("100 10 0.3\n80 20 0.1\n", None, "do not show"),
        ("1 -0.1 0.6\n2 0 1\n3 -0.5 -0.2\n", None, "do not show"),
        ("1 0 10\n", None, "do not show"),
        ("0.1 1\n0.3 0.8\n0.2 0.9\n", None, "do not show"),
        ("20 5000\n30 700\n40 50\n50 3\n", None, "do not show"),
        ("10 1.5 -1.5\n20 0.5\n5 0.7 -0.7\n", None, "row 2: the row has 2 numbers"),
        ("10,1.5,-1.5\n20,,0.5\n", None, "row 2: a cell is blank"),
        ("1 3\n1 0 10\n0.5 0 7\n", None, "row 1: as a sub-spectrum of AFGROW's, this should have 3 levels, but 2"),
        ("1 0 10\n", "afgrow", "row 1: AFGROW's"),
        ("6\n" + lines("{x}"), None, "6 may be the count"),
        ("0,5\n1,25\n0,1\n", None, "decimal comma, or two"),
        ("900\n1 250\n300\n", None, "'1 250' may be one number or several"),
        ("0\n1\nNaN\n0.5\n", None, "row 3: 'NaN' is not a number"),
        ("NaN\n0\n1\n", None, "row 1: 'NaN' is not a number"),
        ("0\n1\n#DIV/0!\n0.5\n", None, "row 3: '#DIV/0!' is not a number"),
        ("load\nn/a\n0\n1\n", None, "row 2, column 'load': 'n/a' is not a number"),
        ("# nothing\n", None, "holds no numbers"),
        ("time\n0\n1\n2\n", None, "no column of loads"),
        ("time,load\n3,0\n2,1\n1,0\n", None, "row 3: the column 'time' falls"),
        ("time,stress,temperature\n0,0,20\n1,1,19\n", None, "sequence_layout='-,load,-'"),
        ("range,count\n1,5\n0.5,70\n", None, "need max and min, or range and mean"),
        ("max,min,Anzahl\n1,0,5\n0.5,0,70\n", None, "needs one column named cycles"),
        ("cycle,min,max\n1,0,1\n10,0,0.8\n100,0,0.5\n", None, "needs one column named cycles"),
        ("range,mean,count\n-1,0.5,5\n", None, "range cannot be negative"),
        ("max (MPa),min (ksi),n\n1,0.5,5\n", None, "Use one unit"),
        ("min,max,cycles\n0,1,5\n", "max,min,cycles", "calls a column 'max', but its header is 'min'"),
        ("1 0 10\n", "max,min", "needs 2 numbers, but the row has 3"),
        ("1 0 10\n", "nasgor", "Did you mean 'nasgro'"),
    ],
)
def test_a_doubtful_file_is_refused(text, layout, message):
    with pytest.raises(sg.InputError, match=re.escape(message)):
        read_sequence(saved(text), layout)


def test_a_block_is_never_counted():
    with pytest.raises(sg.InputError, match="as sequence, not block"):
        read_block(saved(lines("{x}")))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("about 0.3\n" + lines("{x}"), "row 1 is left out as a title"),
        ("# Wing root, in ksi\n" + lines("{x}"), "which is not applied"),
        ("Zeit,Kraft\n" + lines("{t},{x}"), "'Zeit' only rises"),
        ("time,load\n" + lines("{t},{x}") * 2, "row 8: the column 'time' falls"),
        (lines("{t},"), "only rises, so it is one cycle"),
        (lines("1{i} {x}"), "read as times and loads"),
        ("500 0.6 0.1\n10 1 0.25\n", "read as NASGRO's long block"),
        ("max,min\n1,0\n0.5,0\n", "each row is taken as one cycle"),
        ("cycles,max,min\n" + "".join(f"{i},1,0.{i}\n" for i in range(1, 8)), "If it only numbers the rows"),
        ("time,strain (µε)\n" + lines("{t},{x}"), "not converted"),
    ],
)
def test_a_guess_is_pointed_out(text, message):
    with pytest.warns(UserWarning, match=message):
        read_sequence(saved(text))


def test_stresses_need_a_load_of_one():
    with_unit, quantity = saved("Time (s),Stress (MPa)\n0,0\n1,120\n"), pint.Quantity([0, 120], "MPa")
    for value, load in [([0, 120], 1), (with_unit, 1), (with_unit, "1 N/mm²"), (quantity, "1 MPa")]:
        assert rows_of(read_sequence(value, given={"tension": load})) == [(120, 0, 1)]
    for value, load in [([0, 120], 80), ([0, 120], [1, 2]), (with_unit, "1 ksi"), (quantity, 80)]:
        with pytest.warns(UserWarning, match="give a load of 1"):
            read_sequence(value, given={"tension": load})


@given(
    st.lists(st.integers(-2000, 4000).map(lambda n: n / 1000), min_size=2, max_size=30),
    st.lists(st.sampled_from([" ", "\t", "\n", "\r\n", "  ", " # 1 2\n", "\n\n"]), min_size=30, max_size=30),
)
def test_points_may_be_split_by_any_white_space(points, spaces):
    points = [*points, 5, 4.5]
    path = saved("".join(f"{x}{space}" for x, space in zip(points, [*spaces, " ", ""], strict=False)))
    with warnings.catch_warnings(action="ignore"):
        assert read_sequence(path, "points") == read_sequence(points)


@pytest.fixture
def small_pieces(monkeypatch):
    monkeypatch.setattr(long_tables, "_HEAD", 300)
    monkeypatch.setattr(long_tables, "_LONG", 600)
    monkeypatch.setattr(bare, "_PIECE", 200)


LONG = np.random.default_rng(4).normal(0.5, 0.3, 200).round(4).tolist()
LONG_FILES = {
    "bare": lines("{x}", LONG),
    "comma": "time,load\n" + lines("{t},{x}", LONG),
    "decimal comma": "time;load\n" + lines("{t};{x}", LONG).replace(".", ","),
    "spaces": "# time load\n" + lines("{t}  {x}", LONG),
    "dates": "date,load\n" + lines("2024-03-01T10:00:{t},{x}", LONG),
    "numbered": "name,time,load\n" + lines("#{i},{t},{x}", LONG),
    "blank column": ",name,time,load\n" + lines(",a,{t},{x}", LONG),
}


@pytest.mark.usefixtures("small_pieces")
@pytest.mark.parametrize("kind", LONG_FILES)
def test_a_long_file_is_read_like_a_short_one(kind):
    rows = LONG_FILES[kind].splitlines()
    rows[100:100] = ["", "# second flight"]
    assert read_sequence(saved("\n".join(rows))) == read_sequence(LONG)
    rows[150] = re.sub(r"-?\d[.,]\d+$", "NaN", rows[150])
    with pytest.raises(sg.InputError, match=r"row 151\b.*'NaN' is not a number"):
        read_sequence(saved("\n".join(rows)))


@pytest.mark.usefixtures("small_pieces")
def test_a_total_in_a_long_file_is_not_counted():
    text = "name,max,min,cycles\n" + lines("a,2,{x},10", LONG)
    assert read_block(saved(text)).cycles == 2000
    with pytest.warns(UserWarning, match="row 202 is left out as a total"):
        assert read_block(saved(text + "Total,2,0,2000\n")).cycles == 2000
