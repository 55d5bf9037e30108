"""What stands beside a block's or a rate table's numbers is used, checked or refused, and never passed over."""

import io
import math
import re
import warnings
from pathlib import Path

import openpyxl
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import sifgrid as sg
from sifgrid.questions.life.reading import read_block, read_rate_table
from tests.batch.support import workbook

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

HEAD, LEVELS = "level,max,min,cycles\n", "A,1.0,-0.25,10\nB,0.6,0.1,500\nC,0.4,0.2,13000\n"
BLOCK = ((0.4, 0.2, 13000), (0.6, 0.1, 500), (1.0, -0.25, 10))
CURVE, RATES = "1,1e-8\n100,1e-2\n", ((1, 1e-8), (100, 1e-2))  # da/dN = 1e-8·ΔK³
TABLE = f"dK,da/dN\n{CURVE}"
CRACK = {"a": "1 mm", "W": math.inf, "tension": "100 MPa", "final_size": "20 mm", "law": "table"}


@pytest.fixture(autouse=True)
def empty_folder(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)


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
        read_block(saved(HEAD + rows))


@pytest.mark.parametrize("index", [None, "level"])
def test_a_summary_in_a_dataframe(index):
    frame = pd.read_csv(io.StringIO(f"{HEAD}{LEVELS}Max,1.0,0.2,13000"), index_col=index)
    with pytest.raises(sg.InputError, match="labelled 'Max'"):
        read_block(frame)
    assert read_block(frame[:3]) == BLOCK


def test_the_life_under_a_block_with_a_total():
    paris = {"law": "paris", "coefficient": 1e-11, "exponent": 3, "law_units": "m, MPa√m"}
    with pytest.warns(UserWarning, match="row 5 is left out as a total"):
        grown = sg.life("center_crack", **CRACK | paris, block=saved(f"{HEAD}{LEVELS}Total,1.0,-0.25,13510"))
    damage = (10 * 1.0**3 + 500 * 0.5**3 + 13000 * 0.2**3) / 13510
    assert grown.cycles == pytest.approx(paris_life(1e-11, 100) / damage, rel=1e-3)


def test_rows_that_only_look_like_summaries():
    assert read_block(saved(f"{HEAD}Max,1.2,0,1\n{LEVELS}")) == (*BLOCK, (1.2, 0, 1))
    assert read_block(saved("max,min,n\n1,0,10\n0.8,0,20\n0.5,0,30\n")) == ((0.5, 0, 30), (0.8, 0, 20), (1, 0, 10))
    with pytest.warns(UserWarning, match="row 5 is labelled 'Max', and is used"):
        assert read_block(saved(f"{HEAD}{LEVELS}Max,1,-0.25,1"))[-1] == (1, -0.25, 11)
    with pytest.warns(UserWarning, match="row 5 is used like any other, although its count, 13510, is the sum"):
        assert read_block(saved(f"{HEAD}{LEVELS}D,0.3,0.25,13510"))[0] == (0.3, 0.25, 13510)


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
            assert sum(row[2] for row in read_block(path)) == sum(cycles)
    except sg.InputError as error:
        assert "may be a summary" in str(error)


def test_an_average_is_no_point_of_a_rate_table():
    with pytest.raises(sg.InputError, match="row 4: it is labelled 'Average'"):
        read_rate_table(saved("point,dK,da/dN\np,1,1e-8\nq,100,1e-2\nAverage,50.5,5e-3\n"))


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
    assert read_block(saved(text)) == ((0.6, 0.125, 500), (1, -0.25, 10))


def test_a_column_of_zeros_needs_no_unit():
    assert read_block(saved("max,min,cycles\n80%,0,10\n")) == ((0.8, 0, 10),)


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
        read_block(saved(text))


@pytest.mark.parametrize("title", ["Stresses in ksi", "# Units: MPa", "Cycles in thousands", "Loads (%)", "N x1000"])
def test_a_scale_in_a_blocks_title_is_pointed_out(title):
    with pytest.warns(UserWarning, match="row 1 says .* which is not applied"):
        assert read_block(saved(f"{title}\n{HEAD}{LEVELS}")) == BLOCK


