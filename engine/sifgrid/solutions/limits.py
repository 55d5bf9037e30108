"""What a formula reads of a part's shape, and the limits on that shape."""

from __future__ import annotations

import functools
import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Protocol

from ..errors import InputError
from ..maths.expr import Expr

SLACK = 1e-6  # so that 0.96/1.2 and float32 inputs count as on a limit written ≤


class Shape(Protocol):
    """What a formula sees: `X_over_Y` for any two lengths, and `phi` or `angle` in half turns (1 is 180°)."""

    is_repeated: bool  # whether a kernel needs K at many sizes, so that a long fit is better called than written out
    fixed_phi_deg: float | None  # φ, if it is that of a growing point

    def __getattr__(self, name: str) -> Expr: ...

    def length(self, name: str) -> Expr: ...

    def is_given(self, name: str) -> bool: ...

    def stays_fixed(self, value: Expr) -> bool:
        """Whether it is known not to change as the crack grows."""


@dataclass(frozen=True)
class Limit:
    """A range of `quantity`, which is a ratio such as "a/t" unless `of` computes it."""

    quantity: str
    low: float | None = None
    high: float | None = None
    below: float | None = None  # a strict upper end
    of: Callable[[Shape], Expr] | None = None
    unit: str = ""
    note: str = ""  # the same limit as the handbooks write it
    tabulated: bool = False  # beyond it there is no value at all
    event: str = ""  # that of the solution's transition which begins where a growing crack breaks it

    def __post_init__(self) -> None:
        if self.high is not None and self.below is not None:
            raise InputError(f"the limit on {self.quantity} has two upper ends. Give high or below.")
        if any(map(math.isnan, self.ends)) or self.ends != sorted(self.ends):
            raise InputError(f"the ends of the limit on {self.quantity} must be numbers, with the lower one first.")

    @property
    def ends(self) -> list[float]:
        return [end for end in (self.low, self.high, self.below) if end is not None]

    @functools.cached_property
    def stated(self) -> Limit:
        """Without its arithmetic, as a check records it."""
        return replace(self, of=None) if self.of else self

    def value(self, g: Shape) -> Expr:
        return self.of(g) if self.of else getattr(g, self.quantity.replace("/", "_over_"))

    def holds(self, g: Shape) -> Expr:
        return self.holds_for(self.value(g))

    def holds_for(self, value: Expr) -> Expr:
        ends = [] if self.low is None else [value >= self.low - SLACK * abs(self.low)]
        ends += [] if self.high is None else [value <= self.high + SLACK * abs(self.high)]
        # A sum of ratios such as 1/3 + 2/3 may round to just under its true value.
        ends += [] if self.below is None else [value < self.below * (1 - 1e-15 if self.of else 1)]
        return functools.reduce(Expr.__and__, ends)

    def __str__(self) -> str:
        if self.high is None and self.below is None:
            text = self.quantity + ("" if self.low is None else f" ≥ {self.low:g}{self.unit}")
        else:
            text = "" if self.low is None else f"{self.low:g}{self.unit} ≤ "
            text += f"{self.quantity} {'≤' if self.below is None else '<'} {self.ends[-1]:g}{self.unit}"
        return f"{text} (that is, {self.note})" if self.note else text


def angle_range(name: str, low: float = -1e9, high: float = 1e9) -> Limit:
    """The default stands for any angle: past it, rounding alone moves the direction."""
    return Limit("φ" if name == "phi" else name, low, high, of=lambda g: 180 * getattr(g, name), unit="°")
