"""xarray and pandas keep a `units` attribute through arithmetic. That must never give a wrong number in silence."""

import copy
import pickle
import warnings

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st

import sifgrid as sg

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

SHAPE = {"a_over_c": 0.3, "a_over_t": 0.2, "W": np.inf}
WIDE = {"W": np.inf, "tension": "100 MPa"}
DEPTHS = np.array([0.01, 2.0, 10.0])  # mm
STRESSES = np.array([100.0, 200.0, 400.0])  # MPa


def wide_k(metres):
    return 100 * np.sqrt(np.pi * np.asarray(metres))


def k_of(a):
    return np.asarray(sg.k("center_crack", a=a, **WIDE))


@pytest.fixture(scope="module", params=["memory", "lazy", "pickled", "returned", "zarr", "nc"])
def sweep(request, tmp_path_factory):
    """A sweep, by each of the ways in which its result reaches a user."""

    def run(solution, **inputs):
        way, path = request.param, tmp_path_factory.mktemp("stale") / f"r.{'nc' if request.param == 'nc' else 'zarr'}"
        if way in ("memory", "lazy", "pickled"):
            result = sg.sweep(solution, chunks="auto" if way == "lazy" else None, **inputs)
            return pickle.loads(pickle.dumps(result)) if way == "pickled" else result
        result = sg.sweep(solution, output=path, **inputs)
        return result if way == "returned" else xr.load_dataset(path, engine="zarr" if way == "zarr" else None)

    return run


@pytest.fixture(scope="module")
def plate(sweep):
    return sweep("center_crack", a=[f"{a} mm" for a in DEPTHS], W="100 mm", tension="100 MPa")


@pytest.fixture(scope="module")
def front(sweep):
    return sweep("surface_crack", phi_deg=[45, 90], **SHAPE)


def test_an_angle_turned_into_radians_is_read_in_radians(front):
    for angle in (
        {"phi_rad": np.deg2rad(front.phi_deg)},
        {"phi_rad": front.phi_deg * np.pi / 180},
        {"phi_rad": front.phi_deg},
        {"phi_deg": 180 - front.phi_deg},
    ):
        assert sg.beta("surface_crack", **angle, **SHAPE).values == pytest.approx([0.912, 1.051], abs=5e-4)
    again = sg.sweep("surface_crack", phi_rad=np.deg2rad(front.phi_deg), **SHAPE)
    assert again.beta.values == pytest.approx([0.912, 1.051], abs=5e-4) and again.phi_rad.units == "rad"


def test_an_angle_that_could_be_in_either_unit_is_refused(front):
    with pytest.raises(sg.InputError, match=r"phi_rad was computed from an array in deg.*name says rad"):
        sg.beta("surface_crack", phi_rad=np.deg2rad(90 - front.phi_deg), **SHAPE)
    with pytest.raises(sg.InputError, match="look converted to rad"):
        sg.beta("surface_crack", phi_deg=np.deg2rad(front.phi_deg), **SHAPE)


def test_a_users_own_angle_warns_if_its_attribute_and_its_name_disagree():
    with pytest.warns(UserWarning, match="units attribute of deg"):
        beta = sg.beta("surface_crack", phi_rad=xr.DataArray([45, 90], attrs={"units": "deg"}), **SHAPE)
    assert beta.values == pytest.approx([0.912, 1.051], abs=5e-4)


def test_an_axis_keeps_its_unit_through_selections(plate):
    assert plate.a.attrs == {"units": "mm"}
    for a in (plate.a, plate.a[1:], plate.sel(a=10).a, plate.sortby("a", False).a, copy.deepcopy(plate).a):
        assert k_of(a) == pytest.approx(wide_k(a.values / 1000))


def test_a_converted_length_is_refused(plate):
    for a in (plate.a / 1000, plate.a.sel(a=10) / 1000, plate.a / 25.4):
        with pytest.raises(sg.InputError, match=r"a was computed from an array in mm.*converted to (m|in)\."):
            k_of(a)
    with pytest.raises(sg.InputError, match="converted to m"):
        sg.sweep("center_crack", a=plate.a / 1000, **WIDE)
    with pytest.raises(sg.InputError, match="converted to m"):
        k_of(["1 mm", plate.a[1] / 1000])


def test_other_arithmetic_keeps_the_unit_and_warns(plate):
    with pytest.warns(UserWarning, match="so it is read in mm") as caught:
        assert k_of(2 * plate.a + 1) == pytest.approx(wide_k((2 * DEPTHS + 1) / 1000))
    assert caught[0].filename == __file__


def test_a_unit_that_is_stated_afresh_is_believed(plate):
    assert k_of((plate.a / 1000).assign_attrs(units="m")) == pytest.approx(wide_k(DEPTHS / 1000))
    assert k_of((plate.a / 1000).drop_attrs().assign_attrs(units="mm")) == pytest.approx(wide_k(DEPTHS / 1e6))


def test_a_ratio_of_two_lengths_is_a_ratio(plate):
    secant = np.cos(np.pi * DEPTHS / 100) ** -0.5
    assert sg.beta("center_crack", a_over_W=plate.a / plate.W, fit="secant").values == pytest.approx(secant)
    with pytest.raises(sg.InputError, match="is a ratio, so it cannot be in mm"):
        sg.beta("center_crack", a_over_W=plate.a)


