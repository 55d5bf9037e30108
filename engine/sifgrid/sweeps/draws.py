"""What a sampled input remembers of the call that drew it, and what a sweep makes of that."""

import itertools
import warnings
from collections.abc import Mapping
from typing import Any

import numpy as np

from ..evaluation import units
from .plan import SAMPLE

DRAW, TYPED_UNIT = "draw", "units_as_typed"


def as_typed(value: Any) -> Any:
    """A sample with its unit as the user spelt it, since a stored study is recognised by that spelling."""
    attrs = getattr(value, "attrs", {})
    if TYPED_UNIT in attrs and attrs.get("units") == units.stored_unit(attrs[TYPED_UNIT]):
        return units.Measured(value, attrs[TYPED_UNIT])
    return value


def _are_correlated(first: Any, second: Any) -> bool:
    if first.attrs[DRAW] == second.attrs[DRAW]:  # one call, or the same call twice
        return first.equals(second) and not np.may_share_memory(first.values, second.values)
    methods, seeds = ({value.attrs.get(f"sampling_{key}") for value in (first, second)} for key in ("method", "seed"))
    # Another seed only scrambles the same Sobol sequence, which leaves correlations of 0.5 to 1.
    return methods == {"sobol"} or len(methods) == len(seeds) == 1


def warn_of_correlation(inputs: Mapping[str, Any]) -> None:
    drawn = {
        name: value
        for name, value in inputs.items()
        if getattr(value, "dims", None) == (SAMPLE,) and DRAW in value.attrs
    }
    pairs = [f"{a} and {b}" for a, b in itertools.combinations(drawn, 2) if _are_correlated(drawn[a], drawn[b])]
    if pairs:
        warnings.warn(
            f"{'; '.join(pairs)} come from separate calls of sample, so they may be strongly correlated, and a "
            "probability taken from this sweep would be wrong. Draw all the inputs in one call. Another seed does "
            "not make Sobol points independent.",
            stacklevel=4,
        )
