"""One repeat of a load history, as counted cycles in their order."""

import functools
import hashlib
from dataclasses import dataclass, field

import numpy as np

from ....compiler.stages import Array


@dataclass(frozen=True, eq=False, repr=False)
class Spectrum:
    """Its loads are multiples of those that the call gives. Two spectra with the same numbers are equal.

    With one column, all the loads that cycle follow it, and no valley is above its peak. With a column for each of
    `loads`, a row holds every load at the two instants of one cycle, and either may have the larger K.
    """

    peaks: Array  # rows by columns
    valleys: Array
    counts: Array  # of each row's cycles, all above 0
    loads: tuple[str, ...] = ()
    # For several columns: rows of a weight for each, and then the share of the damage that is lost under that
    # weighted sum, because the cycles were counted on another.
    miscounts: Array = field(default_factory=lambda: np.empty((0, 0)))

    @property
    def cycles(self) -> float:
        return float(self.counts.sum())

    @functools.cached_property
    def digest(self) -> str:
        """The SHA-256 of the loads' names and of all the numbers."""
        found = hashlib.sha256(repr((self.loads, self.peaks.shape)).encode())
        for array in (self.peaks, self.valleys, self.counts, self.miscounts):
            found.update(np.ascontiguousarray(array, "<f8").ravel().data)
        return found.hexdigest()

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Spectrum) and self.digest == other.digest

    def __hash__(self) -> int:
        return hash(self.digest)

    def __repr__(self) -> str:
        return f"Spectrum({self.cycles:,.12g} cycles, {self.digest[:16]})"
