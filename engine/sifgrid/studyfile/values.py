"""Turns the value of an input in a study file into a number, an axis or a range."""

import math
from typing import Any, NamedTuple

import numpy as np

from ..compiler.stages import Array
from ..errors import InputError, unknown
from ..evaluation import units
from ..sweeps.axes import check_axis_length
from .schema import Spread, validate


class Range(NamedTuple):
    """An input without set values. `spread` is (low, high) or a distribution."""

    spread: Any
    unit: str | None


class Steps(NamedTuple):
    """An axis that is not built yet, so that a huge grid can be refused first."""

    start: float
    stop: float
    length: int
    logarithmic: bool
    unit: str | None

    def build(self) -> Any:
        if self.logarithmic:
            return measured(np.geomspace(self.start, self.stop, self.length), self.unit)
        values: Array = np.linspace(self.start, self.stop, self.length)
        # So that a/c = 1 is 1, and can be selected, and not 1.0000000000000002.
        if 1e-6 < (largest := abs(values).max()) < 1e12:
            values[1:-1] = values[1:-1].round(14 - math.ceil(math.log10(largest)))
        return measured(values, self.unit)


def measured(value: Any, unit: str | None) -> Any:
    return value if unit is None else units.Measured(value, unit)


def read_value(key: str, value: Any) -> Any:
    if not isinstance(value, dict):
        for item in value if isinstance(value, list) else [value]:
            if isinstance(item, bool) or not isinstance(item, int | float | str) or item != item:
                raise InputError(f"{key}: {item!r} is not a number. Give a number, a list, or {{ start, stop, num }}.")
        return value
    if "distribution" in value:
        return _distribution(key, dict(value))
    spread = validate(Spread, value, key)
    if spread.values is not None:
        if spread.model_fields_set - {"values", "unit"}:
            raise InputError(f"{key}: give either values, or start and stop.")
        return measured(spread.values, spread.unit)
    if spread.start is None or spread.stop is None or (spread.num and spread.step is not None):
        raise InputError(f"{key}: an axis needs start, stop, and either num or step.")
    return _steps(key, spread)


def _steps(key: str, spread: Spread) -> Steps | Range:
    try:
        given, own = units.split([spread.start, spread.stop, spread.step or 0])
    except InputError as error:
        raise InputError(f"{key}: {error}") from None
    if (own and spread.unit) or any(isinstance(item, str) or not math.isfinite(item) for item in given):
        raise InputError(
            f"{key}: start, stop and step must be finite numbers, with their unit stated once. List inf as a value."
        )
    (start, stop, step), unit, logarithmic = given, own or spread.unit, spread.spacing == "log"
    if logarithmic and (min(start, stop) <= 0 or spread.step is not None):
        raise InputError(f'{key}: spacing = "log" needs a start and a stop above 0, and num in place of step.')
    if spread.num is None and spread.step is None:
        from scipy import stats

        return Range(stats.loguniform(start, stop) if logarithmic else (start, stop), unit)
    length = spread.num or ((stop - start) / step + 1 if step else 0)
    if length < 1:
        raise InputError(f"{key}: a step of {step:g} never leads from {start:g} to {stop:g}, so the axis is empty.")
    check_axis_length(key, length)
    if abs(length - round(length)) > 1e-6 or (round(length) == 1 and start != stop):
        raise InputError(f"{key}: both ends are included, but these steps miss {stop:g}. Change stop, step or num.")
    return Steps(start, stop, round(length), logarithmic, unit)


def _distribution(key: str, parameters: dict[str, Any]) -> Range:
    from scipy import stats

    known = {name: kind for name, kind in vars(stats).items() if isinstance(kind, stats.rv_continuous)}
    name, unit = str(parameters.pop("distribution")), parameters.pop("unit", None)
    if name not in known:
        raise InputError(f"{key}: {unknown('distribution', name, known, 'Use a name from scipy.stats, such as norm')}")
    try:
        return Range(known[name](**{parameter: float(value) for parameter, value in parameters.items()}), unit)
    except (TypeError, ValueError):
        takes = ", ".join(filter(None, [known[name].shapes, "loc", "scale"]))
        raise InputError(f"{key}: {name} takes the numbers {takes}.") from None
