import math
import pickle

import numpy as np
import pytest
from scipy.interpolate import RegularGridInterpolator
from scipy.optimize import brentq

import sifgrid as sg

NODES, FACTORS = [0, 0.5, 0.8, 1.0], [1.0, 0.97, 0.85, 0.6]
STIFFENER = sg.Table({"a_over_s": NODES}, FACTORS)
PANEL = sg.define(
    "panel",
    lengths=("a", "W", "s"),
    valid={"a/s": (0, 0.9)},
    beta=lambda g: sg.beta("center_crack", a_over_W=g.a_over_W, fit="secant") * STIFFENER(a_over_s=g.a_over_s),
)


def panel_k(a, W, s):
    return np.sqrt(np.pi * a / np.cos(np.pi * a / W)) * np.interp(a / s, NODES, FACTORS)


def strip(beta, **more):
    return sg.define("strip", **{"lengths": ("a", "W"), "beta": beta, **more})


def test_k_in_a_call_a_kernel_and_units():
    a = np.linspace(0, 50, 21)
    np.testing.assert_allclose(sg.k(PANEL, a=a, W=200, s=60, tension=3), 3 * panel_k(a, 200, 60), rtol=1e-13)
    assert sg.kernel(PANEL)(40.0, 200.0, 60.0) * math.sqrt(40 * math.pi) == pytest.approx(panel_k(40, 200, 60))
    assert math.isnan(sg.kernel(PANEL)(57.0, 200.0, 60.0))
    found = sg.k(PANEL, a="4 cm", W="200 mm", s="60 mm", tension="1 MPa")
    assert found.magnitude == pytest.approx(panel_k(0.04, 0.2, 0.06))


def test_limits_are_inherited_and_named():
    cracks = {"a": np.array([30, 57, 30, 30, 70]), "W": np.array([200, 200, 70, 50, 200]), "s": 60}
    assert sg.status(PANEL, **cracks).tolist() == [1, 2, 2, 3, 2]
    with pytest.warns(sg.RangeWarning, match=r"a/W < 0.5.*in center_crack.*0 ≤ a/s ≤ 1, in the table") as caught:
        assert np.isnan(sg.beta(PANEL, **cracks)).tolist() == [False, False, False, True, True]
    assert "a/W ≤ 0.4" in str(caught[0].message) and "a/W ≤ 0.4" in repr(PANEL)


@pytest.mark.parametrize(
    ("outside", "status", "has_value"), [("warn", 2, True), ("ignore", 1, True), ("nan", 2, False)]
)
def test_outside_in_an_inner_call(outside, status, has_value):
    own = strip(lambda g: sg.beta("center_crack", a=g.a_over_W, W=1, fit="secant", outside=outside))
    assert sg.status(own, a_over_W=0.45) == status and sg.status(own, a_over_W=0.6) == 3
    assert math.isfinite(sg.beta(own, a_over_W=0.45, outside="ignore")) == has_value


def test_a_branch_has_limits_only_where_it_is_taken():
    short, long = sg.Table({"x": [0, 0.3]}, [1, 2]), sg.Table({"x": [0.2, 0.6]}, [5, 9])
    inner = strip(lambda g: np.where(g.a_over_W < 0.25, short(g.a_over_W), long(g.a_over_W)))
    outer = strip(lambda g: 2 * sg.beta(inner, a_over_W=g.a_over_W))
    found = sg.beta(outer, a_over_W=np.array([0.15, 0.5, 0.7]), outside="ignore")
    np.testing.assert_allclose(found, [3, 16, np.nan])


@pytest.mark.parametrize("shape", [(2,), (30_000,), (70, 9), (3, 4, 2, 5, 3)], ids=str)
def test_a_table_of_any_size(shape):
    random = np.random.default_rng(0)
    nodes = {f"a_over_L{i}": np.cumsum(random.uniform(0.1, 1, length)) for i, length in enumerate(shape)}
    values = random.uniform(1, 2, shape)
    points = {name: np.r_[x[0], x[-1], x[1], random.uniform(x[0], x[-1], 500)] for name, x in nodes.items()}
    expected = RegularGridInterpolator(tuple(nodes.values()), values)(tuple(points.values()))
    np.testing.assert_allclose(sg.beta(sg.define("chart", beta=sg.Table(nodes, values)), **points), expected, 1e-12)


