"""A lab's sheet, whose span or side grooves must never be passed over."""

import math

import pytest

from tests.batch.support import assert_k

BEND, HEAD, ROW = ("--solution", "bend_specimen"), "a,W,B,P", "25,50,25,1000"
ASTM = 1000 * 10.65 / (25 * math.sqrt(50))


@pytest.mark.parametrize(
    ("header", "standard", "long"),
    [
        *((name, 200, 400) for name in ("S", "Span", "support span S", "Span between rollers", "Roller spacing")),
        *((name, 4, 8) for name in ("S/W", "Span/W", "Span ratio", "Span (W)")),
        ("Half span", 100, 200),
        ("Span", "4W", "8 x W"),
    ],
)
def test_a_column_of_spans_is_checked(batch, header, standard, long):
    _, rows = batch(f"{HEAD},{header}\n{ROW},{standard}\n{ROW},{long}\n{ROW},\n", *BEND)
    assert_k(rows, [ASTM, math.nan, ASTM], rel=1e-4)
    assert rows.status.tolist() == ["valid", "impossible", "valid"] and "three_point_bend_specimen" in rows.reason[1]


@pytest.mark.parametrize(
    ("standard", "long"),
    [
        ("Span: 20 cm", "Span: 40 cm"),
        ("Span (mm),200", "Span (mm),400"),
        ("S/W = 4", "S/W = 8"),
        ("span 4W", "span 8W"),
    ],
)
def test_a_span_in_a_title_is_checked(batch, standard, long):
    table = f"a [mm],W [mm],B [mm],P [N]\n{ROW}\n"
    ran, rows = batch(f"{standard}\n{table}", *BEND)
    assert ran.code == 0 and rows.status.tolist() == ["valid"]
    ran, rows = batch(f"{long}\n{table}", *BEND)
    assert ran.code != 0 and "three_point_bend_specimen" in ran.err and rows.status.tolist() != ["valid"]


def test_a_span_of_8W_has_twice_the_moment(batch):
    _, rows = batch(f"{HEAD},Span\n{ROW},400\n", "--solution", "three_point_bend_specimen")
    # The standard beam, and the pure bending of the added moment P·W, whose β is 1.497.
    assert_k(rows, [ASTM + 1.497 * 6000 / (25 * 50) * math.sqrt(25 * math.pi)], rel=0.005)


@pytest.mark.parametrize("header", ["t_net", "BN", "B_N", "Bnet", "Net thickness", "Thickness at grooves"])
def test_a_net_thickness_is_used(batch, header):
    _, rows = batch(f"{HEAD},{header}\n{ROW},16\n{ROW},\n", *BEND)
    assert_k(rows, [1.25 * ASTM, ASTM], rel=1e-4)


def test_a_stress_or_a_life_is_no_span(batch):
    _, rows = batch(f"Short span tests, lot 12\n{HEAD},S [MPa],Life span\n{ROW},300,9000\n", *BEND)
    assert_k(rows, [ASTM], rel=1e-4)
