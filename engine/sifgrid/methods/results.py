"""Lets a method take the dataset of a sweep in place of an array."""

from typing import Any

from ..errors import InputError
from ..evaluation.containers import is_a


def variable_of(value: Any, name: str) -> Any:
    """The variable `name` if `value` is a dataset, and otherwise `value` itself."""
    if not is_a(value, "xarray", "Dataset"):
        return value
    if name not in value:
        raise InputError(f"this dataset has no {name}. A sweep has K only when it is given loads and a size.")
    return value[name]