@pytest.mark.parametrize(
    "text",
    [
        *(
            f"{title}\n{TABLE}"
            for title in (
                *("# R = 0.5", "R=.1", "R,0.5", "R,=,0.5", "7075-T6 at R = −1", "R = 0,5", '"R = 0,05"'),
                *("R0.1", "R 0.7", "R＝0.5", "R > 0.7", "R ≥ 0", "R (stress ratio) = 0.5", "R (Smin/Smax): 0.5"),
                *("Stress ratio: 0.5", "Load ratio (R) of 0.1", "R-ratio 10%", "R [-],0.5", "Kmin/Kmax = 0.5"),
                *("R = 0 and 0.5", "R = 0 / R = 0.5", "R-1", "R = 1/3", "R = 10", "r=0.1"),
            )
        ),
        f"{TABLE}# measured at R = 0.5\n",
        f"dK,da/dN\n# R = 0.5\n{CURVE}",
        f"dK,da/dN (R = 0.5)\n{CURVE}",
        *(
            f"dK,da/dN,{header}\n1,1e-8,{cell}\n100,1e-2,\n"
            for header, cell in (
                *((name, 0.5) for name in ("R [-]", "R (-)", "R value", "Stress ratio R", "Ratio (R)", "Smin/Smax")),
                *(("R (%)", "10%"), ("R", "high"), ("note", "R=0.5"), ("Kmax", 2), ("K min [MPa√m]", 1)),
            )
        ),
    ],
)
def test_a_rate_table_for_another_stress_ratio_is_refused(text):
    with warnings.catch_warnings(action="ignore"), pytest.raises(sg.InputError, match="must be for R = 0 alone, but"):
        read_rate_table(saved(text))


@pytest.mark.parametrize("title", ["High R", "Constant Kmax", "Stress ratio of a half", "Alloy,R\n7075,0.5\n"])
def test_a_stress_ratio_without_a_value_is_pointed_out(title):
    with pytest.warns(UserWarning) as caught:
        read_rate_table(saved(f"{title}\n{TABLE}"))
    assert "is used as the curve for R = 0, but row 1 says" in str(caught[-1].message)


def test_a_stress_ratio_in_the_name_of_a_sheet():
    book = openpyxl.load_workbook(path := workbook([["dK", "da/dN"], *RATES]))
    book.active.title = "R=0.5"
    book.save(path)
    with pytest.raises(sg.InputError, match=r"the sheet's name says 'R=0\.5'"):
        read_rate_table(path)


@pytest.mark.parametrize(
    "text",
    [
        *(
            f'"{title}"\n{TABLE}'
            for title in (
                *("R = 0", "R=0.0, 20 Hz", "R = 0, 2024-T3", "Specimen R2", "Report R-12", "Fit: R² = 0.99", "Bar 0.5"),
                *("Notch R = 5 mm", "Kc = 60 MPa√m", "Threshold at 1e-10 m/cycle", "Tested in air at 23 °C"),
            )
        ),
        "dK,da/dN,R [-],Kmax [MPa√m]\n1,1e-8,0,1\n100,1e-2,0,100\n",
    ],
)
def test_a_rate_table_for_zero_is_read(text):
    assert read_rate_table(saved(text)) == (RATES, ())


def test_the_advice_on_another_ratio_gives_the_measured_life():
    ratio, gamma = 0.5, 0.6
    converted = [(span * (1 - ratio) ** (gamma - 1), rate) for span, rate in RATES]
    law = {"rate_table": converted, "law_units": "mm, MPa√m", "walker_exponent": gamma}
    grown = sg.life("center_crack", **CRACK, **law, stress_ratio=ratio)
    assert grown.cycles == pytest.approx(paris_life(1e-11, 50), rel=1e-3)


@pytest.mark.parametrize(
    "text",
    [
        f"Units: MPa√m and mm/cycle\n{TABLE}",
        f"# dK in MPa*sqrt(m), da/dN in mm/cyc.\n{TABLE}",
        f"Alloy 7075 (mm per cycle; MPa m^0.5)\n\n{TABLE}",
        f"da/dN(mm/cycle) against dK(MPa m^(1/2))\n{TABLE}",
        f"{TABLE}# units: [MPa√m] [mm/cycle]\n",
        f"Rates in mm/cycle\ndK [MPa√m],da/dN\n{CURVE}",
        f"Units: mm, MPa√m\n{TABLE}",
        f"# dK in MPa√m and da/dN in mm for a plate of 5 mm\n{TABLE}",
        f"dK,da/dN\nMPa√m,mm/cyc\n{CURVE}",
        f"dK,da/dN\n(MPa√m),(mm per cycle)\n{CURVE}",
        f"dK,da/dN [mm/cyc]\nMPa√m,mm/cycle\n{CURVE}",
        f"MPa√m,mm/cyc\n{TABLE}",
        "dK,da/dN\n1 MPa√m,1e-8 mm/cycle\n100 MPa√m,1e-2 mm/cyc\n",
    ],
)
def test_a_rate_tables_units_wherever_they_stand(text):
    assert read_rate_table(saved(text)) == (RATES, ("mm", "MPa√m"))


