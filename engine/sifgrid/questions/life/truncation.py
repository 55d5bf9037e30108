"""Whether a life passed through sizes at which a stress profile was too steep for its K to be trusted."""

from ...maths.control import iterate, never
from ...maths.expr import Expr, lift, where
from ...maths.functions import power
from ...solutions.checks import Check
from ...solutions.face_stress import TRUNCATED
from .crack import GrowingCrack, Spans, checks_at_points

_SIZES = 48


def truncation_on_the_way(crack: GrowingCrack, end: Spans) -> dict[Check, Expr]:
    """It is judged at sizes that rise in equal ratios from the first to the `end`."""
    if not crack.solution.profile_names or TRUNCATED not in checks_at_points(crack.start):
        return {}

    def step(state: tuple[Expr, Expr]) -> tuple[Expr, Expr]:
        number, failures = state
        pairs = zip(crack.first_spans, end, strict=True)
        spans = tuple(first * power(abs(last / first), number / (_SIZES - 1)) for first, last in pairs)
        return number + 1, failures + where(checks_at_points(crack.at(spans))[TRUNCATED], 0, 1)

    return {TRUNCATED: iterate(step, (lift(0), lift(0)), never, _SIZES)[1] < 1}
