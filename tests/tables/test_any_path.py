"""Tables on paths and with names beyond ASCII, and exports that are open in another program."""

from pathlib import Path

import numpy as np
import pytest
import xarray as xr

import sifgrid as sg

pytestmark = pytest.mark.usefixtures("cli", "windows_rules")
STUDY = """
solution = "edge_crack"
output = "t.nc"
[inputs]
"a/W" = {{ start = 0.1, stop = {stop} }}
[table]
exports = [{{ output = "t.csv" }}]
"""


@pytest.mark.parametrize("folder", ["Müller", "裂纹 β"])
@pytest.mark.parametrize("name", ["Riß.nc", "Riß.csv"])
def test_a_table_is_saved_loaded_and_replaced_on_any_path(name, folder):
    for values in ([1.0, 0.5], [2.0, 1.5]):
        table = sg.Table({"a_over_s": [0, 1]}, values)
        (table.save if name.endswith(".nc") else table.export)(f"{folder}/{name}")
        np.testing.assert_array_equal(sg.Table.load(f"{folder}/{name}").values, values)


def test_a_table_that_xarray_saved_as_netcdf_4_loads_there_too():
    sg.Table({"a_over_s": [0, 1]}, [1.0, 0.5]).save("t.nc")
    xr.load_dataset("t.nc").to_netcdf("copy.nc", format="NETCDF4")
    assert sg.Table.load(Path("copy.nc").rename("Riß.nc"))(a_over_s=0.5) == 0.75
    Path("Riß.nc").unlink()


@pytest.mark.parametrize("axis", ["α", "Länge"])
def test_an_axis_may_have_any_letters(axis):
    sg.Table({axis: [0, 1]}, [1.0, 0.5], {f"units_of_{axis}": "mm"}).save("t.nc")
    loaded = sg.Table.load("t.nc")
    assert list(loaded.axes) == [axis] and loaded.attrs[f"units_of_{axis}"] == "mm"
    assert xr.load_dataset("t.nc", engine="netcdf4").beta.dims == (axis,)


def test_an_axis_that_was_stored_in_latin_1_loads():
    old = xr.Dataset({"beta": ("Länge", [1.0, 0.5])}, {"Länge": [0.0, 1.0]}, {"sifgrid_table_format": 1})
    old.to_netcdf("t.nc", engine="scipy")
    assert list(sg.Table.load("t.nc").axes) == ["Länge"]


def test_no_new_table_lands_beside_an_old_export_that_is_open(cli):
    Path("s.toml").write_text(STUDY.format(stop=0.3))
    assert cli("table", "s.toml").code == 0
    Path("s.toml").write_text(STUDY.format(stop=0.5))
    before = {path: path.read_bytes() for path in Path().iterdir()}
    with open("t.csv", "rb"):
        ran = cli("table", "s.toml", "--overwrite")
    assert ran.code == 1 and "cannot replace t.csv" in ran.err
    assert {path: path.read_bytes() for path in Path().iterdir()} == before
