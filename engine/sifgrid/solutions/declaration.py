"""The parts from which a solution is declared."""

from __future__ import annotations

import functools
import inspect
import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal, Protocol

from ..errors import nearest
from ..maths.expr import Expr
from ..maths.functions import sqrt

Choice = str | int
HANDBOOK, ELASTICITY = "handbook", "elasticity"
SLACK = 1e-6  # so that 0.96/1.2 and float32 inputs count as on a limit written ≤


class Shape(Protocol):
    """What a formula sees: `X_over_Y` for any two lengths, and `phi` or `angle` in half turns (1 is 180°)."""

    def __getattr__(self, name: str) -> Expr: ...

    def length(self, name: str) -> Expr: ...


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

    def value(self, g: Shape) -> Expr:
        return self.of(g) if self.of else getattr(g, self.quantity.replace("/", "_over_"))

    def holds(self, g: Shape) -> Expr:
        value = self.value(g)
        if self.below is not None:
            # A sum of ratios such as 1/3 + 2/3 may round to just under its true value.
            return value < self.below * (1 - 1e-15 if self.of else 1)
        ends = [] if self.low is None else [value >= self.low - SLACK * abs(self.low)]
        ends += [] if self.high is None else [value <= self.high + SLACK * abs(self.high)]
        return functools.reduce(Expr.__and__, ends)

    def __str__(self) -> str:
        if self.below is not None:
            text = f"{self.quantity} < {self.below:g}{self.unit}"
        elif self.high is None:
            text = f"{self.quantity} ≥ {self.low:g}{self.unit}"
        else:
            text = "" if self.low is None else f"{self.low:g}{self.unit} ≤ "
            text += f"{self.quantity} ≤ {self.high:g}{self.unit}"
        return f"{text} (that is, {self.note})" if self.note else text


def angle_range(name: str, low: float = -1e9, high: float = 1e9) -> Limit:
    """The default stands for any angle: past it, rounding alone moves the direction."""
    return Limit("φ" if name == "phi" else name, low, high, of=lambda g: 180 * getattr(g, name), unit="°")


@dataclass(frozen=True)
class Load:
    """K is the load's value, times `factor(shape, crack length)`, times β."""

    name: str
    meaning: str
    scale: str = "{load}·β·√(π{crack})"
    factor: Callable[[Shape, Expr], Expr] = lambda g, crack: sqrt(math.pi * crack)
    dimension: Literal["stress", "force"] = "stress"
    signed: bool = False  # whether β may be negative
    pushed_by: str = ""  # what applies the load by contact, so that a negative value is not its reverse


TENSION = Load("tension", "gross stress")
BYPASS = Load("tension", "gross stress; with a pin load, the bypass stress")
BEARING = Load("bearing", "P/(D·t); β includes the remote stress P/(W·t) that reacts the pin", pushed_by="a pin")


@dataclass(frozen=True)
class Formula:
    """β for one load. The docstrings of `beta` and of the functions that it calls are its published equations.

    `beta` takes the shape, then any options by name. The formula applies where the options match `when`.
    """

    load: str
    beta: Callable[..., Expr]
    error: str
    when: Mapping[str, Choice] = field(default_factory=dict)
    valid: tuple[Limit, ...] = ()
    never_valid: str = ""  # the reason, if it is kept only to reproduce others' results

    def trace(self, g: Shape, options: Mapping[str, Choice]) -> Expr:
        wanted = list(inspect.signature(self.beta).parameters)[1:]
        return self.beta(g, **{name: options[name] for name in wanted if name in options})


UNCHECKED = "no independent values have been checked"


@dataclass(frozen=True, eq=False, repr=False)
class Solution:
    """One handbook case. Everything else in sifgrid derives from this declaration."""

    name: str
    title: str
    lengths: tuple[str, ...]
    description: str
    loads: tuple[Load, ...]
    formulas: tuple[Formula, ...]
    source: str
    typical: Mapping[str, tuple[float, float]]  # a box of inputs that is all valid under the default fit
    possible: tuple[Limit, ...] = ()
    valid: tuple[Limit, ...] = ()
    options: Mapping[str, tuple[Choice, ...]] = field(default_factory=dict)
    grows: tuple[str, ...] = ("a",)  # the crack's lengths; the first is the one in √(πa)
    may_vanish: tuple[str, ...] = ()  # other lengths that may be 0
    angle: Literal["phi", "angle"] | None = None
    assumes: str = ""  # what the model behind its errors takes for granted
    spent: Limit | None = None  # the crack's length over the distance from its origin to the free edge

    def __post_init__(self) -> None:
        _DECLARED[self.name, self.title] = self

    @functools.cached_property
    def load_names(self) -> tuple[str, ...]:
        return tuple(load.name for load in self.loads)

    @property
    def all_lengths(self) -> tuple[str, ...]:
        """`lengths`, and the thickness that a force needs."""
        forced = any(load.dimension == "force" for load in self.loads)
        return (*self.lengths, "t") if forced else self.lengths

    @functools.cached_property
    def choices(self) -> dict[str, tuple[Choice, ...]]:
        return {"loading": self.load_names, **self.options} if self.loads else {}

    def load(self, name: str) -> Load:
        return self.loads[self.load_names.index(name)]

    def ignores(self, name: str, choice: object) -> bool:
        """Whether an option that several solutions share, in cases or in a batch, is not meant for this one.

        A solution whose default is the handbook fit takes no notice of another's fit, or of a column that says
        "interference". A misspelling of its own is not ignored.
        """
        if name not in self.choices:
            return True
        return name == "fit" and HANDBOOK in self.options[name] and not nearest(choice, self.options[name])

    def scale(self, load: str) -> str:
        return "K = " + self.load(load).scale.format(load=load, crack=self.grows[0])

    def formula(self, load: str, options: Mapping[str, Choice]) -> Formula | None:
        if any(options[name] not in choices for name, choices in self.options.items()):
            return None
        for formula in self.formulas:
            if formula.load == load and all(options[name] == choice for name, choice in formula.when.items()):
                return formula
        return None

    def __repr__(self) -> str:
        from .describe import as_text

        return as_text(self)

    def __reduce_ex__(self, protocol: Any) -> Any:
        """Declarations hold functions, so a worker is sent the name."""
        return _declared, (self.name, self.title)


_DECLARED: dict[tuple[str, str], Solution] = {}


def _declared(name: str, title: str) -> Solution:
    return _DECLARED[name, title]


def without_geometry(name: str) -> Solution:
    """Stands in for a solution in methods that need none, and names them in messages."""
    return Solution(name, "", lengths=(), description="", loads=(), formulas=(), source="", typical={}, grows=())