def test_a_ratio_to_a_length_of_one():
    result = sg.sweep("center_crack", a=["0.1 in", "0.25 in"], W="1 in")
    assert sg.beta("center_crack", a_over_W=result.a / result.W, fit="secant")[1] == pytest.approx(2**0.25)


def test_a_ratio_of_lengths_in_different_units_warns():
    result = sg.sweep("center_crack", a=["1 mm", "2 mm"], W="10 in")
    with pytest.warns(UserWarning, match="different units"):
        sg.beta("center_crack", a_over_W=result.a / result.W)
    sizes = sg.sweep("center_crack", find="critical_size", tension="100 MPa", toughness="9 MPa√m", W="10 in", unit="mm")
    with pytest.warns(UserWarning, match="different units"):
        sg.beta("center_crack", a_over_W=sizes.critical_size / sizes.W)
    assert sg.beta("center_crack", a_over_W=0.01 * result.beta * result.status).size == 2  # no length is in this one


def test_lengths_that_are_all_converted_alike_still_give_beta(plate):
    with pytest.warns(UserWarning, match="has kept that unit"):
        beta = sg.beta("center_crack", a=plate.a / 1000, W=plate.W / 1000, fit="secant")
    assert beta.values == pytest.approx(np.cos(np.pi * DEPTHS / 100) ** -0.5)


def is_noticed(call):
    with warnings.catch_warnings(action="error"), pytest.raises((sg.InputError, UserWarning), match="kept that unit"):
        call()
    return True


def test_an_axis_that_is_converted_within_its_result(plate):
    assert is_noticed(lambda: k_of(plate.assign_coords(a=plate.a / 1000).a))


def test_a_variable_of_a_result(plate):
    def zone(K):
        return np.asarray(sg.plastic_zone(K, yield_strength="400 MPa", constraint="plane_stress"))

    assert zone(plate.K) == pytest.approx(1000 * (plate.K.values / 400) ** 2 / (2 * np.pi))
    assert zone(plate.K[1:]) == pytest.approx(zone(plate.K)[1:])
    assert zone(sg.reduce(plate, max_over="a").K) == pytest.approx(zone(plate.K)[-1])
    assert is_noticed(lambda: zone(plate.K * 1000**0.5))
    assert is_noticed(lambda: zone(plate.K * plate.beta))
    assert is_noticed(lambda: zone(sg.reduce(plate, max_over="a").K * 1000**0.5))
    assert is_noticed(lambda: k_of(sg.reduce(plate, max_over="a").a_of_K / 1000))


@pytest.mark.parametrize("container", [pd.Series, xr.DataArray])
@pytest.mark.parametrize("copies", [1, 10_000])
def test_the_result_of_a_call(container, copies):
    tension = container(np.repeat(STRESSES, copies))
    tension.attrs["units"] = "MPa"
    K = sg.k("center_crack", a="1 mm", W=np.inf, tension=tension)
    assert np.asarray(sg.tip_fields(KI=K, x="1 mm", y=0).sigma_y)[-1] == pytest.approx(400 / 2**0.5)
    with pytest.raises(sg.InputError, match="converted to MPa√mm"):
        sg.tip_fields(KI=K * 1000**0.5, x="1 mm", y=0)
    K *= 1000**0.5
    assert is_noticed(lambda: sg.plastic_zone(K, yield_strength="400 MPa", constraint="plane_stress"))


def test_samples():
    a = sg.sample(4, a=("1 mm", "2 mm"))["a"]
    assert sg.sweep("center_crack", a=a, **WIDE).K.values == pytest.approx(wide_k(a / 1000))
    with pytest.raises(sg.InputError, match="converted to m"):
        sg.sweep("center_crack", a=a / 1000, **WIDE)


def test_a_table_checks_its_points_alike(plate):
    in_metres, in_mm = (sg.Table({"a": [0, end]}, [0, 20], {"units_of_a": u}) for end, u in ((0.02, "m"), (20, "mm")))
    for beta in (in_metres(a=plate.a), in_metres(a=plate.a / 1000), in_mm(a=plate.a)):
        assert beta.values == pytest.approx(DEPTHS)
    with pytest.raises(sg.InputError, match="converted to m"):
        in_mm(a=plate.a / 1000)


def test_a_users_own_arrays_are_believed(tmp_path):
    own = xr.DataArray([1.0, 2.0, 3.0], {"x": ("x", [4, 5, 6], {"units": "mm"})}, attrs={"units": "mm"})
    assert k_of(own) == pytest.approx(wide_k([0.001, 0.002, 0.003]))
    own.to_netcdf(tmp_path / "own.nc", engine="scipy")
    doubled = (2 * xr.load_dataarray(tmp_path / "own.nc")).assign_attrs(units="mm")
    assert k_of(doubled) == pytest.approx(wide_k([0.002, 0.004, 0.006]))


def test_a_result_is_saved_and_pickled_with_plain_text(plate, tmp_path):
    assert b"ResultUnit" not in pickle.dumps(plate.compute())
    plate[["K"]].reset_coords(drop=True).to_netcdf(tmp_path / "k.nc", engine="scipy")
    assert xr.load_dataset(tmp_path / "k.nc").K.units == "MPa*m**0.5"


@given(st.floats(1e-4, 1e4).filter(lambda factor: abs(factor - 1) > 1e-9), st.integers(0, 2))
def test_no_factor_passes_in_silence(factor, first):
    result = sg.sweep("center_crack", a=["0.01 mm", "1 mm", "10 mm"], **WIDE)
    assert is_noticed(lambda: k_of(result.a[first:] * factor))
