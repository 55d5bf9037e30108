import pickle
import warnings

import dask.array as da
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st

import sifgrid as sg
from benchmarks.baselines import BASELINES
from sifgrid.solutions import SOLUTIONS

INF = np.inf
SIZES = np.array([0.5, 1.0, 2.0, 3.0])
EXPECTED = BASELINES["edge_crack"](a=SIZES, W=6)
SURFACE = {"a": 0.4, "c": 0.6, "t": 1.2, "W": 6, "phi_deg": 90}


def without(*names, **more):
    return {key: value for key, value in SURFACE.items() if key not in names} | more


@pytest.mark.parametrize(
    ("function", "name", "inputs", "message"),
    [
        (sg.beta, "surfce_crack", SURFACE, "Did you mean 'surface_crack'"),
        (sg.k, "surface_crack", without(tenson=3), "Did you mean 'tension'"),
        (sg.beta, "surface_crack", without("W", w=6), "Did you mean 'W'"),
        (sg.beta, "surface_crack", without(loading="bendng"), "Did you mean 'bending'"),
        (sg.beta, "surface_crack", without(D=1), "unknown input 'D'"),
        (sg.beta, "surface_crack", without("phi_deg", phi=1), "phi_deg or phi_rad"),
        (sg.beta, "surface_crack", without("phi_deg"), "phi_deg or phi_rad must be given"),
        (sg.beta, "surface_crack", without(phi_rad=1), "not both"),
        (sg.beta, "surface_crack", without("W"), "Add W or a_over_W.*W=inf"),
        (sg.beta, "surface_crack", without("a", "c", a_over_c=1), "do not relate t and W to a"),
        (sg.beta, "surface_crack", without(a_over_c=1), "a, c and a_over_c fix the same thing twice"),
        (
            sg.beta,
            "surface_crack",
            without("c", "t", a_over_c=1, c_over_t=1, t_over_a=1),
            "c_over_t, a_over_c and t_over_a",
        ),
        (sg.beta, "surface_crack", without(tension=1), "loading='tension'"),
        (sg.k, "surface_crack", SURFACE, "K needs a load"),
        (sg.k, "surface_crack", without(tension=1, loading="bending"), "Leave loading out"),
        (sg.k, "edge_crack", {"a_over_W": 0.2, "tension": 1}, "K needs a size"),
        (sg.k, "edge_crack", {"W": INF, "tension": 1}, "Add a or a_over_W"),
        (sg.k, "compact_specimen", {"a": 1, "W": 2, "force": 1}, "Add t"),
        (sg.beta, "hole_through_crack", {"c": 1, "D": 1, "W": 9}, "cracks must be given: 1 or 2"),
        (sg.beta, "hole_through_crack", {"c": 1, "D": 1, "W": 9, "cracks": 3}, "unknown cracks 3"),
        (sg.k, "hole_corner_crack", without(D=1, cracks=2, bearing=1), "no bearing formula for cracks=2"),
        (sg.beta, "surface_crack", without(a="big"), "a must be a real number"),
        (sg.beta, "surface_crack", without(a=[1, None]), "a must be a real number"),
        (sg.beta, "surface_crack", without(a=1j), "a must be a real number"),
        (sg.beta, "surface_crack", without(a=10**400), "a must be a real number"),
        (sg.beta, "surface_crack", without(a=[0.1, 0.2], c=[1, 2, 3]), r"a \(2,\), c \(3,\)"),
        (sg.beta, "surface_crack", without(outside="skip"), "Choose from: warn, nan"),
        (sg.beta, "surface_crack", without(a=[0.1, 0.2], out=np.empty(3)), r"out has shape \(3,\)"),
        (sg.beta, "surface_crack", without(out=np.empty(3, int)), "array of floats"),
    ],
)
def test_bad_arguments(function, name, inputs, message):
    with pytest.raises(sg.InputError, match=message):
        function(name, **inputs)


def test_errors_are_value_errors():
    assert issubclass(sg.InputError, ValueError) and issubclass(sg.RangeError, ValueError)


