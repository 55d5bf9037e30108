"""Each export is read back as its reader would read it."""

import shutil
import subprocess

import numpy as np
import pandas as pd
import pytest
from scipy.interpolate import CubicSpline

import sifgrid as sg


@pytest.fixture(scope="module")
def surface():
    return sg.table("surface_crack", {"a_over_t": (0.01, 0.8), "a_over_c": (0.2, 2)}, W=np.inf, phi_deg=90)


def read_as_easigrow(path):
    """It fails on any blank line."""
    lines = path.read_bytes().decode("ascii").split("\n")
    assert all(line.strip() for line in lines)
    return "\n".join(line for line in lines if line[0] == "#"), [
        np.array(line.split(), float) for line in lines if line[0] != "#"
    ]


def test_tidy_csv_loads_again(surface, tmp_path):
    surface.export(tmp_path / "table.csv")
    assert sg.Table.load(tmp_path / "table.csv").to_xarray().equals(surface.to_xarray())


def test_csv_names_its_solution_and_scale(surface, tmp_path):
    surface.export(tmp_path / "table.csv")
    frame = pd.read_csv(tmp_path / "table.csv")
    assert list(frame) == ["a_over_t", "a_over_c", "beta", "solution", "K_scale", "fixed"]
    assert frame.beta.dtype == float and set(frame.solution) == {"surface_crack"}
    assert set(frame.K_scale) == {"K = tension*beta*sqrt(pi*a)"} and "phi_deg=90" in frame.fixed[0]
    assert "surface_crack" in repr(sg.Table.load(tmp_path / "table.csv"))


def test_csv_text_stays_text(tmp_path):
    sg.Table({"x": [0, 1]}, [1, 2], {"K_scale": "=1+1"}).export(tmp_path / "table.csv")
    assert pd.read_csv(tmp_path / "table.csv").K_scale[0] == "'=1+1"


@pytest.mark.parametrize(("name", "form"), [("t.txt", "beta"), ("t.csv", "beta"), ("t.csv", "csv")])
def test_an_export_loads_with_its_units_and_its_warning(tmp_path, name, form):
    with pytest.warns(sg.RangeWarning):
        table = sg.table("center_crack", {"a": ("1 mm", "45 mm")}, W="100 mm", fit="secant")
    table.export(tmp_path / name, form)
    with pytest.warns(sg.RangeWarning, match="center_crack.*extrapolated"):
        loaded = sg.Table.load(tmp_path / name)
    assert loaded(a="1 in") == pytest.approx(np.cos(0.254 * np.pi) ** -0.5, rel=1e-3)
    assert loaded.units == {"a": "mm"} and loaded.attrs["K_scale"] == "K = tension*beta*sqrt(pi*a)"


def test_exports_that_cannot_be_loaded_say_why(tmp_path):
    table, path = sg.table("edge_crack", {"a": (1, 50)}, W=100), tmp_path / "t.txt"
    for form, message in (("k", "K, not β"), ("easigrow-1d", "as Easigrow interpolates")):
        table.export(path, form)
        with pytest.raises(sg.InputError, match=message):
            sg.Table.load(path)
    table.export(path, "beta")
    with pytest.raises(sg.InputError, match="a is no ratio"):
        sg.Table.load(path).export(tmp_path / "again.txt", "easigrow-1d")
    path.write_text(path.read_text() + "60 1,5\n", "utf-16")
    with pytest.raises(sg.InputError, match="'60 1,5' is not two numbers"):
        sg.Table.load(path)


@pytest.mark.parametrize("form", ["beta", "k"])
@pytest.mark.parametrize("ranges", [{"c": (2, 12)}, {"c_over_W": (0.02, 0.12)}, {"a_over_c": (1 / 6, 1)}])
def test_the_first_column_is_the_length_that_grows(tmp_path, ranges, form):
    fixed = {"a": 2, "t": 10, "W": 100, "phi_deg": 0}
    error = sg.table("surface_crack", ranges, **fixed).export(tmp_path / "t.txt", form)
    nodes, values = np.loadtxt(tmp_path / "t.txt").T
    c = np.linspace(2, 12, 5000)
    read = np.interp(c, nodes, values) * (np.sqrt(np.pi * c) if form == "beta" else 1)
    assert nodes[[0, -1]] == pytest.approx([2, 12]) and error <= 1e-3
    assert abs(read / sg.k("surface_crack", c=c, tension=1, **fixed) - 1).max() == pytest.approx(error, rel=0.05)
    assert form == "k" or "sqrt(pi*c)" in (tmp_path / "t.txt").read_text()


