"""How lives end, what they refuse, and their invariants."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import sifgrid as sg
from sifgrid.evaluation.preparing import prepare
from sifgrid.questions.life import LIFE
from sifgrid.solutions import SOLUTIONS

INF = np.inf
SURFACE = {
    "a": 1e-3, "c": 2e-3, "t": 0.01, "W": 0.2, "tension": 100.0, "bending": 0.0, "stress_ratio": 0.1, "toughness": INF,
    "final_size": INF, "coefficient": 1e-10, "exponent": 3.0, "threshold": 0.0,
}  # fmt: skip
THROUGH = {"a": 1e-3, "W": 0.1, "tension": 100.0, "law": "paris", "coefficient": 1e-10, "exponent": 3.0}


def surface(outside="warn", **changes):
    """Every call has the same names and no broadcasting, so that it compiles once."""
    inputs = SURFACE | changes
    arrays = (array.copy() if array.ndim else float(array) for array in np.broadcast_arrays(*inputs.values()))
    return sg.life("surface_crack", law="paris", outside=outside, **dict(zip(inputs, arrays, strict=True)))


def test_fracture_is_judged_on_the_whole_front():
    grown = surface(bending=150, tension=20, toughness=14)
    K = sg.k(
        "surface_crack", a=grown.a, c=grown.c, t=0.01, W=0.2, tension=20, bending=150, phi_deg=np.arange(0, 90, 0.1)
    )
    assert grown.outcome == "fracture" and K.max() == pytest.approx(14, rel=1e-5)


def test_a_crack_that_is_already_at_its_end_has_no_cycles():
    grown = surface(toughness=[1, INF], final_size=[1, 5e-4])
    assert grown.outcome.tolist() == ["fracture", "final_size"]
    assert (grown.cycles == 0).all() and (grown.a == 1e-3).all()


def test_no_growth_is_an_infinite_life():
    grown = surface(tension=[-50, 0, 100, 100], threshold=[0, 0, 20, 0], stress_ratio=[0.1, 0.1, 0.1, 1])
    assert (grown.outcome == "no_growth").all() and (grown.cycles == INF).all() and (grown.c == 2e-3).all()


def test_leaving_the_range_keeps_the_cycles_as_a_lower_bound():
    with pytest.warns(sg.RangeWarning, match=r"lower bound.*c/W ≤ 0.25"):
        grown = surface(W=0.02)
    assert grown.outcome == "left_range" and grown.c == pytest.approx(0.005, rel=1e-5)
    assert grown.cycles == pytest.approx(surface(W=0.02, final_size=grown.a * (1 - 1e-6)).cycles, rel=1e-4)
    assert np.isnan(surface("nan", W=0.02).cycles)
    with pytest.raises(sg.RangeError):
        surface("raise", W=0.02)


def test_bending_has_no_through_crack_and_a_through_crack_may_sever_the_part():
    with pytest.warns(sg.RangeWarning, match="no through crack to go on as under bending"):
        bent = surface(bending=20)
    assert (bent.outcome, bent.a) == ("left_range", pytest.approx(0.008, rel=1e-5))
    with pytest.warns(sg.RangeWarning, match="center_crack, reached the part's edge"):
        severed = surface()
    assert (severed.outcome, severed.a, severed.c) == ("left_range", 0.01, pytest.approx(0.1, rel=1e-5))


def test_a_final_size_within_the_thickness_is_a_depth():
    at_limit, within, beyond = (surface(final_size=size) for size in (0.008, 0.0095, 0.03))
    assert (within.outcome, within.a, within.cycles) == ("final_size", 0.01, pytest.approx(at_limit.cycles, rel=1e-4))
    rest = sg.life("center_crack", **THROUGH | {"a": at_limit.c, "W": 0.2}, stress_ratio=0.1, final_size=0.03)
    assert (beyond.c, beyond.cycles) == (0.03, pytest.approx(at_limit.cycles + rest.cycles, rel=1e-4))


def test_the_user_may_stop_at_the_depths_limit():
    grown = sg.life("corner_crack", **THROUGH, c=1e-3, t=0.01, breakthrough="stop")
    assert (grown.outcome, grown.a) == ("breakthrough", pytest.approx(0.008, rel=1e-5))


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"c": 4e-4}, "a/c ≤ 2.*starts outside the valid range"),
        ({"a": 0.011}, "a/t < 1"),
        ({"a": np.nan}, "a ≥ 0"),
        ({"coefficient": -1}, "coefficient > 0"),
        ({"stress_ratio": 2}, "stress_ratio ≤ 1"),
        ({"toughness": np.nan}, "toughness > 0"),
        ({"threshold": -1}, "threshold ≥ 0"),
    ],
)
def test_a_bad_start_has_no_life(change, reason):
    with pytest.warns(sg.RangeWarning, match=reason):
        grown = surface(**change)
    assert grown.outcome == "no_life" and np.isnan([grown.cycles, grown.a, grown.c]).all()


def test_a_reversed_load_that_would_open_the_crack_is_not_passed_over():
    with pytest.warns(sg.RangeWarning, match="reversed load"):
        assert surface(tension=-100, stress_ratio=-1).outcome == "no_growth"


def test_the_net_section_yields_at_the_blocks_greatest_load():
    grown = sg.life("center_crack", **THROUGH, block=[(1.5, 0, 1), (1, 0.5, 7)], yield_strength=250)
    assert (grown.outcome, grown.a) == ("net_section_yield", pytest.approx(0.05 * (1 - 150 / 250), rel=1e-5))
    plain = sg.life("center_crack", **THROUGH, stress_ratio=0, final_size=grown.a)
    assert grown.cycles == pytest.approx(plain.cycles * 8 / (1.5**3 + 7 * 0.5**3), rel=1e-4)
    # A crack that is long enough to yield still waits for the overload.
    late = sg.life("center_crack", **THROUGH | {"a": 0.021}, block=[(1, 0.5, 7), (1.5, 0, 1)], yield_strength=250)
    assert (late.cycles, late.outcome) == (7, "net_section_yield")


def test_the_ends_of_a_rate_table():
    """The table is Paris's law from ΔK = 6 to 20."""
    table = {"W": INF, "tension": 100, "law": "table", "rate_table": [(K, 1e-10 * K**3) for K in (6, 10, 20)]}
    with pytest.warns(sg.RangeWarning, match="lower bound, since ΔK rose past the rate table"):
        grown = sg.life("center_crack", a=0.002, final_size=1, **table)
    assert (grown.outcome, grown.a) == ("left_rate_table", pytest.approx(0.04 / np.pi))
    with pytest.warns(sg.RangeWarning, match="below the rate table"):
        grown = sg.life("center_crack", a=0.001, final_size=0.01, **table)
    assert grown.cycles == pytest.approx(2 * (0.001**-0.5 - 0.01**-0.5) / (1e-4 * np.pi**1.5), rel=1e-4)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"law": "walker"}, "needs walker_exponent"),
        ({"law": "forman"}, "needs toughness"),
        ({"R": 0.1}, "Did you mean 'stress_ratio'"),
        ({"coefficient": "1e-8 mm"}, "with law_units"),
        ({"law": "parris"}, "paris"),
        ({"walker_exponent": 0.5}, "does not use walker_exponent"),
        ({"rate_table": [(1, 1e-9), (2, 1e-8)]}, "does not use rate_table"),
        ({"block": [(1, 0, 1)], "stress_ratio": 0}, "Leave stress_ratio out"),
        ({"block": [(1, 0, 1), (0, 1, 1)]}, "row 2: the least load is above"),
        ({"block": [1, 0]}, "rows of"),
        ({"law_units": "m, MPa√m"}, "state no units"),
        ({"a": "1 mm", "W": "1 m", "tension": "1 MPa"}, "the law's must be stated too"),
        ({"a": "1 mm", "W": "1 m", "tension": "1 MPa", "law_units": "MPa√m, m"}, "da/dN in law_units"),
    ],
)
def test_bad_input_names_its_cause(change, message):
    with pytest.raises(sg.InputError, match=message):
        sg.life("center_crack", **THROUGH | change)


