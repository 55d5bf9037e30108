"""One step of Dormand and Prince's 5(4) pair (J. Comput. Appl. Math. 6, 1980), with SciPy's RK45 dense output."""

import functools
from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeVar

from ....maths.expr import Expr
from ....maths.functions import maximum, polynomial

_NODES = (1 / 5, 3 / 10, 4 / 5, 8 / 9, 1, 1)
# Each row gives the next stage from those before it. The last is the step's end.
_STAGES = (
    (1 / 5,),
    (3 / 40, 9 / 40),
    (44 / 45, -56 / 15, 32 / 9),
    (19372 / 6561, -25360 / 2187, 64448 / 6561, -212 / 729),
    (9017 / 3168, -355 / 33, 46732 / 5247, 49 / 176, -5103 / 18656),
    (35 / 384, 0, 500 / 1113, 125 / 192, -2187 / 6784, 11 / 84),
)
_ERROR = (71 / 57600, 0, -71 / 16695, 71 / 1920, -17253 / 339200, 22 / 525, -1 / 40)
_DENSE_OUTPUT = (
    -12715105075 / 11282082432, 0, 87487479700 / 32700410799, -10690763975 / 1880347072,
    701980252875 / 199316789632, -1453857185 / 822651844, 69997945 / 29380423,
)  # fmt: skip
Stage = TypeVar("Stage")


class Change(NamedTuple):
    """How one quantity changes within a step, over the step's length."""

    mean: Expr
    first_slope: Expr
    last_slope: Expr
    quartic_term: Expr

    def after(self, fraction: Expr) -> Expr:
        mean, first, last, quartic = self
        square, cube = 3 * mean - 2 * first - last + quartic, first + last - 2 * (mean + quartic)
        return fraction * polynomial(fraction, first, square, cube, quartic)


def _weighted(weights: Sequence[float], slopes: Sequence[Expr]) -> Expr:
    """A weight of 0 still hands on a slope that is not finite."""
    first, *rest = (weight * slope for weight, slope in zip(weights, slopes, strict=False))
    return sum(rest, first)


def roughness(values: Sequence[Expr]) -> Expr:
    """How far a quantity at a step's stages strays from the parabola through the first, the third and the last."""
    first, middle, last, knot = values[0], values[2], values[-1], _NODES[1]
    bend = (middle - first - knot * (last - first)) / (knot * (knot - 1))
    strays = (values[i + 1] - first - _NODES[i] * (last - first + (_NODES[i] - 1) * bend) for i in (0, 2, 3))
    return functools.reduce(maximum, map(abs, strays))


def step(
    evaluate: Callable[[float, list[Expr]], Stage], slopes_of: Callable[[Stage], Sequence[Expr]], first: Stage
) -> tuple[list[Change], list[Expr], list[Stage]]:
    """Each quantity's change and its error, both over the step's length, and the six new stages.

    `evaluate` takes a fraction of the step, and each quantity's change until then over the step's length.
    """
    stages = [first]
    for node, weights in zip(_NODES, _STAGES, strict=True):
        means = [_weighted(weights, slopes) for slopes in zip(*map(slopes_of, stages), strict=True)]
        stages.append(evaluate(node, means))
    each = list(zip(*map(slopes_of, stages), strict=True))
    changes = [
        Change(mean, slopes[0], slopes[-1], _weighted(_DENSE_OUTPUT, slopes))
        for mean, slopes in zip(means, each, strict=True)
    ]
    return changes, [_weighted(_ERROR, slopes) for slopes in each], stages[1:]
