"""Reads and checks a stress that is given as samples (x, σ)."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from ..compiler.stages import Array
from ..errors import InputError
from ..evaluation import units
from ..evaluation.containers import apply, floats, is_a
from ..evaluation.status import complain
from ..solutions.entry import Solution


class Samples(NamedTuple):
    x: Array
    stress: Array


def sample_pair(stress: Any) -> tuple[Any, Any] | None:
    if is_a(stress, "pandas", "DataFrame") or is_a(stress, "xarray", "Dataset"):
        raise InputError("stress is a whole table. Give its two columns as samples (x, σ).")
    if _has_labels(stress) and stress.ndim == 1:
        series = is_a(stress, "pandas", "Series")
        x = stress.index if series else stress[stress.dims[0]]
        if _counts_rows(x, stress.name) or not (series or x.name in stress.coords):
            raise InputError(
                "the stress is labelled by what look like row numbers, and not by x. Give samples (x, σ), or label it "
                'with an index named "x". For polynomial coefficients, give a list.'
            )
        return x.to_numpy() if series else x, stress
    if isinstance(stress, list | tuple) and len(stress) == 2 and all(np.ndim(part) == 1 for part in stress):
        _check_not_rows(stress)
        return stress[0], stress[1]
    return None


def _check_not_rows(pair: Any) -> None:
    """Two pairs of numbers may be two rows (x, σ). Only a tuple of two lists or arrays is surely the two columns."""
    if any(len(part) != 2 or _has_labels(part) or units.split(part)[1] for part in pair):
        return
    (x1, stress1), (x2, stress2) = pair
    as_documented = isinstance(pair, tuple) and not any(isinstance(part, tuple) for part in pair)
    if not as_documented and stress1 != x2:  # if those two are equal, so are the two readings
        raise InputError(
            "the stress could be two rows (x, σ), or a column of x and a column of σ. Give a tuple of two lists, with "
            f"x first: ([{x1}, {x2}], [{stress1}, {stress2}]) if these are rows, or ([{x1}, {stress1}], [{x2}, "
            f"{stress2}]) if they are columns."
        )


def _has_labels(value: Any) -> bool:
    return is_a(value, "pandas", "Series") or is_a(value, "xarray", "DataArray")


def _counts_rows(index: Any, column: Any) -> bool:
    """Unnamed whole numbers do if they mostly go up in ones, or label a table's column, whose rows may be thinned."""
    labels = np.asarray(index)
    if index.name not in (None, "index", "dim_0") or labels.dtype.kind not in "iu" or labels.size < 2:
        return False
    return bool(labels.min() >= 0 and (column is not None or np.median(np.diff(np.sort(labels))) <= 1))


def _paired(samples: Mapping[str, Any]) -> tuple[Any, ...]:
    return tuple(samples.values())


def _unmasked(column: Any) -> Any:
    return np.ma.filled(column.astype(float), np.nan) if isinstance(column, np.ma.MaskedArray) else column


def read_samples(x: Any, stress: Any) -> Samples:
    """The two columns in order of x. If both are labelled, they are matched by their labels."""
    pair = {"x": x, "stress": stress}
    if _has_labels(x) and _has_labels(stress) and len({part.dims for part in (x, stress) if hasattr(part, "dims")}) < 2:
        x, stress = apply(_paired, pair, dict.fromkeys(pair, np.float64))
    x, stress = (floats(name, _unmasked(column)) for name, column in (("x", x), ("stress", stress)))
    if x.shape != stress.shape or x.size < 2 or not np.isfinite([x, stress]).all():
        gaps = np.flatnonzero(~np.isfinite(x + stress) if x.shape == stress.shape else False)
        which = f" Sample {gaps[0] + 1} is missing, masked or infinite." if len(gaps) else ""
        raise InputError(
            f"the stress samples (x, σ) must be two equally long lists of at least two finite numbers.{which}"
        )
    if x[0] > x[-1]:
        x, stress = x[::-1], stress[::-1]
    if (backwards := np.flatnonzero(np.diff(x) < 0)).size:
        raise InputError(f"the stress samples must be in order of x, but sample {backwards[0] + 2} turns back.")
    return Samples(x.copy(), stress.copy())


def from_zero(samples: Samples) -> Samples:
    """Without what lies before x = 0."""
    x, stress = samples
    first = max(int(np.searchsorted(x, 0, "right")) - 1, 0)
    return Samples(np.r_[0, x[first + 1 :]], np.r_[np.interp(0, x[first:], stress[first:]), stress[first + 1 :]])


def integral(samples: Samples, ends: Array) -> Array:
    """∫σ·dx from the first sample."""
    x, stress = samples
    widths = np.diff(x)
    slopes = np.divide(np.diff(stress), widths, out=np.zeros_like(widths), where=widths > 0)
    areas = np.r_[0, np.cumsum(widths * (stress[1:] + stress[:-1]) / 2)]
    piece = np.clip(np.searchsorted(x, ends) - 1, 0, len(widths) - 1)
    past = ends - x[piece]
    return np.asarray(areas[piece] + past * (stress[piece] + slopes[piece] * past / 2))


def scale_up_to(samples: Samples, ends: Array) -> Array:
    """What tolerances are a share of: the largest |σ| so far, or a little of what soon follows, if more."""
    largest = np.maximum.accumulate(np.abs(samples.stress))
    return np.asarray(
        np.maximum(np.interp(ends, samples.x, largest), 1e-3 * np.interp(2 * ends, samples.x, largest)) + 1e-200
    )


def check_covered(x: Array, centred: bool, sizes: Array) -> None:
    longest = sizes.max(initial=0)
    start = -longest if centred else 0
    if longest and (x[0] > start + 1e-12 * longest or x[-1] < longest * (1 - 1e-12)):
        raise InputError(
            f"the crack runs from x = {start:g} to {longest:g}, past the stress samples, which cover {x[0]:g} to "
            f"{x[-1]:g}. Samples are never extrapolated."
        )


def check_scale(entry: Solution, x: Array, name: str, across: Array, outside: str) -> None:
    """Samples far beyond the part are likely in another unit. They may be right, so this never raises."""
    if outside in ("warn", "raise") and 0 < 5 * (most := across.max(initial=0)) < x[-1]:
        complain(
            "warn",
            f"{entry.name}: the stress samples run to {x[-1] / most:.3g} times {name}. Check that x is a length, in "
            "the unit of the others.",
        )