def test_a_place_on_the_crack_is_refused():
    with pytest.raises(sg.InputError, match="Leave phi_deg out"):
        sg.life("surface_crack", law="paris", phi_deg=90, **SURFACE)
    with pytest.raises(sg.InputError, match="Leave tip out"):
        sg.life("offset_crack", b=0.02, tip="far", **THROUGH)


@pytest.mark.parametrize("law", ["paris", "forman"])
def test_the_laws_units_are_converted(law):
    """The same material in m and MPa√m, in mm and MPa√mm, and in inches and ksi√in."""
    plain = sg.life("center_crack", **THROUGH | {"law": law}, toughness=40)
    part = {"a": "1 mm", "W": "10 cm", "tension": "100 MPa", "toughness": "40 MPa√m", "law": law, "exponent": 3}
    for units, length, K in (("mm/cycle, MPa*sqrt(mm)", 1e-3, 1e-3**0.5), (("in", "ksi√in"), 0.0254, 1.098843)):
        C = 1e-10 / length * K ** (3 - (law == "forman"))
        grown = sg.life("center_crack", **part, coefficient=C, law_units=units, unit="m")
        assert (grown.cycles, grown.a.magnitude) == pytest.approx((plain.cycles, plain.a), rel=1e-4)


@pytest.mark.parametrize("name", SOLUTIONS)
def test_every_solution_can_be_asked(name):
    entry = SOLUTIONS[name]
    options = {option: choices[0] for option, choices in entry.options.items() if option != "tip"}
    names = [
        *entry.lengths_of_k,
        *(length.name for length in entry.optional),
        entry.load_names[0],
        "coefficient",
        "exponent",
        *["angle_deg"] * (entry.angle == "angle"),
    ]
    program, _ = prepare(LIFE, entry, dict.fromkeys(names, 1.0) | options | {"law": "paris"})
    assert {*entry.lengths, entry.load_names[0]} <= program.values[0].variables


