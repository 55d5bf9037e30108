"""Growing points, transitions and constant loads, as solutions declare or inherit them."""

import dataclasses
import pickle

import numpy as np
import pytest
from scipy.integrate import solve_ivp

import sifgrid as sg
from sifgrid.evaluation.preparing import program
from sifgrid.questions.life.mean import integrator

C, N = 1e-10, 3.0
PARIS = {"law": "paris", "coefficient": C, "exponent": N}
CORNER = {"a": 1e-3, "c": 1.5e-3, "t": 0.005, "W": 0.06, "toughness": 40.0}
STRENGTHS = {"one": 1.0, "two": 1.3, "three": 0.8}


def cycles_between(first, last, stress):
    """With β = 1."""
    return 2 * (first**-0.5 - last**-0.5) / (C * stress**N * np.pi**1.5)


def three_tips(g, tip):
    """Each crack has its own strength, and feels the others. All are on the scale √(π·c1)."""
    own = {"one": 1, "two": g.c2_over_c1, "three": g.c3_over_c1}[tip]
    return STRENGTHS[tip] * np.sqrt(own) * (1 + g.c1_over_W + 2 * g.c2_over_W + 3 * g.c3_over_W)


THREE = sg.define(
    "three",
    lengths=("c1", "c2", "c3", "W"),
    options={"tip": tuple(STRENGTHS)},
    beta=three_tips,
    growing_points={"c1": {"tip": "one"}, "c2": {"tip": "two"}, "c3": {"tip": "three"}},
)
START = {"c1": 1e-3, "c2": 5e-4, "c3": 2e-3, "W": 0.1, "tension": 100.0}


def three_by_scipy(ending, size):
    def rates(_, c):
        return C * (100 * np.array([*STRENGTHS.values()]) * np.sqrt(np.pi * c) * (1 + c @ [1, 2, 3] / 0.1)) ** N

    def ends(_, c):
        return c[ending] - size

    ends.terminal = True
    found = solve_ivp(rates, (0, 1e7), [*START.values()][:3], events=ends, rtol=1e-10, atol=1e-15)
    return found.t[-1], *found.y[:, -1]


def test_three_lengths_each_grow_by_their_own_K_and_any_may_end_the_life():
    grown = sg.life(THREE, **START, **PARIS, final_size=[0.003, 1], final_size_c2=[1, 0.004])
    expected = np.transpose([three_by_scipy(0, 0.003), three_by_scipy(1, 0.004)])
    np.testing.assert_allclose([grown.cycles, grown.c1, grown.c2, grown.c3], expected, rtol=1e-5)
    assert (grown.outcome == "final_size").all() and grown.c2[1] == 0.004 and np.isnan([grown.a, grown.c]).all()
    assert list(grown.lengths) == ["c1", "c2", "c3"] and "c3=" in repr(pickle.loads(pickle.dumps(grown)))


@pytest.mark.slow
def test_lengths_keep_their_names_in_a_history_a_store_and_a_report(tmp_path, cli):
    history = sg.life(THREE, **START, **PARIS, final_size_c2=0.004).history()
    assert list(history) == ["cycles", "c1", "c2", "c3", "K", "K_c1", "K_c2", "K_c3"]
    middle = history.isel(step=200)
    along = middle[["cycles", "c1", "c2", "c3"]].to_array()
    np.testing.assert_allclose(along, three_by_scipy(1, float(middle["c2"])), rtol=1e-5)
    assert sg.plot.history(history).axes
    inputs = START | PARIS | {"tension": [50.0, 100], "final_size_c2": [0.002, 0.004]}
    result = sg.sweep(THREE, find="life", **inputs, output=tmp_path / "three.zarr")
    assert set(result) == {"cycles", "final_c1", "final_c2", "final_c3", "outcome", "status"}
    assert float(result["final_c3"][1, 1]) == pytest.approx(three_by_scipy(1, 0.004)[3], rel=1e-5)
    assert "final c3" in sg.plot.curves(result, "tension", variable="final_c3").axes[0].get_ylabel()
    assert cli("report", "three.zarr").code == 0 and "final c3" in (tmp_path / "three.html").read_text("utf-8")


