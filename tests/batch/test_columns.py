"""Other names for inputs, constants and --column."""

import json
import math

import pytest

import sifgrid as sg
from sifgrid.batch.crack_words import CRACK_WORDS
from tests.batch.support import EDGE, assert_k, edge_k, numbers, workbook

SURFACE, COMPACT, CENTER = (("--solution", name) for name in ("surface_crack", "compact_specimen", "center_crack"))
COMPACT_K = 9.659 * 10_000 / (12.5 * 50**0.5)  # ASTM E399 at a/W = 0.5: N and mm
IN_METRES = 1000**-0.5


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("a,2c,Thickness,Width", "0.4,1.2,1.2,6"),
        ("Crack depth a,Crack length 2c,Plate thickness t,Width W", "0.4,1.2,1.2,6"),
        ("Depth,Length,Wall thickness,WIDTH", "0.4,1.2,1.2,6"),
        ("CRACK DEPTH A,Half length,Thickness B,W", "0.4,0.6,1.2,6"),
        ("a,a/2c,t,2c/W", f"0.4,{1 / 3},1.2,0.2"),
        ("a,c,T,Thickness,W", "0.4,0.6,20,1.2,6"),
        ("a,c,t,W,Length,Width,2c", "0.4,0.6,1.2,6,wide,9,9"),
        ("a,c,t,W", "2/5,3/5,1 1/5,6"),
    ],
)
def test_names_of_a_surface_crack(batch, header, row):
    ran, rows = batch(f"{header},phi_deg,tension\n{row},90,20\n", *SURFACE)
    assert ran.code == 0
    assert_k(rows, [19.1553], rel=1e-5)


@pytest.mark.parametrize("name", CRACK_WORDS)
def test_the_words_for_a_crack_name_its_own_lengths(name):
    halves, depth, length = CRACK_WORDS[name]
    assert {*halves, depth, length} <= {"", *sg.solution(name).grows, *(f"2{half}" for half in halves)}


def test_names_with_units_and_what_is_said_of_them(batch):
    text = 'Crack depth a (mm),"Length, mm",Thickness [in],Width in mm,Phi (deg),"Tension, N/mm2"\n'
    ran, rows = batch(text + "10.16,30.48,1.2,152.4,90,137.895\n", *SURFACE)
    assert_k(rows, [21.049], rel=3e-5)
    assert "'Length, mm' is read as twice c" in ran.err and rows["Length, mm"][0] == "30.48"


