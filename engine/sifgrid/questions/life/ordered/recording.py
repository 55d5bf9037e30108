"""Writes down how one crack grows cycle by cycle, in a number of rows that rises only as the logarithm of its life."""

from collections.abc import Callable
from typing import NamedTuple

from ....maths.control import unless
from ....maths.expr import Expr, lift
from ....maths.functions import floor
from ....maths.memory import moved, whole, write
from ....maths.trees import either
from ..crack import Spans, total

MOST_ROWS = 200_000
_SPACING, _GROWTH = 1 / 4000, 0.004  # between rows: the share of the cycles so far, or else of the spans


class Record(NamedTuple):
    address: Expr  # of the next row
    rows: Expr
    cycles: Expr  # in the last row
    size: Expr  # the sum of the spans there


class Recorder:
    """`describe` gives what a row holds after its cycles. A skip that is undone leaves rows whose cycles recur."""

    def __init__(self, address: Expr, describe: Callable[[Spans], object], row_size: int) -> None:
        self.start, self._describe, self._row_size = Record(address, lift(0), lift(0), lift(0)), describe, row_size

    def next_halt(self, row: Expr, record: Record) -> Expr:
        """The address at which a run of single cycles from `row` should stop, to be written down."""
        return moved(row, whole(floor(record.cycles * _SPACING) * self._row_size))

    def noted(self, record: Record, cycles: Expr, spans: Spans, is_growing: Expr) -> Record:
        is_apart = (abs(cycles - record.cycles) >= _SPACING * cycles) | (total(spans) > (1 + _GROWTH) * record.size)
        return self.last(record, cycles, spans, is_growing & is_apart & (record.rows < MOST_ROWS - 1))

    def last(self, record: Record, cycles: Expr, spans: Spans, is_due: Expr) -> Record:
        def add(address: Expr, cycles: Expr, spans: Spans) -> Expr:
            return write(address, (cycles, self._describe(spans)))

        address = unless(~is_due, add, record.address, cycles, spans)
        return either(is_due, Record(address, record.rows + 1, cycles, total(spans)), record)
