"""The critical size: the first at which the largest K rises through the toughness."""

# mypy: disable-error-code="overload-overlap"
from __future__ import annotations

import functools
import math
from typing import TYPE_CHECKING, Literal, NamedTuple, overload

from ..evaluation.beta_and_k import over_options
from ..evaluation.loaded_crack import LoadedCrack
from ..evaluation.outputs import Outcome, Output
from ..evaluation.question import Cost, Question, Request, open_length
from ..evaluation.status import Outside
from ..evaluation.traced import Traced
from ..maths.control import iterate, subroutine
from ..maths.expr import Expr, equal, lift, where
from ..maths.functions import exp2, is_finite, log2, maximum, minimum
from ..maths.solvers import Function, boundary, first_rise
from ..solutions import solution as look_up
from ..solutions.checks import Check, Severity
from ..solutions.entry import Solution
from ..solutions.face_stress import TRUNCATED
from .largest import TOUGHNESS, largest_K, tough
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
    Outcome("no_valid_size", "no size is in the valid range"),
    Outcome("found"),
    Outcome("toughness_not_reached", "toughness not reached in the valid range"),
    Outcome("critical_at_every_size", "critical at every valid size", worst=True),
    Outcome("critical_only_at_small_sizes", "critical only at small sizes"),
)
_SMALLEST, _LARGEST = -600.0, 200.0  # log₂ of the sizes searched: beyond any real crack, in any unit
_SPAN = 16  # doublings of the size over which β can turn
_CRITICAL_WHEN_SMALL = Check("K is already above the toughness at smaller sizes", Severity.EXTRAPOLATED)


def _ends(holds: Expr) -> list[Expr]:
    """The parts of a condition. A limit with two ends fails for small cracks and for large, and each end for one."""
    return [end for part in holds.args for end in _ends(part)] if holds.op == "and" else [holds]


class _Stretches(NamedTuple):
    done: Expr
    root: Expr
    first: Expr  # the excess where the search began
    last: Expr


def _search(crack: LoadedCrack, excess: Function, low: Expr, high: Expr, fixed: str | None) -> tuple[Expr, Expr, Expr]:
    """`first_rise` over the log₂ of the size. Where the crack's other length is `fixed`, it goes in three stretches.

    The handbook's β has a corner or a jump at a = c, so one stretch ends there and the next begins. The third reaches
    the part's edges, however far off they are.
    """

    def scan(low: Expr, high: Expr) -> tuple[Expr, Expr, Expr]:
        # Short of a peak, `excess` bends by under 5 unless the loads all but cancel, when the samples show it.
        root, first, last = first_rise(excess, low, high, span=_SPAN, step=0.5, bend=8)
        if crack.constant_loads or not crack.solution.is_smooth:  # go over the approach again, in far shorter steps
            end = where(is_finite(root), minimum(high, root + 0.01), high)
            earlier = first_rise(excess, low, end, span=_SPAN, step=0.5, bend=2048)[0]
            root = where(is_finite(earlier), earlier, root)
        return root, first, last

    if fixed is None:
        return scan(low, high)
    circle, gap = log2(crack.geometry.length(fixed)), 1e-10

    def stretch(state: _Stretches) -> _Stretches:
        i, _, first, last = state
        start = maximum(where(i < 1, -math.inf, circle + where(i < 2, gap, _SPAN)), low)
        end = minimum(high, where(i < 2, circle + where(i < 1, -gap, _SPAN), math.inf))
        reached = start <= end
        root, opening, closing = scan(start, where(reached, end, math.nan))
        root = where((last < 0) & (opening >= 0), start, root)
        return _Stretches(i + 1, root, where(equal(first, first), first, opening), where(reached, closing, last))

    unknown = lift(math.nan)
    found = iterate(stretch, _Stretches(lift(0), unknown, unknown, unknown), lambda s: is_finite(s.root), limit=3)
    return found.root, found.first, found.last


def critical_size_of(crack: LoadedCrack, sought: str, toughness: Expr, fixed: str | None = None) -> Traced:
    """The value of the length `sought` and its outcome. `fixed` is the crack's other length, if that is fixed."""

    def at(log_size: Expr) -> Traced:
        return largest_K(crack.repeated().with_values(**{sought: exp2(log_size)}))

    def limits(log_size: Expr) -> list[Expr]:
        checks = at(log_size).checks
        bounds = (check for check in checks if check.severity is not Severity.NO_VALUE and check != TRUNCATED)
        return [end for check in bounds for end in _ends(checks[check])]

    def valid(log_size: Expr) -> Expr:
        return functools.reduce(Expr.__and__, limits(log_size))

    def not_too_large(log_size: Expr) -> Expr:
        pairs = zip(limits(log_size), limits(lift(_SMALLEST)), strict=True)
        return functools.reduce(Expr.__and__, (holds | ~holds_when_small for holds, holds_when_small in pairs))

    @subroutine
    def excess(log_size: Expr) -> Expr:
        """In logarithms K is nearly straight, so the root is found in a few steps from any bracket."""
        share = at(log_size).values[0] / toughness
        opening = abs(maximum(share, 0))  # never −0
        return log2(opening) - log2(1 + maximum(-share, 0))  # a negative K must show its peaks too

    high = boundary(not_too_large, _SMALLEST, _LARGEST)
    low = boundary(valid, high, _SMALLEST)
    searchable = valid(high) & functools.reduce(Expr.__and__, tough(toughness).values())
    root, first, last = _search(crack, excess, low, where(searchable, high, math.nan), fixed)
    found = is_finite(root)
    falls_through = searchable & (first >= 0) & (found | (last < 0))
    outcome = where(searchable, where(found, 1, where(falls_through, 4, where(last < 0, 2, 3))), 0)
    result = Traced((where(found, exp2(root), math.nan), outcome), at(where(found, root, high)).checks)
    unreached = Check("K does not rise through the toughness within the valid range", Severity.UNANSWERED)
    exceeded = Check("K exceeds the toughness at every valid size", Severity.UNANSWERED)
    answered = found | ~searchable
    result.require({Check("no crack size is within the valid range", Severity.UNANSWERED): searchable})
    result.require({**tough(toughness), unreached: answered | (last >= 0), exceeded: answered | (last < 0)})
    result.require({_CRITICAL_WHEN_SMALL: ~falls_through})
    return result


