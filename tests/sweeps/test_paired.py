"""Several inputs along one axis."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st

import sifgrid as sg

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

A, TENSION = np.array([1.0, 2.0, 4.0]), np.array([300.0, 200.0, 100.0])
WIDE_K = TENSION * np.sqrt(np.pi * A)
HOLE = {"c": [1.0, 2.0], "D": 6, "W": 30, "cracks": 1, "tension": TENSION, "bearing": 1.5 * TENSION}


def wide(**inputs):
    return sg.sweep("center_crack", **{"a": A, "tension": TENSION, "W": np.inf, **inputs})


def test_the_axis_has_the_name_of_the_first_input():
    result = wide(paired=["tension", "a"])
    assert result.K.dims == ("tension",) and result.K.values == pytest.approx(WIDE_K)
    assert result.sel(tension=200).a == 2


def test_an_axis_with_its_own_name_may_repeat_values():
    result = wide(a=[1, 1, 4], paired={"point": ["a", "tension"]})
    assert result.point.values.tolist() == [0, 1, 2]
    assert result.K.values == pytest.approx(TENSION * np.sqrt(np.pi * np.array([1, 1, 4])))


@given(st.permutations(["a", "W", "tension", "bending"]), st.integers(2, 4))
def test_a_paired_axis_is_the_diagonal_of_the_grid(names, count):
    inputs = {"a": A, "W": 10 * A[::-1], "tension": TENSION, "bending": [5, 7, 9]}
    group = names[:count]
    paired = sg.sweep("edge_crack", **inputs, paired={"point": group})
    diagonal = sg.sweep("edge_crack", **inputs).isel(dict.fromkeys(group, xr.DataArray(range(3), dims="point")))
    for name in ("K", "beta", "status"):
        np.testing.assert_array_equal(paired[name], diagonal[name].transpose(*paired[name].dims))


def test_options_ratios_and_units_can_be_paired():
    inputs = {"a_over_W": [0.1, 0.3], "loading": ["tension", "bending"]}
    result = sg.sweep("edge_crack", **inputs, paired=["a/W", "loading"])
    assert result.beta.values == pytest.approx(sg.beta("edge_crack", **inputs))
    assert sg.plot.curves(result).axes
    stated = wide(a=["1 mm", "4 mm"], tension=["300 MPa", "100 MPa"], paired=["a", "tension"], unit="MPa√mm")
    assert stated.K.values == pytest.approx(WIDE_K[::2]) and stated.tension.units == "MPa"


@pytest.mark.parametrize(("paired", "axis", "place"), [(["a", "tension"], "a", 1), ({"n": ["a", "tension"]}, "n", 0)])
def test_reducing_and_lazy_results(paired, axis, place):
    for worst in (wide(paired=paired, max_over=axis), sg.reduce(wide(paired=paired, chunks=2), max_over=axis)):
        assert (float(worst.K), float(worst[f"{axis}_of_K"])) == (pytest.approx(WIDE_K.max()), place)


def test_cases_and_questions():
    cases = {"centre": {"solution": "center_crack"}, "edge": {"solution": "edge_crack"}}
    result = sg.sweep(cases=cases, a=A, tension=TENSION, W=np.inf, paired=["a", "tension"])
    assert result.K.values == pytest.approx(np.outer([1, 1.122], WIDE_K), rel=1e-3)
    sizes = wide(a=None, toughness=WIDE_K, find="critical_size", paired=["tension", "toughness"])
    assert sizes.critical_size.values == pytest.approx(A)


@pytest.mark.parametrize("paired", [["tension", "bearing"], {"level": ["tension", "bearing"]}])
@pytest.mark.parametrize("suffix", ["zarr", "nc", "csv"])
def test_a_stress_level_at_a_fixed_load_transfer_is_stored(tmp_path, suffix, paired):
    path = tmp_path / f"levels.{suffix}"
    result = sg.sweep("hole_through_crack", **HOLE, paired=paired, output=path)
    rows = pd.read_csv(path) if suffix == "csv" else result.K.to_dataframe().reset_index()
    assert len(rows.drop_duplicates(["c", "tension", "bearing"])) == 6 and (rows.bearing == 1.5 * rows.tension).all()
    expected = sg.k("hole_through_crack", **HOLE | {name: rows[name] for name in ("c", "tension", "bearing")})
    assert rows.K.values == pytest.approx(expected.values)


def test_other_pairs_are_another_study(tmp_path):
    inputs = {"a": A, "W": 10 * A[::-1], "tension": TENSION, "bending": [5, 7, 9], "output": tmp_path / "r.zarr"}
    sg.sweep("edge_crack", **inputs, paired=[["a", "tension"], ["W", "bending"]])
    with pytest.raises(sg.InputError, match="different study"):
        sg.sweep("edge_crack", **inputs, paired=[["a", "bending"], ["W", "tension"]])


@pytest.mark.parametrize("container", [lambda x: xr.DataArray(x, dims="point"), pd.Series])
def test_labelled_inputs_that_k_would_pair_draw_a_warning_when_crossed(container):
    inputs = {"a": container(A), "tension": container(TENSION)}
    with pytest.warns(UserWarning, match=r"a and tension share .* add paired=\['a', 'tension'\]") as caught:
        assert wide(**inputs).K.shape == (3, 3)
    assert caught[0].filename == __file__
    assert wide(**inputs, paired=["a", "tension"]).K.values == pytest.approx(WIDE_K)
    assert wide(a=inputs["a"], tension=inputs["tension"].values).K.shape == (3, 3)


def test_the_axes_of_another_sweep_are_crossed_in_silence():
    first = wide()
    assert wide(a=first.a, tension=first.tension).K.equals(first.K)


@pytest.mark.parametrize(
    ("inputs", "message"),
    [
        ({"paired": "a"}, "two or more inputs"),
        ({"paired": ["a"]}, "two or more inputs"),
        ({"paired": True}, "two or more inputs"),
        ({"paired": ["a", ["tension"]]}, "two or more inputs"),
        ({"paired": ["a", "tensoin"]}, "Did you mean 'tension'"),
        ({"paired": ["a", "W"]}, "W is a single value"),
        ({"paired": [["a", "tension"], ["W", "a"]]}, "names a twice"),
        ({"paired": ["a", "tension"], "a": [1, 2]}, "a has 2 and tension has 3"),
        ({"paired": ["a", "tension"], "a": [1, 1, 2]}, "a repeats a value"),
        ({"paired": {"K": ["a", "tension"]}}, "another name"),
        ({"paired": {"fit": ["a", "tension"]}}, "another name"),
        ({"paired": {"../up": ["a", "tension"]}}, "cannot name a paired axis"),
        ({"paired": ["a", "tension"], "a": pd.Series(A, [2, 1, 0]), "tension": pd.Series(TENSION)}, "different labels"),
        ({"paired": ["a", "tension"], "a": xr.DataArray(A, dims="sample")}, "a is sampled"),
        ({"paired": ["a", "loading"], "a": [1], "loading": ["tension"]}, "loading is for β alone"),
    ],
)
def test_bad_pairs(inputs, message):
    with pytest.raises(sg.InputError, match=message):
        wide(**inputs)


def test_a_plot_takes_any_input_of_the_axis():
    result = wide(paired={"point": ["a", "tension"]})
    (ax,) = sg.plot.curves(result, x="tension", variable="K").axes
    assert ax.lines[0].get_xydata() == pytest.approx(np.c_[TENSION, WIDE_K][::-1])
    assert "a varies with tension" in ax.get_title("left").replace("\u00a0", " ")
    with pytest.raises(sg.InputError, match="paired along one axis"):
        sg.plot.contour(result, x="a", y="tension")


def test_a_study_file(cli, tmp_path):
    (tmp_path / "s.toml").write_text(
        'solution = "center_crack"\noutput = "s.zarr"\npaired = ["a", "tension"]\n'
        "[inputs]\na = [1, 2, 4]\ntension = { start = 300, stop = 100, num = 3 }\nW = inf\n"
    )
    assert "3 a = 3 points" in cli("run", "s.toml", "--dry-run").out
    assert "at a = 1, tension = 300" in cli("run", "s.toml").out
    assert xr.open_zarr(tmp_path / "s.zarr").K.values == pytest.approx(WIDE_K)
