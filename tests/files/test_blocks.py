"""What stands beside a block's or a rate table's numbers is used, checked or refused, and never passed over."""

import io
import math
import re
import warnings
from pathlib import Path

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import sifgrid as sg
from sifgrid.questions.life.spectra.blocks import read_block

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

HEAD, LEVELS = "level,max,min,cycles\n", "A,1.0,-0.25,10\nB,0.6,0.1,500\nC,0.4,0.2,13000\n"
BLOCK = ((1.0, -0.25, 10), (0.6, 0.1, 500), (0.4, 0.2, 13000))
CURVE, RATES = "1,1e-8\n100,1e-2\n", ((1, 1e-8), (100, 1e-2))  # da/dN = 1e-8·ΔK³
TABLE = f"dK,da/dN\n{CURVE}"
CRACK = {"a": "1 mm", "W": math.inf, "tension": "100 MPa", "final_size": "20 mm", "law": "table"}


@pytest.fixture(autouse=True)
def empty_folder(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)


def block_of(value):
    block = read_block(value)
    return tuple(zip(block.peaks[:, 0], block.valleys[:, 0], block.counts, strict=True))


def saved(text, encoding="utf-8"):
    (path := Path("sheet.csv")).write_text(text, encoding)
    return path


def paris_life(coefficient, stress_range):
    """In metres and MPa, with the exponent 3, from 1 mm to 20 mm in a wide plate."""
    return 2 * (0.001**-0.5 - 0.02**-0.5) / (coefficient * stress_range**3 * math.pi**1.5)


@pytest.mark.parametrize(
    ("rows", "number"),
    [
        (f"{LEVELS}Max,1.0,-0.25,13510", 5),
        (f"{LEVELS}Max,1.0,0.2,13000", 5),
        (f"{LEVELS}Average,0.67,0.0167,4503", 5),
        (f"{LEVELS}Mean,0.408,0.196,13510", 5),
        (f"{LEVELS}Max / total,1.0,-0.25,13500", 5),
        (f"{LEVELS}Envelope:,1.0,-0.25,13510\nMin,0.4,-0.25,10", 5),
        (f"{LEVELS},1.0,-0.25,13510", 5),
        (f"{LEVELS}Höchstwert,1.0,-0.25,13510\nMittelwert,0.67,0.0167,4503", 5),
        (f"Total,1.0,-0.25,13510\n{LEVELS}", 2),
        (f"Spectrum,1.0,-0.25,13510\n{LEVELS}", 2),
        (f"{LEVELS}Subtotal,2,0.05,13510\nD,0.3,0,7", 5),
        (f"{LEVELS}Left wing total,2,0.05,13510\nD,0.3,0,7", 5),
        ("A,1,0,10\nTotal,1,0,10", 3),
    ],
)
def test_a_summary_is_not_counted_as_cycles(rows, number):
    with pytest.raises(sg.InputError, match=rf"row {number}: .* may be a summary of the other rows. Delete the row"):
        block_of(saved(HEAD + rows))


@pytest.mark.parametrize("index", [None, "level"])
def test_a_summary_in_a_dataframe(index):
    frame = pd.read_csv(io.StringIO(f"{HEAD}{LEVELS}Max,1.0,0.2,13000"), index_col=index)
    with pytest.raises(sg.InputError, match="labelled 'Max'"):
        block_of(frame)
    assert block_of(frame[:3]) == BLOCK


def test_the_life_under_a_block_with_a_total():
    paris = {"law": "paris", "coefficient": 1e-11, "exponent": 3, "law_units": "m, MPa√m"}
    with pytest.warns(UserWarning, match="row 5 is left out as a total"):
        grown = sg.life("center_crack", **CRACK | paris, block=saved(f"{HEAD}{LEVELS}Total,1.0,-0.25,13510"))
    damage = (10 * 1.0**3 + 500 * 0.5**3 + 13000 * 0.2**3) / 13510
    assert grown.cycles == pytest.approx(paris_life(1e-11, 100) / damage, rel=1e-3)


