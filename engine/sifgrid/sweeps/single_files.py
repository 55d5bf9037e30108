"""Copies a finished store into one .nc, .csv or .parquet file, a piece at a time."""

import json
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from ..evaluation.status import Status
from ..evaluation.units import shown_unit
from ..files import netcdf
from ..files.renaming import beside, rename, replacing
from ..files.writing import atomically, drafting, inert, need, write_text
from .blocks import block_shape, regions
from .netcdf_results import open_netcdf
from .zarr_store import flush, open_store

LIBRARIES = {".nc": ("netCDF4", "netcdf"), ".parquet": ("pyarrow.parquet", "parquet")}
SUFFIXES = (".nc", ".csv", ".parquet")
_ROWS_AT_ONCE = 2**19


def library(suffix: str) -> Any:
    return need(*LIBRARIES[suffix], f"a {suffix} file") if suffix in LIBRARIES else None


def sidecar(path: Path) -> Path:
    """CSV has no room for attributes, so they go in a file of their own."""
    return path.with_name(path.name + ".json")


def read_attrs(path: Path) -> dict[str, Any]:
    """The attributes that `convert` wrote; none if `path` is anything else."""
    try:
        if path.suffix == ".nc":
            with open_netcdf(path) as dataset:
                # A held result that is saved over its own file leaves the attributes there, but no values.
                status = dataset["status"].variable
                return dict(dataset.attrs) if status[(-1,) * status.ndim].values <= max(Status) else {}
        if path.suffix == ".parquet":
            with path.open("rb") as file:
                return dict(json.loads(library(".parquet").read_schema(file).metadata[b"sifgrid"]))
        attrs = json.loads(sidecar(path).read_bytes())
        return dict(attrs) if attrs["bytes"] == path.stat().st_size else {}
    except Exception:  # each library has its own errors for a foreign file
        return {}


def convert(store: Path, path: Path) -> None:
    dataset = open_store(store)
    stated = {str(name): array.attrs["units"] for name, array in dataset.variables.items() if "units" in array.attrs}
    attrs = dataset.attrs | {"units": stated} | ({"counted_in": words} if (words := _words(dataset)) else {})
    # Each file is flushed, since the store is about to be removed.
    if path.suffix != ".csv":
        with atomically(path, beside(path, "new")) as draft:
            _netcdf(dataset, draft) if path.suffix == ".nc" else _parquet(dataset, draft, attrs)
            flush([draft])
        return
    with drafting(path, beside(path, "new")) as draft:
        _csv(dataset, draft, stated)
        flush([draft])
        # The rows go first and come last, so that they never lie beside another run's sidecar.
        with replacing(path, sidecar(path)):
            write_text(sidecar(path), json.dumps(attrs | {"bytes": draft.stat().st_size}, indent=1, ensure_ascii=False))
            flush([sidecar(path)])
            rename(draft, path)


def _words(dataset: xr.Dataset) -> dict[str, str]:
    return {str(name): array.attrs["counted_in"] for name, array in dataset.items() if "counted_in" in array.attrs}


def _netcdf(dataset: xr.Dataset, path: Path) -> None:
    pieces = {name: array.variable.chunk(array.encoding["preferred_chunks"]) for name, array in dataset.items()}
    dataset = dataset.assign(pieces).drop_encoding()
    for name, variable in list(dataset.variables.items()):
        if "flag_values" in variable.attrs:
            variable.attrs["flag_values"] = np.array(variable.attrs["flag_values"], variable.dtype)
        if variable.dtype.kind in "OTU":
            # As characters: with variable-length text, the netCDF library crashes when one file is opened twice.
            text = np.array(variable.values.tolist(), object)
            dataset.coords[name] = xr.Variable(variable.dims, text, encoding={"dtype": "S1"})
    netcdf.write(dataset, path)


def tidy_pieces(dataset: xr.Dataset) -> Iterator[pd.DataFrame]:
    """One row a point, in the order of the grid. Codes other than the status become their words.

    Where K sums several loads, a row's status covers that K, and `beta_status` is that of the row's own load.
    """
    dims = {str(dim): length for dim, length in dataset["status"].sizes.items()}
    chunks = dict(zip(dims, dataset["status"].encoding.get("chunks", dims.values()), strict=True))
    summed = "K" in dataset and "loading" in dims and "loading" not in dataset["K"].dims
    columns = [
        *dims,
        *sorted(str(c) for c in dataset.coords if c not in dims),
        *sorted(map(str, dataset.data_vars), key=lambda name: _rank(name, dataset[name].dtype)),
        *["beta_status"] * summed,
    ]
    for stored in regions(dims, chunks):
        chunk = dataset.isel(stored).load()
        if summed:
            own = chunk["status"].variable
            chunk = chunk.assign(status=own.max("loading").set_dims(own.sizes), beta_status=own)
        sizes = {dim: chunk.sizes[dim] for dim in dims}
        for region in regions(sizes, block_shape(sizes, _ROWS_AT_ONCE, list(sizes))):
            piece = chunk.isel(region)
            shape = {dim: piece.sizes[dim] for dim in dims}
            yield pd.DataFrame({name: _column(piece[name].variable, name, shape) for name in columns}, copy=False)


def _rank(name: str, dtype: Any) -> tuple[int, str]:
    """Values, then the places of extremes, then outcomes and the status."""
    return 2 if dtype == np.uint8 else int("_of_" in name), name.lower()


def _column(variable: xr.Variable, name: str, shape: Mapping[str, int]) -> Any:
    coded = "flag_meanings" in variable.attrs and name not in ("status", "beta_status")
    words: Any = variable.attrs["flag_meanings"].split() if coded else None
    if variable.dtype.kind in "OTU":
        words, codes = np.unique(np.array(variable.values.tolist(), object), return_inverse=True)
        variable = xr.Variable(variable.dims, codes.reshape(variable.shape))
    flat = variable.set_dims(shape).values.ravel()
    return flat if words is None else np.array(words, object)[flat]


def _csv(dataset: xr.Dataset, path: Path, stated: Mapping[str, str]) -> None:
    bare = ("", "1", "deg", "rad")
    headers = {name: f"{name} [{shown_unit(unit)}]" for name, unit in stated.items() if unit not in bare}
    headers |= {name: f"{name} [{word}]" for name, word in _words(dataset).items()}
    words = [word for labels in dataset.coords.values() if labels.dtype.kind in "OUT" for word in labels.values.flat]
    # Without a byte-order mark, Excel reads √ in the system's code page.
    encoding = "utf-8" if all(str(text).isascii() for text in (*headers.values(), *words)) else "utf-8-sig"
    with path.open("w", encoding=encoding, newline="") as file:
        for number, piece in enumerate(tidy_pieces(dataset)):
            for name in piece.select_dtypes(exclude="number"):
                piece[name] = piece[name].map({text: inert(text) for text in piece[name].unique()})
            piece.rename(columns=headers).to_csv(file, header=not number, index=False, lineterminator="\n")


def _parquet(dataset: xr.Dataset, path: Path, attrs: Mapping[str, Any]) -> None:
    import pyarrow as pa

    tables = (pa.Table.from_pandas(piece, preserve_index=False) for piece in tidy_pieces(dataset))
    first = next(tables)
    schema = first.schema.with_metadata({"sifgrid": json.dumps(attrs)})
    # pyarrow would read a path as a URI, and needs it to be UTF-8.
    with path.open("wb") as file, library(".parquet").ParquetWriter(file, schema) as writer:
        writer.write_table(first)
        for table in tables:
            writer.write_table(table)