@pytest.mark.parametrize("header", ["2a,W", "Total crack length,Width", "2a/W,W"])
def test_a_centre_cracks_whole_length(batch, header):
    _, rows = batch(f"{header},tension\n{0.5 if '/' in header else 20},40,100\n", *CENTER, "fit=secant")
    assert_k(rows, [100 * math.sqrt(math.pi * 10 * 2**0.5)])


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("a,W,B,P", "25,50,12.5,10000"),
        ("T,B,W,a,Force", "20,12.5,50,25,10000"),
        ("Crack length,Width,Thickness,Load", "25,50,12.5,10000"),
        ("t (s),B,W,a,P", "20,12.5,50,25,10000"),
    ],
)
def test_a_specimen(batch, header, row):
    assert_k(batch(f"{header}\n{row}\n", *COMPACT)[1], [COMPACT_K], rel=1e-4)


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("Crack length (mm),W (mm)\n5,50", CENTER, "Write 2a for a length from tip to tip"),
        ("a,Half width W\n5,50", CENTER, "Add W or a_over_W"),
        ("a,2W\n5,50", CENTER, "Add W or a_over_W"),
        ("2a,W\n5,50", EDGE, "Add a"),
        ("a,Width,Plate width\n5,50,60", EDGE, "could both be W"),
        ("a,c,T,B,W\n1,2,20,9,50", SURFACE, "either 'T' or 'B' could be the thickness"),
        ("T (°C),W (mm),a (mm),P (N),force (N)\n20,50,25,1,1", COMPACT, "Add t"),
        ("a,W\n5,50", (*EDGE, "W=60"), "W=60 would not be used"),
        ("a,W\n5,50", (*EDGE, "tenson=60"), "Did you mean 'tension'"),
        ("a,W\n5,50", (*EDGE, "force=60"), "force is not an input of edge_crack"),
        ("a,W\n5,50", (*EDGE, "tension=1", "tension=2"), "given twice"),
        ("a,W\n5,50", (*EDGE, "tension=high"), "'high' is not a number"),
        ("a,W\n5,50", (*EDGE, "tension=1,5"), "no commas"),
        ("a,W\n5,50", (*EDGE, "tension", "5"), "is not NAME=VALUE"),
        ("a,W\n5,50", (*EDGE, "tension=5MPa"), "units are stated for tension but not"),
        ("a,c,t,W\n1,2,9,50", (*SURFACE, "phi=90"), "phi_deg or phi_rad"),
        ("a,W,Stress\n5,50,1", (*EDGE, "--column", "tension=Stres"), "Did you mean 'Stress'"),
        ("a,W,Stress\n5,50,1", (*EDGE, "--column", "Stress"), "is not INPUT=HEADER"),
        ("x (mm),W (mm)\n5,50", (*EDGE, "--column", "a [in]=x"), "says in, but the column is in mm"),
    ],
)
def test_what_is_ambiguous_or_unused_is_refused(batch, text, options, message):
    ran, _ = batch(text, *options)
    assert (ran.code, ran.out) == (2, "") and message in ran.err


@pytest.mark.parametrize(
    ("header", "cell", "advice"),
    [
        ("σb (MPa)", 80, '--column "bending=σb (MPa)"'),
        ("Membrane stress [MPa]", 80, '--column "tension=Membrane stress [MPa]"'),
        ("Sb", 80, '--column "bending=Sb"'),
        ("extra", "80 MPa", "holds a stress, but is not used"),
        ("Pin (kN)", 8, "holds a force, but is not used"),
        ("Ligament_mm", 45, "holds a length, but is not used"),
        ("M (N·m)", 8, "holds a moment, but is not used"),
    ],
)
def test_an_unused_quantity_has_a_warning_of_its_own(batch, header, cell, advice):
    ran, _ = batch(f"id,T (°C),a [mm],W [mm],tension [MPa],{header}\n1,20,5,50,100,{cell}\n", *EDGE)
    (warning,) = [line for line in ran.err.splitlines() if "not used" in line]
    assert repr(header) in warning and advice in warning


def test_a_test_log_with_constants(batch):
    arguments = ("--column", "a=Crack (mm)", "W=50mm", "t=12.5mm", "force=10kN")
    ran, rows = batch("Width,50,Thickness,12.5\nCycles,Crack (mm)\n1000,25\n", *COMPACT, *arguments)
    assert_k(rows, [COMPACT_K * IN_METRES], rel=1e-4)
    assert ran.code == 0 and list(rows)[:5] == ["Cycles", "Crack (mm)", "W [mm]", "t [mm]", "force [kN]"]


@pytest.mark.parametrize(
    ("text", "arguments"),
    [
        ("a,W,S\n50,5,100", ["--column", "a [mm]=W", "--column", "W [mm]=a", "--column", "tension [MPa]=S"]),
        ("x (cm),σm (MPa)\n0.5,100", ["--column", "a=X", "--column", "tension=σm (MPa)", "a/W=1/10"]),
        ("x\nmm\n10", ["--column", "2a=x", "W=5cm", "tension=100 MPa"]),
        ("Tiefe (left)\n5,0", ["--column", "a [mm]=Tiefe (left)", "W=50mm", "tension=100MPa", "--decimal", ","]),
        ("a [mm],W [mm],Width\n5,,9", ["W=5cm", "tension=100MPa", "bending=0"]),
    ],
)
def test_columns_and_constants(batch, text, arguments):
    assert_k(batch(text, *EDGE, *arguments)[1], [edge_k(0.005, 0.05, 100)])


