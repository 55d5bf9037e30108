"""Reads and writes netCDF on any path.

The netCDF library is given only the paths that it handles on every system. On Windows it cannot open one beyond
ASCII, and elsewhere it takes a backslash for a separator.
"""

import contextlib
import ctypes
import errno
import io
import mmap
import os
import re
import shutil
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr
from xarray.backends.common import ArrayWriter

from .renaming import discard, retried, short_id
from .writing import need

_PLAIN_PATH = re.compile(r"[A-Za-z]:\\[ -~]{,250}" if os.name == "nt" else r"[^\\\ud800-\udfff]*")


def is_plain(path: Path) -> bool:
    """Whether the netCDF library can be given this path."""
    return bool(_PLAIN_PATH.fullmatch(str(path.absolute())))


def library() -> Any:
    return need("netCDF4", "netcdf", "a .nc file")


def open_for_reading(path: Path) -> Any:
    """A `netCDF4.Dataset`. If the library cannot be given the path, it reads a memory map, which loads only on use."""
    netCDF4 = library()
    if is_plain(path):
        return retried(lambda: netCDF4.Dataset(path.absolute(), "r"))
    with retried(lambda: path.open("rb")) as file:
        mapping = mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)
    # netCDF4 never releases a buffer that it fails to open. Given the map itself, it would keep a damaged file open.
    image: Any = (ctypes.c_char * len(mapping)).from_address(np.frombuffer(mapping, np.uint8).ctypes.data)
    image.mapping = mapping  # lives until the dataset is closed
    try:
        return netCDF4.Dataset("mapped.nc", "r", memory=image)
    except OSError:
        mapping.close()
        raise


def is_classic(path: Path) -> bool:
    """Whether the file has the classic format, which SciPy reads without the extra."""
    with retried(lambda: path.open("rb")) as file:
        return file.read(4) in (b"CDF\x01", b"CDF\x02")


def load(path: Path) -> xr.Dataset:
    """The whole of a file in either format, which is closed again."""
    if is_classic(path):
        return _with_names(xr.load_dataset(io.BytesIO(path.read_bytes()), engine="scipy"), _from_scipy)
    with open_for_reading(path) as file:
        return xr.open_dataset(xr.backends.NetCDF4DataStore(file)).load().copy()


def write_classic(dataset: xr.Dataset, path: Path) -> None:
    """Write a small dataset with SciPy, which needs no extra."""
    path.write_bytes(_with_names(dataset, lambda name: name.encode().decode("latin-1")).to_netcdf(engine="scipy"))


def _from_scipy(name: str) -> str:
    try:
        return name.encode("latin-1").decode()
    except UnicodeError:  # sifgrid 0.2 left its names in Latin-1
        return name


def _with_names(dataset: xr.Dataset, convert: Callable[[str], str]) -> xr.Dataset:
    """netCDF's names are UTF-8, but SciPy reads and writes them as Latin-1."""
    renamed = dataset.rename({name: convert(str(name)) for name in dataset.variables if not str(name).isascii()})
    renamed.attrs = {convert(key): value for key, value in dataset.attrs.items()}
    return renamed


def write(dataset: xr.Dataset, path: Path) -> None:
    """Write netCDF-4, one dask chunk at a time. The file is closed even if that fails."""
    try:
        with _by_plain_path(path, dataset.nbytes) as plain, xr.backends.NetCDF4DataStore.open(plain, "w") as store:
            dataset.dump_to_store(store, writer=(writer := ArrayWriter()))
            # A cluster's workers cannot share one netCDF file.
            writer.sync(chunkmanager_store_kwargs={"scheduler": "synchronous"})
    except RuntimeError as error:  # how the netCDF library reports a full disk
        raise OSError(f"cannot write {path}: {error}") from error


@contextlib.contextmanager
def _by_plain_path(path: Path, size: int) -> Iterator[Path]:
    """`path` if it is plain, or else a temporary file that is then copied to it."""
    if is_plain(path):
        yield path.absolute()
        return
    folder = _temporary_folder(path, size)
    try:
        yield folder / "result.nc"
        shutil.copyfile(folder / "result.nc", path)
    finally:
        discard(folder)


def check_writable(path: Path, size: int) -> None:
    """Raise now, before any computing, if `write` would find nowhere to build a file of `size` bytes."""
    if not is_plain(path):
        discard(_temporary_folder(path, size))


def _temporary_folder(path: Path, size: int) -> Path:
    # Windows keeps the usual one under the user's name, which may be the very name that is beyond ASCII.
    for parent in filter(None, (tempfile.gettempdir(), os.environ.get("PROGRAMDATA"), os.environ.get("PUBLIC"))):
        with contextlib.suppress(OSError):
            if is_plain(Path(parent)) and shutil.disk_usage(parent).free > size:
                # Not mkdtemp, which on Windows may try for hours in a folder that it has no right to write to.
                (folder := Path(parent, f"sifgrid-{short_id()}")).mkdir(mode=0o700)
                return folder
    raise OSError(
        errno.ENOSPC,
        f"the netCDF library cannot write to the path {path}, and no temporary folder that it can write to has room "
        "for the file. Set TMPDIR to a folder with room and an ASCII path, or write .zarr",
    )
