import subprocess
import sys

import numpy as np
import pytest

import sifgrid as sg
from benchmarks import cases
from sifgrid.solutions import SOLUTIONS

SURFACE = {"a_over_c": (0.2, 2), "a_over_t": (0, 0.8)}


def worst_share_of_tolerance(table, count=50_000, seed=99):
    random = np.random.default_rng(seed)
    points = {name: random.uniform(nodes[0], nodes[-1], count) for name, nodes in table.axes.items()}
    truth = sg.beta(table.attrs["solution"], outside="ignore", **points, **table.fixed)
    return np.max(abs(table(**points) - truth) / np.maximum(table.attrs["rtol"] * abs(truth), table.attrs["atol"]))


def typical_table(case, most_axes):
    """On the typical box. The angle is always an axis, and the last ratios are fixed if there are too many."""
    box = SOLUTIONS[case.solution].typical
    axes = sorted(box, key=lambda name: not name.endswith("_deg"))[:most_axes]
    fixed = {name: np.mean(ends) for name, ends in box.items() if name not in axes}
    return sg.table(case.solution, {name: box[name] for name in axes}, **fixed, **case.options)


@pytest.mark.parametrize("case", cases.every_case(), ids=lambda case: case.label)
def test_every_solution_holds_its_tolerance(case):
    table = typical_table(case, most_axes=3)
    assert table.max_error <= 1e-3 and table.attrs["validity"] == "all valid"
    assert worst_share_of_tolerance(table) <= 1


def test_five_axes():
    ranges = {
        "a_over_c": (0.5, 1.5),
        "a_over_t": (0.1, 0.6),
        "D_over_t": (1, 4),
        "W_over_D": (8, 20),
        "phi_deg": (0, 90),
    }
    assert worst_share_of_tolerance(sg.table("hole_corner_crack", ranges, rtol=1e-2, cracks=1)) <= 1


def test_half_the_nodes_of_a_uniform_grid_are_enough():
    table, x = sg.table("edge_crack", {"a/W": (0, 0.9)}), np.linspace(0, 0.9, 100_001)
    uniform, truth = np.linspace(0, 0.9, 2 * table.values.size), sg.beta("edge_crack", a_over_W=x)
    assert abs(np.interp(x, uniform, sg.beta("edge_crack", a_over_W=uniform)) / truth - 1).max() > 1e-3
    assert abs(table(x) / truth - 1).max() == pytest.approx(table.max_error, rel=1e-2)


@pytest.mark.parametrize("axis", ["a_over_c", "c_over_a"])
def test_both_sides_of_the_jump(axis):
    fixed = {"a_over_t": 0.8, "D_over_t": 2, "W": np.inf, "phi_deg": 0, "cracks": 2, "loading": "bending"}
    table, aspects = sg.table("hole_corner_crack", {axis: (0.5, 2)}, **fixed), 1 + np.array([-1e-9, 0, 1e-9])
    truth = sg.beta("hole_corner_crack", **{axis: aspects}, **fixed)
    assert abs(truth[0] / truth[2] - 1) > 0.01
    np.testing.assert_allclose(table(aspects), truth, rtol=1e-6)


def test_infinite_slopes():
    fixed = {"a_over_c": 0.3, "D_over_t": 2, "W": np.inf, "cracks": 2, "loading": "bending"}
    table = sg.table("hole_corner_crack", {"a_over_t": (1e-6, 0.5), "phi_deg": (0, 60)}, **fixed)
    points = {"a_over_t": np.geomspace(1e-6, 0.5, 200)[:, None], "phi_deg": np.geomspace(1e-9, 60, 200)}
    np.testing.assert_allclose(table(**points), sg.beta("hole_corner_crack", **points, **fixed), rtol=1e-3)
    table = sg.table("hole_corner_crack", {"a_over_t": (0, 0.5)}, **fixed | {"loading": "tension", "phi_deg": 0})
    x = np.geomspace(1e-30, 0.5, 2000)
    np.testing.assert_allclose(table(x), sg.beta("hole_corner_crack", a_over_t=x, **table.fixed), rtol=1e-3)


def test_beta_that_crosses_zero_gets_an_absolute_tolerance():
    table = sg.table("surface_crack", SURFACE, W=np.inf, phi_deg=90, loading="bending", atol=1e-4)
    assert table.values.min() < 0 < table.values.max() and worst_share_of_tolerance(table) <= 1


def test_explicit_nodes_get_their_error_measured():
    with pytest.warns(UserWarning, match="above rtol"):
        table = sg.table("center_crack", nodes={"a_over_W": [0, 0.4]}, fit="secant")
    x = np.linspace(0, 0.4, 10_001)
    truth = np.cos(np.pi * x) ** -0.5
    assert table.max_error == pytest.approx(np.max(np.interp(x, x[[0, -1]], truth[[0, -1]]) / truth - 1), rel=1e-6)