def test_a_life_ends_on_a_or_on_c_by_name_even_after_breakthrough():
    crack = CORNER | PARIS | {"tension": 100.0, "toughness": np.inf, "fit": "handbook"}
    grown = sg.life(
        "corner_crack", **crack, final_size_a=[0.003, 1, 1, 0.0045, 0.006], final_size_c=[1, 0.003, 0.012, 1, 0.012]
    )
    assert (grown.outcome == "final_size").all() and grown.a[[0, 2, 3, 4]].tolist() == [0.003, *[0.005] * 3]
    assert grown.c[[1, 2, 4]].tolist() == [0.003, 0.012, 0.012]
    by_value = sg.life("corner_crack", **crack, final_size=[0.003, grown.a[1], 0.012, 0.0045, 0.012])
    np.testing.assert_allclose(grown.cycles, by_value.cycles, rtol=2e-4)
    with pytest.raises(sg.InputError, match="its crack has no length c"):
        sg.life("center_crack", a=1e-3, W=1, tension=1, **PARIS, final_size_c=1)


def test_an_own_residual_stress_does_not_cycle():
    """β is 1, so −30 lowers the cycle from 50–100 to 20–70, and Paris's law sees the same range."""
    plain = sg.define("plain", lengths=("a", "W"), beta={"tension": lambda g: 1.0, "residual_0": lambda g: 1.0})
    inputs = {"a": 1e-3, "W": 1, "tension": 100, "stress_ratio": 0.5, "final_size": 0.02, **PARIS}
    assert sg.life(plain, **inputs, residual_0=-30).cycles == pytest.approx(cycles_between(1e-3, 0.02, 50), rel=1e-5)
    strength = sg.residual_strength(plain, a=0.3, W=1, toughness=60, tension=20, residual_0=-8)
    assert strength == pytest.approx(60 / np.sqrt(0.3 * np.pi) + 8)


def test_any_load_may_be_declared_constant_or_cyclic():
    beta = dict.fromkeys(("tension", "weld", "residual_0"), lambda g: 1.0)
    welded = sg.define("welded", lengths=("a", "W"), beta=beta, constant_loads=["weld"])
    loads = {"a": 0.3, "W": 1, "toughness": 60, "tension": 20, "weld": -8, "residual_0": 20}
    assert sg.residual_strength(welded, **loads) == pytest.approx((60 / np.sqrt(0.3 * np.pi) + 8) / 2)


def corner(g, **options):
    return sg.beta(
        "corner_crack", a_over_c=g.a_over_c, a_over_t=g.a_over_t, c_over_W=g.c_over_W, phi_deg=g.phi_deg, **options
    )


def own_corner(beta, **more):
    return sg.define("scaled", lengths=("a", "c", "t", "W"), angle="phi", beta=beta, **more)


@pytest.mark.parametrize("factor", [1.0, pytest.param(1.2, marks=pytest.mark.slow)])
def test_a_factor_on_a_corner_crack_keeps_its_breakthrough_and_its_net_section(factor):
    scaled = pickle.loads(pickle.dumps(own_corner(lambda g: factor * corner(g))))
    strengths = np.array([np.inf, 160])
    own = sg.life(scaled, **CORNER, **PARIS, tension=100.0, yield_strength=strengths)
    same = sg.life("corner_crack", **CORNER, **PARIS, tension=100.0 * factor, yield_strength=strengths * factor)
    assert own.outcome.tolist() == same.outcome.tolist() == ["fracture", "net_section_yield"] and own.a[0] == 0.005
    np.testing.assert_allclose([own.cycles, own.a, own.c], [same.cycles, same.a, same.c], rtol=2e-4)


def test_what_carries_over_depends_on_what_the_factor_reads():
    def renamed(g):
        ratios = {"a": g.depth_over_h, "c": g.long_over_h, "t": 2, "D": g.bore_over_h, "W": 8 * g.bore_over_h}
        beta = sg.beta("hole_surface_crack", **ratios, cracks=2, fit="elasticity", phi_rad=g.phi_rad)
        return beta * (1 + g.long_over_bore) / 2

    bore = sg.define("bore", lengths=("depth", "long", "h", "bore"), crack=("depth", "long"), angle="phi", beta=renamed)
    (transition,) = bore.transitions
    through = sg.beta("hole_through_crack", c=2, D=6, W=48, cracks=2, fit="elasticity")
    assert sg.beta(transition.solution, long=2, h=1, bore=6) == pytest.approx(through * (1 + 2 / 6) / 2, rel=1e-13)
    assert transition.final == {"depth": {"h": 1}}
    strength = sg.residual_strength(bore, depth=1, long=1, h=3, bore=6, toughness=1e9, yield_strength=100)
    assert strength == pytest.approx(100 * (42 * 6 - np.pi) / (48 * 6))

    for factor in (lambda g: 1 + g.a_over_t, lambda g: 1 + g.phi_rad / 10):
        (transition,) = own_corner(lambda g, factor=factor: corner(g) * factor(g)).transitions
        assert transition.solution is None

    def turned(g):
        return sg.beta("corner_crack", a=g.c_over_t, c=g.a_over_t, t=g.W_over_t, W=1, phi_deg=90 - g.phi_deg)

    for other in (turned, lambda g: corner(g) + 0.1, lambda g: corner(g) * corner(g, fit="elasticity")):
        assert (own_corner(other).transitions, own_corner(other).net_section) == ((), None)


