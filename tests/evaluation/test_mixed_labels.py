"""pandas beside xarray or dask pairs by label."""

import dask.array as da
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st

import sifgrid as sg

A = xr.DataArray([1.0, 4.0, 9.0], {"part": ["x", "y", "z"]})
STRESS = pd.Series([10.0, 20.0, 30.0], ["x", "y", "z"])
EXPECTED = np.sqrt(np.pi) * np.array([10, 40, 90])


def k(a, tension, W=np.inf):
    return sg.k("center_crack", a=a, W=W, tension=tension)


@given(st.permutations("xyz"), st.sampled_from([None, "part", "id"]), st.booleans())
def test_a_series_follows_the_coordinate(order, name, lazy):
    found = k(A.chunk(2) if lazy else A, STRESS[list(order)].rename_axis(name))
    assert found.part.values.tolist() == ["x", "y", "z"]
    np.testing.assert_allclose(found, EXPECTED)


def test_on_a_grid():
    a = A * xr.DataArray([1, 4, 9], {"scale": [1, 4, 9]})
    np.testing.assert_allclose(k(a, STRESS[::-1]), np.outer(EXPECTED, [1, 2, 3]))
    frame = pd.DataFrame({scale: STRESS * scale for scale in (9, 1, 4)})
    for turned in (frame[::-1], frame.T):
        np.testing.assert_allclose(k(a, turned), np.outer(EXPECTED, [1, 8, 27]))
    with pytest.raises(sg.InputError, match="which of the dimensions"):
        k(a, STRESS.reset_index(drop=True))


def test_without_labels_on_one_side_the_order_decides():
    np.testing.assert_allclose(k(A, STRESS.reset_index(drop=True)), EXPECTED)
    np.testing.assert_allclose(k(A.drop_vars("part"), STRESS), EXPECTED)


@pytest.mark.parametrize("index", [["x", "y", "w"], ["x", "x", "y"], [2, 1, 0]])
def test_other_labels_are_refused(index):
    with pytest.raises(sg.InputError, match="tension and the coordinate part have different labels"):
        k(A, STRESS.set_axis(index))


def test_two_series_beside_a_lazy_array():
    np.testing.assert_allclose(k(A.to_series(), STRESS[::-1], W=da.full(3, np.inf)), EXPECTED)
