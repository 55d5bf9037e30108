"""The user's own growth law. Its function is called once and kept as data, so that it pickles and has a digest."""

import functools
import inspect
import math
import numbers
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, ClassVar

from ....compiler.fingerprints import fingerprint
from ....errors import InputError
from ....evaluation.geometry import spoken
from ....maths.expr import TRUE, Expr, equal, lift, variable, where
from ....maths.formulas import Formula
from ....maths.functions import minimum
from ....maths.graphs import Graph
from ....maths.values import Value, returned_by
from ...largest import TOUGHNESS
from ...net_section import YIELD_STRENGTH
from .laws import CONSTANTS, Law

INTENSITIES = ("delta_K", "K_max", "K_min")
OF_A_CYCLE = (*INTENSITIES, "R", "size")
_STRENGTHS = {**TOUGHNESS, **YIELD_STRENGTH}
SHARED = {**CONSTANTS, **_STRENGTHS}  # the inputs of every life that a law may take, and their dimensions
_SHORT_OF_FRACTURE = 1 - 1e-9  # a step may look beyond fracture, where a law that knows the toughness has no value


@dataclass(frozen=True)
class TracedLaw:
    """Two are equal only if they compute the same thing."""

    name: str
    takes: tuple[str, ...]
    defaults: tuple[tuple[str, float], ...]
    digest: str
    graph: Graph = field(compare=False)

    @property
    def constants(self) -> list[str]:
        return [name for name in self.takes if name not in OF_A_CYCLE]

    def record(self) -> dict[str, Any]:
        defaults = {name: value if math.isfinite(value) else str(value) for name, value in self.defaults}
        return {"takes": self.takes, "defaults": defaults, "digest": self.digest}

    def as_law(self) -> type[Law]:
        optional = dict(self.defaults)
        declared = {
            "traced": self,
            "needs": tuple(name for name in self.constants if name not in optional),
            "may_take": (*optional, "threshold"),
        }
        return type(OwnLaw.__name__, (OwnLaw,), declared)


class OwnLaw(Law):
    """ΔK is the whole range, its compressive part too. A rate that is negative or has no value is NaN."""

    traced: ClassVar[TracedLaw]

    def __init__(self, values: Mapping[str, Expr], factors: tuple[float, float]) -> None:
        super().__init__(values, factors)
        self.has_pole = "toughness" in self.traced.takes and "toughness" in values
        self.feels_compression = not {"delta_K", "K_min", "R"}.isdisjoint(self.traced.takes)

    def conditions(self, lowest_ratio: Expr, highest_ratio: Expr) -> dict[str, Expr]:
        own = {name: self.values[name] for name in self.traced.constants if name in self.values.keys() - SHARED}
        numbers = {f"a number for {name}": equal(value, value) for name, value in own.items()}
        return super().conditions(lowest_ratio, highest_ratio) | numbers

    def rate(self, K: Expr, R: Expr, size: Expr) -> Expr:
        top = minimum(K, _SHORT_OF_FRACTURE * self.values["toughness"]) if self.has_pole else K
        top *= 1 / self.K_unit
        cycle = {"delta_K": top * (1 - R), "K_max": top, "K_min": top * R, "R": R, "size": size / self.length_unit}
        (rate,) = self.traced.graph.on(lambda name: cycle[name] if name in cycle else self._constant(name))
        grows = (K > 0) & (R < 1) if "threshold" in self.traced.takes else self._grows(K, R)
        return where(grows, where(rate >= 0, rate * self.length_unit, math.nan), 0)

    def _constant(self, name: str) -> Expr:
        """In the law's units, in which a stress is K over the root of a length."""
        if name not in self.values:
            return lift(dict(self.traced.defaults)[name])
        stress_unit = self.K_unit / math.sqrt(self.length_unit)
        units = {"intensity": self.K_unit, "length": self.length_unit, "stress": stress_unit}
        return self.values[name] / units.get(SHARED.get(name, "ratio"), 1.0)


def trace_law(name: str, law: Callable[..., Any] | str) -> TracedLaw:
    """`law` is a function, or a formula as text."""
    try:
        takes, defaults, call = _of_formula(law) if isinstance(law, str) else _of_function(law)
        if {*INTENSITIES}.isdisjoint(takes):
            wanted, found = spoken(INTENSITIES, "or"), spoken(takes or ["none"])
            raise InputError(f"a law needs {wanted} among its parameters, and this has {found}.")
        rate = _rate(call, {name: Value(variable(name)) for name in takes})
    except InputError as fault:
        fault.args = (f"law={name}: {fault}",)  # the traceback still leads to the line of the user's function
        raise
    takes = sorted(takes)
    digest = fingerprint([rate], list(map(variable, takes)))
    return TracedLaw(name, tuple(takes), tuple(sorted(defaults.items())), digest, Graph([rate]))


Call = Callable[[Mapping[str, Value]], Any]


def _of_formula(text: str) -> tuple[list[str], dict[str, float], Call]:
    formula = Formula(text)
    return formula.names, {}, formula


def _of_function(function: Callable[..., Any]) -> tuple[list[str], dict[str, float], Call]:
    """Its parameters, the defaults of its constants, and how to call it."""
    try:
        parameters = list(inspect.signature(function).parameters.values())
    except (TypeError, ValueError):
        raise InputError("its parameters have no names. Wrap it, as in lambda delta_K: f(delta_K).") from None
    if any(one.kind in (one.VAR_POSITIONAL, one.VAR_KEYWORD) for one in parameters):
        raise InputError("its parameters are picked by name, so it cannot take *args or **kwargs. Name each one.")
    given = {one.name: one.default for one in parameters if one.default is not one.empty and one.name not in OF_A_CYCLE}
    defaults = {name: float(x) for name, x in given.items() if isinstance(x, numbers.Real) and not isinstance(x, bool)}
    kept = {name: value for name, value in given.items() if name not in defaults}  # such as a table: it is no input
    for name, value in defaults.items():
        if name in _STRENGTHS and value != math.inf:
            raise InputError(f"{name} ends a life, so it cannot have a default. Give it in the call.")

    def call(values: Mapping[str, Value]) -> Any:
        in_turn = [one.name for one in parameters if one.kind is one.POSITIONAL_ONLY]
        arguments = {**kept, **values}
        return function(*[arguments.pop(name) for name in in_turn], **arguments)

    return [one.name for one in parameters if one.name not in kept], defaults, call


def _rate(call: Call, values: Mapping[str, Value]) -> Expr:
    """NaN beyond the range of any table or solution that the law calls."""
    value = returned_by("the law", functools.partial(call, values))
    holds = functools.reduce(Expr.__and__, (holds for _, holds in value.needs), TRUE)
    return where(holds, value.expr, math.nan) if value.needs else value.expr