CRACKS = st.fixed_dictionaries({
    "a": st.floats(5e-4, 2e-3), "c": st.floats(2e-3, 4e-3), "tension": st.floats(60, 200), "exponent": st.floats(2, 5),
    "threshold": st.floats(0, 5), "toughness": st.floats(15, 80), "final_size": st.floats(3e-3, 0.05),
})  # fmt: skip


@given(CRACKS, st.floats(1.002, 1.5))
def test_a_life_never_rises_with_the_stress_the_size_or_c(crack, factor):
    larger = {"a": factor * crack["a"], "c": factor * crack["c"]}
    for change in ({"tension": factor * crack["tension"]}, larger, {"coefficient": factor * 1e-10}):
        assert surface(**crack | change).cycles <= surface(**crack).cycles


@given(CRACKS, st.floats(2.1e-3, 0.03))
def test_a_life_split_in_two_adds_up(crack, middle):
    whole, first = surface(**crack), surface(**crack | {"final_size": min(middle, crack["final_size"], 0.008)})
    second = surface(**crack | {"a": first.a, "c": first.c})
    assert (first.cycles + second.cycles, second.c) == pytest.approx((whole.cycles, whole.c), rel=1e-3)


@given(st.lists(CRACKS, min_size=2, max_size=40))
def test_a_point_does_not_depend_on_its_neighbours(cracks):
    cracks[0] = cracks[0] | {"a": np.nan}
    together = surface("ignore", **{name: [crack[name] for crack in cracks] for name in cracks[0]})
    alone = [surface("ignore", **crack) for crack in cracks]
    for field in ("cycles", "a", "c", "outcome"):
        np.testing.assert_array_equal(getattr(together, field), [getattr(one, field) for one in alone])


@pytest.mark.parametrize("loads", [{}, pytest.param({"residual_0": 20.0, "residual_4": 50.0}, marks=pytest.mark.slow)])
def test_a_life_has_the_same_bits_whether_or_not_its_neighbours_share_its_part(loads):
    """A fit's terms in the part's own ratios are summed once, where all the points of a vector have the same part."""
    crack = {"a": 1e-3, "c": 2e-3, "t": 0.01, "pressure": 10.0, "side": "inside", "final_size": 0.005, **loads}
    law, radii = {"law": "paris", "coefficient": 1e-10, "exponent": 3.0}, np.linspace(0.04, 0.2, 20)
    together = sg.life("cylinder_axial_surface_crack", R=radii, **crack, **law).cycles
    assert together.tolist() == [sg.life("cylinder_axial_surface_crack", R=R, **crack, **law).cycles for R in radii]
