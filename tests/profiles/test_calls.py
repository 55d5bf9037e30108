"""A profile in every call. A centre crack in a wide plate has an exact K under a step, which most of these use."""

import io
import json
import pickle

import numba
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from scipy.integrate import quad
from scipy.optimize import brentq

import sifgrid as sg
from sifgrid.compiler import machine_code
from studies.solid_elements import face_stresses
from studies.solid_elements.families import FAMILIES
from studies.solid_elements.solves import PROFILE_CHECKING

WIDE = {"W": np.inf, "fit": "secant"}
BAND = [0, 2, 2, 50], [100, 100, -10, -10]
PARIS = {"law": "paris", "coefficient": 1e-12, "exponent": 3}
A = np.array([1e-3, 1, 2, 2.001, 5, 50])


def exact(a):
    return np.sqrt(np.pi * a) * (-10 + 110 * 2 / np.pi * np.arcsin(np.minimum(2 / a, 1)))


def close(expected):
    """The weight function is within 0.05% of K under |σ|."""
    return pytest.approx(expected, rel=1e-3)


def test_profiles_add_to_the_other_loads_and_their_scales_broadcast():
    scale = np.array([[1], [-2]])
    found = sg.k("center_crack", a=A, **WIDE, tension=7, residual_stress=BAND, varying_stress=BAND, varying_scale=scale)
    assert found == close(7 * np.sqrt(np.pi * A) + (1 + scale) * exact(A))


def test_each_point_may_have_its_own_and_a_new_one_compiles_nothing():
    sg.k("center_crack", a=A, **WIDE, residual_stress=[BAND] * 6)
    compiled = len(machine_code._addresses)
    found = sg.k("center_crack", a=A, **WIDE, residual_stress=[BAND, lambda x: 3] * 3)
    assert found == close(np.where([1, 0] * 3, exact(A), 3 * np.sqrt(np.pi * A)))
    assert len(machine_code._addresses) == compiled


@pytest.mark.slow
def test_units_and_lazy_inputs():
    a = xr.DataArray(A, dims="size", attrs={"units": "mm"}).chunk(3)
    profile = {"x [mm]": BAND[0], "stress [MPa]": BAND[1]}
    found = sg.k("center_crack", a=a, **WIDE, residual_stress=profile, unit="MPa√mm")
    assert found.chunks and found.values == close(exact(A))


def test_a_crack_beyond_the_profile_has_no_value():
    with pytest.warns(sg.RangeWarning, match="1 of 2 points.*runs past the x that residual_stress covers"):
        assert np.isnan(sg.k("center_crack", a=[50, 51], **WIDE, residual_stress=BAND)).tolist() == [False, True]
    assert sg.status("center_crack", a=[50, 51], **WIDE, residual_stress=BAND).tolist() == [1, 2]


@pytest.mark.parametrize(
    ("call", "inputs", "message"),
    [
        (sg.beta, {"residual_stress": BAND}, "has a K but no β"),
        (sg.kernel, {"residual_stress": BAND}, "has a K but no β"),
        (sg.table, {"ranges": {"a_over_W": (0, 0.4)}, "varying_stress": BAND}, "has a K but no β"),
        (sg.residual_strength, {"varying_stress": BAND, "loading": "varying_stress", "toughness": 1}, "cannot name"),
        (sg.k, {"tension": 1, "varying_scale": 2}, "multiplies varying_stress, which is not given"),
        (sg.k, {"residual_stress": ([0.1, 9], [1, 1])}, "add a sample at 0"),
        (sg.life, {"residual_stress": BAND, **PARIS}, "does not cycle"),
        (sg.life, {"varying_stress": BAND, "yield_strength": 9, **PARIS}, "load on the net section"),
    ],
)
def test_what_is_refused(call, inputs, message):
    with pytest.raises(sg.InputError, match=message):
        call("center_crack", a=1, **WIDE, **inputs)


def test_a_crack_without_a_weight_function_is_refused():
    with pytest.raises(sg.InputError, match="takes no residual_stress"):
        sg.k("compact_specimen", a=1, W=2, t=1, residual_stress=BAND)


def test_a_solution_keeps_its_own_load_of_that_name():
    own = sg.define("named_alike", lengths=("a", "W"), beta={"residual_stress": lambda g: 2 + 0 * g.a_over_W})
    assert sg.k(own, a=1, W=4, residual_stress=[1, 2]) == pytest.approx(2 * np.sqrt(np.pi) * np.array([1, 2]))


def test_a_strength_holds_a_residual_stress_and_scales_a_varying_one():
    crack = {"a": 5, **WIDE, "toughness": 300}
    held = sg.residual_strength("center_crack", **crack, residual_stress=BAND)
    assert held == close((300 - exact(5)) / np.sqrt(5 * np.pi))
    assert sg.residual_strength("center_crack", **crack, varying_stress=BAND) == close(300 / exact(5))


