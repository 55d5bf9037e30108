"""Stress concentration factors."""

import dataclasses
from collections.abc import Mapping
from typing import Any

from ..compiler.stages import Array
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

_KT = dataclasses.replace(BETA, outputs={"Kt": RATIO})


def _shape(name: str, shapes: Mapping[str, Solution]) -> Solution:
    if name not in shapes:
        raise unknown("shape", name, shapes)
    return shapes[name]


def kt(shape: str, *, outside: Outside = "warn", out: Array | None = None, **inputs: Any) -> Any:
    """Kt of a "hole" (D, W), "offset_hole" (D, b, W; side), "edge_notch" (e, r, W) or "shoulder_fillet" (r, W, d).

    `stress` must say whether it is on "gross" or "net" stress. Inputs are as for `beta`. Beyond its table Kt is NaN.

    >>> round(kt("edge_notch", e=0.35, r=0.25, W=4, stress="gross"), 3)
    3.667
    """
    return answer(_KT, _shape(shape, KT_SHAPES), inputs, outside, out)[0]


def _gross(request: Request) -> Traced:
    ratio, net = BETA.trace(request), request.values["net_kt"]
    return Traced((net * ratio.values[0],), {**ratio.checks, Check("needs net_kt > 0", Severity.IMPOSSIBLE): net > 0})


_GROSS = Question(_gross, {"Kt": RATIO}, extras={"net_kt": "ratio"})


def gross_kt(shape: str, net_kt: Any, *, outside: Outside = "warn", **inputs: Any) -> Any:
    """Kt on gross stress, from a chart's Kt on net stress. For a notch in tension it is right to first order.

    >>> round(gross_kt("edge_notch", 2.5, e=0.35, W=4), 5)
    3.52787
    """
    entry = _shape(shape, GROSS_OVER_NET)
    unneeded = {*KT_SHAPES[shape].lengths, "side"} - {*entry.lengths}
    needed = {name: value for name, value in inputs.items() if name not in unneeded}
    return answer(_GROSS, entry, {"net_kt": net_kt, **needed}, outside)[0]
