"""Makes an axis of several tables, such as load histories. The axis holds their labels, and the question the tables."""

import os
from collections.abc import Collection, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from ..compiler.stages import Array
from ..errors import InputError
from ..evaluation.containers import is_a
from ..evaluation.geometry import spoken
from ..evaluation.question import Question
from ..evaluation.several import Several, array_of_tables


def table_axes(
    question: Question, settings: Mapping[str, Any], loads: Collection[str]
) -> tuple[dict[str, Any], dict[str, Array], dict[str, str]]:
    """The settings with `Several` for each that is an axis, the labels along those, and the axis that each follows."""
    found, labels, followed = dict(settings), {}, {}
    for name in (name for name in question.files if name in settings):
        if (tables := _labelled(question, name, settings[name], loads)) is not None:
            found[name], labels[name] = Several(tables.values(), tables), np.array(list(tables), object)
    for name, leaders in question.follows.items():
        if isinstance(value := settings.get(name), Mapping) or array_of_tables(value, 0) is not None:
            followed[name] = leader = _leader(name, leaders, labels)
            labels[name] = _in_order(name, value, leader, labels[leader].tolist())
            distinct = dict.fromkeys(labels[name].tolist())
            found[name] = Several(distinct, distinct)
    return found, labels, followed


def numbers_of(question: Question, name: str, labels: Array) -> Array:
    """The number of the table that each label stands for."""
    places = {label: place for place, label in enumerate(question.tables(name).labels)}
    return np.array([places[label] for label in labels.tolist()], float)


def _labelled(question: Question, name: str, value: Any, loads: Collection[str]) -> dict[str, Any] | None:
    if isinstance(value, Mapping):
        if not value or (question.is_one_table and question.is_one_table(name, value, loads)):
            return None
        labels, tables = list(map(str, value)), list(value.values())
    elif (array := array_of_tables(value, question.several[name])) is None:
        return None
    elif array.ndim != 1:
        raise InputError(f"{name} has {array.ndim} dimensions. A sweep takes one table or a list of them.")
    else:
        tables = list(np.asarray(array, object))
        labels = _index_of(array) or _names(name, tables)
    for label in (label for label in labels if labels.count(label) > 1):
        raise InputError(f"{name} has {label!r} twice, so that cannot label its axis. Give a mapping of names.")
    return dict(zip(labels, tables, strict=True))


def _index_of(array: Any) -> list[str]:
    """The labels of a Series or a DataArray, if they are text."""
    if is_a(array, "xarray", "DataArray"):
        array = array.to_series()
    index = list(array.index) if is_a(array, "pandas", "Series") else []
    return index if all(isinstance(label, str) for label in index) else []


def _names(name: str, tables: Sequence[Any]) -> list[str]:
    """As little of the paths as tells them apart. Tables that are no files are numbered."""
    for shorten in (lambda path: path.stem, lambda path: path.name, _with_folder, Path.as_posix):
        labels = [
            shorten(Path(table)) if isinstance(table, str | os.PathLike) else f"{name}_{number}"
            for number, table in enumerate(tables, 1)
        ]
        if len(set(labels)) == len(labels):
            break
    return labels


def _with_folder(path: Path) -> str:
    return f"{path.parent.name}/{path.stem}"


def _leader(name: str, leaders: Sequence[str], labels: Collection[str]) -> str:
    for leader in (leader for leader in leaders if leader in labels):
        return leader
    raise InputError(f"{name} can have several values only along an axis of {spoken(leaders, 'or')}. Give it one.")


def _in_order(name: str, value: Any, leader: str, labels: list[str]) -> Array:
    if index := _index_of(value):
        value = dict(zip(index, np.asarray(value), strict=True))
    if isinstance(value, Mapping):
        if set(value) != set(labels):
            raise InputError(f"{name} names {spoken(map(repr, value))}, but {leader} has {spoken(map(repr, labels))}.")
        value = [value[label] for label in labels]
    if np.size(value) != len(labels) or np.ndim(value) != 1:
        raise InputError(f"{name} needs one value, or one for each of the {len(labels)} of {leader}.")
    return np.array([str(item) for item in np.asarray(value, object)], object)
