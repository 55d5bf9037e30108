"""Each export is read back as its reader would read it."""

import shutil
import subprocess

import numpy as np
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
