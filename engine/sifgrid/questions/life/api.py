"""`sifgrid.life`."""

# mypy: disable-error-code="overload-overlap"
from __future__ import annotations

import dataclasses
import functools
import math
import os
from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any, Generic, TypeVar, overload

import numpy as np
from numpy.typing import ArrayLike

from ...errors import InputError
from ...evaluation.call import answer
from ...evaluation.status import Outside
from ...solutions import solution as look_up
from ...solutions.entry import Solution
from ..outcomes import in_words
from .question import HISTORY, LIFE, reported

if TYPE_CHECKING:
    import pandas as pd
    import xarray as xr

    from ...evaluation.kinds import (
        Amounts,
        Fit,
        Floats,
        Input,
        Number,
        Numbers,
        Outcomes,
        Plain,
        Quantity,
        Ratios,
        WithPandas,
        WithUnits,
        WithXarray,
        Words,
    )

Rows = ArrayLike | str | os.PathLike[str] | None
Cycles = TypeVar("Cycles", covariant=True)
Length = TypeVar("Length", covariant=True)
Ending = TypeVar("Ending", covariant=True)
_HISTORY_POINTS = 401


@dataclasses.dataclass(frozen=True, eq=False)
class Life(Generic[Cycles, Length, Ending]):
    """What `life` returns. Each field has the shape and the container of the inputs.

    Attributes
    ----------
    cycles : float or array
        Infinite where the crack does not grow or arrests, and a lower bound where it leaves the valid range.
    a, c : float, array or pint.Quantity
        The crack's final lengths, in the unit of the inputs' lengths. One that the solution lacks is NaN. After
        breakthrough, a is the full depth.
    outcome : str or array of str
        "final_size", "fracture", "net_section_yield", "breakthrough", "no_growth", "arrested", "left_range",
        "left_rate_table" or "no_life".

    Examples
    --------
    >>> import sifgrid as sg
    >>> paris = {"law": "paris", "coefficient": 1e-10, "exponent": 3}  # metres and MPa
    >>> grown = sg.life("center_crack", a=0.001, tension=100, W=float("inf"), final_size=0.02, **paris)
    >>> round(grown.cycles, -2), grown.a, grown.c, grown.outcome
    (88200.0, 0.02, nan, 'final_size')
    """

    cycles: Cycles
    a: Length
    c: Length
    outcome: Ending
    _trace: Callable[[], xr.Dataset] = dataclasses.field(repr=False)

    def history(self: Life[Any, Any, Any]) -> xr.Dataset:
        """How one crack grew, from start to end. `plot.history` draws it.

        Returns
        -------
        xarray.Dataset
            Along ``step``: ``cycles``, the crack's lengths, and the largest ``K`` under the greatest load, in the
            inputs' units. A crack with two ends also has K at each, such as ``K_a`` and ``K_c``.

        Examples
        --------
        >>> import sifgrid as sg
        >>> paris = {"law": "paris", "coefficient": 1e-10, "exponent": 3}  # metres and MPa
        >>> grown = sg.life("center_crack", a=0.001, tension=100, W=float("inf"), final_size=0.02, **paris)
        >>> history = grown.history()
        >>> list(history), round(float(history.K[-1]), 1)
        (['cycles', 'a', 'K'], 25.1)
        """
        if np.ndim(self.cycles):
            raise InputError(f"a history is for one crack, and this life has the shape {np.shape(self.cycles)}.")
        if self.outcome == "no_life" or math.isnan(self.cycles):
            raise InputError("this crack has no life, so it has no history. The warning of its call says why.")
        history = self._trace()
        history.attrs["outcome"] = str(np.asarray(self.outcome).item())
        return history


