import pickle

import numba
import numpy as np
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st
from scipy.interpolate import RegularGridInterpolator

import sifgrid as sg

PLANE = sg.Table({"x": [0, 1, 3], "y": [10, 20]}, [[10, 20], [12, 22], [16, 26]])  # 2x + y


@given(st.integers(1, 5), st.integers(0, 2**32))
def test_against_scipy(count, seed):
    random = np.random.default_rng(seed)
    axes = {f"x{i}": np.cumsum(10 ** random.uniform(-6, 1, random.integers(2, 7))) - 1 for i in range(count)}
    values = random.normal(size=[len(nodes) for nodes in axes.values()])
    points = [
        np.r_[random.choice(nodes, 20), np.interp(random.random(80), np.linspace(0, 1, len(nodes)), nodes)]
        for nodes in axes.values()
    ]
    expected = RegularGridInterpolator(list(axes.values()), values)(np.column_stack(points))
    np.testing.assert_allclose(sg.Table(axes, values)(*points), expected, atol=1e-12)


def test_outside():
    with pytest.warns(sg.RangeWarning, match="2 of 3 points.*0 ≤ x ≤ 3"):
        np.testing.assert_array_equal(PLANE(x=[0.5, 4, np.nan], y=10), [11, np.nan, np.nan])
    with pytest.raises(sg.RangeError):
        PLANE(x=1, y=9, outside="raise")
    assert np.isnan(PLANE(4, 10, outside="ignore")) and PLANE(3.0000001, 20) == 26
    with pytest.raises(sg.InputError, match="one value for each of x, y"):
        PLANE(x=1)


def test_inside_njit():
    as_global, as_argument = numba.njit(lambda x: PLANE(x=x, y=15)), numba.njit(lambda table, x: table(x, 15.0))
    assert as_global(2) == as_argument(PLANE, 2.0) == 19 and np.isnan(as_global(-1))


def test_labels_laziness_and_conversions():
    found = pickle.loads(pickle.dumps(PLANE))(x=xr.DataArray([0.5, 2], dims="i").chunk(), y=10)
    assert found.chunks and found.values.tolist() == [11, 14]
    assert PLANE.to_xarray().sel(x=3, y=20) == 26
    assert PLANE.to_pandas().eval("beta == 2 * x + y").all()


def test_save_and_load(tmp_path):
    table = sg.table("surface_crack", {"a/c": (0.2, 2), "a/t": (0, 0.8)}, W=np.inf, phi_deg=90)
    table.save(path := tmp_path / "table.nc")
    loaded = sg.Table.load(path)
    assert loaded.to_xarray().equals(table.to_xarray()) and table.attrs.items() <= loaded.attrs.items()
    xr.load_dataset(path).assign_attrs(sifgrid_table_format=2).to_netcdf(tmp_path / "newer.nc")
    with pytest.raises(sg.InputError, match="newer sifgrid"):
        sg.Table.load(tmp_path / "newer.nc")


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("a_over_W,beta\n0.1,1.2\n0.3,1.6\n", "utf-8"),
        ("From a chart\r\n\r\n a/W ; β ; remark\r\n0,3;1,6;read twice\r\n0,1;1,2;\r\n;;\r\n", "utf-16"),
        ("A/W\tBeta\n0.1\t1.2\n0.3\t1.6", "utf-8-sig"),
    ],
)
def test_a_users_own_table_compounds_with_ours(tmp_path, text, encoding):
    (tmp_path / "own.csv").write_bytes(text.encode(encoding))
    own = sg.Table.load(tmp_path / "own.csv")
    width = sg.beta("center_crack", a_over_W=0.25, fit="secant")
    assert sg.compound([own(a_over_W=0.25), width], "product") == pytest.approx(1.5 * 2**0.25)
    assert np.isnan(own.max_error)