def test_rows_that_only_look_like_summaries():
    assert block_of(saved(f"{HEAD}Max,1.2,0,1\n{LEVELS}")) == ((1.2, 0, 1), *BLOCK)
    assert block_of(saved("max,min,n\n1,0,10\n0.8,0,20\n0.5,0,30\n")) == ((1, 0, 10), (0.8, 0, 20), (0.5, 0, 30))
    with pytest.warns(UserWarning, match="row 5 is labelled 'Max', and is used"):
        assert block_of(saved(f"{HEAD}{LEVELS}Max,1,-0.25,1")) == (*BLOCK, (1, -0.25, 1))
    with pytest.warns(UserWarning, match="row 5 is used like any other, although its count, 13510, is the sum"):
        assert block_of(saved(f"{HEAD}{LEVELS}D,0.3,0.25,13510"))[-1] == (0.3, 0.25, 13510)


@given(
    st.lists(st.tuples(st.integers(5, 90), st.integers(-40, 4), st.integers(1, 10**6)), min_size=2, max_size=8),
    st.sampled_from(["Max", "Total", "Sum", "All", "", "Итого", "extremes"]),
    st.sampled_from([max, min, sum]),
)
def test_a_last_row_that_adds_up_the_cycles_is_never_counted(levels, label, of_least):
    greatest, least, cycles = zip(*levels, strict=True)
    rows = [*(("step", *level) for level in levels), (label, max(greatest), of_least(least), sum(cycles))]
    path = saved("name,max (%),min (%),cycles\n" + "".join(",".join(map(str, row)) + "\n" for row in rows))
    try:
        with warnings.catch_warnings(action="ignore"):
            assert sum(row[2] for row in block_of(path)) == sum(cycles)
    except sg.InputError as error:
        assert "may be a summary" in str(error)


@pytest.mark.parametrize(
    "text",
    [
        "max (%),min (%),cycles\n100%,-25%,10\n60 %,12.5%,500\n",
        "max (%),min (%),cycles\n100%,−25,10\n60,12.5％,500\n",
        "max,min,cycles\n100%,-25%,10\n60%,12.5%,500\n",
        "max;min;cycles\n100%;-25%;10\n60%;12,5%;500\n",
        "max,min,cycles\n%,%,cyc\n100%,-25%,10\n60%,12.5%,500\n",
        "Loads in % of limit\nmax [percent],min [percent],cycles\n100,-25,10\n60,12.5,500\n",
    ],
)
def test_percentages_in_a_block(text):
    assert block_of(saved(text)) == ((1, -0.25, 10), (0.6, 0.125, 500))


def test_a_column_of_zeros_needs_no_unit():
    assert block_of(saved("max,min,cycles\n80%,0,10\n")) == ((0.8, 0, 10),)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("max,min,cycles\n100%,0,10\n0.6,0,500\n", "row 2, column 'max': '100%' is not a number"),
        ("max (%),min,cycles\n100,10,10\n", "Give both in %"),
        ("max (% DLL),min (% DLL),cycles\n100,10,10\n", "Write just %"),
        ("max,min,cycles\n100 MPa,10 MPa,10\n", "cannot be in MPa"),
        ("max,min,cycles\n-,-,kcyc\n1,0,10\n", "kcyc"),
        ("max,min,cycles\n1,0,10%\n", "plain count"),
        ("max;min;cycles\n62.5%;0;13.000\n", "'13.000' is ambiguous"),
        ("max,min,cycles\n1,0,inf\n", "the cell is infinite"),
    ],
)
def test_a_block_in_other_units_is_refused(text, message):
    with pytest.raises(sg.InputError, match=re.escape(message)):
        block_of(saved(text))


@pytest.mark.parametrize("title", ["Stresses in ksi", "# Units: MPa", "Cycles in thousands", "Loads (%)", "N x1000"])
def test_a_scale_in_a_blocks_title_is_pointed_out(title):
    with pytest.warns(UserWarning, match="row 1 says .* which is not applied"):
        assert block_of(saved(f"{title}\n{HEAD}{LEVELS}")) == BLOCK
