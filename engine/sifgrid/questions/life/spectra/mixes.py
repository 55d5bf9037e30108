"""Counts several loads together, on one weighted sum of them, and finds what that loses under any other."""

import itertools
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ....compiler.stages import Array
from ....errors import InputError, unknown
from .columns import role_of
from .counting import Places, count_cycles

_MOST_MIXES = 48
_MOST_STEPS = 12  # between one load alone and another alone
_EXCERPT, _STRETCHES = 60_000, 12  # the samples on which the weights are chosen, and the pieces that they come in
_OPPOSED = 0.05  # how much a mix of loads with opposite signs counts in the choice, since K seldom has one
_ROUNDING = 1e-9


def read_weights(count_on: Any, loads: Sequence[str]) -> Array:
    """From a load's name, a mapping of weights, or text such as `tension=1, bearing=0.4`."""
    usage = f"count_on must be a load's name or weights such as '{loads[0]}=1, {loads[1]}=0.5', not {count_on!r}."
    if isinstance(count_on, str):
        terms = (term.partition("=") for term in count_on.split(","))
        count_on = {name.strip(): weight if equals else 1 for name, equals, weight in terms}
    if not isinstance(count_on, Mapping):
        raise InputError(usage)
    count_on = {role_of(str(name), loads).load or name: weight for name, weight in count_on.items()}
    for name in count_on:
        if name not in loads:
            raise InputError(f"count_on: {unknown('column', name, loads)}")
    try:
        weights = np.array([float(count_on.get(load, 0)) for load in loads])
    except (TypeError, ValueError):
        raise InputError(usage) from None
    if not np.isfinite(weights).all() or not weights.any():
        raise InputError("the weights of count_on must be finite, and not all 0.")
    return weights


def _lattice(loads: int, steps: int) -> list[tuple[int, ...]]:
    """Whole weights whose sizes add up to `steps`. Of a mix and its negative, which count alike, only one is listed."""
    found: list[tuple[int, ...]] = []
    for chosen in itertools.combinations_with_replacement(range(loads), steps):
        sizes = np.bincount(chosen, minlength=loads).tolist()
        found += itertools.product(*((n, -n) if n and i > chosen[0] else (n,) for i, n in enumerate(sizes)))
    return found


def _even_mixes(loads: int) -> Array:
    mixes = [*_lattice(loads, 1), (1,) * loads]
    for steps in range(2, _MOST_STEPS + 1):
        if len(finer := _lattice(loads, steps)) > _MOST_MIXES:
            break
        mixes = finer
    return np.array(mixes) / np.abs(mixes).sum(axis=1, keepdims=True)


def _summed(columns: Sequence[Array], weights: Array) -> Array:
    """Not by a matrix product, whose rounding may differ between equal rows and so break a tie."""
    total = weights[0] * columns[0]
    for weight, column in zip(weights[1:], columns[1:], strict=True):
        total += weight * column
    return np.asarray(total)


def _damage(ranges: Array) -> float:
    """The sum of their cubes."""
    sizes = np.abs(ranges)
    return float((sizes * sizes * sizes).sum())


def _true_damage(columns: Sequence[Array], mix: Array, counts: int) -> float:
    total = _summed(columns, mix)
    peaks, valleys = count_cycles(total, counts)
    return _damage(total[peaks] - total[valleys])


def _losses(columns: Sequence[Array], pairs: tuple[Places, Places], mixes: Array, true: Array) -> Array:
    """The share of each mix's `true` damage that the pairs miss. Loads that cancel have none to miss."""
    ranges = [column[pairs[0]] - column[pairs[1]] for column in columns]
    found = np.array([_damage(_summed(ranges, mix)) for mix in mixes])
    return np.divide(true - found, true, out=np.zeros(len(true)), where=true > _ROUNDING**3)


def _excerpt(columns: Sequence[Array]) -> Sequence[Array]:
    """Stretches spread through a long history, and those about each load's extremes."""
    size, length = len(columns[0]), _EXCERPT // _STRETCHES
    if size <= 2 * _EXCERPT:
        return columns
    extremes = [int(find(column)) - length // 2 for column in columns for find in (np.argmax, np.argmin)]
    starts = np.clip([*np.linspace(0, size, _STRETCHES).astype(int), *extremes], 0, size - length)
    places = np.unique(starts[:, None] + np.arange(length))
    return [column[places] for column in columns]


def _least_lossy(columns: Sequence[Array], mixes: Array, counts: int) -> Array:
    true = np.array([_true_damage(columns, mix, counts) for mix in mixes])
    importance = np.where((mixes >= 0).all(axis=1), 1, _OPPOSED)

    def cost(weights: Array) -> float:
        losses = _losses(columns, count_cycles(_summed(columns, weights), counts), mixes, true)
        return round(float((importance * losses**2).sum()), 12)

    return min(mixes, key=lambda weights: (cost(weights), bool((weights < 0).any())))


def count_together(columns: Sequence[Array], weights: Array | None) -> tuple[Places, Places, Array]:
    """The places of each cycle's two instants, and the rows of `Spectrum.miscounts`."""
    spans = np.array([np.ptp(column) for column in columns])
    varying = np.flatnonzero(spans)
    if len(varying) < 2:
        return *count_cycles(_summed(columns, spans if weights is None else weights)), np.empty((0, 0))
    even = _even_mixes(len(varying))
    mixes = np.zeros((len(even), len(columns)))
    mixes[:, varying] = even / spans[varying]
    counts = 3 * len(mixes)
    if weights is None:
        weights = _least_lossy(_excerpt(columns), mixes, counts)
    else:
        weights = weights * (spans > 0)
        if weights.any():
            mixes = np.vstack([mixes, weights / np.abs(weights * spans).sum()])
    pairs = count_cycles(_summed(columns, weights), counts)
    true = np.array([_true_damage(columns, mix, counts) for mix in mixes])
    return *pairs, np.column_stack([mixes, _losses(columns, pairs, mixes, true)])
