"""Lets an object show itself in a notebook, with no import of the layers above it that draw it."""

from collections.abc import Callable
from typing import ClassVar


class Viewable:
    _view: ClassVar[Callable[[object], str]]  # the package sets it, as it stands above every layer

    def _repr_html_(self) -> str:
        return Viewable._view(self)