def test_a_constant_serves_the_blank_cells(batch):
    ran, rows = batch("a,W,tension\n5,60,100\n5,,100\n", *EDGE, "W=50")
    assert_k(rows, [edge_k(5, 60, 100), edge_k(5, 50, 100)])
    assert "W=50 serves only the rows in which 'W' is blank" in ran.err


def test_a_mapped_percentage_and_a_column_for_two_inputs(batch):
    path = workbook([["worn", "W"], [0.25, 50]], formats={"A2": "0%"})
    assert_k(batch(path, *EDGE, "--column", "a/W [%]=worn", "tension=100")[1], [edge_k(12.5, 50, 100)])
    _, rows = batch(
        "size\n2\n",
        "--solution",
        "elliptical_crack",
        "--column",
        "a=size",
        "--column",
        "c=size",
        "tension=1",
        "phi=0deg",
    )
    assert_k(rows, [2 / math.pi * math.sqrt(2 * math.pi)], rel=1e-3)


def test_fractions_of_an_inch(batch):
    cells = ["3/16", '"3/16"""', "1-1/2 in", "1½", "100/20", "3/0"]
    _, rows = batch("a [in],W [in],tension [ksi]\n" + "".join(f"{cell},4,10\n" for cell in cells), *EDGE)
    assert_k(rows, [edge_k(a, 4, 10) for a in (0.1875, 0.1875, 1.5, 1.5)] + [math.nan] * 2)


def test_with_no_angle_a_row_gives_the_fronts_maximum(batch, cli):
    ran, rows = batch(
        "a,c,t,W,tension,bending,Angle (deg)\n0.4,0.6,1.2,6,20,,0\n4,10,10,200,30,70,0\n13,6,12,60,20,,0\n", *SURFACE
    )
    assert (numbers(rows.K)[0], numbers(rows.phi_deg)[0]) == pytest.approx((19.1553, 90), abs=1e-4)
    one = json.loads(
        cli("k", "surface_crack", "a=4", "c=10", "t=10", "W=200", "tension=30", "bending=70", "--json").out
    )
    for name in ("K", "phi_deg", "beta_bending"):
        assert numbers(rows[name])[1] == pytest.approx(one["maximum"][name])
    assert (rows.status[2], rows.phi_deg[2]) == ("impossible", "") and '--column "phi_deg=Angle (deg)"' in ran.err
    _, rows = batch("a,c,t,W,phi_deg\n0.4,0.6,1.2,6,0\n0.4,0.6,1.2,6,\n", *SURFACE)
    assert numbers(rows.beta) == pytest.approx([0.794493, 0.854386]) and rows.sifgrid_phi_deg.tolist() == ["", "90.0"]


def test_a_fit_of_other_solutions_is_ignored_and_a_misspelt_one_is_not(batch):
    head, surface = "solution,a,c,t,W,phi_deg,tension,fit\n", "surface_crack,0.4,0.6,1.2,6,90,20,"
    fits = ["", "handbook", "tada", "Secant", "polynomial", "astm", "fe", "horn", "interference", "elasticty"]
    ran, rows = batch(head + "".join(f"{surface}{fit}\n" for fit in fits) + "edge_crack,1,,,4,,1,secant\n")
    assert_k(rows, [19.1553] * 9 + [math.nan] * 2, rel=1e-5)
    assert "Did you mean 'elasticity'" in ran.err and "edge_crack: unknown fit 'secant'" in ran.err
    _, rows = batch(f"{head}{surface}\ncenter_crack,1,,,4,,1,\n", "fit=secant")
    assert_k(rows, [19.1553, math.sqrt(math.pi * 2**0.5)], rel=1e-5)
