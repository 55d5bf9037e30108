"""Solutions from fits to a plane part: the record that `sifgrid.plane.fit` makes, and the formulas that read it."""

from __future__ import annotations

import functools
import math
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.polynomial import chebyshev

from ..maths.expr import Expr, lift
from ..maths.functions import clip, exp2, log2
from ..maths.polynomials import Polynomials, Terms, nested
from . import fitted
from .declaration import Limit, Shape

Record = Mapping[str, Any]


class Axis(NamedTuple):
    """A ratio's range, and its map to the variable of a series, which runs from −1 to 1.

    The variable is linear in ln((x − low + below)/(high − x + above)). So it is stretched near an end whose margin is
    small, as it must be where β is singular just beyond that end.
    """

    ratio: str
    low: float
    high: float
    below: float
    above: float

    @property
    def _ends(self) -> tuple[float, float]:
        span = self.high - self.low
        return math.log2(self.below / (span + self.above)), math.log2((span + self.below) / self.above)

    def variable(self, x: Any) -> Any:
        """For an array, or for an expression."""
        first, last = self._ends
        x, logarithm = (clip(x, self.low, self.high), log2) if isinstance(x, Expr) else (x, np.log2)
        odds = (x + (self.below - self.low)) / ((self.high + self.above) - x)
        return logarithm(odds) * (2 / (last - first)) - (last + first) / (last - first)

    def ratio_at(self, variable: np.ndarray) -> np.ndarray:
        first, last = self._ends
        odds = 2 ** (first + (last - first) * (variable + 1) / 2)
        x = (odds * (self.high + self.above) + self.low - self.below) / (1 + odds)
        return np.select([variable <= -1, variable >= 1], [self.low, self.high], np.clip(x, self.low, self.high))

    @property
    def limit(self) -> Limit:
        return Limit(self.ratio, self.low or None, self.high, tabulated=True)


def _in_powers(terms: Terms, first_axis: int) -> np.ndarray:
    """The coefficients of a Chebyshev series as an array, with powers in place of degrees from this axis on."""
    degrees = np.array([term[:-1] for term in terms])
    dense = np.zeros(degrees.max(0) + 1)
    dense[tuple(degrees.T)] = [term[-1] for term in terms]
    for axis, size in enumerate(dense.shape[first_axis:], start=first_axis):
        to_powers = np.array([np.pad(chebyshev.cheb2poly([0] * k + [1]), (0, size - 1 - k)) for k in range(size)])
        dense = np.moveaxis(np.moveaxis(dense, axis, -1) @ to_powers, -1, axis)
    return dense


def _terms_of(dense: np.ndarray) -> Terms:
    terms = [(*map(int, powers), float(dense[tuple(powers)])) for powers in np.argwhere(dense)]
    return terms or [(*[0] * dense.ndim, 0.0)]


def percent_span(errors: Sequence[Sequence[float]]) -> str:
    """From the lowest of these pairs of errors to the highest."""
    low, high = min(low for low, _ in errors), max(high for _, high in errors)
    digits = 2 if max(-low, high) >= 1e-3 else 3
    return f"{100 * low:+.{digits}f} to {100 * high:+.{digits}f}%".replace("-", "−")


class Series:
    """A sum of products of Chebyshev polynomials. Each term is its degree in every variable, and its coefficient.

    With y as 2 to the power of the sum, the value is sign·y or, if the sign is 0, floor·(y − 1/y)/2.
    """

    def __init__(self, record: Record) -> None:
        self.terms, self.sign, self.floor = record["terms"], record["sign"], record["floor"]

    @functools.cached_property
    def _factors(self) -> Polynomials:
        """What multiplies each degree of the first variable, in powers of the others. Those have low degrees."""
        return Polynomials([_terms_of(part) for part in _in_powers(self.terms, first_axis=1)])

    def at(self, variables: Sequence[Expr], is_repeated: bool) -> Expr:
        first, *others = variables
        if is_repeated and others:
            factors = self._factors.at(others)
        else:
            factors = [nested(others, terms) for terms in self._factors.each]
        twice, after, beyond = 2 * first, lift(0), lift(0)
        for factor in reversed(factors[1:]):  # Clenshaw's recurrence, which keeps its digits at any degree
            after, beyond = twice * after + (factor - beyond), after
        y = exp2(first * after + (factors[0] - beyond))
        return (y if self.sign > 0 else -y) if self.sign else self.floor / 2 * (y - 1 / y)


class Sums:
    """Several plain sums of products of Chebyshev polynomials, of low degree, on the same axes."""

    def __init__(self, axes: Sequence[Record], each: Sequence[Terms]) -> None:
        self.axes, self._each = [Axis(**axis) for axis in axes], each

    @functools.cached_property
    def _polynomials(self) -> Polynomials:
        return Polynomials([_terms_of(_in_powers(terms, first_axis=0)) for terms in self._each])

    def at(self, ratios: Sequence[Expr], is_repeated: bool) -> list[Expr]:
        variables, each = (
            [axis.variable(ratio) for axis, ratio in zip(self.axes, ratios, strict=True)],
            self._polynomials,
        )
        return each.at(variables) if is_repeated else [nested(variables, terms) for terms in each.each]


class Fits:
    """The series of a record, by load and tip."""

    def __init__(self, record: Record) -> None:
        self.record, self.axes = record, [Axis(**axis) for axis in record["axes"]]
        self.entries = {(entry["load"], entry["tip"]): entry for entry in record["betas"]}
        self._series = {
            (*key, part): Series(entry[part]) for key, entry in self.entries.items() for part in ("beta", "mode_II")
            if entry[part]
        }  # fmt: skip

    def _value(self, key: tuple[str, str, str], g: Shape, ratios: Sequence[Expr]) -> Expr:
        ratios = ratios or [axis.limit.value(g) for axis in self.axes]
        variables = [axis.variable(ratio) for axis, ratio in zip(self.axes, ratios, strict=True)]
        return self._series[key].at(variables, g.is_repeated)

    def beta(self, load: str, tip: str, g: Shape, ratios: Sequence[Expr] = ()) -> Expr:
        """`ratios` are the values along the axes, if they are not the shape's own ratios of those names."""
        return self._value((load, tip, "beta"), g, ratios)

    def mode_II(self, load: str, tip: str, g: Shape, ratios: Sequence[Expr] = ()) -> Expr:
        """A rough β of K_II. The record has one only where K_II is not small."""
        return self._value((load, tip, "mode_II"), g, ratios)

    def stated_error(self, load: str, tips: Sequence[str]) -> str:
        entries = [self.entries[load, tip] for tip in tips]
        span = percent_span([entry["error"] for entry in entries])
        floor = max(entry["beta"]["floor"] for entry in entries)
        share = f", as a share of √(β² + {floor:g}²), since β passes through 0" if floor else ""
        return f"{span} against {self.record['checking_solves']} fresh plane solves{share}"


@functools.cache
def shipped(name: str) -> Fits:
    """A fit that comes with the package."""
    return Fits(fitted.read(name))
