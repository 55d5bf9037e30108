import csv
import io
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import sifgrid as sg
from tests.batch.support import numbers

CLEAN = "id,a,c,t,W,phi_deg,tension\n007,0.4,0.6,1.2,6,90,20\n008,0.4,0.6,1.2,6,90,10.5\n"
K = [19.1553, 19.1553 * 0.525]
SURFACE = ("--solution", "surface_crack")


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        *((CLEAN, encoding) for encoding in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le")),
        (CLEAN.replace("phi_deg", "phi (°)").replace("\n", "\r\n"), "cp1252"),
        (CLEAN.replace(",", ";").replace(".", ","), "utf-8"),
        (CLEAN.replace(",", "\t").replace("\n", "\r"), "utf-8"),
        ("sep=,\nCracks, as found\n\n" + CLEAN.replace("\n", "\n,,,\n\n"), "utf-8"),
        (CLEAN.replace(",0", " , 0").replace(",t", ", T").replace("phi_deg", "φ (deg)\u00a0"), "utf-8"),
        (
            'id,a,c,a/c,a/t,W,phi_deg,tension\n007,"0,4","0,6","0,667","0,333333",6,90,20\n008,"0,4","0,6",,"0,333333",6,90,"10,5"',
            "utf-8",
        ),
    ],
)
def test_files_as_people_save_them(batch, text, encoding):
    ran, rows = batch(text, *SURFACE, encoding=encoding)
    assert ran.code == 0 and "passed through: 'id'" in ran.err
    assert rows.id.str.strip().tolist() == ["007", "008"] and numbers(rows.K) == pytest.approx(K, abs=1e-4)
    assert list(rows)[-4:] == ["beta", "K", "status", "reason"] and set(rows.status) == {"valid"}


@pytest.mark.parametrize(
    "text",
    [
        "a [mm],c (mm),t_mm,W [in],phi_deg,tension [ksi]\n10.16,15.24,30.48,6,90,20\n",
        "a,c,t,W,phi,tension\nmm,mm,mm,mm,deg,ksi\n10.16,15.24,30.48,152.4,90,20\n",
        "a,c,t,W,phi_deg,tension\n10.16 mm,15.24mm,1.2 in,6 in,90,20 ksi\n",
        "a [mm],c,t [in],W [in],phi_deg,tension [ksi]\nmm,mm,inch,-,°,ksi\n10.16,１５．２４,1.2,6,90,20\n",
    ],
)
def test_units(batch, text):
    assert numbers(batch(text, *SURFACE, "--unit", "ksi*sqrt(in)")[1]["K [ksi√in]"]) == pytest.approx(
        [19.155], abs=5e-4
    )
    assert numbers(batch(text, *SURFACE)[1]["K [MPa√m]"]) == pytest.approx([21.049], abs=5e-4)


def test_mixed_solutions_and_loads(batch):
    ran, rows = batch(
        "solution,a,W,fit,tension,bending\nedge_crack,1,10,polynomial,10,5\nCenter Crack,1,inf,,10,\n"
        "edge_crack,7,10,polynomial,10,\nedge_crack,11,10,,10,\n"
    )
    assert ran.code == 0 and rows.status.tolist() == ["valid", "valid", "extrapolated", "impossible"]
    assert numbers(rows.K[:2]) == pytest.approx(np.sqrt(np.pi) * np.array([11.857282 + 5 * 1.04362, 10]))
    assert numbers(rows.beta_bending[:1]) == pytest.approx([1.04362]) and numbers(rows.beta_tension[1:2]) == [1]
    assert "a/W ≤ 0.6" in rows.reason[2] and "a/W < 1" in rows.reason[3]


def test_bad_rows_are_named_and_good_rows_kept(batch):
    ran, rows = batch(
        "Title\nsolution,a,W,a/W,tension,bending\nedge_crack,1,4,0.25,10,\nedge_crack,x,4,,10,\nedge_crack,1,4,0.3,10,\n"
        "edge_crak,1,4,,10,\nedge_crack,1,,,10,\ncenter_crack,1,4,,10,5\nedge_crack,1,4,,10,5,7\n"
    )
    assert ran.code == 1 and rows.status.tolist() == ["valid"] + ["error"] * 6 and rows.a[1] == "x"
    for message in (
        "row 4, column 'a'",
        "row 5, column 'a/W'",
        "row 6, column 'solution'",
        "row 7",
        "row 8, column 'bending'",
        "row 9",
    ):
        assert message in ran.err
    assert rows.K[0] and not rows.K[1:].any()


def test_own_columns_are_kept_and_near_misses_named(batch):
    _, rows = batch("a,W,tension,Bendng,K,status\n1,inf,1,5,mine,open\n", "--solution", "center_crack")
    assert (rows.K[0], rows.status[0], rows.sifgrid_status[0]) == ("mine", "open", "valid")
    assert numbers(rows.sifgrid_K) == pytest.approx([np.sqrt(np.pi)])
    assert "Did you mean 'bending'" in batch("a,W,tension,Bendng\n1,4,1,5\n", "--solution", "edge_crack")[0].err


def test_a_blank_cell_is_named(batch):
    _, rows = batch("solution,a,W,tension\nedge_crack,,4,1\n,1,4,1\nedge_crack,1,4,1\n")
    assert rows.reason[0].endswith("blank under 'a'") and "column 'solution': the cell is blank" in rows.reason[1]


def test_a_cell_with_a_unit_follows_the_files_decimal_mark(batch):
    ran, rows = batch("a;W;tension\n2,5 mm;inf;1.500 MPa\n", "--solution", "center_crack")
    assert numbers(rows["K [MPa√m]"]) == pytest.approx([1500 * np.sqrt(np.pi * 0.0025)]) and "read as 1500" in ran.err
    assert "'1.500' is ambiguous" in batch("a;W;tension\n2 mm;inf;1.500 MPa\n", "--solution", "center_crack")[0].err