def test_a_table_alone_keeps_its_load_its_crack_and_its_doubts():
    made = sg.table("hole_through_crack", {"c/D": (0.1, 1)}, W_over_D=8, cracks=1, loading="bearing", rtol=1e-4)
    expected = sg.k("hole_through_crack", c=2, D=4, W=32, cracks=1, bearing=10)
    assert sg.k(sg.define("pin", beta=made), c=2, D=4, bearing=10) == pytest.approx(expected, rel=1e-4)
    made.attrs["validity"] = "10% of its range is extrapolated"
    assert sg.status(sg.define("pin", beta=made), c_over_D=0.5) == sg.Status.EXTRAPOLATED
    made.attrs["K_scale"] = "K = force·β/(t·√W)"
    with pytest.raises(sg.InputError, match="is scaled as K = force"):
        sg.define("pin", beta=made)


def test_a_table_of_a_plain_length_asks_what_its_unit_is(tmp_path):
    (tmp_path / "curve.csv").write_text("2a (mm),beta\n0,1\n40,2\n")
    curve = sg.define("curve", beta=sg.Table.load(tmp_path / "curve.csv"))
    for crack in ({"a": 10, "one_mm": 1}, {"a": 0.01, "one_mm": 0.001}, {"a": "1 cm", "one_mm": "1 mm"}):
        assert sg.beta(curve, **crack) == pytest.approx(1.5)
    with pytest.raises(sg.InputError, match="Add one_mm"):
        sg.beta(curve, a=10)
    assert sg.define("curve", beta=sg.Table({"c": [1, 2]}, [1, 2])).lengths == ("c", "table_unit")


def test_several_loads_and_a_scale_that_is_not_a_stress():
    both = strip({"tension": lambda g: 1 + g.a_over_W, "twist": lambda g: -g.a_over_W})
    assert sg.k(both, a=1, W=4, tension=8, twist=4) == pytest.approx(9 * math.sqrt(math.pi))
    grooved = strip({"force": lambda g: 1.1 * sg.beta("compact_specimen", a_over_W=g.a_over_W)})
    specimen = {"a": 25, "W": 50, "t": 12, "force": 9}
    assert sg.k(grooved, **specimen) == pytest.approx(1.1 * sg.k("compact_specimen", **specimen))
    assert pickle.loads(pickle.dumps(grooved)) is grooved


def test_the_whole_of_an_unsymmetric_front_is_searched():
    def lopsided(**more):
        return strip(lambda g: 2 - abs(g.phi_deg - 131) / 180, lengths=("t", "c", "a"), angle="phi", **more)

    crack = {"a": 1 / math.pi, "c": 5, "t": 9}
    assert lopsided().grows == ("a", "c") and sg.status(lopsided(), **crack, phi_deg=131) == sg.Status.EXTRAPOLATED
    assert sg.residual_strength(lopsided(valid={"phi_deg": (0, 180)}), **crack, toughness=6) == pytest.approx(3)


def test_sines_within_sines_on_a_grid_and_in_a_search():
    def wavy(x, y):
        return 2 + np.sin(9 * np.sin(7 * x) * y) * np.cos(20 * y) / 50

    own, x = strip(lambda g: wavy(g.a_over_W, g.s_over_W), lengths=("a", "W", "s")), np.linspace(0, 1, 500)
    np.testing.assert_allclose(sg.sweep(own, a_over_W=x, s_over_W=x).beta, wavy(x[:, None], x), rtol=1e-14)
    toughness = wavy(0.6, 0.3) * math.sqrt(0.6 * math.pi)
    assert sg.critical_size(own, W=1, s=0.3, tension=1, toughness=toughness) == pytest.approx(0.6)


