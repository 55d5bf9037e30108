"""How an overload slows the cycles that follow it.

Each growing point has a plastic zone, which reaches r = (K/σy)²/(Iπ) ahead of it. Here a zone is kept as the K² that
would just fill it, so that growth uses it up.
"""

import math
from collections.abc import Collection, Iterator, Mapping
from typing import ClassVar, NamedTuple

from ...evaluation.geometry import spoken
from ...maths import rough
from ...maths.expr import ONE, Expr
from ...maths.functions import is_finite, maximum, sqrt
from ...solutions.declaration import Choice


class Retarded(NamedTuple):
    """What the law sees of a cycle."""

    reduction: Expr | None = None  # is taken from both its maximum and its minimum K
    factor: Expr = ONE  # multiplies its rate


class Retardation:
    needs: ClassVar[dict[str, float]] = {"yield_strength": 0, "constraint": 0}  # each must be above its number

    def __init__(self, values: Mapping[str, Expr]) -> None:
        self.values = values
        self.zone_per_length = math.pi * values["constraint"] * values["yield_strength"] ** 2

    def conditions(self) -> dict[str, Expr]:
        return {
            f"a finite {name} > {least:g}": is_finite(self.values[name]) & (self.values[name] > least)
            for name, least in self.needs.items()
        }

    def retarded(self, K: Expr, zone: Expr) -> Retarded:
        """`K` is the cycle's maximum, and `zone` what is left of the earlier cycles'. Neither is below 0."""
        raise NotImplementedError


class Willenborg(Retardation):
    """φ·(σy·√(Iπ(e − a)) − Kmax) is taken from the cycle, with φ = (1 − Kth/Kmax)/(Rso − 1)."""

    needs: ClassVar = Retardation.needs | {"shutoff_ratio": 1}

    def retarded(self, K: Expr, zone: Expr) -> Retarded:
        phi = 1 / (self.values["shutoff_ratio"] - 1)
        if "threshold" in self.values:
            phi = phi * maximum(1 - self.values["threshold"] / K, 0)
        return Retarded(reduction=phi * maximum(sqrt(zone) - K, 0))


class Wheeler(Retardation):
    """The rate is multiplied by (r/(e − a))^m."""

    def conditions(self) -> dict[str, Expr]:
        m = self.values["wheeler_exponent"]
        return super().conditions() | {"a finite wheeler_exponent ≥ 0": is_finite(m) & (m >= 0)}

    def retarded(self, K: Expr, zone: Expr) -> Retarded:
        doublings = rough.log2(K * K) - rough.log2(maximum(zone, K * K))
        return Retarded(factor=rough.exp2(self.values["wheeler_exponent"] * doublings))


MODELS: dict[Choice, type[Retardation]] = {"willenborg": Willenborg, "wheeler": Wheeler}
OPTIONS: dict[str, tuple[Choice, ...]] = {"retardation": ("none", *MODELS)}
INPUTS = {"constraint": "ratio", "shutoff_ratio": "ratio", "wheeler_exponent": "ratio"}
_OWN_INPUT: dict[Choice, str] = {"willenborg": "shutoff_ratio", "wheeler": "wheeler_exponent"}
_MEANINGS = {
    "yield_strength": "σy",
    "constraint": "I in the plastic zone (Kmax/σy)²/(Iπ)",
    "shutoff_ratio": "the overload ratio that stops growth",
    "wheeler_exponent": "m",
}


def faults(chosen: Collection[Choice], given: Collection[str], is_shared: bool) -> Iterator[str]:
    """`is_shared` says that other cases or rows may use the inputs that these models do not."""
    needed = {model: ("yield_strength", "constraint", _OWN_INPUT[model]) for model in chosen if model in MODELS}
    for model, names in needed.items():
        if missing := [f"{name} ({_MEANINGS[name]})" for name in names if name not in given]:
            yield f"retardation={model} needs {spoken(missing)}. Codes differ on these, so there is no default"
    idle = [name for name in INPUTS if name in given and not any(name in names for names in needed.values())]
    if idle and not is_shared and "none" not in chosen:
        models = f"retardation={spoken(map(str, chosen), 'or')} does not use" if chosen else "only retardation uses"
        yield f"{models} {spoken(idle)}. Leave that out, or give retardation=willenborg or wheeler to suit"