def test_an_ambiguous_separator(batch):
    text = 'a,W,tension\n1,inf,"1,234"\n'
    ran = batch(text, "--solution", "center_crack")[0]
    assert ran.code == 1 and "'1,234' is ambiguous" in ran.err
    for mark, stress in ((".", 1234), (",", 1.234)):
        assert numbers(batch(text, "--solution", "center_crack", "--decimal", mark)[1].K) == pytest.approx(
            [stress * np.sqrt(np.pi)]
        )


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (CLEAN, (), "--solution"),
        (CLEAN.replace("phi_deg", "phi"), SURFACE, "phi_deg or phi_rad"),
        (CLEAN.replace("a,c", "a [mm],c"), SURFACE, "units are stated for a but not"),
        ("a [mm],W [mm]\nin,mm\n1,9\n", ("--solution", "edge_crack"), "the row under it says in"),
        (CLEAN.replace("a,c", "a,a"), SURFACE, "could both be a"),
        (CLEAN.replace("007", '"007'), SURFACE, "never closed"),
        (CLEAN, (*SURFACE, "-o", "in.csv", "--overwrite"), "is the input"),
        ("", SURFACE, "no header row"),
        ("solution,a,c,e,r,t,W\nnotch_crack,,1,1,1,,9\ncylinder_axial_crack,1,,,50,1,\n", (), "letter case"),
    ],
)
def test_bad_files(batch, text, options, message):
    ran = batch(text, *options)[0]
    assert (ran.code, ran.out) == (2, "") and message in ran.err and "in.csv" in ran.err


@given(st.text('=+-@ ,;"\n1aé', min_size=1, max_size=6).filter(lambda text: text == text.strip()))
def test_any_remark_comes_through_as_text(batch, remark):
    text = io.StringIO()
    csv.writer(text).writerows([["a", "W", "remark"], [1, 4, remark]])
    found = batch(text.getvalue(), "--solution", "edge_crack")[1].remark[0]
    assert found in (remark, "'" + remark) and not found.startswith(("=", "@", "+a", "-a"))


@pytest.mark.parametrize("source", [".xlsx", ".parquet", ".tsv"])
@pytest.mark.parametrize("target", [".xlsx", ".parquet", ".tsv"])
def test_every_format_in_and_out(cli, source, target):
    frame = pd.read_csv(io.StringIO(CLEAN), dtype={"id": str}).assign(note=["a=1", "é"])
    if source == ".tsv":
        frame.to_csv("in.tsv", sep="\t", index=False)
    else:
        (frame.to_excel if source == ".xlsx" else frame.to_parquet)(f"in{source}", index=False)
    assert cli("batch", f"in{source}", *SURFACE, "-o", f"out{target}").code == 0
    read = {".xlsx": lambda path: pd.read_excel(path, dtype={"id": str}), ".parquet": pd.read_parquet}
    rows = read.get(target, lambda path: pd.read_csv(path, sep="\t", dtype={"id": str}))(f"out{target}")
    assert rows[list(frame)].values.tolist() == frame.values.tolist() and rows.K.tolist() == pytest.approx(K, abs=1e-4)
    assert cli("batch", f"in{source}", *SURFACE, "-o", f"out{target}").code == 2


def test_a_formula_stays_text_in_a_workbook(batch):
    batch("=id,a,W\n=1+1,1,4\n", "--solution", "edge_crack", "-o", "out.xlsx")
    cells = openpyxl.load_workbook("out.xlsx").active["A"]
    assert [(cell.value, cell.data_type) for cell in cells] == [("=id", "s"), ("=1+1", "s")]


@pytest.mark.parametrize("unit", ["", " ksi"])
def test_a_long_file_with_a_blank_column(batch, unit):
    """Long enough that work which grows as the square of the rows would not end."""
    header = "a [in],c [in],t [in],W [in],phi_deg,tension [ksi],note\n"
    ran, rows = batch(header + f"0.4,0.6,1.2,6,90,20{unit},\n" * 200_000, *SURFACE)
    assert ran.code == 0 and len(rows) == 200_000
    assert numbers(rows["K [ksi√in]"].unique()) == pytest.approx(K[:1], abs=1e-4)


def test_very_long_cells(batch):
    note, digits = "a (" * 30_000, "1" * 100_000 + "x"
    ran, rows = batch(CLEAN.replace("007", note).replace("10.5", digits), *SURFACE)
    assert ran.code == 1 and rows["id"][0] == note and rows["status"].tolist() == ["valid", "error"]


def test_a_formula_after_blank_rows_stays_text(batch):
    _, rows = batch(CLEAN.replace("007", "").replace("008", '" =1+1"'), *SURFACE)
    assert rows["id"].tolist() == ["", "' =1+1"]


def test_a_load_under_another_name_is_pointed_out(batch):
    ran, _ = batch("a [mm],W [mm],Stress [MPa]\n1,10,100\n", "--solution", "edge_crack")
    assert "no K, because no column is named tension or bending" in ran.err


def test_a_sweep_s_csv_keeps_its_units(batch):
    sg.sweep("center_crack", a=["5 mm", "10 mm"], W="200 in", tension="20 ksi", output="sweep.csv")
    ran, rows = batch(Path("sweep.csv").read_text("utf-8"), "--solution", "center_crack")
    expected = 137.895 * np.sqrt(np.pi * np.array([0.005, 0.01]))
    assert ran.code == 0
    for column in ("K [MPa√m]", "sifgrid_K [MPa√m]"):
        assert numbers(rows[column]) == pytest.approx(expected, rel=1e-4)