def _critical(request: Request) -> Traced:
    solution, sought, toughness = request.solution, request.sought_size, request.values["toughness"]
    fixed = next(name for name in solution.grows if name != sought) if open_length(solution, request.values) else None
    return over_options(request, lambda options: critical_size_of(request.crack(options), sought, toughness, fixed))


_SIZE = Output(
    "length", "critical size", "critical crack size", is_crack_size=True, low_is_bad=True,
    unanswered="no critical size in the valid range",
)  # fmt: skip
CRITICAL_SIZE = Question(
    _critical,
    {"critical_size": _SIZE, "outcome": Output("ratio", outcomes=_OUTCOMES)},
    name="critical_size",
    loads="summed",
    extras=TOUGHNESS,
    finds=("size", "phi", "tip"),
    cost=Cost(chunk=2**14, piece=2**11, survey=2_000),
)


@overload
def critical_size(
    solution: str | Solution, *, toughness: Number, with_outcome: Literal[True], fit: Fit = ..., **inputs: Number
) -> tuple[float, str]: ...
@overload
def critical_size(
    solution: str | Solution, *, toughness: Numbers, with_outcome: Literal[True], fit: Plain = ..., **inputs: Numbers
) -> tuple[Floats, Words]: ...
@overload
def critical_size(
    solution: str | Solution, *, toughness: object, with_outcome: Literal[True], **inputs: object
) -> tuple[Amounts, Outcomes]: ...
@overload
def critical_size(solution: str | Solution, *, toughness: Number, fit: Fit = ..., **inputs: Number) -> float: ...
@overload
def critical_size(solution: str | Solution, *, toughness: Numbers, fit: Plain = ..., **inputs: Numbers) -> Floats: ...
@overload
def critical_size(solution: str | Solution, *, toughness: WithUnits, **inputs: WithUnits) -> Quantity: ...
@overload
def critical_size(solution: str | Solution, *, toughness: WithXarray, **inputs: WithXarray) -> xr.DataArray: ...
@overload
def critical_size(solution: str | Solution, *, toughness: WithPandas, **inputs: WithPandas) -> pd.Series: ...
@overload
def critical_size(solution: str | Solution, *, toughness: object, **inputs: object) -> Amounts: ...
def critical_size(  # type: ignore[misc]
    solution: str | Solution, *, toughness: Input, outside: Outside = "warn", unit: str | None = None,
    with_outcome: bool = False, **inputs: object,
) -> Amounts | tuple[Amounts, Outcomes]:  # fmt: skip
    """The first crack size at which the largest K rises through the toughness.

    Only the valid range is searched. Where it holds no answer the point is NaN, and the warning says whether K stays
    below the toughness or is above it throughout. It also warns where smaller cracks are already critical, as they
    are under a point force.

    Parameters
    ----------
    solution : str or Solution
        A name from `catalogue`, or the result of `define`.
    toughness : float, array_like or str
        The critical K, in the inputs' stress·√length: with plain millimetres and MPa that is MPa√mm. If the inputs
        state units it must too, as in "40 MPa√m".
    outside : {"warn", "nan", "raise", "ignore"}, default "warn"
        What to do about points that are not valid, as in `k`.
    unit : str, optional
        The unit of the size, if the inputs state theirs.
    with_outcome : bool, default False
        Whether to return each point's outcome too.
    **inputs : float, array_like or str
        The lengths, ratios, loads and options of `k`, without the size that is sought. An elliptical crack needs one of
        ``a_over_c``, ``c`` and ``a``, which stays fixed. The largest K is taken over the front and the tips, unless
        ``phi_deg`` or ``tip`` is given.

    Returns
    -------
    size : float, array or pint.Quantity
        a, in the unit of the lengths. It is c where a is given, or where the solution has no a.
    outcome : str or array of str
        Only with `with_outcome`: "found", "toughness_not_reached", "critical_at_every_size",
        "critical_only_at_small_sizes" or "no_valid_size".

    Examples
    --------
    >>> import sifgrid as sg
    >>> wide = float("inf")
    >>> round(sg.critical_size("center_crack", W=wide, tension=20, toughness=60), 4)
    2.8648
    >>> round(sg.critical_size("surface_crack", c=20, t=12.7, W=wide, tension=265, toughness=1265), 4)
    4.8269
    """
    return ask(CRITICAL_SIZE, look_up(solution), {**inputs, "toughness": toughness}, outside, unit, with_outcome)
