"""The parts from which a solution is declared."""

from __future__ import annotations

import functools
import inspect
import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Literal, NamedTuple

from .. import angles
from ..errors import InputError
from ..maths.expr import Expr, Number
from ..maths.functions import sqrt
from .checks import Check
from .face_stress import FaceStress
from .growth import Choice as Choice
from .growth import GrowingPoint, Transition
from .limits import SLACK as SLACK
from .limits import Limit as Limit
from .limits import Shape as Shape
from .limits import angle_range as angle_range

LARGE_MODE_II = 0.2  # of K_I. The crack would turn by 21°, and grow faster than K_I alone says
HANDBOOK, ELASTICITY = "handbook", "elasticity"


def _root_pi_a(g: Shape, crack: Expr) -> Expr:
    return sqrt(math.pi * crack)


@dataclass(frozen=True)
class Load:
    """K is the load's value, times `factor(shape, crack length)`, times β."""

    name: str
    meaning: str
    scale: str = "{load}·β·√(π{crack})"
    factor: Callable[[Shape, Expr], Expr] = _root_pi_a
    dimension: Literal["stress", "force", "ratio"] = "stress"  # a profile's value is its scale
    signed: bool = False  # whether β may be negative
    pushed_by: str = ""  # what applies the load by contact, so that a negative value is not its reverse
    cycles: bool = True  # or else it is constant, as a residual stress is: it shifts R, and rises with no other load
    power: int | None = None  # of x/t, if it is a term of a polynomial stress through the thickness
    lengths_by_tip: tuple[tuple[str, str], ...] = ()  # each tip and the length in its √(πa), if those differ


TENSION = Load("tension", "gross stress")
BYPASS = Load("tension", "gross stress; with a pin load, the bypass stress")
BEARING = Load("bearing", "P/(D·t); β includes the remote stress P/(W·t) that reacts the pin", pushed_by="a pin")


def by_tip(load: Load, lengths: Mapping[str, str]) -> Load:
    """The same load, for a solution whose tips each have a length of their own."""
    scale = f"{{load}}·β·√(πℓ), where ℓ is {' or '.join(dict.fromkeys(lengths.values()))}, whichever the tip grows"
    return replace(load, scale=scale, lengths_by_tip=tuple(lengths.items()))


def _no_checks(g: Shape) -> Mapping[Check, Expr]:
    return {}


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
    possible: tuple[Limit, ...] = field(default=(), kw_only=True)  # in place of its solution's, if there are any
    never_valid: str = ""  # the reason, if it is kept only to reproduce others' results
    calls: tuple[str, ...] = ()  # in words, the solutions and tables that an own formula calls
    inherits: Callable[[Shape], Mapping[Check, Expr]] = _no_checks  # their limits
    breakpoint: tuple[str, ...] = ()  # two growing lengths; β has a corner or a jump where they are equal
    mode_II: Callable[[Shape, str], Expr] | None = None  # a rough β of K_II at a tip, so that a life can warn of it
    truncation: Callable[[Shape], tuple[Expr, Expr] | None] | None = None  # a profile's error in β, and its largest β
    is_lopsided: Callable[[Shape], bool] | None = None  # whether β differs at φ and −φ, on a front that is symmetric

    def trace(self, g: Shape, options: Mapping[str, Choice]) -> Expr:
        wanted = list(inspect.signature(self.beta).parameters)[1:]
        return self.beta(g, **{name: options[name] for name in wanted if name in options})


class NetStress(NamedTuple):
    """The stress on a net section under a unit load."""

    mean: Number
    bending: Number | None = None  # added on the crack's side, and taken off on the other


@dataclass(frozen=True)
class NetSection:
    """What is left to carry the load. `stress` takes the shape, the name of one of `loads`, and the options."""

    meaning: str
    loads: tuple[str, ...]
    stress: Callable[[Shape, str, Mapping[str, Choice]], NetStress]


class Alternative(NamedTuple):
    """A length that a call may give in place of another: `replaces` = `times`·`name` + `share`·`of`."""

    name: str
    meaning: str
    replaces: str
    times: float
    share: float
    of: str


RADII = (
    Alternative("Ri", "inner radius", "R", 1, 0.5, "t"),
    Alternative("Ro", "outer radius", "R", 1, -0.5, "t"),
    Alternative("Di", "inner diameter", "R", 0.5, 0.5, "t"),
    Alternative("Do", "outer diameter", "R", 0.5, -0.5, "t"),
)


class OptionalLength(NamedTuple):
    """A length that may be left out, and that no kernel takes. If it is given, its ratio to `against` has a limit."""

    name: str
    meaning: str
    against: str
    possible: Limit


UNCHECKED = "no independent values have been checked"


