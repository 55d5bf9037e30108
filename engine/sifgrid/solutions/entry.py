"""A declaration as users and workers hold it: it prints itself, and can be sent to another process."""

import dataclasses
import functools
import os
import weakref
from collections.abc import Callable, Iterator
from typing import Any

from ..display import Viewable
from .declaration import Declaration
from .describe import as_text
from .growth import Transition
from .growth_faults import faults_of_growth

Recipe = tuple[Callable[..., "Solution"], tuple[Any, ...]]
# Neither is a field, so a copy of a solution never passes for the original.
_recipes: "weakref.WeakKeyDictionary[Solution, Recipe]" = weakref.WeakKeyDictionary()
_by_token: "weakref.WeakValueDictionary[str, Solution]" = weakref.WeakValueDictionary()


class Solution(Declaration, Viewable):
    """A crack in a part, as `solution` and `define` return it. It goes wherever the name of a solution does.

    Print it to read its inputs, equations, ranges, error and source. A notebook shows the same, with its sketch.

    Attributes
    ----------
    name, title, description, source : str
        What it is, and where its formulas come from.
    lengths : tuple of str
        Its lengths, in the order of a kernel's arguments. A call takes these in any one unit, or their ratios.
    angle : {"phi", "angle"} or None
        Its angle, which a call gives with a unit, as ``phi_deg`` or ``phi_rad``.
    load_names : tuple of str
        Its loads. `k` takes the value of each, and `beta` the name of one.
    options : dict
        The choices of each option. ``fit`` defaults to its first, and the others must be given.

    Examples
    --------
    >>> import sifgrid as sg
    >>> entry = sg.solution("hole_corner_crack")
    >>> entry.lengths, entry.angle
    (('a', 'c', 't', 'D', 'W'), 'phi')
    >>> entry.options
    {'cracks': (1, 2), 'fit': ('handbook', 'elasticity')}
    """

    transitions: tuple[Transition["Solution"], ...]

    def _faults(self) -> Iterator[str]:
        yield from super()._faults()
        yield from faults_of_growth(self)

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