PLATE, HOLE = {"a_over_c": 2, "t": 10, "W": 100}, {"a_over_c": 2, "t": 10, "D": 12, "W": 100, "cracks": 1}


@pytest.mark.parametrize(
    ("name", "axis", "fixed", "length", "distance"),
    [
        ("surface_crack", "c", PLATE | {"phi_deg": 0}, "c", 50),
        ("surface_crack", "a", PLATE | {"phi_deg": 180}, "c", 50),
        ("surface_crack", "c", PLATE | {"phi_deg": 90}, "a", 10),
        ("surface_crack", "c", {"a": 1, "t": 10, "W": 100, "phi_rad": 0}, "c", 50),
        ("corner_crack", "c", PLATE | {"phi_deg": 0}, "c", 100),
        ("hole_corner_crack", "c", HOLE | {"phi_deg": 5}, "c", 44),
        ("hole_surface_crack", "c", HOLE | {"phi_deg": -90}, "a", 5),
        ("double_edge_crack", "a", {"W": 10}, "a", 5),
        ("offset_crack", "a", {"b": 3, "W": 10, "tip": "near"}, "a", 3),
        ("offset_crack", "a", {"b": 3, "W": 10, "tip": "far"}, "a", 7),
    ],
)
def test_easigrow_finds_the_k_of_the_length_that_grows(tmp_path, name, axis, fixed, length, distance):
    sg.table(name, {axis: (0.5, 2)}, **fixed).export(tmp_path / "t.txt", "easigrow-1d")
    comments, rows = read_as_easigrow(tmp_path / "t.txt")
    x, beta = np.transpose(rows)
    along = np.linspace(0.5, 2, 200)
    size = along * (1 if length == axis else 2 if length == "a" else 0.5)
    K = np.interp(np.log(size / distance), np.log(x), beta) * np.sqrt(np.pi * size)
    np.testing.assert_allclose(K, sg.k(name, **{axis: along}, **fixed, tension=1), rtol=1e-3)
    assert x[[0, -1]] == pytest.approx(size[[0, -1]] / distance)
    assert f"{length}/x = {distance}\n" in comments and f"sqrt(pi*{length})" in comments


@pytest.mark.skipif(not shutil.which("cc"), reason="needs a C compiler")
def test_c_header(surface, tmp_path):
    surface.export(tmp_path / "my-table.h")
    (tmp_path / "main.c").write_text(r"""
#include <stdio.h>
#include "my-table.h"
int main(void) {
    double x, k;
    while (scanf("%lf %lf", &x, &k) == 2) printf("%.17g\n", my_table_beta(x, k));
    return 0;
}
""")
    subprocess.run(["cc", "-std=c99", "-Wall", "-Wextra", "-Werror", "main.c", "-o", "main"], cwd=tmp_path, check=True)
    points = np.vstack([np.random.default_rng(0).uniform([0, 0.1], [0.9, 2.1], (500, 2)), [[0.8, 1], [0.01, 2]]])
    text = "\n".join(f"{x!r} {k!r}" for x, k in points.tolist())
    found = subprocess.run([tmp_path / "main"], input=text, capture_output=True, text=True, check=True).stdout
    np.testing.assert_allclose(np.array(found.split(), float), surface(*points.T, outside="nan"), rtol=1e-14)


@pytest.mark.parametrize("form", ["beta", "k"])
def test_two_columns(tmp_path, form):
    error = sg.table("center_crack", {"a_over_W": (0.001, 0.4)}, W=100, fit="secant").export(tmp_path / "t.txt", form)
    a = np.geomspace(0.1, 40, 20_000)
    truth = np.cos(np.pi * a / 100) ** -0.5 * (np.sqrt(np.pi * a) if form == "k" else 1)
    assert abs(np.interp(a, *np.loadtxt(tmp_path / "t.txt").T) / truth - 1).max() == pytest.approx(error, rel=0.01)
    assert error <= 1e-3 and all(
        word in (tmp_path / "t.txt").read_text() for word in ("center_crack", "sqrt", f"{error:.3g}")
    )


