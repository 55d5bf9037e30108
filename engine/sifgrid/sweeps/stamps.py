"""How a result that is read lazily knows that its file is still its own."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ..errors import InputError

Stamp = tuple[Any, Any]


def stamp_of(attrs: Mapping[str, Any]) -> Stamp:
    return attrs.get("study_digest"), attrs.get("engine_digest")


def replaced(path: Path) -> InputError:
    return InputError(
        f"{path} has been replaced or removed since this result was opened. To keep a result, call .load() on it first."
    )
