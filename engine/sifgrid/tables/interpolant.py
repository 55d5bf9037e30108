"""β on a grid: interpolating it, and converting it."""

# mypy: disable-error-code="overload-overlap"
from __future__ import annotations

import contextlib
import functools
import json
import keyword
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, overload

import numba
import numpy as np
from numba.extending import typeof_impl

from .. import angles
from ..compiler.stages import Array
from ..errors import InputError, unknown
from ..evaluation import units
from ..evaluation.compute import check_out
from ..evaluation.containers import apply, common_shape, floats
from ..evaluation.inheriting import is_traced
from ..evaluation.stale_units import set_unit
from ..evaluation.status import Outside, check_policy, complain
from ..evaluation.warning import warn
from ..solutions.entry import Solution
from . import interpolation, tracing

if TYPE_CHECKING:
    import numpy.typing as npt
    import pandas as pd
    import xarray as xr

    from ..evaluation.kinds import (
        Floats,
        Plain,
        Ratios,
        Scalar,
        WithPandas,
        WithUnits,
        WithXarray,
    )

MOST_AXES = 5
ALL_VALID = "all valid"


class Interpolant:
    """All of a `Table` but its files. The exports read this."""

    _own_solution: Solution | None = None  # which its name would not find, and a file does not hold

    def __init__(
        self, axes: Mapping[str, npt.ArrayLike], values: npt.ArrayLike, attrs: Mapping[str, object] | None = None
    ) -> None:
        self.axes = {name: check_nodes(name, nodes) for name, nodes in axes.items()}
        self.attrs: dict[str, Any] = dict(attrs or {})
        for name, unit in self.units.items():
            if "_over_" in name and (factor := _as_plain_number(unit)) is not None:  # a ratio means what it says
                self.axes[name] = check_nodes(name, self.axes[name] / (1 / factor))
                del self.attrs[f"units_of_{name}"]
        values, shape = floats("values", values), tuple(map(len, self.axes.values()))
        if not 1 <= len(shape) <= MOST_AXES:
            raise InputError(f"a table has 1 to {MOST_AXES} axes, not {len(shape)}.")
        if values.shape != shape or not np.isfinite(values).all():
            raise InputError(f"a table on these axes needs finite values of shape {shape}.")
        self._grid = interpolation.pack(list(self.axes.values()), values)
        self.values = self._grid.values.reshape(shape)
        self.values.flags.writeable = False

    @property
    def max_error(self) -> float:
        """The largest error found, relative to the size of β or to atol/rtol if that is more. NaN for your own data."""
        return float(self.attrs.get("max_error", np.nan))

    @property
    def fixed(self) -> dict[str, Any]:
        """The inputs that were held at one value when the table was built, with its load and options."""
        return dict(json.loads(self.attrs.get("fixed", "{}")))

    @property
    def units(self) -> dict[str, str]:
        """The unit of each axis that states one. Plain numbers are taken to be in it."""
        return {name: self.attrs[key] for name in self.axes if (key := f"units_of_{name}") in self.attrs}

    def _span(self, name: str) -> tuple[str, str]:
        return f"{self.axes[name][0]:g}", f"{self.axes[name][-1]:g} {self.units.get(name, '')}".rstrip()

    @overload
    def __call__(self, *in_order: Scalar, **points: Scalar) -> float: ...
    @overload
    def __call__(self, *in_order: Plain, **points: Plain) -> Floats: ...
    @overload
    def __call__(self, *in_order: WithUnits, **points: WithUnits) -> float | Floats: ...
    @overload
    def __call__(self, *in_order: WithXarray, **points: WithXarray) -> xr.DataArray: ...
    @overload
    def __call__(self, *in_order: WithPandas, **points: WithPandas) -> pd.Series: ...
    @overload
    def __call__(self, *in_order: object, **points: object) -> Ratios: ...
    def __call__(  # type: ignore[misc]
        self, *in_order: object, outside: Outside = "warn", out: Floats | None = None, **points: object
    ) -> Ratios:
        """Interpolate, linearly along each axis. Inside ``@njit`` it takes scalars, and never warns.

        Parameters
        ----------
        *in_order : float, array_like or str
            A value for each axis, in their order. Arrays broadcast. A plain number is in the axis's own unit.
        outside : {"warn", "nan", "raise", "ignore"}, default "warn"
            Whether to warn or raise for points outside the table.
        out : ndarray, optional
            A float64 array to receive the result.
        **points : float, array_like or str
            The same values, by the axes' names.

        Returns
        -------
        float or array
            β, in the inputs' kind of array. Outside the table it is NaN.

        Examples
        --------
        >>> import sifgrid as sg
        >>> table = sg.Table({"a_over_s": [0, 0.5, 1]}, [1.0, 0.9, 0.6])
        >>> table(a_over_s=[0.25, 2], outside="nan")
        array([0.95,  nan])
        """
        check_policy(outside)
        named = dict(zip(self.axes, in_order, strict=False)) | points
        for name in set(named) - set(self.axes):
            raise unknown("axis", name, self.axes)
        if len(named) != len(self.axes) or len(in_order) + len(points) != len(named):
            raise InputError(f"this table needs one value for each of {', '.join(self.axes)}.")
        if is_traced(named):
            title = f"the table {self.attrs.get('title') or 'of ' + subject_of(self, ', '.join(self.axes))}"
            extrapolated = str(self.attrs.get("validity", "")).removeprefix(ALL_VALID)
            return tracing.traced(title, self.axes, self.values, named, extrapolated, outside)
        named = {name: self._in_own_unit(name, named[name]) for name in self.axes}
        (found,) = apply(functools.partial(self._interpolate, outside), named, {"beta": np.float64})
        if out is None:
            return found
        check_out(out, np.shape(found))
        out[...] = found
        return out

    def _in_own_unit(self, name: str, value: Any) -> Any:
        own = self.attrs.get(f"units_of_{name}") or angles.unit_in(name)
        numbers, unit = units.split(value)
        unit = units.trusted_unit(name, value, unit, own or "")
        if unit is None or unit == own:
            return numbers
        if (factor := units.conversion(unit, own or "")) is None:
            raise InputError(f"{name} is given in {unit}, but the table's {name} is in {own or 'no stated unit'}.")
        return np.multiply(numbers, factor)

    def _interpolate(self, outside: str, points: Mapping[str, Any]) -> tuple[Any]:
        arrays = {name: floats(name, points[name]) for name in self.axes}
        shape = common_shape(arrays)
        beta = interpolation.interpolate(self._grid, list(arrays.values()), shape)
        if outside in ("warn", "raise") and (beyond := np.count_nonzero(np.isnan(beta))):
            counts = (
                (np.count_nonzero(np.broadcast_to(~((x >= ends[0]) & (x <= ends[1])), shape)), name)
                for (name, x), ends in zip(arrays.items(), self._grid.ends, strict=True)
            )
            reasons = "; ".join(f"{n:,} break " + f" ≤ {name} ≤ ".join(self._span(name)) for n, name in counts if n)
            complain(outside, f"{beyond:,} of {beta.size:,} points are outside the table, and NaN: {reasons}.")
        return (beta if shape else beta.item(),)

    @functools.cached_property
    def _scalar_function(self) -> Any:
        return interpolation.scalar_function(self._grid, list(self.axes))

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.axes, self.values, self.attrs), {"_own_solution": self._own_solution}

    def __repr__(self) -> str:
        axes = ", ".join(f"{name} {' to '.join(self._span(name))} ({len(x)} nodes)" for name, x in self.axes.items())
        error = f"; max_error {self.max_error:.2g}" if "max_error" in self.attrs else ""
        validity = f"; {self.attrs['validity']}" if "validity" in self.attrs else ""
        scale = f"; {self.attrs['K_scale']}" if "K_scale" in self.attrs else ""
        return f"<Table of β for {subject_of(self, 'your own data')}: {axes}{scale}{error}{validity}>"

    def to_xarray(self) -> xr.DataArray:
        """The table with labelled axes.

        Returns
        -------
        xarray.DataArray
            β, with the table's ``attrs``. An axis that states a unit has it in its ``units`` attribute.

        Examples
        --------
        >>> import sifgrid as sg
        >>> table = sg.Table({"a_over_s": [0, 0.5, 1]}, [1.0, 0.9, 0.6])
        >>> float(table.to_xarray().sel(a_over_s=0.5))
        0.9
        """
        import xarray as xr

        array = xr.DataArray(self.values, self.axes, list(self.axes), "beta", self.attrs)
        for name, unit in self.units.items():
            set_unit(array.coords.variables[name], units.stored_unit(unit))
        return array

    def to_pandas(self) -> pd.DataFrame:
        """The table with one row a node.

        Returns
        -------
        pandas.DataFrame
            A column for each axis, and ``beta``. Its ``attrs`` are the table's, which include the axes' units.

        Examples
        --------
        >>> import sifgrid as sg
        >>> table = sg.Table({"a_over_s": [0, 0.5, 1]}, [1.0, 0.9, 0.6])
        >>> table.to_pandas()
           a_over_s  beta
        0       0.0   1.0
        1       0.5   0.9
        2       1.0   0.6
        """
        frame = self.to_xarray().to_dataframe().reset_index()
        frame.attrs = dict(self.attrs)
        return frame


