import math

import pytest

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
    for arguments, message in (
        (["--find", "critical"], "Did you mean 'critical_size'"),
        (["--find", "residual_strength"], "toughness must be given"),
        (["--find", "residual_strength", "--unit", "ksi√in"], "--unit is the unit of K"),
        (["toughness=60"], "unknown input 'toughness'"),
    ):
        ran, _ = batch("a,W\n1,4\n", *EDGE, *arguments)
        assert ran.code == 2 and message in ran.err


def test_the_elasticity_fit_is_not_for_other_solutions(batch):
    _, rows = batch("a,W,tension\n1,4,1\n", *EDGE, "fit=elasticity")
    assert numbers(rows.K) == pytest.approx([edge_k(1, 4, 1)])
