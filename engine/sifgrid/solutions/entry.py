"""A declaration as users and workers hold it: it prints itself, and can be sent to another process."""

import dataclasses
import functools
import os
import weakref
from collections.abc import Callable
from typing import Any

from .declaration import Declaration
from .describe import as_text

Recipe = tuple[Callable[..., "Solution"], tuple[Any, ...]]
# Neither is a field, so a copy of a solution never passes for the original.
_recipes: "weakref.WeakKeyDictionary[Solution, Recipe]" = weakref.WeakKeyDictionary()
_by_token: "weakref.WeakValueDictionary[str, Solution]" = weakref.WeakValueDictionary()


class Solution(Declaration):
    def __repr__(self) -> str:
        return as_text(self)

    def sent_as(self, make: Callable[..., "Solution"], *arguments: Any) -> "Solution":
        """Send a worker this call in place of the fields, whose functions may not pickle."""
        _recipes[self] = make, arguments
        return self

    @functools.cached_property
    def _token(self) -> str:
        _by_token[token := os.urandom(16).hex()] = self
        return token

    def __reduce_ex__(self, protocol: Any) -> Any:
        fields = tuple(getattr(self, field.name) for field in dataclasses.fields(self))
        return _received, (self._token, *_recipes.get(self, (Solution, fields)))


def _received(token: str, make: Callable[..., Solution], arguments: tuple[Any, ...]) -> Solution:
    """Every task brings the solution again. As one object, it is traced once."""
    return _by_token.get(token) or _by_token.setdefault(token, make(*arguments))


@functools.cache
def without_geometry(name: str) -> Solution:
    """Stands in for a solution in methods that need none, and names them in messages."""
    return Solution(name, "", lengths=(), description="", loads=(), formulas=(), source="", typical={}, grows=())