@dataclass(frozen=True, eq=False, repr=False)
class Declaration:
    """One case of a crack in a part. Everything else in sifgrid derives from this, and it checks itself."""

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
    share_to_edge: Limit | None = None  # the crack's length over the distance from its origin to the free edge
    growing_points: tuple[GrowingPoint, ...] = ()
    transitions: tuple[Transition[Any], ...] = ()
    net_section: NetSection | None = None  # what a yield strength is compared with
    front: tuple[float, float] | None = None  # the range of φ in degrees, unless symmetry lets a quadrant stand for it
    fitted_deg: tuple[int, int] | None = None  # where in that quadrant its elasticity fit varies; beyond, it is held
    is_smooth: bool = True  # whether β is known to have no narrow peaks, which a search could step over
    based_on: str = ""  # the solution that it multiplies by tables, whose sketch it shares
    optional: tuple[OptionalLength, ...] = ()
    alternatives: tuple[Alternative, ...] = ()
    face_stresses: tuple[FaceStress, ...] = ()  # with these, it takes a stress profile as a load
    no_profiles: str = ""  # what its user can do, if it has none

    def __post_init__(self) -> None:
        for fault in self._faults():
            raise InputError(f"{self.name}: {fault}.")

    def _faults(self) -> Iterator[str]:
        names = [*self.all_lengths, *self.load_names, *self.options]
        for name in names:
            if names.count(name) > 1:
                yield f"the name {name} is used twice"
        for name in (*self.grows, *self.may_vanish):
            if name not in self.lengths:
                yield f"{name} is not among its lengths, {', '.join(self.lengths)}"
        if (loads := {formula.load for formula in self.formulas}) != set(self.load_names):
            yield f"its loads are {sorted(self.load_names)}, but its formulas are for {sorted(loads)}"
        for name, choice in (pair for formula in self.formulas for pair in formula.when.items()):
            if choice not in self.options.get(name, ()):
                yield f"a formula is for {name}={choice}, which is not among its options"
        for load in self.loads:
            if load.lengths_by_tip and (tips := tuple(dict(load.lengths_by_tip))) != self.options.get("tip"):
                yield f"the β of {load.name} is on each tip's own length, so it needs the option tip={tips}"
        readable = {*(f"{x}/{y}" for x in self.lengths for y in self.lengths if x != y), *angles.spellings(self.angle)}
        for limit in (*self.possible, *self.valid, *(limit for formula in self.formulas for limit in formula.valid)):
            if not limit.ends:
                yield f"the limit on {limit.quantity} has no end"
            if limit.of is None and limit.quantity not in readable:
                yield f"a limit is on {limit.quantity}, which is no ratio of its lengths, {', '.join(self.lengths)}"

    @functools.cached_property
    def points(self) -> tuple[GrowingPoint, ...]:
        """Its growing points. A crack of one length need declare none, and then grows by its largest K."""
        return self.growing_points or tuple(map(GrowingPoint, self.grows[:1]))

    @functools.cached_property
    def load_names(self) -> tuple[str, ...]:
        return tuple(load.name for load in self.loads)

    @functools.cached_property
    def residual_names(self) -> tuple[str, ...]:
        return tuple(load.name for load in self.loads if load.power is not None)

    @functools.cached_property
    def profile_names(self) -> tuple[str, ...]:
        """It has these loads only within a call that gives a profile."""
        return tuple(load.name for load in self.loads if load.dimension == "ratio")

    @functools.cached_property
    def applied_names(self) -> tuple[str, ...]:
        return tuple(load.name for load in self.loads if load.cycles)

    @functools.cached_property
    def constant_names(self) -> tuple[str, ...]:
        return tuple(load.name for load in self.loads if not load.cycles)

    @property
    def all_lengths(self) -> tuple[str, ...]:
        others = [length.name for length in self.optional] + [length.name for length in self.alternatives]
        return (*self.lengths_of_k, *others)

    @property
    def lengths_of_k(self) -> tuple[str, ...]:
        """`lengths`, and the thickness that a force needs."""
        forced = any(load.dimension == "force" for load in self.loads)
        return (*self.lengths, "t") if forced and "t" not in self.lengths else self.lengths

    @functools.cached_property
    def choices(self) -> dict[str, tuple[Choice, ...]]:
        return {"loading": self.load_names, **self.options} if self.loads else {}

    def load(self, name: str) -> Load:
        return self.loads[self.load_names.index(name)]

    def crack_length(self, options: Mapping[str, Choice]) -> str:
        """The length in √(πa)."""
        lengths = {tip: length for load in self.loads for tip, length in load.lengths_by_tip}
        return lengths.get(str(options.get("tip")), self.grows[0])

    def scale(self, load: str) -> str:
        return "K = " + self.load(load).scale.format(load=load, crack=self.grows[0])

    def formula(self, load: str, options: Mapping[str, Choice]) -> Formula | None:
        if any(options[name] not in choices for name, choices in self.options.items()):
            return None
        for formula in self.formulas:
            if formula.load == load and all(options[name] == choice for name, choice in formula.when.items()):
                return formula
        return None
