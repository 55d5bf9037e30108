"""What stands beside a block's or a rate table's numbers is used, checked or refused, and never passed over."""

import math
import re
import warnings
from pathlib import Path

import openpyxl
import pytest

import sifgrid as sg
from sifgrid.questions.life.rates.table_files import read_rate_table
from sifgrid.questions.life.spectra.blocks import read_block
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


def test_an_average_is_no_point_of_a_rate_table():
    with pytest.raises(sg.InputError, match="row 4: it is labelled 'Average'"):
        read_rate_table(saved("point,dK,da/dN\np,1,1e-8\nq,100,1e-2\nAverage,50.5,5e-3\n"))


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
    law = {"rate_table": {0.5: saved(f"R = 0.5\n{TABLE}")}, "law_units": "mm, MPa√m"}
    grown = sg.life("center_crack", **CRACK, **law, stress_ratio=0.5)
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
    assert [read_block(saved(f"max;min;cycles\n1;0;{cell}\n")).cycles for cell in ("1000", "1,0000")] == [1000, 1]
    book = openpyxl.load_workbook(path := workbook([["max", "min", "cycles"], [1, 0, 1]]))
    book.create_sheet("more").append([1])
    book.save(path)
    with pytest.warns(UserWarning) as caught:
        read_block(path)
        read_block(saved("Böe\nmax;min;cycles\n0,5;0;1.000\n", "cp1252"))
    assert len(caught) == 3 and not any("--" in str(warning.message) for warning in caught)
