"""Samples a stress that is given as a function of x."""

import warnings
from collections.abc import Callable
from typing import Any

import numpy as np

from ..compiler.stages import Array
from ..errors import InputError
from ..evaluation import units
from ..evaluation.containers import floats
from .samples import Samples, scale_up_to

Function = Callable[[Array], Array]
SHORTEST, LONGEST = 2.0**-34, 2.0**24  # beyond any real crack, in any unit
_PROBES, _CLOSE_PROBES = 512, 2**14  # in each doubling of x; along a crack
_MOST_IN_A_DOUBLING, _TOLERANCE, _NARROWEST = 60_000, 1e-6, 1e-13


def on_array(stress: Callable[[Any], Any], x: Array) -> Any:
    try:
        return stress(x)
    except (TypeError, ValueError):  # written for one x at a time, with `math` or `if`
        return np.vectorize(stress, otypes=[float])(x)


def in_working_units(name: str, stress: Callable[[Any], Any], has_units: bool) -> Function:
    """Where a call states units, the user's function takes a quantity and returns one."""

    def plain(x: Array) -> Array:
        found, unit = units.split(on_array(stress, x))
        if unit is not None:
            raise InputError(f"the function {name} returns {unit}, but the lengths and loads state no units.")
        return np.broadcast_to(floats(name, found), x.shape)

    def measured(x: Array) -> Array:
        found, unit = units.split(stress(x * units.parse("m")))
        if unit is None:
            raise InputError(f"the lengths state units, so the function {name} must return a stress with its unit.")
        return np.broadcast_to(floats(name, found) * units.factor(name, unit, "stress"), x.shape)

    return measured if has_units else plain


def _as_far_as_it_goes(at: Function, x: Array) -> Array:
    """The values up to the first x at which the function fails, as an interpolator does beyond its data."""
    try:
        values = at(x)
    except InputError:
        raise
    except (ArithmeticError, LookupError, ValueError):
        if len(x) == 1:
            return np.zeros(0)
        first = _as_far_as_it_goes(at, x[: (half := len(x) // 2)])
        return first if len(first) < half else np.r_[first, _as_far_as_it_goes(at, x[half:])]
    return values[: np.argmin(np.r_[np.abs(values) < 1e100, False])]


def _probed(at: Function, x: Array) -> Samples:
    values = _as_far_as_it_goes(at, x)
    if 0 < len(values) < len(x):  # close in on where it ends
        good, bad, x = x[len(values) - 1], x[len(values)], x[: len(values)]
        for _ in range(40):
            middle = (good + bad) / 2
            good, bad = (middle, bad) if len(_as_far_as_it_goes(at, np.array([middle]))) else (good, middle)
        if good > x[-1]:
            x, values = np.r_[x, good], np.r_[values, at(np.array([good]))]
    return Samples(x[: len(values)], values)


def _refined(at: Function, first: Samples, tolerance: float, most: int) -> Samples:
    """Halves each interval whose middle is off its chord. It ends where the function is too rough to follow."""
    (x, stress), end = first, first.x[-1]
    found = [first]
    cells = np.stack([x[:-1], x[1:], stress[:-1], stress[1:], tolerance * scale_up_to(first, x[1:])])
    counts = np.zeros(4096, int)  # by binary exponent
    while cells.size:
        middle = (cells[0] + cells[1]) / 2
        values = _as_far_as_it_goes(at, middle)
        counts += np.bincount(doubling := np.frexp(middle)[1] + 2048, minlength=len(counts))
        is_lost = (counts[doubling] > most) | (np.arange(len(middle)) >= len(values))
        end = min(end, cells[0, is_lost].min(initial=end))
        cells, middle = cells[:, : len(values)], middle[: len(values)]
        is_rough = (np.abs(values - (cells[2] + cells[3]) / 2) > cells[4]) & (middle < end)
        (low, high, left, right, allowed), middle, values = cells[:, is_rough], middle[is_rough], values[is_rough]
        found.append(Samples(middle, values))
        halves = np.array([[low, middle], [middle, high], [left, values], [values, right], [allowed, allowed]])
        cells = halves.transpose(0, 2, 1).reshape(5, -1)
        cells = cells[:, cells[1] - cells[0] > _NARROWEST * np.maximum(cells[1], x[1])]
    x, stress = map(np.concatenate, zip(*found, strict=True))
    order = np.argsort(x)[: np.count_nonzero(x <= end)]
    return Samples(x[order], stress[order])


def _probes(lengths: Array | None) -> Array:
    if lengths is None:
        return np.r_[0, SHORTEST * np.exp2(np.arange(np.log2(LONGEST / SHORTEST) * _PROBES + 1) / _PROBES)]
    longest = lengths.max(initial=0) or SHORTEST
    shortest = max(lengths[lengths > 0].min(initial=longest), 1e-9 * longest)
    beyond = np.geomspace(shortest, longest, 2 + int(np.log(longest / shortest) * _CLOSE_PROBES))
    return np.unique(np.r_[np.linspace(0, shortest, _CLOSE_PROBES), beyond])


def sampled(name: str, at: Function, lengths: Array | None = None) -> Samples:
    """From x = 0 for as far as the function has finite values that samples can follow.

    The range is the same for every call, unless the cracks' `lengths` are known. Those are then searched closely.
    """
    x = _probes(lengths)
    with np.errstate(all="ignore"), warnings.catch_warnings():
        warnings.simplefilter("ignore", RuntimeWarning)
        try:
            at(x[:2])
        except InputError:
            raise
        except (ArithmeticError, LookupError, TypeError, ValueError) as error:
            raise InputError(f"the function {name} cannot be evaluated at x = 0: {error}") from None
        if len((first := _probed(at, x)).x) < 2:
            raise InputError(f"the function {name} is not finite at x = 0.")
        return _refined(at, first, _TOLERANCE, _MOST_IN_A_DOUBLING)
