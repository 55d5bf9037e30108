"""Polynomials in which some variables stay fixed over a life, and are most often the same for neighbouring points.

The terms in those variables are then summed once, and all the lanes read the sums from one short table.
"""

import functools
import itertools
from collections.abc import Sequence

from .control import Subroutine
from .expr import FALSE, Expr, node, variable
from .polynomials import Polynomials, Terms, collected, nested
from .trees import either


class _Split:
    """With the fixed variables innermost, both routes do the same arithmetic, and so give the same bits."""

    def __init__(self, polynomials: Polynomials, are_fixed: tuple[bool, ...]) -> None:
        order, free = sorted(range(len(are_fixed)), key=are_fixed.__getitem__), are_fixed.count(False)
        each = [collected([(*(term[i] for i in order), term[-1]) for term in terms]) for terms in polynomials.each]
        variables = [variable(f"variable {i}") for i in range(len(order))]
        table, sums, outer = variable("table", "int"), list[Expr](), list[Terms]()
        for terms in each:
            outer.append(own := list[tuple[object, ...]]())
            for powers, group in itertools.groupby(terms, lambda term: tuple(term[:free])):
                inner = nested(variables[free:], [term[free:] for term in group])
                own.append((*powers, node("shared", table, value=len(sums)) if inner.variables else inner))
                sums += [inner] if inner.variables else []
        self.whole = Subroutine(variables, [nested(variables, terms) for terms in each])
        self.sums = Subroutine(variables[free:], sums)
        self.from_table = Subroutine([table, *variables[:free]], [nested(variables[:free], terms) for terms in outer])


_split = functools.cache(_Split)


def _results(subroutine: Subroutine, arguments: Sequence[Expr], skip: Expr = FALSE) -> tuple[Expr, ...]:
    call = subroutine.call(arguments, skip)
    return tuple(node("result", call, value=i) for i in range(len(subroutine.results)))


def evaluate(polynomials: Polynomials, variables: Sequence[Expr], are_fixed: tuple[bool, ...]) -> Sequence[Expr]:
    """As `polynomials.at(variables)`, but for the last digits."""
    if not any(are_fixed) or not (split := _split(polynomials, are_fixed)).sums.results:
        return polynomials.at(variables)
    fixed = list(itertools.compress(variables, are_fixed))
    free = [x for x, is_fixed in zip(variables, are_fixed, strict=True) if not is_fixed]
    lanes_agree = node("lanes_agree", *fixed, kind="bool")
    table = node("share", *_results(split.sums, fixed), kind="int")
    shared = _results(split.from_table, [table, *free], skip=~lanes_agree)
    return either(lanes_agree, shared, _results(split.whole, [*free, *fixed], skip=lanes_agree))