def test_units_in_a_title_are_checked_against_the_laws():
    path = saved(f"Units: MPa√m and mm/cycle\n{TABLE}")
    with pytest.raises(sg.InputError, match="is in mm and MPa√m, but law_units says m and MPa√m"):
        sg.life("center_crack", **CRACK, rate_table=path, law_units="m, MPa√m")
    with pytest.raises(sg.InputError, match="the lengths and loads state no units"):
        sg.life("center_crack", a=0.001, W=math.inf, tension=100, final_size=0.02, law="table", rate_table=path)
    grown = sg.life("center_crack", **CRACK, rate_table=path, law_units="mm, MPa√m")
    assert grown.cycles == pytest.approx(paris_life(1e-11, 100), rel=1e-3)


def test_a_header_outranks_a_title_with_a_warning():
    with pytest.warns(UserWarning, match="read in mm/cycle, as its header says, but row 1 says in/cycle"):
        found = read_rate_table(saved(f"Converted from in/cycle\ndK [MPa√m],da/dN [mm/cycle]\n{CURVE}"))
    assert found == (RATES, ("mm", "MPa√m"))


def test_a_life_takes_a_title_that_agrees_with_its_call():
    path = saved(f"Rates in mm/cycle\n{TABLE}")
    grown = sg.life("center_crack", **CRACK, rate_table=path, law_units="mm, MPa√m")
    assert grown.cycles == pytest.approx(paris_life(1e-11, 100), rel=1e-3)
    plain = {"a": 0.001, "W": math.inf, "tension": 100, "final_size": 0.02, "law": "table"}
    grown = sg.life("center_crack", **plain, rate_table=saved(f"Units: MPa√m and m/cycle\n{TABLE}"))
    assert grown.cycles == pytest.approx(paris_life(1e-8, 100), rel=1e-3)


def test_a_title_with_one_unit_or_a_consistent_pair():
    assert read_rate_table(saved(f"Rates in mm/cycle\n{TABLE}"), ("m", "MPa√m"))[1] == ("mm", "MPa√m")
    for title in ("MPa√m and m/cycle", "ksi√in and in/cycle", "N/mm^1.5 and mm/cycle"):
        assert read_rate_table(saved(f"Units: {title}\n{TABLE}"), has_units=False) == (RATES, ())


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (f"Rates in mm/cycle\n{TABLE}", "the unit of only da/dN"),
        (f"MPa√m and mm/cycle\nor ksi√in and in/cycle\n{TABLE}", "row 1 says mm/cycle, and row 2 says in/cycle"),
        (f"dK in MPa√m; da/dN in 10^-6 mm/cycle\n{TABLE}", "in a multiple of mm/cycle"),
        (f"dK,da/dN\nMPa√m,mm/zyk\n{CURVE}", "'mm/zyk' is not a unit"),
        (f"dK,da/dN [m/cycle]\nMPa√m,mm/cyc\n{CURVE}", "is in m/cycle, but the row under it says mm/cyc"),
    ],
)
def test_doubtful_units_of_a_rate_table_are_refused(text, message):
    with pytest.raises(sg.InputError, match=re.escape(message)):
        read_rate_table(saved(text))


def test_messages_name_only_remedies_that_exist():
    with pytest.raises(sg.InputError, match=r"'1,000' is ambiguous.* Write 1000 or 1,0000\.$"):
        read_block(saved("max;min;cycles\n1;0;1,000\n"))
    assert [read_block(saved(f"max;min;cycles\n1;0;{cell}\n"))[0][2] for cell in ("1000", "1,0000")] == [1000, 1]
    book = openpyxl.load_workbook(path := workbook([["max", "min", "cycles"], [1, 0, 1]]))
    book.create_sheet("more").append([1])
    book.save(path)
    with pytest.warns(UserWarning) as caught:
        read_block(path)
        read_block(saved("Böe\nmax;min;cycles\n0,5;0;1.000\n", "cp1252"))
    assert len(caught) == 3 and not any("--" in str(warning.message) for warning in caught)