def test_a_critical_size_is_found_under_a_narrow_peak():
    found = sg.critical_size("center_crack", **WIDE, residual_stress=BAND, toughness=0.99 * exact(2))
    assert found == close(2 * 0.99**2)


def test_an_effective_k():
    K = brentq(lambda K: exact(3 + (K / 150) ** 2 / (2 * np.pi)) - K, 1, 300)
    material = {"yield_strength": 150, "constraint": "plane_stress"}
    assert sg.k_effective("center_crack", a=3, **WIDE, residual_stress=BAND, **material) == close(K)


def test_a_tip_kernel():
    kernel = sg.tip_kernel("center_crack", **WIDE, residual_stress=BAND, loads=("tension", "residual_scale"))
    assert kernel.arguments == ("a", "tension", "residual_scale")
    assert pickle.loads(pickle.dumps(kernel))(5, 7, 2) == close((7 * np.sqrt(5 * np.pi) + 2 * exact(5),))
    assert np.isnan(kernel(51, 7, 2)[0])
    with pytest.raises(sg.InputError, match="has no source"):
        sg.source(kernel, "c")


def life_by_quadrature(delta_K, end):
    return quad(lambda a: 1 / (1e-12 * delta_K(a) ** 3), 1, end, points=[2], limit=200)[0]


def test_lives():
    """The residual stress opens the crack for part of each cycle, and the last life outgrows its profile."""
    loads = {"tension": 30, "varying_stress": BAND, "residual_stress": BAND, "residual_scale": [0, -0.5, 0]}
    with pytest.warns(sg.RangeWarning, match="1 of 3 points.*lower bound.*runs past the x"):
        found = sg.life("center_crack", a=1, **WIDE, **loads, **PARIS, final_size=[8, 8, 60])

    def top(a, share):
        return 30 * np.sqrt(np.pi * a) + share * exact(a)

    expected = [life_by_quadrature(lambda a, x=x: top(a, x), end) for x, end in ((1, 8), (0.5, 8), (1, 50))]
    assert found.cycles == pytest.approx(expected, rel=1.5e-3) and found.a[2] == close(50)


def test_a_sweep_has_an_axis_of_profiles_and_no_beta(tmp_path):
    inputs = {"a": A, **WIDE, "residual_stress": {"band": BAND, "even": lambda x: 3}, "residual_scale": [1, 2]}
    found = sg.sweep("center_crack", **inputs, output=tmp_path / "k.zarr")
    assert set(found.data_vars) == {"K", "status"}
    assert found.K.sel(residual_stress="band", residual_scale=2).values == close(2 * exact(A))
    assert found.K.sel(residual_stress="even", residual_scale=1).values == close(3 * np.sqrt(np.pi * A))
    with pytest.raises(sg.InputError, match="overwrite"):
        sg.sweep("center_crack", **inputs | {"residual_stress": {"band": BAND, "even": 4}}, output=tmp_path / "k.zarr")


@pytest.mark.slow
def test_commands(cli, tmp_path):
    pd.DataFrame({"x": BAND[0], "stress": BAND[1]}).to_csv(tmp_path / "band.csv", index=False)
    crack = ["W=inf", "fit=secant"]
    assert json.loads(cli("k", "center_crack", "a=5", *crack, "residual_stress=band.csv", "--json").out)["K"] == close(
        exact(5)
    )

    rows = "a,tension,residual_stress,residual_scale\n5,,band.csv,2\n5,1,,\n5,1,missing.csv,1\n"
    (tmp_path / "rows.csv").write_text(rows)
    found = pd.read_csv(io.StringIO(cli("batch", "rows.csv", "--solution", "center_crack", *crack).out))
    assert found.K[:2].tolist() == close([2 * exact(5), np.sqrt(5 * np.pi)]) and "missing.csv" in found.reason[2]

    study = 'solution = "center_crack"\n[inputs]\na = [1, 5]\nW = inf\nfit = "secant"\nresidual_stress = "band.csv"\n'
    (tmp_path / "study.toml").write_text(study)
    assert "residual_stress" in cli("run", "study.toml", "-o", "k.csv").out
    assert pd.read_csv(tmp_path / "k.csv").K.tolist() == close(exact(np.array([1, 5])))


def test_a_batch_does_not_take_a_column_of_stresses_for_files(cli, tmp_path):
    (tmp_path / "rows.csv").write_text("a,tension,residual_stress\n1,1,-50.5\n")
    ran = cli("batch", "rows.csv", "--solution", "center_crack", "W=inf", "fit=secant")
    assert "'residual_stress' holds a stress, but is not used" in ran.err
    assert pd.read_csv(io.StringIO(ran.out)).K[0] == close(np.sqrt(np.pi))