@overload
def life(
    solution: str | Solution, *, law: str, block: Rows = ..., rate_table: Rows = ..., fit: Fit = ..., **inputs: Number
) -> Life[float, float, str]: ...
@overload
def life(
    solution: str | Solution,
    *,
    law: Plain,
    block: Rows = ...,
    rate_table: Rows = ...,
    fit: Plain = ...,
    **inputs: Numbers,
) -> Life[Floats, Floats, Words]: ...
@overload
def life(
    solution: str | Solution, *, law: Plain, **inputs: WithUnits
) -> Life[float | Floats, Quantity, str | Words]: ...
@overload
def life(
    solution: str | Solution, *, law: WithXarray, **inputs: WithXarray
) -> Life[xr.DataArray, xr.DataArray, xr.DataArray]: ...
@overload
def life(
    solution: str | Solution, *, law: WithPandas, **inputs: WithPandas
) -> Life[pd.Series, pd.Series, pd.Series]: ...
@overload
def life(solution: str | Solution, *, law: object, **inputs: object) -> Life[Ratios, Amounts, Outcomes]: ...
def life(  # type: ignore[misc]
    solution: str | Solution, *, law: Input, block: Rows = None, rate_table: Rows = None,
    law_units: str | tuple[str, str] | None = None, outside: Outside = "warn", unit: str | None = None,
    **inputs: object,
) -> Life[Ratios, Amounts, Outcomes]:  # fmt: skip
    """The cycles for a crack to grow from the size given until something ends it. There is no retardation.

    Parameters
    ----------
    solution : str or Solution
        A name from `catalogue`, or the result of `define`.
    law : {"paris", "walker", "forman", "nasgro", "table"}
        The growth law. "paris" is da/dN = C·ΔKⁿ, "walker" is C·[ΔK·(1 − R)^(γ − 1)]ⁿ, and "forman" is
        C·ΔKⁿ/[(1 − R)·Kc − ΔK], with ``toughness`` as Kc.
    block : array_like or path, optional
        Rows of (greatest, least, cycles), or a spreadsheet of them, repeated in place of a constant ``stress_ratio``.
        The loads are multiples of those given.
    rate_table : array_like or path, optional
        Rows of (ΔK, da/dN) at R = 0, or a spreadsheet of them, for ``law="table"``.
    law_units : str, optional
        The units of da/dN and of K in the law, such as "m, MPa√m". Give it if, and only if, the inputs state units.
    outside : {"warn", "nan", "raise", "ignore"}, default "warn"
        What to do about lives that are a lower bound or otherwise not valid.
    unit : str, optional
        The unit of the final lengths, if the inputs state theirs.
    **inputs : float, array_like or str
        All of these broadcast. Plain numbers must be in the units of the law: with C for metres a cycle and MPa√m,
        lengths are in metres and stresses in MPa. Or else state every unit, as in ``a="1 mm"``, and give `law_units`.

        - The starting crack and its part, as for `k`: lengths or ratios, and options such as ``fit="elasticity"``. Give
          no ``phi_deg`` and no ``tip``. ``print(sifgrid.solution(name))`` lists a solution's own.
        - Each load at the peak of the cycle, such as ``tension``, and ``stress_ratio`` R, the least load over the
          greatest; 0 by default.
        - A surface crack's ``residual_0`` to ``residual_4``, which do not cycle: their K shifts R, and not ΔK.
          From samples, they are ``numpy.polynomial.polynomial.polyfit(x / t, stress, 4)``.
        - Any of the ends: ``final_size``, of the length in √(πa); ``toughness``, in the unit of K; and
          ``yield_strength``, of the net section. The first that is reached ends the life.
        - ``breakthrough="stop"``, to end at the depth's limit. Otherwise a crack that reaches that limit, or starts
          beyond it, goes on as a through crack.
        - ``coefficient`` C, ``exponent`` n and an optional ``threshold`` of ΔK; ``walker_exponent`` γ for "walker" and
          "table".
        - For "nasgro", ``toughness``, ``toughness_exponent`` q, ``constraint_factor`` α and ``flow_ratio`` (0.3 by
          default). A threshold needs ``threshold_exponent`` p. It is ``threshold``; or ``delta_k0`` or ``delta_k1``,
          with ``cth_plus``, ``cth_minus`` and the length ``intrinsic_size``.

    Returns
    -------
    Life
        With ``cycles``, the final lengths ``a`` and ``c``, the ``outcome`` as a word and, for one crack, ``history()``.
        `Life` lists the outcomes. With "left_range" the cycles are a lower bound.

    See Also
    --------
    sweep : With ``find="life"``, lives on a grid.

    Examples
    --------
    >>> import sifgrid as sg
    >>> paris = {"law": "paris", "coefficient": 1e-10, "exponent": 3}  # metres and MPa
    >>> grown = sg.life("center_crack", a=0.001, tension=100, W=float("inf"), final_size=0.02, **paris)
    >>> round(grown.cycles, -2), grown.outcome
    (88200.0, 'final_size')
    """
    entry = look_up(solution)
    inputs |= {"law": law, "block": block, "rate_table": rate_table, "law_units": law_units}
    inputs = {name: value for name, value in inputs.items() if value is not None}
    cycles, a, c, codes = answer(LIFE, entry, inputs, outside, unit=unit)
    return Life(cycles, a, c, in_words(LIFE, codes), functools.partial(_history, entry, inputs, unit))


def _history(solution: Solution, inputs: Mapping[str, Any], unit: str | None) -> xr.Dataset:
    import xarray as xr

    def paused(progress: Any) -> dict[str, Any]:
        at = xr.DataArray(progress, dims="step")
        found = answer(HISTORY, solution, {**inputs, "progress": at}, "ignore", unit=unit)
        return dict(zip(HISTORY.outputs, found, strict=True))

    whole = paused(np.full(_HISTORY_POINTS, math.inf))["made"].values[0]
    found = paused(np.r_[np.linspace(0, whole, _HISTORY_POINTS)[:-1], math.inf])
    names = {"cycles": "cycles", **reported(solution), "K": "K"}
    if solution.centre or (solution.angle == "phi" and len(solution.grows) == 2):
        ends = solution.options["tip"] if solution.centre else solution.grows
        names |= {"K_first": f"K_{ends[0]}", "K_second": f"K_{ends[1]}"}
    attrs = {"solution": solution.name, "law": inputs["law"]}
    return xr.Dataset({name: found[key] for key, name in names.items()}, attrs=attrs)
