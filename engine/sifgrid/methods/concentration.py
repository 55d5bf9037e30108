"""Stress concentration factors."""

# mypy: disable-error-code="overload-overlap"
from __future__ import annotations

import dataclasses
from collections.abc import Mapping
from typing import TYPE_CHECKING, overload

from ..errors import unknown
from ..evaluation.beta_and_k import BETA
from ..evaluation.call import answer
from ..evaluation.outputs import RATIO
from ..evaluation.question import Question, Request
from ..evaluation.status import Outside
from ..evaluation.traced import Traced
from ..solutions import KT_SHAPES
from ..solutions.checks import Check, Severity
from ..solutions.concentration import GROSS_OVER_NET
from ..solutions.entry import Solution

if TYPE_CHECKING:
    import pandas as pd
    import xarray as xr

    from ..evaluation.kinds import (
        Floats,
        Plain,
        Ratios,
        Scalar,
        WithPandas,
        WithUnits,
        WithXarray,
    )

_KT = dataclasses.replace(BETA, outputs={"Kt": RATIO})


def _shape(name: str, shapes: Mapping[str, Solution]) -> Solution:
    if name not in shapes:
        raise unknown("shape", name, shapes)
    return shapes[name]


@overload
def kt(shape: str, **inputs: Scalar) -> float: ...
@overload
def kt(shape: str, **inputs: Plain) -> Floats: ...
@overload
def kt(shape: str, **inputs: WithUnits) -> float | Floats: ...
@overload
def kt(shape: str, **inputs: WithXarray) -> xr.DataArray: ...
@overload
def kt(shape: str, **inputs: WithPandas) -> pd.Series: ...
@overload
def kt(shape: str, **inputs: object) -> Ratios: ...
def kt(  # type: ignore[misc]
    shape: str, *, outside: Outside = "warn", out: Floats | None = None, **inputs: object
) -> Ratios:
    """The stress concentration factor Kt, interpolated in finite-element tables.

    Parameters
    ----------
    shape : {"hole", "offset_hole", "edge_notch", "shoulder_fillet"}
        The feature, in a strip.
    outside : {"warn", "nan", "raise", "ignore"}, default "warn"
        What to do about points that are not valid, as in `k`.
    out : ndarray, optional
        A float64 array to receive the result.
    **inputs : float, array_like or str
        ``stress="gross"`` or ``"net"``, the stress that Kt multiplies; and the shape's lengths, in any one unit, or
        their ratios ``X_over_Y``. Arrays broadcast.

        - "hole": the diameter ``D`` and the width ``W``.
        - "offset_hole": those, ``b`` from the centre to the nearer edge, and ``side="near"`` or ``"far"``.
        - "edge_notch": the depth ``e``, the root radius ``r`` and ``W``. ``loading`` may be "bending".
        - "shoulder_fillet": the radius ``r``, the wide width ``W`` and the narrow width ``d``.

    Returns
    -------
    float or array
        Kt, which has no unit. Beyond its table it is NaN.

    Examples
    --------
    >>> import sifgrid as sg
    >>> round(sg.kt("edge_notch", e=0.35, r=0.25, W=4, stress="gross"), 3)
    3.667
    """
    return answer(_KT, _shape(shape, KT_SHAPES), inputs, outside, out)[0]


def _gross(request: Request) -> Traced:
    ratio, net = BETA.trace(request), request.values["net_kt"]
    return Traced((net * ratio.values[0],), {**ratio.checks, Check("needs net_kt > 0", Severity.IMPOSSIBLE): net > 0})


_GROSS = Question(_gross, {"Kt": RATIO}, extras={"net_kt": "ratio"})


@overload
def gross_kt(shape: str, net_kt: Scalar, **inputs: Scalar) -> float: ...
@overload
def gross_kt(shape: str, net_kt: Plain, **inputs: Plain) -> Floats: ...
@overload
def gross_kt(shape: str, net_kt: WithUnits, **inputs: WithUnits) -> float | Floats: ...
@overload
def gross_kt(shape: str, net_kt: WithXarray, **inputs: WithXarray) -> xr.DataArray: ...
@overload
def gross_kt(shape: str, net_kt: WithPandas, **inputs: WithPandas) -> pd.Series: ...
@overload
def gross_kt(shape: str, net_kt: object, **inputs: object) -> Ratios: ...
def gross_kt(  # type: ignore[misc]
    shape: str, net_kt: object, *, outside: Outside = "warn", **inputs: object
) -> Ratios:
    """Kt on gross stress, from a chart's Kt on net stress. For a notch in tension it is right to first order.

    Parameters
    ----------
    shape : {"hole", "offset_hole", "edge_notch", "shoulder_fillet"}
        The feature, as in `kt`.
    net_kt : float or array_like
        Kt on the net section's stress, without unit.
    outside : {"warn", "nan", "raise", "ignore"}, default "warn"
        What to do about points that are not valid, as in `k`.
    **inputs : float, array_like or str
        Those of `kt`, without ``stress``. Only the lengths that fix the net section are needed, in any one unit.

    Returns
    -------
    float or array
        Kt on gross stress, which has no unit.

    Examples
    --------
    >>> import sifgrid as sg
    >>> round(sg.gross_kt("edge_notch", 2.5, e=0.35, W=4), 5)
    3.52787
    """
    entry = _shape(shape, GROSS_OVER_NET)
    unneeded = {*KT_SHAPES[shape].lengths, "side"} - {*entry.lengths}
    needed = {name: value for name, value in inputs.items() if name not in unneeded}
    return answer(_GROSS, entry, {"net_kt": net_kt, **needed}, outside)[0]
