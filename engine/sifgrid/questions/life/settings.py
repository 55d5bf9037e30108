"""The inputs of a life that do not broadcast: a block of cycles, a table of da/dN, and the law's units."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from ...errors import InputError
from ...evaluation import units
from .reading import UNITS_EXAMPLE, Rows, read_block, read_law_units, read_rate_table


class Settings(NamedTuple):
    block: Rows = ()  # greatest, least and cycles
    rate_table: Rows = ()  # ΔK and da/dN, in the law's units
    law_units: tuple[str, ...] = ()  # of da/dN and of K

    @property
    def factors(self) -> tuple[float, float]:
        """What turns the law's length and its K into the working units."""
        if not self.law_units:
            return 1.0, 1.0
        length, intensity = self.law_units
        return units.factor("law_units", length, "length"), units.factor("law_units", intensity, "intensity")


def settle(given: Mapping[str, Any], has_units: bool) -> Settings:
    block = read_block(given["block"]) if "block" in given else ()
    table, own = read_rate_table(given["rate_table"]) if "rate_table" in given else ((), ())
    stated = read_law_units("law_units", given["law_units"]) if "law_units" in given else own
    if own and not np.allclose(Settings(law_units=own).factors, Settings(law_units=stated).factors, atol=0):
        raise InputError(f"rate_table is in {' and '.join(own)}, but law_units says {' and '.join(stated)}.")
    if has_units and not stated:
        raise InputError(
            f"the inputs state units, so the law's must be stated too: those of da/dN and of K, as in {UNITS_EXAMPLE}."
        )
    if stated and not has_units:
        raise InputError(
            f"the law is in {' and '.join(stated)}, but the lengths and loads state no units. "
            "State them for all, or for none."
        )
    return Settings(block, table, stated)
