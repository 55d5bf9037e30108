"""What a user should be told about a life, though its status is valid."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ...evaluation.question import Question
from ...solutions.entry import Solution
from .settings import Settings

_NO_OVERLOAD = "there is no block and no sequence, so the amplitude is constant and retardation changes nothing."


def notes_on(question: Question, solution: Solution, numbers: Mapping[str, Any]) -> list[str]:
    settings = question.settled if isinstance(question.settled, Settings) else Settings()
    models = np.asarray(numbers.get("retardation", "none"))
    is_idle = not settings.histories and bool(np.any(models != ("none" if models.dtype.kind in "OUT" else -1)))
    return [_NO_OVERLOAD] * is_idle + [
        f"{load.name} goes below zero, but {load.pushed_by} cannot pull, so it is clipped to zero there."
        for load in solution.loads
        if load.pushed_by and load.cycles and load.name in numbers
        if _is_anywhere(np.not_equal, numbers[load.name]) and _reverses(load.name, settings, numbers)
    ]


def _is_anywhere(compare: np.ufunc, value: Any) -> bool:
    """Whether it compares so with 0. What is no number is refused elsewhere."""
    array = np.asarray(value)
    return array.dtype.kind in "fiu" and bool(compare(array, 0).any())


def _reverses(load: str, settings: Settings, numbers: Mapping[str, Any]) -> bool:
    if settings.columns and load not in settings.columns:
        return False
    column = settings.columns.index(load) if settings.columns else 0
    ends = [end[:, column].min() for spectrum in settings.histories for end in (spectrum.valleys, spectrum.peaks)]
    return _is_anywhere(np.less, ends or numbers.get("stress_ratio", 0))
