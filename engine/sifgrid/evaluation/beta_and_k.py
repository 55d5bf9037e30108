"""β and K as questions, and how any question is traced for options that are axes."""

import functools
from collections.abc import Callable, Mapping

from ..maths.expr import TRUE, Expr, equal, node, variable, where
from ..solutions.declaration import Choice
from .outputs import Output
from .question import Question, Request
from .traced import Traced


def is_chosen(request: Request, options: Mapping[str, Choice]) -> Expr:
    """For which points this combination of the options is the one."""
    tests = [
        equal(variable(name), choices.index(options[name]))
        for name, choices in request.options.items()
        if len(choices) > 1
    ]
    return functools.reduce(Expr.__and__, tests) if tests else TRUE


def over_options(request: Request, trace: Callable[[Mapping[str, Choice]], Traced]) -> Traced:
    """`trace` for each combination of the options, selected point by point."""
    combinations = list(request.combinations())
    merged = trace(combinations[0])
    for options in combinations[1:]:
        chosen, other = is_chosen(request, options), trace(options)
        merged = Traced(
            tuple(_select(chosen, new, old) for new, old in zip(other.values, merged.values, strict=True)),
            {
                check: _select(chosen, other.checks.get(check, TRUE), merged.checks.get(check, TRUE))
                for check in merged.checks | other.checks
            },
        )
    return merged


def _select(condition: Expr, yes: Expr, no: Expr) -> Expr:
    """Select factor by factor where both are products, so that a grid still multiplies once a point."""
    if yes is not no and yes.op == no.op and yes.op in ("mul", "less", "at_most", "equal", "and"):
        factors = (_select(condition, *pair) for pair in zip(yes.args, no.args, strict=True))
        return node(yes.op, *factors, kind=yes.kind)
    return where(condition, yes, no)


def _beta(request: Request) -> Traced:
    return over_options(request, lambda options: request.crack(options).beta())


def _k(request: Request) -> Traced:
    return over_options(request, lambda options: request.crack(options).K())


_BETA = {"beta": Output("ratio", "β", "geometry factor")}
BETA = Question(_beta, _BETA)
LOADED_BETA = Question(_beta, _BETA, loads="each")
K = Question(_k, {"K": Output("intensity", long_name="stress intensity factor")}, loads="summed")
