"""Polynomials in which some variables stay fixed over a life, and are most often the same for neighbouring points.

The terms in those variables are then summed once, and all the lanes read the sums from one short table.
"""

import functools
import itertools
import operator
from collections.abc import Sequence

from .control import Deferred, Subroutine
from .expr import FALSE, Expr, node, variable
from .polynomials import Polynomials, Terms, nested
from .trees import either


class _Split:
    """With the fixed variables innermost, both routes do the same arithmetic, and so give the same bits."""

    def __init__(self, polynomials: Polynomials, are_fixed: tuple[bool, ...]) -> None:
        order, self._free = sorted(range(len(are_fixed)), key=are_fixed.__getitem__), are_fixed.count(False)
        reordered = operator.itemgetter(*order, -1)
        whole = Polynomials([sorted(map(reordered, terms)) for terms in polynomials.each])
        self._groups = [self._by_free_powers(terms) for terms in whole.each]
        self._sums = [
            inner for groups in self._groups for inner in groups.values() if len(inner) > 1 or any(inner[0][:-1])
        ]
        self._table, free, fixed = (
            variable("table", "int"),
            whole.variables[: self._free],
            whole.variables[self._free :],
        )
        self.whole, key, outer = whole.subroutine, f"{whole.key}, {self._free} free", sum(map(len, self._groups))
        self.sums = Deferred(
            fixed, len(self._sums), lambda: [nested(fixed, inner) for inner in self._sums], f"sums of {key}",
            self.whole.cost - outer,
        )  # fmt: skip
        self.from_table = Deferred(
            [self._table, *free], len(whole.each), lambda: self._outer(free), f"rest of {key}", outer
        )

    def _by_free_powers(self, terms: Terms) -> dict[tuple[int, ...], Terms]:
        groups = itertools.groupby(terms, lambda term: tuple(term[: self._free]))
        return {powers: [term[self._free :] for term in group] for powers, group in groups}

    def _outer(self, free: Sequence[Expr]) -> list[Expr]:
        shared = {id(inner): node("shared", self._table, value=i) for i, inner in enumerate(self._sums)}
        return [
            nested(free, [(*powers, shared.get(id(inner), inner[0][-1])) for powers, inner in groups.items()])
            for groups in self._groups
        ]


_split = functools.cache(_Split)


def _results(subroutine: Subroutine, arguments: Sequence[Expr], skip: Expr = FALSE) -> tuple[Expr, ...]:
    call = subroutine.call(arguments, skip)
    return tuple(node("result", call, value=i) for i in range(len(subroutine.result_kinds)))


def evaluate(polynomials: Polynomials, variables: Sequence[Expr], are_fixed: tuple[bool, ...]) -> Sequence[Expr]:
    """As `polynomials.at(variables)`, but for the last digits."""
    if not any(are_fixed) or not (split := _split(polynomials, are_fixed)).sums.result_kinds:
        return polynomials.at(variables)
    fixed = list(itertools.compress(variables, are_fixed))
    free = [x for x, is_fixed in zip(variables, are_fixed, strict=True) if not is_fixed]
    lanes_agree = node("lanes_agree", *fixed, kind="bool")
    table = node("share", *_results(split.sums, fixed), kind="int")
    shared = _results(split.from_table, [table, *free], skip=~lanes_agree)
    return either(lanes_agree, shared, _results(split.whole, [*free, *fixed], skip=lanes_agree))
