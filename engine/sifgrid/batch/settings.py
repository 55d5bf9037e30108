"""The settings of a batch's rows, such as a load history for each. Every file is read once."""

import os
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ..compiler.stages import Array
from ..errors import InputError
from ..evaluation import units
from ..evaluation.question import Question
from ..evaluation.several import Several

Settle = Callable[[Mapping[str, Any]], Question]


class Remembered:
    """A `Reader` that keeps each result and each error. It looks for a file in `folder` too."""

    def __init__(self) -> None:
        self.folder = Path()
        self._found: dict[tuple[Any, ...], Any] = {}

    def __call__(self, function: Callable[..., Any], name: str, *arguments: Any) -> Any:
        if (key := (function, name, *map(_key, arguments))) not in self._found:
            is_beside = not os.path.exists(name) and os.path.exists(self.folder / name)
            try:
                self._found[key] = function(self.folder / name if is_beside else name, *arguments)
            except InputError as error:
                self._found[key] = error
        if isinstance(found := self._found[key], InputError):
            raise InputError(str(found))
        return found


def _key(argument: Any) -> Any:
    """Of the rows' loads, a reader heeds only their names, their units and whether they are 1."""
    if not isinstance(argument, Mapping):
        return argument
    loads = {name: units.split(value) for name, value in argument.items()}
    return tuple((name, unit, bool(np.all(values == 1))) for name, (values, unit) in loads.items())


class Run(NamedTuple):
    """Rows that one kernel can run together."""

    question: Question
    places: Array  # among the rows given
    numbers: dict[str, Array]  # of each row's own table


def runs(settle: Settle, texts: Mapping[str, Array], count: int, reject: Callable[[Array, str], None]) -> Iterator[Run]:
    """`texts` hold each row's setting, for those that may differ. A file that cannot be read spoils only its rows."""
    places: dict[tuple[str, ...], list[int]] = {}
    for place, own in enumerate(zip(*texts.values(), strict=True)):
        places.setdefault(own, []).append(place)
    if len(places) < 2:
        yield Run(settle({name: column[0] for name, column in texts.items()}), np.arange(count), {})
        return
    alike: dict[Any, list[int]] = {}
    for own, chosen in places.items():
        try:
            question = settle(dict(zip(texts, own, strict=True)))
        except InputError as error:
            reject(np.array(chosen), str(error).rstrip("."))
        else:
            code = question.settled and question.settled.without_tables()
            alike.setdefault((code, *question.counted_in.values()), []).extend(chosen)
    for chosen in alike.values():
        distinct = {name: np.unique(column[chosen], return_inverse=True) for name, column in texts.items()}
        question = settle({name: Several(tables) for name, (tables, _) in distinct.items()})
        yield Run(question, np.array(chosen), {name: numbers for name, (_, numbers) in distinct.items()})
