"""Whoever follows a message gets the right number, and no stress ratio or range is passed over."""

import math
import re

import pytest

import sifgrid as sg
from tests.batch.support import EDGE, assert_k, edge_k, numbers

LIFE = (
    *("--solution", "center_crack", "--find", "life"),
    *("a=0.001", "law=paris", "coefficient=1e-11", "exponent=3", "final_size=0.02"),
)


def life(stress_range):
    return 2 * (0.001**-0.5 - 0.02**-0.5) / (1e-11 * stress_range**3 * math.pi**1.5)


def commands(ran):
    """The mappings that the messages offer, ready to be typed."""
    return [found for found in re.findall(r'--column "([^"]+)"', ran.err) if not found.startswith("INPUT=")]


@pytest.mark.parametrize(
    "header",
    [
        *("Tension range", "tension_range", "TensionRange", "Δtension", "Delta tension", "Δσ", "Stress range"),
        *("Tension amplitude", "Alternating tension", "Mean tension", "Min tension", "Smean", "Membrane stress range"),
    ],
)
def test_a_load_is_the_maximum_of_its_cycle(batch, header):
    ran, _ = batch(f"W,stress_ratio,{header}\ninf,0.5,50\n", *LIFE)
    assert ran.code == 2 and "A load is the maximum of its cycle" in ran.err and not commands(ran)


@pytest.mark.parametrize(
    ("solution", "inputs", "header"),
    [
        *(("edge_crack", "a=5 W=50", name) for name in ("Net tension", "Bending moment", "dTension", "Tension x2")),
        *(("edge_crack", "a=5 W=50", name) for name in ("σm", "Tension force", "Residual stress", "Yield stress")),
        ("edge_crack", "a=5mm tension=1MPa", "Ligament (mm)"),
        ("center_crack", "a=5 tension=1", "Half width"),
        ("center_crack", "a=5 tension=1", "Hole width"),
        ("hole_through_crack", "c=1 W=50 cracks=1 tension=1", "Hole radius"),
        ("lug_through_crack", "c=1 D=10 W=30", "Bearing load"),
        ("surface_crack", "a=1 c=2 t=9 W=50 tension=1", "Residual"),
        ("surface_crack", "a=1 c=2 t=9 W=50 tension=1", "Weld toe angle"),
        ("cylinder_axial_crack", "a=5 R=100 t=2", "Hoop stress"),
        ("cylinder_axial_crack", "a=5 R=100 t=2", "External pressure"),
        ("cylinder_axial_crack", "a=5 t=2 pressure=1", "Diameter"),
    ],
)
def test_no_command_is_offered_for_another_quantity(batch, solution, inputs, header):
    first, *constants = inputs.split()
    name, value = first.split("=")
    ran, _ = batch(f"{name},{header}\n{value},20\n", "--solution", solution, *constants)
    assert re.search(f"{re.escape(repr(header))} .*not used", ran.err) and not commands(ran)


@pytest.mark.parametrize("header", ["Max tension", "Peak tensile stress", "Membrane stress", "tenson"])
def test_the_command_that_is_offered_gives_the_right_life(batch, header):
    text = f"W,stress_ratio,{header}\ninf,0.5,100\n"
    (command,) = commands(batch(text, *LIFE)[0])
    assert numbers(batch(text, *LIFE, "--column", command)[1].cycles) == pytest.approx([life(50)], rel=1e-3)


@pytest.mark.parametrize(("header", "equal_at"), [("Tension range", 0), ("Stress amplitude", -1)])
def test_a_range_that_is_mapped_serves_only_where_it_is_the_maximum(batch, header, equal_at):
    ran, rows = batch(
        f"W,stress_ratio,{header}\ninf,0.5,50\ninf,{equal_at},50\n", *LIFE, "--column", f"tension={header}"
    )
    assert numbers(rows.cycles) == pytest.approx([math.nan, life(50)], rel=1e-3, nan_ok=True)
    assert ran.code == 1 and f"only where stress_ratio is {equal_at}" in rows.reason[0]