def test_a_range_that_is_not_all_valid_is_recorded(tmp_path):
    with pytest.warns(sg.RangeWarning, match=r"extrapolated \(beyond the limit a/W ≤ 0.6"):
        table = sg.table("edge_crack", {"a_over_W": (0, 0.8)}, fit="polynomial")
    assert table.attrs["valid_share"] == pytest.approx(0.75, abs=0.01)
    table.save(tmp_path / "table.nc")
    with pytest.warns(sg.RangeWarning, match="extrapolated"):
        sg.Table.load(tmp_path / "table.nc")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"ranges": {"a_over_W": (0, 0.9)}, "rtol": 1e-6, "max_nodes": 100}, "cannot be met within max_nodes = 100"),
        ({"ranges": {"a_over_W": (0, 1)}}, "no β at a_over_W = 1"),
        ({"ranges": {"a_over_W": (0.5, 0.1)}}, r"\(low, high\)"),
        ({"ranges": {"a_over_w": (0, 0.5)}}, "Did you mean 'a_over_W'"),
        ({"ranges": {}}, "1 to 5 axes"),
        ({"ranges": {"a": (0, 1)}, "W": [2, 3]}, "one fixed value"),
        ({"nodes": {"a_over_W": [0.2, 0.1]}}, "increase"),
        ({"ranges": {"a_over_W": (0, 0.5)}, "rtol": 0}, "rtol"),
    ],
)
def test_bad_requests(arguments, message):
    with pytest.raises(sg.InputError, match=message):
        sg.table("edge_crack", **arguments)


def test_lengths_in_different_units(tmp_path):
    from pint import Quantity

    plain = sg.beta("hole_through_crack", c_over_D=0.8, D=12.7, W=40, cracks=1)
    table = sg.table("hole_through_crack", {"c/D": (0.05, 0.8)}, D=Quantity(0.5, "in"), W="40 mm", cracks=1)
    assert table(0.8) == pytest.approx(plain, rel=1e-12) and table.fixed["W"] == pytest.approx(40 / 25.4)

    truth = sg.beta("edge_crack", a=2, W=101.6)
    for axes in ({"ranges": {"a": ("1 mm", "0.3 cm")}}, {"nodes": {"a": Quantity([1.0, 2, 3], "mm")}}):
        sg.table("edge_crack", **axes, W="4 in").save(tmp_path / "edge.nc")
        table = sg.Table.load(tmp_path / "edge.nc")
        assert [table(2), table("0.2 cm")] == pytest.approx([truth] * 2, rel=1e-3)
    table.export(tmp_path / "edge.txt", "k")
    assert "every length in mm" in (tmp_path / "edge.txt").read_text()
    table.export(tmp_path / "edge.csv")
    assert sg.Table.load(tmp_path / "edge.csv")("0.2 cm") == pytest.approx(truth)


def test_an_angle_in_another_unit():
    table = sg.table("surface_crack", {"a/t": (0.1, 0.5)}, a_over_c=0.5, W=np.inf, phi_rad="90 deg")
    assert table.fixed["phi_rad"] == pytest.approx(np.pi / 2)


def test_units_are_never_dropped():
    from pint import Quantity

    with pytest.raises(sg.InputError, match="stated for W but not for a"):
        sg.table("edge_crack", {"a": (1, 3)}, W=Quantity(4, "in"))
    with pytest.raises(sg.InputError, match="plain numbers"):
        sg.Table({"a": Quantity([1.0, 2], "mm")}, [1, 2])


def test_a_table_without_units_does_not_import_pint():
    script = "import sys, sifgrid as sg; sg.table('edge_crack', {'a': (1, 5)}, W=10); print('pint' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "False"


def test_a_table_that_misses_its_tolerance_says_so_wherever_it_goes(tmp_path):
    shape = {"a_over_c": 0.3, "a_over_t": 0.2, "W": np.inf}
    with pytest.warns(UserWarning, match=r"errs by up to 0\.\d+, above rtol = 0\.005"):
        table = sg.table("surface_crack", nodes={"phi_deg": [0, 90]}, rtol=5e-3, **shape)
    table.save(tmp_path / "coarse.nc")
    for name in ("coarse.csv", "coarse.h", "coarse.xlsx"):
        with pytest.warns(sg.RangeWarning, match=r"above rtol = 0\.005"):
            assert table.export(tmp_path / name) == table.max_error > 0.05
    header, rows = (tmp_path / "coarse.csv").read_text().split("\n", 1)
    (tmp_path / "retyped.csv").write_text(f"{header.upper().replace('K_SCALE', 'K Scale')}\n{rows}")
    for name in ("coarse.nc", "retyped.csv", "coarse.csv"):
        with pytest.warns(UserWarning, match=r"above rtol = 0\.005"):
            loaded = sg.Table.load(tmp_path / name)
        assert loaded.values == pytest.approx(table.values)
    with pytest.warns(sg.RangeWarning, match=r"above rtol = 0\.005"):  # now from the CSV
        loaded.export(tmp_path / "again.h")


@pytest.mark.filterwarnings("error::UserWarning")
def test_explicit_nodes_that_meet_the_tolerance_are_silent(tmp_path):
    table = sg.table("center_crack", nodes={"a_over_W": np.linspace(0, 0.4, 200)}, fit="secant")
    assert table.export(tmp_path / "fine.csv") < 1e-3
    assert "accuracy" not in sg.Table.load(tmp_path / "fine.csv").attrs


def test_a_range_beside_coarse_nodes_warns_too():
    with pytest.warns(UserWarning, match="above rtol"):
        sg.table("surface_crack", {"a_over_t": (0.1, 0.2)}, nodes={"phi_deg": [0, 90]}, a_over_c=0.3, W=np.inf)
