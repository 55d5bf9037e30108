"""A table of β, with the files that it is saved in, loaded from and exported to."""

from __future__ import annotations

import os
from pathlib import Path

import numpy as np

from ..errors import InputError
from ..files.paths import local_path
from ..files.text import check_readable
from ..files.writing import atomically
from ..version import __version__
from .exports import export
from .interpolant import Interpolant, warn_if_extrapolated
from .reading import read_own_table
from .rereading import read_export

FORMAT_VERSION = 1


class Table(Interpolant):
    """β on a grid of 1 to 5 axes. Call it with a value or an array for each axis, in Python or inside `@njit`.

    `attrs` holds what is known of it: `solution`, `fixed` inputs, `K_scale`, `rtol`, `atol`, `max_error`, `validity`.
    """

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write a netCDF file, whole or not at all."""
        if Path(path).suffix != ".nc":
            raise InputError(
                f"a table is saved as netCDF, so its name must end in .nc. For {Path(path).name}, use export."
            )
        attrs = self.attrs | {"sifgrid_table_format": FORMAT_VERSION, "sifgrid_version": __version__}
        # SciPy's writer needs no extra, but would store a Python float in single precision.
        attrs = {key: np.float64(value) if isinstance(value, float) else value for key, value in attrs.items()}
        with atomically(local_path(path)) as draft:
            self.to_xarray().drop_attrs().to_dataset().assign_attrs(attrs).to_netcdf(draft, engine="scipy")

    @classmethod
    def load(cls, path: str | os.PathLike[str], *, decimal: str | None = None, encoding: str | None = None) -> Table:
        """A table that `save` wrote, a "csv" or "beta" export, or your own from CSV, TSV, xlsx or Parquet.

        Your own has a column for each axis, and one of β. A ratio in % becomes a plain ratio.
        """
        import xarray as xr

        if (path := local_path(path)).suffix != ".nc":
            table = cls(*(read_export(path, encoding) or read_own_table(path, decimal, encoding)))
            warn_if_extrapolated(table)
            return table
        check_readable(path)
        try:
            dataset = xr.load_dataset(path)
        except Exception:  # each backend has its own errors
            raise InputError(f"{path} is not a netCDF file, or is damaged.") from None
        attrs = {key: value.item() if isinstance(value, np.generic) else value for key, value in dataset.attrs.items()}
        version = attrs.pop("sifgrid_table_format", None)
        if version is None:
            raise InputError(f"{path} is not a sifgrid table.")
        if version > FORMAT_VERSION:
            raise InputError(f"{path} has table format {version}, from a newer sifgrid. Upgrade to read it.")
        table = cls({str(dim): dataset[dim].values for dim in dataset["beta"].dims}, dataset["beta"].values, attrs)
        warn_if_extrapolated(table)
        return table

    def export(self, path: str | os.PathLike[str], format: str | None = None) -> float:
        """Write the table for another program, and return its error under that program's interpolation.

        `format` is "csv", "c", "xlsx" (with a look-up formula), "beta" or "k" (two columns, against size),
        "easigrow-1d" or "easigrow-2d". A name that ends in .csv, .h or .xlsx needs none.
        """
        return export(self, local_path(path), format)