@pytest.mark.parametrize(("stress", "longest"), [(face_stresses.cold_expansion, 4), (face_stresses.peened_layer, 1)])
def test_the_status_follows_the_true_error_of_fresh_solves(stress, longest):
    family = FAMILIES["hole_corner_crack"]
    shapes, phi_deg, truth = PROFILE_CHECKING.read(family, 1)[stress.__name__]
    ratios = family.ratios(shapes)
    inputs, a = {**ratios, "D": 2, "cracks": 1, "phi_deg": phi_deg}, 2 * ratios["a_over_t"] / ratios["D_over_t"]
    found = sg.k("hole_corner_crack", **inputs, residual_stress=stress, outside="ignore") / np.sqrt(np.pi * a)
    is_valid = sg.status("hole_corner_crack", **inputs, residual_stress=stress) == sg.Status.VALID
    error, c_over_R = abs(found - truth) / abs(truth).max(1, keepdims=True), (a / ratios["a_over_c"])[:, 0]
    assert error[is_valid].max() <= 0.035 and error[c_over_R <= 3].max() <= 0.02
    assert is_valid[c_over_R <= longest].all()


def penny(step, phi):
    """K/√(πa) under a unit stress beyond x = `step`, by Galin's weight function, in polar coordinates at the point."""

    def along(psi):  # the ray's chord is 2·cos ψ, and 1 − r² is ρ·(chord − ρ)
        chord, rate, x = 2 * np.cos(psi), -np.sin(phi + psi), np.sin(phi)
        edge = np.arcsin(np.sqrt(np.clip((step - x) / rate / chord, 0, 1)))
        before = chord * (edge + np.sin(2 * edge) / 2)
        return chord * np.pi / 2 - before if rate > 0 else before

    return np.mean([along(psi) for psi in np.pi * ((np.arange(4000) + 0.5) / 4000 - 0.5)]) / np.pi


@pytest.mark.slow
@pytest.mark.parametrize("step", [0, 0.6, 0.9, 0.99])
def test_a_step_across_a_penny_crack(step):
    phi_deg = np.linspace(-90, 90, 19)
    crack = {"a": 1, "c": 1, "t": 2000, "W": 1e5, "phi_deg": phi_deg}
    crack["residual_stress"] = [0, 1000 + step, 1000 + step, 2000], [0, 0, 1, 1]
    expected = np.array([penny(step, phi) for phi in np.radians(phi_deg)])
    error = abs(sg.k("embedded_crack", **crack, outside="ignore") / np.sqrt(np.pi) - expected) / expected.max()
    assert error[sg.status("embedded_crack", **crack) == sg.Status.VALID].max() < 0.01
    assert step > 0.9 or error.max() < 0.02


@pytest.mark.slow
def test_an_embedded_crack_is_judged_at_its_worse_end():
    crack = {"a": 1, "c": 2, "t": 10, "W": 100, "fit": "elasticity", "varying_stress": ([0, 10], [500, -400])}
    K = sg.k("embedded_crack", **crack, phi_deg=np.linspace(-90, 90, 181))
    assert K.argmax() == 0
    assert sg.residual_strength("embedded_crack", **crack, toughness=300) == pytest.approx(300 / K[0])
    kernel = sg.tip_kernel("embedded_crack", **{name: x for name, x in crack.items() if name not in ("a", "c")})
    assert numba.njit(lambda k: k(1.0, 2.0, 1.0))(kernel) == pytest.approx(K[[0, 90]])


@pytest.mark.slow
def test_a_profile_goes_on_through_the_plate_and_a_steep_one_marks_the_life_without_ending_it():
    part = {"D": 6, "W": 60, "cracks": 1, "fit": "elasticity", "tension": 150, **PARIS, "final_size_c": 12}
    profiles = [([0, 27], [-150, 30]), ([0, 0.08, 0.08, 27], [4000, 4000, 0, 0])]
    with pytest.warns(sg.RangeWarning, match="1 of 2 points.*K may err"):
        found = sg.life("hole_corner_crack", a=1, c=1, t=5, **part, residual_stress=profiles)
    assert found.c.tolist() == [12, 12]

    def growth(c):
        return 1e-12 * sg.k("hole_through_crack", c=c, D=6, W=60, cracks=1, fit="elasticity", **loads) ** 3

    loads = {"tension": 150, "residual_stress": profiles[0]}
    sooner = sg.life("hole_corner_crack", a=1, c=1, t=5, **part | {"final_size_c": 9}, residual_stress=profiles[:1])
    assert found.cycles[0] - sooner.cycles[0] == pytest.approx(quad(lambda c: 1 / growth(c), 9, 12)[0], rel=1e-3)


def test_samples_off_the_part_are_pointed_out(caplog):
    sg.k("center_crack", a=A / 1000, W=0.2, fit="secant", residual_stress=([-50, 50], [0, 1]))
    assert "residual_stress runs to 250 times W" in caplog.text and "the same on both sides" in caplog.text
