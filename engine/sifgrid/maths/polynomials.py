"""Long polynomials in several variables, as the fits have them."""

import functools
import hashlib
import itertools
import math
from collections.abc import Mapping, Sequence
from typing import Any

from .control import Deferred
from .expr import Expr, lift, node, variable
from .functions import polynomial

Terms = Sequence[Sequence[Any]]  # each is a power for every variable, and then its coefficient


def by_power(terms: Terms) -> list[Terms]:
    """What multiplies each power of the first variable. `terms` is sorted."""
    groups = {power: [term[1:] for term in group] for power, group in itertools.groupby(terms, lambda term: term[0])}
    return [groups.get(power, []) for power in range(max(groups) + 1)]


def nested(variables: Sequence[Expr], terms: Terms) -> Expr:
    """Horner's rule within Horner's rule, at one multiply-add a term. The first variable is the outermost."""
    if not variables or not terms:
        return lift(terms[0][-1] if terms else 0)
    return polynomial(variables[0], *(nested(variables[1:], factor) for factor in by_power(terms)))


def collected(terms: Terms) -> Terms:
    """The same polynomial, sorted and with one term for each set of powers."""
    totals: dict[tuple[int, ...], float] = {}
    for *powers, coefficient in terms:
        totals[tuple(powers)] = totals.get(tuple(powers), 0) + coefficient
    return [(*powers, coefficient) for powers, coefficient in sorted(totals.items())]


def folded(terms: Terms, values: Mapping[int, float]) -> Terms:
    """The polynomial in the other variables that is left when those with these numbers take these values."""
    left = [i for i in range(len(terms[0]) - 1) if i not in values]
    return collected(
        [(*(term[i] for i in left), term[-1] * math.prod(x ** term[i] for i, x in values.items())) for term in terms]
    )


class Polynomials:
    """Several polynomials in the same variables. Each use of them is one node, and all uses share one subroutine."""

    def __init__(self, each: Sequence[Terms]) -> None:
        self.each = each

    def at(self, variables: Sequence[Expr]) -> list[Expr]:
        together = node("polynomials", *variables, kind="several", value=self)
        return [node("result", together, value=i) for i in range(len(self.each))]

    def call(self, *variables: Expr) -> Expr:
        return self.subroutine.call(variables)

    @functools.cached_property
    def variables(self) -> list[Expr]:
        return [variable(f"variable {i}") for i in range(len(self.each[0][0]) - 1)]

    @functools.cached_property
    def key(self) -> str:
        return hashlib.sha256(repr(self.each).encode()).hexdigest()

    @functools.cached_property
    def subroutine(self) -> Deferred:
        def write() -> list[Expr]:
            return [nested(self.variables, terms) for terms in self.each]

        return Deferred(self.variables, len(self.each), write, self.key, sum(map(len, self.each)))
