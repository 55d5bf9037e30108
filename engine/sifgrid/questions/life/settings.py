"""The inputs of a life that are no numbers: a block of cycles, a table of da/dN, and the law's units."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple, TypeVar

import numpy as np

from ...compiler.stages import Array
from ...errors import InputError
from ...evaluation import units
from ...evaluation.several import Several
from .rates.table import rate_table_array
from .rates.table_files import UNITS_EXAMPLE, read_law_units, read_rate_table
from .reading import Rows
from .spectra.blocks import read_block
from .spectra.spectrum import Spectrum
from .spectra.table import spectrum_array

T = TypeVar("T")


class Settings(NamedTuple):
    block: Spectrum | Several | tuple[()] = ()
    rate_table: Rows | Several = ()  # ΔK and da/dN, in the law's units
    law_units: tuple[str, ...] = ()  # of da/dN and of K

    @property
    def columns(self) -> tuple[str, ...]:
        """The loads that each have their own column of the sequence. `without_tables` must keep them."""
        return ()

    @property
    def factors(self) -> tuple[float, float]:
        """What turns the law's length and its K into the working units."""
        if not self.law_units:
            return 1.0, 1.0
        length, intensity = self.law_units
        return units.factor("law_units", length, "length"), units.factor("law_units", intensity, "intensity")

    def without_tables(self) -> "Settings":
        return Settings(law_units=self.law_units)

    def arrays(self) -> dict[str, list[Array]]:
        found = {"block": _each(spectrum_array, self.block)} if self.block else {}
        if self.rate_table:
            found["rate_table"] = _each(lambda rows: rate_table_array(rows, *self.factors), self.rate_table)
        return found


def _each(function: Callable[[Any], T], tables: Any) -> list[T]:
    return [function(table) for table in (tables if isinstance(tables, Several) else [tables])]


def _like(given: Any, tables: list[T]) -> T | Several:
    return Several(tables) if isinstance(given, Several) else tables[0]


def settle(given: Mapping[str, Any], has_units: bool) -> Settings:
    block = _like(given["block"], _each(read_block, given["block"])) if "block" in given else ()
    stated = named = read_law_units("law_units", given["law_units"]) if "law_units" in given else ()
    table: Rows | Several = ()
    if "rate_table" in given:
        tables = _each(lambda one: read_rate_table(one, named, has_units), given["rate_table"])
        table, stated = _like(given["rate_table"], [rows for rows, _ in tables]), named or tables[0][1]
        for _, own in tables:
            _check_units_of_table(own, stated, is_named=bool(named))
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


def _check_units_of_table(own: tuple[str, ...], stated: tuple[str, ...], is_named: bool) -> None:
    are_alike = np.allclose(Settings(law_units=own).factors, Settings(law_units=stated).factors, atol=0)
    if is_named and own and not are_alike:
        raise InputError(f"rate_table is in {' and '.join(own)}, but law_units says {' and '.join(stated)}.")
    if not is_named and not (are_alike and bool(own) == bool(stated)):
        raise InputError("the rate tables of one call must all state the same units, or all state none.")
