"""A table called inside a user's formula."""

import re
from collections.abc import Mapping
from typing import Any

import numpy as np

from ..compiler.stages import Array
from ..evaluation.inheriting import Call, inherited
from ..maths.expr import FALSE
from ..maths.functions import rounded
from ..maths.numpy_functions import as_number
from ..maths.splines import multilinear
from ..maths.values import Need, Value, derived, value_of
from ..solutions.checks import Check, Severity
from ..solutions.declaration import Limit


def traced(
    title: str, axes: Mapping[str, Array], values: Array, points: Mapping[str, Any], extrapolated: str, outside: str
) -> Value:
    """`extrapolated` says how much of the table is, if any. It does not record where, so every point counts as such."""
    given = [value_of(points[name], f"the axis {name} takes") for name in axes]
    places = [as_number(value.expr) for value in given]
    limits = [
        Limit(re.sub(r"^x(?=\d)", "", name).replace("_over_", "/"), float(x[0]), float(x[-1]))
        for name, x in axes.items()
    ]
    needs: list[Need] = [
        (Check(f"no value beyond {limit}, in {title}", Severity.UNANSWERED), limit.holds_for(place))
        for limit, place in zip(limits, places, strict=True)
    ]
    if extrapolated and (check := inherited(Check(extrapolated, Severity.EXTRAPOLATED), title, outside)):
        needs.append((check, FALSE))
    nodes = " × ".join(f"{length:,}" for length in np.shape(values))
    words = f"{title}, read linearly between {nodes} nodes, with {'; '.join(map(str, limits))}"
    return derived(rounded(multilinear(list(axes.values()), values, places)), given, needs, [Call(words)])