@pytest.mark.parametrize("header", ["a [mm],beta", "a,beta\nmm,-", "a [mm],beta\n-,-"])
def test_an_own_table_keeps_its_units(tmp_path, header):
    (tmp_path / "own.csv").write_text(f"{header}\n0,1\n50.8,2\n")
    sg.Table.load(tmp_path / "own.csv").save(tmp_path / "own.nc")
    assert sg.Table.load(tmp_path / "own.nc")(a="1 in") == pytest.approx(1.5)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("x,beta\n1,1\n2,oops\n", "row 3, column 'beta'"),
        ("x,beta\n1,1\n10²,2\n", "not a number"),
        ("x,beta\n1,1\n2,\n", "row 3, column 'beta'"),
        ("x,beta\n1,1\n1,2\n2,3\n", "another beta for the same point"),
        ("x,y,beta\n1,1,1\n1,2,2\n2,1,3\n", "do not fill a grid"),
        ("x,beta\n0,1,1,2\n0,3,1,6\n", "decimal commas"),
        ("x,y\n1,1\n2,2\n", "one called beta"),
    ],
)
def test_bad_own_tables(tmp_path, text, message):
    (tmp_path / "own.csv").write_text(text, "utf-8")
    with pytest.raises(sg.InputError, match=message):
        sg.Table.load(tmp_path / "own.csv")


def test_an_axis_that_is_not_numbers_is_named(tmp_path):
    (tmp_path / "own.csv").write_text("a/W,beta\n10%,1.1\n20%,1.2\n")
    with pytest.raises(sg.InputError, match="'10%' is not a number"):
        sg.Table.load(tmp_path / "own.csv")


@pytest.mark.parametrize(
    "header",
    ["a/t (%)", "a/t [% of t]", "a/t %", "a/t in %", "% a/t", "a/t (percent)", "a_over_t_pct", "a/t （%）"],
)
def test_a_ratio_in_per_cent_is_entered_as_a_ratio(tmp_path, header):
    (tmp_path / "own.csv").write_text(f"{header},beta\n0,1\n80,1.8\n", "utf-8")
    own = sg.Table.load(tmp_path / "own.csv")
    assert own(a_over_t=0.5) == own(a_over_t="50 %") == pickle.loads(pickle.dumps(own))(0.5) == pytest.approx(1.5)
    assert own.axes["a_over_t"].tolist() == [0, 0.8] and not own.units


def test_a_table_that_was_saved_in_per_cent_is_too(tmp_path):
    attrs = {"sifgrid_table_format": 1, "units_of_a_over_t": "%"}
    xr.Dataset({"beta": ("a_over_t", [1, 1.8])}, {"a_over_t": [0.0, 80.0]}, attrs).to_netcdf(tmp_path / "old.nc")
    sg.Table.load(tmp_path / "old.nc").save(tmp_path / "new.nc")
    assert sg.Table.load(tmp_path / "new.nc")(a_over_t=0.5) == pytest.approx(1.5)


def test_an_own_table_shows_its_units(tmp_path):
    rows = "".join(f"{a},{share},{100 + a + share}\n" for a in (1, 5) for share in (0, 40))
    (tmp_path / "own.csv").write_text(f"a (mm),transfer %,beta (%)\n{rows}")
    own = sg.Table.load(tmp_path / "own.csv")
    assert own.units == {"a": "mm", "transfer": "%"} and own(a=2, transfer=10) == pytest.approx(1.12)
    assert "a 1 to 5 mm" in repr(own) and "transfer 0 to 40 %" in repr(own)
    assert own.to_xarray().a.units == own.to_pandas().attrs["units_of_a"] == "mm"
    with pytest.warns(sg.RangeWarning, match="1 ≤ a ≤ 5 mm"):
        own(a=0.002, transfer=10)


def test_a_remark_with_a_per_cent_sign_is_no_unit(tmp_path):
    (tmp_path / "own.csv").write_text("a/t (±2%),beta (95% bound)\n0,1\n0.8,1.8\n", "utf-8")
    assert sg.Table.load(tmp_path / "own.csv")(a_over_t=0.5) == pytest.approx(1.5)
