"""The one line that a part-through call logs when it names no fit."""

import warnings

import pytest

import sifgrid as sg
from sifgrid.evaluation import options, points
from sifgrid.evaluation.preparing import program

LUG = {"a": 1, "c": 1, "t": 5, "D": 10, "W": 30, "phi_deg": 90}


@pytest.fixture
def logged(caplog):
    """As in a new process."""
    for forget in (options.log_once.cache_clear, program.cache_clear, points._forms.clear):
        forget()
    return lambda: [record.getMessage() for record in caplog.records if record.name == "sifgrid"]


def test_it_gives_the_error_once_for_each_solution_and_raises_nothing(logged):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        sg.beta("lug_corner_crack", **LUG), sg.k("lug_corner_crack", **LUG, bearing=1)
        sg.sweep("hole_corner_crack", **LUG, cracks=[1, 2])
    lug, hole = logged()
    assert lug.startswith("lug_corner_crack") and "52% low and 33% high" in lug and 'fit="elasticity"' in lug
    assert hole.startswith("hole_corner_crack") and "34% low" in hole


def test_a_named_fit_and_other_solutions_are_silent(logged):
    sg.beta("lug_corner_crack", **LUG, fit="handbook")
    sg.sweep("lug_corner_crack", **LUG, fit=["handbook"])
    sg.beta("edge_crack", a_over_W=0.1), sg.beta("lug_through_crack", c=1, D=10, W=30)
    sg.k_from_stress("surface_crack", lambda x: 1 + x, a=1, c=2, t=5, W=50, phi_deg=90)
    assert logged() == []


def test_a_batch_logs_it_too(logged, cli, tmp_path):
    (tmp_path / "lugs.csv").write_text("a,c,t,D,W,phi_deg,bearing\n1,1,5,10,30,90,1\n")
    assert cli("batch", "lugs.csv", "--solution", "lug_corner_crack").code == 0 and len(logged()) == 1
