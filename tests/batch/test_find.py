import math

import pytest

import sifgrid as sg
from tests.batch.support import EDGE, edge_k, numbers


def test_a_critical_size_beside_the_size_that_was_found(batch):
    text = "a [mm],a/W,tension [MPa],Toughness [MPa√m]\n5,0.1,100,60\n5,0.1,-100,60\n5,0.1,100,\n"
    ran, rows = batch(text, *EDGE, "--find", "critical_size")
    size, none, bad = numbers(rows["critical_size [mm]"])
    assert edge_k(size / 1000, 0.05, 100) == pytest.approx(60) and math.isnan(none) and math.isnan(bad)
    assert rows.outcome.tolist() == ["found", "toughness_not_reached", ""]
    assert "toughness must be given" in rows.reason[2] and "the size is what is sought" in ran.err


def test_the_lengths_of_an_ellipse_give_its_shape(batch):
    arguments = "--solution", "elliptical_crack", "--find", "critical_size", "toughness=60", "phi_deg=90"
    _, rows = batch("a,c,tension\n3,3,20\n", *arguments)
    assert numbers(rows.critical_size) == pytest.approx([math.pi / 4 * 9], rel=2e-3)  # Sneddon: K = 2σ√(a/π)


def test_a_strength_and_bad_arguments(batch):
    _, rows = batch("a,W\n1,4\n", *EDGE, "--find", "residual_strength", "toughness=60")
    assert numbers(rows.residual_strength) == pytest.approx([60 / edge_k(1, 4, 1)])
    assert "outcome" not in rows
    for arguments, message in (
        (["--find", "critical"], "Did you mean 'critical_size'"),
        (["--find", "residual_strength"], "toughness must be given"),
        (
            ["--find", "residual_strength", "--unit", "ksi√in"],
            "--unit cannot be in ksi√in: it needs a unit such as MPa",
        ),
        (["toughness=60"], "unknown input 'toughness'"),
    ):
        ran, _ = batch("a,W\n1,4\n", *EDGE, *arguments)
        assert ran.code == 2 and message in ran.err


def test_a_fit_is_only_for_the_solutions_that_have_it(batch):
    text = "solution,a,b,W,tip,tension,fit\n" + "".join(
        f"{crack},1,{fit}\n"
        for crack in ("edge_crack,1,,2,", "center_crack,1,,4,", "offset_crack,1,2,4,near")
        for fit in ("", "handbook", "elasticity")
    )
    _, rows = batch(f"{text}offset_crack,1,2,4,near,1,tada\n")
    edge, centre, offset, (foreign,) = (numbers(rows.beta)[i : i + 3] for i in (0, 3, 6, 9))
    assert edge[0] == edge[1] == pytest.approx(edge_k(1, 2, 1) / math.sqrt(math.pi)) and len(set(centre)) == 1
    assert offset[0] == offset[1] == foreign != offset[2] and edge[2] != edge[0]
    assert [edge[2], offset[2]] == pytest.approx([2.8246, 1.1867], rel=1e-3)


def test_a_row_with_one_length_of_an_ellipse_finds_the_other(batch):
    text = "a [mm],2c [mm],tension [MPa]\n,40,265\n4.826,,265\n"
    arguments = "--solution", "surface_crack", "--find", "critical_size", "t=12.7mm", "W=inf", "toughness=1265MPa√mm"
    ran, rows = batch(text, *arguments, "--unit", "cm")
    assert numbers(rows["critical_size [cm]"]) == pytest.approx([0.4826, 2], rel=1e-3)
    assert "the size that is sought is a" in ran.err and "the size that is sought is c" in ran.err


def test_a_strength_under_held_loads_says_how_the_part_fails(batch):
    text = "a,W,tension,bending,yield_strength\n1,4,5,99,\n1,4,0,99,9\n1,4,500,99,\n"
    ran, rows = batch(text, *EDGE, "--find", "residual_strength", "toughness=60", "loading=bending")
    strength, cut_off, none = numbers(rows.residual_strength)
    assert sg.k("edge_crack", a=1, W=4, tension=5, bending=strength) == pytest.approx(60)
    assert cut_off == pytest.approx(9 * 0.75**2) and math.isnan(none)
    assert rows.outcome.tolist() == ["fracture", "net_section_yield", "fractures_under_held_loads"]
    assert "held loads alone" in rows.reason[2] and "its own value is not used" in ran.err