@pytest.mark.slow
def test_a_factor_on_an_offset_crack_keeps_both_its_tips():
    def beta(g, tip):
        return 1.1 * sg.beta("offset_crack", a_over_b=g.a_over_b, b_over_W=g.b_over_W, tip=tip)

    scaled = sg.define("scaled", lengths=("a", "b", "W"), options={"tip": ("near", "far")}, beta=beta)
    inputs = {"a": 0.002, "b": 0.015, "W": 0.1, "toughness": 30, **PARIS}
    own, same = sg.life(scaled, tension=100, **inputs), sg.life("offset_crack", tension=110, **inputs)
    assert (own.cycles, own.a) == pytest.approx((same.cycles, same.a), rel=2e-4)


def stage(name, beta, limit, **more):
    return sg.define(name, lengths=("a", "W"), beta=lambda g: beta, valid={"a/W": (0, limit)}, **more)


def test_transitions_follow_one_another_and_carry_lengths_and_loads():
    """β is 1, then 2 after a jump of 0.05·W, and then 3 under a load of another name."""
    last = sg.define("last", lengths=("c", "W"), beta={"pull": lambda g: 3.0})
    tearing = {"at": "a/W", "solution": last, "lengths": {"c": "a"}, "loads": {"pull": "tension"}}
    middle = stage("middle", 2.0, 0.3, transitions={"tearing": tearing})
    jump = {"at": "a/W", "solution": middle, "lengths": {"a": {"a": 1, "W": 0.05}}}
    first = stage("first", 1.0, 0.1, transitions={"ligament": jump})
    grown = sg.life(first, a=0.001, W=0.1, tension=100, **PARIS, final_size=0.05)
    spans = ((0.001, 0.01, 100), (0.015, 0.03, 200), (0.03, 0.05, 300))
    assert (grown.cycles, grown.outcome) == (
        pytest.approx(sum(cycles_between(*x) for x in spans), rel=1e-5),
        "final_size",
    )
    assert grown.a == 0.05
    history = grown.history()
    assert (history["cycles"].diff("step") >= 0).all() and history["a"].diff("step").max() == pytest.approx(0.005)
    assert float(history["K"][-1]) == pytest.approx(300 * np.sqrt(0.05 * np.pi))


def test_an_own_net_section():
    strip = stage("strip", 1.0, 0.45, net_section=lambda g: 1 / (1 - 2 * g.a_over_W))
    assert sg.residual_strength(strip, a=1, W=4, toughness=1e9, yield_strength=40) == 20


@pytest.mark.parametrize(
    ("arguments", "fault"),
    [
        ({"crack": ("a", "c", "t")}, "3 lengths needs growing_points"),
        ({"growing_points": {"a": {"phi_deg": 90}, "c": {}}}, "that of c needs a tip or a phi_deg"),
        ({"growing_points": {"a": {"phi_deg": 90}}, "crack": ("a", "c")}, "no growing point says by which K"),
        ({"growing_points": {"a": {"tip": "near"}}}, "not a choice of its option tip"),
        ({"growing_points": {"a": {"phi": 90}}}, "Did you mean 'phi_deg'"),
        ({"growing_points": ["a"]}, "dict of dicts"),
        ({"constant_loads": ["weld"]}, "unknown load in constant_loads"),
        ({"net_section": 2.0}, "net_section must be a function"),
        ({"transitions": {"leak": {"solution": "edge_crack"}}}, 'needs "at"'),
        ({"transitions": {"leak": {"at": "c/W"}}}, "not a key of valid"),
        ({"transitions": {"leak": {"at": "a/t", "solution": "lug_through_crack"}}}, "needs D. Say which"),
        ({"transitions": {"leak": {"at": "a/t", "solution": "edge_crack", "final": {"a": "h"}}}}, "needs h"),
        ({"transitions": {"leak": {"at": "a/t", "solution": "edge_crack", "loads": ["bending"]}}}, "does not exist"),
        (
            {"transitions": {"leak": {"at": "a/t", "solution": "hole_through_crack", "lengths": {"D": "t"}}}},
            "needs a choice of cracks",
        ),
    ],
)
def test_a_bad_declaration_names_its_fault(arguments, fault):
    with pytest.raises(sg.InputError, match=fault):
        own_corner(lambda g: 1.0, valid={"a/t": (0, 0.8)}, **arguments)


