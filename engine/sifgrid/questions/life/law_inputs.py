"""The law that a request asks for, and what is wrong with its inputs."""

from collections.abc import Iterable, Mapping

from ...evaluation.geometry import spoken
from ...evaluation.question import Request
from ...solutions.declaration import Choice
from .rates.laws import CONSTANTS, LAWS, Law
from .settings import Settings


def faults_of_law(request: Request) -> Iterable[str]:
    given, laws = request.own_values, [str(law) for law in request.options["law"]]
    for name in laws:
        if missing := [need for need in LAWS[name].needs if need not in given]:
            yield f"law={name} needs {spoken(missing)}"
        if fault := LAWS[name].fault(given):
            yield f"law={name} {fault}"
    used = {item for name in laws for item in (*LAWS[name].needs, *LAWS[name].may_take)}
    idle = [name for name in given if name in (*CONSTANTS, "rate_table") and name not in used]
    if idle and not request.is_case:
        yield f"law={spoken(laws, 'or')} does not use {spoken(idle)}. Leave that out, or change the law"


def law_of(request: Request, options: Mapping[str, Choice]) -> Law:
    settings = request.question.settled
    return LAWS[str(options["law"])](request.own_values, settings.factors if isinstance(settings, Settings) else (1, 1))
