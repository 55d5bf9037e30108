"""Chooses the part of a result that a plot shows, and loads only that."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
import xarray as xr

from ..errors import InputError, unknown
from ..evaluation.request import canonical
from ..sweeps.datasets import QUANTITIES
from . import style

_MOST_ALONG_AN_AXIS = 2000
_SIZES = ("a_over_t", "a_over_W", "a_over_b", "a_over_D", "a_over_s", "c_over_D", "c_over_e", "a", "c")


class Slice(NamedTuple):
    values: xr.DataArray
    status: xr.DataArray
    heading: str
    settings: list[str]


def check_result(result: Any) -> None:
    if not isinstance(result, xr.Dataset) or "status" not in result:
        raise InputError("this plot takes the dataset of a sweep.")


def choose_variable(result: xr.Dataset, variable: str | None, prefer: str = "") -> str:
    check_result(result)
    if variable is not None and variable not in result.data_vars:
        raise unknown("variable", variable, result.data_vars)
    return variable or next(name for name in (prefer, *QUANTITIES) if name in result.data_vars)


def choose_axis(values: xr.DataArray, name: str | None) -> str | None:
    if name is not None and canonical(name) not in values.dims:
        raise unknown("axis", name, values.dims)
    return None if name is None else canonical(name)


def is_numeric(values: xr.DataArray, dim: Any) -> bool:
    return bool(values[dim].dtype.kind == "f" and np.isfinite(values[dim].values).sum() > 1)


def free_axes(values: xr.DataArray, taken: Any) -> list[str]:
    """The axes left to draw along, best first: long ones before short lists, and the crack's size before the rest."""

    def rank(dim: str) -> tuple[Any, ...]:
        long = is_numeric(values, dim) and values.sizes[dim] > 4
        return not long, _SIZES.index(dim) if dim in _SIZES else len(_SIZES), not is_numeric(values, dim)

    return sorted((str(dim) for dim in values.dims if dim not in taken and values.sizes[dim] > 1), key=rank)


def _position(values: xr.DataArray, dim: str, wanted: Any) -> int:
    labels = values[dim].values
    if labels.dtype.kind != "f" or isinstance(wanted, str):
        if wanted not in labels.tolist():
            raise unknown(f"value of {dim}", wanted, labels.tolist()[:20])
        return int(labels.tolist().index(wanted))
    with np.errstate(invalid="ignore"):
        return int(np.nanargmin(np.where(labels == wanted, 0, abs(labels - wanted))))


def _default_position(values: xr.DataArray, dim: str) -> int:
    if dim in ("phi_deg", "phi_rad"):
        return _position(values, dim, 90 if dim == "phi_deg" else np.pi / 2)
    return values.sizes[dim] // 2 if values[dim].dtype.kind == "f" else 0


def take(result: xr.Dataset, variable: str, shown: Mapping[str, int], at: Mapping[str, Any]) -> Slice:
    """`shown` gives the axes to keep, and how many values of each. Others are at `at`, or else at a middle value."""
    values, places = result[variable], dict[str, Any]()
    for name, wanted in at.items():
        dim = str(choose_axis(values, name))
        many = [_position(values, dim, item) for item in np.atleast_1d(np.array(wanted, object))]
        places[dim] = many if dim in shown else many[0]
    for dim, length in zip(map(str, values.dims), values.shape, strict=True):
        if dim in shown:
            count = min(length, shown[dim] or _MOST_ALONG_AN_AXIS)
            spread = np.linspace(0, length - 1, count).round().astype(int)
            places.setdefault(dim, slice(None) if count == length else spread)
        else:
            places.setdefault(dim, _default_position(values, dim))
    part = result[[variable, "status"]].isel(places).compute()
    status = (
        part["status"].max("loading")
        if "loading" in part["status"].dims and "loading" not in values.dims
        else part["status"]
    )
    fixed = {str(name): coord for name, coord in part[variable].coords.items() if not coord.ndim and name != "solution"}
    settings = [style.setting(name, coord.values, coord.attrs) for name, coord in fixed.items()]
    heading = result.attrs.get("title") or ("cases" if "case" in result.dims else result.attrs.get("solution", ""))
    if reduction := result.attrs.get("reduction"):
        kind, _, over = reduction.partition(" over ")
        settings.insert(0, f"{kind} over {', '.join(map(style.symbol, over.split(', ')))}")
    return Slice(part[variable].transpose(*shown), status.transpose(*shown), heading, settings)
