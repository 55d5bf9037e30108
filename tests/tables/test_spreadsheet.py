"""The xlsx export, filled down as a user would, and recalculated by LibreOffice."""

import itertools
import shutil
import subprocess

import numpy as np
import openpyxl
import pytest
from openpyxl.formula.translate import Translator
from scipy.interpolate import RegularGridInterpolator

import sifgrid as sg

SOFFICE = shutil.which("soffice") or shutil.which("libreoffice")
NOT_POINTS = [None, "0.5 mm"]


def fill_down(path, points):
    """Returns the row of the first point."""
    book = openpyxl.load_workbook(path)
    sheet = book["lookup"]
    last = sheet.max_row
    formulas = [cell for cell in sheet[last] if cell.data_type == "f"]
    for row, point in enumerate(points, start=last + 1):
        for column, value in enumerate(point, start=1):
            sheet.cell(row, column, value)
        for cell in formulas:
            sheet.cell(
                row, cell.column, Translator(cell.value, cell.coordinate).translate_formula(row_delta=row - last)
            )
    book.save(path)
    return last + 1


@pytest.mark.skipif(not SOFFICE, reason="needs LibreOffice")
def test_libreoffice_recalculates_it_to_the_table(tmp_path):
    tables = {
        "two": sg.table("surface_crack", {"a_over_t": (0.01, 0.8), "a_over_c": (0.2, 2)}, W=np.inf, phi_deg=90),
        "one": sg.table("edge_crack", {"a": (1, 60)}, W=100),
        "least": sg.Table({"x": [-2, 0], "y": [0, 3]}, [[1, -2], [4, 8]]),
    }
    random, wanted = np.random.default_rng(0), {}
    for name, table in tables.items():
        assert table.export(tmp_path / f"{name}.xlsx") == np.nan_to_num(table.max_error)
        axes = list(table.axes.values())
        beside_ends = [[x[0], x[-1], x[0] * (1 - 1e-7), x[-1] * (1 + 1e-7), x[0] - 1e-3, x[-1] + 1e-3] for x in axes]
        points = np.vstack([
            np.column_stack([random.uniform(x[0], x[-1], 100) for x in axes]),
            np.column_stack([random.choice(x, 50) for x in axes]),
            list(itertools.product(*beside_ends)),
            [[0.5, side][-len(axes) :] for side in (1 - 1e-7, 1, 1 + 1e-7)],  # β jumps at a/c = 1
        ])  # fmt: skip
        points = np.vectorize(lambda x: float(f"{x:.15g}"))(points)
        expected = table(*points.T, outside="ignore")
        np.testing.assert_allclose(expected[:100], RegularGridInterpolator(axes, table.values)(points[:100]))
        shutil.copy(tmp_path / f"{name}.xlsx", tmp_path / f"{name}_as_written.xlsx")
        first = fill_down(tmp_path / f"{name}.xlsx", [*points.tolist(), *([x] * len(axes) for x in NOT_POINTS)])
        wanted[name] = first, [*expected, np.nan, np.nan]

    command = [
        SOFFICE,
        f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}",
        "--headless",
        "--convert-to",
        "xlsx",
    ]
    subprocess.run([*command, "--outdir", tmp_path / "out", *tmp_path.glob("*.xlsx")], check=True, timeout=300)
    for name, (first, expected) in wanted.items():
        table = tables[name]
        rows = list(openpyxl.load_workbook(tmp_path / "out" / f"{name}.xlsx", data_only=True)["lookup"].values)
        found = [np.nan if (beta := row[len(table.axes)]) == "#N/A" else beta for row in rows[first - 1 :]]
        np.testing.assert_allclose(found, expected, rtol=1e-12, atol=1e-13)
        *_, row = openpyxl.load_workbook(tmp_path / "out" / f"{name}_as_written.xlsx", data_only=True)["lookup"].values
        assert row[len(table.axes)] == pytest.approx(table.values[tuple(n // 2 for n in table.values.shape)], rel=1e-12)


def test_numbers_keep_every_digit_and_text_stays_text(tmp_path):
    attrs = {"K_scale": "=1+1\x01", "units_of_a": '=HYPERLINK("x")\x00'}
    table = sg.Table({"a": [0.1 + 0.2, 1 / 3]}, [1 + 2**-52, 2], attrs)
    table.export(tmp_path / "own.xlsx")
    book = openpyxl.load_workbook(tmp_path / "own.xlsx")
    assert list(book["table"].values) == [('a [=HYPERLINK("x") ]', "beta"), (0.1 + 0.2, 1 + 2**-52), (1 / 3, 2)]
    assert "Normalisation: =1+1 " in [row[0] for row in book["lookup"].values]
    assert sum(cell.data_type == "f" for sheet in book for row in sheet for cell in row) == 3


def test_what_a_sheet_cannot_hold_is_refused(tmp_path):
    with pytest.raises(sg.InputError, match="one or two axes, and this has 3"):
        sg.Table(dict.fromkeys("xyz", (0, 1)), np.ones((2, 2, 2))).export(tmp_path / "x.xlsx")
    with pytest.raises(sg.InputError, match="room for 16,383 nodes of y"):
        sg.Table({"x": [0, 1], "y": np.arange(16_384)}, np.ones((2, 16_384))).export(tmp_path / "x.xlsx")
    assert not list(tmp_path.iterdir())


def test_its_sheet_of_points_is_not_mistaken_for_a_table(tmp_path):
    sg.Table({"x": [0, 1]}, [1, 2]).export(tmp_path / "x.xlsx")
    with pytest.raises(sg.InputError, match="an export for spreadsheets"):
        sg.Table.load(tmp_path / "x.xlsx")


def test_from_a_study_file(cli, tmp_path):
    (tmp_path / "edge.toml").write_text('solution = "edge_crack"\n[inputs]\n"a/W" = { start = 0.1, stop = 0.5 }\n')
    ran = cli("table", "edge.toml", "-o", "edge.xlsx")
    assert ran.code == 0, ran.err
    nodes, values = np.array(list(openpyxl.load_workbook("edge.xlsx")["table"].values)[1:]).T
    np.testing.assert_allclose(values, sg.beta("edge_crack", a_over_W=nodes), rtol=1e-12)
