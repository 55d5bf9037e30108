"""The inputs of a life that are no numbers: its load history, a table of da/dN, and how to read them."""

import operator
import os
import re
import threading
import weakref
from collections.abc import Callable, Collection, Mapping
from typing import Any, NamedTuple

import numpy as np

from ...compiler.stages import Array
from ...errors import InputError
from ...evaluation import units
from ...evaluation.containers import is_a
from ...evaluation.geometry import spoken
from ...evaluation.question import Inputs, Reader
from ...evaluation.several import Several, each, is_table
from .one_repeat import OneRepeat, read_one_repeat
from .rates.table import rate_table_array
from .rates.table_files import UNITS_EXAMPLE, read_law_units, read_rate_table
from .spectra.blocks import read_block
from .spectra.columns import role_of
from .spectra.sequences import read_sequence
from .spectra.spectrum import Spectrum
from .spectra.table import spectrum_array

HISTORIES = ("block", "sequence")
# Each of these says something about one of the inputs beside it, and means nothing without.
_QUALIFIERS = {
    "sequence_layout": HISTORIES, "count_on": ("sequence",), "smoothing": ("rate_table",), "one_repeat": HISTORIES,
}  # fmt: skip
NAMES = (*HISTORIES, "rate_table", "law_units", *_QUALIFIERS)
SHORT_BLOCK = 1000  # rows, all of which a result records


class Settings(NamedTuple):
    block: Spectrum | Several | tuple[()] = ()
    rate_table: Any = ()  # one or `Several`, in the law's units
    law_units: tuple[str, ...] = ()  # of da/dN and of K
    sequence: Spectrum | Several | tuple[()] = ()
    columns: tuple[str, ...] = ()  # the loads that each have their own column of the sequence
    one_repeat: OneRepeat | Several | tuple[()] = ()
    sources: tuple[str, ...] = ()  # the name of each history's file, or ""
    read_with: tuple[tuple[str, str], ...] = ()  # the settings that are spent once the tables are read

    @property
    def factors(self) -> tuple[float, float]:
        """What turns the law's length and its K into the working units."""
        if not self.law_units:
            return 1.0, 1.0
        length, intensity = self.law_units
        return units.factor("law_units", length, "length"), units.factor("law_units", intensity, "intensity")

    @property
    def histories(self) -> list[Spectrum]:
        return each(given) if (given := self.sequence or self.block) else []

    def without_tables(self) -> "Settings":
        return Settings(law_units=self.law_units, columns=self.columns)

    def arrays(self) -> dict[str, list[Array]]:
        found = {name: list(map(_laid_out, each(given))) for name in HISTORIES if (given := getattr(self, name))}
        if found:  # given or not, so that giving it compiles nothing
            found["one_repeat"] = [np.array([one.amount if one else 1.0]) for one in each(self.one_repeat)]
        if self.rate_table:
            found["rate_table"] = [rate_table_array(table, *self.factors) for table in each(self.rate_table)]
        return found

    def counted_in(self) -> dict[str, str]:
        return {"service_life": each(self.one_repeat)[0].word if self.one_repeat else ""}

    def record(self) -> dict[str, Any]:
        found: dict[str, Any] = {"block": (), "rate_table": self.rate_table, "law_units": self.law_units}
        if isinstance(self.rate_table, Several):
            found["rate_table"] = _by_label(self.rate_table, list(self.rate_table))
        for name in (name for name in HISTORIES if getattr(self, name)):
            given = getattr(self, name)
            records = [
                _record(one, source, name == "block") for one, source in zip(each(given), self.sources, strict=False)
            ]
            found[name] = _by_label(given, records) if isinstance(given, Several) else records[0]
        if isinstance(self.one_repeat, OneRepeat):  # several are the labels along an axis
            found["one_repeat"] = str(self.one_repeat)
        return found | dict(self.read_with)


def _by_label(several: Several, records: list[Any]) -> dict[str, Any]:
    return {"axis": dict(zip(several.labels, records, strict=True))}


def _record(spectrum: Spectrum, source: str, is_block: bool) -> Any:
    if is_block and len(spectrum.counts) <= SHORT_BLOCK:
        return tuple(map(tuple, np.column_stack([spectrum.peaks, spectrum.valleys, spectrum.counts]).tolist()))
    found = {"source": source, "cycles": spectrum.cycles, "loads": spectrum.loads, "sha256": spectrum.digest}
    return {key: value for key, value in found.items() if value}


_layouts: "weakref.WeakKeyDictionary[Spectrum, Array]" = weakref.WeakKeyDictionary()
_laying_out = threading.Lock()