def test_a_catalogue_solution_cannot_leave_a_length_without_its_point():
    with pytest.raises(sg.InputError, match="t is a length of its crack, but no growing point"):
        dataclasses.replace(sg.solution("surface_crack"), grows=("a", "c", "t"))


def test_an_integrator_that_gives_up_says_so(monkeypatch, request):
    monkeypatch.setattr(integrator, "MOST_STEPS", 2)
    request.addfinalizer(program.cache_clear)
    program.cache_clear()
    with pytest.warns(
        sg.RangeWarning, match=r"range: 1 extrapolated: .*lower bound, since the integration gave up[^;]*$"
    ):
        grown = sg.life("center_crack", a=1e-3, W=np.inf, tension=100, **PARIS, final_size=0.1)
    assert grown.outcome == "gave_up" and 1e-3 < grown.a < 0.1
    assert grown.cycles == pytest.approx(cycles_between(1e-3, grown.a, 100), rel=1e-5)


def test_a_warning_names_only_the_causes_that_there_are():
    """This life has more causes than the first word of flags has bits."""
    inputs = CORNER | {"tension": 100.0, "bending": 20.0, "residual_0": 0.0, "toughness": 1e3, "W": 0.2}
    table = {
        "law": "table",
        "rate_table": [(1, 1e-10), (1e3, 0.1)],
        "walker_exponent": 1,
        "block": [(1, 0, 1), (0.9, 0, 1)],
    }
    with pytest.warns(sg.RangeWarning) as caught:
        sg.life("surface_crack", **inputs, **table, fit="handbook")
    assert str(caught[0].message).split("range: ")[1] == (
        "1 extrapolated: the cycles are a lower bound, since the crack reached the limit of its depth, and has no "
        "through crack to go on as under bending."
    )


@pytest.mark.parametrize("residual", [{}, pytest.param({"residual_0": 10.0}, marks=pytest.mark.slow)])
def test_the_net_section_yields_under_whichever_end_of_the_cycle_pulls(residual):
    """300 MPa on W·t − πac/2 is 300.9 MPa at the start."""
    crack = {"a": 1e-3, "c": 2e-3, "t": 0.01, "W": 0.1, "yield_strength": 300.5, "fit": "handbook"}
    cycles = {"tension": [300.0, -100], "stress_ratio": [-1 / 3, -3]}
    grown = sg.life("surface_crack", **crack, **cycles, **residual, **PARIS, outside="ignore")
    assert grown.outcome.tolist() == ["net_section_yield"] * 2 and grown.cycles.tolist() == [0, 0]


@pytest.mark.parametrize("crack", [None, "c1"])
@pytest.mark.parametrize("order", [("c1", "c2"), ("c2", "c1")])
def test_the_order_of_the_growing_points_changes_nothing(order, crack):
    pair = sg.define(
        "pair", lengths=("c1", "c2"), options={"tip": ("c1", "c2")}, growing_points={c: {"tip": c} for c in order},
        beta=lambda g, tip: 1.12 if tip == "c1" else 1.3 * np.sqrt(g.c2_over_c1), crack=crack,
    )  # fmt: skip
    cracks = {"c1": 0.004, "c2": 0.001, "tension": 100}
    assert sg.k(pair, **cracks, tip="c1") == pytest.approx(112 * np.sqrt(np.pi * 0.004))
    grown = sg.life(pair, **cracks, final_size_c2=0.004, law="paris", coefficient=1e-11, exponent=3)
    assert grown.cycles == pytest.approx(2 * (0.001**-0.5 - 0.004**-0.5) / 1e-11 / (130 * np.pi**0.5) ** 3, rel=1e-4)


@pytest.mark.parametrize("crack", [None, "a", ("a", "c")])
def test_a_crack_length_that_is_held_unasked_is_logged(crack, caplog):
    def deepest(g):
        shape = {"a_over_c": g.a_over_c, "a_over_t": g.a_over_t, "c_over_W": 0}
        return 1.15 * sg.beta("surface_crack", **shape, phi_deg=90, fit="handbook")

    sg.define("deepest", lengths=("a", "c", "t"), beta=deepest, crack=crack)
    assert ("c is a length of the crack in surface_crack" in caplog.text) == (crack is None)
