import json

import numpy as np
import pytest
import xarray as xr

import sifgrid as sg


@pytest.mark.parametrize("order", [1, -1])
def test_extremes_of_a_large_block_pass_over_impossible_points(tmp_path, order):
    sizes = np.linspace(0.01, 2, 300_001)[::order]  # impossible from 1, so that whole runs of points are NaN
    found = sg.sweep("edge_crack", a_over_W=sizes, loading="bending", output=tmp_path / "result.zarr")
    beta = found.beta.compute()
    least, greatest = json.loads(found.summary)[1]["beta"]
    assert (least[0], least[2]) == (beta.min(), {"a_over_W": beta.idxmin()})
    assert (greatest[0], greatest[2]) == (beta.max(), {"a_over_W": beta.idxmax()})


def test_a_block_of_nan_has_no_extremes(tmp_path):
    sg.sweep("edge_crack", a_over_W=[2, 3], output=tmp_path / "result.zarr")
    assert json.loads(xr.open_zarr(tmp_path / "result.zarr").summary)[1] == {}
