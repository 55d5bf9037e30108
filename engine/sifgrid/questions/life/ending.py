"""What an integrator says of one stage's growth."""

from typing import NamedTuple

from ...maths.expr import Expr
from .crack import Spans

LARGEST_PROGRESS = 100  # doublings of the spans; a crack in an infinite body, with no end given, must still stop


class Doubts(NamedTuple):
    """What makes a life extrapolated if it is ever so."""

    ignores_an_opening: Expr
    is_below_the_table: Expr

    def joined(self, other: "Doubts") -> "Doubts":
        return Doubts(*map(Expr.__or__, self, other))


class Ending(NamedTuple):
    cycles: Expr
    spans: Spans
    beyond: Spans  # a hair further on, where a limit or a final size is passed if that was the cause
    reached: Spans  # at the end of the last cycle, which may lie beyond a limit
    fractures: Expr
    passes_the_table: Expr
    yields: Expr
    has_stopped: Expr  # nothing grows any more
    has_grown: Expr
    is_boundless: Expr  # nothing ended it before `LARGEST_PROGRESS`
    gave_up: Expr  # the steps ran out
    has_K_at_start: Expr
    doubts: Doubts
