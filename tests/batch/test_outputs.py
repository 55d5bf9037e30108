import codecs
import datetime
import os
import subprocess
import sys
from decimal import Decimal
from pathlib import Path

import openpyxl
import pandas as pd
import pytest

from tests.batch.support import EDGE, workbook


@pytest.mark.parametrize(
    ("text", "marked"),
    [
        ("a [mm],W [mm],tension [MPa]\n5,50,9", True),
        ("a,W,id\n5,50,é", True),
        ("a,W,fit\n40,50,polynomial", True),
        ("a,W\n5,50", False),
    ],
)
def test_a_csv_beyond_ascii_is_marked_for_excel(batch, text, marked):
    batch(text, *EDGE, "-o", "out.csv")
    assert Path("out.csv").read_bytes().startswith(codecs.BOM_UTF8) == marked
    assert pd.read_csv("out.csv").columns[0] == text.partition(",")[0]
    assert not batch(text, *EDGE)[0].out.startswith("\ufeff")


def test_cells_that_state_their_unit_keep_it(batch):
    assert batch("a,W\n5 mm,2 in\n1 cm,2 in\n", *EDGE)[1].a.tolist() == ["5 mm", "1 cm"]


def test_columns_keep_their_values_in_a_workbook(batch):
    exact = {
        "count": 123456789012345,
        "float": 0.1 + 0.2,
        "price": Decimal("1.25"),
        "day": datetime.datetime(2024, 5, 3),
    }
    as_text = {
        "id": 1234567890123456789,
        "fine": Decimal("0.12345678901234567890"),
        "old": datetime.date(1850, 1, 2),
        "stamp": pd.Timestamp("2024-05-03 10:00:00.123456789"),
    }
    others = {"list": [1, 2], "long": "x" * 40_000, "bell": "a\ab"}
    pd.DataFrame([{"a": 5, "W": 50, **exact, **as_text, **others}]).to_parquet("in.parquet")
    ran, _ = batch(Path("in.parquet"), *EDGE, "-o", "out.xlsx")
    written = dict(zip(*openpyxl.load_workbook("out.xlsx").active.values, strict=True))
    assert {name: written[name] for name in exact} == exact
    assert {name: written[name] for name in as_text} == {name: str(value) for name, value in as_text.items()}
    assert [name for name in written if f"the column {name!r}" in ran.err] == [*as_text, *others]


def test_a_percentage_that_passes_through_is_still_shown_as_one(batch):
    batch(workbook([["a", "W", "worn"], [5, 50, 0.25]], formats={"C2": "0%"}), *EDGE, "-o", "out.xlsx")
    cell = openpyxl.load_workbook("out.xlsx").active["C2"]
    assert (cell.value, cell.number_format) == (0.25, "0%")


@pytest.mark.parametrize("suffix", [".csv", ".xlsx", ".parquet"])
def test_blocks_in_every_format(batch, suffix):
    batch("a,W,tension,id\n25,50,300,x\n\na,W,bending\n5,50,20\n", *EDGE, "-o", f"out{suffix}")
    rows = {".csv": pd.read_csv, ".xlsx": pd.read_excel, ".parquet": pd.read_parquet}[suffix](f"out{suffix}")
    assert rows[["a", "tension", "bending"]].fillna(0).values.tolist() == [[25, 300, 0], [5, 0, 20]]


def test_too_many_columns_for_a_workbook(batch):
    text = "".join(f"n{i}," for i in range(40_000)) + "a,W\n" + "1," * 40_000 + "5,50\n"
    ran, _ = batch(text, *EDGE, "-o", "out.xlsx")
    assert ran.code == 2 and "at most 16,384 columns" in ran.err and os.listdir() == ["in.csv"]


@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere file names are always Unicode")
def test_names_beyond_ascii_in_the_c_locale(tmp_path):
    (tmp_path / "é.csv").write_text("a,W,σ\n5,50,100\n", "utf-8")
    latin = os.fsdecode(b"\xfc.parquet")
    command = [sys.executable, "-m", "sifgrid", "batch", "é.csv", *EDGE, "--column", "tension=σ", "-o", latin]
    ran = subprocess.run(
        command, cwd=tmp_path, env=os.environ | {"LC_ALL": "C", "PYTHONUTF8": "0"}, capture_output=True
    )
    assert ran.returncode == 0, ran.stderr
    with (tmp_path / latin).open("rb") as file:
        assert pd.read_parquet(file).K[0] == pytest.approx(14.99 * 1000**0.5, rel=3e-4)
