"""Chooses the part of a result that a plot shows, and loads only that."""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np
import xarray as xr
from matplotlib.figure import Figure

from .. import angles, questions
from ..errors import InputError, unknown
from ..evaluation.names import canonical
from ..evaluation.outputs import RATIO, Outcome, Output
from ..evaluation.status import Status
from . import style

_MOST_ALONG_AN_AXIS = 2000
MOST_CURVES = 6
_SIZES = ("a_over_t", "a_over_W", "a_over_b", "a_over_D", "a_over_s", "c_over_D", "c_over_e", "a", "c")


class Slice(NamedTuple):
    values: xr.DataArray
    status: xr.DataArray
    heading: str
    settings: list[str]
    outcomes: dict[str, xr.DataArray]

    @property
    def output(self) -> Output:
        return questions.quantities([self.values.name]).get(str(self.values.name), RATIO)

    @property
    def is_logarithmic(self) -> bool:
        """Whether it reads better so. A value of 0 then lies off the axis, so its plot must say where those are."""
        values = self.values.values[np.isfinite(self.values.values) & (self.values.values > 0)]
        return self.output.spans_decades and values.size > 0 and values.max() > 8 * values.min()

    def isel(self, places: Mapping[Any, Any]) -> "Slice":
        outcomes = {name: codes.isel(places) for name, codes in self.outcomes.items()}
        return self._replace(values=self.values.isel(places), status=self.status.isel(places), outcomes=outcomes)

    def by_outcome(self) -> Iterator[tuple[Outcome, Any]]:
        """Each outcome of the question, and where it holds."""
        for name, codes in self.outcomes.items():
            for code, outcome in enumerate(questions.outcomes_beside(str(self.values.name))[name].outcomes):
                yield outcome, codes.values == code

    @property
    def drawn(self) -> xr.DataArray:
        """The values, with NaN for those that `blanks` accounts for."""
        return self.values.where(np.isfinite(self.values) & ((self.values > 0) | (not self.is_logarithmic)))


def check_result(result: Any) -> None:
    if not isinstance(result, xr.Dataset) or "status" not in result:
        raise InputError("this plot takes the dataset of a sweep.")


def choose_variable(result: xr.Dataset, variable: str | None, prefer: str = "") -> str:
    check_result(result)
    if variable is not None and variable not in result.data_vars:
        raise unknown("variable", variable, result.data_vars)
    counted = (str(name) for name, values in result.items() if "counted_in" in values.attrs)  # the user's own terms
    return variable or next(name for name in (prefer, *counted, *questions.quantities()) if name in result.data_vars)


def _partners(values: xr.DataArray | xr.Dataset, dim: Any) -> list[str]:
    """The inputs that are paired along `dim`, apart from the one that it is named for."""
    if dim in ("sample", "case"):
        return []
    return [str(name) for name, coord in values.coords.items() if coord.dims == (dim,) and name != dim]


def labelled_by(result: xr.Dataset, *names: str | None) -> xr.Dataset:
    """The result with each paired axis labelled by whichever of its inputs a plot names."""
    wanted = [canonical(name) for name in names if name is not None]
    for dim in list(result.dims):
        named = list(dict.fromkeys(name for name in wanted if name in (dim, *_partners(result, dim))))
        if len(named) > 1:
            raise InputError(f"{named[0]} and {named[1]} are paired along one axis, so a plot can name only one.")
        result = result.swap_dims({dim: named[0]}) if named and named[0] != dim else result
    return result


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
    if dim in angles.spellings("phi"):
        return _position(values, dim, angles.half_turn(dim) / 2)
    return values.sizes[dim] // 2 if values[dim].dtype.kind == "f" else 0


def take(result: xr.Dataset, variable: str, shown: Mapping[str, int], at: Mapping[str, Any]) -> Slice:
    """`shown` gives the axes to keep, and how many values of each. Others are at `at`, or else at a middle value."""
    values, places = result[variable], dict[str, Any]()
    for name, wanted in at.items():
        dim = str(choose_axis(values, name))
        many = [_position(values, dim, item) for item in np.atleast_1d(np.array(wanted, object))]
        places[dim] = many if dim in shown else many[0]
    thinned = []
    for dim, length in zip(map(str, values.dims), values.shape, strict=True):
        if dim in shown:
            count = min(length, shown[dim] or _MOST_ALONG_AN_AXIS)
            spread = np.linspace(0, length - 1, count).round().astype(int)
            if count < length and dim not in places and (count > MOST_CURVES or dim == "sample"):
                thinned.append(f"{count:,} of {length:,} values of {style.symbol(dim)} drawn")
            places.setdefault(dim, slice(None) if count == length else spread)
        else:
            places.setdefault(dim, _default_position(values, dim))
    coded = [name for name in questions.outcomes_beside(variable) if name in result]
    part = result[list(dict.fromkeys([variable, "status", *coded]))].isel(places).compute()
    status = part["status"]
    if "loading" in status.dims and "loading" not in values.dims:
        status = status.max("loading")
    fixed = {str(name): coord for name, coord in part[variable].coords.items() if not coord.ndim and name != "solution"}
    settings = [style.setting(name, coord.values, coord.attrs) for name, coord in fixed.items()]
    settings += [
        f"{style.symbol(name)} varies with {style.symbol(dim)}"
        for dim in shown
        for name in _partners(values, dim)
        if not np.array_equal(values[name], np.arange(values.sizes[dim])) or values[name].dtype.kind != "i"
    ]
    heading = result.attrs.get("title") or ("cases" if "case" in result.dims else result.attrs.get("solution", ""))
    if reduction := result.attrs.get("reduction"):
        kind, _, over = reduction.partition(" over ")
        settings.insert(0, f"{kind} over {', '.join(map(style.symbol, over.split(', ')))}")
    outcomes = {name: part[name].transpose(*shown) for name in coded}
    return Slice(part[variable].transpose(*shown), status.transpose(*shown), heading, settings + thinned, outcomes)


def blanks(part: Slice) -> dict[str, Any]:
    """For each reason that points of the slice have no finite value, where they are."""
    status, left = part.status.values, ~np.isfinite(part.values.values)
    reasons = {
        "not computed yet": status == Status.NOT_COMPUTED,
        "impossible geometry or load": status == Status.IMPOSSIBLE,
    }
    reasons |= {outcome.reason: where for outcome, where in part.by_outcome() if outcome.reason}
    if part.is_logarithmic:
        reasons[f"0 {part.output.label}"] = part.values.values == 0
        left |= part.values.values == 0
    reasons["infinite"] = np.isinf(part.values.values)
    reasons[part.output.unanswered] = left
    found = {}
    for text, where in reasons.items():
        if (where & left).any():
            found[text], left = where & left, left & ~where
    return found


def finish(ax: Any, part: Slice, x_label: str, y_label: str, width: int = 80) -> Figure:
    ax.set(xlabel=x_label, ylabel=y_label)
    style.titled(ax, part.heading, part.settings, width)
    if not np.isfinite(part.values).any():
        text = "no point here has a " + "finite " * bool(np.isinf(part.values).any()) + "value"
        ax.text(0.5, 0.5, text, transform=ax.transAxes, ha="center")
    return style.figure_of(ax)