def _laid_out(spectrum: Spectrum) -> Array:
    """Once for as long as the spectrum lasts, however many blocks and threads of a sweep ask."""
    with _laying_out:
        if (array := _layouts.get(spectrum)) is None:
            array = _layouts[spectrum] = spectrum_array(spectrum)
        return array


def _map(function: Callable[[Any], Any], given: Any) -> Any:
    return Several(map(function, given), given.labels) if isinstance(given, Several) else function(given)


def _source(value: Any) -> str:
    return os.path.basename(value) if isinstance(value, str | os.PathLike) else ""


def settle(
    given: Mapping[str, Any], has_units: bool, loads: Inputs | None = None, read: Reader = operator.call
) -> Settings:
    for name, needs in _QUALIFIERS.items():
        if name in given and given.keys().isdisjoint(needs):
            raise InputError(f"{name} says something about a {spoken(needs, 'or')}, and none is given.")
    layout, found = given.get("sequence_layout"), dict[str, Any]()
    if "block" in given:
        found["block"] = _map(lambda one: read(read_block, one, layout, loads), given["block"])
    if "sequence" in given:
        for one in each(given["sequence"]):
            _refuse_units(one)
        found["sequence"] = _map(
            lambda one: read(read_sequence, one, layout, given.get("count_on"), loads), given["sequence"]
        )
        found["columns"] = _shared_columns(each(found["sequence"]))
    if "one_repeat" in given:
        found["one_repeat"] = _map(read_one_repeat, given["one_repeat"])
        if len(words := dict.fromkeys(one.word for one in each(found["one_repeat"]))) > 1:
            raise InputError(f"every one_repeat of a call needs the same word, not {spoken(map(repr, words))}.")
    found["rate_table"], found["law_units"] = _rates(given, has_units, read)
    found["sources"] = tuple(map(_source, each(given.get("sequence", given.get("block")))))
    found["read_with"] = tuple((name, str(given[name])) for name in _QUALIFIERS if name in given.keys() - found)
    return Settings(**found)


def is_one_table(name: str, mapping: Mapping[Any, Any], loads: Collection[str]) -> bool:
    """Whether its keys are stress ratios or the names of columns, and not labels that the user chose."""
    if name == "rate_table" and any(re.fullmatch(r"[-+]?[\d.]+(e[-+]?\d+)?", str(key)) for key in mapping):
        return True
    if any(is_table(value, 2) for value in mapping.values()):
        return False
    kinds = {role_of(str(key), loads).kind for key in mapping}
    are_alike = len({np.size(value) for value in mapping.values()}) == 1
    return name != "sequence" or "named" in kinds or (are_alike and not kinds <= {"unknown", "label"})


def _refuse_units(sequence: Any) -> None:
    """The reader knows a quantity's unit, but would pass over one in the attributes."""
    for column in sequence.values() if isinstance(sequence, Mapping) else [sequence]:
        is_labelled = is_a(column, "pandas", "Series") or is_a(column, "xarray", "DataArray")
        if is_labelled and (unit := units.split(column)[1]) is not None:
            raise InputError(
                f"a sequence holds multiples of the loads given, so it cannot be in {unit}. Give its "
                "plain numbers, and a load of 1 in that unit."
            )


def _shared_columns(spectra: list[Spectrum]) -> tuple[str, ...]:
    first, *others = dict.fromkeys(spectrum.loads for spectrum in spectra)
    if others:
        kinds = (f"columns for {spoken(loads)}" if loads else "one column" for loads in (first, others[0]))
        raise InputError(
            "the sequences of one call must have the same columns in the same order, but one has {} and another {}. "
            "Give them in separate calls.".format(*kinds)
        )
    return first


def _rates(given: Mapping[str, Any], has_units: bool, read: Reader) -> tuple[Any, tuple[str, ...]]:
    """The rate table or tables, and the law's units."""
    stated = named = read_law_units("law_units", given["law_units"]) if "law_units" in given else ()
    table: Any = ()
    if "rate_table" in given:
        smoothing = given.get("smoothing")
        tables = _map(lambda one: read(read_rate_table, one, named, has_units, smoothing), given["rate_table"])
        table, stated = _map(lambda pair: pair[0], tables), named or each(tables)[0][1]
        for _, own in each(tables):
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
    return table, stated


def _check_units_of_table(own: tuple[str, ...], stated: tuple[str, ...], is_named: bool) -> None:
    are_alike = np.allclose(Settings(law_units=own).factors, Settings(law_units=stated).factors, atol=0)
    if is_named and own and not are_alike:
        raise InputError(f"rate_table is in {' and '.join(own)}, but law_units says {' and '.join(stated)}.")
    if not is_named and not (are_alike and bool(own) == bool(stated)):
        raise InputError("the rate tables of one call must all state the same units, or all state none.")
