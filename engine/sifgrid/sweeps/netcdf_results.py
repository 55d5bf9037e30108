"""Opens a .nc result lazily, without standing in the way of the next run that writes it."""

import os
import threading
import uuid
from pathlib import Path
from typing import Any, Literal

import xarray as xr
from xarray.backends.netCDF4_ import NETCDF4_PYTHON_LOCK

from ..compiler.stages import Array
from ..files import netcdf
from .stamps import Stamp, replaced, stamp_of

# An open file keeps its values for a held result on POSIX. On Windows it could be neither replaced nor deleted.
KEEP_OPEN = os.name != "nt"
_READING = threading.Lock()  # so that no thread closes a file that another is reading


def open_netcdf(path: Path) -> xr.Dataset:
    """With a handle of its own: xarray shares handles by path, and would give that of a file that has been replaced."""
    import dask.array as da

    if netcdf.is_classic(path):  # no run writes this format, but xarray may have saved a result in it
        return netcdf.load(path)
    with NETCDF4_PYTHON_LOCK, netcdf.open_for_reading(path) as file:
        stamp, size = stamp_of(file.__dict__), path.stat().st_size
    manager = xr.backends.CachingFileManager(_reopen, path.absolute(), stamp, size, uuid.uuid4().hex, mode="r")
    store = xr.backends.NetCDF4DataStore(manager, mode="r")
    try:
        dataset = xr.open_dataset(store, cache=False)
        for name, variable in dataset.variables.items():
            if name in dataset.coords or not variable.ndim:
                variable.load()
            else:
                reader = _Reader(variable.copy(deep=False), store)
                meta = variable[(slice(0),) * variable.ndim].values
                chunks = "auto" if variable.dtype != object else -1
                variable.data = da.from_array(reader, chunks, name=False, meta=meta)
    finally:
        if not KEEP_OPEN:
            store.close()
    dataset.encoding["source"] = str(path)
    return dataset


def _reopen(path: Path, stamp: Stamp, size: int, opening: str, mode: Literal["r"]) -> Any:
    """xarray calls this again after closing the file, and on each worker. `opening` keeps the handles apart."""
    # The size gives away a copy that is being saved over the file, which has the same stamp.
    if not path.is_file() or path.stat().st_size != size:
        raise replaced(path)
    file = netcdf.open_for_reading(path)
    if stamp_of(file.__dict__) != stamp:
        file.close()
        raise replaced(path)
    return file


class _Reader:
    """One variable, for dask to take slices of."""

    def __init__(self, variable: xr.Variable, store: xr.backends.NetCDF4DataStore) -> None:
        self.variable, self.store = variable, store
        self.shape, self.dtype, self.ndim = variable.shape, variable.dtype, variable.ndim

    def __getitem__(self, key: Any) -> Array:
        with _READING:
            try:
                return self.variable[key].values
            finally:
                if not KEEP_OPEN:
                    self.store.close()