@typeof_impl.register(Interpolant)
def _as_compiled_function(table: Interpolant, context: Any) -> Any:
    return numba.typeof(table._scalar_function)


def subject_of(table: Interpolant, otherwise: str) -> str:
    """A table that was read from an export knows its solution by name only."""
    return str(table.attrs.get("solution") or table.attrs.get("exported_from") or otherwise)


def warn_if_extrapolated(table: Interpolant) -> None:
    if table.attrs.get("validity", ALL_VALID) != ALL_VALID:
        complain("warn", f"table of {subject_of(table, 'your own data')}: {table.attrs['validity']}.")


def missed_tolerance(table: Interpolant) -> str:
    """How far the table misses its tolerance, which only nodes that the user chose can do. Empty if it meets it."""
    if table.max_error > table.attrs.get("rtol", np.inf):
        return f"its interpolation errs by up to {table.max_error:.3g}, above rtol = {table.attrs['rtol']:g}"
    return str(table.attrs.get("accuracy", ""))  # which a table that was read from an export has


def warn_if_coarse(table: Interpolant) -> None:
    if missed := missed_tolerance(table):
        warn(
            f"table of {subject_of(table, 'your own data')}: {missed}. Build it with more nodes, or give each axis as "
            "a range, so that sifgrid places them."
        )


def _as_plain_number(unit: str) -> float | None:
    """0.01 for %, and 1 for mm/mm. None for a unit with a dimension, or for a remark in a unit's place."""
    with contextlib.suppress(InputError):
        return units.factor("", unit, "ratio")
    return None


def check_nodes(name: str, nodes: Any) -> Array:
    if (
        not name.isidentifier()
        or keyword.iskeyword(name)
        or name in ("outside", "out", "beta", "float")
        or name[0] == "_"
    ):
        raise InputError(f"{name!r} cannot name an axis. Use a name such as a_over_W.")
    array = np.array(floats(name, nodes))
    if array.ndim != 1 or array.size < 2 or not np.isfinite(array).all() or not (np.diff(array) > 0).all():
        raise InputError(f"the nodes of {name} must be at least two finite numbers that increase.")
    array.flags.writeable = False
    return array
