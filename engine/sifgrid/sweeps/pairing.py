"""Makes one axis of several inputs, whose values go together and are not crossed."""

import itertools
from collections.abc import Collection, Mapping, Sequence
from typing import Any

import numpy as np

from ..compiler.stages import Array
from ..errors import InputError, unknown
from ..evaluation.containers import is_a
from ..evaluation.geometry import spoken
from ..evaluation.names import canonical
from ..evaluation.warning import warn
from .plan import CASE, SAMPLE

Paired = Sequence[str] | Sequence[Sequence[str]] | Mapping[str, Sequence[str]] | None
Groups = dict[str, tuple[str, ...]]  # for each paired axis, the inputs along it


def read_groups(paired: Paired) -> Groups:
    """An axis that is not given a name has that of its first input."""
    if paired is None:
        return {}
    if isinstance(paired, Mapping):
        listed: list[Any] = list(paired.values())
    else:
        listed = list(paired) if isinstance(paired, list | tuple) and not any(map(_is_text, paired)) else [paired]
    if not all(isinstance(group, list | tuple) and len(group) > 1 and all(map(_is_text, group)) for group in listed):
        raise InputError(f'paired must name two or more inputs for each axis, as in ["a", "c"], not {paired!r}.')
    groups = [tuple(map(canonical, group)) for group in listed]
    names = [name for group in groups for name in group]
    for name in (name for name in names if names.count(name) > 1):
        raise InputError(f"paired names {name} twice, but an input can lie along only one axis.")
    return dict(zip(paired if isinstance(paired, Mapping) else [group[0] for group in groups], groups, strict=True))


def _is_text(value: Any) -> bool:
    return isinstance(value, str)


def check_groups(groups: Groups, given: Mapping[str, Any], arrays: Mapping[str, Array], taken: Collection[str]) -> None:
    """`taken` are the names that a new axis cannot have."""
    for axis, group in groups.items():
        for name in group:
            if name not in arrays:
                raise unknown("input in paired", name, [key for key in arrays if ": " not in key])
            if not arrays[name].ndim:
                raise InputError(f"{name} is a single value, so it cannot be paired. Give a list, or leave it out.")
            if getattr(given[name], "dims", None) == (SAMPLE,):
                raise InputError(f"{name} is sampled, and all samples lie along one axis already. Leave it unpaired.")
        if len({len(arrays[name]) for name in group}) > 1:
            lengths = spoken(f"{name} has {len(arrays[name])}" for name in group)
            raise InputError(f"paired inputs need the same number of values, but {lengths}.")
        _check_labels_agree({name: given[name] for name in group})
        if axis not in group:
            _check_new_name(axis, {*arrays, *taken})
        elif len(set(arrays[axis].tolist())) < len(arrays[axis]):
            raise InputError(
                f"{axis} repeats a value, so it cannot label the paired axis. Put another input first, or name the "
                f"axis, as in paired={{'point': {list(group)}}}."
            )


def _check_new_name(axis: Any, taken: Collection[str]) -> None:
    if not isinstance(axis, str) or not axis.isidentifier() or not axis.isascii() or axis.startswith("_"):
        raise InputError(f"{axis!r} cannot name a paired axis. Use letters, digits and underscores, as in 'level'.")
    if axis in (*taken, CASE, SAMPLE, "solution", "status", "beta_status") or "_of_" in axis or "_over_" in axis:
        raise InputError(f"{axis!r} could be mistaken for an input or a result. Give the paired axis another name.")


def _labels(value: Any) -> tuple[Any, Any] | None:
    """The dimension of a 1-D DataArray or Series, and its index if it has one."""
    if is_a(value, "xarray", "DataArray") and value.ndim == 1:
        return value.dims[0], value.indexes.get(value.dims[0])
    return (value.index.name, value.index) if is_a(value, "pandas", "Series") else None


def _check_labels_agree(values: Mapping[str, Any]) -> None:
    """Inputs are paired by position, which must not contradict their labels."""
    labelled = {name: labels for name, value in values.items() if (labels := _labels(value)) and labels[1] is not None}
    for (name, (dim, index)), (other, (its_dim, its_index)) in itertools.combinations(labelled.items(), 2):
        if dim == its_dim and not index.equals(its_index):
            raise InputError(f"{name} and {other} are paired, but they have different labels. Align them first.")


def warn_of_crossing(given: Mapping[str, Any], dim_of: Mapping[str, str]) -> None:
    """Other calls pair labelled inputs that share a dimension, so a user may expect that of a sweep."""
    sharing: dict[tuple[Any, int], list[str]] = {}
    for name in dim_of:
        if (labels := _labels(given[name])) and (length := np.size(given[name])) > 1:
            sharing.setdefault((labels[0], length), []).append(name)
    for (dim, _), names in sharing.items():
        if len({dim_of[name] for name in names}) > 1:
            warn(
                f"{spoken(names)} share {'an index' if dim is None else f'the dimension {dim!r}'}, but a sweep crosses "
                f"them, giving every combination. To keep their values together as sifgrid.k does, add paired={names}. "
                "To cross them without this warning, give their .values."
            )
