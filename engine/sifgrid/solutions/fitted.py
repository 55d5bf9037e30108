"""Reads the fits to 3-D elasticity that ship with the package, and the errors measured with them."""

import functools
import itertools
import json
from collections.abc import Sequence
from importlib import resources
from typing import Any

from ..maths.expr import Expr, lift
from ..maths.functions import polynomial
from .declaration import ELASTICITY, UNCHECKED

Terms = Sequence[Sequence[Any]]  # each is a power for every variable, and then its coefficient


@functools.cache
def read(name: str) -> Any:
    return json.loads((resources.files(__package__) / "data" / f"{name}.json").read_text("utf-8"))


def key(load: str, cracks: int | None) -> str:
    """The name of one fit within its solution's file."""
    return f"{load}, {cracks}" if cracks else load


def by_power(terms: Terms) -> list[Terms]:
    """What multiplies each power of the first variable. `terms` is sorted, and skips no power."""
    return [[term[1:] for term in group] for _, group in itertools.groupby(terms, key=lambda term: term[0])]


def nested(variables: Sequence[Expr], terms: Terms) -> Expr:
    """Horner's rule within Horner's rule, at one multiply-add a term. The first variable is the outermost."""
    if not variables:
        return lift(terms[0][-1])
    return polynomial(variables[0], *(nested(variables[1:], factor) for factor in by_power(terms)))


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
    if not round(lowest["low"], digits) < 0:
        return f"{text}. It is not unconservative"
    return f"{text}. It is most unconservative at {_place(lowest)}"
