import json

import pytest

import sifgrid as sg

SURFACE = ("surface_crack", "a=0.4", "c=0.6", "t=1.2", "W=6")
METRIC = ("surface_crack", "a=10.16mm", "c=15.24mm", "t=30.48mm", "W=152.4mm", "tension=20ksi", "phi_deg=90")


def test_list_and_show(cli):
    assert [line.split()[0] for line in cli("list").out.splitlines()] == list(sg.catalogue().index)
    assert all(text in cli("show", "center_crack").out for text in ("2a/W", "−0.11 to", "Tada", "√(πa)"))


def test_k_with_units(cli):
    assert "K = 21.04" in cli("k", *METRIC).out and "MPa√m" in cli("k", *METRIC).out
    found = json.loads(cli("k", *METRIC, "--unit", "ksi sqrt(in)", "--json").out)
    assert (round(found["K"], 3), found["unit"], found["status"]) == (19.155, "ksi√in", "valid")


def test_without_an_angle(cli):
    found = json.loads(cli("k", *SURFACE, "tension=20", "--json").out)
    assert found["phi_90"]["K"] == found["maximum"]["K"] == pytest.approx(19.1553, abs=5e-5)
    assert found["phi_0"]["K"] < found["maximum"]["K"] and found["maximum"]["phi_deg"] == 90
    assert [line.split("  ")[0] for line in cli("beta", *SURFACE).out.splitlines()] == [
        "φ = 0°",
        "φ = 90°",
        "maximum, φ = 90°",
        "status",
        "elasticity",
    ]


def test_the_elasticity_value_stands_beside_the_handbooks(cli):
    shape = {"a": 0.4, "c": 0.6, "t": 1.2, "W": 6}
    true = sg.k("surface_crack", **shape, phi_deg=90, tension=20, fit="elasticity")
    last = cli("k", *SURFACE, "phi_deg=90", "tension=20").out.splitlines()[-1]
    assert last == f"elasticity  K = {true:.4g}; the handbook fit is {19.1553 / true - 1:.1%} high"
    found = json.loads(cli("k", *SURFACE, "tension=20", "--json").out)
    assert found["elasticity"]["phi_90"]["K"] == true and found["phi_90"]["K"] == pytest.approx(19.1553, abs=5e-5)
    assert "elasticity" not in cli("beta", "surface_crack", "a/c=0.5", "a/t=0.95", "W=inf", "phi_deg=90").out
    for arguments in ((*SURFACE, "fit=elasticity"), ("edge_crack", "a/W=0.5")):
        assert cli("beta", *arguments).out.splitlines()[-1].split() == ["status", "valid"]


@pytest.mark.parametrize("name", ["cylinder_axial_surface_crack", "cylinder_circumferential_surface_crack"])
def test_a_solution_with_no_handbook_fit_is_compared_with_none(cli, name):
    ran = cli("k", name, "a=3", "c=9", "t=10", "R=100", "side=inside", "phi_deg=90", "pressure=10")
    assert [line.split()[0] for line in ran.out.splitlines()] == ["result", "status"]


def test_broken_limits(cli):
    ran = cli("beta", "edge_crack", "a/W=0.7", "fit=polynomial")
    assert ran.code == 0 and "extrapolated" in ran.out and "a/W ≤ 0.6" in ran.out
    found = json.loads(cli("beta", "edge_crack", "a/W=1.2", "--json").out)
    assert (found["beta"], found["status"]) == (None, "impossible")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("show", "edge"), "unknown solution"),
        (("k", *SURFACE), "K needs a load"),
        (("k", *SURFACE, "tension=20MPa"), "units are stated"),
        (("beta", *SURFACE, "phi=90"), "phi_deg or phi_rad"),
        (("beta", *SURFACE, "a=1"), "twice"),
        (("beta", "edge_crack", "a/W=0,5"), "decimal point"),
        (("beta", "edge_crack", "a/W"), "NAME=VALUE"),
        (("beta", "edge_crack", "a/W=half"), "real number"),
        (("run", "absent.toml"), "cannot read absent.toml"),
        (("report", "absent.zarr"), "does not exist"),
    ],
)
def test_bad_input(cli, arguments, message):
    ran = cli(*arguments)
    assert (ran.code, ran.out, ran.err.count("\n")) == (2, "", 1) and message in ran.err
