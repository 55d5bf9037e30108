"""Opens stored results lazily. One that is held gives its own values or raises, whatever happens to its file."""

import functools
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from .. import questions
from ..compiler.stages import Array
from ..errors import InputError
from ..evaluation.units import stored_unit
from ..files.paths import local_path
from . import zarr_store
from .blocks import regions
from .chunks import Chunks
from .datasets import FORMAT_VERSION
from .netcdf_results import open_netcdf
from .plan import Region
from .stamps import Stamp, replaced, stamp_of


def _damaged(path: Path, what: str) -> InputError:
    return InputError(f"{path} is damaged: {what}. Run its study again, which computes only what is lost.")


def _read(path: Path, stamp: Stamp, complete: bool, chunks: Chunks, *indices: Array) -> Array:
    region = {dim: slice(index[0], index[-1] + 1) for dim, index in zip(chunks.dims, indices, strict=True)}
    begun = complete or _is_begun(path, region)
    values = chunks.read(region) if begun else None
    if stamp_of(zarr_store.read_attrs(path)) != stamp:  # after the read, so that no replacement slips in between
        raise replaced(path)
    if values is not None:
        return values
    if begun:
        raise _lost(path, chunks, region)
    return np.full([len(index) for index in indices], np.nan if chunks.dtype.kind == "f" else 0, chunks.dtype)


def _is_begun(path: Path, region: Region) -> bool:
    """Whether a task has written the status here, which it does last."""
    return (path / "status").exists() and Chunks(path / "status").file(region).exists()


def _lost(path: Path, chunks: Chunks, region: Region) -> InputError:
    return _damaged(path, f"the chunk {chunks.file(region).relative_to(path).as_posix()} is missing or spoilt")


def _open_zarr(path: Path, check: bool) -> xr.Dataset:
    import dask.array as da

    dataset = zarr_store.open_store(path)
    stamp, complete = stamp_of(dataset.attrs), dataset.attrs.get("state") == zarr_store.COMPLETE
    if dataset.attrs["sifgrid_format"] > 1:  # in format 1, a chunk of zeros may have been left out
        for name in dataset.coords:
            chunks = Chunks(path / str(name))
            for region in regions(chunks.dims, chunks.shape):
                if not chunks.file(region).exists():
                    raise _lost(path, chunks, region)
    for name in dataset.coords:
        dataset.variables[name].load()
    ours = {"status", *(name for question in questions.every() for name in question.outputs)}
    ours |= questions.quantities(dataset.data_vars).keys()
    for name, variable in dataset.data_vars.items():
        if str(name).rpartition("_of_")[2] not in ours:  # the user has added it
            continue
        chunks = Chunks(path / str(name))
        for region in regions(chunks.dims, chunks.shape) if check else ():
            if (complete or _is_begun(path, region)) and not chunks.is_sound(region):
                raise _lost(path, chunks, region)
        indices = [item for dim, n in chunks.dims.items() for item in (da.arange(n, chunks=chunks.shape[dim]), (dim,))]
        read = functools.partial(_read, path, stamp, complete, chunks)
        meta = np.empty((0,) * variable.ndim, variable.dtype)
        variable.variable.data = da.blockwise(read, tuple(chunks.dims), *indices, meta=meta, align_arrays=False)
    return dataset


def open_result(path: Path, check: bool = True) -> xr.Dataset:
    """A stored .zarr or .nc result. With `check`, every chunk is checked now, and not only when it is read."""
    path = local_path(path).absolute()
    if not path.exists():
        raise InputError(f"{path} does not exist.")
    ours = path.is_dir() and not zarr_store.was_saved_again(path)
    try:
        if ours:
            _check_format(path, zarr_store.read_attrs(path))
            dataset = _open_zarr(path, check)
        else:
            dataset = zarr_store.open_store(path, {}) if path.is_dir() else open_netcdf(path)
    except (InputError, PermissionError):  # a file that may not be read is neither damaged nor foreign
        raise
    except Exception:  # each backend has its own errors
        if ours:
            raise _damaged(path, "its axes or metadata cannot be read") from None
        raise InputError(f"{path} is not a .zarr or .nc result of sifgrid.") from None
    _check_format(path, dataset.attrs)
    for name, variable in dataset.variables.items():
        if dataset.attrs["sifgrid_format"] == 1 and "units" in variable.attrs:
            variable.attrs["units"] = stored_unit(variable.attrs["units"])
        if name in dataset.coords:  # now, while the file is still this result's
            variable.load()
        elif not variable.chunks:
            variable.data = variable.chunk("auto").data
    return dataset


def _check_format(path: Path, attrs: Mapping[str, Any]) -> None:
    if "sifgrid_format" not in attrs:
        raise InputError(f"{path} is not a result of a sifgrid sweep.")
    if attrs["sifgrid_format"] > FORMAT_VERSION:
        raise InputError(f"{path} has format {attrs['sifgrid_format']}, from a newer sifgrid. Upgrade to read it.")
