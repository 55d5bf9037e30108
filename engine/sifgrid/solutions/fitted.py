"""Reads the fits to 3-D elasticity that ship with the package, and the errors measured with them."""

import functools
import json
import operator
from importlib import resources
from typing import Any

from ..maths import sharing
from ..maths.expr import Expr
from ..maths.polynomials import Polynomials, Terms, by_power, collected, nested
from .declaration import ELASTICITY, HANDBOOK, UNCHECKED


@functools.cache
def read(name: str) -> Any:
    return json.loads((resources.files(__package__) / "data" / f"{name}.json").read_text("utf-8"))


def key(load: str, cracks: int | None) -> str:
    """The name of one fit within its solution's file."""
    return f"{load}, {cracks}" if cracks else load


class FrontPolynomial:
    """A polynomial in the angle along a front, which runs from −1 to 1, and then in the variables of the shape."""

    def __init__(self, name: str, terms: Terms) -> None:
        self.name, self._terms, self._factors = name, terms, Polynomials(by_power(terms))

    def written_out(self, geometry: tuple[Expr, ...]) -> list[Expr]:
        """The factors of the angle's powers, term by term, so that a grid computes each term on its own axes."""
        return _written_out(self._factors, geometry)

    def called(self, geometry: tuple[Expr, ...]) -> list[Expr]:
        """The same factors, from code that is compiled once."""
        return self._factors.at(geometry)

    def at_end(self, geometry: tuple[Expr, ...], is_last: bool, are_fixed: tuple[bool, ...]) -> Expr:
        even, odd = sharing.evaluate(self._even_and_odd, geometry, are_fixed)
        return even + odd if is_last else even - odd

    @functools.cached_property
    def _even_and_odd(self) -> Polynomials:
        return Polynomials(even_and_odd(self._terms))


def even_and_odd(terms: Terms) -> list[Terms]:
    """At ±1 the angle's powers fall together, which leaves fewer terms for both ends than there were for one."""
    return [collected([term[1:] for term in terms if term[0] % 2 == odd]) for odd in (0, 1)]


@functools.lru_cache(maxsize=96)
def _written_out(factors: Polynomials, geometry: tuple[Expr, ...]) -> list[Expr]:
    return [nested(geometry, terms) for terms in factors.each]


@functools.cache
def front(name: str, *keys: str) -> FrontPolynomial:
    """That whose terms lie under these keys in a file."""
    return FrontPolynomial("/".join((name, *keys)), functools.reduce(operator.getitem, keys, read(name)))


def handbook_error(solution: str) -> tuple[float, float] | None:
    """The lowest and the highest error in per cent that the handbook fit has under any load, if it was measured."""
    by_load = read("errors").get(solution, {}).get(HANDBOOK, {})
    measured = [one for by_count in by_load.values() for one in by_count.values()]
    return (min(one["low"] for one in measured), max(one["high"] for one in measured)) if measured else None


def _place(measured: Any) -> str:
    return ", ".join(f"{name} = {value:.2g}{'°' * (name == 'φ')}" for name, value in measured["lowest at"].items())


def stated_error(solution: str, load: str, fit: str) -> str:
    """Words for the figures that `python -m studies.solid_elements fit` measured."""
    if not (found := read("errors").get(solution, {}).get(fit, {}).get(load)):
        return UNCHECKED  # a new solution must import before it can be measured
    digits = 1 if fit == ELASTICITY else 0
    counts = (" for one crack", " for two") if "2" in found else (" for one crack" * ("1" in found),)
    spans = (
        f"{one['low']:+.{digits}f} to {one['high']:+.{digits}f}%".replace("-", "−") + count
        for one, count in zip(found.values(), counts, strict=True)
    )
    lowest = min(found.values(), key=lambda one: one["low"])
    against = f"{lowest['solves']} fresh 3-D solves" if fit == ELASTICITY else "3-D elasticity"
    within = f" (a/c ≥ {lowest['slenderest']:g})" if "slenderest" in lowest else ""
    text = f"{' and '.join(spans)}, as a share of the front's largest value, against {against}{within}"
    is_low = round(lowest["low"], digits) < 0
    text += f". It is most unconservative at {_place(lowest)}" if is_low else ". It is not unconservative"
    return text + (for_long_flaws(solution, load) if fit == ELASTICITY else "")


def span(measured: Any) -> str:
    return f"{measured['low']:+.1f} to {measured['high']:+.1f}%".replace("-", "−")


def for_long_flaws(name: str, load: str, words: str = "") -> str:
    """A further sentence, if `python -m studies.solid_elements fit --long-flaws` measured that load."""
    if not (found := read("long_errors").get(name, {}).get(load)):
        return ""
    return f". For a/c < {found['below']:g} it is {span(found)}{words}, against {found['solves']} more"
