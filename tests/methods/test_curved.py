import numpy as np
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st

import sifgrid as sg

NOTCH = {"short_beta": 3.96847, "a": 0.35, "W": 4, "fit": "polynomial"}


def test_worked_notch():
    c = np.array([0.05, 0.4])
    blend = sg.curved_boundary("edge_crack", c=c, **NOTCH)
    assert blend.touch == pytest.approx(0.07426, abs=5e-6)
    assert blend.beta[0] == pytest.approx(3.2182, abs=5e-5)
    assert 6 * blend.beta * np.sqrt(np.pi * c) == pytest.approx([7.653, 12.378], abs=5e-4)
    short = sg.curved_boundary("edge_crack", c=0, **NOTCH).beta
    assert 6 * short * np.sqrt(np.pi * 0.05) == pytest.approx(9.44, abs=5e-3)


@given(st.floats(1.3, 30), st.floats(1e-3, 1e3))
def test_a_wide_plate_has_a_closed_form(short, e):
    """With β_L = b√(1 + u) and u = e/c, the tangent meets the axis at b(1 + 1.5u)/√(1 + u)."""
    square = (short / 1.122) ** 2
    u = max(np.roots([2.25, 3 - square, 1 - square]))
    assert sg.curved_boundary("edge_crack", c=e, short_beta=short, a=e, W=np.inf).touch == pytest.approx(e / u, 1e-7)


def test_notch_crack_is_this_method():
    c, short = np.geomspace(1e-3, 2, 40), 1.122 * sg.kt("edge_notch", e=0.35, r=0.25, W=4, stress="gross")
    blend = sg.curved_boundary("edge_crack", c=c, short_beta=short, a=0.35, W=4)
    np.testing.assert_allclose(blend.beta, sg.beta("notch_crack", c=c, e=0.35, r=0.25, W=4), rtol=1e-9)


def test_a_point_without_a_tangent_spoils_no_other():
    with pytest.warns(sg.RangeWarning, match="1 of 2 points.*tangent") as caught:
        blend = sg.curved_boundary("edge_crack", c=0.05, short_beta=[1.0, 4.0], a=0.35, W=np.inf)
    assert len(caught) == 1 and np.isnan(blend.beta).tolist() == [True, False]
    assert blend.long_beta == pytest.approx(1.122 * np.sqrt(8))


def test_labels_laziness_and_units():
    c = xr.DataArray([0.05, 0.4], dims="size").chunk()
    blend = sg.curved_boundary("edge_crack", c=c, **NOTCH)
    assert blend.beta.chunks and blend.beta.values[0] == pytest.approx(3.2182, abs=5e-5)
    blend = sg.curved_boundary("edge_crack", c="1.27 mm", **NOTCH | {"a": "0.35 in", "W": "4 in"})
    assert blend.touch.m_as("inch") == pytest.approx(0.07426, abs=5e-6)


@pytest.mark.parametrize(
    ("name", "inputs", "message"),
    [("surface_crack", {"a": 1}, "through crack"), ("edge_crack", {"a": 1, "a_over_W": 0.1}, "plain length")],
)
def test_unsuitable_long_cracks(name, inputs, message):
    with pytest.raises(sg.InputError, match=message):
        sg.curved_boundary(name, c=0.1, short_beta=3, **inputs)
