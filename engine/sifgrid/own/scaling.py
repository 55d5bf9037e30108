"""Finds whether an own β is a factor times another solution's β for the same crack, and matches their lengths."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from .. import angles
from ..evaluation.inheriting import InnerCall
from ..maths.expr import ONE, Expr, variable
from ..maths.values import Value
from ..solutions.entry import Solution
from .tracing import Trace


class Multiple(NamedTuple):
    """One of the scaled solution's lengths, as a multiple of an own length. The multiple may be infinite."""

    times: float
    length: str


class Scaled(NamedTuple):
    """One formula that is `factor` times the β of `call`."""

    trace: Trace
    call: InnerCall
    factor: Value


class Scaling(NamedTuple):
    base: Solution
    lengths: Mapping[str, Multiple]
    formulas: Sequence[Scaled]  # of the loads whose every formula scales it


def _factor(product: Expr, part: Expr) -> Expr | None:
    """What multiplies `part` in `product`, or None if it is no factor of it."""
    if product is part:
        return ONE
    if product.op == "identity":
        return _factor(product.args[0], part)
    if product.op == "div" and (above := _factor(product.args[0], part)) is not None:
        return above / product.args[1]
    for one, other in (product.args, product.args[::-1]) if product.op == "mul" else ():
        if (rest := _factor(one, part)) is not None:
            return rest * other
    return None


def _monomial(ratio: Expr) -> tuple[float, Counter[str]] | None:
    """Its coefficient and the power of each own length, if it is a product of ratios and numbers."""
    if ratio.op == "constant":
        return float.fromhex(ratio.value), Counter()
    if ratio.op == "variable" and "_over_" in ratio.value:
        return 1, Counter(dict(zip(ratio.value.split("_over_"), (1, -1), strict=True)))
    parts = [_monomial(arg) for arg in ratio.args] if ratio.op in ("identity", "abs", "mul", "div") else [None]
    if not all(known := [part for part in parts if part]) or len(known) < len(parts):
        return None
    (coefficient, powers), *others = known
    for number, other in others:
        if ratio.op == "mul":
            coefficient, _ = coefficient * number, powers.update(other)
        else:
            coefficient, _ = coefficient / number if number else math.inf, powers.subtract(other)
    return coefficient, powers


def _multiple(ratio: Expr, crack: str) -> Multiple | None:
    """For the ratio of a length to that of the crack."""
    if (found := _monomial(ratio)) is None:
        return None
    coefficient, powers = found
    powers[crack] += 1
    used = {name: power for name, power in powers.items() if power}
    if coefficient == math.inf:
        return Multiple(math.inf, "")
    return Multiple(coefficient, next(iter(used))) if list(used.values()) == [1] else None


def _lengths(call: InnerCall, grows: Sequence[str], angle: str | None) -> dict[str, Multiple] | None:
    """None unless the call is for this solution's own crack, in a part that stays the same as it grows."""
    base, g = call.crack.solution, call.crack.geometry
    if len(base.grows) != len(grows) or (base.angle == "phi") != (angle == "phi"):
        return None
    if angle == "phi" and not any(g.values.get(name) is variable(name) for name in angles.spellings("phi")):
        return None
    found = {base.grows[0]: Multiple(1, grows[0])}
    for name in (name for name in base.lengths if name not in found):
        multiple = _multiple(getattr(g, f"{name}_over_{base.grows[0]}"), grows[0])
        if multiple is None:
            return None
        if name in base.grows:
            if multiple.length != grows[base.grows.index(name)] or not math.isclose(multiple.times, 1):
                return None
        elif multiple.length in grows:
            return None
        found[name] = multiple
    return found


def _scaled(trace: Trace, grows: Sequence[str], angle: str | None) -> tuple[Scaled, dict[str, Multiple]] | None:
    """A product of two solutions for the same crack scales neither."""
    value, found = trace.value, []
    for call in (call for call in value.calls if call.inner):
        factor, lengths = _factor(value.expr, call.inner.beta.expr), _lengths(call.inner, grows, angle)
        if factor is not None and lengths is not None:
            needs = (need for need in value.needs if need not in call.inner.beta.needs)
            others = (other for other in value.calls if other is not call)
            found.append((Scaled(trace, call.inner, Value(factor, needs, others)), lengths))
    return found[0] if len(found) == 1 else None


def held_lengths(traces: Sequence[Trace], grows: Sequence[str]) -> dict[str, str]:
    """Own lengths that do not grow, though a solution that is called has them as its crack's. Each with its name."""
    held = {}
    for crack in (call.inner.crack for trace in traces for call in trace.value.calls if call.inner):
        first, *others = crack.solution.grows
        for name in others:
            multiple = _multiple(getattr(crack.geometry, f"{name}_over_{first}"), grows[0])
            if multiple and multiple.length not in ("", *grows):
                held[multiple.length] = crack.solution.name
    return held


def scaling_of(traces: Sequence[Trace], grows: Sequence[str], angle: str | None) -> Scaling | None:
    """The one solution that these formulas scale, if there is one."""
    each = [(trace.load, _scaled(trace, grows, angle)) for trace in traces]
    other_loads = {load for load, found in each if found is None}
    scaled = [found for load, found in each if found and load not in other_loads]
    if not scaled:
        return None
    base, lengths = scaled[0][0].call.crack.solution, scaled[0][1]
    if any(one.call.crack.solution is not base or own != lengths for one, own in scaled):
        return None
    return Scaling(base, lengths, [one for one, _ in scaled])
