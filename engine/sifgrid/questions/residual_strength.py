"""The residual strength: the load at which a crack becomes critical, or its net section yields."""

# mypy: disable-error-code="overload-overlap"
from __future__ import annotations

import functools
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Literal, NamedTuple, overload

from ..evaluation.beta_and_k import over_options
from ..evaluation.loaded_crack import LoadedCrack
from ..evaluation.outputs import Outcome, Output
from ..evaluation.question import Cost, Question, Request
from ..evaluation.status import Outside
from ..evaluation.traced import Traced
from ..maths.expr import FALSE, ONE, Expr, lift, where
from ..maths.functions import is_finite, maximum
from ..solutions import solution as look_up
from ..solutions.checks import Check, Severity
from ..solutions.entry import Solution
from .largest import TOUGHNESS, largest, largest_K, tough
from .net_section import YIELD_STRENGTH, check_net_section, fibres, strong
from .outcomes import ask

if TYPE_CHECKING:
    import pandas as pd
    import xarray as xr

    from ..evaluation.kinds import (
        Amounts,
        Fit,
        Floats,
        Input,
        Number,
        Numbers,
        Outcomes,
        Plain,
        Quantity,
        WithPandas,
        WithUnits,
        WithXarray,
        Words,
    )

_OUTCOMES = (
    Outcome("no_value"),
    Outcome("fracture"),
    Outcome("net_section_yield"),
    Outcome("never_fails", "the load does not open the crack"),
    Outcome("fractures_under_held_loads", "the held loads alone fracture it", worst=True),
    Outcome("yields_under_held_loads", "the held loads alone yield it", worst=True),
)
_CLOSED = Check("K ≤ 0, so no multiple of the loads reaches the toughness", Severity.UNANSWERED)
_FRACTURED = Check("the held loads alone take K to the toughness", Severity.UNANSWERED)
_YIELDED = Check("the held loads alone take the net section to the yield strength", Severity.UNANSWERED)


class _Mode(NamedTuple):
    """One way to fail, which comes at `capacity`/`demand` times the varied loads."""

    demand: Expr
    capacity: Expr
    already: Expr = FALSE  # whether the held loads alone bring it about


def _fracture(crack: LoadedCrack, held: Sequence[str], toughness: Expr) -> tuple[_Mode, dict[Check, Expr]]:
    top, raised = largest_K(crack, held), [load for load in crack.loads if load not in held]
    if not held:
        return _Mode(top.values[0], toughness), top.checks

    def share(point: LoadedCrack) -> Traced:
        """K is linear in the load at each point, so the first to fail is the one that uses up its margin fastest."""
        unit, standing = point.K(raised) if raised else point.unit_K(), point.K(held).values[0]
        signs = (1, -1) if point.options.get("mode") == "II" else (1,)
        shares = (sign * unit.values[0] / (toughness - sign * standing) for sign in signs)
        return Traced((functools.reduce(maximum, shares),), unit.checks)

    fastest = largest(share, crack)
    top.require(fastest.checks)
    return _Mode(fastest.values[0], ONE, top.values[0] >= toughness), top.checks


def _yielding(crack: LoadedCrack, held: Sequence[str], yield_strength: Expr) -> _Mode:
    def under(loads: Mapping[str, Expr]) -> list[Expr]:
        sides = fibres(crack, loads)
        return [sides[0], sides[-1]]

    values = crack.geometry.values
    raised = {load: values[load] for load in crack.loads if load not in held}
    varied = under({str(crack.options["loading"]): ONE} if "loading" in crack.options else raised)
    standing = under({load: values[load] for load in held})
    shares = (stress / (yield_strength - fixed) for stress, fixed in zip(varied, standing, strict=True))
    return _Mode(functools.reduce(maximum, shares), ONE, maximum(*standing) >= yield_strength)


def strength_of(crack: LoadedCrack, held: Sequence[str], toughness: Expr, yield_strength: Expr | None = None) -> Traced:
    """The strength and its outcome. The loads that are not `held` rise together; if there are none, `loading` rises."""
    together = [load for load in crack.loads if load not in held]
    first = crack.geometry.values[together[0]] if together else ONE
    fracture, checks = _fracture(crack, held, toughness)
    found, yielding, yields = Traced((), {**checks, **tough(toughness)}), _Mode(lift(0), ONE), FALSE
    demand, capacity = fracture.demand, fracture.capacity
    if yield_strength is not None:
        found.require(strong(yield_strength))
        yielding = _yielding(crack, held, yield_strength)
        yields = is_finite(demand) & ~(yielding.demand <= maximum(demand / capacity, 0))
        demand, capacity = where(yields, yielding.demand, demand), where(yields, yielding.capacity, capacity)
    posed = found.passes(Severity.IMPOSSIBLE, Severity.UNANSWERED, Severity.NO_VALUE)
    strength, opens = first * capacity / demand, ~(demand <= 0) | ~is_finite(demand)
    outcome = where(opens, where(is_finite(strength), where(yields, 2, 1), 0), 3)
    if held:
        opens |= fracture.already | yielding.already
        outcome = where(fracture.already, 4, where(yielding.already, 5, outcome))
        found.require({_FRACTURED: ~(posed & fracture.already), _YIELDED: ~(posed & yielding.already)})
    found.require({_CLOSED: opens})
    if len(together) > 1:  # a strength of 0 would read as a broken part
        idle = f"the strength is a value of {together[0]}, which is 0; leave that load out"
        found.require({Check(idle, Severity.UNANSWERED): abs(first) > 0})
        posed &= abs(first) > 0
    return Traced((strength, where(posed, outcome, 0)), found.checks)


