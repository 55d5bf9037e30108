"""Decides for which lives the order of the cycles matters, and from where they must run cycle by cycle."""

from ...maths.control import unless
from ...maths.expr import FALSE, Expr, equal, lift, where
from ...maths.functions import floor
from .crack import GrowingCrack, Spans, any_of, total
from .loading import Loading
from .outcomes import Outcome
from .spectra.table import STEEPEST_LAW, SpectrumTable
from .stage import Growth

_FEW_REPEATS, _FEW_CYCLES = 10, 15_000  # a life that is shorter than either runs cycle by cycle from its start
_ACCURACY = 1e-3  # the share of a life by which ignoring the cycles' order may change it
_MANY_LEVELS = 1000
_SUMS_IN_A_LIFE = 100  # over all the levels, at the least, where the mean rate is no power of K


def _is_few(cycles: Expr, table: SpectrumTable) -> Expr:
    return (cycles < _FEW_REPEATS * table.header.cycles) | (cycles < _FEW_CYCLES)


def _has_a_power_law(loading: Loading) -> bool:
    return loading.law.degree is not None and loading.is_proportional


def order_matters(growth: Growth, loading: Loading) -> Expr:
    """Whether a life at the mean rate may be too far from the one in which the cycles keep their order."""
    assert loading.table is not None
    header, degree = loading.table.header, loading.law.degree
    at_a_peak = (Outcome.FRACTURE, Outcome.NET_SECTION_YIELD, Outcome.LEFT_RATE_TABLE)
    waits_for_a_peak, repeats = any_of(equal(growth.outcome, end) for end in at_a_peak), growth.cycles / header.cycles
    most_error = lift(1)  # in repeats
    if degree is not None and loading.is_proportional and not growth.stages:
        most_error = where(~waits_for_a_peak & (degree <= STEEPEST_LAW), header.unevenness, 1)
    is_short = _is_few(growth.cycles, loading.table) | (_ACCURACY * repeats < most_error)
    return (header.levels > 1) & is_short & ((repeats > 0) | waits_for_a_peak)


def handover(growth: Growth, table: SpectrumTable) -> Expr:
    """The cycles of the whole repeats that may run at the mean rate."""
    if growth.stages:  # a ligament breaks at a peak, which may come in any repeat
        return lift(0)
    return where(_is_few(growth.cycles, table), 0, floor(growth.cycles / table.header.cycles) * table.header.cycles)


def is_quicker_in_order(crack: GrowingCrack) -> Expr:
    """Whether a history has so many levels, and the life so few repeats, that the mean rate would save no time."""
    if (table := crack.loading.table) is None or _has_a_power_law(crack.loading):
        return FALSE

    def repeats(spans: Spans) -> Expr:
        """About how many the life has: those in which the crack would double at its first rate."""
        rates = crack.rates(spans, crack.K_at_points(spans)[0])
        return 1 / (table.header.cycles * total(rate / span for rate, span in zip(rates, spans, strict=True)))

    header = table.header
    has_many = header.levels > _MANY_LEVELS
    return has_many & (unless(~has_many, repeats, crack.first_spans) * header.rows < _SUMS_IN_A_LIFE * header.levels)


def likely_work(crack: GrowingCrack) -> Expr:
    """It rises with the life, and takes no more than K at the start."""
    pairs = zip(crack.K_at_points(crack.first_spans)[0], crack.first_spans, strict=True)
    return 1 / total(abs(crack.loading.maximum_K(K)) ** 3 / span for K, span in pairs)