@pytest.mark.parametrize(
    ("name", "inputs", "status"),
    [
        ("surface_crack", without(a=0.96), 1),
        ("surface_crack", without("a", a_over_t=np.float32(0.8)), 1),
        ("surface_crack", without("phi_deg", phi_rad=np.float32(np.pi), loading="bending"), 1),
        ("surface_crack", without(a=0.9601), 2),
        ("surface_crack", without(a=1.2), 3),
        ("surface_crack", without(a=0, c=0), 3),
        ("surface_crack", without(phi_deg=181), 3),
        ("surface_crack", without(a=-0.4, c=-0.6, t=-1.2, W=-6), 3),
        ("edge_crack", {"a": 49, "W": 49}, 3),
        ("edge_crack", {"a_over_W": 0.3, "W": INF}, 3),
        ("edge_crack", {"a": 1, "W": 4, "tension": np.nan}, 3),
        ("center_crack", {"a": 0, "W": 4, "t": 1, "splitting": 1}, 3),
        ("hole_through_crack", {"c": 1, "D": 1, "W": 3, "cracks": 1}, 3),
        ("hole_through_crack", {"c_over_W": 0, "D_over_W": 0, "cracks": 1}, 3),
        ("compact_specimen", {"a_over_W": 0.1}, 2),
        ("center_crack", {"a_over_W": 0.45, "fit": "secant", "loading": "splitting"}, 1),
        ("center_crack", {"a_over_W": 0.45, "fit": "secant", "loading": "rivet"}, 2),
    ],
)
def test_status_at_the_edges(name, inputs, status):
    assert sg.status(name, **inputs) is sg.Status(status)


@pytest.mark.parametrize(
    ("name", "inputs"),
    [
        ("center_crack_finite_height", {"a": 1, "W": INF, "H": 5}),
        ("crack_near_hole", {"a": 0.01, "D": 1.8, "s": 1, "tip": "near"}),
        ("notch_crack", {"c": 0.1, "e": 1, "r": 0.5, "W": INF}),
        ("hole_through_crack", {"c_over_D": 3, "W": INF, "cracks": 1, "loading": "bearing", "fit": "horn"}),
        ("cylinder_axial_crack", {"a": 300, "R": 100, "t": 1}),
    ],
)
def test_extrapolated_without_a_value(name, inputs):
    assert np.isnan(sg.beta(name, outside="ignore", **inputs))
    assert sg.status(name, **inputs) == sg.Status.EXTRAPOLATED


def test_outside():
    inputs = {"a_over_W": [0.1, 0.41, 0.42, 0.6], "fit": "secant"}
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        warned = sg.beta("center_crack", **inputs)
    assert [(w.category, w.filename) for w in caught] == [(sg.RangeWarning, __file__)]
    assert "2 extrapolated: beyond the limit a/W ≤ 0.4 (that is, 2a/W ≤ 0.8)" in str(caught[0].message)
    assert "1 impossible: needs a/W < 0.5" in str(caught[0].message)
    np.testing.assert_array_equal(warned, sg.beta("center_crack", outside="ignore", **inputs))
    assert np.isnan(warned).tolist() == [False, False, False, True]
    assert np.isnan(sg.beta("center_crack", outside="nan", **inputs)).tolist() == [False, True, True, True]
    with pytest.raises(sg.RangeError, match="3 of 4 points"):
        sg.beta("center_crack", outside="raise", **inputs)


@given(st.floats(-100, 100), st.floats(-100, 100), st.floats(0, 5))
def test_loads_superpose(tension, bending, a):
    apart = sg.k("edge_crack", a=a, W=6, tension=tension) + sg.k("edge_crack", a=a, W=6, bending=bending)
    assert sg.k("edge_crack", a=a, W=6, tension=tension, bending=bending) == pytest.approx(apart, abs=1e-9)


@pytest.mark.parametrize(
    "sizes",
    [
        SIZES.tolist(),
        tuple(SIZES),
        SIZES.astype("float32"),
        SIZES.astype(">f8"),
        SIZES.astype(object),
        np.repeat(SIZES, 3)[::3],
        np.broadcast_to(SIZES, (2, 4)),
    ],
)
def test_any_kind_of_array(sizes):
    np.testing.assert_allclose(
        sg.beta("edge_crack", a=sizes, W=np.uint8(6)), np.broadcast_to(EXPECTED, np.shape(sizes))
    )


def test_scalars_and_empty_arrays():
    assert type(sg.beta("edge_crack", a=1, W=6)) is type(sg.beta("edge_crack", a=np.array(1), W=np.float32(6))) is float
    assert sg.beta("edge_crack", a=np.empty((0, 3)), W=[1, 2, 3]).shape == (0, 3)
    assert sg.status("edge_crack", a=[], W=1).dtype == np.uint8
    assert sg.beta("inclined_crack", a=[1, 2], angle_deg=0, mode="I") == pytest.approx([1, 1])


