"""The formula that a table stands for."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ..compiler.stages import Array
from ..errors import InputError
from ..evaluation.beta_and_k import BETA
from ..evaluation.containers import common_shape, floats
from ..evaluation.preparing import prepare
from ..evaluation.program import Tally
from ..solutions import solution as look_up
from ..solutions.entry import Solution

_JUMP = 2e-12  # the width of a doubled node; the low branch holds up to a/c = 1 + 1e-12


class Source:
    """β of a solution as a function of some axes."""

    def __init__(self, solution: str | Solution, axes: Sequence[str], fixed: Mapping[str, Any]) -> None:
        self.solution, self.axes = look_up(solution), list(axes)
        for name in set(axes) & set(self.solution.choices):
            raise InputError(f"{name} cannot be interpolated. Make one table for each of its values.")
        self.program, inputs = prepare(BETA, self.solution, dict.fromkeys(axes, 1.0) | dict(fixed))
        self.numbers = {name: floats(name, value) for name, value in inputs.items() if name not in axes}
        self.options = {name: choices[0] for name, choices in self.program.request.options.items()}

    def __call__(self, points: Sequence[Array], counts: Array | None = None) -> Array:
        arrays = self.numbers | dict(zip(self.axes, points, strict=True))
        beta = np.empty(common_shape(arrays))
        self.program.run(arrays, beta.shape, [beta], counts=counts)
        if np.isnan(beta).any():
            where = np.unravel_index(np.isnan(beta).argmax(), beta.shape)
            point = {name: np.broadcast_to(x, beta.shape)[where] for name, x in zip(self.axes, points, strict=True)}
            reasons = self.program.explain(self.numbers | {name: np.array(x) for name, x in point.items()}, ())[2]
            raise InputError(
                f"{self.solution.name} has no β at {', '.join(f'{name} = {x:.6g}' for name, x in point.items())} "
                f"({reasons.item()}), so no table can cover these ranges. Narrow them."
            )
        return beta

    def tally(self, points: Sequence[Array]) -> Tally:
        counts = self.program.new_counts()
        return self.program.tally(counts, self(points, counts).size)

    def pieces(self, axis: str, low: float, high: float) -> list[tuple[float, float]]:
        """The range, cut at a/c = 1 if this axis alone decides a/c."""
        path = dict(self.program.request.tree.path("a", "c") or ()) if len(self.solution.grows) > 1 else {}
        if set(path) & set(self.axes) != {axis}:
            return [(low, high)]
        with np.errstate(all="ignore"):
            rest = math.prod(self.numbers[name] ** (1 if up else -1) for name, up in path.items() if name != axis)
            jump = float(1 / np.float64(rest) if path[axis] else rest)
        before, after = (jump, jump * (1 + _JUMP)) if path[axis] else (jump * (1 - _JUMP), jump)
        return [(low, before), (after, high)] if low <= before and after <= high else [(low, high)]
