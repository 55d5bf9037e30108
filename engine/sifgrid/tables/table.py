"""A table of β, with the files that it is saved in, loaded from and exported to."""

from __future__ import annotations

import os
from pathlib import Path

import numpy as np

from ..display import Viewable
from ..errors import InputError
from ..files.paths import local_path
from ..files.text import check_readable
from ..files.writing import atomically
from ..version import __version__
from .exports import export
from .interpolant import Interpolant, warn_if_coarse, warn_if_extrapolated
from .reading import read_own_table
from .rereading import read_export

FORMAT_VERSION = 1


class Table(Interpolant, Viewable):
    """β on a grid of 1 to 5 axes. Call it with a value or an array for each axis, in Python or inside ``@njit``.

    `table` builds one from a solution, and `Table.load` reads one from a file. A notebook shows it with its sketch.

    Parameters
    ----------
    axes : dict of array_like
        The increasing nodes of each axis. Its name is a ratio such as ``a_over_W``, a length, or an angle such as
        ``phi_deg``.
    values : array_like
        β at the nodes, with one dimension for each axis, in their order.
    attrs : dict, optional
        What is known of it. ``units_of_a="mm"`` states the unit of the axis ``a``.

    Attributes
    ----------
    axes : dict of ndarray
        The nodes.
    values : ndarray
        β at the nodes, read-only.
    attrs : dict
        For a table that was built: ``solution``, ``fixed``, ``K_scale``, ``rtol``, ``atol``, ``max_error`` and
        ``validity``.

    Examples
    --------
    >>> import sifgrid as sg
    >>> table = sg.Table({"a_over_s": [0, 0.5, 1]}, [1.0, 0.9, 0.6])
    >>> round(table(a_over_s=0.75), 3)
    0.75
    """

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the table as netCDF, whole or not at all. `Table.load` reads it back.

        Parameters
        ----------
        path : str or path
            A name that ends in .nc. A file that is already there is replaced.

        Examples
        --------
        >>> import tempfile
        >>> import sifgrid as sg
        >>> table = sg.Table({"a_over_s": [0, 0.5, 1]}, [1.0, 0.9, 0.6])
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     table.save(f"{folder}/stiffener.nc")
        ...     sg.Table.load(f"{folder}/stiffener.nc").values
        array([1. , 0.9, 0.6])
        """
        from ..files import netcdf  # it imports xarray, which is slow

        if Path(path).suffix != ".nc":
            raise InputError(
                f"a table is saved as netCDF, so its name must end in .nc. For {Path(path).name}, use export."
            )
        attrs = self.attrs | {"sifgrid_table_format": FORMAT_VERSION, "sifgrid_version": __version__}
        # SciPy's writer needs no extra, but would store a Python float in single precision.
        attrs = {key: np.float64(value) if isinstance(value, float) else value for key, value in attrs.items()}
        with atomically(local_path(path)) as draft:
            netcdf.write_classic(self.to_xarray().drop_attrs().to_dataset().assign_attrs(attrs), draft)

    @classmethod
    def load(cls, path: str | os.PathLike[str], *, decimal: str | None = None, encoding: str | None = None) -> Table:
        r"""Read a table that `save` wrote, a "csv" or "beta" export, or your own from CSV, TSV, xlsx or Parquet.

        Parameters
        ----------
        path : str or path
            The file. Your own has a column for each axis and one named ``beta``, and its rows fill the grid in any
            order. A header may state a unit, as "a [mm]" does. A ratio in % becomes a plain ratio.
        decimal : {".", ","}, optional
            The decimal mark, if the file leaves it open.
        encoding : str, optional
            The code page, if the file is not Unicode.

        Returns
        -------
        Table
            The table. It warns if part of it was extrapolated, or if it missed its tolerance.

        Examples
        --------
        >>> import pathlib, tempfile
        >>> import sifgrid as sg
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     path = pathlib.Path(folder, "stiffener.csv")
        ...     _ = path.write_text("a/s,beta\n0,1.0\n0.5,0.9\n1,0.6\n")
        ...     sg.Table.load(path)
        <Table of β for your own data: a_over_s 0 to 1 (3 nodes)>
        """
        from ..files import netcdf

        if (path := local_path(path)).suffix != ".nc":
            table = cls(*(read_export(path, encoding) or read_own_table(path, decimal, encoding)))
            warn_if_extrapolated(table)
            warn_if_coarse(table)
            return table
        check_readable(path)
        try:
            dataset = netcdf.load(path)
        except InputError:
            raise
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
        warn_if_coarse(table)
        return table

    def export(self, path: str | os.PathLike[str], format: str | None = None) -> float:
        """Write the table for another program.

        Parameters
        ----------
        path : str or path
            The file. One that is already there is replaced.
        format : {"csv", "c", "xlsx", "beta", "k", "easigrow-1d", "easigrow-2d"}, optional
            A name that ends in .csv, .h or .xlsx needs none. "c" is a header and "xlsx" a workbook, each with its
            look-up. "beta" and "k" are two columns: the crack's size, against β or against K under a unit load.

        Returns
        -------
        float
            The largest relative error under that program's own interpolation. It warns if that exceeds the table's
            tolerance.

        Examples
        --------
        >>> import tempfile
        >>> import sifgrid as sg
        >>> table = sg.Table({"a_over_s": [0, 0.5, 1]}, [1.0, 0.9, 0.6])
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     float(table.export(f"{folder}/stiffener.h"))
        0.0
        """
        return export(self, local_path(path), format)
