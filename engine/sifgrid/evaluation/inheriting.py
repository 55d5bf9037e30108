"""A call made inside a user's formula. It is traced and not run, and its result carries the callee's limits."""

import copy
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

from ..errors import InputError
from ..maths.expr import walk
from ..maths.functions import rounded
from ..maths.numpy_functions import as_number
from ..maths.values import Value, derived, value_of
from ..solutions import describe
from ..solutions.checks import Check, Severity
from ..solutions.entry import Solution
from .beta_and_k import BETA
from .loaded_crack import LoadedCrack
from .preparing import prepare
from .question import Question, Request


@dataclass(frozen=True, eq=False)
class InnerCall:
    """One call of `beta` within a formula."""

    crack: LoadedCrack  # in the formula's own ratios
    beta: Value  # with the callee's checks
    outside: str


class Call(NamedTuple):
    """A solution or a table that a formula calls."""

    words: str
    solution: Solution | None = None
    load: str = ""
    is_load_named: bool = True
    inner: InnerCall | None = None


def is_traced(inputs: Mapping[str, Any]) -> bool:
    return any(isinstance(value, Value) for value in inputs.values())


def inherited(check: Check, owner: str, outside: str) -> Check | None:
    """`outside` is that of the inner call: it can waive a valid range, or make it binding."""
    severity = check.severity
    if severity is Severity.EXTRAPOLATED and outside != "warn":
        if outside == "ignore":
            return None
        severity = Severity.UNANSWERED
    return check._replace(severity=severity, owners=(*check.owners, owner))


def answer_traced(question: Question, solution: Solution, inputs: Mapping[str, Any], outside: str) -> tuple[Value, ...]:
    question.check_names(solution, inputs)
    choices = question.choices(solution)
    given = {name: value_of(x, f"{solution.name}: {name} takes") for name, x in inputs.items() if name not in choices}
    for name in choices.keys() & inputs.keys():
        if isinstance(inputs[name], Value | list | tuple) or getattr(inputs[name], "shape", None):
            raise InputError(f"{solution.name}: in a formula, {name} is one choice. Pick among calls with np.where.")
    program = prepare(question, solution, {name: 1.0 if name in given else x for name, x in inputs.items()})[0]
    program.check_infinite({name: 0 if isinstance(x, Value) else x for name, x in inputs.items()})
    request = copy.copy(program.request)
    request.values = {name: as_number(value.expr) for name, value in given.items()}
    traced = question.trace(request)
    if any(expr.op in ("loop", "call") for expr in walk(traced.values)):
        raise InputError("a formula cannot call what searches or iterates. It can call sg.beta, sg.kt and sg.compound.")
    checks = ((inherited(check, solution.name, outside), holds) for check, holds in traced.checks.items())
    needs = [(check, holds) for check, holds in checks if check]
    calls = [_call(request, "loading" in inputs)] if solution.formulas else []
    if question is BETA:
        beta = derived(rounded(traced.values[0]), [], needs)
        calls = [calls[0]._replace(inner=InnerCall(request.crack(next(request.combinations())), beta, outside))]
    return tuple(derived(rounded(value), list(given.values()), needs, calls) for value in traced.values)


def _call(request: Request, is_load_named: bool) -> Call:
    solution, options = request.solution, next(request.combinations())
    load = str(options.get("loading") or request.loads[0])
    formula = solution.formula(load, options)
    assert formula is not None  # a request refuses a load that has none
    limits = describe.listed((*solution.possible, *solution.valid, *formula.valid), "no limits")
    words = f"{solution.name} ({describe.heading(formula)}), with {limits}. Its error: {formula.error}"
    words = ". ".join([words, *(f"That calls {inner}" for inner in formula.calls)])
    return Call(words, solution, load, is_load_named) if request.question is BETA else Call(words)
