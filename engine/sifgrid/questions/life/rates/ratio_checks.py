"""Finds the stress ratio of each row of a da/dN table, and checks all else that the table says of it."""

import itertools
import re
import warnings
from collections.abc import Sequence

import numpy as np

from ....compiler.stages import Array
from ....errors import InputError
from ....files.cells import Caption, same_unit
from ....files.columns import NamedColumns, OtherColumn
from ....files.headers import read_header
from ....files.statements import mentions_stress_ratio, names_stress_ratio, stress_ratios_in
from .curves import curves_of, shared_rates
from .table_layouts import LOWEST_RATIO, Measured

_EXTREME_K = re.compile(r"(?i)k[ _,]?(max|min)(?:imum)?|(max|min)(?:imum)?[ _.]*k")
_ROUNDING = 0.01
_CLOSEST_RATIOS = 0.0099
_SLOWER = np.log2(1.1)  # how much more ΔK a higher R may need for the same rate, as scatter
_LEAST_CLOSURE = 0.25  # the share of the compressive range, in logarithms, that a full ΔK is sure to show


def _disagreement(table: NamedColumns, ratios: Sequence[float], evidence: str) -> InputError:
    if list(ratios) != [0]:
        return InputError(f"{table.source} is for R = {', '.join(f'{R:g}' for R in ratios)}, but {evidence}.")
    return InputError(
        f"{table.source}: without an R on every row, the table must be for R = 0 alone, but {evidence}. "
        "Give each row's stress ratio in a column named R, or give the table as {R: table}."
    )


def _is_of_ratios(column: OtherColumn) -> bool:
    header = read_header(column.header)
    return names_stress_ratio(header.name) or header.unit == "R"


def _stated_ratios(column: OtherColumn) -> Array:
    """NaN for a cell that states none. One may be text such as `R = 0.1`."""
    values = column.numbers.values / (100 if "%" in column.header else 1)
    for row in column.numbers.errors:
        stated = [ratio.value for ratio in stress_ratios_in(str(column.cells[row]))]
        values[row] = stated[0] if len(stated) == 1 and stated[0] is not None else np.nan
    return values


def ratios_of_rows(table: NamedColumns, given: float | None) -> tuple[Array, list[OtherColumn]]:
    """From a full column of R, or else `given`, or else 0. Also the other columns that have no bearing on R."""
    columns = (_stated_ratios(column) for column in table.others if _is_of_ratios(column))
    full = next((column for column in columns if not np.isnan(column).any()), None)
    ratios = np.full(len(table.values[0]), given or 0.0) if full is None else full
    table.require((ratios >= LOWEST_RATIO) & (ratios < 1), f"R must be below 1, and at least {LOWEST_RATIO}")
    distinct = np.unique(ratios).tolist()
    texts, unrelated = [Caption("a header", header) for header in table.headers], []
    for column in table.others:
        header, (values, errors) = read_header(column.header), column.numbers
        labels = {str(column.cells[row]): row for row in reversed(errors)}
        texts += [Caption(f"row {table.row_numbers[row]}", label) for label, row in labels.items()]
        if _is_of_ratios(column):
            stated = _stated_ratios(column)
            if (abs(stated - ratios) > 0).any() or np.isnan(stated[list(errors)]).any():
                lacks = [f", and has no R in row {row}" for row in np.array(table.row_numbers)[np.isnan(stated)]]
                raise _disagreement(table, distinct, f"its column {column.header!r} says otherwise{''.join(lacks[:1])}")
        elif extreme := _EXTREME_K.fullmatch(header.name):
            is_max = (extreme[1] or extreme[2]).lower() == "max"
            comparable = not (header.unit and table.units[0]) or same_unit(header.unit, table.units[0])
            top = table.values[0] / (1 - ratios)
            if not comparable and (is_max or ratios.any()):
                unrelated.append(column)
            elif (abs(values - (1 if is_max else ratios) * top) > _ROUNDING * abs(top)).any():
                expected = "ΔK/(1 − R)" if is_max else "R·ΔK/(1 − R)"
                raise _disagreement(table, distinct, f"its column {column.header!r} is not {expected}")
        else:
            unrelated.append(column)
    check_captions(table._replace(captions=[*table.captions, *texts]), distinct)
    for place, text in table.captions if full is None and given is None else ():
        if mentions_stress_ratio(text) and not any(stress_ratios_in(text)):
            warnings.warn(
                f"{table.source} is used as the curve for R = 0, but {place} says {text[:80]!r}.", stacklevel=2
            )
    return ratios, unrelated


def check_captions(table: NamedColumns, ratios: Sequence[float]) -> None:
    """Refuses a title that states an R which the table lacks."""
    for place, text in table.captions:
        for stated in stress_ratios_in(text):
            if stated.value not in ratios and (stated.value is not None or len(ratios) == 1):
                raise _disagreement(table, sorted(ratios), f"{place} says {stated.text!r}")


def check_ratios(curves: Sequence[Measured]) -> None:
    """They are sorted by R."""
    for ratio, points in curves:
        if not LOWEST_RATIO <= ratio < 1:
            raise InputError(f"{points.source}: R must be below 1, and at least {LOWEST_RATIO}, not {ratio:g}.")
    for low, high in itertools.pairwise(curves):
        if high.ratio - low.ratio < _CLOSEST_RATIOS:
            raise InputError(
                f"{high.points.source}: R = {low.ratio:g} and R = {high.ratio:g} are too close to be two curves. "
                "Give all the points of one curve the same R."
            )


def warn_of_odd_curves(source: str, table: Array) -> None:
    """Where rows of (R, ΔK, da/dN) look as if they held Kmax in place of ΔK, or their R in the wrong order."""
    ratios, curves = np.unique(table[:, 0]), curves_of(*table.T)
    if ratios[-1] < 0:
        doubt = "its ΔK is read as the whole range, Kmax − Kmin"
        warnings.warn(f"{source} is for R < 0, and {doubt}. If it holds Kmax, multiply it by 1 − R.", stacklevel=2)
    for (R, low), (next_R, high) in itertools.pairwise(zip(ratios, curves, strict=True)):
        rates = shared_rates(low, high)
        more_range = np.median(low.log_K_at(rates) - low.halvings - high.log_K_at(rates) + high.halvings)
        # Above R = 0, ΔK at one rate falls about as √(1 − R). Below 0 a whole range still rises, and Kmax does not.
        more_than_at_zero = more_range - max(high.halvings, 0) / 2
        if R < 0 and more_than_at_zero < _LEAST_CLOSURE * (min(high.halvings, 0) - low.halvings):
            warnings.warn(
                f"{source}: ΔK at R = {R:g} is read as the whole range, Kmax − Kmin, but beside the curve for "
                f"R = {next_R:g} it looks like Kmax alone. If it is, multiply it by {1 - R:g}.",
                stacklevel=2,
            )
        elif more_range < -_SLOWER:
            warnings.warn(
                f"{source}: at the same ΔK, growth is slower at R = {next_R:g} than at R = {R:g}. "
                "Are the curves in the order of their R, and do they hold ΔK and not Kmax?",
                stacklevel=2,
            )
