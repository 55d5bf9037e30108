"""What tracing a question leaves: its values and its checks, as expressions."""

import functools
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from ..maths.expr import TRUE, Expr
from ..solutions.checks import Check, Severity


class SecondPass(NamedTuple):
    """A slower way to the same outputs, for the points that the first cannot answer. It is traced only if any do."""

    is_needed: Expr
    work: Expr  # points that are near in this run side by side, since a vector takes as long as its slowest
    inputs: Mapping[str, Expr]  # that the first pass hands on
    trace: Callable[[], "Traced"]


@dataclass
class Traced:
    """Results, and for each check the condition under which it passes."""

    values: tuple[Expr, ...]
    checks: dict[Check, Expr] = field(default_factory=dict)
    excused: Expr | None = None  # where a NaN merely hands on the caller's own, and is not worth a warning
    second_pass: SecondPass | None = None

    def require(self, checks: Mapping[Check, Expr]) -> None:
        for check, holds in checks.items():
            known = self.checks.get(check, holds)
            self.checks[check] = holds if known is holds else known & holds

    def passes(self, *severities: Severity) -> Expr:
        """Whether every check of these severities passes; of any severity, if none is named."""
        chosen = [holds for check, holds in self.checks.items() if check.severity in (severities or Severity)]
        return functools.reduce(Expr.__and__, chosen, TRUE)
