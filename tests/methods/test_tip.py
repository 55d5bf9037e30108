import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import sifgrid as sg

MIXED = {"KI": 10, "KII": -4, "KIII": 3}


@given(st.floats(0.1, 2), st.floats(-3, 3))
def test_equilibrium(r, theta):
    steps = 1e-5 * np.array([-1, 0, 1])
    f = sg.tip_fields(x=r * np.cos(theta) + steps, y=r * np.sin(theta) + steps, **MIXED)
    for along_x, along_y in (("sigma_x", "tau_xy"), ("tau_xy", "sigma_y"), ("tau_xz", "tau_yz")):
        assert abs((f[along_x].differentiate("x") + f[along_y].differentiate("y"))[1, 1]) < 1e-5


def test_the_faces_are_free_and_the_ligament_carries_k():
    r = np.array([0.01, 1.0])
    for faces in (sg.tip_fields(r=r, theta_deg=[-180, 180], **MIXED), sg.tip_fields(x=-r, y=0, **MIXED)):
        assert abs(faces[["sigma_y", "tau_xy", "tau_yz"]].to_array()).max() < 1e-14
    ahead = sg.tip_fields(x=r, y=0, **MIXED)
    for name, K in zip(("sigma_y", "tau_xy", "tau_yz"), MIXED.values(), strict=True):
        np.testing.assert_allclose(ahead[name], K / np.sqrt(2 * np.pi * r))


def test_polar_and_cartesian_grids_agree_with_the_printed_form():
    theta = np.radians(-130)
    s, c, s3, c3 = np.sin(theta / 2), np.cos(theta / 2), np.sin(1.5 * theta), np.cos(1.5 * theta)
    expected = (10 * c * (1 - s * s3) + 4 * s * (2 + c * c3)) / np.sqrt(2 * np.pi)
    for grid in ({"r": 1, "theta_deg": -130}, {"x": np.cos(theta), "y": np.sin(theta)}):
        f = sg.tip_fields(constraint="plane_strain", poisson=0.3, **grid, **MIXED)
        assert f.sigma_x == pytest.approx(expected) and f.sigma_z == pytest.approx(0.3 * (f.sigma_x + f.sigma_y).item())


def test_a_lazy_sweep_with_units_gives_k():
    swept = sg.sweep("center_crack", a=["1 mm", "4 mm"], W=np.inf, tension="100 MPa", chunks="auto")
    f = sg.tip_fields(swept, x=["0.5 mm"], y=0)
    assert f.sigma_y.chunks and f.sigma_y.attrs["units"] == "MPa"
    np.testing.assert_allclose(f.sigma_y.squeeze(), [100, 200])


@pytest.mark.parametrize(("constraint", "kappa"), [("plane_stress", 2.7 / 1.3), ("plane_strain", 1.8)])
def test_opening(constraint, kappa):
    x, shear = np.linspace(-2, 2, 9), 70_000 / 2.6
    found = sg.crack_opening(x, a=2, tension=100, modulus=70_000, constraint=constraint, poisson=0.3)
    np.testing.assert_allclose(found, (kappa + 1) * 100 * np.sqrt(4 - x**2) / (2 * shear))


def test_bad_input():
    with pytest.warns(sg.RangeWarning, match="≤ a"):
        assert np.isnan(sg.crack_opening(3, a=2, tension=1, modulus=1))
    with pytest.raises(sg.InputError, match="poisson"):
        sg.tip_fields(1, x=1, y=1, constraint="plane_strain")
    with pytest.raises(sg.InputError, match="x and y, or r and theta_deg"):
        sg.tip_fields(1, x=1, theta_deg=1)