def test_a_range_that_is_mapped_gives_the_range_of_k(batch):
    ran, rows = batch("a,W,Tension range\n5,50,100\n", *EDGE, "--column", "tension=Tension range")
    assert_k(rows, [edge_k(5, 50, 100)])
    assert "'Tension range' is read as tension. A load is the maximum" in ran.err


@pytest.mark.parametrize("head", ["Stress ranges\nW,tension", "W,tension\nwidth,range"])
def test_a_range_beside_the_header_is_pointed_out(batch, head):
    assert "speaks of a range" in batch(f"{head}\ninf,100\n", *LIFE)[0].err


@pytest.mark.parametrize(
    "header", ["R value", "R [-]", "R-ratio", "R_val", "Stress ratio R", "Load ratio (R)", "Ratio (R)", "Smin/Smax"]
)
def test_a_stress_ratio_is_never_passed_over(batch, header):
    text = f"W,tension,{header}\ninf,100,0.5\n"
    ran, _ = batch(text, *LIFE)
    assert ran.code == 2 and commands(ran) == [f"stress_ratio={header}"]
    assert numbers(batch(text, *LIFE, "--column", *commands(ran))[1].cycles) == pytest.approx([life(50)], rel=1e-3)


@pytest.mark.parametrize(
    ("header", "message"),
    [
        ("Kc value", "may be toughness"),
        ("Toughness KIc", "may be toughness"),
        ("Threshold ΔKth", "may be threshold"),
        ("Yield strength Fty", "may be yield_strength"),
        *((name, "may be the cycle's minimum") for name in ("Smin", "σ_min", "Min stress", "Tension min")),
    ],
)
def test_nor_is_another_column_that_would_change_the_life(batch, header, message):
    ran, _ = batch(f"W,tension,{header}\ninf,100,50\n", *LIFE)
    assert ran.code == 2 and message in ran.err


def test_a_final_length_is_not_where_a_life_starts(batch):
    arguments = [argument for argument in LIFE if not argument.startswith(("a=", "final_size="))]
    ran, _ = batch("W,tension,Final half crack length\ninf,100,0.01\n", *arguments, "toughness=60")
    assert ran.code == 2
    ran, _ = batch("a,W,tension,Final crack length\n0.001,inf,100,0.04\n", *arguments)
    assert ran.code == 2 and "if it is the last value of a" in ran.err


def test_columns_and_titles_that_leave_the_life_as_it_is(batch):
    text = "Report R-12 at R = 0\nW,tension,Smin,Inspection threshold,Rev R,Time (min)\ninf,100,0,9000,2,5\n"
    assert numbers(batch(text, *LIFE)[1].cycles) == pytest.approx([life(100)], rel=1e-3)


def test_a_stress_ratio_in_a_title(batch):
    ran, rows = batch("# R = 0\nW,tension\ninf,100\n# R = 0.5\ninf,100\n", *LIFE)
    assert rows.status.tolist() == ["valid", "error"] and "row 4 says 'R = 0.5'" in ran.err
    _, rows = batch("Stress ratio: 0.5\nW,tension\ninf,100\n", *LIFE, "stress_ratio=0.5")
    assert numbers(rows.cycles) == pytest.approx([life(50)], rel=1e-3)


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        *((name, "A load is the maximum") for name in ("tension_range", "delta_tension", "dtension", "tension_min")),
        ("stress_range", "A load is the maximum"),
        ("net_tension", "not a net"),
        *((name, "It takes") for name in ("W2", "Wh", "a_over_Wh", "residual_5", "a_half")),
    ],
)
def test_a_call_is_not_led_to_another_quantity(name, cause):
    with pytest.raises(sg.InputError, match=cause) as caught:
        sg.life("surface_crack", a=1, c=2, t=9, law="paris", coefficient=1e-11, exponent=3, **{name: 50})
    assert "Did you mean" not in str(caught.value)
