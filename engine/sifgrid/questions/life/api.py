"""`sifgrid.life`."""

from __future__ import annotations

import dataclasses
import functools
import math
import os
from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any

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
    import xarray as xr

_HISTORY_POINTS = 401


@dataclasses.dataclass(frozen=True, eq=False)
class Life:
    """What `life` returns. Each field has the shape and the container of the inputs.

    Attributes
    ----------
    cycles : float or array
        Infinite where the crack does not grow or arrests, and a lower bound where it leaves the valid range.
    a, c : float or array
        The crack's final lengths. One that the solution lacks is NaN. After breakthrough, a is the full depth.
    outcome : str or array of str
        "final_size", "fracture", "net_section_yield", "breakthrough", "no_growth", "arrested", "left_range",
        "left_rate_table" or "no_life".
    """

    cycles: Any
    a: Any
    c: Any
    outcome: Any
    _trace: Callable[[], xr.Dataset] = dataclasses.field(repr=False)

    def history(self) -> xr.Dataset:
        """The cycles, the lengths and K under the greatest load, from start to end. It is for one crack."""
        if np.ndim(self.cycles):
            raise InputError(f"a history is for one crack, and this life has the shape {np.shape(self.cycles)}.")
        if self.outcome == "no_life" or math.isnan(self.cycles):
            raise InputError("this crack has no life, so it has no history. The warning of its call says why.")
        history = self._trace()
        history.attrs["outcome"] = str(np.asarray(self.outcome).item())
        return history


def life(
    solution: str | Solution, *, law: Any, block: ArrayLike | str | os.PathLike[str] | None = None,
    rate_table: ArrayLike | str | os.PathLike[str] | None = None, law_units: str | tuple[str, str] | None = None,
    outside: Outside = "warn", unit: str | None = None, **inputs: Any,
) -> Life:  # fmt: skip
    """The cycles for a crack to grow from the size given until something ends it. There is no retardation.

    Parameters
    ----------
    solution : str or Solution
    law : {"paris", "walker", "forman", "nasgro", "table"}
    block : rows of (greatest, least, cycles), or a spreadsheet's path, optional
        Repeated in place of a constant `stress_ratio`. The loads are multiples of those given.
    rate_table : rows of (ΔK, da/dN), or a spreadsheet's path
        For law="table", at R = 0.
    law_units : str
        The units of da/dN and of K in the law, such as "m, MPa√m". Give it if, and only if, the inputs state units.
    outside : {"warn", "nan", "raise", "ignore"}
        What happens to lives that are a lower bound or otherwise not valid.
    unit : str, optional
        The unit of the final lengths, if the inputs state units.
    **inputs
        Those of `k`, at the cycle's greatest load and without φ or `tip`. These too, all of which broadcast:

        - `stress_ratio`, the least load over the greatest; 0 by default.
        - A surface crack's `residual_0` to `residual_4`, which do not cycle: their K shifts R, and not ΔK.
        - Any of the ends `final_size` (of the length in √(πa)), `toughness` and `yield_strength` (of the net section).
        - `breakthrough="stop"`, to end at the depth's limit and not go on as a through crack.
        - `coefficient` C, `exponent` n and an optional `threshold` of ΔK; `walker_exponent` γ for "walker" and "table".
        - For "nasgro", `toughness_exponent` q, `constraint_factor` α and `flow_ratio` s (0.3 by default). A
          threshold needs `threshold_exponent` p. It is `threshold`; or `delta_k0` or `delta_k1`, with `cth_plus`,
          `cth_minus` and `intrinsic_size` a0.

    Returns
    -------
    Life
        With `cycles`, the final `a` and `c`, the `outcome` and, for one crack, `history()`.

    Examples
    --------
    >>> paris = {"law": "paris", "coefficient": 1e-9, "exponent": 3}
    >>> grown = life("center_crack", a=0.001, W=0.1, tension=100, final_size=0.02, **paris)
    >>> round(grown.cycles, -1), grown.outcome
    (8590.0, 'final_size')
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