def test_easigrow_in_one_dimension(tmp_path):
    error = sg.table("center_crack", {"a_over_W": (0, 0.4)}, fit="secant").export(tmp_path / "t.txt", "easigrow-1d")
    comments, rows = read_as_easigrow(tmp_path / "t.txt")
    nodes, beta = np.transpose(rows)
    assert 0 < nodes[0] < 1e-6 and nodes[-1] == 0.8 and (np.diff(nodes) > 0).all()
    x = np.r_[np.geomspace(nodes[0], 0.8, 20_000), np.linspace(0.01, 0.8, 20_000)]
    found = abs(np.interp(np.log(x), np.log(nodes), beta) * np.sqrt(np.cos(np.pi * x / 2)) - 1).max()
    assert found == pytest.approx(error, rel=0.01) and found <= 1e-3 and f"{error:.3g}" in comments


def test_easigrow_in_two_dimensions(surface, tmp_path):
    error = surface.export(tmp_path / "t.txt", "easigrow-2d")
    comments, (aspects, *rows) = read_as_easigrow(tmp_path / "t.txt")
    depths, values = np.array(rows)[:, 0], np.array(rows)[:, 1:]
    assert values.shape[1] == len(aspects) and (np.diff(aspects) > 0).all() and (np.diff(depths) > 0).all()
    x, k = np.linspace(0.01, 0.8, 400), np.linspace(0.2, 2, 4000)
    read = [np.interp(k, aspects, row) for row in CubicSpline(depths, values, bc_type="natural")(x)]
    found = abs(read / sg.beta("surface_crack", a_over_t=x[:, None], a_over_c=k, W=np.inf, phi_deg=90) - 1).max()
    assert found == pytest.approx(error, rel=0.05) and found <= 1e-3 and "surface_crack" in comments


@pytest.mark.parametrize(
    ("name", "arguments", "form", "message"),
    [
        ("edge_crack", {"ranges": {"a/W": (0, 0.5)}}, "k", "one length fixed"),
        ("edge_crack", {"ranges": {"a/W": (0, 0.5)}}, None, "which format"),
        ("edge_crack", {"ranges": {"a/W": (0, 0.5)}}, "easigrow-2d", "exactly the axes"),
        ("edge_crack", {"ranges": {"a": (1, 2)}, "W": np.inf}, "easigrow-1d", "finite width"),
        ("edge_crack", {"ranges": {"a/W": (0.1, 0.5)}, "a": 2}, "beta", "a crack that grows"),
        ("edge_crack", {"ranges": {"W": (4, 9)}, "a": 2}, "beta", "crack's size as its axis"),
        ("surface_crack", {"ranges": {"c": (2, 9)}, "a": 2, "t": 9, "W": 90, "phi_deg": 90}, "easigrow-1d", "a that"),
        ("hole_through_crack", {"ranges": {"c/D": (0.2, 1)}, "c": 1, "W": 20, "cracks": 1}, "easigrow-1d", "W/D"),
        ("elliptical_crack", {"ranges": {"a": (1, 2)}, "c": 2, "phi_deg": 90}, "easigrow-1d", "Easigrow needs"),
        ("compact_specimen", {"ranges": {"a/W": (0.3, 0.5)}}, "easigrow-1d", "Easigrow needs"),
        (
            "surface_crack",
            {"ranges": {"a/c": (0.5, 1), "a/t": (0, 0.5)}, "W": np.inf, "phi_deg": 0},
            "easigrow-2d",
            "deepest",
        ),
    ],
)
def test_unsuitable_tables(tmp_path, name, arguments, form, message):
    with pytest.raises(sg.InputError, match=message):
        sg.table(name, **arguments).export(tmp_path / "t.txt", form)
    assert not list(tmp_path.iterdir())
