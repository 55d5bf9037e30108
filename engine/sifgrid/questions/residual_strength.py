"""The residual strength: the load at which a crack becomes critical."""

from collections.abc import Mapping
from typing import Any

from ..evaluation.beta_and_k import over_options
from ..evaluation.call import answer
from ..evaluation.outputs import Output
from ..evaluation.question import Cost, Question, Request
from ..evaluation.status import Outside
from ..evaluation.traced import Traced
from ..maths.expr import ONE
from ..maths.functions import is_finite
from ..solutions import solution as look_up
from ..solutions.checks import Check, Severity
from ..solutions.declaration import Choice
from ..solutions.entry import Solution
from .largest import TOUGHNESS, largest, tough


def _strength(request: Request) -> Traced:
    def trace(options: Mapping[str, Choice]) -> Traced:
        top = largest(request, options, request.geometry())
        K, first = top.values[0], request.values[request.loads[0]] if request.loads else ONE
        closed = Check("K ≤ 0, so no multiple of the loads reaches the toughness", Severity.UNANSWERED)
        strength = first * request.values["toughness"] / K
        found = Traced((strength,), {**top.checks, **tough(request), closed: ~(K <= 0) | ~is_finite(K)})
        if len(request.loads) > 1:  # a strength of 0 would read as a broken part
            idle = f"the strength is a value of {request.loads[0]}, which is 0; leave that load out"
            found.require({Check(idle, Severity.UNANSWERED): abs(first) > 0})
        return found

    return over_options(request, trace)


_STRENGTH = Output(
    "load", "residual strength", "residual strength", low_is_bad=True,
    unanswered="no strength: K ≤ 0, or beyond the range",
)  # fmt: skip
RESIDUAL_STRENGTH = Question(
    _strength,
    {"residual_strength": _STRENGTH},
    name="residual_strength",
    loads="summed or unit",
    extras=TOUGHNESS,
    finds=("phi", "tip"),
    cost=Cost(chunk=2**18, piece=2**15, survey=20_000),
)


def residual_strength(solution: str | Solution, *, toughness: Any, outside: Outside = "warn", **inputs: Any) -> Any:
    """The value of the load `loading` at which the largest K on the crack reaches `toughness`.

    If load values are given, they grow in proportion, and the result is the value that the first of them (in the
    catalogue's order) reaches, so that one must not be 0. Yielding of the net section is not considered.

    >>> round(residual_strength("center_crack", a=1, W=math.inf, toughness=60), 3)
    33.851
    """
    return answer(RESIDUAL_STRENGTH, look_up(solution), {**inputs, "toughness": toughness}, outside)[0]