def _strength(request: Request) -> Traced:
    toughness, yield_strength = request.values["toughness"], request.own_values.get("yield_strength")
    if yield_strength is not None:
        check_net_section(request.solution, [load.name for load in request.applied])
    return over_options(
        request, lambda options: strength_of(request.crack(options), request.held, toughness, yield_strength)
    )


def _omits(request: Request) -> tuple[str, ...]:
    """With one way to fail and no held load, the status says all that there is to say."""
    return () if request.held or "yield_strength" in request.values else ("outcome",)


_STRENGTH = Output(
    "load", "residual strength", "residual strength", low_is_bad=True,
    unanswered="no strength: K ≤ 0, or beyond the range",
)  # fmt: skip
RESIDUAL_STRENGTH = Question(
    _strength,
    {"residual_strength": _STRENGTH, "outcome": Output("ratio", outcomes=_OUTCOMES)},
    name="residual_strength",
    loads="summed or unit",
    extras=TOUGHNESS,
    optional=YIELD_STRENGTH,
    finds=("load", "phi", "tip"),
    cost=Cost(chunk=2**18, piece=2**15, survey=20_000),
    omits=_omits,
)


@overload
def residual_strength(
    solution: str | Solution,
    *,
    toughness: Number,
    with_outcome: Literal[True],
    fit: Fit = ...,
    loading: Fit = ...,
    **inputs: Number,
) -> tuple[float, str]: ...
@overload
def residual_strength(
    solution: str | Solution,
    *,
    toughness: Numbers,
    with_outcome: Literal[True],
    fit: Plain = ...,
    loading: Plain = ...,
    **inputs: Numbers,
) -> tuple[Floats, Words]: ...
@overload
def residual_strength(
    solution: str | Solution, *, toughness: object, with_outcome: Literal[True], **inputs: object
) -> tuple[Amounts, Outcomes]: ...
@overload
def residual_strength(
    solution: str | Solution, *, toughness: Number, fit: Fit = ..., loading: Fit = ..., **inputs: Number
) -> float: ...
@overload
def residual_strength(
    solution: str | Solution, *, toughness: Numbers, fit: Plain = ..., loading: Plain = ..., **inputs: Numbers
) -> Floats: ...
@overload
def residual_strength(solution: str | Solution, *, toughness: WithUnits, **inputs: WithUnits) -> Quantity: ...
@overload
def residual_strength(solution: str | Solution, *, toughness: WithXarray, **inputs: WithXarray) -> xr.DataArray: ...
@overload
def residual_strength(solution: str | Solution, *, toughness: WithPandas, **inputs: WithPandas) -> pd.Series: ...
@overload
def residual_strength(solution: str | Solution, *, toughness: object, **inputs: object) -> Amounts: ...
def residual_strength(  # type: ignore[misc]
    solution: str | Solution, *, toughness: Input, yield_strength: Input | None = None, outside: Outside = "warn",
    unit: str | None = None, with_outcome: bool = False, **inputs: object,
) -> Amounts | tuple[Amounts, Outcomes]:  # fmt: skip
    """The value of a load at which the largest K on the crack reaches the toughness, or the net section yields.

    Parameters
    ----------
    solution : str or Solution
        A name from `catalogue`, or the result of `define`.
    toughness : float, array_like or str
        The critical K, in the inputs' stress·√length: with plain millimetres and MPa that is MPa√mm. If the inputs
        state units it must too, as in "40 MPa√m".
    yield_strength : float, array_like or str, optional
        A stress. The strength is then at most the load that brings the solution's net section to it, in tension.
    outside : {"warn", "nan", "raise", "ignore"}, default "warn"
        What to do about points that are not valid, as in `k`.
    unit : str, optional
        The unit of the strength, if the inputs state theirs.
    with_outcome : bool, default False
        Whether to return each point's outcome too.
    **inputs : float, array_like or str
        The lengths, ratios and options of `k`, and ``loading``, the name of the load that rises; by default the first.
        Loads that are given beside ``loading`` are held at their values. Without ``loading`` they grow in proportion,
        and the result is the value of the first in the catalogue's order, so that one must not be 0. A residual stress
        is always held. The largest K is taken over the front and the tips, unless ``phi_deg`` or ``tip`` is given.

    Returns
    -------
    strength : float, array or pint.Quantity
        A stress or a force, as the load is. It is NaN, with a warning, where the held loads alone break the part.
    outcome : str or array of str
        Only with `with_outcome`: "fracture", "net_section_yield", "never_fails", "fractures_under_held_loads",
        "yields_under_held_loads" or "no_value".

    Examples
    --------
    >>> import sifgrid as sg
    >>> round(sg.residual_strength("center_crack", a=1, W=float("inf"), toughness=60), 3)
    33.851
    >>> sg.residual_strength("center_crack", a=1, W=4, toughness=60, yield_strength=40, with_outcome=True)
    (20.0, 'net_section_yield')
    """
    material = {"toughness": toughness} | ({} if yield_strength is None else {"yield_strength": yield_strength})
    return ask(RESIDUAL_STRENGTH, look_up(solution), inputs | material, outside, unit, with_outcome)
