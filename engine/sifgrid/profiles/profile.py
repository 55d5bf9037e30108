"""A profile as a call holds it, with the tables that kernels read."""

import functools
import hashlib
import threading
from typing import Any

import numpy as np

from ..compiler.stages import Array
from ..errors import InputError
from . import by_length, inner
from .samples import Samples, from_zero
from .thinning import thinned

INNER = "inner"
TABLES = ("legendre", "tip", INNER)
_RECORDED = 200  # samples, all of which a result records
_building = threading.Lock()


@functools.lru_cache(maxsize=32)
def _tables_of(digest: str) -> dict[str, Array]:
    """Shared by equal profiles, so that a loop of calls builds them once."""
    return {}


class Profile:
    """Its samples are in the call's working units. They go on beyond any part if it `is_endless`, as a function is."""

    def __init__(self, name: str, samples: Samples, source: str = "", is_endless: bool = False) -> None:
        self.name, self.samples, self.source, self.is_endless = name, samples, source, is_endless
        self.digest = hashlib.sha256(np.array(samples).tobytes()).hexdigest()
        self._tables = _tables_of(self.digest)
        if not samples.x[-1] > max(samples.x[0], 0):
            raise InputError(f"{source or name} covers no x above 0, where the crack is.")

    def __reduce__(self) -> Any:
        return Profile, (self.name, self.samples, self.source, self.is_endless)

    def table(self, kind: str) -> Array:
        with _building:
            if kind not in self._tables:
                self._tables[kind] = self._built(kind)
            return self._tables[kind]

    def _built(self, kind: str) -> Array:
        x = self.samples.x
        if kind == INNER:
            return inner.table(thinned(from_zero(self.samples) if x[0] < 0 else self.samples))
        if x[0] > 1e-12 * x[-1]:
            raise InputError(
                f"{self.source or self.name} starts {x[0] / x[-1]:.2g} of the way along its x, but the crack starts at "
                "x = 0, which is at the bore or the cracked face. If x is measured from elsewhere, such as a hole's "
                "centre, shift it. Otherwise add a sample at 0, since samples are never extrapolated."
            )
        return by_length.table(thinned(from_zero(self.samples)), "tip" if kind == "tip" else "legendre")

    def record(self) -> dict[str, Any]:
        found: dict[str, Any] = {"source": self.source} if self.source else {}
        if len(self.samples.x) <= _RECORDED:
            found |= {name: column.tolist() for name, column in self.samples._asdict().items()}
        return found | {"samples": len(self.samples.x), "sha256": self.digest}