def test_masked_points_stay_masked_and_draw_no_warning():
    found = sg.beta("edge_crack", a=np.ma.masked_less([0.5, -1, 2], 0), W=[[6], [6]])
    assert found.mask.tolist() == [[False, True, False]] * 2
    np.testing.assert_allclose(found.compressed(), EXPECTED[[0, 2, 0, 2]])


def test_pandas_keeps_its_index_and_aligns():
    a, W = pd.Series(SIZES, list("wxyz"), "Float64"), pd.Series([12, 6, 6, 6], list("zyxw"))
    a["z"] *= 2
    pd.testing.assert_series_equal(sg.beta("edge_crack", a=a, W=W), pd.Series(EXPECTED, list("wxyz"), name="beta"))
    assert sg.beta("edge_crack", a=a.to_frame("left"), W=60).columns.tolist() == ["left"]
    assert sg.status("edge_crack", a=pd.Series([1, None], dtype="Int64"), W=6).tolist() == [1, 3]
    with pytest.raises(sg.InputError, match="different labels"):
        sg.beta("edge_crack", a=a, W=W[:2])


def test_xarray_keeps_its_labels():
    a = xr.DataArray(SIZES, {"size": ("size", SIZES, {"long_name": "depth"})})
    found = sg.k("edge_crack", a=a, W=6, tension=xr.DataArray([1, 2], {"flight": ["up", "down"]}))
    assert (found.name, found.dims, found["size"].attrs) == ("K", ("size", "flight"), {"long_name": "depth"})
    np.testing.assert_allclose(found.sel(flight="down"), 2 * EXPECTED * np.sqrt(np.pi * SIZES))
    with pytest.raises(sg.InputError, match="coordinates"):
        sg.beta("edge_crack", a=a, W=a[::-1] * 9)


def test_dask_stays_lazy_but_bad_names_fail_at_once():
    def explode(block):
        raise AssertionError("computed")

    unready = da.ones(4).map_blocks(explode, meta=np.empty(0))
    assert sg.status("edge_crack", a=xr.DataArray(unready), W=6).chunks == ((4,),)
    with pytest.raises(sg.InputError, match="Add W"):
        sg.beta("edge_crack", a=unready)
    lazy = sg.beta("edge_crack", a=da.from_array(SIZES, 3), W=np.full((2, 1), 6), loading=[["tension"], ["tension"]])
    np.testing.assert_allclose(lazy.compute(), [EXPECTED] * 2)


@pytest.mark.parametrize("out", [np.empty(4), np.empty(4, "float32"), np.empty(8)[::2], np.empty((3, 4))])
def test_out(out):
    assert sg.beta("edge_crack", a=SIZES, W=6, out=out) is out
    np.testing.assert_allclose(out, np.broadcast_to(EXPECTED, out.shape), rtol=1e-6)


def test_out_may_be_an_input():
    a = np.tile(SIZES, 21)
    np.testing.assert_allclose(sg.beta("edge_crack", a=a, W=6, out=a), np.tile(EXPECTED, 21))
    assert sg.status("edge_crack", a=[1, 7], W=6, out=np.empty(2, "uint8")).tolist() == [1, 3]


def test_an_array_of_options_makes_a_missing_formula_impossible():
    assert sg.status("hole_corner_crack", **without(D=2, W=30), loading="bearing", cracks=[1, 2]).tolist() == [1, 3]


def test_catalogue_and_repr():
    table, entry = sg.catalogue(), sg.solution("embedded_crack")
    assert list(table.index) == list(SOLUTIONS) and table.loc["edge_crack", "loads"] == ("tension", "bending")
    for fact in (
        "a/t ≤ 0.4 (that is, 2a/t ≤ 0.8)",
        "K = tension·β·√(πa)",
        "Q = 1 + 1.464r^1.65",
        "against 3-D elasticity",
        "Newman",
    ):
        assert fact in " ".join(repr(entry).split())
    assert pickle.loads(pickle.dumps(entry)) is entry
    assert all(getattr(sg, name) for name in sg.__all__)


@pytest.mark.parametrize(
    ("name", "cause"), [("2c", "c, which is half of 2c"), ("a_over_2c", "half of 2c"), ("a_over_D", "no length D")]
)
def test_another_length_is_never_offered(name, cause):
    with pytest.raises(sg.InputError, match=cause) as caught:
        sg.beta("surface_crack", a=1, t=5, W=50, phi_deg=90, **{name: 4})
    assert "Did you mean" not in str(caught.value)
