"""Space-filling samples, for design spaces too large for a grid."""

from __future__ import annotations

import numbers
import warnings
from typing import Any, Literal

import numpy as np
import xarray as xr
from scipy.stats import qmc

from ..compiler.cache import digest
from ..errors import InputError, unknown
from ..evaluation import units
from ..evaluation.containers import floats
from ..evaluation.stale_units import set_unit
from .axes import check_axis_length
from .draws import DRAW, TYPED_UNIT
from .plan import SAMPLE

_METHODS = {"sobol": qmc.Sobol, "latin_hypercube": qmc.LatinHypercube}


def sample(
    count: int, *, method: Literal["sobol", "latin_hypercube"] = "sobol", seed: int = 0, **inputs: object
) -> dict[str, xr.DataArray]:
    """Space-filling samples of several inputs, for a design space too large for a grid.

    Draw all of a sweep's inputs in one call, since separate calls are correlated.

    Parameters
    ----------
    count : int
        How many samples. Sobol points are best balanced when it is a power of 2.
    method : {"sobol", "latin_hypercube"}, default "sobol"
        How the points are spread.
    seed : int, default 0
        The same seed gives the same points.
    **inputs : tuple or distribution
        For each input of the sweep, a range ``(low, high)`` or a ``scipy.stats`` distribution. To state its unit, pair
        it with one: ``(stats.norm(150, 15), "MPa")``.

    Returns
    -------
    dict of xarray.DataArray
        Each input along one ``sample`` dimension, to pass on as ``sweep(name, **samples)``.

    Examples
    --------
    >>> import sifgrid as sg
    >>> samples = sg.sample(8, a_over_c=(0.2, 2), a_over_t=(0.1, 0.8))
    >>> dict(samples["a_over_t"].sizes)
    {'sample': 8}
    """
    if method not in _METHODS:
        raise unknown("sampling method", method, _METHODS)
    for name, number, least in (("the number of samples", count, 1), ("seed", seed, 0)):
        if not isinstance(number, numbers.Integral) or number < least:
            raise InputError(f"{name} must be a whole number of at least {least}, not {number!r}.")
    check_axis_length(SAMPLE, count)
    if not inputs:
        raise InputError("sample needs at least one range or distribution.")
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "The balance properties")
        shares = _METHODS[method](len(inputs), rng=seed).random(count)
    drawn = {}
    for (name, value), share in zip(inputs.items(), shares.T, strict=True):
        spread, unit = _with_unit(name, value)
        attrs: dict[str, Any] = {"sampling_method": method, "sampling_seed": seed}
        attrs |= {"units": units.stored_unit(unit), TYPED_UNIT: unit} if unit else {}
        drawn[name] = xr.DataArray(_quantiles(name, spread, share), dims=SAMPLE, attrs=attrs)
    call = digest([(name, values.values[:16].tolist()) for name, values in drawn.items()])
    for values in drawn.values():
        values.attrs[DRAW] = call
        if "units" in values.attrs:
            set_unit(values, values.attrs["units"])
    return drawn


def _is_distribution(spread: Any) -> bool:
    return hasattr(spread, "ppf") or hasattr(spread, "icdf")


def _with_unit(name: str, value: Any) -> tuple[Any, str | None]:
    is_pair = isinstance(value, tuple | list) and len(value) == 2
    if not is_pair or not (_is_distribution(value[0]) or isinstance(value[0], tuple | list | np.ndarray)):
        return units.split(value)
    try:
        units.parse(unit := value[1] if isinstance(value[1], str) else units.spelling(value[1]))
    except (ValueError, TypeError, AttributeError):
        raise InputError(f"{name}: {value[1]!r} is not a unit that sifgrid knows.") from None
    spread, own = units.split(value[0])
    if own is not None:
        raise InputError(f"{name} states its unit twice.")
    return spread, unit


def _quantiles(name: str, spread: Any, share: Any) -> Any:
    if _is_distribution(spread):
        if np.isnan(values := spread.ppf(share) if hasattr(spread, "ppf") else spread.icdf(share)).any():
            raise InputError(f"{name}: the distribution's parameters are not valid.")
        return values
    ends = floats(name, spread)
    if ends.shape != (2,) or not np.isfinite(ends).all() or not ends[0] < ends[1]:
        raise InputError(f"{name} must be a finite range (low, high) or a scipy.stats distribution, not {spread!r}.")
    return ends[0] + share * (ends[1] - ends[0])
