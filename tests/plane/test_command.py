import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import sifgrid as sg
from sifgrid import plane
from tests.support import ROOT


@pytest.fixture
def strap(cli):
    document = pytest.importorskip("ezdxf").new()
    document.modelspace().add_lwpolyline([(0, -120), (60, -120), (60, 120), (0, 120)], close=True)
    document.modelspace().add_circle((21, 0), 3)
    document.saveas("bare.dxf")
    document.modelspace().add_line((6, 0), (18, 0), dxfattribs={"layer": "crack"})  # from its tip to its mouth
    document.saveas("strap.dxf")


def test_a_drawing_gives_a_table_and_a_solution(strap, cli):
    ran = cli("part", "strap.dxf", "--load", "tension", "--load", "bearing")
    assert ran.code == 0 and "c runs from 0 to L = 12" in ran.out and Path("strap_beta.png").exists()
    table = pd.read_csv("strap_beta.csv")
    for load in ("tension", "bearing"):
        expected = sg.beta("offset_hole_through_crack", c=table.c, D=6, b=21, W=60, loading=load)
        np.testing.assert_allclose(table[f"beta {load}"], expected, rtol=5e-3)
    assert sg.beta(plane.load("strap_beta.json"), c=0.012, L=0.012) == pytest.approx(table["beta tension"].iloc[-1])
    assert "c/L ≤ 1" in cli("show", "strap_beta.json").out and cli("source", "strap_beta.json").code == 0
    assert f"β = {table['beta tension'].iloc[-1]:.5f}"[:9] in cli("beta", "strap_beta.json", "c=12mm", "L=1.2cm").out
    paris = {"law": "paris", "coefficient": 1e-11, "exponent": 3, "tension": 100, "c": 0.002, "final_size": 0.008}
    grown = cli("life", "strap_beta.json", "L=0.012", *(f"{name}={value}" for name, value in paris.items()), "--json")
    expected = sg.life("offset_hole_through_crack", D=0.006, b=0.021, W=0.06, **paris).cycles
    assert json.loads(grown.out)["cycles"] == pytest.approx(expected, rel=0.015)
    assert "already exists" in cli("part", "strap.dxf").err


@pytest.mark.slow
def test_a_study_file_and_a_crack_that_is_not_drawn(strap, cli):
    assert cli("part", "bare.dxf", "--crack", "18,0,6,0", "-o", "drawn.csv").code == 0
    Path("strap.toml").write_text(
        'outline = { shape = "polygon", points = [[0, -120], [60, -120], [60, 120], [0, 120]], '
        'names = { 2 = "top" } }\n'
        'holes = [{ shape = "hole", x = 21, y = 0, D = 6 }]\ncracks = { c = [[18, 0], [6, 0]] }'
    )
    assert cli("part", "strap.toml").code == 0
    pd.testing.assert_frame_equal(pd.read_csv("strap_beta.csv"), pd.read_csv("drawn.csv"), rtol=1e-4)


@pytest.mark.slow
def test_a_crack_with_two_tips_grows_from_its_middle(cli):
    Path("sheet.toml").write_text('outline = { shape = "strip", W = 10 }\ncracks = { a = [[1, 0], [9, 0]] }')
    assert cli("part", "sheet.toml").code == 0
    table = pd.read_csv("sheet_beta.csv")
    np.testing.assert_allclose(table["beta tension at a_end"], sg.beta("center_crack", a=table.a, W=10), rtol=4e-3)


@pytest.mark.slow
def test_the_sample_part(cli):
    assert cli("part", ROOT / "configs" / "lug_part.toml", "-o", "lug.csv").code == 0
    last = plane.Part(plane.lug(40, D=16, head=26), cracks=[[(8, 0), (18, 0)]]).solve(bearing=1, bearing_deg=120)
    assert pd.read_csv("lug.csv")["beta slanted"].iloc[-1] == pytest.approx(
        float(last.KI[0]) / np.sqrt(10 * np.pi), rel=1e-3
    )


STRIP = 'outline = { shape = "strip", W = 10 }\n'


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "give one of dxf, outline, or infinite"),
        (STRIP, "no crack with a tip"),
        ('outline = { shape = "strp" }', "Did you mean 'strip'"),
        ('outline = { shape = "strip" }', "a strip needs W"),
        ('outline = { shape = "strip", W = 1, D = 2 }', "unknown key of a strip 'D'"),
        ('outline = { shape = "strip", W = "10 mm" }', "with no unit"),
        (STRIP + "crack = 1", "Did you mean 'cracks'"),
        (STRIP + "cracks = { a = [[0, 0], [1, 0]], b = [[9, 0], [10, 0]] }", "as in --grow a"),
        (STRIP + "cracks = { a = [[0, 0], [1, 0], [2, 1]] }", "is kinked"),
        (STRIP + "cracks = { a = [[0, 0], [1, 0]] }\nloads = 3", "loads should be"),
        (STRIP + "cracks = { a = [[0, 0], [1, 0]] }\nloads = { x = { tension = 'a' } }", "tension must be one plain"),
    ],
)
def test_a_bad_file_is_named_with_its_fault(cli, text, message):
    Path("part.toml").write_text(text)
    ran = cli("part", "part.toml")
    assert ran.code == 2 and "part.toml: " in ran.err and message in ran.err and len(list(Path().iterdir())) == 1
