"""R is a cylinder's mean radius, so no header for another radius or diameter may lead to it."""

import math

import pytest

from tests.batch.support import assert_k, numbers
from tests.batch.test_advice import commands

VESSEL = ("--solution", "vessel_inclined_crack", "angle_deg=90", "mode=I")
PIPE = ("--solution", "cylinder_axial_surface_crack", "side=inside", "phi_deg=90")
HOOP_K = 2 * 100 / 10 * math.sqrt(math.pi)  # p·R/t·√(πa), for the row below with R = 100
HEAD, ROW = "a,t,pressure", "1,10,2"


@pytest.mark.parametrize(
    ("headers", "cells"),
    [
        *((name, 95) for name in ("Ri", "Inner radius", "Inside radius Ri", "R_i", "r inner", "Bore radius")),
        *((name, 105) for name in ("Ro", "Outer radius", "External radius", "R_out")),
        *((name, 190) for name in ("Di", "Inner diameter", "Inside dia.", "I.D.", "Bore diameter")),
        *((name, 210) for name in ("Do", "OD", "O.D.", "Pipe OD", "Outside diameter", "D_o", "Outer Ø")),
        *(("Mean radius", 100), ("Mean diameter", 200), ("ID,OD", "7,210"), ("Radius,OD", "105,210")),
        *(("OD,Inner diameter", "210,190"), ("R,Ri,Do", "100,95,210"), ("R,OD", "100,200")),
        *(("Ri/t", 9.5), ("OD/t", 21), ("Inner R/t", 9.5), ("R,Do/t", "100,21"), ("R/t,t/Di", f"10,{1 / 19}")),
    ],
)
def test_any_radius_or_diameter(batch, headers, cells):
    assert_k(batch(f"{HEAD},{headers}\n{ROW},{cells}\n", *VESSEL)[1], [HOOP_K])


def test_a_thick_pipe_with_units(batch):
    def run(header, cell):
        text = f"a [mm],c [mm],t [mm],pressure [MPa],{header}\n3,9,10,10,{cell}\n"
        return numbers(batch(text, *PIPE)[1]["K [MPa√m]"])

    mean = run("R [mm]", 40)
    for header, cell in (("Inner radius (mm)", 35), ("ID [cm]", 7), ("OD_mm", 90), ("Outside diameter", "90 mm")):
        assert run(header, cell) == pytest.approx(mean)


def test_a_constant_and_a_mapped_column(batch):
    assert_k(batch(f"{HEAD}\n{ROW}\n", *VESSEL, "Do=210")[1], [HOOP_K])
    text = f"{HEAD},ID\n{ROW},190\n"
    ran, _ = batch(text, *VESSEL)
    assert ran.code == 2 and commands(ran) == ["Di=ID"]
    assert_k(batch(text, *VESSEL, "--column", "Di=ID")[1], [HOOP_K])


def test_sizes_that_disagree(batch):
    ran, _ = batch(f"{HEAD},R,Ri\n{ROW},95,95\n", *VESSEL)
    assert ran.code == 1 and "Ri is 95, but from R and t it is 90" in ran.err
    ran, _ = batch(f"{HEAD},OD,Inner diameter\n{ROW},210,200\n", *VESSEL)
    assert ran.code == 1 and "Do is 210, but from Di and t it is 220" in ran.err


@pytest.mark.parametrize(
    ("mapping", "offered"),
    [("R=Inner radius", "Ri=Inner radius"), ("Ro=OD", "Do=OD"), ("R=Radius (outer)", "Ro=Radius (outer)")],
)
def test_a_column_is_not_mapped_to_another_size(batch, mapping, offered):
    ran, _ = batch(f"{HEAD},{mapping.partition('=')[2]}\n{ROW},95\n", *VESSEL, "--column", mapping)
    assert ran.code == 2 and commands(ran) == [offered]


@pytest.mark.parametrize("header", ["Inner R/a", "Nominal inside size", "Hole radius"])
def test_advice_on_any_other_size_says_what_r_is(batch, header):
    ran, _ = batch(f"{HEAD},{header}\n{ROW},9.5\n", *VESSEL)
    assert ran.code == 2 and "R is the mean radius" in ran.err and not commands(ran)


def test_in_may_mean_inner_or_inches(batch):
    assert "inner or inches" in batch("a_mm,t_mm,pressure_MPa,R_in\n1,10,2,95\n", *VESSEL)[0].err
    assert_k(batch("a_in,t_in,pressure_ksi,R_in\n1,10,2,100\n", *VESSEL)[1], [HOOP_K])