def test_a_critical_size_is_the_first_even_on_a_narrow_peak():
    expected = brentq(lambda a: 100 * panel_k(a, 200, 60) - 600, 1, 30)
    assert sg.critical_size(PANEL, W=200, s=60, tension=100, toughness=600) == pytest.approx(expected)
    spiked = strip(lambda g: np.interp(g.a_over_W, [0.29, 0.3, 0.31], [1, 1.5, 1]))  # and with no largest size
    tension = np.linspace(0.71, 1.02, 40)
    expected = [
        brentq(lambda a, s=s: s * np.interp(a, [0.29, 0.3], [1, 1.5]) * math.sqrt(math.pi * a) - 1, 0.29, 0.3)
        for s in tension
    ]
    np.testing.assert_allclose(sg.critical_size(spiked, W=1, tension=tension, toughness=1), expected)


def test_a_table_of_it_is_checked_against_it_until_it_is_saved(tmp_path):
    made = pickle.loads(pickle.dumps(sg.table(PANEL, {"a": (1, 50)}, W=200, s=60)))
    made.export(tmp_path / "k.txt", "k")
    a, K = np.loadtxt(tmp_path / "k.txt").T
    np.testing.assert_allclose(K, panel_k(a, 200, 60), rtol=1e-12)
    assert "panel" in sg.plot.table_error(made).get_suptitle()
    made.save(tmp_path / "panel.nc")
    sg.Table.load(tmp_path / "panel.nc").export(tmp_path / "beta.txt", "beta")
    assert "against the table" in (tmp_path / "beta.txt").read_text()


def edge(g):
    return sg.beta("edge_crack", a_over_W=g.a_over_W)


@pytest.mark.parametrize(
    ("arguments", "fault"),
    [
        ({"name": "edge_crack"}, "is in the catalogue"),
        ({"name": "<b>"}, "letters, digits and underscores"),
        ({"lengths": "aW"}, "lengths must name every length"),
        ({"lengths": ("x", "W")}, "crack= must name the length"),
        ({"lengths": ("a", "W", "toughness")}, "'toughness' is the name of an argument"),
        ({"lengths": ("a", "W", "W")}, "W is used twice"),
        ({"angle": "phi"}, "two semi-axes"),
        ({"angle": "theta"}, "unknown angle"),
        ({"options": {"tip": "near"}}, "choices of tip"),
        ({"valid": {"a/t": (0, 1)}}, "a/t is neither a ratio"),
        ({"valid": {"a/W": 0.5}}, r"must be \(low, high\)"),
        ({"valid": {"a/W": (1, 0)}}, "lower one first"),
        ({"beta": 1.12}, "must be a function"),
        ({"beta": {}}, "beta is empty"),
        ({"beta": {"bending": edge}}, 'Add loading="bending"'),
        ({"beta": sg.Table({"x": [1, 2]}, [1, 2])}, "axis x is not a ratio"),
        ({"beta": lambda g: sg.kernel(PANEL)(g.a_over_W, 1.0, 1.0)}, "sg.beta in place of a kernel"),
        ({"beta": lambda g: sg.beta("edge_crack", a_over_W=g.a_over_W, fitt="tada")}, "Did you mean 'fit'"),
        ({"beta": lambda g: sg.beta("compact_specimen", a_over_W=g.a_over_W)}, "is scaled as K = force"),
        ({"beta": lambda g: sg.beta("offset_crack", a_over_b=g.a_over_W, W=9, tip="far")}, "do not relate W"),
        ({"beta": lambda g: sg.beta("edge_crack", a=g.a_over_W, W="2 mm")}, "W takes traced values and plain"),
        ({"beta": lambda g: sg.critical_size("edge_crack", W=g.W_over_a, tension=1, toughness=1)}, "searches"),
    ],
)
def test_a_bad_definition_names_its_fault(arguments, fault):
    with pytest.raises(sg.InputError, match=fault):
        sg.define(**{"name": "strip", "lengths": ("a", "W"), "beta": edge, **arguments})
